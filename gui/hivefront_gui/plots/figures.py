"""Painting a scene's arrows, flowers and bees."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.scene import Arrow, Bee, Entrance, Flower, Projection

Entrances = Callable[[Entrance], tuple[float, float]]  # finds a hive's entrance, in pixels

# In pixels, at a scale of 1.
HOVER = 19  # from a bee to its place, both sideways and up
_FAR = 20_000  # coordinates are clipped to this
_SHORTEST_ARROW = 4
_HEAD_LENGTH = 9
_DASHED_WIDTH = 1.4
_SOLID_WIDTH = 2.2
_SMALLEST_FLOWER = 2
_SHORTEST_FLIGHT = 3

_HEAD_HALF_WIDTH = 0.42  # as a share of its length
# Wilting and heading are rounded, so that few different pictures need to be cached.
_WILT_STEPS = 8
_HEADING_STEP = 15  # degrees


def pixel_ends(
    flights: Sequence[Arrow | Bee], project: Projection, entrances: Entrances | None
) -> list[list[float]]:
    """Return each flight's ends as x1, y1, x2, y2. An end that has no known place is NaN."""
    places = [place for each in flights for place in (each.start, each.end)]
    pixels = np.full((len(places), 2), np.nan)
    rows = [row for row, place in enumerate(places) if not isinstance(place, Entrance)]
    if rows:
        pixels[rows] = project(np.array([places[row] for row in rows]))
    for row, place in enumerate(places):
        if entrances and isinstance(place, Entrance):
            pixels[row] = entrances(place)
    return list(pixels.clip(-_FAR, _FAR).reshape(-1, 4).tolist())


def paint_arrows(
    painter: QPainter, arrows: Sequence[Arrow], project: Projection, entrances: Entrances | None
) -> None:
    scale = themes.current.scale
    for arrow, (x1, y1, x2, y2) in zip(arrows, pixel_ends(arrows, project, entrances), strict=True):
        whole = math.hypot(x2 - x1, y2 - y1)
        length = min(whole * arrow.share, whole - arrow.gap * scale)
        if math.isnan(length) or length <= _SHORTEST_ARROW:
            continue
        start = QPointF(x1, y1)
        along = QPointF(x2 - x1, y2 - y1) / whole
        head_length = min(_HEAD_LENGTH * scale, length)
        neck = start + along * (length - head_length)
        across = QPointF(-along.y(), along.x()) * _HEAD_HALF_WIDTH * head_length
        width = _DASHED_WIDTH if arrow.dashed else _SOLID_WIDTH
        pen = QPen(QColor(arrow.colour), width * scale)
        if arrow.dashed:
            pen.setDashPattern([2, 3])
        painter.setPen(pen)
        painter.drawLine(start, neck)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(arrow.colour))
        painter.drawPolygon(QPolygonF([start + along * length, neck + across, neck - across]))
    painter.setBrush(Qt.BrushStyle.NoBrush)


def paint_flowers(
    painter: QPainter, flowers: Sequence[Flower], project: Projection, area: QRectF, vector: bool
) -> None:
    if not flowers:
        return
    scale = themes.current.scale
    pixels = project(np.array([each.point for each in flowers]))
    for each, (x, y) in zip(flowers, pixels.tolist(), strict=True):
        size = each.size * scale
        if size < _SMALLEST_FLOWER or not _is_inside(area, x, y):
            continue
        wilt = math.floor(min(each.wilt, 1) * _WILT_STEPS) / _WILT_STEPS
        details = each.colour, wilt, str(each.number), each.archived
        painter.setOpacity(each.opacity)
        glyphs.stamp(painter, glyphs.flower, (x, y), vector, size, *details)
        painter.setOpacity(1.0)


def paint_bees(
    painter: QPainter,
    bees: Sequence[Bee],
    project: Projection,
    area: QRectF,
    vector: bool,
    entrances: Entrances | None,
) -> None:
    hover = HOVER * themes.current.scale
    for bee, (x1, y1, x2, y2) in zip(bees, pixel_ends(bees, project, entrances), strict=True):
        size = bee.size * themes.current.scale
        x = x1 + bee.share * (x2 - x1)
        y = y1 + bee.share * (y2 - y1)
        if not _is_inside(area, x, y):
            continue
        under_way = bee.side == 0 or 0 < bee.share < 1
        if under_way and math.hypot(x2 - x1, y2 - y1) > _SHORTEST_FLIGHT:
            heading = math.degrees(math.atan2(y2 - y1, x2 - x1))
        else:
            heading = 90 + 45 * bee.side  # it looks down at its place
        at = x + hover * bee.side, y - hover * abs(bee.side)
        heading = round(heading / _HEADING_STEP) * _HEADING_STEP
        glyphs.stamp(painter, glyphs.bee, at, vector, size, bee.colour, heading)


def _is_inside(area: QRectF, x: float, y: float) -> bool:
    return math.isfinite(x) and math.isfinite(y) and area.contains(x, y)
