"""Running a study behind the window, and asking first if it will take long."""

import math
import time
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from hivefront.studies import Study, StudyResults, estimate_seconds, run_study
from hivefront_gui.kit.background import Background, Request

UNASKED_SECONDS = 20


class StudyWork(QObject):
    estimated = Signal(object, float)  # a study, and its seconds
    progressed = Signal(object)  # its results so far, or in the end
    failed = Signal(object)

    def __init__(self, curves: bool) -> None:
        super().__init__()
        self._curves = curves
        self.estimating, self.running = Background("estimate"), Background("study")
        self.estimating.done.connect(self._tell_estimate)
        self.running.reported.connect(self.progressed)
        self.running.done.connect(self.progressed)
        for each in (self.estimating, self.running):
            each.failed.connect(self.failed)

    def estimate(self, study: Study) -> None:
        def work(request: Request) -> tuple[Study, float]:
            return study, estimate_seconds(study, curves=self._curves, cancelled=request.cancelled)

        self.estimating.submit(work)

    def run(
        self,
        so_far: StudyResults,
        seconds_between_reports: float,
        folder: Path | None = None,
    ) -> None:
        def work(request: Request) -> StudyResults:
            # Each report costs time in proportion to the runs.
            reported, pause = -math.inf, max(seconds_between_reports, len(so_far.study) / 1000)

            def report(results: StudyResults) -> None:
                nonlocal reported
                if results.remark or time.monotonic() - reported >= pause:
                    reported = time.monotonic() if results.outcomes else reported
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

    def _tell_estimate(self, estimate: tuple[Study, float]) -> None:
        self.estimated.emit(*estimate)
