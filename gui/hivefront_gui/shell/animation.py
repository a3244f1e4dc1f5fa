"""Recording the run into a GIF, from the present moment on and at the present pace."""

import math
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image
from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QImage

from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.tour import HIGHLIGHTS
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.options import Pace
from hivefront_gui.plots.gif import FRAME_MS, Film
from hivefront_gui.plots.pictures import Figure, take_picture

MOST_SECONDS = 60
_WIDEST = 1120  # pixels
_TOLD_SHARE = 0.6  # of an animation at the automatic pace, at most
_PICTURES_OF_THE_END = 20


class Recorder(QObject):
    progressed = Signal(int)  # per cent
    ended = Signal(str)  # an error, or nothing

    def __init__(self, engine: Engine, stage: Stage, figure: Callable[[], Figure]) -> None:
        super().__init__()
        self._engine = engine
        self._stage = stage
        self._figure = figure
        self._shots: Iterator[None] | None = None
        self.writer = Background("animation")
        self.writer.done.connect(self._succeed)
        self.writer.failed.connect(self._fail)
        engine.framed.connect(self._wake)
        stage.progress_watcher.changed.connect(self._wake)
        self._next = QTimer(self, singleShot=True, interval=0)
        self._next.timeout.connect(self._go_on)

    def record(self, path: Path, seconds: int) -> None:
        self._shots = self._shoot(path, seconds * 1000 // FRAME_MS)
        self._wake()

    def cancel(self) -> None:
        self._stop_filming()
        self.writer.cancel()

    def _stop_filming(self) -> None:
        self._shots = None
        if self._stage.playhead.film_time is not None:
            self._stage.playhead.film_time = None
            self._stage.reset_framing()

    def _ready(self) -> bool:
        return (
            bool(self._shots) and self._engine.settled and self._stage.progress_watcher.up_to_date
        )

    def _wake(self) -> None:
        if self._ready():
            self._next.start()

    def _go_on(self) -> None:
        if self._shots and self._ready():
            try:
                next(self._shots)
            except StopIteration:
                self._stop_filming()
            self._wake()

    def _shoot(self, path: Path, count: int) -> Iterator[None]:
        """Each yield waits for the engine. A finished run is recorded from its start."""
        engine, playhead = self._engine, self._stage.playhead
        assert engine.frame
        film = Film()
        return_to = engine.frame.snapshot.step
        if engine.frame.snapshot.finished:
            engine.seek(step=0)
            yield
        playhead.film_time = time.perf_counter()
        for share in self._poses(count):
            if share is not None:  # None only waits for the engine
                playhead.film_time += FRAME_MS / 1000
                self._stage.pose(share)
                film.add(self._picture())
                self.progressed.emit(min(99, 100 * len(film) // count))
            yield
        engine.seek(step=return_to)
        self.writer.submit(lambda request: film.write(path))

    def _poses(self, count: int) -> Iterator[float | None]:
        """Yield how far into its beat each picture is, and None after each order to the engine."""
        tempo = self._engine.tempo
        if tempo.pace == Pace.AUTOMATIC:
            for share in self._tell_highlights(round(_TOLD_SHARE * count / HIGHLIGHTS)):
                if share is not None:
                    count -= 1
                yield share
            first, budget = self._evaluations()
            moments = np.geomspace(max(first, 1), budget, max(count - _PICTURES_OF_THE_END, 2))
            yield from self._skip_through(moments[1:])
            yield from [1.0] * _PICTURES_OF_THE_END
        elif tempo.pace == Pace.FULL_SPEED:
            first, budget = self._evaluations()
            # A step is about one evaluation.
            last = min(first + tempo.steps_a_second * count * FRAME_MS / 1000, budget)
            yield from self._skip_through(np.linspace(first, last, count + 1)[1:])
        else:
            yield from self._tell(count)

    def _evaluations(self) -> tuple[int, int]:
        """Return those spent so far, and the budget."""
        assert self._engine.frame
        now = self._engine.frame.snapshot
        return now.evaluations, now.setup.evaluations

    def _tell(self, count: int) -> Iterator[float | None]:
        """Play whole beats, for at least so many pictures."""
        while count > 0 and (before := self._engine.frame) and not before.snapshot.finished:
            self._engine.step()
            yield None
            frame = self._engine.frame
            if not (frame and frame.beat and frame.snapshot.step > before.snapshot.step):
                return  # the function has failed
            poses = math.ceil(frame.seconds * 1000 / FRAME_MS)
            count -= poses
            yield from (pose / poses for pose in range(poses))

    def _tell_highlights(self, most_poses: int) -> Iterator[float | None]:
        for number in range(HIGHLIGHTS):
            self._engine.tell_highlight(number)
            yield None
            frame = self._engine.frame
            if not (frame and frame.beat):
                return  # the run has ended, or its function has failed
            poses = min(math.ceil(frame.seconds * 1000 / FRAME_MS), most_poses)
            yield from (pose / poses for pose in range(poses))

    def _skip_through(self, moments: Floats) -> Iterator[float | None]:
        for evaluations in moments.tolist():
            self._engine.skip(round(evaluations))
            yield None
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
