"""Play, step, pace, speed and the timeline."""

import bisect
import functools
import itertools
import math
from collections.abc import Callable

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QAction, QActionGroup, QFontMetrics
from PySide6.QtWidgets import QApplication, QWidget

import hivefront as hf
from hivefront_gui.kit.controls import Picker, Slider, ToolButton
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, label, release_focus, row
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import NO_LIMIT, Frame, Tempo
from hivefront_gui.model.options import Pace, ViewOptions
from hivefront_gui.views.run_timeline import RunTimeline
from hivefront_gui.views.transport_icons import transport_icon

HASTES = (0.35, 0.5, 0.7, 1.0, 1.5, 2.0, 3.0, 5.0)
SPEEDS = (*(each * 10**power for power in range(1, 5) for each in (1, 2, 5)), 100_000, NO_LIMIT)
SKIPS = {
    hf.Milestone.SCOUT: "a scout",
    hf.Milestone.MIGRATION: "a migration",
    hf.Milestone.ARCHIVE_CHANGE: "an archive change",
    hf.Milestone.RESCALE: "a grid rescale",
}
_SECONDS_AT_FULL_SPEED = 10  # that a run takes at first
_AS_GOOD_AS_NO_LIMIT = 1e6  # steps a second
_BETWEEN_SPEEDS = [
    math.sqrt(slower * min(faster, _AS_GOOD_AS_NO_LIMIT))
    for slower, faster in itertools.pairwise(SPEEDS)
]


class Transport(QWidget):
    said = Signal(str)

    def __init__(self, engine: Engine, view: ViewOptions) -> None:
        super().__init__()
        self._engine = engine
        self._view = view
        self._haste = 1.0
        self._steps_a_second = NO_LIMIT
        self._suited_speed = 0.0  # to the latest budget
        self._sought = ""  # what a skip is looking for
        self.controls = {
            "restart": self._action("&Restart", "Home", lambda: engine.seek(step=0)),
            "back": self._action("Step &Back", "Left", engine.step_back),
            "play": self._action("&Play or Pause", "Space", self.toggle),
            "step": self._action("&Step", "Right", engine.step),
            "finish": self._action("Run to the &End", "End", engine.finish),
        }
        self.paces = {}
        group = QActionGroup(self)
        for number, pace in enumerate(Pace):
            choose = functools.partial(setattr, view, "pace", pace)
            self.paces[pace] = group.addAction(self._action(pace.value, str(number), choose))
            self.paces[pace].setCheckable(True)
        self.skips = {
            goal: self._action(f"To {name}", "", functools.partial(self._skip_to, goal))
            for goal, name in SKIPS.items()
        }
        self.speed_controls = (
            self._action("&Faster", "]", lambda: self.speed.setValue(self.speed.value() + 1)),
            self._action("S&lower", "[", lambda: self.speed.setValue(self.speed.value() - 1)),
        )
        self._arrange()
        self.pace.textActivated.connect(self._pick_pace)
        self.pace.chosen_from_list.connect(self._release_focus)
        self.speed.valueChanged.connect(self._set_speed)
        self.timeline.sought.connect(self._seek)
        self.timeline.mark_chosen.connect(self._seek_step)
        engine.playing_changed.connect(self._restyle)
        engine.searched.connect(self._report_search)
        themes.changed.connect(self._restyle)
        view.events.pace.connect(self._apply_tempo)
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
        suited = _AS_GOOD_AS_NO_LIMIT
        if setup.problem.compiled:
            suited = setup.evaluations / _SECONDS_AT_FULL_SPEED
        if suited != self._suited_speed:
            self._suited_speed = suited
            self._steps_a_second = _nearest_speed(suited)
            self._apply_tempo()
        self.timeline.prepare(setup)

    def show_frame(self, frame: Frame) -> None:
        self.timeline.show_recording(frame.recording, frame.snapshot.evaluations, frame.busy)

    def skip_to_phase(self, phase: hf.Phase) -> None:
        if phase == hf.Phase.SCOUT:
            self._skip_to(hf.Milestone.SCOUT)
        elif phase == hf.Phase.MIGRATION:
            self._skip_to(hf.Milestone.MIGRATION)
        else:
            self._engine.step_to_phase(phase)

    def toggle(self) -> None:
        engine = self._engine
        if engine.playing or (engine.frame and engine.frame.busy and engine.up_to_date):
            engine.pause()
            return
        if engine.frame and engine.settled and engine.frame.snapshot.finished:
            engine.rewind(0)
        engine.play()

    def _arrange(self) -> None:
        self.pace = Picker("Pace", characters=11)
        self.pace.addItems([pace.value for pace in Pace])
        self.pace.setToolTip("Keys 0 to 4")
        self.speed = Slider("Speed", 1)
        self.speed.setPageStep(1)
        self.rate = label(tone="muted")
        self.timeline = RunTimeline()
        self._buttons = [ToolButton(action) for action in self.controls.values()]
        buttons = row(*self._buttons, spacing=0)
        speed = column(None, self.rate, self.speed, None, spacing=0)
        self.setLayout(row(buttons, self.pace, speed, (self.timeline, 1), margin=2, spacing=8))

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
        self._sought = SKIPS[goal]
        self._engine.step_to(goal)

    def _pick_pace(self, text: str) -> None:
        self._view.pace = Pace(text)

    def _release_focus(self) -> None:
        release_focus(self)

    def _set_speed(self, notch: int) -> None:
        if self._view.pace == Pace.FULL_SPEED:
            self._steps_a_second = SPEEDS[notch]
        else:
            self._haste = HASTES[notch]
        self._apply_tempo()

    def _apply_tempo(self) -> None:
        self._show_tempo()
        self._engine.set_tempo(Tempo(self._view.pace, self._haste, self._steps_a_second))

    def _show_tempo(self) -> None:
        """The one slider holds a rate for full speed, and a factor for the other paces."""
        speed = self._steps_a_second
        self.speed.blockSignals(True)
        if self._view.pace == Pace.FULL_SPEED:
            self.rate.setText("no limit" if speed == NO_LIMIT else f"{speed:,} steps/s")
            self.speed.setMaximum(len(SPEEDS) - 1)
            self.speed.setValue(SPEEDS.index(speed))
        else:
            self.rate.setText(f"speed {self._haste:g}×")
            self.speed.setMaximum(len(HASTES) - 1)
            self.speed.setValue(HASTES.index(self._haste))
        self.speed.blockSignals(False)
        self.paces[self._view.pace].setChecked(True)
        self.pace.setCurrentText(self._view.pace.value)

    def _report_search(self, found: bool) -> None:
        if self._sought and not found:
            self.said.emit(f"The run ended without {self._sought}.")
        self._sought = ""

    def _restyle(self) -> None:
        for name, action in self.controls.items():
            pausing = name == "play" and self._engine.playing
            action.setIcon(transport_icon("pause" if pausing else name))
        metrics = QFontMetrics(QApplication.font())
        for each in self._buttons:
            each.setIconSize(QSize(metrics.height(), metrics.height()))
        for each_part in (self.speed, self.rate):
            each_part.setFixedWidth(metrics.horizontalAdvance("100,000 steps/s") + 2)


def _nearest_speed(wanted: float) -> float:
    return SPEEDS[bisect.bisect(_BETWEEN_SPEEDS, wanted)]
