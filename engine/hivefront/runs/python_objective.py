"""The bridge from a compiled stepper to a problem written in Python."""

import ctypes
import math
import time
from array import array
from collections.abc import Callable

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
        self.log = array("d")  # for each evaluation, the objectives and the violation
        self.failure: BaseException | None = None
        self.deadline = math.inf
        self.calls = 0
        self._problem, self._stop, self._width = problem, stop, problem.n_obj + 1
        self._callback = _CALLBACK(self._answer)
        self.address = int(ctypes.cast(self._callback, _POINTER).value or 0)

    def attach(self, candidate: Points, evaluations: int) -> None:
        """Follow a hive that has made `evaluations` evaluations so far."""
        self._x: Floats = candidate.X[0]
        self._f: Floats = candidate.F[0]
        self.calls = evaluations

    def forget_after(self, evaluations: int) -> None:
        del self.log[evaluations * self._width :]

    def _answer(self, *_: object) -> float:
        # An exception cannot cross the C boundary, so it waits here for the run to raise it.
        try:
            start = self.calls * self._width
            if start == len(self.log):
                values, violation = self._problem._call(self._x)
                self.log.extend([*values.tolist(), violation])
            self._f[:] = self.log[start : start + self._width - 1]
            self.calls += 1
            if time.perf_counter() > self.deadline:
                self._stop()
            return self.log[start + self._width - 1]
        except BaseException as error:
            self.failure = error
            self._stop()
            return math.nan
