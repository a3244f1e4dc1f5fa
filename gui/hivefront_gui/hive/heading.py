"""A plot's title, followed by a quieter hint on how to read it."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter
from PySide6.QtWidgets import QSizePolicy

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.canvas import Painted


class Heading(Painted):
    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.title = name
        self.hint = ""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_text(self, title: str, hint: str) -> None:
        if (title, hint) != (self.title, self.hint):
            self.title, self.hint = title, hint
            self.setAccessibleDescription(f"{title}. {hint}")
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, round(1.6 * self.fontMetrics().height()))

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        """Where both do not fit, the hint is the one that says more."""
        theme, line = themes.current, painter.fontMetrics().height()
        bold = QFont(painter.font())
        bold.setBold(True)
        title_width = QFontMetrics(bold).horizontalAdvance(self.title) + 0.6 * line
        hint_width = painter.fontMetrics().horizontalAdvance(self.hint)
        room = area.adjusted(6, 0, -6, 0)
        middle = Qt.AlignmentFlag.AlignVCenter
        if title_width + hint_width > room.width():
            painter.setPen(QColor(theme.text))
            cut = Qt.TextElideMode.ElideRight
            hint = painter.fontMetrics().elidedText(self.hint, cut, int(room.width()))
            painter.drawText(room, Qt.AlignmentFlag.AlignCenter, hint)
            return
        room.setLeft(room.center().x() - (title_width + hint_width) / 2)
        painter.setPen(QColor(theme.muted))
        painter.drawText(room.adjusted(title_width, 0, 0, 0), middle, self.hint)
        painter.setFont(bold)
        painter.setPen(QColor(theme.text))
        painter.drawText(room, middle, self.title)
