"""The Explore view: one run, set up, played, explained and harvested."""

import math
import time

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QWidget

import hivefront as hf
from hivefront.files import SavedRun
from hivefront_gui.forms.setup_panel import SetupPanel
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.controls import ToolButton
from hivefront_gui.kit.switches import Switch
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, row
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import Frame
from hivefront_gui.model.curves import overlays_of, reference_of
from hivefront_gui.model.lesson import Lesson
from hivefront_gui.model.runs import costly, identity
from hivefront_gui.model.session import Session
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.teach.guide import Guide
from hivefront_gui.teach.welcome import Welcome
from hivefront_gui.views.drawers import Drawers
from hivefront_gui.views.transport import Transport

_MOST_PINS, _PATIENCE = 3, 3.0
_SIDE_PANEL_MS = 300  # how often the panels around the plot follow a fast run


class ExploreView(QWidget):
    said = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session, self.engine, view = session, Engine(), session.view
        self.form, self.stage = SetupPanel(live=True), Stage(view, session.selection)
        self.drawers, self.transport = Drawers(self.stage, session), Transport(self.engine, view)
        self.guide, self.welcome = Guide(self.engine, self.stage, view), Welcome()
        self.setup = self.form.setup
        self._saved: SavedRun | None = None  # stands for a reopened run until its first frame
        self._solving_since: float | None = None  # until the budget's time has been judged
        self._panels = QTimer(self, singleShot=True, interval=_SIDE_PANEL_MS)
        self._arrange()

        self._panels.timeout.connect(self._show_panels)
        self.form.changed.connect(self._restart)
        self.form.tuned.connect(self._tune)
        self.form.budget_raised.connect(self.extend)
        self.form.workers_changed.connect(self._change_workers)
        self.engine.framed.connect(self._show_frame)
        self.engine.branched.connect(self._keep_original)
        self.engine.diverged.connect(self._keep_saved)
        self.guide.run_wanted.connect(self._replace_run)
        view.events.form.connect(self._show_form)
        for signal in (session.changed, themes.changed):
            signal.connect(self._show_others)
        for signal in (self.drawers.front.said, self.transport.said):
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
        self.guide.end()
        self.welcome.hide()
        self.stage.prepare(setup)
        self._replace_run(setup, saved, keep)
        self.transport.prepare(setup)
        self._show_others()

    def solve(self, setup: hf.Setup) -> None:
        self.load(setup)
        self.engine.finish()
        self._solving_since = None if setup.problem.compiled else time.monotonic()
        self.session.view.drawer = "Front"

    def extend(self, evaluations: int) -> None:
        setup = self.setup.extended(evaluations)
        self.guide.end()
        self.engine.extend(evaluations)
        self.form.show_setup(setup)
        self.transport.prepare(setup)
        self.engine.finish()
        self.said.emit(f"The run keeps its past, and goes on to {evaluations:,} evaluations.")

    def teach_lesson(self, lesson: Lesson) -> None:
        self.load(lesson.setup)
        self.stage.reset_view()
        self.guide.begin(lesson)

    def figure(self) -> Figure:
        setup = self.setup
        title = f"{setup.algorithm.title} on {setup.problem.name}, seed {setup.seed}"
        return Figure(self.stage, title)

    def pin(self) -> None:
        if (run := self.current) and run.recording.reached.step:
            self.said.emit(f"Pinned as {self.session.pin(run.recording).name}. See Compare.")
        else:
            self.said.emit("There is nothing to pin yet: play the run first.")

    def shut_down(self) -> None:
        self._panels.stop()
        self.engine.close()
        self.drawers.convergence.background.close()
        self.stage.decisions.mapper.close()

    def _arrange(self) -> None:
        view = self.session.view
        self.layouts = (
            Switch(self, "&Setup", "Ctrl+B", view, "form"),
            Switch(self, "&Objectives only", "Ctrl+D", view, "decision_space", False, True),
        )
        self.pinning = QAction("P&in run", self)
        self.pinning.setShortcut("Ctrl+P")
        self.pinning.setToolTip("Keep this run, to compare others with (Ctrl+P)")
        self.pinning.triggered.connect(self.pin)
        self.stage.beside_legend.addLayout(_buttons(self.layouts, across=1))
        self.stage.beside_caption.addLayout(_buttons((*self.drawers.switches, self.pinning), 2))
        middle = column(self.welcome, self.guide, (self.drawers, 1), spacing=0)
        top = row(self.form, (middle, 1), spacing=1)
        self.setLayout(column((top, 1), self.transport, spacing=0))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def _show_form(self, shown: bool) -> None:
        self.form.setVisible(shown)

    def _replace_run(
        self, setup: hf.Setup, saved: SavedRun | None = None, keep: bool = True
    ) -> None:
        note, old = "", self.recording
        self.setup, self._saved = setup, saved
        self.form.show_setup(setup)
        recording, step = (saved.recording, saved.step) if saved else (None, 0)
        self.form.extendable, self._solving_since = False, None
        self.engine.load(setup, recording, step, self.form.workers)
        self.session.selection.clear()
        self.drawers.start_over(setup.problem)
        if keep and old and costly(old):
            note = f"The last run is pinned as {self.session.pin(old).name}."
        self.said.emit(note)

    def _restart(self, setup: hf.Setup) -> None:
        old, playing, run = self.setup, self.engine.playing, self.current
        self.load(setup)
        if playing and setup.batch != old.batch:
            self.engine.finish()
        elif playing:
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

    def _change_workers(self) -> None:
        playing = self.engine.playing
        self.load(self.setup, self.current, keep=False)
        if playing:
            self.engine.finish()

    def _tune(self, name: str, value: object) -> None:
        frame = self.engine.frame
        if frame and self.engine.settled and frame.snapshot.finished:
            self._restart(self.form.setup)
        else:
            self.engine.edit(**{name: value})

    def _show_frame(self, frame: Frame) -> None:
        if self.guide.unseen and not self.engine.settled:
            return
        self.setup = frame.snapshot.setup
        self.form.extendable = frame.recording.finished and not self.setup.problem.compiled
        self.stage.show_frame(frame)
        self.transport.show_frame(frame)
        if not frame.busy:
            self._show_panels()
        elif not self._panels.isActive():
            self._panels.start()

    def _show_panels(self) -> None:
        if (frame := self.engine.frame) is None:
            return
        now = frame.snapshot
        if self.engine.up_to_date:
            self.form.show_parameters(now.parameters)
        if now.grid:
            self.form.show_grid(now.grid, now.front)
        self.drawers.show_frame(frame)
        self._judge_budget(now)

    def _judge_budget(self, now: hf.Snapshot) -> None:
        seconds = time.monotonic() - (self._solving_since or math.inf)
        if seconds > _PATIENCE and now.evaluations and self.engine.playing:
            self._solving_since, budget = None, now.setup.evaluations
            if (hours := seconds * budget / now.evaluations / 3600) > 1:
                self.said.emit(
                    f"At this rate, {budget:,} evaluations take about {hours:.2g} hours. "
                    "Lower Evaluations, or raise Workers."
                )

    def _show_others(self) -> None:
        problem, session = self.setup.problem, self.session
        pins = [
            r for r in session.pinned if identity(r.recording.setup.problem) == identity(problem)
        ]
        self.drawers.pinned = pins[-_MOST_PINS:]
        fronts = [(run.name, run.recording.front.F, run.colour or 0) for run in self.drawers.pinned]
        overlays = [each for each in overlays_of(problem, session.overlays) if not each.reference]
        fronts += [(each.name, each.F, -1 - place) for place, each in enumerate(overlays)]
        self.stage.show_others(reference_of(problem, session.overlays), fronts)
        self._show_panels()

    def _keep_original(self, recording: hf.Recording) -> None:
        name = self.session.pin(recording).name
        self.said.emit(f"The run branches here. The original is pinned as {name}: see Compare.")

    def _keep_saved(self, recording: hf.Recording) -> None:
        name = self.session.pin(recording, "As saved").name
        self.said.emit(f"This run no longer comes out as saved. The saved one is pinned as {name}.")


def _buttons(actions: tuple[QAction, ...], across: int) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(1)
    for place, action in enumerate(actions):
        button = ToolButton(action)
        button.setAutoRaise(False)
        button.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
        grid.addWidget(button, *divmod(place, across))
    return grid
