"""Runs on a Dask cluster, whose scheduler gives a lost worker's runs to the others."""

import contextlib
import queue
from collections.abc import Callable, Generator, Mapping
from typing import Any

from hivefront.errors import HivefrontError
from hivefront.studies.execution import Order, Outcome, execute_packed, pack
from hivefront.studies.study import Job

_CONNECT_SECONDS = 10


def run_on_dask(
    orders: Mapping[Job, Order], address: str, cancelled: Callable[[], bool]
) -> Generator[tuple[Job, Outcome]]:
    try:
        packages = list(map(pack, orders.values()))
    except Exception as error:
        raise HivefrontError(f"A problem cannot be sent to the workers: {error}") from error
    with _connect(address) as client:
        futures = dict(zip(client.map(execute_packed, packages, pure=False), orders, strict=True))
        done: queue.SimpleQueue[Any] = queue.SimpleQueue()
        for future in futures:
            future.add_done_callback(done.put)
        while futures and not cancelled():
            if client.status != "running":
                raise HivefrontError(f"The connection to the scheduler at {address} was lost.")
            with contextlib.suppress(queue.Empty):
                future = done.get(timeout=0.1)
                yield futures.pop(future), _outcome(future)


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
