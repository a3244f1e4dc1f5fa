"""A process for a study's runs, which can be stopped in mid-call and may crash without harm."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

from hivefront.runs.outcome import Outcome
from hivefront.studies.execution import execute_packed

_STARTING = threading.Lock()


class Helper:
    """It starts when it is first needed, and again after a crash."""

    def __init__(self) -> None:
        self._process: Any = None

    def run(self, package: bytes, stopped: Callable[[], bool]) -> Outcome | None:
        """Return None if it is stopped."""
        if stopped():
            return None
        try:
            if self._process is None:
                self._start()
            self._pipe.send_bytes(package)
            while not self._pipe.poll(0.05):
                if stopped():
                    self.close()
                    return None
            outcome: Outcome = self._pipe.recv()
        except (EOFError, OSError):
            self.close()
            return Outcome(error="Its worker process died.")
        return outcome

    def close(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process = None

    def _start(self) -> None:
        context = multiprocessing.get_context("spawn")
        self._pipe, far_end = context.Pipe()
        process = context.Process(target=_serve, args=(far_end,), daemon=True)
        with _STARTING, _script_hidden(), far_end:
            process.start()
        self._process = process


@contextlib.contextmanager
def _script_hidden() -> Iterator[None]:
    """Keep a new process from running the user's script again. Orders carry all they need."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _serve(pipe: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    if hasattr(os, "nice"):
        os.nice(5)  # a window that waits for the results comes first
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(execute_packed(pipe.recv_bytes()))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
