"""NSGA-II: Deb, Pratap, Agarwal and Meyarivan (2002).

The first half of the hive's sources are the parents, and the second half fills with offspring.
The archive is the parents' first front. `move.bee` counts the children of a generation.
"""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import common_parameters, demo
from hivefront.algorithms.algorithm import Algorithm, Line, Preset, driver_for
from hivefront.algorithms.parameters import Values
from hivefront.algorithms.ranking import Ranking, new_ranking, rank
from hivefront.algorithms.rules import Rule
from hivefront.algorithms.traits import Traits
from hivefront.algorithms.variation import crossed_value, mutation_step, spread_factor
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.archive import find_weak_dominator, new_archive, offer, remove
from hivefront.core.codes import Phase, PointRole, Reason, Verdict
from hivefront.core.cycle import NOBODY, PhaseSpec, Settings, initial_phase, upkeep
from hivefront.core.hive import Hive, Layout, MoveRecord
from hivefront.core.points import EMPTY, copy_point, has_objectives
from hivefront.core.random import Random, below, coin_flip, other_than, uniform
from hivefront.problems.problem import Problem

RULES = (
    Rule(
        "Parents x and y cross with spread β, and mutation adds δ. For {variable}:",
        formula="(x + y)/2 + β*(x - y)/2 + δ",
        operands=("x", "y", "β", "δ"),
    ),
    Rule(
        "Mutation adds δ to what parent x has. For {variable}:",
        formula="x + δ",
        operands=("x", "δ"),
    ),
)
CROSSOVER_RULE, MUTATION_RULE = range(len(RULES))

CROSSOVER_CHOICES = ("sbx", "uniform")
UNIFORM_CROSSOVER = CROSSOVER_CHOICES.index("uniform")
_TAKE_OTHER_PARENT = -1.0  # as a value of β


class Memory(NamedTuple):
    """NSGA-II's own state. `ranking` has the front and crowding distance of each source."""

    ranking: Ranking


@kernel
def tournament(random: Random, ranking: Ranking, size: int) -> int:
    """Of two random parents, the earlier front wins, and then the larger crowding distance."""
    one = below(random, size)
    other = other_than(random, size, one)
    if ranking.front[one] != ranking.front[other]:
        return one if ranking.front[one] < ranking.front[other] else other
    return one if ranking.distance[one] >= ranking.distance[other] else other


@kernel
def one_child_per_parent(hive: Hive, settings: Settings, memory: Memory, child: int) -> int:
    return child if child < settings.population else NOBODY


@kernel
def breed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Make one child by crossover and polynomial mutation."""
    random = hive.random
    X = hive.sources.X
    parent = tournament(random, memory.ranking, settings.population)
    mate = tournament(random, memory.ranking, settings.population)
    moves.start_from(hive, move, parent)
    fallback_variable = moves.pick_variable(hive, move)
    has_two_parents = uniform(random) < settings.crossover_rate
    if has_two_parents:
        moves.record_point(hive, move, PointRole.PARTNER, hive.sources, mate)

    changed = False
    for variable in range(X.shape[1]):
        x, y = X[parent, variable], X[mate, variable]
        mutates = uniform(random) < settings.mutation_rate
        delta = mutation_step(hive, variable, settings.mutation_index) if mutates else 0.0
        if has_two_parents and x != y and coin_flip(random):
            if settings.crossover == UNIFORM_CROSSOVER:
                beta = _TAKE_OTHER_PARENT
            else:
                beta = spread_factor(random, settings.crossover_index)
            moves.record_rule(hive, move, CROSSOVER_RULE, (x, y, beta, delta))
            change_variable(hive, move, variable, crossed_value(x, y, beta) + delta)
            changed = True
        elif mutates:
            moves.record_rule(hive, move, MUTATION_RULE, (x, delta))
            change_variable(hive, move, variable, x + delta)
            changed = True

    if not changed:  # a copy of the parent would waste its evaluation
        x = X[parent, fallback_variable]
        delta = mutation_step(hive, fallback_variable, settings.mutation_index)
        moves.record_rule(hive, move, MUTATION_RULE, (x, delta))
        change_variable(hive, move, fallback_variable, x + delta)
    move.source = settings.population + move.bee  # the child's own row, not its parent's


@kernel
def change_variable(hive: Hive, move: MoveRecord, variable: int, value: float) -> None:
    """The explanation shows the variable that was changed last."""
    move.variable = variable
    moves.set_variable(hive, move, variable, value)


@kernel
def join_offspring(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    moves.apply_verdict(hive, move, Verdict.POOLED)


@kernel
def select_survivors(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """The best of parents and offspring become the next parents."""
    sources = hive.sources
    ranking = memory.ranking
    size = settings.population
    count = 0  # the first and the last generation may have fewer than 2 * size points
    while count < 2 * size and sources.found[count] != EMPTY:
        count += 1
    rank(ranking, sources, count)
    update_archive(hive, ranking, count, size)

    # The first `size` places survive. Each child among them takes a losing parent's row.
    losing_place = size
    for place in range(min(size, count)):
        survivor = ranking.order[place]
        is_child = survivor >= size
        if is_child:
            while ranking.order[losing_place] >= size:
                losing_place += 1
            parent = ranking.order[losing_place]
            losing_place += 1
            copy_point(sources, survivor, sources, parent)
            ranking.front[parent] = ranking.front[survivor]
            ranking.distance[parent] = ranking.distance[survivor]

    for child in range(size, count):
        sources.found[child] = EMPTY
        sources.violation[child] = np.inf


@kernel
def update_archive(hive: Hive, ranking: Ranking, count: int, size: int) -> None:
    """Make the archive hold the survivors of the first front."""
    archive = hive.archive
    sources = hive.sources
    is_first_generation = count <= size
    for place in range(count):
        point = ranking.order[place]
        if ranking.front[point] > 0:
            break
        is_child = point >= size
        if is_child or is_first_generation:
            offer(archive, sources, point)
        survives = place < size
        if not survives and has_objectives(sources, point):
            member = find_weak_dominator(archive, sources.F, point)  # this is the point itself
            remove(archive, member, Reason.LEAST_CROWDING_DISTANCE, ranking.distance[point])


CYCLE = (
    initial_phase(propose=moves.propose_random_point, judge=moves.replace_source),
    PhaseSpec(
        Phase.OFFSPRING,
        propose=breed,
        judge=join_offspring,
        turn=one_child_per_parent,
        ends_batch=True,
    ),
    upkeep(Phase.SELECTION, select_survivors),
)


def layout(problem: Problem, settings: Settings) -> Layout:
    rows = 2 * settings.population
    return Layout(
        sources=rows,
        archive=new_archive(rows, problem.n_var, problem.n_obj),
        memory=Memory(new_ranking(rows)),
        initial_sources=settings.population,
    )


def huo_2017_values(problem: Problem) -> Values:
    """The NSGA-II that Huo and Liu (2017) compare RMOABC with."""
    return {"crossover_rate": 0.8, "mutation_rate": 0.02, "crossover": "uniform"}


NSGA2 = Algorithm(
    name="nsga2",
    title="NSGA-II",
    summary="A baseline without bees: parents and offspring compete by front, then by crowding.",
    origin="Deb, Pratap, Agarwal and Meyarivan (2002)",
    parameters=(
        common_parameters.population("Parents in each generation; as many offspring are made."),
        common_parameters.probability(
            name="crossover_rate",
            symbol="pc",
            help="Chance that a child has two parents.",
            default=0.9,
        ),
        common_parameters.distribution_index("crossover", symbol="ηc"),
        common_parameters.mutation_rate(),
        common_parameters.distribution_index("mutation", symbol="ηm"),
        common_parameters.variant(
            name="crossover",
            symbol="crossover",
            help="Simulated binary crossover blends two values; "
            "uniform crossover takes one of them.",
            choices=CROSSOVER_CHOICES,
        ),
    ),
    presets=(
        Preset(
            "Classroom",
            common_parameters.CLASSROOM_BUDGET,
            values=lambda problem: {"population": 16},
        ),
        Preset("Deb 2002", evaluations=25_000),
        Preset("Huo 2017", evaluations=10_000, values=huo_2017_values),
        demo.NSGA2,
    ),
    phases=(Phase.OFFSPRING, Phase.SELECTION),
    rules=RULES,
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
    traits=lambda values: Traits(onlookers=None, phi_range=None, archive="crowding"),
)
