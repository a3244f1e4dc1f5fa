"""NSGA-II: Deb, Pratap, Agarwal and Meyarivan (2002).

The first half of the hive's sources are the parents, and the second half fills with offspring.
The archive is the parents' first front.
"""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import shared
from hivefront.algorithms.algorithm import Algorithm, Layout, Line, Preset, Rule
from hivefront.algorithms.ranking import Ranking, new_ranking, rank
from hivefront.algorithms.variation import mutation_step, spread_factor
from hivefront.core import moves
from hivefront.core.archive import find_cover, new_archive, offer, remove
from hivefront.core.arrays import Record
from hivefront.core.codes import Phase, Reason, Role, Verdict
from hivefront.core.compiled import entry_point, kernel
from hivefront.core.hive import Hive, budget_spent, end_cycle, enter, next_bee, next_step
from hivefront.core.points import copy_point
from hivefront.core.random import below, other_than, uniform
from hivefront.core.reference import by_reference
from hivefront.problems.problem import Problem

CROSSOVER_RULE, MUTATION_RULE = range(2)


@by_reference
class Memory(NamedTuple):
    ranking: Ranking


@entry_point
def advance(hive: Hive, settings: Record, memory: Memory) -> None:
    clock = hive.clock
    while next_step(hive):
        if clock.phase == Phase.SELECTION:
            select(hive, memory.ranking, settings.population)
            end_cycle(clock, Phase.OFFSPRING)
            continue
        if clock.phase == Phase.OFFSPRING:
            breed(hive, settings, memory.ranking)
        else:
            moves.place_at_random(hive, clock.bee)
        next_bee(clock, settings.population, Phase.SELECTION)
        if budget_spent(clock):
            enter(clock, Phase.SELECTION)


@kernel
def tournament(clock: Record, ranking: Ranking, size: int) -> int:
    """Of two random parents, the earlier front wins, then the larger crowding distance."""
    one = below(clock, size)
    other = other_than(clock, size, one)
    if ranking.front[one] != ranking.front[other]:
        return one if ranking.front[one] < ranking.front[other] else other
    return one if ranking.distance[one] >= ranking.distance[other] else other


@kernel
def breed(hive: Hive, settings: Record, ranking: Ranking) -> None:
    """Make one child by simulated binary crossover and polynomial mutation."""
    clock, X, size = hive.clock, hive.sources.X, settings.population
    parent, mate = tournament(clock, ranking, size), tournament(clock, ranking, size)
    spare = moves.start_from(hive, parent)
    crossing, changed = uniform(clock) < settings.crossover_rate, False
    if crossing:
        moves.witness(hive, Role.PARTNER, hive.sources, mate)
    for variable in range(X.shape[1]):
        x, y = X[parent, variable], X[mate, variable]
        mutates = uniform(clock) < settings.mutation_rate
        delta = mutation_step(hive, variable, settings.mutation_index) if mutates else 0.0
        if crossing and x != y and uniform(clock) < 0.5:
            beta = spread_factor(clock, settings.crossover_index)
            moves.note(hive, CROSSOVER_RULE, (x, y, beta, delta))
            change(hive, variable, (x + y) / 2 + beta * (x - y) / 2 + delta)
            changed = True
        elif mutates:
            moves.note(hive, MUTATION_RULE, (x, delta))
            change(hive, variable, x + delta)
            changed = True
    if not changed:  # a mere copy would waste its evaluation
        x, delta = X[parent, spare], mutation_step(hive, spare, settings.mutation_index)
        moves.note(hive, MUTATION_RULE, (x, delta))
        change(hive, spare, x + delta)
    moves.evaluate(hive)
    hive.move.source = size + clock.bee
    moves.settle(hive, hive.move.source, Verdict.POOLED)


@kernel
def change(hive: Hive, variable: int, value: float) -> None:
    hive.move.variable = variable
    hive.candidate.X[0, variable] = moves.within_bounds(hive.task, variable, value)


@kernel
def select(hive: Hive, ranking: Ranking, size: int) -> None:
    """The best `size` of parents and offspring become the next parents."""
    sources, count = hive.sources, 0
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


def layout(problem: Problem, settings: Record) -> Layout:
    rows = 2 * int(settings.population)
    return Layout(rows, new_archive(rows, problem.n_var, problem.n_obj), Memory(new_ranking(rows)))


NSGA2 = Algorithm(
    name="nsga2",
    title="NSGA-II",
    summary="A baseline without bees: parents and offspring compete by front, then by crowding.",
    origin="Deb, Pratap, Agarwal and Meyarivan (2002)",
    parameters=(
        shared.population("Parents in each generation; as many offspring are made."),
        shared.chance("crossover_rate", "pc", "Chance that a child has two parents.", 0.9),
        shared.distribution_index("crossover", "ηc", 20),
        *shared.mutation(),
    ),
    presets=(
        Preset("Classroom", 3000, lambda problem: {"population": 16}),
        Preset("Deb 2002", 25_000),
        Preset("Huo 2017", 10_000, lambda problem: {"crossover_rate": 0.8, "mutation_rate": 0.02}),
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
    advance=advance,
)
