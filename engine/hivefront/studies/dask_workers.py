"""Runs on a Dask cluster, whose scheduler gives a lost worker's runs to the others."""

import contextlib
import functools
import queue
import threading
import time
from collections.abc import Callable, Generator, Mapping
from typing import Any

from hivefront.errors import HivefrontError
from hivefront.runs.child_process import ChildProcess
from hivefront.runs.outcome import Outcome
from hivefront.studies.execution import RunRequest, execute_in, pack_request
from hivefront.studies.study import Job

# Dask is optional, and most of its methods have no types.
_Client = Any
_Future = Any
_CONNECT_SECONDS = 10
_SECONDS_BETWEEN_CHECKS = 1


def run_on_dask(
    requests: Mapping[Job, RunRequest],
    address: str,
    cancelled: Callable[[], bool],
    remark: Callable[[str], None],
) -> Generator[tuple[Job, Outcome]]:
    """`remark` gets a message when the cluster has no workers, and "" when it has some again."""
    try:
        packages = list(map(pack_request, requests.values()))
    except Exception as error:
        raise HivefrontError(f"A problem cannot be sent to the workers: {error}") from error
    with _connect(address) as client:
        submitted = client.map(_run_on_worker, packages, pure=False)
        futures = dict(zip(submitted, requests, strict=True))
        done: queue.SimpleQueue[_Future] = queue.SimpleQueue()
        for future in futures:
            future.add_done_callback(done.put)
        had_workers = True
        checked_at = 0.0
        while futures and not cancelled():
            if client.status != "running":
                raise HivefrontError(f"The connection to the scheduler at {address} was lost.")
            if time.monotonic() > checked_at + _SECONDS_BETWEEN_CHECKS:
                checked_at = time.monotonic()
                has_workers = _has_workers(client)
                if has_workers != had_workers:
                    remark("" if has_workers else f"Waiting for a worker to join {address}.")
                had_workers = has_workers
            with contextlib.suppress(queue.Empty):
                future = done.get(timeout=0.1)
                yield futures.pop(future), _outcome(future)


def _has_workers(client: _Client) -> bool:
    try:
        return bool(client.nthreads())
    except OSError:  # the client's status will soon say so
        return True


def _run_on_worker(package: bytes) -> Outcome | None:
    """Use a child process. Dask cannot stop a running task, and a crash would fail others too."""
    from distributed import get_worker

    worker: Any = get_worker()
    key = worker.get_current_task()

    def abandoned() -> bool:
        return getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled"

    return execute_in(_process_of(threading.get_ident()), package, abandoned)


@functools.cache
def _process_of(thread: int) -> ChildProcess:
    """Each of a worker's threads keeps one process."""
    return ChildProcess()


def _connect(address: str) -> _Client:
    try:
        from distributed import Client
    except ImportError:
        raise HivefrontError("A scheduler needs Dask: install Hivefront's [dask] extra.") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        cause = " ".join(str(error).split())
        raise HivefrontError(f"Cannot reach a Dask scheduler at {address}: {cause}") from None


def _outcome(future: _Future) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:
        return Outcome(error=f"{type(error).__name__}: {' '.join(str(error).split())}")
    finally:
        future.release()
    return outcome
