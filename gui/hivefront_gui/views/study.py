"""The Study view: settings × problems × seeds, with statistics."""

import contextlib
import time
from collections.abc import Sequence
from pathlib import Path

import platformdirs
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QProgressBar, QWidget

import hivefront as hf
from hivefront.figures import PaperFigure
from hivefront.studies import (
    Study,
    StudyResults,
    export_figures,
    export_study,
    summary_table,
)
from hivefront_gui.kit.background import Background, Request, describe_error
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.widgets import ask, ask_folder, attempt, button, column, holder, label, row
from hivefront_gui.model.session import Session
from hivefront_gui.model.study_report import MEANS, describe_cost, describe_study, same_study
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.views.study_form import StudyForm
from hivefront_gui.views.study_results import StudyResultsView
from hivefront_gui.views.study_work import AUTO_START_SECONDS, StudyWork
from hivefront_gui.views.table_export import save_table

_KEPT_SECONDS = 30 * 24 * 3600  # a month
_TYPING_PAUSE_MS = 300  # after which a changed form is estimated
_CONTINUE = "Press Run to continue."
_FORM_WIDTH = 18  # lines


class StudyView(QWidget):
    """
    form: describes the next study.
    studies: picks one of the session's studies. `shown` draws its results.
    work: estimates and makes the runs. `exporting` writes a study's files.
    run, remove, export_figure, export_table, export: the buttons.
    empty: a hint in place of the results, while there are no studies.
    """

    said = Signal(str)  # for the status bar
    export_requested = Signal()  # of one figure

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.work = StudyWork(curves=True)
        self.exporting = Background("export")
        self._start_if_short = False
        self._typing_pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)

        self.form = StudyForm()
        self.status = label(wrap=True)
        self.run = button("Run", self.toggle)
        self.progress = QProgressBar(textVisible=False)
        running = row(self.run, (self.progress, 1))
        left = holder(column((self.form, 1), self.status, running, margin=8))
        left.setFixedWidth(_FORM_WIDTH * self.fontMetrics().height())

        self.studies = Picker("Studies", 20)
        self.remove = button("Remove", self._remove)
        tip = "One figure for a paper"
        self.export_figure = button("Figure…", self.export_requested.emit, tip)
        tip = "The table on show, as LaTeX or CSV"
        self.export_table = button("Table…", lambda: attempt(self, self._export_table), tip)
        tip = "Write every table, as CSV, LaTeX and Markdown, and every figure to a folder"
        self.export = button("Export all…", self._ask_export, tip)
        self.error = label(tone="error", wrap=True)
        self.shown = StudyResultsView()
        self.empty = label("Tick settings and problems, and press Run.", "muted")
        self.empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        exports = self.export_figure, self.export_table, self.export
        controls = row((self.studies, 1), self.remove, *exports)
        right = column(controls, self.error, (self.shown, 1), (self.empty, 1), margin=6)

        self.setLayout(row(left, (right, 1), spacing=0))
        self._connect()
        self._open_session()

    @property
    def busy(self) -> bool:
        return self.work.busy or self.shown.reporting.busy

    def propose(self, study: Study, start: bool = True) -> None:
        """Fill in the form. The study starts only if it is short, and no other is running."""
        self.form.show_study(study)
        self._session.keep_proposal(study)
        self._estimate()
        self._start_if_short = start
        self._typing_pause.stop()  # or an earlier change would start the estimate again
        if self.work.running.busy:
            self.said.emit("The new study is in the form. Run it once this one has ended.")

    def toggle(self) -> None:
        """Run the study in the form, or cancel the one that is running."""
        if self.work.running.busy:
            self.work.cancel()
            self._show_status(f"Cancelled. Finished runs are kept. {_CONTINUE}")
        elif study := self._read_form():
            self._start(study)

    def figure(self) -> Figure:
        return self.shown.figure()

    def paper_figures(self) -> list[PaperFigure]:
        return self.shown.paper_figures()

    def table_rows(self) -> Sequence[Sequence[object]]:
        report = self.shown.report_to_export()
        if report.table_name == MEANS:  # its cells are text, and a spreadsheet needs numbers
            return summary_table(report.results, report.indicator).csv_rows()
        return report.table.csv_rows()

    def shut_down(self) -> None:
        self._typing_pause.stop()
        self.work.close()
        self.exporting.close()
        self.shown.reporting.close()

    def _connect(self) -> None:
        self.form.changed.connect(self._typing_pause.start)
        self._typing_pause.timeout.connect(self._estimate)
        self.work.estimated.connect(self._take_estimate)
        self.work.progressed.connect(self._take_results)
        self.exporting.done.connect(self._say)
        for signal in (self.work.failed, self.exporting.failed, self.shown.reporting.failed):
            signal.connect(self._show_error)
        self.studies.activated.connect(self._pick)
        self._session.opened.connect(self._open_session)
        self._session.view.events.study.connect(self._list_studies)

    def _picked(self) -> int:
        """Return the position of the study on show, or −1 if there are none."""
        last = len(self._session.studies) - 1
        return min(max(self._session.view.study, 0), last)

    def _open_session(self) -> None:
        """List every setting and problem that the session knows, ticked or not."""
        session = self._session
        self.form.reset()
        for study in (*(results.study for results in session.studies), *session.proposals):
            self.form.show_study(study)
        self._show_session()

    def _show_session(self) -> None:
        self.work.cancel()
        self.error.hide()
        if self._session.studies:
            self._pick(self._picked())
        else:
            self._estimate()
        self._list_studies()

    def _read_form(self) -> Study | None:
        self.error.hide()
        try:
            return self.form.study()
        except hf.InputError as error:
            self._show_error(error)
            return None

    def _estimate(self) -> None:
        self._start_if_short = False
        if not self.work.running.busy and (study := self._read_form()):
            self.work.estimate(study)
            self._show_status(f"{describe_cost(study)}…")

    def _take_estimate(self, study: Study, seconds: float) -> None:
        if self._start_if_short and seconds <= AUTO_START_SECONDS:
            self.toggle()
        text = f"{describe_cost(study, seconds)}."
        if not self.work.running.busy:
            text += " Press Run to start."
        self._show_status(text)

    def _start(self, study: Study) -> None:
        """If the session has this study already, only its missing runs are made."""
        self.work.cancel()
        self._typing_pause.stop()
        same = [each for each in self._session.studies if same_study(each.study, study)]
        results = same[0] if same else StudyResults(study, shares=(1.0,))
        self.work.run(results, seconds_between_reports=1.0, folder=_store())
        self._session.view.study = self._session.keep_study(results)
        self._list_studies()
        self._show_status(f"{describe_cost(study)}…")

    def _take_results(self, results: StudyResults) -> None:
        self._session.keep_study(results)
        self._list_studies()
        self._show_progress(results)

    def _show_progress(self, results: StudyResults) -> None:
        self.progress.setRange(0, len(results.study))
        self.progress.setValue(len(results.outcomes))
        status = results.status()
        if not (results.complete or self.work.running.busy):
            status = f"{len(results.outcomes):,} of {len(results.study):,} runs. {_CONTINUE}"
        self._show_status(status)
        if failures := results.failures():
            text = (
                f"Failed runs, which no statistic uses: {len(failures):,}. The first: {failures[0]}"
            )
            self._show_error(hf.HivefrontError(text))

    def _list_studies(self) -> None:
        studies = self._session.studies
        names = [
            f"Study {number}: {describe_study(results)}"
            for number, results in enumerate(studies, start=1)
        ]
        if len(names) != self.studies.count():
            self.studies.clear()
            self.studies.addItems(names)
        for place, name in enumerate(names):  # a name counts the finished seeds
            self.studies.setItemText(place, name)
        self.studies.setCurrentIndex(self._picked())
        picked = studies[self._picked()] if studies else None
        if picked is None or picked is not self.shown.results:
            self.shown.show_results(picked)
        self.empty.setVisible(not studies)
        for control in (self.export_figure, self.export_table, self.export):
            control.setEnabled(bool(picked and picked.outcomes))
        self.studies.setEnabled(bool(studies))
        self.remove.setEnabled(bool(studies))

    def _pick(self, place: int) -> None:
        if not self.work.running.busy:
            results = self._session.studies[place]
            self.work.cancel()
            self.error.hide()
            self.form.show_study(results.study)
            self._show_progress(results)
        self._session.view.study = place

    def _remove(self) -> None:
        if ask(self, "Remove the study", f"Remove {self.studies.currentText()}?", "Remove"):
            self.work.cancel()
            self._session.remove_study(self.studies.currentIndex())
            self._show_session()

    def _say(self, text: str) -> None:
        self.said.emit(text)

    def _show_status(self, text: str) -> None:
        self.status.setText(text)
        self._show_run_button()

    def _show_error(self, error: Exception) -> None:
        self.error.setText(describe_error(error))
        self.error.show()
        self._show_run_button()

    def _show_run_button(self) -> None:
        self.run.setText("Cancel" if self.work.running.busy else "Run")

    def _export_table(self) -> None:
        if path := save_table(self, self.shown.report_to_export().table, "table"):
            self.said.emit(f"Wrote the table to {path}.")

    def _ask_export(self) -> None:
        report = self.shown.report
        if report is None:
            return
        chosen = ask_folder(self, "Export the study into a folder")
        if not chosen:
            return
        results = report.results.copy()
        folder = _empty_folder(chosen, f"study-{self.studies.currentIndex() + 1}")

        def write(request: Request) -> str:
            export_study(results, folder, report.indicator)
            export_figures(results, folder, report.indicator, request.cancelled)
            return f"Wrote runs.csv, the tables and the figures to {folder}."

        self.said.emit(f"Writing to {folder}…")
        self.exporting.submit_next(write)


def _empty_folder(chosen: Path, name: str) -> Path:
    """Return the chosen folder if it is empty, or else a new one within it.

    A study has dozens of files, which must not replace any that are there.
    """
    folder = chosen
    with contextlib.suppress(OSError):  # the export will say what is wrong
        if any(chosen.iterdir()):
            folder = chosen / name
            attempt = 1
            while folder.exists():
                attempt += 1
                folder = chosen / f"{name} ({attempt})"
            folder.mkdir()
    return folder


def _store() -> Path | None:
    """Return the folder that keeps finished runs, so that a study resumes even after a crash.

    Runs that are older than a month are deleted from it.
    """
    folder = Path(platformdirs.user_cache_dir("hivefront", appauthor=False), "studies")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    for path in folder.glob("*.npz"):
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > _KEPT_SECONDS:
                path.unlink()
    return folder
