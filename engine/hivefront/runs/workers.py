"""Evaluating a batch in parallel. Answers are logged by index, in whatever order they arrive."""

import math
import os
import time
import weakref
from collections.abc import Iterable
from concurrent import futures
from typing import NamedTuple, Protocol, TypeGuard

import numpy as np

from hivefront.algorithms.parameters import parse_integer
from hivefront.core.arrays import Floats
from hivefront.errors import EvaluationError, HivefrontError
from hivefront.problems.problem import Problem
from hivefront.runs.packing import PackedProblem, pack_problem
from hivefront.runs.process_pool import Failure, ProcessPool, ReplyFuture, evaluate_in_worker
from hivefront.runs.result import WORKER_DIED

MAX_WORKERS = 512
_LONGEST_WAIT = 0.2  # seconds; without a timeout, Windows would not see Ctrl-C
_DASK_WORKER_DIED = "KilledWorker"  # the name of its exception


class DaskClient(Protocol):
    def get_executor(self) -> futures.Executor: ...


Workers = int | futures.Executor | DaskClient  # an int is a number of processes
Arrivals = dict[int, Floats | Failure]  # by index in the log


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


def wait_briefly(pending: Iterable[ReplyFuture], deadline: float) -> None:
    """Wait until one of them is done, but only for a moment."""
    seconds = min(max(deadline - time.perf_counter(), 0.001), _LONGEST_WAIT)
    futures.wait(pending, seconds, futures.FIRST_COMPLETED)


class WorkerPool:
    """Sends one problem's designs to workers, and collects their answers."""

    def __init__(
        self, problem: Problem, workers: Workers, timeout: float, *, skip_failures: bool
    ) -> None:
        self._problem = problem
        self._count = count_workers(workers)
        self._timeout = timeout
        self._skip_failures = skip_failures
        self._executor: futures.Executor | None = None  # the user's, if there is one
        if hasattr(workers, "get_executor"):
            self._executor = workers.get_executor()
        elif _is_executor(workers):
            self._executor = workers
        self._threaded = isinstance(self._executor, futures.ThreadPoolExecutor)
        if self._threaded and timeout < math.inf:  # a thread cannot be stopped in mid-call
            self._executor = None
        self._processes: ProcessPool | None = None  # else our own, once they are needed
        self._checker: ProcessPool | None = None  # our own process for `submit_alone`
        self._packed: PackedProblem | None = None
        self._submitted: dict[ReplyFuture, _Submission] = {}
        self._errors: dict[int, HivefrontError] = {}  # by index

    @property
    def in_progress(self) -> int:
        """The number of designs that have been sent, and have no answer yet."""
        return sum(len(each.indices) for each in list(self._submitted.values()))

    def fetch(self, indices: list[int], X: Floats, deadline: float) -> Arrivals:
        """Send the designs that have not been sent, and return the answers that arrive soon.

        An error is raised only when the rest of its batch has arrived, so that none is lost.
        """
        self._close_checker()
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
        wait_briefly(self._submitted, deadline)
        return self.arrived()

    def arrived(self) -> Arrivals:
        """Return the answers that have arrived since the last call."""
        answers: Arrivals = {}
        for future in [each for each in self._submitted if each.done()]:
            answers |= self._receive(future)
        return answers

    def submit_alone(self, x: Floats) -> ReplyFuture:
        """Have a copy of this process's problem evaluate x, where a crash does no harm."""
        if self._executor is not None:
            return self._submit_to_executor(self._executor, x[None], exact=True)
        if self._checker is None:
            self._checker = self._new_processes(self._packed_problem().exact(), 1)
        return self._checker.submit(x[None])

    def cancel(self) -> None:
        """Drop the evaluations that are in progress."""
        for future in self._submitted:
            future.cancel()
        self._submitted = {}
        self._errors = {}

    def close(self) -> None:
        self.cancel()
        self._close_checker()
        if self._processes:
            self._processes.close()
            self._processes = None

    def _close_checker(self) -> None:
        if self._checker:
            self._checker.close()
            self._checker = None

    def _submit(self, indices: list[int], X: Floats) -> None:
        if self._executor is not None:
            future = self._submit_to_executor(self._executor, X)
        else:
            if self._processes is None:
                self._processes = self._new_processes(self._packed_problem(), self._count)
            future = self._processes.submit(X)
        self._submitted[future] = _Submission(indices, X)

    def _submit_to_executor(
        self, executor: futures.Executor, X: Floats, *, exact: bool = False
    ) -> ReplyFuture:
        problem: Problem | PackedProblem = self._problem
        if not self._threaded:
            problem = self._packed_problem().exact() if exact else self._packed_problem()
        try:
            return executor.submit(evaluate_in_worker, problem, X, self._timeout)
        except RuntimeError as error:
            raise _executor_error(error) from error

    def _receive(self, future: ReplyFuture) -> Arrivals:
        indices, X = self._submitted.pop(future)
        try:
            reply = future.result()
        except (Exception, futures.CancelledError) as error:
            died = type(error).__name__ == _DASK_WORKER_DIED
            reply = Failure(WORKER_DIED) if died else _executor_error(error)
        if self._skip_failures and isinstance(reply, EvaluationError) and reply.reason:
            reply = Failure(reply.reason)
        if isinstance(reply, Failure):
            return self._after_failure(indices, X, reply)
        if isinstance(reply, HivefrontError):
            self._errors |= dict.fromkeys(indices, reply)
            return {}
        return dict(zip(indices, reply, strict=True))

    def _after_failure(self, indices: list[int], X: Floats, failure: Failure) -> Arrivals:
        """A single design has failed. Several are sent again one by one, to find which fails."""
        if len(indices) == 1:
            return {indices[0]: failure}
        for row, index in enumerate(indices):
            self._submit([index], X[row : row + 1])
        return {}

    def _new_processes(self, problem: PackedProblem, count: int) -> ProcessPool:
        processes = ProcessPool(problem, count, self._timeout)
        weakref.finalize(self, processes.close)
        return processes

    def _packed_problem(self) -> PackedProblem:
        if self._packed is None:
            try:
                self._packed = pack_problem(self._problem)
            except Exception as error:
                raise EvaluationError(
                    f"{self._problem.name} cannot be sent to the workers: {error}. Workers and a "
                    "timeout need another process, which can run any problem from a .py file."
                ) from error
        return self._packed


def _executor_error(error: BaseException) -> EvaluationError:
    cause = " ".join(str(error).split())
    return EvaluationError(f"The executor failed with {type(error).__name__}: {cause}")
