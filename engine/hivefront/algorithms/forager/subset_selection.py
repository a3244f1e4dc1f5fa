"""The front that Forager hands back: evenly spread, with nearly all of the hypervolume found."""

import functools

import moocore
import numpy as np

from hivefront.choose import thin
from hivefront.core.arrays import Floats, Ints

_ENOUGH = 0.993  # of the hypervolume that a subset chosen for it alone would have
_SURELY_ENOUGH = 0.99  # of that of all points, which no subset can pass
_RAYS, _MOST_CELLS, _MARGIN = 600, 20_000_000, 1.1
_OUTLYING = 8.0  # times the scale of the rest


def select_subset(F: Floats, count: int) -> Ints:
    """Pick `count` rows of a minimised front, or all of them if they fit."""
    if len(F) <= count:
        return np.arange(len(F))
    rows = _without_outliers(F, count)
    span = np.ptp(F[rows], axis=0)
    points = (F[rows] - F[rows].min(axis=0)) / np.where(span > 0, span, 1.0)
    chosen = thin(points, count)
    if F.shape[1] == 2:
        volume = functools.partial(moocore.hypervolume, ref=[_MARGIN] * 2)
        if volume(points[chosen]) >= _SURELY_ENOUGH * volume(points):
            return rows[chosen]
    return rows[np.sort(_traded_for_volume(_reaches(points), chosen))]


def _without_outliers(F: Floats, count: int) -> Ints:
    """Leave out points that are vastly worse in one objective and barely better in any."""
    low, high = np.quantile(F, [0.0, 0.8], axis=0)
    scale = np.where(high > low, high - low, np.inf)
    far = ((F - low) / scale).max(axis=1) > _OUTLYING
    usual = F[~far]
    for row in np.flatnonzero(far) if len(usual) else ():
        far[row] = ((usual - F[row]) / scale).max(axis=1).min() < 0.02
    far[np.flatnonzero(far)[len(F) - count :]] = False
    return np.flatnonzero(~far)


def _reaches(points: Floats) -> Floats:
    """For each point and ray from the reference point, the volume that it dominates along it."""
    count = min(_RAYS * max(points.shape[1] - 1, 2) ** 2, _MOST_CELLS // len(points) + _RAYS)
    rays = 1 - np.random.default_rng(0).random((points.shape[1], count))
    inverse = (rays.max(axis=0) / rays).astype(np.float32)  # each stands for as much of the box
    room = (_MARGIN - points).astype(np.float32)
    lengths = functools.reduce(np.minimum, (room[:, [k]] * inverse[k] for k in range(len(rays))))
    return np.asarray(functools.reduce(np.multiply, [lengths] * len(rays)))


def _traded_for_volume(reaches: Floats, even: Ints) -> Ints:
    """Swap the even picks that add least for others, until they are nearly as good as greed's."""
    greedy, chosen = _greedy(reaches, len(even)), even.copy()
    goal = _ENOUGH * reaches[greedy].max(axis=0).sum()
    for _ in range(len(even)):
        own = reaches[chosen]
        holder, rays = own.argmax(axis=0), np.arange(own.shape[1])
        best = own[holder, rays]
        if best.sum() >= goal:
            return chosen
        own[holder, rays] = 0
        losses = np.bincount(holder, best - own.max(axis=0), len(chosen))
        gains = np.maximum(reaches[greedy] - best, 0).sum(axis=1)
        if gains.max() == 0:
            break
        chosen[losses.argmin()] = greedy[gains.argmax()]
    return greedy


def _greedy(reaches: Floats, count: int) -> Ints:
    """A point's gain only falls, so an old gain that is still the largest needs no rival's."""
    best, gains, chosen = np.zeros_like(reaches[0]), reaches.sum(axis=1), list[int]()
    while len(chosen) < count:
        row = int(gains.argmax())
        gains[row] = np.maximum(reaches[row] - best, 0).sum()
        if gains[row] >= gains.max():
            chosen.append(row)
            best, gains[row] = np.maximum(best, reaches[row]), -1
    return np.array(chosen)
