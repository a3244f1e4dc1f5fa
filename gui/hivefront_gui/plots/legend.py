"""The legend, whose entries switch layers on and off."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QWidget

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.painting import draw_shape


class Entry(NamedTuple):
    layer: str  # "" for an entry that only explains
    text: str
    shape: str  # a mark's, or "bee", "flower", "wilted", "archived" or "band"
    colour: str
    hollow: bool = False


class Legend(QWidget):
    toggled = Signal(str, bool)

    def __init__(self) -> None:
        super().__init__()
        self.keys: list[Key] = []
        self._shown: tuple[list[Entry], frozenset[str]] = [], frozenset()
        themes.changed.connect(self._flow)

    def show_entries(self, entries: Sequence[Entry], hidden: frozenset[str] = frozenset()) -> None:
        if (list(entries), hidden) == self._shown:
            return
        self._shown = list(entries), hidden
        if list(entries) != [key.entry for key in self.keys]:
            for key in self.keys:
                key.hide()
                key.deleteLater()
            self.keys = [Key(entry, self) for entry in entries]
        for key in self.keys:
            key.setChecked(key.entry.layer not in hidden)
            key.show()
        self._flow()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._flow()

    def paint_shown(self, painter: QPainter) -> None:
        """Paint for a file, without the hidden layers or their gaps."""
        for key, room in self._places([key for key in self.keys if key.isChecked()]):
            painter.save()
            painter.translate(room.topLeft())
            key.paint(painter)
            painter.restore()

    def _flow(self) -> None:
        height = 0
        for key, room in self._places(self.keys):
            key.setGeometry(room)
            height = room.bottom() + 1
        self.setFixedHeight(height)

    def _places(self, keys: Sequence["Key"]) -> Iterator[tuple["Key", QRect]]:
        x = y = 0
        for key in keys:
            size = key.sizeHint()
            if x and x + size.width() > self.width():
                x, y = 0, y + size.height()
            yield key, QRect(x, y, size.width(), size.height())
            x += size.width()


class Key(QAbstractButton):
    def __init__(self, entry: Entry, legend: Legend) -> None:
        super().__init__(legend)
        self.entry, self._legend = entry, legend
        self.setCheckable(True)
        self.setAccessibleName(f"Show {entry.text}" if entry.layer else entry.text)
        self.setToolTip("Click to show or hide" if entry.layer else "")
        self.setEnabled(bool(entry.layer))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(self._tell)

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        return QSize(
            self.fontMetrics().horizontalAdvance(self.entry.text) + round(2.1 * line),
            round(1.35 * line),
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def paint(self, painter: QPainter) -> None:
        theme, entry, line = themes.current, self.entry, self.fontMetrics().height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.hasFocus():
            painter.fillRect(self.rect(), faded(theme.accent, 0.2))
        painter.setOpacity(1.0 if self.isChecked() else 0.3)
        self._paint_symbol(painter, (0.8 * line, self.height() / 2), line)
        painter.setPen(QColor(theme.text))
        area = QRectF(self.rect()).adjusted(1.6 * line, 0, 0, 0)
        painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, entry.text)

    def _paint_symbol(self, painter: QPainter, at: tuple[float, float], line: float) -> None:
        shape, colour, canvas = self.entry.shape, self.entry.colour, themes.current.canvas
        if shape == "bee":
            glyphs.stamp(painter, glyphs.bee, at, True, 1.25 * line, colour, 0)
        elif shape in ("flower", "wilted", "archived"):
            details = colour, float(shape == "wilted"), "", shape == "archived"
            glyphs.stamp(painter, glyphs.flower, at, True, 1.2 * line, *details)
        elif shape == "band":
            band = QRectF(at[0] - 0.6 * line, at[1] - 0.3 * line, 1.2 * line, 0.6 * line)
            painter.fillRect(band, faded(colour, 0.25))
        else:
            draw_shape(painter, QPointF(*at), shape, 0.55 * line, colour, self.entry.hollow, canvas)

    def _tell(self, checked: bool) -> None:
        self._legend.toggled.emit(self.entry.layer, checked)
