"""How a run calls its Python function: workers, a cache, a timeout."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms.parameters import parse_real
from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.runs.setup import Setup
from hivefront.runs.stepper import Stepper
from hivefront.runs.tracing import logged_designs
from hivefront.runs.worker_check import WorkerCheck
from hivefront.runs.workers import WorkerPool, Workers, is_parallel


class EvaluationOptions(NamedTuple):
    """How a Python function is called. A compiled problem needs none of these.

    Attributes:
        workers: A number of processes or an executor, or None to call it in this process.
        cache: Whether a design that comes again gets its earlier answer.
        logs_designs: Whether the log keeps each design beside its answer.
        timeout: The seconds that one call may take, which may be infinite.
        skip_failures: Whether an error in the function fails only its design, and not the run.
        check_workers: Whether up to two evaluations are repeated, to check the workers.
    """

    workers: Workers | None
    cache: bool
    logs_designs: bool
    timeout: float
    skip_failures: bool
    check_workers: bool

    def new_stepper(self, setup: Setup, log: Floats | None) -> Stepper:
        stepper = Stepper(setup, log, logs_designs=self.logs_designs)
        workers = 1 if self.workers is None else self.workers
        parallel = is_parallel(workers)
        if not stepper.logged:
            return stepper
        batches = stepper.batches
        batches.skip_failures = self.skip_failures
        if parallel or self.timeout < math.inf:  # only a call in another process can be ended
            batches.pool = WorkerPool(
                setup.problem, workers, self.timeout, skip_failures=self.skip_failures
            )
            if parallel and self.check_workers:
                batches.check = WorkerCheck(batches.pool, stepper.log.cautions)
        if self.cache:
            batches.cache = {}
            if stepper.control.answered:
                _fill_cache(stepper, setup)
        return stepper


def checked_timeout(timeout: object) -> float:
    """Read a number of seconds or its text. None means no limit."""
    if timeout is None:
        return math.inf
    try:
        seconds = parse_real("timeout", timeout, 0, math.inf)
    except InputError:
        seconds = 0.0
    if seconds == 0:
        message = f"timeout must be a number of seconds above 0, not {timeout!r:.40}."
        raise InputError(message, "timeout")
    return seconds


def _fill_cache(stepper: Stepper, setup: Setup) -> None:
    X = logged_designs(setup, stepper)
    answers = stepper.log.answers(np.arange(len(X)))
    if setup.problem.evaluator.returns_designs:
        answers = np.hstack([answers, X])
    for x, answer in zip(X, answers, strict=True):
        stepper.batches.add_to_cache(x, answer)
