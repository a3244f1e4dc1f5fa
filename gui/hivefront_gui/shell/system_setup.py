"""What the window needs on some systems only."""

import os
import sys
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent

from hivefront import compiler_status

_CHECK_MS = 500


class FinderFiles(QObject):
    """An event filter for the application. macOS hands files over as events, not as arguments."""

    def __init__(self, parent: QObject, open_file: Callable[[Path], None]) -> None:
        super().__init__(parent)
        self._open_file = open_file

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QFileOpenEvent):
            return False
        # Python's own argument, the script that started this program, may arrive in this way too.
        if os.path.realpath(event.file()) != os.path.realpath(sys.argv[0]):
            self._open_file(Path(event.file()))
        return True


def say_when_slow(parent: QObject, say: Callable[[str], None]) -> None:
    """Say once that the compiler does not load. That is found out in the background."""
    timer = QTimer(parent)

    def check() -> None:
        if notice := compiler_status.notice():
            timer.stop()
            say(notice)

    timer.timeout.connect(check)
    timer.start(_CHECK_MS)
