"""How long a Python function's run has taken, and how long the rest will."""

import math
import time

_PATIENCE = 3.0  # seconds before a rate means anything
_WORTH_ASKING = 10.0  # seconds


class Meter:
    def __init__(self, reopened: bool = False) -> None:
        self._reopened, self._seconds, self._evaluations = reopened, 0.0, 0
        self._last: tuple[float, int] | None = None

    @property
    def worth_asking(self) -> bool:
        """Whether to ask before the run is given up. What a reopened one cost is not known."""
        return self._reopened or self._seconds > _WORTH_ASKING

    def note(self, evaluations: int, running: bool) -> None:
        now = time.monotonic()
        if self._last:
            self._seconds += now - self._last[0]
            self._evaluations += evaluations - self._last[1]
        self._last = (now, evaluations) if running else None

    def seconds_for(self, evaluations: int) -> float:
        known = self._last and self._seconds > _PATIENCE and self._evaluations > 0
        return self._seconds * evaluations / self._evaluations if known else math.nan
