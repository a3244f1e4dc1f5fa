"""How a long run reacts to the operating system's signals."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from types import FrameType

from hivefront.runs.process_tree import Processes, descendants

_Handler = Callable[[int, FrameType | None], object] | signal.Handlers


class Terminated(KeyboardInterrupt):
    """SIGTERM or SIGHUP, which end a run as Ctrl-C does. Its argument is the signal's number.

    Attributes:
        running: The processes that the program had started, when the signal came.
    """

    running: Processes


def termination_as_interrupt() -> contextlib.AbstractContextManager[None]:
    """Raise `Terminated` on a request to end, unless the program has a handler of its own."""
    return _handling(("SIGTERM", "SIGHUP", "SIGBREAK"), _terminate, only_default=True)


def interrupts_ignored() -> contextlib.AbstractContextManager[None]:
    """Ignore further interrupts, for example while the result of an interrupted run is saved."""
    return _handling(("SIGINT", "SIGTERM", "SIGHUP"), signal.SIG_IGN, only_default=False)


@contextlib.contextmanager
def _handling(names: tuple[str, ...], handler: _Handler, *, only_default: bool) -> Iterator[None]:
    previous = {}
    if threading.current_thread() is threading.main_thread():  # no other may set handlers
        numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
        for number in numbers:
            old = signal.getsignal(number)
            if old is not None and (old == signal.SIG_DFL or not only_default):
                previous[number] = old
    try:
        for number in previous:
            signal.signal(number, handler)
        yield
    finally:
        for number, old in previous.items():
            signal.signal(number, old)


def _terminate(number: int, frame: object) -> None:
    terminated = Terminated(number)
    terminated.running = descendants()
    raise terminated
