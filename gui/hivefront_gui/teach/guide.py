"""The banner that leads through a lesson, stop by stop."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame

from hivefront_gui.kit.widgets import button, column, label, row
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import FLAT_OUT
from hivefront_gui.model.lesson import Lesson

_SECONDS_BETWEEN_STOPS, _SLOWEST = 2.5, 40.0


class Guide(QFrame):
    approaching = Signal(object)  # a stop
    ended = Signal()

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self._engine = engine
        self.lesson: Lesson | None = None
        self.index, self.travelling = 0, False
        self._steps: list[int] = []  # at which each stop so far was met
        self.title, self.text = label(tone="bold"), label(wrap=True)
        self.back = button("Back", self.go_back)
        self.next = button("Next", self.go_on, "Page Down")
        self.leave = button("Close", self.end)
        for each in (self.back, self.next, self.leave):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.title.setMinimumWidth(1)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        heading = row((self.title, 1), self.back, self.next, self.leave)
        self.setLayout(column(heading, self.text, margin=8, spacing=2))
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.hide()
        engine.searched.connect(self._arrive)
        engine.playing_changed.connect(self._notice_pause)

    def begin(self, lesson: Lesson) -> None:
        """The engine has just been given the lesson's run."""
        self.lesson, self._steps = lesson, []
        self.show()
        self._go_to(0)

    def go_on(self) -> None:
        if self.lesson and not self.travelling:
            following = self.index + (self.index < len(self._steps))
            if following < len(self.lesson.stops):
                self._go_to(following)
            else:
                self.end()

    def go_back(self) -> None:
        if self.lesson and self.index > 0:
            self._go_to(self.index - 1)

    def end(self) -> None:
        if self.lesson:
            self.lesson, self.travelling = None, False
            self.hide()
            self.ended.emit()

    def _go_to(self, index: int) -> None:
        assert self.lesson
        stop, frame = self.lesson.stops[index], self._engine.frame
        self.index, self.travelling = index, False
        self.approaching.emit(stop)
        if index < len(self._steps):
            self._engine.seek(step=self._steps[index])
            self._show(stop.text)
            return
        goal = stop.after if stop.until else self.lesson.setup.evaluations
        distance = goal - (frame.snapshot.evaluations if frame else 0)
        if frame and self._steps and frame.snapshot.finished:  # the user has played past it
            self._engine.rewind(self._steps[-1])
        speed = max(distance / _SECONDS_BETWEEN_STOPS, _SLOWEST)
        self._engine.play(speed if speed < 1e4 else FLAT_OUT, stop.met_by)
        self.travelling = True
        self._show("Running to the next stop…")

    def _arrive(self, found: bool) -> None:
        if self.lesson and self.travelling and self._engine.frame:
            stop, self.travelling = self.lesson.stops[self.index], False
            self._steps.append(self._engine.frame.snapshot.step)
            missed = f"The run ended before this happened: {' and '.join(stop.until)}."
            self._show(stop.text if found or not stop.until else missed)

    def _notice_pause(self, playing: bool) -> None:
        """An order of the user's own interrupts the journey, which Next then takes up again."""
        if self.travelling and not self._engine.settled:
            self.travelling = False
            self._show("Press Next to go on with the lesson.")

    def _show(self, text: str) -> None:
        assert self.lesson
        count = len(self.lesson.stops)
        self.title.setText(f"{self.lesson.title}: {self.index + 1} of {count}")
        self.text.setText(text)
        self.text.setMinimumHeight(3 * self.text.fontMetrics().height())
        self.back.setEnabled(self.index > 0)
        self.next.setEnabled(not self.travelling)
        self.next.setText("Finish" if len(self._steps) == self.index + 1 == count else "Next")
