"""The parts of a move: make a candidate, and keep or drop it once it has been evaluated."""

from hivefront.compiler.kernels import kernel
from hivefront.core.codes import Phase, PointRole, Verdict
from hivefront.core.cycle import Settings
from hivefront.core.domains import (
    DOWN,
    UP,
    is_listed,
    nearest_allowed,
    next_value,
    random_value,
    round_at_random,
)
from hivefront.core.hive import NO_VARIABLE, ROLES, Hive, MoveRecord
from hivefront.core.points import Points, compare, copy_point, copy_row
from hivefront.core.random import below, coin_flip, other_than

# In `MoveRecord.rule`, for candidates that no rule has made.
RANDOM_POINT = -1
GIVEN_POINT = -2  # one of the user's starting designs

# Recording a move, so that it can be explained. This never changes the course of a run.


@kernel
def record_point(hive: Hive, move: MoveRecord, role: PointRole, points: Points, i: int) -> None:
    """Record that point i takes part in the move."""
    if hive.archive.status.recording:
        copy_point(points, i, hive.recorded_points, move.row * ROLES + role.value)


@kernel
def record_rule(hive: Hive, move: MoveRecord, rule: int, operands: tuple[float, ...]) -> None:
    """Record that `Algorithm.rules[rule]` made the candidate, and from which numbers."""
    move.rule = rule
    if hive.archive.status.recording:
        for position in range(len(operands)):
            hive.operands[move.row, position] = operands[position]


# Making a candidate.


@kernel
def start_from(hive: Hive, move: MoveRecord, source: int) -> None:
    """Make the candidate a copy of a source, which it may later replace."""
    record_point(hive, move, PointRole.SOURCE, hive.sources, source)
    copy_row(hive.sources.X, source, hive.candidates.X, move.row)
    move.source = source


@kernel
def pick_variable(hive: Hive, move: MoveRecord) -> int:
    """Choose the move's variable at random."""
    move.variable = below(hive.random, len(hive.task.lower))
    return move.variable


@kernel
def set_variable(hive: Hive, move: MoveRecord, variable: int, value: float) -> None:
    """Give one of the candidate's variables a value, or an allowed one near it.

    The candidate must still hold the value that the move started from.
    """
    if is_listed(hive.task, variable):
        if hive.task.unordered[variable]:
            value = _new_choice(hive, move, variable, value)
        else:
            value = _new_listed_value(hive, move, variable, value)
    hive.candidates.X[move.row, variable] = nearest_allowed(hive.task, variable, value)


@kernel
def _new_listed_value(hive: Hive, move: MoveRecord, variable: int, value: float) -> float:
    """Round to a listed value. The move's own variable always changes, by one place at least."""
    old = hive.candidates.X[move.row, variable]
    new = round_at_random(hive.task, hive.random, variable, old, value)
    if new != old or variable != move.variable:
        return new
    goes_up = coin_flip(hive.random) if value == old else value > old
    direction = UP if goes_up else DOWN
    new = next_value(hive.task, variable, old, direction)
    if new == old:  # it is at the end of the list
        new = next_value(hive.task, variable, old, -direction)
    return new


@kernel
def _new_choice(hive: Hive, move: MoveRecord, variable: int, value: float) -> float:
    """Choices have no order, so it matters only whether `value` differs from the old one.

    The move's own variable takes another choice. Any other may copy that of a random source.
    """
    old = hive.candidates.X[move.row, variable]
    choices = int(hive.task.upper[variable]) + 1
    if variable == move.variable and choices > 1:
        return float(other_than(hive.random, choices, int(old)))
    if value == old or coin_flip(hive.random):
        return float(old)
    source = below(hive.random, hive.initial_sources)
    return float(hive.sources.X[source, variable])


@kernel
def propose_random_point(hive: Hive, settings: Settings, memory: object, move: MoveRecord) -> None:
    """Draw a candidate uniformly within the bounds, unless the user has given one to start with."""
    task = hive.task
    move.source = move.bee % hive.initial_sources  # there may be more initial points than sources
    move.variable = NO_VARIABLE
    record_point(hive, move, PointRole.SOURCE, hive.sources, move.source)
    if move.phase == Phase.INITIAL and move.bee < len(task.start):
        move.rule = GIVEN_POINT
        copy_row(task.start, move.bee, hive.candidates.X, move.row)
    else:
        move.rule = RANDOM_POINT
        x = hive.candidates.X[move.row]
        for variable in range(len(x)):
            x[variable] = random_value(task, hive.random, variable)


# Judging a candidate.


@kernel
def compare_with_source(hive: Hive, move: MoveRecord) -> Verdict:
    """Return DOMINATES, DOMINATED or TIED. In a batch, the source may have changed meanwhile."""
    record_point(hive, move, PointRole.SOURCE, hive.sources, move.source)
    order = compare(hive.candidates, move.row, hive.sources, move.source)
    if order == 0:
        return Verdict.TIED
    return Verdict.DOMINATES if order > 0 else Verdict.DOMINATED


@kernel
def apply_verdict(hive: Hive, move: MoveRecord, verdict: Verdict) -> None:
    """Replace the source if the verdict is positive. Otherwise count a failure for the source."""
    move.verdict = verdict.value
    if verdict.value > 0:
        copy_point(hive.candidates, move.row, hive.sources, move.source)
        hive.trials[move.source] = 0
    else:
        hive.trials[move.source] += 1


@kernel
def keep_if_dominating(hive: Hive, settings: Settings, memory: object, move: MoveRecord) -> None:
    """Greedy selection: the candidate replaces its source only if it dominates it."""
    apply_verdict(hive, move, compare_with_source(hive, move))


@kernel
def is_extra_point(hive: Hive, move: MoveRecord) -> bool:
    """Say whether an initial point comes after all sources have been filled."""
    return move.bee >= hive.initial_sources


@kernel
def replace_source(hive: Hive, settings: Settings, memory: object, move: MoveRecord) -> None:
    """Judge an initial point or a scout: it is kept, but an extra point only if it dominates."""
    verdict = compare_with_source(hive, move) if is_extra_point(hive, move) else Verdict.PLACED
    apply_verdict(hive, move, verdict)
