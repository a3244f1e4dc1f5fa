"""All that the user has beside the run on show. Views change it, and subscribe to it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from psygnal import Signal

import hivefront as hf
from hivefront.files import Overlay, SavedRun, Workspace
from hivefront_gui.model.options import Selection, ViewOptions
from hivefront_gui.model.runs import precious, signature


class Session:
    changed = Signal()  # the pinned runs, the overlays or the file

    def __init__(self) -> None:
        self.view, self.selection = ViewOptions(), Selection()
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
