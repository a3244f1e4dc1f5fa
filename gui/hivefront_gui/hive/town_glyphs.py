"""The town's landmarks, each drawn around the painter's origin in a square of 20 units."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from hivefront_gui.kit.theme import Theme, mixed


def office(painter: QPainter, theme: Theme, size: float) -> None:
    _begin(painter, theme, size)
    painter.drawRect(QRectF(2, -2, 6, 11))
    painter.drawRect(QRectF(-6, -9, 9, 18))
    for left in (-4.2, -0.6):
        for top in (-7, -3.5, 0, 3.5):
            painter.fillRect(QRectF(left, top, 1.9, 2), QColor(theme.muted))


def factory(painter: QPainter, theme: Theme, size: float) -> None:
    _begin(painter, theme, size)
    roof = (-9, 1), (-5, -2), (-5, 1), (-1, -2), (-1, 1), (4, 1)
    _polygon(painter, (-9, 9), *roof, (4.6, -8), (7.4, -8), (8, 1), (9, 1), (9, 9))
    for left in (-7, -3, 1, 5):
        painter.fillRect(QRectF(left, 3.5, 2, 2.5), QColor(theme.muted))


def park(painter: QPainter, theme: Theme, size: float) -> None:
    _begin(painter, theme, size)
    painter.setBrush(mixed(theme.good, theme.canvas, 0.3))
    for x, y, radius in ((4, 0, 4.5), (-3.5, -2.5, 5.5)):
        painter.drawLine(QPointF(x, y), QPointF(x, 9))
        painter.drawEllipse(QPointF(x, y), radius, radius)


def villas(painter: QPainter, theme: Theme, size: float) -> None:
    _begin(painter, theme, size)
    painter.drawRect(QRectF(-6.5, 0, 13, 9))
    _polygon(painter, (-9, 0), (0, -7), (9, 0))
    painter.fillRect(QRectF(-1.5, 3.5, 3, 5.5), QColor(theme.muted))


BY_NAME = {"Office": office, "Factory": factory, "Park": park, "Villas": villas}


def _begin(painter: QPainter, theme: Theme, size: float) -> None:
    painter.scale(size / 20, size / 20)
    painter.setPen(QPen(QColor(theme.muted), 0.8))
    painter.setBrush(QColor(theme.canvas))


def _polygon(painter: QPainter, *corners: tuple[float, float]) -> None:
    painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
