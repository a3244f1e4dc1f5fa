"""Runs on this machine's cores.

Compiled problems release the GIL, so they run in threads. For a Python problem, each thread
uses a child process. So it does in a large study, where scoring would compete for the GIL.
"""

import contextlib
import queue
import threading
from collections.abc import Callable, Generator, Mapping, Sequence

from hivefront.compiler.compiled import compiler_works
from hivefront.runs.child_process import ChildProcess
from hivefront.runs.outcome import Outcome
from hivefront.studies.execution import RunRequest, execute, execute_in, guest_of, pack_request
from hivefront.studies.study import Job

_LARGE_STUDY = 1000  # runs


def run_locally(
    requests: Mapping[Job, RunRequest],
    workers: int,
    cancelled: Callable[[], bool],
    processes: Sequence[ChildProcess] = (),
) -> Generator[tuple[Job, Outcome]]:
    """Yield each run's outcome as it finishes.

    A caller with many batches gives `processes`, one for each worker, and closes them itself.
    """
    waiting = iter(requests.items())  # shared by the threads
    large = len(requests) > _LARGE_STUDY
    stop = threading.Event()
    # A thread puts None here when it ends.
    done: queue.SimpleQueue[tuple[Job, Outcome] | None] = queue.SimpleQueue()

    def stopped() -> bool:
        return stop.is_set() or cancelled()

    def work(worker: int) -> None:
        process = processes[worker] if processes else ChildProcess()
        try:
            for job, request in waiting:
                outcome = _run(request, process, stopped, large_study=large)
                if outcome is None:
                    break
                done.put((job, outcome))
        finally:
            if not processes:
                process.close()
            done.put(None)

    running = min(workers, len(requests))
    threads = [
        threading.Thread(target=work, args=[worker], name="study", daemon=True)
        for worker in range(running)
    ]
    for thread in threads:
        thread.start()
    try:
        while running:
            with contextlib.suppress(queue.Empty):  # Windows sees Ctrl-C only between waits
                finished = done.get(timeout=0.2)
                if finished is None:
                    running -= 1
                else:
                    yield finished
    finally:
        stop.set()
        for thread in threads:
            thread.join()


def _run(
    request: RunRequest, process: ChildProcess, stopped: Callable[[], bool], *, large_study: bool
) -> Outcome | None:
    releases_gil = compiler_works() and request.setup.problem.compiled
    if releases_gil and not large_study and not guest_of(request.setup):
        return execute(request, stopped)
    try:
        package = pack_request(request)
    except Exception:  # a function that cannot be pickled has to run here
        return execute(request, stopped)
    return execute_in(process, package, stopped)
