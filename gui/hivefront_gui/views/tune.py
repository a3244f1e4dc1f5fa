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
from hivefront_gui.model.sweep import Tuning
from hivefront_gui.model.tuning_report import TuningReport, report_on
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.views.study_work import UNASKED_SECONDS, StudyWork
from hivefront_gui.views.sweep_bar import SweepBar
from hivefront_gui.views.tune_results import TuneResults

_GRACE_MS = 400  # for a first front, before a moving slider cancels its run


class TuneView(QWidget):
    watch_requested = Signal(object)  # a Setup
    study_requested = Signal(object, object)  # a Study, and all the contenders to offer
    export_requested = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self.work, self.reporting = session, StudyWork(False), Background("report")
        self.form, self.bar, self.picture = SetupPanel(), SweepBar(), TuneResults()
        self.report: TuningReport | None = None  # as drawn
        self._planned: Tuning | None = None  # it replaces the session's once it has a result
        self._chosen: int | None = None
        self._explored: hf.Setup | None = None
        self._stale = False
        self.status, self.error = label(wrap=True), label(tone="error", wrap=True)
        self.run = button("Run", self._toggle)
        self.adopt = button("Take Explore's setting", self._adopt_explored)
        self.watch = button("Watch", self._watch, "Open the chosen setting's median run in Explore")
        tip = "Test the two settings on show against each other, on 30 fresh seeds"
        self.check = button("Check with a study", self._check, tip)
        self.export = button("Export…", self.export_requested.emit, "As a figure or a table")
        texts = column(self.status, self.error)
        footer = row((texts, 1), self.run, self.watch, self.check, self.export, margin=6)
        right = column(self.bar, (self.picture, 1), footer, spacing=0)
        self.setLayout(row(column((self.form, 1), self.adopt), (right, 1), spacing=1))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self._grace = QTimer(self, singleShot=True, interval=_GRACE_MS)
        self._connect()
        self._show_session()

    @property
    def busy(self) -> bool:
        working = self.work.estimating.busy or self.work.running.busy
        return working or self.reporting.busy or self._stale

    def enter(self, explored: hf.Setup) -> None:
        """Follow Explore to a new setting, unless that would cost a sweep."""
        tuning, before, self._explored = self._session.tuning, self._explored, explored
        moved = before is not None and not same_start(before, explored)
        if (tuning is None and self._planned is None) or (moved and not (tuning and tuning.axes)):
            self._adopt_explored()
        self.adopt.setVisible(not same_start(explored, self.form.setup))

    def figure(self) -> Figure:
        report = self._shown()
        setup = report.tuning.setup
        title = (
            f"{setup.algorithm.title} on {setup.problem.name}, {setup.evaluations:,} evaluations"
        )
        verdict = report.verdict() * (len(report.values) > 1)
        return Figure(self.picture, title, f"{report.title()}. {verdict}")

    def table_rows(self) -> list[Sequence[object]]:
        return self._shown().rows()

    def shut_down(self) -> None:
        self._grace.stop()
        self.work.close()
        self.reporting.close()

    def _connect(self) -> None:
        self._grace.timeout.connect(self._catch_up)
        self.form.changed.connect(self._request)
        self.bar.changed.connect(self._request)
        self.work.estimated.connect(self._take_estimate)
        self.work.progressed.connect(self._take_results)
        self.reporting.done.connect(self._take_report)
        for signal in (self.work.failed, self.reporting.failed):
            signal.connect(self._fail)
        self.picture.chosen.connect(self._choose)
        self.picture.activated.connect(self._watch)
        self._session.opened.connect(self._show_session)
        themes.changed.connect(self._draw)

    def _shown(self) -> TuningReport:
        if self.report is None:
            raise hf.HivefrontError("There is nothing to export yet.")
        return self.report

    def _show_session(self) -> None:
        self.work.cancel()
        self.reporting.cancel()
        self.report = self._planned = self._chosen = self._explored = None
        self._stale = False
        self.error.hide()
        if tuning := self._session.tuning:
            self.form.show_setup(tuning.setup)
            self.bar.show_axes(tuning.setup, tuning.axes, len(tuning.results.study.seeds))
            self._choose(None)
        self._show_state("")

    def _adopt_explored(self) -> None:
        if self._explored:
            self.form.show_setup(self._explored)
            self.adopt.hide()
            self._request()

    def _request(self) -> None:
        self.bar.offer(self.form.setup)
        self._stale = True
        if not self._grace.isActive():
            self._catch_up()

    def _catch_up(self) -> None:
        if not self._stale:
            return
        self._stale, old = False, self._session.tuning
        earlier = old.earlier if old else None
        if old and old.results.complete and not old.axes:
            earlier = old.results
        try:
            planned = Tuning.of(self.form.setup, self.bar.axes(), self.bar.seeds.value(), earlier)
        except hf.InputError as error:
            self._fail(error)
            return
        self.work.cancel()
        self._planned = planned
        self.error.hide()
        self._grace.start()
        self.work.estimate(planned.results.study)
        self._show_state(f"{describe_cost(planned.results.study, None)}…")

    def _take_estimate(self, study: Study, seconds: float) -> None:
        if seconds <= UNASKED_SECONDS:
            self._start()
        old = " The last results are still on show." * bool(self.report)
        waiting = f" Press Run to start.{old}" * (seconds > UNASKED_SECONDS)
        self._show_state(f"{describe_cost(study, seconds)}.{waiting}")

    def _toggle(self) -> None:
        if self.work.running.busy:
            self.work.cancel()
            self._show_state("Cancelled. Run goes on from here.")
        else:
            self._start()
            self._show_state("Running…")

    def _start(self) -> None:
        self.work.cancel()
        if tuning := self._planned or self._session.tuning:
            self.work.run(tuning.results, 0.4 if tuning.axes else 0.1)

    def _take_results(self, results: StudyResults) -> None:
        tuning = self._planned or self._session.tuning
        if tuning and results.outcomes:
            chosen, self._planned = None if self._planned else self._chosen, None
            self._session.set_tuning(replace(tuning, results=results))
            self._choose(chosen)

    def _choose(self, contender: int | None) -> None:
        self._chosen = contender
        if tuning := self._session.tuning:
            own = replace(tuning, results=tuning.results.copy())
            self.reporting.submit_next(lambda request: report_on(own, contender))

    def _take_report(self, report: TuningReport) -> None:
        self.report, results = report, report.tuning.results
        self._draw()
        if self._planned is None:
            hint = " Click a setting to set it against the present one." * bool(report.tuning.axes)
            self._show_state(report.verdict() + hint if results.complete else results.status())
            if failures := results.failures():
                self._fail(hf.HivefrontError(f"{len(failures):,} runs failed. {failures[0]}"))
            self._grace.stop()
            self._catch_up()

    def _draw(self) -> None:
        if self.report:
            self.picture.show_report(self.report)

    def _show_state(self, text: str) -> None:
        tuning = self._planned or self._session.tuning
        self.status.setText(text)
        self.run.setText("Cancel" if self.work.running.busy else "Run")
        self.run.setVisible(tuning is not None and not tuning.results.complete)
        for each in (self.watch, self.check, self.export):
            each.setEnabled(self.report is not None)

    def _fail(self, error: Exception) -> None:
        self.error.setText(describe_error(error))
        self.error.show()
        self._show_state(self.status.text())

    def _watch(self, contender: int | None = None) -> None:
        if report := self.report:
            contender = report.pair[0] if contender is None else contender
            if job := report.results.median_run(report.indicator, 0, contender):
                self._explored = report.results.study.setup(job)
                self.watch_requested.emit(self._explored)

    def _check(self) -> None:
        """Tests are against the first setting, so the present or earlier one leads."""
        if report := self.report:
            tried = report.results.study.contenders
            study = report.tuning.check([tried[each] for each in reversed(report.pair)])
            self.study_requested.emit(study, tried)
