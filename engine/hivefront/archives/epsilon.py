"""The ε-grid archive: at most one point in each box, and no box that another one dominates.

See Akbari and others (2012), section 3.5 and Fig. 5. `epsilon_fitting.py` chooses ε.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.archives.grid import Grid
from hivefront.compiler.kernels import kernel, square
from hivefront.core.archive import (
    LOG_REASON,
    LOG_WAS_MEMBER,
    NO_MEASURE,
    NO_MEMBER,
    Archive,
    empty_slot,
    fill_slot,
    find_weak_dominator,
    insert,
    log_offer,
    passes_constraints,
)
from hivefront.core.arrays import Floats, frozen
from hivefront.core.codes import Reason
from hivefront.core.points import Points, copy_row, pareto_order


class Boxes(NamedTuple):
    """The ε-grid.

    Attributes:
        epsilon: The width of a box along each objective.
        box: A working array with one row: the box of the point that is being offered.
    """

    epsilon: Floats
    box: Floats


def new_boxes(n_obj: int) -> Boxes:
    return Boxes(epsilon=np.ones(n_obj), box=np.zeros((1, n_obj)))


def describe_boxes(archive: Archive, boxes: Boxes) -> Grid:
    """Describe the grid for the window."""
    size = archive.status.size
    return Grid(
        origin=frozen(np.zeros(len(boxes.epsilon))),
        width=frozen(boxes.epsilon),
        cells=frozen(archive.keys[:size]),
        counts=frozen(np.ones(size), np.int64),
        divisions=None,
    )


@kernel
def offer_to_boxes(archive: Archive, boxes: Boxes, points: Points, i: int) -> bool:
    """Offer point i, and say whether it was taken.

    It is taken if no occupied box dominates its box, and if it beats any member in that box.
    """
    if not passes_constraints(archive, points, i):
        return False
    for k in range(len(boxes.epsilon)):
        boxes.box[0, k] = np.floor(points.F[i, k] / boxes.epsilon[k])
    member = find_weak_dominator(archive, boxes.box, 0)
    if member == NO_MEMBER:
        log_offer(archive, points, i, Reason.NEW_BOX, NO_MEASURE)
        insert(archive, points, i, boxes.box, 0, Reason.DOMINATED_BOX)
        return True
    if pareto_order(archive.keys, member, boxes.box, 0) > 0:
        log_offer(archive, points, i, Reason.DOMINATED_BOX, NO_MEASURE)
        return False
    return _compete_for_box(archive, boxes, archive.slots[member], points, i)


@kernel
def _compete_for_box(archive: Archive, boxes: Boxes, slot: int, points: Points, i: int) -> bool:
    """Of two points in one box, keep the dominating one, or else the one nearer the best corner.

    Say whether that is point i, and not the member in `slot`.
    """
    order = pareto_order(points.F, i, archive.points.F, slot)
    new_distance = _corner_distance(boxes, points.F, i)
    old_distance = _corner_distance(boxes, archive.points.F, slot)
    reason = Reason.FARTHER_FROM_CORNER if order == 0 else Reason.DOMINATED_IN_BOX
    if order < 0 or (order == 0 and new_distance >= old_distance):
        if points.found[i] == archive.points.found[slot]:
            reason = Reason.DUPLICATE
        log_offer(archive, points, i, reason, new_distance)
        return False
    log_offer(archive, points, i, Reason.WON_BOX, new_distance)
    empty_slot(archive, slot, reason, old_distance)
    fill_slot(archive, points, i, slot)
    return True


@kernel
def _corner_distance(boxes: Boxes, F: Floats, i: int) -> float:
    """Measure in box widths, so that objectives of any scale count alike."""
    total = 0.0
    for k in range(len(boxes.epsilon)):
        total += square(F[i, k] / boxes.epsilon[k] - boxes.box[0, k])
    return math.sqrt(total)


@kernel
def rebuild_boxes(archive: Archive, boxes: Boxes) -> None:
    """After ε has changed, empty the archive and offer it all of its members again.

    No copy is needed, because the new archive only writes to slots that have been read already.
    """
    old_size = archive.status.size
    archive.status.size = 0
    for member in range(old_size):
        first_new_row = archive.status.logged
        offer_to_boxes(archive, boxes, archive.points, archive.slots[member])
        if archive.status.watched:
            log_only_departures(archive, first_new_row)


@kernel
def log_only_departures(archive: Archive, first_row: int) -> None:
    """Correct the log: in a rebuild no point is new, and a refused one is a member that leaves."""
    log = archive.log
    kept = first_row
    for row in range(first_row, archive.status.logged):
        if log[row, LOG_REASON] < 0:
            copy_row(log, row, log, kept)
            log[kept, LOG_WAS_MEMBER] = 1.0
            kept += 1
    archive.status.logged = kept
