"""Painting a scene, in pixels, under any projection."""

import functools
import itertools
from collections.abc import Callable, Sequence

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
from hivefront_gui.plots.tags import paint_tags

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
        self._rows = self._array.ndarray()
        self._first, self._capacity = self._array.drawargs()

    def draw(self, method: Callable[..., None], rows: Floats, *arguments: object) -> None:
        for start in range(0, len(rows), self._capacity):
            part = rows[start : start + self._capacity]
            self._rows[: len(part)] = part
            method(self._first, len(part), *arguments)


_LINES = _Batch(QLineF, fields=4)
_RECTANGLES = _Batch(QRectF, fields=4)
# A fragment's fields: x, y; the source's left, top, width, height; two scales, rotation, opacity.
_FRAGMENTS = _Batch(QPainter.PixmapFragment, fields=10)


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
    _paint_all_lines(painter, scene.lines, project)
    _paint_all_marks(painter, scene.marks, project, area, vector)
    if entrances:  # flights to and from a hive leave the axes
        painter.restore()
    paint_arrows(painter, scene.arrows, project, entrances)
    if not entrances:
        painter.restore()
    paint_flowers(painter, scene.flowers, project, area, vector)
    sky = area.adjusted(-area.left(), 0, 0, area.height()) if entrances else area
    paint_bees(painter, scene.bees, project, sky, vector, entrances)
    paint_tags(painter, scene, project, area, vector)


def paint_backdrop(
    painter: QPainter, scene: Scene, project: Projection, area: QRectF, vector: bool
) -> None:
    if scene.backdrop is not None:
        pixels = project(scene.backdrop)
        pixels = evenly(pixels[_visible(pixels, area, margin=0)], _MOST_BACKDROP_DOTS)
        theme = themes.current
        size = 2.2 if len(scene.backdrop) > _FEW_DOTS else 6
        if vector:
            paint_marks(painter, Marks(pixels, theme.true_front, size), pixels, area, vector)
            return
        # Between whole pixels, so that dense dots make a smooth curve.
        ratio = painter.device().devicePixelRatioF()
        sprite = _sprite("o", size * theme.scale, theme.true_front, False, theme.canvas, 2 * ratio)
        fragments = np.empty((len(pixels), 10))
        fragments[:, :2] = pixels
        fragments[:, 2:] = 0, 0, sprite.width(), sprite.height(), 0.5 / ratio, 0.5 / ratio, 0, 1
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        _FRAGMENTS.draw(painter.drawPixmapFragments, fragments, sprite)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)


def paint_caption(painter: QPainter, text: str, area: QRectF) -> None:
    flags = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap
    if text:
        painter.setPen(QColor(themes.current.muted))
        box = painter.boundingRect(area.adjusted(8, 3, -6, 0), flags, text)
        painter.fillRect(box.adjusted(-3, -1, 3, 1), faded(themes.current.canvas, 0.8))
        painter.drawText(box, flags, text)


def paint_lines(painter: QPainter, lines: Lines, project: Projection) -> None:
    _paint_all_lines(painter, [lines], project)


def _paint_all_lines(painter: QPainter, groups: Sequence[Lines], project: Projection) -> None:
    """All groups are projected together, since a NumPy call costs more than a few points do."""
    if not groups:
        return
    points = np.concatenate([*(each.starts for each in groups), *(each.ends for each in groups)])
    pixels = project(points)
    segments = np.concatenate([pixels[: len(pixels) // 2], pixels[len(pixels) // 2 :]], axis=1)
    all_near = np.abs(segments).max(initial=0) < _FAR
    first = 0
    for lines in groups:
        rows = segments[first : first + len(lines.starts)]
        first += len(rows)
        painter.setPen(
            _pen(lines.colour, lines.opacity, lines.width, lines.dashed, themes.current.scale)
        )
        if all_near:
            _LINES.draw(painter.drawLines, rows)
        else:
            draw_segments(painter, rows)


@functools.lru_cache(maxsize=256)
def _pen(colour: str, opacity: float, width: float, dashed: bool, scale: float) -> QPen:
    """A thin line keeps to whole pixels, in which it is far quicker to draw."""
    width *= scale if width > 1 else round(scale)
    pen = QPen(faded(colour, opacity), width, c=Qt.PenCapStyle.FlatCap)
    if dashed:
        pen.setDashPattern([4, 4])
    return pen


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
    _paint_all_marks(painter, [marks._replace(points=pixels)], lambda same: same, area, vector)


def _paint_all_marks(
    painter: QPainter, groups: Sequence[Marks], project: Projection, area: QRectF, vector: bool
) -> None:
    groups = [marks for marks in groups if marks.shape and len(marks.points)]
    if not groups:
        return
    parts = [evenly(marks.points, _MOST_MARKS) for marks in groups]
    pixels = project(np.concatenate(parts))
    visible = _visible(pixels, area, margin=9)
    pixels = pixels[visible]
    last_rows = list(itertools.accumulate(map(len, parts), initial=-1))[1:]
    bounds = [0, *visible.cumsum()[last_rows].tolist()]  # of each group among the visible points
    theme, ratio = themes.current, painter.device().devicePixelRatioF()
    fragments = np.empty((len(pixels), 10))
    # Whole pixels make it a plain copy, which is several times quicker.
    fragments[:, :2] = np.rint(pixels * ratio) / ratio
    fragments[:, 2:] = 0, 0, 0, 0, 1 / ratio, 1 / ratio, 0, 1
    for marks, (first, end) in zip(groups, itertools.pairwise(bounds), strict=True):
        if first == end:
            continue
        size = round(marks.size * theme.scale, 1)
        look = marks.shape, size, marks.colour, marks.hollow, theme.canvas
        painter.setOpacity(marks.opacity)
        if vector:
            for point in pixels[first:end].tolist():
                draw_shape(painter, QPointF(*point), *look)
        else:
            sprite = _sprite(*look, ratio)
            fragments[first:end, 4:6] = sprite.width()
            _FRAGMENTS.draw(painter.drawPixmapFragments, fragments[first:end], sprite)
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
    left, top, right, bottom = area.left(), area.top(), area.right(), area.bottom()
    inside = (pixels > (left - margin, top - margin)) & (pixels < (right + margin, bottom + margin))
    return np.asarray(inside[:, 0] & inside[:, 1])
