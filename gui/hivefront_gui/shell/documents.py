"""Opening files of every kind, and saving, recovering and closing the workspace."""

import contextlib
import re
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, QTimer, Signal
from PySide6.QtWidgets import QProgressDialog, QWidget

import hivefront as hf
from hivefront.files import (
    MAX_PYTHON_BYTES,
    MAX_TOML_BYTES,
    SavedRun,
    Workspace,
    read_designs,
    read_text,
    read_workspace,
    write_workspace,
)
from hivefront.files.internal import changed_files, file_stamp
from hivefront.studies import read_study
from hivefront_gui.kit.waiting import OnWindow, wait_for
from hivefront_gui.kit.widgets import ask, ask_open_path, ask_save_path
from hivefront_gui.model.lesson import read_lesson
from hivefront_gui.model.options import Pace
from hivefront_gui.model.runs import identity, same_start
from hivefront_gui.model.saving import RestoredState, restored_state
from hivefront_gui.shell.changed_model import restarted, wants_new_model
from hivefront_gui.shell.importing import ask_overlay
from hivefront_gui.shell.recovery import Recovery
from hivefront_gui.views.explore import ExploreView

_TABLES = "*.csv *.tsv *.txt *.dat *.pf *.set *.ref *.xlsx *.npy *.npz *.mat"
_OPEN_FILTERS = (
    f"Workspaces, problems, studies, lessons, fronts (*.hive *.toml *.py {_TABLES});;All files (*)"
)
_TABLE_FILTERS = f"Tables ({_TABLES});;All files (*)"
_MOST_RECENT = 8
_RECOVERY_MS = 10_000  # between recovery copies
_POLL_MS = 50
_KEEP_BOTH = "Keep both"
_SAVE_AS = "Save as…"
_REPLACE = "Replace it"
# What tells a lesson or a study from a problem, all of which are TOML files.
_LESSON_KEY = re.compile(r"^\s*(\[\[\s*stops|stops\s*=)", re.MULTILINE)
_STUDY_KEY = re.compile(r"^\s*\[*\s*algorithms\b", re.MULTILINE)


class Documents(QObject):
    """It reads a file, and emits the signal for its kind. The main window does the rest."""

    said = Signal(str)  # a message for the status bar
    front_opened = Signal()
    workspace_opened = Signal()
    problem_opened = Signal(object)
    problem_refused = Signal(str, object)  # its text and its path, for the editor
    study_opened = Signal(object)
    lesson_opened = Signal(object)

    def __init__(self, window: QWidget, explore: ExploreView) -> None:
        super().__init__()
        self._window = window
        self._explore = explore
        self._session = explore.session
        self._stamp: object = None  # of the workspace's file, when it was last opened or saved
        self._run_in_file: SavedRun | None = None  # its open run at that time
        self.recovery = Recovery()
        self._copied_state: object = object()  # the session's state in the last recovery copy
        self.recovery.writer.failed.connect(self._warn)
        self._timer = QTimer(self, interval=_RECOVERY_MS)
        self._timer.timeout.connect(self.keep_copy)
        self._timer.start()

    @property
    def unsaved(self) -> bool:
        return self._session.unsaved(self._explore.recording)

    def recent(self) -> list[Path]:
        return [Path(line) for line in str(QSettings().value("recent", "")).splitlines()]

    def ask_open(self) -> None:
        if path := ask_open_path(self._window, "Open", _OPEN_FILTERS):
            self.open(path)

    def open(self, path: Path) -> None:
        suffix = path.suffix.lower()
        if suffix == ".hive":
            if not (self._explore.guide.may_end() and self.may_discard()):
                return
            self._open_workspace(path, save_path=path)
        elif suffix == ".toml":
            self._open_toml(path)
        elif suffix == ".py":
            if (problem := self._run_python_file(path)) is None:
                return
            self.problem_opened.emit(problem)
        else:
            self.import_front(path)
        self._add_to_recent(path)

    def ask_import(self) -> None:
        if path := ask_open_path(self._window, "Import a front", _TABLE_FILTERS):
            self.import_front(path)

    def import_front(self, path: Path) -> None:
        if overlay := ask_overlay(self._window, path, self._explore.setup.problem):
            self._session.set_overlays([*self._session.overlays, overlay])
            self.front_opened.emit()

    def ask_start(self) -> None:
        problem = self._explore.setup.problem
        if path := ask_open_path(self._window, "Start from designs", _TABLE_FILTERS):
            designs = wait_for(self._window, lambda _: read_designs(path, problem))
            self._explore.form.start_from(designs)
            self._session.view.tab = "Explore"

    def save(self) -> bool:
        """Save to the workspace's file. Ask first if that would replace work that is not here."""
        path = self._session.path
        if path is None:
            return self.save_as()
        answers = [_SAVE_AS, _REPLACE]
        dropped = self._run_that_saving_drops()
        if file_stamp(path) not in (self._stamp, None):
            text = (
                f"Another window or program has saved to {path.name} in the meantime. "
                "Replacing the file would lose that work."
            )
        elif dropped:
            name = dropped.recording.setup.problem.name
            text = f"{path.name} holds a run of another problem, {name}. This run would replace it."
            if dropped.recording.reached.step:
                answers.insert(0, _KEEP_BOTH)
        else:
            return self._save_to(path)
        answer = ask(self._window, "Save the workspace", text, *answers)
        if answer == _SAVE_AS:
            return self.save_as()
        if answer == _KEEP_BOTH and dropped:
            self._session.pin(dropped.recording)
        return answer is not None and self._save_to(path)

    def save_as(self) -> bool:
        name = self._session.path.name if self._session.path else "workspace.hive"
        chosen = ask_save_path(self._window, "Save the workspace", name, "Workspace (*.hive)")
        return chosen is not None and self._save_to(chosen.path)

    def may_discard(self) -> bool:
        """Offer to save any unsaved work. Return False if the user cancels."""
        if not self.unsaved:
            return True
        engine = self._explore.engine
        in_python = not self._explore.setup.problem.compiled
        playing = engine.playing
        if in_python:  # or it would go on with slow evaluations that the file will not have
            engine.pause()
        question = "Save the runs, sweeps and studies first?"
        answer = ask(self._window, "Unsaved work", question, "Save", "Discard")
        if answer == "Save" and in_python:
            self._wait_for_calls()
        decided = self.save() if answer == "Save" else answer == "Discard"
        if playing and in_python and not decided:
            engine.play()
        return decided

    def trust(self, code: str, name: str) -> bool:
        text = (
            f"{name} contains Python code, which can do anything that you can. "
            "Run it only if you trust its source."
        )
        title = "Run Python code?"
        answer = ask(
            self._window, title, text, "Run the code", details=code, cancel="Do not run it"
        )
        return answer is not None

    def keep_copy(self) -> None:
        """Write a recovery copy of unsaved work, or delete the copy if all is saved."""
        run = self._explore.current
        state = self._session.state(self._explore.recording) if self.unsaved else None
        if run and state != self._copied_state:
            self._copied_state = state
            if state is None:
                self.recovery.discard()
            else:
                self.recovery.keep(self._session.workspace(run, self._explore.form.recipe.preset))

    def offer_recovery(self) -> None:
        if (orphan := self.recovery.orphan()) is None:
            return
        text = "Hivefront closed unexpectedly, with unsaved work."
        answer = ask(self._window, "Recover your work", text, "Recover", "Discard", cancel="Later")
        if answer == "Recover":
            self._open_workspace(orphan, save_path=None)
            self.recovery.take_over(orphan)
        elif answer == "Discard":
            with contextlib.suppress(OSError):
                orphan.unlink()

    def shut_down(self) -> None:
        self._timer.stop()
        self.recovery.close()

    def _run_that_saving_drops(self) -> SavedRun | None:
        """Return the file's open run, if it is of another problem and has not been pinned."""
        if self._run_in_file is None:
            return None
        old = self._run_in_file.recording
        if identity(old.setup.problem) == identity(self._explore.setup.problem):
            return None
        for run in self._session.pinned:
            if same_start(run.recording.setup, old.setup) and run.recording.reached >= old.reached:
                return None
        return self._run_in_file

    def _run_python_file(self, path: Path) -> hf.Problem | None:
        code = read_text(path, MAX_PYTHON_BYTES)
        if not self.trust(code, path.name):
            return None
        source = {"kind": "python", "text": code, "path": str(path.resolve())}
        return hf.problem_from_source(source, trusted=True)

    def _offer_new_model(self, old: hf.Recording, changed: list[str]) -> None:
        source = old.setup.problem.source or {}
        path = Path(source["path"])
        problem = None
        if wants_new_model(self._window, changed):
            is_python = source["kind"] == "python"
            problem = self._run_python_file(path) if is_python else hf.get_problem(path)
        if problem is None:
            self.said.emit(f"This is the saved run, from before {changed[0]} changed.")
            return
        setup = restarted(old, problem, self._explore.form.workers)
        pinned = self._session.pin(old, "Old model") if old.reached.step else None
        self._session.view.tab = "Explore"
        self._explore.solve(setup)
        if pinned:
            self.said.emit(f"The saved run is pinned as {pinned.name}.")

    def _wait_for_calls(self) -> None:
        engine = self._explore.engine
        text = "Waiting for the function's calls that are under way…"
        box = QProgressDialog(text, "Save without them", 0, 0, self._window)
        box.setWindowTitle("Unsaved work")

        def close_when_done() -> None:
            if not engine.calling:
                box.accept()

        timer = QTimer(box, interval=_POLL_MS)
        timer.timeout.connect(close_when_done)
        if engine.calling:
            timer.start()
            box.exec()
        timer.stop()
        box.reset()  # or it would show itself after a while
        box.deleteLater()

    def _open_workspace(self, path: Path, save_path: Path | None) -> None:
        """Without a `save_path`, as for a recovery copy, the work counts as unsaved."""
        name = path.name if save_path else "The recovered work"

        def read(on_window: OnWindow) -> tuple[Workspace, RestoredState]:
            def trust(code: str) -> bool:
                return on_window(lambda: self.trust(code, name))

            workspace = read_workspace(path, trust)
            workspace.current.recording.setup.problem.reference_front()  # slow the first time
            return workspace, restored_state(workspace)

        stamp = file_stamp(path)  # first, so that no later write can go unnoticed
        workspace, restored = wait_for(self._window, read)
        recording = workspace.current.recording
        self._explore.guide.end()
        self._explore.form.calls = restored.view.pop("calls")
        self._explore.load(recording.setup, workspace.current, keep=False)
        self._explore.form.name_preset(str(workspace.view.get("preset")))
        if not recording.setup.problem.compiled:
            restored.view.setdefault("pace", Pace.FULL_SPEED)  # a checkpoint has no view
        self._session.adopt(workspace, restored)
        saved_state = self._session.state(recording) if save_path else None
        self._session.mark_saved(save_path, saved_state)
        self._stamp = stamp
        self._run_in_file = workspace.current
        self.workspace_opened.emit()
        if changed := wait_for(self._window, lambda _: changed_files(recording.setup.problem)):
            self._offer_new_model(recording, changed)

    def _open_toml(self, path: Path) -> None:
        text = read_text(path, MAX_TOML_BYTES)
        if _LESSON_KEY.search(text):
            self.lesson_opened.emit(read_lesson(path))
        elif _STUDY_KEY.search(text):
            self.study_opened.emit(read_study(path, lambda code: self.trust(code, path.name)))
        else:
            try:
                self.problem_opened.emit(hf.get_problem(path))
            except hf.InputError as error:
                if error.span is None:
                    raise
                self.problem_refused.emit(text, path.resolve())

    def _save_to(self, path: Path) -> bool:
        if (run := self._explore.current) is None:
            raise hf.HivefrontError("The run is not ready yet. Save again in a moment.")
        workspace = self._session.workspace(run, self._explore.form.recipe.preset)
        state = self._session.state(run.recording)
        wait_for(self._window, lambda _: write_workspace(path, workspace))
        self._stamp = file_stamp(path)
        self._run_in_file = run
        self._session.mark_saved(path, state)
        self._add_to_recent(path)
        self.keep_copy()
        self.said.emit(f"Saved {path}.")
        return True

    def _add_to_recent(self, path: Path) -> None:
        paths = list(dict.fromkeys([path.resolve(), *self.recent()]))[:_MOST_RECENT]
        QSettings().setValue("recent", "\n".join(map(str, paths)))

    def _warn(self, error: Exception) -> None:
        self.said.emit(f"No recovery copy could be kept. {error}")
