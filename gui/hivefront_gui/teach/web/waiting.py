"""Long work that is done in small pieces, so that the window can go on between them."""

from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor, wait
from pathlib import Path
from typing import TypeAlias, TypeVar

Outcome = TypeVar("Outcome")
# It yields after each piece: a file that it has written, or None. Then it returns its outcome.
Work: TypeAlias = Generator[Path | None, None, Outcome]

POLL_SECONDS = 0.02


def on_thread(call: Callable[[], Outcome]) -> Work[Outcome]:
    """Do on another thread what needs no widget."""
    pool = ThreadPoolExecutor(max_workers=1)
    future = pool.submit(call)
    pool.shutdown(wait=False)
    while not wait([future], timeout=POLL_SECONDS).done:
        yield None
    return future.result()
