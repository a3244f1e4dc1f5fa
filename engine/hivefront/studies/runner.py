"""Running a study: what is stored is reused, and the rest goes to the workers."""

import contextlib
import os
from collections.abc import Callable

from hivefront.algorithms.parameters import parse_integer
from hivefront.runs.workers import MAX_WORKERS
from hivefront.studies.dask_workers import run_on_dask
from hivefront.studies.execution import SHARES, RunRequest
from hivefront.studies.local_workers import run_locally
from hivefront.studies.results import StudyResults
from hivefront.studies.store import Store
from hivefront.studies.study import Study


def run_study(
    study: Study,
    folder: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    curves: bool = True,
    progress: Callable[[StudyResults], object] | None = None,
    cancelled: Callable[[], bool] = lambda: False,
    resume: StudyResults | None = None,
) -> StudyResults:
    """Run a study on all cores, or on the Dask scheduler at an address.

    Each finished run is kept in `folder` at once, and found there next time. `progress` gets the
    growing results after each run. Without `curves`, only final fronts are scored. `resume` has
    results of this same study, whose successful runs are not repeated.

    >>> results = run_study(Study(["ZDT1"], ["moabc", "rmoabc"], seeds=3, evaluations=2000))
    >>> results.values("igd", problem=0, contender=1).shape
    (3,)
    """
    if workers is None:
        workers = usable_cores()
    else:
        workers = parse_integer("workers", workers, 1, MAX_WORKERS)
    results = StudyResults(study, SHARES if curves else (1.0,))
    requests = {
        job: RunRequest(study.setup(job), study.points, results.shares) for job in study.jobs()
    }
    if resume and resume.shares == results.shares:
        for job, known in resume.outcomes.items():
            if known.error is None and job in requests:
                results.add(job, known, reused=True)
                del requests[job]
    store = None if folder is None else Store(folder)
    if store:
        for job in list(requests):
            if not cancelled() and (outcome := store.load(requests[job])):
                results.add(job, outcome, reused=True)
                del requests[job]
    if progress:
        progress(results)

    def remark(text: str) -> None:
        results.remark = text
        if progress:
            progress(results)

    if scheduler and requests:
        finishing = run_on_dask(requests, scheduler, cancelled, remark)
    else:
        finishing = run_locally(requests, workers, cancelled)
    with contextlib.closing(finishing):
        for job, outcome in finishing:
            if store and outcome.error is None:
                store.save(requests[job], outcome)
            results.add(job, outcome)
            if progress:
                progress(results)
    return results


def usable_cores() -> int:
    usable = getattr(os, "sched_getaffinity", None)
    return len(usable(0)) if usable else os.cpu_count() or 1
