"""A scene in three dimensions, which can be orbited and zoomed."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPen,
    QPolygonF,
    QWheelEvent,
)

from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.plots.canvas import Painted
from hivefront_gui.plots.grid_painting import cell_opacity
from hivefront_gui.plots.opengl import CORNERS, EDGES, Renderer
from hivefront_gui.plots.painting import draw_segments, paint_backdrop, paint_lines, paint_scene
from hivefront_gui.plots.pointing import REACH, Pointer
from hivefront_gui.plots.scene import Box, Hit, Lines, Scene, evenly, tick_texts, ticks
from hivefront_gui.plots.surface import shades_of, triangles_of, with_equal_scales

_HOME = 30.0, 22.0, 4.4  # azimuth, elevation, distance
_MOST_BOXES, _MOST_PLUMBED = 1000, 4
_TURNS = {
    Qt.Key.Key_Left: (10, 0),
    Qt.Key.Key_Right: (-10, 0),
    Qt.Key.Key_Up: (0, -10),
    Qt.Key.Key_Down: (0, 10),
}


class SolidView(Painted):
    def __init__(self, name: str, pointer: Pointer) -> None:
        super().__init__(name)
        self.setAccessibleDescription("Drag, or press Shift and an arrow key, to orbit.")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.titles: Sequence[str] = ("", "", "")
        self.shown, self.box = Scene(), Box(np.zeros(3), np.ones(3))
        self.camera = _HOME
        self._renderer = Renderer()
        self.destroyed.connect(self._renderer.widget.deleteLater)
        self._matrix, self._dragged_from = np.eye(4), QPointF()
        self._rendered: tuple[object, QImage] = None, QImage()
        self._surface: tuple[Any, Any] = None, np.empty((0, 3, 3))  # a front, and its triangles
        pointer.watch(self, self.hit_at)

    def show_scene(self, scene: Scene, box: Box | None) -> None:
        self.shown, self.box = scene, with_equal_scales(box) if box else self.box
        self.update()

    def orbit(self, across: float, up: float, closer: float = 1.0) -> None:
        azimuth, elevation, distance = self.camera
        elevation, distance = np.clip((elevation + up, distance * closer), (-89, 1.2), (89, 15))
        self.camera = azimuth + across, float(elevation), float(distance)
        self.update()

    def zoom(self, factor: float) -> None:
        self.orbit(0, 0, factor)

    def go_home(self) -> None:
        self.camera = _HOME
        self.update()

    def project(self, points: Any) -> Any:
        with np.errstate(all="ignore"):
            return self._project_cube(self.box.unit(points) - 0.5)

    def hit_at(self, place: QPointF) -> Hit | None:
        return self.shown.nearest(self.project, (place.x(), place.y()), REACH)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons():
            way, self._dragged_from = event.position() - self._dragged_from, event.position()
            self.orbit(-0.5 * way.x(), 0.5 * way.y())

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(0.999 ** event.angleDelta().y())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _TURNS:
            self.orbit(*_TURNS[Qt.Key(event.key())])
        else:
            event.ignore()

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        scene, theme = self.shown, themes.current
        self._matrix = self._renderer.aim(self.size(), *self.camera)
        boxes, opacities = self._cells()
        triangles = self._triangles()
        if not vector:
            painter.drawImage(area, self._render(triangles, boxes, opacities))
        if len(triangles) == 0:
            paint_backdrop(painter, scene, self.project, area, vector)
        if vector:
            self._paint_surface(painter, triangles)
            starts, ends = (boxes[:, EDGES[:, end]].reshape(-1, 3) for end in (0, 1))
            paint_lines(painter, Lines(starts, ends, theme.grid, opacity=0.45), self._project_cube)
        self._paint_axes(painter)
        if 0 < len(scene.subjects) <= _MOST_PLUMBED:
            self._paint_plumb_lines(painter, np.array(scene.subjects))
        paint_scene(painter, scene, self.project, area, vector)

    def _paint_plumb_lines(self, painter: QPainter, points: Any) -> None:
        """A line down to the floor tells how deep in the picture a point lies."""
        feet, colour = points.copy(), themes.current.muted
        feet[:, 2] = self.box.low[2]
        paint_lines(painter, Lines(points, feet, colour, dashed=True), self.project)
        paint_lines(painter, Lines(feet[:-1][:1], feet[1:2], colour), self.project)

    def _triangles(self) -> Any:
        if (front := self.shown.backdrop) is not self._surface[0]:
            self._surface = front, np.empty((0, 3, 3)) if front is None else triangles_of(front)
        return self._surface[1]

    def _cells(self) -> tuple[Any, Any]:
        if (grid := self.shown.grid) is None or len(grid.cells) == 0:
            return np.empty((0, 8, 3)), np.empty(0)
        best, worst = (self.box.unit(corner) - 0.5 for corner in grid.corners())
        rows = evenly(np.flatnonzero((np.abs(best + worst) < 1.2).all(axis=1)), _MOST_BOXES)
        boxes = best[rows, None] + CORNERS * (worst - best)[rows, None]
        return boxes.clip(-0.7, 0.7), cell_opacity(grid, grid.counts[rows])

    def _paint_surface(self, painter: QPainter, triangles: Any) -> None:
        pixels = self.project(triangles.reshape(-1, 3)).reshape(-1, 3, 2)
        for corners, shade in zip(
            pixels.tolist(), shades_of(self.box.unit(triangles)), strict=True
        ):
            if np.isfinite(corners).all():
                colour = tint(themes.current.true_front, shade)
                painter.setPen(QPen(colour, 0.7))  # closes the seams
                painter.setBrush(colour)
                painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _render(self, triangles: Any, boxes: Any, opacities: Any) -> QImage:
        arrays = (each.tobytes() for each in (self._matrix, np.array(self.box), boxes, opacities))
        state = *arrays, id(triangles), self.size(), themes.current
        if state != self._rendered[0]:
            self._rendered = state, self._renderer.render(triangles, self.box, boxes, opacities)
        return self._rendered[1]

    def _project_cube(self, points: Any) -> Any:
        clip = points @ self._matrix[:, :3].T + self._matrix[:, 3]
        depth = np.where(clip[:, 3:] > 0.05, clip[:, 3:], np.nan)  # none from behind the camera
        return (clip[:, :2] / depth * (1, -1) + 1) * (self.width() / 2, self.height() / 2)

    def _paint_axes(self, painter: QPainter) -> None:
        """Draw the three far walls, and ticks along the edges that are in the open."""
        theme, box = themes.current, self.box
        azimuth, elevation = np.radians(self.camera[:2])
        far = -0.5 * np.sign(np.array([np.cos(azimuth), np.sin(azimuth), elevation]) + 1e-9)
        side = np.array([-far[0], far[1], 0]), np.array([far[0], -far[1], 0])
        left = min(side, key=lambda corner: self._project_cube(corner[None])[0, 0])
        edges = np.array([(0, -far[1], far[2]), (-far[0], 0, far[2]), left])
        centre = self._project_cube(np.zeros((1, 3)))[0]
        walls, rulers = [], []
        for axis, edge in enumerate(edges):
            values = ticks(box.low[axis], box.high[axis], 6)
            places = np.r_[(values - box.low[axis]) / box.span[axis] - 0.5, -0.5, 0.5]
            starts = np.tile(far, (len(places), 1))
            starts[:, axis] = places
            walls += [(starts, starts * (1 - 2 * np.eye(3)[k])) for k in range(3) if k != axis]
            along = np.tile(edge, (len(places), 1))
            along[:, axis] = places
            rulers.append((values, self._project_cube(along)))
        starts, ends = (np.concatenate(each) for each in zip(*walls, strict=True))
        paint_lines(painter, Lines(starts, ends, theme.line, opacity=0.7), self._project_cube)
        painter.setPen(QColor(theme.muted))
        draw_segments(painter, np.array([pixels[-2:].ravel() for _, pixels in rulers]))
        for axis, (values, pixels) in enumerate(rulers):
            run = pixels[-1] - pixels[-2]
            if not np.isfinite(pixels).all() or np.hypot(*run) < 60:  # seen end on
                continue
            out, middle = np.array([run[1], -run[0]]) / np.hypot(*run), pixels[-2:].mean(axis=0)
            out *= np.sign(out @ (middle - centre)) or 1
            painter.setPen(QColor(theme.muted))
            texts = tick_texts(values)
            reach = [
                _label(painter, text, at, out) for text, at in zip(texts, pixels, strict=False)
            ]
            painter.setPen(QColor(theme.text))
            _label(painter, self.titles[axis], middle + out * max(reach, default=0), out)


def _label(painter: QPainter, text: str, at: Any, out: Any) -> float:
    """Write text just outside a point, and return how far out it reaches."""
    metrics, (x, y), (right, down) = painter.fontMetrics(), at.tolist(), out.tolist()
    width, height = metrics.horizontalAdvance(text), metrics.height()
    reach = 5.0 + abs(right) * width + abs(down) * height
    x, y = x + right * (reach + 5) / 2, y + down * (reach + 5) / 2
    painter.drawText(QPointF(x - width / 2, y + metrics.ascent() - height / 2), text)
    return float(reach)
