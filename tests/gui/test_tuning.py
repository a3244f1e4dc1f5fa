"""Tune and Study, as a researcher uses them."""

import csv
import threading
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtCore import Qt

import hivefront as hf
from hivefront.studies import Contender, Job, Study
from hivefront_gui.model.options import Pace


def sweep(user, *axes):
    user.menu("Tune")
    tune = user.window.tune
    for place, (symbol, values) in enumerate(axes):
        user.pick(tune.bar.pickers[place], symbol)
        user.type(tune.bar.values[place], values)
    return tune, user.tuned()


def small_sweep(user):
    return sweep(user, ("w1", "0.01 1.2"), ("limit", "2, 10, 50"))


def fronts(results):
    return {job: [F.tolist() for F in outcome.fronts] for job, outcome in results.outcomes.items()}


def test_a_dragged_slider_ends_on_the_last_value_beside_the_one_before(user):
    tune, _ = sweep(user)
    for notch in range(80, 151, 10):
        tune.form.fields["w1"].slider.setValue(notch)
    report = user.tuned()
    assert report.name(0) == "Now: w1 = 1.5" and "rank-sum test" in tune.status.text()
    expected = hf.minimize(
        "Binh-Korn", "moabc", seed=2, evaluations=3000, **tune.form.setup.parameters
    )
    assert np.array_equal(report.results.outcomes[Job(0, 0, 2)].fronts[-1], expected.F)
    assert len(tune.picture.fronts.plot.views[0].shown.areas) == 2


def test_three_seeds_are_said_to_be_too_few(user):
    tune, _ = sweep(user, ("w1", "0.2 1"))
    tune.bar.seeds.setValue(3)
    user.tuned()
    assert "fewer than 4 seeds" in tune.status.text()


def test_a_cell_shows_its_bees_and_opens_its_median_run(user, qtbot):
    tune, _ = small_sweep(user)
    heat = tune.picture.heat
    user.click(heat.viewport(), heat.frames()[3].center().toPoint())
    assert user.tuned().name(user.tuned().pair[0]).endswith("w1=1.2 limit=2")
    chosen, present = (work.roles[2] for work in tune.picture.roles.work)
    assert chosen.name == "Scouts" and chosen.tries > 2 * present.tries
    qtbot.mouseDClick(
        heat.viewport(), Qt.MouseButton.LeftButton, pos=heat.frames()[5].center().toPoint()
    )
    assert user.window.pages.currentWidget() is user.explore
    assert [user.explore.setup.parameters[name] for name in ("w1", "limit")] == [1.2, 50]


def test_a_sweep_outlasts_a_change_in_explore(user):
    tune, report = small_sweep(user)
    user.menu("Explore")
    user.choose("Tanaka")
    user.menu("Tune")
    assert user.tuned() is report
    user.click(tune.adopt)
    assert user.tuned().tuning.setup.problem.name == "Tanaka"


def test_checking_compares_the_best_with_the_present_and_keeps_earlier_studies(user):
    tune, report = small_sweep(user)
    user.click(tune.check)
    first = user.studied()
    medians = [np.median(each) for each in report.values[:6]]
    labels = report.results.study.labels
    assert first.study.labels == (labels[-1], labels[np.argmin(medians)]) and first.complete
    assert [user.window.study.form.contenders.item(n).text() for n in range(7)] == [
        labels[-1],
        *labels[:-1],
    ]
    assert len(first.study.seeds) == 30 and not {*first.study.seeds} & {*range(1, 9)}
    user.menu("Tune")
    tune.picture.chosen.emit(int(np.argmax(medians)))
    user.tuned()
    user.click(tune.check)
    user.wait(lambda: len(user.window.session.studies) == 2)
    assert user.studied().study.labels[1] == labels[np.argmax(medians)]
    assert fronts(user.window.session.studies[0]) == fronts(first)


@pytest.mark.parametrize("view", ["Tune", "Study"])
def test_long_work_is_estimated_waits_for_run_and_really_stops(user, view):
    user.enter("evaluations", "1e9")
    user.menu(view)
    page = getattr(user.window, view.lower())
    if view == "Study":
        page.propose(Study(["UF1"], ["moabc"], seeds=8, evaluations=10**9))
    user.wait(lambda: "Press Run" in page.status.text())
    assert page.status.text().startswith("8 runs, about") and not page.work.running.busy
    user.click(page.run)
    assert page.run.text() == "Cancel"
    user.wait(lambda: sum(each.name == "study" for each in threading.enumerate()) > 1)
    user.click(page.run)
    assert "Cancelled" in page.status.text()
    user.wait(lambda: not any(each.name == "study" for each in threading.enumerate()))


@pytest.mark.parametrize("crash", [False, True])
def test_sweep_study_and_view_come_back(user, tmp_path, monkeypatch, crash):
    user.press("3")
    tune, report = small_sweep(user)
    user.click(tune.check)
    study = user.studied()
    documents = user.window.documents
    assert documents.unsaved
    if crash:
        documents.keep_copy()
        user.wait(lambda: not documents.recovery.writer.busy)
        (copy,) = (tmp_path / "data" / "recovery").glob("*.hive")
        copy.rename(copy.with_stem("crashed"))  # so that no live window holds its lock
    else:
        user.menu("Save Workspace", tmp_path / "w.hive")
        assert not documents.unsaved and user.window.close()
    user.launch()
    monkeypatch.setattr("hivefront_gui.views.study_work.run_study", None)  # nothing runs again
    user.answers[:] = ["Recover"]
    if crash:
        user.window.documents.offer_recovery()
    else:
        user.menu("Open", tmp_path / "w.hive")
    assert user.window.pages.currentWidget() is user.window.study
    assert fronts(user.studied()) == fronts(study) and user.window.session.view.pace == Pace.CYCLE
    user.menu("Tune")
    assert user.tuned().rows() == report.rows()
    assert [each.text() for each in user.window.tune.bar.values] == ["0.01 1.2", "2 10 50"]
    assert user.window.documents.unsaved == crash


def test_a_workspace_of_version_1_opens_and_replays_to_its_front(user):
    user.window.open_file(Path(__file__).parents[1] / "engine" / "data" / "version-1.hive")
    user.settle()
    assert [run.colour for run in user.window.session.pinned] == [0, 1, 2, 3, 4]
    assert not user.window.documents.unsaved  # nor, then, has it been pinned "As saved"


def test_a_heat_map_is_exported_as_a_table_and_a_figure(user, tmp_path):
    tune, report = small_sweep(user)
    for name in ("sweep.csv", "sweep.svg"):
        user.expect_file(tmp_path / name)
        user.click(tune.export)
    rows = list(csv.DictReader((tmp_path / "sweep.csv").read_text().splitlines()))
    assert [(row["w1"], row["limit"]) for row in rows[:2]] == [("0.01", "2"), ("0.01", "10")]
    assert [float(row["igd_median"]) for row in rows] == [np.median(v) for v in report.values]
    assert [row["standing"] for row in rows].count("best") == 1
    assert "or worse" in (tmp_path / "sweep.svg").read_text()  # the colour scale


def test_a_study_runs_exports_and_opens_its_best_run(user, tmp_path):
    user.menu("Study")
    view = user.window.study
    user.type(view.form.seeds, "4")
    user.type(view.form.evaluations, "2,000")
    user.click(view.run)
    results = user.studied()
    table = view.shown.table
    assert len(results.outcomes) == 12 and table.model().rowCount() == 3
    user.click(view.run)
    assert user.studied().complete and len(user.window.session.studies) == 1
    (tmp_path / "runs.csv").write_text("Mine")
    user.expect_file(tmp_path)
    user.click(view.export)
    user.wait(lambda: not view.exporting.busy)
    suffixes = {path.suffix for path in (tmp_path / "study-1").iterdir()}
    assert (tmp_path / "runs.csv").read_text() == "Mine"
    assert "2,000 evaluations. Fronts are thinned to at most 100" in view.shown.note.text()
    assert suffixes == {".csv", ".md", ".tex", ".svg", ".png", ".pdf"}
    table.activated.emit(table.model().index(1, 3))
    best = results.jobs(0, 1)[results.values("igd", 0, 1).argmin()]
    assert np.array_equal(user.finish().front.F, results.outcomes[best].fronts[-1])


def test_every_one_of_many_settings_has_a_row_for_its_name(user):
    user.menu("Study")
    settings = Contender("moabc").swept(limit=range(1, 38))
    user.window.study.propose(Study(["ZDT1"], settings, seeds=2, evaluations=100))
    user.studied()
    boxes = user.window.study.shown.boxes
    user.wait(lambda: boxes.height() > 37 * boxes.fontMetrics().height())
    assert [group.name for group in boxes.groups] == [each.name for each in settings]


def test_a_first_sweep_has_the_present_value_and_compares_it_with_the_best_other(user):
    user.menu("Tune")
    tune = user.window.tune
    user.pick(tune.bar.pickers[0], "limit")
    report = user.tuned()
    assert report.tuning.cells == len(report.values) == 6
    medians = {place: np.median(values) for place, values in enumerate(report.values)}
    del medians[report.tuning.present]
    assert report.pair[0] == min(medians, key=medians.get)


def test_a_reopened_workspace_has_the_shown_study_in_its_form(user, tmp_path):
    user.menu("Study")
    for count, limits in enumerate(([5, 9], [5, 9, 20]), 1):
        settings = Contender("moabc").swept(limit=limits)
        user.window.study.propose(Study(["ZDT1"], settings, seeds=2, evaluations=100))
        user.wait(lambda n=count: len(user.window.session.studies) == n)
        user.studied()
    user.menu("Save Workspace", tmp_path / "w.hive")
    user.launch()
    user.menu("Study")
    user.menu("Open", tmp_path / "w.hive")
    assert len(user.window.study.form.contenders.ticked()) == 3
