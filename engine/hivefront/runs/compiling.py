"""Getting a run's machine code: at once, or in the background while the run is plain Python."""

import contextlib
import threading
from collections.abc import Callable

from hivefront.compiler.compiled import Compiled, compiler_is_off, compiler_works, seconds_to_load
from hivefront.core.evaluation import State
from hivefront.runs.child_process import CallStopped, ChildProcess, ProcessDied

_MOST_PLAIN_SECONDS = 1.0

_requests: dict[tuple[int, ...], Callable[[], None]] = {}  # the latest is handled first
_THREAD_RUNNING = threading.Lock()


class Compilation:
    """The machine code for one run: its driver, and its objective if numba compiles that too."""

    def __init__(
        self, driver: Compiled, objective: Compiled | None, fill_cache: Callable[[], None]
    ) -> None:
        """`fill_cache` compiles the same code. It must pickle, to run in another process."""
        self._driver = driver
        self._parts = [part for part in (driver, objective) if part]
        self._fill_cache = fill_cache

    @property
    def loaded(self) -> bool:
        return all(part.code for part in self._parts) and not compiler_is_off()

    @property
    def seconds(self) -> float:
        """About how long `load` would take."""
        return seconds_to_load(self._parts)

    @property
    def overdue(self) -> bool:
        """Whether this process has run the driver as plain Python so long that compiling pays."""
        return self._driver.plain_seconds > _MOST_PLAIN_SECONDS

    def load(self, state: State) -> None:
        for part in self._parts:
            part.load(state if part is self._driver else None)

    def start(self, state: State) -> None:
        """Load in the background."""
        _requests[tuple(map(id, self._parts))] = lambda: self._load_in_background(state)
        if _THREAD_RUNNING.acquire(blocking=False):
            threading.Thread(target=_handle_requests, name="compiler").start()

    def _load_in_background(self, state: State) -> None:
        """Compile in another process, so that this one's interpreter stays free."""
        if not all(part.cached for part in self._parts):
            with (
                contextlib.closing(ChildProcess()) as process,
                contextlib.suppress(ProcessDied, CallStopped),
            ):
                process.call(self._fill_cache, stopped=_program_is_ending)
        if not _program_is_ending() and compiler_works():
            with contextlib.suppress(RuntimeError):  # Python has begun to shut down
                self.load(state)


def _program_is_ending() -> bool:
    return not threading.main_thread().is_alive()


def _handle_requests() -> None:
    try:
        while _requests:
            _, load = _requests.popitem()
            load()
    finally:
        _THREAD_RUNNING.release()
