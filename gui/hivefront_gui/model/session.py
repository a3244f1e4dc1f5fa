"""What a workspace holds beside the run on show, and whether any of it is unsaved."""

import functools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

import hivefront as hf
from hivefront.files import Overlay, SavedRun, Workspace


class Session(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.path: Path | None = None
        self.pinned: list[SavedRun] = []
        self.overlays: list[Overlay] = []
        self._saved: object = None

    def pin(self, recording: hf.Recording, name: str = "") -> SavedRun:
        """Keep a run, unless it is kept already."""
        for run in self.pinned:
            if signature(run.recording) == signature(recording):
                return run
        taken = {run.name for run in self.pinned}
        stem = name or recording.setup.algorithm.title
        numbered = (f"{stem} {number}" for number in range(1, len(taken) + 2))
        free = next(each for each in numbered if each not in taken)
        self.pinned.append(SavedRun(free, recording, recording.reached.step))
        self.changed.emit()
        return self.pinned[-1]

    def rename(self, run: SavedRun, name: str) -> None:
        self.pinned[self.pinned.index(run)] = replace(run, name=name)
        self.changed.emit()

    def remove(self, run: SavedRun) -> None:
        self.pinned.remove(run)
        self.changed.emit()

    def set_overlays(self, overlays: Sequence[Overlay]) -> None:
        self.overlays = list(overlays)
        self.changed.emit()

    def workspace(self, current: SavedRun) -> Workspace:
        return Workspace(current, tuple(self.pinned), tuple(self.overlays))

    def adopt(self, workspace: Workspace) -> None:
        self.pinned, self.overlays = list(workspace.pinned), list(workspace.overlays)
        self.changed.emit()

    def mark_saved(self, path: Path | None, current: hf.Recording | None) -> None:
        self.path, self._saved = path, self.state(current)
        self.changed.emit()

    def unsaved(self, current: hf.Recording | None) -> bool:
        """A plain run that a few clicks would repeat is not worth a prompt."""
        valuable = self.path or self.pinned or self.overlays or (current and precious(current))
        return bool(valuable) and self.state(current) != self._saved

    def state(self, current: hf.Recording | None) -> object:
        return current and signature(current), tuple(self.pinned), tuple(self.overlays)


def signature(recording: hf.Recording) -> object:
    setup = recording.setup
    run = setup.algorithm.name, setup.seed, setup.evaluations, setup.parameters, setup.edits
    return identity(setup.problem), run, recording.reached, recording.front.F.tobytes()


def identity(problem: hf.Problem) -> object:
    source = problem.source or {"object": id(problem)}
    return {key: value for key, value in source.items() if key != "path"}


def costly(recording: hf.Recording) -> bool:
    """Whether a run would be hard to get again: it was steered by hand, or its function is slow."""
    slow = not recording.setup.problem.compiled and recording.reached.evaluations > 0
    return bool(recording.setup.edits) or slow


def precious(recording: hf.Recording) -> bool:
    problem = recording.setup.problem
    source = problem.source or {}
    typed = source.get("kind") == "formulas" and "path" not in source
    example = problem.name in hf.problem_names() and _example_text(problem.name) == source.get(
        "text"
    )
    return costly(recording) or (typed and not example)


@functools.cache
def _example_text(name: str) -> object:
    return (hf.get_problem(name).source or {}).get("text")
