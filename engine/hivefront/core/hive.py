"""The state that every stepper shares, and the clock that paces it."""

from typing import NamedTuple

import numpy as np

from hivefront.core.archive import Archive
from hivefront.core.arrays import Bools, Floats, Ints, Record, new_record
from hivefront.core.codes import Milestone, Phase, Role
from hivefront.core.compiled import kernel
from hivefront.core.points import Points, new_points
from hivefront.core.random import first_state
from hivefront.core.reference import by_reference

MAX_OPERANDS = 8
MARKED = (Milestone.SCOUT, Milestone.MIGRATION)
MARK_SLICES = 1000


@by_reference
class Task(NamedTuple):
    """A problem as kernels see it."""

    lower: Floats
    upper: Floats
    integer: Bools
    signs: Floats  # -1 where the user maximises
    data: Floats  # constants for the objective function
    address: int  # of the objective function


@by_reference
class Hive(NamedTuple):
    clock: Record
    task: Task
    sources: Points
    trials: Ints  # failures since each source last improved
    chances: Floats  # of each source, in the eyes of an onlooker
    archive: Archive
    candidate: Points  # one row
    move: Record  # what the latest step did
    witnesses: Points  # a row for each Role in the latest move, while watched
    marks: Ints  # the first step with a scout (row 0) or a migration (1) in each slice of the run
    tries: Ints  # for each phase, those that were dropped (column 0) and kept (1)


def new_hive(task: Task, sources: int, archive: Archive, seed: int, budget: int) -> Hive:
    clock = new_record(
        random="u8",
        step="i8",
        evaluations="i8",
        budget="i8",
        invalid="i8",
        cycle="i8",
        phase="i8",  # of the next step
        bee="i8",  # how far that phase has come
        colony="i8",
        edited="?",  # the settings changed since the last step
        happened="i8",  # Milestone bits of the latest step
        archive_changes="i8",
        untallied="i8",  # 1 + the phase of a try that `tries` does not hold yet
        stop_step="i8",
        stop_evaluations="i8",
        stop_on="i8",
    )
    clock.random, clock.budget, clock.edited = first_state(seed), budget, True
    move = new_record(
        rule="i8",
        source="i8",
        picked="i8",  # the source that an onlooker's lot fell on
        variable="i8",
        verdict="i8",
        operands=("f8", MAX_OPERANDS),
    )
    shape = len(task.lower), len(task.signs)
    return Hive(
        clock,
        task,
        new_points(sources, *shape),
        np.zeros(sources, np.int64),
        np.zeros(sources),
        archive,
        new_points(1, *shape),
        move,
        new_points(len(Role), *shape),
        np.zeros((len(MARKED), MARK_SLICES), np.int64),
        np.zeros((len(Phase), 2), np.int64),
    )


@kernel
def next_step(hive: Hive) -> bool:
    """Begin another step, unless the run is over or has reached what it was told to stop at."""
    clock, status = hive.clock, hive.archive.status
    if clock.untallied:
        hive.tries[clock.untallied - 1, int(hive.move.verdict > 0)] += 1
        clock.untallied = 0
    if status.changes != clock.archive_changes:
        clock.archive_changes = status.changes
        clock.happened |= Milestone.ARCHIVE_CHANGE.value
    if (
        clock.phase == Phase.DONE
        or clock.step >= clock.stop_step
        or clock.evaluations >= clock.stop_evaluations
        or clock.happened & clock.stop_on
        or status.size + status.headroom > len(hive.archive.slots)
    ):
        return False
    clock.step += 1
    clock.happened = 0
    return True


@kernel
def enter(clock: Record, phase: Phase) -> None:
    """End the present phase, and name the next."""
    clock.phase, clock.bee = phase.value, 0
    clock.happened |= Milestone.PHASE.value


@kernel
def announce(hive: Hive, milestone: Milestone) -> None:
    """Report a scout or a migration, and mark it for the timeline."""
    clock = hive.clock
    clock.happened |= milestone.value
    row = int(milestone == Milestone.MIGRATION)
    column = min(clock.evaluations * MARK_SLICES // clock.budget, MARK_SLICES - 1)
    if hive.marks[row, column] == 0:
        hive.marks[row, column] = clock.step


@kernel
def budget_spent(clock: Record) -> bool:
    return bool(clock.evaluations >= clock.budget)


@kernel
def next_bee(clock: Record, bees: int, then: Phase) -> bool:
    """Count a bee's move. After the last of `bees`, enter `then` and return True."""
    clock.bee += 1
    if clock.bee < bees:
        return False
    enter(clock, then)
    return True


@kernel
def end_cycle(clock: Record, first_phase: Phase) -> None:
    """Start another cycle, or end the run if the budget is spent."""
    clock.happened |= Milestone.CYCLE.value
    if budget_spent(clock):
        enter(clock, Phase.DONE)
    else:
        clock.cycle += 1
        enter(clock, first_phase)
