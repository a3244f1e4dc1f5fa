"""Recording the run into a GIF, from the present moment on and at the present pace."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QImage

from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.live.engine import Engine
from hivefront_gui.model.options import Pace
from hivefront_gui.plots.gif import FRAME_MS, Film
from hivefront_gui.plots.pictures import Figure, take_picture

MOST_SECONDS, _WIDEST = 60, 1120


class Recorder(QObject):
    progressed = Signal(int)  # per cent
    ended = Signal(str)  # an error, or nothing

    def __init__(self, engine: Engine, stage: Stage, figure: Callable[[], Figure]) -> None:
        super().__init__()
        self._engine, self._stage, self._figure = engine, stage, figure
        self._shots: Iterator[None] | None = None
        self.writer = Background("animation")
        self.writer.done.connect(self._succeed)
        self.writer.failed.connect(self._fail)
        engine.framed.connect(self._wake)
        self._next = QTimer(self, singleShot=True, interval=0)
        self._next.timeout.connect(self._go_on)

    def record(self, path: Path, seconds: int) -> None:
        self._shots = self._shoot(path, seconds * 1000 // FRAME_MS)
        self._wake()

    def cancel(self) -> None:
        self._shots = None
        self.writer.cancel()

    def _wake(self) -> None:
        if self._shots and self._engine.settled:
            self._next.start()

    def _go_on(self) -> None:
        if self._shots and self._engine.settled:
            try:
                next(self._shots)
            except StopIteration:
                self._shots = None
            self._wake()

    def _shoot(self, path: Path, count: int) -> Iterator[None]:
        """Each yield waits for the engine. A finished run is recorded from its start."""
        engine, film = self._engine, Film()
        assert engine.frame
        return_to, flat_out = engine.frame.snapshot.step, engine.tempo.pace == Pace.FLAT_OUT
        if engine.frame.snapshot.finished:
            engine.seek(step=0)
            yield
        for share in self._rush(count) if flat_out else self._tell(count):
            if share is not None:
                self._stage.pose(share)
                film.add(self._picture())
                self.progressed.emit(min(99, 100 * len(film) // count))
            yield
        engine.seek(step=return_to)
        self.writer.submit(lambda request: film.write(path))

    def _tell(self, count: int) -> Iterator[float | None]:
        """Yield the poses of whole beats, and None after each order to the engine."""
        while count > 0 and (before := self._engine.frame) and not before.snapshot.finished:
            self._engine.step()
            yield None
            frame = self._engine.frame
            if not (frame and frame.beat and frame.snapshot.step > before.snapshot.step):
                return  # the function has failed
            poses = math.ceil(frame.seconds * 1000 / FRAME_MS)
            count -= poses
            yield from (pose / poses for pose in range(poses))

    def _rush(self, count: int) -> Iterator[float | None]:
        assert self._engine.frame
        now = self._engine.frame.snapshot
        reach = self._engine.tempo.steps_a_second * count * FRAME_MS / 1000
        span = min(reach, now.setup.evaluations - now.evaluations)
        for shot in range(1, count + 1):
            self._engine.seek(evaluations=now.evaluations + math.ceil(span * shot / count))
            yield None
            if (frame := self._engine.frame) is None:
                return
            self._stage.show_frame(replace(frame, beat=None))
            yield 1.0

    def _picture(self) -> Image.Image:
        figure = self._figure()
        image = take_picture(figure, min(1.0, _WIDEST / figure.widget.width()))
        image = image.convertToFormat(QImage.Format.Format_RGB888)
        size, data = (image.width(), image.height()), bytes(image.constBits())
        return Image.frombytes("RGB", size, data, "raw", "RGB", image.bytesPerLine())

    def _succeed(self) -> None:
        self.ended.emit("")

    def _fail(self, error: Exception) -> None:
        self.ended.emit(describe_error(error))
