"""A scene on two of its axes."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage, QPainter

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.canvas import Canvas
from hivefront_gui.plots.grid_painting import paint_dominated, paint_grid, to_pixels
from hivefront_gui.plots.painting import paint_backdrop, paint_scene
from hivefront_gui.plots.pointing import REACH, Pointer
from hivefront_gui.plots.scene import Box, Hit, Projection, Scene


class FlatView(Canvas):
    def __init__(self, name: str, pointer: Pointer, axes: tuple[int, int] = (0, 1)) -> None:
        super().__init__(name)
        self.axes = list(axes)
        self.shown = Scene()
        self.map: tuple[QImage, Box] | None = None  # a picture behind everything
        self._view = self.getViewBox()
        self._view.disableAutoRange()
        self._item = _SceneItem(self)
        self._item.setParentItem(self._view)
        self._view.sigResized.connect(self._item.prepareGeometryChange)
        self._view.sigRangeChangedManually.connect(pointer.moved_view)
        pointer.watch(self.viewport(), self.hit_at)

    def show_scene(self, scene: Scene, box: Box | None) -> None:
        """Without a box, the view stays where the user has put it."""
        self.shown = scene
        if box is not None:
            wanted = np.transpose([box.low[self.axes], box.high[self.axes]]).tolist()
            if wanted != self._view.viewRange():
                self._view.setRange(xRange=wanted[0], yRange=wanted[1], padding=0)
        self._item.update()

    def zoom(self, factor: float) -> None:
        self._view.scaleBy((factor, factor))

    def project(self, points: Any) -> Any:
        """Map data to pixels within the plot's area."""
        return self._projection()(points)

    def _projection(self) -> Projection:
        box, area = self._box(), self._view.rect()
        scale = np.array([area.width(), -area.height()]) / box.span
        corner = np.array([area.left(), area.bottom()])
        return lambda points: (points[:, self.axes] - box.low).clip(-1e150, 1e150) * scale + corner

    def hit_at(self, place: QPointF) -> Hit | None:
        inside = self._view.mapFromScene(self.mapToScene(place.toPoint()))
        if not self._view.rect().contains(inside):
            return None
        return self.shown.nearest(self.project, (inside.x(), inside.y()), REACH)

    def paint_area(self, painter: QPainter, vector: bool) -> None:
        scene, area, box = self.shown, self._view.rect(), self._box()
        project = self._projection()
        if self.map:
            image, covered = self.map
            left, bottom, right, top = (
                to_pixels(np.array(covered), box, area).ravel().clip(-1e6, 1e6)
            )
            painter.drawImage(QRectF(left, top, right - left, bottom - top), image)
        if scene.grid:
            paint_grid(painter, scene.grid, self.axes, box, project, area)
        if scene.beaten and len(scene.beaten[0]) == 2:
            point, worse = scene.beaten
            shade = faded(themes.current.bad, 0.1)
            paint_dominated(painter, project(point[None]), worse, area, shade)
            shade = faded(themes.current.good, 0.14)
            paint_dominated(painter, project(point[None]), -worse, area, shade)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_backdrop(painter, scene, project, area, vector)
        paint_scene(painter, scene, project, area, vector)

    def _box(self) -> Box:
        return Box(*np.transpose(self._view.viewRange()))


class _SceneItem(pg.GraphicsObject):
    """Lies in the view box's pixels, so that markers keep their size."""

    def __init__(self, view: FlatView) -> None:
        super().__init__()
        self._owner = view

    def boundingRect(self) -> QRectF:
        return QRectF(self.parentItem().rect()) if self.parentItem() else QRectF()

    def paint(self, painter: QPainter, *_: object) -> None:
        self._owner.paint_area(painter, vector=bool(self._exportOpts))
