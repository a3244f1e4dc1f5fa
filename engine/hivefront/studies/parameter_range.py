"""The values over which a parameter is tuned: the span of its slider, and of a search."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from hivefront.algorithms.parameters import Parameter, Value
from hivefront.problems.problem import Problem

_DIGITS = 3  # significant ones, of a value
_WIDE_COUNT = 10  # a count that spans this factor gets a logarithmic scale
_SIMILAR_EXTENTS = 3  # the factor within which objectives can share one box size


@dataclass(frozen=True)
class ParameterRange:
    """A position from 0 to 1 stands for a value from `low` to `high`.

    Attributes:
        parameter: A number, or box sizes.
        low, high: The ends. For box sizes they are shares of `extent`.
        logarithmic: Whether equal steps of the position multiply the value by equal factors.
        extent: For box sizes, the true front's range: one for all objectives, or one for each.
    """

    parameter: Parameter
    low: float
    high: float
    logarithmic: bool
    extent: tuple[float, ...] = (1.0,)

    @classmethod
    def of(cls, parameter: Parameter, problems: Sequence[Problem]) -> "ParameterRange | None":
        """Return the usual range. Words have none, nor have box sizes without a common unit."""
        if parameter.kind not in ("real", "integer", "even", "widths"):
            return None
        low, high = parameter.usual or parameter.limits
        if parameter.kind == "widths":
            extent = _common_extent(problems)
            return None if extent is None else cls(parameter, low, high, True, extent)
        is_wide_count = parameter.kind != "real" and low > 0 and high >= _WIDE_COUNT * low
        return cls(parameter, low, high, parameter.logarithmic or is_wide_count)

    def number_at(self, position: float) -> float:
        if self.logarithmic:
            return float(self.low * (self.high / self.low) ** position)
        return self.low + (self.high - self.low) * position

    def value_at(self, position: float, digits: int = _DIGITS) -> Value:
        """Return a value that the parameter allows, rounded so that it is easy to quote."""
        number = self.number_at(position)
        if self.parameter.kind == "widths":
            widths = tuple(_rounded(number * span, 2) for span in self.extent)
            return widths if len(widths) > 1 else widths[0]
        number = min(max(_rounded(number, digits), self.low), self.high)
        if self.parameter.kind == "real":
            return float(number)
        if self.parameter.kind == "even":
            return 2 * round(number / 2)
        return round(number)

    def number_of(self, value: Value) -> float:
        """Return the value on the scale of `low` and `high`, or NaN for a word such as "auto"."""
        if isinstance(value, str):
            return math.nan
        return float(np.mean(np.divide(value, self.extent)))

    def position_of(self, value: Value) -> float:
        """It is outside 0 to 1 for a value outside the range, and NaN for one off the scale."""
        number = self.number_of(value)
        if not self.logarithmic:
            return (number - self.low) / (self.high - self.low)
        if not number > 0:
            return math.nan
        return math.log(number / self.low) / math.log(self.high / self.low)

    def values(self, count: int) -> list[Value]:
        """Spread up to `count` round values evenly along the range."""
        spread = (self.value_at(step / (count - 1), digits=2) for step in range(count))
        return list(dict.fromkeys(spread))

    def including(self, value: Value) -> "ParameterRange":
        """Widen the range to hold a value, if its scale can."""
        if math.isnan(self.position_of(value)):
            return self
        number = self.number_of(value)
        return replace(self, low=min(self.low, number), high=max(self.high, number))


def _common_extent(problems: Sequence[Problem]) -> tuple[float, ...] | None:
    extents = []
    for problem in problems:
        front = problem.reference_front()
        if front is None:
            return None
        extents.append(tuple(_rounded(span, 1) or 1.0 for span in np.ptp(front, axis=0)))
    spans = np.concatenate(extents)
    if spans.max() <= _SIMILAR_EXTENTS * spans.min():
        return (_rounded(float(np.median(spans)), 1),)
    return extents[0] if len(set(extents)) == 1 else None


def _rounded(number: float, digits: int) -> float:
    return float(f"{number:.{digits}g}")
