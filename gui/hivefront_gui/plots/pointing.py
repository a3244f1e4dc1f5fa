"""Hovering and clicking, which work alike in every view of a scene."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QToolTip, QWidget

from hivefront_gui.kit.widgets import as_html
from hivefront_gui.plots.scene import Hit

REACH = 10  # pixels from the pointer, within which a point is hit
_SHORTEST_DRAG = 4  # pixels; less is a click


class Pointer(QObject):
    """It follows the mouse in some widgets. `describe` gives the tooltip for a hit."""

    clicked = Signal(object)  # a Hit, or None for empty space
    moved_view = Signal()  # the user zoomed or panned

    def __init__(self) -> None:
        super().__init__()
        self.describe: Callable[[Hit], str] = lambda hit: ""
        self._finders: dict[QObject, Callable[[QPointF], Hit | None]] = {}
        self._pressed = QPointF()

    def watch(self, widget: QWidget, find: Callable[[QPointF], Hit | None]) -> None:
        """`find` returns what the widget shows at a place."""
        self._finders[widget] = find
        widget.setMouseTracking(True)
        widget.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QMouseEvent) and watched in self._finders:
            place = event.position()
            find = self._finders[watched]
            if event.type() == QEvent.Type.MouseButtonPress:
                self._pressed = place
            elif event.type() == QEvent.Type.MouseButtonRelease:
                if (place - self._pressed).manhattanLength() < _SHORTEST_DRAG:
                    self.clicked.emit(find(place))
            elif event.buttons() == Qt.MouseButton.NoButton:
                hit = find(place)
                text = self.describe(hit) if hit else ""
                tooltip = as_html(text) if text else ""
                QToolTip.showText(event.globalPosition().toPoint(), tooltip)
        return False
