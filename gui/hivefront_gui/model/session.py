"""All that the user has beside the run on show. Views change it, and subscribe to it."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from psygnal import Signal

import hivefront as hf
from hivefront.files import Overlay, SavedRun, Workspace
from hivefront.studies import StudyResults
from hivefront_gui.model.options import Selection, ViewOptions
from hivefront_gui.model.runs import signature, worth_saving
from hivefront_gui.model.saving import Work, saved_tuning, saved_view
from hivefront_gui.model.sweep import Tuning


class Session:
    changed = Signal()  # the pinned runs, the overlays or the file
    work_changed = Signal()  # the tuning or the studies
    opened = Signal()  # all has been replaced

    def __init__(self) -> None:
        self.view, self.selection = ViewOptions(), Selection()
        self.path: Path | None = None
        self.pinned: list[SavedRun] = []
        self.overlays: list[Overlay] = []
        self.tuning: Tuning | None = None
        self.studies: list[StudyResults] = []
        self._saved: object = None

    def pin(self, recording: hf.Recording, name: str = "") -> SavedRun:
        """Keep a run, unless it is kept already. Its colour is its own for as long as it stays."""
        if known := self.pin_of(recording):
            return known
        names, colours = {run.name for run in self.pinned}, {run.colour for run in self.pinned}
        stem = name or recording.setup.algorithm.title
        free = next(f"{stem} {n}" for n in itertools.count(1) if f"{stem} {n}" not in names)
        colour = next(n for n in itertools.count() if n not in colours)
        self.pinned.append(SavedRun(free, recording, recording.reached.step, colour))
        self.changed.emit()
        return self.pinned[-1]

    def pin_of(self, recording: hf.Recording) -> SavedRun | None:
        wanted = signature(recording)
        return next((run for run in self.pinned if signature(run.recording) == wanted), None)

    def rename(self, run: SavedRun, name: str) -> None:
        self.pinned[self.pinned.index(run)] = replace(run, name=name)
        self.changed.emit()

    def remove(self, run: SavedRun) -> None:
        self.pinned.remove(run)
        self.changed.emit()

    def set_overlays(self, overlays: Sequence[Overlay]) -> None:
        self.overlays = list(overlays)
        self.changed.emit()

    def set_tuning(self, tuning: Tuning) -> None:
        self.tuning = tuning
        self.work_changed.emit()

    def keep_study(self, results: StudyResults) -> int:
        """Add a study, or put newer results in the place of its older ones. Return the place."""
        studies = [each.study for each in self.studies]
        place = studies.index(results.study) if results.study in studies else len(studies)
        self.studies[place : place + 1] = [results]
        self.work_changed.emit()
        return place

    def remove_study(self, place: int) -> None:
        del self.studies[place]
        self.work_changed.emit()

    def workspace(self, current: SavedRun) -> Workspace:
        studies = (*(each.saved() for each in self.studies), *saved_tuning(self.tuning))
        pinned, overlays = tuple(self.pinned), tuple(self.overlays)
        return Workspace(current, pinned, overlays, studies, saved_view(self.view))

    def adopt(self, workspace: Workspace, work: Work) -> None:
        self.pinned = [
            replace(run, colour=place) if run.colour is None else run
            for place, run in enumerate(workspace.pinned)
        ]
        self.overlays = list(workspace.overlays)
        self.tuning, self.studies = work.tuning, work.studies
        self.view.study = work.view.get("study", 0)  # the Study view fills its form from that one
        self.opened.emit()
        self.changed.emit()
        for name, value in work.view.items():
            setattr(self.view, name, value)

    def mark_saved(self, path: Path | None, state: object) -> None:
        self.path, self._saved = path, state
        self.changed.emit()

    def unsaved(self, current: hf.Recording | None) -> bool:
        """A plain run that a few clicks would repeat is not worth a prompt."""
        swept = self.tuning and self.tuning.axes and self.tuning.results.outcomes
        kept = self.path or self.pinned or self.overlays or self.studies or swept
        return (
            bool(kept or (current and worth_saving(current))) and self.state(current) != self._saved
        )

    def state(self, current: hf.Recording | None) -> object:
        runs = current and (signature(current), _answers_ahead(current)), tuple(self.pinned)
        return runs, tuple(self.overlays), self.tuning, tuple(self.studies)


def _answers_ahead(recording: hf.Recording) -> bytes:
    """Those that workers gave after the run's last step."""
    log = recording.evaluation_log
    return b"" if log is None else log[recording.reached.evaluations :].tobytes()
