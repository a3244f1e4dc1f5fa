"""A pyqtgraph plot in the window's theme. Every plot with two axes builds on it."""

import html
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter
from PySide6.QtWidgets import QApplication, QGraphicsItem

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.scales import log_tick_texts, log_ticks
from hivefront_gui.plots.scene import tick_texts

TickLevel = tuple[float, list[float]]  # pyqtgraph's form: the spacing, and the values

_MOST_LOG_TICKS = 8
_LINES_A_TICK = {"left": 1.5, "right": 1.5, "bottom": 4.0, "top": 4.0}  # on a logarithmic axis


class Axis(pg.AxisItem):
    """An axis with one level of ticks, written briefly."""

    def __init__(self, side: str) -> None:
        super().__init__(side, maxTickLength=4)
        self.enableAutoSIPrefix(False)
        self.setStyle(maxTickLevel=0, maxTextLevel=0, tickAlpha=255, hideOverlappingLabels=False)
        self.set_cached(True)

    def set_cached(self, cached: bool) -> None:
        """An axis changes seldom, but lies under items that change in every frame."""
        modes = QGraphicsItem.CacheMode
        for item in (self, self.label):
            item.setCacheMode(modes.DeviceCoordinateCache if cached else modes.NoCache)

    def set_logarithmic(self, logarithmic: bool) -> None:
        """On a logarithmic axis, positions are exponents: see `scales.py`."""
        if logarithmic != self.logMode:
            self.setLogMode(logarithmic)

    def tickValues(self, start: float, end: float, pixels: float) -> list[TickLevel]:
        if not self.logMode:
            return list(super().tickValues(start, end, pixels))
        low, high = sorted((start, end))
        lines = pixels / QFontMetrics(QApplication.font()).height()
        most = min(lines / _LINES_A_TICK[self.orientation], _MOST_LOG_TICKS)
        return [(1.0, log_ticks(low, high, most).tolist())]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.logMode:
            return log_tick_texts(np.array(values))
        multiples = np.round(np.array(values) / spacing)  # or 0 can come out as 1e-17
        return tick_texts(multiples * spacing + 0.0)

    def show_title(self, title: str) -> None:
        self.setLabel(html.escape(title), color=themes.current.text)
        self.resizeEvent()  # only this centres the title again

    def apply_theme(self) -> None:
        theme = themes.current
        self.setPen(theme.muted)
        self.setTextPen(theme.muted)
        self.setTickFont(QApplication.font())
        self.label.setFont(QApplication.font())
        self.setLabel(self.labelText, color=theme.text)
        self.resizeEvent()


class PlotView(pg.GraphicsView):
    """Its margins are fixed, or the plot would shift whenever its tick labels change.

    plot: the `PlotItem`, to which a subclass adds its items.
    bottom_axis, left_axis: the two axes.
    """

    axis_class: type[Axis] = Axis

    # Margins, in lines of text.
    left_margin = 3.9
    bottom_margin = 2.7
    top_margin = 0.5
    right_margin = 0.8

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setCacheMode(self.CacheModeFlag.CacheNone)  # the background is one colour
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.bottom_axis = self.axis_class("bottom")
        self.left_axis = self.axis_class("left")
        axes = {"bottom": self.bottom_axis, "left": self.left_axis}
        self.plot = pg.PlotItem(axisItems=axes, enableMenu=False)
        self.plot.hideButtons()
        self.plot.disableAutoRange()
        self.setCentralItem(self.plot)
        self.apply_theme()
        themes.changed.connect(self.apply_theme)

    def apply_theme(self) -> None:
        self.setBackground(QColor(themes.current.canvas))
        self.setFont(QApplication.font())
        line = self.fontMetrics().height()
        self.bottom_axis.apply_theme()
        self.left_axis.apply_theme()
        self.bottom_axis.setHeight(round(self.bottom_margin * line))
        self.left_axis.setWidth(round(self.left_margin * line))
        top, right = round(self.top_margin * line), round(self.right_margin * line)
        self.plot.setContentsMargins(round(0.3 * line), top, right, round(0.2 * line))

    def plot_area(self) -> QRectF:
        """Return the area within the axes, in the widget's pixels."""
        view_box = self.plot.getViewBox()
        return QRectF(view_box.mapRectToScene(view_box.rect()))

    def paint_whole(self, painter: QPainter, vector: bool) -> None:
        """Paint into a file."""
        axes = self.bottom_axis, self.left_axis
        for axis in axes:
            axis.set_cached(False)  # a cached one would be a bitmap
        whole = QRectF(self.rect())
        painter.fillRect(whole, QColor(themes.current.canvas))
        self.scene().prepareForPaint()
        self.scene().render(painter, whole, whole)
        for axis in axes:
            axis.set_cached(True)
