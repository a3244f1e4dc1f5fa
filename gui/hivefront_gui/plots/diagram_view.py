"""The view of a diagram: a flat plot that holds still, and keeps its proportions."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QResizeEvent
from PySide6.QtWidgets import QApplication

from hivefront_gui.kit.theme import Theme, faded, themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.canvas import draw_fitted
from hivefront_gui.plots.diagram import BADGE_SIZE, Bracket, Diagram, Shade, Target, Text
from hivefront_gui.plots.flat import FlatView
from hivefront_gui.plots.hatching import paint_hatching
from hivefront_gui.plots.notes import place_notes, square_obstacles
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scene import Box, Scene, tick_texts

# It paints a map's landmarks wherever a function says that there is room, and returns their places.
LandmarkPainter = Callable[[QPainter, FlatProjection, bool, Callable[[QRectF], bool]], list[QRectF]]

FONT_SCALE = 1.25
# In pixels, at a scale of 1.
_TARGET_REACH = 24
_SUBJECT_REACH = 17
_NOTE_SPACING = 1.3  # times the usual distance from a note to its point
_LINE_REACH = 4
_BRACKET_TICK = 5
# What it costs a note to cover something.
_COVERING_SUBJECT = 200
_COVERING_FAINT = 6
_COVERING_LINE = 2.5
_COVERING_ARROW = 12
_LINE_SAMPLES = 24


class DiagramView(FlatView):
    """A view of a diagram.

    Attributes:
        diagram: The one on show.
        landmarks: Paints the landmarks of the map, if it has any.
        chosen: The keys of the targets that are marked as chosen.
        pointed: The key of the target that the pointer or the arrow keys are on, or "".
        text_places: Where the latest frame has its notes and texts.
    """

    left_margin = 3.5
    bottom_margin = 2.5
    top_margin = 1.6  # for the heading

    def __init__(self, name: str) -> None:
        self.diagram = Diagram(Box(np.zeros(2), np.ones(2)))
        self._ready = False  # the base class resizes the widget before it has a plot
        super().__init__(name, Pointer())
        self._ready = True
        self.landmarks: LandmarkPainter | None = None
        self.chosen: frozenset[str] = frozenset()
        self.pointed = ""
        self.text_places: list[QRectF] = []
        self.plot.setMouseEnabled(x=False, y=False)

    def show_diagram(self, diagram: Diagram) -> None:
        self.diagram = diagram
        for number, axis in enumerate((self.bottom_axis, self.left_axis)):
            if diagram.ticks:
                values = diagram.ticks[number]
                axis.setTicks([list(zip(values, tick_texts(values), strict=True))])
            else:
                axis.setTicks(None)
        self.show_scene(diagram.scene, diagram.box)
        self._keep_proportions()

    def place_of(self, target: Target) -> QRectF:
        if target.opposite is not None:
            return _between(self.project, target.point, target.opposite)
        reach = _TARGET_REACH * themes.current.scale
        centre = _pixel(self.project, target.point)
        return QRectF(centre.x() - reach, centre.y() - reach, 2 * reach, 2 * reach)

    def key_at(self, place: QPointF) -> str:
        """Return the key of the nearest target that holds a place, or ""."""
        distances = {}
        for target in self.diagram.targets:
            rectangle = self.place_of(target)
            if rectangle.contains(place):
                distances[target.key] = QLineF(place, rectangle.center()).length()
        return min(distances, key=distances.__getitem__, default="")

    def apply_theme(self) -> None:
        super().apply_theme()
        font = QFont(QApplication.font())
        font.setPointSizeF(FONT_SCALE * font.pointSizeF())
        self.setFont(font)
        for axis in (self.bottom_axis, self.left_axis):
            axis.setTickFont(font)
            axis.label.setFont(font)
        self.bottom_axis.setHeight(round(self.bottom_margin * self.fontMetrics().height()))
        self.left_axis.setWidth(round(self.left_margin * self.fontMetrics().height()))
        self._keep_proportions()

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._ready:
            self._keep_proportions()

    def paint_figures(self, painter: QPainter, scene: Scene, project: FlatProjection) -> None:
        diagram = self.diagram
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_heading(painter, project.area)
        obstacles = _obstacles(diagram, project)
        self.text_places = [_place_of(text, painter.font(), project) for text in diagram.texts]
        landmarks = self._paint_landmarks(painter, project, obstacles)
        for shade in diagram.shades:
            _paint_shade(painter, shade, project)
        for bracket in diagram.brackets:
            _paint_bracket(painter, bracket, project)
        super().paint_figures(painter, scene, project)
        self._paint_glyphs(painter, project)
        self._paint_targets(painter)
        for text, place in zip(diagram.texts, self.text_places, strict=True):
            _paint_text(painter, text, place)
        if diagram.notes:
            taken = landmarks + self.text_places
            self.text_places += place_notes(
                painter, diagram.notes, project, project.area, taken, obstacles, _NOTE_SPACING
            )

    def _keep_proportions(self) -> None:
        """Centre the plot, with margins that take up the spare room."""
        line = self.fontMetrics().height()
        top = self.top_margin * line
        right = self.right_margin * line
        width = self.width() - self.left_axis.maximumWidth() - right
        height = self.height() - self.bottom_axis.maximumHeight() - top
        spare_width = max(width - height * self.diagram.aspect, 0) / 2
        spare_height = max(height - width / self.diagram.aspect, 0) / 2
        margins = spare_width, top + spare_height, right + spare_width, spare_height
        self.plot.setContentsMargins(*map(round, margins))
        self.plot.layout.activate()
        self.plot.setGeometry(QRectF(self.rect()))  # the old margins may have kept it larger

    def _paint_heading(self, painter: QPainter, area: QRectF) -> None:
        diagram = self.diagram
        usual = "Where each solution is" if diagram.is_map else "How good each solution is"
        height = self.top_margin * self.fontMetrics().height()
        room = QRectF(area.left(), area.top() - height, area.width(), height)
        colour = themes.current.text if diagram.heading else themes.current.muted
        draw_fitted(painter, room, diagram.heading or usual, Qt.AlignmentFlag.AlignCenter, colour)

    def _paint_landmarks(
        self, painter: QPainter, project: FlatProjection, obstacles: Floats
    ) -> list[QRectF]:
        """Unless the map is the subject, they are faint, and their labels give way to all else."""
        if self.landmarks is None:
            return []
        in_full = self.diagram.map_is_subject

        def is_free(place: QRectF) -> bool:
            half = np.array([place.width(), place.height()]) / 2
            offsets = np.abs(obstacles[:, :2] - place.center().toTuple())
            covered = (offsets < half + obstacles[:, 2:4]).all(axis=1).any()
            covered = covered or any(map(place.intersects, self.text_places))
            return in_full or (project.area.contains(place) and not covered)

        painter.setOpacity(1.0 if in_full else 0.8)
        places = self.landmarks(painter, project, self.vector, is_free)
        painter.setOpacity(1.0)
        return places

    def _paint_glyphs(self, painter: QPainter, project: FlatProjection) -> None:
        theme = themes.current
        for badge in self.diagram.badges:
            at = _pixel(project, badge.point).toTuple()
            painter.setOpacity(badge.opacity)
            glyphs.stamp(
                painter,
                _badge,
                at,
                self.vector,
                BADGE_SIZE * theme.scale,
                badge.letter,
                badge.is_new,
            )
        painter.setOpacity(1.0)

    def _paint_targets(self, painter: QPainter) -> None:
        theme = themes.current
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for target in self.diagram.targets:
            place = self.place_of(target)
            draw = painter.drawEllipse if target.opposite is None else painter.drawRect
            if target.key in self.chosen:
                painter.setPen(QPen(QColor(theme.accent), 3 * theme.scale))
                draw(place.adjusted(2, 2, -2, -2))
            if target.key == self.pointed:
                painter.setPen(QPen(QColor(theme.text), 1.5 * theme.scale, Qt.PenStyle.DotLine))
                draw(place.adjusted(-2, -2, 2, 2))


def _pixel(project: FlatProjection, point: Floats) -> QPointF:
    return QPointF(*project.of_pairs(point).clip(-1e5, 1e5).tolist())


def _between(project: FlatProjection, corner: Floats, opposite: Floats) -> QRectF:
    return QRectF(_pixel(project, corner), _pixel(project, opposite)).normalized()


def _obstacles(diagram: Diagram, project: FlatProjection) -> Floats:
    scene = diagram.scene
    scale = themes.current.scale
    faint = [each.point for each in scene.flowers] + [each.point for each in diagram.badges]
    strong = [each for each in scene.lines if each.width > 1 or each.dashed]
    lines = [pair for each in strong for pair in zip(each.starts, each.ends, strict=True)]
    arrows = [(each.start, each.end) for each in scene.arrows]
    arrows += [(each.start, each.end) for each in diagram.brackets]
    kinds = (
        (np.reshape(scene.subjects, (-1, 2)), _SUBJECT_REACH, _COVERING_SUBJECT),
        (np.reshape(faint, (-1, 2)), _SUBJECT_REACH, _COVERING_FAINT),
        (_along(lines), _LINE_REACH, _COVERING_LINE),
        (_along(arrows), _LINE_REACH, _COVERING_ARROW),
    )
    parts = [
        square_obstacles(project(points), reach * scale, cost) for points, reach, cost in kinds
    ]
    return np.concatenate(parts)


def _along(segments: Sequence[object]) -> Floats:
    ends = np.array(segments, float).reshape(-1, 2, 2)
    weights = np.linspace((1, 0), (0, 1), _LINE_SAMPLES)
    return np.asarray(weights @ ends).reshape(-1, 2)


def _paint_shade(painter: QPainter, shade: Shade, project: FlatProjection) -> None:
    place = _between(project, shade.corner, shade.opposite) & project.area
    if shade.hatched:
        painter.fillRect(place, faded(shade.colour, shade.opacity / 2))
        paint_hatching(painter, place, shade.colour)
    else:
        painter.fillRect(place, faded(shade.colour, shade.opacity))


def _paint_bracket(painter: QPainter, bracket: Bracket, project: FlatProjection) -> None:
    scale = themes.current.scale
    line = QLineF(_pixel(project, bracket.start), _pixel(project, bracket.end))
    angle = math.atan2(line.dy(), line.dx())
    tick = QPointF(-math.sin(angle), math.cos(angle)) * _BRACKET_TICK * scale
    painter.setPen(QPen(QColor(bracket.colour), 2 * scale))
    painter.drawLine(line)
    for end in (line.p1(), line.p2()):
        painter.drawLine(end - tick, end + tick)


def _place_of(text: Text, usual_font: QFont, project: FlatProjection) -> QRectF:
    font = QFont(usual_font)
    font.setBold(text.bold)
    place = QRectF(QPointF(), QFontMetricsF(font).size(0, text.text))
    gap = text.gap * themes.current.scale
    across, down = text.side
    offset = QPointF(across * (place.width() / 2 + gap), down * (place.height() / 2 + gap))
    place.moveCenter(_pixel(project, text.point) + offset)
    return place


def _paint_text(painter: QPainter, text: Text, place: QRectF) -> None:
    painter.save()
    font = painter.font()
    font.setBold(text.bold)
    painter.setFont(font)
    painter.setPen(QColor(text.colour))
    painter.drawText(place, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip, text.text)
    painter.restore()


def _badge(painter: QPainter, theme: Theme, size: float, letter: str, is_new: bool) -> None:
    square = QRectF(-size / 2, -size / 2, size, size)
    if is_new:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.accent))
        painter.drawEllipse(QPointF(), 0.58 * size, 0.58 * size)
    else:
        painter.fillRect(square, QColor(theme.archive))
    font = QFont()
    font.setBold(True)
    font.setPixelSize(round(0.68 * size))
    painter.setFont(font)
    painter.setPen(QColor(theme.canvas))
    painter.drawText(square, Qt.AlignmentFlag.AlignCenter, letter)
