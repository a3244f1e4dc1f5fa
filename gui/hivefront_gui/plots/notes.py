"""Placing a scene's notes: each near its point, and clear of what matters."""

import functools
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRect, QRectF, QSizeF
from PySide6.QtGui import QFontMetrics, QPainter

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots import tags
from hivefront_gui.plots.figures import HOVER, pixel_ends
from hivefront_gui.plots.label_painting import FLAGS, draw_label, font_from, nearest_in
from hivefront_gui.plots.scene import Arrow, Note, Projection, Scene, evenly

# The places that a note can take: on each side of its point, at each distance in pixels.
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)])
_GAPS = np.array([20, 36, 60, 95, 140])
_WAYS = np.tile(_SIDES, (len(_GAPS), 1))
_DISTANCES = np.repeat(_GAPS, len(_SIDES))
_OFFSETS = _WAYS * (_DISTANCES / np.hypot(*_WAYS.T))[:, None]

# What it costs to cover something. The place with the least cost is taken.
_COVERING_LABEL = 60
_COVERING_OWN_POINT = 40
_COVERING_SUBJECT = 12
_COVERING_FRONT = 8  # for each of its sample
_COVERING_TAG = 6
_COVERING_FLOWER = 5
_COVERING_LINE = 2
_ON_ANOTHER_SIDE = 5
_PIXELS_A_COST = 15

_ALONG_A_LINE = np.linspace((1, 0), (0, 1), 9)  # weights of its two ends
_FRONT_SAMPLE = 60
_FLOWER_REACH = 19
_WIDEST = 16  # lines' heights
_ARROWS = (("↖", "↑", "↗"), ("←", "", "→"), ("↙", "↓", "↘"))


def paint_notes(
    painter: QPainter, scene: Scene, project: Projection, area: QRectF, labels: Sequence[QRectF]
) -> list[QRectF]:
    """Keep clear of the `labels` that are there already. Return the notes' places."""
    if not scene.notes:
        return []
    return place_notes(painter, scene.notes, project, area, labels, _obstacles(scene, project))


def place_notes(
    painter: QPainter,
    notes: Sequence[Note],
    project: Projection,
    area: QRectF,
    labels: Sequence[QRectF],
    obstacles: Floats,
    spacing: float = 1.0,
) -> list[QRectF]:
    """Paint each note where it covers least. `square_obstacles` makes the `obstacles`.

    A `spacing` above 1 keeps the notes farther from their points, for larger marks.
    """
    obstacles = np.concatenate([obstacles, *map(_label_obstacle, labels)])
    anchors = project(np.array([note.point for note in notes]))
    font = painter.font()
    boxes = []
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for note, anchor in zip(notes, anchors, strict=True):
        if np.isfinite(anchor).all():
            font.setBold(note.bold)
            painter.setFont(font)
            beside = anchor if note.beside is None else project(note.beside[None])[0]
            boxes.append(_paint_note(painter, note, anchor, beside, area, obstacles, spacing))
            obstacles = np.concatenate([obstacles, _label_obstacle(boxes[-1])])
    painter.restore()
    return boxes


def _label_obstacle(box: QRectF) -> Floats:
    centre = box.center()
    half_size = box.width() / 2 + 2, box.height() / 2 + 2
    return np.array([(centre.x(), centre.y(), *half_size, _COVERING_LABEL)])


def square_obstacles(centres: Floats, reach: float, cost: float) -> Floats:
    squares = np.empty((len(centres), 5))
    squares[:, :2] = centres
    squares[:, 2:] = reach, reach, cost
    return squares


def _obstacles(scene: Scene, project: Projection) -> Floats:
    """Return rows of centre x and y, half width and height, and the cost of covering it."""
    scale = themes.current.scale
    rows = [np.empty((0, 5))]
    if scene.flowers:
        flowers = project(np.array([each.point for each in scene.flowers]))
        rows.append(square_obstacles(flowers, _FLOWER_REACH * scale, _COVERING_FLOWER))
    if tagged := [place for place, each in enumerate(scene.flowers) if each.tag]:
        places = tags.tag_places(scene, project)[tagged]
        rows.append(square_obstacles(places, 0, _COVERING_TAG))
        rows[-1][:, 2:4] = scale * tags.HALF_SIZE
    if not scene.subjects:  # at speed, a note that gave way to each bee would never hold still
        if scene.backdrop is not None:
            front = project(evenly(scene.backdrop, _FRONT_SAMPLE))
            rows.append(square_obstacles(front, 7 * scale, _COVERING_FRONT))
        return np.concatenate(rows)
    subjects = project(np.array(scene.subjects))
    rows.append(square_obstacles(subjects, _FLOWER_REACH * scale, _COVERING_SUBJECT))
    if scene.bees:  # where they take off and land
        ends = np.reshape(pixel_ends(scene.bees, project, None), (-1, 2))
        offsets = [(HOVER * scale * bee.side, -HOVER * scale) for bee in scene.bees]
        rows.append(
            square_obstacles(ends + np.repeat(offsets, 2, axis=0), 15 * scale, _COVERING_SUBJECT)
        )
    lines = [Arrow(s.starts[0], s.ends[0], "") for s in scene.lines if len(s.starts) == 1]
    if scene.arrows or lines:
        pairs = np.reshape(pixel_ends([*scene.arrows, *lines], project, None), (-1, 2, 2))
        rows.append(square_obstacles((_ALONG_A_LINE @ pairs).reshape(-1, 2), 4, _COVERING_LINE))
    return np.concatenate(rows)


def _paint_note(
    painter: QPainter,
    note: Note,
    anchor: Floats,
    beside: Floats,
    area: QRectF,
    obstacles: Floats,
    spacing: float,
) -> QRectF:
    """The note of a point that is off the plot says which way it lies."""
    theme = themes.current
    point = QPointF(*anchor.tolist())
    at = nearest_in(area, point)
    across, down = (_sign(each) for each in (point - at).toTuple())
    text = f"{note.text} {_ARROWS[down + 1][across + 1]}".strip()
    widest = int(min(_WIDEST * painter.fontMetrics().height(), area.width() - 12))
    box = QRectF(QPointF(), _size_of(text, painter.font().toString(), widest))
    half = np.array(box.center().toTuple())
    origin = np.array(nearest_in(area, QPointF(*beside.tolist())).toTuple())
    left, top = (_best_centre(note, origin, half, area, obstacles, spacing) - half).tolist()
    box.moveTo(round(left), round(top))

    leader = QLineF(at, nearest_in(box, at))
    clearance = (3 if note.side else 9) * theme.scale
    if spacing > 1 and not note.side:
        clearance = _FLOWER_REACH * theme.scale
    if leader.length() > clearance + 3:
        painter.setPen(faded(note.colour, 0.7))
        painter.drawLine(leader.pointAt(clearance / leader.length()), leader.p2())
    draw_label(painter, box, text, note.colour, framed=note.bold)
    return box


def _sign(value: float) -> int:
    return (value > 0) - (value < 0)


@functools.lru_cache(maxsize=512)
def _size_of(text: str, font: str, widest: int) -> QSizeF:
    needed = QFontMetrics(font_from(font)).boundingRect(QRect(0, 0, widest, 1000), FLAGS, text)
    return QSizeF(needed.width() + 10, needed.height() + 4)


def _best_centre(
    note: Note, at: Floats, half: Floats, area: QRectF, obstacles: Floats, spacing: float
) -> Floats:
    centres = at + _WAYS * half + spacing * themes.current.scale * _OFFSETS
    low, high = (area.left(), area.top()), (area.right(), area.bottom())
    centres = np.minimum(np.maximum(centres, low + half + 1), high - half - 1)
    obstacles = np.concatenate([obstacles, [(*at, 6, 6, _COVERING_OWN_POINT)]])
    x, y, half_widths, half_heights, prices = obstacles.T
    near_in_x = np.abs(centres[:, :1] - x) < half[0] + half_widths
    near_in_y = np.abs(centres[:, 1:] - y) < half[1] + half_heights
    costs = np.where(near_in_x & near_in_y, prices, 0.0).sum(axis=1) + _costs_of_places(note.side)
    return np.asarray(centres[costs.argmin()])


@functools.cache
def _costs_of_places(side: tuple[int, int] | None) -> Floats:
    costs = _DISTANCES / _PIXELS_A_COST
    if side:
        costs += _ON_ANOTHER_SIDE * np.abs(_WAYS - side).sum(axis=1)
    return np.asarray(costs)
