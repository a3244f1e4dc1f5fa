"""The import checks a front for sense."""


def test_a_negated_objective_is_noticed_and_mended_with_one_click(user, tmp_path):
    (tmp_path / "f.csv").write_text("f1,f2\n0.1,-0.7\n0.25,-0.5\n0.64,-0.2\n0.81,-0.1\n")
    user.answers[:] = ["Negate f2", "Overlay"]
    user.menu("Import a Front", tmp_path / "f.csv")
    assert user.window.session.overlays[0].F[:, 1].tolist() == [0.7, 0.5, 0.2, 0.1]
    assert "Check the sign of f2" in user.messages[0]
    assert "Negated f2" in user.messages[1] and "Check the sign" not in user.messages[1]


def test_a_reference_loses_its_dominated_points_and_pooled_runs_are_said(user, tmp_path):
    (tmp_path / "f.txt").write_text("0.1 0.7\n0.25 0.5\n\n0.64 0.2\n0.9 0.9\n")
    user.answers[:] = ["Use as reference"]
    user.menu("Import a Front", tmp_path / "f.txt")
    assert user.window.session.overlays[0].F.tolist() == [[0.1, 0.7], [0.25, 0.5], [0.64, 0.2]]
    assert "2 runs" in user.messages[0] and "without the 1 that others dominate" in user.messages[0]
