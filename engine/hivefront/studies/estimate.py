"""How long a study will take, from short trials of some of its runs."""

import math
import time
from collections.abc import Callable
from typing import Any

from hivefront.studies.execution import SHARES, score_fronts, scored_front, timed_run
from hivefront.studies.runner import usable_cores
from hivefront.studies.study import Job, Study

_MOST_TRIALS, _TRIAL_SECONDS, _PATIENCE = 7, 0.04, 0.5


def estimate_seconds(
    study: Study, *, curves: bool = True, cancelled: Callable[[], bool] = lambda: False
) -> float:
    """Estimate the time on this machine's cores. A Python problem is called at least once."""
    cells, times = len(study.problems) * len(study.contenders), list[float]()
    count = min(cells, _MOST_TRIALS)
    spent = 0.0
    for trial in range(count):
        if cancelled() or spent > _PATIENCE:
            break
        cell = trial * (cells - 1) // max(count - 1, 1)
        try:
            run = timed_run(study.setup(Job(*divmod(cell, len(study.contenders)), 0)))
            began = time.perf_counter()
            run.advance(seconds=_TRIAL_SECONDS)
        except Exception:  # the study will report it
            continue
        running = time.perf_counter() - began
        spent += running
        whole = running * run.setup.evaluations / max(run.position.evaluations, 1)
        times.append(whole + min(_scoring_seconds(run, study, curves) for _ in range(2)))
    rounds = math.ceil(len(study) / usable_cores())
    return rounds * sum(times) / max(len(times), 1)


def _scoring_seconds(run: Any, study: Study, curves: bool) -> float:
    began = time.perf_counter()
    fronts = [scored_front(run, study.points) for _ in (SHARES if curves else (1,))]
    score_fronts(run.setup.problem, fronts)
    return time.perf_counter() - began
