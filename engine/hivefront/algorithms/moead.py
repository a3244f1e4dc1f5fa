"""MOEA/D with differential evolution: Li and Zhang (2009), with an external archive.

Source i is the present solution of subproblem i. `move.bee` is the subproblem whose turn it is.
"""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import common_parameters, demo, subproblems
from hivefront.algorithms.algorithm import Algorithm, Line, Preset, driver_for
from hivefront.algorithms.parameters import Parameter, Values
from hivefront.algorithms.rules import Rule
from hivefront.algorithms.traits import Traits
from hivefront.algorithms.variation import crossed_value, mutation_step, spread_factor
from hivefront.archives.crowding import Crowding, new_crowding, offer_by_crowding
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.archive import extent, new_archive
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.codes import Phase, PointRole, Verdict
from hivefront.core.cycle import PhaseSpec, Settings, initial_phase, one_bee_per_source
from hivefront.core.hive import Hive, Layout, MoveRecord, source_count
from hivefront.core.points import copy_point, copy_row, has_objectives
from hivefront.core.random import below, coin_flip, other_than, uniform
from hivefront.problems.problem import Problem

RULES = (
    Rule(
        "Solution x moves by the difference of a and b, and mutation adds δ. For {variable}:",
        formula="x + F*(a - b) + δ",
        operands=("x", "F", "a", "b", "δ"),
    ),
    Rule(
        "Neighbours a and b cross with spread β, and mutation adds δ. For {variable}:",
        formula="(a + b)/2 + β*(a - b)/2 + δ",
        operands=("a", "b", "β", "δ"),
    ),
)
DIFFERENCE_RULE, CROSSOVER_RULE = range(len(RULES))

VARIATION_CHOICES = ("de", "sbx")
BINARY_CROSSOVER = VARIATION_CHOICES.index("sbx")

_LEAST_DIRECTION = 1e-4  # in the place of 0, which has no inverse
_LEAST_RANGE = 1e-300  # the inverse of a much smaller one would overflow
_CROSSOVER_INDEX = 20.0
_TAKE_FIRST_PARENT = 1.0  # as a value of β


class Memory(NamedTuple):
    """MOEA/D's own state.

    Attributes:
        weights: For each subproblem, the weight of each objective.
        neighbours: For each subproblem, all subproblems, with the nearest first.
        ideal: The best value of each objective.
        scale: One over each objective's range.
        crowding: The crowding distances of the archive's members.
    """

    weights: Floats
    neighbours: Ints
    ideal: Floats
    scale: Floats
    crowding: Crowding


@kernel
def offer_to_archive(hive: Hive, memory: Memory, move: MoveRecord) -> None:
    """If the archive takes the candidate, update the ideal point too."""
    if offer_by_crowding(hive.archive, memory.crowding, hive.candidates, move.row):
        for k in range(len(memory.ideal)):
            memory.ideal[k] = min(memory.ideal[k], hive.candidates.F[move.row, k])


@kernel
def judge_initial_point(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    moves.replace_source(hive, settings, memory, move)
    offer_to_archive(hive, memory, move)


@kernel
def one_child_per_subproblem(hive: Hive, settings: Settings, memory: Memory, child: int) -> int:
    if child == 0:
        measure_scales(hive, memory)
    return one_bee_per_source(hive, settings, memory, child)


@kernel
def breed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Draw two parents from a pool: usually the nearest subproblems, and sometimes all of them."""
    random = hive.random
    move.pool = source_count(hive)
    if uniform(random) < settings.neighbour_rate:
        move.pool = min(settings.neighbours, move.pool)
    first_place = below(random, move.pool)
    second_place = other_than(random, move.pool, first_place)
    one = memory.neighbours[move.bee, first_place]
    other = memory.neighbours[move.bee, second_place]
    moves.start_from(hive, move, move.bee)
    moves.pick_variable(hive, move)  # this variable always crosses, whatever the crossover rate
    moves.record_point(hive, move, PointRole.PARTNER, hive.sources, one)
    moves.record_point(hive, move, PointRole.GUIDE, hive.sources, other)
    if settings.variation == BINARY_CROSSOVER:
        cross_parents(hive, settings, move, one, other)
    else:
        add_difference(hive, settings, move, one, other)


@kernel
def draw_mutation(hive: Hive, settings: Settings, variable: int) -> float:
    """Return δ for one variable, which is 0 unless the variable mutates."""
    if uniform(hive.random) < settings.mutation_rate:
        return mutation_step(hive, variable, settings.mutation_index)
    return 0.0


@kernel
def add_difference(hive: Hive, settings: Settings, move: MoveRecord, one: int, other: int) -> None:
    """The form of 2009: differential evolution."""
    X = hive.sources.X
    factor = settings.scale_factor
    rate = settings.crossover_rate
    for variable in range(X.shape[1]):
        x = X[move.bee, variable]
        a, b = X[one, variable], X[other, variable]
        crosses = rate == 1.0 or variable == move.variable or uniform(hive.random) < rate
        value = x + factor * (a - b) if crosses else x
        delta = draw_mutation(hive, settings, variable)
        moves.set_variable(hive, move, variable, value + delta)
        if variable == move.variable:
            moves.record_rule(hive, move, DIFFERENCE_RULE, (x, factor, a, b, delta))


@kernel
def cross_parents(hive: Hive, settings: Settings, move: MoveRecord, one: int, other: int) -> None:
    """The form of 2007: simulated binary crossover, in half of the variables."""
    X = hive.sources.X
    copy_row(X, one, hive.candidates.X, move.row)
    for variable in range(X.shape[1]):
        a, b = X[one, variable], X[other, variable]
        crosses = variable == move.variable or coin_flip(hive.random)
        beta = spread_factor(hive.random, _CROSSOVER_INDEX) if crosses else _TAKE_FIRST_PARENT
        delta = draw_mutation(hive, settings, variable)
        moves.set_variable(hive, move, variable, crossed_value(a, b, beta) + delta)
        if variable == move.variable:
            moves.record_rule(hive, move, CROSSOVER_RULE, (a, b, beta, delta))


@kernel
def tchebycheff(memory: Memory, subproblem: int, F: Floats, i: int) -> float:
    """Return row i's largest weighted distance from the ideal point along any objective."""
    worst = -np.inf
    for k in range(len(memory.ideal)):
        distance = (F[i, k] - memory.ideal[k]) * memory.scale[k]
        worst = max(worst, distance * memory.weights[subproblem, k])
    return worst


@kernel
def improves(hive: Hive, memory: Memory, move: MoveRecord, subproblem: int) -> bool:
    """Say whether the candidate beats a subproblem's solution. The smaller violation wins first."""
    new_violation = hive.candidates.violation[move.row]
    old_violation = hive.sources.violation[subproblem]
    if new_violation != old_violation or new_violation == np.inf:
        return bool(new_violation < old_violation)
    old_value = tchebycheff(memory, subproblem, hive.sources.F, subproblem)
    new_value = tchebycheff(memory, subproblem, hive.candidates.F, move.row)
    return new_value < old_value


@kernel
def update_neighbours(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Go round the pool from a random place. The child replaces some solutions that it beats."""
    offer_to_archive(hive, memory, move)
    place = below(hive.random, move.pool)
    replaced = 0
    for _ in range(move.pool):
        subproblem = memory.neighbours[move.bee, place]
        if improves(hive, memory, move, subproblem):
            copy_point(hive.candidates, move.row, hive.sources, subproblem)
            move.source = subproblem
            replaced += 1
            if replaced == settings.replacements:
                break
        place = place + 1 if place + 1 < move.pool else 0
    move.verdict = Verdict.SERVES_BETTER.value if replaced > 0 else Verdict.SERVES_NONE.value


@kernel
def measure_scales(hive: Hive, memory: Memory) -> None:
    """Scale each objective from the archive's best value to the population's worst."""
    sources = hive.sources
    if hive.archive.status.size == 0:
        return
    for k in range(len(memory.ideal)):
        best, worst = extent(hive.archive, k)
        for source in range(source_count(hive)):
            if has_objectives(sources, source):
                worst = max(worst, sources.F[source, k])
        memory.ideal[k] = best
        if worst - best > _LEAST_RANGE:
            memory.scale[k] = 1.0 / (worst - best)


CYCLE = (
    initial_phase(propose=moves.propose_random_point, judge=judge_initial_point),
    PhaseSpec(
        Phase.OFFSPRING, propose=breed, judge=update_neighbours, turn=one_child_per_subproblem
    ),
)


def layout(problem: Problem, settings: Settings) -> Layout:
    size = settings.population
    n_obj = problem.n_obj
    capacity = settings.archive_size + 1  # a point enters before another one leaves
    # With inverted weights, a subproblem's best point lies in its direction from the ideal point.
    weights = 1 / np.maximum(subproblems.directions(size, n_obj), _LEAST_DIRECTION)
    return Layout(
        sources=size,
        archive=new_archive(capacity, problem.n_var, n_obj),
        memory=Memory(
            weights=frozen(weights),
            neighbours=subproblems.neighbours(size, n_obj),
            ideal=np.full(n_obj, np.inf),
            scale=np.ones(n_obj),
            crowding=new_crowding(capacity, n_obj),
        ),
    )


def huo_2017_values(problem: Problem) -> Values:
    """The MOEA/D that Huo and Liu (2017) compare RMOABC with, which has the form of 2007."""
    return {
        "N": 300,
        "archive_size": 100,
        "variation": "sbx",
        "neighbour_rate": 1,
        "replacements": 20,
    }


MOEAD = Algorithm(
    name="moead",
    title="MOEA/D",
    summary="A baseline without bees: weighted subproblems, each helped by its neighbours.",
    origin="Li and Zhang (2009)",
    parameters=(
        common_parameters.population("Subproblems, each with a weight vector and one solution."),
        Parameter(
            name="neighbours",
            symbol="T",
            help="Subproblems in a neighbourhood. A number above N means all of them.",
            kind="integer",
            default=20,
            limits=(2, 2000),
            usual=(2, 60),
            live=True,
        ),
        common_parameters.probability(
            name="neighbour_rate",
            symbol="δn",
            help="Chance that a child comes from, and is offered to, the neighbourhood alone.",
            default=0.9,
        ),
        Parameter(
            name="replacements",
            symbol="nr",
            help="The most solutions that one child replaces.",
            kind="integer",
            default=2,
            limits=(1, 2000),
            usual=(1, 20),
            live=True,
        ),
        Parameter(
            name="scale_factor",
            symbol="F",
            help="Scales the difference between the two neighbours.",
            kind="real",
            default=0.5,
            limits=(0, 2),
            live=True,
        ),
        common_parameters.probability(
            name="crossover_rate",
            symbol="CR",
            help="Chance that the difference is added to each variable.",
            default=1.0,
        ),
        common_parameters.mutation_rate(),
        common_parameters.distribution_index("mutation", symbol="ηm"),
        common_parameters.archive_size(default=common_parameters.competition_size),
        common_parameters.variant(
            name="variation",
            symbol="variation",
            help="Differential evolution, as in 2009, or simulated binary crossover, as in 2007.",
            choices=VARIATION_CHOICES,
        ),
    ),
    presets=(
        Preset(
            "Classroom",
            common_parameters.CLASSROOM_BUDGET,
            values=lambda problem: {"N": 16, "T": 5, "archive_size": 20},
        ),
        Preset("Huo 2017", evaluations=10_000, values=huo_2017_values),
        demo.MOEAD,
    ),
    phases=(Phase.OFFSPRING,),
    rules=RULES,
    pseudocode=(
        Line("give each subproblem a random point", Phase.INITIAL),
        Line("repeat, subproblem by subproblem:"),
        Line("  take its x, and neighbours a and b", Phase.OFFSPRING, "pick"),
        Line("  try v = x + F·(a − b), mutated", Phase.OFFSPRING, "move"),
        Line("  offer v to the archive", Phase.OFFSPRING, "judge"),
        Line("  v replaces up to nr worse neighbours", Phase.OFFSPRING, "judge"),
    ),
    layout=layout,
    driver=driver_for(CYCLE, __name__),
    traits=lambda values: Traits(onlookers=None, phi_range=None, archive="crowding"),
)
