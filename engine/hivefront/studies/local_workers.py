"""Runs on this machine's cores.

Compiled problems release the GIL, so threads serve them. A Python problem gets a process beside
each thread, and so do the runs of a large study, whose scoring would fight over the GIL.
"""

import contextlib
import queue
import threading
from collections.abc import Callable, Generator, Mapping

from hivefront.runs.helper import Helper
from hivefront.runs.outcome import Outcome
from hivefront.studies.execution import Order, execute, execute_in, guest_of, pack
from hivefront.studies.study import Job

_LARGE = 1000  # runs


def run_locally(
    orders: Mapping[Job, Order], workers: int, cancelled: Callable[[], bool]
) -> Generator[tuple[Job, Outcome]]:
    waiting, stop = iter(orders.items()), threading.Event()
    done: queue.SimpleQueue[tuple[Job, Outcome] | None] = queue.SimpleQueue()

    def stopped() -> bool:
        return stop.is_set() or cancelled()

    def work() -> None:
        helper = Helper()
        try:
            for job, order in waiting:
                if (outcome := _run(order, helper, len(orders) > _LARGE, stopped)) is None:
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


def _run(order: Order, helper: Helper, apart: bool, stopped: Callable[[], bool]) -> Outcome | None:
    if order.setup.problem.compiled and not apart and not guest_of(order.setup):
        return execute(order, stopped)
    try:
        package = pack(order)
    except Exception:  # a function that cannot be pickled has to run here
        return execute(order, stopped)
    return execute_in(helper, package, stopped)
