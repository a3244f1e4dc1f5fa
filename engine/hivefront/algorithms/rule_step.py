"""A bee's step by a formula: it changes one random variable of a source."""

import math

from hivefront.algorithms.rules import (
    FIRST_WEIGHT,
    MEMBER,
    NEIGHBOUR,
    PHI,
    PSI,
    SECOND_WEIGHT,
    SPENT,
    RuleCode,
    X,
)
from hivefront.compiler.kernels import call, kernel
from hivefront.core import moves
from hivefront.core.codes import PointRole
from hivefront.core.hive import NO_SOURCE, Hive, MoveRecord, share_spent, source_count
from hivefront.core.random import below, other_than, symmetric, uniform


@kernel
def step_by_rule(
    hive: Hive,
    move: MoveRecord,
    source: int,
    rule: RuleCode,
    first_weight: float = 0.0,
    second_weight: float = 0.0,
    positive_phi: bool = False,
    partner: int = NO_SOURCE,
    explained_by: int = 0,
) -> None:
    """Make the candidate: a copy of `source`, with one variable set to the formula's value.

    Args:
        rule: The formula, which is the setting of a parameter of the kind "rule".
        first_weight: The value of the operand at FIRST_WEIGHT.
        second_weight: The value of the operand at SECOND_WEIGHT.
        positive_phi: Whether φ is drawn from [0, 1], and not from [-1, 1].
        partner: A source to use in the place of the random archive member.
        explained_by: The position in `Algorithm.rules` of the rule that explains the move.
    """
    moves.start_from(hive, move, source)
    variable = moves.pick_variable(hive, move)
    operands = hive.operands[move.row]
    operands[X] = hive.sources.X[source, variable]
    operands[FIRST_WEIGHT] = first_weight
    operands[SECOND_WEIGHT] = second_weight

    if rule.uses_neighbour:
        neighbour = _draw_neighbour(hive, move)
        operands[NEIGHBOUR] = _value_at_source(hive, move, PointRole.PARTNER, neighbour)
    if rule.uses_member:
        role = PointRole.GUIDE if rule.uses_neighbour else PointRole.PARTNER
        if partner != NO_SOURCE:
            operands[MEMBER] = _value_at_source(hive, move, role, partner)
        elif hive.archive.status.size > 0:
            operands[MEMBER] = _value_at_random_member(hive, move, role)
        else:  # a neighbour has to do while the archive is empty
            operands[MEMBER] = _value_at_source(hive, move, role, _draw_neighbour(hive, move))
    if rule.uses_phi:
        operands[PHI] = uniform(hive.random) if positive_phi else symmetric(hive.random)
    if rule.uses_psi:
        operands[PSI] = uniform(hive.random)
    if rule.uses_spent:
        operands[SPENT] = share_spent(hive.clock)

    # The C function has an objective's three arrays as arguments, but reads only the first.
    value = call(rule.address, operands, operands, operands)
    if math.isnan(value):  # the variable then stays as it is
        move.undefined = True
    else:
        moves.set_variable(hive, move, variable, value)
    move.rule = explained_by
    move.typed_rule = rule.number


@kernel
def _draw_neighbour(hive: Hive, move: MoveRecord) -> int:
    """Draw another source of the same colony."""
    size = source_count(hive)
    if hive.colonies > 1:  # a division is slow, so one colony does without it
        size //= hive.colonies
    first = move.colony * size
    return first + other_than(hive.random, size, move.source - first)


@kernel
def _value_at_source(hive: Hive, move: MoveRecord, role: PointRole, source: int) -> float:
    moves.record_point(hive, move, role, hive.sources, source)
    value: float = hive.sources.X[source, move.variable]
    return value


@kernel
def _value_at_random_member(hive: Hive, move: MoveRecord, role: PointRole) -> float:
    archive = hive.archive
    slot = archive.slots[below(hive.random, archive.status.size)]
    moves.record_point(hive, move, role, archive.points, slot)
    value: float = archive.points.X[slot, move.variable]
    return value
