"""The items that charts share.

Dots and bars do not use pyqtgraph's `ScatterPlotItem` and `BarGraphItem`. Those wrap new memory
as they paint, which can crash PySide: see `_Batch` in painting.py.
"""

from collections.abc import Callable
from typing import Generic, TypeVar

import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QTransform
from PySide6.QtWidgets import (
    QApplication,
    QGraphicsItem,
    QGraphicsRectItem,
    QStyleOptionGraphicsItem,
    QWidget,
)

from hivefront_gui.plots.canvas import draw_fitted
from hivefront_gui.plots.painting import paint_backdrop, paint_scene
from hivefront_gui.plots.scene import Projection, Scene

CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter

Item = TypeVar("Item", bound=QGraphicsItem)


class Pool(Generic[Item]):
    """Items of one kind. They are made as needed and then reused, since making one is slow."""

    def __init__(self, make: Callable[[], Item], add: Callable[[Item], object]) -> None:
        self._make = make
        self._add = add
        self._items: list[Item] = []

    def take(self, count: int) -> list[Item]:
        """Return so many items, and hide the others."""
        while len(self._items) < count:
            item = self._make()
            self._add(item)
            self._items.append(item)
        for place, item in enumerate(self._items):
            item.setVisible(place < count)
        return self._items[:count]


class CurveItem(pg.PlotCurveItem):
    """A smooth line, with a gap at each NaN.

    Qt is slow with wide smooth pens. So on screen a wide curve is drawn as four thin ones, side
    by side, which look the same.
    """

    def __init__(self) -> None:
        super().__init__(antialias=True, connect="finite")
        self._spread = 0.0  # pixels from the middle of the line to each thin one

    def set_look(self, pen: QPen, vector: bool) -> None:
        self._spread = 0.0
        if pen.widthF() > 1 and not vector:
            self._spread = 0.4 * (pen.widthF() - 1)
            pen = QPen(pen)
            pen.setWidthF(1)
        self.setPen(pen)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        if not self._spread:
            super().paint(painter, option, widget)
            return
        to_pixels = painter.transform()
        for across in (-self._spread, self._spread):
            for down in (-self._spread, self._spread):
                painter.setTransform(to_pixels * QTransform.fromTranslate(across, down))
                super().paint(painter, option, widget)
        painter.setTransform(to_pixels)


class Bar(QGraphicsRectItem):
    """A filled rectangle, in data coordinates."""

    def __init__(self) -> None:
        super().__init__()
        self.setPen(Qt.PenStyle.NoPen)

    def show_bar(self, area: QRectF, colour: QColor) -> None:
        self.setRect(area)
        self.setBrush(colour)


class PixelItem(QGraphicsItem):
    """An item above the plot, which covers `area`, in the widget's pixels."""

    def __init__(self) -> None:
        super().__init__()
        self.area = QRectF()
        self.setZValue(1)

    def cover(self, area: QRectF) -> None:
        if area != self.area:
            self.prepareGeometryChange()
            self.area = area
        self.update()

    def boundingRect(self) -> QRectF:
        return self.area


class Label(PixelItem):
    """Plain text. It wraps, and then shrinks, until it fits its area."""

    def __init__(self) -> None:
        super().__init__()
        self.text = ""
        self._colour = ""
        self._align = CENTRE

    def show_text(
        self, text: str, area: QRectF, colour: str, align: Qt.AlignmentFlag = CENTRE
    ) -> None:
        if (text, area, colour, align) != (self.text, self.area, self._colour, self._align):
            self.text = text
            self._colour = colour
            self._align = align
            self.cover(area)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        if self.text:
            painter.setFont(QApplication.font())
            draw_fitted(painter, self.area, self.text, self._align, self._colour)


class SceneItem(PixelItem):
    """The dots, lines and areas of a scene, drawn as on the stage."""

    def __init__(self) -> None:
        super().__init__()
        self.shown = Scene()
        self._project: Projection | None = None
        self._vector = False

    def show_scene(self, scene: Scene, project: Projection, area: QRectF, vector: bool) -> None:
        self.shown = scene
        self._project = project
        self._vector = vector
        self.cover(area)

    def paint(
        self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: QWidget | None = None
    ) -> None:
        if self._project is None:
            return
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setClipRect(self.area, Qt.ClipOperation.IntersectClip)
        paint_backdrop(painter, self.shown, self._project, self.area, self._vector)
        paint_scene(painter, self.shown, self._project, self.area, self._vector)
        painter.restore()
