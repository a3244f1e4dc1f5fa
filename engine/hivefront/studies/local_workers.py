"""Runs on this machine's cores.

Compiled problems release the GIL, so threads serve them. A Python problem gets a process beside
each thread, which can be stopped in mid-call and may crash without harm.
"""

import contextlib
import multiprocessing
import queue
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterator, Mapping
from types import ModuleType
from typing import Any

from hivefront.studies.execution import Order, Outcome, execute, execute_packed, pack
from hivefront.studies.study import Job

_STARTING = threading.Lock()


def run_locally(
    orders: Mapping[Job, Order], workers: int, cancelled: Callable[[], bool]
) -> Generator[tuple[Job, Outcome]]:
    waiting, stop = iter(orders.items()), threading.Event()
    done: queue.SimpleQueue[tuple[Job, Outcome] | None] = queue.SimpleQueue()

    def stopped() -> bool:
        return stop.is_set() or cancelled()

    def work() -> None:
        helper = _Helper(stopped)
        try:
            for job, order in waiting:
                compiled = order.setup.problem.compiled
                if (outcome := execute(order, stopped) if compiled else helper.run(order)) is None:
                    break
                done.put((job, outcome))
        finally:
            helper.close()
            done.put(None)

    count = min(workers, len(orders))
    threads = [threading.Thread(target=work, name="study", daemon=True) for _ in range(count)]
    for thread in threads:
        thread.start()
    try:
        while count:
            with contextlib.suppress(queue.Empty):  # Windows sees Ctrl-C only between waits
                if (finished := done.get(timeout=0.2)) is None:
                    count -= 1
                else:
                    yield finished
    finally:
        stop.set()
        for thread in threads:
            thread.join()


class _Helper:
    """A process that starts when it is first needed, and again after a crash."""

    def __init__(self, stopped: Callable[[], bool]) -> None:
        self._stopped = stopped
        self._process: Any = None

    def run(self, order: Order) -> Outcome | None:
        try:
            package = pack(order)
        except Exception:  # a function that cannot be pickled has to run here
            return execute(order, self._stopped)
        if self._stopped():
            return None
        try:
            if self._process is None:
                self._start()
            self._pipe.send_bytes(package)
            while not self._pipe.poll(0.05):
                if self._stopped():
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
    with contextlib.suppress(EOFError, OSError):
        while True:
            pipe.send(execute_packed(pipe.recv_bytes()))
