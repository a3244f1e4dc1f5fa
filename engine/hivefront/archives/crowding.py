"""The crowding archive: when it is too large, the member with the closest neighbours leaves.

See Xiang and Zhou (2015), section 3.2 and Fig. 2.
"""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel, move_rows
from hivefront.core.archive import NO_MEMBER, Archive, offer, remove
from hivefront.core.arrays import Floats, Ints
from hivefront.core.codes import Reason
from hivefront.core.points import EMPTY, Points


class Crowding(NamedTuple):
    """Working arrays for the crowding distance.

    Attributes:
        sorted_slots: For each objective, the archive's slots in rising order of that objective.
            The order is kept, because little changes until the next time.
        listed: For each slot, the `Points.found` of the point that these orders hold, or EMPTY.
        gaps: For each objective and slot, the gap between the slot's neighbours in that order.
        distance: The crowding distance of each slot's point.
    """

    sorted_slots: Ints
    listed: Ints
    gaps: Floats
    distance: Floats


def new_crowding(capacity: int, n_obj: int) -> Crowding:
    """`capacity` is the archive's, which must be its size limit plus one."""
    return Crowding(
        sorted_slots=np.zeros((n_obj, capacity), np.int64),
        listed=np.full(capacity, EMPTY, np.int64),
        gaps=np.zeros((n_obj, capacity)),
        distance=np.zeros(capacity),
    )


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
    _update_orders(archive.points, crowding)
    last = archive.status.size - 1
    for slot in range(len(distance)):
        distance[slot] = 0.0
    for k in range(F.shape[1]):
        order = crowding.sorted_slots[k]
        gaps = crowding.gaps[k]
        span = F[order[last], k] - F[order[0], k]
        if span > 0:
            for slot in range(len(distance)):
                distance[slot] += gaps[slot] / span
            distance[order[0]] = np.inf
            distance[order[last]] = np.inf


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
def _update_orders(points: Points, crowding: Crowding) -> None:
    """Take the points that have left out of each objective's order, and put the new ones in."""
    listed = crowding.listed
    count = 0
    for slot in range(len(listed)):
        count += int(listed[slot] != EMPTY)
    for slot in range(len(listed)):
        if listed[slot] != points.found[slot] and listed[slot] != EMPTY:
            for k in range(points.F.shape[1]):
                _unlist(points, crowding, k, slot, count)
            listed[slot] = EMPTY
            count -= 1
    for slot in range(len(listed)):
        if listed[slot] != points.found[slot]:
            for k in range(points.F.shape[1]):
                _list(points, crowding, k, slot, count)
            listed[slot] = points.found[slot]
            count += 1


@kernel
def _unlist(points: Points, crowding: Crowding, k: int, slot: int, count: int) -> None:
    """Take a slot out of the order of objective k, which has `count` slots."""
    order = crowding.sorted_slots[k]
    place = 0
    for position in range(count):  # this is quicker than a search that stops when it succeeds
        place += position if order[position] == slot else 0
    move_rows(order, place + 1, count, -1)
    _measure_gaps(points, crowding, k, place, count - 1)


@kernel
def _list(points: Points, crowding: Crowding, k: int, slot: int, count: int) -> None:
    """Put a slot into the order of objective k, which has `count` slots."""
    order = crowding.sorted_slots[k]
    place = 0
    remaining = count + 1
    while remaining > 1:
        half = remaining >> 1
        place += half if _precedes(points, k, order[place + half - 1], slot) else 0
        remaining -= half
    move_rows(order, place, count, 1)
    order[place] = slot
    _measure_gaps(points, crowding, k, place, count + 1)


@kernel
def _measure_gaps(points: Points, crowding: Crowding, k: int, place: int, count: int) -> None:
    """Renew the gaps at a place in the order of objective k, and on both sides of it."""
    order = crowding.sorted_slots[k]
    for near in range(max(place - 1, 1), min(place + 2, count - 1)):
        crowding.gaps[k, order[near]] = points.F[order[near + 1], k] - points.F[order[near - 1], k]


@kernel
def _precedes(points: Points, k: int, slot: int, other: int) -> bool:
    """Order slots by objective k, and then with the older point first."""
    if points.F[slot, k] == points.F[other, k]:
        return bool(points.found[slot] < points.found[other])
    return bool(points.F[slot, k] < points.F[other, k])
