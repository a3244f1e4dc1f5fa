"""A base for widgets that paint themselves, and helpers that fit text into an area."""

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from hivefront_gui.kit.theme import themes

_SHRINK_FACTOR = 0.92
_MOST_SHRINKS = 8


class Painted(QWidget):
    """A picture that paints itself, on screen or into a file."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        """With `vector`, use no cached pixels, because the picture may be enlarged."""
        raise NotImplementedError

    def paint_whole(self, painter: QPainter, vector: bool) -> None:
        painter.fillRect(self.rect(), QColor(themes.current.canvas))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.paint(painter, QRectF(self.rect()), vector)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint_whole(painter, vector=False)


def shrink_to_fit(painter: QPainter, area: QRectF, text: str) -> None:
    """Make the painter's font smaller until the wrapped text fits."""
    font = painter.font()
    for _ in range(_MOST_SHRINKS):
        needed = painter.fontMetrics().boundingRect(area.toRect(), Qt.TextFlag.TextWordWrap, text)
        if needed.height() <= area.height() + 1 and needed.width() <= area.width() + 1:
            return
        font.setPointSizeF(font.pointSizeF() * _SHRINK_FACTOR)
        painter.setFont(font)


def draw_fitted(
    painter: QPainter, area: QRectF, text: str, align: Qt.AlignmentFlag, colour: str
) -> None:
    painter.save()
    shrink_to_fit(painter, area, text)
    painter.setPen(QColor(colour))
    painter.drawText(area, align | Qt.TextFlag.TextWordWrap, text)
    painter.restore()
