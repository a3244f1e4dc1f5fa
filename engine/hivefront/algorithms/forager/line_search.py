"""Forager's employed bees: a search along one variable after another, three tries each.

Two probes and the source give a parabola, and the third try is its lowest point.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms.forager.parameters import FAR_RULE, NEAR_RULE, PARABOLA_RULE
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.arrays import Floats, Ints
from hivefront.core.domains import within_bounds
from hivefront.core.hive import Hive, MoveRecord
from hivefront.core.points import Points
from hivefront.core.random import below, symmetric, uniform

_FIRST, _SECOND, _VERTEX = range(3)
_SHRINK, _SMALLEST_STEP, _FRESH_STEP = 0.2, 1e-6, 0.1


class Probes(NamedTuple):
    """One row for each source, except `unit`."""

    steps: Floats  # along each variable, as a share of its range
    first_step: Floats  # after a scout
    variable: Ints
    stage: Ints
    far: Ints  # whether this variable's probes are drawn from its whole range
    place: Floats  # the variable's value at the source and at each probe
    height: Floats  # the sum of the scaled objectives there
    violation: Floats
    unit: Floats  # the scale of each objective


def new_probes(sources: int, n_var: int, n_obj: int) -> Probes:
    variable, stage, far = (np.zeros(sources, np.int64) for _ in range(3))
    place, height, violation = (np.zeros((sources, 3)) for _ in range(3))
    steps = np.zeros((sources, n_var))
    return Probes(
        steps, np.zeros(sources), variable, stage, far, place, height, violation, np.ones(n_obj)
    )


@kernel
def begin_search(hive: Hive, probes: Probes, source: int) -> None:
    for variable in range(probes.steps.shape[1]):
        probes.steps[source, variable] = probes.first_step[source]
    probes.variable[source] = below(hive.random, probes.steps.shape[1])
    probes.stage[source] = _FIRST


@kernel
def scaled_sum(probes: Probes, F: Floats, i: int) -> float:
    total = 0.0
    for k in range(len(probes.unit)):
        total += F[i, k] / probes.unit[k]
    return total


@kernel
def propose_probe(
    hive: Hive, move: MoveRecord, probes: Probes, far_chance: float, parabolas: bool
) -> None:
    source = move.bee
    stage = probes.stage[source]
    value = _vertex(hive, probes, source) if stage == _VERTEX and parabolas else np.nan
    if stage >= _VERTEX and np.isnan(value):
        _next_variable(hive, probes, source)
        stage = _FIRST
    variable = probes.variable[source]
    x = hive.sources.X[source, variable]
    if stage == _FIRST:
        probes.far[source] = uniform(hive.random) < far_chance
        _measure(probes, source, 0, hive.sources, source)
        value = _first_probe(hive, probes, source, x)
    elif stage == _SECOND:
        value = _second_probe(hive, probes, source, x)
    rule = PARABOLA_RULE if stage == _VERTEX else FAR_RULE if probes.far[source] else NEAR_RULE

    moves.start_from(hive, move, source)
    move.variable = variable
    moves.note(hive, move, rule, (x, value - x))
    moves.set_variable(hive, move, variable, x + (value - x))
    probes.stage[source] = stage + 1


@kernel
def record_probe(hive: Hive, move: MoveRecord, probes: Probes) -> None:
    if probes.stage[move.source] <= _VERTEX:
        _measure(probes, move.source, probes.stage[move.source], hive.candidates, move.row)


@kernel
def _measure(probes: Probes, source: int, slot: int, points: Points, i: int) -> None:
    probes.place[source, slot] = points.X[i, probes.variable[source]]
    probes.height[source, slot] = scaled_sum(probes, points.F, i)
    probes.violation[source, slot] = points.violation[i]


@kernel
def _anywhere(hive: Hive, variable: int) -> float:
    lower, upper = hive.task.lower[variable], hive.task.upper[variable]
    return float(lower + uniform(hive.random) * (upper - lower))


@kernel
def _first_probe(hive: Hive, probes: Probes, source: int, x: float) -> float:
    task, variable = hive.task, probes.variable[source]
    if probes.far[source]:
        return _anywhere(hive, variable)
    share = probes.steps[source, variable] * (0.5 + uniform(hive.random))
    step = max(share * (task.upper[variable] - task.lower[variable]), 1.0 * task.integer[variable])
    step = math.copysign(step, symmetric(hive.random))
    return x - step if within_bounds(task, variable, x + step) == x else x + step


@kernel
def _second_probe(hive: Hive, probes: Probes, source: int, x: float) -> float:
    """Go on after a success, else try the other side; at a bound, try halfway."""
    variable, start, first = (
        probes.variable[source],
        probes.place[source, 0],
        probes.place[source, 1],
    )
    if x != start:
        value = x + 2.0 * (x - start)
    else:
        value = _anywhere(hive, variable) if probes.far[source] else 2.0 * start - first
    blocked = within_bounds(hive.task, variable, value) == x
    return float(0.5 * (start + first) if blocked else value)


@kernel
def _vertex(hive: Hive, probes: Probes, source: int) -> float:
    """Find the parabola's lowest point, or NaN if it has none or the source is there already.

    While all three points are infeasible, the parabola goes through their violations.
    """
    task, variable, t, v = hive.task, probes.variable[source], probes.place, probes.violation
    y = v if min(v[source, 0], v[source, 1], v[source, 2]) > 0 else probes.height
    slope = (y[source, 1] - y[source, 0]) / (t[source, 1] - t[source, 0])
    other = (y[source, 2] - y[source, 0]) / (t[source, 2] - t[source, 0])
    bend = (other - slope) / (t[source, 2] - t[source, 1])
    if not 0 < bend < np.inf or task.unordered[variable]:
        return np.nan
    value = within_bounds(task, variable, 0.5 * (t[source, 0] + t[source, 1] - slope / bend))
    move = abs(value - hive.sources.X[source, variable])
    return value if move > 1e-9 * (task.upper[variable] - task.lower[variable]) else np.nan


@kernel
def _next_variable(hive: Hive, probes: Probes, source: int) -> None:
    """Fit the step to how far the variable moved, then go on to one that is not fixed."""
    task, variable, count = hive.task, probes.variable[source], probes.steps.shape[1]
    moved = abs(hive.sources.X[source, variable] - probes.place[source, 0])
    share = moved / max(task.upper[variable] - task.lower[variable], 1e-300)
    if moved > 0 or not probes.far[source]:
        step = share * (0.1 if probes.far[source] else 0.5)
        step = max(step, _SHRINK * probes.steps[source, variable])
        probes.steps[source, variable] = step if step > _SMALLEST_STEP else _FRESH_STEP
    for _ in range(count):
        variable = variable + 1 if variable + 1 < count else 0
        if task.lower[variable] < task.upper[variable]:
            break
    probes.variable[source] = variable
