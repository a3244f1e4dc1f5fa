"""A scene in parallel coordinates, where dragging along an axis can mark a range."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.canvas import Painted
from hivefront_gui.plots.painting import draw_segments, paint_caption
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.scene import Box, Hit, Marks, Scene, evenly, ticks

MOST_AXES = 30
_MOST_SEGMENTS = 900  # for each kind of mark


class ParallelView(Painted):
    brushed = Signal(int, object)  # an axis, and the range on it or None

    def __init__(self, name: str, pointer: Pointer, brushable: bool = False) -> None:
        super().__init__(name)
        self.titles: Sequence[str] = ()
        self.choices: Mapping[str, Sequence[str]] = {}  # the names on some axes
        self.ranges: Mapping[int, tuple[float, float]] = {}
        self.shown, self._box = Scene(), Box(np.zeros(0), np.ones(0))
        self._brushable = brushable
        self._brush: tuple[int, float] | None = None
        pointer.watch(self, self.hit_at)

    def show_scene(self, scene: Scene, box: Box | None) -> None:
        self.shown, self._box = scene, box or self._box
        self.update()

    def hit_at(self, place: QPointF) -> Hit | None:
        if self._count < 2:
            return None
        x = self.axis_places()
        axis = int(np.clip(np.searchsorted(x, place.x()) - 1, 0, len(x) - 2))
        share = np.clip((place.x() - x[axis]) / (x[axis + 1] - x[axis]), 0, 1)

        def crossing(points: Any) -> Any:
            y = self.heights(points)[:, axis : axis + 2] @ (1 - share, share)
            return np.column_stack([np.zeros(len(y)), y])

        return self.shown.nearest(crossing, (0, place.y()), 5)

    def axis_places(self) -> Any:
        margin = self.width() / max(2 * self._count, 1)
        return np.linspace(margin, self.width() - margin, self._count)

    def heights(self, points: Any) -> Any:
        top, bottom = self._ends()
        with np.errstate(all="ignore"):
            return bottom + self._box.unit(points)[:, : self._count].clip(-1, 2) * (top - bottom)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        offsets = np.abs(self.axis_places() - event.position().x())
        if self._brushable and self._count and offsets.min() < 12:
            self._brush = int(offsets.argmin()), event.position().y()
            self.brushed.emit(self._brush[0], None)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._brush and abs(event.position().y() - self._brush[1]) > 3:
            (axis, start), (top, bottom) = self._brush, self._ends()
            shares = (bottom - np.array([start, event.position().y()])) / (bottom - top)
            low, high = sorted(self._box.low[axis] + shares * self._box.span[axis])
            self.brushed.emit(axis, (low, high))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._brush = None

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        if self._count < 2:
            return
        scene, (top, bottom) = self.shown, self._ends()
        painter.save()
        painter.setClipRect(QRectF(0, top - 2, area.width(), bottom - top + 4))
        if scene.backdrop is not None:
            backdrop = Marks(evenly(scene.backdrop, 80), themes.current.true_front, 1, opacity=0.5)
            self._paint_lines(painter, backdrop)
        # Lines hide one another more than dots do, so passing candidates go behind, and faint.
        passing = [each for each in scene.marks if not each.kind and 1 < each.size < 10]
        for marks in passing:
            self._paint_lines(painter, marks._replace(opacity=0.4))
        for marks in scene.marks:
            if not any(marks is each for each in passing):
                self._paint_lines(painter, marks)
        painter.restore()
        for axis, x in enumerate(self.axis_places().tolist()):
            self._paint_axis(painter, axis, x)
        paint_caption(painter, scene.caption, area)

    @property
    def _count(self) -> int:
        return min(len(self.titles), len(self._box.low), MOST_AXES)

    def _ends(self) -> tuple[float, float]:
        line = self.fontMetrics().height()
        top = line * (1.6 if self.shown.caption else 0.6)
        return top, max(self.height() - 1.7 * line, top + 1)

    def _paint_lines(self, painter: QPainter, marks: Marks) -> None:
        y = self.heights(evenly(marks.points, max(_MOST_SEGMENTS // self._count, 40)))
        x, bold = np.broadcast_to(self.axis_places(), y.shape), len(y) <= 3 and marks.size > 10
        opacity = marks.opacity * (1.0 if bold else 0.75 if len(y) < 30 else 0.4)
        painter.setPen(QPen(faded(marks.colour, opacity), 2.5 if bold else 1.0))
        ends = np.stack([x[:, :-1], y[:, :-1], x[:, 1:], y[:, 1:]], axis=-1)
        draw_segments(painter, ends.reshape(-1, 4))

    def _paint_axis(self, painter: QPainter, axis: int, x: float) -> None:
        theme, metrics, (top, bottom) = themes.current, painter.fontMetrics(), self._ends()
        low, span, room = self._box.low[axis], self._box.span[axis], self.width() / self._count

        def height(value: Any) -> Any:
            return bottom + np.clip((value - low) / span, 0, 1) * (top - bottom)

        if axis in self.ranges:
            under, over = height(np.array(self.ranges[axis]))
            painter.fillRect(
                QRectF(x - 7, over, 14, max(under - over, 2)), faded(theme.accent, 0.35)
            )
        painter.setPen(QColor(theme.muted))
        painter.drawLine(QPointF(x, top), QPointF(x, bottom))
        most = int(np.clip((bottom - top) / metrics.height() / 2, 2, 6))
        labels = {value: f"{value:.6g}" for value in ticks(low, low + span, most)}
        if names := self.choices.get(self.titles[axis]):
            labels = {at: name[:9] for at, name in enumerate(names[:12]) if low <= at <= low + span}
        for value, text in labels.items():
            y = height(value)
            painter.drawLine(QPointF(x - 3, y), QPointF(x, y))
            size = metrics.horizontalAdvance(text), metrics.height() - 2
            if size[0] + 8 < room or names:
                box = QRectF(max(x - 5 - size[0], 0), y - size[1] / 2, *size)
                painter.fillRect(box, faded(theme.canvas, 0.8))
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
        painter.setPen(QColor(theme.text))
        every = int(np.ceil(metrics.horizontalAdvance("x000") / room))
        if axis % every == 0:
            room *= every
            title = metrics.elidedText(
                self.titles[axis], Qt.TextElideMode.ElideRight, int(room) - 2
            )
            box = QRectF(x - room / 2, bottom + 4, room, 1.3 * metrics.height())
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, title)
