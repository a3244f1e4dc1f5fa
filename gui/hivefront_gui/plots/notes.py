"""Placing a scene's notes: each near its point, and clear of what matters."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.figures import HOVER, pixel_ends
from hivefront_gui.plots.scene import Arrow, Note, Projection, Scene

# The places that a note can take: on each side of its point, at each distance in pixels.
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])
_GAPS = np.array([20, 36, 60, 95, 140])
_WAYS = np.tile(_SIDES, (len(_GAPS), 1))
_DISTANCES = np.repeat(_GAPS, len(_SIDES))

# What it costs to cover something. The place with the least cost is taken.
_COVERING_LABEL = 60
_COVERING_OWN_POINT = 40
_COVERING_SUBJECT = 12
_COVERING_FLOWER = 5
_COVERING_LINE = 2
_ON_ANOTHER_SIDE = 20
_PIXELS_A_COST = 15

_FLOWER_REACH = 19
_WIDEST = 16  # lines' heights
_ARROWS = (("↖", "↑", "↗"), ("←", "", "→"), ("↙", "↓", "↘"))
_FLAGS = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def paint_notes(
    painter: QPainter, scene: Scene, project: Projection, area: QRectF, labels: Sequence[QRectF]
) -> list[QRectF]:
    """Keep clear of the `labels` that are there already. Return the notes' places."""
    if not scene.notes:
        return []
    obstacles = np.vstack([_obstacles(scene, project), *map(_label_obstacle, labels)])
    anchors = project(np.array([note.point for note in scene.notes]))
    font = QFont(painter.font())
    boxes = []
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for note, anchor in zip(scene.notes, anchors, strict=True):
        if np.isfinite(anchor).all():
            font.setBold(note.bold)
            painter.setFont(font)
            beside = anchor if note.beside is None else project(note.beside[None])[0]
            boxes.append(_paint_note(painter, note, anchor, beside, area, obstacles))
            obstacles = np.vstack([obstacles, _label_obstacle(boxes[-1])])
    painter.restore()
    return boxes


def _label_obstacle(box: QRectF) -> Floats:
    centre = box.center()
    half_size = box.width() / 2 + 2, box.height() / 2 + 2
    return np.array([centre.x(), centre.y(), *half_size, _COVERING_LABEL])


def _squares(centres: Floats, reach: float, cost: float) -> Floats:
    return np.hstack([centres, np.tile((reach, reach, cost), (len(centres), 1))])


def _obstacles(scene: Scene, project: Projection) -> Floats:
    """Return rows of centre x and y, half width and height, and the cost of covering it."""
    scale = themes.current.scale
    rows = [np.empty((0, 5))]
    if scene.flowers:
        flowers = project(np.array([each.point for each in scene.flowers]))
        rows.append(_squares(flowers, _FLOWER_REACH * scale, _COVERING_FLOWER))
    if not scene.subjects:  # at speed, a note that gave way to each bee would never hold still
        return np.concatenate(rows)
    subjects = project(np.array(scene.subjects))
    rows.append(_squares(subjects, _FLOWER_REACH * scale, _COVERING_SUBJECT))
    if scene.bees:  # where they take off and land
        ends = np.reshape(pixel_ends(scene.bees, project, None), (-1, 2))
        offsets = [(HOVER * scale * bee.side, -HOVER * scale) for bee in scene.bees]
        rows.append(_squares(ends + np.repeat(offsets, 2, axis=0), 15 * scale, _COVERING_SUBJECT))
    lines = [Arrow(s.starts[0], s.ends[0], "") for s in scene.lines if len(s.starts) == 1]
    for x1, y1, x2, y2 in pixel_ends([*scene.arrows, *lines], project, None):
        rows.append(_squares(np.linspace((x1, y1), (x2, y2), 9), 4, _COVERING_LINE))
    return np.concatenate(rows)


def _paint_note(
    painter: QPainter, note: Note, anchor: Floats, beside: Floats, area: QRectF, obstacles: Floats
) -> QRectF:
    """The note of a point that is off the plot says which way it lies."""
    theme = themes.current
    at, beside = np.clip((anchor, beside), (area.left(), area.top()), (area.right(), area.bottom()))
    across, down = np.sign(anchor - at).astype(int).tolist()
    text = f"{note.text} {_ARROWS[down + 1][across + 1]}".strip()
    metrics = painter.fontMetrics()
    widest = min(_WIDEST * metrics.height(), area.width() - 12)
    needed = metrics.boundingRect(QRect(0, 0, int(widest), 1000), _FLAGS, text)
    half = np.array([needed.width() / 2 + 5, needed.height() / 2 + 2])
    centre = _best_centre(note, beside, half, area, obstacles)
    box = QRectF(*(centre - half).round().tolist(), *(2 * half).round().tolist())

    nearest = np.clip(at, centre - half, centre + half)
    length = np.hypot(*(nearest - at))
    clearance = (3 if note.side else 9) * theme.scale
    painter.setPen(QPen(faded(note.colour, 0.7), 1))
    if length > clearance + 3:
        start = at + (nearest - at) * clearance / length
        painter.drawLine(QPointF(*start), QPointF(*nearest))
    if not note.bold:
        painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(theme.canvas, 0.9))
    painter.drawRoundedRect(box.translated(0.5, 0.5), 3, 3)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QColor(note.colour))
    painter.drawText(box.adjusted(3, 0, -3, 0), _FLAGS, text)
    return box


def _best_centre(note: Note, at: Floats, half: Floats, area: QRectF, obstacles: Floats) -> Floats:
    gaps = themes.current.scale * _DISTANCES / np.hypot(*_WAYS.T)
    centres = at + _WAYS * (half + gaps[:, None])
    low, high = (area.left(), area.top()), (area.right(), area.bottom())
    centres = np.clip(centres, low + half + 1, high - half - 1)
    covered = np.abs(centres[:, None] - obstacles[:, :2]) < half + obstacles[:, 2:4]
    costs = covered.all(axis=2) @ obstacles[:, 4] + _DISTANCES / _PIXELS_A_COST
    costs += _COVERING_OWN_POINT * (np.abs(centres - at) < half + 6).all(axis=1)
    if note.side:
        costs += _ON_ANOTHER_SIDE * np.abs(_WAYS - note.side).sum(axis=1)
    return np.asarray(centres[costs.argmin()])
