"""Work off the window's thread, where only the latest request matters."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal

from hivefront import HivefrontError

CLOSING_SECONDS = 2.0


def describe_error(error: BaseException) -> str:
    return str(error) if isinstance(error, HivefrontError) else f"{type(error).__name__}: {error}"


class Request:
    """What a piece of work sees of its caller."""

    def __init__(self, work: Callable[["Request"], Any], owner: "Background") -> None:
        self.work, self._owner = work, owner

    def cancelled(self) -> bool:
        return self._owner._wanted is not self

    def report(self, value: object) -> None:
        if not self.cancelled():
            self._owner._arrived.emit(self, "reported", value)


class Background(QObject):
    """A new request cancels the last, of which nothing more is heard."""

    reported = Signal(object)
    done = Signal(object)
    failed = Signal(object)  # the exception
    _arrived = Signal(object, str, object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name, self._lock = name, threading.Lock()
        self._wanted: Request | None = None
        self._waiting: Request | None = None
        self._next: Callable[[Request], Any] | None = None
        self._thread: threading.Thread | None = None
        self._arrived.connect(self._deliver)

    @property
    def busy(self) -> bool:
        return self._wanted is not None

    def submit(self, work: Callable[[Request], Any]) -> None:
        self._next = None
        with self._lock:
            self._wanted = self._waiting = Request(work, self)
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name=self._name, daemon=True)
                self._thread.start()

    def submit_next(self, work: Callable[[Request], Any]) -> None:
        """Let the work under way finish first, so that a stream of requests still gets answers."""
        if self.busy:
            self._next = work
        else:
            self.submit(work)

    def cancel(self) -> None:
        self._next = None
        with self._lock:
            self._wanted = self._waiting = None

    def close(self) -> None:
        self.cancel()
        if thread := self._thread:
            thread.join(CLOSING_SECONDS)

    def _serve(self) -> None:
        while True:
            with self._lock:
                request, self._waiting = self._waiting, None
                if request is None:
                    self._thread = None
                    return
            try:
                news = "done", request.work(request)
            except Exception as error:
                news = "failed", error
            if not request.cancelled():
                self._arrived.emit(request, *news)

    def _deliver(self, request: Request, kind: str, value: object) -> None:
        if not request.cancelled():
            if kind != "reported":
                self._wanted = None
                if self._next:
                    self.submit(self._next)
            getattr(self, kind).emit(value)
