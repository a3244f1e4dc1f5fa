"""The banner that leads through a lesson, stop by stop."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame

import hivefront as hf
from hivefront_gui.forms.fields import Field, WidthsField, extent_of, parameter_field
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, column, label, line_height, row
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import Frame
from hivefront_gui.model.lesson import Lesson, Stop
from hivefront_gui.model.options import Pace, ViewOptions

# A lesson sets these options. The user's own values come back when it ends.
_RESTORED_OPTIONS = "pace", "form", "decision_space", "drawer", "hidden"


class Guide(QFrame):
    """It runs the engine to each stop, sets the view's options, and shows the stop's text.

    Attributes:
        lesson: The open lesson, if any.
        index: The position of the current stop.
        travelling: Whether the run is on its way to that stop.
        hiding_frames: Whether the frames on that way are not to be shown.
        field: The slider that the stop offers, if any.
    """

    run_wanted = Signal(object)  # a setup, to be loaded without ending the lesson

    def __init__(self, engine: Engine, stage: Stage, view: ViewOptions) -> None:
        super().__init__()
        self._engine = engine
        self._stage = stage
        self._view = view
        self.lesson: Lesson | None = None
        self.index = 0
        self.travelling = False
        self.hiding_frames = False
        self.field: Field | None = None
        self._stop_step: int | None = None  # at which the run met the current stop
        self._options_before = replace(view)
        self.title = label(tone="bold")
        self.text = label(wrap=True)
        self.back = button("Back", self.go_back, "Page Up")
        self.next = button("Next", self._press_next, "Page Down")
        self.leave = button("Close", self.end)
        for each in (self.back, self.next, self.leave):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.title.setMinimumWidth(1)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._slider_place = row()
        heading = row((self.title, 1), self._slider_place, self.back, self.next, self.leave)
        self.setLayout(column(heading, self.text, margin=4, spacing=1))
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.hide()
        self._fit_to_font()
        themes.changed.connect(self._fit_to_font)
        engine.searched.connect(self._arrive)
        engine.framed.connect(self._notice_step)
        engine.playing_changed.connect(self._notice_pause)

    @property
    def stop(self) -> Stop:
        assert self.lesson
        return self.lesson.stops[self.index]

    @property
    def asking(self) -> bool:
        """Whether a question is open, and the step's outcome still hidden."""
        return self._stage.playhead.suspense

    def begin(self, lesson: Lesson) -> None:
        """The engine has just been given the lesson's run."""
        self.lesson = lesson
        self._options_before = replace(self._view)
        self._setup = lesson.setup
        self.index = 0
        self._view.pace = Pace.BEE
        self._view.form = False
        self._view.teaching = True
        self.show()
        self._go_to(0, shown=True)

    def go_on(self) -> None:
        if not self.lesson or self.travelling:
            return
        if self._stop_step is None:
            self._go_to(self.index, shown=True)
        elif self.asking:
            self._reveal()
        elif self.index + 1 < len(self.lesson.stops):
            self._go_to(self.index + 1, shown=True)

    def go_back(self) -> None:
        if self.lesson and self.index > 0:
            self._go_to(self.index - 1, shown=False)

    def end(self) -> None:
        if not self.lesson:
            return
        self.lesson = None
        self._stop_travelling()
        self.hide()
        self._view.teaching = False
        self._stage.playhead.resume()
        for name in _RESTORED_OPTIONS:
            setattr(self._view, name, getattr(self._options_before, name))
        if self._view.presenting:
            self._view.form = False
        self._stage.look.numbers = self._view.drawer == "Numbers"
        self._stage.redraw()

    def _stop_travelling(self) -> None:
        self.travelling = False
        self.hiding_frames = False

    def _fit_to_font(self) -> None:
        self.text.setMinimumHeight(2 * line_height())

    def _press_next(self) -> None:
        """Only the button ends a lesson, so that one Page Down too many does not close it."""
        if self.next.text() == "Finish":
            self.end()
        else:
            self.go_on()

    def _go_to(self, index: int, shown: bool) -> None:
        """If `shown`, the way to the stop is played. Otherwise the run jumps there."""
        assert self.lesson
        previous = self.stop
        self.index = index
        stop = self.stop
        # A slider keeps the user's value while the stops offer the same one.
        same_slider = stop.slider and stop.slider == previous.slider
        setup = self._setup if same_slider else self.lesson.setup
        self._view.hidden = stop.hide
        self._view.decision_space = stop.decision_space
        self._view.drawer = "Numbers" if stop.numbers else ""
        self._stage.look.numbers = stop.numbers or bool(stop.slider)
        self._offer_slider(stop.slider, setup)
        self._travel(setup, shown)
        self._stage.playhead.suspense = shown and bool(stop.ask)
        self._show("Running to the next stop…" if shown else stop.text)

    def _travel(self, setup: hf.Setup, shown: bool) -> None:
        assert self.lesson
        self.travelling = False
        self._stop_step = None
        frame = self._engine.frame
        edited = frame and frame.snapshot.setup.edits != setup.edits
        if setup is not self._setup or edited:
            self._setup = setup
            self.run_wanted.emit(setup)
        self._engine.travel(self.lesson.stops[: self.index + 1], shown)
        self.travelling = True
        self.hiding_frames = not shown

    def _offer_slider(self, name: str, setup: hf.Setup) -> None:
        if self.field:
            self.field.hide()
            self.field.deleteLater()
        self.field = parameter_field(setup.algorithm.parameter(name)) if name else None
        if self.field:
            if isinstance(self.field, WidthsField):
                self.field.extent = extent_of(setup.problem.reference_front())
            self.field.show_value(setup.parameters[name])
            self.field.make_compact()
            self.field.entered.connect(self._try_value)
            self._slider_place.addWidget(self.field)

    def _try_value(self, name: str, value: object) -> None:
        """Run the lesson again up to this stop, with the same seed."""
        assert self.lesson and self.field
        old = self.lesson.setup
        try:
            setup = hf.Setup.of(
                old.problem,
                old.algorithm.name,
                seed=old.seed,
                evaluations=old.evaluations,
                parameters={**old.parameters, name: value},
            )
        except hf.InputError as error:
            self.field.refuse(str(error))
            return
        self.field.show_value(setup.parameters[name])
        self._stage.playhead.resume()
        self._travel(setup, shown=False)

    def _arrive(self, found: bool) -> None:
        if self.lesson and self.travelling and self._engine.frame:
            stop = self.stop
            self._stop_travelling()
            self._stop_step = self._engine.frame.snapshot.step
            if found or not stop.until:
                self._show(stop.ask if self.asking else stop.text)
            else:
                self._stage.playhead.resume()
                self._show(f"The run ended before this happened: {' and '.join(stop.until)}.")

    def _reveal(self) -> None:
        self._stage.playhead.resume()
        self._stage.redraw()
        self._show(self.stop.text)

    def _notice_step(self, frame: Frame) -> None:
        """If the user steps away from an open question, reveal its answer."""
        moved = self._stop_step is not None and self._stop_step != frame.snapshot.step
        if self.lesson and self.asking and moved:
            self._reveal()

    def _notice_pause(self, playing: bool) -> None:
        """The user can interrupt the way to a stop, by pausing for example. Next resumes it."""
        if self.travelling and not self._engine.settled:
            self._stop_travelling()
            self._stage.playhead.resume()
            self._show("Press Next to go on with the lesson.")

    def _show(self, text: str) -> None:
        assert self.lesson
        count = len(self.lesson.stops)
        self.title.setText(f"{self.lesson.title}: {self.index + 1} of {count}")
        self.text.setText(text)
        self.back.setEnabled(self.index > 0)
        self.next.setEnabled(not self.travelling)
        arrived = self._stop_step is not None
        if arrived and self.asking:
            self.next.setText("Reveal")
        elif arrived and self.index + 1 == count:
            self.next.setText("Finish")
        else:
            self.next.setText("Next")
