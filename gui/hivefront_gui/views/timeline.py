"""A slider over the whole budget, with what has been run so far and its marks."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractSlider

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.painting import draw_segments, draw_shape

_NOTCHES, _INSET, _SNAP = 1000, 9, 3


class Timeline(QAbstractSlider):
    sought = Signal(object)  # evaluations
    mark_chosen = Signal(object)  # the step of a scout, a migration or an edit

    def __init__(self) -> None:
        super().__init__()
        self.setOrientation(Qt.Orientation.Horizontal)
        self.setAccessibleName("Timeline")
        self.setRange(0, _NOTCHES)
        self.setSingleStep(5)
        self.setPageStep(100)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._fit_type()
        themes.changed.connect(self._fit_type)
        self._budget, self._present, self._reached = 1, 0, 0
        self._marks: Mapping[str, Any] = {}
        self.actionTriggered.connect(self._key_moved)

    def show_moment(
        self, present: int, reached: int, budget: int, marks: Mapping[str, Any]
    ) -> None:
        self._budget, self._reached, self._marks = budget, reached, marks
        if not self.isSliderDown():
            self._present = present
            self.setValue(round(_NOTCHES * present / budget))
        self.update()

    def place_of(self, evaluations: Any) -> Any:
        return self._along(evaluations) * themes.current.scale

    def _along(self, evaluations: Any) -> Any:
        """Return a place in the units of the painter, which the theme scales."""
        length = self.width() / themes.current.scale - 2 * _INSET
        return _INSET + evaluations / self._budget * length

    def mousePressEvent(self, event: QMouseEvent) -> None:
        marks = np.concatenate([np.empty((0, 2), int), *self._marks.values()])
        distances = np.abs(self.place_of(marks[:, 1]) - event.position().x())
        if event.position().y() < self.height() / 2 - 3 and distances.min(initial=99) <= _SNAP:
            self.mark_chosen.emit(int(marks[distances.argmin(), 0]))
        else:
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(True)
        share = (event.position().x() - self.place_of(0)) / (self.width() - 2 * self.place_of(0))
        self._seek(min(max(share, 0.0), 1.0))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, scale = themes.current, themes.current.scale
        middle = self.height() / scale / 2 + 3
        with QPainter(self) as painter:
            painter.scale(scale, scale)
            for end, colour in (
                (self._budget, QColor(theme.line)),
                (self._reached, faded(theme.accent, 0.35)),
                (self._present, QColor(theme.accent)),
            ):
                painter.fillRect(QRectF(_INSET, middle - 2, self._along(end) - _INSET, 5), colour)
            for name, hue in (("scout", theme.scout), ("migration", theme.migration)):
                x = np.unique(self._along(self._marks.get(name, np.empty((0, 2)))[:, 1]).round())
                painter.setPen(faded(hue, 0.9 if len(x) < self.width() / 8 else 0.45))
                top, bottom = np.full(len(x), middle - 12), np.full(len(x), middle - 6)
                draw_segments(painter, np.column_stack([x, top, x, bottom]))
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            edits = self._marks.get("edit", np.empty((0, 2)))
            for x in np.unique(self._along(edits[:, 1]).round()).tolist():
                draw_shape(
                    painter, QPointF(x, middle - 10), "t", 8, theme.text, False, theme.window
                )
            knob = QPointF(self._along(self._present), middle + 0.5)
            draw_shape(
                painter, knob, "o", 16 if self.hasFocus() else 13, theme.accent, False, theme.window
            )

    def _fit_type(self) -> None:
        self.setMinimumSize(120, round(28 * themes.current.scale))

    def _key_moved(self) -> None:
        self._seek(self.sliderPosition() / _NOTCHES)

    def _seek(self, share: float) -> None:
        self._present = round(share * self._budget)
        self.update()
        self.sought.emit(self._present)
