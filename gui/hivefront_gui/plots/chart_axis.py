"""The axis of a chart: linear, logarithmic, or with a name at each whole number."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication, QGraphicsItem

from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.plots.plot_view import Axis, TickLevel
from hivefront_gui.plots.scene import round_step, tick_texts

_LEAST_TICKS = 3  # where there is room
_MOST_ADDED_TICKS = 7.5  # round steps differ by up to 2.5, so this gives at least 3
_GRID_STRENGTH = 0.6


class ChartAxis(Axis):
    """It leaves out ticks until their labels have room.

    names: the labels of the positions 0, 1, 2, …, or empty for an axis of numbers.
    abbreviated: whether 300,000 is written as 300k.
    overhang: the pixels that a label may reach past an end of the axis.
    """

    overhang = 120

    def __init__(self, side: str) -> None:
        self.names: Sequence[str] = ()
        self.abbreviated = False
        self._upright = side in ("left", "right")
        self._fixed_ticks: Sequence[tuple[float, str]] | None = None
        self._has_grid = False
        self._labels_only = False
        super().__init__(side)
        # Qt leaves old pixels in the cache of an item that reaches far outside its widget.
        self.setCacheMode(QGraphicsItem.CacheMode.NoCache)

    def show_names(self, names: Sequence[str]) -> None:
        if list(names) != list(self.names):
            self.names = names
            self.setTicks(None)  # makes pyqtgraph ask for the ticks again

    def show_ticks(self, ticks: Sequence[tuple[float, str]]) -> None:
        """Show these positions and labels, in place of the axis's own choice."""
        if ticks != self._fixed_ticks:
            self._fixed_ticks = ticks
            self.setTicks([ticks])

    def show_grid(self) -> None:
        """Draw each tick as a faint line across the plot, behind the data."""
        self._has_grid = True
        self.setGrid(255)
        self.setZValue(self.linkedView().zValue() - 1)
        self.apply_theme()

    def show_labels_only(self) -> None:
        """Leave out the line and the ticks, as suits the names of rows or columns."""
        self._labels_only = True
        self.setStyle(tickLength=0)
        self.apply_theme()

    def apply_theme(self) -> None:
        super().apply_theme()
        if self._labels_only:
            self.setPen(pg.mkPen(None))
            self.setTickPen(pg.mkPen(None))
            self.setTextPen(themes.current.text)
        if self._has_grid:
            self.setTickPen(tint(themes.current.line, _GRID_STRENGTH))
            self.setPen(pg.mkPen(None))

    def boundingRect(self) -> QRectF:
        """pyqtgraph drops any label that is not wholly inside this rectangle."""
        area = QRectF(super().boundingRect())
        if self._upright:
            return area.adjusted(0, -self.overhang, 0, self.overhang)
        return area.adjusted(-self.overhang, 0, self.overhang, 0)

    def tickValues(self, start: float, end: float, pixels: float) -> list[TickLevel]:
        low, high = sorted((start, end))
        if low == high or pixels <= 0:
            return []
        if self.names:
            values = [float(place) for place in range(len(self.names)) if low <= place <= high]
            texts = [self.names[round(value)] for value in values]
            return [(1.0, self._thinned(values, texts, pixels / (high - low)))]
        if self.logMode:
            return super().tickValues(low, high, pixels)
        return [self._linear_ticks(low, high, pixels)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.names:
            return [self.names[round(value)] for value in values]
        texts = super().tickStrings(values, scale, spacing)
        if self.abbreviated and not self.logMode:
            for place, value in enumerate(values):
                if value >= 1000:
                    texts[place] = pg.siFormat(value, precision=6, space=False)
        return texts

    def _linear_ticks(self, low: float, high: float, pixels: float) -> TickLevel:
        spacing, _ = self.tickSpacing(low, high, pixels)[0]
        if len(_multiples(spacing, low, high)) < _LEAST_TICKS:
            spacing = round_step((high - low) / _MOST_ADDED_TICKS)
        texts = tick_texts(np.array(_multiples(spacing, low, high)))
        least_spacing = self._label_length(texts) * (high - low) / pixels
        if spacing < least_spacing:
            spacing = round_step(least_spacing)
        return spacing, _multiples(spacing, low, high)

    def _thinned(
        self, values: list[float], texts: Sequence[str], pixels_per_unit: float
    ) -> list[float]:
        """If labels that are 1 apart would overlap, keep only the multiples of 2, or 3, …"""
        if len(values) < 2:
            return values
        every = math.ceil(self._label_length(texts) / pixels_per_unit)
        if every == 1:
            return values
        return [value for value in values if value % every == 0]

    def _label_length(self, texts: Sequence[str]) -> float:
        """Return the pixels that the longest label takes along the axis."""
        metrics = QFontMetrics(QApplication.font())
        if self._upright:
            return 0.9 * metrics.height()
        gap = 0.5 if self.names else 0.9  # lines
        lines = [line for text in texts for line in text.split("\n")]
        return max(map(metrics.horizontalAdvance, lines), default=0) + gap * metrics.height()


def _multiples(spacing: float, low: float, high: float) -> list[float]:
    factors = range(math.ceil(low / spacing), math.floor(high / spacing) + 1)
    return [factor * spacing for factor in factors]
