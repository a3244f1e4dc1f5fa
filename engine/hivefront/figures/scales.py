"""Ticks that are easy to read, without matplotlib's formulas."""

import math
import re
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_LEAST_PLAIN = 1e-4  # numbers from here to `_GREATEST_PLAIN` are written without a power of ten
_GREATEST_PLAIN = 1e6
_LEAST_TICKS = 3
_MOST_TICKS = 7


def set_log_scale(axes: "Axes", which: Literal["x", "y"]) -> None:
    """Make an axis logarithmic, with at least three labelled ticks. Call it after drawing."""
    from matplotlib import ticker

    if which == "x":
        axes.set_xscale("log")
        axis = axes.xaxis
    else:
        axes.set_yscale("log")
        axis = axes.yaxis  # type: ignore[assignment]
    axes.autoscale_view()
    low, high = sorted(axis.get_view_interval())
    ticks = log_ticks(low, high)
    axis.set_major_locator(ticker.FixedLocator(ticks))
    axis.set_major_formatter(ticker.FixedFormatter(tick_labels(ticks)))
    axis.set_minor_formatter(ticker.NullFormatter())


def log_ticks(low: float, high: float) -> list[float]:
    """Choose round values for a logarithmic axis between two positive numbers."""
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    for factors in ((1,), (1, 3), (1, 2, 5), (1, 2, 3, 5, 7)):
        values = [float(f"{factor}e{power}") for power in powers for factor in factors]
        ticks = [value for value in values if low <= value <= high]
        if len(ticks) >= _LEAST_TICKS:
            return ticks[:: math.ceil(len(ticks) / _MOST_TICKS)]
    return [value for value in linear_ticks(low, high) if value > 0]


def linear_ticks(low: float, high: float) -> list[float]:
    from matplotlib import ticker

    locator = ticker.MaxNLocator(nbins=4, steps=[1, 2, 5, 10], min_n_ticks=_LEAST_TICKS)
    return [float(value) for value in locator.tick_values(low, high) if low <= value <= high]


def tick_labels(values: list[float]) -> list[str]:
    """Write all values plainly, or all with a power of ten."""
    if all(value == 0 or _LEAST_PLAIN <= abs(value) < _GREATEST_PLAIN for value in values):
        texts = [f"{value + 0.0:.6g}" for value in values]
    else:
        texts = [_with_power(value) for value in values]
    return [text.replace("-", "−") for text in texts]


def short_number(value: float) -> str:
    """Write three digits, as in 95000, 0.0123 or 1.4e−9."""
    rounded = float(f"{value:.3g}")
    text = re.sub(r"e\+?(-?)0*", r"e\1", f"{rounded + 0.0:g}")
    return text.replace("-", "−")


def abbreviate_counts(axes: "Axes") -> None:
    """Write 300,000 on the x axis as 300k."""
    from matplotlib import ticker

    axes.xaxis.set_major_locator(ticker.MaxNLocator(nbins=6, steps=[1, 2, 5, 10], integer=True))
    axes.xaxis.set_major_formatter(ticker.EngFormatter(sep=""))


def _with_power(value: float) -> str:
    if value == 0:
        return "0"
    digits, _, exponent = f"{value:.5e}".partition("e")
    digits = digits.rstrip("0").rstrip(".")
    power = "10" + str(int(exponent)).translate(_SUPERSCRIPTS)
    return power if digits == "1" else f"{digits}×{power}"
