"""A chart whose parts the user can choose, with the mouse or the keys."""

from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent

from hivefront_gui.plots.chart import Chart


class ChoiceChart(Chart):
    """
    focused: the part that the keys act on.
    """

    chosen = Signal(int)  # by a click, or an arrow key
    activated = Signal(int)  # by a double click, or Return

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.focused = 0
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)

    def frames(self) -> list[QRectF]:
        """Return where each part is, in the widget's pixels."""
        raise NotImplementedError

    def part_at(self, place: QPointF) -> int | None:
        for index, frame in enumerate(self.frames()):
            if frame.contains(place):
                return index
        return None

    def click_at(self, place: QPointF) -> None:
        index = self.part_at(place)
        if index is not None:
            self.focused = index
            self.chosen.emit(index)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        index = self.part_at(event.position())
        if index is not None:
            self.focused = index
            self.activated.emit(index)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        count = len(self.frames())
        if count and event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            step = -1 if event.key() == Qt.Key.Key_Left else 1
            self.focused = (self.focused + step) % count
            self.chosen.emit(self.focused)
            self.redraw()
        elif self.focused < count and event.key() == Qt.Key.Key_Return:
            self.activated.emit(self.focused)
        else:
            event.ignore()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.redraw()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        self.redraw()
