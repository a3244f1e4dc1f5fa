"""Picking evenly spread points of a front. These are NumPy functions, and not kernels."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats, Ints

_LLOYD_ROUNDS = 10

# A value is stray if it lies so many times as far from the least value as this quantile does.
STRAY_DISTANCE = 8.0
USUAL_QUANTILE = 0.8


def thin_linearly(F: Floats, count: int) -> Ints:
    """Pick evenly spread rows, with each objective scaled to its range."""
    points = unit_scaled(F)
    return even_subset(points, count, kept=extreme_rows(points))


def extreme_rows(F: Floats) -> list[int]:
    """List the rows with each objective's least value, and then those with its greatest."""
    return list(dict.fromkeys([*F.argmin(axis=0).tolist(), *F.argmax(axis=0).tolist()]))


def pull_in_strays(F: Floats) -> Floats:
    """Replace each objective's very large values by the largest of its others."""
    least, usual = np.quantile(F, [0.0, USUAL_QUANTILE], axis=0)
    is_stray = (usual > least) & ((F - least) / STRAY_DISTANCE > usual - least)
    return np.asarray(np.minimum(F, np.where(is_stray, -np.inf, F).max(axis=0)))


def even_subset(points: Floats, count: int, kept: Sequence[int]) -> Ints:
    """Pick `count` evenly spread rows, in rising order. The first of `kept` are among them."""
    if len(points) <= count:
        return np.arange(len(points))
    chosen = list(kept)[:count]
    fixed = len(chosen)
    # Farthest-point sampling: add the point that is farthest from all that are chosen.
    nearest_chosen = points[chosen][_nearest(points, points[chosen])]
    distance = _squared_distances(points, nearest_chosen)
    distance[chosen] = -1.0
    by_columns = np.asfortranarray(points) if points.shape[1] < 8 else points
    while len(chosen) < count:
        row = int(distance.argmax())
        chosen.append(row)
        distance = np.minimum(distance, _squared_distances(by_columns, points[row]))
        distance[row] = -1.0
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


def unit_scaled(F: ArrayLike) -> Floats:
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
