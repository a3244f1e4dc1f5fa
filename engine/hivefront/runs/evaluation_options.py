"""Giving a run its workers and its cache."""

from typing import NamedTuple

from hivefront.core.arrays import Floats
from hivefront.runs.answer_log import Failures
from hivefront.runs.setup import Setup
from hivefront.runs.stepper import Stepper
from hivefront.runs.tracing import logged_designs
from hivefront.runs.workers import WorkerPool, Workers, is_parallel


class EvaluationOptions(NamedTuple):
    """How a Python function is called. A compiled problem needs neither option.

    Attributes:
        workers: A number of processes or an executor, or None to call it in this process.
        cache: Whether a design that comes again gets its earlier answer.
        logs_designs: Whether the log keeps each design beside its answer.
    """

    workers: Workers | None
    cache: bool
    logs_designs: bool

    def new_stepper(self, setup: Setup, log: Floats | None, failures: Failures) -> Stepper:
        stepper = Stepper(setup, log, logs_designs=self.logs_designs)
        stepper.log.failures = dict(failures)
        if self.workers is not None and is_parallel(self.workers) and stepper.logged:
            stepper.batches.pool = WorkerPool(setup.problem, self.workers)
        if self.cache and stepper.logged:
            stepper.batches.cache = {}
            if stepper.control.answered:
                _fill_cache(stepper, setup)
        return stepper


def _fill_cache(stepper: Stepper, setup: Setup) -> None:
    width = setup.problem.evaluator.width
    for x, row in zip(logged_designs(setup, stepper), stepper.log.rows, strict=False):
        stepper.batches.add_to_cache(x, row[:width].copy())
