"""Evaluating a batch in parallel. Answers are logged by index, in whatever order they arrive."""

import math
import os
import time
import weakref
from concurrent import futures
from typing import NamedTuple, Protocol, TypeGuard

import numpy as np

from hivefront.algorithms.parameters import parse_integer
from hivefront.core.arrays import Floats
from hivefront.core.evaluation import LOST
from hivefront.errors import EvaluationError, HivefrontError
from hivefront.problems.problem import Problem
from hivefront.runs.packing import PackedProblem, pack_problem
from hivefront.runs.process_pool import AnswerFuture, ProcessPool, evaluate_in_worker

MAX_WORKERS = 512
_LONGEST_WAIT = 0.2  # seconds; without a timeout, Windows would not see Ctrl-C
_WORKER_DEATHS = ("ProcessDied", "KilledWorker")  # our exception, and Dask's


class DaskClient(Protocol):
    def get_executor(self) -> futures.Executor: ...


Workers = int | futures.Executor | DaskClient  # an int is a number of processes


def count_workers(workers: Workers) -> int:
    """Say how many evaluations can run at once."""
    if not _is_executor(workers):
        return parse_integer("workers", workers, 1, MAX_WORKERS)
    # Executors do not say this in public.
    client = getattr(workers, "_client", workers)
    if hasattr(client, "nthreads"):  # Dask
        return max(int(sum(client.nthreads().values())), 1)
    return int(getattr(workers, "_max_workers", os.cpu_count() or 1))


def is_parallel(workers: Workers) -> bool:
    """One process would be no faster than this one. An executor is always used."""
    return count_workers(workers) > 1 or _is_executor(workers)


def _is_executor(workers: object) -> TypeGuard[futures.Executor]:
    return hasattr(workers, "submit")


class _Submission(NamedTuple):
    indices: list[int]  # in the log
    X: Floats


class WorkerPool:
    """Sends one problem's designs to workers, and collects their answers."""

    def __init__(self, problem: Problem, workers: Workers) -> None:
        self._problem = problem
        self._count = count_workers(workers)
        self._executor: futures.Executor | None = None  # the user's, if there is one
        if hasattr(workers, "get_executor"):
            self._executor = workers.get_executor()
        elif _is_executor(workers):
            self._executor = workers
        self._processes: ProcessPool | None = None  # else our own, once they are needed
        self._packed: PackedProblem | None = None
        self._submitted: dict[AnswerFuture, _Submission] = {}
        self._errors: dict[int, HivefrontError] = {}  # by index

    @property
    def in_progress(self) -> int:
        """The number of designs that have been sent, and have no answer yet."""
        return sum(len(each.indices) for each in self._submitted.values())

    def fetch(self, indices: list[int], X: Floats, deadline: float) -> dict[int, Floats]:
        """Send the designs that have not been sent, and return the answers that arrive soon.

        An error is raised only when the rest of its batch has arrived, so that none is lost.
        """
        sent = set(self._errors)
        for submission in self._submitted.values():
            sent.update(submission.indices)
        rows = [row for row, index in enumerate(indices) if index not in sent]
        if rows:
            calls = min(self._count, len(rows)) if self._problem.vectorized else len(rows)
            for part in np.array_split(rows, calls):
                self._submit([indices[row] for row in part], X[part])
        if not self._submitted:
            error = self._errors[indices[0]]
            self._errors = {}
            raise error
        timeout = min(max(deadline - time.perf_counter(), 0.001), _LONGEST_WAIT)
        futures.wait(self._submitted, timeout, futures.FIRST_COMPLETED)
        return self.arrived()

    def arrived(self) -> dict[int, Floats]:
        """Return the answers that have arrived since the last call, by index."""
        answers: dict[int, Floats] = {}
        for future in [each for each in self._submitted if each.done()]:
            answers |= self._receive(future)
        return answers

    def cancel(self) -> None:
        """Drop the evaluations that are in progress."""
        for future in self._submitted:
            future.cancel()
        self._submitted = {}
        self._errors = {}

    def close(self) -> None:
        self.cancel()
        if self._processes:
            self._processes.close()
            self._processes = None

    def _submit(self, indices: list[int], X: Floats) -> None:
        try:
            if self._executor is None:
                future = self._own_processes().submit(X)
            elif isinstance(self._executor, futures.ThreadPoolExecutor):
                future = self._executor.submit(evaluate_in_worker, self._problem, X)
            else:
                future = self._executor.submit(evaluate_in_worker, self._packed_problem(), X)
        except RuntimeError as error:
            raise _executor_error(error) from error
        self._submitted[future] = _Submission(indices, X)

    def _receive(self, future: AnswerFuture) -> dict[int, Floats]:
        indices, X = self._submitted.pop(future)
        try:
            answers = future.result()
        except (Exception, futures.CancelledError) as error:
            if type(error).__name__ in _WORKER_DEATHS:
                return self._after_death(indices, X)
            answers = _executor_error(error)
        if isinstance(answers, HivefrontError):
            self._errors |= dict.fromkeys(indices, answers)
            return {}
        return dict(zip(indices, answers, strict=True))

    def _after_death(self, indices: list[int], X: Floats) -> dict[int, Floats]:
        """A single design is lost. Several are sent again one by one, to find which crashes."""
        if len(indices) == 1:
            lost = np.full(self._problem.evaluator.width, math.nan)
            lost[self._problem.n_obj] = LOST
            return {indices[0]: lost}
        for row, index in enumerate(indices):
            self._submit([index], X[row : row + 1])
        return {}

    def _own_processes(self) -> ProcessPool:
        if self._processes is None:
            self._processes = ProcessPool(self._packed_problem(), self._count)
            weakref.finalize(self, self._processes.close)
        return self._processes

    def _packed_problem(self) -> PackedProblem:
        if self._packed is None:
            try:
                self._packed = pack_problem(self._problem)
            except Exception as error:
                name = self._problem.name
                raise EvaluationError(f"{name} cannot be sent to the workers: {error}") from error
        return self._packed


def _executor_error(error: BaseException) -> EvaluationError:
    cause = " ".join(str(error).split())
    return EvaluationError(f"The executor failed with {type(error).__name__}: {cause}")
