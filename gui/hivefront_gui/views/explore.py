"""The Explore view: one run, set up, played, explained and exported."""

import math

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront import choose
from hivefront.files import SavedRun, duration_text
from hivefront_gui.forms.setup_panel import SetupPanel
from hivefront_gui.hive.sketch import OtherFront
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.controls import ToolButton
from hivefront_gui.kit.key_names import with_native_keys
from hivefront_gui.kit.switches import Switch
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import ask, attempt, column, row, show_error
from hivefront_gui.live.engine import Engine
from hivefront_gui.live.player import Frame
from hivefront_gui.model.curves import overlays_of, reference_of
from hivefront_gui.model.front_check import FrontCheck, merging_setup
from hivefront_gui.model.homework import Sheet, for_student
from hivefront_gui.model.lesson import Lesson
from hivefront_gui.model.meter import Meter
from hivefront_gui.model.options import Pace
from hivefront_gui.model.runs import costly, differences, has_own_formulas, identity
from hivefront_gui.model.session import Session
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.teach.guide import Guide
from hivefront_gui.teach.homework_dialogs import ask_student
from hivefront_gui.views.drawers import Drawers
from hivefront_gui.views.transport import Transport

_MOST_PINS = 3
_MOST_REPEATED_POINTS = 60
_LONGEST_DIFFERENCE = 15  # characters, in the legend
_LONGEST_NAME = 30  # of a problem, in the name of its run
_STALL_POLL_MS = 1000
_SIDE_PANEL_MS = 300  # how often the panels around the plot follow a fast run


class ExploreView(QWidget):
    """It connects the engine thread to the widgets that show and control a run.

    Attributes:
        session: The user's work, which all views share.
        engine: Runs the algorithm on another thread.
        setup: That of the current run, with its edits.
        form: The panel in which the run is set up.
        stage: The plots, with their legend and caption.
        drawers: The panels that open beside and under the plots.
        transport: The timeline, and the controls that play the run.
        guide: Leads through a lesson, with its text, its board and its controls.
        layouts: The actions that show and hide parts of the view.
        pinning: The action that keeps the run for comparison.
    """

    said = Signal(str)  # a message for the status bar

    def __init__(self, session: Session) -> None:
        super().__init__()
        view = session.view
        self.session = session
        self.engine = Engine()
        self.form = SetupPanel(live=True)
        self.stage = Stage(view, session.selection)
        self.drawers = Drawers(self.stage, session)
        self.transport = Transport(self.engine, view)
        self.guide = Guide(self.engine, self.stage, view)
        self.setup = self.form.setup
        self._saved: SavedRun | None = None  # stands for a reopened run until its first frame
        self._run_before_lesson: SavedRun | None = None
        self._preset_before_lesson = ""
        self._meter = Meter()
        self._panel_timer = QTimer(self, singleShot=True, interval=_SIDE_PANEL_MS)
        self._stall_timer = QTimer(self, interval=_STALL_POLL_MS)
        self._arrange()
        self._connect()

    def _connect(self) -> None:
        view = self.session.view
        self._panel_timer.timeout.connect(self._show_panels)
        self.form.changed.connect(self._restart)
        self.form.tuned.connect(self._tune)
        self.form.budget_raised.connect(self.extend)
        self.form.calls_changed.connect(self._change_calls)
        self._stall_timer.timeout.connect(self._show_stall)
        self.engine.framed.connect(self._show_frame)
        self.engine.playing_changed.connect(self.stage.show_playing)
        self.engine.branched.connect(self._keep_original)
        self.engine.diverged.connect(self._keep_saved)
        self.guide.run_wanted.connect(self._load_for_lesson)
        self.guide.layout_changed.connect(self._show_controls)
        self.guide.dismissed.connect(self._return_from_lesson)
        view.events.form.connect(self._show_form)
        for signal in (view.events.presenting, view.events.legend, view.events.teaching):
            signal.connect(self._show_controls)
        self.stage.progress_watcher.changed.connect(self._show_progress)
        self.stage.narration.strip.clicked.connect(self.transport.skip_to_phase)
        self.stage.narration.more_wanted.connect(self._double_budget)
        self.stage.narration.check_wanted.connect(self._check_front)
        self.stage.narration.merge_wanted.connect(lambda: attempt(self, self._merge_fronts))
        self.stage.checker.changed.connect(self._show_others)
        self.stage.checker.failed.connect(lambda text: show_error(self, text))
        self.session.changed.connect(self._show_others)
        themes.changed.connect(self._show_others)
        self.drawers.front.said.connect(self.said)
        self.transport.said.connect(self.said)

    @property
    def current(self) -> SavedRun | None:
        frame = self.engine.frame
        if frame is None or frame.replaying:
            return self._saved
        return SavedRun("This run", frame.recording, frame.snapshot.step)

    @property
    def recording(self) -> hf.Recording | None:
        run = self.current
        return run.recording if run else None

    def load(self, setup: hf.Setup, saved: SavedRun | None = None, keep: bool = True) -> bool:
        """Show another run. With `keep`, the old one is pinned if it would be hard to get again.

        Return False if a student would rather stay in a homework with unsaved answers.
        """
        if not self.guide.close():
            return False
        self.stage.prepare(setup)
        self._replace_run(setup, saved, keep)
        self.transport.prepare(setup)
        self._show_others()
        return True

    def solve(self, setup: hf.Setup) -> None:
        """Run to the end. But a Python function may be slow, so let the user check its budget."""
        if not self.load(setup):
            return
        self.session.view.drawer = "Front"
        if setup.problem.compiled:
            self.engine.finish()
        else:
            self.session.view.pace = Pace.FULL_SPEED
            self.session.view.form = True
            self.form.fields["evaluations"].text.setFocus()
            self.form.fields["evaluations"].text.selectAll()

    def extend(self, evaluations: int) -> None:
        setup = self.setup.extended(evaluations)
        if not self.guide.close():
            self.form.show_setup(self.setup)
            return
        self.engine.extend(evaluations)
        self.form.show_setup(setup)
        self.transport.prepare(setup)
        self.engine.finish()
        self.said.emit(
            f"The run keeps its steps so far, and goes on to {evaluations:,} evaluations."
        )

    def teach_lesson(self, lesson: Lesson) -> None:
        """A homework first asks for the student's name, which chooses its seed."""
        if not self.guide.may_end():
            return
        sheet = None
        if lesson.homework:
            if not (student := ask_student(self)):
                return
            lesson = for_student(lesson, student)
            sheet = Sheet(lesson, student)
        if self.guide.lesson is None:
            self._run_before_lesson = self.current
            self._preset_before_lesson = self.form.recipe.preset
        self.guide.end()
        self.load(lesson.setup)
        self.stage.reset_view()
        self.guide.begin(lesson, sheet)

    def figure(self) -> Figure:
        guide = self.guide
        if guide.lesson and guide.on_board:
            return Figure(guide.board, guide.lesson.title, guide.banner.text())
        setup = self.setup
        title = f"{setup.algorithm.title} on {setup.problem.name}, seed {setup.seed}"
        if self.session.view.drawer == "Front":  # its table would leave a gap in the picture
            return Figure(self.stage.objectives, title)
        return Figure(self.stage, title)

    def pin(self) -> None:
        if (run := self.current) and run.recording.reached.step:
            self.said.emit(f"Pinned as {self.session.pin(run.recording).name}. See Compare.")
        else:
            self.said.emit("There is nothing to pin yet: play the run first.")

    def shut_down(self) -> None:
        self._panel_timer.stop()
        self._stall_timer.stop()
        self.guide.shut_down()
        self.engine.close()
        self.drawers.convergence.background.close()
        self.stage.shut_down()

    def _arrange(self) -> None:
        view = self.session.view
        self.layouts = (
            Switch(self, "&Setup", "Ctrl+B", view, "form"),
            Switch(self, "&Legend", "Ctrl+G", view, "legend"),
            Switch(self, "&Objectives only", "Ctrl+D", view, "decision_space", on=False, off=True),
        )
        self.pinning = QAction("P&in run", self)
        self.pinning.setShortcut("Ctrl+P")
        self.pinning.setToolTip(with_native_keys("Keep this run, to compare others with (Ctrl+P)"))
        self.pinning.triggered.connect(self.pin)
        for action in (self.layouts[0], *self.drawers.switches, self.pinning):
            button = ToolButton(action)
            button.setAutoRaise(False)
            self.stage.beside_legend.addWidget(button)
        guide = self.guide
        middle = column(
            guide.banner, (guide.board, 1), (self.drawers, 1), guide.controls, spacing=0
        )
        top = row(self.form, (middle, 1), spacing=1)
        self.setLayout(column((top, 1), self.transport, spacing=0))
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def _show_form(self, shown: bool) -> None:
        self.form.setVisible(shown)

    def _show_controls(self) -> None:
        """On a projector, hide some controls to enlarge the plots. Their shortcuts still work."""
        view = self.session.view
        self.stage.legend.setVisible(view.legend)
        self.stage.top_bar.setVisible(view.legend or not view.presenting)
        self.drawers.setVisible(not self.guide.on_board)
        self.transport.setVisible(not (self.guide.on_board or (view.presenting and view.teaching)))

    def _load_for_lesson(self, setup: hf.Setup) -> None:
        """The stage is not cleared, or it would flicker under a slider."""
        self._replace_run(setup)
        self.transport.prepare(setup)

    def _return_from_lesson(self) -> None:
        if run := self._run_before_lesson:
            self.load(run.recording.setup, run, keep=False)
            self.form.name_preset(self._preset_before_lesson)
        self._run_before_lesson = None

    def _show_progress(self) -> None:
        self.transport.timeline.show_progress(self.stage.progress_watcher.progress)

    def _double_budget(self) -> None:
        attempt(self, lambda: self.extend(2 * self.setup.evaluations))

    def _check_front(self) -> None:
        if recording := self.recording:
            self.stage.checker.start(recording)

    def _merge_fronts(self) -> None:
        recording = self.recording
        check = self.stage.checker.check
        assert recording and check
        if not self.guide.close():
            return
        setup = merging_setup(recording.setup, check)
        name = self.session.pin(recording).name
        self.load(setup, keep=False)
        self.engine.finish()
        self.said.emit(
            f"Forager starts from the {len(check.merged):,} best solutions of all the runs. "
            f"Your own run is pinned as {name}."
        )

    def _replace_run(
        self, setup: hf.Setup, saved: SavedRun | None = None, keep: bool = True
    ) -> None:
        old = self.recording
        self.setup = setup
        self._saved = saved
        self.form.show_setup(setup)
        self.form.extendable = False
        self._meter = Meter(reopened=saved is not None)
        self.session.view.calls = self.form.calls
        if setup.problem.compiled:
            self._stall_timer.stop()
        else:
            self._stall_timer.start()
        if saved:
            self.engine.load(setup, saved.recording, saved.step, calls=self.form.calls)
        else:
            self.engine.load(setup, calls=self.form.calls)
        self.session.selection.clear()
        self.drawers.start_over(setup.problem)
        pinned = self._pin_if_valued(old) if keep and old else None
        self.said.emit(f"The last run is pinned as {pinned.name}: see Compare." if pinned else "")

    def _pin_if_valued(self, old: hf.Recording) -> SavedRun | None:
        """Keep a costly run, and the finished front of a user's problem that is being left."""
        problem = old.setup.problem
        is_left = identity(problem) != identity(self.setup.problem)
        if old.finished and is_left and has_own_formulas(problem):
            return self.session.pin(old, problem.name[:_LONGEST_NAME])
        return self.session.pin(old) if old.reached.step and costly(old) else None

    def _restart(self, setup: hf.Setup) -> None:
        old = self.setup
        playing = self.engine.playing
        run = self.current
        refused = setup.problem is old.problem and not self._may_start_again()
        if refused or not self.guide.close():
            self.form.calls = self.session.view.calls
            self.form.show_setup(old)
            return
        self.load(setup)
        if playing and setup.batch != old.batch:
            self.engine.finish()
        elif playing:
            self.engine.play()
        same_method = old.algorithm == setup.algorithm and old.seed == setup.seed
        alike = old.problem == setup.problem and same_method
        if alike and run and run.step and not costly(run.recording):
            why = "The run was over" if run.recording.finished else "That cannot change in mid-run"
            self.said.emit(f"{why}, so it starts again with the change, and seed {setup.seed}.")

    def _may_start_again(self) -> bool:
        spent = self.recording.reached.evaluations if self.recording else 0
        if self.setup.problem.compiled or not (spent and self._meter.worth_asking):
            return True
        text = (
            f"This change starts the run again. Its {spent:,} evaluations stay in Compare, "
            "but do not count toward the new run."
        )
        return bool(ask(self, "Start again?", text, "Start again", cancel="Keep this run"))

    def _show_stall(self) -> None:
        stall = self.engine.stall() or ""
        if stall and self.form.calls.timeout is None:
            stall += " If it is stuck, set a Timeout."
        self.stage.narration.show_stall(stall)

    def _change_calls(self) -> None:
        playing = self.engine.playing
        if not self.load(self.setup, self.current, keep=False):
            self.form.calls = self.session.view.calls
            self.form.show_setup(self.setup)
        elif playing:
            self.engine.finish()

    def _tune(self, name: str, value: object) -> None:
        frame = self.engine.frame
        if frame and self.engine.settled and frame.snapshot.finished:
            self._restart(self.form.setup)
        else:
            self.engine.edit(**{name: value})

    def _show_frame(self, frame: Frame) -> None:
        if self.guide.hiding_frames and not self.engine.settled:
            return
        self.setup = frame.snapshot.setup
        if not self.setup.problem.compiled:
            self._measure(frame)
        self.stage.narration.checkable = self._checkable(frame.snapshot)
        self.stage.show_frame(frame)
        self.transport.show_frame(frame)
        if not frame.busy:
            self._show_panels()
        elif not self._panel_timer.isActive():
            self._panel_timer.start()

    def _checkable(self, now: hf.Snapshot) -> bool:
        """A known front needs no check, and a noisy, failing or slow function cannot have one."""
        if self.stage.look.reference is not None or now.front.noisy or now.front.lost:
            return False
        return now.setup.problem.compiled or self._meter.is_quick(now.setup.evaluations)

    def _show_panels(self) -> None:
        if (frame := self.engine.frame) is None:
            return
        now = frame.snapshot
        if self.engine.up_to_date:
            self.form.show_parameters(now.parameters)
        if now.grid:
            self.form.show_grid(now.grid, now.front)
        self.drawers.show_frame(frame)

    def _measure(self, frame: Frame) -> None:
        """Estimate how long a Python function's run will still take."""
        now = frame.snapshot
        reached = frame.recording.reached
        self.form.extendable = reached.evaluations > 0
        at_speed = frame.busy and not frame.beat and not frame.replaying
        running = at_speed and now.step == reached.step
        self._meter.note(reached.evaluations, running)
        left = self._meter.seconds_for(now.setup.evaluations - reached.evaluations)
        self.stage.narration.time_left = "" if math.isnan(left) else f"about {duration_text(left)}"

    def _show_others(self) -> None:
        """Show the fronts of the latest pinned runs on this problem, and the imported fronts."""
        problem = self.setup.problem
        session = self.session
        pinned = [
            run
            for run in session.pinned
            if identity(run.recording.setup.problem) == identity(problem)
        ]
        pinned = pinned[-_MOST_PINS:]
        self.drawers.pinned = pinned
        setups = [run.recording.setup for run in pinned] + [self.setup]
        fronts = [
            OtherFront(_short_name(run.name, difference), run.recording.front.F, run.colour or 0)
            for run, difference in zip(pinned, differences(setups), strict=False)
        ]
        overlays = [each for each in overlays_of(problem, session.overlays) if not each.reference]
        for number, overlay in enumerate(overlays, 1):
            # Their colours are taken from the end of the list, and the runs' from its start.
            fronts.append(OtherFront(overlay.name, overlay.F, -number))
        if check := self.stage.checker.check:
            fronts.insert(0, _checked_front(check, colour=-len(overlays) - 1))
        self.stage.show_others(reference_of(problem, session.overlays), fronts)
        self._show_panels()

    def _keep_original(self, recording: hf.Recording) -> None:
        name = self.session.pin(recording).name
        self.said.emit(f"The run branches here. The original is pinned as {name}: see Compare.")

    def _keep_saved(self, recording: hf.Recording) -> None:
        name = self.session.pin(recording, "As saved").name
        self.said.emit(f"This run's replay differs from the saved run, which is pinned as {name}.")


def _checked_front(check: FrontCheck, colour: int) -> OtherFront:
    if check.leaders:
        return OtherFront("Got further", check.further, colour)
    shown = choose.thin(check.found, _MOST_REPEATED_POINTS)
    return OtherFront("Other runs", check.found[shown], colour)


def _short_name(name: str, difference: str) -> str:
    return f"{name} ({difference})" if 0 < len(difference) <= _LONGEST_DIFFERENCE else name
