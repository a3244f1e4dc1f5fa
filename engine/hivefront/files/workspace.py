"""What a workspace holds. Its file is a zip of one JSON document and arrays: see docs/files.md."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from hivefront.core.arrays import Floats
from hivefront.files.study_record import SavedStudy
from hivefront.runs.recording import Recording

FORMAT = "hivefront-workspace"
VERSION = 3
DOCUMENT = "workspace.json"
MARKS = ("scout", "migration", "edit")  # the keys of `Recording.marks`


@dataclass(frozen=True, eq=False)
class SavedRun:
    """A run, with the name and the moment at which the window shows it."""

    name: str
    recording: Recording
    step: int  # the step that was shown
    colour: int | None = None  # a pinned run's place in the window's palette


@dataclass(frozen=True, eq=False)
class Overlay:
    """A front from a file, drawn with the runs of one problem."""

    name: str
    problem: str
    F: Floats
    reference: bool = False  # whether it is used as the true front


@dataclass(frozen=True, eq=False)
class Workspace:
    """The open run, the runs pinned for comparison, imported fronts, and studies."""

    current: SavedRun
    pinned: tuple[SavedRun, ...] = ()
    overlays: tuple[Overlay, ...] = ()
    studies: tuple[SavedStudy, ...] = ()  # sweeps too
    view: Mapping[str, Any] = field(default_factory=dict)  # the window's state, as JSON
