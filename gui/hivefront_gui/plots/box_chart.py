"""Box plots, lying down."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.canvas import Painted, draw_fitted
from hivefront_gui.plots.painting import paint_marks
from hivefront_gui.plots.pointing import REACH, Pointer
from hivefront_gui.plots.scene import Box, Hit, Marks, Scene, evenly, tick_texts, ticks

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_CENTRE = Qt.AlignmentFlag.AlignCenter
_MOST_DOTS = 300


class BoxChart(Painted):
    """A box for each setting, with a dot for each run. It grows as tall as its names need."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.title = ""
        self.groups: Sequence[tuple[str, Any, str]] = ()  # name, values and colour
        self.pointer = Pointer()
        self.pointer.watch(self, self.hit_at)

    def show_groups(self, title: str, groups: Sequence[tuple[str, Any, str]]) -> None:
        self.title, self.groups = title, groups
        self._box = Box.around([values for _, values, _ in groups], 1, 0.05)
        self.setMinimumHeight(round((4.5 + 1.25 * len(groups)) * self.fontMetrics().height()))
        self.update()

    def hit_at(self, place: QPointF) -> Hit | None:
        """A hit's kind is its group's position."""
        plot = self._plot()
        group = int((place.y() - plot.top()) / plot.height() * len(self.groups))
        if not 0 <= group < len(self.groups):
            return None
        scene = Scene(marks=[Marks(self._dots(group, plot), "", 0, kind=str(group))])
        return scene.nearest(lambda pixels: pixels, (place.x(), place.y()), REACH)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        theme, metrics, plot = themes.current, painter.fontMetrics(), self._plot()
        line = metrics.height()
        draw_fitted(painter, QRectF(4, 3, area.width() - 8, line), self.title, _CENTRE, theme.text)
        if not self.groups:
            return
        most = int(np.clip(plot.width() / line / 4.5, 2, 8))
        values = ticks(self._box.low[0], self._box.high[0], most)
        for value, text in zip(values, tick_texts(values), strict=True):
            x = plot.left() + self._box.unit(value)[0] * plot.width()
            painter.setPen(faded(theme.line, 0.6))
            painter.drawLine(QPointF(x, plot.top()), QPointF(x, plot.bottom()))
            painter.setPen(QColor(theme.muted))
            for y in (plot.bottom() + 2, plot.top() - line)[: 1 + (len(self.groups) > 8)]:
                painter.drawText(QRectF(x - 60, y, 120, line), _CENTRE, text)
        seen = area if vector else QRectF(self.visibleRegion().boundingRect())
        height = plot.height() / len(self.groups)
        by_colour: dict[str, list[int]] = {}
        painter.setPen(QColor(theme.text))
        for place, (name, _, colour) in enumerate(self.groups):
            row = QRectF(0, plot.top() + place * height, plot.left() - 8, height)
            if row.bottom() >= seen.top() and row.top() <= seen.bottom():
                text = metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, int(row.width()) - 4)
                painter.drawText(row, _RIGHT, text)
                by_colour.setdefault(colour, []).append(place)
        for colour, places in by_colour.items():
            self._paint_groups(painter, places, colour, plot, vector)

    def _plot(self) -> QRectF:
        metrics, area = self.fontMetrics(), QRectF(self.rect())
        longest = max((name for name, _, _ in self.groups), key=len, default="")
        names, line = (
            min(metrics.horizontalAdvance(longest) + 28, area.width() / 2.5),
            metrics.height(),
        )
        return area.adjusted(names, (1.5 + (len(self.groups) > 8)) * line, -2 * line, -1.6 * line)

    def _row(self, place: int, plot: QRectF) -> tuple[float, float]:
        """Return a box's middle and half its height."""
        height = plot.height() / len(self.groups)
        half = min(0.34 * height, 1.4 * self.fontMetrics().height())
        return plot.top() + (place + 0.5) * height, half

    def _dots(self, place: int, plot: QRectF) -> Any:
        x = plot.left() + self._box.unit(self.groups[place][1]) * plot.width()
        (y, half), scatter = self._row(place, plot), (np.arange(len(x)) * 0.618 + 0.5) % 1 - 0.5
        return np.column_stack([x, y + 1.4 * half * scatter])  # so that equal values stay apart

    def _paint_groups(
        self, painter: QPainter, places: list[int], colour: str, plot: QRectF, vector: bool
    ) -> None:
        """Many at once, since each call into Qt may have to wait for a busy thread."""
        whiskers, boxes, medians, clouds = [], [], [], []
        for place in places:
            dots, (y, half) = self._dots(place, plot), self._row(place, plot)
            if x := sorted(dots[np.isfinite(dots[:, 0]), 0]):
                least, lower, median, upper, most = np.interp(
                    np.linspace(0, len(x) - 1, 5), range(len(x)), x
                )
                whiskers.append(QLineF(least, y, most, y))
                boxes.append(QRectF(lower, y - half, upper - lower, 2 * half))
                medians.append(QLineF(median, y - half, median, y + half))
                clouds.append(evenly(dots, _MOST_DOTS))
        if not boxes:
            return
        painter.setPen(QPen(QColor(colour), 1.5))
        painter.drawLines(whiskers)
        painter.setBrush(faded(colour, 0.2))
        painter.drawRects(boxes)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        dots = np.concatenate(clouds)
        paint_marks(painter, Marks(dots, colour, 6 if half > 10 else 3.5), dots, plot, vector)
        painter.setPen(QPen(QColor(themes.current.text), 2))
        painter.drawLines(medians)
