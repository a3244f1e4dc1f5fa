"""A scene on two of its axes, which can be panned and zoomed."""

from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QWheelEvent

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.axes import paint_axes
from hivefront_gui.plots.caching import Layer
from hivefront_gui.plots.canvas import Painted
from hivefront_gui.plots.grid_painting import paint_corners, paint_grid, to_pixels
from hivefront_gui.plots.painting import paint_backdrop, paint_scene
from hivefront_gui.plots.pointing import REACH, Pointer
from hivefront_gui.plots.scene import Box, Hit, Projection, Scene


class FlatView(Painted):
    def __init__(self, name: str, pointer: Pointer, axes: tuple[int, int] = (0, 1)) -> None:
        super().__init__(name)
        self.axes, self.titles = list(axes), ("", "")
        self.shown, self.box = Scene(), Box(np.zeros(2), np.ones(2))
        self.map: tuple[QImage, Box] | None = None  # a picture behind everything
        self._pointer, self._dragged_from = pointer, QPointF()
        self._ground, self._frame = Layer(self, self._paint_ground), Layer(self, self._paint_frame)
        pointer.watch(self, self.hit_at)

    def show_scene(self, scene: Scene, box: Box | None) -> None:
        """Without a box, the view stays where the user has put it."""
        self.shown = scene
        if box is not None:
            self.box = Box(box.low[self.axes], box.high[self.axes])
        self.update()

    def plot_area(self) -> QRectF:
        """Its margins are fixed, or the plot would shift whenever its tick labels change."""
        line = self.fontMetrics().height()
        left, top = round(4.2 * line), round(0.7 * line)
        width, height = self.width() - left - line, self.height() - top - round(2.5 * line)
        return QRectF(left, top, max(width, 1), max(height, 1))

    def zoom(self, factor: float, around: Any = 0.5) -> None:
        fixed = self.box.low + around * self.box.span
        self._move_to(Box(*(fixed + factor * (corner - fixed) for corner in self.box)))

    def project(self, points: Any) -> Any:
        return self._projection()(points)

    def hit_at(self, place: QPointF) -> Hit | None:
        if not self.plot_area().contains(place):
            return None
        return self.shown.nearest(self.project, (place.x(), place.y()), REACH)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() and (event.position() - self._dragged_from).manhattanLength() >= 4:
            way = self._shares(self._dragged_from) - self._shares(event.position())
            self._dragged_from = event.position()
            self._move_to(Box(*(corner + way * self.box.span for corner in self.box)))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(0.998 ** event.angleDelta().y(), self._shares(event.position()))

    def paint_whole(self, painter: QPainter, vector: bool) -> None:
        area, scene = self.plot_area(), self.shown
        if vector:
            self._paint_ground(painter)
            self._paint_frame(painter, vector)
        else:
            view = area, themes.current, self.axes[:], np.array(self.box).tobytes()
            beaten = scene.beaten and scene.beaten[0]
            self._ground.draw(painter, view, (self.map, scene.grid, beaten))
            self._frame.draw(painter, (view, self.titles, self._trimmings()), (scene.backdrop,))
        self.paint(painter, area, vector)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        paint_scene(painter, self.shown, self._projection(), area, vector)

    def _trimmings(self) -> object:
        """Return whatever else a subclass paints with the frame."""

    def _paint_ground(self, painter: QPainter) -> None:
        scene, area, project = self.shown, self.plot_area(), self._projection()
        painter.fillRect(self.rect(), QColor(themes.current.canvas))
        painter.save()
        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        if self.map:
            image, covered = self.map
            corners = to_pixels(np.array(covered), self.box, area).ravel().clip(-1e6, 1e6)
            left, bottom, right, top = corners
            painter.drawImage(QRectF(left, top, right - left, bottom - top), image)
        beaten = scene.beaten if scene.beaten and len(scene.beaten[0]) == 2 else None
        if beaten:
            paint_corners(painter, project(beaten[0][None]), beaten[1], area)
        if scene.grid:
            paint_grid(painter, scene.grid, self.axes, self.box, project, area, not beaten)
        painter.restore()

    def _paint_frame(self, painter: QPainter, vector: bool = False) -> None:
        """The axes and the true front, which outlast many changes of the grid."""
        area = self.plot_area()
        painter.save()
        paint_axes(painter, self.box, area, self.titles)
        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_backdrop(painter, self.shown, self._projection(), area, vector)
        painter.restore()

    def _projection(self) -> Projection:
        low, area = self.box.low, self.plot_area()
        scale = np.array([area.width(), -area.height()]) / self.box.span
        corner = np.array([area.left(), area.bottom()])
        return lambda points: (points[:, self.axes] - low).clip(-1e150, 1e150) * scale + corner

    def _shares(self, place: QPointF) -> Any:
        area = self.plot_area()
        offsets = np.array([place.x() - area.left(), area.bottom() - place.y()])
        return offsets / (area.width(), area.height())

    def _move_to(self, box: Box) -> None:
        size = np.abs(box).max(axis=0)
        if (box.span > 1e-12 * size + 1e-120).all() and (size < 1e151).all():
            self.box = box
            self._pointer.moved_view.emit()
            self.update()
