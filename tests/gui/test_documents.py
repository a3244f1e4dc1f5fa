from dataclasses import replace

import numpy as np
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDropEvent
from PySide6.QtWidgets import QApplication

import hivefront as hf
from hivefront.files import Workspace, write_workspace
from hivefront_gui.kit.theme import themes


def steer(user):
    user.engine.seek(step=400)
    user.settle()
    user.enter("limit", "5")
    user.engine.seek(step=900)
    return user.settle()


def test_a_saved_workspace_reopens_where_it_was_and_continues_exactly(user, tmp_path):
    user.finish()
    before = steer(user)
    user.menu("Save Workspace", tmp_path / "class.hive")
    end = user.finish().front
    user.close_all()
    user.launch()
    assert user.window.documents.recent() == [tmp_path / "class.hive"]
    user.menu("Open", tmp_path / "class.hive")
    now = user.settle()
    assert now.step == 900 and np.array_equal(now.sources.X, before.sources.X)
    assert len(user.window.session.pinned) == 1 and not user.window.documents.unsaved
    assert np.array_equal(user.finish().front.X, end.X)


def test_a_run_that_no_longer_repeats_is_kept_as_saved(user, tmp_path):
    front = user.finish().front
    run = user.explore.current
    older = replace(run.recording, front=replace(front, F=front.F + 1))
    write_workspace(tmp_path / "old.hive", Workspace(replace(run, recording=older)))
    user.window.open_file(tmp_path / "old.hive")
    user.settle()
    (kept,) = user.window.session.pinned
    assert np.array_equal(kept.recording.front.F, front.F + 1)


def test_closing_with_unsaved_work_asks_and_a_failed_save_keeps_the_window(user, tmp_path):
    steer(user)
    assert not user.window.close()
    user.answers[:] = ["Save"]
    user.expect_file(tmp_path / "missing" / "w.hive")
    assert not user.window.close()
    user.wait(lambda: "Cannot write" in user.messages[-1])
    user.answers[:] = ["Save"]
    user.expect_file(tmp_path / "w.hive")
    assert user.window.close() and (tmp_path / "w.hive").exists()


def test_a_truncated_workspace_leaves_the_present_run_alone(user, tmp_path):
    user.finish()
    user.menu("Save Workspace", tmp_path / "w.hive")
    (tmp_path / "cut.hive").write_bytes((tmp_path / "w.hive").read_bytes()[:-40])
    user.window.open_file(tmp_path / "cut.hive")
    user.wait(lambda: user.messages)
    assert "cut short" in user.messages[0] and user.settle().finished


def test_work_is_recovered_after_a_crash_but_not_from_an_open_window(user):
    before = steer(user)
    first = user.window.documents
    first.keep_copy()
    user.wait(lambda: not first.recovery.writer.busy)
    user.launch()
    assert user.window.documents.recovery.orphan() is None
    first.recovery.lock.unlock()  # as when its process dies
    user.answers[:] = ["Recover"]
    user.window.documents.offer_recovery()
    now = user.settle()
    assert now.step == 900
    assert now.setup.edits == before.setup.edits
    assert user.window.documents.unsaved


def test_python_files_run_only_after_consent(user, tmp_path):
    trace = tmp_path / "ran"
    path = tmp_path / "own.py"
    path.write_text(
        f"import hivefront as hf, pathlib\npathlib.Path({str(trace)!r}).touch()\n"
        "problem = hf.Problem(lambda x: (x[0], 1 - x[0]), [0], [1], name='Line')"
    )
    user.window.open_file(path)
    assert not trace.exists()
    user.answers[:] = ["Run the code"]
    user.window.open_file(path)
    front = user.finish().front
    user.menu("Save Workspace", tmp_path / "w.hive")
    trace.unlink()
    user.window.open_file(tmp_path / "w.hive")
    assert np.array_equal(user.settle().front.F, front.F) and len(front.F) == 100
    assert not trace.exists() and len(user.messages) == 3


def test_a_dropped_front_is_overlaid_or_becomes_the_reference(user, tmp_path):
    (tmp_path / "theirs.csv").write_text("f1;f2\n10,5;30\n90;5,5")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "theirs.csv")])
    user.answers[:] = ["Overlay", "Use as reference"]
    drop = QDropEvent(
        QPointF(),
        Qt.DropAction.CopyAction,
        data,
        Qt.MouseButton.LeftButton,
        Qt.KeyboardModifier.NoModifier,
    )
    user.window.dropEvent(drop)
    look = user.explore.stage.look
    user.wait(lambda: look.others)
    user.menu("Import a Front", tmp_path / "theirs.csv")
    assert look.others[0][1].tolist() == look.reference.tolist() == [[10.5, 30], [90, 5.5]]


def test_the_theme_and_layout_are_remembered(user):
    user.press("Ctrl+T")
    user.press("Ctrl+D")
    user.close_all()
    themes.apply(dark=False)
    user.launch()
    assert themes.current.dark and not user.explore.stage.decisions.isVisible()


def test_from_typed_formulas_to_chosen_rows_in_a_spreadsheet(user, qtbot, tmp_path, can_path):
    user.click(user.explore.form.own)
    editor = user.window.editor
    editor.text.setPlainText(can_path.read_text().replace('"area *', '"aera *'))
    user.wait(editor.text.extraSelections)
    assert "Did you mean 'area'" in editor.error.text()
    (mark,) = editor.text.extraSelections()
    editor.text.setTextCursor(mark.cursor)
    qtbot.keyClicks(editor.text, "area")
    user.wait(lambda: "volume = 1979.2" in editor.trial.text())
    user.click(editor.solve)
    user.wait(editor.isHidden)
    now = user.settle()
    panel = user.explore.drawers.front
    assert np.array_equal(now.front.X, hf.minimize(can_path).X)

    user.type(panel.filter, "1000 <= Volume < 5000")
    panel.count.setValue(5)
    user.type(panel.weights, "1 1")
    user.click(panel.table.horizontalHeader().viewport(), QPoint(20, 8))
    user.click(panel.copy)
    header, *rows = (line.split("\t") for line in QApplication.clipboard().text().splitlines())
    volumes = [float(row[header.index("volume")]) for row in rows]
    assert len(volumes) == 5 and volumes == sorted(volumes, reverse=True)
    assert volumes[-1] >= 1000 and volumes[0] < 5000
    assert list(panel.labels.values()) == ["compromise"]

    panel.table.selectRow(1)
    user.expect_file(tmp_path / "one.csv", "CSV with semicolons and decimal commas (*.csv)")
    user.click(panel.export)
    _, row = (tmp_path / "one.csv").read_text().splitlines()
    assert float(row.split(";")[4].replace(",", ".")) == volumes[1]


def test_brushing_an_axis_filters_the_front(user, qtbot):
    user.choose(algorithm="RMOABC")
    front = user.finish().front
    panel = user.explore.drawers.front
    user.menu("Front")
    view = panel.parallel
    user.wait(view.isVisible)
    QApplication.sendPostedEvents()  # the layouts give the view its size
    x = round(view.axis_places()[0])
    start, end = view.heights(np.array([[20.0] * 4, [60.0] * 4]))[:, 0]
    qtbot.mousePress(view.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(x, round(start)))
    qtbot.mouseMove(view.viewport(), QPoint(x, round(end)))
    qtbot.mouseRelease(view.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(x, round(end)))
    low, high = view.ranges[0]
    assert abs(low - 20) < 2 and abs(high - 60) < 2
    assert panel.passed == set(
        front.found[(front.F[:, 0] >= low) & (front.F[:, 0] <= high)].tolist()
    )


def test_a_dot_in_a_name_is_no_suffix(user, tmp_path):
    user.finish()
    user.menu("Export the Front as CSV", tmp_path / "w1=0.7")
    user.menu("Export a Picture for Slides", tmp_path / "fig 3.1")
    assert (tmp_path / "w1=0.7.csv").exists() and (tmp_path / "fig 3.1.png").exists()


def test_an_import_says_what_it_took_and_lets_the_user_name_columns(user, tmp_path):
    (tmp_path / "f.csv").write_text("a,b,c,violation\n1,2,3,0\n4,5,6,1\n")
    user.answers[:] = ["a, b", "Other columns…", "c, 1", "Overlay"]
    user.menu("Import a Front", tmp_path / "f.csv")
    assert user.window.session.overlays[0].F.tolist() == [[3, 1]]
    assert "3 columns that may be objectives" in user.messages[0]
    assert "Took the columns c, a, and skipped 1 row (1 infeasible)" in user.messages[-1]


def test_all_code_that_would_run_can_be_read(user, tmp_path, monkeypatch):
    shown = []
    code = "# padding\n" * 15_000 + "print('the end')"
    monkeypatch.setattr(
        "PySide6.QtWidgets.QMessageBox.setDetailedText", lambda _, t: shown.append(t)
    )
    (tmp_path / "p.py").write_text(code)
    user.menu("Open", tmp_path / "p.py")
    assert shown == [code]
