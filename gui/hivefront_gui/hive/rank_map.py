"""The map of a problem with two variables: the bluer a place, the nearer it is to the front."""

import moocore
import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter

import hivefront as hf
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.image_map import ImageMap
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Box

_SIDE = 240
_SHADES = 8


class RankMap:
    """Making one evaluates the problem all over, so do that off the window's thread."""

    def __init__(self, problem: hf.Problem, scales: Scales) -> None:
        self._covered = Box(scales.positions(problem.lower), scales.positions(problem.upper))
        self._ranks = _ranks(problem, scales.values(_lattice(self._covered)))
        hints = ["Bluer is nearer the front"] if problem.n_obj == 2 else []
        if np.isnan(self._ranks).any():
            hints.append("Red is infeasible")
        self.hint = ". ".join(hints) or "Each place is a solution"

    def paint(self, painter: QPainter, project: FlatProjection, vector: bool) -> list[QRectF]:
        theme = themes.current
        canvas, good, bad = map(_channels, (theme.canvas, theme.grid, theme.bad))
        shade = 0.04 * np.ceil(_SHADES * (1 - np.nan_to_num(self._ranks)) ** 3)[..., None]
        colours = canvas + shade * (good - canvas)
        colours[np.isnan(self._ranks)] = 0.85 * canvas + 0.15 * bad
        data = colours[::-1].round().astype(np.uint8).tobytes()
        image = QImage(data, _SIDE, _SIDE, QImage.Format.Format_RGBA8888).copy()
        return ImageMap(image, self._covered).paint(painter, project, vector)


def _channels(name: str) -> Floats:
    colour = QColor(name)
    return np.array([colour.red(), colour.green(), colour.blue(), 255.0])


def _lattice(box: Box) -> Floats:
    shares = (np.arange(_SIDE) + 0.5) / _SIDE
    points = np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2)
    return np.asarray(box.low + points * box.span)


def _ranks(problem: hf.Problem, X: Floats) -> Floats:
    """Rate the lattice's points by Pareto rank, from 0 to 1, with NaN where it is infeasible."""
    F, violation = problem.evaluate(np.where(problem.integer, X.round(), X))
    feasible = violation == 0
    ranks = np.where(feasible, 0.5, np.nan)
    if feasible.any() and problem.n_obj == 2:
        fronts = moocore.pareto_rank(F[feasible] * problem.signs)
        ranks[feasible] = np.searchsorted(np.sort(fronts), fronts) / len(fronts)
    return ranks.reshape(_SIDE, _SIDE)
