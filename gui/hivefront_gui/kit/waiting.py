"""Waiting for slow work, while the window goes on painting."""

import queue
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtWidgets import QApplication, QWidget

Outcome = TypeVar("Outcome")
OnWindow = Callable[[Callable[[], Any]], Any]


def wait_for(parent: QWidget, work: Callable[[OnWindow], Outcome]) -> Outcome:
    """Input waits meanwhile. `work` is given a way to call something on the window's thread."""
    calls: queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]]] = queue.SimpleQueue()

    def on_window(call: Callable[[], Any]) -> Any:
        answer: Future[Any] = Future()
        calls.put((call, answer))
        return answer.result()

    parent.setCursor(Qt.CursorShape.WaitCursor)
    with ThreadPoolExecutor(1) as pool:
        outcome = pool.submit(work, on_window)
        while not wait([outcome], 0.015).done:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            while not calls.empty():
                call, answer = calls.get()
                try:
                    answer.set_result(call())
                except BaseException as error:
                    answer.set_exception(error)
    parent.unsetCursor()
    return outcome.result()
