"""The map behind a slide's diagram of the variables."""

import functools
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

import hivefront as hf
from hivefront_gui.hive.rank_map import RankMap
from hivefront_gui.hive.town_map import TownMap
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scales import Scales

_FADED = 0.65


class Ground(NamedTuple):
    """A map, in full or faded. Its landmarks are painted apart, since their labels give way."""

    drawn: TownMap | RankMap
    in_full: bool

    def paint(self, painter: QPainter, project: FlatProjection, vector: bool) -> list[QRectF]:
        if isinstance(self.drawn, TownMap):
            self.drawn.paint_ground(painter, project, 1.0 if self.in_full else _FADED)
        else:
            self.drawn.paint(painter, project, vector)
        return []

    def paint_landmarks(
        self,
        painter: QPainter,
        project: FlatProjection,
        vector: bool,
        is_free: Callable[[QRectF], bool],
    ) -> list[QRectF]:
        if not isinstance(self.drawn, TownMap):
            return []
        return self.drawn.paint_landmarks(painter, project, vector, is_free, self.in_full)


@functools.lru_cache(maxsize=4)
def grounds_of(problem: hf.Problem) -> dict[bool, Ground]:
    """Return the map under whether it is in full. Make the first call off the window's thread."""
    if problem.n_var != 2 or (problem.lower == problem.upper).any():
        return {}
    drawn = TownMap(problem) if problem.landmarks else RankMap(problem, Scales())
    return {in_full: Ground(drawn, in_full) for in_full in (False, True)}
