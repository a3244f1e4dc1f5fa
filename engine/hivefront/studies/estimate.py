"""How long a study will take, from short trials of some of its runs."""

import math
import time
from collections.abc import Callable

from hivefront.studies.execution import SHARES, StudyRun, ready_run, score_fronts, scored_front
from hivefront.studies.runner import usable_cores
from hivefront.studies.study import Job, Study

_MOST_TRIALS = 7
_TRIAL_SECONDS = 0.04
_MOST_SECONDS = 0.5  # after which no further trial starts


def estimate_seconds(
    study: Study, *, curves: bool = True, cancelled: Callable[[], bool] = lambda: False
) -> float:
    """Estimate the time on this machine's cores. A Python problem is called at least once."""
    cells = len(study.problems) * len(study.contenders)
    trials = min(cells, _MOST_TRIALS)
    estimates = []
    spent = 0.0
    for trial in range(trials):
        if cancelled() or spent > _MOST_SECONDS:
            break
        cell = trial * (cells - 1) // max(trials - 1, 1)  # spread evenly over the study
        problem, contender = divmod(cell, len(study.contenders))
        try:
            run = ready_run(study.setup(Job(problem, contender, seed=0)))
            began = time.perf_counter()
            run.advance(seconds=_TRIAL_SECONDS)
        except Exception:  # the study will report it
            continue
        seconds = time.perf_counter() - began
        spent += seconds
        running = seconds * run.setup.evaluations / max(run.position.evaluations, 1)
        # The first time may include imports.
        scoring = min(_scoring_seconds(run, study, curves) for _ in range(2))
        estimates.append(running + scoring)
    rounds = math.ceil(len(study) / usable_cores())
    return rounds * sum(estimates) / max(len(estimates), 1)


def _scoring_seconds(run: StudyRun, study: Study, curves: bool) -> float:
    began = time.perf_counter()
    count = len(SHARES) if curves else 1
    fronts = [scored_front(run, study.points) for _ in range(count)]
    score_fronts(run.setup.problem, fronts)
    return time.perf_counter() - began
