"""However the window came to a state, it looks like a fresh one in that state."""

import os
import random
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QRect, QSettings
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QLabel,
    QLineEdit,
    QScrollArea,
    QSlider,
    QWidget,
)

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots import opengl

RELEASED_LESSONS = Path(__file__).with_name("data") / "released-lessons"
SCALED = "QT_SCALE_FACTOR" in os.environ
SIZES = (1024, 576), (1280, 720), (1366, 740), (1500, 880)
PROBLEMS = "Where to live", "UF8", "UF1", "Where to live, noise"
COMMANDS = (
    *("Objectives only", "Setup", "Legend", "Numbers", "Convergence", "Front"),
    *("Dark Theme", "Present Full Screen", "6  The adaptive grid and regulation"),
)


def come_to_rest(user):
    """Let layouts, maps and curves finish, and paint: a stale buffer needs a first size."""
    stage = user.explore.stage
    user.wait(lambda: not stage.decisions.mapper.busy)
    user.settle()
    user.pose()
    before = None
    while (now := [each.geometry() for each in user.window.findChildren(QWidget)]) != before:
        before = now
        user.qtbot.wait(20)
    user.window.grab()


def wander(user, dice):
    for _ in range(12):
        kind = dice.random()
        if kind < 0.25:
            user.window.resize(*dice.choice(SIZES))
        elif kind < 0.45:
            user.choose(dice.choice(PROBLEMS))
        else:
            user.menu(dice.choice(COMMANDS))
        come_to_rest(user)


def go_to_the_state(user, problem, size):
    view = user.window.session.view
    user.explore.guide.end()
    view.presenting = False
    view.dark, view.form, view.legend, view.decision_space = False, True, True, True
    view.drawer = ""
    user.choose(problem, "RMOABC")
    user.pick(user.explore.form.preset, "Demo")
    user.enter("seed", "1")
    user.enter("evaluations", "3000")
    user.settle()
    user.finish()
    user.window.showNormal()
    user.window.resize(*size)
    user.explore.setFocus()
    come_to_rest(user)
    return user.pixels(user.explore)


def clipped_controls(window):
    clipped = []
    for each in window.findChildren(QWidget):
        kinds = QAbstractButton, QComboBox, QLabel, QLineEdit, QSlider
        if not (isinstance(each, kinds) and each.isVisible()):
            continue
        needed = each.minimumSizeHint().width()
        if isinstance(each, QSlider):
            needed = 3 * each.fontMetrics().height()
        elif isinstance(each, QLineEdit):
            needed = each.fontMetrics().horizontalAdvance(each.text()) + 4
        elif isinstance(each, QLabel) and each.wordWrap():
            needed = 0
        if each.width() < needed or not within_its_parents(each):
            clipped.append(f"{type(each).__name__} {each.accessibleName()}")
    return clipped


def within_its_parents(widget):
    """A form may scroll up and down, but not sideways."""
    parent, scrolls = widget.parentWidget(), False
    while parent and not scrolls:
        place = QRect(widget.mapTo(parent, QPoint()), widget.size())
        scrolls = isinstance(parent.parentWidget(), QScrollArea)
        if place.left() < 0 or place.right() >= parent.width():
            return False
        if not scrolls and (place.top() < 0 or place.bottom() >= parent.height()):
            return False
        parent = parent.parentWidget()
    return True


@pytest.mark.parametrize(("seed", "problem"), [(1, "UF8"), (2, "Where to live")])
def test_after_any_changes_the_view_looks_like_a_fresh_one(newcomer, tmp_path, seed, problem):
    newcomer.window.resize(*SIZES[0])
    newcomer.choose(problem)
    come_to_rest(newcomer)
    wander(newcomer, random.Random(seed))
    worn = go_to_the_state(newcomer, problem, SIZES[-1])
    assert clipped_controls(newcomer.window) == []
    size = newcomer.window.size().toTuple()  # Windows keeps a window within the screen
    newcomer.close_all()
    QSettings().clear()
    newcomer.launch()
    newcomer.window.resize(*size)
    fresh = go_to_the_state(newcomer, problem, size)
    assert worn.shape == fresh.shape
    if (worn != fresh).any():
        Image.fromarray(np.vstack([worn, fresh]).astype(np.uint8)).save(tmp_path / "both.png")
        rows, columns, _ = np.nonzero(worn != fresh)
        where = f"x {columns.min()} to {columns.max()}, y {rows.min()} to {rows.max()}"
        pytest.fail(f"They differ at {where}. See {tmp_path / 'both.png'}")


def test_a_3d_plot_that_grows_is_drawn_all_over_at_the_new_size(newcomer):
    if opengl.why_no_opengl():
        pytest.skip(opengl.why_no_opengl())
    newcomer.window.resize(*SIZES[0])
    newcomer.choose("DTLZ2", "MOABC")
    newcomer.enter("evaluations", "20000")
    newcomer.settle()
    grid = newcomer.finish().grid
    come_to_rest(newcomer)
    newcomer.window.resize(*SIZES[-1])
    for command in ("Objectives only", "Setup"):
        newcomer.menu(command)
    newcomer.window.session.view.hidden = frozenset({"archive", "sources", "true_front"})
    come_to_rest(newcomer)
    (view,) = newcomer.explore.stage.objectives.views
    pixels = newcomer.pixels(view)
    assert (pixels[:, -20:] == 255).all() and (pixels[:, :20] == 255).all()
    centres = view.project(sum(grid.corners()) / 2) * view.devicePixelRatioF()
    x, y = centres.round().astype(int).T
    assert len(x) > 10 and (pixels[y, x, 2] - pixels[y, x, 0] > 40).all()


def test_the_form_is_whole_after_a_lesson_under_f5(newcomer):
    for command in ("Present Full Screen", "7  Colonies and migration", "Present Full Screen"):
        newcomer.menu(command)
        come_to_rest(newcomer)
    newcomer.explore.guide.end()
    newcomer.window.session.view.form = True
    come_to_rest(newcomer)
    assert clipped_controls(newcomer.window) == []


def test_the_algorithms_list_stays_in_place(newcomer):
    form, places = newcomer.explore.form, set()
    for problem in ("ZDT2", "DTLZ1", "Welded beam"):
        newcomer.choose(problem)
        come_to_rest(newcomer)
        places.add((form.algorithm.y(), form.preset.y()))
    assert len(places) == 1


def test_a_small_laptop_has_tall_plots_beside_a_lesson_and_its_numbers(newcomer):
    """1280×720 at 125% is 1024×576, of which a title bar and a task bar take about 70."""
    newcomer.window.open_file(RELEASED_LESSONS / "5-adaptive-grid.toml")
    newcomer.settle()
    newcomer.explore.guide.go_on()
    newcomer.settle()
    newcomer.window.resize(1024, 506)
    come_to_rest(newcomer)
    stage = newcomer.explore.stage
    assert newcomer.window.size().toTuple() == (1024, 506)
    assert newcomer.explore.drawers.numbers.isVisible() and stage.decisions.isVisible()
    for view in (stage.decisions.flat, *stage.objectives.views):
        assert view.plot_area().height() * 1.25 >= 250
    assert clipped_controls(newcomer.window) == []


@pytest.mark.parametrize("lesson", [False, True])
def test_under_f5_the_plots_have_three_quarters_of_the_screen(newcomer, lesson):
    if lesson:
        newcomer.menu("3  The three roles")
    newcomer.menu("Present Full Screen")
    newcomer.window.showNormal()  # there is no window manager, so the screen is simulated
    themes.apply(dark=False, scale=1.14)
    newcomer.window.resize(1280, 720)
    come_to_rest(newcomer)
    stage = newcomer.explore.stage
    views = [newcomer.explore.guide.board] if lesson else [stage.decisions.flat, stage.objectives]
    area = sum(view.width() * view.height() for view in views)
    assert area >= 0.75 * 1280 * 720
    assert clipped_controls(newcomer.window) == []


@pytest.mark.skipif(SCALED, reason="this is the run at another scale")
def test_the_same_holds_at_150_per_cent():
    """Qt fixes the scale when it starts, so that takes another process."""
    chosen = "looks_like_a_fresh_one or grows or form_is_whole"
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        __file__,
        "-k",
        chosen,
    ]
    scaled = {**os.environ, "QT_SCALE_FACTOR": "1.5"}
    ended = subprocess.run(command, env=scaled, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stdout[-3000:]
