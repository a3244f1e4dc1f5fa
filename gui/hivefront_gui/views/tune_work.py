"""Making Tune's runs away from the window's thread: the curves, the heat map and the search."""

import contextlib
import time
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from hivefront.studies import Study, Suggestion, estimate_seconds
from hivefront.studies.internal import BatchRunner, RunCache, Search, Tuner, WantedRun
from hivefront_gui.kit.background import Background, Request
from hivefront_gui.model.tuning import Tuning
from hivefront_gui.views.study_work import AUTO_START_SECONDS

AUTO_REFINE_SECONDS = 60  # once the curves have a first shape, so much more is done unasked
_SECONDS_BETWEEN_REPORTS = 0.4
_RUNS_BETWEEN_REPORTS = 20  # so that drawing costs little beside them
_LONGEST_PAUSE = 5.0  # seconds, for slow runs
_ESTIMATED_SEEDS = 64  # enough to keep all cores busy


class Backlog(NamedTuple):
    """The runs that are still to be made, and the seconds that each adds on this machine."""

    runs: int
    seconds_each: float


class _ReportPace:
    """Says when runs have made enough progress for a redraw."""

    def __init__(self) -> None:
        self._reported_at = time.monotonic()
        self._runs = 0

    def due(self) -> bool:
        """Call it after each run."""
        self._runs += 1
        waited = time.monotonic() - self._reported_at
        enough = self._runs >= _RUNS_BETWEEN_REPORTS and waited >= _SECONDS_BETWEEN_REPORTS
        if not (enough or waited >= _LONGEST_PAUSE):
            return False
        self._reported_at = time.monotonic()
        self._runs = 0
        return True


class CurveWork(QObject):
    """Fills a cache with the runs of a `Tuning`, from coarse to fine.

    background: its request.
    """

    progressed = Signal(object)  # a Backlog, also when the work has ended
    failed = Signal(object)  # the exception

    def __init__(self) -> None:
        super().__init__()
        self._estimates: dict[object, float] = {}
        self.background = Background("tune")
        self.background.reported.connect(self.progressed)
        self.background.done.connect(self.progressed)
        self.background.failed.connect(self.failed)

    def start(self, tuning: Tuning, cache: RunCache, *, with_heat: bool, asked: bool) -> None:
        """Unless the user has `asked`, only what is quick is done."""

        def work(request: Request) -> Backlog:
            first, *finer = tuning.curve_stages()
            heat = tuning.heat_stages() if with_heat else []
            stages = [first, *heat, *finer]
            if not cache.missing(run for stage in stages for run in stage):
                return Backlog(0, self._known_estimate(tuning))
            seconds_each = self._estimate(tuning, request)
            if not asked:
                stages = _quick_stages(stages, cache, seconds_each)
            runner = BatchRunner(cache, cancelled=request.cancelled)
            planned = len(cache.missing(run for stage in stages for run in stage))
            pace = _ReportPace()

            def report() -> None:
                request.report(Backlog(planned - runner.made, seconds_each))

            def report_if_due() -> None:
                if pace.due():
                    report()

            with contextlib.closing(runner):
                for place, stage in enumerate(stages):
                    if place <= 1:  # the plan, and then the first shape
                        report()
                    if not runner.run(stage, report_if_due):
                        break
            return Backlog(0, seconds_each)

        self.background.submit(work)

    def _known_estimate(self, tuning: Tuning) -> float:
        return self._estimates.get(_cost_key(tuning), 0.0)

    def _estimate(self, tuning: Tuning, request: Request) -> float:
        key = _cost_key(tuning)
        if key not in self._estimates:
            study = Study(tuning.problems, [tuning.present], seeds=_ESTIMATED_SEEDS)
            seconds = estimate_seconds(study, curves=False, cancelled=request.cancelled)
            if request.cancelled():
                return 0.0
            self._estimates[key] = seconds / len(study)
        return self._estimates[key]


class SearchWork(QObject):
    """Runs one search at a time.

    background: its request.
    """

    progressed = Signal(object)  # a Suggestion
    ended = Signal(object)  # a Suggestion
    failed = Signal(object)  # the exception

    def __init__(self) -> None:
        super().__init__()
        self._stop_asked = False
        self.background = Background("search")
        self.background.reported.connect(self.progressed)
        self.background.done.connect(self.ended)
        self.background.failed.connect(self.failed)

    def start(self, search: Search, stopped: Suggestion | None = None) -> None:
        """With a `stopped` suggestion, only finish its check."""
        self._stop_asked = False

        def work(request: Request) -> Suggestion:
            pace = _ReportPace()

            def report(found: Suggestion) -> None:
                if pace.due():
                    request.report(found.snapshot())

            cache = stopped.snapshot().cache if stopped else RunCache()
            runner = BatchRunner(cache, cancelled=request.cancelled)
            tuner = Tuner(search, runner, report, enough=lambda: self._stop_asked)
            with contextlib.closing(runner):
                found = tuner.check(stopped) if stopped else tuner.run()
            return found.snapshot()

        self.background.submit(work)

    def stop_searching(self) -> None:
        """Go on to check the best values so far."""
        self._stop_asked = True


def _cost_key(tuning: Tuning) -> object:
    setting = tuning.present
    return tuning.problems, setting.algorithm, setting.preset, setting.evaluations, setting.batch


def _quick_stages(
    stages: Sequence[list[WantedRun]], cache: RunCache, seconds_each: float
) -> list[list[WantedRun]]:
    """Return the first stages, as many as may run without asking."""
    for count in range(1, len(stages) + 1):
        runs = len(cache.missing(run for stage in stages[:count] for run in stage))
        if runs * seconds_each > (AUTO_START_SECONDS if count == 1 else AUTO_REFINE_SECONDS):
            return list(stages[: count - 1])
    return list(stages)
