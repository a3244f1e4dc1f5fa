"""Study, as a researcher uses it."""

import threading
from pathlib import Path

import numpy as np

from hivefront.studies import Contender, Study


def fronts(results):
    return {job: [F.tolist() for F in outcome.fronts] for job, outcome in results.outcomes.items()}


def test_a_long_study_is_estimated_waits_for_run_and_really_stops(user):
    user.menu("Study")
    page = user.window.study
    page.propose(Study(["UF1"], ["moabc"], seeds=8, evaluations=10**9))
    user.wait(lambda: "Press Run" in page.status.text())
    assert page.status.text().startswith("8 runs, about") and not page.work.running.busy
    user.click(page.run)
    assert page.run.text() == "Cancel"
    user.wait(lambda: sum(each.name == "study" for each in threading.enumerate()) > 1)
    user.click(page.run)
    assert "Cancelled" in page.status.text()
    user.wait(lambda: not any(each.name == "study" for each in threading.enumerate()))


def test_a_workspace_of_version_1_opens_and_replays_to_its_front(user):
    user.window.open_file(Path(__file__).parents[1] / "engine" / "data" / "version-1.hive")
    user.settle()
    assert [run.colour for run in user.window.session.pinned] == [0, 1, 2, 3, 4]
    assert not user.window.documents.unsaved  # nor, then, has it been pinned "As saved"


def test_a_study_runs_exports_and_opens_its_best_run(user, tmp_path):
    user.menu("Study")
    view = user.window.study
    user.type(view.form.seeds, "4")
    user.type(view.form.evaluations, "2,000")
    user.click(view.run)
    results = user.studied()
    table = view.shown.table
    assert len(results.outcomes) == 12 and table.model().rowCount() == 2
    user.click(view.run)
    assert user.studied().complete and len(user.window.session.studies) == 1
    (tmp_path / "runs.csv").write_text("Mine")
    user.expect_file(tmp_path)
    user.click(view.export)
    user.wait(lambda: not view.exporting.busy)
    suffixes = {path.suffix for path in (tmp_path / "study-1").iterdir()}
    assert (tmp_path / "runs.csv").read_text() == "Mine"
    assert "4 seeds, 2,000 evaluations. Fronts are thinned to at most 100" in view.shown.note.text()
    assert suffixes == {".csv", ".md", ".tex", ".svg", ".png", ".pdf", ".txt"}
    view.shown.tables.setCurrentIndex(1)
    user.studied()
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
