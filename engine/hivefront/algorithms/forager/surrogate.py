"""A cheap model of a problem near one design: cubic radial basis functions over a plane."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Floats, Ints
from hivefront.core.domains import Task
from hivefront.core.linear import solve
from hivefront.core.points import Points, copy_point, new_points

_MOST_CENTRES = 160
_PLANE = 100.0  # its weight beside the cubics: so large that a linear function is met exactly
_NUGGET, _REFITS = 1e-9, 3
_CHOICES_APART = 0.5  # as a share of a range


@record
class Sizes(Record):
    seen: int
    centres: int
    radius: float  # from the origin to the farthest centre, in shares of the ranges
    constrained: bool  # a centre is infeasible


class Model(NamedTuple):
    """It passes through its centres: the designs seen that are nearest to its origin."""

    sizes: Sizes
    seen: Points
    best: Floats  # value of each objective, which is its level 0
    unit: Floats
    origin: Floats
    rows: Ints  # of the centres in `seen`, nearest first
    distances: Floats  # of the centres from the origin, squared
    places: Floats  # of the centres, a column each
    basis: Floats
    gram: Floats
    system: Floats
    fitted: Ints  # the centres that the system is set up for
    weights: Floats  # a row for each objective, then one for the violation


def new_model(capacity: int, n_var: int, n_obj: int) -> Model:
    centres = min(capacity, 45 + 6 * n_var, _MOST_CENTRES)
    return Model(
        Sizes(),
        new_points(capacity, n_var, n_obj),
        np.zeros(n_obj),
        np.ones(n_obj),
        np.zeros(n_var),
        np.zeros(centres, np.int64),
        np.zeros(centres),
        np.zeros((n_var, centres)),
        np.zeros(centres),
        np.zeros((centres, centres)),
        np.zeros((centres, centres + n_obj)),
        np.zeros(centres, np.int64),
        np.zeros((n_obj + 1, centres)),
    )


@kernel
def remember(model: Model, points: Points, i: int) -> None:
    if model.sizes.seen < len(model.seen.X):
        copy_point(points, i, model.seen, model.sizes.seen)
        model.sizes.seen += 1


@kernel
def level(model: Model, F: Floats, i: int, k: int) -> float:
    """Scale an objective to the front. Values far from it are squashed, so they bend it little."""
    return _squashed((F[i, k] - model.best[k]) / model.unit[k])


@kernel
def fit(model: Model, task: Task, origin: Floats) -> None:
    _gather(model, task, origin)
    count, valid = model.sizes.centres, 0
    for i in range(count):
        _fill_basis(model, task, model.seen.X[model.rows[i]])
        for j in range(count):
            model.gram[i, j] = model.basis[j]
        model.gram[i, i] += _NUGGET
        if model.seen.violation[model.rows[i]] < np.inf:
            model.fitted[valid] = i
            valid += 1
    for i in range(valid):
        for k in range(len(model.unit)):
            model.system[i, valid + k] = level(model, model.seen.F, model.rows[model.fitted[i]], k)
    _interpolate(model, valid, 0, len(model.unit))
    _fit_violation(model)


@kernel
def predict(model: Model, task: Task, x: Floats, values: Floats) -> float:
    """Write the objectives' levels, then one that is positive where x seems infeasible.

    Return the distance to the nearest centre, as a share of the radius.
    """
    nearest = _fill_basis(model, task, x)
    values[-1] = 0.0
    for k in range(len(model.unit) + int(model.sizes.constrained)):
        values[k] = _weighted(model, model.basis, k)
    return nearest


@kernel
def _squashed(value: float) -> float:
    size = min(abs(value), 1e100)
    return math.copysign(math.log(size + math.sqrt(size * size + 1.0)), value)


@kernel
def _squared_apart(task: Task, variable: int, a: float, b: float) -> float:
    if a == b:
        return 0.0
    span = task.upper[variable] - task.lower[variable]
    return square(_CHOICES_APART if task.unordered[variable] else (a - b) / span)


@kernel
def _gather(model: Model, task: Task, origin: Floats) -> None:
    """Keep the nearest designs in order. One that was seen twice counts once."""
    count, rows, distances, seen = 0, model.rows, model.distances, model.seen
    for row in range(model.sizes.seen):
        distance = 0.0
        for variable in range(len(origin)):
            distance += _squared_apart(task, variable, seen.X[row, variable], origin[variable])
        place, repeated = count, False
        while place > 0 and distances[place - 1] >= distance:
            place -= 1
            repeated |= distances[place] == distance and _same(seen.X[rows[place]], seen.X[row])
        if place < len(rows) and not repeated:
            count = min(count + 1, len(rows))
            for later in range(count - 1, place, -1):
                distances[later], rows[later] = distances[later - 1], rows[later - 1]
            distances[place], rows[place] = distance, row
    model.sizes.centres, model.sizes.radius = count, math.sqrt(max(distances[count - 1], 1e-24))
    for variable in range(len(origin)):
        model.origin[variable] = origin[variable]
        for j in range(count):
            model.places[variable, j] = seen.X[rows[j], variable]


@kernel
def _same(a: Floats, b: Floats) -> bool:
    same = True
    for variable in range(len(a)):
        same &= a[variable] == b[variable]
    return same


@kernel
def _fill_basis(model: Model, task: Task, x: Floats) -> float:
    count, basis, away = model.sizes.centres, model.basis, 0.0
    for j in range(count):
        basis[j] = 0.0
    for variable in range(len(x)):
        value, places = x[variable], model.places[variable]
        away += _squared_apart(task, variable, value, model.origin[variable])
        if task.unordered[variable]:
            for j in range(count):
                basis[j] += _squared_apart(task, variable, places[j], value)
        elif task.lower[variable] < task.upper[variable]:
            share = 1.0 / (task.upper[variable] - task.lower[variable])
            for j in range(count):
                basis[j] += square((places[j] - value) * share)
    nearest, scale = np.inf, 1.0 / square(model.sizes.radius)
    for j in range(count):
        apart = basis[j] * scale
        product = 0.5 * ((away + model.distances[j]) * scale - apart)  # by the law of cosines
        basis[j] = apart * math.sqrt(apart) + _PLANE * (1.0 + product)
        nearest = min(nearest, apart)
    return math.sqrt(nearest)


@kernel
def _weighted(model: Model, basis: Floats, k: int) -> float:
    total = 0.0
    for j in range(model.sizes.centres):
        total += basis[j] * model.weights[k, j]
    return total


@kernel
def _interpolate(model: Model, count: int, first: int, columns: int) -> None:
    """Solve for some rows of weights. The system holds their targets already."""
    for i in range(count):
        for j in range(count):
            model.system[i, j] = model.gram[model.fitted[i], model.fitted[j]]
    solve(model.system, count, count + columns)
    for k in range(columns):
        for j in range(model.sizes.centres):
            model.weights[first + k, j] = 0.0
        for i in range(count):
            model.weights[first + k, model.fitted[i]] = model.system[i, count + k]


@kernel
def _fit_violation(model: Model) -> None:
    """Carry the violation's slope on past the boundary, which shows where that lies.

    A feasible design says only that the value is below 0, so it joins the fit only if it must.
    """
    violations, rows, last = model.seen.violation, model.rows, len(model.unit)
    count, logs, finite = 0, 0.0, 0
    for i in range(model.sizes.centres):
        if violations[rows[i]] > 0:
            model.fitted[count] = i
            count += 1
        if 0 < violations[rows[i]] < np.inf:
            logs, finite = logs + math.log(violations[rows[i]]), finite + 1
    model.sizes.constrained = count > 0
    typical = math.exp(logs / max(finite, 1))
    for _ in range(1 + _REFITS if count else 0):
        for i in range(count):
            violation = violations[rows[model.fitted[i]]]
            target = _squashed(violation / typical / 3) if violation < np.inf else 1.0
            model.system[i, count] = target if violation > 0 else -0.001
        _interpolate(model, count, last, 1)
        before = count
        for i in range(model.sizes.centres):
            left_out = violations[rows[i]] == 0 and model.weights[last, i] == 0
            if left_out and count < len(rows) and _weighted(model, model.gram[i], last) > 0:
                model.fitted[count] = i
                count += 1
        if count == before:
            return
