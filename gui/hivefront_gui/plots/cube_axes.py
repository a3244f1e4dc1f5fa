"""The axes of a 3D plot: ticks and titles along the edges that are in the open."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QTransform

from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.cube import MOST_TICKS
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Box, Projection

_SHORTEST = 60  # pixels; a shorter axis is seen end on
_GAP = 5


def paint_cube_axes(
    painter: QPainter,
    box: Box,
    scales: Scales,
    titles: Sequence[str],
    toward: Floats,
    project: Projection,
    area: QRectF,
) -> list[QRectF]:
    """Return the places of the texts.

    `project` takes points of the camera's cube, and `toward` is the direction to the camera.
    """
    far = np.where(toward > 0, -0.5, 0.5)
    uprights = np.array([(-far[0], far[1], 0), (far[0], -far[1], 0)])
    leftmost = uprights[project(uprights)[:, 0].argmin()]
    middles = np.array([(0, -far[1], far[2]), (-far[0], 0, far[2]), leftmost])
    centre = project(np.zeros((1, 3)))[0]
    taken: list[QRectF] = []
    title_places: list[QRectF] = []
    for axis, middle in enumerate(middles):
        step = np.eye(3)[axis]
        start, end = project(np.array([middle - step / 2, middle + step / 2]))
        length = math.dist(start, end)
        painter.setPen(QColor(themes.current.muted))
        painter.drawLine(QPointF(*start), QPointF(*end))
        if length < _SHORTEST:
            continue
        along = (end - start) / length
        outward = np.array([along[1], -along[0]])
        if outward @ ((start + end) / 2 - centre) < 0:
            outward = -outward
        positions, texts = scales.ticks(axis, box.low[axis], box.high[axis], MOST_TICKS)
        shares = (positions - box.low[axis]) / box.span[axis] - 0.5
        pixels = project(middle + shares[:, None] * step)
        reach = _paint_ticks(painter, texts, pixels, outward, taken)
        beside_ticks = (start + end) / 2 + reach * outward
        centre_of_title = beside_ticks + 0.6 * painter.fontMetrics().height() * outward
        title_places.append(_paint_title(painter, titles[axis], centre_of_title, along, area))
    return taken + title_places


def _paint_ticks(
    painter: QPainter, texts: list[str], pixels: Floats, outward: Floats, taken: list[QRectF]
) -> float:
    """Return how far outward the texts reach. One that would touch another is left out."""
    metrics = painter.fontMetrics()
    furthest = 0.0
    for text, pixel in zip(texts, pixels, strict=True):
        box = QRectF(0, 0, metrics.horizontalAdvance(text), metrics.height())
        depth = abs(outward[0]) * box.width() + abs(outward[1]) * box.height()
        box.moveCenter(QPointF(*(pixel + outward * (_GAP + depth / 2))))
        painter.drawLine(QPointF(*pixel), QPointF(*(pixel + 3 * outward)))
        if not any(map(box.intersects, taken)):
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text)
            furthest = max(furthest, _GAP + depth)
            taken.append(box)
    return furthest


def _paint_title(painter: QPainter, title: str, at: Floats, along: Floats, area: QRectF) -> QRectF:
    metrics = painter.fontMetrics()
    written = QRectF(0, 0, metrics.horizontalAdvance(title), metrics.height())
    written.moveCenter(QPointF(0, 0))
    angle = math.degrees(math.atan2(along[1], along[0]))
    angle = (angle + 100) % 180 - 100  # never upside down, and an upright one reads upward
    placing = QTransform().translate(*at).rotate(angle)
    overhang = placing.mapRect(written).bottom() + _GAP - area.bottom()
    if 0 < overhang < abs(along[1]) * written.width() / 2:
        # The title slides up its axis, so that it keeps its distance from the ticks.
        placing = QTransform().translate(*(at - along * overhang / along[1])).rotate(angle)
    painter.save()
    painter.setPen(QColor(themes.current.text))
    painter.setTransform(placing, combine=True)
    painter.drawText(written, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, title)
    painter.restore()
    return placing.mapRect(written)
