"""Measures the progress of the run on show, off the window's thread."""

from PySide6.QtCore import QObject, QTimer, Signal

import hivefront as hf
from hivefront_gui.kit.background import Background
from hivefront_gui.live.player import Frame
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.progress import Progress, ProgressMeasurer

_INTERVAL_MS = 500  # while the run plays; a caption that changed faster could not be read


class ProgressWatcher(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.progress: Progress | None = None
        self._recording: hf.Recording | None = None
        self._reference: Floats | None = None
        self._measurer = ProgressMeasurer()
        self._background = Background("progress")
        self._background.done.connect(self._take)
        self._timer = QTimer(self, singleShot=True, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self._measure)

    @property
    def up_to_date(self) -> bool:
        return not (self._background.busy or self._timer.isActive())

    def clear(self) -> None:
        self._timer.stop()
        self._background.cancel()
        self.progress = None
        self._recording = None
        self.changed.emit()

    def watch(self, frame: Frame, reference: Floats | None) -> None:
        old, new = self._recording, frame.recording
        same_run = old and old.reached == new.reached and old.setup is new.setup
        if same_run and reference is self._reference:
            return
        self._recording = new
        self._reference = reference
        if new.finished or not frame.busy:
            self._measure()
        elif not self._timer.isActive():
            self._timer.start()

    def close(self) -> None:
        self._timer.stop()
        self._background.close()

    def _measure(self) -> None:
        self._timer.stop()
        recording, reference = self._recording, self._reference
        if recording is not None:
            self._background.submit_next(
                lambda request: self._measurer.measure(recording, reference, request.cancelled)
            )

    def _take(self, progress: Progress) -> None:
        self.progress = progress
        self.changed.emit()
