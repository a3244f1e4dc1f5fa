import csv
import xml.etree.ElementTree as ET

import numpy as np

import hivefront as hf
from hivefront_gui.kit.theme import run_style


def compared(user):
    user.press("Ctrl+2")
    compare = user.window.compare
    user.wait(lambda: len(compare.convergence.curves) == len(compare.shown))
    return compare


def column(compare, place):
    return [compare.table.item(row, place).text() for row in range(compare.table.rowCount())]


def test_pinned_runs_share_a_timeline_and_become_a_study(user):
    user.finish()
    user.press("Ctrl+P")
    user.enter("w1", "1.5")
    user.finish()
    compare = compared(user)
    assert column(compare, 1) == ["w1 = 0.7", "w1 = 1.5"]
    compare.timeline.sought.emit(600)
    for marks, run in zip(compare.overlaid.views[0].shown.marks, compare.shown, strict=True):
        replay = hf.Run(run.recording.setup)
        replay.advance(600)
        assert np.array_equal(marks.points, replay.result().F)
    compare.table.item(0, 0).setText("<i>calm</i>")
    user.wait(lambda: user.window.session.pinned[0].name == "<i>calm</i>")
    user.click(compare.study)
    assert user.studied().study.labels == ("<i>calm</i>", "MOABC 1")


def test_an_unfinished_edited_run_is_listed_in_evaluations_and_marked(user, tmp_path):
    user.engine.seek(evaluations=400)
    assert user.settle().step > 400
    user.enter("limit", "5")
    user.engine.seek(evaluations=900)
    user.settle()
    compare = compared(user)
    assert column(compare, 1) == ["limit → 5 at evaluation 400"]
    assert column(compare, 2) == ["900 of\n3,000"]
    assert compare.convergence.charts["igd"].series[0].edits.tolist() == [400]
    user.expect_file(tmp_path / "runs.csv")
    user.click(compare.export)
    user.click(user.window.exports.figure_dialog.numbers)
    (row,) = csv.DictReader((tmp_path / "runs.csv").read_text("utf-8-sig").splitlines())
    assert (row["evaluations"], row["budget"]) == ("900", "3000") and float(row["igd"]) > 0


def test_it_opens_on_the_present_problem(user):
    user.finish()
    user.press("Ctrl+P")
    compared(user)
    user.menu("Explore")
    user.choose("Tanaka")
    user.finish()
    assert [run.recording.setup.problem.name for run in compared(user).shown] == ["Tanaka"]


def test_a_run_keeps_its_colour_in_every_view_when_another_goes(user):
    for seed in "123":
        user.enter("seed", seed)
        user.finish()
        user.press("Ctrl+P")
    session = user.window.session
    colour, _ = run_style(session.pinned[1].colour)
    session.remove(session.pinned[0])
    user.menu("Convergence")
    curves = user.explore.drawers.convergence.charts["hv"]
    user.wait(lambda: len(curves.series) == 3)
    in_explore = user.explore.stage.objectives.views[0].shown.marks[0]
    compare = compared(user)
    in_compare = compare.overlaid.views[0].shown.marks[0]
    assert (in_explore.kind, in_compare.kind) == ("MOABC 2 (seed 2)", "MOABC 2")
    assert in_explore.colour == in_compare.colour == colour
    assert curves.series[0].colour == colour
    assert compare.convergence.charts["hv"].series[0].colour == colour
    icon = compare.table.item(0, 0).icon().pixmap(48).toImage()
    assert icon.pixelColor(24, 24).name() == colour


def test_side_by_side_has_axes(user, tmp_path):
    user.finish()
    compare = compared(user)
    user.click(compare.side_by_side)
    compare.side_by_side.setChecked(True)
    user.menu("Export a Picture for Slides", tmp_path / "plot.svg")
    texts = {each.text.strip() for each in ET.parse(tmp_path / "plot.svg").findall(".//{*}text")}
    assert compare.gallery.isVisible() and {"f1", "f2", "100", "Evaluations"} <= texts
