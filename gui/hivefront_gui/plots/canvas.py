"""The 2D plot that every view builds on: themed, without pyqtgraph's menus, and exportable."""

from pathlib import Path

import pyqtgraph as pg
from PySide6.QtCore import QBuffer, QRectF, QSize
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication, QGraphicsView

from hivefront.files import atomic_write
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


def save_picture(view: QGraphicsView, path: Path) -> None:
    """Save a pyqtgraph view as SVG or, for any other suffix, as PNG at twice its size."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    size = view.viewport().size()
    if path.suffix.lower() == ".svg":
        # pyqtgraph's own SVG exporter fails on PySide6 6.11 and later.
        generator = QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setSize(size)
        generator.setViewBox(QRectF(0, 0, size.width(), size.height()))
        generator.setResolution(view.logicalDpiX())
        _paint(view, generator, size)
    else:
        image = QImage(size * 2, QImage.Format.Format_RGB32)
        _paint(view, image, size * 2)
        image.save(buffer, "PNG")  # type: ignore[call-overload]
    with atomic_write(path) as stream:
        stream.write(buffer.data().data())


def _paint(view: QGraphicsView, device: QImage | QSvgGenerator, size: QSize) -> None:
    items = [item for item in view.scene().items() if hasattr(item, "setExportMode")]
    target = QRectF(0, 0, size.width(), size.height())
    painter = QPainter(device)
    try:
        for item in items:
            item.setExportMode(True, {"antialias": True, "painter": painter})
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(target, view.backgroundBrush())
        view.scene().render(painter, target, view.mapToScene(view.viewport().rect()).boundingRect())
    finally:
        painter.end()
        for item in items:
            item.setExportMode(False)
