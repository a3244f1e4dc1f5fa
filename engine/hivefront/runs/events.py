"""Typed records of what each step did. Objectives are in the user's signs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hivefront.algorithms.rules import Rule, typed_rule
from hivefront.algorithms.scout_step import shown_variable
from hivefront.core.archive import LOG_HEADER
from hivefront.core.arrays import Floats, frozen
from hivefront.core.codes import Milestone, Phase, PointRole, Reason, Verdict
from hivefront.core.hive import ROLES, MoveRecord
from hivefront.core.moves import GIVEN_POINT
from hivefront.core.points import UNDEFINED, has_objectives
from hivefront.runs.result import read_designs
from hivefront.runs.stepper import Stepper


class Point(NamedTuple):
    """An evaluated design.

    Attributes:
        x: Its variables.
        f: Its objectives, which are NaN if it is invalid.
        violation: 0 if it is feasible, and infinite if it is invalid.
        found: The evaluation that found it, from 1. This identifies it within its run.
    """

    x: Floats
    f: Floats
    violation: float
    found: int


class Change(NamedTuple):
    """A point entered the archive, left it, or was rejected.

    Attributes:
        reason: Why.
        left: Whether it was a member until now.
        found: The evaluation that found the point.
        f: Its objectives.
        measure: The distance, count or violation that decided it, where one did.
    """

    reason: Reason
    left: bool
    found: int
    f: Floats
    measure: float

    @property
    def entered(self) -> bool:
        return self.reason > 0


class Weight(NamedTuple):
    """How the user's formula weighed the source that an onlooker picked."""

    formula: str
    operands: dict[str, float]
    value: float


@dataclass(frozen=True, eq=False)
class Event:
    """One step. A step with a candidate is a `Move`; the others update the archive or the grid.

    Attributes:
        step: Its number, from 1.
        evaluations: Those spent by the end of the step.
        cycle, phase: Where in the run it took place.
        milestones: What the step completed or caused, such as the end of a phase.
        changes: What happened in the archive.
    """

    step: int
    evaluations: int
    cycle: int
    phase: Phase
    milestones: frozenset[Milestone]
    changes: tuple[Change, ...]


@dataclass(frozen=True, eq=False)
class Move(Event):
    """A step in which a candidate, new or migrating, competed with a food source.

    Attributes:
        bee: The bee's number within its phase, from 0.
        index: The source's position, or None if the move started from an archive member.
        colony: The source's colony, or None where there is only one.
        rule: The equation that made the candidate, or None for a random point.
        variable: The variable that changed, or None if all may have. A scout's rule changes all,
            and this is the one that `operands` belong to.
        operands: The numbers in the rule, by name. If the variable is on a log scale, the rule
            works on the log10 of its values.
        source: The food source as it was before the move.
        partner, guide: The other points that the rule used, if any.
        candidate: The new point.
        verdict: Why the candidate was kept or dropped.
        trials: The source's failures in a row, after the move.
        chance: The probability with which the roulette wheel picked the source.
        repaired: Whether a repair moved the candidate from where the rule had put it.
        given: Whether the candidate is one of the user's starting designs.
        undefined: Whether the rule had no value, so that the variable stayed as it was.
        weight: How an onlooker's source was weighed, if the user has typed `onlooker_weight`.
    """

    bee: int
    index: int | None
    colony: int | None
    rule: Rule | None
    variable: int | None
    operands: dict[str, float]
    source: Point | None
    partner: Point | None
    guide: Point | None
    candidate: Point
    verdict: Verdict
    trials: int
    chance: float
    repaired: bool = False
    given: bool = False
    undefined: bool = False
    weight: Weight | None = None

    @property
    def kept(self) -> bool:
        return self.verdict > 0


def watch_step(stepper: Stepper) -> Event:
    """Take one step, and report it."""
    step = stepper.clock.step + 1
    while stepper.clock.step < step:
        stepper.advance(step=step, watched=True)
    hive = stepper.hive
    clock = hive.clock
    move = hive.queue[clock.judged - 1]
    common = (
        clock.step,
        clock.evaluations,
        move.cycle,
        Phase(move.phase),
        frozenset(milestone for milestone in Milestone if clock.happened & milestone),
        _read_changes(stepper),
    )
    source, partner, guide, candidate = (
        _read_recorded_point(stepper, move.row, role) for role in PointRole
    )
    if candidate is None:
        return Event(*common)
    rule = None
    if move.typed_rule:
        rule = typed_rule(move.typed_rule)
    elif move.rule >= 0:
        rule = stepper.algorithm.rules[move.rule]
    variable = move.variable if move.variable >= 0 else None
    if move.typed_rule and move.phase == Phase.SCOUT:
        variable = shown_variable(hive.task)
    return Move(
        *common,
        bee=move.bee,
        index=move.source if move.source >= 0 else None,
        colony=move.source * hive.colonies // len(hive.trials) if hive.colonies > 1 else None,
        rule=rule,
        variable=variable,
        operands=_read_operands(hive.operands[move.row], rule) if rule else {},
        source=source,
        partner=partner,
        guide=guide,
        candidate=candidate,
        verdict=Verdict(move.verdict),
        trials=int(hive.trials[move.source]) if move.source >= 0 else 0,
        chance=move.chance,
        repaired=move.repaired,
        given=move.rule == GIVEN_POINT,
        undefined=move.undefined,
        weight=_read_weight(move, hive.weight_operands[move.row]),
    )


def _read_weight(move: MoveRecord, values: Floats) -> Weight | None:
    if not move.weight_rule:
        return None
    rule = typed_rule(move.weight_rule)
    return Weight(rule.formula, _read_operands(values, rule), move.weight)


def _read_operands(values: Floats, rule: Rule) -> dict[str, float]:
    if rule.positions:
        values = values[list(rule.positions)]
    return dict(zip(rule.operands, values.tolist(), strict=False))


def _read_recorded_point(stepper: Stepper, row: int, role: PointRole) -> Point | None:
    hive = stepper.hive
    points = hive.recorded_points
    index = row * ROLES + role
    found = int(points.found[index])
    if not found:
        return None
    violation = float(points.violation[index]) if has_objectives(points, index) else math.inf
    f = points.F[index] * (hive.task.signs if violation < math.inf else math.nan)
    (x,) = read_designs(hive, points, np.array([index]), stepper.log)
    return Point(x, frozen(f), violation, found)


def _read_changes(stepper: Stepper) -> tuple[Change, ...]:
    archive = stepper.hive.archive
    log = archive.log[: archive.status.logged]
    F = frozen(log[:, LOG_HEADER:] * stepper.hive.task.signs)
    changes = []
    for header, f in zip(log[:, :LOG_HEADER].tolist(), F, strict=True):
        reason, found, measure, was_member = header
        if reason == Reason.MORE_VIOLATION and measure >= UNDEFINED:
            measure = math.inf
        changes.append(Change(Reason(int(reason)), bool(was_member), int(found), f, measure))
    return tuple(changes)
