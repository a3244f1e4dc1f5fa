"""The banner that leads through a lesson, stop by stop."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication, QFrame

import hivefront as hf
from hivefront_gui.forms.fields import Field, WidthsField, extent_of, parameter_field
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, column, label, row
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import Frame
from hivefront_gui.model.lesson import Lesson, Stop
from hivefront_gui.model.options import Pace, ViewOptions

_BORROWED = "pace", "form", "decision_space", "drawer", "hidden"  # options, given back at the end


class Guide(QFrame):
    run_wanted = Signal(object)  # a setup, to be loaded without ending the lesson

    def __init__(self, engine: Engine, stage: Stage, view: ViewOptions) -> None:
        super().__init__()
        self._engine, self._stage, self._view = engine, stage, view
        self.lesson: Lesson | None = None
        self.index, self.travelling, self.unseen = 0, False, False
        self.field: Field | None = None
        self._step: int | None = None  # at which the present stop was met
        self._own_options = replace(view)
        self.title, self.text = label(tone="bold"), label(wrap=True)
        self.back = button("Back", self.go_back, "Page Up")
        self.next = button("Next", self._press_next, "Page Down")
        self.leave = button("Close", self.end)
        for each in (self.back, self.next, self.leave):
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.title.setMinimumWidth(1)
        self.text.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._slot = row()
        heading = row((self.title, 1), self._slot, self.back, self.next, self.leave)
        self.setLayout(column(heading, self.text, margin=4, spacing=1))
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.hide()
        self._fit_type()
        themes.changed.connect(self._fit_type)
        engine.searched.connect(self._arrive)
        engine.framed.connect(self._notice_step)
        engine.playing_changed.connect(self._notice_pause)

    @property
    def stop(self) -> Stop:
        assert self.lesson
        return self.lesson.stops[self.index]

    @property
    def asking(self) -> bool:
        return self._stage.playhead.suspense

    def begin(self, lesson: Lesson) -> None:
        """The engine has just been given the lesson's run."""
        self.lesson, self._own_options = lesson, replace(self._view)
        self._setup, self.index = lesson.setup, 0
        self._view.pace, self._view.form = Pace.BEE, False
        self._view.teaching = True
        self.show()
        self._go_to(0, shown=True)

    def go_on(self) -> None:
        if not self.lesson or self.travelling:
            return
        if self._step is None:
            self._go_to(self.index, shown=True)
        elif self.asking:
            self._reveal()
        elif self.index + 1 < len(self.lesson.stops):
            self._go_to(self.index + 1, shown=True)

    def go_back(self) -> None:
        if self.lesson and self.index > 0:
            self._go_to(self.index - 1, shown=False)

    def end(self) -> None:
        if self.lesson:
            self.lesson, self.travelling, self.unseen = None, False, False
            self.hide()
            self._view.teaching = False
            self._stage.playhead.resume()
            for name in _BORROWED:
                setattr(self._view, name, getattr(self._own_options, name))
            self._view.form &= not self._view.presenting
            self._stage.look.numbers = self._view.drawer == "Numbers"
            self._stage.redraw()

    def _fit_type(self) -> None:
        self.text.setMinimumHeight(2 * QFontMetrics(QApplication.font()).height())

    def _press_next(self) -> None:
        """Only the button finishes, so that a presenter's extra key press loses nothing."""
        if self.next.text() == "Finish":
            self.end()
        else:
            self.go_on()

    def _go_to(self, index: int, shown: bool) -> None:
        assert self.lesson
        before, self.index, view = self.stop, index, self._view
        stop = self.stop
        setup = self._setup if stop.slider and stop.slider == before.slider else self.lesson.setup
        view.hidden, view.decision_space = stop.hide, stop.decision_space
        view.drawer = "Numbers" if stop.numbers else ""
        self._stage.look.numbers = stop.numbers or bool(stop.slider)
        self._offer(stop.slider, setup)
        self._travel(setup, shown)
        self._stage.playhead.suspense = shown and bool(stop.ask)
        self._show("Running to the next stop…" if shown else stop.text)

    def _travel(self, setup: hf.Setup, shown: bool) -> None:
        assert self.lesson
        frame, self.travelling, self._step = self._engine.frame, False, None
        if setup is not self._setup or (frame and frame.snapshot.setup.edits != setup.edits):
            self._setup = setup
            self.run_wanted.emit(setup)
        self._engine.travel(self.lesson.stops[: self.index + 1], shown)
        self.travelling, self.unseen = True, not shown

    def _offer(self, name: str, setup: hf.Setup) -> None:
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
            self._slot.addWidget(self.field)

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
            stop, self.travelling, self.unseen = self.stop, False, False
            self._step = self._engine.frame.snapshot.step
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
        if self.lesson and self.asking and self._step not in (None, frame.snapshot.step):
            self._reveal()

    def _notice_pause(self, playing: bool) -> None:
        """An order of the user's own interrupts the journey, which Next then takes up again."""
        if self.travelling and not self._engine.settled:
            self.travelling = self.unseen = False
            self._stage.playhead.resume()
            self._show("Press Next to go on with the lesson.")

    def _show(self, text: str) -> None:
        assert self.lesson
        count = len(self.lesson.stops)
        self.title.setText(f"{self.lesson.title}: {self.index + 1} of {count}")
        self.text.setText(text)
        self.back.setEnabled(self.index > 0)
        self.next.setEnabled(not self.travelling)
        arrived = self._step is not None
        last = arrived and self.index + 1 == count
        self.next.setText("Reveal" if arrived and self.asking else "Finish" if last else "Next")
