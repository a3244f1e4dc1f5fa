"""The legend, whose entries switch layers on and off."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRect, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractButton, QWidget

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.painting import draw_shape

# The layout of an entry, in line heights.
_HEIGHT = 1.35
_SYMBOL_X = 0.8
_TEXT_X = 1.6
_WIDTH_BESIDE_TEXT = 2.1

_HIDDEN_OPACITY = 0.3


class Entry(NamedTuple):
    """A symbol with its meaning.

    Attributes:
        layer: The layer that a click shows or hides, or "" for an entry that only explains.
        text: What the symbol stands for.
        shape: A marker's name, or "bee", "flower", "wilted", "archived" or "band".
        colour: The symbol's colour.
        hollow: Whether a marker is only an outline.
    """

    layer: str
    text: str
    shape: str
    colour: str
    hollow: bool = False


class Legend(QWidget):
    """Its `keys` are a button for each entry, in rows that wrap."""

    toggled = Signal(str, bool)  # the layer, and whether it is now shown

    def __init__(self) -> None:
        super().__init__()
        self.keys: list[EntryButton] = []
        self._shown: tuple[list[Entry], frozenset[str]] = [], frozenset()
        themes.changed.connect(self._arrange)

    def show_entries(self, entries: Sequence[Entry], hidden: frozenset[str] = frozenset()) -> None:
        if (list(entries), hidden) == self._shown:
            return
        self._shown = list(entries), hidden
        if list(entries) != [key.entry for key in self.keys]:
            for key in self.keys:
                key.hide()
                key.deleteLater()
            self.keys = [EntryButton(entry, self) for entry in entries]
        for key in self.keys:
            key.setChecked(key.entry.layer not in hidden)
            key.show()
        self._arrange()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()

    def paint_shown(self, painter: QPainter) -> None:
        """Paint for a file, without the hidden layers or their gaps."""
        for key, room in self._places([key for key in self.keys if key.isChecked()]):
            painter.save()
            painter.translate(room.topLeft())
            key.paint(painter)
            painter.restore()

    def _arrange(self) -> None:
        height = 0
        for key, room in self._places(self.keys):
            key.setGeometry(room)
            height = room.bottom() + 1
        self.setFixedHeight(height)

    def _places(self, keys: Sequence["EntryButton"]) -> Iterator[tuple["EntryButton", QRect]]:
        x, y = 0, 0
        for key in keys:
            size = key.sizeHint()
            if x and x + size.width() > self.width():
                x, y = 0, y + size.height()
            yield key, QRect(x, y, size.width(), size.height())
            x += size.width()


class EntryButton(QAbstractButton):
    def __init__(self, entry: Entry, legend: Legend) -> None:
        super().__init__(legend)
        self.entry = entry
        self._legend = legend
        self.setCheckable(True)
        self.setAccessibleName(f"Show {entry.text}" if entry.layer else entry.text)
        self.setToolTip("Click to show or hide" if entry.layer else "")
        self.setEnabled(bool(entry.layer))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.clicked.connect(self._emit_toggled)

    def sizeHint(self) -> QSize:
        line = self.fontMetrics().height()
        text_width = self.fontMetrics().horizontalAdvance(self.entry.text)
        return QSize(text_width + round(_WIDTH_BESIDE_TEXT * line), round(_HEIGHT * line))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def paint(self, painter: QPainter) -> None:
        theme = themes.current
        line = self.fontMetrics().height()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if self.hasFocus():
            painter.fillRect(self.rect(), faded(theme.accent, 0.2))
        painter.setOpacity(1.0 if self.isChecked() else _HIDDEN_OPACITY)
        self._paint_symbol(painter, (_SYMBOL_X * line, self.height() / 2), line)
        painter.setPen(QColor(theme.text))
        area = QRectF(self.rect()).adjusted(_TEXT_X * line, 0, 0, 0)
        painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, self.entry.text)

    def _paint_symbol(self, painter: QPainter, at: tuple[float, float], line: float) -> None:
        shape = self.entry.shape
        colour = self.entry.colour
        canvas = themes.current.canvas
        vector = True
        if shape == "bee":
            heading = 0
            glyphs.stamp(painter, glyphs.bee, at, vector, 1.25 * line, colour, heading)
        elif shape in ("flower", "wilted", "archived"):
            wilt = 1.0 if shape == "wilted" else 0.0
            archived = shape == "archived"
            glyphs.stamp(painter, glyphs.flower, at, vector, 1.2 * line, colour, wilt, "", archived)
        elif shape == "band":
            x, y = at
            band = QRectF(x - 0.6 * line, y - 0.3 * line, 1.2 * line, 0.6 * line)
            painter.fillRect(band, faded(colour, 0.25))
        else:
            draw_shape(painter, QPointF(*at), shape, 0.55 * line, colour, self.entry.hollow, canvas)

    def _emit_toggled(self, checked: bool) -> None:
        self._legend.toggled.emit(self.entry.layer, checked)
