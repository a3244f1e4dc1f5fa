"""The values that a variable may take: any real number or integer in its range, or listed ones."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.core.random import Random, below, uniform

DOWN = -1
UP = 1
LN_10 = math.log(10)


class Task(NamedTuple):
    """A problem and its budget, as arrays that kernels can read.

    Algorithms get it in coordinates, which differ from the user's values for a variable on a log
    scale. See `log_scale.py`.

    Attributes:
        lower: Each variable's lower bound.
        upper: Each variable's upper bound.
        integer: Whether each variable takes only whole numbers.
        unordered: Whether each variable is a choice, such as a material, whose values 0, 1, 2, …
            have no order.
        log: Whether each variable is on a log scale.
        log_integer: Whether each variable takes only the log10 of whole numbers. It counts as
            listed, but `levels` holds only its two bounds.
        levels: The listed values of the first variable in rising order, then those of the second,
            and so on. A variable without a list adds nothing.
        first_level: Where each variable's values start in `levels`. A last entry marks their end.
        equalities: The linear equality constraints, as `normalize_equalities` returns them.
            They always refer to the user's values.
        signs: For each objective, 1 if the user minimises it and -1 if the user maximises it.
        data: Constants for the objective function.
        start: The user's starting designs, one in each row.
        budgets: The number of evaluations. If the run was extended, the later totals follow.
    """

    lower: Floats
    upper: Floats
    integer: Bools
    unordered: Bools
    log: Bools
    log_integer: Bools
    levels: Floats
    first_level: Ints
    equalities: Floats
    signs: Floats
    data: Floats
    start: Floats
    budgets: Ints


@kernel
def span_of(task: Task, variable: int) -> float:
    """Return the width of a variable's range."""
    span: float = task.upper[variable] - task.lower[variable]
    return span


@kernel
def is_free(task: Task, variable: int) -> bool:
    """Say whether a variable can change. One with equal bounds cannot."""
    return bool(task.lower[variable] < task.upper[variable])


@kernel
def is_listed(task: Task, variable: int) -> bool:
    """Say whether a variable takes its values from a list."""
    return len(task.levels) > 0 and task.first_level[variable] < task.first_level[variable + 1]


@kernel
def is_discrete(task: Task, variable: int) -> bool:
    return bool(task.integer[variable]) or is_listed(task, variable)


@kernel
def power_of_ten(exponent: float) -> float:
    """With `10 ** exponent`, machine code could differ from Python in the last bit."""
    return math.exp(exponent * LN_10)


@kernel
def _whole_number_below(task: Task, variable: int, value: float) -> float:
    """Find the greatest whole number whose log10 is at most `value`, within the bounds."""
    value = min(max(value, task.lower[variable]), task.upper[variable])
    nearest: float = np.floor(power_of_ten(value) + 0.5)
    return nearest if math.log10(nearest) <= value else nearest - 1


@kernel
def _listed_value_below(task: Task, variable: int, value: float) -> float:
    """Return the variable's last value that is at most `value`, or else its first."""
    if task.log_integer[variable]:
        return math.log10(_whole_number_below(task, variable, value))
    return float(task.levels[level_below(task, variable, value)])


@kernel
def level_below(task: Task, variable: int, value: float) -> int:
    """Find in `levels` the variable's last value that is at most `value`, or else its first."""
    first = task.first_level[variable]
    end = task.first_level[variable + 1]
    while end - first > 1:
        middle = (first + end) // 2
        if task.levels[middle] <= value:
            first = middle
        else:
            end = middle
    return int(first)


@kernel
def next_value(task: Task, variable: int, value: float, direction: int) -> float:
    """Step UP or DOWN to a discrete variable's next value. At a bound, return `value` itself."""
    if not is_listed(task, variable):
        return min(max(value + direction, task.lower[variable]), task.upper[variable])
    if task.log_integer[variable]:
        whole_number = max(_whole_number_below(task, variable, value) + direction, 1.0)
        return min(max(math.log10(whole_number), task.lower[variable]), task.upper[variable])
    level = level_below(task, variable, value) + direction
    inside = task.first_level[variable] <= level < task.first_level[variable + 1]
    return task.levels[level] if inside else value


@kernel
def nearest_allowed(task: Task, variable: int, value: float) -> float:
    """Clip a value to the variable's bounds, and round it if the variable is discrete."""
    if task.integer[variable]:
        value = np.floor(value + 0.5)
    elif is_listed(task, variable):
        low = _listed_value_below(task, variable, value)
        high = next_value(task, variable, low, UP)
        return high if high - value < value - low else low
    return min(max(value, task.lower[variable]), task.upper[variable])


@kernel
def round_at_random(task: Task, random: Random, variable: int, old: float, value: float) -> float:
    """Round to the listed value below or above. The nearer one is the more likely.

    Always taking the nearer one would undo every short step away from `old`.
    """
    low = _listed_value_below(task, variable, value)
    high = next_value(task, variable, low, UP)
    if value != old and uniform(random) * (high - low) < value - low:
        return high
    return low


@kernel
def random_value(task: Task, random: Random, variable: int) -> float:
    """Draw uniformly from the values that a variable may take, or on a log scale by decades."""
    if is_listed(task, variable) and not task.log[variable]:
        first = task.first_level[variable]
        count = task.first_level[variable + 1] - first
        listed: float = task.levels[first + below(random, count)]
        return listed
    # Without the margin, rounding would make an integer's two end values half as likely.
    margin = 0.5 if task.integer[variable] else 0.0
    lower = task.lower[variable] - margin
    upper = task.upper[variable] + margin
    return nearest_allowed(task, variable, lower + uniform(random) * (upper - lower))
