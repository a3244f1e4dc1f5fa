"""An ε-grid that keeps what was found, whatever the objectives' scales. It is Forager's archive.

It differs from the grid of `epsilon.py` in three ways:

- The boxes are regular on each objective's scale, which may be logarithmic.
- The best value of each objective has a layer of boxes to itself, so its point always stays.
- A point that loses only by its box goes into a reserve.

While a grid stays the same, no point that it was offered dominates a member (Laumanns and others,
2002). The reserve makes this hold across changes of the grid too, until it overflows.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.archives.epsilon import log_only_departures
from hivefront.archives.epsilon_fitting import FINEST
from hivefront.archives.grid import Grid
from hivefront.archives.reserve import Reserve, clear, new_reserve, put, take_oldest
from hivefront.archives.scales import LINEAR, Scales, from_scales, new_scales, on_scale
from hivefront.compiler.kernels import kernel, square
from hivefront.compiler.records import Record, record
from hivefront.core.archive import (
    NO_MEASURE,
    NO_MEMBER,
    Archive,
    empty_slot,
    fill_slot,
    find_dominated,
    find_weak_dominator,
    find_weak_dominator_up_to,
    insert_at,
    log_offer,
    passes_constraints,
    place_for,
    remove,
)
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.codes import Reason
from hivefront.core.points import Points, copy_point, pareto_order

# How far the key of an objective's best value lies before its usual key.
_LEAD_IN_BOXES = 0.5
_RELATIVE_LEAD = 1e-14  # without boxes: just more than rounding

_HINTS = 128  # further bees share them
_NO_BEE = _HINTS - 1


@record
class Mode(Record):
    """How the grid works at present.

    Attributes:
        uses_boxes: Without boxes, every non-dominated point stays.
        cautious: Whether a point wins a box only by dominating its member. After boxes have been
            merged, a point nearer the corner might be dominated by one that is forgotten.
    """

    uses_boxes: bool
    cautious: bool


class ScaledGrid(NamedTuple):
    """The grid.

    Attributes:
        mode: How it works at present.
        scales: The scale of each objective.
        epsilon: The width of a box on each scale. Without boxes, it is the unit of the keys.
        best: The best value of each objective.
        key: A working array with one row: the key of the point that is being offered.
        hints: For each bee, the member that last kept its point out. It often does so again.
        reserve: The points that have lost only by their boxes.
    """

    mode: Mode
    scales: Scales
    epsilon: Floats
    best: Floats
    key: Floats
    hints: Ints
    reserve: Reserve


def new_scaled_grid(reserve_size: int, n_var: int, n_obj: int) -> ScaledGrid:
    return ScaledGrid(
        mode=Mode(),
        scales=new_scales(n_obj),
        epsilon=np.ones(n_obj),
        best=np.full(n_obj, np.inf),
        key=np.zeros((1, n_obj)),
        hints=np.zeros(_HINTS, np.int64),
        reserve=new_reserve(reserve_size, n_var, n_obj),
    )


def describe_scaled_grid(archive: Archive, grid: ScaledGrid) -> Grid:
    """Describe the grid for the window. Without boxes, its cells are too small to be seen."""
    size = archive.status.size
    width = grid.epsilon
    cells = np.ceil(archive.keys[:size])
    bounds = None
    if not grid.mode.uses_boxes:
        width = np.full(len(width), FINEST)
        with np.errstate(over="ignore"):
            cells = np.floor(archive.points.F[archive.slots[:size]] / FINEST)
    elif (grid.scales.threshold != LINEAR).any():
        best_corners = from_scales(grid.scales, cells * width)
        worst_corners = from_scales(grid.scales, (cells + 1) * width)
        bounds = frozen(best_corners), frozen(worst_corners)
    return Grid(
        origin=frozen(np.zeros(len(width))),
        width=frozen(width),
        cells=frozen(cells),
        counts=frozen(np.ones(size), np.int64),
        divisions=None,
        bounds=bounds,
    )


@kernel
def offer_to_grid(archive: Archive, grid: ScaledGrid, points: Points, i: int, bee: int) -> bool:
    """Offer a bee's new point, and say whether it was taken."""
    violation_before = archive.status.violation
    if not passes_constraints(archive, points, i):
        return False
    if archive.status.violation < violation_before:  # all earlier points are beaten
        clear(grid.reserve)
        grid.mode.cautious = False
        grid.best[:] = np.inf
    for k in range(len(grid.best)):
        if points.F[i, k] < grid.best[k]:
            _renew_best(archive, grid, k, points, i)
    return _offer(archive, grid, points, i, hint=bee % _HINTS)


@kernel
def _renew_best(archive: Archive, grid: ScaledGrid, k: int, points: Points, i: int) -> None:
    """Point i is the best in objective k. Those that were the best now get their usual boxes."""
    status = archive.status
    old_best = grid.best[k]
    grid.best[k] = points.F[i, k]
    member = 0
    while member < status.size:
        slot = archive.slots[member]
        if archive.points.F[slot, k] != old_best:
            member += 1
        elif pareto_order(points.F, i, archive.points.F, slot) > 0:
            remove(archive, member, Reason.DOMINATED, NO_MEASURE)
        elif archive.keys[member, k] == _key_of(grid, k, old_best):  # it has been moved already
            member += 1
        else:
            size_before = status.size
            _move_to_new_key(archive, grid, member)
            if status.size < size_before:  # others may have left too
                member = 0


@kernel
def _move_to_new_key(archive: Archive, grid: ScaledGrid, member: int) -> None:
    """Take a member out and offer it again. Only points that leave count as changes."""
    status = archive.status
    size_before = status.size
    changes_before = status.changes
    first_row = status.logged
    copy_point(archive.points, archive.slots[member], grid.reserve.taken, 0)
    remove(archive, member, Reason.DOMINATED_BOX, NO_MEASURE)
    status.logged = first_row
    _offer(archive, grid, grid.reserve.taken, 0, _NO_BEE)
    log_only_departures(archive, first_row)
    status.changes = changes_before + size_before - status.size


@kernel
def _key_of(grid: ScaledGrid, k: int, value: float) -> float:
    key = on_scale(grid.scales, k, value) / grid.epsilon[k]
    if grid.mode.uses_boxes:
        key = np.floor(key)
    if value > grid.best[k]:
        return float(key)
    if grid.mode.uses_boxes:
        return float(key - _LEAD_IN_BOXES)
    return float(key - _RELATIVE_LEAD * (1.0 + min(abs(key), 1e300)))


@kernel
def _fill_key(grid: ScaledGrid, F: Floats, i: int) -> None:
    for k in range(len(grid.epsilon)):
        grid.key[0, k] = _key_of(grid, k, F[i, k])


@kernel
def _offer(archive: Archive, grid: ScaledGrid, points: Points, i: int, hint: int) -> bool:
    """Take point i if no occupied box dominates its box, and if it beats any member in that box."""
    _fill_key(grid, points.F, i)
    member = grid.hints[hint]
    if member >= archive.status.size or not _is_no_worse(archive.keys, member, grid.key, 0):
        member = find_weak_dominator(archive, grid.key, 0)
        if member == NO_MEMBER:
            _take_new_box(archive, grid, points, i)
            return True
        grid.hints[hint] = member
    slot = archive.slots[member]
    if pareto_order(archive.keys, member, grid.key, 0) == 0:
        return _compete_for_box(archive, grid, slot, points, i)
    reason = Reason.DOMINATED_BOX if grid.mode.uses_boxes else Reason.DOMINATED
    log_offer(archive, points, i, reason, NO_MEASURE)
    if not _is_no_worse(archive.points.F, slot, points.F, i):
        put(grid.reserve, points, i)
    return False


@kernel
def _take_new_box(archive: Archive, grid: ScaledGrid, points: Points, i: int) -> None:
    uses_boxes = grid.mode.uses_boxes
    log_offer(
        archive, points, i, Reason.NEW_BOX if uses_boxes else Reason.NON_DOMINATED, NO_MEASURE
    )
    place = place_for(archive, grid.key[0, 0])
    member = find_dominated(archive, grid.key, 0, place)
    while member != NO_MEMBER:
        slot = archive.slots[member]
        if not _is_no_worse(points.F, i, archive.points.F, slot):
            put(grid.reserve, archive.points, slot)
        remove(
            archive, member, Reason.DOMINATED_BOX if uses_boxes else Reason.DOMINATED, NO_MEASURE
        )
        member = find_dominated(archive, grid.key, 0, member)
    insert_at(archive, place, points, i, grid.key, 0)


@kernel
def _compete_for_box(archive: Archive, grid: ScaledGrid, slot: int, points: Points, i: int) -> bool:
    """Of two points in one box, keep the dominating one, or else the one nearer the best corner.

    Say whether that is point i, and not the member in `slot`.
    """
    F = archive.points.F
    new_distance = _corner_distance(grid, points.F, i)
    if _is_no_worse(F, slot, points.F, i):
        is_equal = _is_no_worse(points.F, i, F, slot)
        reason = Reason.DUPLICATE if is_equal else Reason.DOMINATED_IN_BOX
        log_offer(archive, points, i, reason, new_distance)
        return False
    old_distance = _corner_distance(grid, F, slot)
    reason = Reason.DOMINATED_IN_BOX
    if not _is_no_worse(points.F, i, F, slot):
        reason = Reason.FARTHER_FROM_CORNER
        if grid.mode.cautious or new_distance >= old_distance:
            log_offer(archive, points, i, reason, new_distance)
            put(grid.reserve, points, i)
            return False
        put(grid.reserve, archive.points, slot)
    log_offer(archive, points, i, Reason.WON_BOX, new_distance)
    empty_slot(archive, slot, reason, old_distance)
    fill_slot(archive, points, i, slot)
    return True


@kernel
def _corner_distance(grid: ScaledGrid, F: Floats, i: int) -> float:
    """Measure in box widths, so that objectives of any scale count alike."""
    total = 0.0
    for k in range(len(grid.epsilon)):
        position = on_scale(grid.scales, k, F[i, k]) / grid.epsilon[k]
        total += square(position - np.floor(position))
    return math.sqrt(total)


@kernel
def _is_no_worse(A: Floats, i: int, B: Floats, j: int) -> bool:
    """Say whether row i of A dominates or equals row j of B."""
    no_worse = (A[i, 0] <= B[j, 0]) & (A[i, 1] <= B[j, 1])
    if A.shape[1] > 2:  # for speed, as in `pareto_order`
        for k in range(2, A.shape[1]):
            no_worse &= A[i, k] <= B[j, k]
    return bool(no_worse)


@kernel
def rebuild_grid(archive: Archive, grid: ScaledGrid) -> None:
    """After the grid has changed, offer it all members again. The reserve then waits for its turn.

    No copy is needed, because the new archive only writes to slots that have been read already.
    """
    grid.reserve.queue.waiting = grid.reserve.queue.count
    old_size = archive.status.size
    archive.status.size = 0
    for member in range(old_size):
        first_row = archive.status.logged
        _offer(archive, grid, archive.points, archive.slots[member], _NO_BEE)
        log_only_departures(archive, first_row)


@kernel
def offer_reserve(archive: Archive, grid: ScaledGrid) -> None:
    """Offer the waiting points of the reserve, as long as the archive has free slots."""
    status = archive.status
    while grid.reserve.queue.waiting > 0 and status.size + status.headroom <= len(archive.slots):
        take_oldest(grid.reserve)
        first_row = status.logged
        if not _offer(archive, grid, grid.reserve.taken, 0, _NO_BEE):
            status.logged = first_row  # it was out before, so this is no news


@kernel
def purge_reserve(archive: Archive, grid: ScaledGrid) -> None:
    """Drop the reserve's points that a member dominates. None may be waiting."""
    reserve = grid.reserve
    for _ in range(reserve.queue.count):
        take_oldest(reserve)
        if not _is_dominated(archive, grid, reserve.taken.F):
            put(reserve, reserve.taken, 0)


@kernel
def _is_dominated(archive: Archive, grid: ScaledGrid, F: Floats) -> bool:
    """Say whether a member dominates or equals row 0 of F."""
    _fill_key(grid, F, 0)
    member = find_weak_dominator(archive, grid.key, 0)
    while member != NO_MEMBER:
        if _is_no_worse(archive.points.F, archive.slots[member], F, 0):
            return True
        member = find_weak_dominator_up_to(archive, grid.key, 0, member - 1)
    return False
