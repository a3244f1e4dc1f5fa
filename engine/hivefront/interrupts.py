"""Long calls into C, during which Ctrl-C is still heard."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import TypeVar

Outcome = TypeVar("Outcome")

_POLL_SECONDS = 0.1  # on Windows, a wait without an end cannot be interrupted


def interruptible(call: Callable[[], Outcome]) -> Outcome:
    """Make the call on another thread. After an interrupt, it is left to finish unheard."""
    outcome: Future[Outcome] = Future()

    def work() -> None:
        try:
            outcome.set_result(call())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=work, daemon=True)
    thread.start()
    while not outcome.done():
        thread.join(_POLL_SECONDS)
    return outcome.result()
