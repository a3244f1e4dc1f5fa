"""NSGA-II: Deb, Pratap, Agarwal and Meyarivan (2002).

The first half of the hive's sources are the parents, and the second half fills with offspring.
The archive is the parents' first front.
"""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import common_parameters, demo
from hivefront.algorithms.algorithm import Algorithm, Line, Preset, driver_for
from hivefront.algorithms.ranking import Ranking, new_ranking, rank
from hivefront.algorithms.rules import (
    Rule,
)
from hivefront.algorithms.variation import mutation_step, spread_factor
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.archive import find_cover, new_archive, offer, remove
from hivefront.core.codes import Phase, PointRole, Reason, Verdict
from hivefront.core.cycle import (
    NOBODY,
    PhaseSpec,
    Settings,
    initial_phase,
    upkeep,
)
from hivefront.core.hive import Hive, Layout, MoveRecord
from hivefront.core.points import copy_point
from hivefront.core.random import Random, below, other_than, uniform
from hivefront.problems.problem import Problem

CROSSOVER_RULE, MUTATION_RULE = range(2)
UNIFORM = 1


class Memory(NamedTuple):
    ranking: Ranking


@kernel
def tournament(random: Random, ranking: Ranking, size: int) -> int:
    """Of two random parents, the earlier front wins, then the larger crowding distance."""
    one = below(random, size)
    other = other_than(random, size, one)
    if ranking.front[one] != ranking.front[other]:
        return one if ranking.front[one] < ranking.front[other] else other
    return one if ranking.distance[one] >= ranking.distance[other] else other


@kernel
def one_a_parent(hive: Hive, settings: Settings, memory: Memory, child: int) -> int:
    return child if child < settings.population else NOBODY


@kernel
def breed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Make one child by crossover and polynomial mutation."""
    random, X, size = hive.random, hive.sources.X, settings.population
    parent = tournament(random, memory.ranking, size)
    mate = tournament(random, memory.ranking, size)
    moves.start_from(hive, move, parent)
    spare, changed = moves.pick_variable(hive, move), False
    crossing = uniform(random) < settings.crossover_rate
    if crossing:
        moves.record_point(hive, move, PointRole.PARTNER, hive.sources, mate)
    for variable in range(X.shape[1]):
        x, y = X[parent, variable], X[mate, variable]
        mutates = uniform(random) < settings.mutation_rate
        delta = mutation_step(hive, variable, settings.mutation_index) if mutates else 0.0
        if crossing and x != y and uniform(random) < 0.5:
            swaps = settings.crossover == UNIFORM
            beta = -1.0 if swaps else spread_factor(random, settings.crossover_index)
            moves.note(hive, move, CROSSOVER_RULE, (x, y, beta, delta))
            change(hive, move, variable, (x + y) / 2 + beta * (x - y) / 2 + delta)
            changed = True
        elif mutates:
            moves.note(hive, move, MUTATION_RULE, (x, delta))
            change(hive, move, variable, x + delta)
            changed = True
    if not changed:  # a mere copy would waste its evaluation
        x, delta = X[parent, spare], mutation_step(hive, spare, settings.mutation_index)
        moves.note(hive, move, MUTATION_RULE, (x, delta))
        change(hive, move, spare, x + delta)
    move.source = size + move.bee


@kernel
def change(hive: Hive, move: MoveRecord, variable: int, value: float) -> None:
    move.variable = variable
    moves.set_variable(hive, move, variable, value)


@kernel
def join_offspring(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    moves.settle(hive, move, Verdict.POOLED)


@kernel
def select(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """The best of parents and offspring become the next parents."""
    sources, ranking, size, count = hive.sources, memory.ranking, settings.population, 0
    while count < 2 * size and sources.found[count] > 0:
        count += 1
    rank(ranking, sources, count)
    mirror_first_front(hive, ranking, count, size)
    loser = size
    for place in range(min(size, count)):
        child = ranking.order[place]
        if child >= size:
            while ranking.order[loser] >= size:
                loser += 1
            parent = ranking.order[loser]
            copy_point(sources, child, sources, parent)
            ranking.front[parent] = ranking.front[child]
            ranking.distance[parent] = ranking.distance[child]
            loser += 1
    for child in range(size, count):
        sources.found[child], sources.violation[child] = 0, np.inf


@kernel
def mirror_first_front(hive: Hive, ranking: Ranking, count: int, size: int) -> None:
    """Make the archive hold the survivors of the first front."""
    archive, sources = hive.archive, hive.sources
    for place in range(count):
        point = ranking.order[place]
        if ranking.front[point] > 0:
            break
        if point >= size or count <= size:
            offer(archive, sources, point)
        if place >= size and sources.violation[point] < np.inf:
            member = find_cover(archive, sources.F, point)
            remove(archive, member, Reason.LEAST_CROWDING_DISTANCE, ranking.distance[point])


CYCLE = (
    initial_phase(moves.propose_random_point, moves.take_the_place),
    PhaseSpec(Phase.OFFSPRING, breed, join_offspring, one_a_parent, settles=True),
    upkeep(Phase.SELECTION, select),
)


def layout(problem: Problem, settings: Settings) -> Layout:
    rows = 2 * int(settings.population)
    archive = new_archive(rows, problem.n_var, problem.n_obj)
    return Layout(rows, archive, Memory(new_ranking(rows)), initial_sources=settings.population)


NSGA2 = Algorithm(
    name="nsga2",
    title="NSGA-II",
    summary="A baseline without bees: parents and offspring compete by front, then by crowding.",
    origin="Deb, Pratap, Agarwal and Meyarivan (2002)",
    parameters=(
        common_parameters.population("Parents in each generation; as many offspring are made."),
        common_parameters.chance(
            "crossover_rate", "pc", "Chance that a child has two parents.", 0.9
        ),
        common_parameters.distribution_index("crossover", "ηc", 20),
        *common_parameters.mutation(),
        common_parameters.reading(
            "crossover",
            "crossover",
            "Simulated binary crossover blends two values; uniform crossover takes one of them.",
            "sbx",
            "uniform",
        ),
    ),
    presets=(
        Preset("Classroom", 3000, lambda problem: {"population": 16}),
        Preset("Deb 2002", 25_000),
        Preset(
            "Huo 2017",
            10_000,
            lambda problem: {"crossover_rate": 0.8, "mutation_rate": 0.02, "crossover": "uniform"},
        ),
        demo.NSGA2,
    ),
    phases=(Phase.OFFSPRING, Phase.SELECTION),
    rules=(
        Rule(
            "Parents x and y cross with spread β, and mutation adds δ. For {variable}:",
            "(x + y)/2 + β*(x - y)/2 + δ",
            ("x", "y", "β", "δ"),
        ),
        Rule("Mutation adds δ to what parent x has. For {variable}:", "x + δ", ("x", "δ")),
    ),
    pseudocode=(
        Line("scatter the first parents at random", Phase.INITIAL),
        Line("repeat until the budget is spent:"),
        Line("  N times, pick x and y by tournament", Phase.OFFSPRING, "pick"),
        Line("    cross them, and mutate the child", Phase.OFFSPRING, "move"),
        Line("    add it to the offspring", Phase.OFFSPRING, "judge"),
        Line("  sort parents and offspring into fronts", Phase.SELECTION),
        Line("  keep N, by front, then by crowding", Phase.SELECTION),
    ),
    layout=layout,
    driver=driver_for(CYCLE, __name__),
)
