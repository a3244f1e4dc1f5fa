"""What a picture of the run is made from, and the helpers that its parts share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

import hivefront as hf
from hivefront_gui.hive.recent import Recent
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.options import Selection
from hivefront_gui.plots.scene import Lines, Marks, Note, Scene
from hivefront_gui.story.acts import Act

MOST_FLOWERS = 30


class Solutions(Protocol):
    """The sources, or the archive."""

    @property
    def X(self) -> Floats: ...

    @property
    def F(self) -> Floats: ...


class Moment(NamedTuple):
    now: hf.Snapshot
    act: Act | None = None  # under way
    progress: float = 1.0  # of the act
    recent: Recent = Recent()  # without an act, what has just happened

    @property
    def move(self) -> hf.Move | None:
        """The act's move, if it has only one."""
        return self.act.moves[0] if self.act and len(self.act.moves) == 1 else None


class OtherFront(NamedTuple):
    name: str
    F: Floats
    colour: int  # its place among the theme's series


class Anchors(NamedTuple):
    """The points of the true front at which two labels stand, and that front's extent."""

    true_front: Floats
    archive: Floats
    span: Floats


@dataclass
class Look:
    """All that is shown beside the run itself, or left out.

    hidden: the names of layers.
    reference: the true front, or one that the user has chosen in its place.
    pareto_set: the true Pareto set, where it is known.
    field_axes: the two variables of the field.
    trail: x and f of the followed source's earlier places.
    numbers: whether a move's factors are written beside it.
    alone: whether objective space has no field beside it.
    """

    selection: Selection
    hidden: frozenset[str] = frozenset()
    reference: Floats | None = None
    anchors: Anchors | None = None
    pareto_set: Floats | None = None
    field_axes: Sequence[int] = (0, 1)
    others: Sequence[OtherFront] = ()
    trail: list[tuple[Floats, Floats]] = field(default_factory=list)
    numbers: bool = False
    alone: bool = False


class Sketch:
    """A scene that is being built, in objective space or in decision space."""

    def __init__(self, moment: Moment, look: Look, decisions: bool) -> None:
        self.scene = Scene()
        self.theme = themes.current
        self.moment = moment
        self.look = look
        self.decisions = decisions
        self.has_bees = hf.Phase.EMPLOYED in moment.now.setup.algorithm.phases
        self.flower_size = _flower_size(len(moment.now.sources.found), decisions)
        self.bee_size = 0.95 * self.flower_size
        self.counts_failures = (decisions or look.alone) and moment.act is not None

    @property
    def explains_grid(self) -> bool:
        """Whoever has solved a problem with no known front wants that front, and not the grid."""
        now = self.moment.now
        return not now.finished or now.setup.problem.reference_front() is not None

    def shows(self, layer: str) -> bool:
        return layer not in self.look.hidden

    def of(self, points: Solutions) -> Floats:
        return points.X if self.decisions else points.F

    def at(self, point: hf.Point) -> Floats:
        return point.x if self.decisions else point.f

    def colour_of(self, source: int) -> str:
        return self.theme.of_colony(int(self.moment.now.sources.colony[source]))

    def mark(
        self, at: Floats, colour: str, size: float, note: str = "", hollow: bool = False
    ) -> None:
        self.scene.marks.append(Marks(np.array([at]), colour, size, hollow=hollow))
        if note:
            self.note(at, note, colour)

    def note(self, at: Floats, text: str, colour: str, bold: bool = False) -> None:
        self.scene.notes.append(Note(at, text, colour, bold))

    def dashed_line(self, start: Floats, end: Floats, colour: str) -> None:
        self.scene.lines.append(Lines(np.array([start]), np.array([end]), colour, dashed=True))

    def cross_out(self, points: Floats) -> None:
        if len(points) and self.shows("infeasible"):
            self.scene.marks.append(Marks(points, self.theme.text, 9, "x"))


def has_size(grid: hf.Grid | None) -> bool:
    """A grid has none before it is first fitted, or while Forager keeps every point."""
    return bool(grid and abs(grid.width).max() > 1e-99)


def _flower_size(count: int, decisions: bool) -> int:
    if count <= 8:
        size = 32
    elif count <= 16:
        size = 27
    else:
        size = 23
    return size if decisions else size - 4
