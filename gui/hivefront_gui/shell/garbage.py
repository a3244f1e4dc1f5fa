"""Garbage collection on the window's thread, at moments when it is not noticed."""

import ctypes
import gc
import sys
import time

from PySide6.QtCore import QObject, QTimer

_IDLE_TIME = 0.02  # seconds of processor time in a second, in all threads
# Busy seconds until a collection.
_MIDDLE_GENERATION_DUE = 10
_ALL_DUE = 60
_ALL_OVERDUE = 600


def collect_all() -> None:
    gc.collect()
    # glibc keeps the freed memory between blocks that are in use, unless it is asked to return it.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(ctypes.c_size_t(0))


class GarbageCollector(QObject):
    """Qt objects must be destroyed on the window's thread, so automatic collection is off.

    A full collection takes about 0.1 s once numba and SciPy are loaded. That would interrupt an
    animation, so it waits until the application is idle.
    """

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._processor_time = time.process_time()
        self._busy_seconds = 0  # since the last full collection
        timer = QTimer(self, interval=1000)
        timer.timeout.connect(self.check)
        timer.start()

    def check(self) -> None:
        idle = time.process_time() - self._processor_time < _IDLE_TIME
        if not idle:
            self._busy_seconds += 1
        if self._busy_seconds >= (_ALL_DUE if idle else _ALL_OVERDUE):
            collect_all()
            self._busy_seconds = 0
        elif not idle:
            gc.collect(1 if self._busy_seconds % _MIDDLE_GENERATION_DUE == 0 else 0)
        self._processor_time = time.process_time()
