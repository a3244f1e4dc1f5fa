"""Fitting the archive's grid to the front: its scales, and the widths of its boxes."""

import math

from hivefront.algorithms.forager.memory import Memory
from hivefront.algorithms.forager.parameters import FIRST_EDITION
from hivefront.archives.epsilon_fitting import FINEST, is_close, round_to_two_digits, width_on_scale
from hivefront.archives.reserve import row_of
from hivefront.archives.scale_fitting import SAMPLE_SIZE, add_to_sample, fit_scales, largest_shift
from hivefront.archives.scaled_grid import offer_reserve, purge_reserve, rebuild_grid
from hivefront.archives.scales import copy_scales
from hivefront.compiler.kernels import kernel
from hivefront.core.cycle import Settings
from hivefront.core.hive import Hive

# Boxes along an objective, for each point of the final front along that objective.
_BOXES_PER_POINT_IN_2D = 7.0
_BOXES_PER_POINT = 5.0
_BOXES_PER_POINT_IN_FIRST_EDITION = 5.7

# Sizes of the archive, as multiples of the size of the final front: above the first it starts to
# use boxes, and below the second it makes them finer.
_SIZES_FOR_FEW_OBJECTIVES = (2.0, 1.2)
_SIZES_FOR_MANY_OBJECTIVES = (20.0, 6.0)
MANY_OBJECTIVES = 4
_COARSEN_ABOVE = 20.0
_RELAX_FACTOR = 2.5  # at so many times the second size, finer boxes are no longer needed

_RESOLUTION_STEP = 1.35
_SAME_RESOLUTION = 1.1  # up to this factor
_MOST_RESOLUTION = 1e6
# After the reserve has overflowed, ε may be too small or too large by these factors.
_TOO_FINE = 1.7
_TOO_COARSE = 2.5

# The scales change only if that moves some point by more than this share of the front's extent.
_LEAST_SHIFT = 0.1
_LEAST_LATE_SHIFT = 0.5  # after the reserve has overflowed
_RESERVE_IN_SAMPLE = 32

_PURGES = 8  # the reserve is purged when it has filled half of its room, and at least this part


def first_resolution(settings: Settings, n_obj: int) -> float:
    archive_size: int = settings.archive_size
    if n_obj == 2:
        return _BOXES_PER_POINT_IN_2D * archive_size
    points_along_an_objective: float = archive_size ** (1 / (n_obj - 1))
    if settings.edition == FIRST_EDITION:
        return _BOXES_PER_POINT_IN_FIRST_EDITION * points_along_an_objective
    return _BOXES_PER_POINT * points_along_an_objective


@kernel
def refit_scales(hive: Hive, memory: Memory) -> bool:
    """Fit the scales, and say whether they have changed. Then `refit_grid` must follow."""
    fit_new_scales(hive, memory)
    shift = largest_shift(memory.sample, memory.grid.scales, memory.new_scales)
    if shift <= (_LEAST_LATE_SHIFT if memory.grid.reserve.queue.overflowed else _LEAST_SHIFT):
        return False
    copy_scales(memory.new_scales, memory.grid.scales)
    return True


@kernel
def fit_new_scales(hive: Hive, memory: Memory) -> None:
    """Fill in `memory.new_scales`. The archive must not be empty."""
    _draw_sample(hive, memory)
    fit_scales(memory.sample, memory.new_scales)


@kernel
def _draw_sample(hive: Hive, memory: Memory) -> None:
    """Take the extremes, other members, and some of the reserve, which shows what boxes hide."""
    archive = hive.archive
    F = archive.points.F
    slots = archive.slots[: archive.status.size]
    sample = memory.sample
    sample.size.count = 0
    for k in range(F.shape[1]):
        best = slots[0]
        worst = slots[0]
        for slot in slots:
            if F[slot, k] < F[best, k]:
                best = slot
            if F[slot, k] > F[worst, k]:
                worst = slot
        add_to_sample(sample, F, best)
        add_to_sample(sample, F, worst)
    members = min(len(slots), SAMPLE_SIZE - _RESERVE_IN_SAMPLE)
    for i in range(members):
        add_to_sample(sample, F, slots[i * len(slots) // members])
    reserve = memory.grid.reserve
    others = min(reserve.queue.count, _RESERVE_IN_SAMPLE)
    for i in range(others):
        add_to_sample(sample, reserve.points.F, row_of(reserve, i * reserve.queue.count // others))


@kernel
def refit_grid(hive: Hive, settings: Settings, memory: Memory, has_new_scales: bool) -> bool:
    """Fit the boxes to the archive's extent and size, and say whether they have changed."""
    grid = memory.grid
    relative_size = hive.archive.status.size / settings.archive_size
    start_above, refine_below = _SIZES_FOR_FEW_OBJECTIVES
    if len(grid.epsilon) >= MANY_OBJECTIVES:
        start_above, refine_below = _SIZES_FOR_MANY_OBJECTIVES

    starts = not grid.mode.uses_boxes and relative_size > start_above
    step = 0
    if starts:
        grid.mode.uses_boxes = True
    elif grid.mode.uses_boxes:
        step = _resolution_step(memory, relative_size, refine_below)

    if starts or has_new_scales or not grid.reserve.queue.overflowed:
        memory.plan.resolution *= math.pow(_RESOLUTION_STEP, step)
        changed = _fit_all_widths(hive, memory, must_change=starts or has_new_scales)
    else:
        changed = _halve_or_double_one_width(hive, memory, step)
    if changed:
        rebuild_grid(hive.archive, grid)
    return changed


@kernel
def _resolution_step(memory: Memory, relative_size: float, refine_below: float) -> int:
    """Return 1 for finer boxes, -1 for coarser ones, or 0."""
    plan = memory.plan
    if relative_size > _COARSEN_ABOVE:
        return -1
    if relative_size < refine_below and memory.grid.reserve.queue.count > 0:
        return 1 if plan.resolution < _MOST_RESOLUTION else 0
    is_refined = plan.resolution > _SAME_RESOLUTION * plan.first_resolution
    return -1 if is_refined and relative_size > _RELAX_FACTOR * refine_below else 0


@kernel
def _wanted_width(hive: Hive, memory: Memory, k: int) -> float:
    width = width_on_scale(hive.archive, memory.grid.scales, k, memory.work)
    return min(max(width / memory.plan.resolution, FINEST), 1 / FINEST**3)


@kernel
def _fit_all_widths(hive: Hive, memory: Memory, must_change: bool) -> bool:
    epsilon = memory.grid.epsilon
    changed = must_change
    for k in range(len(epsilon)):
        wanted = _wanted_width(hive, memory, k)
        if must_change or not is_close(wanted, epsilon[k]):
            epsilon[k] = round_to_two_digits(wanted)
            changed = True
    return changed


@kernel
def _halve_or_double_one_width(hive: Hive, memory: Memory, step: int) -> bool:
    """Once points have been forgotten, change the boxes seldom, and keep their walls in place."""
    epsilon = memory.grid.epsilon
    too_fine = 0
    too_coarse = 0
    largest_ratio = 0.0
    smallest_ratio = math.inf
    for k in range(len(epsilon)):
        ratio = _wanted_width(hive, memory, k) / epsilon[k]
        if ratio > largest_ratio:
            too_fine = k
            largest_ratio = ratio
        if ratio < smallest_ratio:
            too_coarse = k
            smallest_ratio = ratio
    memory.plan.resolution *= math.pow(2.0, step / len(epsilon))
    if step < 0 or (step == 0 and largest_ratio > _TOO_FINE):
        epsilon[too_fine] *= 2
        memory.grid.mode.cautious = len(epsilon) >= MANY_OBJECTIVES
        return True
    if step > 0 or smallest_ratio < 1 / _TOO_COARSE:
        epsilon[too_coarse] /= 2
        return True
    return False


@kernel
def tend_reserve(hive: Hive, memory: Memory) -> None:
    """Offer the reserve to a changed grid, or make room in it while it is still complete."""
    plan = memory.plan
    reserve = memory.grid.reserve
    queue = reserve.queue
    if queue.waiting > 0:
        offer_reserve(hive.archive, memory.grid)
    elif not queue.overflowed:
        capacity = len(reserve.points.found)
        plan.reserve_after_purge = min(plan.reserve_after_purge, queue.count)
        room = capacity - plan.reserve_after_purge
        if queue.count - plan.reserve_after_purge >= max(room // 2, capacity // _PURGES):
            purge_reserve(hive.archive, memory.grid)
            plan.reserve_after_purge = queue.count
