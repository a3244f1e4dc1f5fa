"""The parts of a move: make a candidate, and keep or drop it once it has been evaluated."""

from typing import Any

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.codes import Role, Verdict
from hivefront.core.cycle import Settings
from hivefront.core.hive import ROLES, Hive, Move, Task
from hivefront.core.kernels import kernel
from hivefront.core.points import Points, compare, copy_point, copy_row
from hivefront.core.random import below, roulette, uniform


@kernel
def witness(hive: Hive, move: Move, role: Role, points: Points, i: int) -> None:
    """Keep a copy of a point that takes part in the move, if someone may ask."""
    if hive.archive.status.witnessed:
        copy_point(points, i, hive.witnesses, move.row * ROLES + role.value)


@kernel
def note(hive: Hive, move: Move, rule: int, operands: tuple[float, ...]) -> None:
    """Record which of the algorithm's rules made the candidate, and from which numbers."""
    move.rule = rule
    if hive.archive.status.witnessed:
        for position in range(len(operands)):
            hive.operands[move.row, position] = operands[position]


@kernel
def start_from(hive: Hive, move: Move, source: int) -> None:
    """Make the candidate a copy of a source."""
    witness(hive, move, Role.SOURCE, hive.sources, source)
    copy_row(hive.sources.X, source, hive.candidates.X, move.row)
    move.source = source


@kernel
def pick_variable(hive: Hive, move: Move) -> int:
    move.variable = below(hive.random, len(hive.task.lower))
    return move.variable


@kernel
def within_bounds(task: Task, variable: int, value: float) -> float:
    """Clip a value to its bounds, and round it if the variable is an integer."""
    if task.integer[variable]:
        value = np.floor(value + 0.5)
    return min(max(value, task.lower[variable]), task.upper[variable])


@kernel
def set_variable(hive: Hive, move: Move, variable: int, value: float) -> None:
    hive.candidates.X[move.row, variable] = within_bounds(hive.task, variable, value)


@kernel
def propose_random_point(hive: Hive, settings: Settings, memory: Any, move: Move) -> None:
    """Draw a candidate uniformly within the bounds, for the place of the bee's own source."""
    task = hive.task
    witness(hive, move, Role.SOURCE, hive.sources, move.bee)
    move.source, move.variable, move.rule = move.bee, -1, -1
    for variable in range(len(task.lower)):
        margin = 0.5 * task.integer[variable]  # gives the end values their full share
        lower, upper = task.lower[variable] - margin, task.upper[variable] + margin
        set_variable(hive, move, variable, lower + uniform(hive.random) * (upper - lower))


@kernel
def contest(hive: Hive, move: Move) -> Verdict:
    """Judge the candidate against its source, as that now is, by dominance alone."""
    witness(hive, move, Role.SOURCE, hive.sources, move.source)
    order = compare(hive.candidates, move.row, hive.sources, move.source)
    if order == 0:
        return Verdict.TIED
    return Verdict.DOMINATES if order > 0 else Verdict.DOMINATED


@kernel
def settle(hive: Hive, move: Move, verdict: Verdict) -> None:
    """Carry out a verdict: the candidate replaces the source, or the source counts a failure."""
    move.verdict = verdict.value
    if verdict.value > 0:
        copy_point(hive.candidates, move.row, hive.sources, move.source)
        hive.trials[move.source] = 0
    else:
        hive.trials[move.source] += 1


@kernel
def keep_always(hive: Hive, settings: Settings, memory: Any, move: Move) -> None:
    settle(hive, move, Verdict.PLACED)


@kernel
def keep_if_dominating(hive: Hive, settings: Settings, memory: Any, move: Move) -> None:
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
def spin(hive: Hive, move: Move, wheel: Floats) -> int:
    """Pick a source by the chances that `weigh_by_dominance` gave."""
    source = roulette(hive.random, wheel)
    move.chance = hive.chances[source]
    return source
