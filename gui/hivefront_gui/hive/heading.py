"""A plot's title, with a quieter line that says how to read it."""

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QSizePolicy

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.canvas import Painted, draw_fitted


class Heading(Painted):
    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.title, self.hint = title, ""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_hint(self, hint: str) -> None:
        self.hint = hint
        self.setAccessibleDescription(hint)
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, 2 * self.fontMetrics().height() + 4)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        theme, line, font = themes.current, painter.fontMetrics().height(), painter.font()
        row, centre = QRectF(4, 3, area.width() - 8, line), Qt.AlignmentFlag.AlignCenter
        draw_fitted(painter, row.translated(0, line), self.hint, centre, theme.muted)
        font.setBold(True)
        painter.setFont(font)
        draw_fitted(painter, row, self.title, centre, theme.text)
