"""Non-dominated sorting and crowding distance over a population, for NSGA-II."""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats, Ints
from hivefront.core.points import Points, compare


class Ranking(NamedTuple):
    front: Ints  # of each point, from 0
    distance: Floats  # of each point, within its front
    order: Ints  # the points, best first
    latest: Ints  # of each front, the point filed last
    previous: Ints  # of each point, the one filed before it in its front, or -1
    key: Floats  # what `order` is being sorted by


def new_ranking(count: int) -> Ranking:
    front, order, latest, previous = (np.zeros(count, np.int64) for _ in range(4))
    return Ranking(front, np.zeros(count), order, latest, previous, np.zeros(count))


@kernel
def rank(ranking: Ranking, points: Points, count: int) -> None:
    """Order the first `count` points by front, and within a front by falling crowding distance."""
    for i in range(count):
        ranking.order[i], ranking.front[i], ranking.key[i] = i, 0, points.violation[i]
    _sort(ranking, points, count)
    _file_in_fronts(ranking, points, count)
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
    """Order by front, then by key, then by each objective in turn, then by age."""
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
    """Shell sort, which needs no memory."""
    order, gap = ranking.order, count
    while gap > 1:
        gap = max(1, gap * 5 // 14)
        for unsorted in range(gap, count):
            point, place = order[unsorted], unsorted
            while place >= gap and _precedes(ranking, points, point, order[place - gap]):
                order[place] = order[place - gap]
                place -= gap
            order[place] = point


@kernel
def _file_in_fronts(ranking: Ranking, points: Points, count: int) -> None:
    """Every point comes after its dominators, so it joins the first front that has none."""
    fronts = 0
    for place in range(count):
        point, front = ranking.order[place], 0
        while front < fronts and _is_covered(ranking, points, point, front):
            front += 1
        ranking.previous[point] = ranking.latest[front] if front < fronts else -1
        ranking.latest[front], ranking.front[point], ranking.distance[point] = point, front, 0.0
        fronts = max(fronts, front + 1)


@kernel
def _is_covered(ranking: Ranking, points: Points, point: int, front: int) -> bool:
    """A copy counts as dominated by its twin, so that copies cannot crowd a front."""
    other = ranking.latest[front]
    while other >= 0:
        if compare(points, other, points, point) > 0 or _are_twins(points, other, point):
            return True
        other = ranking.previous[other] if points.F.shape[1] > 2 else -1
    return False


@kernel
def _are_twins(points: Points, i: int, j: int) -> bool:
    same = True
    for k in range(points.F.shape[1]):
        same &= points.F[i, k] == points.F[j, k]
    return same


@kernel
def _add_gaps(ranking: Ranking, count: int) -> None:
    """Add the gap between each point's neighbours along the key, as a share of its front's span."""
    order, key, first = ranking.order, ranking.key, 0
    for last in range(count):
        if last + 1 < count and ranking.front[order[last + 1]] == ranking.front[order[last]]:
            continue
        span = key[order[last]] - key[order[first]]
        if span > 0 or first == last:
            ranking.distance[order[first]] = ranking.distance[order[last]] = np.inf
            for place in range(first + 1, last):
                gap = key[order[place + 1]] - key[order[place - 1]]
                ranking.distance[order[place]] += gap / span
        first = last + 1
