"""Where a scout lands: at random, or where the user's formula puts each variable."""

import math

from hivefront.algorithms.rules import (
    LOWER,
    MEMBER,
    NEIGHBOUR,
    PHI,
    PSI,
    SPENT,
    UPPER,
    RuleCode,
    X,
)
from hivefront.compiler.kernels import call, kernel
from hivefront.core import moves
from hivefront.core.codes import PointRole
from hivefront.core.domains import Task, is_free, nearest_allowed
from hivefront.core.hive import NO_VARIABLE, Hive, MoveRecord, share_spent, source_count
from hivefront.core.random import below, other_than, symmetric, uniform


@kernel
def scout_by_rule(hive: Hive, move: MoveRecord, rule: RuleCode, positive_phi: bool = False) -> None:
    """Make the candidate. a and n are drawn once, and φ and ψ anew for each variable."""
    moves.start_from(hive, move, move.bee)
    move.variable = NO_VARIABLE
    move.typed_rule = rule.number
    move.rule = moves.RANDOM_POINT
    x = hive.sources.X[move.source]
    neighbour = x
    member = x
    if rule.uses_neighbour:
        neighbour = hive.sources.X[_draw_neighbour(hive, move, PointRole.PARTNER)]
    if rule.uses_member:
        role = PointRole.GUIDE if rule.uses_neighbour else PointRole.PARTNER
        if hive.archive.status.size > 0:
            member = hive.archive.points.X[_draw_member(hive, move, role)]
        else:  # a neighbour has to do while the archive is empty
            member = hive.sources.X[_draw_neighbour(hive, move, role)]

    task = hive.task
    shown = shown_variable(task)
    for variable in range(len(x)):
        # Only one variable's operands are kept. The others use the row after the batch's.
        operands = hive.operands[move.row if variable == shown else hive.batch]
        # Without the margin, rounding would make the two end values half as likely.
        margin = 0.5 if task.integer[variable] or task.unordered[variable] else 0.0
        operands[LOWER] = task.lower[variable] - margin
        operands[UPPER] = task.upper[variable] + margin
        operands[X] = x[variable]
        operands[NEIGHBOUR] = neighbour[variable]
        operands[MEMBER] = member[variable]
        operands[SPENT] = share_spent(hive.clock)
        if rule.uses_phi:
            operands[PHI] = uniform(hive.random) if positive_phi else symmetric(hive.random)
        if rule.uses_psi:
            operands[PSI] = uniform(hive.random)
        value = call(rule.address, operands, operands, operands)
        if not math.isnan(value):  # where the formula is undefined, the variable stays as it is
            hive.candidates.X[move.row, variable] = nearest_allowed(task, variable, value)
        elif variable == shown:
            move.undefined = True


@kernel
def shown_variable(task: Task) -> int:
    """Choose the variable for which a scout's formula is worked out: the first that is a number."""
    for variable in range(len(task.lower)):
        if is_free(task, variable) and not task.unordered[variable]:
            return variable
    return 0


@kernel
def _draw_neighbour(hive: Hive, move: MoveRecord, role: PointRole) -> int:
    other = other_than(hive.random, source_count(hive), move.source)
    moves.record_point(hive, move, role, hive.sources, other)
    return other


@kernel
def _draw_member(hive: Hive, move: MoveRecord, role: PointRole) -> int:
    archive = hive.archive
    slot: int = archive.slots[below(hive.random, archive.status.size)]
    moves.record_point(hive, move, role, archive.points, slot)
    return slot
