"""Typed records of what each step did. Objectives are in the user's signs."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from hivefront.algorithms.rules import Rule, typed_rule
from hivefront.core.archive import LOG_HEADER
from hivefront.core.arrays import Floats, frozen
from hivefront.core.codes import Milestone, Phase, PointRole, Reason, Verdict
from hivefront.core.hive import ROLES, Hive
from hivefront.core.moves import GIVEN_POINT
from hivefront.runs.stepper import Stepper


class Point(NamedTuple):
    x: Floats
    f: Floats  # NaN if the point is invalid
    violation: float
    found: int


class Change(NamedTuple):
    """A point entered the archive, left it, or was turned away."""

    reason: Reason
    left: bool
    found: int
    f: Floats
    measure: float  # the distance, count or violation that decided it, where one did

    @property
    def entered(self) -> bool:
        return self.reason > 0


@dataclass(frozen=True, eq=False)
class Event:
    """One step. Steps that only tend the archive or the grid are plain events."""

    step: int  # counted from 1
    evaluations: int  # spent once it was over
    cycle: int
    phase: Phase
    milestones: frozenset[Milestone]
    changes: tuple[Change, ...]


@dataclass(frozen=True, eq=False)
class Move(Event):
    """A step in which a candidate, new or migrating, contended for a source's place."""

    bee: int  # within its phase, from 0
    index: int | None  # of the source; None if the move set out from an archive member
    colony: int | None  # None where there is only one
    rule: Rule | None  # None for a random point
    variable: int | None
    operands: dict[str, float]
    source: Point | None  # as it was before the move
    partner: Point | None
    guide: Point | None
    candidate: Point
    verdict: Verdict
    trials: int  # of the source, after the move
    chance: float  # of the roulette's pick
    repaired: bool = False  # the candidate is not where the rule had put it
    given: bool = False  # it is one of the user's starting designs

    @property
    def kept(self) -> bool:
        return self.verdict > 0


def watch_step(stepper: Stepper) -> Event:
    """Take one step, and report it."""
    step = stepper.clock.step + 1
    while stepper.clock.step < step:
        stepper.advance(step, watched=True)
    hive, clock = stepper.hive, stepper.clock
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
        _read_recorded_point(hive, move.row, role) for role in PointRole
    )
    if candidate is None:
        return Event(*common)
    rule = stepper.algorithm.rules[move.rule] if move.rule >= 0 else None
    rule = typed_rule(move.typed_rule) if move.typed_rule else rule
    operands = hive.operands[move.row, list(rule.positions) or slice(None)].tolist() if rule else []
    return Move(
        *common,
        bee=move.bee,
        index=move.source if move.source >= 0 else None,
        colony=move.source * hive.colonies // len(hive.trials) if hive.colonies > 1 else None,
        rule=rule,
        variable=move.variable if move.variable >= 0 else None,
        operands=dict(zip(rule.operands, operands, strict=False)) if rule else {},
        source=source,
        partner=partner,
        guide=guide,
        candidate=candidate,
        verdict=Verdict(move.verdict),
        trials=int(hive.trials[move.source]) if move.source >= 0 else 0,
        chance=move.chance,
        repaired=move.repaired,
        given=move.rule == GIVEN_POINT,
    )


def _read_recorded_point(hive: Hive, row: int, role: PointRole) -> Point | None:
    x, f, violation, found, _ = (each[row * ROLES + role] for each in hive.recorded_points)
    if not found:
        return None
    f = f * (hive.task.signs if violation < math.inf else math.nan)
    return Point(frozen(x), frozen(f), float(violation), int(found))


def _read_changes(stepper: Stepper) -> tuple[Change, ...]:
    archive = stepper.hive.archive
    log = archive.log[: archive.status.logged]
    F = frozen(log[:, LOG_HEADER:] * stepper.hive.task.signs)
    return tuple(
        Change(Reason(int(reason)), bool(member), int(found), f, measure)
        for (reason, found, measure, member), f in zip(log[:, :LOG_HEADER].tolist(), F, strict=True)
    )
