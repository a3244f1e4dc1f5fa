"""Taking the run on the stage to a lesson's stops that have no slide."""

from PySide6.QtCore import QObject, Signal

import hivefront as hf
from hivefront_gui.hive.stage import Stage
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import Frame
from hivefront_gui.model.lesson import Stop


def never_met(stop: Stop) -> str:
    return f"The run ended before this happened: {' and '.join(stop.until)}."


class StageStops(QObject):
    """It runs the engine to a stop, and holds the outcome back while the stop's question is open.

    Attributes:
        travelling: Whether the run is on its way to the stop.
        hiding_frames: Whether the frames on that way are not to be shown.
    """

    said = Signal(str)  # the banner's text
    run_wanted = Signal(object)  # a setup, to be loaded without ending the lesson

    def __init__(self, engine: Engine, stage: Stage) -> None:
        super().__init__()
        self._engine = engine
        self._stage = stage
        self.travelling = False
        self.hiding_frames = False
        self._stop: Stop | None = None
        self._step: int | None = None  # at which the run met the stop
        engine.searched.connect(self._arrive)
        engine.framed.connect(self._notice_step)
        engine.playing_changed.connect(self._notice_pause)

    @property
    def arrived(self) -> bool:
        return self._step is not None

    @property
    def asking(self) -> bool:
        return self._stage.playhead.suspense

    def travel(self, way: list[Stop], setup: hf.Setup, shown: bool, asking: bool) -> None:
        """Go to the last of these stops. If `shown`, the way there is played."""
        self.leave()
        frame = self._engine.frame
        if frame is None or frame.snapshot.setup is not setup:
            self.run_wanted.emit(setup)
        self._engine.travel(way, shown)
        self._stop = way[-1]
        self.travelling = True
        self.hiding_frames = not shown
        self._stage.playhead.suspense = asking
        self._stage.narration.hide()
        self.said.emit("Running to the next stop…" if shown else self._text())

    def reveal(self) -> None:
        self._stage.playhead.resume()
        self._stage.redraw()
        self.said.emit(self._text())

    def leave(self) -> None:
        self._stop = None
        self._step = None
        self._stop_travelling()
        self._stage.playhead.resume()
        self._stage.narration.show()

    def _text(self) -> str:
        assert self._stop
        return self._stop.ask if self.asking else self._stop.text

    def _stop_travelling(self) -> None:
        self.travelling = False
        self.hiding_frames = False

    def _arrive(self, found: bool) -> None:
        if not (self._stop and self.travelling and self._engine.frame):
            return
        self._stop_travelling()
        self._step = self._engine.frame.snapshot.step
        if found or not self._stop.until:
            self.said.emit(self._text())
        else:
            self._stage.playhead.resume()
            self.said.emit(never_met(self._stop))

    def _notice_step(self, frame: Frame) -> None:
        """Away from the stop, the stage's caption tells the steps, and a question is given up."""
        if self._step is None:
            return
        away = self._step != frame.snapshot.step
        self._stage.narration.setVisible(away)
        if away and self.asking:
            self.reveal()

    def _notice_pause(self, playing: bool) -> None:
        """The user can interrupt the way to a stop, by pausing for example. Next resumes it."""
        if self.travelling and not self._engine.settled:
            self.leave()
            self.said.emit("Press Next to go on with the lesson.")
