"""Painting a scene, in pixels, under any projection."""

import functools
from collections.abc import Callable

import numpy as np
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from pyqtgraph.Qt.internals import PrimitiveArray
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPixmap, QPolygonF, QTransform

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Bools, Floats
from hivefront_gui.plots.figures import Entrances, paint_arrows, paint_bees, paint_flowers
from hivefront_gui.plots.glyphs import flower, painted
from hivefront_gui.plots.scene import FLOWER, Lines, Marks, Projection, Scene, evenly

_FAR = 20_000  # pixels; Qt is slow with lines that reach much further
_MOST_MARKS = 4000
_MOST_BACKDROP_DOTS = 1000
_FEW_DOTS = 50
_LARGER = {"t1": 1.2, "d": 1.35, "star": 1.6, "p": 1.2, "x": 1.1}  # so that all look one size


class _Batch:
    """Hands rows of numbers to Qt as an array of its own structures.

    It is made once. Wrapping new memory in mid-session can return a dead object's wrapper, which
    PySide still lists under that address, and passing that to a painter crashes.
    """

    def __init__(self, kind: type, fields: int, capacity: int = 1024) -> None:
        self._array = PrimitiveArray(kind, fields, use_array=True)
        self._array.resize(capacity)
        self._rows, (self._first, self._capacity) = self._array.ndarray(), self._array.drawargs()

    def draw(self, method: Callable[..., None], rows: Floats, *arguments: object) -> None:
        for start in range(0, len(rows), self._capacity):
            part = rows[start : start + self._capacity]
            self._rows[: len(part)] = part
            method(self._first, len(part), *arguments)


_LINES, _RECTANGLES = _Batch(QLineF, 4), _Batch(QRectF, 4)
_FRAGMENTS = _Batch(QPainter.PixmapFragment, 10)


def paint_scene(
    painter: QPainter,
    scene: Scene,
    project: Projection,
    area: QRectF,
    vector: bool = False,
    entrances: Entrances | None = None,
) -> None:
    """Paint all but the backdrop, the grid and the notes, which each view places in its own way."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.save()
    painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
    paint_caption(painter, scene.caption, area)
    for each in scene.areas:
        painter.setPen(Qt.PenStyle.NoPen)
        draw_polygon(painter, project(each.corners), faded(each.colour, 0.18))
    for lines in scene.lines:
        paint_lines(painter, lines, project)
    for marks in scene.marks:
        if len(marks.points) and marks.shape:
            paint_marks(painter, marks, project(evenly(marks.points, _MOST_MARKS)), area, vector)
    if entrances:  # flights to and from a hive leave the axes
        painter.restore()
    paint_arrows(painter, scene.arrows, project, entrances)
    if not entrances:
        painter.restore()
    paint_flowers(painter, scene.flowers, project, area, vector)
    sky = area.adjusted(-area.left(), 0, 0, area.height()) if entrances else area
    paint_bees(painter, scene.bees, project, sky, vector, entrances)


def paint_backdrop(
    painter: QPainter, scene: Scene, project: Projection, area: QRectF, vector: bool
) -> None:
    if scene.backdrop is not None:
        pixels = project(scene.backdrop)
        pixels = evenly(pixels[_visible(pixels, area, margin=0)], _MOST_BACKDROP_DOTS)
        size = 2.5 if len(scene.backdrop) > _FEW_DOTS else 6
        paint_marks(painter, Marks(pixels, themes.current.true_front, size), pixels, area, vector)


def paint_caption(painter: QPainter, text: str, area: QRectF) -> None:
    flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
    if text:
        painter.setPen(QColor(themes.current.muted))
        box = painter.boundingRect(area.adjusted(8, 3, -6, 0), flags, text)
        painter.fillRect(box.adjusted(-3, -1, 3, 1), faded(themes.current.canvas, 0.8))
        painter.drawText(box, flags, text)


def paint_lines(painter: QPainter, lines: Lines, project: Projection) -> None:
    width = lines.width * (themes.current.scale if lines.width > 1 else round(themes.current.scale))
    pen = QPen(faded(lines.colour, lines.opacity), width, c=Qt.PenCapStyle.FlatCap)
    if lines.dashed:
        pen.setDashPattern([4, 4])
    painter.setPen(pen)
    draw_segments(painter, np.hstack([project(lines.starts), project(lines.ends)]))


def draw_segments(painter: QPainter, ends: Floats) -> None:
    """Draw rows of x1, y1, x2, y2. A long one is cut short along its own direction."""
    if not np.abs(ends).max(initial=0) < _FAR:  # NaN too
        ends = ends[np.isfinite(ends).all(axis=1) & (np.abs(ends[:, :2]) < _FAR).all(axis=1)]
        start, way = ends[:, :2], ends[:, 2:] - ends[:, :2]
        way = way * (_FAR / np.maximum(np.abs(way).max(axis=1, keepdims=True), _FAR))
        ends = np.hstack([start, start + way])
    _LINES.draw(painter.drawLines, ends)


def draw_polygon(painter: QPainter, pixels: Floats, colour: QColor) -> None:
    if np.isfinite(pixels).all():
        corners = pixels.clip(-_FAR, _FAR).tolist()
        painter.setBrush(colour)
        painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
        painter.setBrush(Qt.BrushStyle.NoBrush)


def draw_rectangles(painter: QPainter, rectangles: Floats) -> None:
    """Draw rows of left, top, width, height."""
    _RECTANGLES.draw(painter.drawRects, rectangles)


def paint_marks(
    painter: QPainter, marks: Marks, pixels: Floats, area: QRectF, vector: bool
) -> None:
    pixels = pixels[_visible(pixels, area, margin=9)]
    theme = themes.current
    look = marks.shape, round(marks.size * theme.scale, 1), marks.colour, marks.hollow, theme.canvas
    painter.setOpacity(marks.opacity)
    if vector:
        for point in pixels.tolist():
            draw_shape(painter, QPointF(*point), *look)
    elif len(pixels):
        ratio = painter.device().devicePixelRatioF()
        sprite = _sprite(*look, ratio)
        side, fragments = sprite.width(), np.empty((len(pixels), 10))
        # Whole pixels make it a plain copy, which is several times quicker.
        fragments[:, :2] = np.round(pixels * ratio) / ratio
        fragments[:, 2:] = 0, 0, side, side, 1 / ratio, 1 / ratio, 0, 1
        _FRAGMENTS.draw(painter.drawPixmapFragments, fragments, sprite)
    painter.setOpacity(1.0)


def draw_shape(
    painter: QPainter, at: QPointF, shape: str, size: float, colour: str, hollow: bool, halo: str
) -> None:
    if shape == FLOWER:
        painter.save()
        painter.translate(at)
        flower(painter, themes.current, size, colour, wilt=0.0, label="", square=False)
        painter.restore()
        return
    size *= _LARGER.get(shape, 1.0)
    path = QTransform(size, 0, 0, size, at.x(), at.y()).map(Symbols[shape])
    if hollow:
        painter.strokePath(path, QPen(QColor(colour), max(1.4, size / 11)))
        return
    if size >= 8:
        painter.strokePath(path, QPen(QColor(halo), 2))
    painter.fillPath(path, QColor(colour))


@functools.lru_cache(maxsize=256)
def _sprite(shape: str, size: float, colour: str, hollow: bool, halo: str, ratio: float) -> QPixmap:
    half = int((size * _LARGER.get(shape, 1.0) / 2 + 2.5) * ratio)
    return painted(
        half, ratio, lambda on: draw_shape(on, QPointF(), shape, size, colour, hollow, halo)
    )


def _visible(pixels: Floats, area: QRectF, margin: float) -> Bools:
    """NaN, which stands for an invalid point or one behind the camera, is not."""
    wider = area.adjusted(-margin, -margin, margin, margin)
    low, high = (wider.left(), wider.top()), (wider.right(), wider.bottom())
    return np.asarray(((pixels > low) & (pixels < high)).all(axis=1))
