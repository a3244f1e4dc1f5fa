"""What a picture of the run is made from, and the pen that its parts share."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

import hivefront as hf
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.options import Selection
from hivefront_gui.plots.scene import Lines, Marks, Note, Scene
from hivefront_gui.story.acts import Act

MOST_FLOWERS = 30


class Moment(NamedTuple):
    now: hf.Snapshot
    act: Act | None = None  # under way
    progress: float = 1.0
    glimpsed: Sequence[hf.Event] = ()  # without an act, the latest steps

    @property
    def move(self) -> hf.Move | None:
        """The act's move, if it has only one."""
        return self.act.moves[0] if self.act and len(self.act.moves) == 1 else None


@dataclass
class Look:
    """All that is shown beside the run itself, or left out."""

    selection: Selection
    hidden: frozenset[str] = frozenset()
    reference: Any = None
    others: Sequence[tuple[str, Any, int]] = ()  # other fronts' names, objectives and colours
    trail: list[tuple[Any, Any]] = field(default_factory=list)  # x and f of the followed source
    numbers: bool = False  # whether a move's factors are written beside it
    alone: bool = False  # whether objective space has no field beside it


class Sketch:
    """A scene in the making, in objective space or in decision space."""

    def __init__(self, moment: Moment, look: Look, decisions: bool) -> None:
        self.scene, self.theme = Scene(), themes.current
        self.moment, self.look, self.decisions = moment, look, decisions
        self.has_bees = hf.Phase.EMPLOYED in moment.now.setup.algorithm.phases
        count = len(moment.now.sources.found)
        self.flower_size = 32 if count <= 8 else 27 if count <= 16 else 23
        self.flower_size -= 0 if decisions else 4
        self.bee_size = 0.95 * self.flower_size
        self.counts_failures = (decisions or look.alone) and moment.act is not None

    def shows(self, layer: str) -> bool:
        return layer not in self.look.hidden

    def of(self, points: Any) -> Any:
        return points.X if self.decisions else points.F

    def at(self, point: hf.Point) -> Any:
        return point.x if self.decisions else point.f

    def colour_of(self, source: int) -> str:
        return self.theme.of_colony(int(self.moment.now.sources.colony[source]))

    def mark(self, at: Any, colour: str, size: float, note: str = "", **style: Any) -> None:
        self.scene.marks.append(Marks(np.array([at]), colour, size, **style))
        if note:
            self.note(at, note, colour)

    def note(self, at: Any, text: str, colour: str, bold: bool = False) -> None:
        self.scene.notes.append(Note(at, text, colour, bold))

    def line(self, start: Any, end: Any, colour: str, **style: Any) -> None:
        self.scene.lines.append(Lines(np.array([start]), np.array([end]), colour, **style))

    def cross_out(self, points: Any) -> None:
        if len(points) and self.shows("infeasible"):
            self.scene.marks.append(Marks(points, self.theme.text, 9, "x"))


def has_size(grid: hf.Grid | None) -> bool:
    """While Forager keeps every point, its boxes have next to none."""
    return bool(grid and (grid.divisions or abs(grid.width).max() > 1e-99))
