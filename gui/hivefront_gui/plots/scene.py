"""What a plot shows, in data coordinates of any number of dimensions. Every view paints this."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

import hivefront as hf

# From data coordinates to pixels, a point a row.
Projection = Callable[[Any], Any]


class Marks(NamedTuple):
    points: Any
    colour: str
    size: float
    shape: str = "o"  # pyqtgraph's name, or "" where a flower stands for the mark
    hollow: bool = False
    opacity: float = 1.0
    kind: str = ""  # marks with a kind can be pointed at, and are known by their keys
    keys: Any = None


class Lines(NamedTuple):
    starts: Any
    ends: Any
    colour: str
    width: float = 1.0
    dashed: bool = False
    opacity: float = 1.0


class Area(NamedTuple):
    corners: Any
    colour: str


class Note(NamedTuple):
    point: Any
    text: str
    colour: str
    bold: bool = False


class Flower(NamedTuple):
    point: Any
    number: int
    colour: str
    size: float
    wilt: float = 0.0  # 1 at the limit
    archived: bool = False
    tag: str = ""
    opacity: float = 1.0


class Perch(NamedTuple):
    """A hive's entrance. It has no coordinates, so only a view that draws hives can place it."""

    colony: int


class Arrow(NamedTuple):
    start: Any  # a point or a perch
    end: Any
    colour: str
    share: float = 1.0  # how much of it is drawn
    dashed: bool = False
    gap: float = 5  # pixels that it stops short of its end


class Bee(NamedTuple):
    start: Any  # a point or a perch
    end: Any
    share: float  # of the way
    colour: str
    size: float
    side: int = -1  # it hovers to the left or right of its place, which so stays in sight


class Hit(NamedTuple):
    kind: str
    key: int
    point: Any


@dataclass
class Scene:
    backdrop: Any = None  # the true front's points
    grid: hf.Grid | None = None
    beaten: tuple[Any, Any] | None = None  # a point, and the direction of all that it dominates
    areas: list[Area] = field(default_factory=list)
    lines: list[Lines] = field(default_factory=list)
    marks: list[Marks] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    flowers: list[Flower] = field(default_factory=list)
    bees: list[Bee] = field(default_factory=list)
    subjects: list[Any] = field(default_factory=list)  # points of the step on show
    notes: list[Note] = field(default_factory=list)
    caption: str = ""

    def nearest(self, project: Projection, pixel: tuple[float, float], reach: float) -> Hit | None:
        hit, least = None, reach
        for marks in self.marks:
            if marks.kind and len(marks.points):
                distances = np.nan_to_num(np.hypot(*(project(marks.points) - pixel).T), nan=np.inf)
                row = int(distances.argmin())
                if distances[row] <= least:
                    least = distances[row]
                    key = row if marks.keys is None else int(marks.keys[row])
                    hit = Hit(marks.kind, key, marks.points[row])
        return hit


class Box(NamedTuple):
    low: Any
    high: Any

    @classmethod
    def around(cls, parts: Sequence[Any], dimensions: int, margin: float = 0.0) -> "Box":
        """Enclose the finite points, with some extent along every axis."""
        rows = [np.reshape(part, (-1, dimensions)) for part in parts if part is not None]
        points = np.concatenate([np.empty((0, dimensions)), *rows])
        columns = points.T.copy()  # NumPy is far quicker along the last axis
        columns = columns[:, np.isfinite(columns).all(axis=0)].copy().clip(-1e150, 1e150)
        if columns.size == 0:
            return cls(np.zeros(dimensions), np.ones(dimensions))
        low, high = columns.min(axis=1), columns.max(axis=1)
        size = np.maximum(np.abs(low), np.abs(high))
        flat = high - low <= 1e-9 * size + 1e-100
        spare = np.where(flat, np.where(size > 1e-100, 0.1 * size, 0.5), margin * (high - low))
        return cls(low - spare, high + spare)

    @property
    def span(self) -> Any:
        return self.high - self.low

    def unit(self, points: Any) -> Any:
        return (points - self.low) / self.span


def evenly(points: Any, most: int) -> Any:
    """Take at most so many rows, from all over the array."""
    if len(points) <= most:
        return points
    return points[np.linspace(0, len(points) - 1, most).astype(int)]


def ticks(low: float, high: float, most: int) -> Any:
    """Choose round values, 1, 2 or 5 times a power of ten apart."""
    step = round_step((high - low) / most)
    return np.arange(np.ceil(low / step), np.floor(high / step) + 1)[: most + 1] * step + 0.0


def tick_texts(values: Any) -> list[str]:
    """Write ticks briefly, but with enough digits to tell them apart."""
    for digits in range(5, 17):
        texts = [re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}") for value in values.tolist()]
        if len(set(texts)) == len(texts):
            break
    return texts


def round_step(least: float) -> float:
    unit = 10.0 ** np.floor(np.log10(max(least, 1e-300)))
    return float(next((unit * each for each in (1, 2, 5) if unit * each >= least), unit * 10))
