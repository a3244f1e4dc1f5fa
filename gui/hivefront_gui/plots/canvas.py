"""What every plot builds on: pyqtgraph's, themed and without its menus, or a painted one."""

import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QWidget

from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import as_html
from hivefront_gui.plots.scene import tick_texts, ticks


class _Axis(pg.AxisItem):
    """pyqtgraph's own tick layout takes a third of a frame whenever the range moves."""

    def paint(self, painter: QPainter, *_: object) -> None:
        (low, high), area, metrics = self.range, self.rect(), QFontMetrics(QApplication.font())
        upright, line = self.orientation == "left", metrics.height()
        length = area.height() if upright else area.width()
        widest = metrics.horizontalAdvance(f"{max(abs(low), abs(high)):.4g}") + 2 * line
        painter.setFont(QApplication.font())
        painter.setPen(QColor(themes.current.muted))
        values = ticks(low, high, int(min(max(length / (3 * line if upright else widest), 2), 10)))
        for value, text in zip(values.tolist(), tick_texts(values), strict=True):
            along, width = length * (value - low) / (high - low), metrics.horizontalAdvance(text)
            if upright:
                x, y = area.right(), length - along
                painter.drawLine(QPointF(x - 4, y), QPointF(x, y))
                painter.drawText(QPointF(x - 7 - width, y + 0.3 * line), text)
            else:
                painter.drawLine(QPointF(along, 0), QPointF(along, 4))
                painter.drawText(QPointF(along - width / 2, 4 + line), text)
        painter.drawLine(area.topRight(), area.bottomRight() if upright else area.topLeft())

    def boundingRect(self) -> QRectF:
        return QRectF(self.rect().adjusted(-40, -12, 40, 12))


class Canvas(pg.PlotWidget):
    def __init__(self, name: str) -> None:
        axes = {side: _Axis(side) for side in ("left", "bottom")}
        super().__init__(enableMenu=False, axisItems=axes)
        self.setAccessibleName(name)
        self.hideButtons()
        self.plotItem.layout.setContentsMargins(4, 8, 12, 2)
        self._titles = "", ""
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
        self._style_axes()
        themes.changed.connect(self._style_axes)

    def set_titles(self, bottom: str, left: str) -> None:
        if (bottom, left) != self._titles:
            self._titles = bottom, left
            self._style_axes()

    def _style_axes(self) -> None:
        theme, font = themes.current, QApplication.font()
        self.setBackground(theme.canvas)
        for side, title in zip(("bottom", "left"), self._titles, strict=True):
            axis = self.getAxis(side)
            axis.label.setFont(font)
            axis.setLabel(as_html(title) if title else None, color=theme.text)
        # Fixed sizes, or the plot would shift whenever its tick labels change.
        line = QFontMetrics(font).height()
        self.getAxis("left").setWidth(4.8 * line)
        self.getAxis("bottom").setHeight(2.7 * line)


class Painted(QWidget):
    """A picture that paints itself, on screen or into a file."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        raise NotImplementedError

    def paint_whole(self, painter: QPainter, vector: bool) -> None:
        painter.fillRect(self.rect(), QColor(themes.current.canvas))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.paint(painter, QRectF(self.rect()), vector)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint_whole(painter, vector=False)
