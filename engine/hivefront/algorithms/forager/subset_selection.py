"""Choosing the front that Forager returns: evenly spread, with nearly all of the hypervolume.

We start from evenly spread points, and swap some for others while that adds enough hypervolume. The
hypervolume is estimated along rays from the reference point, which is quick for any number of
objectives. Both are measured on scales that suit the front, and each objective's best point stays.
"""

from collections.abc import Sequence
from typing import TypeAlias

import moocore
import numpy as np
from numpy.typing import NDArray

from hivefront.archives.scale_fitting import scales_for
from hivefront.archives.scales import Scales, to_scales
from hivefront.archives.thinning import (
    STRAY_DISTANCE,
    USUAL_QUANTILE,
    even_subset,
    extreme_rows,
    pull_in_strays,
    unit_scaled,
)
from hivefront.core.arrays import Floats, Ints

REFERENCE = 1.1  # in every objective, when the front is scaled to [0, 1]
_SHARE_OF_ALL = 0.99  # so much of the hypervolume of all points is enough
_LEAST_GAIN = 0.04  # of a swap, as a share of the hypervolume for each point of the choice

_BASE_RAYS = 400
_MOST_TABLE_CELLS = 20_000_000  # limits the memory for rays × points
_CELLS_IN_CACHE = 50_000
_PRIMES = [n for n in range(2, 128) if all(n % d for d in range(2, n))]  # one for each objective

_NEGLIGIBLE_LEAD = 0.02  # an outlier beats some usual point by less than this in every objective
_ALPHA = 0.003  # a lead counts only if it is this share of the losses in other objectives
_OBJECTIVES_FOR_ALPHA = 5

Table: TypeAlias = NDArray[np.float32]


def select_subset(F: Floats, count: int, scales: Scales | None = None) -> Ints:
    """Pick `count` rows of a minimised front, or all of them if there are no more."""
    if len(F) <= count:
        return np.arange(len(F))
    placed = to_scales(scales or scales_for(F), F)
    best_rows = list(dict.fromkeys(F.argmin(axis=0).tolist()))[:count]
    rows = without_outliers(placed, count)
    rows = np.union1d(rows[_without_resistant(placed[rows], count)], best_rows)
    pulled_in = pull_in_strays(placed[rows])
    points = unit_scaled(pulled_in)
    best = np.searchsorted(rows, best_rows).tolist()
    even = even_subset(points, count, kept=list(dict.fromkeys([*best, *extreme_rows(points)])))
    points[placed[rows] > pulled_in] = REFERENCE  # a stray point has no volume
    if has_enough_volume(points, even):
        return rows[even]
    return rows[np.sort(_swap_for_volume(_volumes_along_rays(points), even, kept=best))]


def without_outliers(F: Floats, count: int) -> Ints:
    """Leave out points that are far worse in one objective and hardly better in any."""
    low, high = np.quantile(F, [0.0, USUAL_QUANTILE], axis=0)
    scale = np.where(high > low, high - low, np.inf)
    is_far = ((F - low) / scale).max(axis=1) > STRAY_DISTANCE
    usual = F[~is_far]
    outliers = []
    for row in np.flatnonzero(is_far):
        leads = ((usual - F[row]) / scale).max(axis=1)
        if len(usual) == 0 or leads.min() < _NEGLIGIBLE_LEAD:
            outliers.append(row)
    most_left_out = len(F) - count
    return np.delete(np.arange(len(F)), outliers[:most_left_out])


def _without_resistant(F: Floats, count: int) -> Ints:
    """Leave out dominance-resistant points, by α-dominance (Ikeda and others, 2001).

    With many objectives, a poor point often survives by a tiny lead in one of them. It would
    stretch the ranges by which the others are chosen.
    """
    if F.shape[1] >= _OBJECTIVES_FOR_ALPHA:
        points = unit_scaled(F)
        mixed = points + _ALPHA * points.sum(axis=1, keepdims=True)
        rows = np.flatnonzero(moocore.is_nondominated(mixed))
        if len(rows) >= count:
            return rows
    return np.arange(len(F))


def has_enough_volume(points: Floats, chosen: Ints) -> bool:
    """With two objectives the exact hypervolume is cheap, and often shows that we are done."""
    if points.shape[1] != 2:
        return False
    reference = [REFERENCE, REFERENCE]
    whole_volume = moocore.hypervolume(points, ref=reference)
    return bool(moocore.hypervolume(points[chosen], ref=reference) >= _SHARE_OF_ALL * whole_volume)


def _rays(count: int, n_obj: int) -> Floats:
    """Spread rays evenly over the far faces of the unit box, so that all stand for equal volumes.

    The places on a face follow a Kronecker sequence, whose steps are the roots of primes.
    """
    per_face = count // n_obj + 1
    steps = np.sqrt(_PRIMES[: n_obj - 1])
    on_face = 1 - (np.arange(per_face)[:, None] + 0.5) * steps % 1
    on_face[:, 0] = (np.arange(per_face) + 0.5) / per_face
    return np.vstack([np.insert(on_face, k, 1.0, axis=1) for k in range(n_obj)])


def _volumes_along_rays(points: Floats) -> Table:
    """Make a table of the volume that each point (column) dominates along each ray (row).

    The hypervolume of a set is in proportion to the sum, over the rays, of its largest entries.
    """
    n_obj = points.shape[1]
    wanted_rays = _BASE_RAYS * max(n_obj - 1, 2) ** 2
    rays = _rays(min(wanted_rays, _MOST_TABLE_CELLS // len(points) + _BASE_RAYS), n_obj)
    inverse_rays = (1 / rays).astype(np.float32)
    to_reference = np.ascontiguousarray((REFERENCE - points).T, np.float32)
    volumes = np.empty((len(rays), len(points)), np.float32)
    for part in _parts(volumes):
        # How far each ray runs before it leaves the box that the point dominates.
        lengths = inverse_rays[part, 0, None] * to_reference[0]
        for k in range(1, n_obj):
            np.minimum(lengths, inverse_rays[part, k, None] * to_reference[k], out=lengths)
        # This is `lengths**n_obj`, but with the same last bits on every processor.
        np.multiply(lengths, lengths, out=volumes[part])
        for _ in range(2, n_obj):
            volumes[part] *= lengths
    return volumes


def _parts(table: Table) -> list[slice]:
    """Cut a table into groups of rows that fit into the processor's cache."""
    rows = _CELLS_IN_CACHE // table.shape[1] + 1
    return [slice(first, first + rows) for first in range(0, len(table), rows)]


def _swap_for_volume(volumes: Table, even: Ints, kept: Sequence[int]) -> Ints:
    """Swap the chosen point that adds least for the other that would add most, while that pays."""
    chosen = even.copy()
    must_stay = np.isin(chosen, kept)
    table = volumes[:, chosen]
    winner, best, second_best = _best_two(table)
    gains = _gains(volumes, best)
    least_gain = _LEAST_GAIN * best.sum(dtype=float) / len(chosen)
    for _ in range(2 * len(chosen)):
        # Without a point, each ray on which it is the best falls back to the second best.
        losses = np.bincount(winner, weights=best - second_best, minlength=len(chosen))
        losses[must_stay] = np.inf
        gains[chosen] = 0.0
        leaving = losses.argmin()
        entering = gains.argmax()
        if gains[entering] - losses[leaving] <= least_gain:
            break
        # Only the rays on which either point is among the best two are affected.
        rays = np.flatnonzero(np.maximum(table[:, leaving], volumes[:, entering]) >= second_best)
        chosen[leaving] = entering
        table[:, leaving] = volumes[:, entering]
        old_best = best.copy()
        winner[rays], best[rays], second_best[rays] = _best_two(table[rays])
        rays = np.flatnonzero(best != old_best)
        gains += _gains(volumes[rays], best[rays]) - _gains(volumes[rays], old_best[rays])
    return chosen


def _best_two(table: Table) -> tuple[Ints, Table, Table]:
    """For each row, return the column of its largest entry, that entry, and the next largest."""
    rows = np.arange(len(table))
    winner = table.argmax(axis=1)
    others = table.copy()
    others[rows, winner] = 0
    return winner, table[rows, winner], others.max(axis=1)


def _gains(volumes: Table, best: Table) -> Floats:
    """For each point, add up how far it reaches beyond `best` on each ray."""
    gains = np.zeros(volumes.shape[1])
    for part in _parts(volumes):
        beyond = np.maximum(volumes[part], best[part, None])
        beyond -= best[part, None]
        gains += beyond.sum(axis=0)
    return gains
