import os
import subprocess
import sys
import threading

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import (
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QLineEdit,
    QScrollBar,
    QWidget,
)

import hivefront as hf
from hivefront_gui.shell import system_check

TITLES = [hf.get_algorithm(name).title for name in hf.algorithm_names()]


def headless(setup):
    run = hf.Run(setup)
    run.advance()
    return run.result()


@pytest.mark.parametrize("title", TITLES)
def test_stepping_and_playing_give_the_headless_front(user, tmp_path, title):
    user.choose("CF4", title)
    scattered = len(user.step().moves)
    for _ in range(2):
        user.press("Right")
    assert user.settle().step == scattered + 2
    user.press("Left")
    assert user.settle().step == scattered + 1
    user.press("4")
    user.explore.transport.speed.setValue(9)
    user.press("Space")
    assert user.settle().finished
    user.menu("Export the Front as CSV", tmp_path / "front.csv")
    expected = headless(user.explore.setup)
    table = np.loadtxt(tmp_path / "front.csv", delimiter=",", skiprows=1, ndmin=2)
    assert np.array_equal(table, np.c_[expected.X, expected.F, expected.violation])


def test_space_plays_and_pauses_and_home_restarts(user):
    user.press("Space")
    user.wait(lambda: user.engine.frame.snapshot.step > 2)
    user.press("Space")
    assert not user.settle().finished and not user.engine.playing
    user.press("Home")
    assert user.settle().step == 0


def test_the_timeline_seeks_both_ways_and_to_a_mark(user):
    timeline = user.explore.transport.timeline
    for evaluations in (2400, 600):
        user.click(timeline, QPoint(round(timeline.place_of(evaluations)), timeline.height() - 8))
        assert user.settle().evaluations == pytest.approx(evaluations, rel=0.005)
    step, evaluations = user.engine.frame.recording.marks["scout"][0]
    place = timeline.place_of(evaluations), timeline.track().top() - 3
    user.click(timeline, QPoint(*map(round, place)))
    assert user.settle().step == step
    assert user.engine.frame.events[-1].phase == hf.Phase.SCOUT


def test_stepping_to_a_migration(user):
    user.choose(algorithm="DMCMOABC")
    user.menu("To a migration")
    user.settle()
    assert user.pose().phase == hf.Phase.MIGRATION
    assert "migrates to colony" in user.explore.stage.caption.text


def test_an_invalid_parameter_is_refused_beside_its_field(user):
    user.enter("w1", "-3")
    field = user.explore.form.fields["w1"]
    assert field.error.isVisible() and "from 0 to 10" in field.error.text()
    assert user.settle().parameters["w1"] == 0.7


def test_the_form_speaks_of_the_papers_symbols(user):
    user.choose(algorithm="DMCMOABC")
    user.enter("migration_rate", "7")
    field = user.explore.form.fields["migration_rate"]
    assert field.error.text().startswith("R must be") and "migration_rate" not in field.toolTip()
    problems = user.explore.form.problem
    assert problems.itemData(problems.findText("UF8"))() == "3 objectives, 30 variables"


@pytest.mark.parametrize("name", ["w1", "seed"])
def test_the_arrows_step_again_after_a_value_is_typed(user, name):
    user.click(user.explore.form.fields[name].text)
    user.explore.form.fields[name].text.setFocus()
    user.enter(name, "2")
    user.settle()
    user.press("Right")
    assert user.settle().step > 0


def test_an_edit_in_the_past_branches_and_keeps_the_original(user):
    original = user.finish().front
    user.engine.seek(step=500)
    user.settle()
    user.enter("w1", "1.5")
    branch = user.finish()
    (pinned,) = user.window.session.pinned
    assert np.array_equal(pinned.recording.front.X, original.X)
    assert branch.setup.edits == {500: {"w1": 1.5}}
    assert np.array_equal(branch.front.X, headless(branch.setup).X)
    user.engine.seek(step=100)
    user.settle()
    assert user.explore.form.fields["w1"].text.text() == "0.7"


def test_a_parameter_that_shapes_the_state_restarts_and_says_so(user):
    user.finish()
    user.enter("colony_size", "30")
    now = user.settle()
    assert (now.step, len(now.sources.X), now.setup.seed) == (0, 15, 1)
    assert "starts again with the change, and seed 1" in user.window.statusBar().currentMessage()


def test_switching_in_mid_run_never_shows_a_stale_frame(user):
    shown = []
    user.engine.framed.connect(
        lambda frame: shown.append(frame.snapshot.setup.problem is user.explore.form.setup.problem)
    )
    user.enter("evaluations", "1,000,000,000")
    for name in ("UF1", "UF8", "Tanaka", "DTLZ2") * 2:
        user.engine.finish()
        user.wait(lambda: user.engine.frame and user.engine.frame.snapshot.step)
        user.pick(user.explore.form.problem, name)
    assert user.window.close() and len(shown) > 7 and all(shown)


def test_a_slow_function_leaves_the_window_working_and_can_be_stopped(user):
    inside = threading.Event()
    release = threading.Event()

    def slow(x):
        inside.set()
        release.wait()
        return x

    user.load(hf.Problem(slow, [0, 0], [1, 1]), hf.get_algorithm("moabc"))
    user.press("End")
    user.wait(inside.is_set)
    user.press("Space")
    assert not user.engine.playing
    release.set()
    assert 0 < user.settle().evaluations < 20_000


def test_a_function_that_raises_pauses_with_the_point_and_the_front(user):
    calls = iter(range(200))
    problem = hf.Problem(lambda x: (x[0], 1 - x[0] + 0 * next(calls)), [0], [1], name="<b>Mine")
    user.load(problem, hf.get_algorithm("moabc"))
    now = user.finish()
    user.wait(lambda: user.messages)
    assert "<b>Mine raised StopIteration" in user.messages[0] and "at x1 =" in user.messages[0]
    assert now.evaluations == 200 and len(now.front.F) > 1


def test_every_control_has_an_accessible_name(user):
    for view in ("Compare", "Tune", "Study"):
        user.menu(view)
    kinds = QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit
    controls = [each for each in user.window.findChildren(QWidget) if isinstance(each, kinds)]
    inner = [c for c in controls if isinstance(c, QScrollBar) or isinstance(c.parent(), kinds)]
    assert len(controls) > 30
    assert [c for c in controls if c not in inner and not c.accessibleName()] == []


def test_arrow_keys_go_to_a_focused_slider(user):
    user.explore.form.fields["w1"].slider.setFocus(Qt.FocusReason.TabFocusReason)
    user.press("Right")
    now = user.settle()
    assert (now.step, now.parameters["w1"]) == (0, 0.72)


@pytest.mark.skipif(sys.platform != "linux", reason="the check is for Linux")
def test_a_missing_display_or_library_is_named(monkeypatch):
    bare = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and not k.startswith("QT_")}
    code = "from hivefront_gui.app import main; raise SystemExit(main([]))"
    ended = subprocess.run([sys.executable, "-c", code], env=bare, capture_output=True, text=True)
    assert ended.returncode == 1 and "no display" in ended.stderr
    monkeypatch.setenv("QT_QPA_PLATFORM", "xcb")
    monkeypatch.setattr(system_check, "_loads", lambda name: "icccm" not in name)
    assert system_check.what_is_missing().endswith("apt-get install libxcb-icccm4")
