"""Play, step, pace, speed and the timeline."""

import functools
import math
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import (
    QAction,
    QActionGroup,
    QColor,
    QFontMetrics,
    QIcon,
    QPainter,
    QPixmap,
    QPolygonF,
)
from PySide6.QtWidgets import QApplication, QWidget

import hivefront as hf
from hivefront_gui.kit.controls import Slider, ToolButton
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import label, row
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import NO_LIMIT, Frame, Tempo
from hivefront_gui.model.options import Pace, ViewOptions
from hivefront_gui.views.timeline import Timeline

HASTES = (0.35, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0)
SPEEDS = (*(each * 10**power for power in range(1, 5) for each in (1, 2, 5)), 100_000, NO_LIMIT)
SKIPS = {
    hf.Milestone.SCOUT: "a scout",
    hf.Milestone.MIGRATION: "a migration",
    hf.Milestone.ARCHIVE_CHANGE: "an archive change",
    hf.Milestone.RESCALE: "a grid rescale",
}
_SECONDS_FLAT_OUT = 10  # that a run takes at first
# Each part of a symbol is a triangle (from, to) or a bar (at), across a square of 16.
_SYMBOLS: dict[str, tuple[tuple[float, ...], ...]] = {
    "restart": ((1,), (9, 3), (15, 9)),
    "back": ((10, 2), (11.5,)),
    "play": ((4, 14),),
    "pause": ((4,), (9.5,)),
    "step": ((2,), (6, 14)),
    "finish": ((1, 7), (7, 13), (13,)),
}


class Transport(QWidget):
    said = Signal(str)

    def __init__(self, engine: Engine, view: ViewOptions) -> None:
        super().__init__()
        self._engine, self._view, self._budget, self._wanted = engine, view, 0, ""
        self._haste, self._steps_a_second, self._suited = 1.0, NO_LIMIT, 0.0
        self.controls = {
            "restart": self._action("&Restart", "Home", lambda: engine.seek(step=0)),
            "back": self._action("Step &Back", "Left", engine.step_back),
            "play": self._action("&Play or Pause", "Space", self.toggle),
            "step": self._action("&Step", "Right", engine.step),
            "finish": self._action("Run to the &End", "End", engine.finish),
        }
        self.paces, group = {}, QActionGroup(self)
        for number, pace in enumerate(Pace, 1):
            choose = functools.partial(setattr, view, "pace", pace)
            self.paces[pace] = group.addAction(self._action(pace.value, str(number), choose))
            self.paces[pace].setCheckable(True)
        self.skips = {
            goal: self._action(f"To {name}", "", functools.partial(self._skip_to, goal))
            for goal, name in SKIPS.items()
        }
        self.speed, self.rate, self.timeline = Slider("Speed", 1), label(tone="muted"), Timeline()
        self.speed.setPageStep(1)
        self.speed_controls = (
            self._action("&Faster", "]", lambda: self.speed.setValue(self.speed.value() + 1)),
            self._action("S&lower", "[", lambda: self.speed.setValue(self.speed.value() - 1)),
        )
        self.timeline.setToolTip("Drag to any moment. Ticks are scouts or migrations, and ▼ edits.")
        self._buttons = [ToolButton(action) for action in self.controls.values()]
        paces = row(*map(ToolButton, self.paces.values()), spacing=0)
        speed = row(self.speed, self.rate, spacing=4)
        buttons = row(*self._buttons, spacing=0)
        self.setLayout(row(buttons, paces, speed, (self.timeline, 1), margin=3, spacing=10))
        self.speed.valueChanged.connect(self._set_speed)
        self.timeline.sought.connect(self._seek)
        self.timeline.mark_chosen.connect(self._seek_step)
        engine.playing_changed.connect(self._restyle)
        engine.searched.connect(self._report_search)
        themes.changed.connect(self._restyle)
        view.events.pace.connect(self._show_tempo)
        self._restyle()

    def commands(self) -> list[QAction]:
        return [
            *self.controls.values(),
            *self.paces.values(),
            *self.speed_controls,
            *self.skips.values(),
        ]

    def prepare(self, setup: hf.Setup) -> None:
        """Offer the skips that this algorithm has. A new budget gets a speed that suits it."""
        algorithm = setup.algorithm
        self.skips[hf.Milestone.SCOUT].setVisible(hf.Phase.SCOUT in algorithm.phases)
        self.skips[hf.Milestone.MIGRATION].setVisible(hf.Phase.MIGRATION in algorithm.phases)
        self.skips[hf.Milestone.RESCALE].setVisible(algorithm.grid is not None)
        suited = setup.evaluations / _SECONDS_FLAT_OUT if setup.problem.compiled else 1e6
        self._budget = setup.evaluations
        if suited != self._suited:
            self._suited = suited
            self._steps_a_second = min(SPEEDS, key=lambda s: abs(math.log(min(s, 1e6) / suited)))
            self._show_tempo()
        self.timeline.show_moment(0, 0, self._budget, {})

    def show_frame(self, frame: Frame) -> None:
        present, recording = frame.snapshot.evaluations, frame.recording
        marks = dict(recording.marks)
        self.timeline.show_moment(present, recording.reached.evaluations, self._budget, marks)

    def toggle(self) -> None:
        engine = self._engine
        if engine.playing or (engine.frame and engine.frame.busy and engine.up_to_date):
            engine.pause()
            return
        if engine.frame and engine.settled and engine.frame.snapshot.finished:
            engine.rewind(0)
        engine.play()

    def _action(self, text: str, key: str, act: Callable[[], object]) -> QAction:
        action = QAction(text, self)
        action.setShortcut(key)
        action.setToolTip(f"{text.replace('&', '')} ({key})" if key else "")
        action.setIconVisibleInMenu(False)
        action.triggered.connect(lambda: act())
        return action

    def _seek(self, evaluations: int) -> None:
        self._engine.seek(evaluations=evaluations)

    def _seek_step(self, step: int) -> None:
        self._engine.seek(step=step)

    def _skip_to(self, goal: hf.Milestone) -> None:
        self._wanted = SKIPS[goal]
        self._engine.step_to(goal)

    def _set_speed(self, notch: int) -> None:
        if self._view.pace == Pace.FLAT_OUT:
            self._steps_a_second = SPEEDS[notch]
        else:
            self._haste = HASTES[notch]
        self._show_tempo()

    def _show_tempo(self) -> None:
        """The one slider holds a speed for flat out, and another for the paces with captions."""
        pace, speed = self._view.pace, self._steps_a_second
        if pace == Pace.FLAT_OUT:
            notches, value, text = (
                SPEEDS,
                speed,
                "no limit" if speed == NO_LIMIT else f"{speed:,}/s",
            )
        else:
            notches, value, text = HASTES, self._haste, f"speed {self._haste:g}×"
        self.paces[pace].setChecked(True)
        self.rate.setText(text)
        self.speed.blockSignals(True)
        self.speed.setMaximum(len(notches) - 1)
        self.speed.setValue(notches.index(value))
        self.speed.blockSignals(False)
        self._engine.set_tempo(Tempo(pace, self._haste, speed))

    def _report_search(self, found: bool) -> None:
        wanted, self._wanted = self._wanted, ""
        if wanted and not found:
            self.said.emit(f"The run ended without {wanted}.")

    def _restyle(self) -> None:
        for name, action in self.controls.items():
            action.setIcon(_icon("pause" if name == "play" and self._engine.playing else name))
        metrics = QFontMetrics(QApplication.font())
        for each in self._buttons:
            each.setIconSize(QSize(metrics.height(), metrics.height()))
        self.speed.setFixedWidth(5 * metrics.height())
        self.rate.setFixedWidth(metrics.horizontalAdvance("speed 0.35×") + 2)


def _icon(name: str) -> QIcon:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(4, 4)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(
            QColor(themes.current.accent if name in ("play", "pause") else themes.current.text)
        )
        for base, *tip in _SYMBOLS[name]:
            if tip:
                painter.drawPolygon(
                    QPolygonF([QPointF(base, 2), QPointF(tip[0], 8), QPointF(base, 14)])
                )
            else:
                painter.drawRect(QRectF(base, 2, 2.5, 12))
    return QIcon(pixmap)
