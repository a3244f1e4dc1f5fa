"""The `hivefront-gui` command."""

import argparse
import functools
import gc
import os
import signal
import sys
import threading
import traceback
from collections.abc import Sequence
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from hivefront_gui.shell.system_check import what_is_missing

if TYPE_CHECKING:
    from hivefront_gui.shell.window import MainWindow

# Python's default is 5 ms, which each call into Qt might then wait for a busy engine thread.
_THREAD_SWITCH_SECONDS = 0.0001


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="hivefront-gui", description="Watch bee colonies at work."
    )
    parser.add_argument("file", nargs="?", type=Path, help="a workspace, problem, lesson or study")
    parser.add_argument(
        "--web",
        type=Path,
        metavar="FOLDER",
        help="open no window, but write the lesson as a web page, or else all built-in lessons",
    )
    parser.add_argument(
        "--students",
        type=Path,
        metavar="FILE",
        help="with --web and a homework: a name on each line, and a page for each",
    )
    arguments = parser.parse_args(argv)
    path = arguments.file
    if arguments.students and not (arguments.web and path):
        parser.error("--students needs a homework's file and --web")
    if arguments.web and sys.platform.startswith("linux"):
        os.environ["QT_QPA_PLATFORM"] = "offscreen"  # so that it needs no display
    if missing := what_is_missing():
        print(f"hivefront-gui: {missing}", file=sys.stderr)
        return 1
    if arguments.web:
        return _write_web_pages(arguments.web, path, arguments.students)
    from PySide6.QtCore import QSettings, QTimer
    from PySide6.QtWidgets import QApplication

    from hivefront.console import attach_hidden_console, supply_missing_streams

    supply_missing_streams()
    attach_hidden_console()
    window = start()
    sys.excepthook = functools.partial(_report_bug, window)
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would swallow Ctrl-C
    QTimer.singleShot(0, window, lambda: window.attempt(window.documents.offer_recovery))
    if path:
        QTimer.singleShot(0, window, lambda: window.open_file(path))
    status = QApplication.exec()
    if threading.active_count() > 1:
        QSettings().sync()
        # A thread is compiling, or is inside a user's function, and cannot be stopped.
        os._exit(status)
    return status


def start() -> "MainWindow":
    """Make the application if there is none, and show its window."""
    gc.disable()  # it could start on any thread; a `GarbageCollector` takes its place
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication

    from hivefront_gui.shell.garbage import GarbageCollector
    from hivefront_gui.shell.system_setup import FinderFiles, say_when_slow
    from hivefront_gui.shell.window import MainWindow

    if QApplication.instance() is None:
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_ShareOpenGLContexts)
        # macOS sends the arguments again as files to open. Qt drops those that it has been given.
        QApplication(["hivefront", *(sys.orig_argv[1:] if sys.platform == "darwin" else [])])
        QApplication.setOrganizationName("hivefront")
        QApplication.setDesktopFileName("hivefront")
    sys.setswitchinterval(_THREAD_SWITCH_SECONDS)
    window = MainWindow()
    window.show()
    if sys.platform == "darwin" and (application := QApplication.instance()):
        application.installEventFilter(FinderFiles(window, window.open_file))
    say_when_slow(window, window.say)
    # Later collections skip all objects that exist now, or after the first frame.
    gc.freeze()
    window.explore.engine.framed.connect(
        lambda _: gc.freeze(), Qt.ConnectionType.SingleShotConnection
    )
    GarbageCollector(window)
    return window


def _write_web_pages(folder: Path, lesson: Path | None, students: Path | None) -> int:
    from PySide6.QtWidgets import QApplication

    from hivefront import HivefrontError
    from hivefront_gui.kit.theme import themes
    from hivefront_gui.teach.web.writing import write_site

    if QApplication.instance() is None:
        gc.disable()  # as `start` explains
        QApplication(["hivefront"])
        themes.apply(dark=False)
    try:
        for written in write_site(folder, lesson, students):
            QApplication.processEvents()
            if written:
                print(written)
                gc.collect()
    except HivefrontError as error:
        print(f"hivefront-gui: {error}", file=sys.stderr)
        return 1
    return 0


def _report_bug(
    window: "MainWindow",
    kind: type[BaseException],
    error: BaseException,
    trace: TracebackType | None,
) -> None:
    traceback.print_exception(kind, error, trace)
    window.say(f"Hivefront has an internal error: {kind.__name__}: {error}")
