"""Hivefront's own worker processes, and the functions that run in a worker."""

import functools
import math
import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from typing import NamedTuple

from hivefront.core.arrays import Floats
from hivefront.errors import EvaluationError, HivefrontError
from hivefront.problems.problem import Problem
from hivefront.runs.child_process import CallStopped, ChildProcess, ProcessDied
from hivefront.runs.packing import PackedProblem, unpack_problem
from hivefront.runs.result import WORKER_DIED


class Failure(NamedTuple):
    """A call that gave no answer. The run goes on without it."""

    reason: str


# An error in the user's function is a reply, to tell it from a fault of the executor.
Reply = Floats | Failure | HivefrontError
ReplyFuture = Future[Reply]

_loaded: list[Problem] = []  # in a worker process, the one problem that it evaluates


class ProblemProcess:
    """Evaluates in a child process, which is started again after a crash or a timeout."""

    def __init__(self) -> None:
        self._process = ChildProcess(one_of_many=True)
        self._problem: PackedProblem | None = None  # the one that it has loaded

    def evaluate(
        self, problem: PackedProblem, X: Floats, timeout: float, stopped: Callable[[], bool]
    ) -> Reply:
        """The time that the process takes to start does not count toward the `timeout`."""
        if error := self._load(problem, stopped):
            return error
        deadline = time.monotonic() + timeout
        try:
            return self._process.call(
                _evaluate_loaded, X, stopped=lambda: stopped() or time.monotonic() > deadline
            )
        except ProcessDied:
            return Failure(WORKER_DIED)
        except CallStopped:
            return Failure(f"it passed the timeout of {timeout:g} s")

    def close(self) -> None:
        self._process.close()

    def _load(self, problem: PackedProblem, stopped: Callable[[], bool]) -> HivefrontError | None:
        if self._process.alive and problem == self._problem:
            return None
        try:
            error = self._process.call(_load_problem, problem, stopped=stopped)
        except (ProcessDied, CallStopped):
            error = EvaluationError("A worker process died while it was loading the problem.")
        self._problem = None if error else problem
        return error


class ProcessPool:
    """Unlike the standard library's pool, it goes on when a process dies or takes too long.

    Each process has a thread here, which sends it designs and waits for the answers.
    """

    def __init__(self, problem: PackedProblem, count: int, timeout: float) -> None:
        self._problem = problem
        self._timeout = timeout
        self._closed = False
        self._queue: queue.SimpleQueue[tuple[ReplyFuture, Floats] | None] = queue.SimpleQueue()
        self._threads = [
            threading.Thread(target=self._work, name="worker", daemon=True) for _ in range(count)
        ]
        for thread in self._threads:
            thread.start()

    def submit(self, X: Floats) -> ReplyFuture:
        future = ReplyFuture()
        self._queue.put((future, X))
        return future

    def close(self) -> None:
        self._closed = True
        for _ in self._threads:
            self._queue.put(None)
        for thread in self._threads:
            if thread is not threading.current_thread():
                thread.join()

    def _is_closed(self) -> bool:
        return self._closed

    def _work(self) -> None:
        process = ProblemProcess()
        while request := self._queue.get():
            future, X = request
            if future.set_running_or_notify_cancel():
                try:
                    reply = process.evaluate(self._problem, X, self._timeout, self._is_closed)
                except Exception as error:  # or the run would wait for ever
                    future.set_exception(error)
                else:
                    future.set_result(reply)
        process.close()


def evaluate_in_worker(
    problem: Problem | PackedProblem, X: Floats, timeout: float = math.inf
) -> Reply:
    """What a user's executor runs. Only a call in a process of its own can be ended."""
    if isinstance(problem, PackedProblem):
        if timeout < math.inf:
            return _process_of(threading.get_ident()).evaluate(problem, X, timeout, lambda: False)
        problem = unpack_problem(problem)
    try:
        return problem.evaluator.evaluate(X)
    except HivefrontError as error:
        return error


@functools.cache
def _process_of(thread: int) -> ProblemProcess:
    return ProblemProcess()


def _load_problem(packed: PackedProblem) -> HivefrontError | None:
    try:
        _loaded[:] = [unpack_problem(packed)]
    except Exception as error:
        return EvaluationError(f"A worker cannot load the problem. {type(error).__name__}: {error}")
    return None


def _evaluate_loaded(X: Floats) -> Reply:
    return evaluate_in_worker(_loaded[0], X)
