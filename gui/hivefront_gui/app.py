"""The `hivefront-gui` command."""

import argparse
import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hivefront_gui.shell.system_check import what_is_missing

if TYPE_CHECKING:
    from hivefront_gui.shell.window import MainWindow


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="hivefront-gui", description="Watch bee colonies at work."
    )
    parser.add_argument("file", nargs="?", type=Path, help="a workspace, problem, lesson or study")
    path = parser.parse_args(argv).file
    if missing := what_is_missing():
        print(f"hivefront-gui: {missing}", file=sys.stderr)
        return 1
    from PySide6.QtCore import QSettings, QTimer
    from PySide6.QtWidgets import QApplication

    window = start()
    sys.excepthook = lambda *error: _report(window, *error)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl-C
    QTimer.singleShot(0, window, lambda: window.attempt(window.documents.offer_recovery))
    if path:
        QTimer.singleShot(0, window, lambda: window.open_file(path))
    status = QApplication.exec()
    if threading.active_count() > 1:
        QSettings().sync()
        os._exit(status)  # one is compiling, or inside a user's function, and cannot be stopped
    return status


def start() -> "MainWindow":
    """Make the application if there is none, and show its window."""
    gc.disable()  # collected on the window's thread only: Qt objects must not die on another
    from pyqtgraph.util.garbage_collector import GarbageCollector
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication

    from hivefront_gui.shell.window import MainWindow

    if QApplication.instance() is None:
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
        QApplication(["hivefront"])
        QApplication.setOrganizationName("hivefront")
        QApplication.setDesktopFileName("hivefront")
    sys.setswitchinterval(0.0001)  # or each call into Qt may wait 5 ms for a busy engine thread
    window = MainWindow()
    window.show()
    if sys.platform == "darwin":  # the Finder hands files over as events, not as arguments
        QApplication.instance().installEventFilter(window)  # type: ignore[union-attr]
    gc.freeze()  # keeps what is imported by now, and by the first frame, out of later collections
    window.explore.engine.framed.connect(
        lambda _: gc.freeze(), Qt.ConnectionType.SingleShotConnection
    )
    window.setProperty("collector", GarbageCollector())
    return window


def _report(window: "MainWindow", *error: Any) -> None:
    traceback.print_exception(*error)
    window.say(f"Hivefront has hit a fault of its own: {error[0].__name__}: {error[1]}")
