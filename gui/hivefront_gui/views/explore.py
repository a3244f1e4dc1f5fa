"""The Explore view: one run, set up, played, explained and harvested."""

import time
from collections.abc import Sequence

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

import hivefront as hf
from hivefront.files import SavedRun
from hivefront_gui.forms.setup_panel import SetupPanel
from hivefront_gui.front.panel import FrontPanel
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, column, holder, row
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import Frame
from hivefront_gui.model.curves import overlays_of, reference_of
from hivefront_gui.model.lesson import Lesson, Stop
from hivefront_gui.model.runs import costly, identity
from hivefront_gui.model.session import Session
from hivefront_gui.plots.convergence import ConvergencePlot
from hivefront_gui.teach.guide import Guide
from hivefront_gui.teach.panel import TeachPanel
from hivefront_gui.views.transport import Transport

_FASTEST_ANIMATION, _STEP_SECONDS = 5, 1.0
_SIDE_PANEL_MS = 300  # how often the panels around the plot follow a fast run


class ExploreView(QWidget):
    said = Signal(str)
    decisions_wanted = Signal(bool)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.engine = session, Engine()
        self.form, self.stage, self.teach = SetupPanel(live=True), Stage(), TeachPanel()
        self.convergence, self.front = ConvergencePlot(), FrontPanel()
        self.guide, self.transport = Guide(self.engine), Transport(self.engine)
        self.setup = self.form.setup
        self._saved: SavedRun | None = None  # stands for a reopened run until its first frame
        self._loaded_at, self._announced = 0.0, False
        self._panels = QTimer(self, singleShot=True, interval=_SIDE_PANEL_MS)
        self._arrange()

        self._panels.timeout.connect(self._show_panels)
        self.form.changed.connect(self._restart)
        self.form.tuned.connect(self._tune)
        self.engine.framed.connect(self._show_frame)
        self.engine.branched.connect(self._keep_original)
        self.engine.diverged.connect(self._keep_saved)
        self.stage.drawn.connect(self._explain)
        self.stage.member_clicked.connect(self._select)
        self.teach.bars.picked.connect(self.stage.follow)
        self.front.choice_changed.connect(self._show_choice)
        self.tabs.currentChanged.connect(self._switch_tab)
        self.guide.approaching.connect(self._dress_for)
        self.guide.ended.connect(self._undress)
        for signal in (session.changed, themes.changed):
            signal.connect(self._show_others)
        for signal in (self.front.said, self.transport.said):
            signal.connect(self.said)

    @property
    def current(self) -> SavedRun | None:
        if (frame := self.engine.frame) is None or frame.orders < 0:
            return self._saved
        return SavedRun("This run", frame.recording, frame.snapshot.step)

    @property
    def recording(self) -> hf.Recording | None:
        return run.recording if (run := self.current) else None

    def load(self, setup: hf.Setup, saved: SavedRun | None = None, keep: bool = True) -> None:
        """Show another run. The old one is pinned if it would be hard to get again."""
        note, old = "", self.recording
        self.guide.end()
        self.setup, self._saved = setup, saved
        self.form.show_setup(setup)
        self.engine.load(setup, saved.recording if saved else None, saved.step if saved else 0)
        self.stage.prepare(setup)
        self.transport.prepare(setup)
        self.teach.prepare(setup)
        self.front.start_over(setup.problem)
        self.convergence.clear()
        self._show_choice()
        self._show_others()
        self._loaded_at, self._announced = time.monotonic(), False
        if keep and old and costly(old):
            note = f"The last run is pinned as {self.session.pin(old).name}."
        self.said.emit(note)
        QTimer.singleShot(400, self, self._announce_compiling)

    def solve(self, setup: hf.Setup) -> None:
        self.load(setup)
        self.engine.finish()
        self.tabs.setCurrentWidget(self.front)

    def teach_lesson(self, lesson: Lesson) -> None:
        self.load(lesson.setup)
        self.tabs.setCurrentWidget(self.convergence)  # which leaves the plot more room
        self.stage.reset_view()
        self.guide.begin(lesson)

    def pin(self) -> None:
        if (run := self.current) and run.recording.reached.step:
            self.said.emit(f"Pinned as {self.session.pin(run.recording).name}. See Compare.")
        else:
            self.said.emit("There is nothing to pin yet: play the run first.")

    def shut_down(self) -> None:
        self._panels.stop()
        self.engine.close()
        self.convergence.background.close()
        self.stage.decisions.mapper.close()

    def _arrange(self) -> None:
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.convergence, "Convergence")
        self.tabs.addTab(self.front, "Front")
        self.pin_button = button(
            "Pin run", self.pin, "Keep this run, to compare others with (Ctrl+P)"
        )
        for control in (self.pin_button, self.stage.fit):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.tabs.setCornerWidget(holder(row(self.stage.fit, self.pin_button)))
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.splitter.addWidget(self.stage)
        self.splitter.addWidget(self.tabs)
        self.splitter.setStretchFactor(0, 1)
        self.splitter.setSizes([1000, 170])
        self.tabs.setMinimumHeight(140)
        middle = column(self.guide, (self.splitter, 1), spacing=0)
        self.setLayout(
            column(
                (row(self.form, (middle, 1), self.teach, spacing=1), 1), self.transport, spacing=0
            )
        )
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def _restart(self, setup: hf.Setup) -> None:
        old, playing, run = self.setup, self.engine.playing, self.current
        self.load(setup)
        if playing:
            self.engine.play()
        alike = (old.problem, old.algorithm, old.seed) == (
            setup.problem,
            setup.algorithm,
            setup.seed,
        )
        if alike and run and run.step and not costly(run.recording):
            self.said.emit(
                f"That change needs a fresh start, so the run restarts with seed {setup.seed}."
            )

    def _tune(self, name: str, value: object) -> None:
        frame = self.engine.frame
        if frame and self.engine.settled and frame.snapshot.finished:
            self._restart(self.form.setup)
        else:
            self.engine.edit(**{name: value})

    def _show_frame(self, frame: Frame) -> None:
        speed, first = self.transport.steps_a_second, self.stage.frame is None
        if self.engine.playing or frame.busy:
            slow = speed <= _FASTEST_ANIMATION and frame.before and not self.guide.travelling
            seconds = 0.85 / speed if slow else None
        elif frame.snapshot.finished:
            seconds = None
        else:
            still = frame.before is None or self.transport.timeline.isSliderDown()
            seconds = 0.0 if still else _STEP_SECONDS
        self.setup = frame.snapshot.setup
        self.stage.show_frame(frame, seconds)
        self.transport.show_frame(frame)
        if first and self._announced:
            self.said.emit("")
        if not frame.busy:
            self._show_panels()
        elif not self._panels.isActive():
            self._panels.start()

    def _explain(self) -> None:
        frame, look = self.stage.frame, self.stage.look
        if frame and (look.progress is not None or not frame.busy):
            self.teach.show_step(frame, look)

    def _show_panels(self) -> None:
        if (frame := self.engine.frame) is None:
            return
        now = frame.snapshot
        self.teach.show_step(frame, self.stage.look)
        if self.engine.up_to_date:
            self.form.show_parameters(now.parameters)
        if now.grid:
            self.form.show_grid(now.grid, now.front)
        marked = self.front.labels or self.front.passed is not None  # the plot shows that too
        if self.front.isVisibleTo(self) or (marked and not frame.busy):
            self.front.show_front(now.front)
        self.convergence.show_present(now.evaluations)
        self.convergence.show_runs([frame.recording], self.stage.look.reference)

    def _switch_tab(self) -> None:
        total = sum(self.splitter.sizes())
        lower = round(0.46 * total) if self.tabs.currentWidget() is self.front else 170
        self.splitter.setSizes([total - lower, lower])
        self._show_panels()

    def _select(self, found: int | None) -> None:
        if self.engine.frame:
            self.front.show_front(self.engine.frame.snapshot.front)
        self.front.select(found)

    def _show_choice(self) -> None:
        look, front = self.stage.look, self.front
        choice = front.selected, front.passed, front.labels
        if choice != (look.selected, look.passed, look.labels):
            look.selected, look.passed, look.labels = choice
            self.stage.redraw()

    def _show_others(self) -> None:
        problem, session, theme = self.setup.problem, self.session, themes.current
        pins: Sequence[tuple[int, SavedRun]] = [
            (place, run)
            for place, run in enumerate(session.pinned)
            if identity(run.recording.setup.problem) == identity(problem)
        ]
        imported = [each for each in overlays_of(problem, session.overlays) if not each.reference]
        self.stage.look.reference = reference_of(problem, session.overlays)
        self.stage.look.others = [
            *(
                (run.name, run.recording.front.F, theme.of_series(place + 1))
                for place, run in pins[-3:]
            ),
            *((each.name, each.F, theme.of_series(-1 - i)) for i, each in enumerate(imported)),
        ]
        self.stage.refresh()
        self._show_panels()

    def _keep_original(self, recording: hf.Recording) -> None:
        name = self.session.pin(recording).name
        self.said.emit(f"The run branches here. The original is pinned as {name}: see Compare.")

    def _keep_saved(self, recording: hf.Recording) -> None:
        name = self.session.pin(recording, "As saved").name
        self.said.emit(f"This run no longer comes out as saved. The saved one is pinned as {name}.")

    def _announce_compiling(self) -> None:
        if self.engine.frame is None and time.monotonic() - self._loaded_at > 0.3:
            self._announced = True
            self.said.emit(
                f"Preparing {self.setup.algorithm.title}. Compiling takes some seconds, once…"
            )

    def _dress_for(self, stop: Stop) -> None:
        self.stage.look.hidden = set(stop.hide)
        self.stage.refresh()
        self.decisions_wanted.emit(stop.decision_space)

    def _undress(self) -> None:
        self.stage.look.hidden = set()
        self.stage.refresh()
