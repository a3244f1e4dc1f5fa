"""A scene in three dimensions, which can be orbited and zoomed."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QKeyEvent, QMouseEvent, QPainter, QWheelEvent

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Floats, Ints
from hivefront_gui.plots.caching import CachedLayer
from hivefront_gui.plots.camera import CORNERS, Camera
from hivefront_gui.plots.canvas import Painted
from hivefront_gui.plots.cube import EDGES, Geometry, geometry_of
from hivefront_gui.plots.cube_axes import paint_cube_axes
from hivefront_gui.plots.edges import with_edge_markers, within_cube
from hivefront_gui.plots.magnifier import Magnifier, move_magnifier
from hivefront_gui.plots.notes import paint_notes
from hivefront_gui.plots.painting import (
    draw_polygon,
    paint_backdrop,
    paint_lines,
    paint_scene,
)
from hivefront_gui.plots.pointing import REACH, Pointer
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Box, Hit, Lines, Note, Projection, Scene
from hivefront_gui.plots.surface import shades_of, triangles_of, with_equal_scales

_MOST_DROP_LINES = 4
_DEGREES_A_PIXEL = 0.5
_TURNS = {
    Qt.Key.Key_Left: (10, 0),
    Qt.Key.Key_Right: (-10, 0),
    Qt.Key.Key_Up: (0, -10),
    Qt.Key.Key_Down: (0, 10),
}


class View3D(Painted):
    """A view of a scene.

    scales: which dimensions are logarithmic. Ranges are given in positions on them.
    shown: the scene, in such positions.
    box: the range of the axes.
    magnifier: the one in the latest frame, or None.
    axis_texts: where the ticks' numbers and the titles are.
    """

    def __init__(self, name: str, pointer: Pointer) -> None:
        from hivefront_gui.plots.gl_renderer import Renderer

        super().__init__(name)
        self.setAccessibleDescription("Drag, or press Shift and an arrow key, to orbit.")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.titles: Sequence[str] = ("", "", "")
        self.scales = Scales()
        self.shown = Scene()
        self.box = Box(np.zeros(3), np.ones(3))
        self.camera = Camera()
        self.magnifier: Magnifier | None = None
        self.axis_texts: list[QRectF] = []
        self._renderer = Renderer()
        self.destroyed.connect(self._renderer.deleteLater)
        self._matrix = np.eye(4)
        self._dragged_from = QPointF()
        self._axes = CachedLayer(self, self._paint_axes)
        self._picture = QImage()
        self._picture_inputs: object = None
        self._triangulated: Floats | None = None  # the front of the triangles
        self._triangles = np.empty((0, 3, 3))
        pointer.watch(self, self.hit_at)

    def show_scene(self, scene: Scene, box: Box | None) -> None:
        self.shown = self.scales.scene(scene)
        if box is not None:
            self.box = box if self.scales.log else with_equal_scales(box)
        self.update()

    def zoom(self, factor: float) -> None:
        """A factor under 1 shows less, and larger."""
        self._move_camera(self.camera.zoomed(1 / factor))

    def reset_camera(self) -> None:
        self._move_camera(Camera())

    def project(self, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self._project_cube(self.box.unit(points) - 0.5)

    def hit_at(self, place: QPointF) -> Hit | None:
        hit = self.shown.nearest(self.project, (place.x(), place.y()), REACH)
        return self.scales.with_values(hit)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._dragged_from = event.position()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons():
            way = (event.position() - self._dragged_from) * _DEGREES_A_PIXEL
            self._dragged_from = event.position()
            self._move_camera(self.camera.turned(-way.x(), way.y()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(0.999 ** event.angleDelta().y())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in _TURNS:
            self._move_camera(self.camera.turned(*_TURNS[Qt.Key(event.key())]))
        else:
            event.ignore()

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        line = self.fontMetrics().height()
        room = area.adjusted(4.2 * line, 0.3 * line, -1.5 * line, -1.6 * line)
        if room.isEmpty():
            return
        self._matrix = self.camera.matrix(self.size(), room)
        self._triangulate()
        if vector:
            self._paint_as_polygons(painter, self._geometry())
        else:
            painter.drawImage(area, self._rendered())
        if len(self._triangles) == 0:
            paint_backdrop(painter, self.shown, self.project, area, vector)
        state = self._matrix.tobytes(), np.array(self.box).tobytes(), self.titles, themes.current
        self._axes.draw(painter, state, (self.scales,), vector)
        scene = with_edge_markers(self.shown, self.box, range(3))
        scene = within_cube(scene, self.box)
        scene.notes = [*scene.notes, *self._paint_dominance(painter, self.project)]
        self._paint_drop_lines(painter)
        paint_scene(painter, scene, self.project, area, vector)
        self.magnifier = move_magnifier(scene, self.project, area, line, self.axis_texts)
        taken = list(self.axis_texts)
        if magnifier := self.magnifier:
            taken.append(magnifier.frame)
            project = magnifier.enlarge(self.project)
            with magnifier.painting(painter):
                self._paint_dominance(painter, project)
                paint_scene(painter, scene.in_detail(), project, magnifier.area, vector)
        paint_notes(painter, scene, self.project, area, taken)

    def _paint_axes(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        toward = self.camera.direction()
        area = self.rect().toRectF()
        self.axis_texts = paint_cube_axes(
            painter, self.box, self.scales, self.titles, toward, self._project_cube, area
        )

    def _move_camera(self, camera: Camera) -> None:
        self.camera = camera
        self.update()

    def _project_cube(self, points: Floats) -> Floats:
        clip = points @ self._matrix[:, :3].T + self._matrix[:, 3]
        depth = np.where(clip[:, 3:] > 0.05, clip[:, 3:], np.nan)  # none from behind the camera
        half_size = self.width() / 2, self.height() / 2
        return np.asarray((clip[:, :2] / depth * (1, -1) + 1) * half_size)

    def _triangulate(self) -> None:
        front = self.shown.backdrop
        if front is not self._triangulated:
            self._triangulated = front
            self._triangles = np.empty((0, 3, 3)) if front is None else triangles_of(front)
            self._picture_inputs = None

    def _geometry(self) -> Geometry:
        return geometry_of(self.shown.grid, self.box, self.scales, self.camera.direction())

    def _rendered(self) -> QImage:
        arrays: list[Floats | Ints] = [self._matrix, np.array(self.box)]
        if grid := self.shown.grid:
            arrays += [grid.origin, grid.width, *grid.corners(), grid.counts]
        inputs = [each.tobytes() for each in arrays], self.size(), themes.current, self.scales.log
        if inputs != self._picture_inputs:
            self._picture_inputs = inputs
            self._picture = self._renderer.picture(
                self.size(), self._matrix, self._geometry(), self._triangles, self.box
            )
        return self._picture

    def _paint_as_polygons(self, painter: QPainter, geometry: Geometry) -> None:
        """Paint for a file what OpenGL draws on screen, from the far side to the near one."""
        for segment, rgba in zip(geometry.segments, geometry.segment_colours, strict=True):
            start, end = self._project_cube(segment).tolist()
            painter.setPen(QColor.fromRgbF(*rgba))
            painter.drawLine(QPointF(*start), QPointF(*end))
        triangles = self.box.unit(self._triangles) - 0.5
        polygons = [*triangles, *geometry.faces]
        colours = [faded(themes.current.true_front, shade) for shade in shades_of(triangles)]
        colours += [QColor.fromRgbF(*rgba) for rgba in geometry.face_colours]
        toward = self.camera.direction()
        painter.setPen(Qt.PenStyle.NoPen)
        for row in np.argsort([each.mean(axis=0) @ toward for each in polygons]).tolist():
            # Antialiasing would leave seams between the triangles.
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, row >= len(triangles))
            draw_polygon(painter, self._project_cube(polygons[row]), colours[row])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _paint_dominance(self, painter: QPainter, project: Projection) -> list[Note]:
        """Draw the box of what dominates the source, and that of what it dominates.

        The second lies in front of the first, so it is an outline only.
        """
        if self.shown.beaten is None or not self.box.holds(self.shown.beaten[0]):
            return []
        theme = themes.current
        point, way = self.shown.beaten
        better = point + CORNERS * (np.where(way > 0, self.box.low, self.box.high) - point)
        worse = point + CORNERS * (np.where(way > 0, self.box.high, self.box.low) - point)
        painter.setPen(Qt.PenStyle.NoPen)
        for axis in range(3):  # the three faces that meet at the source
            face = better[CORNERS[:, axis] == 0][[0, 1, 3, 2]]
            draw_polygon(painter, project(face), faded(theme.good, 0.1 + 0.05 * axis))
        for corners, colour, dashed in ((better, theme.good, False), (worse, theme.bad, True)):
            starts, ends = corners[EDGES.T]
            paint_lines(painter, Lines(starts, ends, colour, dashed=dashed, opacity=0.5), project)
        # Each name is at the far end of its box's upright edge through the source.
        return [
            Note(better[1], "better in all", theme.good),
            Note(worse[1], "worse in all", theme.bad),
        ]

    def _paint_drop_lines(self, painter: QPainter) -> None:
        """A line down to the floor tells how deep in the picture a point lies."""
        if not 0 < len(self.shown.subjects) <= _MOST_DROP_LINES:
            return
        points = np.array(self.shown.subjects)
        points = points[self.box.holds(points)]
        feet = points.copy()
        feet[:, 2] = self.box.low[2]
        paint_lines(painter, Lines(points, feet, themes.current.muted, dashed=True), self.project)
