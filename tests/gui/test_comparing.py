import numpy as np

import hivefront as hf
from hivefront.studies import Job


def tuned(user):
    tune = user.window.tune
    user.wait(lambda: tune.results and tune.results.complete and not tune.background.busy)
    return tune.results


def studied(user):
    study = user.window.study
    user.wait(lambda: study.results and not study.background.busy)
    return study.results


def test_pinned_runs_share_a_timeline_and_become_a_study(user):
    user.finish()
    user.press("Ctrl+P")
    user.enter("w1", "1.5")
    user.finish()
    user.press("Ctrl+2")
    compare = user.window.compare
    assert [compare.table.item(row, 1).text() for row in (0, 1)] == ["w1 = 0.7", "w1 = 1.5"]
    compare.timeline.sought.emit(600)
    for marks, run in zip(compare.overlaid.views[0].shown.marks, compare.shown, strict=True):
        (replay := hf.Run(run.recording.setup)).advance(600)
        assert np.array_equal(marks.points, replay.result().F)
    compare.table.item(0, 0).setText("<i>calm</i>")
    user.wait(lambda: user.window.session.pinned[0].name == "<i>calm</i>")
    user.click(compare.study)
    results = studied(user)
    assert results.complete and results.study.labels == ("<i>calm</i>", "This run")


def test_a_dragged_slider_ends_on_the_last_value_beside_the_one_before(user):
    user.menu("Tune")
    tuned(user)
    tune = user.window.tune
    for notch in range(80, 151, 10):
        tune.form.fields["w1"].slider.setValue(notch)
    user.wait(lambda: tuned(user).study.labels[0] == "Now: w1 = 1.5")
    results = tuned(user)
    expected = hf.minimize(
        "Binh-Korn", "moabc", seed=2, evaluations=3000, **tune.form.setup.parameters
    )
    assert np.array_equal(results.outcomes[Job(0, 0, 2)].fronts[-1], expected.F)
    assert "rank-sum test" in tune.status.text()


def test_a_heat_map_cell_opens_its_run_and_the_sweep_becomes_a_study(user):
    user.menu("Tune")
    tune = user.window.tune
    for place, (symbol, values) in enumerate((("w1", "0.2 1.2"), ("limit", "5, 10, 50"))):
        user.pick(tune.sweeps[place], symbol)
        user.type(tune.values[place], values)
    user.wait(lambda: len(tuned(user).study.contenders) == 6)
    user.click(tune.picture.heat, tune.picture.heat.frames()[5].center().toPoint())
    assert user.window.pages.currentWidget() is user.explore
    assert [user.explore.setup.parameters[name] for name in ("w1", "limit")] == [1.2, 50]
    user.menu("Tune")
    user.click(tune.study)
    study = studied(user).study
    assert len(study.contenders) == 7 and not set(study.seeds) & set(tune.results.study.seeds)


def test_a_study_runs_exports_and_opens_its_best_run(user, tmp_path):
    user.menu("Study")
    view = user.window.study
    user.type(view.form.seeds, "4")
    user.type(view.form.evaluations, "2,000")
    user.click(view.run)
    results = studied(user)
    assert len(results.outcomes) == 12 and view.summary.rowCount() == 3
    user.expect_file(tmp_path / "out")
    user.click(view.export)
    assert {path.suffix for path in (tmp_path / "out").iterdir()} == {
        ".csv",
        ".md",
        ".tex",
        ".svg",
        ".png",
    }
    view.summary.cellActivated.emit(1, 3)
    now = user.finish()
    best = results.jobs(0, 1)[results.values("igd", 0, 1).argmin()]
    assert np.array_equal(now.front.F, results.outcomes[best].fronts[-1])


def test_a_study_can_be_cancelled(user):
    user.menu("Study")
    view = user.window.study
    user.type(view.form.evaluations, "1e9")
    user.click(view.run)
    assert view.run.text() == "Cancel"
    user.click(view.run)
    assert not view.background.busy and "Cancelled" in view.status.text()
