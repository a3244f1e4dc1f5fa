"""Tune, as a researcher uses it."""

import csv
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QColor
from scipy import stats

import hivefront as hf
from hivefront.figures.latex import to_latex
from hivefront.files import read_workspace
from hivefront.studies import Contender, Job, Outcome, Study, StudyResults, run_study
from hivefront.studies.run_cache import BatchRunner, RunCache, runs_of
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.front_errors import front_errors
from hivefront_gui.model.fronts import fronts_of
from hivefront_gui.model.options import Pace
from hivefront_gui.model.recipe import Recipe
from hivefront_gui.model.sweep import parse_axis
from hivefront_gui.model.tuning import Tuning, TuningWork
from hivefront_gui.model.tuning_report import report_on
from hivefront_gui.model.tuning_saving import restored_tuning, saved_tuning

DATA = Path(__file__).parents[1] / "engine" / "data"


@pytest.fixture(autouse=True)
def patient(monkeypatch):
    """However busy the machine, the small runs here start unasked."""
    for limit in (
        "work.AUTO_START_SECONDS",
        "work.AUTO_REFINE_SECONDS",
        "search._ASK_FROM_SECONDS",
    ):
        monkeypatch.setattr(f"hivefront_gui.views.tune_{limit}", 3600)


def tick_problems(user, *names):
    chooser = user.window.tune.bar.problems
    chooser.showPopup()
    for name, box in chooser.list.boxes.items():
        box.setChecked(name in names)
    user.click(chooser.list.done)


def open_tune(user, *problems, seeds=4, budget="1000", **values):
    user.menu("Tune")
    tune = user.window.tune
    tune.bar.seeds.setValue(seeds)
    user.pick(tune.bar.preset, "Akbari 2012")
    user.type(tune.bar.evaluations, budget)
    tick_problems(user, *problems)
    user.wait(lambda: len(tune.sliders.rows) == len(tune.tuning.ranges))
    for name, text in values.items():
        user.type(tune.sliders.rows[name].text, text)
    return tune


def show_heat_map(user, *axes):
    tune = user.window.tune
    tune.results.show_page("Heat map")
    bar = tune.results.heat.bar
    for place, (symbol, values) in enumerate(axes):
        user.pick(bar.pickers[place], symbol)
        user.type(bar.values[place], values)
    return user.tuned().heat


def mean_igd(problems, seeds, **parameters):
    """The geometric mean, from a study of its own."""
    setting = Contender("moabc", parameters, preset="Akbari 2012")
    results = run_study(Study(problems, [setting], seeds=seeds, evaluations=1000), curves=False)
    return stats.gmean([results.values("igd", at, 0) for at in range(len(problems))], axis=None)


def green_pixels(user, widget):
    red, green, blue = user.pixels(widget).T
    return int(((green > red + 40) & (green > blue + 10)).sum())


def tuning_of(problem, algorithm, preset, **changes):
    recipe = Recipe(hf.get_problem(problem), hf.get_algorithm(algorithm), preset, changes=changes)
    return Tuning.from_recipe(recipe)


def test_the_curves_show_which_slider_to_drag_and_renew_after_it(newcomer):
    user = newcomer
    tune = open_tune(user, "ZDT1", "ZDT2", w1="0.01", w2="0.01")
    report = user.tuned()
    rows = tune.sliders.rows
    point = report.effects["w1"].points[-1]
    problems = ["ZDT1", "ZDT2"]
    expected = mean_igd(problems, 4, w1=point.value, w2=0.01) / mean_igd(problems, 4)
    assert (point.score.ratio, point.score.seeds) == (pytest.approx(expected), 4)

    leader = max(report.effects, key=lambda name: report.effects[name].gain)
    assert leader in ("w1", "w2")
    assert tune.sliders.headline.text().startswith(f"{leader} has the most to gain: raise it")
    assert rows[leader].advice.text().startswith("Raise to") and rows[leader].advice.font().bold()
    assert green_pixels(user, rows[leader].chart) > 1000 > green_pixels(user, rows["epsilon"].chart)
    assert len({tuple(row.chart.zoom.shown.span) for row in rows.values()}) == 1
    strip = tune.results.gains.strip
    assert [(gain.name, gain.sign) for _, gain in strip.columns] == [
        (n, "−") for n in ("All", *problems)
    ]

    best = report.effects[leader].advice.point
    chart = rows[leader].chart
    user.click(chart, QPointF(*chart.project(np.array([(best.position, 0)]))[0]).toPoint())
    after = user.tuned()
    assert after.tuning.value_of(leader) == best.value == float(rows[leader].text.text())
    assert after.comparison.overall.ratio == pytest.approx(best.score.ratio)
    old, new = (each.effects["limit"].points[0].score.ratio for each in (report, after))
    assert new < old and not after.effects["limit"].stale
    handle = chart.slider.x() + chart.slider.width() * chart.slider.value() / 200
    assert handle == pytest.approx(chart.project(np.array([(best.position, 0)]))[0, 0], abs=10)

    user.click(strip, strip.frames()[2].center().toPoint())
    assert user.tuned().detail.fronts.problem.name == "ZDT2"
    user.type(rows["limit"].text, "0")
    assert "limit must be" in tune.error.text() and rows["limit"].text.text() == "60"
    user.click(tune.results.gains.rebase)
    assert user.tuned().comparison.overall.ratio == 1 and tune.error.isHidden()


def test_a_preset_gives_each_problem_its_own_values_also_in_the_study(newcomer):
    user = newcomer
    tune = open_tune(user, "UF2", seeds=1, budget="200", w1="2")
    tick_problems(user, "UF2", "UF8")
    assert tune.tuning.values_of("epsilon") == [0.005, 0.03]
    epsilon = tune.sliders.rows["epsilon"].text
    assert epsilon.text() == "" and "UF8: 0.03" in epsilon.toolTip()
    user.click(tune.check)
    study = user.studied().study
    assert study.labels == ("MOABC (Akbari 2012)", "MOABC (Akbari 2012) w1=2")
    assert [study.setup(Job(at, 1, 0)).parameters["epsilon"] for at in (0, 1)] == [0.005, 0.03]
    assert len(study.seeds) == 30 and min(study.seeds) > 100 and study.colours == (1, 0)


def test_costly_work_waits_for_run_and_really_stops(newcomer):
    user = newcomer
    tune = open_tune(user, "UF1", budget="1e10")
    user.tuned()
    assert tune.status.text().startswith("Press Run") and ", about" in tune.status.text()
    assert user.window.session.tuning.cache.added == 0
    user.click(tune.run)
    user.wait(lambda: any(each.name == "study" for each in threading.enumerate()))
    user.click(tune.run)
    user.wait(lambda: not any(each.name == "study" for each in threading.enumerate()))
    user.click(tune.search.button)
    assert "The search and its check make 1,240 runs" in user.messages[-1]
    assert not tune.search.running


def test_an_interrupted_heat_map_counts_its_seeds_and_marks_nothing():
    tuning = tuning_of("CF4", "dmcmoabc", "Xiang 2015", evaluations=400)
    axes = [
        parse_axis(tuning.algorithm.parameter(name), text, tuning.problems[0])
        for name, text in (("K", "1 9"), ("S", "4 20"))
    ]
    tuning = replace(tuning, axes=tuple(axes))
    cache = RunCache()
    runner = BatchRunner(cache)
    runner.run(tuning.heat_stages()[0][:3], lambda: None)
    heat = report_on(tuning, cache, with_heat=True).heat
    assert heat.title().endswith("0 to 1 of 8 seeds") and heat.ties == []
    assert [row[2] for row in heat.rows(["CF4"])] == ["seeds", 1, 1, 0, 1]
    assert {row[6] for row in heat.rows(["CF4"])[1:]} == {""}
    runner.run(tuning.heat_stages()[-1], lambda: None)
    heat = report_on(tuning, cache, with_heat=True).heat
    assert heat.title().endswith(": 8 seeds")
    assert heat.ties[0] == np.argmin([score.ratio for score in heat.scores])


def test_the_suggested_numbers_of_colonies_are_dense_where_they_are_small():
    tuning = tuning_of("UF1", "dmcmoabc", "Xiang 2015")
    axis = tuning.usual_axis(tuning.algorithm.parameter("K"))
    assert axis.values == (1, 2, 3, 4, 7, 9, 12, 20)


def test_a_typed_value_extends_its_slider_and_an_empty_one_is_the_presets_again():
    tuning = tuning_of("UF2", "moabc", "Akbari 2012").with_values({"w1": "5", "epsilon": "0.1"})
    assert tuning.ranges["w1"].high == 5 == tuning.with_values({"w1": 1}).ranges["w1"].high
    assert tuning.with_values({"w1": 0.7, "epsilon": ""}).at_baseline
    elsewhere = tuning.with_problems([hf.get_problem("Binh-Korn")])
    assert elsewhere.present.parameters == {"w1": 5}  # ε was in UF2's units


def test_starting_designs_are_saved_once_and_their_runs_come_back():
    problem = hf.get_problem("Binh-Korn")
    recipe = Recipe(
        problem, hf.get_algorithm("moabc"), changes={"evaluations": 100}, start=[[1, 2]]
    )
    work = TuningWork(replace(Tuning.from_recipe(recipe), seed_count=1))
    BatchRunner(work.cache).run(work.tuning.curve_stages()[0], lambda: None)
    again = restored_tuning(saved_tuning(work))
    assert again.tuning.setups[0].start.tolist() == [[1, 2]]
    assert again.cache.missing(again.tuning.curve_stages()[0]) == []


def test_one_bad_setting_does_not_shrink_the_other_front():
    problem = hf.get_problem("UF8")
    results = StudyResults(Study([problem], Contender("moabc").swept(w1=[1, 2]), seeds=1), (1.0,))
    for setting, factor in enumerate((1.1, 20)):
        results.add(Job(0, setting, 1), Outcome((factor * problem.reference_front()[::99],)))
    fronts = fronts_of(results, "igd", 0, [0, 1])
    assert fronts.cropped and 1.1 < fronts.high.max() < 2


def test_distance_and_gaps_tell_near_fronts_apart():
    problem = hf.get_problem("ZDT2")
    true = problem.reference_front()
    holed = true[(true[:, 0] < 0.4) | (true[:, 0] > 0.6)]
    errors = front_errors(problem, [[true + np.array([0, 0.01])], [holed]])
    shifted_distance, holed_distance = errors.distances
    assert shifted_distance.median[0] == pytest.approx(0.01, rel=0.02)
    assert np.nanmax(holed_distance.median) < 0.001
    shifted_gaps, holed_gaps = errors.gaps
    assert shifted_gaps.median.max() < 0.011
    assert holed_gaps.x[holed_gaps.median.argmax()] == pytest.approx(0.5, abs=0.03)
    assert holed_gaps.median.max() == pytest.approx(0.1 * np.sqrt(2), rel=0.05)


def test_a_heat_map_shades_its_cells_moves_the_sliders_and_opens_a_run(newcomer, qtbot, tmp_path):
    user = newcomer
    tune = open_tune(user, "ZDT1", seeds=2)
    report = show_heat_map(user, ("w1", "0.01 1.2"), ("w2", "0.01, 0.8, 2"))
    heat = tune.results.heat.heat
    assert report.scores[0].ratio == pytest.approx(
        mean_igd(["ZDT1"], 2, w1=0.01, w2=0.01) / mean_igd(["ZDT1"], 2)
    )
    pixels = user.pixels(heat)
    corners = [(frame.topLeft() + QPointF(8, 8)).toPoint() for frame in heat.frames()]
    greener = [pixels[at.y(), at.x(), 1] > pixels[at.y(), at.x(), 0] for at in corners]
    assert greener == [score.ratio < 1 for score in report.scores] and not greener[0]
    assert "too few" in tune.results.heat.verdict.text()
    assert heat.text_at(QPointF(corners[4])).startswith("w1 = 1.2, w2 = 0.8\nIGD")

    user.click(tune.export)
    dialog = user.window.exports.figure_dialog
    assert dialog.figure.currentText() == "Heat map" and "2 seeds" in dialog.caption.toPlainText()
    user.expect_file(tmp_path / "heat.csv")
    user.click(dialog.numbers)
    dialog.reject()
    rows = list(csv.DictReader((tmp_path / "heat.csv").read_text().splitlines()))
    assert [float(row["igd_ratio"]) for row in rows] == [score.ratio for score in report.scores]

    user.click(heat, corners[3])
    assert user.tuned().heat.present == 3 and tune.sliders.rows["w1"].text.text() == "1.2"
    outline = user.pixels(heat)[round(heat.frames()[3].top()) + 2, corners[3].x()]
    assert QColor(*outline).name() == themes.current.of_series(0)
    qtbot.mouseDClick(heat.viewport(), Qt.MouseButton.LeftButton, pos=corners[5] + QPoint(2, 2))
    assert user.window.pages.currentWidget() is user.explore
    assert [user.explore.setup.parameters[name] for name in ("w1", "w2")] == [1.2, 2]


def test_a_suggestion_is_checked_exported_and_comes_back(newcomer, tmp_path, monkeypatch):
    user = newcomer
    user.press("3")
    tune = open_tune(user, "ZDT1", seeds=1, w1="0.01", w2="0.01")
    user.tuned()
    user.click(tune.results.gains.rebase)
    for name in ("colony_size", "w2", "limit"):
        user.click(tune.sliders.rows[name].tick, QPoint(6, 10))
    tune.search.runs.setValue(24)
    said = []
    for text in (tune.sliders.headline.text, tune.search.cost.text):
        tune.search.started.connect(lambda text=text: said.append(text()))
    user.click(tune.search.button)
    report = user.tuned()
    assert said[0].startswith("The curves wait") and said[1].startswith("74 runs to go")
    found = tune.search.suggestion
    page = tune.results.suggestion
    assert (
        list(found.parameters) == ["w1"] and report.tuning.value_of("w1") == found.parameters["w1"]
    )
    assert page.isVisible() and page.headline.text() == found.headline() and found.finished
    names = ["ZDT1", "Others", "ZDT2", "ZDT3", "ZDT4", "ZDT6"]
    assert [gain.name for _, gain in page.strip.columns] == names
    assert green_pixels(user, page.strip) > 500

    user.expect_file(tmp_path / "check.tex")
    user.click(tune.table)
    assert "All others" in (tmp_path / "check.tex").read_text()
    figures = tune.paper_figures()
    assert [figure.name for figure in figures[:2]] == ["check", "search"]
    assert "MOABC (Akbari 2012) w1=0.01 w2=0.01, with 1,000 evaluations" in figures[0].caption

    assert user.window.documents.unsaved
    user.menu("Save Workspace", tmp_path / "w.hive")
    assert not user.window.documents.unsaved and user.window.close()
    user.launch()
    monkeypatch.setattr(BatchRunner, "run", None)  # nothing runs again
    user.menu("Open", tmp_path / "w.hive")
    assert not user.messages
    tune = user.window.tune
    again = user.tuned()
    assert again.curve_rows() == report.curve_rows() and again.tuning.ticked == {"w1"}
    assert tune.results.suggestion.findings.text() == found.findings()
    assert tune.search.suggestion.trials == list(found.trials)
    assert (
        user.window.session.view.pace == Pace.CYCLE
        and tune.bar.preset.currentText() == "Akbari 2012"
    )
    assert not user.window.documents.unsaved and tune.error.isHidden()


def test_a_stopped_search_checks_its_best_so_far(newcomer):
    user = newcomer
    tune = open_tune(user, "Binh-Korn", seeds=1, budget="300")
    tune.search.runs.setValue(5000)
    user.click(tune.search.button)
    user.wait(lambda: tune.search.button.text() == "Stop and check")
    user.click(tune.search.button)
    user.tuned()
    found = tune.search.suggestion
    assert found.finished and found.runs < 3000 and found.tuned.seeds == 20


def test_tune_follows_explore_until_it_has_work_of_its_own(user):
    user.menu("Tune")
    tune = user.window.tune
    user.menu("Explore")
    user.choose("Tanaka")
    user.menu("Tune")
    assert tune.bar.problems.currentText() == "Tanaka" and tune.adopt.isHidden()
    tune.bar.seeds.setValue(1)
    user.menu("Explore")
    user.choose("Poloni")
    user.menu("Tune")
    assert tune.bar.problems.currentText() == "Tanaka"
    user.click(tune.adopt)
    assert tune.tuning.problems[0].name == "Poloni"


@pytest.mark.parametrize("preset", ["Xiang 2015", "Defaults"])
def test_a_preset_keeps_its_name_when_reopened(newcomer, tmp_path, preset):
    user = newcomer
    user.choose("UF4", "DMCMOABC")
    user.pick(user.explore.form.preset, preset)
    user.settle()
    user.menu("Save Workspace", tmp_path / "w.hive")
    user.choose("Tanaka", "MOABC")
    user.answers[:] = ["Discard"]
    user.menu("Open", tmp_path / "w.hive")
    user.settle()
    assert (user.explore.setup.problem.name, user.explore.form.preset.currentText()) == (
        "UF4",
        preset,
    )


@pytest.mark.parametrize("name", ["heat-map", "sweep", "before-and-now"])
def test_a_released_sweep_opens_with_all_its_runs(name):
    studies = read_workspace(DATA / f"version-2-{name}.hive").studies
    work = restored_tuning(studies)
    report = report_on(work.tuning, work.cache, with_heat=True)
    saved = [StudyResults.from_saved(study) for study in studies]
    old = [
        results.values("igd", 0, at) for results in saved for at in range(len(results.study.labels))
    ]
    (gain,) = report.comparison.gains
    if name == "before-and-now":
        assert np.array_equal([gain.values, gain.baseline_values], old)
    else:
        assert np.concatenate(report.heat.medians).tolist() == list(map(np.median, old[:-1]))
        assert np.array_equal(gain.values, old[-1])


def test_new_results_leave_what_is_being_typed_alone(newcomer, qtbot):
    tune = open_tune(newcomer, "ZDT1", seeds=1, budget="100")
    tune.search.runs.selectAll()
    qtbot.keyClicks(tune.search.runs, "30")
    newcomer.tuned()
    qtbot.keyClicks(tune.search.runs, "0")
    qtbot.keyClick(tune.search.runs, Qt.Key.Key_Return)
    assert tune.tuning.search_runs == 300


def test_an_algorithms_sliders_are_as_they_were_left_also_when_reopened(newcomer, tmp_path):
    tune = open_tune(newcomer, "ZDT1", seeds=1, budget="100", w1="1.5")
    before = tune.tuning.present
    newcomer.pick(tune.bar.algorithm, "RMOABC")
    newcomer.tuned()
    newcomer.menu("Save Workspace As", tmp_path / "w.hive")
    newcomer.menu("Open", tmp_path / "w.hive")
    assert tune.tuning.algorithm.title == "RMOABC"
    newcomer.pick(tune.bar.algorithm, "MOABC")
    assert tune.tuning.present == before and not tune.export.isEnabled()
    newcomer.tuned()
    assert tune.sliders.rows["w1"].text.text() == "1.5" and tune.export.isEnabled()


def test_every_caption_can_be_written_in_latex_and_names_only_the_values_that_are_held(newcomer):
    tune = open_tune(newcomer, "ZDT1", seeds=4, budget="200", w1="1.5", limit="9")
    assert show_heat_map(newcomer, ("w1", "0.01 1.2"), ("w2", "0.8")).ties
    captions = {figure.name: figure.caption for figure in tune.paper_figures()}
    assert "hollow star" in captions["heat-map"]
    assert "(Akbari 2012) limit=9," in captions["heat-map"]
    assert "(Akbari 2012) w1=1.5," in captions["effect-limit"]
    assert not [caption for caption in captions.values() if "(U+" in to_latex(caption)]


def test_an_unfinished_curve_is_flat_where_the_parameter_has_no_effect():
    """In so short a run no source reaches any of these limits."""
    tuning = tuning_of("ZDT1", "moabc", "Akbari 2012", evaluations=40)
    cache = RunCache()
    runner = BatchRunner(cache)
    runner.run(runs_of([tuning.present], tuning.problems, tuning.seeds), lambda: None)
    for count, value in enumerate(tuning.ranges["limit"].values(9)[-3:], 1):
        setting = tuning.varied({"limit": value})
        runner.run(runs_of([setting], tuning.problems, tuning.seeds[:count]), lambda: None)
    points = report_on(tuning, cache).effects["limit"].points
    assert {point.score.seeds for point in points} == {1, 2, 3, 8}
    assert [point.score.ratio for point in points] == pytest.approx([1] * 4)
