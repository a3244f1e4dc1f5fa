"""Forager's swarm: sources that each serve one weighting of the objectives.

They learn from one another and not by dominance, so they keep the variety that coupled variables,
many valleys and narrow feasible regions call for.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms import subproblems
from hivefront.algorithms.forager.archive_moves import stride
from hivefront.algorithms.forager.parameters import BORROWING_RULE, CROSSING_RULE, FOLLOWING_RULE
from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core import moves
from hivefront.core.arrays import Floats, Ints
from hivefront.core.codes import PointRole, Verdict
from hivefront.core.hive import Hive, MoveRecord
from hivefront.core.points import Points, copy_row
from hivefront.core.random import below, log_uniform, other_than, uniform

_FEWEST, _DRAWS = 4, 3
_FOLLOWING, _BORROWING = 0.32, 0.2  # the chances of two rules; the rest cross
_BEYOND = 0.7  # units past the best values, where the weightings meet
_LENIENT = 0.6  # the share of its flights in which the swarm forgives some violation
_ADOPTION = 0.7  # the chance, at the end, that a bee also looks for a guide in the archive


@record
class Progress(Record):
    probed: int  # the number of sources before its own
    flights: int
    budget: int
    first_tolerance: float
    tolerance: float  # a violation up to this counts as none


class Swarm(NamedTuple):
    progress: Progress
    weights: Floats
    neighbours: Ints  # for each source, all of them from the nearest weighting to the farthest
    ideal: Floats
    unit: Floats
    guide: Floats  # one row: of the bee that is setting out


def new_swarm(probed: int, budget: int, n_var: int, n_obj: int) -> Swarm:
    size = max(int(0.65 * math.sqrt(budget)), _FEWEST)
    kept = size if budget else 0
    return Swarm(
        Progress(probed=probed, budget=budget),
        1 / (subproblems.directions(size, n_obj)[:kept] + 0.01),
        subproblems.neighbours(size, n_obj)[:kept].copy(),
        np.zeros(n_obj),
        np.ones(n_obj),
        np.zeros((1, n_var)),
    )


@kernel
def take_bearings(hive: Hive, swarm: Swarm) -> None:
    """Scale the objectives to the swarm, and narrow the tolerance."""
    sources, progress, members = hive.sources, swarm.progress, len(swarm.weights)
    for k in range(len(swarm.unit)):
        least, total, count = np.inf, 0.0, 0
        for i in range(progress.probed, progress.probed + members):
            if sources.violation[i] < np.inf:
                least, total, count = (
                    min(least, sources.F[i, k]),
                    total + sources.F[i, k],
                    count + 1,
                )
        if count:
            swarm.unit[k] = max(total / count - least, 1e-100)
            swarm.ideal[k] = least - _BEYOND * swarm.unit[k]
    if progress.flights == 0:
        logs = 0.0
        for i in range(progress.probed, progress.probed + members):
            logs += math.log(min(max(sources.violation[i], 1e-12), 1e100))
        progress.first_tolerance = math.exp(logs / members)
    left = max(1 - progress.flights / progress.budget / _LENIENT, 0.0)
    progress.tolerance = progress.first_tolerance * left * left * left


@kernel
def cost(swarm: Swarm, source: int, points: Points, i: int) -> float:
    """How badly point i serves a source: mainly its worst weighted objective."""
    if points.violation[i] > swarm.progress.tolerance:
        return float(1e200 * (1.0 + min(points.violation[i], 1e100)))
    weights, worst, total = swarm.weights[source - swarm.progress.probed], -np.inf, 0.0
    for k in range(len(swarm.unit)):
        value = (points.F[i, k] - swarm.ideal[k]) / swarm.unit[k] * weights[k]
        worst, total = max(worst, value), total + value
    return worst + 0.05 * total


@kernel
def propose_swarming(hive: Hive, move: MoveRecord, swarm: Swarm) -> None:
    random, X, source, first = hive.random, hive.sources.X, move.bee, swarm.progress.probed
    mates = swarm.neighbours[source - first]
    reach = min(max(int(len(mates) * log_uniform(random, 0.15, 1.5)), _FEWEST), len(mates))
    one = below(random, reach)
    a, b = X[first + mates[one]], X[first + mates[other_than(random, reach, one)]]
    moves.start_from(hive, move, source)
    _pick_guide(hive, move, swarm, reach)
    x, guide, j = X[source], swarm.guide[0], moves.pick_variable(hive, move)
    ball, factor = uniform(random), 0.65 * (0.5 + uniform(random))
    if ball < _FOLLOWING:
        moves.note(hive, move, FOLLOWING_RULE, (x[j], factor, guide[j], a[j], b[j]))
        for v in range(len(x)):
            moves.set_variable(hive, move, v, x[v] + factor * (guide[v] - x[v] + a[v] - b[v]))
    elif ball < _FOLLOWING + _BORROWING:
        moves.note(hive, move, BORROWING_RULE, (guide[j], factor, a[j], b[j]))
        share = 0.5 * uniform(random)
        for v in range(len(x)):
            if v == j or uniform(random) < share:
                moves.set_variable(hive, move, v, guide[v] + factor * (a[v] - b[v]))
    else:
        step, crossed = (
            stride(hive, j, log_uniform(random, 0.003, 0.5)),
            hive.candidates.X[move.row],
        )
        for v in range(len(x)):
            crossed[v] = guide[v] if uniform(random) < 0.5 else x[v]
        moves.note(hive, move, CROSSING_RULE, (crossed[j], step))
        moves.set_variable(hive, move, j, crossed[j] + step)
    swarm.progress.flights += 1


@kernel
def judge_swarming(hive: Hive, move: MoveRecord, swarm: Swarm) -> None:
    """A tie is kept, so that the swarm crosses plateaus. Its sources are never abandoned."""
    source = move.source
    moves.record_point(hive, move, PointRole.SOURCE, hive.sources, source)
    new, old = (
        cost(swarm, source, hive.candidates, move.row),
        cost(swarm, source, hive.sources, source),
    )
    moves.settle(hive, move, Verdict.SERVES_BETTER if new <= old else Verdict.SERVES_NONE)
    hive.trials[source] = 0


@kernel
def _pick_guide(hive: Hive, move: MoveRecord, swarm: Swarm, reach: int) -> None:
    """Of a few neighbours, and later of a few archive members, take what serves the bee best."""
    random, archive, progress, source = hive.random, hive.archive, swarm.progress, move.bee
    mate, least = source, np.inf
    for _ in range(_DRAWS):
        drawn = progress.probed + swarm.neighbours[source - progress.probed, below(random, reach)]
        value = cost(swarm, source, hive.sources, drawn)
        if value < least:
            mate, least = drawn, value
    slot, adopting = -1, uniform(random) < _ADOPTION * progress.flights / progress.budget
    for _ in range(_DRAWS if adopting and archive.status.size else 0):
        drawn = archive.slots[below(random, archive.status.size)]
        value = cost(swarm, source, archive.points, drawn)
        if value < least:
            slot, least = drawn, value
    if slot < 0:
        moves.record_point(hive, move, PointRole.PARTNER, hive.sources, mate)
        copy_row(hive.sources.X, mate, swarm.guide, 0)
    else:
        moves.record_point(hive, move, PointRole.PARTNER, archive.points, slot)
        copy_row(archive.points.X, slot, swarm.guide, 0)
