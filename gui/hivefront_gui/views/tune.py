"""The Tune view: complete runs over several seeds, redrawn as the parameters move."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront.studies import Study, StudyResults
from hivefront_gui.forms.setup_panel import SetupPanel
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, column, label, row
from hivefront_gui.model.runs import same_start
from hivefront_gui.model.session import Session
from hivefront_gui.model.study_report import describe_cost
from hivefront_gui.model.sweep import ONLY_PROBLEM, Tuning
from hivefront_gui.model.tuning_report import TuningReport, report_on
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.views.study_work import AUTO_START_SECONDS, StudyWork
from hivefront_gui.views.sweep_bar import SweepBar
from hivefront_gui.views.tune_results import TuneResults

_THROTTLE_MS = 400  # that new runs get to give a first front, before a moving slider cancels them
# Seconds between redraws, while runs come in.
_REDRAW_SWEEP = 0.4
_REDRAW_SETTING = 0.1


class TuneView(QWidget):
    """A change in the form is planned, then estimated, then run, and each result is reported.

    form, bar: the setting, and what is swept around it.
    picture: draws `report`.
    work: estimates and makes the runs. `reporting` turns their results into a report.
    run, adopt, watch, check, export: the buttons.
    """

    watch_requested = Signal(object)  # a Setup
    study_requested = Signal(object, object)  # a Study, and all the contenders to offer
    export_requested = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.work = StudyWork(curves=False)
        self.reporting = Background("report")
        self.report: TuningReport | None = None
        self._planned: Tuning | None = None  # it replaces the session's once it has a result
        self._chosen: int | None = None  # the setting that the user has clicked
        self._explored: hf.Setup | None = None  # Explore's setting, when it was last seen
        self._form_changed = False  # since the latest plan
        self._throttle = QTimer(self, singleShot=True, interval=_THROTTLE_MS)

        self.form = SetupPanel()
        self.bar = SweepBar()
        self.picture = TuneResults()
        self.status = label(wrap=True)
        self.error = label(tone="error", wrap=True)
        self.run = button("Run", self._run_or_cancel)
        self.adopt = button("Take Explore's setting", self._adopt_explored)
        self.watch = button("Watch", self._watch, "Open the chosen setting's median run in Explore")
        tip = "Test the two settings on show against each other, on 30 new seeds"
        self.check = button("Check with a study", self._check, tip)
        self.export = button("Export…", self.export_requested.emit, "As a figure or a table")

        texts = column(self.status, self.error)
        footer = row((texts, 1), self.run, self.watch, self.check, self.export, margin=6)
        left = column((self.form, 1), self.adopt)
        right = column(self.bar, (self.picture, 1), footer, spacing=0)
        self.setLayout(row(left, (right, 1), spacing=1))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._connect()
        self._show_session()

    @property
    def busy(self) -> bool:
        return self.work.busy or self.reporting.busy or self._form_changed

    def enter(self, explored: hf.Setup) -> None:
        """Take Explore's setting if it has changed, unless that would discard a sweep."""
        tuning = self._session.tuning
        first_visit = tuning is None and self._planned is None
        changed = self._explored is not None and not same_start(self._explored, explored)
        has_sweep = tuning is not None and bool(tuning.axes)
        self._explored = explored
        if first_visit or (changed and not has_sweep):
            self._adopt_explored()
        self.adopt.setVisible(not same_start(explored, self.form.setup))

    def figure(self) -> Figure:
        report = self._report_to_export()
        setup = report.tuning.setup
        budget = f"{setup.evaluations:,} evaluations"
        title = f"{setup.algorithm.title} on {setup.problem.name}, {budget}"
        caption = f"{report.title()}."
        if len(report.values) > 1:
            caption += f" {report.verdict()}"
        return Figure(self.picture, title, caption)

    def table_rows(self) -> list[Sequence[object]]:
        return self._report_to_export().rows()

    def shut_down(self) -> None:
        self._throttle.stop()
        self.work.close()
        self.reporting.close()

    def _connect(self) -> None:
        self._throttle.timeout.connect(self._plan)
        self.form.changed.connect(self._take_change)
        self.bar.changed.connect(self._take_change)
        self.work.estimated.connect(self._take_estimate)
        self.work.progressed.connect(self._take_results)
        self.work.failed.connect(self._show_error)
        self.reporting.done.connect(self._take_report)
        self.reporting.failed.connect(self._show_error)
        self.picture.chosen.connect(self._request_report)
        self.picture.activated.connect(self._watch)
        self._session.opened.connect(self._show_session)
        themes.changed.connect(self._draw)

    def _latest_tuning(self) -> Tuning | None:
        return self._planned or self._session.tuning

    def _report_to_export(self) -> TuningReport:
        if self.report is None:
            raise hf.HivefrontError("There is nothing to export yet.")
        return self.report

    def _show_session(self) -> None:
        self.work.cancel()
        self.reporting.cancel()
        self.report = None
        self._planned = None
        self._chosen = None
        self._explored = None
        self._form_changed = False
        self.error.hide()
        if tuning := self._session.tuning:
            self.form.show_setup(tuning.setup)
            self.bar.show_axes(tuning.setup, tuning.axes, tuning.seed_count)
            self._request_report(chosen=None)
        self._show_status("")

    def _adopt_explored(self) -> None:
        if self._explored:
            self.form.show_setup(self._explored)
            self.adopt.hide()
            self._take_change()

    def _take_change(self) -> None:
        self.bar.offer(self.form.setup)
        self._form_changed = True
        if not self._throttle.isActive():
            self._plan()

    def _plan(self) -> None:
        """If the form has changed, drop the work under way and estimate the new work."""
        if not self._form_changed:
            return
        self._form_changed = False
        seeds = self.bar.seeds.value()
        try:
            planned = Tuning.of(self.form.setup, self.bar.axes(), seeds, self._earlier_results())
        except hf.InputError as error:
            self._show_error(error)
            return
        self.work.cancel()
        self._planned = planned
        self.error.hide()
        self._throttle.start()
        self.work.estimate(planned.results.study)
        self._show_status(f"{describe_cost(planned.results.study)}…")

    def _earlier_results(self) -> StudyResults | None:
        """Return the runs of the latest single setting that was completed."""
        tuning = self._session.tuning
        if tuning is None:
            return None
        if tuning.results.complete and not tuning.axes:
            return tuning.results
        return tuning.earlier

    def _take_estimate(self, study: Study, seconds: float) -> None:
        text = f"{describe_cost(study, seconds)}."
        if seconds <= AUTO_START_SECONDS:
            self._start()
        else:
            text += " Press Run to start."
            if self.report:
                text += " The last results are still on show."
        self._show_status(text)

    def _run_or_cancel(self) -> None:
        if self.work.running.busy:
            self.work.cancel()
            self._show_status("Cancelled. Press Run to continue from here.")
        else:
            self._start()
            self._show_status("Running…")

    def _start(self) -> None:
        self.work.cancel()
        if tuning := self._latest_tuning():
            self.work.run(tuning.results, _REDRAW_SWEEP if tuning.axes else _REDRAW_SETTING)

    def _take_results(self, results: StudyResults) -> None:
        tuning = self._latest_tuning()
        if tuning is None or not results.outcomes:
            return
        if self._planned:  # its settings are new, so the old choice means nothing
            self._planned = None
            self._chosen = None
        self._session.set_tuning(replace(tuning, results=results))
        self._request_report(self._chosen)

    def _request_report(self, chosen: int | None) -> None:
        self._chosen = chosen
        if tuning := self._session.tuning:
            copy = replace(tuning, results=tuning.results.copy())  # for the other thread
            self.reporting.submit_next(lambda request: report_on(copy, chosen))

    def _take_report(self, report: TuningReport) -> None:
        self.report = report
        self._draw()
        if self._planned:  # the status is about that plan
            return
        results = report.tuning.results
        if not results.complete:
            self._show_status(results.status())
        elif report.tuning.axes:
            hint = "Click a setting to compare it with the present one."
            self._show_status(f"{report.verdict()} {hint}")
        else:
            self._show_status(report.verdict())
        if failures := results.failures():
            self._show_error(hf.HivefrontError(f"{len(failures):,} runs failed. {failures[0]}"))
        self._throttle.stop()
        self._plan()

    def _draw(self) -> None:
        if self.report:
            self.picture.show_report(self.report)

    def _show_status(self, text: str) -> None:
        self.status.setText(text)
        self._show_buttons()

    def _show_error(self, error: Exception) -> None:
        self.error.setText(describe_error(error))
        self.error.show()
        self._show_buttons()

    def _show_buttons(self) -> None:
        tuning = self._latest_tuning()
        self.run.setText("Cancel" if self.work.running.busy else "Run")
        self.run.setVisible(tuning is not None and not tuning.results.complete)
        for control in (self.watch, self.check, self.export):
            control.setEnabled(self.report is not None)

    def _watch(self, setting: int | None = None) -> None:
        """Open a setting's median run. By default, that is the chosen setting's."""
        report = self.report
        if report is None:
            return
        if setting is None:
            setting = report.pair[0]
        if job := report.results.median_run(report.indicator, ONLY_PROBLEM, setting):
            self._explored = report.results.study.setup(job)
            self.watch_requested.emit(self._explored)

    def _check(self) -> None:
        """A study tests against its first setting, so the present or earlier one comes first."""
        if report := self.report:
            tried = report.results.study.contenders
            study = report.tuning.check([tried[setting] for setting in reversed(report.pair)])
            self.study_requested.emit(study, tried)
