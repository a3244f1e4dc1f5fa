"""Estimating and running a study, away from the window's thread."""

import math
import time
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from hivefront.studies import Study, StudyResults, estimate_seconds, run_study
from hivefront_gui.kit.background import Background, Request

AUTO_START_SECONDS = 20  # longer work waits until the user presses Run
_PAUSE_PER_RUN = 0.001  # seconds between reports, since a report's cost grows with the runs


class StudyWork(QObject):
    """
    estimating, running: the two kinds of request.
    """

    estimated = Signal(object, float)  # a study, and its seconds
    progressed = Signal(object)  # its results so far, or in the end
    failed = Signal(object)  # the exception

    def __init__(self, *, curves: bool) -> None:
        """With `curves`, runs are also measured on their way, not only at their end."""
        super().__init__()
        self._curves = curves
        self.estimating = Background("estimate")
        self.estimating.done.connect(self._emit_estimate)
        self.estimating.failed.connect(self.failed)
        self.running = Background("study")
        self.running.reported.connect(self.progressed)
        self.running.done.connect(self.progressed)
        self.running.failed.connect(self.failed)

    @property
    def busy(self) -> bool:
        return self.estimating.busy or self.running.busy

    def estimate(self, study: Study) -> None:
        def work(request: Request) -> tuple[Study, float]:
            return study, estimate_seconds(study, curves=self._curves, cancelled=request.cancelled)

        self.estimating.submit(work)

    def run(
        self, so_far: StudyResults, seconds_between_reports: float, folder: Path | None = None
    ) -> None:
        """Make the runs that are missing. With a `folder`, each finished run is stored there."""
        pause = max(seconds_between_reports, _PAUSE_PER_RUN * len(so_far.study))

        def work(request: Request) -> StudyResults:
            reported_at = -math.inf

            def report(results: StudyResults) -> None:
                nonlocal reported_at
                if results.remark or time.monotonic() - reported_at >= pause:
                    if results.outcomes:  # or the first result would have to wait
                        reported_at = time.monotonic()
                    request.report(results.copy())

            return run_study(
                so_far.study,
                folder,
                curves=self._curves,
                progress=report,
                cancelled=request.cancelled,
                resume=so_far,
            )

        self.running.submit(work)

    def cancel(self) -> None:
        self.estimating.cancel()
        self.running.cancel()

    def close(self) -> None:
        self.estimating.close()
        self.running.close()

    def _emit_estimate(self, estimate: tuple[Study, float]) -> None:
        self.estimated.emit(*estimate)
