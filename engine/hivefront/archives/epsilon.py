"""The ε-grid archive: at most one point a box, and no box that another dominates."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.archives.grid import Grid
from hivefront.compiler.kernels import kernel, square
from hivefront.core.archive import (
    Archive,
    admit,
    extent,
    find_cover,
    insert,
    log_change,
    passes_constraints,
    release,
)
from hivefront.core.arrays import Floats, frozen
from hivefront.core.codes import Reason
from hivefront.core.points import Points, pareto_order

# An automatic ε changes only when it is off by this factor, since each change costs members.
_TOLERANCE = 1.3
_BULK, _SAMPLE = 5.0, 64
FINEST = 1e-100  # in such boxes, every trade-off finds room
_LEAST_POWER = -102
_POWERS_OF_TEN = np.array([10.0**power for power in range(_LEAST_POWER, 309)])


class Boxes(NamedTuple):
    epsilon: Floats
    box: Floats  # one row: the box of the point on offer


def new_boxes(n_obj: int) -> Boxes:
    return Boxes(np.ones(n_obj), np.zeros((1, n_obj)))


def describe_boxes(archive: Archive, boxes: Boxes) -> Grid:
    size = archive.status.size
    return Grid(
        origin=frozen(np.zeros(len(boxes.epsilon))),
        width=frozen(boxes.epsilon),
        cells=frozen(archive.keys[:size]),
        counts=frozen(np.ones(size), np.int64),
        divisions=None,
    )


@kernel
def _corner_distance(boxes: Boxes, F: Floats, i: int) -> float:
    """Measure in box widths, so that objectives of any scale count alike."""
    total = 0.0
    for k in range(len(boxes.epsilon)):
        total += square(F[i, k] / boxes.epsilon[k] - boxes.box[0, k])
    return math.sqrt(total)


@kernel
def _contest_box(archive: Archive, boxes: Boxes, slot: int, points: Points, i: int) -> bool:
    """Settle which of two points in one box stays, and say whether it is point i."""
    order = pareto_order(points.F, i, archive.points.F, slot)
    new = _corner_distance(boxes, points.F, i)
    old = _corner_distance(boxes, archive.points.F, slot)
    reason = Reason.FARTHER_FROM_CORNER if order == 0 else Reason.DOMINATED_IN_BOX
    if order < 0 or (order == 0 and new >= old):
        if points.found[i] == archive.points.found[slot]:
            reason = Reason.DUPLICATE
        log_change(archive, points, i, reason, new, False)
        return False
    log_change(archive, points, i, Reason.WON_BOX, new, False)
    release(archive, slot, reason, old)
    admit(archive, points, i, slot)
    return True


@kernel
def offer_to_boxes(archive: Archive, boxes: Boxes, points: Points, i: int) -> bool:
    """Take point i if its box is not dominated and it beats the box's present holder."""
    if not passes_constraints(archive, points, i):
        return False
    for k in range(len(boxes.epsilon)):
        boxes.box[0, k] = np.floor(points.F[i, k] / boxes.epsilon[k])
    cover = find_cover(archive, boxes.box, 0)
    if cover < 0:
        log_change(archive, points, i, Reason.NEW_BOX, 0.0, False)
        insert(archive, points, i, boxes.box, 0, Reason.DOMINATED_BOX)
        return True
    if pareto_order(archive.keys, cover, boxes.box, 0) > 0:
        log_change(archive, points, i, Reason.DOMINATED_BOX, 0.0, False)
        return False
    return _contest_box(archive, boxes, archive.slots[cover], points, i)


@kernel
def _wanted_epsilon(archive: Archive, k: int, resolution: float) -> float:
    """Cut the archive's extent into about `resolution` boxes, to two significant digits."""
    least, greatest = extent(archive, k)
    # A lone point gets boxes so fine that any trade-off finds room, which gives an extent.
    return _rounded(max(greatest / resolution - least / resolution, 1e-12 * abs(least), FINEST))


@kernel
def _rounded(wanted: float) -> float:
    unit = _POWERS_OF_TEN[math.floor(math.log10(wanted)) - 1 - _LEAST_POWER]
    return float(np.floor(wanted / unit + 0.5) * unit)


@kernel
def fit_boxes(archive: Archive, boxes: Boxes, epsilon: Floats, resolution: float) -> bool:
    """Set each ε as given, or from the archive's extent where it is 0. Say whether any changed."""
    changed = False
    for k in range(len(boxes.epsilon)):
        wanted, present = epsilon[k], boxes.epsilon[k]
        if wanted == 0.0:
            wanted = _wanted_epsilon(archive, k, resolution) if archive.status.size else FINEST
            if present / _TOLERANCE < wanted < present * _TOLERANCE:
                wanted = present
        changed |= wanted != present
        boxes.epsilon[k] = wanted
    return changed


@kernel
def fit_boxes_to_bulk(archive: Archive, boxes: Boxes, resolution: float) -> bool:
    """The same for an extent that a few far outliers cannot stretch. A resolution of 0 is exact."""
    changed = False
    for k in range(len(boxes.epsilon)):
        wanted = max(bulk_extent(archive, k) / resolution, FINEST) if resolution else FINEST
        if not boxes.epsilon[k] / _TOLERANCE < wanted < boxes.epsilon[k] * _TOLERANCE:
            boxes.epsilon[k], changed = _rounded(wanted) if resolution else FINEST, True
    return changed


@kernel
def bulk_extent(archive: Archive, k: int) -> float:
    """Shrink the extent until it is at most some times the mean distance from the best value."""
    least, greatest = extent(archive, k)
    span = greatest - least
    for _ in range(50):
        total, count = 0.0, 0
        for member in range(0, archive.status.size, 1 + archive.status.size // _SAMPLE):
            count += 1
            total += min(archive.points.F[archive.slots[member], k] - least, span)
        if not 0 < _BULK * total < 0.9 * span * count:
            break
        span = _BULK * total / count
    return max(span, 1e-12 * abs(least))


@kernel
def rebox(archive: Archive, boxes: Boxes) -> None:
    """File the members again after ε has changed.

    It works in place: the archive being rebuilt only ever claims slots that were already read.
    """
    count, watched = archive.status.size, archive.status.watched
    archive.status.size = 0
    for member in range(count):
        logged = archive.status.logged
        offer_to_boxes(archive, boxes, archive.points, archive.slots[member])
        if watched:
            _keep_departures(archive, logged)


@kernel
def _keep_departures(archive: Archive, first: int) -> None:
    """Reword the log from row `first` on: in a rebuild nobody enters, and the refused leave."""
    kept = first
    for row in range(first, archive.status.logged):
        if archive.log[row, 0] < 0:
            for column in range(archive.log.shape[1]):
                archive.log[kept, column] = archive.log[row, column]
            archive.log[kept, 3] = 1.0
            kept += 1
    archive.status.logged = kept
