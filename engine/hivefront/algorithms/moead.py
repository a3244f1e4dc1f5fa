"""MOEA/D with differential evolution: Li and Zhang (2009), with an external archive."""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import shared, subproblems
from hivefront.algorithms.algorithm import Algorithm, Layout, Line, Preset, Rule
from hivefront.algorithms.parameters import Parameter
from hivefront.algorithms.variation import mutation_step
from hivefront.archives.crowding import Crowding, new_crowding, offer_by_crowding
from hivefront.core import moves
from hivefront.core.archive import extent, new_archive
from hivefront.core.arrays import Floats, Ints, Record, frozen
from hivefront.core.codes import Phase, Role, Verdict
from hivefront.core.compiled import entry_point, kernel
from hivefront.core.hive import Hive, budget_spent, end_cycle, next_step
from hivefront.core.points import copy_point
from hivefront.core.random import below, other_than, uniform
from hivefront.core.reference import by_reference
from hivefront.problems.problem import Problem

_LEAST_DIRECTION = 1e-4  # in place of 0, which has no inverse


@by_reference
class Memory(NamedTuple):
    weights: Floats  # a row a subproblem
    neighbours: Ints  # a row a subproblem: all of them, nearest first
    ideal: Floats
    scale: Floats  # one over each objective's range
    crowding: Crowding


@entry_point
def advance(hive: Hive, settings: Record, memory: Memory) -> None:
    clock, size = hive.clock, len(hive.trials)
    while next_step(hive):
        pool = 0
        if clock.phase == Phase.INITIAL:
            moves.place_at_random(hive, clock.bee)
        else:
            nearby = uniform(clock) < settings.neighbour_rate
            pool = min(settings.neighbours, size) if nearby else size
            breed(hive, settings, memory, pool)
        if offer_by_crowding(hive.archive, memory.crowding, hive.candidate, 0):
            for k in range(len(memory.ideal)):
                memory.ideal[k] = min(memory.ideal[k], hive.candidate.F[0, k])
        if pool > 0:
            replace_holders(hive, memory, pool, settings.replacements)
        clock.bee += 1
        if clock.bee == size or budget_spent(clock):
            measure_scales(hive, memory)
            end_cycle(clock, Phase.OFFSPRING)


@kernel
def breed(hive: Hive, settings: Record, memory: Memory, pool: int) -> None:
    """Add the difference of two of the `pool` nearest subproblems' points, then mutate."""
    clock, X, own = hive.clock, hive.sources.X, hive.clock.bee
    drawn = below(clock, pool)
    one = memory.neighbours[own, drawn]
    other = memory.neighbours[own, other_than(clock, pool, drawn)]
    certain = moves.start_from(hive, own)  # it takes the difference whatever the crossover rate
    moves.witness(hive, Role.PARTNER, hive.sources, one)
    moves.witness(hive, Role.GUIDE, hive.sources, other)
    factor, rate = settings.scale_factor, settings.crossover_rate
    for variable in range(X.shape[1]):
        x, a, b = X[own, variable], X[one, variable], X[other, variable]
        crosses = rate == 1.0 or variable == certain or uniform(clock) < rate
        mutates = uniform(clock) < settings.mutation_rate
        delta = mutation_step(hive, variable, settings.mutation_index) if mutates else 0.0
        value = (x + factor * (a - b) if crosses else x) + delta
        hive.candidate.X[0, variable] = moves.within_bounds(hive.task, variable, value)
        if variable == certain:
            moves.note(hive, 0, (x, factor, a, b, delta))
    moves.evaluate(hive)


@kernel
def tchebycheff(memory: Memory, subproblem: int, F: Floats, i: int) -> float:
    """The largest weighted distance from the ideal point along any objective."""
    worst = -np.inf
    for k in range(len(memory.ideal)):
        distance = (F[i, k] - memory.ideal[k]) * memory.scale[k]
        worst = max(worst, distance * memory.weights[subproblem, k])
    return worst


@kernel
def serves_better(hive: Hive, memory: Memory, subproblem: int) -> bool:
    new, old = hive.candidate.violation[0], hive.sources.violation[subproblem]
    if new != old or new == np.inf:
        return bool(new < old)
    held = tchebycheff(memory, subproblem, hive.sources.F, subproblem)
    return tchebycheff(memory, subproblem, hive.candidate.F, 0) < held


@kernel
def replace_holders(hive: Hive, memory: Memory, pool: int, most: int) -> None:
    """Go round the pool from a random place. The child takes over at most `most` subproblems."""
    place, replaced = below(hive.clock, pool), 0
    for _ in range(pool):
        subproblem = memory.neighbours[hive.clock.bee, place]
        if serves_better(hive, memory, subproblem):
            copy_point(hive.candidate, 0, hive.sources, subproblem)
            hive.move.source = subproblem
            replaced += 1
            if replaced == most:
                break
        place = place + 1 if place + 1 < pool else 0
    hive.move.verdict = Verdict.SERVES_BETTER.value if replaced else Verdict.SERVES_NONE.value


@kernel
def measure_scales(hive: Hive, memory: Memory) -> None:
    """Scale each objective from the archive's best to the population's worst."""
    sources = hive.sources
    if hive.archive.status.size == 0:
        return
    for k in range(len(memory.ideal)):
        best, worst = extent(hive.archive, k)
        for source in range(len(hive.trials)):
            if sources.violation[source] < np.inf:
                worst = max(worst, sources.F[source, k])
        memory.ideal[k] = best
        if worst - best > 1e-300:
            memory.scale[k] = 1.0 / (worst - best)


def layout(problem: Problem, settings: Record) -> Layout:
    size, n_obj = int(settings.population), problem.n_obj
    capacity = int(settings.archive_size) + 1
    memory = Memory(
        # Inverted, so that a subproblem's best point lies in its direction from the ideal.
        frozen(1 / np.maximum(subproblems.directions(size, n_obj), _LEAST_DIRECTION)),
        subproblems.neighbours(size, n_obj),
        np.full(n_obj, np.inf),
        np.ones(n_obj),
        new_crowding(capacity, n_obj),
    )
    return Layout(size, new_archive(capacity, problem.n_var, n_obj), memory)


def _count(name: str, symbol: str, help_: str, default: int, least: int, usual: int) -> Parameter:
    return Parameter(
        name, symbol, help_, "integer", default, (least, 2000), (least, usual), live=True
    )


MOEAD = Algorithm(
    name="moead",
    title="MOEA/D",
    summary="A baseline without bees: weighted subproblems, each helped by its neighbours.",
    origin="Li and Zhang (2009)",
    parameters=(
        shared.population("Subproblems, each with a weight vector and one solution."),
        _count("neighbours", "T", "Subproblems in a neighbourhood; at most all.", 20, 2, 60),
        shared.chance(
            "neighbour_rate",
            "δn",
            "Chance that a child comes from, and is offered to, the neighbourhood alone.",
            0.9,
        ),
        _count("replacements", "nr", "The most subproblems that one child takes over.", 2, 1, 20),
        Parameter(
            "scale_factor",
            "F",
            "Scales the difference between the two neighbours.",
            "real",
            0.5,
            limits=(0, 2),
            live=True,
        ),
        shared.chance("crossover_rate", "CR", "Chance that a variable takes the difference.", 1.0),
        *shared.mutation(),
        shared.archive_size(shared.competition_size),
    ),
    presets=(
        Preset("Classroom", 3000, lambda problem: {"N": 16, "T": 5, "archive_size": 20}),
        Preset("Huo 2017", 10_000, lambda problem: {"N": 300, "archive_size": 100}),
    ),
    phases=(Phase.OFFSPRING,),
    rules=(
        Rule(
            "Solution x moves by the difference of a and b, and mutation adds δ. For {variable}:",
            "x + F*(a - b) + δ",
            ("x", "F", "a", "b", "δ"),
        ),
    ),
    pseudocode=(
        Line("give each subproblem a random point", Phase.INITIAL),
        Line("repeat, subproblem by subproblem:"),
        Line("  take its x, and neighbours a and b", Phase.OFFSPRING, "pick"),
        Line("  try v = x + F·(a − b), mutated", Phase.OFFSPRING, "move"),
        Line("  offer v to the archive", Phase.OFFSPRING, "judge"),
        Line("  v replaces up to nr worse neighbours", Phase.OFFSPRING, "judge"),
    ),
    layout=layout,
    advance=advance,
)
