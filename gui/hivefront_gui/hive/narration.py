"""Under the plots: the phases of the cycle, the caption, and what a finished run offers."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QPolygonF
from PySide6.QtWidgets import QSizePolicy, QWidget

import hivefront as hf
from hivefront import Phase
from hivefront_gui.hive.sketch import Moment
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.kit.widgets import button, column, row
from hivefront_gui.live.front_checker import FrontChecker
from hivefront_gui.live.player import Frame
from hivefront_gui.model.progress import Progress
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.canvas import Painted, draw_fitted
from hivefront_gui.story.acts import VERDICT
from hivefront_gui.story.summary import budget_too_small, summary_of, verdict_of

_NAMES = {
    Phase.EMPLOYED: "Employed bees",
    Phase.ONLOOKER: "Onlookers",
    Phase.SCOUT: "Scouts",
    Phase.TRUNCATION: "Thinning",
}
_WITH_A_BEE = Phase.EMPLOYED, Phase.ONLOOKER, Phase.SCOUT, Phase.MIGRATION
_LARGER = 1.2
_COUNTER_MS = 150


class PhaseStrip(Painted):
    """The phases in their order, each role with its bee. The one at work is lit."""

    clicked = Signal(object)  # a phase

    def __init__(self) -> None:
        super().__init__("Phases of the cycle")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._phases: tuple[Phase, ...] = ()
        self.lit: Phase | None = None
        self.places: dict[Phase, QRectF] = {}
        self.setToolTip("Click a phase to go to its next step")

    def show_phase(self, algorithm: hf.Algorithm, phase: Phase | None) -> None:
        if (algorithm.phases, phase) != (self._phases, self.lit):
            self._phases = algorithm.phases
            self.lit = phase
            self.setAccessibleDescription("" if phase is None else phase.name.lower())
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for phase, place in self.places.items():
            if place.contains(event.position()):
                self.clicked.emit(phase)

    def sizeHint(self) -> QSize:
        return QSize(100, round(1.6 * self.fontMetrics().height()))

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        metrics = painter.fontMetrics()
        names = [_NAMES.get(phase, phase.name.capitalize()) for phase in self._phases]
        room = area.width() - 16
        widths = [metrics.horizontalAdvance(name) + 1.4 * metrics.height() for name in names]
        wider = [
            width + 1.2 * metrics.height() if phase in _WITH_A_BEE else width
            for phase, width in zip(self._phases, widths, strict=True)
        ]
        with_bees = sum(wider) <= room  # in a narrow window the names need the room
        if with_bees:
            widths = wider
        squeeze = min(1.0, room / max(sum(widths), 1))
        box = area.adjusted(8, 2, 0, -2)
        self.places = {}
        for phase, name, width in zip(self._phases, names, widths, strict=True):
            box.setWidth(width * squeeze)
            self.places[phase] = QRectF(box)
            self._paint_chevron(painter, box, phase, name, with_bees, vector)
            box.moveLeft(box.right())

    def _paint_chevron(
        self, painter: QPainter, box: QRectF, phase: Phase, name: str, with_bee: bool, vector: bool
    ) -> None:
        theme, lit = themes.current, phase == self.lit
        colour = theme.of_phase(phase)
        tip = 0.35 * box.height()
        left, right, middle = box.left(), box.right() - 2, box.center().y()
        corners = [(left, box.top()), (right, box.top()), (right + tip, middle)]
        corners += [(right, box.bottom()), (left, box.bottom()), (left + tip, middle)]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tint(colour, 1.0 if lit else 0.13))
        painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
        room = box.adjusted(tip, 0, 0, 0)
        if with_bee and phase in _WITH_A_BEE:
            size = 0.9 * box.height()
            at = room.left() + 0.65 * size, middle
            glyphs.stamp(painter, glyphs.bee, at, vector, size, colour, 0)
            room.setLeft(room.left() + size)
        ink = theme.canvas if lit else theme.text
        draw_fitted(painter, room, name, Qt.AlignmentFlag.AlignCenter, ink)


class Counter(Painted):
    """The cycle and the evaluations."""

    _WIDEST = "Cycle 88,888 · 8,888,888 of 8,888,888 evaluations"

    def __init__(self) -> None:
        super().__init__("Evaluations so far")
        self.text = ""
        self._timer = QTimer(self, singleShot=True, interval=_COUNTER_MS)
        self._timer.timeout.connect(self.update)

    def show_text(self, text: str, at_once: bool = True) -> None:
        """At speed it changes in every frame, which nobody could read."""
        if text == self.text:
            return
        self.text = text
        if at_once:
            self.update()
        elif not self._timer.isActive():
            self._timer.start()

    def sizeHint(self) -> QSize:
        metrics = self.fontMetrics()
        return QSize(metrics.horizontalAdvance(self._WIDEST) + 8, metrics.height())

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        draw_fitted(painter, area.adjusted(0, 0, -8, 0), self.text, right, themes.current.muted)


class CaptionBar(Painted):
    """Two lines of large type, in a space that does not change with them."""

    def __init__(self) -> None:
        super().__init__("Caption")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.text = ""
        self._colour = ""

    def show_text(self, text: str, colour: str = "") -> None:
        if (text, colour) != (self.text, self._colour):
            self.text, self._colour = text, colour
            self.setAccessibleDescription(text)
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, 2 * QFontMetrics(self._type()).height() + 7)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        if self._colour:
            painter.fillRect(QRectF(8, 3, 4, area.height() - 6), QColor(self._colour))
        painter.setFont(self._type())
        room = area.adjusted(20, 3, -6, -1)
        draw_fitted(painter, room, self.text, Qt.AlignmentFlag.AlignTop, themes.current.text)

    def _type(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * _LARGER)
        return font


class Narration(QWidget):
    """The strip of phases, the counter, the caption and its buttons.

    time_left: how long a Python problem's run will take, or "".
    waiting: whether Play has been pressed, so that a first answer may be awaited.
    checkable: whether the finished run may be repeated, to check its front.
    with_notes: whether the caption gives a finished front's notes.
    """

    export_wanted = Signal()
    more_wanted = Signal()  # twice the budget
    check_wanted = Signal()
    merge_wanted = Signal()

    def __init__(self, checker: FrontChecker) -> None:
        super().__init__()
        self._checker = checker
        self.strip = PhaseStrip()
        self.counter = Counter()
        self.caption = CaptionBar()
        self.go_on = button("Go on", self.more_wanted.emit, "Double the budget, and keep the past")
        self.export = button(
            "Export the front…", self.export_wanted.emit, "Save it as CSV (Ctrl+E)"
        )
        tip = "Repeat the run with other seeds and another algorithm, and compare the fronts"
        self.check = button("Check the front", self.check_wanted.emit, tip)
        self.stop = button("Stop the check", checker.clear)
        tip = "Go on from the best solutions of all these runs. This run is kept in Compare."
        self.merge = button("Merge the fronts", self.merge_wanted.emit, tip)
        self._buttons = self.go_on, self.check, self.stop, self.merge, self.export
        for each in self._buttons:
            each.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            each.hide()
        self.time_left = ""
        self.waiting = False
        self._stall = ""
        self._shown: tuple[Frame, Moment, Progress | None] | None = None
        self.checkable = False
        self.with_notes = True
        buttons = row(*self._buttons)
        buttons.setContentsMargins(0, 0, 6, 0)
        phases = row((self.strip, 1), self.counter, spacing=0)
        self.setLayout(column(phases, row((self.caption, 1), buttons, spacing=0), spacing=0))

    def show_start(self, setup: hf.Setup) -> None:
        self._stall = ""
        self._shown = None
        self.strip.show_phase(setup.algorithm, None)
        self.counter.show_text("")
        self.caption.show_text("Getting ready…")
        for each in self._buttons:
            each.hide()

    def show_stall(self, text: str) -> None:
        """Name the call that the run is waiting for, in place of the time left. "" ends that."""
        if text != self._stall:
            self._stall = text
            if self._shown:
                self.show_moment(*self._shown)

    def show_moment(self, frame: Frame, moment: Moment, progress: Progress | None) -> None:
        self._shown = (frame, moment, progress)
        now, act = moment.now, moment.act
        self.strip.show_phase(now.setup.algorithm, act.phase if act else None)
        self.counter.show_text(self._count(moment), at_once=act is not None or not frame.busy)
        over = now.finished and act is None and not frame.replaying
        check = self._checker.check if over else None
        working_on = self._checker.working_on if over else ""
        if check or working_on:
            self.caption.show_text(verdict_of(check) if check else working_on)
        else:
            self.caption.show_text(*self._caption(frame, moment, progress))
        unchecked = over and not (check or working_on)
        mergeable = bool(check and check.leaders)
        self.export.setVisible(over and len(now.front.F) > 0)
        self.go_on.setVisible(over and not mergeable and budget_too_small(now, progress))
        self.go_on.setText(f"Go on to {2 * now.setup.evaluations:,}")
        self.check.setVisible(unchecked and self.checkable)
        self.stop.setVisible(bool(working_on))
        self.merge.setVisible(mergeable)

    def _count(self, moment: Moment) -> str:
        now = moment.now
        cycle = moment.act.events[-1].cycle if moment.act else now.cycle
        spent = f"{now.evaluations:,} of {now.setup.evaluations:,} evaluations"
        if self._stall:
            return f"{spent} · waiting for a call"
        if self.time_left:
            return f"{spent} · {self.time_left} left"
        return f"Cycle {cycle:,} · {spent}" if cycle else spent

    def _caption(self, frame: Frame, moment: Moment, progress: Progress | None) -> tuple[str, str]:
        """Return the text, and the colour of the bar beside it."""
        now, beat, theme = moment.now, frame.beat, themes.current
        if frame.replaying:
            return "Replaying the saved run, up to where it was left…", ""
        if self._stall:
            return self._stall, theme.bad
        if self.waiting and now.step == 0 and not now.setup.problem.compiled:
            return "Waiting for the function's first answer…", ""
        if beat is None:
            return summary_of(now, progress, self.with_notes), ""
        if len(beat.acts) > 1:
            return beat.caption.text, theme.muted
        pending = moment.progress < VERDICT and beat.caption.outcome
        text = f"{beat.caption.lead}…" if pending else beat.caption.text
        return text, theme.of_phase(beat.acts[0].phase)
