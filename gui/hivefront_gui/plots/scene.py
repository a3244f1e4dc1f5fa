"""What a plot shows, in data coordinates of any number of dimensions. Every view paints this."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

import hivefront as hf
from hivefront_gui.model.arrays import Bools, Floats, Ints

# From data coordinates to pixels, a point a row.
Projection = Callable[[Floats], Floats]

LARGEST = 1e150  # coordinate; the square of a larger one would overflow
FLOWER = "flower"  # a shape, beside pyqtgraph's


class Marks(NamedTuple):
    """Points in one style. Sizes here and below are in pixels."""

    points: Floats
    colour: str
    size: float
    shape: str = "o"  # pyqtgraph's name, or FLOWER; "" where a `Flower` stands for the mark
    hollow: bool = False
    opacity: float = 1.0
    kind: str = ""  # marks with a kind can be pointed at, and are known by their keys
    keys: Ints | None = None
    marked_on_edge: bool = False  # where they lie outside the plot


class Lines(NamedTuple):
    starts: Floats
    ends: Floats
    colour: str
    width: float = 1.0
    dashed: bool = False
    opacity: float = 1.0


class Area(NamedTuple):
    corners: Floats
    colour: str


class Note(NamedTuple):
    point: Floats
    text: str
    colour: str
    bold: bool = False
    side: tuple[int, int] | None = None  # right and down from the point; None for any free side
    beside: Floats | None = None  # where the text is placed, if not beside the point


class Flower(NamedTuple):
    point: Floats
    number: int
    colour: str
    size: float
    wilt: float = 0.0  # 1 at the limit
    archived: bool = False
    tag: str = ""
    opacity: float = 1.0


class Entrance(NamedTuple):
    """A hive's entrance. It has no coordinates, so only a view that draws hives can place it."""

    colony: int


class Arrow(NamedTuple):
    start: Floats | Entrance
    end: Floats | Entrance
    colour: str
    share: float = 1.0  # how much of it is drawn
    dashed: bool = False
    gap: float = 5  # pixels that it stops short of its end


class Bee(NamedTuple):
    start: Floats | Entrance
    end: Floats | Entrance
    share: float  # of the way
    colour: str
    size: float
    side: int = -1  # it keeps to the left (-1) or right (1) of its place, or is on it (0)

    def position(self) -> Floats:
        """Where it is, on a flight between two points."""
        with np.errstate(invalid="ignore"):
            return np.asarray(self.start + self.share * np.subtract(self.end, self.start))


class Hit(NamedTuple):
    kind: str
    key: int
    point: Floats


@dataclass
class Scene:
    """The things in a plot, in the order of painting.

    backdrop: points of the true front, or of the true Pareto set.
    beaten: a point, and the direction of all that it dominates.
    dominated: a front, and the direction of all that it dominates.
    subjects: the points of the step on show.
    move: the start and end of the one move on show. A view enlarges it if it is short.
    latest_change: where the archive last changed. A view enlarges a fine grid there.
    """

    backdrop: Floats | None = None
    grid: hf.Grid | None = None
    beaten: tuple[Floats, Floats] | None = None
    dominated: tuple[Floats, Floats] | None = None
    areas: list[Area] = field(default_factory=list)
    lines: list[Lines] = field(default_factory=list)
    marks: list[Marks] = field(default_factory=list)
    arrows: list[Arrow] = field(default_factory=list)
    flowers: list[Flower] = field(default_factory=list)
    bees: list[Bee] = field(default_factory=list)
    subjects: list[Floats] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    caption: str = ""
    move: tuple[Floats, Floats] | None = None
    latest_change: Floats | None = None

    def in_detail(self) -> "Scene":
        """Return what a magnifier shows."""
        return Scene(marks=self.marks, arrows=self.arrows, flowers=self.flowers)

    def nearest(self, project: Projection, pixel: tuple[float, float], reach: float) -> Hit | None:
        hit = None
        least = reach
        for marks in self.marks:
            if not marks.kind or len(marks.points) == 0:
                continue
            offsets = project(marks.points) - pixel
            distances = np.nan_to_num(np.hypot(*offsets.T), nan=np.inf)
            row = int(distances.argmin())
            if distances[row] <= least:
                least = distances[row]
                key = row if marks.keys is None else int(marks.keys[row])
                hit = Hit(marks.kind, key, marks.points[row])
        return hit


class Box(NamedTuple):
    """A range along each dimension."""

    low: Floats
    high: Floats

    @classmethod
    def around(
        cls, parts: Sequence[ArrayLike | None], dimensions: int, margin: float = 0.0
    ) -> "Box":
        """Enclose the finite points, with some extent along every axis."""
        rows = [np.reshape(part, (-1, dimensions)) for part in parts if part is not None]
        points = np.concatenate([np.empty((0, dimensions)), *rows])
        columns = points.T.copy()  # NumPy is far quicker along the last axis
        columns = columns[:, np.isfinite(columns).all(axis=0)].copy().clip(-LARGEST, LARGEST)
        if columns.size == 0:
            return cls(np.zeros(dimensions), np.ones(dimensions))
        low, high = columns.min(axis=1), columns.max(axis=1)
        size = np.maximum(np.abs(low), np.abs(high))
        flat = high - low <= 1e-9 * size + 1e-100
        spare = np.where(flat, np.where(size > 1e-100, 0.1 * size, 0.5), margin * (high - low))
        return cls(low - spare, high + spare)

    @property
    def span(self) -> Floats:
        return self.high - self.low

    def unit(self, points: Floats) -> Floats:
        """Scale points so that the box runs from 0 to 1."""
        return (points - self.low) / self.span

    def widened(self, share: float) -> "Box":
        return Box(self.low - share * self.span, self.high + share * self.span)

    def holds(self, points: Floats) -> Bools:
        return np.asarray(((points >= self.low) & (points <= self.high)).all(axis=-1))


def evenly(points: Floats, most: int) -> Floats:
    """Take at most so many rows, from all over the array."""
    if len(points) <= most:
        return points
    return points.take(np.linspace(0, len(points) - 1, most).astype(int), axis=0)


def ticks(low: float, high: float, most: int) -> Floats:
    """Choose round values, 1, 2 or 5 times a power of ten apart."""
    step = round_step((high - low) / most)
    multiples = np.arange(np.ceil(low / step), np.floor(high / step) + 1)
    return np.asarray(multiples[: most + 1] * step + 0.0)  # adding 0 turns -0.0 into 0.0


def tick_texts(values: Floats) -> list[str]:
    """Write ticks briefly, but with enough digits to tell them apart."""
    for digits in range(5, 17):
        texts = [re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.{digits}g}") for value in values.tolist()]
        if len(set(texts)) == len(texts):
            break
    return texts


def round_step(least: float) -> float:
    unit = 10.0 ** np.floor(np.log10(max(least, 1e-300)))
    return float(next((unit * each for each in (1, 2, 5) if unit * each >= least), unit * 10))
