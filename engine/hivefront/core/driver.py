"""The one loop that runs every algorithm: propose a batch, evaluate it, and judge it in order.

A step judges one candidate, or is one piece of upkeep. Usually a batch has one candidate. A larger
batch may run on across phases and cycles, and its later bees propose without knowing the results
of its earlier ones. `cycle.py` shows the loop in its simplest form.
"""

import itertools
from collections.abc import Callable, Mapping, Sequence
from typing import TypeVar

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Bools, frozen
from hivefront.core.codes import Milestone, Phase
from hivefront.core.cycle import NOBODY, Hook, PhaseSpec, Settings, do_nothing
from hivefront.core.designs import move_onto_equalities, write_design
from hivefront.core.evaluation import NO_MACHINE_CODE, Control, State, evaluate, log_proposal
from hivefront.core.hive import (
    DROPPED,
    KEPT,
    MARK_SLICES,
    MARKED,
    NOT_TYPED,
    ROLES,
    Hive,
    MoveRecord,
    budget_spent,
)
from hivefront.core.points import EMPTY

STOPPED = -1

_NO_PHASE = -1
_SCOUT_MARKS = MARKED.index(Milestone.SCOUT)
_MIGRATION_MARKS = MARKED.index(Milestone.MIGRATION)

Argument = TypeVar("Argument")
Answer = TypeVar("Answer")


def driver(cycle: Sequence[PhaseSpec], after_edit: Hook = do_nothing) -> Callable[[State], int]:
    """Make the function that runs a cycle.

    That function takes steps until `State.control` says to stop, and then returns STOPPED. If it
    needs an answer from Python first, it returns the candidate's row. Call it again to go on.

    `after_edit` is called before the first step, and whenever the settings have been changed.
    """
    turn = _dispatch_by_phase({spec.phase: spec.turn for spec in cycle})
    propose = _dispatch_by_phase({spec.phase: spec.propose for spec in cycle if spec.propose})
    judge = _dispatch_by_phase({spec.phase: spec.judge for spec in cycle})
    evaluates = _phase_flags([spec.phase for spec in cycle if spec.propose])
    ends_batch = _phase_flags([spec.phase for spec in cycle if spec.ends_batch])
    enter_next_phase = _phase_order(cycle)

    @kernel
    def call_next_bee(hive: Hive, settings: Settings, memory: object) -> int:
        """Move the clock on to the next bee that has work. Return the milestones passed."""
        clock = hive.clock
        milestones = 0
        bee = clock.bee + 1
        while clock.phase != Phase.DONE:
            # In cycle 0, only the initial phase and upkeep run.
            is_due = clock.cycle > 0 or clock.phase == Phase.INITIAL
            may_evaluate = is_due and not budget_spent(clock)
            if may_evaluate or not evaluates[clock.phase]:
                clock.bee = turn(clock.phase, hive, settings, memory, bee)
                if clock.bee != NOBODY:
                    break
            milestones |= enter_next_phase(hive)
            bee = 0
        return milestones

    @kernel
    def propose_batch(hive: Hive, settings: Settings, memory: object) -> None:
        """Fill the queue with moves."""
        clock = hive.clock
        clock.queued = 0
        clock.judged = 0
        while True:
            move = _enqueue(hive, evaluates[clock.phase])
            if _needs_evaluation(hive, move):
                propose(move.phase, hive, settings, memory, move)
                clock.proposed += 1
                if len(hive.task.equalities) > 0:
                    move.repaired = move_onto_equalities(hive, move.row)
                write_design(hive, move.row)
            if _batch_is_complete(hive):
                return
            if ends_batch[move.phase]:
                next_bee = turn(move.phase, hive, settings, memory, move.bee + 1)
                if next_bee == NOBODY:
                    return
            move.milestones |= call_next_bee(hive, settings, memory)

    @kernel
    def drive(state: State) -> int:
        control = state.control
        hive = state.hive
        settings = state.settings
        memory = state.memory
        clock = hive.clock
        status = hive.archive.status
        if control.edited:
            after_edit(hive, settings, memory)
        while not _must_stop(control, hive):
            if clock.judged == clock.queued:
                propose_batch(hive, settings, memory)
            move = hive.queue[clock.judged]
            changes_before = status.changes
            if _needs_evaluation(hive, move):
                if control.objective == NO_MACHINE_CODE and clock.evaluations >= control.answered:
                    if control.has_designs:
                        log_proposal(state, move)
                    return move.row
                evaluate(state, move)
            judge(move.phase, hive, settings, memory, move)
            clock.judged += 1
            if clock.judged == clock.queued:
                move.milestones |= call_next_bee(hive, settings, memory)
            _count_step(hive, move, archive_changed=status.changes != changes_before)
        return STOPPED

    return drive


def _phase_flags(phases: Sequence[Phase]) -> Bools:
    """Make an array that says for each `Phase` whether it is one of these."""
    return frozen([phase in phases for phase in Phase], bool)


def _phase_order(cycle: Sequence[PhaseSpec]) -> Callable[[Hive], int]:
    """Make the kernel that moves the clock to the next phase, and returns the milestones passed."""
    phases = [int(spec.phase) for spec in cycle]
    successors = dict(itertools.pairwise(phases))
    next_phase = tuple(successors.get(phase, phases[0]) for phase in Phase)
    last_of_cycle = phases[-1]
    first_of_colony = phases[1]
    last_of_colony = next((int(spec.phase) for spec in cycle if spec.ends_colony), _NO_PHASE)

    @kernel
    def enter_next_phase(hive: Hive) -> int:
        clock = hive.clock
        ended = clock.phase
        clock.phase = next_phase[ended]
        if ended == last_of_colony:
            clock.colony = (clock.colony + 1) % hive.colonies
            if clock.colony != 0:
                clock.phase = first_of_colony
        if ended != last_of_cycle:
            return Milestone.PHASE.value
        _end_cycle(hive)
        return Milestone.PHASE.value | Milestone.CYCLE.value

    return enter_next_phase


@kernel
def _end_cycle(hive: Hive) -> None:
    clock = hive.clock
    for budget in hive.task.budgets:  # an extended run goes on with its next budget
        if budget_spent(clock):
            clock.budget = budget
    if budget_spent(clock):
        clock.phase = Phase.DONE.value
    elif clock.proposed >= hive.initial_points:
        clock.cycle += 1


@kernel
def _must_stop(control: Control, hive: Hive) -> bool:
    clock = hive.clock
    status = hive.archive.status
    return (
        clock.phase == Phase.DONE
        or clock.step >= control.stop_step
        or clock.evaluations >= control.stop_evaluations
        or (clock.happened & control.stop_on) != 0  # it has passed a milestone to stop at
        or status.size + status.headroom > len(hive.archive.slots)  # the archive must be enlarged
    )


@kernel
def _batch_is_complete(hive: Hive) -> bool:
    clock = hive.clock
    unevaluated = clock.proposed - clock.evaluations
    return (
        unevaluated == 0  # the queue holds only upkeep, which has nothing to wait for
        or unevaluated >= hive.batch
        or budget_spent(clock)
        or clock.queued == len(hive.queue)
    )


@kernel
def _needs_evaluation(hive: Hive, move: MoveRecord) -> bool:
    """Upkeep does not. It is given the row after the batch's candidates."""
    return move.row < hive.batch


@kernel
def _enqueue(hive: Hive, needs_evaluation: bool) -> MoveRecord:
    """Start the record of a move by the bee whose turn it is."""
    clock = hive.clock
    move = hive.queue[clock.queued]
    clock.queued += 1
    move.cycle = clock.cycle
    move.phase = clock.phase
    move.colony = clock.colony
    move.bee = clock.bee
    move.milestones = 0
    move.typed_rule = NOT_TYPED
    move.undefined = False
    move.chance = 0.0
    move.weight_rule = NOT_TYPED
    move.repaired = False
    move.row = clock.proposed - clock.evaluations if needs_evaluation else hive.batch
    if hive.archive.status.recording:
        for role in range(ROLES):
            hive.recorded_points.found[move.row * ROLES + role] = EMPTY
    return move


@kernel
def _count_step(hive: Hive, move: MoveRecord, archive_changed: bool) -> None:
    """Update the clock and the statistics after a step."""
    clock = hive.clock
    clock.step += 1
    clock.happened = move.milestones
    if archive_changed:
        clock.happened |= Milestone.ARCHIVE_CHANGE.value
    if _needs_evaluation(hive, move):
        outcome = KEPT if move.verdict > 0 else DROPPED
        hive.tries[move.phase, outcome] += 1
    if move.phase == Phase.SCOUT:
        clock.happened |= Milestone.SCOUT.value
        _mark_timeline(hive, _SCOUT_MARKS)
    elif move.phase == Phase.MIGRATION:
        clock.happened |= Milestone.MIGRATION.value
        _mark_timeline(hive, _MIGRATION_MARKS)


@kernel
def _mark_timeline(hive: Hive, row: int) -> None:
    whole_budget = hive.task.budgets[-1]
    column = min(hive.clock.evaluations * MARK_SLICES // whole_budget, MARK_SLICES - 1)
    if hive.marks[row, column] == 0:
        hive.marks[row, column] = hive.clock.step


def _dispatch_by_phase(
    functions: Mapping[Phase, Callable[[Hive, Settings, object, Argument], Answer]],
) -> Callable[[int, Hive, Settings, object, Argument], Answer]:
    """Make a kernel that does `functions[phase](hive, settings, memory, argument)`.

    numba cannot look a function up in a dict, so this builds a chain of `if`s by recursion.
    """
    (first_phase, first_function), *others = functions.items()

    @kernel
    def call_last(
        phase: int, hive: Hive, settings: Settings, memory: object, argument: Argument
    ) -> Answer:
        return first_function(hive, settings, memory, argument)

    if not others:
        return call_last
    first_value = int(first_phase)
    call_others = _dispatch_by_phase(dict(others))

    @kernel
    def call_first_or_others(
        phase: int, hive: Hive, settings: Settings, memory: object, argument: Argument
    ) -> Answer:
        if phase == first_value:
            return first_function(hive, settings, memory, argument)
        return call_others(phase, hive, settings, memory, argument)

    return call_first_or_others
