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
    Workspace,
    read_designs,
    read_text,
    read_workspace,
    write_workspace,
)
from hivefront.studies import read_study
from hivefront_gui.forms.setup_panel import MOST_WORKERS
from hivefront_gui.kit.waiting import OnWindow, wait_for
from hivefront_gui.kit.widgets import ask, ask_open_path, ask_save_path
from hivefront_gui.model.lesson import read_lesson
from hivefront_gui.model.options import Pace
from hivefront_gui.model.saving import Work, work_in
from hivefront_gui.shell.importing import ask_overlay
from hivefront_gui.shell.recovery import Recovery
from hivefront_gui.views.explore import ExploreView

_TABLES = "*.csv *.tsv *.txt *.dat *.pf *.set *.ref *.xlsx *.npy *.npz *.mat"
_OPEN_FILTERS = (
    f"Workspaces, problems, studies, lessons, fronts (*.hive *.toml *.py {_TABLES});;All files (*)"
)
_MOST_RECENT, _RECOVERY_MS = 8, 10_000


class Documents(QObject):
    said = Signal(str)
    front_opened = Signal()
    workspace_opened = Signal()
    problem_opened = Signal(object)
    problem_refused = Signal(str, object)  # its text and its path, for the editor
    study_opened = Signal(object)
    lesson_opened = Signal(object)

    def __init__(self, window: QWidget, explore: ExploreView) -> None:
        super().__init__()
        self._window, self._explore, self._session = window, explore, explore.session
        self.recovery, self._kept = Recovery(), object()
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
            if not self.may_discard():
                return
            self._open_workspace(path, path)
        elif suffix == ".toml":
            self._open_toml(path)
        elif suffix == ".py":
            if not self.trust(code := read_text(path, MAX_PYTHON_BYTES), path):
                return
            source = {"kind": "python", "text": code, "path": str(path.resolve())}
            self.problem_opened.emit(hf.problem_from_source(source, trusted=True))
        else:
            self.import_front(path)
        self._remember(path)

    def ask_import(self) -> None:
        if path := ask_open_path(
            self._window, "Import a front", f"Tables ({_TABLES});;All files (*)"
        ):
            self.import_front(path)

    def import_front(self, path: Path) -> None:
        if overlay := ask_overlay(self._window, path, self._explore.setup.problem):
            self._session.set_overlays([*self._session.overlays, overlay])
            self.front_opened.emit()

    def ask_start(self) -> None:
        filters, problem = f"Tables ({_TABLES});;All files (*)", self._explore.setup.problem
        if path := ask_open_path(self._window, "Start from designs", filters):
            self._explore.form.start_from(
                wait_for(self._window, lambda _: read_designs(path, problem))
            )
            self._session.view.tab = "Explore"

    def save(self) -> bool:
        return self._save_to(self._session.path) if self._session.path else self.save_as()

    def save_as(self) -> bool:
        name = self._session.path.name if self._session.path else "workspace.hive"
        chosen = ask_save_path(self._window, "Save the workspace", name, "Workspace (*.hive)")
        return chosen is not None and self._save_to(chosen[0])

    def may_discard(self) -> bool:
        if not self.unsaved:
            return True
        engine, in_python = self._explore.engine, not self._explore.setup.problem.compiled
        playing = engine.playing
        if in_python:  # or it would go on paying for answers that the file will not have
            engine.pause()
        question = "Save the runs, sweeps and studies first?"
        answer = ask(self._window, "Unsaved work", question, "Save", "Discard")
        if answer == "Save" and in_python:
            self._await_calls()
        settled = self.save() if answer == "Save" else answer == "Discard"
        if playing and in_python and not settled:
            engine.play()
        return settled

    def trust(self, code: str, path: Path) -> bool:
        text = (
            f"{path.name} brings Python code, which can do anything that you can. "
            "Run it only if you trust its source."
        )
        return (
            ask(
                self._window,
                "Run Python code?",
                text,
                "Run the code",
                details=code,
                cancel="Do not run it",
            )
            is not None
        )

    def keep_copy(self) -> None:
        run = self._explore.current
        state = self._session.state(self._explore.recording) if self.unsaved else None
        if run and state != self._kept:
            self._kept = state
            if state is None:
                self.recovery.discard()
            else:
                self.recovery.keep(self._session.workspace(run))

    def offer_recovery(self) -> None:
        if (orphan := self.recovery.orphan()) is None:
            return
        text = "Hivefront closed unexpectedly, with unsaved work."
        answer = ask(self._window, "Recover your work", text, "Recover", "Discard", cancel="Later")
        if answer == "Recover":
            self._open_workspace(orphan, None)
            self.recovery.take_over(orphan)
        elif answer == "Discard":
            with contextlib.suppress(OSError):
                orphan.unlink()

    def shut_down(self) -> None:
        self._timer.stop()
        self.recovery.close()

    def _await_calls(self) -> None:
        engine = self._explore.engine
        text = "Waiting for the function's calls that are under way…"
        box = QProgressDialog(text, "Save without them", 0, 0, self._window)
        box.setWindowTitle("Unsaved work")
        watch = QTimer(box, interval=50)
        watch.timeout.connect(lambda: None if engine.calling else box.accept())
        if engine.calling:
            watch.start()
            box.exec()
        watch.stop()
        box.reset()  # or it would show itself after a while
        box.deleteLater()

    def _open_workspace(self, path: Path, home: Path | None) -> None:
        def read(on_window: OnWindow) -> tuple[Workspace, Work]:
            workspace = read_workspace(path, lambda code: on_window(lambda: self.trust(code, path)))
            workspace.current.recording.setup.problem.reference_front()  # slow the first time
            return workspace, work_in(workspace)

        (workspace, work), session = wait_for(self._window, read), self._session
        setup, form = workspace.current.recording.setup, self._explore.form
        form.workers = min(max(work.view.pop("workers", 1), 1), MOST_WORKERS)
        self._explore.load(setup, workspace.current, keep=False)
        if not setup.problem.compiled:
            work.view.setdefault("pace", Pace.FULL_SPEED)  # a checkpoint has no view
        session.adopt(workspace, work)
        session.mark_saved(home, session.state(workspace.current.recording) if home else None)
        self.workspace_opened.emit()

    def _open_toml(self, path: Path) -> None:
        text = read_text(path, MAX_TOML_BYTES)
        if re.search(r"(?m)^\s*(\[\[\s*stops|stops\s*=)", text):
            self.lesson_opened.emit(read_lesson(path))
        elif re.search(r"(?m)^\s*\[*\s*algorithms\b", text):
            self.study_opened.emit(read_study(path, lambda code: self.trust(code, path)))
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
        workspace, state = self._session.workspace(run), self._session.state(run.recording)
        wait_for(self._window, lambda _: write_workspace(path, workspace))
        self._session.mark_saved(path, state)
        self._remember(path)
        self.keep_copy()
        self.said.emit(f"Saved {path}.")
        return True

    def _remember(self, path: Path) -> None:
        paths = list(dict.fromkeys([path.resolve(), *self.recent()]))[:_MOST_RECENT]
        QSettings().setValue("recent", "\n".join(map(str, paths)))

    def _warn(self, error: Exception) -> None:
        self.said.emit(f"No recovery copy could be kept. {error}")
