"""Typed rules, workers, extensions and checkpoints in the window."""

import os
import threading
import time
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QPoint, QTimer
from PySide6.QtWidgets import QApplication, QProgressDialog

import hivefront as hf
from hivefront.files import read_workspace
from hivefront_gui.live.player import Player
from hivefront_gui.model.meter import Meter
from hivefront_gui.model.options import Pace
from hivefront_gui.story.captions import caption_of

# Each call makes a file of its own. On Windows, processes that append to one file can lose lines.
LOGGING_MODEL = """
import os, pathlib, uuid
import hivefront as hf

def f(x):
    pathlib.Path(__file__).with_name(f"{uuid.uuid4()}.call").write_text(str(os.getpid()))
    return x[0], 1 - x[0] * x[1]

problem = hf.Problem(f, [0, 0], [1, 1])
"""
# From its seventh call on, it makes the file "blocked", and waits for the file "released".
BLOCKING_MODEL = """
import pathlib, time, uuid
import hivefront as hf

def f(x):
    folder = pathlib.Path(__file__).parent
    (folder / f"{uuid.uuid4()}.call").touch()
    time.sleep(0.35)  # slow enough that the window shows each answer
    if len(list(folder.glob("*.call"))) > 6:
        (folder / "blocked").touch()
        deadline = time.monotonic() + 60
        while not (folder / "released").exists():
            assert time.monotonic() < deadline
            time.sleep(0.01)
    return x[0], 1 - x[0] * x[1]

problem = hf.Problem(f, [0, 0], [1, 1])
"""


def test_a_typed_rule_takes_effect_and_is_explained(user):
    user.explore.form.more.setChecked(True)
    field = user.explore.form.fields["employed_rule"]
    user.enter("employed_rule", "x + wobble")
    assert field.error.isVisible() and "Unknown name 'wobble'" in field.error.text()
    user.enter("employed_rule", "(x + n)/2")
    user.settle()
    (move,) = user.step(3).moves
    j = move.variable
    assert move.rule.formula == "(x + n)/2"
    assert move.candidate.x[j] == (move.source.x[j] + move.partner.x[j]) / 2
    user.enter("employed_rule", "")
    user.settle()
    assert not user.step().moves[0].rule.typed


def test_a_finished_run_is_extended(user):
    user.finish()
    user.explore.stage.narration.go_on.click()
    now = user.settle()
    again = hf.Run(now.setup)
    again.advance()
    assert now.finished and now.setup.budgets == (3000, 6000)
    assert np.array_equal(now.front.X, again.result().X)


def test_a_checkpoint_goes_on_with_workers_and_repeats_no_evaluation(user, tmp_path):
    path = tmp_path / "who.py"
    path.write_text(LOGGING_MODEL)
    hf.minimize(path, evaluations=40, batch=2, checkpoint=tmp_path / "run.hive")
    user.answers[:] = ["Run the code"]
    user.menu("Open", tmp_path / "run.hive")
    assert user.settle().evaluations == 40
    user.enter("workers", "2")
    user.settle()
    user.explore.form.call_fields.boxes["check_workers"].click()
    user.settle()
    user.enter("evaluations", "90")
    assert user.settle().finished
    callers = [int(call.read_text()) for call in tmp_path.glob("*.call")]
    assert len(callers) == 90 and callers.count(os.getpid()) == 40


def test_a_beam_goes_from_a_template_to_a_filtered_table_and_starts_the_next_run(user, tmp_path):
    user.menu("Your Own Problem")
    editor = user.window.editor
    panel = user.explore.drawers.front
    user.pick(editor.templates, "Stock sizes and materials")
    user.wait(lambda: "metal = " in editor.trial.text())
    user.click(editor.solve)
    user.wait(lambda: user.explore.setup.problem.name == "Box beam")
    front = user.settle().front
    user.type(panel.filter, "metal = Steel, stress <= 20")
    user.expect_file(tmp_path / "beams.csv")
    user.click(panel.export)
    table = pd.read_csv(tmp_path / "beams.csv")
    whole = front.to_pandas()
    assert 0 < len(table) == ((whole.metal == "steel") & (whole.stress <= 20)).sum() < len(whole)
    assert {*table.metal} == {panel.model.index(0, 5).data()} == {"steel"}

    user.menu("Start From a Table of Designs", tmp_path / "beams.csv")
    assert len(user.settle().setup.start) == len(table)
    assert f"starts from {len(table)} of your designs" in caption_of([user.step()]).text
    user.menu("Export Every Evaluation as CSV", tmp_path / "all.csv")
    user.wait(lambda: not user.window.exports.background.busy)
    assert {*table.mass} <= {*pd.read_csv(tmp_path / "all.csv").mass}
    user.explore.form.start.click()
    assert user.settle().setup.start is None


def test_more_starting_designs_than_a_preset_has_evaluations(user):
    user.enter("evaluations", "5000")
    user.explore.form.start_from(np.ones((4000, 2)))
    assert len(user.settle().setup.start) == 4000
    assert user.explore.form.start.text() == "Start from 4,000 designs"


def open_model(user, path):
    user.answers[:] = ["Run the code"]
    user.menu("Open", path)
    return user.settle()


def test_a_python_model_waits_for_its_budget_and_resumes_as_it_was_left(user, tmp_path):
    path = tmp_path / "who.py"
    path.write_text(LOGGING_MODEL)
    assert open_model(user, path).evaluations == 0
    assert "Set Evaluations and Workers" in user.explore.stage.caption.text
    user.enter("evaluations", "60")
    user.enter("workers", "2")
    user.explore.form.call_fields.boxes["check_workers"].click()
    user.engine.seek(evaluations=30)
    user.settle()  # within a batch of two, whose other answer is still to be kept
    user.wait(lambda: len(user.engine.frame.recording.evaluation_log) == 31)
    user.menu("Save Workspace", tmp_path / "w.hive")
    assert user.window.close()
    user.launch()
    assert "w.hive" in user.window.statusBar().currentMessage()
    assert open_model(user, tmp_path / "w.hive").evaluations == 30
    assert user.explore.form.fields["workers"].text.text() == "2"

    user.enter("evaluations", "50")  # and the question is answered with Esc
    assert "30 evaluations" in user.messages[-1] and user.settle().evaluations == 30
    assert user.explore.form.fields["evaluations"].text.text() == "60"
    user.press("Space")
    assert user.engine.tempo == (Pace.FULL_SPEED, 1.0, np.inf) and user.settle().finished
    assert len(list(tmp_path.glob("*.call"))) == 60
    assert not user.window.session.pinned


@pytest.mark.parametrize("workers", ["1", "3"])
def test_quitting_a_playing_model_saves_the_calls_under_way(user, tmp_path, workers):
    def release_once_the_window_waits():
        if isinstance(QApplication.activeModalWidget(), QProgressDialog):
            (tmp_path / "released").touch()

    path = tmp_path / "who.py"
    path.write_text(BLOCKING_MODEL)
    open_model(user, path)
    user.enter("workers", workers)
    user.explore.form.call_fields.boxes["check_workers"].click()
    user.press("Space")
    user.wait(lambda: user.engine.frame and user.engine.frame.snapshot.evaluations >= 3)
    user.wait((tmp_path / "blocked").exists)
    assert not user.window.close() and user.engine.playing  # Esc at the question
    user.answers[:] = ["Save"]
    user.expect_file(tmp_path / "w.hive")
    timer = QTimer(interval=10)
    timer.timeout.connect(release_once_the_window_waits)
    timer.start()
    assert user.window.close()
    timer.stop()
    assert (tmp_path / "released").exists()
    saved = read_workspace(tmp_path / "w.hive", lambda code: True).current.recording
    assert len(saved.evaluation_log) == len(list(tmp_path.glob("*.call")))
    assert (saved.evaluation_log[:, 2] == 0).all()  # none is marked as awaited


def test_each_answer_of_a_slow_function_shows_before_the_next_call_ends(user):
    allowed = threading.Semaphore(0)

    def slow(x):
        time.sleep(0.35)  # the answers of a quicker function are shown several at a time
        assert allowed.acquire(timeout=60)
        return x[0], 1 - x[0] * x[1]

    user.window.solve(hf.Problem(slow, [0, 0], [1, 1]))
    user.settle()
    user.press("Space")
    assert user.explore.stage.caption.text.startswith("Waiting")
    for count in (1, 2, 3):
        allowed.release()
        user.wait(lambda count=count: user.engine.frame.snapshot.evaluations == count)
    allowed.release(1000)


def test_a_run_that_is_being_replayed_says_so_and_exports_no_front(user, tmp_path, monkeypatch):
    user.press("Ctrl+L")
    user.finish()
    user.menu("Save Workspace", tmp_path / "w.hive")
    replay = Player.replay
    gate = threading.Event()

    def held(player, step):
        player.run.advance(100)
        yield 0.0
        gate.wait(60)
        yield from replay(player, step)

    monkeypatch.setattr(Player, "replay", held)
    user.menu("Open", tmp_path / "w.hive")
    user.wait(lambda: user.engine.frame)
    user.menu("Export the Front as CSV", tmp_path / "front.csv")
    user.wait(lambda: "being replayed" in "".join(user.messages))
    assert user.explore.stage.caption.text.startswith("Replaying")
    assert not (tmp_path / "front.csv").exists()
    assert not user.explore.drawers.front.export.isEnabled()
    gate.set()
    assert user.settle().finished and user.explore.drawers.front.export.isEnabled()


def test_a_mark_in_the_table_covers_no_digit(user):
    user.load(hf.get_problem("Welded beam"), hf.get_algorithm("forager"), evaluations=2000)
    user.finish()
    user.press("Ctrl+L")
    panel = user.explore.drawers.front
    user.type(panel.filter, "cost <= 20")
    user.click(panel.knee, QPoint(6, panel.knee.height() // 2))
    assert "knee" in panel.labels.values()
    assert panel.table.viewport().x() > panel.table.verticalHeader().geometry().right()


def test_the_editor_leads_to_a_python_example_that_runs(user, tmp_path):
    user.menu("Your Own Problem")
    user.click(user.window.editor.python)
    guide = user.window.python_guide
    user.expect_file(tmp_path / "model.py")
    user.answers[:] = ["Run the code"]
    for control in (guide.save, guide.choose):
        user.click(control)
    user.enter("evaluations", "200")
    stress = user.finish().front.outputs["stress"]
    assert len(stress) > 10 and stress.max() <= 250


def test_a_run_that_was_edited_but_never_stepped_is_not_pinned(user):
    user.menu("Compare")
    user.menu("Explore")
    user.explore.form.start_from([[1, 1]])
    user.settle()
    user.choose("Tanaka")
    assert not user.window.session.pinned
    user.window.session.pin(user.explore.recording)  # as a workspace may hold one
    assert user.window.compare.moment.text().endswith("evaluations")


def test_the_meter_counts_only_the_time_in_which_the_function_ran(monkeypatch):
    meter = Meter()
    times = iter([0, 2, 6, 100, 106])
    monkeypatch.setattr("hivefront_gui.model.meter.time", SimpleNamespace(monotonic=times.__next__))
    for evaluations, running in ((0, True), (10, True), (30, False)):
        meter.note(evaluations, running)
    assert not meter.worth_asking and np.isnan(meter.seconds_for(100))
    meter.note(30, True)
    meter.note(60, True)
    assert meter.worth_asking and meter.seconds_for(100) == 20
