"""Answering a batch in Python: repair, look up what is known, and evaluate the rest."""

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.problems.calling import answer_all, repaired
from hivefront.problems.problem import Problem
from hivefront.runs.answers import Answers
from hivefront.runs.workers import Workers


class Answerer:
    def __init__(self, problem: Problem, answers: Answers) -> None:
        self._problem, self._answers = problem, answers
        self.workers: Workers | None = None
        self.cache: dict[bytes, Floats] | None = None
        self._designs: dict[int, Floats] = {}  # repaired once, while they await their answers

    @property
    def direct(self) -> bool:
        """Whether an answer is simply what the problem gives."""
        return (
            not (self.workers or self._problem._repair or self._answers.early)
            and self.cache is None
        )

    def designs(self, indices: list[int], X: Floats) -> Floats:
        if fresh := [row for row, index in enumerate(indices) if index not in self._designs]:
            mended = repaired(self._problem, X[fresh])
            self._designs |= {indices[row]: x for row, x in zip(fresh, mended, strict=True)}
        return np.array([self._designs[index] for index in indices])

    def file(self, index: int, answer: Floats) -> None:
        x = self._designs[index]
        self._answers.put(index, [*answer, *x] if self._problem._repair else answer.tolist())
        self.remember(x, answer)
        del self._designs[index]

    def remember(self, x: Floats, answer: Floats) -> None:
        if self.cache is not None and not answer[self._problem.n_obj] < 0:
            self.cache[_key(x)] = answer

    def answer_some(self, indices: list[int], X: Floats, deadline: float) -> None:
        wanted: dict[object, int] = {}  # the first row of each design
        for row, x in enumerate(X := self.designs(indices, X)):
            if self.cache is not None and _key(x) in self.cache:
                self.file(indices[row], self.cache[_key(x)])
            else:
                wanted.setdefault(row if self.cache is None else _key(x), row)
        rows = list(wanted.values())
        if self.workers and rows:
            arrived = self.workers.fetch([indices[row] for row in rows], X[rows], deadline)
        else:
            rows = rows if self._problem.vectorized else rows[:1]
            answers = answer_all(self._problem, X[rows])
            arrived = {indices[row]: answer for row, answer in zip(rows, answers, strict=True)}
        for index, answer in arrived.items():
            self.file(index, answer)

    def collect(self) -> int:
        """File what the workers have finished, and say how many answers they still owe."""
        if not self.workers:
            return 0
        for index, answer in self.workers.arrived().items():
            self.file(index, answer)
        return self.workers.under_way

    def forget(self) -> None:
        self._designs = {}
        if self.workers:
            self.workers.forget()


def _key(x: Floats) -> bytes:
    return (x + 0.0).tobytes()
