"""The store under every archive: members that do not dominate one another, in sorted order.

The rules that keep an archive small are in the package `archives`.

Dominance is judged on a member's key, which is its objectives or, in an ε-grid, its box. Members
are sorted by the key's first value. With two objectives the second value then falls, so a search
can stop after one neighbour.
"""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel, move_rows
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Floats, Ints
from hivefront.core.codes import Phase, Reason
from hivefront.core.points import (
    EMPTY,
    MAX_COLONIES,
    NO_FINDER,
    Points,
    copy_point,
    copy_row,
    has_objectives,
    new_points,
    pareto_order,
)

NO_MEMBER = -1

# The columns of `Archive.log`. The point's objectives follow them.
LOG_REASON = 0
LOG_FOUND = 1
LOG_MEASURE = 2  # the distance, count or violation that decided the change
LOG_WAS_MEMBER = 3
LOG_HEADER = 4  # the number of these columns

NO_MEASURE = 0.0
_LOG_ROWS_PER_SLOT = 3


@record
class Status(Record):
    """The numbers of an archive that change during a run.

    Attributes:
        size: The number of members.
        violation: The violation of every member. They all have the same, because a point with a
            smaller violation beats all others.
        changes: Grows by one whenever a point is inserted or leaves.
        headroom: The run enlarges the archive if fewer slots than this are free.
        watched: Whether changes are written to the log.
        recording: Whether the points and numbers of each move are recorded, to explain it.
        logged: The number of rows in the log.
    """

    size: int
    violation: float
    changes: int
    headroom: int
    watched: bool
    recording: bool
    logged: int


class Archive(NamedTuple):
    """The best points found so far.

    A member is a position in the sorted order, and a slot is a row of `points`. So the variables of
    member i are `points.X[slots[i]]`. A point keeps its slot while others come and go.

    Attributes:
        points: The members' points, in no order and with empty rows between them.
        keys: Each member's key.
        slots: Each member's slot. The entries from `status.size` on are the free slots.
        status: The size and the other changing numbers.
        log: While the run is watched, a row for each point that enters, leaves or is refused.
        entries: How many points have entered, indexed by `Points.finder`.
    """

    points: Points
    keys: Floats
    slots: Ints
    status: Status
    log: Floats
    entries: Ints


def new_archive(capacity: int, n_var: int, n_obj: int, headroom: int = 0) -> Archive:
    """Make an empty archive. With `headroom`, the run enlarges it to keep that many slots free."""
    return Archive(
        points=new_points(capacity, n_var, n_obj),
        keys=np.zeros((capacity, n_obj)),
        slots=np.arange(capacity, dtype=np.int64),
        status=Status(violation=np.inf, headroom=headroom),
        log=np.zeros((_LOG_ROWS_PER_SLOT * capacity, LOG_HEADER + n_obj)),
        entries=np.zeros(1 + len(Phase) * MAX_COLONIES, np.int64),
    )


def enlarged(archive: Archive) -> Archive:
    """Return the same archive with twice as many slots."""
    capacity, n_var = archive.points.X.shape
    n_obj = archive.keys.shape[1]
    larger = new_archive(2 * capacity, n_var, n_obj)
    for new_array, old_array in zip(larger.points, archive.points, strict=True):
        new_array[:capacity] = old_array
    larger.keys[:capacity] = archive.keys
    larger.slots[:capacity] = archive.slots
    return larger._replace(status=archive.status, entries=archive.entries)


def keep_only(archive: Archive, members: Ints) -> None:
    """Remove all but these members, which must be given in rising order."""
    status = archive.status
    kept_slots = archive.slots[members]
    dropped_slots = np.delete(archive.slots[: status.size], members)
    if status.watched:
        rows = archive.log[status.logged : status.logged + len(dropped_slots)]
        rows[:, LOG_REASON] = Reason.THINNED
        rows[:, LOG_FOUND] = archive.points.found[dropped_slots]
        rows[:, LOG_MEASURE] = NO_MEASURE
        rows[:, LOG_WAS_MEMBER] = True
        rows[:, LOG_HEADER:] = archive.points.F[dropped_slots]
        status.logged += len(dropped_slots)
    archive.keys[: len(members)] = archive.keys[members]
    archive.slots[: status.size] = np.concatenate([kept_slots, dropped_slots])
    archive.points.found[dropped_slots] = EMPTY
    status.size = len(members)


@kernel
def offer(archive: Archive, points: Points, i: int) -> bool:
    """Add point i unless a member dominates or equals it, and say whether it was added.

    The caller must make sure that a slot is free.
    """
    if not passes_constraints(archive, points, i):
        return False
    member = find_weak_dominator(archive, points.F, i)
    if member != NO_MEMBER:
        if archive.status.watched:
            is_equal = pareto_order(archive.keys, member, points.F, i) == 0
            reason = Reason.DUPLICATE if is_equal else Reason.DOMINATED
            log_offer(archive, points, i, reason, NO_MEASURE)
        return False
    log_offer(archive, points, i, Reason.NON_DOMINATED, NO_MEASURE)
    insert(archive, points, i, points.F, i, Reason.DOMINATED)
    return True


@kernel
def passes_constraints(archive: Archive, points: Points, i: int) -> bool:
    """Say whether point i violates no more than the members. If it violates less, they leave."""
    status = archive.status
    violation = points.violation[i]
    if violation > status.violation or not has_objectives(points, i):
        log_offer(archive, points, i, Reason.MORE_VIOLATION, violation)
        return False
    if violation < status.violation:
        for member in range(status.size):
            empty_slot(archive, archive.slots[member], Reason.MORE_VIOLATION, status.violation)
        status.size = 0
        status.violation = violation
    return True


@kernel
def count_up_to(archive: Archive, value: float) -> int:
    """Count the members whose key starts with `value` or less, by binary search."""
    first = 0
    count = archive.status.size + 1
    while count > 1:
        half = count >> 1  # count // 2, but quicker
        if archive.keys[first + half - 1, 0] <= value:
            first += half
        count -= half
    return first


@kernel
def find_weak_dominator(archive: Archive, keys: Floats, i: int) -> int:
    """Find a member whose key dominates or equals `keys[i]`, or return NO_MEMBER."""
    last = count_up_to(archive, keys[i, 0]) - 1  # all later members are worse in the first value
    return find_weak_dominator_up_to(archive, keys, i, last)


@kernel
def find_weak_dominator_up_to(archive: Archive, keys: Floats, i: int, last: int) -> int:
    """Search backwards from the member `last`, whose first value must be no worse."""
    n_obj = keys.shape[1]
    if n_obj == 2:
        if last >= 0 and archive.keys[last, 1] <= keys[i, 1]:
            return last
        return NO_MEMBER
    second = keys[i, 1]
    third = keys[i, 2]
    for member in range(last, -1, -1):
        # `&` means `and`. It is quicker here, because the processor need not guess a branch.
        no_worse = (archive.keys[member, 1] <= second) & (archive.keys[member, 2] <= third)
        if no_worse and (n_obj == 3 or _no_worse_after_third(archive.keys, member, keys, i)):
            return member
    return NO_MEMBER


@kernel
def _no_worse_after_third(A: Floats, i: int, B: Floats, j: int) -> bool:
    no_worse = True
    for k in range(3, A.shape[1]):
        no_worse &= A[i, k] <= B[j, k]
    return no_worse


@kernel
def insert(
    archive: Archive, points: Points, i: int, keys: Floats, row: int, reason: Reason
) -> None:
    """Add point i under the key `keys[row]`. Members that this key dominates leave for `reason`."""
    place = place_for(archive, keys[row, 0])
    member = find_dominated(archive, keys, row, place)
    while member != NO_MEMBER:
        remove(archive, member, reason, NO_MEASURE)
        member = find_dominated(archive, keys, row, member)
    insert_at(archive, place, points, i, keys, row)


@kernel
def place_for(archive: Archive, value: float) -> int:
    """A new key that starts with `value` goes before any others that start with it."""
    place = count_up_to(archive, value)
    while place > 0 and archive.keys[place - 1, 0] == value:
        place -= 1
    return place


@kernel
def find_dominated(archive: Archive, keys: Floats, row: int, first: int) -> int:
    """Find the next member from `first` on that `keys[row]` dominates, or return NO_MEMBER.

    `first` must not lie before the key's own place.
    """
    later = archive.keys[first : archive.status.size]
    if keys.shape[1] == 2:
        return first if len(later) > 0 and pareto_order(keys, row, later, 0) > 0 else NO_MEMBER
    second = keys[row, 1]
    third = keys[row, 2]
    for offset in range(len(later)):
        no_worse = (second <= later[offset, 1]) & (third <= later[offset, 2])
        if no_worse and pareto_order(keys, row, later, offset) > 0:
            return first + offset
    return NO_MEMBER


@kernel
def insert_at(archive: Archive, place: int, points: Points, i: int, keys: Floats, row: int) -> None:
    """Add point i under the key `keys[row]`, and move the later members one place back."""
    size = archive.status.size
    free_slot = archive.slots[size]
    move_rows(archive.keys, place, size, 1)
    move_rows(archive.slots, place, size, 1)

    archive.slots[place] = free_slot
    copy_row(keys, row, archive.keys, place)
    fill_slot(archive, points, i, free_slot)
    archive.status.size += 1
    archive.status.changes += 1


@kernel
def remove(archive: Archive, member: int, reason: Reason, measure: float) -> None:
    """Remove a member, and move the later ones one place forward."""
    slot = archive.slots[member]
    empty_slot(archive, slot, reason, measure)
    archive.status.size -= 1
    size = archive.status.size
    move_rows(archive.keys, member + 1, size + 1, -1)
    move_rows(archive.slots, member + 1, size + 1, -1)
    archive.slots[size] = slot


@kernel
def fill_slot(archive: Archive, points: Points, i: int, slot: int) -> None:
    """Copy point i into a slot, and count an entry for its finder."""
    archive.entries[points.finder[i]] += 1
    copy_point(points, i, archive.points, slot)
    archive.points.finder[slot] = NO_FINDER  # so that it is not counted again if it is re-inserted


@kernel
def empty_slot(archive: Archive, slot: int, reason: Reason, measure: float) -> None:
    """Log that a slot's point leaves, and mark the slot as empty."""
    _log(archive, archive.points, slot, reason, measure, was_member=True)
    archive.points.found[slot] = EMPTY
    archive.status.changes += 1


@kernel
def log_offer(archive: Archive, points: Points, i: int, reason: Reason, measure: float) -> None:
    """Log why point i is taken or refused."""
    _log(archive, points, i, reason, measure, was_member=False)


@kernel
def _log(
    archive: Archive, points: Points, i: int, reason: Reason, measure: float, was_member: bool
) -> None:
    row = archive.status.logged
    if archive.status.watched and row < len(archive.log):
        archive.log[row, LOG_REASON] = reason.value
        archive.log[row, LOG_FOUND] = points.found[i]
        archive.log[row, LOG_MEASURE] = measure
        archive.log[row, LOG_WAS_MEMBER] = was_member
        for k in range(points.F.shape[1]):
            archive.log[row, LOG_HEADER + k] = points.F[i, k]
        archive.status.logged += 1


@kernel
def extent(archive: Archive, k: int) -> tuple[float, float]:
    """Return the least and the greatest value of objective k among the members."""
    size = archive.status.size
    if archive.keys.shape[1] == 2 and size > 0:  # the first and last member hold both extremes
        first = archive.points.F[archive.slots[0], k]
        last = archive.points.F[archive.slots[size - 1], k]
        return min(first, last), max(first, last)
    least, greatest = np.inf, -np.inf
    for member in range(size):
        value = archive.points.F[archive.slots[member], k]
        least = min(least, value)
        greatest = max(greatest, value)
    return least, greatest
