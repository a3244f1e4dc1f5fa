"""The main picture: the run in objective and decision space, under its legend."""

import time
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, holder, row
from hivefront_gui.live.player import Frame
from hivefront_gui.plots import framing
from hivefront_gui.plots.decision_view import DecisionView
from hivefront_gui.plots.layers import MEMBER, SOURCE, Look, build_scene, shown_snapshot
from hivefront_gui.plots.legend import Legend, entries_for
from hivefront_gui.plots.objective_view import ObjectiveView, values_text
from hivefront_gui.plots.scene import Box, Hit, Scene

_LONGEST_TRAIL = 60
_AIM_SECONDS = 0.1  # a gliding view needs no new goal in every frame


class Stage(QWidget):
    drawn = Signal()
    member_clicked = Signal(object)  # when it was found, or None

    def __init__(self) -> None:
        super().__init__()
        self.look = Look()
        self.frame: Frame | None = None
        self.objectives, self.decisions, self.legend = ObjectiveView(), DecisionView(), Legend()
        self.fit = Picker("Fit the view", 13)
        self.fit.addItems([framing.SWARM, framing.FRONT, framing.EVERYTHING, framing.MANUAL])
        self.picture = holder(
            column(
                row((self.legend, 1), margin=3),
                (row((self.objectives, 1), (self.decisions, 1), spacing=0), 1),
                spacing=0,
            )
        )
        self.picture.setBackgroundRole(QPalette.ColorRole.Base)
        self.picture.setAutoFillBackground(True)
        self.setLayout(column(self.picture))
        self.setMinimumSize(300, 200)
        self.decisions.hide()
        self._setup: hf.Setup | None = None
        self._next_aim = 0.0
        self._fixtures: list[Any] = []  # the corners of all that does not move
        self._framing, self._animation = framing.Framing(), (0.0, 0.0)
        self._timer = QTimer(self, singleShot=True, interval=16)
        self._timer.timeout.connect(self.redraw)
        self.fit.activated.connect(self._refit)
        self.legend.toggled.connect(self.show_layer)
        self.objectives.pointer.moved_view.connect(self._leave_view_to_user)
        for pointer in (self.objectives.pointer, self.decisions.pointer):
            pointer.describe = self._describe
            pointer.clicked.connect(self._click)
        themes.changed.connect(self.refresh)

    @property
    def animating(self) -> bool:
        return self.look.progress is not None and self.look.progress < 1

    def prepare(self, setup: hf.Setup) -> None:
        """Clear the stage for a new run. The user's zoom stays for as long as the problem does."""
        if self._setup is None or setup.problem.source != self._setup.problem.source:
            self._framing.forget()
            if self.fit.currentText() == framing.MANUAL:
                self.fit.setCurrentIndex(0)
        self._setup, self.frame, self._fixtures = setup, None, []
        self.look.followed, self.look.trail, self.look.progress = None, [], None
        self.objectives.set_problem(setup.problem)

    def show_frame(self, frame: Frame, seconds: float | None) -> None:
        """Show the latest step alone, over `seconds`; or with None, the latest few moves."""
        before, self.frame = self.frame, frame
        moved = before is None or before.snapshot.step != frame.snapshot.step
        if moved or (seconds is None) != (self.look.progress is None):
            self._animation = time.perf_counter(), (seconds or 0.0) * moved
            self.look.progress = None if seconds is None else 0.0
        if before and self.look.followed is not None:
            self._extend_trail(before.snapshot, frame.snapshot, self.look.followed)
        if seconds is not None or not frame.busy or time.perf_counter() > self._next_aim:
            self._next_aim = time.perf_counter() + _AIM_SECONDS
            self._aim()
        self.redraw()

    def pose(self, progress: float | None) -> None:
        """Hold still at a point of the animation, for a picture."""
        self.look.progress, self._animation = progress, (0.0, -1.0)
        self._framing.box(at_once=True)
        self.redraw()

    def refresh(self) -> None:
        """Take up a change in `look`, or in the theme."""
        if self._setup:
            fronts = [F for _, F, _ in self.look.others if "others" not in self.look.hidden]
            fronts += [self.look.reference] * (self.look.reference is not None)
            self._fixtures = list(Box.around(fronts, self._setup.problem.n_obj)) if fronts else []
            self.legend.show_entries(entries_for(self._setup, self.look), self.look.hidden)
            self._aim()
            self.redraw()

    def redraw(self) -> None:
        look, frame, (began, seconds) = self.look, self.frame, self._animation
        if self._setup is None:
            return
        if look.progress is not None and seconds >= 0:
            look.progress = min((time.perf_counter() - began) / seconds, 1.0) if seconds else 1.0
        scene = build_scene(frame, look) if frame else Scene(backdrop=look.reference)
        scene.caption = self._caption()
        manual = self.fit.currentText() == framing.MANUAL
        self.objectives.show_scene(scene, None if manual else self._framing.box())
        if not self.decisions.isHidden():
            scene = build_scene(frame, look, decisions=True) if frame else Scene()
            self.decisions.show_scene(self._setup.problem, scene)
        if (self.animating and seconds > 0) or (self._framing.gliding and not manual):
            # While frames keep coming, they carry the glide along.
            self._timer.start(50 if frame and frame.busy and look.progress is None else 16)
        self.drawn.emit()

    def show_layer(self, layer: str, shown: bool) -> None:
        self.look.hidden = self.look.hidden - {layer} if shown else self.look.hidden | {layer}
        self.refresh()

    def show_decisions(self, shown: bool) -> None:
        self.decisions.setVisible(shown)
        self.redraw()

    def follow(self, source: int | None) -> None:
        self.look.followed, self.look.trail = source, []
        self.redraw()

    def reset_view(self) -> None:
        if self.fit.currentText() == framing.MANUAL:
            self.fit.setCurrentIndex(0)
        self.objectives.go_home()
        self.decisions.go_home()
        self._refit()

    def _refit(self) -> None:
        self._aim(snug=True)
        self.redraw()

    def _leave_view_to_user(self) -> None:
        self.fit.setCurrentText(framing.MANUAL)

    def _aim(self, snug: bool = False) -> None:
        assert self._setup
        look, frame, n_obj = self.look, self.frame, self._setup.problem.n_obj
        others = list(self._fixtures)
        if frame is None:
            self._framing.aim(Box.around(others, n_obj))
            return
        mode, last = self.fit.currentText(), frame.events[-1] if frame.events else None
        if mode != framing.FRONT and look.progress is not None and isinstance(last, hf.Move):
            others += [point.f for point in (last.source, last.candidate) if point]
        wanted = framing.of_interest(mode, frame.snapshot, others)
        self._framing.aim(wanted, snug or frame.snapshot.finished, hurried=not frame.busy)

    def _caption(self) -> str:
        if self.frame is None:
            return "Getting ready…"
        now = self.frame.snapshot
        if now.step == 0:
            return "Press Space to start"
        who = f"{now.setup.algorithm.title} on {now.setup.problem.name[:40]}"
        return f"{who}, {now.evaluations:,} evaluations"

    def _extend_trail(self, before: hf.Snapshot, now: hf.Snapshot, source: int) -> None:
        if now.step < before.step:
            self.look.trail.clear()
        elif 0 < before.sources.found[source] != now.sources.found[source]:
            self.look.trail.append((before.sources.X[source], before.sources.F[source]))
            del self.look.trail[:-_LONGEST_TRAIL]

    def _click(self, hit: Hit | None) -> None:
        self.follow(hit.key if hit and hit.kind == SOURCE else None)
        self.member_clicked.emit(hit.key if hit and hit.kind == MEMBER else None)

    def _describe(self, hit: Hit) -> str:
        if self.frame is None or hit.kind not in (SOURCE, MEMBER):
            return self.objectives.describe(hit)
        now = shown_snapshot(self.frame, self.look.progress)
        problem, points = now.setup.problem, now.sources if hit.kind == SOURCE else now.front
        rows = [hit.key] if hit.kind == SOURCE else np.flatnonzero(now.front.found == hit.key)
        lines = [f"{SOURCE} {hit.key + 1}" if hit.kind == SOURCE else MEMBER]
        for each in rows:
            lines.append(values_text(problem.objectives, points.F[each]))
            lines.append(values_text(problem.variables, points.X[each], 6))
            lines += [f"violation = {points.violation[each]:.6g}"] * bool(points.violation[each])
        return "\n".join(lines)
