"""The moves of Forager's onlookers and scouts, which both start from a member of the archive."""

import math

from hivefront.algorithms.forager.move_rules import (
    DIFFERENCE_RULE,
    HOP_RULE,
    MIXING_RULE,
    MUTATION_RULE,
    TREND_RULE,
)
from hivefront.archives.sampling import draw_neighbour
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.codes import PointRole
from hivefront.core.domains import nearest_allowed, span_of
from hivefront.core.hive import NO_SOURCE, Hive, MoveRecord
from hivefront.core.points import copy_row
from hivefront.core.random import coin_flip, log_uniform, symmetric, uniform

# Lengths of steps, as shares of the variable's range.
_SHORTEST_STEP = 0.0007
_LONGEST_MUTATION = 1.0
_LONGEST_MIXING_STEP = 0.3
_LONGEST_HOP = 0.6

# A hop into a gap lands in this part of the gap.
_GAP_MARGIN = 0.1
_GAP_MIDDLE = 0.8

_FARTHEST_TREND = 10.0  # as a multiple of the distance to the neighbour that shows the trend
_LEAST_SPAN = 1e-300  # avoids a division by zero


@kernel
def vary_member(hive: Hive, move: MoveRecord, member: int, rule: int) -> None:
    """Make an onlooker's candidate by MUTATION_RULE, MIXING_RULE or DIFFERENCE_RULE."""
    random = hive.random
    archive = hive.archive
    slot = archive.slots[member]
    variable = moves.pick_variable(hive, move)
    move.source = NO_SOURCE
    moves.record_point(hive, move, PointRole.SOURCE, archive.points, slot)
    if rule == MUTATION_RULE:
        step = random_step(hive, variable, _SHORTEST_STEP, _LONGEST_MUTATION)
        _step_from(hive, move, MUTATION_RULE, slot, step)
    elif rule == MIXING_RULE:
        mate = archive.slots[draw_neighbour(archive, random, member)]
        moves.record_point(hive, move, PointRole.PARTNER, archive.points, mate)
        step = random_step(hive, variable, _SHORTEST_STEP, _LONGEST_MIXING_STEP)
        _step_from(hive, move, MIXING_RULE, slot, step)
        for other_variable in range(len(hive.task.lower)):
            if other_variable != variable and coin_flip(random):
                hive.candidates.X[move.row, other_variable] = archive.points.X[mate, other_variable]
    else:
        one = archive.slots[draw_neighbour(archive, random, member)]
        other = archive.slots[draw_neighbour(archive, random, member)]
        if other == one:
            other = slot
        _add_difference(hive, move, DIFFERENCE_RULE, slot, uniform(random), one, other)


@kernel
def hop_from_member(hive: Hive, move: MoveRecord, member: int, use_trends: bool) -> float:
    """Make a scout's candidate, by a hop along `move.variable`.

    With a trend, the other variables change too, along the line from a neighbour through the
    member. Return the hop's length as a share of the variable's range.
    """
    archive = hive.archive
    X = archive.points.X
    variable = move.variable
    slot = archive.slots[member]
    neighbour = archive.slots[draw_neighbour(archive, hive.random, member)]
    move.source = move.bee
    moves.record_point(hive, move, PointRole.SOURCE, hive.sources, move.source)
    hop = draw_hop(hive, member, variable)
    difference = X[slot, variable] - X[neighbour, variable]
    if use_trends and abs(hop) < _FARTHEST_TREND * abs(difference):
        _add_difference(hive, move, TREND_RULE, slot, hop / difference, slot, neighbour)
    else:
        moves.record_point(hive, move, PointRole.PARTNER, archive.points, slot)
        _step_from(hive, move, HOP_RULE, slot, hop)
    return abs(hop) / max(span_of(hive.task, variable), _LEAST_SPAN)


@kernel
def draw_hop(hive: Hive, member: int, variable: int) -> float:
    """Half of the hops land in the wider gap beside the member. None goes into a bound."""
    archive = hive.archive
    X = archive.points.X
    x = X[archive.slots[member], variable]
    has_two_neighbours = 0 < member < archive.status.size - 1
    if has_two_neighbours and coin_flip(hive.random):
        left = X[archive.slots[member - 1], variable] - x
        right = X[archive.slots[member + 1], variable] - x
        wider = left if abs(left) > abs(right) else right
        if wider != 0:
            return float((_GAP_MARGIN + _GAP_MIDDLE * uniform(hive.random)) * wider)
    hop = random_step(hive, variable, _SHORTEST_STEP, _LONGEST_HOP)
    if nearest_allowed(hive.task, variable, x + hop) == x:
        return -hop
    return hop


@kernel
def random_step(hive: Hive, variable: int, shortest: float, longest: float) -> float:
    """Draw a step up or down. Its share of the variable's range is log-uniform."""
    length = log_uniform(hive.random, shortest, longest) * span_of(hive.task, variable)
    if hive.task.integer[variable]:
        length = max(length, 1.0)  # rounding would undo a shorter step
    return math.copysign(length, symmetric(hive.random))


@kernel
def _step_from(hive: Hive, move: MoveRecord, rule: int, slot: int, step: float) -> None:
    """Make the candidate a copy of an archive slot, with a step in the move's variable."""
    X = hive.archive.points.X
    start = X[slot, move.variable]
    copy_row(X, slot, hive.candidates.X, move.row)
    moves.record_rule(hive, move, rule, (start, step))
    moves.set_variable(hive, move, move.variable, start + step)


@kernel
def _add_difference(
    hive: Hive, move: MoveRecord, rule: int, slot: int, factor: float, one: int, other: int
) -> None:
    """Make the candidate `slot + factor * (one - other)`, from three slots of the archive."""
    points = hive.archive.points
    X = points.X
    shown = move.variable
    moves.record_point(hive, move, PointRole.PARTNER, points, one)
    moves.record_point(hive, move, PointRole.GUIDE, points, other)
    moves.record_rule(hive, move, rule, (X[slot, shown], factor, X[one, shown], X[other, shown]))
    copy_row(X, slot, hive.candidates.X, move.row)
    for variable in range(X.shape[1]):
        value = X[slot, variable] + factor * (X[one, variable] - X[other, variable])
        moves.set_variable(hive, move, variable, value)
