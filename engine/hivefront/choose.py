"""Choosing solutions from a front."""

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats, Ints
from hivefront.errors import InputError

__all__ = ["thin"]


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
    distance = _squared_distances(points, points[chosen]).min(axis=1)
    while len(chosen) < count:
        distance[chosen] = -1.0
        chosen.append(int(distance.argmax()))
        distance = np.minimum(distance, ((points - points[chosen[-1]]) ** 2).sum(axis=1))
    return np.sort(_even_out(points, np.array(chosen), pinned))


def _even_out(points: Floats, chosen: Ints, pinned: int, rounds: int = 10) -> Ints:
    """Move each free pick to the point nearest the middle of those that it stands for."""
    for _ in range(rounds):
        owner = _squared_distances(points, points[chosen]).argmin(axis=1)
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


def _unit_scaled(F: ArrayLike) -> Floats:
    points = np.asarray(F, float)
    if len(points) == 0:
        return points
    span = np.ptp(points, axis=0)
    return np.asarray((points - points.min(axis=0)) / np.where(span > 0, span, 1.0))


def _squared_distances(A: Floats, B: Floats) -> Floats:
    return np.asarray(sum((A[:, [k]] - B[:, k]) ** 2 for k in range(A.shape[1])))
