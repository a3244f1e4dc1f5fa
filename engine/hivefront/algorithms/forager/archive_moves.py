"""Forager's onlookers and scouts, which both set out from a member of the archive."""

import math

from hivefront.algorithms.forager.parameters import HOP_RULE, MIXING_RULE, NUDGE_RULE, TREND_RULE
from hivefront.archives.sampling import draw_neighbour
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.arrays import Floats
from hivefront.core.codes import PointRole
from hivefront.core.domains import within_bounds
from hivefront.core.hive import Hive, MoveRecord
from hivefront.core.points import copy_row
from hivefront.core.random import below, log_uniform, symmetric, uniform

_SHORTEST, _LONGEST_HOP = 0.0007, 0.6  # as shares of a variable's range
_FURTHEST_TREND = 10.0  # in distances to the neighbour that shows the trend


@kernel
def dance(hive: Hive, move: MoveRecord, member: int, rule: int) -> None:
    """Make an onlooker's candidate."""
    random, archive = hive.random, hive.archive
    slot, variable = archive.slots[member], below(random, len(hive.task.lower))
    moves.record_point(hive, move, PointRole.SOURCE, archive.points, slot)
    move.source, move.variable = -1, variable
    if rule == NUDGE_RULE:
        _step(hive, move, rule, slot, stride(hive, variable, log_uniform(random, _SHORTEST, 1.0)))
    elif rule == MIXING_RULE:
        X, mate = archive.points.X, archive.slots[draw_neighbour(archive, random, member)]
        moves.record_point(hive, move, PointRole.PARTNER, archive.points, mate)
        _step(hive, move, rule, slot, stride(hive, variable, log_uniform(random, _SHORTEST, 0.3)))
        for each in range(X.shape[1]):
            if each != variable and uniform(random) < 0.5:
                hive.candidates.X[move.row, each] = X[mate, each]
    else:
        one = archive.slots[draw_neighbour(archive, random, member)]
        other = archive.slots[draw_neighbour(archive, random, member)]
        other = slot if other == one else other
        _add_difference(hive, move, rule, slot, uniform(random), one, other)


@kernel
def hop(hive: Hive, move: MoveRecord, member: int, trends: bool) -> float:
    """Make a scout's candidate. Return the hop's length as a share of the range."""
    archive, X = hive.archive, hive.archive.points.X
    slot, variable = archive.slots[member], move.variable
    near = archive.slots[draw_neighbour(archive, hive.random, member)]
    moves.record_point(hive, move, PointRole.SOURCE, hive.sources, move.bee)
    move.source = move.bee
    length, apart = _hop_length(hive, member, variable), X[slot, variable] - X[near, variable]
    if trends and abs(length) < _FURTHEST_TREND * abs(apart):
        _add_difference(hive, move, TREND_RULE, slot, length / apart, slot, near)
    else:
        moves.record_point(hive, move, PointRole.PARTNER, archive.points, slot)
        _step(hive, move, HOP_RULE, slot, length)
    return float(abs(length) / max(hive.task.upper[variable] - hive.task.lower[variable], 1e-300))


@kernel
def _hop_length(hive: Hive, member: int, variable: int) -> float:
    """Half of the hops land in the wider gap beside the member. None runs into a bound."""
    archive, random, X = hive.archive, hive.random, hive.archive.points.X
    x = X[archive.slots[member], variable]
    if 0 < member < archive.status.size - 1 and uniform(random) < 0.5:
        left = X[archive.slots[member - 1], variable] - x
        right = X[archive.slots[member + 1], variable] - x
        if left != 0 or right != 0:
            return float(
                (0.1 + 0.8 * uniform(random)) * (left if abs(left) > abs(right) else right)
            )
    length = stride(hive, variable, log_uniform(random, _SHORTEST, _LONGEST_HOP))
    return -length if within_bounds(hive.task, variable, x + length) == x else length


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
def stride(hive: Hive, variable: int, share: float) -> float:
    task = hive.task
    length = max(
        share * (task.upper[variable] - task.lower[variable]), 1.0 * task.integer[variable]
    )
    return math.copysign(length, symmetric(hive.random))


@kernel
def _step(hive: Hive, move: MoveRecord, rule: int, slot: int, length: float) -> None:
    X, variable = hive.archive.points.X, move.variable
    copy_row(X, slot, hive.candidates.X, move.row)
    moves.note(hive, move, rule, (X[slot, variable], length))
    moves.set_variable(hive, move, variable, X[slot, variable] + length)


@kernel
def _add_difference(
    hive: Hive, move: MoveRecord, rule: int, slot: int, factor: float, one: int, other: int
) -> None:
    among, X, shown = hive.archive.points, hive.archive.points.X, move.variable
    moves.record_point(hive, move, PointRole.PARTNER, among, one)
    moves.record_point(hive, move, PointRole.GUIDE, among, other)
    moves.note(hive, move, rule, (X[slot, shown], factor, X[one, shown], X[other, shown]))
    copy_row(X, slot, hive.candidates.X, move.row)
    for variable in range(X.shape[1]):
        value = X[slot, variable] + factor * (X[one, variable] - X[other, variable])
        moves.set_variable(hive, move, variable, value)
