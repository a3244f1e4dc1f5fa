"""The main picture: the run in decision and objective space, with its legend and caption."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QCheckBox, QWidget

import hivefront as hf
from hivefront_gui.hive.aiming import aim
from hivefront_gui.hive.field import DecisionView
from hivefront_gui.hive.flowers import SOURCE
from hivefront_gui.hive.heading import Heading
from hivefront_gui.hive.labels import anchors_on
from hivefront_gui.hive.layers import MEMBER, build_scene
from hivefront_gui.hive.legend_entries import entries_for
from hivefront_gui.hive.narration import Narration
from hivefront_gui.hive.playhead import Playhead
from hivefront_gui.hive.scale_choice import ScaleChoice
from hivefront_gui.hive.sketch import Look, Moment, OtherFront
from hivefront_gui.hive.tooltips import describe_point
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, holder, line_height, named, row
from hivefront_gui.live.front_checker import FrontChecker
from hivefront_gui.live.player import Frame
from hivefront_gui.live.progress import ProgressWatcher
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.options import Selection, ViewOptions
from hivefront_gui.plots.framing import Framing
from hivefront_gui.plots.legend import Legend
from hivefront_gui.plots.objective_view import ObjectiveView
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Box, Hit, Scene
from hivefront_gui.story.words import better_way

_ALGORITHM_STATE = frozenset({"sources", "grid", "trials", "infeasible"})  # layers
_LONGEST_TRAIL = 60
_LINES_FOR_THREE_PANELS = 46  # of width
_AIM_SECONDS = 0.1  # at speed, the range needs no new goal in every frame
_FRAME_MS = 14
_FRAME_MS_AT_SPEED = 40  # most frames then come from the engine
_FRAME_MS_REDUCED_MOTION = 50


class Stage(QWidget):
    """Builds the scenes of each frame, and hands them to the views.

    moment: the one on show.
    log_switch: turns logarithmic axes on and off. It is shown where values span decades.
    beside_legend, beside_plots: layouts that the owner may put its own widgets in.
    """

    drawn = Signal()
    member_clicked = Signal(object)  # the evaluation that found it, or None

    def __init__(self, view: ViewOptions, selection: Selection) -> None:
        super().__init__()
        self.view = view
        self.look = Look(selection)
        self.playhead = Playhead()
        self.progress_watcher = ProgressWatcher()
        self.checker = FrontChecker()
        self.moment: Moment | None = None
        self._setup: hf.Setup | None = None
        self._framing = Framing()
        self._scale_choice = ScaleChoice(0)
        self._aimed_at = 0.0
        self._moved_by_user = False
        self._table_has_decades = False
        self._fixed: list[Floats] = []  # the corners of the fronts that do not move
        self._timer = QTimer(self, singleShot=True, timerType=Qt.TimerType.PreciseTimer)
        self._arrange()

        self._timer.timeout.connect(self.redraw)
        self.progress_watcher.changed.connect(self._narrate)
        self.legend.toggled.connect(view.show_layer)
        self.decisions.axes_changed.connect(self.redraw)
        self.objectives.pointer.moved_view.connect(self._leave_view_to_user)
        for pointer in (self.objectives.pointer, self.decisions.pointer):
            pointer.describe = self._describe
            pointer.clicked.connect(self._click)
        for signal in (themes.changed, view.events.hidden, view.events.decision_space):
            signal.connect(self.refresh)
        view.events.all_sources.connect(self.reset_view)
        view.events.log_scales.connect(self._switch_scales)
        self.log_switch.toggled.connect(lambda checked: setattr(view, "log_scales", checked))
        selection.events.followed.connect(self._start_trail)
        selection.events.connect(self.redraw)

    @property
    def frame(self) -> Frame | None:
        return self.playhead.frame

    def prepare(self, setup: hf.Setup) -> None:
        """Clear the stage for a new run. The user's zoom stays for as long as the problem does."""
        problem = setup.problem
        if self._setup is None or problem.source != self._setup.problem.source:
            self._framing.forget()
            self._moved_by_user = False
            self._scale_choice = ScaleChoice(problem.n_obj)
        self._setup = setup
        self._fixed = []
        self.look.reference = None
        self.look.pareto_set = problem.reference_set()
        self.look.others = ()
        self.narration.time_left = ""
        self.playhead.take(None)
        self.progress_watcher.clear()
        self.checker.clear()
        self.objectives.set_problem(problem)
        self.objectives.scales = self._wanted_scales()
        self.decisions.set_problem(problem)
        thing = "place" if problem.landmarks else "solution"
        self.heading.show_text(f"How good each {thing} is", better_way(problem))
        # With many variables, the field shows little of a move, and needs less room.
        self.beside_plots.setStretch(0, 10 if problem.n_var <= 2 else 7)

    def show_others(self, reference: Floats | None, others: Sequence[OtherFront]) -> None:
        self.look.reference = reference
        self.look.anchors = anchors_on(reference, self._setup.problem) if self._setup else None
        self.look.others = others
        self.refresh()

    def show_frame(self, frame: Frame) -> None:
        before = self.frame
        self.playhead.take(frame)
        self.progress_watcher.watch(frame, self.look.reference)
        if before is None or before.snapshot.setup is not frame.snapshot.setup:
            self.checker.clear()
            self.refresh()
            return
        if self.look.selection.followed is not None:
            self._extend_trail(before.snapshot, frame.snapshot, self.look.selection.followed)
        now = self.playhead.now()
        if not self.playhead.at_speed or abs(now - self._aimed_at) > _AIM_SECONDS:
            self._aimed_at = now
            self._aim()
        self.redraw()

    def note_decades_in_table(self, has_decades: bool) -> None:
        """The switch for log scales also serves the axes under the front's table."""
        self._table_has_decades = has_decades
        if self._setup:
            self._show_log_switch()

    def show_playing(self, playing: bool) -> None:
        self.narration.waiting = playing
        self._narrate()

    def pose(self, share: float) -> None:
        """Hold still at a point of the beat, for a picture."""
        self.playhead.pose(share)
        if self.playhead.film_time is None:
            self._framing.box(self.playhead.now(), at_once=True)
        self.redraw()

    def refresh(self) -> None:
        """Take up a change in what is shown, or in the theme."""
        look, view = self.look, self.view
        look.alone = self._has_one_plot()
        self.decisions.setVisible(not look.alone)
        self.narration.with_notes = view.drawer != "Front"  # they stand under its table
        if self._setup is None:
            return
        fronts = [] if "others" in look.hidden else [other.F for other in look.others]
        if look.reference is not None:
            fronts.append(look.reference)
        fronts = [front for front in fronts if len(front)]
        self._fixed = list(Box.around(fronts, self._setup.problem.n_obj)) if fronts else []
        if self.frame:
            self.progress_watcher.watch(self.frame, look.reference)
        self._aim()
        self.redraw()

    def redraw(self) -> None:
        if self._setup is None:
            return
        look, playhead = self.look, self.playhead
        smooth = not self.view.reduced_motion
        self.moment = moment = playhead.moment(smooth)
        look.hidden = self.view.hidden | self._left_out(moment)
        look.field_axes = self.decisions.flat.axes
        box = self._framing.box(playhead.now(), at_once=not smooth)
        scene = build_scene(moment, look) if moment else Scene(backdrop=look.reference)
        self.objectives.show_scene(scene, None if self._moved_by_user else box)
        if not look.alone:
            scene = build_scene(moment, look, decisions=True) if moment else Scene()
            self.decisions.show_scene(scene, moment)
        if moment and box:
            self._show_legend(moment, box)
        self._narrate()
        self._plan_next_redraw()
        self.drawn.emit()

    def reset_view(self) -> None:
        self._moved_by_user = False
        self.objectives.reset_camera()
        self.decisions.reset_view()
        self.reset_framing()

    def reset_framing(self) -> None:
        self._framing.forget()
        self._aim()
        self.redraw()

    def follow_next(self) -> None:
        selection = self.look.selection
        following = 0 if selection.followed is None else selection.followed + 1
        count = len(self.frame.snapshot.sources.found) if self.frame else 0
        selection.followed = following if following < count else None

    def shut_down(self) -> None:
        self._timer.stop()
        self.progress_watcher.close()
        self.checker.close()
        self.decisions.mapper.close()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.look.alone != self._has_one_plot():
            self.refresh()

    def _has_one_plot(self) -> bool:
        """The front's table needs the other's room, and in a narrow window so do the numbers."""
        view = self.view
        narrow = self.width() < _LINES_FOR_THREE_PANELS * line_height()
        crowded = view.drawer == "Front" or (view.drawer == "Numbers" and narrow)
        return crowded or not view.decision_space

    def _arrange(self) -> None:
        self.objectives = ObjectiveView()
        self.decisions = DecisionView()
        self.legend = Legend()
        self.heading = Heading("Objective space")
        tip = "Use a logarithmic axis wherever values span decades"
        self.log_switch = named(QCheckBox("Log scales"), "Logarithmic scales", tip)
        self.log_switch.setChecked(self.view.log_scales)
        self.log_switch.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.log_switch.hide()
        self.narration = Narration(self.checker)
        self.caption = self.narration.caption
        self.beside_legend = row(spacing=2)
        self.top_bar = holder(row((holder(row(self.legend)), 1), self.beside_legend, margin=2))
        scores = holder(
            column(row((self.heading, 1), self.log_switch), (self.objectives, 1), spacing=0)
        )
        self.beside_plots = row((self.decisions, 10), (scores, 10), spacing=0)
        self.setLayout(column(self.top_bar, (self.beside_plots, 1), self.narration, spacing=0))
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)

    def _plan_next_redraw(self) -> None:
        recent = self.moment.recent if self.moment else None
        fading = recent and (recent.moves or recent.entries or recent.evictions)
        moving = self.playhead.moving or self._framing.gliding or fading
        if not moving or self.playhead.film_time is not None:
            return
        if self.view.reduced_motion:
            self._timer.start(_FRAME_MS_REDUCED_MOTION)
        else:
            self._timer.start(_FRAME_MS_AT_SPEED if self.playhead.at_speed else _FRAME_MS)

    def _leave_view_to_user(self) -> None:
        self._moved_by_user = True

    def _aim(self) -> None:
        assert self._setup
        if self.frame:
            self._choose_scales(self.frame)
            scales = self.objectives.scales
            aim(self._framing, self.playhead, self._fixed, scales, self.view.all_sources)
        else:
            box = self.objectives.scales.box_around(self._fixed, self._setup.problem.n_obj)
            self._framing.fit(box, self.playhead.now())

    def _choose_scales(self, frame: Frame) -> None:
        recording = frame.recording
        if len(recording.front.F):
            playing = self.playhead.playing and not recording.finished
            fronts = [recording.front.F, *(other.F for other in self.look.others)]
            self._scale_choice.update(fronts, self.look.reference, playing)
        wanted = self._wanted_scales()
        if wanted.log != self.objectives.scales.log:
            self.objectives.scales = wanted
            self._framing.forget()
            self._moved_by_user = False
        self._show_log_switch()

    def _show_log_switch(self) -> None:
        assert self._setup
        in_plots = self._scale_choice.decades.any() or self._setup.problem.log.any()
        in_table = self._table_has_decades and self.view.drawer == "Front"
        self.log_switch.setVisible(bool(in_plots) or in_table or not self.view.log_scales)

    def _wanted_scales(self) -> Scales:
        return Scales(self._scale_choice.decades if self.view.log_scales else ())

    def _switch_scales(self, logarithmic: bool) -> None:
        self.log_switch.setChecked(logarithmic)
        self.decisions.use_log_scales(logarithmic)
        self.refresh()

    def _show_legend(self, moment: Moment, box: Box) -> None:
        """At speed the entries stay as they are, or they would come and go with each scout."""
        F = self.objectives.scales.positions(moment.now.sources.F)
        outside = bool(((box.low > F) | (box.high < F)).any()) and not self._framing.gliding
        at_speed = self.playhead.at_speed
        off_the_plot = (
            (at_speed or outside) and F.shape[1] <= 3 and "sources" not in self.look.hidden
        )
        entries = entries_for(moment, self.look, at_speed, off_the_plot)
        left_out = self._left_out(moment)
        entries = [entry for entry in entries if entry.layer not in left_out]
        self.legend.show_entries(entries, self.look.hidden)

    def _left_out(self, moment: Moment | None) -> frozenset[str]:
        """Whoever chooses from a finished front has no use for the algorithm's state."""
        if moment is None or moment.act or self.view.drawer != "Front":
            return frozenset()
        solved = moment.now.finished and moment.now.front.feasible
        return _ALGORITHM_STATE if solved else frozenset()

    def _narrate(self) -> None:
        if self.frame and self.moment:
            progress = self.progress_watcher.progress
            if self.moment.now.finished and not self.progress_watcher.up_to_date:
                progress = None  # the verdict would be about an earlier front
            self.narration.show_moment(self.frame, self.moment, progress)
        elif self._setup:
            self.narration.show_start(self._setup)

    def _start_trail(self) -> None:
        self.look.trail = []

    def _extend_trail(self, before: hf.Snapshot, now: hf.Snapshot, source: int) -> None:
        if now.step < before.step:
            self.look.trail.clear()
        elif 0 < before.sources.found[source] != now.sources.found[source]:
            self.look.trail.append((before.sources.X[source], before.sources.F[source]))
            del self.look.trail[:-_LONGEST_TRAIL]

    def _click(self, hit: Hit | None) -> None:
        # In a lesson a click is taken for an answer, and a trail would bury the later stops.
        follows = not self.view.teaching
        self.look.selection.followed = hit.key if follows and hit and hit.kind == SOURCE else None
        self.member_clicked.emit(hit.key if hit and hit.kind == MEMBER else None)

    def _describe(self, hit: Hit) -> str:
        if self.moment is None or hit.kind not in (SOURCE, MEMBER):
            return self.objectives.describe(hit)
        return describe_point(self.moment.now, hit)
