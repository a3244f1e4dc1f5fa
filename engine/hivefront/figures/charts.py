"""Curves with bands, and box plots."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.figures.scales import abbreviate_counts, set_log_scale
from hivefront.figures.style import BLACK, colour_of, marker_of, wrapped

if TYPE_CHECKING:
    from matplotlib.axes import Axes

EVALUATIONS = "Evaluations"
_MOST_MARKERS = 12  # on a curve
_LOG_RATIO = 30  # of the greatest value to the least, from which boxes have a logarithmic axis
_ROW_NAME_LETTERS = 20
_ROW_GAP = 0.6  # lines


class Curve(NamedTuple):
    """A line.

    Attributes:
        label: Its name in the legend, or "".
        x, y: Its points.
        colour: Its place in the palette, or None for black.
        band: Two rows, with a band's lower and upper edge at each x.
    """

    label: str
    x: Floats
    y: Floats
    colour: int | None = 0
    band: Floats | None = None


class Distribution(NamedTuple):
    """The values behind a box. `colour` is a place in the palette, or None for black."""

    label: str
    values: Floats
    colour: int | None = 0


def draw_curves(
    axes: "Axes", curves: Sequence[Curve], x_label: str, y_label: str, logarithmic: bool = False
) -> None:
    """With `logarithmic`, the y axis is, unless that would hide a value of 0."""
    for curve in curves:
        colour = colour_of(curve.colour)
        if curve.band is not None:
            lower, upper = curve.band
            axes.fill_between(curve.x, lower, upper, color=colour, alpha=0.2, linewidth=0)
        axes.plot(
            curve.x,
            curve.y,
            color=colour,
            marker=marker_of(curve.colour),
            markevery=None if len(curve.x) <= 2 * _MOST_MARKERS else 1 / _MOST_MARKERS,
            label=curve.label,
        )
    axes.set(xlabel=x_label, ylabel=y_label)
    if x_label == EVALUATIONS:
        abbreviate_counts(axes)
    values = _finite([curve.y for curve in curves])
    if logarithmic and len(values) and values.min() > 0:
        set_log_scale(axes, "y")


def draw_boxes(axes: "Axes", distributions: Sequence[Distribution], x_label: str) -> None:
    """Draw a box in each row. As in the window, its whiskers reach to the extremes."""
    from matplotlib.colors import to_rgba

    for row, distribution in enumerate(distributions):
        values = _finite([distribution.values])
        if len(values) == 0:
            continue
        colour = colour_of(distribution.colour)
        line = {"color": colour, "linewidth": 0.8}
        axes.boxplot(
            [values],
            positions=[row],
            orientation="horizontal",
            whis=(0, 100),
            widths=0.55,
            patch_artist=True,
            manage_ticks=False,
            boxprops={"facecolor": to_rgba(colour, 0.3), "edgecolor": colour, "linewidth": 0.8},
            whiskerprops=line,
            capprops=line,
            medianprops={"color": BLACK, "linewidth": 1.2},
        )
    names = [wrapped(each.label, _ROW_NAME_LETTERS) for each in distributions]
    axes.set_yticks(range(len(names)), names)
    axes.tick_params(axis="y", length=0)
    axes.set_ylim(len(names) - 0.5, -0.5)
    axes.set_xlabel(x_label)
    values = _finite([each.values for each in distributions])
    if len(values) and 0 < _LOG_RATIO * values.min() <= values.max():
        set_log_scale(axes, "x")
    else:
        axes.locator_params(axis="x", nbins=3, min_n_ticks=3)


def rows_needed(labels: Sequence[str]) -> int:
    """Count the lines of text that `draw_boxes` needs for rows with these names."""
    most_lines = max(wrapped(label, _ROW_NAME_LETTERS).count("\n") + 1 for label in labels)
    return math.ceil((most_lines + _ROW_GAP) * len(labels))


def _finite(arrays: Sequence[Floats]) -> Floats:
    values = np.concatenate([np.empty(0), *arrays])
    return np.asarray(values[np.isfinite(values)])
