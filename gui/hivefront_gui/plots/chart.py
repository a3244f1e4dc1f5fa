"""What every chart has: zoom, values under the pointer, the theme, and export."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPen, QResizeEvent, QShowEvent
from PySide6.QtWidgets import QGraphicsItem, QToolTip

from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import as_html
from hivefront_gui.plots.chart_axis import ChartAxis
from hivefront_gui.plots.chart_items import Label
from hivefront_gui.plots.plot_view import PlotView
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scene import Box
from hivefront_gui.plots.zoom import Zoom

_CLICK_PIXELS = 4  # a pointer that moves further while it is pressed makes a drag


class Chart(PlotView):
    """A subclass keeps its data, and puts it into items in `draw`. Call `redraw` after a change.

    view_box: the area within the axes. It takes the items that are in data coordinates.
    zoom: the range on show.
    vector: whether the chart is being drawn for a file, where nothing may be a bitmap.
    """

    axis_class = ChartAxis
    bottom_axis: ChartAxis
    left_axis: ChartAxis

    def __init__(self, name: str) -> None:
        self._all_axes: list[ChartAxis] = []  # the base class applies the theme
        super().__init__(name)
        self._all_axes += [self.bottom_axis, self.left_axis]
        self.vector = False
        self.view_box: pg.ViewBox = self.plot.getViewBox()
        self.zoom = Zoom(self)
        self.zoom.add(self.view_box)
        self._file_scale = 1.0
        self._drawing = False
        self._pressed_at: QPointF | None = None
        self._showing_tip = False
        self.zoom.changed.connect(self.redraw)

    def draw(self) -> None:
        """Put the data into the items. It is called again after a resize, a zoom or a theme."""
        raise NotImplementedError

    def text_at(self, place: QPointF) -> str:
        """Describe the data under the pointer."""
        return ""

    def click_at(self, place: QPointF) -> None:
        """Answer a click. A drag is not one."""

    @property
    def line(self) -> int:
        """The height of a line of text, in pixels."""
        return int(self.fontMetrics().height())

    @property
    def project(self) -> FlatProjection:
        """From data coordinates to the widget's pixels."""
        low, high = np.array(self.zoom.shown)
        if self.view_box.yInverted():
            low[1], high[1] = high[1], low[1]
        return FlatProjection((0, 1), Box(low, high), self.plot_area())

    def plot_area(self) -> QRectF:
        """It is never empty, however small the widget, so it is safe to divide by its size."""
        area = super().plot_area()
        area.setSize(area.size().expandedTo(QSizeF(1, 1)))
        return area

    def redraw(self) -> None:
        """A hidden chart waits until it is shown."""
        if self.isVisible():
            self._draw_once()

    def new_axis(self, axis: ChartAxis) -> ChartAxis:
        """Make a further axis follow the theme, and stay sharp in files."""
        self._all_axes.append(axis)
        axis.apply_theme()
        return axis

    def new_label(self) -> Label:
        label = Label()
        self.scene().addItem(label)
        return label

    def pen(self, colour: str | QColor, width: float = 1.0) -> QPen:
        """Return a pen whose width is in pixels. One that is wider than 1 grows with the type."""
        if width > 1:
            width *= themes.current.scale
        pen = QPen(QColor(colour), width * self._file_scale)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        pen.setCosmetic(True)
        return pen

    def set_margins(self, *, left: float, bottom: float, top: float, right: float) -> None:
        """They are in lines of text."""
        present = self.left_margin, self.bottom_margin, self.top_margin, self.right_margin
        if (left, bottom, top, right) != present:
            self.left_margin = left
            self.bottom_margin = bottom
            self.top_margin = top
            self.right_margin = right
            super().apply_theme()
            self.lay_out()

    def lay_out(self) -> None:
        """Apply new margins at once, so that `plot_area` is right."""
        self.plot.layout.invalidate()
        self.plot.layout.activate()

    def show_plot(self, *, visible: bool) -> None:
        """Hide the axes while there is no data."""
        if visible != self.plot.isVisible():
            self.plot.setVisible(visible)
            super().apply_theme()  # pyqtgraph takes all the room from a hidden axis
            self.lay_out()

    def title_area(self) -> QRectF:
        return QRectF(8, 0.2 * self.line, self.width() - 16, self.line)

    def apply_theme(self) -> None:
        super().apply_theme()
        for axis in self._all_axes:
            axis.apply_theme()
        self.lay_out()
        self.redraw()

    def paint_whole(self, painter: QPainter, vector: bool) -> None:
        self.vector = vector
        self._file_scale = painter.transform().m11()  # Qt does not scale a cosmetic pen
        self._draw_once()
        cache_modes = [(axis, axis.cacheMode()) for axis in self._all_axes]
        for axis in self._all_axes:
            axis.set_cached(False)  # a cached one would be a bitmap
        try:
            super().paint_whole(painter, vector)
        finally:
            for axis, mode in cache_modes:
                axis.set_cached(mode != QGraphicsItem.CacheMode.NoCache)
            self.vector = False
            self._file_scale = 1.0
            self.redraw()

    def sizeHint(self) -> QSize:
        return QSize(120, 80)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        self.redraw()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        self._pressed_at = event.position()
        event.accept()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        pressed_at = self._pressed_at
        self._pressed_at = None
        if pressed_at is None or event.button() != Qt.MouseButton.LeftButton:
            return
        if (event.position() - pressed_at).manhattanLength() < _CLICK_PIXELS:
            self.click_at(event.position())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        dragging = event.buttons() != Qt.MouseButton.NoButton
        text = "" if dragging else self.text_at(event.position())
        if text:
            QToolTip.showText(event.globalPosition().toPoint(), as_html(text), self)
            self._showing_tip = True
        else:
            self._hide_tip()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self._hide_tip()

    def _hide_tip(self) -> None:
        if self._showing_tip:
            self._showing_tip = False
            QToolTip.hideText()

    def _draw_once(self) -> None:
        """`draw` may resize the chart or reset its zoom, which asks for another redraw."""
        if self._drawing or min(self.width(), self.height()) < self.line:
            return
        self._drawing = True
        try:
            self.draw()
            self.scene().prepareForPaint()  # or a new range would be painted twice
        finally:
            self._drawing = False
        button = self.zoom.button
        if self.zoom.zoomed:
            button.adjustSize()
            button.move(self.width() - button.width() - 2, 2)
