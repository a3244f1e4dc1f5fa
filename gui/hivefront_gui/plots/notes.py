"""Placing a scene's notes: each near its point, and clear of what matters."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.figures import ways
from hivefront_gui.plots.scene import Arrow, Note, Projection, Scene

_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])
_GAPS = np.array([20, 36, 60, 95])
_WAYS, _DISTANCES = np.tile(_SIDES, (len(_GAPS), 1)), np.repeat(_GAPS, len(_SIDES))
_WIDEST = 16  # lines' heights


def paint_notes(painter: QPainter, scene: Scene, project: Projection, area: QRectF) -> None:
    if not scene.notes:
        return
    obstacles, font = _obstacles(scene, project), QFont(painter.font())
    anchors = project(np.array([note.point for note in scene.notes]))
    painter.save()
    for note, anchor in zip(scene.notes, anchors, strict=True):
        if np.isfinite(anchor).all():
            font.setBold(note.bold)
            painter.setFont(font)
            box = _paint_note(painter, note, anchor, area, obstacles)
            taken = *box.center().toTuple(), box.width() / 2 + 2, box.height() / 2 + 2, 60
            obstacles = np.vstack([obstacles, taken])
    painter.restore()


def _obstacles(scene: Scene, project: Projection) -> Any:
    """Return rows of centre x and y, half width and height, and the cost of covering it."""
    scale, rows = themes.current.scale, [np.empty((0, 5))]
    flowers = [each.point for each in scene.flowers]
    for points, reach, cost in ((flowers, 19, 5), (scene.subjects, 19, 12)):
        if points:
            sizes = np.tile((reach * scale, reach * scale, cost), (len(points), 1))
            rows.append(np.hstack([project(np.array(points)), sizes]))
    if scene.bees:  # where they take off and land
        ends = np.reshape(ways(scene.bees, project, None), (-1, 2))
        ends += np.repeat([(19 * scale * bee.side, -19 * scale) for bee in scene.bees], 2, axis=0)
        rows.append(np.hstack([ends, np.tile((15 * scale, 15 * scale, 12), (len(ends), 1))]))
    single = [Arrow(s.starts[0], s.ends[0], "") for s in scene.lines if len(s.starts) == 1]
    for x1, y1, x2, y2 in ways([*scene.arrows, *single], project, None):
        along = np.linspace((x1, y1), (x2, y2), 9)
        rows.append(np.hstack([along, np.tile((4, 4, 2), (9, 1))]))
    return np.concatenate(rows)


def _paint_note(painter: QPainter, note: Note, anchor: Any, area: QRectF, obstacles: Any) -> QRectF:
    """The note of a point that is off the plot says which way it lies."""
    theme, low, high = themes.current, area.topLeft().toTuple(), area.bottomRight().toTuple()
    at = np.clip(anchor, low, high)
    beyond = int(np.sign(anchor - at) @ (1, 3)) + 4
    text = f"{note.text} {'↖↑↗← →↙↓↘'[beyond]}".strip()
    flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
    widest = min(_WIDEST * painter.fontMetrics().height(), area.width() - 12)
    needed = painter.fontMetrics().boundingRect(QRect(0, 0, int(widest), 1000), flags, text)
    half = np.array([needed.width() / 2 + 5, needed.height() / 2 + 2])
    gaps = theme.scale * _DISTANCES / np.hypot(*_WAYS.T)
    centres = np.clip(at + _WAYS * (half + gaps[:, None]), low + half + 1, high - half - 1)
    covered = np.abs(centres[:, None] - obstacles[:, :2]) < half + obstacles[:, 2:4]
    costs = covered.all(axis=2) @ obstacles[:, 4] + _DISTANCES / 15
    costs += 40 * (np.abs(centres - at) < half + 6).all(axis=1)
    centre = centres[costs.argmin()]
    box = QRectF(*(centre - half).round().tolist(), *(2 * half).round().tolist())
    nearest = np.clip(at, centre - half, centre + half)
    painter.setPen(QPen(faded(note.colour, 0.7), 1))
    if (length := np.hypot(*(nearest - at))) > 12 * theme.scale:
        start = at + (nearest - at) * 9 * theme.scale / length
        painter.drawLine(QPointF(*start), QPointF(*nearest))
    if not note.bold:
        painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(theme.canvas, 0.9))
    painter.drawRoundedRect(box.translated(0.5, 0.5), 3, 3)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QColor(note.colour))
    painter.drawText(box.adjusted(3, 0, -3, 0), flags, text)
    return box
