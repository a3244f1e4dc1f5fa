"""A label on a plot: text on a pale ground. On screen it is copied from a cache."""

import functools

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QPaintEngine, QPainter, QPixmap

from hivefront_gui.kit.theme import faded, themes

FLAGS = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


def draw_label(painter: QPainter, box: QRectF, text: str, colour: str, framed: bool) -> None:
    look = text, colour, themes.current.canvas, framed
    raster = painter.paintEngine().type() == QPaintEngine.Type.Raster
    if not raster or painter.worldTransform().isScaling():  # a file
        _draw(painter, box, *look)
        return
    ratio = painter.device().devicePixelRatioF()
    pixmap = _pixmap(box.width(), box.height(), ratio, painter.font().toString(), *look)
    painter.drawPixmap(box.topLeft(), pixmap)


def font_from(description: str) -> QFont:
    font = QFont()
    font.fromString(description)
    return font


def nearest_in(rectangle: QRectF, point: QPointF) -> QPointF:
    x = min(max(point.x(), rectangle.left()), rectangle.right())
    y = min(max(point.y(), rectangle.top()), rectangle.bottom())
    return QPointF(x, y)


@functools.lru_cache(maxsize=128)
def _pixmap(
    width: float,
    height: float,
    ratio: float,
    font: str,
    text: str,
    colour: str,
    ground: str,
    framed: bool,
) -> QPixmap:
    pixmap = QPixmap((QSizeF(width + 2, height + 2) * ratio).toSize())
    pixmap.setDevicePixelRatio(ratio)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(font_from(font))
        _draw(painter, QRectF(0, 0, width, height), text, colour, ground, framed)
    return pixmap


def _draw(
    painter: QPainter, box: QRectF, text: str, colour: str, ground: str, framed: bool
) -> None:
    if framed:
        painter.setPen(faded(colour, 0.7))
    else:
        painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(ground, 0.9))
    painter.drawRoundedRect(box.translated(0.5, 0.5), 3, 3)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QColor(colour))
    painter.drawText(box.adjusted(3, 0, -3, 0), FLAGS, text)
