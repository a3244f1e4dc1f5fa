"""SPEA2's fitness for one colony's sources, measured over that colony and the archive."""

from typing import NamedTuple

import numpy as np

from hivefront.core.archive import Archive, count_up_to
from hivefront.core.arrays import Floats, Ints
from hivefront.core.compiled import kernel
from hivefront.core.points import Points, compare, pareto_order, squared_distance
from hivefront.core.reference import by_reference


@by_reference
class Fitness(NamedTuple):
    value: Floats  # of each source in the colony; lower is better
    nearest: Floats  # squared distance from each source to any other point
    strength: Ints  # points that each source dominates
    first_rival: Ints  # the members that can dominate each source start here …
    last_rival: Ints  # … and end before this
    member_strength: Ints  # sources that each archive member dominates


def new_fitness(sources: int, capacity: int) -> Fitness:
    counts = (np.zeros(size, np.int64) for size in (sources, sources, sources, capacity))
    return Fitness(np.zeros(sources), np.zeros(sources), *counts)


@kernel
def _nearest_member(archive: Archive, F: Floats, i: int, place: int, nearest: float) -> float:
    """Search outward from `place` until the first objective alone is too far."""
    for member in range(place - 1, -1, -1):
        if (F[i, 0] - archive.keys[member, 0]) ** 2 >= nearest:
            break
        nearest = min(nearest, squared_distance(F, i, archive.keys, member))
    for member in range(place, archive.status.size):
        if (F[i, 0] - archive.keys[member, 0]) ** 2 >= nearest:
            break
        nearest = min(nearest, squared_distance(F, i, archive.keys, member))
    return nearest


@kernel
def _member_dominates(archive: Archive, member: int, sources: Points, i: int) -> bool:
    if sources.violation[i] > archive.status.violation:
        return True
    return pareto_order(archive.keys, member, sources.F, i) > 0


@kernel
def _meet_archive(fitness: Fitness, own: int, sources: Points, i: int, archive: Archive) -> None:
    """Compare source i with the members that it could dominate or be dominated by."""
    size, F = archive.status.size, sources.F
    place = count_up_to(archive, F[i, 0])
    fitness.nearest[own] = _nearest_member(archive, F, i, place, fitness.nearest[own])
    first, last = 0, size
    # No source violates less than the archive, since every improvement is offered to it.
    if sources.violation[i] == archive.status.violation:
        last = place
        if F.shape[1] == 2:
            first = place
            while first > 0 and archive.keys[first - 1, 1] <= F[i, 1]:
                first -= 1
        while place > 0 and archive.keys[place - 1, 0] == F[i, 0]:
            place -= 1
        for member in range(place, size):
            if F.shape[1] == 2 and archive.keys[member, 1] < F[i, 1]:
                break
            fitness.strength[own] += pareto_order(F, i, archive.keys, member) > 0
    fitness.first_rival[own], fitness.last_rival[own] = first, last
    for member in range(first, last):
        fitness.member_strength[member] += _member_dominates(archive, member, sources, i)


@kernel
def measure_fitness(fitness: Fitness, sources: Points, first: int, archive: Archive) -> None:
    """Rate the sources from `first` on: the strengths of their dominators, plus their density."""
    count = len(fitness.value)
    for member in range(archive.status.size):
        fitness.member_strength[member] = 0
    for own in range(count):
        strength, nearest = 0, np.inf
        for other in range(count):
            strength += compare(sources, first + own, sources, first + other) > 0
            distance = squared_distance(sources.F, first + own, sources.F, first + other)
            nearest = min(nearest, distance if other != own else np.inf)
        fitness.strength[own], fitness.nearest[own] = strength, nearest
        _meet_archive(fitness, own, sources, first + own, archive)
    for own in range(count):
        raw = 0
        for other in range(count):
            beaten = compare(sources, first + other, sources, first + own) > 0
            raw += beaten * fitness.strength[other]
        for member in range(fitness.first_rival[own], fitness.last_rival[own]):
            beaten = _member_dominates(archive, member, sources, first + own)
            raw += beaten * fitness.member_strength[member]
        fitness.value[own] = raw + 1.0 / (np.sqrt(fitness.nearest[own]) + 2.0)
