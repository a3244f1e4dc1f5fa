"""A scene on two of its axes. pyqtgraph gives it the axes, panning and zooming."""

from collections.abc import Callable
from typing import Protocol

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QGraphicsItem, QGraphicsScene, QStyleOptionGraphicsItem, QWidget

from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.caching import CachedLayer
from hivefront_gui.plots.edges import with_edge_markers
from hivefront_gui.plots.grid_painting import (
    name_regions,
    paint_cells,
    paint_grid_lines,
    paint_regions,
)
from hivefront_gui.plots.magnifier import Magnifier, grid_magnifier, move_magnifier
from hivefront_gui.plots.notes import paint_notes
from hivefront_gui.plots.painting import paint_backdrop, paint_scene
from hivefront_gui.plots.plot_view import PlotView
from hivefront_gui.plots.pointing import REACH, Pointer
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scales import Scales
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
    scales: which dimensions are logarithmic. Ranges are given in positions on them.
    shown: the scene, in such positions.
    vector: whether it is being painted into a file, where nothing may be a bitmap.
    map: a picture behind the scene, or None.
    magnifier: the one in the latest frame, or None.
    labels: the places of that frame's labels and magnifier.
    """

    def __init__(self, name: str, pointer: Pointer, axes: tuple[int, int] = (0, 1)) -> None:
        self._item = _SceneItem(self._paint_all)  # the base class resizes the widget
        self._given_range: list[list[float]] = []
        self.axes = list(axes)
        self.scales = Scales()
        super().__init__(name)
        self.shown = Scene()
        self.map: Map | None = None
        self.magnifier: Magnifier | None = None
        self.labels: list[QRectF] = []
        self.vector = False
        self._pointed_at: QPointF | None = None
        self._map_labels: list[QRectF] = []
        self._ground = CachedLayer(self, self._paint_ground)
        self._inset = CachedLayer(self, self._paint_inset)
        self.scene().addItem(self._item)
        self.scene().setItemIndexMethod(QGraphicsScene.ItemIndexMethod.NoIndex)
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
        self.shown = self.scales.scene(scene)
        self.bottom_axis.set_logarithmic(self.axes[0] in self.scales.log)
        self.left_axis.set_logarithmic(self.axes[1] in self.scales.log)
        if box is not None:
            wanted = [[float(box.low[axis]), float(box.high[axis])] for axis in self.axes]
            if wanted != self._given_range:
                self._given_range = wanted
                self.plot.setRange(xRange=wanted[0], yRange=wanted[1], padding=0)
                self._make_room_for_ticks(*wanted[1])
        self.redraw()

    def apply_theme(self) -> None:
        super().apply_theme()
        self._make_room_for_ticks(*self.plot.getViewBox().viewRange()[1])

    def redraw(self) -> None:
        self._item.update()

    def zoom(self, factor: float) -> None:
        self.plot.getViewBox().scaleBy((factor, factor))
        self._report_move()

    def hit_at(self, place: QPointF) -> Hit | None:
        if not self.plot_area().contains(place):
            return None
        hit = self.shown.nearest(self.project, (place.x(), place.y()), REACH)
        return self.scales.with_values(hit)

    def paint_whole(self, painter: QPainter, vector: bool) -> None:
        self.vector = vector
        try:
            super().paint_whole(painter, vector)
        finally:
            self.vector = False

    def paint_figures(self, painter: QPainter, scene: Scene, project: FlatProjection) -> None:
        """Paint what moves. A subclass can add to it."""
        paint_scene(painter, scene, project, project.area, self.vector)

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

    def _make_room_for_ticks(self, low: float, high: float) -> None:
        """The usual margin holds four digits. Longer numbers would run into the title."""
        metrics = self.fontMetrics()
        _, texts = self.scales.ticks(self.axes[1], low, high, most=8)
        widest = max(map(metrics.horizontalAdvance, texts), default=0)
        needed = widest + 1.8 * metrics.height()
        self.left_axis.setWidth(round(max(needed, self.left_margin * metrics.height())))

    def _point_at(self, place: QPointF | None) -> None:
        self._pointed_at = place
        if self.shown.grid:
            self.redraw()

    def _report_move(self) -> None:
        self._given_range = []
        self._pointer.moved_view.emit()

    def _paint_all(self, painter: QPainter) -> None:
        scene, project, vector = self.shown, self.project, self.vector
        if project.area.isEmpty():
            return
        painter.setFont(self.font())
        self.magnifier = self._choose_magnifier(project)
        covered = self.magnifier.frame if self.magnifier else QRectF()

        painter.save()
        painter.setClipRect(project.area, Qt.ClipOperation.IntersectClip)
        paint_regions(painter, scene, project)
        grid = scene.grid
        if grid and grid.divisions:  # an adaptive grid moves too often for its lines to be kept
            paint_grid_lines(painter, grid, project)
        ruled = grid and not grid.divisions and not grid.bounds
        lines = grid.width.tobytes() if grid and ruled else None
        state = project.state(), themes.current, lines
        self._ground.draw(painter, state, (self.map, scene.backdrop), vector, project.area)
        if grid:
            paint_cells(painter, grid, project)
        labels = self._map_labels + name_regions(painter, scene, project, covered)
        painter.restore()

        self.paint_figures(painter, with_edge_markers(scene, project.box, self.axes), project)
        if self.magnifier:
            self._show_magnifier(painter, self.magnifier)
            labels.append(covered)
        self.labels = labels + paint_notes(painter, scene, project, project.area, labels)

    def _paint_ground(self, painter: QPainter) -> None:
        """What changes seldom: the map, the lines of an ε-grid, and the true front."""
        scene, project = self.shown, self.project
        painter.save()
        painter.setClipRect(project.area, Qt.ClipOperation.IntersectClip)
        self._map_labels = self.map.paint(painter, project, self.vector) if self.map else []
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if scene.grid and not scene.grid.divisions:
            paint_grid_lines(painter, scene.grid, project)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        paint_backdrop(painter, scene, project, project.area, self.vector)
        painter.restore()

    def _choose_magnifier(self, project: FlatProjection) -> Magnifier | None:
        focus: Floats | None = None
        if self._pointed_at is not None and not self.vector:
            focus = project.point_at(self._pointed_at)
        line = self.fontMetrics().height()
        over_grid = grid_magnifier(self.shown, project, line, focus)
        return over_grid or move_magnifier(self.shown, project, project.area, line)

    def _show_magnifier(self, painter: QPainter, magnifier: Magnifier) -> None:
        """At speed, most frames change nothing within it."""
        box = self._magnified(magnifier).box
        points = [marks.points.take(self.axes, axis=1) for marks in self.shown.marks]
        inside = np.concatenate([np.empty((0, 2)), *points])
        inside = inside[box.widened(0.1).holds(inside)]
        state = magnifier, themes.current, inside.tobytes(), self.shown.grid is None
        moving = () if magnifier.with_grid else (self.shown,)
        with magnifier.painting(painter):
            self._inset.draw(painter, state, moving, self.vector, magnifier.area)

    def _magnified(self, magnifier: Magnifier) -> FlatProjection:
        corners = magnifier.region.bottomLeft(), magnifier.region.topRight()
        return FlatProjection(self.axes, Box(*map(self.project.point_at, corners)), magnifier.area)

    def _paint_inset(self, painter: QPainter) -> None:
        assert self.magnifier
        scene, project = self.shown, self._magnified(self.magnifier)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        paint_regions(painter, scene, project)
        if scene.grid and self.magnifier.with_grid:
            paint_grid_lines(painter, scene.grid, project)
            paint_cells(painter, scene.grid, project)
        paint_backdrop(painter, scene, project, project.area, self.vector)
        paint_scene(painter, scene.in_detail(), project, project.area, self.vector)
