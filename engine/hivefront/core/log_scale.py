"""Variables on a log scale.

An algorithm never sees such a variable's value. It moves a coordinate, the value's log10, and to
it that is an ordinary variable. So the rows of `Points.X` and the bounds of `Hive.task` hold
coordinates, and are turned into designs only to be evaluated or shown. For any other variable,
the coordinate is the value.
"""

import itertools
import math
from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.domains import LN_10, Task, power_of_ten


class LogScale(NamedTuple):
    """What turns coordinates into designs.

    Rounding keeps 10 ** log10(x) from being exactly x. So the values that the user has given, as
    bounds, in lists or in starting designs, are looked up in a table.

    Attributes:
        real_task: The task in the user's units.
        variables: The positions of the variables that are on a log scale.
        given_coordinates: The table's coordinates: those of the first of `variables` in rising
            order, then those of the second, and so on.
        given_values: The value for each of them.
        first_given: Where each of `variables` starts in the table. A last entry marks its end.
    """

    real_task: Task
    variables: Ints
    given_coordinates: Floats
    given_values: Floats
    first_given: Ints


def new_log_scale(real_task: Task) -> LogScale:
    variables = np.flatnonzero(real_task.log)
    coordinates: list[float] = []
    values: list[float] = []
    first_given = [0]
    for variable in variables.tolist():
        bounds = (real_task.lower[variable], real_task.upper[variable])
        given = (*real_task.start[:, variable], *_levels_of(real_task, variable), *bounds)
        table = {math.log10(value): value for value in given}
        for coordinate in sorted(table):
            coordinates.append(coordinate)
            values.append(table[coordinate])
        first_given.append(len(values))
    return LogScale(
        real_task=real_task,
        variables=frozen(variables, np.int64),
        given_coordinates=frozen(coordinates),
        given_values=frozen(values),
        first_given=frozen(first_given, np.int64),
    )


def search_task(scale: LogScale) -> Task:
    """Return the task in coordinates, as algorithms see it."""
    task = scale.real_task
    if len(scale.variables) == 0:
        return task
    log_integer = task.log & task.integer
    levels = []
    for variable in range(len(task.lower)):
        listed = list(_levels_of(task, variable))
        if log_integer[variable]:
            listed = [task.lower[variable], task.upper[variable]]
        if task.log[variable]:
            listed = [math.log10(value) for value in listed]
        levels.append(listed)
    lower, upper = _coordinates_of(scale, np.array([task.lower, task.upper]))
    return task._replace(
        lower=frozen(lower),
        upper=frozen(upper),
        integer=frozen(task.integer & ~task.log, bool),
        log_integer=frozen(log_integer, bool),
        levels=frozen(list(itertools.chain(*levels))),
        first_level=frozen([0, *itertools.accumulate(map(len, levels))], np.int64),
        start=frozen(_coordinates_of(scale, task.start)),
    )


@kernel
def has_log_variables(scale: LogScale) -> bool:
    return len(scale.variables) > 0


@kernel
def value_at(scale: LogScale, i: int, coordinate: float) -> float:
    """Return the value that `scale.variables[i]` has at a coordinate within its bounds."""
    first = scale.first_given[i]
    end = scale.first_given[i + 1]
    while end - first > 1:
        middle = (first + end) // 2
        if scale.given_coordinates[middle] <= coordinate:
            first = middle
        else:
            end = middle
    if scale.given_coordinates[first] == coordinate:
        return float(scale.given_values[first])
    task = scale.real_task
    variable = scale.variables[i]
    value = power_of_ten(coordinate)
    if task.integer[variable]:
        value = np.floor(value + 0.5)
    return float(min(max(value, task.lower[variable]), task.upper[variable]))


def designs_at(scale: LogScale, coordinates: Floats) -> Floats:
    """Turn rows of coordinates into designs. It is `value_at` for many values, to the last bit."""
    task = scale.real_task
    designs = np.array(coordinates)
    for i, variable in enumerate(scale.variables):
        column = coordinates[:, variable]
        # NumPy's own exp can differ from that of `math` in the last bit.
        values = np.fromiter(map(math.exp, (column * LN_10).tolist()), float)
        if task.integer[variable]:
            values = np.floor(values + 0.5)
        values = np.clip(values, task.lower[variable], task.upper[variable])
        table = slice(scale.first_given[i], scale.first_given[i + 1])
        given = scale.given_coordinates[table]
        places = np.minimum(np.searchsorted(given, column), len(given) - 1)
        is_given = given[places] == column
        designs[:, variable] = np.where(is_given, scale.given_values[table][places], values)
    return designs


def _coordinates_of(scale: LogScale, designs: Floats) -> Floats:
    coordinates = np.array(designs)
    for variable in scale.variables:
        coordinates[:, variable] = [math.log10(value) for value in designs[:, variable]]
    return coordinates


def _levels_of(task: Task, variable: int) -> Floats:
    return task.levels[task.first_level[variable] : task.first_level[variable + 1]]
