"""A scene on two of its axes. pyqtgraph gives it the axes, panning and zooming."""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsItem, QStyleOptionGraphicsItem, QWidget

from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.caching import CachedLayer
from hivefront_gui.plots.edges import with_edge_markers
from hivefront_gui.plots.grid_painting import paint_regions
from hivefront_gui.plots.magnifier import Magnifier, grid_magnifier, move_magnifier
from hivefront_gui.plots.notes import paint_notes
from hivefront_gui.plots.painting import paint_backdrop, paint_scene
from hivefront_gui.plots.plot_view import PlotView
from hivefront_gui.plots.pointing import REACH, Pointer
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scene import Box, Hit, Scene


class Map(Protocol):
    """A picture behind a scene."""

    def paint(self, painter: QPainter, project: FlatProjection, vector: bool) -> list[QRectF]:
        """Return the places of its labels, which notes must keep clear of."""


class _SceneItem(QGraphicsItem):
    """One item paints the whole scene. It reaches past the axes, so no flower is cut off."""

    def __init__(self, paint: Callable[[QPainter], None]) -> None:
        super().__init__()
        self._paint = paint
        self._area = QRectF()
        self.setZValue(1)

    def cover(self, area: QRectF) -> None:
        self.prepareGeometryChange()
        self._area = area

    def boundingRect(self) -> QRectF:
        return self._area

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        painter.save()
        try:
            self._paint(painter)
        finally:
            painter.restore()


class FlatView(PlotView):
    """A view of a scene.

    axes: which two of the scene's dimensions it shows.
    shown: the scene.
    map: a picture behind the scene, or None.
    magnifier: the one in the latest frame, or None.
    labels: the places of that frame's labels and magnifier.
    """

    def __init__(self, name: str, pointer: Pointer, axes: tuple[int, int] = (0, 1)) -> None:
        self._item = _SceneItem(self._paint_all)  # the base class resizes the widget
        super().__init__(name)
        self.axes = list(axes)
        self.shown = Scene()
        self.map: Map | None = None
        self.magnifier: Magnifier | None = None
        self.labels: list[QRectF] = []
        self._vector = False
        self._given_range: list[list[float]] = []
        self._pointed_at: QPointF | None = None
        self._map_labels: list[QRectF] = []
        self._map_layer = CachedLayer(self, self._paint_map)
        self._backdrop_layer = CachedLayer(self, self._paint_backdrop)
        self.scene().addItem(self._item)
        self._pointer = pointer
        self.plot.getViewBox().sigRangeChangedManually.connect(self._report_move)
        self.plot.getViewBox().sigRangeChanged.connect(self.redraw)
        pointer.watch(self.viewport(), self.hit_at)

    @property
    def box(self) -> Box:
        """The range on show."""
        low, high = np.array(self.plot.getViewBox().viewRange()).T
        return Box(low, high)

    @property
    def project(self) -> FlatProjection:
        return FlatProjection(self.axes, self.box, self.plot_area())

    def show_titles(self, across: str, up: str) -> None:
        self.bottom_axis.show_title(across)
        self.left_axis.show_title(up)

    def show_scene(self, scene: Scene, box: Box | None) -> None:
        """Without a box, the view stays where the user has put it."""
        self.shown = scene
        if box is not None:
            wanted = [[float(box.low[axis]), float(box.high[axis])] for axis in self.axes]
            if wanted != self._given_range:
                self._given_range = wanted
                self.plot.setRange(xRange=wanted[0], yRange=wanted[1], padding=0)
        self.redraw()

    def redraw(self) -> None:
        self._item.update()

    def zoom(self, factor: float) -> None:
        self.plot.getViewBox().scaleBy((factor, factor))
        self._report_move()

    def hit_at(self, place: QPointF) -> Hit | None:
        if not self.plot_area().contains(place):
            return None
        return self.shown.nearest(self.project, (place.x(), place.y()), REACH)

    def paint_whole(self, painter: QPainter, vector: bool) -> None:
        self._vector = vector
        try:
            super().paint_whole(painter, vector)
        finally:
            self._vector = False

    def paint_figures(self, painter: QPainter, scene: Scene, vector: bool) -> None:
        """Paint what moves. A subclass can add to it."""
        paint_scene(painter, scene, self.project, self.plot_area(), vector)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self._item.cover(QRectF(self.rect()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        inside = self.plot_area().contains(event.position())
        self._point_at(event.position() if inside else None)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._point_at(None)

    def _point_at(self, place: QPointF | None) -> None:
        self._pointed_at = place
        if self.shown.grid:
            self.redraw()

    def _report_move(self) -> None:
        self._given_range = []
        self._pointer.moved_view.emit()

    def _paint_all(self, painter: QPainter) -> None:
        project, vector = self.project, self._vector
        if project.area.isEmpty():
            return
        painter.setFont(self.font())
        state = project.state(), themes.current
        if self.map:
            self._map_layer.draw(painter, state, (self.map,), vector)
        self.magnifier = self._choose_magnifier(project)
        covered = self.magnifier.frame if self.magnifier else QRectF()
        labels = paint_regions(painter, self.shown, project, covered)
        if self.shown.backdrop is not None:
            self._backdrop_layer.draw(painter, state, (self.shown.backdrop,), vector)
        self.paint_figures(painter, with_edge_markers(self.shown, project.box, self.axes), vector)
        if self.map:
            labels += self._map_labels
        if self.magnifier:
            self._paint_magnified(painter, self.magnifier)
            labels.append(self.magnifier.frame)
        self.labels = labels + paint_notes(painter, self.shown, project, project.area, labels)

    def _paint_map(self, painter: QPainter) -> None:
        assert self.map
        painter.save()
        painter.setClipRect(self.plot_area())
        self._map_labels = self.map.paint(painter, self.project, self._vector)
        painter.restore()

    def _paint_backdrop(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_backdrop(painter, self.shown, self.project, self.plot_area(), self._vector)

    def _choose_magnifier(self, project: FlatProjection) -> Magnifier | None:
        focus: Floats | None = None
        if self._pointed_at is not None and not self._vector:
            focus = project.point_at(self._pointed_at)
        line = self.fontMetrics().height()
        over_grid = grid_magnifier(self.shown, project, line, focus)
        return over_grid or move_magnifier(self.shown, project, project.area, line)

    def _paint_magnified(self, painter: QPainter, magnifier: Magnifier) -> None:
        corners = magnifier.region.bottomLeft(), magnifier.region.topRight()
        box = Box(*map(self.project.point_at, corners))
        project = FlatProjection(self.axes, box, magnifier.area)
        scene = self.shown if magnifier.with_grid else replace(self.shown, grid=None)
        with magnifier.painting(painter):
            paint_regions(painter, scene, project, covered=magnifier.area)
            paint_backdrop(painter, self.shown, project, magnifier.area, self._vector)
            paint_scene(painter, self.shown.in_detail(), project, magnifier.area, self._vector)
