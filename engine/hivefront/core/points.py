"""Sets of evaluated points, and constrained dominance between them.

A kernel cannot make objects, so it names a point by a set and a row, as in `(points, i)`.
"""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.core.arrays import Floats, Ints

MAX_COLONIES = 100
EMPTY = 0  # in `Points.found`, for a row that holds no point
NO_FINDER = 0  # in `Points.finder`

# A point with an undefined value has a violation of at least UNDEFINED, so that every defined point
# beats it. If some constraints are defined and fail, it is their sum times UNDEFINED_FACTOR, and so
# still guides the search. Otherwise it is infinite.
UNDEFINED = 1e200
UNDEFINED_FACTOR = 1e250
LEAST_GUIDING = 1e-49  # the sum is first clipped to this range
MOST_GUIDING = 1e50


class Points(NamedTuple):
    """A set of points, one in each row.

    Attributes:
        X: The variables. One on a log scale is given by its log10.
        F: The objectives, which are all minimised.
        violation: The total violation of the constraints. It is 0 for a feasible point, and
            at least UNDEFINED for one with an undefined value, whose objectives mean nothing.
        found: The number of the evaluation that found the point, counted from 1, or EMPTY.
        finder: The phase and colony that found it, as `finder_of` encodes them, or NO_FINDER.
    """

    X: Floats
    F: Floats
    violation: Floats
    found: Ints
    finder: Ints


def new_points(count: int, n_var: int, n_obj: int) -> Points:
    """Make a set of empty rows."""
    return Points(
        X=np.zeros((count, n_var)),
        F=np.zeros((count, n_obj)),
        violation=np.full(count, np.inf),
        found=np.zeros(count, np.int64),
        finder=np.zeros(count, np.int64),
    )


@kernel
def finder_of(phase: int, colony: int) -> int:
    """Give each pair of a phase and a colony its own number, from 1 on."""
    return 1 + phase * MAX_COLONIES + colony


@kernel
def has_objectives(points: Points, i: int) -> bool:
    """Say whether point i exists, and all its values are defined."""
    return bool(points.violation[i] < UNDEFINED)


@kernel
def copy_row(source: Floats, i: int, target: Floats, j: int) -> None:
    """Do `target[j] = source[i]`, for which numba would make a temporary array."""
    for column in range(source.shape[1]):
        target[j, column] = source[i, column]


@kernel
def copy_point(source: Points, i: int, target: Points, j: int) -> None:
    """Copy point i of `source` into row j of `target`."""
    copy_row(source.X, i, target.X, j)
    copy_row(source.F, i, target.F, j)
    target.violation[j] = source.violation[i]
    target.found[j] = source.found[i]
    target.finder[j] = source.finder[i]


@kernel
def pareto_order(A: Floats, i: int, B: Floats, j: int) -> int:
    """Return 1 if row i of A dominates row j of B, -1 for the reverse, and 0 if neither does."""
    # `|` means `or`. It is quicker here, because the processor need not guess a branch.
    better = (A[i, 0] < B[j, 0]) | (A[i, 1] < B[j, 1])
    worse = (A[i, 0] > B[j, 0]) | (A[i, 1] > B[j, 1])
    if A.shape[1] > 2:  # even an empty loop would slow down the usual case of two objectives
        for k in range(2, A.shape[1]):
            better |= A[i, k] < B[j, k]
            worse |= A[i, k] > B[j, k]
    return int(better) - int(worse)


@kernel
def compare(a: Points, i: int, b: Points, j: int) -> int:
    """Constrained dominance: the smaller violation wins, and else `pareto_order` decides."""
    if a.violation[i] != b.violation[j]:
        return 1 if a.violation[i] < b.violation[j] else -1
    return pareto_order(a.F, i, b.F, j)


@kernel
def dominates(a: Points, i: int, b: Points, j: int) -> bool:
    """Say whether point i of `a` beats point j of `b` by constrained dominance."""
    return compare(a, i, b, j) > 0


@kernel
def squared_distance(A: Floats, i: int, B: Floats, j: int) -> float:
    """Measure between row i of A and row j of B."""
    total = square(A[i, 0] - B[j, 0]) + square(A[i, 1] - B[j, 1])
    if A.shape[1] > 2:  # for speed, as in `pareto_order`
        for k in range(2, A.shape[1]):
            total += square(A[i, k] - B[j, k])
    return float(total)
