"""The user's work, apart from the current run. Views change it, and subscribe to it."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from psygnal import Signal

import hivefront as hf
from hivefront.files import Overlay, SavedRun, Workspace
from hivefront.studies import Study, StudyResults
from hivefront_gui.model.options import Selection, ViewOptions
from hivefront_gui.model.runs import signature, worth_saving
from hivefront_gui.model.saving import RestoredState, saved_proposal, saved_view
from hivefront_gui.model.tuning import TuningWork
from hivefront_gui.model.tuning_saving import saved_tuning


class Session:
    """The part of the model that all views share.

    Attributes:
        view: What the window shows.
        selection: What the user has selected in the current run.
        path: The workspace's file, if it has one.
        pinned: The runs that are kept for comparison.
        overlays: The imported fronts.
        tuning: The choices, the runs and the suggestion in the Tune view.
        studies: The results in the Study view.
        proposals: The studies that were put into its form, whether they were run or not.
    """

    changed = Signal()  # the pinned runs, the overlays or the file
    work_changed = Signal()  # the tuning or the studies
    opened = Signal()  # a workspace has replaced everything

    def __init__(self) -> None:
        self.view = ViewOptions()
        self.selection = Selection()
        self.path: Path | None = None
        self.pinned: list[SavedRun] = []
        self.overlays: list[Overlay] = []
        self.tuning: TuningWork | None = None
        self.studies: list[StudyResults] = []
        self.proposals: list[Study] = []
        self._saved_state: object = None

    def pin(self, recording: hf.Recording, name: str = "") -> SavedRun:
        """Keep a run, unless it is kept already. It gets a name and a colour that no other has."""
        if known := self.pin_of(recording):
            return known
        names = {run.name for run in self.pinned}
        stem = name or recording.setup.algorithm.title
        number = next(n for n in itertools.count(1) if f"{stem} {n}" not in names)
        colours = {run.colour for run in self.pinned}
        colour = next(n for n in itertools.count() if n not in colours)
        self.pinned.append(SavedRun(f"{stem} {number}", recording, recording.reached.step, colour))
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

    def set_tuning(self, tuning: TuningWork) -> None:
        self.tuning = tuning
        self.work_changed.emit()

    def keep_study(self, results: StudyResults) -> int:
        """Add a study, or replace its older results. Return its position in the list."""
        studies = [each.study for each in self.studies]
        if results.study in studies:
            place = studies.index(results.study)
            self.studies[place] = results
        else:
            place = len(self.studies)
            self.studies.append(results)
        self.work_changed.emit()
        return place

    def keep_proposal(self, study: Study) -> None:
        """It replaces any earlier one that adds no setting or problem to it."""
        self.proposals = [
            earlier
            for earlier in self.proposals
            if not {*earlier.labels} <= {*study.labels}
            or not {*earlier.problem_labels} <= {*study.problem_labels}
        ]
        self.proposals.append(study)

    def remove_study(self, place: int) -> None:
        del self.studies[place]
        self.work_changed.emit()

    def workspace(self, current: SavedRun, preset: str = "") -> Workspace:
        """`preset` is the one that Explore's form shows."""
        studies = (*(each.saved() for each in self.studies), *saved_tuning(self.tuning))
        studies += tuple(map(saved_proposal, self.proposals))
        pinned = tuple(self.pinned)
        overlays = tuple(self.overlays)
        return Workspace(
            current, pinned, overlays, studies, {**saved_view(self.view), "preset": preset}
        )

    def adopt(self, workspace: Workspace, restored: RestoredState) -> None:
        """Replace everything by the contents of a workspace."""
        self.pinned = [
            replace(run, colour=place) if run.colour is None else run
            for place, run in enumerate(workspace.pinned)
        ]
        self.overlays = list(workspace.overlays)
        self.tuning = restored.tuning
        self.studies = restored.studies
        self.proposals = restored.proposals
        # It is set early, because the Study view reads it when `opened` is emitted.
        self.view.study = restored.view.get("study", 0)
        self.opened.emit()
        self.changed.emit()
        for name, value in restored.view.items():
            setattr(self.view, name, value)

    def mark_saved(self, path: Path | None, state: object) -> None:
        self.path = path
        self._saved_state = state
        self.changed.emit()

    def unsaved(self, current: hf.Recording | None) -> bool:
        """Whether there is unsaved work. A run that a few clicks would repeat does not count."""
        tuned = self.tuning and self.tuning.worth_saving
        has_work = self.path or self.pinned or self.overlays or self.studies or tuned
        if not has_work and not (current and worth_saving(current)):
            return False
        return self.state(current) != self._saved_state

    def state(self, current: hf.Recording | None) -> object:
        """Return a value that changes whenever there is something new to save."""
        run = (signature(current), _answers_ahead(current)) if current else None
        kept = tuple(self.pinned), tuple(self.overlays), self.tuning, tuple(self.studies)
        return run, kept, self.view.choice


def _answers_ahead(recording: hf.Recording) -> bytes:
    """Return the evaluations that workers have finished, but the run has not used yet."""
    log = recording.evaluation_log
    return b"" if log is None else log[recording.reached.evaluations :].tobytes()
