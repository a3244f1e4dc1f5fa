"""The values that a variable may take."""

from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.core.random import Random, below, uniform


class Task(NamedTuple):
    """A problem and its budget, as kernels see them."""

    lower: Floats
    upper: Floats
    integer: Bools
    unordered: Bools  # a choice
    levels: Floats  # the listed values of each variable in turn, rising
    first_level: Ints  # of each variable, and one past the last
    equalities: Floats  # orthonormal rows of A, each with its b, for x as shares of its range
    signs: Floats  # -1 where the user maximises
    data: Floats  # constants for the objective function
    start: Floats  # designs to begin with
    budgets: Ints  # more than one if the run was extended


@kernel
def is_listed(task: Task, variable: int) -> bool:
    return len(task.levels) > 0 and task.first_level[variable] < task.first_level[variable + 1]


@kernel
def is_discrete(task: Task, variable: int) -> bool:
    return bool(task.integer[variable]) or is_listed(task, variable)


@kernel
def level_below(task: Task, variable: int, value: float) -> int:
    """Find the last level that is at most the value, or else the first."""
    first, end = task.first_level[variable], task.first_level[variable + 1]
    while end - first > 1:
        middle = (first + end) >> 1
        first, end = (middle, end) if task.levels[middle] <= value else (first, middle)
    return int(first)


@kernel
def next_value(task: Task, variable: int, value: float, direction: int) -> float:
    """Return an allowed value's neighbour, or at a bound the value itself."""
    if not is_listed(task, variable):
        return min(max(value + direction, task.lower[variable]), task.upper[variable])
    level = level_below(task, variable, value) + direction
    inside = task.first_level[variable] <= level < task.first_level[variable + 1]
    return task.levels[level] if inside else value


@kernel
def within_bounds(task: Task, variable: int, value: float) -> float:
    """Return the nearest value that the variable allows."""
    if task.integer[variable]:
        value = np.floor(value + 0.5)
    elif is_listed(task, variable):
        low = task.levels[level_below(task, variable, value)]
        high = next_value(task, variable, low, 1)
        return high if high - value < value - low else low
    return min(max(value, task.lower[variable]), task.upper[variable])


@kernel
def listed_value(task: Task, random: Random, variable: int, old: float, value: float) -> float:
    """Round up or down by lot, as near as each is, so that short steps add up."""
    low = task.levels[level_below(task, variable, value)]
    high = next_value(task, variable, low, 1)
    return high if value != old and uniform(random) * (high - low) < value - low else low


@kernel
def random_value(task: Task, random: Random, variable: int) -> float:
    if is_listed(task, variable):
        first = task.first_level[variable]
        return task.levels[first + below(random, task.first_level[variable + 1] - first)]  # type: ignore[no-any-return]
    margin = 0.5 * task.integer[variable]  # gives the end values their full share
    lower, upper = task.lower[variable] - margin, task.upper[variable] + margin
    return within_bounds(task, variable, lower + uniform(random) * (upper - lower))
