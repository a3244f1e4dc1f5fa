"""The board, on which a lesson's slides are shown and answered."""

import time

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent, QPalette
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import row
from hivefront_gui.plots.diagram import Diagram
from hivefront_gui.plots.diagram_view import DiagramView
from hivefront_gui.plots.objective_view import axis_title, objective_titles
from hivefront_gui.teach.maps import grounds_of
from hivefront_gui.teach.slides.places import ExploreSlide
from hivefront_gui.teach.slides.slide import Question, Slide

_FRAME_MS = 20
_LONGEST_TRAIL = 400  # places
_Key = Qt.Key
# Each arrow's direction, right and up.
_ARROWS = {
    _Key.Key_Left: (-1, 0),
    _Key.Key_Right: (1, 0),
    _Key.Key_Up: (0, 1),
    _Key.Key_Down: (0, -1),
}
_ENTER = _Key.Key_Return, _Key.Key_Enter
# Elsewhere these move the run, which the board hides.
_OWN_KEYS = *_ARROWS, *_ENTER, _Key.Key_Space, _Key.Key_Home, _Key.Key_End


def show_in(view: DiagramView, diagram: Diagram, problem: hf.Problem) -> None:
    """Show a diagram with its problem's map and titles."""
    ground = grounds_of(problem)[diagram.map_is_subject] if diagram.is_map else None
    view.map = ground
    view.landmarks = ground.paint_landmarks if ground else None
    if diagram.is_map:
        view.show_titles(*(axis_title(problem, name) for name in problem.variables))
    else:
        view.show_titles(*objective_titles(problem))
    view.show_diagram(diagram)


class Board(QWidget):
    """Up to two diagrams, side by side.

    Attributes:
        views: Both views, of which the second may be hidden.
        slide: The one on show, if any.
        mistake: What the reply on show is about, or None before an answer.
        chosen: The keys that the user has chosen.
        visited: The places that the user has dragged the point to.
    """

    answered = Signal(object)  # the chosen keys
    chosen_changed = Signal()
    next_wanted = Signal()
    back_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.views = DiagramView("Left picture"), DiagramView("Right picture")
        self.slide: Slide | None = None
        self.mistake: str | None = None
        self.chosen: frozenset[str] = frozenset()
        self.visited: list[int] = []
        self._pointed = ""
        self._started_at: float | None = None  # while the slide moves
        self._timer = QTimer(self, singleShot=True, interval=_FRAME_MS)
        self._timer.timeout.connect(self.redraw)
        self.setLayout(row(*((view, 1) for view in self.views), margin=2, spacing=0))
        self.setAccessibleName("The lesson's picture")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        for view in self.views:
            view.viewport().installEventFilter(self)
        themes.changed.connect(self.redraw)

    @property
    def moving(self) -> bool:
        return self._started_at is not None

    @property
    def open_question(self) -> Question | None:
        """The question, while it takes answers. One that is not marked always does."""
        slide = self.slide
        if isinstance(slide, Question) and (self.mistake is None or not slide.marked):
            return slide
        return None

    def show_slide(self, slide: Slide | None, moving: bool = False) -> None:
        self.slide = slide
        self.mistake = None
        self.chosen = frozenset()
        self.visited = [slide.start] if isinstance(slide, ExploreSlide) else []
        self._pointed = ""
        self._started_at = time.perf_counter() if moving and slide and slide.seconds else None
        self.redraw()

    def show_reply(self, mistake: str) -> str:
        """Draw the reply to an answer, and return its words."""
        assert isinstance(self.slide, Question)
        self.mistake = mistake
        self.finish_motion()
        return self.slide.explain(mistake).text

    def finish_motion(self) -> None:
        self._started_at = None
        self.redraw()

    def pick(self, key: str) -> None:
        if (question := self.open_question) is None:
            return
        self.chosen = self.chosen ^ {key} if question.several else frozenset([key])
        self.redraw()
        self.chosen_changed.emit()
        if not question.several:
            self.answered.emit(self.chosen)

    def redraw(self) -> None:
        diagrams = self._diagrams()
        for number, view in enumerate(self.views):
            view.setVisible(number < len(diagrams))
        for view, diagram in zip(self.views, diagrams, strict=False):
            assert self.slide
            view.chosen = self.chosen
            view.pointed = self._pointed
            show_in(view, diagram, self.slide.problem)
        if self.moving:
            self._timer.start()

    def event(self, event: QEvent) -> bool:
        """Take the keys that are of use here before the menus' shortcuts do."""
        overriding = event.type() == QEvent.Type.ShortcutOverride
        if overriding and isinstance(event, QKeyEvent) and self._uses(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = _Key(event.key()) if event.key() in _OWN_KEYS else None
        if not self._uses(event):
            event.ignore()
        elif isinstance(self.slide, ExploreSlide) and key in _ARROWS:
            self._visit(self.slide.place_beside(self.visited[-1], *_ARROWS[key]))
        elif question := self.open_question:
            self._answer_by_key(question, key, event.text().upper())
        elif key in (_Key.Key_Right, _Key.Key_Space, *_ENTER):
            self.next_wanted.emit()
        elif key == _Key.Key_Left:
            self.back_wanted.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        view = watched.parent()
        if not (isinstance(event, QMouseEvent) and isinstance(view, DiagramView)):
            return False
        pressed = event.type() in (QEvent.Type.MouseButtonPress, QEvent.Type.MouseButtonDblClick)
        held = bool(event.buttons() & Qt.MouseButton.LeftButton)
        if pressed:
            self.setFocus()
        if isinstance(self.slide, ExploreSlide):
            self._follow_drag(self.slide, view, event.position(), held)
            return True
        key = view.key_at(event.position()) if self.open_question else ""
        view.viewport().setCursor(
            Qt.CursorShape.PointingHandCursor if key else Qt.CursorShape.ArrowCursor
        )
        self._point_at(key)
        if key and pressed and held:
            self.pick(key)
        return True

    def _diagrams(self) -> list[Diagram]:
        slide = self.slide
        if slide is None:
            return []
        if isinstance(slide, ExploreSlide):
            return slide.draw_at(self.visited)
        if isinstance(slide, Question) and self.mistake is not None:
            return slide.explain(self.mistake).diagrams
        share = 1.0
        if self._started_at is not None:
            share = min((time.perf_counter() - self._started_at) / slide.seconds, 1.0)
        if share == 1:
            self._started_at = None
        return slide.draw(share)

    def _uses(self, event: QKeyEvent) -> bool:
        modifiers = Qt.KeyboardModifier
        if event.modifiers() & (
            modifiers.ControlModifier | modifiers.AltModifier | modifiers.MetaModifier
        ):
            return False
        question = self.open_question
        is_choice = question is not None and event.text().upper() in question.choices()
        return is_choice or event.key() in _OWN_KEYS

    def _answer_by_key(self, question: Question, key: Qt.Key | None, typed: str) -> None:
        keys = list(question.choices())
        if typed in keys:
            self.pick(typed)
        elif key in _ARROWS:
            way = 1 if key in (_Key.Key_Right, _Key.Key_Down) else -1
            if self._pointed:
                self._point_at(keys[(keys.index(self._pointed) + way) % len(keys)])
            else:
                self._point_at(keys[0 if way > 0 else -1])
        elif (
            key in _ENTER
            and self.chosen
            and (question.several or self._pointed in ("", *self.chosen))
        ):
            self.next_wanted.emit()
        elif self._pointed and key in (_Key.Key_Space, *_ENTER):
            self.pick(self._pointed)

    def _point_at(self, key: str) -> None:
        if key != self._pointed:
            self._pointed = key
            self.redraw()

    def _follow_drag(
        self, slide: ExploreSlide, view: DiagramView, place: QPointF, held: bool
    ) -> None:
        on_map = view.diagram.is_map
        view.viewport().setCursor(
            Qt.CursorShape.CrossCursor if on_map else Qt.CursorShape.ArrowCursor
        )
        if held and on_map:
            self._visit(slide.place_near(view.project.point_at(place)))

    def _visit(self, place: int) -> None:
        if place != self.visited[-1]:
            self.visited = [*self.visited[-_LONGEST_TRAIL:], place]
            self.redraw()
