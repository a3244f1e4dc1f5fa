"""Forager's swarm: further sources, each of which solves one weighting of the objectives.

As in MOEA/D, they learn from their neighbours and are judged by a weighted cost, not by dominance.
So they stay diverse, which helps with coupled variables, many local optima and narrow feasible
regions.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms import subproblems
from hivefront.algorithms.forager.archive_moves import random_step
from hivefront.algorithms.forager.move_rules import BORROWING_RULE, CROSSING_RULE, FOLLOWING_RULE
from hivefront.archives.scales import Scales, copy_scales, new_scales, on_scale
from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core import moves
from hivefront.core.arrays import Floats, Ints
from hivefront.core.codes import PointRole, Verdict
from hivefront.core.hive import Hive, MoveRecord
from hivefront.core.points import Points, copy_row, has_objectives
from hivefront.core.random import below, coin_flip, log_uniform, other_than, uniform

_SIZE_FACTOR = 0.65  # times the square root of the swarm's budget
_FEWEST = 4  # sources in the swarm, and in a neighbourhood
_DIRECTION_OFFSET = 0.01  # added before a direction is inverted, since 0 has no inverse

# The cost.
_IDEAL_OFFSET = 0.7  # the ideal point lies so many units beyond the best values
_WEIGHT_OF_SUM = 0.05  # beside the worst objective
_INFEASIBLE_COST = 1e200
_UNDEFINED_COST = 1e301  # more than any infeasible point costs
_TOLERANT_SHARE = 0.6  # of the swarm's budget, during which some violation counts as none
_LEAST_VIOLATION = 1e-12
_GREATEST_VIOLATION = 1e100
_LEAST_UNIT = 1e-100

# The moves.
_SMALLEST_NEIGHBOURHOOD = 0.15  # as a share of the swarm
_LARGEST_NEIGHBOURHOOD = 1.5  # more than 1, so that it is often the whole swarm
_FOLLOWING_CHANCE = 0.32
_BORROWING_CHANCE = 0.2  # all other moves use CROSSING_RULE
_MEAN_FACTOR = 0.65
_MOST_BORROWED = 0.5  # as a share of the variables
_SHORTEST_STEP = 0.003  # as a share of the variable's range
_LONGEST_STEP = 0.5
_GUIDE_DRAWS = 3
_FINAL_ARCHIVE_CHANCE = 0.7  # that a bee also looks for a guide in the archive; it starts at 0
_NO_SLOT = -1


@record
class SwarmProgress(Record):
    """The swarm's numbers that change.

    Attributes:
        evaluations: How many it has used.
        budget: How many it may use.
        tolerance: A violation up to this counts as none. It falls to 0.
        first_tolerance: The tolerance at the start: the geometric mean of the first violations.
    """

    evaluations: int
    budget: int
    tolerance: float
    first_tolerance: float


class Swarm(NamedTuple):
    """The swarm's state. Its subproblem i belongs to the hive's source `first_source + i`.

    Attributes:
        first_source: The number of sources that come before the swarm's.
        progress: Its numbers that change.
        weights: For each subproblem, the weight of each objective.
        neighbours: For each subproblem, all subproblems, with the nearest first.
        ideal: The point from which costs are measured.
        scales: The scale of each objective.
        unit: Its unit on that scale.
        guide: A working array with one row: the variables of the present move's guide.
    """

    first_source: int
    progress: SwarmProgress
    weights: Floats
    neighbours: Ints
    ideal: Floats
    scales: Scales
    unit: Floats
    guide: Floats


def new_swarm(first_source: int, budget: int, n_var: int, n_obj: int) -> Swarm:
    """Without a budget, the swarm has no sources."""
    size = max(int(_SIZE_FACTOR * math.sqrt(budget)), _FEWEST)
    rows = size if budget > 0 else 0
    return Swarm(
        first_source=first_source,
        progress=SwarmProgress(budget=budget),
        weights=1 / (subproblems.directions(size, n_obj)[:rows] + _DIRECTION_OFFSET),
        neighbours=subproblems.neighbours(size, n_obj)[:rows].copy(),
        ideal=np.zeros(n_obj),
        scales=new_scales(n_obj),
        unit=np.ones(n_obj),
        guide=np.zeros((1, n_var)),
    )


@kernel
def prepare_swarm(hive: Hive, swarm: Swarm, scales: Scales) -> None:
    """Before the swarm moves, scale the objectives to its sources and reduce the tolerance."""
    sources = hive.sources
    progress = swarm.progress
    size = len(swarm.weights)
    first, end = swarm.first_source, swarm.first_source + size
    copy_scales(scales, swarm.scales)
    for k in range(len(swarm.unit)):
        least = np.inf
        total = 0.0
        count = 0
        for source in range(first, end):
            if has_objectives(sources, source):
                value = on_scale(scales, k, sources.F[source, k])
                least = min(least, value)
                total += value
                count += 1
        if count > 0:
            swarm.unit[k] = max(total / count - least, _LEAST_UNIT)
            swarm.ideal[k] = least - _IDEAL_OFFSET * swarm.unit[k]

    if progress.evaluations == 0:
        sum_of_logs = 0.0
        for source in range(first, end):
            violation = min(max(sources.violation[source], _LEAST_VIOLATION), _GREATEST_VIOLATION)
            sum_of_logs += math.log(violation)
        progress.first_tolerance = math.exp(sum_of_logs / size)
    remaining = max(1 - progress.evaluations / progress.budget / _TOLERANT_SHARE, 0.0)
    progress.tolerance = progress.first_tolerance * remaining * remaining * remaining


@kernel
def cost(swarm: Swarm, source: int, points: Points, i: int) -> float:
    """Rate point i for a source's subproblem, by the augmented Tchebycheff function."""
    violation = points.violation[i]
    if not has_objectives(points, i):
        return _UNDEFINED_COST * math.log(violation)
    if violation > swarm.progress.tolerance:
        return float(_INFEASIBLE_COST * (1.0 + min(violation, _GREATEST_VIOLATION)))
    weights = swarm.weights[source - swarm.first_source]
    worst = -np.inf
    total = 0.0
    for k in range(len(swarm.unit)):
        distance = on_scale(swarm.scales, k, points.F[i, k]) - swarm.ideal[k]
        value = distance / swarm.unit[k] * weights[k]
        worst = max(worst, value)
        total += value
    return worst + _WEIGHT_OF_SUM * total


@kernel
def propose_swarm_move(hive: Hive, move: MoveRecord, swarm: Swarm) -> None:
    """Make a candidate from the source, a guide and two neighbours, by one of three rules."""
    random = hive.random
    source = move.bee
    size = len(swarm.weights)
    share = log_uniform(random, _SMALLEST_NEIGHBOURHOOD, _LARGEST_NEIGHBOURHOOD)
    neighbourhood = min(max(int(size * share), _FEWEST), size)
    first_place = below(random, neighbourhood)
    second_place = other_than(random, neighbourhood, first_place)
    a = hive.sources.X[_neighbour_at(swarm, source, first_place)]
    b = hive.sources.X[_neighbour_at(swarm, source, second_place)]

    moves.start_from(hive, move, source)
    _pick_guide(hive, move, swarm, neighbourhood)
    moves.pick_variable(hive, move)
    guide = swarm.guide[0]
    drawn = uniform(random)
    factor = _MEAN_FACTOR * (0.5 + uniform(random))
    if drawn < _FOLLOWING_CHANCE:
        _follow_guide(hive, move, guide, factor, a, b)
    elif drawn < _FOLLOWING_CHANCE + _BORROWING_CHANCE:
        _borrow_from_guide(hive, move, guide, factor, a, b)
    else:
        _cross_with_guide(hive, move, guide)
    swarm.progress.evaluations += 1


@kernel
def judge_swarm_move(hive: Hive, move: MoveRecord, swarm: Swarm) -> None:
    """Keep a candidate whose cost is no higher, so that the swarm can cross flat regions."""
    source = move.source
    moves.record_point(hive, move, PointRole.SOURCE, hive.sources, source)
    new_cost = cost(swarm, source, hive.candidates, move.row)
    old_cost = cost(swarm, source, hive.sources, source)
    verdict = Verdict.SERVES_BETTER if new_cost <= old_cost else Verdict.SERVES_NONE
    moves.apply_verdict(hive, move, verdict)
    hive.trials[source] = 0  # the swarm's sources are never abandoned


@kernel
def _neighbour_at(swarm: Swarm, source: int, place: int) -> int:
    """Return the source that has this place among a source's neighbours."""
    return int(swarm.first_source + swarm.neighbours[source - swarm.first_source, place])


@kernel
def _follow_guide(
    hive: Hive, move: MoveRecord, guide: Floats, factor: float, a: Floats, b: Floats
) -> None:
    """Move all variables towards the guide, and by the difference of a and b."""
    x = hive.sources.X[move.source]
    shown = move.variable
    operands = (x[shown], factor, guide[shown], a[shown], b[shown])
    moves.record_rule(hive, move, FOLLOWING_RULE, operands)
    for j in range(len(x)):
        moves.set_variable(hive, move, j, x[j] + factor * (guide[j] - x[j] + a[j] - b[j]))


@kernel
def _borrow_from_guide(
    hive: Hive, move: MoveRecord, guide: Floats, factor: float, a: Floats, b: Floats
) -> None:
    """Give some variables the guide's value, moved by the difference of a and b."""
    shown = move.variable
    moves.record_rule(hive, move, BORROWING_RULE, (guide[shown], factor, a[shown], b[shown]))
    share = _MOST_BORROWED * uniform(hive.random)
    for j in range(len(guide)):
        if j == shown or uniform(hive.random) < share:
            moves.set_variable(hive, move, j, guide[j] + factor * (a[j] - b[j]))


@kernel
def _cross_with_guide(hive: Hive, move: MoveRecord, guide: Floats) -> None:
    """Uniform crossover with the guide, and then a random step in one variable."""
    candidate = hive.candidates.X[move.row]
    variable = move.variable
    step = random_step(hive, variable, _SHORTEST_STEP, _LONGEST_STEP)
    for j in range(len(guide)):
        if coin_flip(hive.random):
            candidate[j] = guide[j]
    moves.record_rule(hive, move, CROSSING_RULE, (candidate[variable], step))
    moves.set_variable(hive, move, variable, candidate[variable] + step)


@kernel
def _pick_guide(hive: Hive, move: MoveRecord, swarm: Swarm, neighbourhood: int) -> None:
    """Of a few neighbours, and sometimes a few archive members, take the one of least cost."""
    random = hive.random
    archive = hive.archive
    source = move.bee
    best_source = source
    least_cost = np.inf
    for _ in range(_GUIDE_DRAWS):
        neighbour = _neighbour_at(swarm, source, below(random, neighbourhood))
        neighbour_cost = cost(swarm, source, hive.sources, neighbour)
        if neighbour_cost < least_cost:
            best_source = neighbour
            least_cost = neighbour_cost

    best_slot = _NO_SLOT
    archive_chance = _FINAL_ARCHIVE_CHANCE * swarm.progress.evaluations / swarm.progress.budget
    if uniform(random) < archive_chance and archive.status.size > 0:
        for _ in range(_GUIDE_DRAWS):
            slot = archive.slots[below(random, archive.status.size)]
            member_cost = cost(swarm, source, archive.points, slot)
            if member_cost < least_cost:
                best_slot = slot
                least_cost = member_cost

    if best_slot == _NO_SLOT:
        moves.record_point(hive, move, PointRole.PARTNER, hive.sources, best_source)
        copy_row(hive.sources.X, best_source, swarm.guide, 0)
    else:
        moves.record_point(hive, move, PointRole.PARTNER, archive.points, best_slot)
        copy_row(archive.points.X, best_slot, swarm.guide, 0)
