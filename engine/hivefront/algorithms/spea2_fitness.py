"""SPEA2's fitness for one colony's sources, measured over that colony and the archive.

See Xiang and Zhou (2015), section 3.3. A point's strength is the number of points that it
dominates. A source's fitness is the sum of the strengths of all that dominate it, plus its density.

`plain/dmcmoabc.py` does this by comparing all pairs. Here the archive's order saves most of that.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.core.archive import Archive, count_up_to
from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.core.points import Points, compare, dominates, pareto_order, squared_distance

_Three = tuple[float, float, float]


class Fitness(NamedTuple):
    """The fitness of each source, and the working arrays for it.

    Attributes:
        value: Each source's fitness. Lower is better.
        nearest: The squared distance from each source to the nearest other point.
        strength: Each source's strength.
        dominated_in_colony: Whether another source of its colony dominates each source.
        first_dominator: For each source, the first member that might dominate it.
        end_dominator: For each source, the member after the last that might.
        member_strength: Each archive member's strength.
        columns: With three objectives, the members' values with a row for each objective. The
            processor can then compare several members at once.
    """

    value: Floats
    nearest: Floats
    strength: Ints
    dominated_in_colony: Bools
    first_dominator: Ints
    end_dominator: Ints
    member_strength: Ints
    columns: Floats


def new_fitness(sources: int, capacity: int) -> Fitness:
    return Fitness(
        value=np.zeros(sources),
        nearest=np.zeros(sources),
        strength=np.zeros(sources, np.int64),
        dominated_in_colony=np.zeros(sources, bool),
        first_dominator=np.zeros(sources, np.int64),
        end_dominator=np.zeros(sources, np.int64),
        member_strength=np.zeros(capacity, np.int64),
        columns=np.zeros((3, capacity)),
    )


@kernel
def measure_fitness(
    fitness: Fitness, sources: Points, first: int, end: int, archive: Archive
) -> None:
    """Fill in `fitness.value` for the sources from `first` to `end - 1`."""
    for member in range(archive.status.size):
        fitness.member_strength[member] = 0
    if sources.F.shape[1] == 3:
        for member in range(archive.status.size):
            for k in range(3):
                fitness.columns[k, member] = archive.keys[member, k]
    for source in range(first, end):
        _compare_with_colony(fitness, sources, source, first, end)
        _compare_with_archive(fitness, sources, source, archive)
    for source in range(first, end):
        raw_fitness = _strength_of_dominating_members(fitness, sources, source, archive)
        if fitness.dominated_in_colony[source]:
            for other in range(first, end):
                strength = fitness.strength[other]
                if dominates(sources, other, sources, source):
                    raw_fitness += strength
        density = 1.0 / (math.sqrt(fitness.nearest[source]) + 2.0)
        fitness.value[source] = raw_fitness + density


@kernel
def _compare_with_colony(
    fitness: Fitness, sources: Points, source: int, first: int, end: int
) -> None:
    """Set a source's strength and nearest distance, counting only its own colony."""
    strength = 0
    is_dominated = False
    nearest = math.inf
    for other in range(first, end):
        order = compare(sources, source, sources, other)
        strength += int(order > 0)
        is_dominated |= order < 0
        distance = squared_distance(sources.F, source, sources.F, other)
        if other != source:
            nearest = min(nearest, distance)
    fitness.strength[source] = strength
    fitness.dominated_in_colony[source] = is_dominated
    fitness.nearest[source] = nearest


@kernel
def _compare_with_archive(fitness: Fitness, sources: Points, source: int, archive: Archive) -> None:
    """Add the archive's part to both, and add to the strength of each member that dominates."""
    F = sources.F
    place = count_up_to(archive, F[source, 0])  # where the source would stand among the members
    fitness.nearest[source] = _nearest_member(archive, F, source, place, fitness.nearest[source])
    if _uses_columns(sources, source, archive):
        _compare_with_columns(fitness, F, source, place, archive)
        return
    # No source violates less than the members, since every improvement is offered to the archive.
    if sources.violation[source] == archive.status.violation:
        first = _first_possible_dominator(archive, F, source, place)
        end = place
        fitness.strength[source] += _count_dominated_members(archive, F, source, place)
    else:
        first = 0
        end = archive.status.size
    fitness.first_dominator[source] = first
    fitness.end_dominator[source] = end
    for member in range(first, end):
        fitness.member_strength[member] += int(_member_dominates(archive, member, sources, source))


@kernel
def _strength_of_dominating_members(
    fitness: Fitness, sources: Points, source: int, archive: Archive
) -> int:
    total = 0
    if _uses_columns(sources, source, archive):
        f = _row_of_three(sources.F, source)
        for member in range(fitness.end_dominator[source]):
            is_dominator = _three_dominate(_column_of(fitness, member), f)
            total += fitness.member_strength[member] * is_dominator
        return total
    for member in range(fitness.first_dominator[source], fitness.end_dominator[source]):
        strength = fitness.member_strength[member]
        if _member_dominates(archive, member, sources, source):
            total += strength
    return total


@kernel
def _uses_columns(sources: Points, source: int, archive: Archive) -> bool:
    return sources.F.shape[1] == 3 and bool(sources.violation[source] == archive.status.violation)


@kernel
def _compare_with_columns(
    fitness: Fitness, F: Floats, source: int, place: int, archive: Archive
) -> None:
    """Count the strengths as `_compare_with_archive` does, but quicker, for three objectives."""
    f = _row_of_three(F, source)
    dominators = 0
    for member in range(place):
        is_dominator = _three_dominate(_column_of(fitness, member), f)
        fitness.member_strength[member] += is_dominator
        dominators += is_dominator
    fitness.end_dominator[source] = place if dominators > 0 else 0
    if dominators > 0:  # then it dominates no member, since no member dominates another
        return
    dominated = 0
    for member in range(archive.status.size):
        dominated += _three_dominate(f, _column_of(fitness, member))
    fitness.strength[source] += dominated


@kernel
def _row_of_three(F: Floats, i: int) -> _Three:
    return F[i, 0], F[i, 1], F[i, 2]


@kernel
def _column_of(fitness: Fitness, member: int) -> _Three:
    return fitness.columns[0, member], fitness.columns[1, member], fitness.columns[2, member]


@kernel
def _three_dominate(a: _Three, b: _Three) -> int:
    """Return 1 if the objectives a dominate b, or else 0. `&` and `|` avoid branches."""
    no_worse = (a[0] <= b[0]) & (a[1] <= b[1]) & (a[2] <= b[2])
    better = (a[0] < b[0]) | (a[1] < b[1]) | (a[2] < b[2])
    return int(no_worse & better)


@kernel
def _nearest_member(archive: Archive, F: Floats, i: int, place: int, nearest: float) -> float:
    """Return the least squared distance from row i to a member, if that is less than `nearest`.

    The search goes both ways from `place`, until the first objective alone is too far away.
    """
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
def _member_dominates(archive: Archive, member: int, sources: Points, source: int) -> bool:
    if sources.violation[source] > archive.status.violation:
        return True
    return pareto_order(archive.keys, member, sources.F, source) > 0


@kernel
def _count_dominated_members(archive: Archive, F: Floats, source: int, place: int) -> int:
    while place > 0 and archive.keys[place - 1, 0] == F[source, 0]:
        place -= 1
    count = 0
    for member in range(place, archive.status.size):
        if F.shape[1] == 2 and archive.keys[member, 1] < F[source, 1]:
            break  # all later members are better in the second objective too
        if pareto_order(F, source, archive.keys, member) > 0:
            count += 1
    return count


@kernel
def _first_possible_dominator(archive: Archive, F: Floats, source: int, place: int) -> int:
    """With two objectives, the members that can dominate a source lie just before its place."""
    if F.shape[1] > 2:
        return 0
    while place > 0 and archive.keys[place - 1, 1] <= F[source, 1]:
        place -= 1
    return place
