"""Hovering and clicking, which work alike in every view of a scene."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip, QWidget

from hivefront_gui.kit.widgets import as_html
from hivefront_gui.plots.scene import Hit

REACH = 10  # pixels


class Pointer(QObject):
    clicked = Signal(object)  # a Hit, or None for empty space
    moved_view = Signal()  # the user zoomed or panned

    def __init__(self) -> None:
        super().__init__()
        self.describe: Callable[[Hit], str] = lambda hit: ""
        self._finders: dict[QObject, Callable[[QPointF], Hit | None]] = {}
        self._pressed = QPointF()

    def watch(self, widget: QWidget, find: Callable[[QPointF], Hit | None]) -> None:
        self._finders[widget] = find
        widget.setMouseTracking(True)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and watched in self._finders:
            place, find = event.position(), self._finders[watched]
            if event.type() == QEvent.Type.MouseButtonPress:
                self._pressed = place
            elif event.type() == QEvent.Type.MouseButtonRelease:
                if (place - self._pressed).manhattanLength() < 4:
                    self.clicked.emit(find(place))
            elif event.buttons() == Qt.MouseButton.NoButton:
                hit = find(place)
                text = self.describe(hit) if hit else ""
                QToolTip.showText(event.globalPosition().toPoint(), text and as_html(text))
        return False
