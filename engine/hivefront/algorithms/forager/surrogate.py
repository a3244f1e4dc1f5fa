"""A cheap model of the problem near one design: cubic radial basis functions plus a linear part.

The design is the model's origin. The evaluated designs nearest to it are its centres, and the model
passes through their values. Distances are measured in shares of each variable's range.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.archives.epsilon_fitting import EXTENT_SAMPLE_SIZE
from hivefront.archives.scales import Scales, new_scales, on_scale
from hivefront.compiler.kernels import kernel, square
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Floats, Ints
from hivefront.core.domains import Task, is_free, span_of
from hivefront.core.linear import solve
from hivefront.core.points import UNDEFINED, Points, copy_point, has_objectives, new_points

_BASE_CENTRES = 45
_CENTRES_PER_VARIABLE = 6
_MOST_CENTRES = 160

_LINEAR_WEIGHT = 100.0  # so large beside the cubic part that a linear function is fitted exactly
_NUGGET = 1e-9  # added to the diagonal, so that nearly equal centres do no harm
_CHOICE_DISTANCE = 0.5  # between any two values of an unordered variable
_LEAST_SQUARED_RADIUS = 1e-24
_LARGEST_VALUE = 1e100  # its square does not overflow

# The model of the violation.
_MOST_FITS = 4
_TYPICAL_VIOLATIONS_PER_UNIT = 3
_UNDEFINED_TARGET = 1.0
_FEASIBLE_TARGET = -0.001


@record
class Sizes(Record):
    """The model's numbers that change.

    Attributes:
        seen: The number of designs that it remembers.
        centres: The number of its centres.
        radius: The distance from the origin to the farthest centre.
        constrained: Whether any centre is infeasible.
    """

    seen: int
    centres: int
    radius: float
    constrained: bool


class Surrogate(NamedTuple):
    """The model, and the working arrays for fitting it.

    Attributes:
        sizes: Its numbers that change.
        seen: The evaluated designs.
        scales: The scale of each objective.
        best: The place on that scale that has level 0.
        unit: The objective's unit on that scale.
        origin: The design around which it is fitted.
        rows: Each centre's row in `seen`, with the nearest centre first.
        distances: Each centre's squared distance from the origin.
        centres: The centres' variables, one centre in each column.
        basis: The value of each centre's basis function at one design.
        gram: The value of each basis function at each centre.
        system: The linear system for the weights.
        fitted: The centres that this system is about.
        weights: Those of the basis functions: a row for each objective, and one for the violation.
        work: A working array for measuring the archive's extent.
    """

    sizes: Sizes
    seen: Points
    scales: Scales
    best: Floats
    unit: Floats
    origin: Floats
    rows: Ints
    distances: Floats
    centres: Floats
    basis: Floats
    gram: Floats
    system: Floats
    fitted: Ints
    weights: Floats
    work: Floats


def new_surrogate(capacity: int, n_var: int, n_obj: int) -> Surrogate:
    """Make a model that remembers the first `capacity` designs."""
    count = min(capacity, _BASE_CENTRES + _CENTRES_PER_VARIABLE * n_var, _MOST_CENTRES)
    return Surrogate(
        sizes=Sizes(),
        seen=new_points(capacity, n_var, n_obj),
        scales=new_scales(n_obj),
        best=np.zeros(n_obj),
        unit=np.ones(n_obj),
        origin=np.zeros(n_var),
        rows=np.zeros(count, np.int64),
        distances=np.zeros(count),
        centres=np.zeros((n_var, count)),
        basis=np.zeros(count),
        gram=np.zeros((count, count)),
        system=np.zeros((count, count + n_obj)),
        fitted=np.zeros(count, np.int64),
        weights=np.zeros((n_obj + 1, count)),
        work=np.zeros(EXTENT_SAMPLE_SIZE),
    )


@kernel
def remember(model: Surrogate, points: Points, i: int) -> None:
    """Keep point i for later fits, if there is still room."""
    if model.sizes.seen < len(model.seen.X):
        copy_point(points, i, model.seen, model.sizes.seen)
        model.sizes.seen += 1


@kernel
def level(model: Surrogate, F: Floats, i: int, k: int) -> float:
    """Scale objective k of row i, so that the front lies between about 0 and 1.

    Values far from the front grow only logarithmically, so that they distort the model little.
    """
    return _arcsinh((on_scale(model.scales, k, F[i, k]) - model.best[k]) / model.unit[k])


@kernel
def fit(model: Surrogate, task: Task, origin: Floats) -> None:
    """Fit the model around a design."""
    _choose_centres(model, task, origin)
    count = model.sizes.centres
    n_obj = len(model.unit)
    defined = 0  # centres with undefined objectives are left out
    for i in range(count):
        _fill_basis(model, task, model.seen.X[model.rows[i]])
        for j in range(count):
            model.gram[i, j] = model.basis[j]
        model.gram[i, i] += _NUGGET
        if has_objectives(model.seen, model.rows[i]):
            model.fitted[defined] = i
            defined += 1
    for i in range(defined):
        row = model.rows[model.fitted[i]]
        for k in range(n_obj):
            model.system[i, defined + k] = level(model, model.seen.F, row, k)
    _solve_for_weights(model, defined, first_output=0, outputs=n_obj)
    _fit_violation(model)


@kernel
def predict(model: Surrogate, task: Task, x: Floats, prediction: Floats) -> float:
    """Write the objectives' levels at x, and then a number that is positive if x seems infeasible.

    Return the distance to the nearest centre, as a share of the radius.
    """
    nearest = _fill_basis(model, task, x)
    n_obj = len(model.unit)
    for k in range(n_obj):
        prediction[k] = _output(model, model.basis, k)
    prediction[n_obj] = _output(model, model.basis, n_obj) if model.sizes.constrained else 0.0
    return nearest


@kernel
def _arcsinh(value: float) -> float:
    size = min(abs(value), _LARGEST_VALUE)
    return math.copysign(math.log(size + math.sqrt(size * size + 1.0)), value)


@kernel
def _squared_difference(task: Task, variable: int, a: float, b: float) -> float:
    """Return one variable's part of a squared distance."""
    if a == b:
        return 0.0
    if task.unordered[variable]:
        return square(_CHOICE_DISTANCE)
    return square((a - b) / span_of(task, variable))


@kernel
def _choose_centres(model: Surrogate, task: Task, origin: Floats) -> None:
    """Find the nearest designs by insertion sort. One that was evaluated twice counts once."""
    X = model.seen.X
    rows = model.rows
    distances = model.distances
    count = 0
    for row in range(model.sizes.seen):
        distance = 0.0
        for variable in range(len(origin)):
            distance += _squared_difference(task, variable, X[row, variable], origin[variable])
        place = count
        is_repeat = False
        while place > 0 and distances[place - 1] >= distance:
            place -= 1
            if distances[place] == distance and _same_design(X[rows[place]], X[row]):
                is_repeat = True
        if place < len(rows) and not is_repeat:
            count = min(count + 1, len(rows))
            for later in range(count - 1, place, -1):
                distances[later] = distances[later - 1]
                rows[later] = rows[later - 1]
            distances[place] = distance
            rows[place] = row

    model.sizes.centres = count
    model.sizes.radius = math.sqrt(max(distances[count - 1], _LEAST_SQUARED_RADIUS))
    for variable in range(len(origin)):
        model.origin[variable] = origin[variable]
        for j in range(count):
            model.centres[variable, j] = X[rows[j], variable]


@kernel
def _same_design(a: Floats, b: Floats) -> bool:
    same = True
    for variable in range(len(a)):
        same &= a[variable] == b[variable]
    return same


@kernel
def _fill_basis(model: Surrogate, task: Task, x: Floats) -> float:
    """Evaluate the basis functions at x. Return the distance to the nearest centre, in radii."""
    count = model.sizes.centres
    basis = model.basis

    # First `basis` collects the squared distance from x to each centre.
    for j in range(count):
        basis[j] = 0.0
    to_origin = 0.0
    for variable in range(len(x)):
        value = x[variable]
        centre_values = model.centres[variable]
        to_origin += _squared_difference(task, variable, value, model.origin[variable])
        if task.unordered[variable]:
            for j in range(count):
                basis[j] += _squared_difference(task, variable, centre_values[j], value)
        elif is_free(task, variable):
            inverse_span = 1.0 / span_of(task, variable)
            for j in range(count):
                basis[j] += square((centre_values[j] - value) * inverse_span)

    nearest = np.inf
    scale = 1.0 / square(model.sizes.radius)
    for j in range(count):
        to_centre = basis[j] * scale
        cubic = to_centre * math.sqrt(to_centre)
        # The dot product of x and the centre, seen from the origin, by the law of cosines.
        dot_product = 0.5 * ((to_origin + model.distances[j]) * scale - to_centre)
        basis[j] = cubic + _LINEAR_WEIGHT * (1.0 + dot_product)
        nearest = min(nearest, to_centre)
    return math.sqrt(nearest)


@kernel
def _output(model: Surrogate, basis: Floats, k: int) -> float:
    """Return the model's output k, given the values of the basis functions."""
    total = 0.0
    for j in range(model.sizes.centres):
        total += basis[j] * model.weights[k, j]
    return total


@kernel
def _solve_for_weights(model: Surrogate, count: int, first_output: int, outputs: int) -> None:
    """Fit some outputs to the first `count` centres of `fitted`.

    The caller has written their targets into `system`, from column `count` on.
    """
    for i in range(count):
        for j in range(count):
            model.system[i, j] = model.gram[model.fitted[i], model.fitted[j]]
    solve(model.system, count, count + outputs)
    for k in range(outputs):
        weights = model.weights[first_output + k]
        for j in range(model.sizes.centres):
            weights[j] = 0.0
        for i in range(count):
            weights[model.fitted[i]] = model.system[i, count + k]


@kernel
def _fit_violation(model: Surrogate) -> None:
    """Fit the infeasible centres. Where that model falls below 0, it estimates the boundary.

    A feasible centre says only that the value is not above 0. So it joins the fit only if the
    model would otherwise call it infeasible.
    """
    violations = model.seen.violation
    rows = model.rows
    output = len(model.unit)
    count = 0
    finite = 0
    sum_of_logs = 0.0
    for i in range(model.sizes.centres):
        violation = violations[rows[i]]
        if violation > 0:
            model.fitted[count] = i
            count += 1
        if 0 < violation < UNDEFINED:
            sum_of_logs += math.log(violation)
            finite += 1
    model.sizes.constrained = count > 0
    if count == 0:
        return
    typical = math.exp(sum_of_logs / max(finite, 1))

    for _ in range(_MOST_FITS):
        for i in range(count):
            model.system[i, count] = _violation_target(violations[rows[model.fitted[i]]], typical)
        _solve_for_weights(model, count, first_output=output, outputs=1)
        count_before = count
        for i in range(model.sizes.centres):
            is_left_out = violations[rows[i]] == 0 and model.weights[output, i] == 0
            if is_left_out and count < len(rows) and _output(model, model.gram[i], output) > 0:
                model.fitted[count] = i
                count += 1
        if count == count_before:
            return


@kernel
def _violation_target(violation: float, typical: float) -> float:
    if violation == 0:
        return _FEASIBLE_TARGET
    if violation >= UNDEFINED:
        return _UNDEFINED_TARGET
    return _arcsinh(violation / typical / _TYPICAL_VIOLATIONS_PER_UNIT)
