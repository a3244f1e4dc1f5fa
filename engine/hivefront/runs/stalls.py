"""Noticing that a Python function has stopped answering."""

import time

_LEAST_STALL = 10.0  # seconds
_LEAST_FIRST_STALL = 20.0  # while nothing shows how long a call should take
_TIMES_THE_LONGEST = 5


class StallWatch:
    """Is told, every second or so, how many answers there are."""

    def __init__(self) -> None:
        self._answers: int | None = None  # None while no call is under way
        self._since = 0.0
        self._longest_wait: float | None = None  # that ended with an answer

    def stalled_for(self, answers: int, *, calling: bool) -> float:
        """Return the seconds since the last answer if that is unusually long, and else 0."""
        now = time.monotonic()
        if not calling:
            self._answers = None
            return 0.0
        if answers != self._answers:
            if self._answers is not None:
                self._longest_wait = max(self._longest_wait or 0.0, now - self._since)
            self._answers = answers
            self._since = now
        usual = _LEAST_FIRST_STALL if answers == 0 else _LEAST_STALL
        if self._longest_wait is not None:
            usual = max(_LEAST_STALL, _TIMES_THE_LONGEST * self._longest_wait)
        waited = now - self._since
        return waited if waited > usual else 0.0
