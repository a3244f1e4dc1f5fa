"""Forager's onlookers and scouts, which both set out from a member of the archive."""

import math

from hivefront.archives.sampling import draw_neighbour
from hivefront.core import moves
from hivefront.core.arrays import Floats
from hivefront.core.codes import Role
from hivefront.core.hive import Hive, Move
from hivefront.core.kernels import kernel
from hivefront.core.points import Points, copy_row
from hivefront.core.random import below, log_uniform, other_than, symmetric, uniform

NEIGHBOURS_RULE, SOURCES_RULE, NUDGE_RULE, HOP_RULE, TREND_RULE = range(3, 8)
_SHORTEST, _LONGEST_HOP = 0.001, 0.6  # as shares of a variable's range
_FURTHEST_TREND = 5.0  # in distances to the neighbour that shows the trend


@kernel
def dance(hive: Hive, move: Move, member: int, rule: int) -> None:
    """Make an onlooker's candidate."""
    random, archive = hive.random, hive.archive
    slot, variable = archive.slots[member], below(random, len(hive.task.lower))
    moves.witness(hive, move, Role.SOURCE, archive.points, slot)
    move.source, move.variable = -1, variable
    if rule == NUDGE_RULE:
        _step(hive, move, rule, slot, _stride(hive, variable, log_uniform(random, _SHORTEST, 1.0)))
    elif rule == SOURCES_RULE:
        one = below(random, len(hive.trials))
        other = other_than(random, len(hive.trials), one)
        _add_difference(
            hive, move, rule, slot, log_uniform(random, 0.01, 1.0), hive.sources, one, other
        )
    else:
        one = archive.slots[draw_neighbour(archive, random, member)]
        other = archive.slots[draw_neighbour(archive, random, member)]
        other = slot if other == one else other
        _add_difference(hive, move, rule, slot, uniform(random), archive.points, one, other)


@kernel
def hop(hive: Hive, move: Move, member: int, trends: bool) -> float:
    """Make a scout's candidate. Return the hop's length as a share of the range."""
    archive, X = hive.archive, hive.archive.points.X
    slot, share = archive.slots[member], log_uniform(hive.random, _SHORTEST, _LONGEST_HOP)
    near = archive.slots[draw_neighbour(archive, hive.random, member)]
    moves.witness(hive, move, Role.SOURCE, hive.sources, move.bee)
    move.source, variable = move.bee, move.variable
    stride, apart = _stride(hive, variable, share), X[slot, variable] - X[near, variable]
    if trends and abs(stride) < _FURTHEST_TREND * abs(apart):
        _add_difference(hive, move, TREND_RULE, slot, stride / apart, archive.points, slot, near)
    else:
        moves.witness(hive, move, Role.PARTNER, archive.points, slot)
        _step(hive, move, HOP_RULE, slot, stride)
    return share


@kernel
def draw_by_weight(hive: Hive, weights: Floats) -> int:
    total = 0.0
    for weight in weights:
        total += weight
    ball = uniform(hive.random) * total
    for index in range(len(weights) - 1):
        ball -= weights[index]
        if ball < 0:
            return index
    return len(weights) - 1


@kernel
def _stride(hive: Hive, variable: int, share: float) -> float:
    task = hive.task
    length = max(
        share * (task.upper[variable] - task.lower[variable]), 1.0 * task.integer[variable]
    )
    return math.copysign(length, symmetric(hive.random))


@kernel
def _step(hive: Hive, move: Move, rule: int, slot: int, stride: float) -> None:
    X, variable = hive.archive.points.X, move.variable
    copy_row(X, slot, hive.candidates.X, move.row)
    moves.note(hive, move, rule, (X[slot, variable], stride))
    value = X[slot, variable] + stride
    moves.set_variable(hive, move, variable, value)


@kernel
def _add_difference(
    hive: Hive, move: Move, rule: int, slot: int, factor: float, among: Points, one: int, other: int
) -> None:
    X, Y, shown = hive.archive.points.X, among.X, move.variable
    moves.witness(hive, move, Role.PARTNER, among, one)
    moves.witness(hive, move, Role.GUIDE, among, other)
    moves.note(hive, move, rule, (X[slot, shown], factor, Y[one, shown], Y[other, shown]))
    copy_row(X, slot, hive.candidates.X, move.row)
    for variable in range(X.shape[1]):
        value = X[slot, variable] + factor * (Y[one, variable] - Y[other, variable])
        moves.set_variable(hive, move, variable, value)
