"""An archive's grid on a flat plot, legible at any zoom."""

from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

import hivefront as hf
from hivefront_gui.kit.theme import faded, themes, tint
from hivefront_gui.plots.painting import draw_rectangles, draw_segments
from hivefront_gui.plots.scene import Box, Projection, evenly, round_step

_CLOSEST_LINES, _SMALLEST_CELL, _MOST_CELLS = 16, 3, 1500


def paint_grid(
    painter: QPainter,
    grid: hf.Grid,
    axes: list[int],
    box: Box,
    project: Projection,
    area: QRectF,
    staircase: bool,
) -> None:
    """With `staircase`, also shade the region from which no point can enter an ε-archive."""
    theme = themes.current
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    best, worst = (_near(project(corners), area) for corners in grid.corners())
    if staircase and grid.divisions is None and len(grid.width) == 2:
        paint_dominated(painter, best, grid.width, area, tint(theme.grid, 0.07))
        if len(best):
            _name_corner(
                painter, best[len(best) // 2], grid.width, area, "beaten by the archive", theme.grid
            )
    every = _paint_lines(painter, grid, axes, box, area)

    size = np.maximum(np.abs(worst - best), _SMALLEST_CELL)
    cells = np.hstack([(best + worst - size) / 2, size])
    painter.setPen(
        QPen(faded(theme.grid, 0.6), 0) if size.min(initial=0) > 5 else Qt.PenStyle.NoPen
    )
    for count in np.unique(grid.counts).tolist():
        painter.setBrush(faded(theme.grid, cell_opacity(grid, count)))
        draw_rectangles(painter, evenly(cells[grid.counts == count], _MOST_CELLS))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QColor(theme.text))
    if (
        grid.divisions
        and len(grid.width) == 2
        and size.min(initial=1e9) > 2 * painter.fontMetrics().height()
    ):
        for cell, count in zip(cells.tolist(), grid.counts.tolist(), strict=True):
            corner = Qt.AlignmentFlag.AlignTop | Qt.AlignmentFlag.AlignRight
            painter.drawText(QRectF(*cell).adjusted(0, 1, -4, 0), corner, str(count))
    if 1 < every < 1e6:
        painter.setPen(QColor(theme.muted))
        corner = Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight
        painter.drawText(
            area.adjusted(0, 0, -6, -3), corner, f"fine grid: 1 line in {every:,.0f} is drawn"
        )


def cell_opacity(grid: hf.Grid, count: Any) -> Any:
    """The more crowded a cell, the darker."""
    return 0.25 + 0 * count if grid.divisions is None else 0.06 + 0.44 * count / grid.counts.max()


def paint_corners(painter: QPainter, pixel: Any, worse: Any, area: QRectF) -> None:
    """Shade and name the regions that a point dominates, and that dominate it."""
    theme = themes.current
    for way, colour, text in ((worse, theme.bad, "worse"), (-worse, theme.good, "better")):
        paint_dominated(painter, pixel, way, area, tint(colour, 0.11))
        _name_corner(painter, pixel[0], way, area, f"{text} in both", colour)


def _name_corner(
    painter: QPainter, pixel: Any, way: Any, area: QRectF, text: str, colour: str
) -> None:
    """Write in the far corner of the region that lies that way from a pixel, if there is room."""
    metrics, align, (x, y) = painter.fontMetrics(), Qt.AlignmentFlag, pixel.tolist()
    right, up = way[0] > 0, way[1] > 0
    width = area.right() - x if right else x - area.left()
    height = y - area.top() if up else area.bottom() - y
    if width > metrics.horizontalAdvance(text) + 12 and height > metrics.height() + 4:
        corner = align.AlignRight if right else align.AlignLeft
        corner |= align.AlignTop if up else align.AlignBottom
        painter.setPen(QColor(colour))
        painter.drawText(area.adjusted(6, 2, -6, -2), corner, text)


def paint_dominated(
    painter: QPainter, pixels: Any, worse: Any, area: QRectF, colour: QColor
) -> None:
    """Fill the staircase behind points that are in order along the first objective."""
    if len(pixels) == 0 or not np.isfinite(pixels).all():
        return
    pixels = _near(pixels, area)
    far_x = area.right() + 50 if worse[0] > 0 else area.left() - 50
    far_y = area.top() - 50 if worse[1] > 0 else area.bottom() + 50
    x, y = np.append(pixels[:, 0], far_x).round(), pixels[:, 1].round()
    columns = np.minimum(x[:-1], x[1:]), np.minimum(y, far_y), np.abs(np.diff(x)), np.abs(y - far_y)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    draw_rectangles(painter, np.column_stack(columns)[columns[2] > 0])
    painter.setBrush(Qt.BrushStyle.NoBrush)


def _near(pixels: Any, area: QRectF) -> Any:
    return np.clip(
        pixels, (area.left() - 50, area.top() - 50), (area.right() + 50, area.bottom() + 50)
    )


def _paint_lines(
    painter: QPainter, grid: hf.Grid, axes: list[int], box: Box, area: QRectF
) -> float:
    """Draw the lines, only one in so many if they would be too close. Return that number."""
    origin, width = grid.origin[axes], grid.width[axes]
    pixels = np.array([area.width(), area.height()])
    if not np.abs(width).min() > 0 or pixels.min() <= 0:
        return 1
    every = round_step(max(1.0, (_CLOSEST_LINES * box.span / np.abs(width) / pixels).max()))
    low, high = box.low, box.high
    if grid.divisions:
        ends = np.sort([origin, origin + grid.divisions * width], axis=0)
        low, high = np.maximum(low, ends[0]), np.minimum(high, ends[1])
    if (low > high).any():
        return 1
    painter.setPen(QPen(tint(themes.current.grid, 0.35 if grid.divisions else 0.19), 0))
    for axis, spacing in enumerate(np.abs(width) * every):
        first = np.ceil((low[axis] - origin[axis]) / spacing - 1e-6)
        count = int(np.clip((high[axis] - origin[axis]) / spacing + 1e-6 - first + 1, 0, 500))
        ends = np.tile([low, high], (count, 1, 1))
        ends[:, :, axis] = (origin[axis] + (first + np.arange(count)) * spacing)[:, None]
        draw_segments(painter, to_pixels(ends.reshape(-1, 2), box, area).reshape(-1, 4))
    return every


def to_pixels(points: Any, box: Box, area: QRectF) -> Any:
    with np.errstate(all="ignore"):
        return box.unit(points) * (area.width(), -area.height()) + (area.left(), area.bottom())
