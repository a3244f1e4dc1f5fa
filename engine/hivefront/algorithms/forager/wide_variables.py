"""Moves for wide variables: those whose bounds span decades, though they are not declared `log`.

Steps that are shares of such a range hardly ever land in its low decades. So about half of
Forager's random points, far probes and onlookers treat these variables as if on a log scale. The
other half serves a variable whose tiny lower bound only stands for "above 0".
"""

import math

from hivefront.algorithms.forager.move_rules import FACTOR_RULE
from hivefront.archives.sampling import draw_neighbour
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.arrays import Bools
from hivefront.core.codes import PointRole
from hivefront.core.domains import is_discrete, nearest_allowed
from hivefront.core.hive import NO_SOURCE, Hive, MoveRecord
from hivefront.core.points import copy_row
from hivefront.core.random import below, log_uniform, symmetric, uniform

_LEAST_RATIO = 100.0  # of a wide variable's bounds
_GREATEST_RATIO = 1e300
_SHORTEST_STEP = 0.003  # as a share of the variable's decades
_LONGEST_STEP = 0.5
_RATIO_CHANCE = 0.7  # that an onlooker follows its neighbours, and does not change one variable


@kernel
def find_wide_variables(hive: Hive, wide: Bools) -> bool:
    """Mark them in `wide`, and say whether there are any."""
    task = hive.task
    found = False
    for variable in range(len(wide)):
        lower = task.lower[variable]
        is_plain = not (task.log[variable] or is_discrete(task, variable))
        has_decades = _LEAST_RATIO * lower <= task.upper[variable] < _GREATEST_RATIO * lower
        wide[variable] = is_plain and has_decades
        found |= wide[variable]
    return found


@kernel
def value_by_decades(hive: Hive, variable: int) -> float:
    """Draw a value of a wide variable, so that each decade is equally likely."""
    task = hive.task
    value = log_uniform(hive.random, task.lower[variable], task.upper[variable])
    return nearest_allowed(task, variable, value)


@kernel
def redraw_by_decades(hive: Hive, move: MoveRecord, wide: Bools) -> None:
    """Give the wide variables of a random point new values."""
    for variable in range(len(wide)):
        if wide[variable]:
            hive.candidates.X[move.row, variable] = value_by_decades(hive, variable)


@kernel
def vary_by_factors(hive: Hive, move: MoveRecord, member: int, wide: Bools) -> None:
    """Make an onlooker's candidate, as DIFFERENCE_RULE or MUTATION_RULE would on a log scale."""
    random = hive.random
    archive = hive.archive
    X = archive.points.X
    slot = archive.slots[member]
    shown = below(random, len(wide))
    while not wide[shown]:
        shown = below(random, len(wide))
    move.variable = shown
    move.source = NO_SOURCE
    moves.record_point(hive, move, PointRole.SOURCE, archive.points, slot)
    copy_row(X, slot, hive.candidates.X, move.row)

    one = archive.slots[draw_neighbour(archive, random, member)]
    other = archive.slots[draw_neighbour(archive, random, member)]
    if one != other and uniform(random) < _RATIO_CHANCE:
        share = uniform(random)
        factor = math.exp(share * math.log(X[one, shown] / X[other, shown]))
        for j in range(len(wide)):
            value = X[slot, j] + share * (X[one, j] - X[other, j])
            if wide[j]:
                value = X[slot, j] * math.exp(share * math.log(X[one, j] / X[other, j]))
            moves.set_variable(hive, move, j, value)
    else:
        share = math.copysign(log_uniform(random, _SHORTEST_STEP, _LONGEST_STEP), symmetric(random))
        factor = math.exp(share * math.log(hive.task.upper[shown] / hive.task.lower[shown]))
        moves.set_variable(hive, move, shown, X[slot, shown] * factor)
    moves.record_rule(hive, move, FACTOR_RULE, (X[slot, shown], factor))
