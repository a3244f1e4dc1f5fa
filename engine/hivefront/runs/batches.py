"""Evaluating a batch in Python: repair, look up what is known, and evaluate the rest."""

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.problems.problem import Problem, repaired_designs
from hivefront.runs.answer_log import AnswerLog
from hivefront.runs.workers import WorkerPool


class BatchEvaluator:
    """Fills a run's log. An evaluation is known by its index in that log.

    Attributes:
        pool: The workers that evaluate, or None to evaluate in this process.
        cache: The answers by design, or None if repeats are evaluated again.
    """

    def __init__(self, problem: Problem, log: AnswerLog) -> None:
        self._problem = problem
        self._log = log
        self._pending: dict[int, Floats] = {}  # repaired designs that have no answer yet
        self.pool: WorkerPool | None = None
        self.cache: dict[bytes, Floats] | None = None

    @property
    def needed(self) -> bool:
        """If not, the problem's answers can be appended to the log as they come."""
        if self.pool or self._problem.evaluator.repair or self._log.out_of_order:
            return True
        return self.cache is not None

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
        worker_died = answer[self._problem.n_obj] < 0
        if self.cache is not None and not worker_died:
            self.cache[_cache_key(x)] = answer

    def evaluate_some(self, indices: list[int], X: Floats, deadline: float) -> None:
        """Make one call, or wait a moment for the workers. The caller repeats this as needed."""
        X = self.designs(indices, X)
        rows = self._answer_from_cache(indices, X)
        if self.pool and rows:
            arrived = self.pool.fetch([indices[row] for row in rows], X[rows], deadline)
        else:
            if not self._problem.vectorized:
                rows = rows[:1]
            answers = self._problem.evaluator.evaluate(X[rows])
            arrived = {indices[row]: answer for row, answer in zip(rows, answers, strict=True)}
        for index, answer in arrived.items():
            self.record(index, answer)

    def collect(self) -> int:
        """Log what the workers have finished, and return how many answers are still to come."""
        if not self.pool:
            return 0
        for index, answer in self.pool.arrived().items():
            self.record(index, answer)
        return self.pool.in_progress

    def cancel(self) -> None:
        """Drop the evaluations that have no answer yet."""
        self._pending = {}
        if self.pool:
            self.pool.cancel()

    def close(self) -> None:
        if self.pool:
            self.pool.close()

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
