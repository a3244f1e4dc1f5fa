"""The state that every algorithm shares."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, new_records, record
from hivefront.core.archive import Archive
from hivefront.core.arrays import Floats, Ints
from hivefront.core.codes import Milestone, Phase, PointRole
from hivefront.core.domains import Task
from hivefront.core.equalities import Projection, new_projection
from hivefront.core.points import Points, new_points
from hivefront.core.random import Random, new_random

MAX_OPERANDS = 8
MARKED = (Milestone.SCOUT, Milestone.MIGRATION)
MARK_SLICES = 1000
ROLES = len(PointRole)
_REMEMBERED = 1024


@record
class Clock(Record):
    step: int
    evaluations: int  # that have been judged
    proposed: int
    budget: int  # the present one of the task's
    invalid: int
    lost: int  # evaluations whose worker died
    noisy: bool  # a design has had two different answers
    # Whose turn it is to propose:
    cycle: int
    phase: int
    colony: int
    bee: int
    queued: int  # moves in the present batch
    judged: int
    happened: int  # Milestone bits of the latest step
    concluded: bool


@record
class MoveRecord(Record):
    """One step, from its proposal to its verdict."""

    cycle: int
    phase: int
    colony: int
    bee: int
    row: int  # of its candidate and its operands
    milestones: int
    source: int  # whose place is at stake, or -1
    variable: int  # or -1 for all
    rule: int  # among the algorithm's rules, or -1 for a random point
    typed_rule: int  # the number of a user's rule that stood in for it, or 0
    chance: float  # that the onlooker's pick had
    pool: int  # MOEA/D's subproblems that the candidate is offered to
    repaired: bool
    verdict: int


class Hive(NamedTuple):
    clock: Clock
    random: Random
    task: Task
    sources: Points
    trials: Ints  # failures since each source last improved
    chances: Floats  # of each source, in the eyes of an onlooker
    archive: Archive
    queue: Sequence[MoveRecord]
    candidates: Points  # a row for each bee of a batch, and one for a migrant
    operands: Floats  # that made each candidate
    recorded_points: Points  # for each candidate, a row for each PointRole
    marks: Ints  # the first step with a scout (row 0) or a migration (1) in each slice of the run
    tries: Ints  # for each phase, those that were dropped (column 0) and kept (1)
    projection: Projection
    seen: Ints  # where answers come from outside, hashes of designs and their evaluations
    colonies: int
    initial_sources: int  # sources that are filled at the start
    initial_points: int  # points that compete for them
    batch: int


class Layout(NamedTuple):
    """The state that an algorithm needs for one run."""

    sources: int
    archive: Archive
    memory: NamedTuple  # its own arrays, which are copied with the hive
    colonies: int = 1
    initial_sources: int | None = None  # if not every source is filled at the start
    initial_points: int = 0  # if more points than places are scattered at the start
    costly: bool = False  # in plain Python, a step can take a good part of a second


def new_hive(task: Task, layout: Layout, seed: int, batch: int, logged: bool) -> Hive:
    shape = len(task.lower), len(task.signs)
    return Hive(
        Clock(budget=int(task.budgets[0])),
        new_random(seed),
        task,
        new_points(layout.sources, *shape),
        np.zeros(layout.sources, np.int64),
        np.zeros(layout.sources),
        layout.archive,
        new_records(MoveRecord, 2 * batch + len(Phase)),
        new_points(batch + 1, *shape),
        np.zeros((batch + 1, MAX_OPERANDS)),
        new_points((batch + 1) * ROLES, *shape),
        np.zeros((len(MARKED), MARK_SLICES), np.int64),
        np.zeros((len(Phase), 2), np.int64),
        new_projection(task),
        np.zeros((_REMEMBERED * logged, 2), np.int64),
        layout.colonies,
        layout.initial_sources or layout.sources,
        max(layout.initial_sources or layout.sources, layout.initial_points, len(task.start)),
        batch,
    )


@kernel
def budget_spent(clock: Clock) -> bool:
    return clock.proposed >= clock.budget


@kernel
def share_spent(clock: Clock) -> float:
    return clock.proposed / clock.budget
