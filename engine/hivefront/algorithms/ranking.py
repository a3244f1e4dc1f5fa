"""Non-dominated sorting and crowding distance over a population, for NSGA-II."""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats, Ints
from hivefront.core.points import Points, dominates

_NO_POINT = -1


class Ranking(NamedTuple):
    """The result of `rank`, and its working arrays.

    Attributes:
        front: Each point's front. Front 0 has the points that no other dominates.
        distance: Each point's crowding distance within its front.
        order: The points, with the best first.
        latest: For each front, the point that was added to it last.
        previous: For each point, the one that was added to its front before it.
        key: For each point, the number by which `order` is being sorted.
    """

    front: Ints
    distance: Floats
    order: Ints
    latest: Ints
    previous: Ints
    key: Floats


def new_ranking(count: int) -> Ranking:
    return Ranking(
        front=np.zeros(count, np.int64),
        distance=np.zeros(count),
        order=np.zeros(count, np.int64),
        latest=np.zeros(count, np.int64),
        previous=np.zeros(count, np.int64),
        key=np.zeros(count),
    )


@kernel
def rank(ranking: Ranking, points: Points, count: int) -> None:
    """Order the first `count` points by front, and within a front by falling crowding distance."""
    # Sorted by violation and then by objectives, every point comes after all that dominate it.
    for i in range(count):
        ranking.order[i] = i
        ranking.front[i] = 0
        ranking.key[i] = points.violation[i]
    _sort(ranking, points, count)
    _assign_fronts(ranking, points, count)

    for k in range(points.F.shape[1]):
        for i in range(count):
            ranking.key[i] = points.F[i, k]
        _sort(ranking, points, count)
        _add_gaps(ranking, count)

    for i in range(count):
        ranking.key[i] = -ranking.distance[i]
    _sort(ranking, points, count)


@kernel
def _precedes(ranking: Ranking, points: Points, i: int, j: int) -> bool:
    """Order by front, then by key, then by each objective in turn, then with the older first."""
    if ranking.front[i] != ranking.front[j]:
        return bool(ranking.front[i] < ranking.front[j])
    if ranking.key[i] != ranking.key[j]:
        return bool(ranking.key[i] < ranking.key[j])
    for k in range(points.F.shape[1]):
        if points.F[i, k] != points.F[j, k]:
            return bool(points.F[i, k] < points.F[j, k])
    return bool(points.found[i] < points.found[j])


@kernel
def _sort(ranking: Ranking, points: Points, count: int) -> None:
    """Shell sort, which needs no extra memory."""
    order = ranking.order
    gap = count
    while gap > 1:
        gap = max(1, gap * 5 // 14)  # any factor below 1 sorts correctly; this one is quick
        for unsorted in range(gap, count):
            point = order[unsorted]
            place = unsorted
            while place >= gap and _precedes(ranking, points, point, order[place - gap]):
                order[place] = order[place - gap]
                place -= gap
            order[place] = point


@kernel
def _assign_fronts(ranking: Ranking, points: Points, count: int) -> None:
    """Put each point, in order, into the first front in which no point dominates it."""
    fronts = 0
    for place in range(count):
        point = ranking.order[place]
        front = 0
        while front < fronts and _is_dominated_in(ranking, points, point, front):
            front += 1
        if front == fronts:
            ranking.latest[front] = _NO_POINT
            fronts += 1
        ranking.previous[point] = ranking.latest[front]
        ranking.latest[front] = point
        ranking.front[point] = front
        ranking.distance[point] = 0.0


@kernel
def _is_dominated_in(ranking: Ranking, points: Points, point: int, front: int) -> bool:
    """A duplicate counts as dominated, so that duplicates cannot fill a front."""
    other = ranking.latest[front]
    while other != _NO_POINT:
        if dominates(points, other, points, point) or _same_objectives(points, other, point):
            return True
        if points.F.shape[1] == 2:  # then the latest point is the best in the second objective
            return False
        other = ranking.previous[other]
    return False


@kernel
def _same_objectives(points: Points, i: int, j: int) -> bool:
    same = True
    for k in range(points.F.shape[1]):
        same &= points.F[i, k] == points.F[j, k]
    return same


@kernel
def _add_gaps(ranking: Ranking, count: int) -> None:
    """Add the gap between each point's neighbours along the key, as a share of its front's span."""
    order = ranking.order
    key = ranking.key
    first = 0
    for last in range(count):
        if last + 1 < count and ranking.front[order[last + 1]] == ranking.front[order[last]]:
            continue
        # The places from `first` to `last` now hold one whole front.
        span = key[order[last]] - key[order[first]]
        if span > 0 or first == last:
            ranking.distance[order[first]] = np.inf
            ranking.distance[order[last]] = np.inf
            for place in range(first + 1, last):
                gap = key[order[place + 1]] - key[order[place - 1]]
                ranking.distance[order[place]] += gap / span
        first = last + 1
