"""A process for work that may have to be stopped in mid-call, or may crash without harm."""

import contextlib
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from types import ModuleType
from typing import Any

from hivefront.problems.scope import Scope

_STARTING = threading.Lock()


class Died(Exception):
    pass


class Stopped(Exception):
    pass


class Helper:
    """It starts when it is first needed, and again after a crash."""

    def __init__(self, one_of_many: bool = False) -> None:
        self._forked = one_of_many and sys.platform == "linux"  # they then share one import
        self._process: Any = None

    @property
    def alive(self) -> bool:
        return self._process is not None and self._process.is_alive()

    def call(self, stopped: Callable[[], bool], function: Callable[..., Any], *given: Any) -> Any:
        """Call an importable function, which must not raise."""
        if stopped():
            raise Stopped
        try:
            if not self.alive:
                self.close()
                self._start()
            self._pipe.send((function, given))
            while not self._pipe.poll(0.05):
                if stopped():
                    self.close()
                    raise Stopped
                if not (self.alive or self._pipe.poll()):  # its children may hold the pipe open
                    raise EOFError
            return self._pipe.recv()
        except (EOFError, OSError):
            self.close()
            raise Died from None

    def close(self) -> None:
        if self._process is not None:
            with contextlib.suppress(OSError, AttributeError):
                os.killpg(self._process.pid, signal.SIGKILL)  # with any processes of its own
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process = None

    def _start(self) -> None:
        context: Any = multiprocessing.get_context("forkserver" if self._forked else "spawn")
        if self._forked:
            context.set_forkserver_preload(["hivefront"])
        self._pipe, far_end = context.Pipe()
        process = context.Process(
            target=_serve, args=(far_end, dict(os.environ), Scope.path_without_files()), daemon=True
        )
        with _STARTING, _script_hidden(), far_end:
            caller = multiprocessing.current_process()
            daemon, caller.daemon = caller.daemon, False  # a daemon could have no children
            method = multiprocessing.get_start_method(allow_none=True)
            try:
                process.start()
            finally:
                multiprocessing.set_start_method(method, force=True)
                caller.daemon = daemon
        self._process = process


@contextlib.contextmanager
def _script_hidden() -> Iterator[None]:
    """Keep a new process from running the user's script again. Calls carry all they need."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _serve(pipe: Any, environment: dict[str, str], path: list[str]) -> None:
    sys.path[:] = path
    os.environ.clear()  # a fork has the environment of an earlier time
    os.environ.update(environment)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent answers Ctrl-C
    multiprocessing.current_process().daemon = False  # or a user's function could start no pool
    multiprocessing.set_start_method(None, force=True)  # the user's file may choose one
    if os.name == "posix":
        os.setpgid(0, 0)  # or a signal to the terminal's group would look like a crash
        os.nice(5)  # a window that waits for the results comes first
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            function, given = pipe.recv()
            answer = function(*given)
            if sys.stdout:  # a windowed program has none on Windows
                sys.stdout.flush()
            pipe.send(answer)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        if os.name == "posix":
            os.killpg(0, signal.SIGKILL)
        os._exit(1)
