"""Hivefront's own worker processes, and the functions that run in a worker."""

import queue
import threading
from concurrent.futures import Future

from hivefront.core.arrays import Floats
from hivefront.errors import EvaluationError, HivefrontError
from hivefront.problems.problem import Problem
from hivefront.runs.child_process import CallStopped, ChildProcess, ProcessDied
from hivefront.runs.packing import PackedProblem, unpack_problem

# An error in the user's function is a result, to tell it from a failure of the worker.
AnswerFuture = Future[Floats | HivefrontError]

_loaded: list[Problem] = []  # in a worker process, the one problem that it evaluates


class ProcessPool:
    """Unlike the standard library's pool, it goes on when a process dies.

    Each process has a thread here, which sends it designs and waits for the answers.
    """

    def __init__(self, problem: PackedProblem, count: int) -> None:
        self._problem = problem
        self._closed = False
        self._queue: queue.SimpleQueue[tuple[AnswerFuture, Floats] | None] = queue.SimpleQueue()
        self._threads = [
            threading.Thread(target=self._work, name="worker", daemon=True) for _ in range(count)
        ]
        for thread in self._threads:
            thread.start()

    def submit(self, X: Floats) -> AnswerFuture:
        future = AnswerFuture()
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
        process = ChildProcess(one_of_many=True)
        loaded = False
        while request := self._queue.get():
            future, X = request
            if not future.set_running_or_notify_cancel():
                continue
            try:
                error = None if loaded and process.alive else self._load(process)
                loaded = error is None
                if error:
                    future.set_result(error)
                else:
                    future.set_result(process.call(_evaluate_loaded, X, stopped=self._is_closed))
            except (ProcessDied, CallStopped) as failure:
                future.set_exception(failure)
        process.close()

    def _load(self, process: ChildProcess) -> HivefrontError | None:
        try:
            return process.call(_load_problem, self._problem, stopped=self._is_closed)
        except ProcessDied:
            return EvaluationError("A worker process died while it was loading the problem.")


def evaluate_in_worker(problem: Problem | PackedProblem, X: Floats) -> Floats | HivefrontError:
    if isinstance(problem, PackedProblem):
        problem = unpack_problem(problem)
    try:
        return problem.evaluator.evaluate(X)
    except HivefrontError as error:
        return error


def _load_problem(packed: PackedProblem) -> HivefrontError | None:
    try:
        _loaded[:] = [unpack_problem(packed)]
    except Exception as error:
        return EvaluationError(f"A worker cannot load the problem. {type(error).__name__}: {error}")
    return None


def _evaluate_loaded(X: Floats) -> Floats | HivefrontError:
    return evaluate_in_worker(_loaded[0], X)
