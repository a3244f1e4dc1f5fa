"""The main picture: the run in decision and objective space, with its legend and caption."""

import time
from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront_gui.hive.field import DecisionView
from hivefront_gui.hive.flowers import SOURCE
from hivefront_gui.hive.heading import Heading
from hivefront_gui.hive.keys import entries_for
from hivefront_gui.hive.layers import MEMBER, build_scene
from hivefront_gui.hive.narration import CaptionBar, PhaseStrip
from hivefront_gui.hive.playhead import Playhead
from hivefront_gui.hive.sketch import MOST_FLOWERS, Look, Moment, has_size
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, holder, row
from hivefront_gui.live.player import Frame
from hivefront_gui.model.options import Fit, Selection, ViewOptions
from hivefront_gui.plots.framing import Framing, of_interest
from hivefront_gui.plots.legend import Legend
from hivefront_gui.plots.objective_view import ObjectiveView, values_text
from hivefront_gui.plots.scene import Box, Hit, Scene
from hivefront_gui.story.acts import VERDICT
from hivefront_gui.story.captions import summary_of
from hivefront_gui.story.words import better_way

_LONGEST_TRAIL = 60
_AIM_SECONDS = 0.1  # a gliding view needs no new goal in every frame
_PATIENCE_TOLD, _PATIENCE_FLAT_OUT = 12.0, 2.0  # seconds before the view closes in


class Stage(QWidget):
    drawn = Signal()
    member_clicked = Signal(object)  # when it was found, or None

    def __init__(self, view: ViewOptions, selection: Selection) -> None:
        super().__init__()
        self.view, self.look, self.playhead = view, Look(selection), Playhead()
        self.moment: Moment | None = None
        self.time_left = ""
        self._playing = False
        self.objectives, self.decisions, self.legend = ObjectiveView(), DecisionView(), Legend()
        self.heading = Heading("How good each place is")
        self.strip, self.caption = PhaseStrip(), CaptionBar()
        self.beside_legend, self.beside_caption = row(spacing=2), row()
        scores = holder(column(self.heading, (self.objectives, 1), spacing=0))
        narration = column(self.strip, self.caption, spacing=0)
        self.setLayout(
            column(
                row((self.legend, 1), self.beside_legend, margin=3),
                (row((self.decisions, 1), (scores, 1), spacing=0), 1),
                row((narration, 1), self.beside_caption, margin=2),
                spacing=0,
            )
        )
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._setup: hf.Setup | None = None
        self._next_aim, self._zoomed = 0.0, False
        self._fixtures: list[Any] = []  # the corners of all that does not move
        self._framing = Framing()
        self._timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self.redraw)
        self.legend.toggled.connect(view.show_layer)
        self.objectives.pointer.moved_view.connect(self._leave_view_to_user)
        for pointer in (self.objectives.pointer, self.decisions.pointer):
            pointer.describe = self._describe
            pointer.clicked.connect(self._click)
        for signal in (themes.changed, view.events.hidden, view.events.decision_space):
            signal.connect(self.refresh)
        view.events.fit.connect(self.reset_view)
        selection.events.followed.connect(self._start_trail)
        selection.events.connect(self.redraw)

    @property
    def frame(self) -> Frame | None:
        return self.playhead.frame

    def prepare(self, setup: hf.Setup) -> None:
        """Clear the stage for a new run. The user's zoom stays for as long as the problem does."""
        if self._setup is None or setup.problem.source != self._setup.problem.source:
            self._framing.forget()
            self._zoomed = False
        self._setup, self._fixtures, self.time_left = setup, [], ""
        self.look.reference, self.look.others = None, ()
        self.playhead.take(None)
        self.objectives.set_problem(setup.problem)
        self.heading.show_hint(better_way(setup.problem))

    def show_others(self, reference: Any, others: Sequence[tuple[str, Any, int]]) -> None:
        self.look.reference, self.look.others = reference, others
        self.refresh()

    def show_frame(self, frame: Frame) -> None:
        before, followed = self.frame, self.look.selection.followed
        self.playhead.take(frame)
        if before is None or before.snapshot.setup is not frame.snapshot.setup:
            self.refresh()
            return
        if len({(has_size(f.snapshot.grid), f.snapshot.finished) for f in (before, frame)}) > 1:
            self.legend.show_entries(entries_for(frame.snapshot, self.look), self.look.hidden)
        if followed is not None:
            self._extend_trail(before.snapshot, frame.snapshot, followed)
        if frame.beat or not frame.busy or time.perf_counter() > self._next_aim:
            self._next_aim = time.perf_counter() + _AIM_SECONDS
            self._aim()
        self.redraw()

    def show_playing(self, playing: bool) -> None:
        self._playing = playing
        if self._setup:
            self._narrate(self._setup)

    def pose(self, share: float) -> None:
        """Hold still at a point of the beat, for a picture."""
        self.playhead.pose(share)
        self._framing.box(at_once=True)
        self.redraw()

    def refresh(self) -> None:
        """Take up a change in what is shown, or in the theme."""
        look, view = self.look, self.view
        look.hidden, look.alone = view.hidden, not view.decision_space
        self.decisions.setVisible(view.decision_space)
        if self._setup:
            fronts = [F for _, F, _ in look.others if "others" not in look.hidden]
            fronts += [look.reference] * (look.reference is not None)
            self._fixtures = list(Box.around(fronts, self._setup.problem.n_obj)) if fronts else []
            if self.frame:
                self.legend.show_entries(entries_for(self.frame.snapshot, look), look.hidden)
            self._aim()
            self.redraw()

    def redraw(self) -> None:
        if self._setup is None:
            return
        look, smooth = self.look, not self.view.reduced_motion
        self.moment = moment = self.playhead.moment(smooth)
        scene = build_scene(moment, look) if moment else Scene(backdrop=look.reference)
        self.objectives.show_scene(scene, None if self._zoomed else self._framing.box(not smooth))
        if self.view.decision_space:
            scene = build_scene(moment, look, decisions=True) if moment else Scene()
            self.decisions.show_scene(self._setup.problem, scene, moment)
        self._narrate(self._setup)
        if self.playhead.moving or (self._framing.gliding and not self._zoomed):
            # While frames keep coming, they carry the glide along.
            rushing = self.frame and self.frame.busy and not self.frame.beat
            self._timer.start(50 if rushing or not smooth else 14)
        self.drawn.emit()

    def reset_view(self) -> None:
        self._zoomed = False
        self.objectives.go_home()
        self.decisions.go_home()
        self._aim(snug=True)
        self.redraw()

    def follow_next(self) -> None:
        selection = self.look.selection
        following = 0 if selection.followed is None else selection.followed + 1
        count = len(self.frame.snapshot.sources.found) if self.frame else 0
        selection.followed = following if following < count else None

    def _leave_view_to_user(self) -> None:
        self._zoomed = True

    def _aim(self, snug: bool = False) -> None:
        assert self._setup
        frame, others = self.frame, list(self._fixtures)
        if frame is None:
            self._framing.aim(Box.around(others, self._setup.problem.n_obj))
            return
        for act in frame.beat.acts if frame.beat and self.view.fit != Fit.FRONT else ():
            others += [each.f for each in act.evictions]
            if len(act.moves) <= MOST_FLOWERS:
                others += [p.f for move in act.moves for p in (move.source, move.candidate) if p]
        wanted = of_interest(self.view.fit, frame.snapshot, others)
        patience = _PATIENCE_TOLD if frame.beat else _PATIENCE_FLAT_OUT
        over = frame.snapshot.finished and not frame.beat
        self._framing.aim(wanted, snug or over, patience * frame.busy)

    def _narrate(self, setup: hf.Setup) -> None:
        frame, moment, theme = self.frame, self.moment, themes.current
        if frame is None or moment is None:
            self.strip.show_phase(setup.algorithm, None, "")
            self.caption.show_text("Getting ready…", "")
            return
        act, now = moment.act, moment.now
        cycle = act.events[-1].cycle if act else now.cycle
        count = f"Cycle {cycle:,} · " * bool(cycle)
        count += f"{now.evaluations:,} of {setup.evaluations:,} evaluations"
        count += f" · {self.time_left} left" * bool(self.time_left)
        self.strip.show_phase(setup.algorithm, act.phase if act else None, count)
        if frame.replaying:
            self.caption.show_text("Replaying the saved run, up to where it was left…", "")
        elif self._playing and now.step == 0 and not setup.problem.compiled:
            self.caption.show_text("Waiting for the function's first answer…", "")
        elif beat := frame.beat:
            pending = len(beat.acts) == 1 and moment.progress < VERDICT and beat.caption.outcome
            text = f"{beat.caption.lead}…" if pending else beat.caption.text
            colour = theme.of_phase(beat.acts[0].phase) if len(beat.acts) == 1 else theme.muted
            self.caption.show_text(text, colour)
        else:
            self.caption.show_text(summary_of(now), "")

    def _start_trail(self) -> None:
        self.look.trail = []

    def _extend_trail(self, before: hf.Snapshot, now: hf.Snapshot, source: int) -> None:
        if now.step < before.step:
            self.look.trail.clear()
        elif 0 < before.sources.found[source] != now.sources.found[source]:
            self.look.trail.append((before.sources.X[source], before.sources.F[source]))
            del self.look.trail[:-_LONGEST_TRAIL]

    def _click(self, hit: Hit | None) -> None:
        self.look.selection.followed = hit.key if hit and hit.kind == SOURCE else None
        self.member_clicked.emit(hit.key if hit and hit.kind == MEMBER else None)

    def _describe(self, hit: Hit) -> str:
        if self.moment is None or hit.kind not in (SOURCE, MEMBER):
            return self.objectives.describe(hit)
        now = self.moment.now
        problem, points = now.setup.problem, now.sources if hit.kind == SOURCE else now.front
        rows = [hit.key] if hit.kind == SOURCE else np.flatnonzero(now.front.found == hit.key)
        lines = [f"{SOURCE} {hit.key + 1}" if hit.kind == SOURCE else MEMBER]
        for each in rows:
            lines.append(values_text(problem.objectives, points.F[each]))
            lines.append(values_text(problem.variables, points.X[each], 6, now.front.choices))
            lines += [f"violation = {points.violation[each]:.6g}"] * bool(points.violation[each])
        return "\n".join(lines)
