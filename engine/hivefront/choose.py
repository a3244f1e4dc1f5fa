"""Choosing solutions from a front."""

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats, Ints
from hivefront.errors import InputError

__all__ = ["compromise", "knee", "thin"]


def knee(F: ArrayLike, maximize: ArrayLike = False) -> int | None:
    """Find the row where the front bulges most toward the ideal point, or None if it does not.

    >>> knee([(0, 10), (1, 2), (5, 1), (10, 0)])
    1
    """
    totals = _shortfalls(F, maximize).sum(axis=1)
    ends = _shortfalls(F, maximize).argmax(axis=0) if len(totals) else []
    if len(totals) < 3 or totals.min() > min(totals[end] for end in ends) - 0.01:
        return None
    return int(totals.argmin())


def compromise(F: ArrayLike, weights: ArrayLike, maximize: ArrayLike = False) -> int:
    """Find the row whose largest weighted shortfall from the best values is least.

    Shortfalls are shares of each objective's range, so units do not matter.
    """
    shortfalls, shares = _shortfalls(F, maximize), np.asarray(weights, float)
    if len(shortfalls) == 0:
        raise InputError("An empty front has no compromise.")
    if shares.shape != shortfalls.shape[1:] or not (
        shares.min() >= 0 and 0 < shares.sum() < np.inf
    ):
        raise InputError("Give one weight for each objective: none negative, and not all 0.")
    worst = (shortfalls * shares / shares.sum()).max(axis=1)
    return int((worst + 1e-6 * shortfalls.sum(axis=1)).argmin())


def thin(F: ArrayLike, count: int) -> Ints:
    """Pick the rows of `count` evenly spread points, each objective's extremes among them."""
    if count < 1:
        raise InputError(f"A front can be thinned to 1 point or more, not {count}.")
    points = _unit_scaled(F)
    if len(points) <= count:
        return np.arange(len(points))
    extremes = dict.fromkeys([*points.argmin(axis=0).tolist(), *points.argmax(axis=0).tolist()])
    chosen = list(extremes)[:count]
    pinned = len(chosen)
    distance = ((points - points[chosen][_nearest(points, points[chosen])]) ** 2).sum(axis=1)
    while len(chosen) < count:
        distance[chosen] = -1.0
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, ((points - points[chosen[-1]]) ** 2).sum(axis=1))
    return np.sort(_even_out(points, np.array(chosen), pinned))


def _even_out(points: Floats, chosen: Ints, pinned: int, rounds: int = 10) -> Ints:
    """Move each free pick to the point nearest the middle of those that it stands for."""
    for _ in range(rounds):
        owner = _nearest(points, points[chosen])
        owner[chosen] = np.arange(len(chosen))
        middles = np.zeros((len(chosen), points.shape[1]))
        np.add.at(middles, owner, points)
        middles /= np.bincount(owner)[:, None]
        order = np.lexsort((((points - middles[owner]) ** 2).sum(axis=1), owner))
        moved = order[np.searchsorted(owner[order], np.arange(len(chosen)))]
        if np.array_equal(moved[pinned:], chosen[pinned:]):
            break
        chosen[pinned:] = moved[pinned:]
    return chosen


def _shortfalls(F: ArrayLike, maximize: ArrayLike) -> Floats:
    return _unit_scaled(np.asarray(F, float) * np.where(maximize, -1.0, 1.0))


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
    order = np.argsort(among[:, 0])
    if points.shape[1] == 2 and _is_a_curve(points):  # the nearest is then just before or after
        after = np.minimum(np.searchsorted(among[order, 0], points[:, 0]), len(among) - 1)
        pair = order[np.maximum(after - 1, 0)], order[after]
        before_it, after_it = (((points - among[each]) ** 2).sum(axis=1) for each in pair)
        return np.where(before_it <= after_it, *pair)
    from scipy.spatial import KDTree  # slow to import, and not needed to open the window

    return np.asarray(KDTree(among).query(points)[1])
