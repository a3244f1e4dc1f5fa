"""The parts of a move: propose a candidate, evaluate it, keep or drop it."""

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.codes import Phase, Role, Verdict
from hivefront.core.compiled import call_objective, kernel
from hivefront.core.hive import Hive, Task, enter
from hivefront.core.points import Points, compare, copy_point, copy_row, finder_of
from hivefront.core.random import below, other_than, uniform


@kernel
def witness(hive: Hive, role: Role, points: Points, i: int) -> None:
    """Keep a copy of a point that takes part in the move, if someone watches."""
    if hive.archive.status.watched:
        copy_point(points, i, hive.witnesses, role.value)


@kernel
def note(hive: Hive, rule: int, operands: tuple[float, ...]) -> None:
    """Record which of the algorithm's rules made the candidate, and from which numbers."""
    hive.move.rule = rule
    if hive.archive.status.watched:
        for position in range(len(operands)):
            hive.move.operands[position] = operands[position]


@kernel
def start_from(hive: Hive, source: int) -> int:
    """Make the candidate a copy of a source, and pick the variable to change."""
    witness(hive, Role.SOURCE, hive.sources, source)
    copy_row(hive.sources.X, source, hive.candidate.X, 0)
    hive.move.source = hive.move.picked = source
    hive.move.variable = below(hive.clock, len(hive.task.lower))
    return int(hive.move.variable)


@kernel
def source_value(hive: Hive, role: Role, source: int, variable: int) -> float:
    """Read a variable of a source that plays `role`."""
    witness(hive, role, hive.sources, source)
    return float(hive.sources.X[source, variable])


@kernel
def archive_value(hive: Hive, role: Role, variable: int) -> float:
    """Read a variable of a random archive member; of another source while there is none."""
    archive = hive.archive
    if archive.status.size == 0:
        other = other_than(hive.clock, len(hive.trials), hive.move.source)
        return source_value(hive, role, other, variable)
    slot = archive.slots[below(hive.clock, archive.status.size)]
    witness(hive, role, archive.points, slot)
    return float(archive.points.X[slot, variable])


@kernel
def within_bounds(task: Task, variable: int, value: float) -> float:
    """Clip a value to its bounds, and round it if the variable is an integer."""
    if task.integer[variable]:
        value = np.floor(value + 0.5)
    return float(min(max(value, task.lower[variable]), task.upper[variable]))


@kernel
def evaluate(hive: Hive) -> None:
    """Spend one evaluation on the candidate."""
    task, candidate = hive.task, hive.candidate
    violation = call_objective(task.address, candidate.X, candidate.F, task.data)
    valid = violation < np.inf
    for k in range(len(task.signs)):
        candidate.F[0, k] *= task.signs[k]
        valid &= abs(candidate.F[0, k]) < np.inf
    if not valid:
        hive.clock.invalid += 1
        violation = np.inf
        for k in range(len(task.signs)):
            candidate.F[0, k] = 0.0
    hive.clock.evaluations += 1
    candidate.violation[0] = violation
    candidate.found[0] = hive.clock.evaluations
    candidate.finder[0] = finder_of(hive.clock.phase, hive.clock.colony)
    hive.clock.untallied = 1 + hive.clock.phase
    witness(hive, Role.CANDIDATE, candidate, 0)


@kernel
def try_value(hive: Hive, variable: int, value: float) -> None:
    """Set one variable of the candidate, and evaluate it."""
    hive.candidate.X[0, variable] = within_bounds(hive.task, variable, value)
    evaluate(hive)


@kernel
def try_random_point(hive: Hive, source: int) -> None:
    """Draw a candidate uniformly within the bounds, for a source's place, and evaluate it."""
    task = hive.task
    witness(hive, Role.SOURCE, hive.sources, source)
    hive.move.source, hive.move.variable, hive.move.rule = source, -1, -1
    for variable in range(len(task.lower)):
        margin = 0.5 * task.integer[variable]  # gives the end values their full share
        lower, upper = task.lower[variable] - margin, task.upper[variable] + margin
        value = lower + uniform(hive.clock) * (upper - lower)
        hive.candidate.X[0, variable] = within_bounds(task, variable, value)
    evaluate(hive)


@kernel
def contest(hive: Hive, source: int) -> Verdict:
    """Judge the candidate against a source by dominance alone."""
    order = compare(hive.candidate, 0, hive.sources, source)
    if order == 0:
        return Verdict.TIED
    return Verdict.DOMINATES if order > 0 else Verdict.DOMINATED


@kernel
def settle(hive: Hive, source: int, verdict: Verdict) -> None:
    """Carry out a verdict: the candidate replaces the source, or the source counts a failure."""
    hive.move.verdict = verdict.value
    if verdict.value > 0:
        copy_point(hive.candidate, 0, hive.sources, source)
        hive.trials[source] = 0
    else:
        hive.trials[source] += 1


@kernel
def place_at_random(hive: Hive, source: int) -> None:
    try_random_point(hive, source)
    settle(hive, source, Verdict.PLACED)


@kernel
def call_next_scout(hive: Hive, first: int, limit: int, otherwise: Phase) -> None:
    """Point the clock at the next exhausted source from `first` on, or enter `otherwise`."""
    for source in range(first, len(hive.trials)):
        if hive.trials[source] >= limit:
            hive.clock.bee = source
            return
    enter(hive.clock, otherwise)


@kernel
def weigh_by_dominance(hive: Hive, base: float, cumulative: Floats) -> None:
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
        cumulative[source] = running
