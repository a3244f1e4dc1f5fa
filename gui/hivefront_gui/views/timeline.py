"""A slider over a budget of evaluations."""

import math

import numpy as np
from numpy.typing import ArrayLike
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QAbstractSlider

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.painting import draw_shape

_NOTCHES = 1000
_EVEN_UP_TO = 20  # evaluations; a logarithmic scale has no 0


class Timeline(QAbstractSlider):
    """It can be dragged, or moved by the keys.

    present, reached, budget: in evaluations.
    logarithmic: whether each tenfold of the evaluations gets the same length.
    """

    sought = Signal(object)  # evaluations

    def __init__(self) -> None:
        super().__init__()
        self.setOrientation(Qt.Orientation.Horizontal)
        self.setAccessibleName("Timeline")
        self.setRange(0, _NOTCHES)
        self.setSingleStep(5)
        self.setPageStep(100)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.present = 0
        self.reached = 0
        self.budget = 1
        self.logarithmic = False
        self.fit_type()
        themes.changed.connect(self.fit_type)
        self.actionTriggered.connect(self._key_moved)

    def show_moment(self, present: int, reached: int, budget: int) -> None:
        before = self._drawn_state()
        self.budget = budget
        self.reached = reached
        if not self.isSliderDown():
            self.present = present
        if self._drawn_state() != before:
            self.setValue(round(_NOTCHES * float(self._share_of(self.present))))
            self.update()

    def track(self) -> QRectF:
        scale = themes.current.scale
        track = QRectF(9 * scale, 0, self.width() - 18 * scale, 4 * scale)
        track.moveTop((self.height() - track.height()) / 2)
        return track

    def place_of(self, evaluations: ArrayLike) -> Floats:
        track = self.track()
        return track.left() + self._share_of(evaluations) * track.width()

    def fit_type(self) -> None:
        self.setMinimumSize(120, round(28 * themes.current.scale))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._drag(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._drag(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self.setSliderDown(False)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            self.paint(painter)

    def paint(self, painter: QPainter) -> None:
        theme, track = themes.current, self.track()
        for end, colour in (
            (self.budget, QColor(theme.line)),
            (self.reached, faded(theme.accent, 0.35)),
            (self.present, QColor(theme.accent)),
        ):
            track.setRight(round(float(self.place_of(end))))
            painter.fillRect(track, colour)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        knob = QPointF(track.right(), track.center().y())
        size = (15 if self.hasFocus() else 12) * theme.scale
        draw_shape(painter, knob, "o", size, theme.accent, hollow=False, halo=theme.window)

    def _drawn_state(self) -> object:
        return self.budget, self.place_of([self.present, self.reached]).round().tolist()

    def _share_of(self, evaluations: ArrayLike) -> Floats:
        if not self.logarithmic:
            return np.asarray(np.divide(evaluations, self.budget))
        whole = math.log1p(self.budget / _EVEN_UP_TO)
        return np.asarray(np.log1p(np.divide(evaluations, _EVEN_UP_TO)) / whole)

    def _drag(self, event: QMouseEvent) -> None:
        self.setSliderDown(True)
        share = (event.position().x() - self.track().left()) / self.track().width()
        self._seek(min(max(share, 0.0), 1.0))

    def _key_moved(self) -> None:
        self._seek(self.sliderPosition() / _NOTCHES)

    def _seek(self, share: float) -> None:
        if self.logarithmic:
            evaluations = _EVEN_UP_TO * math.expm1(share * math.log1p(self.budget / _EVEN_UP_TO))
        else:
            evaluations = share * self.budget
        self.present = round(evaluations)
        self.setSliderPosition(round(share * _NOTCHES))
        self.update()
        self.sought.emit(self.present)
