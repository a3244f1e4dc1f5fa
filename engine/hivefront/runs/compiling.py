"""Getting a run's machine code, at once or while plain Python carries the run."""

import contextlib
import threading
from collections.abc import Callable
from typing import Any

from hivefront.compiler.compiled import Compiled, compiler_is_off, seconds_to_load
from hivefront.core.evaluation import State
from hivefront.runs.helper import Died, Helper, Stopped

_PATIENCE = 1.0  # seconds

_wanted: dict[tuple[int, ...], Callable[[], None]] = {}  # the latest is served first
_SERVING = threading.Lock()


class Compilation:
    """A driver, with the objective that it will call if numba compiles that too."""

    def __init__(self, driver: Compiled, objective: Compiled | None, recipe: Any) -> None:
        """`recipe` is a function and its arguments, which compile the same in another process."""
        self._driver, self._recipe = driver, recipe
        self._parts = [each for each in (driver, objective) if each]

    @property
    def loaded(self) -> bool:
        return all(each.code for each in self._parts) and not compiler_is_off()

    @property
    def seconds(self) -> float:
        """About how long `load` would take."""
        return seconds_to_load(self._parts)

    @property
    def overdue(self) -> bool:
        """Whether this process has spent enough time in plain Python to go on doing so."""
        return self._driver.plain_seconds > _PATIENCE

    def load(self, state: State) -> None:
        for each in self._parts:
            each.load(state if each is self._driver else None)

    def start(self, state: State) -> None:
        _wanted[tuple(map(id, self._parts))] = lambda: self._load_quietly(state)
        if _SERVING.acquire(blocking=False):
            threading.Thread(target=_serve, name="compiler").start()

    def _load_quietly(self, state: State) -> None:
        """Compile in another process, which leaves this one's interpreter free."""

        def leaving() -> bool:
            return not threading.main_thread().is_alive()

        if not all(each.cached for each in self._parts):
            with contextlib.closing(Helper()) as helper, contextlib.suppress(Died, Stopped):
                helper.call(leaving, *self._recipe)
        if not leaving():
            with contextlib.suppress(RuntimeError):  # Python has begun to shut down
                self.load(state)


def _serve() -> None:
    try:
        while _wanted:
            _wanted.popitem()[1]()
    finally:
        _SERVING.release()
