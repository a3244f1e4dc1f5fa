"""Evaluating a batch in parallel. Answers are filed by number, whenever they arrive."""

import math
import os
import queue
import threading
import time
import weakref
from concurrent import futures
from typing import Any

import numpy as np

from hivefront.algorithms.parameters import parse_integer
from hivefront.core.arrays import Floats
from hivefront.core.evaluation import LOST
from hivefront.errors import EvaluationError, HivefrontError
from hivefront.problems.calling import answer_all
from hivefront.problems.problem import Problem
from hivefront.runs.helper import Died, Helper, Stopped
from hivefront.runs.shipping import Parcel, pack_problem, unpack_problem

MAX_WORKERS = 512

_received: list[Problem] = []  # in a process of our own


def count_workers(workers: Any) -> int:
    """Say how many evaluations can be under way at once."""
    if not hasattr(workers, "submit"):
        return parse_integer("workers", workers, 1, MAX_WORKERS)
    client = getattr(workers, "_client", workers)
    if hasattr(client, "nthreads"):  # Dask
        return max(sum(client.nthreads().values()), 1)
    return int(getattr(workers, "_max_workers", os.cpu_count() or 1))


class Workers:
    def __init__(self, problem: Problem, workers: Any) -> None:
        """`workers` is a number of processes, or an executor."""
        self._problem, self._count = problem, count_workers(workers)
        self._executor = workers.get_executor() if hasattr(workers, "get_executor") else workers
        self._own = not hasattr(workers, "submit")
        self._processes: _Processes | None = None
        self._parcel: Parcel | None = None
        self._flying: dict[futures.Future[Any], tuple[list[int], Floats]] = {}
        self._errors: dict[int, HivefrontError] = {}

    def fetch(self, indices: list[int], X: Floats, deadline: float) -> dict[int, Floats]:
        """Send what is not under way, and return the answers that arrive soon.

        An error is raised only when the rest of its batch has arrived, so that none is lost.
        """
        taken = {index for sent, _ in self._flying.values() for index in sent} | {*self._errors}
        rows = [row for row, index in enumerate(indices) if index not in taken]
        parts = min(self._count, len(rows)) if self._problem.vectorized else len(rows)
        for part in np.array_split(rows, parts) if rows else ():
            self._send([indices[row] for row in part], X[part])
        if not self._flying:
            error, self._errors = self._errors[indices[0]], {}
            raise error
        # Without a timeout, Windows would not see Ctrl-C.
        patience = min(max(deadline - time.perf_counter(), 0.001), 0.2)
        futures.wait(self._flying, patience, futures.FIRST_COMPLETED)
        return self.arrived()

    def arrived(self) -> dict[int, Floats]:
        done = [future for future in self._flying if future.done()]
        return {index: row for future in done for index, row in self._receive(future).items()}

    @property
    def under_way(self) -> int:
        return sum(len(indices) for indices, _ in self._flying.values())

    def forget(self) -> None:
        """Drop what is under way."""
        for future in self._flying:
            future.cancel()
        self._flying, self._errors = {}, {}

    def close(self) -> None:
        self.forget()
        if self._processes:
            self._processes.close()
            self._processes = None

    def _send(self, indices: list[int], X: Floats) -> None:
        try:
            if isinstance(self._executor, futures.ThreadPoolExecutor):
                future = self._executor.submit(_evaluate, self._problem, X)
            elif self._own:
                future = self._own_processes().submit(X)
            else:
                future = self._executor.submit(_evaluate, self._packed(), X)
        except RuntimeError as error:
            raise self._broken(error) from error
        self._flying[future] = indices, X

    def _receive(self, future: futures.Future[Any]) -> dict[int, Floats]:
        indices, X = self._flying.pop(future)
        try:
            rows = future.result()
        except (Exception, futures.CancelledError) as error:
            rows = None if type(error).__name__ in ("Died", "KilledWorker") else self._broken(error)
        if isinstance(rows, HivefrontError):
            self._errors |= dict.fromkeys(indices, rows)
        elif rows is None and len(indices) > 1:  # find the design that kills
            for row, index in enumerate(indices):
                self._send([index], X[row : row + 1])
        elif rows is None:
            lost = np.full(self._problem._width, math.nan)
            lost[self._problem.n_obj] = LOST
            return {indices[0]: lost}
        else:
            return dict(zip(indices, rows, strict=True))
        return {}

    def _own_processes(self) -> "_Processes":
        if self._processes is None:
            self._processes = _Processes(self._packed(), self._count)
            weakref.finalize(self, self._processes.close)
        return self._processes

    def _packed(self) -> Parcel:
        try:
            self._parcel = self._parcel or pack_problem(self._problem)
        except Exception as error:
            name = self._problem.name
            raise EvaluationError(f"{name} cannot be sent to the workers: {error}") from error
        return self._parcel

    def _broken(self, error: BaseException) -> EvaluationError:
        cause = " ".join(str(error).split())
        return EvaluationError(f"The executor failed with {type(error).__name__}: {cause}")


class _Processes:
    """Unlike the standard library's pool, it outlives a process that dies."""

    def __init__(self, parcel: Parcel, count: int) -> None:
        self._parcel, self._closed = parcel, False
        self._waiting: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._threads = [
            threading.Thread(target=self._serve, name="worker", daemon=True) for _ in range(count)
        ]
        for thread in self._threads:
            thread.start()

    def submit(self, X: Floats) -> futures.Future[Any]:
        future: futures.Future[Any] = futures.Future()
        self._waiting.put((future, X))
        return future

    def close(self) -> None:
        self._closed = True
        for _ in self._threads:
            self._waiting.put(None)
        for thread in self._threads:
            if thread is not threading.current_thread():
                thread.join()

    def _serve(self) -> None:
        helper, loaded = Helper(one_of_many=True), False
        while order := self._waiting.get():
            future, X = order
            if not future.set_running_or_notify_cancel():
                continue
            try:
                error = None if loaded and helper.alive else self._load(helper)
                loaded = error is None
                future.set_result(error or helper.call(lambda: self._closed, _evaluate, None, X))
            except (Died, Stopped) as ending:
                future.set_exception(ending)
        helper.close()

    def _load(self, helper: Helper) -> Any:
        try:
            return helper.call(lambda: self._closed, _keep, self._parcel)
        except Died:
            return EvaluationError("A worker process died while it was loading the problem.")


def _keep(parcel: Parcel) -> HivefrontError | None:
    try:
        _received[:] = [unpack_problem(parcel)]
    except Exception as error:
        return EvaluationError(f"A worker cannot load the problem. {type(error).__name__}: {error}")
    return None


def _evaluate(given: Problem | Parcel | None, X: Floats) -> Floats | HivefrontError:
    if isinstance(given, Parcel):
        given = unpack_problem(given)
    try:
        return answer_all(given or _received[0], X)
    except HivefrontError as error:
        return error
