"""Choosing solutions from a front."""

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.errors import InputError
from hivefront.selection import Selection, signs_of

__all__ = ["compromise", "knee", "spans_decades", "thin"]

_LEAST_BULGE = 0.01  # of a knee, as a share of the objectives' ranges
_TIE_BREAK = 1e-6  # the weight of the summed shortfalls in a compromise
_LLOYD_ROUNDS = 10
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
    linear_middle, log_middle = _unit_scaled(np.column_stack([values, logarithms])).mean(axis=0)
    return bool(abs(log_middle - 0.5) <= abs(linear_middle - 0.5))


def thin(F: ArrayLike, count: int) -> Ints:
    """Pick the rows of `count` evenly spread points, each objective's extremes among them."""
    if count < 1:
        raise InputError(f"A front can be thinned to 1 point or more, not {count}.")
    points = _unit_scaled(F)
    if len(points) <= count:
        return np.arange(len(points))
    extremes = dict.fromkeys([*points.argmin(axis=0).tolist(), *points.argmax(axis=0).tolist()])
    chosen = list(extremes)[:count]
    fixed = len(chosen)
    # Farthest-point sampling: add the point that is farthest from all that are chosen.
    nearest_chosen = points[chosen][_nearest(points, points[chosen])]
    distance = _squared_distances(points, nearest_chosen)
    while len(chosen) < count:
        distance[chosen] = -1.0
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, _squared_distances(points, points[chosen[-1]]))
    return np.sort(_even_out(points, np.array(chosen), fixed))


def _even_out(points: Floats, chosen: Ints, fixed: int) -> Ints:
    """Lloyd's algorithm: move each chosen row to the point nearest its cluster's centre.

    The first `fixed` rows of `chosen` do not move.
    """
    clusters = np.arange(len(chosen))
    for _ in range(_LLOYD_ROUNDS):
        cluster = _nearest(points, points[chosen])
        cluster[chosen] = clusters
        centres = np.zeros((len(chosen), points.shape[1]))
        np.add.at(centres, cluster, points)
        centres /= np.bincount(cluster)[:, None]
        # Sorted by cluster, then by distance, each cluster begins with its most central point.
        order = np.lexsort((_squared_distances(points, centres[cluster]), cluster))
        moved = order[np.searchsorted(cluster[order], clusters)]
        if np.array_equal(moved[fixed:], chosen[fixed:]):
            break
        chosen[fixed:] = moved[fixed:]
    return chosen


def _squared_distances(points: Floats, others: Floats) -> Floats:
    return np.asarray(((points - others) ** 2).sum(axis=1))


def _shortfalls(F: ArrayLike, maximize: Selection) -> Floats:
    points = np.asarray(F, float)
    if len(points) == 0:
        return np.empty((0, points.shape[-1]))
    return _unit_scaled(points * signs_of(maximize, points.shape[-1], F))


def _unit_scaled(F: ArrayLike) -> Floats:
    points = np.asarray(F, float)
    if len(points) == 0:
        return points
    span = np.ptp(points, axis=0)
    return np.asarray((points - points.min(axis=0)) / np.where(span > 0, span, 1.0))


def _is_a_curve(points: Floats) -> bool:
    across, down = np.diff(points, axis=0).T
    return bool((across > 0).all() and ((down < 0).all() or (down > 0).all()))


def _nearest(points: Floats, among: Floats) -> Ints:
    """For each point, find the nearest row of `among`."""
    order = np.argsort(among[:, 0])
    if points.shape[1] == 2 and _is_a_curve(points):  # the nearest is then just before or after
        after = np.minimum(np.searchsorted(among[order, 0], points[:, 0]), len(among) - 1)
        left = order[np.maximum(after - 1, 0)]
        right = order[after]
        to_left = _squared_distances(points, among[left])
        to_right = _squared_distances(points, among[right])
        return np.where(to_left <= to_right, left, right)
    from scipy.spatial import KDTree  # slow to import, and not needed to open the window

    return np.asarray(KDTree(among).query(points)[1])
