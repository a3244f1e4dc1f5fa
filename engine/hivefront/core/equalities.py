"""Moving a design the shortest way, within its bounds, to where its linear equalities hold.

Each variable is scaled to [0, 1] first, and the equalities are `A z = b` for the scaled design z.
The nearest design that meets them is `z + Aᵀλ`, clipped to [0, 1], for some Lagrange multipliers
λ. Newton's method finds these.

A variable on a log scale moves in proportion to its size, so that a small value stays small. So
in general the design is `z + W Aᵀλ`, where the diagonal matrix W holds a weight for each variable.
"""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.core.arrays import Bools, Floats
from hivefront.core.domains import (
    DOWN,
    UP,
    Task,
    is_discrete,
    is_free,
    nearest_allowed,
    next_value,
    span_of,
)
from hivefront.core.linear import solve

_TOLERANCE = 1e-28  # the equalities hold if the sum of squared residuals is at most this
_DISCRETE_TOLERANCE = 1e4 * _TOLERANCE  # a smaller sum is not worth changing a discrete variable
_LEAST_IMPROVEMENT = 1e-9  # the share by which such a change must reduce the sum
_DISCRETE_STEPS_PER_VARIABLE = 10
_NEWTON_STEPS = 30  # and two more for each equality
_MAX_HALVINGS = 80
_REGULARIZATION = 1e-10  # added to the diagonal, so that Newton's system is never singular
_LEAST_WEIGHT = 1e-12
_NEGLIGIBLE_STEP = 1e-15
_NEGLIGIBLE_ROW = 1e-9  # a row that is shorter after Gram-Schmidt follows from the others


class Projection(NamedTuple):
    """Working arrays for `meet_equalities`.

    Attributes:
        z: The scaled design, before it is clipped.
        held: Whether each variable must stay as it is.
        weight: How readily each variable moves, at most 1.
        direction: Newton's step for z.
        residual: `b - A z`, for each equality.
        system: Newton's linear system, with the right-hand side as its last column.
    """

    z: Floats
    held: Bools
    weight: Floats
    direction: Floats
    residual: Floats
    system: Floats


def new_projection(task: Task) -> Projection:
    count = len(task.equalities)
    n_var = len(task.lower)
    return Projection(
        z=np.zeros(n_var),
        held=np.zeros(n_var, bool),
        weight=np.ones(n_var),
        direction=np.zeros(n_var),
        residual=np.zeros(count),
        system=np.zeros((count, count + 1)),
    )


def normalize_equalities(equalities: Floats, lower: Floats, upper: Floats) -> Floats:
    """Rewrite equalities for variables that are scaled to [0, 1].

    Each row holds a row of A, followed by its b. In the result, the rows of A are orthonormal, and
    those that follow from the others are left out.
    """
    rows: list[Floats] = []
    for equality in equalities:
        coefficients = equality[:-1]
        right_side = equality[-1] - np.sum(coefficients * lower)
        row = np.append(coefficients * (upper - lower), right_side)
        largest = np.abs(row[:-1]).max()
        if largest != 0:
            row = row / largest
        for _ in range(2):  # a second pass of Gram-Schmidt removes the first one's rounding errors
            for other in rows:
                row = row - np.sum(row[:-1] * other[:-1]) * other
        length = np.sqrt(np.sum(row[:-1] * row[:-1]))
        if length > _NEGLIGIBLE_ROW:
            rows.append(row / length)
    return np.reshape(rows, (len(rows), len(lower) + 1))


@kernel
def meet_equalities(task: Task, work: Projection, x: Floats) -> bool:
    """Move x in place, and say whether it had to move.

    All variables move first. Then the discrete ones stay at their rounded values, and the others
    make up for the rounding. While that is not enough, one discrete variable takes one step.
    """
    _load_design(task, work, x, hold_discrete=False)
    if _squared_residual(task, work, 0.0) <= _TOLERANCE:
        return False
    _project(task, work)
    _store_design(task, work, x)
    for _ in range(_DISCRETE_STEPS_PER_VARIABLE * len(x)):
        _load_design(task, work, x, hold_discrete=True)
        _project(task, work)
        _store_design(task, work, x)
        if not _step_a_discrete_variable(task, work, x):
            break
    return True


@kernel
def _load_design(task: Task, work: Projection, x: Floats, hold_discrete: bool) -> None:
    for j in range(len(x)):
        span = span_of(task, j)
        work.z[j] = (x[j] - task.lower[j]) / span if span > 0 else 0.0
        work.direction[j] = 0.0
        work.held[j] = span == 0 or (hold_discrete and is_discrete(task, j))
        if task.log[j]:
            work.weight[j] = max(x[j] / task.upper[j], _LEAST_WEIGHT)


@kernel
def _store_design(task: Task, work: Projection, x: Floats) -> None:
    for j in range(len(x)):
        in_an_equality = False
        for i in range(len(task.equalities)):
            if task.equalities[i, j] != 0:
                in_an_equality = True
        if in_an_equality and not work.held[j]:
            x[j] = nearest_allowed(task, j, task.lower[j] + work.z[j] * span_of(task, j))


@kernel
def _squared_residual(task: Task, work: Projection, length: float) -> float:
    """Fill `work.residual` for `z + length * direction`, and return its sum of squares."""
    A = task.equalities
    total = 0.0
    for i in range(len(A)):
        residual = A[i, -1]
        for j in range(len(work.z)):
            clipped = min(max(work.z[j] + length * work.direction[j], 0.0), 1.0)
            residual -= A[i, j] * clipped
        work.residual[i] = residual
        total += square(residual)
    return total


@kernel
def _project(task: Task, work: Projection) -> None:
    """Take Newton steps until the equalities hold, or no step helps."""
    for _ in range(_NEWTON_STEPS + 2 * len(task.equalities)):
        if _squared_residual(task, work, 0.0) <= _TOLERANCE:
            return
        _find_direction(task, work)
        length = _step_length(task, work)
        if length == 0:
            return
        for j in range(len(work.z)):
            work.z[j] += length * work.direction[j]


@kernel
def _find_direction(task: Task, work: Projection) -> None:
    """Solve `A W Aᵀ λ = residual` over the variables that can move. The direction is `W Aᵀλ`."""
    A = task.equalities
    system = work.system
    count = len(A)
    least_weight = 1.0
    for j in range(len(work.z)):
        least_weight = min(least_weight, work.weight[j])
    for i in range(count):
        for k in range(count):
            system[i, k] = _REGULARIZATION * least_weight if i == k else 0.0
            for j in range(len(work.z)):
                if not work.held[j] and 0 <= work.z[j] <= 1:
                    system[i, k] += A[i, j] * work.weight[j] * A[k, j]
        system[i, count] = work.residual[i]
    solve(system, count, count + 1)
    for j in range(len(work.z)):
        work.direction[j] = 0.0
        if not work.held[j]:
            for i in range(count):
                work.direction[j] += work.weight[j] * A[i, j] * system[i, count]


@kernel
def _step_length(task: Task, work: Projection) -> float:
    """Halve the step until it no longer overshoots. Return 0 if the residuals cannot shrink."""
    largest_change = 0.0
    for j in range(len(work.z)):
        can_fall = work.z[j] > 0 and work.direction[j] < 0
        can_rise = work.z[j] < 1 and work.direction[j] > 0
        if can_fall or can_rise:
            largest_change = max(largest_change, abs(work.direction[j]))
    if largest_change <= _NEGLIGIBLE_STEP:
        return 0.0
    length = 1.0
    for _ in range(_MAX_HALVINGS):
        if _squared_residual(task, work, length) <= _TOLERANCE:
            return length
        slope = 0.0
        for i in range(len(work.residual)):
            slope += work.residual[i] * work.system[i, -1]
        if slope >= 0:
            return length
        length *= 0.5
    return 0.0


@kernel
def _step_a_discrete_variable(task: Task, work: Projection, x: Floats) -> bool:
    """Take the one step that reduces the residual most. Say whether there was such a step."""
    least = _squared_residual(task, work, 0.0)
    if least <= _DISCRETE_TOLERANCE:
        return False
    best_variable = -1
    best_value = 0.0
    for j in range(len(x)):
        if not (work.held[j] and is_free(task, j)):
            continue
        for direction in (DOWN, UP):
            value = next_value(task, j, x[j], direction)
            scaled_step = (value - x[j]) / span_of(task, j)
            total = 0.0
            for i in range(len(work.residual)):
                total += square(work.residual[i] - task.equalities[i, j] * scaled_step)
            if total < least * (1 - _LEAST_IMPROVEMENT):
                least = total
                best_variable = j
                best_value = value
    if best_variable < 0:
        return False
    x[best_variable] = best_value
    return True
