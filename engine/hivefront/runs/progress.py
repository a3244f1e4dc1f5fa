"""Telling the user how far a run has come, and how long it will take."""

import contextlib
import logging
import sys
import threading
import time
import warnings
from collections.abc import Iterator

from hivefront.runs.run import Run
from hivefront.text import duration_text

TERMINAL_INTERVAL = 0.2  # seconds between two reports on a terminal
LOG_INTERVAL = 10  # and elsewhere
_LINE_WIDTH = 76
_LONG_RUN_SECONDS = 3600
_STALL_POLL_SECONDS = 1.0


@contextlib.contextmanager
def stalls_reported(run: Run, advice: str) -> Iterator[None]:
    """Say, once for each stall, which call the run is waiting for. A thread watches for that."""
    ended = threading.Event()

    def watch() -> None:
        reported = False
        while not ended.wait(_STALL_POLL_SECONDS):
            stall = run.stall()
            if stall and not reported:
                logging.getLogger("hivefront").warning(f"{stall} {advice}".rstrip())
            reported = stall is not None

    thread = threading.Thread(target=watch, name="stalls", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()


class BudgetWarning:
    """Warns early if the default budget would take hours."""

    def __init__(self, run: Run, *, parallel: bool) -> None:
        self._run = run
        self._first_evaluations = run.position.evaluations
        self._began = time.monotonic()
        self._measuring_seconds = 4.0 if parallel else 0.3  # workers must start first

    def check(self) -> bool:
        """Warn if need be. Return False if it is too early to know."""
        spent = self._run.position.evaluations
        seconds = time.monotonic() - self._began
        if spent == self._first_evaluations or seconds < self._measuring_seconds:
            return False
        budget = self._run.setup.evaluations
        seconds_left = seconds * (budget - spent) / (spent - self._first_evaluations)
        if seconds_left > _LONG_RUN_SECONDS:
            warnings.warn(
                f"The default budget of {budget:,} evaluations would take about "
                f"{duration_text(seconds_left)}. Give evaluations or seconds.",
                stacklevel=5,  # names the line that called minimize
            )
        return True


class ProgressLine:
    """One line that is rewritten on a terminal; elsewhere a line every ten seconds."""

    def __init__(self, run: Run) -> None:
        self._run = run
        self._first_evaluations = run.position.evaluations
        self._began = time.monotonic()
        self._shown_at = self._began
        self._terminal = sys.stderr.isatty()

    def show(self) -> None:
        interval = TERMINAL_INTERVAL if self._terminal else LOG_INTERVAL
        if time.monotonic() - self._shown_at > interval:
            self._print("\r" if self._terminal else "\n")

    def end(self) -> None:
        self._print("\n", last=True)

    def _print(self, ending: str, last: bool = False) -> None:
        self._shown_at = time.monotonic()
        budget = self._run.setup.evaluations
        front = self._run.result()
        text = f"{front.evaluations:,} of {budget:,} evaluations, {len(front.F):,} solutions"
        done = front.evaluations - self._first_evaluations
        if done and not last:
            seconds_left = (self._shown_at - self._began) * (budget - front.evaluations) / done
            text += f", about {duration_text(seconds_left)} left"
        if self._terminal:
            text = text.ljust(_LINE_WIDTH)  # to cover the line before
        with contextlib.suppress(OSError):  # the terminal may have closed
            print(text, end=ending, file=sys.stderr, flush=True)
