"""Each point's distance to the nearest point of a large set, in the senses that indicators need.

SciPy's k-d tree knows neither the distance of IGD+ nor that of epsilon, and it takes quadratic time
for a front that is far from its reference. This tree keeps a tight box around each node. With many
objectives no tree helps, so the work has a limit, past which only a random sample is measured.
"""

import functools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hivefront.compiler.compiled import compiler_works
from hivefront.core.arrays import Floats, Ints

# The kinds of distance from a point to a target.
EUCLIDEAN = 0
MANHATTAN = 1
SHORTFALL = 2  # Euclidean, over the objectives in which the target is worse
SHIFT = 3  # the most by which the target is worse; only the largest result is exact

MOST_WORK = 2_000_000_000  # coordinates compared, which takes a few seconds
_WORK_AT_A_TIME = 50_000_000  # between two chances for Ctrl-C
_LEAST_SAMPLE = 500
_LEAF_SIZE = 16
_NUMPY_WORK = 3  # as how many coordinates each one counts, without the compiler
_STACK_SIZE = 64  # more than any tree's depth


class _Tree(NamedTuple):
    """A complete binary tree. The root is node 1, and node i has the children 2i and 2i + 1.

    Attributes:
        low, high: The corners of each node's box.
        points: The targets, leaf after leaf. A few are repeated, to make the leaves equal.
        rows: The row that each of them had.
    """

    low: Floats
    high: Floats
    points: Floats
    rows: Ints


def distances(points: Floats, targets: Floats | None, kind: int) -> Floats:
    """Measure all the points, or a sample of them, in a random order that is always the same.

    Without `targets`, each point is measured to the nearest of the other points.
    """
    tree = _tree_of(points if targets is None else targets)
    order = np.random.default_rng(0).permutation(len(points))
    shuffled = np.ascontiguousarray(points[order])
    own_rows = order if targets is None else np.full(len(points), -1)
    found = np.empty(len(points))
    stack = np.empty(_STACK_SIZE, np.int64)
    search = _compiled_search() if compiler_works() else _search_with_numpy
    done = 0
    work = 0
    while done < len(points) and (work < MOST_WORK or done < _LEAST_SAMPLE):
        done, more_work = search(*tree, shuffled, own_rows, kind, found, done, stack)
        work += more_work
    return found[:done] if kind in (MANHATTAN, SHIFT) else np.sqrt(found[:done])


def _tree_of(targets: Floats) -> _Tree:
    depth = max(math.ceil(math.log2(len(targets) / _LEAF_SIZE)), 0)
    leaves = 2**depth
    rows = np.resize(np.arange(len(targets)), leaves * math.ceil(len(targets) / leaves))
    columns = np.ascontiguousarray(targets.T)
    low = np.zeros((2 * leaves, targets.shape[1]))
    high = np.zeros_like(low)
    for level in range(depth + 1):
        count = 2**level
        nodes = slice(count, 2 * count)
        rows = rows.reshape(count, -1)
        values = columns.take(rows, axis=1)
        low[nodes] = values.min(axis=2).T
        high[nodes] = values.max(axis=2).T
        if level < depth:  # halve each node across its widest side
            widest = (high[nodes] - low[nodes]).argmax(axis=1)
            halves = values[widest, np.arange(count)].argpartition(rows.shape[1] // 2, axis=1)
            rows = np.take_along_axis(rows, halves, axis=1)
    rows = rows.ravel()
    return _Tree(low, high, np.ascontiguousarray(targets[rows]), rows)


@functools.cache
def _compiled_search() -> Callable[..., tuple[int, int]]:
    import numba
    from numba.extending import register_jitable

    # Nothing is allocated, so numba need not count references.
    register_jitable(forceinline=True, _nrt=False)(_distance_to_box)
    search: Callable[..., tuple[int, int]] = numba.njit(nogil=True, _nrt=False)(_search)
    return search


def _distance_to_box(
    points: Floats, i: int, low: Floats, high: Floats, box: int, kind: int
) -> float:
    """The least distance that a target in the box can have. Euclidean ones are left squared."""
    total = -math.inf if kind == SHIFT else 0.0
    for j in range(points.shape[1]):
        worse = low[box, j] - points[i, j]
        better = points[i, j] - high[box, j]
        if kind == EUCLIDEAN:
            total += max(worse, better, 0.0) ** 2
        elif kind == MANHATTAN:
            total += max(worse, better, 0.0)
        elif kind == SHORTFALL:
            total += max(worse, 0.0) ** 2
        else:
            total = max(total, worse)
    return total


def _search(
    low: Floats,
    high: Floats,
    targets: Floats,
    rows: Ints,
    points: Floats,
    own_rows: Ints,
    kind: int,
    found: Floats,
    first: int,
    stack: Ints,
) -> tuple[int, int]:
    """Fill `found` from `first` on, for a while. Return where to go on, and the work done."""
    leaves = len(low) // 2
    leaf_size = len(targets) // leaves
    n_obj = points.shape[1]
    work = 0
    i = first
    while i < len(points) and work < _WORK_AT_A_TIME:
        # Of shifts only the largest matters, so one that is no larger need not be improved.
        enough = found[i - 1] if kind == SHIFT and i > 0 else -math.inf
        best = math.inf
        stack[0] = 1
        size = 1
        while size > 0 and best > enough:
            size -= 1
            node = stack[size]
            work += n_obj
            if _distance_to_box(points, i, low, high, node, kind) >= best:
                continue
            if node >= leaves:
                start = (node - leaves) * leaf_size
                for target in range(start, start + leaf_size):
                    if rows[target] != own_rows[i]:
                        distance = _distance_to_box(points, i, targets, targets, target, kind)
                        best = min(best, distance)
                work += leaf_size * n_obj
                continue
            left = 2 * node
            to_left = _distance_to_box(points, i, low, high, left, EUCLIDEAN)
            to_right = _distance_to_box(points, i, low, high, left + 1, EUCLIDEAN)
            stack[size] = left + 1 if to_left <= to_right else left
            stack[size + 1] = left if to_left <= to_right else left + 1  # the nearer comes first
            size += 2
            work += 2 * n_obj
        found[i] = max(best, enough)
        i += 1
    return i, work


def _search_with_numpy(
    low: Floats,
    high: Floats,
    targets: Floats,
    rows: Ints,
    points: Floats,
    own_rows: Ints,
    kind: int,
    found: Floats,
    first: int,
    stack: Ints,
) -> tuple[int, int]:
    """Do as `_search` does, for one point and without the compiler. Only the leaves are used."""
    leaves = len(low) // 2
    point = points[first]
    to_leaves = _distances_to_boxes(point, low[leaves:], high[leaves:], kind)

    def nearest_in(chosen: Ints) -> float:
        others = rows.reshape(leaves, -1)[chosen] != own_rows[first]
        candidates = targets.reshape(leaves, -1, len(point))[chosen][others]
        return float(_distances_to_boxes(point, candidates, candidates, kind).min(initial=math.inf))

    bound = nearest_in(np.array([to_leaves.argmin()]))
    closer_leaves = np.flatnonzero(to_leaves < bound)
    found[first] = min(bound, nearest_in(closer_leaves))
    compared = leaves + (len(closer_leaves) + 1) * len(targets) // leaves
    return first + 1, _NUMPY_WORK * compared * len(point)


def _distances_to_boxes(point: Floats, low: Floats, high: Floats, kind: int) -> Floats:
    """Do as `_distance_to_box` does, for many boxes."""
    total = np.full(len(low), -math.inf if kind == SHIFT else 0.0)
    for j, value in enumerate(point):
        gap = low[:, j] - value
        if kind in (EUCLIDEAN, MANHATTAN):
            gap = np.maximum(gap, value - high[:, j])
        if kind == SHIFT:
            total = np.maximum(total, gap)
        elif kind == MANHATTAN:
            total += np.maximum(gap, 0.0)
        else:
            total += np.maximum(gap, 0.0) ** 2
    return total
