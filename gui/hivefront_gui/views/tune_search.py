"""The controls that start and stop a search, and what becomes of its suggestion."""

import time
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QSpinBox, QWidget

import hivefront as hf
from hivefront.files import duration_text
from hivefront.studies import Suggestion
from hivefront.studies.internal import RunCache, Search, SearchStage
from hivefront_gui.kit.widgets import ask, button, label, named, row, show_number
from hivefront_gui.model.tuning import Tuning
from hivefront_gui.story.words import counted
from hivefront_gui.views.tune_work import SearchWork

_ASK_FROM_SECONDS = 600
_MOST_RUNS = 100_000
_FEWEST_RUNS = 10
_SEED_LIMIT = 2**32
_WITH_CHECK = 1.4  # times the runs of a search, whose check has up to half as many


class SearchControls(QWidget):
    """
    button: starts the search, then ends it early, and then cancels its check.
    runs: the search's budget.
    cost: says how long it will take.
    work: runs it.
    suggestion: the latest one, whole or so far.
    """

    changed = Signal(object)  # a function from a Tuning to the changed one
    started = Signal()
    progressed = Signal()
    ended = Signal()
    failed = Signal(object)  # the exception

    def __init__(self) -> None:
        super().__init__()
        self.suggestion: Suggestion | None = None
        self.work = SearchWork()
        self._tuning: Tuning | None = None
        self._seconds_each = 0.0
        self._first_report: tuple[float, int] | None = None  # its time, and the runs made by then
        self._measured_seconds_each = 0.0  # in the running search
        self._stopping = False
        self._before: Suggestion | None = None  # it comes back if the new search finds nothing
        tip = "Search the ticked parameters, and check the result on fresh seeds and other problems"
        self.button = button("", self._press, tip)
        self.runs = QSpinBox(minimum=_FEWEST_RUNS, maximum=_MOST_RUNS, singleStep=100)
        self.runs.setSuffix(" runs")
        self.runs.setKeyboardTracking(False)
        named(self.runs, "Runs of the search", "The search's budget. Its check comes on top.")
        self.cost = label(tone="muted")
        self.cost.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Expanding)
        self.setLayout(row(self.button, self.runs, (self.cost, 1)))
        self.runs.valueChanged.connect(self._enter_runs)
        self.work.progressed.connect(self._take_progress)
        self.work.ended.connect(self._take_result)
        self.work.failed.connect(self._fail)
        self._show_button()

    @property
    def running(self) -> bool:
        return self.work.background.busy

    def show_tuning(self, tuning: Tuning, seconds_each: float) -> None:
        """`seconds_each` is the time that a run adds, or 0 if that is not known."""
        self._tuning = tuning
        self._seconds_each = seconds_each
        show_number(self.runs, tuning.search_runs)
        self._show_cost()

    def show_saved(self, suggestion: Suggestion | None) -> None:
        self.work.background.cancel()
        self.suggestion = suggestion
        self._show_button()

    def finish_check(self) -> None:
        if self.suggestion:
            self._start(self.suggestion.search, self.suggestion)

    def _press(self) -> None:
        found = self.suggestion
        if not self.running:
            self._suggest()
        elif found and found.trials and not found.checking_began and not self._stopping:
            self._stopping = True
            self.work.stop_searching()
            self._show_button()
        else:
            self.work.background.cancel()
            self._end()

    def _suggest(self) -> None:
        """Each search has a new seed, so that no check uses an earlier one's seeds."""
        assert self._tuning
        last = self.suggestion.search.seed if self.suggestion else 0
        try:
            search = self._tuning.search(seed=(last + 1) % _SEED_LIMIT)
        except hf.InputError as error:
            self.failed.emit(error)
            return
        runs = search.runs + search.check_runs
        seconds = runs * self._seconds_each
        question = (
            f"The search and its check make {runs:,} runs, in about {duration_text(seconds)}."
        )
        if seconds < _ASK_FROM_SECONDS or ask(self, "Suggest a setting", question, "Start"):
            self._start(search, None)

    def _start(self, search: Search, stopped: Suggestion | None) -> None:
        self._before = self.suggestion
        self._first_report = None
        self._measured_seconds_each = 0.0
        self._stopping = False
        self.suggestion = stopped or Suggestion(
            search, SearchStage.SEARCHING, {}, (), 0, RunCache()
        )
        self.work.start(search, stopped)
        self._show_button()
        self.started.emit()

    def _take_progress(self, found: Suggestion) -> None:
        """The pace is measured from the first report, since the workers take time to start."""
        now = time.monotonic()
        self._first_report = self._first_report or (now, found.runs_made)
        since, runs_before = self._first_report
        if found.runs_made > runs_before:
            self._measured_seconds_each = (now - since) / (found.runs_made - runs_before)
        self.suggestion = found
        self._show_button()
        self.progressed.emit()

    def _take_result(self, found: Suggestion) -> None:
        self.suggestion = found
        self._end()

    def _fail(self, error: Exception) -> None:
        self._end()
        self.failed.emit(error)

    def _end(self) -> None:
        if self.suggestion and not self.suggestion.parameters:
            self.suggestion = self._before
        self._show_button()
        self.ended.emit()

    def _show_button(self) -> None:
        found = self.suggestion
        if not self.running:
            self.button.setText("Suggest a setting")
        elif found and found.trials and not found.checking_began and not self._stopping:
            self.button.setText("Stop and check")
        else:
            self.button.setText("Cancel")
        self.runs.setEnabled(not self.running)
        self._show_cost()

    def _show_cost(self) -> None:
        text = "and then a check"
        if self.running and self.suggestion:
            runs = self.suggestion.runs_left
            text = f"{counted(runs, 'run')} to go"
            seconds = runs * (self._measured_seconds_each or self._seconds_each)
        else:
            seconds = _WITH_CHECK * self.runs.value() * self._seconds_each
        self.cost.setText(f"{text},\nabout {duration_text(seconds)}" if seconds else text)

    def _enter_runs(self, runs: int) -> None:
        self.changed.emit(lambda tuning: replace(tuning, search_runs=runs))
