"""From runs to a study, and from any view to a figure, with nothing changed on the way."""

import shutil
import subprocess
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage

import hivefront as hf
from hivefront.studies import Contender, Job, Outcome, Study, StudyResults
from hivefront_gui.model.fronts import fronts_of
from hivefront_gui.plots.chart_axis import ChartAxis
from hivefront_gui.plots.pictures import Figure, save_picture


def tick(checklist, text):
    (item,) = checklist.findItems(text, Qt.MatchFlag.MatchExactly)
    item.setCheckState(Qt.CheckState.Checked)


def saved_figure(user, path):
    """Return the texts of the figure that the current view offers first, and its caption."""
    exports = user.window.exports
    user.menu("Export a Figure for a Paper", path)
    user.wait(lambda: not exports.figure_dialog.previewing.busy)
    assert not exports.figure_dialog.preview.pixmap().isNull()
    user.click(exports.figure_dialog.save)
    user.wait(lambda: not exports.background.busy)
    texts = {each.text for each in ET.parse(path).findall(".//{*}text")}
    return texts, path.with_suffix(".caption.txt").read_text("utf-8")


def test_a_run_has_one_igd_name_colour_and_preset_from_explore_to_a_figure(newcomer, tmp_path):
    user = newcomer
    session = user.window.session
    user.explore.load(hf.Setup.of("ZDT2", "moabc", evaluations=100))
    user.finish()
    session.pin(user.explore.recording, "Other")  # it takes the first colour
    user.explore.load(hf.Setup.of("UF2", "moabc", preset="Akbari 2012", parameters={"w1": 2}))
    assert len(user.finish().front.F) > 100  # so a study thins it
    user.press("Ctrl+P")
    texts, caption = saved_figure(user, tmp_path / "front.svg")
    assert {text for text in texts if not text[0].isdigit()} == {
        "f1",
        "f2",
        "MOABC 1",
        "True front",
    }
    assert "MOABC (Akbari 2012) w1=2, seed 1, 300,000 evaluations" in caption

    user.menu("Compare")
    compare = user.window.compare
    user.wait(lambda: len(compare.convergence.curves) == 1)
    scores = [compare.convergence.value(0, name) for name in ("igd", "hv")]
    colour = compare.overlaid.views[0].shown.marks[0].colour
    user.click(compare.study)
    view = user.window.study
    user.type(view.form.seeds, "1")
    tick(view.form.problems, "UF8")
    view.work.cancel()
    user.click(view.run)
    results = user.studied()
    assert [results.values(name, 0, 0)[0] for name in ("igd", "hv")] == scores
    setups = [results.study.setup(Job(problem, 0, seed=1)) for problem in (0, 1)]
    assert [setup.parameters["epsilon"] for setup in setups] == [0.005, 0.03]
    (group,) = view.shown.boxes.groups
    assert (group.name, group.colour) == (session.pinned[1].name, colour)
    texts, caption = saved_figure(user, tmp_path / "boxes.svg")
    assert "MOABC 1" in texts and "1 seed, 300,000 evaluations" in caption
    for name in ("front.svg", "boxes.svg"):
        assert colour in (tmp_path / name).read_text("utf-8")


def test_the_form_keeps_budgets_and_reopens_with_its_unticked_settings(user, tmp_path):
    user.menu("Study")
    view = user.window.study
    demo = Contender("moabc", {"w1": 2}, preset="Demo")
    view.propose(Study(["Binh-Korn"], [demo, Contender("rmoabc", evaluations=70)]), start=False)
    tick(view.form.problems, "UF8")
    on_uf8 = [view.form.study().setup(Job(1, each, 1)).evaluations for each in (0, 1)]
    assert on_uf8 == [hf.Setup.of("UF8", "moabc", preset="Demo").evaluations, 70]
    user.wait(lambda: "unequal budgets" in view.status.text())
    user.type(view.form.evaluations, "50")
    user.pick(view.form.baseline, "RMOABC")
    study = view.form.study()
    assert study.labels[0] == "RMOABC"
    assert {study.setup(job).evaluations for job in study.jobs()} == {50}

    view.propose(Study(["ZDT1"], Contender("moabc").swept(limit=[5]), seeds=2, evaluations=50))
    user.studied()
    user.menu("Save Workspace", tmp_path / "w.hive")
    user.launch()
    user.menu("Open", tmp_path / "w.hive")
    form = user.window.study.form
    assert form.study().labels == ("MOABC limit=5",)
    tick(form.contenders, "MOABC (Demo) w1=2")
    assert form.study().contenders[1].preset == "Demo"


def test_a_cancelled_study_says_everywhere_how_many_seeds_it_has(user):
    user.menu("Study")
    view = user.window.study
    view.propose(Study(["ZDT1"], ["moabc", "rmoabc"], seeds=5, evaluations=200))
    results = user.studied().copy()
    for seed in (2, 3, 4, 5):
        del results.outcomes[Job(0, 1, seed)]
    user.window.session.keep_study(results)
    user.window.session.opened.emit()
    user.studied()
    shown = view.shown
    texts = view.studies.currentText(), shown.boxes.title, shown.bands.title, shown.note.text()
    assert all("1 to 5 of 5 seeds" in text for text in texts)
    assert shown.boxes.groups[1].name == "RMOABC (n=1)"
    assert view.status.text() == "6 of 10 runs. Press Run to continue."


@pytest.mark.parametrize("logarithmic", [False, True])
def test_a_charts_axis_has_three_ticks_or_more(qapp, logarithmic):
    axis = ChartAxis("left")
    axis.logMode = logarithmic
    random = np.random.default_rng(1)
    for low, span in zip(
        random.uniform(-3, 1, 300), 10 ** random.uniform(-2, 0.7, 300), strict=True
    ):
        ((_, ticks),) = axis.tickValues(low, low + span, pixels=200)
        assert len(ticks) >= 3, (low, span)


def coarse_pixels(path):
    image = QImage(str(path)).scaled(80, 48, mode=Qt.TransformationMode.SmoothTransformation)
    image = image.convertToFormat(QImage.Format.Format_RGB888)
    return np.array(image.constBits(), int).reshape(48, 80, 3)


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="needs rsvg-convert")
def test_a_plot_as_seen_looks_the_same_in_another_svg_renderer(newcomer, tmp_path):
    newcomer.step(14)
    stage = newcomer.window.figure()
    newcomer.menu("Convergence")
    curves = newcomer.explore.drawers.convergence
    newcomer.wait(lambda: curves.curves)
    curves.charts["hv"].redraw()
    for figure in (stage, Figure(curves.charts["hv"], "A title")):
        for name in ("plot.svg", "plot.png"):
            save_picture(figure, tmp_path / name)
        command = ["rsvg-convert", "-z", "2", "-b", "white", "-o", "rsvg.png", "plot.svg"]
        subprocess.run(command, cwd=tmp_path, check=True)
        ours, theirs = (coarse_pixels(tmp_path / name) for name in ("plot.png", "rsvg.png"))
        # Text differs a little in width, so compare the colourfulness, and the ink in all.
        assert np.abs(np.ptp(ours, axis=2) - np.ptp(theirs, axis=2)).max() < 45
        assert abs(ours.mean() - theirs.mean()) < 5


def test_a_studys_fronts_are_logarithmic_where_they_span_decades():
    problem = hf.Problem(lambda x: x, [0, 0], [1, 1], ["small", "plain"])
    study = Study([problem], ["moabc", "rmoabc"], seeds=2, evaluations=40)
    results = StudyResults(study, shares=(1.0,))
    exponents = np.linspace(-9, -3, 20)
    for job in study.jobs():
        F = np.column_stack([10**exponents, 1 - exponents + job.contender])
        results.add(job, Outcome((F,), {}))
    fronts = fronts_of(results, "hv", 0, [0, 1])
    assert fronts.logarithmic.tolist() == [True, False]
    assert 1e-10 < fronts.low[0] < 1e-9 and 1e-3 < fronts.high[0] < 1e-2
    assert 1e-9 in fronts.settings[0].attainment.median[:, 0].round(15)


def test_two_settings_are_ranked_by_the_exact_test_and_the_table_is_exported(user, tmp_path):
    settings = [Contender("moabc", evaluations=100), Contender("rmoabc", evaluations=2000)]
    user.menu("Study")
    view = user.window.study
    view.propose(Study(["ZDT1"], settings, seeds=5), start=False)
    view.form.contenders.item(1).setText("Ours")
    user.click(view.run)
    results = user.studied()
    assert list(results.study.labels) == ["MOABC", "Ours"]
    assert (results.values("igd", 0, 1) < results.values("igd", 0, 0)).all()
    view.shown.tables.setCurrentIndex(2)
    user.wait(lambda: view.shown.report.table_name == "Friedman ranks")
    user.expect_file(tmp_path / "ranks.tex")
    user.click(view.export_table)
    # Five wins of five: the χ² approximation would give 0.025.
    assert "exact sign test, p = 0.0625" in (tmp_path / "ranks.tex").read_text(encoding="utf-8")
