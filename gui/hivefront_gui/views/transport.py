"""Play, step, speed and the timeline."""

import math
from collections.abc import Callable

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QPainter, QPixmap, QPolygonF
from PySide6.QtWidgets import QToolButton, QWidget

import hivefront as hf
from hivefront_gui.kit.controls import Picker, Slider
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import label, row
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import FLAT_OUT, Frame
from hivefront_gui.views.timeline import Timeline

SPEEDS = (*(each * 10**power for power in range(5) for each in (1, 2, 5)), 100_000, FLAT_OUT)
STEPS = {
    "a bee": None,
    "a phase": hf.Milestone.PHASE,
    "a cycle": hf.Milestone.CYCLE,
    "to a scout": hf.Milestone.SCOUT,
    "to a migration": hf.Milestone.MIGRATION,
    "to an archive change": hf.Milestone.ARCHIVE_CHANGE,
    "to a grid rescale": hf.Milestone.RESCALE,
}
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

    def __init__(self, engine: Engine) -> None:
        super().__init__()
        self._engine, self._budget, self._wanted = engine, 0, ""
        self.controls = {
            "restart": self._action("&Restart", "Home", lambda: engine.seek(step=0)),
            "back": self._action("Step &Back", "Left", engine.step_back),
            "play": self._action("&Play or Pause", "Space", self.toggle),
            "step": self._action("&Step", "Right", self.step),
            "finish": self._action("Run to the &End", "End", self.finish),
        }
        self.speed = Slider("Speed", len(SPEEDS) - 1)
        self.speed.setPageStep(1)
        self.speed_controls = (
            self._action("&Faster", "]", lambda: self.speed.setValue(self.speed.value() + 1)),
            self._action("S&lower", "[", lambda: self.speed.setValue(self.speed.value() - 1)),
        )
        self.unit = Picker("How far a step goes", 12)
        self.unit.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.pace, self.progress, self.timeline = label(), label(), Timeline()
        self.timeline.setToolTip("Drag to any moment. Ticks are scouts or migrations, and ▼ edits.")
        self.progress.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        buttons = [QToolButton(autoRaise=True) for _ in self.controls]
        for control, action in zip(buttons, self.controls.values(), strict=True):
            control.setDefaultAction(action)
            control.setAccessibleName(action.text().replace("&", ""))
        self.setLayout(
            row(
                row(*buttons, spacing=0),
                *(
                    label("Step", "muted"),
                    self.unit,
                    label("Speed", "muted"),
                    self.speed,
                    self.pace,
                ),
                (self.timeline, 1),
                self.progress,
                margin=4,
            )
        )
        self.speed.valueChanged.connect(self._set_speed)
        self.timeline.sought.connect(self._seek)
        self.timeline.mark_chosen.connect(self._seek_step)
        engine.playing_changed.connect(self._restyle)
        engine.searched.connect(self._report_search)
        themes.changed.connect(self._restyle)
        self._restyle()

    @property
    def steps_a_second(self) -> float:
        return SPEEDS[self.speed.value()]

    def prepare(self, setup: hf.Setup) -> None:
        """Offer the steps that this algorithm has. A new budget gets a speed that suits it."""
        algorithm, chosen = setup.algorithm, self.unit.currentText()
        absent = {
            hf.Milestone.SCOUT: hf.Phase.SCOUT not in algorithm.phases,
            hf.Milestone.MIGRATION: hf.Phase.MIGRATION not in algorithm.phases,
            hf.Milestone.RESCALE: algorithm.grid is None,
        }
        self.unit.clear()
        self.unit.addItems(
            [name for name, goal in STEPS.items() if not (goal and absent.get(goal))]
        )
        self.unit.setCurrentText(chosen)
        if setup.evaluations != self._budget:
            self._budget = setup.evaluations
            suited = setup.evaluations / (150 if setup.evaluations <= 5000 else 15)
            self.speed.setValue(
                min(range(len(SPEEDS)), key=lambda i: abs(math.log(min(SPEEDS[i], 1e6) / suited)))
            )
            self._set_speed()
            self._restyle()
        self._show(0, 0, {})

    def show_frame(self, frame: Frame) -> None:
        recording = frame.recording
        self._show(frame.snapshot.evaluations, recording.reached.evaluations, dict(recording.marks))

    def toggle(self) -> None:
        engine = self._engine
        if engine.playing or (engine.frame and engine.frame.busy and engine.up_to_date):
            engine.pause()
            return
        if engine.frame and engine.settled and engine.frame.snapshot.finished:
            engine.rewind(0)
        engine.play()

    def step(self) -> None:
        self._wanted = self.unit.currentText()
        self._engine.step(STEPS[self._wanted])

    def finish(self) -> None:
        self._engine.finish()

    def _action(self, text: str, key: str, act: Callable[[], object]) -> QAction:
        action = QAction(text, self)
        action.setShortcut(key)
        action.setToolTip(f"{text.replace('&', '')} ({key})")
        action.setIconVisibleInMenu(False)
        action.triggered.connect(lambda: act())
        return action

    def _show(self, present: int, reached: int, marks: dict[str, object]) -> None:
        self.timeline.show_moment(present, reached, self._budget, marks)
        self.progress.setText(f"{present:,} / {self._budget:,}")

    def _seek(self, evaluations: int) -> None:
        self._engine.seek(evaluations=evaluations)

    def _seek_step(self, step: int) -> None:
        self._engine.seek(step=step)

    def _set_speed(self) -> None:
        speed = self.steps_a_second
        self.pace.setText("flat out" if speed == FLAT_OUT else f"{speed:,}/s")
        self._engine.set_speed(speed)

    def _report_search(self, found: bool) -> None:
        wanted, self._wanted = self._wanted, ""
        if not found and wanted.startswith("to "):
            self.said.emit(f"The run ended without {wanted[3:]}.")

    def _restyle(self) -> None:
        for name, action in self.controls.items():
            action.setIcon(_icon("pause" if name == "play" and self._engine.playing else name))
        metrics = self.fontMetrics()
        self.speed.setFixedWidth(round(6 * metrics.height()))
        self.pace.setFixedWidth(metrics.horizontalAdvance("100,000/s") + 4)
        self.progress.setFixedWidth(metrics.horizontalAdvance(f"{self._budget:,} / " * 2))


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
