"""Moving a design the shortest way, within its bounds, to where its linear equalities hold.

Distances are in shares of each variable's range. The nearest such design is the clipped value of
`z + Aᵀλ` for some λ, which Newton's method finds.
"""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.core.arrays import Bools, Floats
from hivefront.core.domains import Task, is_discrete, next_value, within_bounds
from hivefront.core.linear import solve

_MET = 1e-28  # squared residual


class Projection(NamedTuple):
    """Room to work in."""

    z: Floats  # the design in shares, before it is clipped
    held: Bools  # variables that may not move
    direction: Floats
    residual: Floats
    system: Floats  # a row for each equality, with the right-hand side last


def new_projection(task: Task) -> Projection:
    count, n_var = len(task.equalities), len(task.lower)
    z, direction = np.zeros(n_var), np.zeros(n_var)
    return Projection(
        z, np.zeros(n_var, bool), direction, np.zeros(count), np.zeros((count, count + 1))
    )


def normalize_equalities(equalities: Floats, lower: Floats, upper: Floats) -> Floats:
    """Rewrite rows of A and b for shares, orthonormal, without those that others imply."""
    rows: list[Floats] = []
    for *coefficients, goal in equalities:
        row = np.append(
            np.multiply(coefficients, upper - lower), goal - np.sum(coefficients * lower)
        )
        size = np.abs(row[:-1]).max()
        row = row / (size or 1.0)
        for other in rows * 2:
            row = row - np.sum(row[:-1] * other[:-1]) * other
        if (length := np.sqrt(np.sum(row[:-1] * row[:-1]))) > 1e-9:
            rows.append(row / length)
    return np.reshape(rows, (len(rows), len(lower) + 1))


@kernel
def meet_equalities(task: Task, room: Projection, x: Floats) -> bool:
    """Say whether x had to move. Discrete variables are rounded, and the rest make up for that."""
    _read(task, room, x, False)
    if _measure(task, room, 0.0) <= _MET:
        return False
    _project(task, room)
    _write(task, room, x)
    for _ in range(10 * len(x)):
        _read(task, room, x, True)
        _project(task, room)
        _write(task, room, x)
        if not _step_a_discrete_variable(task, room, x):
            break
    return True


@kernel
def _read(task: Task, room: Projection, x: Floats, hold_discrete: bool) -> None:
    for j in range(len(x)):
        span = task.upper[j] - task.lower[j]
        room.z[j], room.direction[j] = (x[j] - task.lower[j]) / span if span > 0 else 0.0, 0.0
        room.held[j] = span == 0 or (hold_discrete and is_discrete(task, j))


@kernel
def _write(task: Task, room: Projection, x: Floats) -> None:
    for j in range(len(x)):
        involved = False
        for i in range(len(task.equalities)):
            involved |= task.equalities[i, j] != 0
        if involved and not room.held[j]:
            x[j] = within_bounds(
                task, j, task.lower[j] + room.z[j] * (task.upper[j] - task.lower[j])
            )


@kernel
def _measure(task: Task, room: Projection, length: float) -> float:
    """Find the residuals at some length along the direction, and return their sum of squares."""
    A, total = task.equalities, 0.0
    for i in range(len(A)):
        residual = A[i, -1]
        for j in range(len(room.z)):
            residual -= A[i, j] * min(max(room.z[j] + length * room.direction[j], 0.0), 1.0)
        room.residual[i] = residual
        total += square(residual)
    return total


@kernel
def _project(task: Task, room: Projection) -> None:
    A, system, count = task.equalities, room.system, len(task.equalities)
    for _ in range(30 + 2 * count):
        if _measure(task, room, 0.0) <= _MET:
            return
        for i in range(count):
            for k in range(count):
                system[i, k] = 1e-10 * (i == k)
                for j in range(len(room.z)):
                    system[i, k] += A[i, j] * A[k, j] * (not room.held[j] and 0 <= room.z[j] <= 1)
            system[i, count] = room.residual[i]
        solve(system, count, count + 1)
        for j in range(len(room.z)):
            room.direction[j] = 0.0
            for i in range(0 if room.held[j] else count):
                room.direction[j] += A[i, j] * system[i, count]
        length = _length(task, room)
        if length == 0:
            return
        for j in range(len(room.z)):
            room.z[j] += length * room.direction[j]


@kernel
def _length(task: Task, room: Projection) -> float:
    """Halve the step until it no longer overshoots. It is 0 if the residuals cannot shrink."""
    length, reach = 1.0, 0.0
    for j in range(len(room.z)):
        if (room.z[j] > 0 and room.direction[j] < 0) or (room.z[j] < 1 and room.direction[j] > 0):
            reach = max(reach, abs(room.direction[j]))
    for _ in range(80 if reach > 1e-15 else 0):
        if _measure(task, room, length) <= _MET:
            return length
        slope = 0.0
        for i in range(len(room.residual)):
            slope += room.residual[i] * room.system[i, -1]
        if slope >= 0:
            return length
        length *= 0.5
    return 0.0


@kernel
def _step_a_discrete_variable(task: Task, room: Projection, x: Floats) -> bool:
    """Take the one step that leaves the least residual, if any lessens it."""
    least, best, value = _measure(task, room, 0.0), -1, 0.0
    for j in range(len(x) if least > 1e4 * _MET else 0):
        for direction in range(-1, 2 if room.held[j] and task.lower[j] < task.upper[j] else -1, 2):
            other, total = next_value(task, j, x[j], direction), 0.0
            share = (other - x[j]) / (task.upper[j] - task.lower[j])
            for i in range(len(room.residual)):
                total += square(room.residual[i] - task.equalities[i, j] * share)
            if total < least * (1 - 1e-9):
                least, best, value = total, j, other
    if best >= 0:
        x[best] = value
    return best >= 0
