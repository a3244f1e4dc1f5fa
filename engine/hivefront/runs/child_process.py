"""A process for work that may have to be stopped in mid-call, or may crash without harm."""

import contextlib
import multiprocessing
import multiprocessing.spawn
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from multiprocessing.process import BaseProcess
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from hivefront.console import attach_parent_console, supply_missing_streams
from hivefront.problems.import_scope import ImportScope
from hivefront.runs.process_tree import kill_tree, lead_own_tree

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

Returned = TypeVar("Returned")

_POLL_SECONDS = 0.05
_STARTING = threading.Lock()


class ProcessDied(Exception):
    """The child process ended before it answered."""


class CallStopped(Exception):
    """The caller stopped waiting, so the child process was killed."""


class ChildProcess:
    """Calls functions in another process. It starts when it is needed, and again after a crash."""

    running_pids: ClassVar[set[int]] = set()  # of all instances

    def __init__(self, *, one_of_many: bool = False) -> None:
        # Processes that are forked from one server need to import Hivefront only once.
        self._forked = one_of_many and sys.platform == "linux"
        self._process: BaseProcess | None = None

    @property
    def alive(self) -> bool:
        return self._process is not None and self._process.is_alive()

    def call(
        self, function: Callable[..., Returned], *arguments: object, stopped: Callable[[], bool]
    ) -> Returned:
        """Call an importable function, which must not raise. Wait for it until `stopped()`."""
        if stopped():
            raise CallStopped
        try:
            if not self.alive:
                self.close()
                self._start()
            self._pipe.send((function, arguments))
            while not self._pipe.poll(_POLL_SECONDS):
                if stopped():
                    self.close()
                    raise CallStopped
                if not (self.alive or self._pipe.poll()):  # its children may hold the pipe open
                    raise EOFError
            returned: Returned = self._pipe.recv()
        except (EOFError, OSError):
            self.close()
            raise ProcessDied from None
        return returned

    def close(self) -> None:
        if self._process is None:
            return
        if self._process.pid:
            kill_tree(self._process.pid)
            ChildProcess.running_pids.discard(self._process.pid)
        self._process.kill()
        self._process.join()
        self._pipe.close()
        self._process = None

    def _start(self) -> None:
        context: Any = multiprocessing.get_context("forkserver" if self._forked else "spawn")
        if self._forked:
            context.set_forkserver_preload(["hivefront"])
        self._pipe, child_end = context.Pipe()
        arguments = (child_end, dict(os.environ), ImportScope.original_path())
        process = context.Process(target=_serve, args=arguments, daemon=True)
        with _STARTING, _script_hidden(), child_end:
            caller = multiprocessing.current_process()
            was_daemon = caller.daemon
            method = multiprocessing.get_start_method(allow_none=True)
            caller.daemon = False  # a daemon may not have children
            try:
                process.start()
            finally:
                multiprocessing.set_start_method(method, force=True)  # starting has fixed it
                caller.daemon = was_daemon
        self._process = process
        ChildProcess.running_pids.add(process.pid)


@contextlib.contextmanager
def _script_hidden() -> Iterator[None]:
    """Keep a new process from running the user's script again. Calls carry all they need.

    `multiprocessing` has no option for this. Other threads must notice nothing, since the user's
    function may be pickling the script's classes, or starting processes of its own.
    """
    original = multiprocessing.spawn.get_preparation_data
    starter = threading.current_thread()

    def without_script(name: str) -> dict[str, Any]:
        data = original(name)
        if threading.current_thread() is starter:
            data.pop("init_main_from_name", None)
            data.pop("init_main_from_path", None)
        return data

    multiprocessing.spawn.get_preparation_data = without_script
    try:
        yield
    finally:
        multiprocessing.spawn.get_preparation_data = original


def _serve(pipe: "Connection", environment: dict[str, str], path: list[str]) -> None:
    """The child's main function: answer calls until the pipe closes."""
    sys.path[:] = path
    os.environ.clear()  # a fork has the environment from when its server started
    os.environ.update(environment)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent handles Ctrl-C
    multiprocessing.current_process().daemon = False  # or a user's function could start no pool
    multiprocessing.set_start_method(None, force=True)  # the user's file may choose one
    lead_own_tree()
    supply_missing_streams()
    attach_parent_console()
    if os.name == "posix":
        os.nice(5)  # a window that waits for the results comes first
    threading.Thread(target=_die_with_parent, daemon=True).start()
    with contextlib.suppress(EOFError, OSError):
        while True:
            function, arguments = pipe.recv()
            answer = function(*arguments)
            sys.stdout.flush()
            pipe.send(answer)


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        kill_tree(os.getpid())
        os._exit(1)
