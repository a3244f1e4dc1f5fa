"""The Tune view: every slider shows its effect on complete runs, over several problems."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QHideEvent, QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

import hivefront as hf
from hivefront.figures import PaperFigure
from hivefront.files import duration_text
from hivefront.studies import (
    Job,
    Study,
    Suggestion,
)
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import attempt, button, column, holder, label, row
from hivefront_gui.model.recipe import Recipe
from hivefront_gui.model.runs import identity, same_start
from hivefront_gui.model.session import Session
from hivefront_gui.model.tuning import Tuning, TuningWork
from hivefront_gui.model.tuning_report import TuningReport, report_on
from hivefront_gui.plots import opengl
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.story.words import counted
from hivefront_gui.views.table_export import save_table
from hivefront_gui.views.tune_bar import TuneBar
from hivefront_gui.views.tune_export import TuneExport
from hivefront_gui.views.tune_results import FRONTS, HEAT_MAP, SUGGESTION, TuneResults
from hivefront_gui.views.tune_search import SearchControls
from hivefront_gui.views.tune_sliders import TuneSliders
from hivefront_gui.views.tune_work import Backlog, CurveWork

_MARGIN = 6  # pixels
_LINES_FOR_THE_STATUS = 58  # of the view's width
_SETTLING_MS = 150  # that a slider must rest before new runs start
_LARGEST_CACHE = 30_000  # runs and setups; past that, those that are not on show are dropped
_PREPARING = "Preparing… First runs take longer."
_HINT = "Drag a slider, or press Suggest a setting."


class TuneView(QWidget):
    """Each control emits a change to the `Tuning`. Its runs are then made, and reported on.

    bar, sliders, search: the controls.
    results: draws `report`, beside the sliders' own curves.
    work: makes the runs. `reporting` turns them into a report.
    status, error: the lines at the bottom.
    adopt, reset, run, watch, check, export, table: the buttons.
    """

    watch_requested = Signal(object, str)  # a Setup, and its preset's name
    study_requested = Signal(object)  # a Study
    export_requested = Signal()
    said = Signal(str)  # a message for the status bar

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.work = CurveWork()
        self.reporting = Background("report")
        self.report: TuningReport | None = None
        self._problem = 0  # whose fronts are shown
        self._explored: Recipe | None = None  # Explore's choices, when they were last seen
        self._as_adopted = False  # whether nothing has changed since they were taken
        self._automatic = False  # whether quick runs start by themselves
        self._asked = False  # whether the user has agreed to the runs under way
        self._backlog: Backlog | None = None
        self._runs_kept = 0  # when the session was last told
        self._settling = QTimer(self, singleShot=True, interval=_SETTLING_MS)

        self.bar = TuneBar()
        self.sliders = TuneSliders(before=self.bar.seeds)
        self.search = SearchControls()
        self.results = TuneResults()
        self.status = label(wrap=True)
        self.error = label(tone="error", wrap=True)
        self.adopt = button("Take Explore's setting", self._adopt_explored)
        self.reset = button("Reset", self._reset, "Move the sliders back to the baseline")
        self.run = button("Run", self._run_or_stop)
        self.watch = button("Watch", self._watch, "Open this setting's median run in Explore")
        tip = "Test this setting against the baseline, on 30 new seeds"
        self.check = button("Check with a study", self._check, tip)
        self.export = button("Figure…", self.export_requested.emit, "Export one panel, for a paper")
        tip = "Export the gains and losses by problem, as LaTeX or CSV"
        self.table = button("Table…", self._export_table, tip)
        self._arrange()
        self._connect()
        self._show_session()

    @property
    def busy(self) -> bool:
        running = self.work.background.busy or self.search.running or self._settling.isActive()
        return running or self.reporting.busy or self.sliders.busy or self.results.busy

    @property
    def tuning(self) -> Tuning:
        return self._kept.tuning

    def enter(self, explored: Recipe) -> None:
        """Follow Explore's setting, until the user has changed something here."""
        before = self._explored
        self._explored = explored
        changed = before is not None and not same_start(before.setup(), explored.setup())
        if self._session.tuning is None or (changed and self._as_adopted):
            self._adopt_explored()
            return
        shown = replace(self.tuning.setups[0], seed=explored.setup().seed)
        if changed or before is None:
            self.adopt.setVisible(not same_start(shown, explored.setup()))
        if self._automatic and not self.work.background.busy:
            self._start()

    def figure(self) -> Figure:
        report = self._to_export().report
        problems = ", ".join(report.study.problem_labels)
        title = f"{report.tuning.present.description} on {problems}"
        return Figure(
            self._picture, title, f"{report.headline()} {self.sliders.key.text()}".strip()
        )

    def paper_figures(self) -> list[PaperFigure]:
        return self._to_export().figures()

    def table_rows(self) -> list[Sequence[object]]:
        return self._to_export().rows()

    def shut_down(self) -> None:
        self._settling.stop()
        for background in (self.work.background, self.search.work.background, self.reporting):
            background.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow window the buttons leave no room for the status."""
        super().resizeEvent(event)
        self.status.setVisible(self.width() >= _LINES_FOR_THE_STATUS * self.fontMetrics().height())

    def hideEvent(self, event: QHideEvent) -> None:
        """Runs that nobody asked for give way to the other views."""
        super().hideEvent(event)
        if not self._asked and not event.spontaneous():
            self._settling.stop()
            self.work.background.cancel()

    @property
    def _kept(self) -> TuningWork:
        assert self._session.tuning
        return self._session.tuning

    def _arrange(self) -> None:
        under_sliders = row((self.search, 1), self.sliders.more, self.reset)
        buttons = self.watch, self.check, self.export, self.table
        under_results = row(self.run, (self.status, 1), *buttons)
        # Both rows are as tall as two lines of the status, so that the plots hold still.
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        under_results.setContentsMargins(0, 0, _MARGIN, 0)
        under_sliders.setContentsMargins(_MARGIN, 0, _MARGIN, 0)
        for under in (under_sliders, under_results):
            under.addStrut(self.reset.sizeHint().height() + 2 * _MARGIN)
        left = column((self.sliders, 1), under_sliders, spacing=0)
        right = column((self.results, 1), under_results, spacing=0)
        self._picture = holder(row((left, 9), (right, 11), spacing=6))
        top = row((self.bar, 1), self.adopt)
        self.error.setMargin(4)
        self.setLayout(column(top, self.error, (self._picture, 1), spacing=0))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def _connect(self) -> None:
        for part in (self.bar, self.sliders, self.search, self.results):
            part.changed.connect(self._apply)
        self._settling.timeout.connect(self._start)
        self.work.progressed.connect(self._take_progress)
        self.reporting.done.connect(self._take_report)
        for worker in (self.work, self.reporting, self.search):
            worker.failed.connect(self._show_error)
        self.search.started.connect(self._begin_search)
        self.search.progressed.connect(self._show_search)
        self.search.ended.connect(self._end_search)
        self.results.page_changed.connect(self._take_page)
        self.results.gains.problem_chosen.connect(self._choose_problem)
        self.results.gains.rebase_requested.connect(self._rebase)
        self.results.cell_chosen.connect(self._choose_cell)
        self.results.cell_activated.connect(self._watch_cell)
        self.results.use_requested.connect(self._use_suggestion)
        self.results.finish_requested.connect(self.search.finish_check)
        self._session.opened.connect(self._show_session)
        themes.changed.connect(self._draw)

    def _show_session(self) -> None:
        """A workspace's runs are shown as they were saved, and no new ones start."""
        self._settling.stop()
        self.work.background.cancel()
        self.reporting.cancel()
        self.report = None
        self._backlog = None
        self._problem = 0
        self._explored = None
        self._as_adopted = False
        self._automatic = False
        self._asked = False
        self.error.hide()
        self.adopt.hide()
        kept = self._session.tuning
        self.search.show_saved(kept.suggestion if kept else None)
        if kept:
            self._runs_kept = kept.cache.added
            self._show_tuning()
            self.results.show_page(_first_page(kept))
            self._request_report()
        self._show_status()

    def _adopt_explored(self) -> None:
        if self._explored is None:
            return
        tuning = Tuning.from_recipe(self._explored)
        if self._session.tuning is None:
            self._session.set_tuning(TuningWork(tuning))
        self._take_tuning(tuning, new_runs=True)
        self._as_adopted = True
        self.adopt.hide()

    def _apply(self, change: Callable[[Tuning], Tuning]) -> None:
        before = self.tuning
        try:
            tuning = change(before)
            if tuning.algorithm is not before.algorithm:
                tuning = tuning.resumed(self._kept.set_aside.get(tuning.algorithm.name))
        except hf.InputError as error:
            self._show_tuning()
            self._show_error(error)
            return
        self._as_adopted = False
        self._take_tuning(tuning, new_runs=not tuning.same_runs(before))

    def _take_tuning(self, tuning: Tuning, *, new_runs: bool) -> None:
        if self.results.page == HEAT_MAP and not tuning.axes:
            effects = self.report.effects if self.report else {}
            tuning = tuning.with_usual_axes({name: each.gain for name, each in effects.items()})
        if tuning.problems != self.tuning.problems:
            self._problem = 0
            self._backlog = None
        self._session.set_tuning(self._kept.with_tuning(tuning))
        self.error.hide()
        self._show_tuning()
        if new_runs:
            self._automatic = True
            self._asked = False
            self.work.background.cancel()
            self._settling.start()
            self._show_status()
        else:
            self._request_report()

    def _show_tuning(self) -> None:
        tuning = self.tuning
        for part in (self.bar, self.sliders, self.results):
            part.show_tuning(tuning)
        self.search.show_tuning(tuning, self._backlog.seconds_each if self._backlog else 0)
        self.reset.setEnabled(not tuning.at_baseline)
        self._show_suggestion()

    def _start(self) -> None:
        """A search has the workers to itself, so the curves wait for it."""
        self._settling.stop()
        kept = self._kept
        if kept.cache.size > _LARGEST_CACHE + 2 * (self.report.wanted if self.report else 0):
            kept = replace(kept, cache=kept.cache.keep_only(kept.tuning.all_runs()))
            self._session.set_tuning(kept)
        if not self.search.running:
            with_heat = self.results.page == HEAT_MAP
            self.work.start(kept.tuning, kept.cache, with_heat=with_heat, asked=self._asked)
        self._request_report()
        self._show_status()

    def _run_or_stop(self) -> None:
        if self.work.background.busy:
            self._automatic = False
            self._asked = False
            self.work.background.cancel()
            self._request_report()
            self._show_status()
        else:
            self._asked = True
            self.error.hide()
            self._kept.cache.forget_failures()
            self._start()

    def _take_progress(self, backlog: Backlog) -> None:
        self._backlog = backlog
        if not self.work.background.busy:
            self._asked = False
        if self._kept.cache.added != self._runs_kept:
            self._runs_kept = self._kept.cache.added
            self._session.set_tuning(replace(self._kept))  # there is more to save
        self.search.show_tuning(self.tuning, backlog.seconds_each)
        self._request_report()
        self._show_status()

    def _request_report(self) -> None:
        kept = self._kept
        problem = self._problem
        with_heat = self.results.page == HEAT_MAP
        earlier = self.report

        def work(request: object) -> TuningReport:
            if kept.tuning.problems[problem].n_obj == 3:
                opengl.preload()
            return report_on(
                kept.tuning, kept.cache, problem=problem, with_heat=with_heat, earlier=earlier
            )

        self.reporting.submit_next(work)

    def _take_report(self, report: TuningReport) -> None:
        self.report = report
        self._draw()
        if report.failure:
            self._show_error(hf.HivefrontError(f"A run failed on {report.failure}"))
        self._show_status()

    def _draw(self) -> None:
        if self.report:
            found = self.search.suggestion
            self.sliders.show_report(
                self.report, found.trials if found and self.search.running else None
            )
            self.results.show_report(
                self.report, min(self._problem, len(self.report.tuning.problems) - 1)
            )
        if self._session.tuning:
            self._show_suggestion()

    def _take_page(self) -> None:
        may_start = self._automatic and not self._asked
        if self.results.page == HEAT_MAP and (may_start or not self.tuning.axes):
            self._take_tuning(self.tuning, new_runs=True)
        else:
            self.results.show_tuning(self.tuning)
            self._draw()
            self._request_report()

    def _choose_problem(self, problem: int) -> None:
        self._problem = min(problem, len(self.tuning.problems) - 1)
        self._request_report()

    def _choose_cell(self, cell: int) -> None:
        heat = self.report and self.report.heat
        if heat and heat.axes == self.tuning.axes:
            self._apply(lambda tuning: tuning.with_values(heat.cells[cell]))

    def _watch_cell(self, cell: int) -> None:
        self._choose_cell(cell)
        self._watch()

    def _reset(self) -> None:
        self._apply(lambda tuning: replace(tuning, present=tuning.baseline))

    def _rebase(self) -> None:
        self._apply(lambda tuning: replace(tuning, baseline=tuning.present))

    def _begin_search(self) -> None:
        self._settling.stop()
        self.work.background.cancel()
        self._asked = False
        self._as_adopted = False
        self.error.hide()
        self.results.show_page(SUGGESTION)
        self._draw()
        self._show_search()

    def _show_search(self) -> None:
        found = self.search.suggestion
        if found and found.parameters:
            self._session.set_tuning(replace(self._kept, suggestion=found))
        if found and self.report and not found.checking_began:
            self.sliders.show_report(self.report, found.trials)
        self._show_suggestion()
        self._show_status()

    def _end_search(self) -> None:
        """The sliders take a suggestion that holds where it was tuned, unless they have moved."""
        found = self.search.suggestion
        self._session.set_tuning(replace(self._kept, suggestion=found))
        tuning = self.tuning
        if found and found.finished:
            search = found.search
            unmoved = search.start == tuning.present and tuning.asks_as(search)
            if unmoved and found.tuned.overall.sign == "+":
                self._use_suggestion()
        self._draw()
        if self._automatic and self.isVisible():
            self._settling.start()
        self._show_status()

    def _show_suggestion(self) -> None:
        if self.results.page == SUGGESTION:
            found = self.search.suggestion
            in_use = found is not None and self.tuning.has_setting(found.setting)
            self.results.suggestion.show_suggestion(
                found, running=self.search.running, in_use=in_use
            )

    def _use_suggestion(self) -> None:
        if found := self.search.suggestion:
            self._apply(lambda tuning: tuning.with_suggestion(found))

    def _checked_suggestion(self) -> Suggestion | None:
        found = self.search.suggestion
        return found if found and found.finished else None

    def _show_status(self) -> None:
        running = self.work.background.busy or self._settling.isActive()
        missing = self.report.missing if self.report else 0
        backlog = self._backlog
        found = self.search.suggestion
        if found and self.search.running:
            text = found.status()
        elif running:
            text = f"To go: {_cost(backlog.runs, backlog)}." if backlog else _PREPARING
        elif missing:
            text = f"Press Run to finish: {_cost(missing, backlog)}."
        else:
            text = _HINT
        self.status.setText(text)
        self.status.setToolTip(text)
        self.status.setMaximumHeight(2 * self.status.fontMetrics().lineSpacing())
        self.run.setText("Stop" if running else "Run")
        failed = bool(self.report and self.report.failure)
        self.run.setVisible(not self.search.running and (running or missing > 0 or failed))
        has_runs = bool(self.report and self.report.detail)
        self.watch.setEnabled(has_runs)
        # An export would keep numbers that are about to change.
        heat = self.report and self.report.heat
        settled = heat.finished if heat and running else not running
        has_results = (has_runs and settled) or self._checked_suggestion() is not None
        for control in (self.export, self.table):
            control.setEnabled(has_results)

    def _show_error(self, error: Exception) -> None:
        self.error.setText(describe_error(error))
        self.error.show()
        self._show_status()

    def _to_export(self) -> TuneExport:
        if self.report is None:
            raise hf.HivefrontError("There is nothing to export yet.")
        return TuneExport(self.report, self._checked_suggestion(), self.results.page)

    def _export_table(self) -> None:
        if path := attempt(self, lambda: save_table(self, self._to_export().table(), "gains")):
            self.said.emit(f"Wrote the table to {path}.")

    def _watch(self) -> None:
        tuning = self.tuning
        study = Study([tuning.problems[self._problem]], [tuning.present], seeds=tuning.seeds)
        median = self._kept.cache.results(study).median_run(tuning.indicator, 0, 0)
        setup = study.setup(median or Job(0, 0, tuning.first_seed))
        self._explored = Recipe.from_setup(setup, tuning.preset)
        self.watch_requested.emit(setup, tuning.preset)

    def _check(self) -> None:
        """A suggestion is also tested on the problems that it was not tuned on."""
        found = self.search.suggestion
        tuning = self.tuning
        others: Sequence[hf.Problem] = ()
        if found and self.results.page == SUGGESTION and found.parameters:
            tuning = tuning.with_suggestion(found)
        if found and tuning.has_setting(found.setting):
            chosen = list(map(identity, tuning.problems))
            others = [each for each in found.search.check_on if identity(each) not in chosen]
        self.study_requested.emit(tuning.fresh_study(others))


def _first_page(kept: TuningWork) -> str:
    if kept.suggestion:
        return SUGGESTION
    return HEAT_MAP if kept.tuning.axes else FRONTS


def _cost(runs: int, backlog: Backlog | None) -> str:
    text = counted(runs, "run")
    if backlog and backlog.seconds_each:
        text += f", about {duration_text(runs * backlog.seconds_each)}"
    return text
