"""The crowding archive: when it is too large, the member with the closest neighbours leaves.

See Xiang and Zhou (2015), section 3.2 and Fig. 2.
"""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.archive import NO_MEMBER, Archive, offer, remove
from hivefront.core.arrays import Floats, Ints
from hivefront.core.codes import Reason
from hivefront.core.points import EMPTY, Points


class Crowding(NamedTuple):
    """Working arrays for the crowding distance.

    Attributes:
        sorted_slots: For each objective, the archive's slots in rising order of that objective.
            The order is kept, because little changes until the next time.
        distance: The crowding distance of each slot's point.
    """

    sorted_slots: Ints
    distance: Floats


def new_crowding(capacity: int, n_obj: int) -> Crowding:
    """`capacity` is the archive's, which must be its size limit plus one."""
    slots = np.arange(capacity, dtype=np.int64)
    return Crowding(sorted_slots=np.tile(slots, (n_obj, 1)), distance=np.zeros(capacity))


@kernel
def offer_by_crowding(archive: Archive, crowding: Crowding, points: Points, i: int) -> bool:
    """Offer point i, and say whether it was taken. It counts as taken even if it leaves at once."""
    taken = offer(archive, points, i)
    if archive.status.size == len(archive.slots):
        measure_crowding(archive, crowding)
        most_crowded = 0
        least_distance = np.inf
        for member in range(archive.status.size):
            distance = crowding.distance[archive.slots[member]]
            if distance < least_distance:
                most_crowded = member
                least_distance = distance
        remove(archive, most_crowded, Reason.LEAST_CROWDING_DISTANCE, least_distance)
    return taken


@kernel
def least_crowded(archive: Archive, crowding: Crowding) -> int:
    """Find the member with the largest finite crowding distance, or return NO_MEMBER."""
    if archive.status.size <= 2:
        return NO_MEMBER
    measure_crowding(archive, crowding)
    found = NO_MEMBER
    largest_distance = 0.0
    for member in range(archive.status.size):
        distance = crowding.distance[archive.slots[member]]
        if largest_distance < distance < np.inf:
            found = member
            largest_distance = distance
    return found


@kernel
def measure_crowding(archive: Archive, crowding: Crowding) -> None:
    """Give each member NSGA-II's crowding distance, which is infinite on the boundary.

    It is the sum, over the objectives, of the gap between the member's two neighbours, as a share
    of that objective's range.
    """
    F = archive.points.F
    distance = crowding.distance
    if F.shape[1] == 2:
        _measure_for_two_objectives(archive, distance)
        return
    last = archive.status.size - 1
    for slot in range(len(distance)):
        distance[slot] = 0.0
    for k in range(F.shape[1]):
        order = crowding.sorted_slots[k]
        _sort_slots(archive.points, order, k)
        span = F[order[last], k] - F[order[0], k]
        if span > 0:
            distance[order[0]] = np.inf
            distance[order[last]] = np.inf
            for place in range(1, last):
                gap = F[order[place + 1], k] - F[order[place - 1], k]
                distance[order[place]] += gap / span


@kernel
def _measure_for_two_objectives(archive: Archive, distance: Floats) -> None:
    """No sorting is needed: along the members, the first objective rises and the second falls."""
    keys = archive.keys
    last = archive.status.size - 1
    width_scale = 1.0 / (keys[last, 0] - keys[0, 0])
    height_scale = 1.0 / (keys[0, 1] - keys[last, 1])
    distance[archive.slots[0]] = np.inf
    distance[archive.slots[last]] = np.inf
    for member in range(1, last):
        width = keys[member + 1, 0] - keys[member - 1, 0]
        height = keys[member - 1, 1] - keys[member + 1, 1]
        distance[archive.slots[member]] = width * width_scale + height * height_scale


@kernel
def _sort_slots(points: Points, order: Ints, k: int) -> None:
    """Insertion sort, which is quick for an order that is nearly right."""
    for unsorted in range(1, len(order)):
        slot = order[unsorted]
        place = unsorted
        while place > 0 and _precedes(points, k, slot, order[place - 1]):
            order[place] = order[place - 1]
            place -= 1
        order[place] = slot


@kernel
def _precedes(points: Points, k: int, slot: int, other: int) -> bool:
    """Order slots by objective k, then with the older point first. Empty slots come last."""
    if points.found[slot] == EMPTY or points.found[other] == EMPTY:
        return bool(points.found[slot] != EMPTY)
    if points.F[slot, k] == points.F[other, k]:
        return bool(points.found[slot] < points.found[other])
    return bool(points.F[slot, k] < points.F[other, k])
