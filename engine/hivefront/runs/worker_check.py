"""Checking that workers give the answers that the problem gives when it is called alone.

Calls that share a file get one another's answers, and nothing else would show it.
"""

import logging
from concurrent import futures
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.runs.process_pool import ReplyFuture
from hivefront.runs.result import NOISY
from hivefront.runs.workers import WorkerPool, wait_briefly

_CALLS = 2
_ANSWERS_BEFORE_FIRST_CALL = 8  # until then, the calls are kept for a suspicious pair
_RELATIVE_TOLERANCE = 1e-4  # above the rounding of a model in single precision
_ABSOLUTE_TOLERANCE = 1e-7  # as a share of the largest value in the batch

_logger = logging.getLogger("hivefront")


class _Evaluation(NamedTuple):
    number: int
    x: Floats
    answer: Floats


class WorkerCheck:
    """Repeats up to two evaluations, each while no other call is running."""

    def __init__(self, pool: WorkerPool, cautions: list[str]) -> None:
        """What it finds is added to `cautions`."""
        self._pool = pool
        self._cautions = cautions
        self._calls_left = _CALLS
        self._answers_seen = 0
        self._batch: list[_Evaluation] = []
        self._suspects: list[_Evaluation] = []  # the first is being repeated
        self._tolerance: Floats | float = 0.0
        self._future: ReplyFuture | None = None
        self._first_repeat: Floats | None = None  # if it differed from the worker's answer

    @property
    def busy(self) -> bool:
        return self._future is not None

    def note(self, index: int, x: Floats, answer: Floats) -> None:
        """Take note of a worker's answer."""
        if self._calls_left and np.isfinite(answer).all():
            self._batch.append(_Evaluation(index + 1, x, answer))
            self._answers_seen += 1

    def end_batch(self, *, last: bool) -> None:
        """Begin a check if one is due. No worker may be evaluating."""
        if self.busy or not self._batch:
            return
        batch = sorted(self._batch, key=lambda each: each.number)
        self._batch = []
        self._suspects = _most_alike_pair(batch)
        first_is_due = (
            self._calls_left == _CALLS and self._answers_seen >= _ANSWERS_BEFORE_FIRST_CALL
        )
        if not self._suspects and (first_is_due or last):
            self._suspects = batch[:1]  # the later calls may have overwritten its files
        largest = np.abs([each.answer for each in batch]).max(axis=0)
        self._tolerance = _ABSOLUTE_TOLERANCE * largest
        self._repeat_next()

    def wait(self, deadline: float) -> None:
        """Wait a moment for the repeated call, and judge it if it has ended."""
        future = self._future
        if future is None:
            return
        wait_briefly([future], deadline)
        if not future.done():
            return
        self._future = None
        try:
            reply = future.result()
        except (Exception, futures.CancelledError):
            return
        if isinstance(reply, np.ndarray):  # a failure says nothing about the answers
            self._judge(reply[0, : len(self._suspects[0].answer)])

    def cancel(self) -> None:
        self._future = None
        self._batch = []
        self._first_repeat = None

    def _repeat_next(self) -> None:
        if self._suspects and self._calls_left:
            self._calls_left -= 1
            self._future = self._pool.submit_alone(self._suspects[0].x)

    def _judge(self, repeat: Floats) -> None:
        suspect = self._suspects[0]
        if self._first_repeat is not None:
            is_noisy = not self._agree(repeat, self._first_repeat)
            self._report(NOISY if is_noisy else _disagreement(suspect))
        elif self._agree(repeat, suspect.answer):
            del self._suspects[0]
            self._repeat_next()
        elif self._calls_left:  # another repeat shows whether the function is only noisy
            self._first_repeat = repeat
            self._repeat_next()
        else:
            self._report(_disagreement(suspect))

    def _agree(self, one: Floats, other: Floats) -> bool:
        if one.shape != other.shape:
            return False
        return bool(np.allclose(one, other, _RELATIVE_TOLERANCE, self._tolerance))

    def _report(self, caution: str) -> None:
        if caution not in self._cautions:
            self._cautions.append(caution)
            _logger.warning(caution)  # now, so that the user can stop a long run


def _most_alike_pair(batch: list[_Evaluation]) -> list[_Evaluation]:
    """Find two designs that differ, but whose answers share the most values other than 0."""
    answers = np.array([each.answer for each in batch])
    X = np.array([each.x for each in batch])
    pair = []
    most_shared = 0
    for row, evaluation in enumerate(batch):
        shared = ((answers == answers[row]) & (answers != 0)).sum(axis=1)
        shared[(X[row] == X).all(axis=1)] = 0
        if shared.max() > most_shared:
            most_shared = shared.max()
            pair = [evaluation, batch[int(shared.argmax())]]
    return pair


def _disagreement(suspect: _Evaluation) -> str:
    return (
        f"The workers disagree, so this front may be wrong: evaluation {suspect.number:,} gave "
        "another answer when it was repeated alone. Give each call its own files, and seed any "
        "model that is fitted at import. Or run without workers."
    )
