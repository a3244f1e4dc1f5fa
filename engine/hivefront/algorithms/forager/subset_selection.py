"""Choosing the front that Forager returns: evenly spread, with nearly all of the hypervolume.

We start from evenly spread points, and swap some for others until the hypervolume is nearly that
of a greedy choice. The hypervolume is estimated along random rays from the reference point, which
is quick for any number of objectives.
"""

import moocore
import numpy as np
from numpy.typing import NDArray

from hivefront.choose import thin
from hivefront.core.arrays import Floats, Ints

_REFERENCE = 1.1  # in every objective, when the front is scaled to [0, 1]
_SHARE_OF_GREEDY = 0.993  # so much of the greedy choice's hypervolume is enough
_SHARE_OF_ALL = 0.99  # and so much of that of all points, which no subset can exceed

_BASE_RAYS = 600
_MOST_TABLE_CELLS = 20_000_000  # limits the memory for points × rays

# An objective's scale is the distance from its best value to this quantile.
_SCALE_QUANTILE = 0.8
_OUTLIER_SCALES = 8.0  # an outlier is so far from the best value in some objective
_NEGLIGIBLE_LEAD = 0.02  # and beats some usual point by less than this in every objective

_ALREADY_CHOSEN = -1  # in the place of a gain


def select_subset(F: Floats, count: int) -> Ints:
    """Pick `count` rows of a minimised front, or all of them if there are no more."""
    if len(F) <= count:
        return np.arange(len(F))
    rows = _without_outliers(F, count)
    span = np.ptp(F[rows], axis=0)
    points = (F[rows] - F[rows].min(axis=0)) / np.where(span > 0, span, 1.0)
    even = thin(points, count)
    if F.shape[1] == 2:  # the exact hypervolume is then cheap, and often shows that we are done
        reference = [_REFERENCE, _REFERENCE]
        whole_volume = moocore.hypervolume(points, ref=reference)
        if moocore.hypervolume(points[even], ref=reference) >= _SHARE_OF_ALL * whole_volume:
            return rows[even]
    chosen = _swap_for_volume(_volumes_along_rays(points), even)
    return rows[np.sort(chosen)]


def _without_outliers(F: Floats, count: int) -> Ints:
    """Leave out points that are far worse in one objective and hardly better in any."""
    low, high = np.quantile(F, [0.0, _SCALE_QUANTILE], axis=0)
    scale = np.where(high > low, high - low, np.inf)
    is_far = ((F - low) / scale).max(axis=1) > _OUTLIER_SCALES
    usual = F[~is_far]
    outliers = []
    for row in np.flatnonzero(is_far):
        leads = ((usual - F[row]) / scale).max(axis=1)
        if len(usual) == 0 or leads.min() < _NEGLIGIBLE_LEAD:
            outliers.append(row)
    most_left_out = len(F) - count
    return np.delete(np.arange(len(F)), outliers[:most_left_out])


def _volumes_along_rays(points: Floats) -> NDArray[np.float32]:
    """Make a table of the volume that each point (row) dominates along each ray (column).

    The hypervolume of a set is in proportion to the sum, over the rays, of its largest entries.
    """
    n_obj = points.shape[1]
    wanted_rays = _BASE_RAYS * max(n_obj - 1, 2) ** 2
    ray_count = min(wanted_rays, _MOST_TABLE_CELLS // len(points) + _BASE_RAYS)
    rays = 1 - np.random.default_rng(0).random((n_obj, ray_count))
    # Each ray is stretched to the far side of the unit box, so that all stand for equal volumes.
    inverse_rays = (rays.max(axis=0) / rays).astype(np.float32)
    to_reference = (_REFERENCE - points).astype(np.float32)

    # How far each ray runs before it leaves the box that the point dominates.
    lengths = to_reference[:, [0]] * inverse_rays[0]
    for k in range(1, n_obj):
        lengths = np.minimum(lengths, to_reference[:, [k]] * inverse_rays[k])
    # This is `lengths**n_obj`, but with the same last bits on every processor.
    volumes: NDArray[np.float32] = lengths
    for _ in range(1, n_obj):
        volumes = volumes * lengths
    return volumes


def _swap_for_volume(volumes: NDArray[np.float32], even: Ints) -> Ints:
    """Swap the points that add least for points of the greedy choice, until that is nearly met."""
    greedy = _greedy_choice(volumes, len(even))
    goal = _SHARE_OF_GREEDY * volumes[greedy].max(axis=0).sum()
    rays = np.arange(volumes.shape[1])
    chosen = even.copy()
    for _ in range(len(even)):
        table = volumes[chosen]
        best_point = table.argmax(axis=0)
        best = table[best_point, rays]
        if best.sum() >= goal:
            return chosen
        # Without a point, each ray on which it is the best falls back to the second best.
        table[best_point, rays] = 0
        second_best = table.max(axis=0)
        losses = np.bincount(best_point, weights=best - second_best, minlength=len(chosen))
        gains = np.maximum(volumes[greedy] - best, 0).sum(axis=1)
        if gains.max() == 0:
            break
        chosen[losses.argmin()] = greedy[gains.argmax()]
    return greedy


def _greedy_choice(volumes: NDArray[np.float32], count: int) -> Ints:
    """Add the point with the largest gain, `count` times, by the lazy greedy algorithm.

    A point's gain can only fall as others are added. So we update only the largest stored gain,
    and if that is still the largest, its point is the best.
    """
    best = np.zeros_like(volumes[0])
    gains = volumes.sum(axis=1)
    chosen: list[int] = []
    while len(chosen) < count:
        row = int(gains.argmax())
        gains[row] = np.maximum(volumes[row] - best, 0).sum()
        if gains[row] >= gains.max():
            chosen.append(row)
            best = np.maximum(best, volumes[row])
            gains[row] = _ALREADY_CHOSEN
    return np.array(chosen)
