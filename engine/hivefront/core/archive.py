"""The store under every archive: mutually non-dominated members, sorted by their first key.

A member's key is what dominance is judged on: its objectives, or its ε-box. With two
objectives the order lets a search stop after one neighbour.
"""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Floats, Ints
from hivefront.core.codes import Phase, Reason
from hivefront.core.points import (
    MAX_COLONIES,
    Points,
    copy_point,
    copy_row,
    new_points,
    pareto_order,
)


@record
class Status(Record):
    size: int
    violation: float
    changes: int  # entries and departures so far
    headroom: int
    watched: bool  # changes are logged
    recording: bool  # the points that take part in a move are copied
    logged: int


class Archive(NamedTuple):
    """Member i has the key `keys[i]` and is the row `slots[i]` of `points`.

    All members have the same violation, since a smaller one beats any other.
    """

    points: Points
    keys: Floats
    slots: Ints  # those from `status.size` on are free
    status: Status
    log: Floats  # a row a change while watched: reason, found, measure, was a member, objectives
    entries: Ints  # how many points have entered, by their finder


LOG_HEADER = 4


def new_archive(capacity: int, n_var: int, n_obj: int, headroom: int = 0) -> Archive:
    """Make an empty archive. With `headroom`, the run enlarges it to keep that many rows free."""
    return Archive(
        new_points(capacity, n_var, n_obj),
        np.zeros((capacity, n_obj)),
        np.arange(capacity, dtype=np.int64),
        Status(violation=np.inf, headroom=headroom),
        np.zeros((3 * capacity, LOG_HEADER + n_obj)),
        np.zeros(1 + len(Phase) * MAX_COLONIES, np.int64),
    )


def enlarged(archive: Archive) -> Archive:
    """Return the same archive with twice the room."""
    capacity, n_var = archive.points.X.shape
    larger = new_archive(2 * capacity, n_var, archive.keys.shape[1])
    old = (*archive.points, archive.keys, archive.slots)
    for target, source in zip((*larger.points, larger.keys, larger.slots), old, strict=True):
        target[:capacity] = source
    return larger._replace(status=archive.status, entries=archive.entries)


def keep_only(archive: Archive, members: Ints) -> None:
    """Thin the archive to these members, which are in rising order."""
    status, slots = archive.status, archive.slots
    dropped = np.delete(slots[: status.size], members)
    if status.watched:
        rows = archive.log[status.logged :][: len(dropped)]
        rows[:, :LOG_HEADER] = Reason.THINNED, 0, 0, True
        rows[:, 1], rows[:, LOG_HEADER:] = archive.points.found[dropped], archive.points.F[dropped]
        status.logged += len(dropped)
    archive.keys[: len(members)] = archive.keys[members]
    slots[: status.size] = np.concatenate([slots[members], dropped])
    archive.points.found[dropped] = 0
    status.size = len(members)


@kernel
def log_change(
    archive: Archive, points: Points, i: int, reason: Reason, measure: float, member: bool
) -> None:
    row = archive.status.logged
    if archive.status.watched and row < len(archive.log):
        archive.log[row, 0] = reason.value
        archive.log[row, 1] = points.found[i]
        archive.log[row, 2] = measure
        archive.log[row, 3] = member
        for k in range(points.F.shape[1]):
            archive.log[row, LOG_HEADER + k] = points.F[i, k]
        archive.status.logged += 1


@kernel
def count_up_to(archive: Archive, value: float) -> int:
    """Count the members whose first key is at most `value`."""
    first, count = 0, archive.status.size + 1
    while count > 1:
        half = count >> 1
        first += half * (archive.keys[first + half - 1, 0] <= value)
        count -= half
    return first


@kernel
def find_cover(archive: Archive, keys: Floats, i: int) -> int:
    """Find a member whose key dominates or equals `keys[i]`, or return -1."""
    n_obj = keys.shape[1]
    last = count_up_to(archive, keys[i, 0]) - 1
    if n_obj == 2:
        return last if last >= 0 and archive.keys[last, 1] <= keys[i, 1] else -1
    for member in range(last, -1, -1):
        covers = (archive.keys[member, 1] <= keys[i, 1]) & (archive.keys[member, 2] <= keys[i, 2])
        if covers and (n_obj == 3 or _covers_rest(archive.keys, member, keys, i)):
            return member
    return -1


@kernel
def _covers_rest(A: Floats, i: int, B: Floats, j: int) -> bool:
    covers = True
    for k in range(3, A.shape[1]):
        covers &= A[i, k] <= B[j, k]
    return covers


@kernel
def admit(archive: Archive, points: Points, i: int, slot: int) -> None:
    """Copy a point into a slot, and credit its finder, but not again if it is filed anew."""
    archive.entries[points.finder[i]] += 1
    copy_point(points, i, archive.points, slot)
    archive.points.finder[slot] = 0


@kernel
def release(archive: Archive, slot: int, reason: Reason, measure: float) -> None:
    """Log that a slot's point leaves, and mark the slot as empty."""
    log_change(archive, archive.points, slot, reason, measure, True)
    archive.points.found[slot] = 0
    archive.status.changes += 1


@kernel
def remove(archive: Archive, member: int, reason: Reason, measure: float) -> None:
    slot = archive.slots[member]
    release(archive, slot, reason, measure)
    archive.status.size -= 1
    last, n_obj = archive.status.size, archive.keys.shape[1]
    flat = archive.keys.flat
    for cell in range(member * n_obj, last * n_obj):
        flat[cell] = flat[cell + n_obj]
    for later in range(member, last):
        archive.slots[later] = archive.slots[later + 1]
    archive.slots[last] = slot


@kernel
def insert(archive: Archive, points: Points, i: int, keys: Floats, row: int, why: Reason) -> None:
    """Add point i under the key `keys[row]`. Members that the key dominates leave for `why`."""
    n_obj = keys.shape[1]
    member = count_up_to(archive, keys[row, 0])
    while member > 0 and archive.keys[member - 1, 0] == keys[row, 0]:
        member -= 1
    place = member
    while member < archive.status.size:
        if pareto_order(keys, row, archive.keys, member) > 0:
            remove(archive, member, why, 0.0)
        elif n_obj == 2:
            break
        else:
            member += 1
    size = archive.status.size
    slot = archive.slots[size]
    flat = archive.keys.flat
    for cell in range(size * n_obj - 1, place * n_obj - 1, -1):
        flat[cell + n_obj] = flat[cell]
    for later in range(size, place, -1):
        archive.slots[later] = archive.slots[later - 1]
    archive.slots[place] = slot
    copy_row(keys, row, archive.keys, place)
    admit(archive, points, i, slot)
    archive.status.size += 1
    archive.status.changes += 1


@kernel
def passes_constraints(archive: Archive, points: Points, i: int) -> bool:
    """Say whether point i violates no more than the members. If it violates less, they leave."""
    violation = points.violation[i]
    if violation > archive.status.violation or violation == np.inf:
        log_change(archive, points, i, Reason.MORE_VIOLATION, violation, False)
        return False
    if violation < archive.status.violation:
        for member in range(archive.status.size):
            release(archive, archive.slots[member], Reason.MORE_VIOLATION, archive.status.violation)
        archive.status.size = 0
        archive.status.violation = violation
    return True


@kernel
def offer(archive: Archive, points: Points, i: int) -> bool:
    """Take point i unless a member dominates or equals it. The caller keeps a row free."""
    if not passes_constraints(archive, points, i):
        return False
    cover = find_cover(archive, points.F, i)
    if cover >= 0:
        if archive.status.watched:
            same = pareto_order(archive.keys, cover, points.F, i) == 0
            reason = Reason.DUPLICATE if same else Reason.DOMINATED
            log_change(archive, points, i, reason, 0.0, False)
        return False
    log_change(archive, points, i, Reason.NON_DOMINATED, 0.0, False)
    insert(archive, points, i, points.F, i, Reason.DOMINATED)
    return True


@kernel
def extent(archive: Archive, k: int) -> tuple[float, float]:
    """Return the least and greatest value of objective k among the members."""
    least, greatest = np.inf, -np.inf
    if archive.keys.shape[1] == 2 and archive.status.size > 0:  # they lie along a curve
        first = archive.points.F[archive.slots[0], k]
        last = archive.points.F[archive.slots[archive.status.size - 1], k]
        return min(first, last), max(first, last)
    for member in range(archive.status.size):
        value = archive.points.F[archive.slots[member], k]
        least, greatest = min(least, value), max(greatest, value)
    return least, greatest
