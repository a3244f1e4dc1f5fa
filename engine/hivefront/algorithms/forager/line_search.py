"""The line search of Forager's employed bees: one variable after another, with three tries each.

Two probes and the source give a parabola, and the third try is its lowest point. A near probe is a
short step from the source. A far probe is drawn from the variable's whole range.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms.forager.move_rules import FAR_RULE, NEAR_RULE, PARABOLA_RULE
from hivefront.algorithms.forager.wide_variables import value_by_decades
from hivefront.archives.scales import Scales, new_scales, on_scale
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.core.domains import is_free, nearest_allowed, span_of
from hivefront.core.hive import Hive, MoveRecord
from hivefront.core.points import Points
from hivefront.core.random import below, coin_flip, symmetric, uniform

# The parabola's three points, as columns of `Probes.position`, `height` and `violation`.
_START = 0
_FIRST = 1
_SECOND = 2
_POINTS = 3

# `Probes.tries` before each of the tries.
_FIRST_IS_NEXT = 0
_SECOND_IS_NEXT = 1
_VERTEX_IS_NEXT = 2

# A variable's next step is a share of how far the last search moved it.
_STEP_AFTER_NEAR = 0.5
_STEP_AFTER_FAR = 0.1
_STRONGEST_SHRINKING = 0.2  # but at least this share of the last step

# These are shares of a variable's range.
_SMALLEST_STEP = 1e-6
_FRESH_STEP = 0.1  # replaces a step that has become too small
_NEGLIGIBLE_MOVE = 1e-9

_LEAST_SPAN = 1e-300  # avoids a division by zero


class Probes(NamedTuple):
    """The state of the line searches. All arrays but the last three have a row for each source.

    Attributes:
        steps: The usual length of a near probe along each variable, as a share of its range.
        first_step: What all `steps` are set to when a scout has placed the source.
        variable: The variable that is being searched.
        tries: How many candidates have been proposed for this variable.
        far: Whether its probes are far ones.
        position: The variable's value at the start, at the first probe and at the second.
        height: The `scaled_sum` of the objectives at these three points.
        violation: The violation at these three points.
        wide: Whether each variable is a wide one. See `wide_variables.py`.
        scales: The scale of each objective.
        unit: Its unit on that scale.
    """

    steps: Floats
    first_step: Floats
    variable: Ints
    tries: Ints
    far: Bools
    position: Floats
    height: Floats
    violation: Floats
    wide: Bools
    scales: Scales
    unit: Floats


def new_probes(sources: int, n_var: int, n_obj: int) -> Probes:
    return Probes(
        steps=np.zeros((sources, n_var)),
        first_step=np.zeros(sources),
        variable=np.zeros(sources, np.int64),
        tries=np.zeros(sources, np.int64),
        far=np.zeros(sources, bool),
        position=np.zeros((sources, _POINTS)),
        height=np.zeros((sources, _POINTS)),
        violation=np.zeros((sources, _POINTS)),
        wide=np.zeros(n_var, bool),
        scales=new_scales(n_obj),
        unit=np.ones(n_obj),
    )


@kernel
def begin_search(hive: Hive, probes: Probes, source: int) -> None:
    """Start a new source's search at a random variable."""
    n_var = probes.steps.shape[1]
    for variable in range(n_var):
        probes.steps[source, variable] = probes.first_step[source]
    probes.variable[source] = below(hive.random, n_var)
    probes.tries[source] = _FIRST_IS_NEXT


@kernel
def scaled_sum(probes: Probes, F: Floats, i: int) -> float:
    """Add up the objectives of row i, each in its own unit."""
    total = 0.0
    for k in range(len(probes.unit)):
        total += on_scale(probes.scales, k, F[i, k]) / probes.unit[k]
    return total


@kernel
def propose_probe(
    hive: Hive, move: MoveRecord, probes: Probes, far_chance: float, use_parabolas: bool
) -> None:
    """Make the next candidate of the bee's line search."""
    source = move.bee
    tries = probes.tries[source]
    value = np.nan
    if tries == _VERTEX_IS_NEXT and use_parabolas:
        value = _vertex(hive, probes, source)
    if tries >= _VERTEX_IS_NEXT and math.isnan(value):  # nothing is left to try for this variable
        _adapt_step(hive, probes, source)
        _go_to_next_variable(hive, probes, source)
        tries = _FIRST_IS_NEXT

    variable = probes.variable[source]
    x = hive.sources.X[source, variable]
    if tries == _FIRST_IS_NEXT:
        probes.far[source] = uniform(hive.random) < far_chance
        _store_point(probes, source, _START, hive.sources, source)
        value = _first_probe(hive, probes, source, x)
    elif tries == _SECOND_IS_NEXT:
        value = _second_probe(hive, probes, source, x)

    if tries == _VERTEX_IS_NEXT:
        rule = PARABOLA_RULE
    elif probes.far[source]:
        rule = FAR_RULE
    else:
        rule = NEAR_RULE
    step = value - x
    moves.start_from(hive, move, source)
    move.variable = variable
    moves.record_rule(hive, move, rule, (x, step))
    moves.set_variable(hive, move, variable, x + step)  # exactly what the explanation shows
    probes.tries[source] = tries + 1


@kernel
def record_probe(hive: Hive, move: MoveRecord, probes: Probes) -> None:
    """Keep the result of the first or second probe for the parabola."""
    column = probes.tries[move.source]
    if column <= _SECOND:
        _store_point(probes, move.source, column, hive.candidates, move.row)


@kernel
def _store_point(probes: Probes, source: int, column: int, points: Points, i: int) -> None:
    probes.position[source, column] = points.X[i, probes.variable[source]]
    probes.height[source, column] = scaled_sum(probes, points.F, i)
    probes.violation[source, column] = points.violation[i]


@kernel
def _far_probe(hive: Hive, probes: Probes, variable: int) -> float:
    if probes.wide[variable] and coin_flip(hive.random):
        return value_by_decades(hive, variable)
    return float(hive.task.lower[variable] + uniform(hive.random) * span_of(hive.task, variable))


@kernel
def _first_probe(hive: Hive, probes: Probes, source: int, x: float) -> float:
    """A near probe goes up or down by 0.5 to 1.5 steps, but not into a bound."""
    task = hive.task
    variable = probes.variable[source]
    if probes.far[source]:
        return _far_probe(hive, probes, variable)
    share = probes.steps[source, variable] * (0.5 + uniform(hive.random))
    length = share * span_of(task, variable)
    if task.integer[variable]:
        length = max(length, 1.0)  # rounding would undo a shorter step
    step = math.copysign(length, symmetric(hive.random))
    if nearest_allowed(task, variable, x + step) == x:
        return x - step
    return x + step


@kernel
def _second_probe(hive: Hive, probes: Probes, source: int, x: float) -> float:
    """After a success go further, and otherwise try the other side. At a bound, try halfway."""
    variable = probes.variable[source]
    start = probes.position[source, _START]
    first = probes.position[source, _FIRST]
    if x != start:
        value = x + 2.0 * (x - start)
    elif probes.far[source]:
        value = _far_probe(hive, probes, variable)
    else:
        value = 2.0 * start - first
    if nearest_allowed(hive.task, variable, value) == x:
        value = 0.5 * (start + first)
    return float(value)


@kernel
def _vertex(hive: Hive, probes: Probes, source: int) -> float:
    """Find the parabola's lowest point. Return NaN if it has none, or if the source is there.

    If all three points are infeasible, the parabola goes through their violations.
    """
    task = hive.task
    variable = probes.variable[source]
    t = probes.position[source]
    y = probes.violation[source]
    if min(y[_START], y[_FIRST], y[_SECOND]) <= 0:
        y = probes.height[source]
    # Newton's divided differences.
    first_slope = (y[_FIRST] - y[_START]) / (t[_FIRST] - t[_START])
    second_slope = (y[_SECOND] - y[_START]) / (t[_SECOND] - t[_START])
    curvature = (second_slope - first_slope) / (t[_SECOND] - t[_FIRST])
    if not 0 < curvature < np.inf or task.unordered[variable]:
        return np.nan
    vertex = 0.5 * (t[_START] + t[_FIRST] - first_slope / curvature)
    value = nearest_allowed(task, variable, vertex)
    distance = abs(value - hive.sources.X[source, variable])
    return value if distance > _NEGLIGIBLE_MOVE * span_of(task, variable) else np.nan


@kernel
def _adapt_step(hive: Hive, probes: Probes, source: int) -> None:
    """Fit the variable's step to how far this search has moved it."""
    variable = probes.variable[source]
    moved = abs(hive.sources.X[source, variable] - probes.position[source, _START])
    if moved == 0 and probes.far[source]:  # failed far probes say nothing about the step
        return
    share = moved / max(span_of(hive.task, variable), _LEAST_SPAN)
    step = share * (_STEP_AFTER_FAR if probes.far[source] else _STEP_AFTER_NEAR)
    step = max(step, _STRONGEST_SHRINKING * probes.steps[source, variable])
    probes.steps[source, variable] = step if step > _SMALLEST_STEP else _FRESH_STEP


@kernel
def _go_to_next_variable(hive: Hive, probes: Probes, source: int) -> None:
    """Skip variables that cannot change. After the last variable comes the first."""
    n_var = probes.steps.shape[1]
    variable = probes.variable[source]
    for _ in range(n_var):
        variable = variable + 1 if variable + 1 < n_var else 0
        if is_free(hive.task, variable):
            break
    probes.variable[source] = variable
