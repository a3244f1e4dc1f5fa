"""Sets of evaluated points, and constrained dominance between them."""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.core.arrays import Floats, Ints

MAX_COLONIES = 100


class Points(NamedTuple):
    """One point a row, every objective minimised. An invalid point has infinite violation."""

    X: Floats
    F: Floats
    violation: Floats
    found: Ints  # the evaluation that found the point, counted from 1; 0 marks an empty row
    finder: Ints  # whose evaluation that was, as `finder_of` gives it; 0 for nobody's


def new_points(count: int, n_var: int, n_obj: int) -> Points:
    return Points(
        np.zeros((count, n_var)),
        np.zeros((count, n_obj)),
        np.full(count, np.inf),
        np.zeros(count, np.int64),
        np.zeros(count, np.int64),
    )


@kernel
def finder_of(phase: int, colony: int) -> int:
    return 1 + phase * MAX_COLONIES + colony


@kernel
def copy_row(source: Floats, i: int, target: Floats, j: int) -> None:
    for column in range(source.shape[1]):
        target[j, column] = source[i, column]


@kernel
def copy_point(source: Points, i: int, target: Points, j: int) -> None:
    copy_row(source.X, i, target.X, j)
    copy_row(source.F, i, target.F, j)
    target.violation[j] = source.violation[i]
    target.found[j] = source.found[i]
    target.finder[j] = source.finder[i]


@kernel
def pareto_order(A: Floats, i: int, B: Floats, j: int) -> int:
    """Return 1 if row i of A dominates row j of B, -1 for the reverse, else 0."""
    better = (A[i, 0] < B[j, 0]) | (A[i, 1] < B[j, 1])
    worse = (A[i, 0] > B[j, 0]) | (A[i, 1] > B[j, 1])
    if A.shape[1] > 2:  # two objectives, the usual case, skip the loop's set-up
        for k in range(2, A.shape[1]):
            better |= A[i, k] < B[j, k]
            worse |= A[i, k] > B[j, k]
    return int(better) - int(worse)


@kernel
def compare(a: Points, i: int, b: Points, j: int) -> int:
    """Order two points as `pareto_order` does, but the smaller violation wins first."""
    if a.violation[i] != b.violation[j]:
        return 1 if a.violation[i] < b.violation[j] else -1
    return pareto_order(a.F, i, b.F, j)


@kernel
def squared_distance(A: Floats, i: int, B: Floats, j: int) -> float:
    total = square(A[i, 0] - B[j, 0]) + square(A[i, 1] - B[j, 1])
    if A.shape[1] > 2:
        for k in range(2, A.shape[1]):
            total += square(A[i, k] - B[j, k])
    return float(total)
