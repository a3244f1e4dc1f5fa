"""Zooming into a chart, and the way back to the whole of it."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from hivefront_gui.kit.widgets import button
from hivefront_gui.plots.scene import Box

_STRONGEST = 1e5  # magnification


class Zoom(QObject):
    """Keeps one or more view boxes on the same range, which never leaves the whole range.

    whole: the range that shows all of the data.
    shown: the range on show.
    button: "Show all". It is visible only while the user has zoomed in.
    """

    changed = Signal()  # by the user

    def __init__(self, chart: QWidget) -> None:
        super().__init__(chart)
        self.whole = Box(np.zeros(2), np.ones(2))
        self.shown = self.whole
        self.button = button("Show all", self.show_all)
        self.button.setParent(chart)
        self.button.hide()
        self._view_boxes: list[pg.ViewBox] = []

    @property
    def zoomed(self) -> bool:
        return bool((self.shown.span < 0.9999 * self.whole.span).any())

    def add(self, view_box: pg.ViewBox) -> None:
        self._view_boxes.append(view_box)
        view_box.disableAutoRange()
        view_box.sigRangeChangedManually.connect(self._follow_user)
        self._limit(view_box)
        self._show(self.shown)

    def set_whole(self, whole: Box) -> None:
        """The user's zoom stays, if it lies within the new range."""
        if np.array_equal(whole, self.whole):
            return
        keep = self.zoomed and whole.holds(np.array(self.shown)).all()
        self.whole = whole
        for view_box in self._view_boxes:
            self._limit(view_box)
        self._show(self.shown if keep else whole)

    def show_all(self) -> None:
        self._show(self.whole)
        self.changed.emit()

    def _follow_user(self) -> None:
        view_box: pg.ViewBox = self.sender()
        low, high = np.array(view_box.viewRange()).T
        self._show(Box(np.maximum(low, self.whole.low), np.minimum(high, self.whole.high)))
        self.changed.emit()

    def _limit(self, view_box: pg.ViewBox) -> None:
        left, bottom = self.whole.low.tolist()
        right, top = self.whole.high.tolist()
        view_box.setLimits(
            xMin=left,
            xMax=right,
            yMin=bottom,
            yMax=top,
            minXRange=(right - left) / _STRONGEST,
            minYRange=(top - bottom) / _STRONGEST,
        )

    def _show(self, box: Box) -> None:
        self.shown = box
        x_range, y_range = np.array(box).T.tolist()
        for view_box in self._view_boxes:
            view_box.setRange(xRange=x_range, yRange=y_range, padding=0)
        self.button.setVisible(self.zoomed)
