"""Repeats a finished run off the window's thread, to check its front."""

import functools

from PySide6.QtCore import QObject, Signal

import hivefront as hf
from hivefront_gui.kit.background import Background, Request, describe_error
from hivefront_gui.model.front_check import FrontCheck, compare, repeats_of, solve


class FrontChecker(QObject):
    """
    working_on: while it is busy, which repeat is running, as a sentence. Else "".
    check: the outcome, once there is one.
    """

    changed = Signal()
    failed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.working_on = ""
        self.check: FrontCheck | None = None
        self._background = Background("check")
        self._background.reported.connect(self._show)
        self._background.done.connect(lambda check: self._show("", check))
        self._background.failed.connect(self._fail)

    def start(self, recording: hf.Recording) -> None:
        self._background.submit(functools.partial(_check, recording))
        self._show("Checking…")

    def clear(self) -> None:
        self._background.cancel()
        if self.working_on or self.check:
            self._show("")

    def close(self) -> None:
        self._background.close()

    def _show(self, working_on: str, check: FrontCheck | None = None) -> None:
        self.working_on = working_on
        self.check = check
        self.changed.emit()

    def _fail(self, error: Exception) -> None:
        self._show("")
        self.failed.emit(f"The check stopped: {describe_error(error)}")


def _check(recording: hf.Recording, request: Request) -> FrontCheck:
    repeats = repeats_of(recording.setup)
    results = []
    for number, repeat in enumerate(repeats, 1):
        request.report(f"Checking with {repeat.name}: run {number} of {len(repeats)}…")
        results.append(solve(repeat.setup, request.cancelled))
    return compare(recording.front, repeats, results)
