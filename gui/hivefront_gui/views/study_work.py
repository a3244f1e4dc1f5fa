"""A study as a background errand, which reports its results as they grow."""

import math
import time
from pathlib import Path

from hivefront.studies import Study, StudyResults, run_study
from hivefront_gui.kit.background import Background, Errand


def submit_study(
    background: Background,
    study: Study,
    seconds_between_reports: float,
    folder: Path | None = None,
    scheduler: str | None = None,
    curves: bool = True,
) -> None:
    def work(errand: Errand) -> StudyResults:
        reported = -math.inf

        def report(results: StudyResults) -> None:
            nonlocal reported
            if results.outcomes and time.monotonic() - reported >= seconds_between_reports:
                reported = time.monotonic()
                errand.report(results.copy())

        import scipy.stats  # noqa: F401 - slow to import, so not left to the window's thread

        return run_study(
            study,
            folder,
            scheduler=scheduler,
            curves=curves,
            progress=report,
            cancelled=errand.cancelled,
        )

    background.submit(work)
