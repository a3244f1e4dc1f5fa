"""The Study view: settings × problems × seeds, with statistics."""

import contextlib
import itertools
import time
from collections.abc import Sequence
from pathlib import Path

import platformdirs
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

import hivefront as hf
from hivefront.studies import Contender, Study, StudyResults, export_figures, export_study
from hivefront_gui.kit.background import Background, Request, describe_error
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.widgets import ask, ask_folder, button, column, holder, label, row
from hivefront_gui.model.session import Session
from hivefront_gui.model.study_report import describe_cost, describe_study, same_study
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.views.study_form import StudyForm
from hivefront_gui.views.study_results import StudyResultsView
from hivefront_gui.views.study_work import UNASKED_SECONDS, StudyWork

_KEPT_DAYS = 30


class StudyView(QWidget):
    said = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.work, self.exporting = session, StudyWork(True), Background("export")
        self.form, self.shown, self.studies = StudyForm(), StudyResultsView(), Picker("Studies", 20)
        self.run, self.remove = button("Run", self.toggle), button("Remove", self._remove)
        tip = "Write every table, as CSV, LaTeX and Markdown, and the figures to a folder"
        self.export = button("Export…", self._ask_export, tip)
        self.progress, self.status = QProgressBar(textVisible=False), label(wrap=True)
        self.error = label(tone="error", wrap=True)
        self.empty = label("Tick settings and problems, and press Run.", "muted")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._start_if_short = False
        self._replanning = QTimer(self, singleShot=True, interval=300)
        left = holder(
            column((self.form, 1), self.status, row(self.run, (self.progress, 1)), margin=8)
        )
        left.setFixedWidth(18 * self.fontMetrics().height())
        controls = row((self.studies, 1), self.remove, self.export)
        right = column(controls, self.error, (self.shown, 1), (self.empty, 1), margin=6)
        self.setLayout(row(left, (right, 1), spacing=0))
        self._connect()
        self._show_session()

    @property
    def busy(self) -> bool:
        return self.work.estimating.busy or self.work.running.busy or self.shown.reporting.busy

    def propose(self, study: Study, others: Sequence[Contender] = (), start: bool = True) -> None:
        """Fill in the form. It starts unasked only if it is short, and nothing else is running."""
        self.form.show_study(study, others)
        self._plan()
        self._start_if_short = start
        if self.work.running.busy:
            self.said.emit("The new study is in the form. Run it once this one has ended.")

    def toggle(self) -> None:
        if self.work.running.busy:
            self.work.cancel()
            self._show_state("Cancelled. Finished runs are kept, so Run goes on from here.")
        elif study := self._in_form():
            self.work.cancel()
            self._replanning.stop()
            known = (each for each in self._session.studies if same_study(each.study, study))
            results = next(known, None) or StudyResults(study, (1.0,))
            self.work.run(results, 1.0, _store())
            self._session.view.study = self._session.keep_study(results)
            self._list()
            self._show_state(f"{describe_cost(study, None)}…")

    def figure(self) -> Figure:
        return self.shown.figure()

    def table_rows(self) -> Sequence[Sequence[object]]:
        return self.shown.shown().table.csv_rows()

    def shut_down(self) -> None:
        self._replanning.stop()
        for each in (self.work, self.exporting, self.shown.reporting):
            each.close()

    def _connect(self) -> None:
        self.form.changed.connect(self._replanning.start)
        self._replanning.timeout.connect(self._plan)
        self.work.estimated.connect(self._take_estimate)
        self.work.progressed.connect(self._take)
        self.exporting.done.connect(self._say)
        for signal in (self.work.failed, self.exporting.failed, self.shown.reporting.failed):
            signal.connect(self._fail)
        self.studies.activated.connect(self._pick)
        self._session.opened.connect(self._show_session)
        self._session.view.events.study.connect(self._list)

    def _show_session(self) -> None:
        self.work.cancel()
        self.error.hide()
        if studies := self._session.studies:
            self._pick(min(max(self._session.view.study, 0), len(studies) - 1))
        else:
            self._plan()
        self._list()

    def _in_form(self) -> Study | None:
        self.error.hide()
        try:
            return self.form.study()
        except hf.InputError as error:
            self._fail(error)
            return None

    def _plan(self) -> None:
        self._start_if_short = False
        if not self.work.running.busy and (study := self._in_form()):
            self.work.estimate(study)
            self._show_state(f"{describe_cost(study, None)}…")

    def _take_estimate(self, study: Study, seconds: float) -> None:
        if self._start_if_short and seconds <= UNASKED_SECONDS:
            self.toggle()
        waiting = " Press Run to start." * (not self.work.running.busy)
        self._show_state(f"{describe_cost(study, seconds)}.{waiting}")

    def _take(self, results: StudyResults) -> None:
        self._session.keep_study(results)
        self._list()
        self._show_progress(results)

    def _show_progress(self, results: StudyResults) -> None:
        self.progress.setRange(0, len(results.study))
        self.progress.setValue(len(results.outcomes))
        self._show_state(results.status())
        if failures := results.failures():
            self._fail(
                hf.HivefrontError(
                    f"{len(failures):,} runs failed; the export lists them all. {failures[0]}"
                )
            )

    def _list(self) -> None:
        studies = self._session.studies
        names = [f"Study {n}: {describe_study(each.study)}" for n, each in enumerate(studies, 1)]
        if names != list(map(self.studies.itemText, range(self.studies.count()))):
            self.studies.clear()
            self.studies.addItems(names)
        place = min(max(self._session.view.study, 0), len(studies) - 1)
        self.studies.setCurrentIndex(place)
        if (
            results := studies[place] if studies else None
        ) is not self.shown.results or not studies:
            self.shown.show_results(results)
        self.empty.setVisible(not studies)
        self.export.setEnabled(bool(results and results.outcomes))
        for each in (self.studies, self.remove):
            each.setEnabled(bool(studies))

    def _pick(self, place: int) -> None:
        if not self.work.running.busy:
            self.work.cancel()
            self.form.show_study(self._session.studies[place].study)
            self._show_progress(self._session.studies[place])
        self._session.view.study = place

    def _remove(self) -> None:
        if ask(self, "Remove the study", f"Remove {self.studies.currentText()}?", "Remove"):
            self.work.cancel()
            self._session.remove_study(self.studies.currentIndex())
            self._show_session()

    def _say(self, text: str) -> None:
        self.said.emit(text)

    def _show_state(self, text: str) -> None:
        self.status.setText(text)
        self.run.setText("Cancel" if self.work.running.busy else "Run")

    def _fail(self, error: Exception) -> None:
        self.error.setText(describe_error(error))
        self.error.show()
        self._show_state(self.status.text())

    def _ask_export(self) -> None:
        report = self.shown.report
        if report and (chosen := ask_folder(self, "Export the study into a folder")):
            results, folder = report.results.copy(), _unused(chosen, self.studies.currentIndex())

            def write(request: Request) -> str:
                export_study(results, folder)
                export_figures(results, folder, report.indicator, request.cancelled)
                return f"Wrote runs.csv, the tables and the figures to {folder}."

            self.said.emit(f"Writing to {folder}…")
            self.exporting.submit_next(write)


def _unused(folder: Path, place: int) -> Path:
    """A study has some forty files, which must not replace any that are there."""
    with contextlib.suppress(OSError):  # the export will say what is wrong
        if any(folder.iterdir()):
            endings = itertools.chain([""], (f" ({again})" for again in itertools.count(2)))
            fresh = (folder / f"study-{place + 1}{ending}" for ending in endings)
            folder = next(each for each in fresh if not each.exists())
            folder.mkdir()
    return folder


def _store() -> Path | None:
    """Finished runs are kept for a month, so that a study resumes even after a crash."""
    folder = Path(platformdirs.user_cache_dir("hivefront", False), "studies")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    for path in folder.glob("*.npz"):
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > _KEPT_DAYS * 86_400:
                path.unlink()
    return folder
