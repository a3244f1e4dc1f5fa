"""Waiting for slow work, while the window goes on painting."""

import functools
import queue
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Protocol, TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication, QWidget

Outcome = TypeVar("Outcome")  # of the work
Answer = TypeVar("Answer")  # of a call on the window's thread

_POLL_SECONDS = 0.015


class OnWindow(Protocol):
    """Calls a function on the window's thread, waits for it, and returns its result."""

    def __call__(self, call: Callable[[], Answer]) -> Answer: ...


def wait_for(parent: QWidget, work: Callable[[OnWindow], Outcome]) -> Outcome:
    """Do the work on another thread, and return its result. The user's input waits meanwhile."""
    calls: queue.SimpleQueue[Callable[[], None]] = queue.SimpleQueue()

    def on_window(call: Callable[[], Answer]) -> Answer:
        answer: Future[Answer] = Future()
        calls.put(functools.partial(_call_into, answer, call))
        return answer.result()

    parent.setCursor(Qt.CursorShape.WaitCursor)
    with ThreadPoolExecutor(max_workers=1) as pool:
        outcome = pool.submit(work, on_window)
        while not wait([outcome], timeout=_POLL_SECONDS).done:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            while not calls.empty():
                call = calls.get()
                call()
    parent.unsetCursor()
    return outcome.result()


def _call_into(answer: Future[Answer], call: Callable[[], Answer]) -> None:
    try:
        answer.set_result(call())
    except BaseException as error:
        answer.set_exception(error)
