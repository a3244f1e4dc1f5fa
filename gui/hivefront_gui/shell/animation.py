"""Recording a stretch of the run, as the stage shows it, into a GIF."""

from pathlib import Path

from PIL import Image
from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QWidget

from hivefront.files import atomic_write
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.kit.widgets import label
from hivefront_gui.live.engine import Engine
from hivefront_gui.plots.pictures import take_picture

FRAME_MS, MOST_SECONDS, _WIDEST = 80, 30, 1000
_FEWEST_FRAMES_A_MOVE = 6


class AnimationDialog(QDialog):
    def __init__(self, parent: QWidget, present: int, budget: int) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export an animation")
        form, start = QFormLayout(self), present if present < budget else 0
        self.first = self._field(form, "From evaluation", 0, budget - 1, start)
        self.last = self._field(form, "To evaluation", 1, budget, budget)
        self.seconds = self._field(form, "Seconds", 1, MOST_SECONDS, 8)
        form.addRow(
            label("With up to two evaluations a second, each move is shown in full.", "muted")
        )
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        form.addRow(buttons)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def stretch(self) -> tuple[int, int, int]:
        first, last = sorted(round(field.value()) for field in (self.first, self.last))
        return first, max(last, first + 1), round(self.seconds.value())

    def _field(
        self, form: QFormLayout, title: str, least: int, most: int, value: int
    ) -> QDoubleSpinBox:
        field = QDoubleSpinBox(decimals=0, minimum=least, maximum=most, value=value)
        field.setAccessibleName(title)
        field.setAlignment(Qt.AlignmentFlag.AlignRight)
        form.addRow(title, field)
        return field


class Recorder(QObject):
    progressed = Signal(int)  # per cent
    ended = Signal(str)  # an error, or nothing

    def __init__(self, engine: Engine, stage: Stage) -> None:
        super().__init__()
        self._engine, self._stage = engine, stage
        self._images: list[Image.Image] = []
        self._path: Path | None = None
        self.writer = Background("animation")
        self.writer.done.connect(self._succeed)
        self.writer.failed.connect(self._fail)
        engine.framed.connect(self._wake)
        self._next = QTimer(self, singleShot=True, interval=0)
        self._next.timeout.connect(self._shoot)

    def record(self, path: Path, first: int, last: int, seconds: int) -> None:
        assert self._engine.frame
        self._path, self._images, self._return_to = path, [], self._engine.frame.snapshot.step
        self._first, self._last, self._count = first, last, seconds * 1000 // FRAME_MS
        self._engine.seek(evaluations=first)

    def cancel(self) -> None:
        self._path, self._images = None, []
        self.writer.cancel()

    def _wake(self) -> None:
        if self._path and self._engine.settled:
            self._next.start()

    def _shoot(self) -> None:
        if not (self._path and self._engine.frame):
            return
        now, span = self._engine.frame.snapshot, self._last - self._first
        poses: list[float | None] = [None]
        if slow := (each := self._count // span) >= _FEWEST_FRAMES_A_MOVE:
            poses = [(i + 1) / each for i in range(each)] if self._images else [1.0]
        for progress in poses:
            self._stage.pose(progress)
            self._images.append(self._picture())
        self.progressed.emit(min(99, 100 * max(now.evaluations - self._first, 0) // span))
        if not self._path:  # cancelled from the progress dialog
            return
        stuck = len(self._images) > 4 * self._count  # a failing function never gets there
        if now.evaluations >= self._last or now.finished or stuck:
            path, images, self._path, self._images = self._path, self._images, None, []
            self._engine.seek(step=self._return_to)
            self.writer.submit(lambda errand: _write(path, images))
        elif slow:
            self._engine.step()
        else:
            goal = self._first + span * len(self._images) // (self._count - 1)
            self._engine.seek(evaluations=min(goal, self._last))

    def _picture(self) -> Image.Image:
        widget = self._stage.picture
        image = take_picture(widget, min(1.0, _WIDEST / widget.width()))
        image = image.convertToFormat(QImage.Format.Format_RGB888)
        size, data = (image.width(), image.height()), bytes(image.constBits())
        picture = Image.frombytes("RGB", size, data, "raw", "RGB", image.bytesPerLine())
        return picture.quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)

    def _succeed(self) -> None:
        self.ended.emit("")

    def _fail(self, error: Exception) -> None:
        self.ended.emit(describe_error(error))


def _write(path: Path, images: list[Image.Image]) -> None:
    durations = [FRAME_MS] * (len(images) - 1) + [1500]
    with atomic_write(path) as stream:
        images[0].save(
            stream, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0
        )
