"""The axis of a chart: linear, logarithmic, or with a name at each whole number."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication, QGraphicsItem

from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.plot_view import Axis
from hivefront_gui.plots.scene import round_step, tick_texts

TickLevel = tuple[float, list[float]]  # pyqtgraph's form: the spacing, and the values

_LEAST_DECADES = 0.7  # a shorter logarithmic axis gets the ticks of a linear one
_MOST_LOG_TICKS = 8
_LOG_SPARSENESS = 1.5  # the least distance between ticks, in lengths of a label
_TYPICAL_LABEL = "0.001"
_GRID_STRENGTH = 0.6


def to_exponents(values: Floats) -> Floats:
    """Return the positions of values on a logarithmic axis. Only positive ones have one."""
    return np.log10(np.where(values > 0, values, np.nan))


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
        self._has_grid = False
        self._labels_only = False
        super().__init__(side)
        # Qt leaves old pixels in the cache of an item that reaches far outside its widget.
        self.setCacheMode(QGraphicsItem.CacheMode.NoCache)

    def show_names(self, names: Sequence[str]) -> None:
        if list(names) != list(self.names):
            self.names = names
            self.setTicks(None)  # makes pyqtgraph ask for the ticks again

    def set_logarithmic(self, logarithmic: bool) -> None:
        """On a logarithmic axis, positions are exponents: see `to_exponents`."""
        if logarithmic != self.logMode:
            self.setLogMode(logarithmic)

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
            return [(1.0, self._logarithmic_ticks(low, high, pixels))]
        return [self._linear_ticks(low, high, pixels)]

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        if self.names:
            return [self.names[round(value)] for value in values]
        if self.logMode:
            return tick_texts(10 ** np.array(values))
        texts = super().tickStrings(values, scale, spacing)
        if self.abbreviated:
            for place, value in enumerate(values):
                if value >= 1000:
                    texts[place] = pg.siFormat(value, precision=6, space=False)
        return texts

    def _linear_ticks(self, low: float, high: float, pixels: float) -> TickLevel:
        spacing, _ = self.tickSpacing(low, high, pixels)[0]
        texts = tick_texts(np.array(_multiples(spacing, low, high)))
        least_spacing = self._label_length(texts) * (high - low) / pixels
        if spacing < least_spacing:
            spacing = round_step(least_spacing)
        return spacing, _multiples(spacing, low, high)

    def _logarithmic_ticks(self, low: float, high: float, pixels: float) -> list[float]:
        """Mark the powers of ten and, if there is room, some round values between them."""
        decades = high - low
        if decades < _LEAST_DECADES:
            # The upper end of the axis has about half the room of a linear one.
            _, values = self._linear_ticks(10**low, 10**high, pixels / 2)
            return [math.log10(value) for value in values]
        label_length = self._label_length([_TYPICAL_LABEL])
        most_ticks = min(pixels / (_LOG_SPARSENESS * label_length), _MOST_LOG_TICKS)
        if 4 * decades <= most_ticks:
            factors = [1, 2, 3, 5]
        elif 3 * decades <= most_ticks:
            factors = [1, 2, 5]
        elif 2 * decades <= most_ticks or decades < 2:
            factors = [1, 3]
        else:
            factors = [1]
        powers = range(math.floor(low), math.ceil(high) + 1)
        exponents = [power + math.log10(factor) for power in powers for factor in factors]
        exponents = [exponent for exponent in exponents if low <= exponent <= high]
        return self._thinned(exponents, [_TYPICAL_LABEL], pixels / decades / _LOG_SPARSENESS)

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
        return max(map(metrics.horizontalAdvance, texts), default=0) + gap * metrics.height()


def _multiples(spacing: float, low: float, high: float) -> list[float]:
    factors = range(math.ceil(low / spacing), math.floor(high / spacing) + 1)
    return [factor * spacing for factor in factors]
