"""The bridge from a compiled stepper to a problem written in Python."""

import ctypes
import math
import time
from collections.abc import Callable

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.points import Points
from hivefront.problems.problem import Problem

_POINTER, _SIZE = ctypes.c_void_p, ctypes.c_int64
_CALLBACK = ctypes.CFUNCTYPE(ctypes.c_double, _POINTER, _SIZE, _POINTER, _SIZE, _POINTER)


class PythonObjective:
    """Calls the function once for each evaluation, and answers replays from a log.

    The function may be slow or noisy, so going back must never call it again.
    """

    def __init__(self, problem: Problem, stop: Callable[[], None]) -> None:
        self._rows, self._logged = np.empty((0, problem.n_obj + 1)), 0
        self.failure: BaseException | None = None
        self.deadline = math.inf
        self.calls = 0
        self._problem, self._stop = problem, stop
        self._callback = _CALLBACK(self._answer)
        self.address = int(ctypes.cast(self._callback, _POINTER).value or 0)

    def attach(self, candidate: Points, evaluations: int) -> None:
        """Follow a hive that has made `evaluations` evaluations so far."""
        self._x: Floats = candidate.X[0]
        self._f: Floats = candidate.F[0]
        self.calls = evaluations

    @property
    def log(self) -> Floats:
        """The objectives and the violation of each evaluation. Later ones never change it."""
        view = self._rows[: self._logged]
        view.flags.writeable = False
        return view

    @log.setter
    def log(self, rows: Floats) -> None:
        self._rows, self._logged = rows, len(rows)  # it is full, so the next answer copies it

    def _record(self, values: Floats, violation: float) -> None:
        if self._logged == len(self._rows):
            room = np.empty((self._logged + 64, self._rows.shape[1]))
            self._rows = np.concatenate([self._rows, room])
        self._rows[self._logged, :-1], self._rows[self._logged, -1] = values, violation
        self._logged += 1

    def _answer(self, *_: object) -> float:
        # An exception cannot cross the C boundary, so it waits here for the run to raise it.
        try:
            if self.calls == self._logged:
                self._record(*self._problem._call(self._x))
            row = self._rows[self.calls]
            self._f[:] = row[:-1]
            self.calls += 1
            if time.perf_counter() > self.deadline:
                self._stop()
            return float(row[-1])
        except BaseException as error:
            self.failure = error
            self._stop()
            return math.nan
