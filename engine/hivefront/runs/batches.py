"""Evaluating a batch in Python: repair, look up what is known, and evaluate the rest."""

import math

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.evaluation import LOST
from hivefront.errors import EvaluationError
from hivefront.problems.problem import Problem, repaired_designs
from hivefront.runs.answer_log import AnswerLog
from hivefront.runs.process_pool import Failure
from hivefront.runs.worker_check import WorkerCheck
from hivefront.runs.workers import Arrivals, WorkerPool

_LONGEST_REASON = 500  # characters


class BatchEvaluator:
    """Fills a run's log. An evaluation is known by its index in that log.

    Attributes:
        pool: The workers that evaluate, or None to evaluate in this process.
        check: What checks the workers' answers, if anything does.
        cache: The answers by design, or None if repeats are evaluated again.
        skip_failures: Whether an error in the function fails only its design, and not the run.
        aborted: Whether another thread has told it to evaluate no more.
    """

    def __init__(self, problem: Problem, log: AnswerLog) -> None:
        self._problem = problem
        self._log = log
        self._pending: dict[int, Floats] = {}  # repaired designs that have no answer yet
        self.pool: WorkerPool | None = None
        self.check: WorkerCheck | None = None
        self.cache: dict[bytes, Floats] | None = None
        self.skip_failures = False
        self.aborted = False

    @property
    def needed(self) -> bool:
        """If not, the problem's answers can be appended to the log as they come."""
        if self.pool or self._problem.evaluator.repair or self._log.out_of_order:
            return True
        return self.cache is not None or self.skip_failures

    @property
    def calls_owed(self) -> int:
        """The number of answers that workers have yet to give."""
        owed = self.pool.in_progress if self.pool else 0
        return owed + 1 if self.check and self.check.busy else owed

    def designs(self, indices: list[int], X: Floats) -> Floats:
        """Return the designs to evaluate for these proposals. Each is repaired only once."""
        new_rows = [row for row, index in enumerate(indices) if index not in self._pending]
        if new_rows:
            repaired = repaired_designs(self._problem, X[new_rows])
            self._pending |= {indices[row]: x for row, x in zip(new_rows, repaired, strict=True)}
        return np.array([self._pending[index] for index in indices])

    def record(self, index: int, answer: Floats) -> None:
        """Log the answer for one of `designs`."""
        x = self._pending[index]
        self._log.put(index, answer, x)
        self.add_to_cache(x, answer)
        del self._pending[index]

    def add_to_cache(self, x: Floats, answer: Floats) -> None:
        failed = answer[self._problem.n_obj] == LOST
        if self.cache is not None and not failed:
            self.cache[_cache_key(x)] = answer

    def evaluate_some(self, indices: list[int], X: Floats, deadline: float) -> None:
        """Make one call, or wait a moment for the workers. The caller repeats this as needed."""
        if self.aborted:
            raise EvaluationError("The run was aborted.")
        if self.check and self.pool and not self.pool.in_progress:
            self.continue_check(deadline, last=False)
            if self.check.busy:
                return
        try:
            X = self.designs(indices, X)
        except EvaluationError:
            if not self.skip_failures:
                raise
            self._repair_one_by_one(indices, X)
            return
        rows = self._answer_from_cache(indices, X)
        if not rows:
            return
        if not (self.pool or self._problem.vectorized):
            rows = rows[:1]
        wanted = [indices[row] for row in rows]
        if self.pool:
            self._record_all(self.pool.fetch(wanted, X[rows], deadline))
        else:
            self._evaluate_here(wanted, X[rows])

    def continue_check(self, deadline: float, *, last: bool) -> None:
        """Between two batches, or after the `last`: check the workers if that is due."""
        if self.check:
            self.check.end_batch(last=last)
            self.check.wait(deadline)

    def collect(self) -> None:
        """Log what the workers have finished."""
        if self.pool:
            self._record_all(self.pool.arrived())
        if self.check:
            self.check.wait(deadline=0.0)

    def cancel(self) -> None:
        """Drop the evaluations that have no answer yet."""
        self._pending = {}
        if self.check:
            self.check.cancel()
        if self.pool:
            self.pool.cancel()

    def close(self) -> None:
        if self.check:
            self.check.cancel()
        if self.pool:
            self.pool.close()

    def _evaluate_here(self, indices: list[int], X: Floats) -> None:
        try:
            answers = self._problem.evaluator.evaluate(X)
        except EvaluationError as error:
            if not (self.skip_failures and error.reason):
                raise
            if len(indices) == 1:
                self._record_failure(indices[0], error.reason)
            else:  # find out which designs fail
                for row, index in enumerate(indices):
                    self._evaluate_here([index], X[row : row + 1])
        else:
            self._record_all(dict(zip(indices, answers, strict=True)))

    def _repair_one_by_one(self, indices: list[int], X: Floats) -> None:
        """A design whose repair raises has failed."""
        for row, index in enumerate(indices):
            try:
                self.designs([index], X[row : row + 1])
            except EvaluationError as error:
                if not error.reason:
                    raise
                self._pending[index] = X[row].copy()
                self._record_failure(index, error.reason)

    def _record_all(self, arrivals: Arrivals) -> None:
        for index, answer in arrivals.items():
            if isinstance(answer, Failure):
                self._record_failure(index, answer.reason)
                continue
            if self.check:
                self.check.note(
                    index, self._pending[index], answer[: self._problem.evaluator.width]
                )
            self.record(index, answer)

    def _record_failure(self, index: int, reason: str) -> None:
        answer = np.full(self._problem.evaluator.width, math.nan)
        answer[self._problem.n_obj] = LOST
        self._log.failures[index + 1] = reason[:_LONGEST_REASON]
        self.record(index, answer)

    def _answer_from_cache(self, indices: list[int], X: Floats) -> list[int]:
        """Log the cached answers, and return the first row of each design that is left."""
        if self.cache is None:
            return list(range(len(X)))
        first_rows: dict[bytes, int] = {}
        for row, x in enumerate(X):
            key = _cache_key(x)
            if key in self.cache:
                self.record(indices[row], self.cache[key])
            else:
                first_rows.setdefault(key, row)
        return list(first_rows.values())


def _cache_key(x: Floats) -> bytes:
    return (x + 0.0).tobytes()  # adding 0 turns -0.0 into 0.0
