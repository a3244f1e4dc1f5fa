"""Keeping a painted layer for as long as what it shows stays the same."""

from collections.abc import Callable

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QPainter, QPixmap
from PySide6.QtWidgets import QWidget


class CachedLayer:
    """A layer of a widget, which is painted again only when its inputs change."""

    def __init__(self, widget: QWidget, paint: Callable[[QPainter], None]) -> None:
        self._widget = widget
        self._paint = paint
        self._values: object = None
        self._objects: tuple[object, ...] = ()
        self._pixmap = QPixmap()

    def draw(
        self,
        painter: QPainter,
        values: object,
        objects: tuple[object, ...],
        vector: bool,
        area: QRectF | None = None,
    ) -> None:
        """The inputs are `values`, compared by equality, and `objects`, compared by identity.

        Without an `area`, the layer covers the whole widget.
        """
        if vector:
            self._paint(painter)
            return
        ratio = self._widget.devicePixelRatioF()
        rectangle = self._widget.rect() if area is None else area.toAlignedRect()
        if rectangle.isEmpty():  # Qt cannot paint on an empty pixmap
            return
        values = values, rectangle, ratio
        same_objects = list(map(id, objects)) == list(map(id, self._objects))
        if values != self._values or not same_objects:
            self._values = values
            self._objects = objects
            self._pixmap = QPixmap(rectangle.size() * ratio)
            self._pixmap.setDevicePixelRatio(ratio)
            self._pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(self._pixmap) as own:
                own.setFont(self._widget.font())
                own.translate(-rectangle.topLeft())
                self._paint(own)
        painter.drawPixmap(rectangle.topLeft(), self._pixmap)
