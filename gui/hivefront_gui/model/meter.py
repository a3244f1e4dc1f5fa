"""How long a Python function's run has taken, and how long the rest will."""

import math
import time

_SECONDS_FOR_AN_ESTIMATE = 3.0  # a shorter measurement is not reliable
_SECONDS_WORTH_ASKING = 10.0


class Meter:
    """Adds up the time and the evaluations of the periods in which the function ran."""

    def __init__(self, reopened: bool = False) -> None:
        self._reopened = reopened
        self._seconds = 0.0
        self._evaluations = 0
        self._running = False
        self._last_time = 0.0
        self._last_evaluations = 0

    @property
    def worth_asking(self) -> bool:
        """Whether to ask before the run is discarded. A reopened run's time is not known."""
        return self._reopened or self._seconds > _SECONDS_WORTH_ASKING

    def is_quick(self, budget: int) -> bool:
        """Whether a whole run is known to take so little time that it may be repeated freely."""
        if self._evaluations == 0:
            return False
        return self._seconds * budget / self._evaluations < _SECONDS_WORTH_ASKING

    def note(self, evaluations: int, running: bool) -> None:
        """Record the run's count of evaluations, and whether the function runs from now on."""
        now = time.monotonic()
        if self._running:
            self._seconds += now - self._last_time
            self._evaluations += evaluations - self._last_evaluations
        self._running = running
        self._last_time = now
        self._last_evaluations = evaluations

    def seconds_for(self, evaluations: int) -> float:
        """Estimate the time for so many more evaluations. It is NaN if that is not known."""
        if self._running and self._seconds > _SECONDS_FOR_AN_ESTIMATE and self._evaluations > 0:
            return self._seconds * evaluations / self._evaluations
        return math.nan
