"""Work on the window's thread that is too long for one turn of its event loop."""

from collections.abc import Callable, Iterable

from PySide6.QtCore import QObject, QTimer


class Steps(QObject):
    """Takes one step in each turn, so that the window paints and answers in between."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._waiting: list[Callable[[], object]] = []
        self._timer = QTimer(self, interval=0)
        self._timer.timeout.connect(self._take_next)

    @property
    def busy(self) -> bool:
        return self._timer.isActive()

    def replace(self, steps: Iterable[Callable[[], object]]) -> None:
        """Drop the steps that are waiting, and take these instead."""
        self._waiting = list(steps)
        self._timer.start()

    def _take_next(self) -> None:
        if self._waiting:
            self._waiting.pop(0)()
        else:
            self._timer.stop()
