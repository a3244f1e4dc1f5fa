"""The symbols of the buttons that play and step, in the theme's colours."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap, QPolygonF

from hivefront_gui.kit.theme import themes

# Each part of a symbol is a triangle (from, to) or a bar (at), across a square of 16.
_SYMBOLS: dict[str, tuple[tuple[float, ...], ...]] = {
    "restart": ((1,), (9, 3), (15, 9)),
    "back": ((10, 2), (11.5,)),
    "play": ((4, 14),),
    "pause": ((4,), (9.5,)),
    "step": ((2,), (6, 14)),
    "finish": ((1, 7), (7, 13), (13,)),
}


def transport_icon(name: str) -> QIcon:
    pixmap = QPixmap(64, 64)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(4, 4)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(
            QColor(themes.current.accent if name in ("play", "pause") else themes.current.text)
        )
        for base, *tip in _SYMBOLS[name]:
            if tip:
                painter.drawPolygon(
                    QPolygonF([QPointF(base, 2), QPointF(tip[0], 8), QPointF(base, 14)])
                )
            else:
                painter.drawRect(QRectF(base, 2, 2.5, 12))
    return QIcon(pixmap)
