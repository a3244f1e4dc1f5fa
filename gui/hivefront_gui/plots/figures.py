"""Painting a scene's arrows, flowers and bees."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen, QPolygonF

from hivefront_gui.kit.theme import Theme, faded, themes
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.scene import Arrow, Bee, Entrance, Flower, Projection

Entrances = Callable[[Entrance], tuple[float, float]]

_FAR = 20_000  # pixels
_WILT_STEPS, _HEADING_STEP = 8, 15
HOVER = 19  # pixels that a bee keeps from its place, each way


def pixel_ends(
    flights: Sequence[Arrow | Bee], project: Projection, entrances: Entrances | None
) -> list[list[float]]:
    """Return each flight's ends as x1, y1, x2, y2, which are NaN where there is no telling."""
    places = [place for each in flights for place in (each.start, each.end)]
    pixels = np.full((len(places), 2), np.nan)
    if rows := [row for row, place in enumerate(places) if not isinstance(place, Entrance)]:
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
        if not length > 4:
            continue
        head, start = min(9 * scale, length), QPointF(x1, y1)
        along = QPointF(x2 - x1, y2 - y1) / whole
        across, neck = QPointF(-along.y(), along.x()) * 0.42 * head, start + along * (length - head)
        pen = QPen(QColor(arrow.colour), (1.4 if arrow.dashed else 2.2) * scale)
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
    scale, pixels = themes.current.scale, project(np.array([each.point for each in flowers]))
    for each, (x, y) in zip(flowers, pixels.tolist(), strict=True):
        size = each.size * scale
        if size < 2 or not (math.isfinite(x + y) and area.contains(x, y)):
            continue
        wilt = math.floor(min(each.wilt, 1) * _WILT_STEPS) / _WILT_STEPS
        details = each.colour, wilt, str(each.number), each.archived
        painter.setOpacity(each.opacity)
        glyphs.stamp(painter, glyphs.flower, (x, y), vector, size, *details)
        painter.setOpacity(1.0)
        if each.tag:
            at = x, y + size / 2 + 7 * scale
            glyphs.stamp(painter, _tag, at, vector, 56 * scale, each.tag, each.wilt >= 1)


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
        x, y = x1 + bee.share * (x2 - x1), y1 + bee.share * (y2 - y1)
        if not (math.isfinite(x + y) and area.contains(x, y)):
            continue
        flying = (bee.side == 0 or 0 < bee.share < 1) and math.hypot(x2 - x1, y2 - y1) > 3
        heading = math.degrees(math.atan2(y2 - y1, x2 - x1)) if flying else 90 + 45 * bee.side
        at = x + hover * bee.side, y - hover * abs(bee.side)
        heading = round(heading / _HEADING_STEP) * _HEADING_STEP
        glyphs.stamp(painter, glyphs.bee, at, vector, size, bee.colour, heading)


def _tag(painter: QPainter, theme: Theme, size: float, text: str, urgent: bool) -> None:
    font = QFont()
    font.setPixelSize(round(size / 5))
    font.setBold(urgent)
    painter.setFont(font)
    width, height = painter.fontMetrics().horizontalAdvance(text) + 5, size / 4.3
    box = QRectF(-width / 2, -height / 2, width, height)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.bad) if urgent else faded(theme.canvas, 0.8))
    painter.drawRoundedRect(box, 3, 3)
    painter.setPen(QColor(theme.canvas if urgent else theme.bad))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
