"""An engineer's problem whose values span decades: log axes, units, binding constraints, checks."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor

import hivefront as hf
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.front_check import Repeat, compare
from hivefront_gui.plots.scales import log_tick_texts, log_ticks

# The front is noise × power = 1e-8, for C from 1e-12 to its limit of 1e-8, with R = 1.
DECADES = """
[variables]
C = { min = 1e-12, max = 1e-6, log = true, unit = "F" }
R = [1, 2]
[minimize]
noise = { formula = "1e-12*R/C", unit = "V" }
power = { formula = "1e4*C", unit = "W" }
%s
[constraints]
size = "C <= 1e-8"
"""


def solved(user, tmp_path, more="", algorithm="forager", evaluations=3000):
    path = tmp_path / "decades.toml"
    path.write_text(DECADES % more)
    user.explore.solve(hf.Setup.of(path, algorithm, evaluations=evaluations))
    front = user.settle().front
    user.pose()
    return front


def tick_labels(axis):
    length = max(axis.size().width(), axis.size().height())
    ((spacing, values),) = axis.tickValues(*axis.range, length)
    return axis.tickStrings(values, 1.0, spacing)


def archive_at(user, view, x, y):
    pixel = user.pixels(view)[round(y), round(x)]
    return np.abs(pixel - QColor(themes.current.archive).getRgb()[:3]).max() < 40


def test_axes_turn_logarithmic_with_units_and_the_switch_turns_them_back(newcomer, tmp_path):
    solved(newcomer, tmp_path)
    stage = newcomer.explore.stage
    (view,) = stage.objectives.views
    assert view.left_axis.labelText == "power (W)"
    assert {"1e-8", "1e-6", "1e-4"} <= set(tick_labels(view.left_axis))
    centre = view.plot_area().center()
    assert archive_at(newcomer, view, centre.x(), centre.y())  # the front is the diagonal
    assert view.hit_at(centre).point == pytest.approx([1e-2, 1e-6], rel=0.2)
    assert view.plot_area().height() > 350 and not view.shown.flowers

    newcomer.click(stage.log_switch, QPoint(8, stage.log_switch.height() // 2))
    newcomer.pose()
    assert not archive_at(newcomer, view, centre.x(), centre.y())
    assert "0" in tick_labels(view.left_axis)
    assert newcomer.explore.drawers.front.parallel.scales.log == ()


@pytest.mark.parametrize("more", ['mass = "3 - R"', 'mass = "3 - R"\ncost = "R^2"'])
def test_with_more_objectives_only_those_that_span_decades_are_logarithmic(
    newcomer, tmp_path, more
):
    front = solved(newcomer, tmp_path, more)
    (view,) = newcomer.explore.stage.objectives.views
    assert view.scales.log == (0, 1)
    (members,) = (marks.points for marks in view.shown.marks if marks.kind)
    assert members[:, :2] == pytest.approx(np.log10(front.F[:, :2]))
    assert members[:, 2:] == pytest.approx(front.F[:, 2:])


def test_a_benchmark_keeps_linear_axes_and_has_no_switch_and_no_check(user):
    user.choose("ZDT1")
    user.finish()
    stage = user.explore.stage
    assert stage.objectives.scales.log == ()
    assert not stage.log_switch.isVisible() and not stage.narration.check.isVisible()


def test_the_table_has_units_and_binding_constraints_and_filters_by_decades(newcomer, tmp_path):
    front = solved(newcomer, tmp_path)
    panel = newcomer.explore.drawers.front
    model = panel.model
    headers = [model.headerData(k, Qt.Orientation.Horizontal) for k in range(model.columnCount())]
    assert headers == ["noise (V)", "power (W)", "C (F)", "R", "binding constraints"]
    binding = [model.data(model.index(row, 4)) for row in range(model.rowCount())]
    assert binding == ["size" if C >= 0.99e-8 else "none" for C in front.X[:, 0]]
    panel.select(int(front.found[0]))
    assert panel.note.text().startswith(f"1 of {len(front.F)} solutions. Binding: size (")
    panel.select(int(front.found[-1]))
    assert "No constraint binds. At a bound: C" in panel.note.text()

    panel.select(None)
    newcomer.type(panel.filter, "power <= 1 mW")
    assert "Give it in W" in panel.error.text()
    newcomer.type(panel.filter, "power <= 1e-6 W")
    assert panel.chosen_rows().tolist() == np.flatnonzero(front.F[:, 1] <= 1e-6).tolist()
    assert "make its limits constraints" in panel.note.text()
    plot = panel.parallel
    x = plot.axis_places()[1]
    ends = np.tile([1.0, 1.0, 1e-10, 1.0], (2, 1))
    ends[:, 1] = 1e-7, 1e-5
    low, high = (QPointF(x, y).toPoint() for y in plot.heights(plot.scales.positions(ends))[:, 1])
    newcomer.qtbot.mousePress(plot.viewport(), Qt.MouseButton.LeftButton, pos=low)
    newcomer.qtbot.mouseMove(plot.viewport(), high)
    newcomer.qtbot.mouseRelease(plot.viewport(), Qt.MouseButton.LeftButton, pos=high)
    power = front.F[panel.chosen_rows(), 1]
    assert np.log10([power.min(), power.max()]) == pytest.approx([-7, -5], abs=0.15)


def test_a_run_without_a_feasible_design_names_the_constraint_and_crosses_it_out(newcomer):
    text = (DECADES % "").replace("C <= 1e-8", "C <= 1e-13")
    problem = hf.problem_from_source({"kind": "formulas", "text": text})
    newcomer.explore.solve(hf.Setup.of(problem, "moabc", evaluations=300))
    newcomer.settle()
    newcomer.pose()
    stage = newcomer.explore.stage
    assert "No feasible point" in stage.caption.text and "misses size" in stage.caption.text
    assert any(marks.shape == "x" for marks in stage.objectives.views[0].shown.marks)


def checked(user):
    stage = user.explore.stage
    user.click(stage.narration.check)
    user.wait(lambda: stage.checker.check)
    return stage.caption.text


def test_a_whole_front_passes_the_check(newcomer, tmp_path):
    solved(newcomer, tmp_path)
    assert "with NSGA-II: none got clearly further" in checked(newcomer)
    assert not newcomer.explore.stage.narration.merge.isVisible()


def test_the_check_finds_missing_decades_and_the_merged_front_has_them(newcomer, tmp_path):
    own = solved(newcomer, tmp_path, algorithm="moabc", evaluations=600)
    stage = newcomer.explore.stage
    assert "Forager got further" in checked(newcomer)
    (view,) = stage.objectives.views
    assert any(marks.kind == "Got further" for marks in view.shown.marks)

    newcomer.click(stage.narration.merge)
    merged = newcomer.settle().front
    power = np.sort(np.log10(merged.F[:, 1]))
    assert power[[0, -1]] == pytest.approx([-8, -4], abs=0.05) and np.diff(power).max() < 0.2
    assert np.array_equal(newcomer.window.session.pinned[0].recording.front.F, own.F)
    assert stage.checker.check is None and stage.narration.check.isVisible()


def result_on(problem, X):
    X = np.array(X, float)
    F, violation = problem.evaluate(X)
    found = np.arange(len(X))
    return hf.Result(X, F, violation, found, 9, 0, problem.variables, problem.objectives, True)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_lead_is_a_missing_end_a_gap_or_a_better_value_but_not_a_point_between_two(sign):
    problem = hf.Problem(
        lambda x: (x[0], sign * (1 - x[0] + x[1])),
        [0, 0],
        [1, 1],
        maximize=[False, sign < 0],
        constraints=lambda x: x[1] - 0.5,
    )
    repeats = [Repeat("other", hf.Setup.of(problem))]
    line = np.column_stack([np.linspace(0, 1, 101), np.zeros(101)])

    def check(own):
        return compare(result_on(problem, own), repeats, [result_on(problem, line)])

    assert not check(np.add(line[:-1], (0.005, 0))).leaders
    assert check(line[:71]).lead == pytest.approx(0.3)
    assert check(np.delete(line, range(41, 60), axis=0)).lead == pytest.approx(0.1)
    assert check(np.add(line, (0, 0.2))).lead == pytest.approx(0.2)
    assert check([(0.5, 0.9)]).lead == np.inf


@pytest.mark.parametrize(
    ("low", "high", "labels"),
    [
        (-8.2, -3.9, "1e-8 1e-7 1e-6 1e-5 1e-4"),
        (-0.1, 1.1, "1 2 3 5 10"),
        (-20, 1, "1e-18 1e-15 1e-12 1e-9 1e-6 1e-3 1e0"),
        (0.29, 0.48, "2 2.2 2.4 2.6 2.8 3"),
    ],
)
def test_log_ticks_are_round_values(low, high, labels):
    assert log_tick_texts(log_ticks(low, high, most=8)) == labels.split()


def test_the_switch_is_offered_for_the_table_alone_and_advice_is_given_once(newcomer):
    text = '[variables]\nx = [1e-4, 1]\n[minimize]\na = "ln(x)"\nb = "-ln(x)"'
    problem = hf.problem_from_source({"kind": "formulas", "text": text})
    explore = newcomer.explore
    explore.solve(hf.Setup.of(problem, "forager", evaluations=3000))
    newcomer.settle()
    newcomer.pose()
    stage, panel = explore.stage, explore.drawers.front
    assert stage.objectives.scales.log == () and panel.parallel.scales.log == (2,)
    assert stage.log_switch.isVisible()
    assert "4 decades" in panel.note.text() and "decades" not in stage.caption.text
    newcomer.press("Ctrl+L")
    assert "4 decades" in stage.caption.text and not stage.log_switch.isVisible()
