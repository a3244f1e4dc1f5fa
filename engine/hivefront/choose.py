"""Choosing solutions from a front."""

import numpy as np
from numpy.typing import ArrayLike

from hivefront.archives.scale_fitting import scales_for
from hivefront.archives.scales import to_scales
from hivefront.archives.thinning import (
    even_subset,
    extreme_rows,
    pull_in_strays,
    thin_linearly,
    unit_scaled,
)
from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.errors import InputError
from hivefront.selection import Selection, signs_of

__all__ = ["compromise", "knee", "spans_decades", "thin"]

_LEAST_BULGE = 0.01  # of a knee, as a share of the objectives' ranges
_TIE_BREAK = 1e-6  # the weight of the summed shortfalls in a compromise
_LEAST_DECADES = 2.0


def knee(F: ArrayLike, maximize: Selection = False) -> int | None:
    """Find the row where the front bulges most toward the ideal point, or None if it does not.

    >>> knee([(0, 10), (1, 2), (5, 1), (10, 0)])
    1
    """
    shortfalls = _shortfalls(F, maximize)
    totals = shortfalls.sum(axis=1)
    if len(totals) < 3:
        return None
    ends = shortfalls.argmax(axis=0)
    if totals.min() > min(totals[end] for end in ends) - _LEAST_BULGE:
        return None
    return int(totals.argmin())


def compromise(F: ArrayLike, weights: ArrayLike, maximize: Selection = False) -> int:
    """Find the row whose largest weighted shortfall from the best values is least.

    Shortfalls are shares of each objective's range, so units do not matter.
    """
    shortfalls = _shortfalls(F, maximize)
    shares = np.asarray(weights, float)
    if len(shortfalls) == 0:
        raise InputError("An empty front has no compromise.")
    one_each = shares.shape == shortfalls.shape[1:]
    if not (one_each and shares.min() >= 0 and 0 < shares.sum() < np.inf):
        raise InputError("Give one weight for each objective: none negative, and not all 0.")
    worst = (shortfalls * shares / shares.sum()).max(axis=1)
    return int((worst + _TIE_BREAK * shortfalls.sum(axis=1)).argmin())


def spans_decades(F: ArrayLike) -> Bools:
    """Say for each column whether its values are better seen on a logarithmic scale.

    They are if they are positive, span two decades or more, and lie nearer the middle of that
    scale than of a linear one. So values that only run down towards 0 do not count. Values that
    are not finite are ignored.

    >>> spans_decades([(1e-8, 1e-9, -1), (1e-6, 0.4, 0), (1e-5, 0.6, 10), (1e-3, 1, 1e4)]).tolist()
    [True, False, False]
    """
    table = np.asarray(F, float)
    if table.ndim != 2:
        raise InputError("Give a table, with a row for each solution and a column for each value.")
    return np.array([_column_spans_decades(column) for column in table.T], bool)


def _column_spans_decades(column: Floats) -> bool:
    values = column[np.isfinite(column)]
    if len(values) == 0 or values.min() <= 0:
        return False
    logarithms = np.log10(values)
    if np.ptp(logarithms) < _LEAST_DECADES:
        return False
    linear_middle, log_middle = unit_scaled(np.column_stack([values, logarithms])).mean(axis=0)
    return bool(abs(log_middle - 0.5) <= abs(linear_middle - 0.5))


def thin(F: ArrayLike, count: int, *, linear: bool = False) -> Ints:
    """Pick the rows of `count` evenly spread points, each objective's extremes among them.

    An objective that spans decades is measured on a logarithmic scale, and a few stray points do
    not crowd the others together. With `linear`, each objective is only scaled to its range, which
    suits the scoring of benchmark problems.

    >>> x = 10.0 ** np.linspace(-6, 0, 601)
    >>> np.log10(x[thin(np.c_[x, 1 / x], 3)]).round().tolist()
    [-6.0, -3.0, 0.0]
    """
    if count < 1:
        raise InputError(f"A front can be thinned to 1 point or more, not {count}.")
    table = np.asarray(F, float)
    if len(table) <= count:
        return np.arange(len(table))
    if linear:
        return thin_linearly(table, count)
    placed = to_scales(scales_for(table), table)
    points = unit_scaled(-pull_in_strays(-pull_in_strays(placed)))  # the signs are not known
    return even_subset(points, count, kept=extreme_rows(table))


def _shortfalls(F: ArrayLike, maximize: Selection) -> Floats:
    points = np.asarray(F, float)
    if len(points) == 0:
        return np.empty((0, points.shape[-1]))
    return unit_scaled(points * signs_of(maximize, points.shape[-1], F))
