"""A diagram: one plot that is composed to show one idea, in two data coordinates."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import Arrow, Box, Flower, Lines, Marks, Note, Scene

USUAL_ASPECT = 1.25
FAINT = 0.3  # the opacity of what is not the subject
# Sizes, in pixels.
FLOWER_SIZE = 33
SMALL_FLOWER_SIZE = 27  # without a number
BADGE_SIZE = 24
MEMBER_SIZE = 11
RING_SIZE = 43
DOT_SIZE = 15
FLOWER_GAP = 20  # from a flower's centre to the tip of an arrow


class Shade(NamedTuple):
    """A rectangle between two opposite corners. Hatching tells it apart without colour."""

    corner: Floats
    opposite: Floats
    colour: str
    hatched: bool = False
    opacity: float = 0.13


class Bracket(NamedTuple):
    """A line that measures a length, with a tick across each end."""

    start: Floats
    end: Floats
    colour: str


class Text(NamedTuple):
    """Words at a fixed place.

    `side` is right and down from the point, each -1, 0 or 1. They keep `gap` pixels from it.
    """

    point: Floats
    text: str
    colour: str
    side: tuple[int, int] = (0, 0)
    bold: bool = False
    gap: float = 4


class Badge(NamedTuple):
    """An archive member that carries its letter. A point that is only offered is round."""

    point: Floats
    letter: str
    opacity: float = 1.0
    is_new: bool = False


class Target(NamedTuple):
    """Where an answer is clicked: a point, or the rectangle from it to an opposite corner."""

    key: str
    point: Floats
    opposite: Floats | None = None


@dataclass
class Diagram:
    """What is drawn. Its methods add to it, and count what is not faint among the subjects.

    Attributes:
        box: The range on show.
        is_map: Whether the axes are the variables, and not the objectives.
        aspect: The plot's width over its height.
        ticks: The values marked on each axis, if they are not the usual round ones.
        map_is_subject: Whether the map is drawn in full, and not faded.
        heading: The words above the plot, if they are not the usual ones.
    """

    box: Box
    is_map: bool = False
    aspect: float = USUAL_ASPECT
    ticks: tuple[Floats, Floats] | None = None
    map_is_subject: bool = False
    heading: str = ""
    scene: Scene = field(default_factory=Scene)
    notes: list[Note] = field(default_factory=list)
    shades: list[Shade] = field(default_factory=list)
    brackets: list[Bracket] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)
    badges: list[Badge] = field(default_factory=list)
    targets: list[Target] = field(default_factory=list)

    def flower(
        self, point: Floats, source: int, colony: int = 0, opacity: float = 1.0, wilt: float = 0.0
    ) -> None:
        colour = themes.current.of_colony(colony)
        flower = Flower(point, source + 1, colour, FLOWER_SIZE, wilt, opacity=opacity)
        self.scene.flowers.append(flower)
        if opacity > FAINT:
            self.scene.subjects.append(point)

    def members(self, points: Floats, opacity: float = 1.0, size: float = MEMBER_SIZE) -> None:
        self.scene.marks.append(Marks(points, themes.current.archive, size, "s", opacity=opacity))
        if opacity > FAINT:
            self.scene.subjects += list(points)

    def badge(self, point: Floats, letter: str, opacity: float = 1.0, is_new: bool = False) -> None:
        self.badges.append(Badge(point, letter, opacity, is_new))
        if opacity > FAINT:
            self.scene.subjects.append(point)

    def dot(self, point: Floats, colour: str, shape: str = "o", size: float = DOT_SIZE) -> None:
        self.scene.marks.append(Marks(np.array([point]), colour, size, shape))
        self.scene.subjects.append(point)

    def ring(self, point: Floats, colour: str, size: float = RING_SIZE) -> None:
        self.scene.marks.append(Marks(np.array([point]), colour, size, hollow=True))

    def line(
        self, start: Floats, end: Floats, colour: str, dashed: bool = False, width: float = 1.2
    ) -> None:
        self.scene.lines.append(Lines(np.array([start]), np.array([end]), colour, width, dashed))

    def lattice(self, lines: Floats) -> None:
        """Draw a grid. Each row has the positions of an upright line and of a level one."""
        for axis in range(2):
            starts = np.tile(lines[0], (len(lines), 1))
            ends = np.tile(lines[-1], (len(lines), 1))
            starts[:, axis] = ends[:, axis] = lines[:, axis]
            self.scene.lines.append(Lines(starts, ends, themes.current.grid, opacity=0.7))

    def outline(
        self, corner: Floats, opposite: Floats, colour: str, dashed: bool = False, width: float = 2
    ) -> None:
        (left, bottom), (right, top) = corner, opposite
        corners = np.array([(left, bottom), (right, bottom), (right, top), (left, top)])
        self.scene.lines.append(Lines(corners, np.roll(corners, 1, axis=0), colour, width, dashed))

    def arrow(
        self, start: Floats, end: Floats, colour: str, share: float = 1.0, gap: float = 9
    ) -> None:
        self.scene.arrows.append(Arrow(start, end, colour, share, gap=gap))

    def note(
        self,
        point: Floats,
        text: str,
        colour: str = "",
        bold: bool = False,
        side: tuple[int, int] | None = None,
    ) -> None:
        """Label a point. Earlier notes get the better places."""
        self.notes.append(Note(point, text, colour or themes.current.text, bold, side))

    def corner_towards(self, way: Floats) -> Floats:
        """Return the plot's corner that lies in a direction."""
        return np.where(way > 0, self.box.high, self.box.low)

    def name_corner(self, way: Floats, text: str, colour: str) -> None:
        inwards = -int(way[0]), int(way[1])
        self.texts.append(Text(self.corner_towards(way), text, colour, inwards))
