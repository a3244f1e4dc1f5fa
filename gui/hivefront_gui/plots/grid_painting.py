"""The regions of a flat plot: the archive's grid, and what points dominate."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

import hivefront as hf
from hivefront_gui.kit.theme import faded, themes, tint
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.hatching import paint_hatching
from hivefront_gui.plots.painting import draw_rectangles, draw_segments
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scene import Box, Scene, evenly

_CLOSEST_LINES = 5  # pixels
_SMALLEST_CELL = 3
_MOST_CELLS = 1500
_MOST_LINES = 500
_PAST_THE_EDGE = 50


class _Region(NamedTuple):
    """All that lies in one direction from any of some points."""

    points: Floats
    way: Floats
    colour: str
    strength: float
    name: str
    hatched: bool = False  # for a region of one point


def paint_regions(painter: QPainter, scene: Scene, project: FlatProjection) -> None:
    for region in _regions(scene):
        shade = tint(region.colour, region.strength)
        _paint_dominated(painter, project(region.points), region.way, project.area, shade)
        if region.hatched:
            _hatch_corner(painter, project(region.points)[0], region, project.area)


def _hatch_corner(painter: QPainter, pixel: Floats, region: _Region, area: QRectF) -> None:
    if np.isfinite(pixel).all():
        far_x = area.right() if region.way[0] > 0 else area.left()
        far_y = area.top() if region.way[1] > 0 else area.bottom()
        corner = QRectF(QPointF(*_near(pixel, area).tolist()), QPointF(far_x, far_y))
        paint_hatching(painter, corner.normalized() & area, region.colour)


def name_regions(
    painter: QPainter, scene: Scene, project: FlatProjection, covered: QRectF
) -> list[QRectF]:
    """Write no name within `covered`. Return the places of the names."""
    labels = []
    for region in _regions(scene):
        painter.setPen(QColor(region.colour))
        pixels = project(region.points)
        labels += _name_corner(painter, pixels, region.way, project.area, region.name, covered)
    return labels


def _regions(scene: Scene) -> list[_Region]:
    theme = themes.current
    if scene.beaten and len(scene.beaten[0]) == 2:
        point, worse = scene.beaten
        return [
            _Region(point[None], worse, theme.bad, 0.06, "worse in both", hatched=True),
            _Region(point[None], -worse, theme.good, 0.13, "better in both"),
        ]
    if scene.dominated and len(scene.dominated[1]) == 2:
        return [_Region(*scene.dominated, theme.grid, 0.07, "beaten by the archive")]
    return []


def is_fine(grid: hf.Grid, project: FlatProjection) -> bool:
    """Say whether it is regular, with lines that are too close to be told apart."""
    if grid.bounds:
        return False
    return bool(np.abs(grid.width[project.axes] * project.scale).min() < _CLOSEST_LINES)


def cell_strength(grid: hf.Grid) -> Floats:
    """Say how strong each cell's colour is: the more crowded, the stronger."""
    if grid.divisions is None:
        return np.full(len(grid.counts), 0.35)
    return np.asarray(0.1 + 0.4 * grid.counts / grid.counts.max(initial=1))


def to_pixels(points: Floats, box: Box, area: QRectF) -> Floats:
    with np.errstate(all="ignore"):
        return FlatProjection((0, 1), box, area).of_pairs(points)


def paint_cells(painter: QPainter, grid: hf.Grid, project: FlatProjection) -> None:
    theme = themes.current
    best, worst = (_near(project(corners), project.area) for corners in grid.corners())
    size = np.maximum(np.abs(worst - best), _SMALLEST_CELL)
    cells = np.hstack([(best + worst - size) / 2, size])
    if grid.bounds or is_fine(grid, project):
        painter.setPen(Qt.PenStyle.NoPen)
    else:
        painter.setPen(QPen(faded(theme.grid, 0.6), 0))
    strengths = cell_strength(grid)
    for strength in set(strengths.tolist()):
        painter.setBrush(faded(theme.grid, strength))
        draw_rectangles(painter, evenly(cells[strengths == strength], _MOST_CELLS))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    roomy = size.min(initial=np.inf) > 1.5 * painter.fontMetrics().height()
    if grid.divisions and len(grid.width) == 2 and roomy:
        painter.setPen(QColor(theme.grid))
        corner = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight
        for cell, count in zip(cells.tolist(), grid.counts.tolist(), strict=True):
            painter.drawText(QRectF(*cell).adjusted(0, 1, -3, 0), corner, str(count))


def paint_grid_lines(painter: QPainter, grid: hf.Grid, project: FlatProjection) -> None:
    if grid.bounds or is_fine(grid, project):
        return
    origin, width = grid.origin[project.axes], grid.width[project.axes]
    low, high = project.box
    if grid.divisions:
        extent = np.sort([origin, origin + grid.divisions * width], axis=0)
        low = np.maximum(low, extent[0])
        high = np.minimum(high, extent[1])
    if (low > high).any():
        return
    painter.setPen(QPen(tint(themes.current.grid, 0.35 if grid.divisions else 0.16), 0))
    rounding = 1e-6  # in cells; the first and last lines lie exactly on the extent
    for axis, spacing in enumerate(np.abs(width)):
        first = np.ceil((low[axis] - origin[axis]) / spacing - rounding)
        last = np.floor((high[axis] - origin[axis]) / spacing + rounding)
        count = int(np.clip(last - first + 1, 0, _MOST_LINES))
        ends = np.tile([low, high], (count, 1, 1))
        ends[:, :, axis] = (origin[axis] + (first + np.arange(count)) * spacing)[:, None]
        draw_segments(painter, project.of_pairs(ends.reshape(-1, 2)).reshape(-1, 4))


def _paint_dominated(
    painter: QPainter, pixels: Floats, worse: Floats, area: QRectF, colour: QColor
) -> None:
    """Fill the staircase behind points that do not dominate one another."""
    if len(pixels) == 0 or not np.isfinite(pixels).all():
        return
    pixels = _near(pixels, area).round()
    pixels = pixels[np.argsort(-pixels[:, 1] * np.sign(worse[1]), kind="stable")]
    far_x = area.right() + _PAST_THE_EDGE if worse[0] > 0 else area.left() - _PAST_THE_EDGE
    far_y = area.top() - _PAST_THE_EDGE if worse[1] > 0 else area.bottom() + _PAST_THE_EDGE
    # Level strips fill several times as quickly as upright ones.
    x, y = pixels[:, 0], np.append(pixels[:, 1], round(far_y))
    lefts, tops = np.minimum(x, round(far_x)), np.minimum(y[:-1], y[1:])
    widths, heights = np.abs(x - round(far_x)), np.abs(y[1:] - y[:-1])
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    draw_rectangles(painter, np.column_stack([lefts, tops, widths, heights])[heights > 0])
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _name_corner(
    painter: QPainter, pixels: Floats, way: Floats, area: QRectF, text: str, covered: QRectF
) -> list[QRectF]:
    """Write in the far corner of the region that lies that way from the pixels, if it has room."""
    align = Qt.AlignmentFlag
    right, up = way[0] > 0, way[1] > 0
    corner = align.AlignRight if right else align.AlignLeft
    corner |= align.AlignTop if up else align.AlignBottom
    box = painter.boundingRect(area.adjusted(12, 10, -12, -4), corner, text)
    x, y = pixels.T
    beside = x < box.left() - 4 if right else x > box.right() + 4
    beyond = y > box.bottom() + 2 if up else y < box.top() - 2
    if box.intersects(covered) or not (beside & beyond).any():
        return []
    painter.drawText(box, corner, text)
    return [box]


def _near(pixels: Floats, area: QRectF) -> Floats:
    left, top, right, bottom = area.left(), area.top(), area.right(), area.bottom()
    pixels = np.maximum(pixels, (left - _PAST_THE_EDGE, top - _PAST_THE_EDGE))
    return np.minimum(pixels, (right + _PAST_THE_EDGE, bottom + _PAST_THE_EDGE))
