"""The one loop that runs every algorithm: propose a batch, evaluate it, judge it in order.

A step is one verdict, or one piece of upkeep. A batch runs on across phases and cycles, so its
later bees propose without knowing how its earlier ones fared.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from hivefront.compiler.kernels import kernel
from hivefront.core.codes import Milestone, Phase
from hivefront.core.cycle import NOBODY, Hook, PhaseSpec, Settings, nothing
from hivefront.core.equalities import meet_equalities
from hivefront.core.evaluation import Control, State, evaluate
from hivefront.core.hive import MARK_SLICES, ROLES, Hive, MoveRecord, budget_spent

STOPPED = -1


def driver(cycle: Sequence[PhaseSpec], after_edit: Hook = nothing) -> Callable[[State], int]:
    """Make a function that takes steps until it has STOPPED, or returns a row to evaluate."""
    turn = _by_phase({stage.phase: stage.turn for stage in cycle})
    propose = _by_phase({stage.phase: stage.propose for stage in cycle if stage.propose})
    judge = _by_phase({stage.phase: stage.judge for stage in cycle})
    evaluating = sum(1 << stage.phase for stage in cycle if stage.propose)
    settling = sum(1 << stage.phase for stage in cycle if stage.settles)
    enter_next_phase = _phase_order(cycle)

    @kernel
    def call_next_bee(hive: Hive, settings: Settings, memory: Any) -> int:
        """Pass the turn on, and return the milestones that this passes."""
        clock, milestones, bee = hive.clock, 0, hive.clock.bee + 1
        while clock.phase != Phase.DONE:
            foraging = not budget_spent(clock) and (clock.cycle > 0 or clock.phase == Phase.INITIAL)
            if foraging or not evaluating >> clock.phase & 1:
                clock.bee = turn(clock.phase, hive, settings, memory, bee)
                if clock.bee != NOBODY:
                    break
            milestones |= enter_next_phase(hive)
            bee = 0
        return milestones

    @kernel
    def propose_batch(hive: Hive, settings: Settings, memory: Any) -> None:
        clock = hive.clock
        clock.queued = clock.judged = 0
        while True:
            move = _enqueue(hive, evaluating >> clock.phase & 1 == 1)
            if move.row < hive.batch:
                propose(move.phase, hive, settings, memory, move)
                clock.proposed += 1
                if len(hive.task.equalities) > 0:
                    x = hive.candidates.X[move.row]
                    move.repaired = meet_equalities(hive.task, hive.projection, x)
            if (
                not 0 < clock.proposed - clock.evaluations < hive.batch
                or budget_spent(clock)
                or clock.queued == len(hive.queue)
                or (
                    settling >> move.phase & 1 == 1
                    and turn(move.phase, hive, settings, memory, move.bee + 1) == NOBODY
                )
            ):
                return
            move.milestones |= call_next_bee(hive, settings, memory)

    @kernel
    def drive(state: State) -> int:
        control, hive, settings, memory = state.control, state.hive, state.settings, state.memory
        clock, status = hive.clock, hive.archive.status
        if control.edited:
            after_edit(hive, settings, memory)
        while _may_step(control, hive):
            if clock.judged == clock.queued:
                propose_batch(hive, settings, memory)
            move, changes = hive.queue[clock.judged], status.changes
            if move.row < hive.batch:
                if control.objective == 0 and clock.evaluations >= control.answered:
                    return move.row
                evaluate(state, move)
            judge(move.phase, hive, settings, memory, move)
            clock.judged += 1
            if clock.judged == clock.queued:
                move.milestones |= call_next_bee(hive, settings, memory)
            _count_step(hive, move, status.changes != changes)
        return STOPPED

    return drive


def _phase_order(cycle: Sequence[PhaseSpec]) -> Callable[[Hive], int]:
    phases = [int(stage.phase) for stage in cycle]
    successors = dict(itertools.pairwise(phases))
    following = tuple(successors.get(phase, phases[0]) for phase in Phase)
    colony_start, last = phases[1], phases[-1]
    colony_end = next((int(stage.phase) for stage in cycle if stage.ends_colony), -1)

    @kernel
    def enter_next_phase(hive: Hive) -> int:
        clock, ended = hive.clock, hive.clock.phase
        clock.phase = following[ended]
        if ended == colony_end:
            clock.colony = (clock.colony + 1) % hive.colonies
            if clock.colony:
                clock.phase = colony_start
        if ended != last:
            return Milestone.PHASE.value
        _end_cycle(hive)
        return Milestone.PHASE.value | Milestone.CYCLE.value

    return enter_next_phase


@kernel
def _end_cycle(hive: Hive) -> None:
    clock = hive.clock
    for budget in hive.task.budgets:
        if budget_spent(clock):
            clock.budget = budget
    if budget_spent(clock):
        clock.phase = Phase.DONE.value
    elif clock.proposed >= hive.initial_points:
        clock.cycle += 1


@kernel
def _may_step(control: Control, hive: Hive) -> bool:
    clock, status = hive.clock, hive.archive.status
    return not (
        clock.phase == Phase.DONE
        or clock.step >= control.stop_step
        or clock.evaluations >= control.stop_evaluations
        or clock.happened & control.stop_on != 0
        or status.size + status.headroom > len(hive.archive.slots)
    )


@kernel
def _enqueue(hive: Hive, evaluated: bool) -> MoveRecord:
    clock = hive.clock
    move = hive.queue[clock.queued]
    clock.queued += 1
    move.cycle, move.phase, move.colony = clock.cycle, clock.phase, clock.colony
    move.bee, move.milestones, move.typed_rule, move.chance = clock.bee, 0, 0, 0.0
    move.repaired = False
    move.row = clock.proposed - clock.evaluations if evaluated else hive.batch
    if hive.archive.status.recording:
        for role in range(ROLES):
            hive.recorded_points.found[move.row * ROLES + role] = 0
    return move


@kernel
def _count_step(hive: Hive, move: MoveRecord, archive_changed: bool) -> None:
    clock = hive.clock
    clock.step += 1
    clock.happened = move.milestones | archive_changed * Milestone.ARCHIVE_CHANGE.value
    if move.row < hive.batch:
        hive.tries[move.phase, int(move.verdict > 0)] += 1
    if move.phase == Phase.SCOUT or move.phase == Phase.MIGRATION:
        row = int(move.phase == Phase.MIGRATION)
        clock.happened |= Milestone.MIGRATION.value if row else Milestone.SCOUT.value
        column = min(clock.evaluations * MARK_SLICES // hive.task.budgets[-1], MARK_SLICES - 1)
        if hive.marks[row, column] == 0:
            hive.marks[row, column] = clock.step


def _by_phase(cases: Mapping[Phase, Callable[..., Any]]) -> Callable[..., Any]:
    """Chain the cases as `if`s, since numba cannot look a function up in a table."""
    (first, function), *rest = cases.items()
    own, otherwise = int(first), _by_phase(dict(rest)) if rest else None

    @kernel
    def last(phase: int, hive: Hive, settings: Settings, memory: Any, subject: Any) -> Any:
        return function(hive, settings, memory, subject)

    @kernel
    def choose(phase: int, hive: Hive, settings: Settings, memory: Any, subject: Any) -> Any:
        if phase == own:
            return function(hive, settings, memory, subject)
        return otherwise(phase, hive, settings, memory, subject)  # type: ignore[misc]

    return choose if rest else last
