"""Leading through a lesson, stop by stop."""

from collections.abc import Set
from dataclasses import replace

from PySide6.QtCore import QObject, Signal

import hivefront as hf
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.widgets import attempt, release_focus
from hivefront_gui.live.engine import Engine
from hivefront_gui.model.homework import Sheet
from hivefront_gui.model.lesson import Lesson, Stop, with_value
from hivefront_gui.model.options import Pace, ViewOptions
from hivefront_gui.teach.banner import Banner, Controls
from hivefront_gui.teach.board import Board
from hivefront_gui.teach.deck import Deck
from hivefront_gui.teach.homework_dialogs import hand_in, may_close, may_hand_in
from hivefront_gui.teach.replies import (
    NOT_COUNTED,
    RIGHT_ANSWER,
    WRONG_ANSWER,
    opening_text,
    reply_text,
)
from hivefront_gui.teach.slides.slide import RIGHT, Question, Slide
from hivefront_gui.teach.stage_stops import StageStops

# A lesson sets these options. The user's own values come back when it ends.
_RESTORED_OPTIONS = "pace", "decision_space", "drawer", "hidden"
_LINES_ABOVE_A_SLIDE = 3
_LINES_ABOVE_THE_STAGE = 2


class Guide(QObject):
    """It shows each stop on the board or on the stage, and takes the answers.

    Attributes:
        lesson: The open lesson, if any.
        index: The position of the current stop.
        sheet: The student's answers, if the lesson is a homework.
        on_board: Whether the board is shown in the place of the stage.
        banner, board, controls: The widgets, which the owner lays out.
    """

    run_wanted = Signal(object)  # a setup, to be loaded without ending the lesson
    layout_changed = Signal()
    dismissed = Signal()  # the user has ended the lesson, and asked for nothing in its place

    def __init__(self, engine: Engine, stage: Stage, view: ViewOptions) -> None:
        super().__init__()
        self._engine = engine
        self._stage = stage
        self._view = view
        self.lesson: Lesson | None = None
        self.index = 0
        self.sheet: Sheet | None = None
        self.on_board = False
        self.banner = Banner()
        self.board = Board()
        self.controls = Controls()
        self._deck = Deck()
        self._stage_stops = StageStops(engine, stage)
        self._stage_setup: hf.Setup | None = None  # with the value of the stop's slider
        self._options_before = replace(view)
        for widget in (self.banner, self.board, self.controls):
            widget.hide()
        self._connect()

    @property
    def stop(self) -> Stop:
        assert self.lesson
        return self.lesson.stops[self.index]

    @property
    def travelling(self) -> bool:
        """Whether the stop's picture is still to come."""
        if self.lesson and self.stop.topic:
            return self.index not in self._deck.slides or self._deck.varying
        return self._stage_stops.travelling

    @property
    def hiding_frames(self) -> bool:
        return self._stage_stops.hiding_frames

    @property
    def asking(self) -> bool:
        """Whether a question is open, and its answer still hidden."""
        question = self.board.open_question
        return self._stage_stops.asking or (question is not None and question.marked)

    def begin(self, lesson: Lesson, sheet: Sheet | None = None) -> None:
        """The engine has just been given the lesson's run."""
        self.lesson = lesson
        self.sheet = sheet
        self._options_before = replace(self._view)
        self._stage_setup = lesson.setup
        self.index = 0
        self._view.pace = Pace.BEE
        self._view.teaching = True
        self._deck.find(lesson)
        self._go_to(0, forwards=True)

    def go_on(self) -> None:
        if not self.lesson or self.travelling:
            return
        on_stage = not self.stop.topic
        question = self.board.open_question
        if on_stage and not self._stage_stops.arrived:
            self._go_to(self.index, forwards=True)
        elif on_stage and self.asking:
            self._stage_stops.reveal()
        elif not (on_stage or self.on_board):
            self._toggle_run()
        elif question and question.several and self.board.chosen:
            self._mark(self.board.chosen)
        elif self.asking and not self.sheet:
            self._reply(RIGHT, verdict="")
        elif self.index + 1 < len(self.lesson.stops):
            self._go_to(self.index + 1, forwards=True)
        else:
            self._show_controls()
            self.controls.title.setText(f"{self.controls.title.text()} · The end")

    def go_back(self) -> None:
        """From an answer, go back to its question."""
        if self.lesson:
            self._go_to(self.index if self._answered() else max(self.index - 1, 0), forwards=False)

    def end(self) -> None:
        if not self.lesson:
            return
        self.lesson = None
        self.sheet = None
        self._deck.clear()
        self._stage_stops.leave()
        self.board.show_slide(None)
        self._lay_out(on_board=False)
        self._view.teaching = False
        for name in _RESTORED_OPTIONS:
            setattr(self._view, name, getattr(self._options_before, name))
        self._stage.look.numbers = self._view.drawer == "Numbers"
        self._stage.redraw()

    def may_end(self) -> bool:
        """Offer to save a homework's answers that would be lost."""
        sheet = self.sheet
        return sheet is None or bool(attempt(self.banner, lambda: may_close(self.banner, sheet)))

    def close(self) -> bool:
        """End the lesson, unless the student wants to keep unsaved answers. Say if it has ended."""
        if not self.may_end():
            return False
        self.end()
        return True

    def shut_down(self) -> None:
        self._deck.shut_down()

    def _connect(self) -> None:
        board = self.board
        controls = self.controls
        for part in (board, controls):
            part.next_wanted.connect(self.go_on)
            part.back_wanted.connect(self.go_back)
        board.answered.connect(self._mark)
        board.chosen_changed.connect(self._show_controls)
        controls.picked.connect(board.pick)
        controls.value_entered.connect(self._try_value)
        controls.next_pressed.connect(self._press_next)
        controls.run_toggled.connect(self._toggle_run)
        controls.close_wanted.connect(self._dismiss)
        self._deck.found.connect(self._take_slide)
        self._deck.varied.connect(self._show_varied)
        self._deck.refused.connect(self._refuse_value)
        self._stage_stops.said.connect(self._say)
        self._stage_stops.run_wanted.connect(self.run_wanted)
        self._engine.playing_changed.connect(self._notice_play)

    def _dismiss(self) -> None:
        if self.close():
            self.dismissed.emit()

    def _answered(self) -> bool:
        if self.stop.topic:
            return bool(self.stop.question) and self.board.mistake is not None
        return bool(self.stop.ask) and self._stage_stops.arrived and not self.asking

    def _press_next(self) -> None:
        """Only the button ends a lesson, so that one Page Down too many does not close it."""
        if self.controls.next.text() == "Finish":
            self._dismiss()
        elif self.sheet and self.controls.next.text() == "Hand in…":
            sheet = self.sheet
            if not may_hand_in(self.banner, sheet):
                return
            if message := attempt(self.banner, lambda: hand_in(self.banner, sheet)):
                self._say(message)
        else:
            self.go_on()

    def _go_to(self, index: int, forwards: bool) -> None:
        assert self.lesson and self._stage_setup
        previous = self.stop
        self.index = index
        stop = self.stop
        self._deck.stop_varying()
        self._stage_stops.leave()
        self._view.hidden = stop.hide
        self._view.decision_space = stop.decision_space
        self._view.drawer = "Numbers" if stop.numbers else ""
        self._stage.look.numbers = stop.numbers or bool(stop.slider and not stop.topic)
        self.board.show_slide(None)
        self.controls.offer_choices({})
        self._lay_out(on_board=bool(stop.topic))
        if stop.topic:
            self.controls.offer_slider("", stop.setup)
            self._say("Running the bees…")
            self._take_slide(index)
            return
        # A slider keeps the user's value while the stops offer the same one.
        if not (stop.slider and stop.slider == previous.slider):
            self._stage_setup = self.lesson.setup
        self.controls.offer_slider(stop.slider, self._stage_setup)
        self._stage_stops.travel(
            self.lesson.way_to(index), self._stage_setup, forwards, bool(stop.ask)
        )

    def _take_slide(self, index: int) -> None:
        slide = self._deck.slides.get(index)
        if index != self.index or slide is None:
            return
        if isinstance(slide, str):
            self._say(slide)
            return
        self.board.show_slide(slide, moving=not self._view.reduced_motion)
        self.controls.offer_choices(slide.choices() if isinstance(slide, Question) else {})
        self.controls.offer_slider(self.stop.slider, slide.act.after.setup)
        self._say(opening_text(self.stop, slide))

    def _mark(self, answer: Set[str]) -> None:
        question = self.board.slide
        assert isinstance(question, Question)
        mistake = question.mistake_in(answer)
        verdict = ""
        if question.marked:
            verdict = RIGHT_ANSWER if mistake == RIGHT else WRONG_ANSWER
        if self.sheet and question.marked:
            if self.sheet.has_answer(self.index):
                verdict += f" {NOT_COUNTED}"
            self.sheet.record(self.index, question.names_of(answer), mistake == RIGHT)
        self._reply(mistake, verdict)

    def _reply(self, mistake: str, verdict: str) -> None:
        question = self.board.slide
        assert isinstance(question, Question)
        text = reply_text(self.stop, question, self.board.show_reply(mistake))
        self._say(f"{verdict} {text}".strip())

    def _try_value(self, value: object) -> None:
        """Show the stop again, with the same seed."""
        assert self.lesson and self.controls.field
        stop = self.stop
        try:
            setup = with_value(stop.setup, stop.slider, value)
        except hf.InputError as error:
            self._refuse_value(str(error))
            return
        self.controls.field.show_value(setup.parameters[stop.slider])
        if isinstance(slide := self._deck.slides.get(self.index), Slide):
            self._deck.vary(slide, stop, setup.parameters[stop.slider])
        else:
            self._stage_setup = setup
            self._stage_stops.travel(
                self.lesson.way_to(self.index), setup, shown=False, asking=False
            )

    def _show_varied(self, slide: Slide) -> None:
        self.board.show_slide(slide)
        self.controls.offer_choices(slide.choices() if isinstance(slide, Question) else {})
        self._say(opening_text(self.stop, slide))

    def _refuse_value(self, message: str) -> None:
        if self.controls.field:
            self.controls.field.refuse(message)

    def _toggle_run(self) -> None:
        """Show the slide's run on the stage, at the slide's step, or go back to the slide."""
        if self.on_board and (slide := self.board.slide):
            self.run_wanted.emit(slide.act.after.setup)
            self._engine.seek(step=slide.act.after.step)
        self._lay_out(not self.on_board)
        self._show_controls()

    def _notice_play(self, playing: bool) -> None:
        if playing and self.on_board:
            self._lay_out(on_board=False)
            self._show_controls()

    def _lay_out(self, on_board: bool) -> None:
        self.on_board = on_board
        if on_board and self._engine.playing:
            self._engine.pause()
        # In a slide's run, the stage's own caption is the narrator.
        in_run = self.lesson is not None and bool(self.stop.topic) and not on_board
        self.banner.setVisible(self.lesson is not None and not in_run)
        self.banner.keep_lines(_LINES_ABOVE_A_SLIDE if on_board else _LINES_ABOVE_THE_STAGE)
        self.controls.setVisible(self.lesson is not None)
        self.layout_changed.emit()
        self.board.setVisible(on_board)
        if on_board:
            self.board.setFocus()
        else:
            release_focus(self.board)

    def _say(self, text: str) -> None:
        self.banner.setText(text)
        self.board.setAccessibleDescription(text)
        self._show_controls()

    def _show_controls(self) -> None:
        assert self.lesson
        controls = self.controls
        slide = self.board.slide
        who = f", {self.sheet.student}" if self.sheet else ""
        controls.title.setText(f"{self.lesson.place_of(self.index)} · {self.lesson.title}{who}")
        controls.show_chosen(
            self.board.chosen, self.on_board and self.board.open_question is not None
        )
        in_run = bool(self.stop.topic) and not self.on_board
        # The run would give a question's answer away.
        controls.run.setVisible(in_run or bool(slide and slide.act.after.step and not self.asking))
        controls.run.setText("Back to the lesson" if in_run else "Open the run")
        controls.back.setEnabled(not in_run and (self.index > 0 or self._answered()))
        controls.next.setEnabled(not (in_run or self._stage_stops.travelling))
        controls.next.setText(self._name_of_next())

    def _name_of_next(self) -> str:
        assert self.lesson
        question = self.board.open_question
        arrived = bool(self.stop.topic) or self._stage_stops.arrived
        if question and question.several and self.board.chosen:
            return "Check"
        if arrived and self.asking and not (self.sheet and question):
            return "Reveal"
        if arrived and self.index + 1 == len(self.lesson.stops):
            return "Hand in…" if self.sheet else "Finish"
        return "Skip" if arrived and self.asking else "Next"
