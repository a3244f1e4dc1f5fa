"""Runs on a Dask cluster, whose scheduler gives a lost worker's runs to the others."""

import contextlib
import functools
import queue
import threading
import time
from collections.abc import Callable, Generator, Mapping
from typing import Any

from hivefront.errors import HivefrontError
from hivefront.runs.helper import Helper
from hivefront.runs.outcome import Outcome
from hivefront.studies.execution import Order, execute_in, pack
from hivefront.studies.study import Job

_CONNECT_SECONDS = 10


def run_on_dask(
    orders: Mapping[Job, Order],
    address: str,
    cancelled: Callable[[], bool],
    remark: Callable[[str], None],
) -> Generator[tuple[Job, Outcome]]:
    """`remark` is told when the cluster has no workers, and with "" when it has some again."""
    try:
        packages = list(map(pack, orders.values()))
    except Exception as error:
        raise HivefrontError(f"A problem cannot be sent to the workers: {error}") from error
    with _connect(address) as client:
        futures = dict(zip(client.map(_run_on_worker, packages, pure=False), orders, strict=True))
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for future in futures:
            future.add_done_callback(done.put)
        idle, checked = False, 0.0
        while futures and not cancelled():
            if client.status != "running":
                raise HivefrontError(f"The connection to the scheduler at {address} was lost.")
            if time.monotonic() > checked + 1:
                checked = time.monotonic()
                if idle != (idle := not _has_workers(client)):
                    remark(f"Waiting for a worker to join {address}." * idle)
            with contextlib.suppress(queue.Empty):
                future = done.get(timeout=0.1)
                yield futures.pop(future), _outcome(future)


def _has_workers(client: Any) -> bool:
    try:
        return bool(client.nthreads())
    except OSError:  # the client's status will soon say so
        return True


def _run_on_worker(package: bytes) -> Outcome | None:
    """Use a process: Dask cannot stop a running task, whose crash would fail its neighbours."""
    from distributed import get_worker

    worker: Any = get_worker()
    key = worker.get_current_task()

    def abandoned() -> bool:
        return getattr(worker.state.tasks.get(key), "state", "cancelled") == "cancelled"

    return execute_in(_helper_of(threading.get_ident()), package, abandoned)


@functools.cache
def _helper_of(thread: int) -> Helper:
    return Helper()


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise HivefrontError("A scheduler needs Dask: install Hivefront's [dask] extra.") from None
    try:
        return Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError, TypeError) as error:
        cause = " ".join(str(error).split())
        raise HivefrontError(f"Cannot reach a Dask scheduler at {address}: {cause}") from None


def _outcome(future: Any) -> Outcome:
    try:
        outcome: Outcome = future.result()
    except Exception as error:
        return Outcome(error=f"{type(error).__name__}: {' '.join(str(error).split())}")
    finally:
        future.release()
    return outcome
