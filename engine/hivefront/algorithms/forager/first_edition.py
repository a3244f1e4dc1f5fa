"""The archive of Forager's first edition, with which runs in older workspaces are replayed.

It is the plain ε-grid of `archives/epsilon.py`, on linear scales. Its results must not change.
"""

import numpy as np
from numpy.typing import NDArray

from hivefront.algorithms.forager.memory import Memory
from hivefront.algorithms.forager.subset_selection import (
    REFERENCE,
    has_enough_volume,
    without_outliers,
)
from hivefront.archives.epsilon import rebuild_boxes
from hivefront.archives.epsilon_fitting import FINEST, is_close, robust_extent, round_to_two_digits
from hivefront.archives.thinning import thin_linearly, unit_scaled
from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats, Ints
from hivefront.core.cycle import Settings
from hivefront.core.hive import Hive

# Sizes of the archive, as multiples of the size of the final front.
_START_BOXES_ABOVE = 2
_KEEP_BOXES_ABOVE = 1
_COARSEN_ABOVE = 20
_COARSENING = 0.85  # the factor for the resolution

_SHARE_OF_GREEDY = 0.993  # so much of the greedy choice's hypervolume is enough
_BASE_RAYS = 600
_MOST_TABLE_CELLS = 20_000_000
_ALREADY_CHOSEN = -1  # in the place of a gain


@kernel
def fit_linear_grid(hive: Hive, settings: Settings, memory: Memory) -> bool:
    """Fit ε to the archive, and say whether it has changed."""
    plan = memory.plan
    mode = memory.grid.mode
    epsilon = memory.boxes.epsilon
    relative_size = hive.archive.status.size / settings.archive_size
    if relative_size > _COARSEN_ABOVE:
        plan.resolution *= _COARSENING
    mode.uses_boxes = relative_size > (_KEEP_BOXES_ABOVE if mode.uses_boxes else _START_BOXES_ABOVE)
    changed = False
    for k in range(len(epsilon)):
        wanted = FINEST
        if mode.uses_boxes:
            wanted = max(robust_extent(hive.archive, k, memory.work) / plan.resolution, FINEST)
        if not is_close(wanted, epsilon[k]):
            epsilon[k] = round_to_two_digits(wanted) if mode.uses_boxes else FINEST
            changed = True
    if changed:
        rebuild_boxes(hive.archive, memory.boxes)
    return changed


def select_linear_subset(F: Floats, count: int) -> Ints:
    if len(F) <= count:
        return np.arange(len(F))
    rows = without_outliers(F, count)
    points = unit_scaled(F[rows])
    even = thin_linearly(points, count)
    if has_enough_volume(points, even):
        return rows[even]
    return rows[np.sort(_swap_towards_greedy(_volumes_along_random_rays(points), even))]


def _volumes_along_random_rays(points: Floats) -> NDArray[np.float32]:
    """Make a table of the volume that each point (row) dominates along each ray (column).

    The hypervolume of a set is in proportion to the sum, over the rays, of its largest entries.
    """
    n_obj = points.shape[1]
    wanted_rays = _BASE_RAYS * max(n_obj - 1, 2) ** 2
    ray_count = min(wanted_rays, _MOST_TABLE_CELLS // len(points) + _BASE_RAYS)
    rays = 1 - np.random.default_rng(0).random((n_obj, ray_count))
    # Each ray is stretched to the far side of the unit box, so that all stand for equal volumes.
    inverse_rays = (rays.max(axis=0) / rays).astype(np.float32)
    to_reference = (REFERENCE - points).astype(np.float32)

    # How far each ray runs before it leaves the box that the point dominates.
    lengths = to_reference[:, [0]] * inverse_rays[0]
    for k in range(1, n_obj):
        lengths = np.minimum(lengths, to_reference[:, [k]] * inverse_rays[k])
    # This is `lengths**n_obj`, but with the same last bits on every processor.
    volumes: NDArray[np.float32] = lengths
    for _ in range(1, n_obj):
        volumes = volumes * lengths
    return volumes


def _swap_towards_greedy(volumes: NDArray[np.float32], even: Ints) -> Ints:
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
