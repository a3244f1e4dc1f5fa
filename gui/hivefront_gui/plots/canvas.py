"""What every plot builds on: pyqtgraph's, themed and without its menus, or a painted one."""

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QWidget

from hivefront_gui.theme import themes
from hivefront_gui.widgets import as_html


class Canvas(pg.PlotWidget):
    def __init__(self, name: str, **options: object) -> None:
        super().__init__(enableMenu=False, **options)
        self.setAccessibleName(name)
        self.hideButtons()
        self.plotItem.layout.setContentsMargins(4, 8, 12, 2)
        self._titles = "", ""
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setStyle(maxTickLevel=1, maxTextLevel=0, tickLength=4)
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
            axis.setPen(theme.line)
            axis.setTickPen(theme.muted)
            axis.setTextPen(theme.muted)
            axis.setTickFont(font)
            axis.label.setFont(font)
            axis.setLabel(as_html(title) if title else None, color=theme.text)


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
