"""Work off the window's thread, where only the latest request matters."""

import threading
from collections.abc import Callable
from typing import Literal

from PySide6.QtCore import QObject, Signal

from hivefront import HivefrontError

CLOSING_SECONDS = 2.0  # how long to wait for a thread when the window closes

_Job = Callable[["Request"], object]
_SignalName = Literal["reported", "done", "failed"]


def describe_error(error: BaseException) -> str:
    if isinstance(error, HivefrontError):
        return str(error)
    return f"{type(error).__name__}: {error}"


class Request:
    """It is passed to the work, which uses it to report progress and to check for cancellation."""

    def __init__(self, work: _Job, owner: "Background") -> None:
        self.work = work
        self._owner = owner

    def cancelled(self) -> bool:
        return not self._owner.is_latest(self)

    def report(self, value: object) -> None:
        self._owner.post(self, "reported", value)


class Background(QObject):
    """Runs work on another thread. A new request cancels the last, which then emits no signal."""

    reported = Signal(object)  # a value that the work reports while it runs
    done = Signal(object)  # the value that the work returns
    failed = Signal(object)  # the exception
    _arrived = Signal(object, str, object)

    def __init__(self, name: str) -> None:
        super().__init__()
        self._name = name
        self._lock = threading.Lock()
        self._latest: Request | None = None  # until its result is delivered
        self._waiting: Request | None = None  # until the thread starts it
        self._next: _Job | None = None  # to be submitted after the latest request
        self._thread: threading.Thread | None = None
        self._arrived.connect(self._deliver)

    @property
    def busy(self) -> bool:
        return self._latest is not None

    def submit(self, work: _Job) -> None:
        self._next = None
        with self._lock:
            self._latest = Request(work, self)
            self._waiting = self._latest
            if self._thread is None:
                self._thread = threading.Thread(target=self._serve, name=self._name, daemon=True)
                self._thread.start()

    def submit_next(self, work: _Job) -> None:
        """Let the work under way finish first, so that a stream of requests still gets answers."""
        if self.busy:
            self._next = work
        else:
            self.submit(work)

    def cancel(self) -> None:
        self._next = None
        with self._lock:
            self._latest = None
            self._waiting = None

    def close(self) -> None:
        self.cancel()
        if thread := self._thread:
            thread.join(CLOSING_SECONDS)

    def is_latest(self, request: Request) -> bool:
        return self._latest is request

    def post(self, request: Request, signal_name: _SignalName, value: object) -> None:
        """Have a signal emitted on the window's thread, unless the request is cancelled."""
        if self.is_latest(request):
            self._arrived.emit(request, signal_name, value)

    def _serve(self) -> None:
        while True:
            with self._lock:
                request = self._waiting
                self._waiting = None
                if request is None:
                    self._thread = None
                    return
            try:
                result = request.work(request)
            except Exception as error:
                self.post(request, "failed", error)
            else:
                self.post(request, "done", result)

    def _deliver(self, request: Request, signal_name: _SignalName, value: object) -> None:
        if request.cancelled():
            return
        if signal_name != "reported":
            self._latest = None
            if self._next:
                self.submit(self._next)
        getattr(self, signal_name).emit(value)
