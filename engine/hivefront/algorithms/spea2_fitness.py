"""SPEA2's fitness for one colony's sources, measured over that colony and the archive."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.core.archive import Archive, count_up_to
from hivefront.core.arrays import Floats, Ints
from hivefront.core.points import Points, compare, pareto_order, squared_distance


class Fitness(NamedTuple):
    value: Floats  # of each source; lower is better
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
        if square(F[i, 0] - archive.keys[member, 0]) >= nearest:
            break
        nearest = min(nearest, squared_distance(F, i, archive.keys, member))
    for member in range(place, archive.status.size):
        if square(F[i, 0] - archive.keys[member, 0]) >= nearest:
            break
        nearest = min(nearest, squared_distance(F, i, archive.keys, member))
    return nearest


@kernel
def _member_dominates(archive: Archive, member: int, sources: Points, i: int) -> bool:
    if sources.violation[i] > archive.status.violation:
        return True
    return pareto_order(archive.keys, member, sources.F, i) > 0


@kernel
def _members_dominated(archive: Archive, F: Floats, source: int, place: int) -> int:
    while place > 0 and archive.keys[place - 1, 0] == F[source, 0]:
        place -= 1
    count = 0
    for member in range(place, archive.status.size):
        if F.shape[1] == 2 and archive.keys[member, 1] < F[source, 1]:
            break
        count += pareto_order(F, source, archive.keys, member) > 0
    return count


@kernel
def _first_rival(archive: Archive, F: Floats, source: int, place: int) -> int:
    """With two objectives, the members that can dominate a source lie just before its place."""
    if F.shape[1] > 2:
        return 0
    while place > 0 and archive.keys[place - 1, 1] <= F[source, 1]:
        place -= 1
    return place


@kernel
def _meet_archive(fitness: Fitness, sources: Points, source: int, archive: Archive) -> None:
    F, first, end = sources.F, 0, archive.status.size
    place = count_up_to(archive, F[source, 0])
    fitness.nearest[source] = _nearest_member(archive, F, source, place, fitness.nearest[source])
    # No source violates less than the archive, since every improvement is offered to it.
    if sources.violation[source] == archive.status.violation:
        first, end = _first_rival(archive, F, source, place), place
        fitness.strength[source] += _members_dominated(archive, F, source, place)
    fitness.first_rival[source], fitness.last_rival[source] = first, end
    for member in range(first, end):
        fitness.member_strength[member] += _member_dominates(archive, member, sources, source)


@kernel
def _meet_colony(fitness: Fitness, sources: Points, source: int, first: int, end: int) -> None:
    strength, nearest = 0, math.inf
    for other in range(first, end):
        strength += compare(sources, source, sources, other) > 0
        distance = squared_distance(sources.F, source, sources.F, other)
        nearest = min(nearest, distance if other != source else math.inf)
    fitness.strength[source], fitness.nearest[source] = strength, nearest


@kernel
def measure_fitness(
    fitness: Fitness, sources: Points, first: int, end: int, archive: Archive
) -> None:
    """Rate a range of sources: the strengths of their dominators, plus their density."""
    for member in range(archive.status.size):
        fitness.member_strength[member] = 0
    for source in range(first, end):
        _meet_colony(fitness, sources, source, first, end)
        _meet_archive(fitness, sources, source, archive)
    for source in range(first, end):
        raw = 0
        for other in range(first, end):
            raw += (compare(sources, other, sources, source) > 0) * fitness.strength[other]
        for member in range(fitness.first_rival[source], fitness.last_rival[source]):
            beaten = _member_dominates(archive, member, sources, source)
            raw += beaten * fitness.member_strength[member]
        fitness.value[source] = raw + 1.0 / (math.sqrt(fitness.nearest[source]) + 2.0)
