"""Curves with bands."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.canvas import Painted, draw_fitted
from hivefront_gui.plots.grid_painting import to_pixels
from hivefront_gui.plots.painting import draw_segments, draw_shape
from hivefront_gui.plots.scene import Box, ticks

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_THICKENING = 0.4 * np.tile([(-1, -1), (1, 1), (-1, 1), (1, -1)], 2)[:, None]
_CENTRE = Qt.AlignmentFlag.AlignCenter


class Series(NamedTuple):
    x: Any
    y: Any
    colour: str
    name: str = ""
    band: Any = None  # two rows: below and above
    dots: bool = False
    edits: Any = ()  # values of x, each marked by a triangle


class CurveChart(Painted):
    """Light enough to redraw many times a second beside the main plot."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.series: Sequence[Series] = ()
        self.title = self.x_title = self.empty = ""
        self.x_range: tuple[float, float] | None = None
        self.x_labels: Sequence[str] = ()  # for the positions 0, 1, …
        self.present: float | None = None
        self.logarithmic = False
        self.setMinimumSize(120, 80)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        theme, line = themes.current, painter.fontMetrics().height()
        painter.setPen(QColor(theme.text))
        title = QRectF(8, 0.2 * line, area.width() - 12, line)
        draw_fitted(painter, title, self.title, Qt.AlignmentFlag.AlignLeft, theme.text)
        lines = [np.column_stack([each.x, self._scaled(each.y)]) for each in self.series]
        bands = [
            np.column_stack(
                [np.r_[s.x, s.x[::-1]], self._scaled(np.r_[s.band[0], s.band[1][::-1]])]
            )
            if s.band is not None
            else np.empty((0, 2))
            for s in self.series
        ]
        if not any(np.isfinite(each[:, 1]).any() for each in lines):
            painter.setPen(QColor(theme.muted))
            room = area.adjusted(8, line, -8, 0)
            painter.drawText(room, _CENTRE | Qt.TextFlag.TextWordWrap, self.empty)
            return
        box = Box.around([*lines, *bands], 2, 0.05)
        if not self.logarithmic and all((each[:, 1] == 0).all() for each in lines):
            box.low[1], box.high[1] = -0.05, 1.0
        if self.x_range:
            box.low[0], box.high[0] = self.x_range
        plot = area.adjusted(
            3.6 * line, 1.7 * line, -1.6 * line, -(2.5 if self.x_title else 1.4) * line
        )
        self._paint_axes(painter, box, plot)
        for series, points, band in zip(self.series, lines, bands, strict=True):
            corners = to_pixels(band[np.isfinite(band[:, 1])], box, plot).tolist()
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(faded(series.colour, 0.18))
            painter.drawPolygon(QPolygonF([QPointF(*each) for each in corners]))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            pixels = to_pixels(points, box, plot)
            # Several hairlines look like one thick line, and take a fifth of its time.
            painter.setPen(QPen(QColor(series.colour), 1))
            ends = np.hstack([pixels[:-1], pixels[1:]])
            draw_segments(painter, (ends + theme.scale * _THICKENING).reshape(-1, 4))
            for pixel in pixels[np.isfinite(pixels[:, 1])].tolist() if series.dots else ():
                draw_shape(painter, QPointF(*pixel), "o", 7, series.colour, False, theme.canvas)
            for x in np.asarray(series.edits, float).tolist() if len(pixels) else ():
                at = QPointF(*to_pixels(np.array([x, np.interp(x, *points.T)]), box, plot))
                if plot.contains(at):
                    draw_shape(
                        painter, at - QPointF(0, 7), "t", 11, series.colour, False, theme.canvas
                    )
        if self.present is not None:
            x = to_pixels(np.array([self.present, 0]), box, plot)[0]
            painter.setPen(QColor(theme.muted))
            painter.drawLine(QPointF(x, plot.top()), QPointF(x, plot.bottom()))
        self._paint_names(painter, plot)

    def _scaled(self, values: Any) -> Any:
        values = np.asarray(values, float)
        return np.log10(np.where(values > 0, values, np.nan)) if self.logarithmic else values

    def _paint_axes(self, painter: QPainter, box: Box, plot: QRectF) -> None:
        theme, line = themes.current, painter.fontMetrics().height()
        most = int(np.clip(plot.height() / line / 1.5, 2, 6))
        values = ticks(box.low[1], box.high[1], most)
        if self.logarithmic:
            values = _decades(box.low[1], box.high[1], most)
        for value, place in zip(values, self._scaled(values), strict=True):
            y = to_pixels(np.array([0, place]), box, plot)[1]
            painter.setPen(faded(theme.line, 0.6))
            painter.drawLine(QPointF(plot.left(), y), QPointF(plot.right(), y))
            painter.setPen(QColor(theme.muted))
            painter.drawText(QRectF(0, y - line, plot.left() - 4, 2 * line), _RIGHT, f"{value:.4g}")
        painter.setPen(QColor(theme.muted))
        painter.drawLine(plot.bottomLeft(), plot.bottomRight())
        across = ticks(box.low[0], box.high[0], int(np.clip(plot.width() / line / 3.5, 2, 8)))
        labels = {
            value: pg.siFormat(value, 4, space=False) if value >= 1000 else f"{value:g}"
            for value in across
        }
        widest = max(map(painter.fontMetrics().horizontalAdvance, self.x_labels), default=0) + 6
        every = int(len(self.x_labels) * widest / max(plot.width(), 1)) + 1
        for value, text in (dict(list(enumerate(self.x_labels))[::every]) or labels).items():
            x = to_pixels(np.array([value, 0]), box, plot)[0]
            painter.drawText(QRectF(x - 60, plot.bottom() + 2, 120, line), _CENTRE, text)
        painter.drawText(
            QRectF(plot.left(), plot.bottom() + 1.2 * line, plot.width(), line),
            _CENTRE,
            self.x_title,
        )

    def _paint_names(self, painter: QPainter, plot: QRectF) -> None:
        line, named = painter.fontMetrics().height(), [s for s in self.series if s.name]
        rising = bool(named) and np.nan_to_num(named[0].y[-1]) > np.nan_to_num(named[0].y[0])
        named = named[: max(int(plot.height() / line) - 1, 0)]
        top = plot.bottom() - line * len(named) - 4 if rising else plot.top()
        for place, series in enumerate(named):
            y, text = top + place * line, series.name[:50]
            painter.setPen(QColor(themes.current.text))
            painter.drawText(QRectF(plot.left(), y, plot.width() - 20, line), _RIGHT, text)
            painter.fillRect(
                QRectF(plot.right() - 15, y + line / 2 - 2, 15, 4), QColor(series.colour)
            )


def _decades(low: float, high: float, most: int) -> Any:
    """Choose ticks for a logarithmic axis, whose ends are given as exponents."""
    if high - low < 0.6:
        values = ticks(10**low, 10**high, most)
        return values[values > 0]
    powers = 10.0 ** np.arange(np.floor(low), np.ceil(high) + 1)
    fitting = (each for each in ((1, 2, 3, 5), (1, 3)) if len(each) * (high - low) <= most)
    values = np.outer(powers, next(fitting, (1, 3) if high - low < 1 else (1,))).ravel()
    values = values[(values >= 10**low) & (values <= 10**high)]
    return values[:: max(1, -(-len(values) // (most + 1)))]
