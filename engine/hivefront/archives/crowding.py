"""The crowding archive: when it overflows, the member with the closest neighbours leaves."""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.archive import Archive, offer, remove
from hivefront.core.arrays import Floats, Ints
from hivefront.core.codes import Reason
from hivefront.core.points import Points


class Crowding(NamedTuple):
    ranking: Ints  # for each objective, the slots in order; kept, as it is nearly sorted next time
    distance: Floats  # of each slot


def new_crowding(capacity: int, n_obj: int) -> Crowding:
    """Make the workspace for an archive whose capacity is its size limit plus one."""
    return Crowding(np.tile(np.arange(capacity, dtype=np.int64), (n_obj, 1)), np.zeros(capacity))


@kernel
def _precedes(points: Points, k: int, slot: int, other: int) -> bool:
    """Order slots by objective k, then by age, with the empty ones last."""
    if points.found[slot] == 0 or points.found[other] == 0:
        return bool(points.found[slot] > points.found[other])
    if points.F[slot, k] == points.F[other, k]:
        return bool(points.found[slot] < points.found[other])
    return bool(points.F[slot, k] < points.F[other, k])


@kernel
def _sort_ranking(points: Points, ranking: Ints, k: int) -> None:
    for unsorted in range(1, ranking.shape[1]):
        slot, place = ranking[k, unsorted], unsorted
        while place > 0 and _precedes(points, k, slot, ranking[k, place - 1]):
            ranking[k, place] = ranking[k, place - 1]
            place -= 1
        ranking[k, place] = slot


@kernel
def _measure_along_curve(archive: Archive, distance: Floats) -> None:
    """With two objectives the members' own order sorts both."""
    keys, last = archive.keys, archive.status.size - 1
    across, down = 1.0 / (keys[last, 0] - keys[0, 0]), 1.0 / (keys[0, 1] - keys[last, 1])
    distance[archive.slots[0]] = distance[archive.slots[last]] = np.inf
    for member in range(1, last):
        width = keys[member + 1, 0] - keys[member - 1, 0]
        height = keys[member - 1, 1] - keys[member + 1, 1]
        distance[archive.slots[member]] = width * across + height * down


@kernel
def measure_crowding(archive: Archive, crowding: Crowding) -> None:
    """Give each member NSGA-II's crowding distance: infinite on the boundary."""
    F, ranking, distance = archive.points.F, crowding.ranking, crowding.distance
    if F.shape[1] == 2:
        _measure_along_curve(archive, distance)
        return
    last = archive.status.size - 1
    for slot in range(len(distance)):
        distance[slot] = 0.0
    for k in range(F.shape[1]):
        _sort_ranking(archive.points, ranking, k)
        span = F[ranking[k, last], k] - F[ranking[k, 0], k]
        if span > 0:
            distance[ranking[k, 0]] = distance[ranking[k, last]] = np.inf
            for place in range(1, last):
                gap = F[ranking[k, place + 1], k] - F[ranking[k, place - 1], k]
                distance[ranking[k, place]] += gap / span


@kernel
def offer_by_crowding(archive: Archive, crowding: Crowding, points: Points, i: int) -> bool:
    """Offer point i. It counts as taken even if it is then the one to leave."""
    taken = offer(archive, points, i)
    if archive.status.size == len(archive.slots):
        measure_crowding(archive, crowding)
        tightest, least = 0, np.inf
        for member in range(archive.status.size):
            if crowding.distance[archive.slots[member]] < least:
                tightest, least = member, crowding.distance[archive.slots[member]]
        remove(archive, tightest, Reason.LEAST_CROWDING_DISTANCE, least)
    return taken


@kernel
def loneliest(archive: Archive, crowding: Crowding) -> int:
    """Find the member with the largest finite crowding distance, or return -1."""
    found, largest = -1, 0.0
    if archive.status.size > 2:
        measure_crowding(archive, crowding)
        for member in range(archive.status.size):
            if largest < crowding.distance[archive.slots[member]] < np.inf:
                found, largest = member, crowding.distance[archive.slots[member]]
    return found
