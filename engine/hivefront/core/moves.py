"""The parts of a move: make a candidate, and keep or drop it once it has been evaluated."""

from typing import Any

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats
from hivefront.core.codes import Phase, PointRole, Verdict
from hivefront.core.cycle import Settings
from hivefront.core.domains import is_listed, listed_value, next_value, random_value, within_bounds
from hivefront.core.hive import ROLES, Hive, MoveRecord
from hivefront.core.points import Points, compare, copy_point, copy_row
from hivefront.core.random import below, other_than, roulette, uniform

RANDOM_POINT, GIVEN_POINT = -1, -2  # in the place of a rule


@kernel
def record_point(hive: Hive, move: MoveRecord, role: PointRole, points: Points, i: int) -> None:
    """Keep a copy of a point that takes part in the move, if someone may ask."""
    if hive.archive.status.recording:
        copy_point(points, i, hive.recorded_points, move.row * ROLES + role.value)


@kernel
def note(hive: Hive, move: MoveRecord, rule: int, operands: tuple[float, ...]) -> None:
    """Record which of the algorithm's rules made the candidate, and from which numbers."""
    move.rule = rule
    if hive.archive.status.recording:
        for position in range(len(operands)):
            hive.operands[move.row, position] = operands[position]


@kernel
def start_from(hive: Hive, move: MoveRecord, source: int) -> None:
    """Make the candidate a copy of a source."""
    record_point(hive, move, PointRole.SOURCE, hive.sources, source)
    copy_row(hive.sources.X, source, hive.candidates.X, move.row)
    move.source = source


@kernel
def pick_variable(hive: Hive, move: MoveRecord) -> int:
    move.variable = below(hive.random, len(hive.task.lower))
    return move.variable


@kernel
def set_variable(hive: Hive, move: MoveRecord, variable: int, value: float) -> None:
    """Change a variable of a candidate, which is a copy of the point that it set out from."""
    if is_listed(hive.task, variable):
        value = _listed_step(hive, move, variable, value)
    hive.candidates.X[move.row, variable] = within_bounds(hive.task, variable, value)


@kernel
def _listed_step(hive: Hive, move: MoveRecord, variable: int, value: float) -> float:
    """The move's own variable always changes. A choice takes no notice of the value's size."""
    task, old = hive.task, hive.candidates.X[move.row, variable]
    own = variable == move.variable
    if not task.unordered[variable]:
        new = listed_value(task, hive.random, variable, old, value)
        if own and new == old:
            direction = 1 if value > old or (value == old and uniform(hive.random) < 0.5) else -1
            new = next_value(task, variable, old, direction)
            return next_value(task, variable, old, -direction) if new == old else new
        return new
    if own and task.upper[variable] > 0:
        return float(other_than(hive.random, int(task.upper[variable]) + 1, int(old)))
    if value == old or uniform(hive.random) < 0.5:
        return float(old)
    return float(hive.sources.X[below(hive.random, hive.initial_sources), variable])


@kernel
def propose_random_point(hive: Hive, settings: Settings, memory: Any, move: MoveRecord) -> None:
    """Draw a candidate uniformly within the bounds, unless the user has given one to start with."""
    task, x = hive.task, hive.candidates.X[move.row]
    move.source, move.variable, move.rule = move.bee % hive.initial_sources, -1, RANDOM_POINT
    record_point(hive, move, PointRole.SOURCE, hive.sources, move.source)
    if move.phase == Phase.INITIAL and move.bee < len(task.start):
        move.rule = GIVEN_POINT
        copy_row(task.start, move.bee, hive.candidates.X, move.row)
    else:
        for variable in range(len(x)):
            x[variable] = random_value(task, hive.random, variable)


@kernel
def contest(hive: Hive, move: MoveRecord) -> Verdict:
    """Judge the candidate against its source, as that now is, by dominance alone."""
    record_point(hive, move, PointRole.SOURCE, hive.sources, move.source)
    order = compare(hive.candidates, move.row, hive.sources, move.source)
    if order == 0:
        return Verdict.TIED
    return Verdict.DOMINATES if order > 0 else Verdict.DOMINATED


@kernel
def settle(hive: Hive, move: MoveRecord, verdict: Verdict) -> None:
    """Carry out a verdict: the candidate replaces the source, or the source counts a failure."""
    move.verdict = verdict.value
    if verdict.value > 0:
        copy_point(hive.candidates, move.row, hive.sources, move.source)
        hive.trials[move.source] = 0
    else:
        hive.trials[move.source] += 1


@kernel
def take_the_place(hive: Hive, settings: Settings, memory: Any, move: MoveRecord) -> None:
    """Only a starting design that finds every place taken has to beat a source."""
    settle(hive, move, Verdict.PLACED if move.bee < hive.initial_sources else contest(hive, move))


@kernel
def keep_if_dominating(hive: Hive, settings: Settings, memory: Any, move: MoveRecord) -> None:
    settle(hive, move, contest(hive, move))


@kernel
def weigh_by_dominance(hive: Hive, base: float, wheel: Floats) -> None:
    """Give each source a chance in proportion to `base` plus the sources that it dominates."""
    count, chances = len(hive.trials), hive.chances
    for source in range(count):
        chances[source] = base
    for source in range(count):
        beaten = 0
        for other in range(source):
            order = compare(hive.sources, source, hive.sources, other)
            beaten += order > 0
            chances[other] += order < 0
        chances[source] += beaten
    total = 0.0
    for source in range(count):
        total += chances[source]
    running = 0.0
    for source in range(count):
        chances[source] = chances[source] / total if total > 0 else 1.0 / count
        running += chances[source]
        wheel[source] = running


@kernel
def spin(hive: Hive, move: MoveRecord, wheel: Floats) -> int:
    """Pick a source by the chances that `weigh_by_dominance` gave."""
    source = roulette(hive.random, wheel)
    move.chance = hive.chances[source]
    return source
