"""The state of a run that every algorithm has. It is only arrays and records, easy to copy."""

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
from hivefront.core.log_scale import LogScale, has_log_variables, new_log_scale, search_task
from hivefront.core.points import Points, new_points
from hivefront.core.random import Random, new_random

MAX_OPERANDS = 8
ROLES = len(PointRole)

# Special values in a MoveRecord.
NO_SOURCE = -1
NO_VARIABLE = -1
NOT_TYPED = 0

# The rows of `Hive.marks`, and the number of its columns.
MARKED = (Milestone.SCOUT, Milestone.MIGRATION)
MARK_SLICES = 1000

# The columns of `Hive.tries`.
DROPPED = 0
KEPT = 1

_SEEN_ROWS = 1024  # a power of two, as `evaluation.py` requires


@record
class Clock(Record):
    """How far a run has come.

    Attributes:
        step: The number of steps taken. A step judges one candidate, or is one piece of upkeep.
        evaluations: The number of candidates that have been evaluated and judged.
        proposed: The number of candidates that have been proposed. In a batch it runs ahead.
        budget: The entry of `Task.budgets` that applies now.
        invalid: The number of evaluations that gave an undefined value.
        lost: The number of those whose worker process died.
        noisy: Whether one design has had two different answers.
        cycle: The cycle of the next move to be proposed. It is 0 during the initial phase.
        phase: The `Phase` of that move.
        colony: Its colony.
        bee: Its bee, counted from 0 within the phase.
        queued: The number of moves in the present batch.
        judged: How many of those have been judged.
        happened: The set of `Milestone`s that the latest step passed.
        concluded: Whether `Algorithm.conclude` has been called.
    """

    step: int
    evaluations: int
    proposed: int
    budget: int
    invalid: int
    lost: int
    noisy: bool
    cycle: int
    phase: int
    colony: int
    bee: int
    queued: int
    judged: int
    happened: int
    concluded: bool


@record
class MoveRecord(Record):
    """One step, from its proposal to its verdict. `hivefront.Move` is made from this.

    Attributes:
        cycle: The cycle in which it was proposed.
        phase: Its `Phase`.
        colony: The colony whose turn it was.
        bee: Its bee, counted from 0 within the phase and the colony.
        row: Its row in `Hive.candidates` and `Hive.operands`. Upkeep uses the last row.
        milestones: The set of `Milestone`s that it passed.
        source: The source that the candidate may replace, or NO_SOURCE.
        variable: The variable that it changes, or NO_VARIABLE. If it changes several, this is
            the one that its explanation shows.
        rule: A position in `Algorithm.rules`, or `moves.RANDOM_POINT` or `moves.GIVEN_POINT`.
        typed_rule: The number of the user's rule that was used instead, or NOT_TYPED.
        undefined: Whether the formula had no value, so that the variable stayed as it was.
        chance: The probability that the onlooker's choice had.
        weight_rule: The number of the user's formula that weighed that choice, or NOT_TYPED.
        weight: That formula's value.
        pool: In MOEA/D, the number of subproblems that the candidate is offered to.
        repaired: Whether the candidate was moved after the rule had placed it.
        verdict: Its `Verdict`.
    """

    cycle: int
    phase: int
    colony: int
    bee: int
    row: int
    milestones: int
    source: int
    variable: int
    rule: int
    typed_rule: int
    undefined: bool
    chance: float
    weight_rule: int
    weight: float
    pool: int
    repaired: bool
    verdict: int


class Hive(NamedTuple):
    """The state of a run, apart from the algorithm's settings and its own memory.

    Attributes:
        clock: How far the run has come.
        random: The generator of all its random numbers.
        task: The problem and the budget, in the coordinates that algorithms move.
        scale: What turns coordinates into designs, if a variable is on a log scale.
        sources: The food sources, colony after colony.
        trials: For each source, the failed tries since it last improved.
        chances: For each source, the probability that an onlooker chooses it.
        archive: The best points found so far.
        queue: The moves of the present batch.
        candidates: The new points: a row for each bee of a batch, and a last one for a migrant.
        designs: In that case, their designs. Otherwise it has no rows.
        operands: For each candidate, the numbers that its rule used.
        weight_operands: For each candidate, the numbers from which its source got its weight.
        recorded_points: For each candidate, a row for each `PointRole`. Explanations use them.
        marks: For the timeline. The budget is cut into equal slices, and each column holds the
            first step in its slice that passed the row's milestone, or 0.
        tries: For each phase, how many candidates were DROPPED and how many KEPT.
        projection: Working arrays for the equality constraints.
        seen: A hash table of recent designs, which shows whether a Python function is noisy.
        colonies: The number of colonies.
        initial_sources: How many sources the initial phase fills.
        initial_points: How many points it evaluates. Any extra ones compete for those sources.
        batch: How many candidates are proposed before the first of them is evaluated.
    """

    clock: Clock
    random: Random
    task: Task
    scale: LogScale
    sources: Points
    trials: Ints
    chances: Floats
    archive: Archive
    queue: Sequence[MoveRecord]
    candidates: Points
    designs: Floats
    operands: Floats
    weight_operands: Floats
    recorded_points: Points
    marks: Ints
    tries: Ints
    projection: Projection
    seen: Ints
    colonies: int
    initial_sources: int
    initial_points: int
    batch: int


class Layout(NamedTuple):
    """The state that an algorithm asks for at the start of a run.

    Attributes:
        sources: The number of food sources, in all colonies together.
        archive: An empty archive.
        memory: The algorithm's own named tuple of arrays, records and integers. It is copied with
            the hive, so that the run can go back.
        colonies: The number of colonies.
        initial_sources: How many sources the initial phase fills, if not all.
        initial_points: How many points it evaluates, if more than one for each of those.
        costly: Whether one step can take a good part of a second in plain Python.
    """

    sources: int
    archive: Archive
    memory: NamedTuple
    colonies: int = 1
    initial_sources: int | None = None
    initial_points: int = 0
    costly: bool = False


def new_hive(task: Task, layout: Layout, seed: int, batch: int, logged: bool) -> Hive:
    """Make the state before the first step.

    `task` is in the user's units. `logged` says that answers come from Python.
    """
    scale = new_log_scale(task)
    n_var = len(task.lower)
    n_obj = len(task.signs)
    candidate_rows = batch + 1
    queue_length = 2 * batch + len(Phase)  # a batch also holds the upkeep between its candidates
    initial_sources = layout.initial_sources or layout.sources
    return Hive(
        clock=Clock(budget=int(task.budgets[0])),
        random=new_random(seed),
        task=search_task(scale),
        scale=scale,
        sources=new_points(layout.sources, n_var, n_obj),
        trials=np.zeros(layout.sources, np.int64),
        chances=np.zeros(layout.sources),
        archive=layout.archive,
        queue=new_records(MoveRecord, queue_length),
        candidates=new_points(candidate_rows, n_var, n_obj),
        designs=np.zeros((candidate_rows if has_log_variables(scale) else 0, n_var)),
        operands=np.zeros((candidate_rows, MAX_OPERANDS)),
        weight_operands=np.zeros((candidate_rows, MAX_OPERANDS)),
        recorded_points=new_points(candidate_rows * ROLES, n_var, n_obj),
        marks=np.zeros((len(MARKED), MARK_SLICES), np.int64),
        tries=np.zeros((len(Phase), 2), np.int64),
        projection=new_projection(task),
        seen=np.zeros((_SEEN_ROWS if logged else 0, 2), np.int64),
        colonies=layout.colonies,
        initial_sources=initial_sources,
        initial_points=max(initial_sources, layout.initial_points, len(task.start)),
        batch=batch,
    )


@kernel
def source_count(hive: Hive) -> int:
    """Return the number of food sources, in all colonies together."""
    return len(hive.trials)


@kernel
def budget_spent(clock: Clock) -> bool:
    return clock.proposed >= clock.budget


@kernel
def share_spent(clock: Clock) -> float:
    """Return how much of the budget is spent, from 0 to 1."""
    return clock.proposed / clock.budget
