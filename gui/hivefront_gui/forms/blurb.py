"""A short description in a form. Its height is fixed, so the controls under it stay in place."""

from PySide6.QtCore import QRect, QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QWidget

from hivefront_gui.kit.widgets import as_html

_LINES = 3
_MOST_WORDS = 60  # more would never fit
_ANY_HEIGHT = 10_000  # pixels
_FLAGS = Qt.AlignmentFlag.AlignTop | Qt.TextFlag.TextWordWrap


class Blurb(QWidget):
    """What does not fit is cut off at a word. The tooltip has all of it."""

    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)

    def show_text(self, text: str, more: str = "") -> None:
        self.text = " ".join(text.split())
        self.setAccessibleName(self.text)
        self.setToolTip(as_html(f"{self.text}\n{more}".strip()))
        self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, _LINES * self.fontMetrics().lineSpacing())

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().placeholderText().color())
            painter.drawText(self.rect(), _FLAGS, self._fitting_text())

    def _fitting_text(self) -> str:
        words = self.text.split()[:_MOST_WORDS]
        text = " ".join(words)
        while words and self._height_of(text) > self.height():
            words.pop()
            text = " ".join(words) + "…"
        return text

    def _height_of(self, text: str) -> int:
        room = QRect(0, 0, self.width(), _ANY_HEIGHT)
        return self.fontMetrics().boundingRect(room, _FLAGS, text).height()
