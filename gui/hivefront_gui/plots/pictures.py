"""Saving the plots within a widget as PNG or SVG."""

from pathlib import Path

from PySide6.QtCore import QBuffer, QPoint, QRectF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QGraphicsView, QWidget

from hivefront.files import atomic_write
from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.canvas import Painted
from hivefront_gui.plots.legend import Key

PICTURE_FILTERS = "PNG picture (*.png);;SVG drawing (*.svg)"


def save_picture(widget: QWidget, path: Path) -> None:
    """Save as SVG or, for any other suffix, as PNG at twice the size on screen."""
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".svg":
        # pyqtgraph's own SVG exporter fails on PySide6 6.11 and later.
        generator = QSvgGenerator()
        generator.setOutputDevice(buffer)
        generator.setSize(widget.size())
        generator.setViewBox(widget.rect())
        generator.setResolution(widget.logicalDpiX())
        with QPainter(generator) as painter:
            _paint(widget, painter, vector=True)
    else:
        take_picture(widget, 2).save(buffer, "PNG")  # type: ignore[call-overload]
    with atomic_write(path) as stream:
        stream.write(buffer.data().data())


def take_picture(widget: QWidget, scale: float) -> QImage:
    image = QImage(widget.size() * scale, QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(widget.logicalDpiX() / 0.0254))
    image.setDotsPerMeterY(round(widget.logicalDpiY() / 0.0254))
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        _paint(widget, painter, vector=scale != 1)
    return image


def _paint(widget: QWidget, painter: QPainter, vector: bool) -> None:
    """Paint the plots and the legend, and leave the controls out."""
    painter.fillRect(widget.rect(), QColor(themes.current.canvas))
    for part in (widget, *widget.findChildren(QWidget)):
        if not isinstance(part, Painted | QGraphicsView | Key) or not part.isVisibleTo(widget):
            continue
        painter.save()
        painter.translate(part.mapTo(widget, QPoint()))
        painter.setClipRect(part.rect())
        painter.setFont(part.font())
        if isinstance(part, Painted):
            part.paint_whole(painter, vector)
        elif isinstance(part, QGraphicsView):
            _paint_view(part, painter, vector)
        elif part.isChecked():
            part.paint(painter)
        painter.restore()


def _paint_view(view: QGraphicsView, painter: QPainter, vector: bool) -> None:
    items = [item for item in view.scene().items() if hasattr(item, "setExportMode")]
    try:
        for item in items:
            item.setExportMode(vector, {"antialias": True, "painter": painter})
        shown = view.mapToScene(view.viewport().rect()).boundingRect()
        view.scene().render(painter, QRectF(view.viewport().rect()), shown)
    finally:
        for item in items:
            item.setExportMode(False)
