"""A scene in parallel coordinates, where dragging along an axis can mark a range."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QFontMetrics, QMouseEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QGraphicsItem,
    QGraphicsSceneWheelEvent,
    QStyleOptionGraphicsItem,
    QWidget,
)

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.chart import Chart
from hivefront_gui.plots.chart_axis import ChartAxis
from hivefront_gui.plots.chart_items import RIGHT, Bar, CurveItem, Pool
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import LARGEST, Box, Hit, Marks, Scene, evenly

MOST_AXES = 30
_MOST_SEGMENTS = 900  # for each kind of mark
_LEAST_LINES = 40  # that are drawn, however many axes there are
_MOST_BACKDROP_LINES = 80
_MOST_CHOICES = 12  # that an axis names
_LONGEST_CHOICE = 9
_LARGE_MARK = 10  # the size from which a mark stands out from the rest
_ANIMATION_MS = 150  # scenes that follow one another more quickly are an animation
# In pixels.
_LINE_REACH = 5
_AXIS_REACH = 12
_LEAST_DRAG = 3
_RANGE_WIDTH = 14
_LABEL_OFFSET = 8  # from an axis to its labels


class _ValueAxis(ChartAxis):
    """One of the upright axes. Its labels lie over the lines, so they get a background."""

    overhang = 10  # little enough for the axis to be cached

    def __init__(self) -> None:
        super().__init__("left")
        self._low, self._high = 0.0, 1.0
        self.setZValue(2)

    def place(self, area: QRectF) -> None:
        """The line is at the right edge. The cache starts anew, or Qt can keep old pixels."""
        self.setCacheMode(QGraphicsItem.CacheMode.NoCache)
        self.setWidth(area.width())
        self.setGeometry(area)
        self.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)

    def show_range(self, low: float, high: float) -> None:
        if (low, high) != (self._low, self._high):
            self._low, self._high = low, high
            self.setRange(low, high)

    def wheelEvent(self, event: QGraphicsSceneWheelEvent) -> None:
        event.ignore()  # so that the plot below zooms

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        width, height = self.size().width(), self.size().height()
        metrics = QFontMetrics(QApplication.font())
        for spacing, values in self.tickValues(self._low, self._high, height):
            for value, text in zip(values, self.tickStrings(values, 1.0, spacing), strict=True):
                area = QRectF(0, 0, metrics.horizontalAdvance(text) + 2, 0.8 * metrics.height())
                share = (value - self._low) / (self._high - self._low)
                area.moveCenter(QPointF(0, (1 - share) * height))
                area.moveRight(width - _LABEL_OFFSET)
                if area.left() >= 0:  # or pyqtgraph leaves the label out
                    painter.fillRect(area, faded(themes.current.canvas, 0.8))
        super().paint(painter, option, widget)


class ParallelView(Chart):
    """Axis n stands at x = n. Each axis is scaled so that its range runs from y = 0 to y = 1.

    titles: the name of each axis.
    choices: for an axis that has names in place of numbers, those names, under its title.
    units: those of some axes, by their titles. They stand in a second line.
    ranges: the marked range on some axes, by their position.
    scales: which axes are logarithmic. A box is given in positions on them.
    shown: the scene, in such positions.
    """

    brushed = Signal(int, object)  # an axis, and the range on it or None

    def __init__(self, name: str, pointer: Pointer, brushable: bool = False) -> None:
        super().__init__(name)
        self.titles: Sequence[str] = ()
        self.choices: Mapping[str, Sequence[str]] = {}
        self.units: Mapping[str, str] = {}
        self.ranges: Mapping[int, tuple[float, float]] = {}
        self.scales = Scales()
        self.shown = Scene()
        self._box = Box(np.zeros(0), np.ones(0))
        self._brushable = brushable
        self._brush_axis: int | None = None
        self._brush_start = 0.0  # a height, in pixels
        self._axes_layout: object = None
        self._animation = QTimer(self, singleShot=True, interval=_ANIMATION_MS)
        self._animation.timeout.connect(self._finish_animation)
        self._turn = 0  # the axis that last got new ticks during an animation
        self._ticks_behind = False
        self.view_box.setMouseEnabled(x=False, y=True)
        self.plot.hideAxis("left")
        self.bottom_axis.show_labels_only()
        self.bottom_axis.setStyle(tickTextOffset=_LABEL_OFFSET)
        self._lines = Pool(CurveItem, self.view_box.addItem)
        self._axes = Pool(_ValueAxis, self._add_axis)
        self._range_bars = Pool(Bar, self.scene().addItem)
        self._caption = self.new_label()
        pointer.watch(self.viewport(), self.hit_at)

    def show_scene(self, scene: Scene, box: Box | None) -> None:
        """Without a box, the axes keep their ranges."""
        self.shown = self.scales.scene(scene)
        if box is not None:
            self._box = box
        self.redraw()

    def hit_at(self, place: QPointF) -> Hit | None:
        if self._count < 2:
            return None
        x = self.axis_places()
        left = int(np.clip(np.searchsorted(x, place.x()) - 1, 0, len(x) - 2))
        share = np.clip((place.x() - x[left]) / (x[left + 1] - x[left]), 0, 1)

        def below_pointer(points: Floats) -> Floats:
            """Return where each point's line passes the pointer's x."""
            heights = self.heights(points)
            y = (1 - share) * heights[:, left] + share * heights[:, left + 1]
            return np.column_stack([np.full(len(y), place.x()), y])

        hit = self.shown.nearest(below_pointer, (place.x(), place.y()), _LINE_REACH)
        return self.scales.with_values(hit)

    def axis_places(self) -> Floats:
        """Return the x of each axis, in pixels."""
        area = self.plot_area()
        return area.left() + (np.arange(self._count) + 0.5) * area.width() / max(self._count, 1)

    def heights(self, points: Floats) -> Floats:
        """Return the y of each point on each axis, in pixels."""
        project = self.project
        offsets = self._scaled(points) - project.box.low[1]
        return np.asarray(project.area.bottom() + offsets * project.scale[1])

    def draw(self) -> None:
        caption = self.shown.caption
        has_units = any(title in self.units for title in self.titles)
        bottom = 2.7 if has_units else 1.7
        self.set_margins(left=0, bottom=bottom, top=1.6 if caption else 0.6, right=0.3)
        self._caption.show_text(caption, self.title_area(), themes.current.muted, RIGHT)
        count = self._count if self._count >= 2 else 0
        self.show_plot(visible=count > 0)
        self.zoom.set_whole(Box(np.array([-0.5, 0.0]), np.array([max(count, 1) - 0.5, 1.0])))
        self._draw_axes(count)
        self._draw_ranges(count)
        layers = self._layers() if count else []
        for curve, marks in zip(self._lines.take(len(layers)), layers, strict=True):
            self._draw_lines(curve, marks)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        offsets = np.abs(self.axis_places() - event.position().x())
        if self._brushable and self._count and offsets.min() < _AXIS_REACH:
            self._brush_axis = int(offsets.argmin())
            self._brush_start = event.position().y()
            self.brushed.emit(self._brush_axis, None)
        else:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        axis = self._brush_axis
        end = event.position().y()
        if axis is None:
            super().mouseMoveEvent(event)
        elif abs(end - self._brush_start) > _LEAST_DRAG:
            low, high = sorted(self._value_at(axis, y) for y in (self._brush_start, end))
            self.brushed.emit(axis, (low, high))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._brush_axis is None:
            super().mouseReleaseEvent(event)
        self._brush_axis = None

    @property
    def _count(self) -> int:
        """The number of axes."""
        return min(len(self.titles), len(self._box.low), MOST_AXES)

    def _scaled(self, points: Floats) -> Floats:
        with np.errstate(all="ignore"):
            return self._box.unit(points)[:, : self._count].clip(-1, 2)

    def _value_at(self, axis: int, y: float) -> float:
        share = self.project.point_at(QPointF(0, y))[1]
        return float(self.scales.values(self._box.low + share * self._box.span)[axis])

    def _add_axis(self, axis: _ValueAxis) -> None:
        self.scene().addItem(self.new_axis(axis))

    def _layers(self) -> list[Marks]:
        """Return the scene's marks, from the back to the front.

        Lines hide one another more than dots do. So candidates, which are small and cannot be
        pointed at, go behind the rest, and are faint.
        """
        behind = []
        in_front = []
        if self.shown.backdrop is not None:
            points = evenly(self.shown.backdrop, _MOST_BACKDROP_LINES)
            behind.append(Marks(points, themes.current.true_front, size=1, opacity=0.5))
        for marks in self.shown.marks:
            if not marks.kind and 1 < marks.size < _LARGE_MARK:
                behind.append(marks._replace(opacity=0.4))
            else:
                in_front.append(marks)
        return [marks for marks in behind + in_front if len(marks.points)]

    def _draw_lines(self, curve: CurveItem, marks: Marks) -> None:
        most_lines = max(_MOST_SEGMENTS // self._count, _LEAST_LINES)
        heights = self._scaled(evenly(marks.points, most_lines))
        lines = len(heights)
        if lines <= 3 and marks.size > _LARGE_MARK:
            pen = self.pen(faded(marks.colour, marks.opacity), 2.5)
        else:
            pen = self.pen(faded(marks.colour, marks.opacity * (0.75 if lines < 30 else 0.4)))
        curve.set_look(pen, self.vector)
        gaps = np.full(lines, np.nan)  # between one line and the next
        x = np.tile(np.arange(self._count + 1.0), lines)
        curve.setData(x, np.column_stack([heights, gaps]).ravel())

    def _draw_axes(self, count: int) -> None:
        axes = self._axes.take(count)
        zoom = np.array(self.zoom.shown).tolist()
        labels = list(self.titles), dict(self.choices), dict(self.units), self.scales.log
        layout = count, labels, zoom, self.plot_area(), self.line
        positions = list(range(count))
        if layout != self._axes_layout:
            self._axes_layout = layout
            self._place_axes(axes)
        elif count and self._animation.isActive() and not self.vector:
            # New ticks on all axes would cost a whole frame, so the axes take turns.
            self._turn = (self._turn + 1) % count
            positions = [self._turn]
        self._ticks_behind = len(positions) < count
        self._animation.start()
        lows = self._box.low + self.zoom.shown.low[1] * self._box.span
        highs = self._box.low + self.zoom.shown.high[1] * self._box.span
        for position in positions:
            axes[position].show_range(float(lows[position]), float(highs[position]))

    def _finish_animation(self) -> None:
        if self._ticks_behind:
            self.redraw()

    def _place_axes(self, axes: Sequence[_ValueAxis]) -> None:
        area = self.plot_area()
        room = area.width() / max(len(axes), 1)
        places = self.axis_places()
        for position, axis in enumerate(axes):
            names = self.choices.get(self.titles[position], ())
            axis.show_names([name[:_LONGEST_CHOICE] for name in names[:_MOST_CHOICES]])
            axis.set_logarithmic(position in self.scales.log)
            right = round(places[position]) + 1
            width = min(right, 6 * self.line if names else math.floor(room))
            axis.place(QRectF(right - width, area.top(), width, area.height()))
        metrics = self.fontMetrics()
        title_room = max(int(room) - self.line // 2 - 1, metrics.horizontalAdvance("x000"))
        labels = []
        for title in self.titles[: len(axes)]:
            lines = [title, f"({self.units[title]})"] if title in self.units else [title]
            cut = Qt.TextElideMode.ElideRight
            labels.append("\n".join(metrics.elidedText(line, cut, title_room) for line in lines))
        self.bottom_axis.show_names(labels)

    def _draw_ranges(self, count: int) -> None:
        area = self.plot_area()
        marked = [axis for axis in self.ranges if axis < count]
        for axis, bar in zip(marked, self._range_bars.take(len(marked)), strict=True):
            ends = np.tile(self._box.low, (2, 1))
            ends[:, axis] = self.ranges[axis]
            ends = np.nan_to_num(self.scales.positions(ends), nan=-LARGEST)
            bottom, top = self.heights(ends)[:, axis].clip(area.top(), area.bottom())
            left = self.axis_places()[axis] - _RANGE_WIDTH / 2
            covered = QRectF(left, top, _RANGE_WIDTH, max(bottom - top, 2))
            bar.show_bar(covered, faded(themes.current.accent, 0.35))
