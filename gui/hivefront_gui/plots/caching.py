"""Keeping a painted layer for as long as what it shows stays the same."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QWidget


class Layer:
    """It is kept only once it has held still for two frames, so a moving one costs no copy."""

    def __init__(self, widget: QWidget, paint: Callable[[QPainter], None]) -> None:
        self._widget, self._paint = widget, paint
        self._values: object = None
        self._objects: tuple[object, ...] = ()
        self._pixmap: QPixmap | None = None

    def draw(self, painter: QPainter, values: object, objects: tuple[object, ...]) -> None:
        """`values` are compared by equality, and `objects` by identity."""
        widget, ratio = self._widget, self._widget.devicePixelRatioF()
        values = values, widget.size(), ratio
        same = values == self._values and all(
            new is old for new, old in zip(objects, self._objects, strict=True)
        )
        self._values, self._objects = values, objects
        if not same:
            self._pixmap = None
            self._paint(painter)
            return
        if self._pixmap is None:
            self._pixmap = QPixmap(widget.size() * ratio)
            self._pixmap.setDevicePixelRatio(ratio)
            self._pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(self._pixmap) as own:
                own.setFont(widget.font())
                self._paint(own)
        painter.drawPixmap(0, 0, self._pixmap)
