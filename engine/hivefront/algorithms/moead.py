"""MOEA/D with differential evolution: Li and Zhang (2009), with an external archive."""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import common_parameters, demo, subproblems
from hivefront.algorithms.algorithm import Algorithm, Line, Preset, driver_for
from hivefront.algorithms.parameters import Parameter, Values
from hivefront.algorithms.rules import (
    Rule,
)
from hivefront.algorithms.variation import mutation_step, spread_factor
from hivefront.archives.crowding import Crowding, new_crowding, offer_by_crowding
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.archive import extent, new_archive
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.codes import Phase, PointRole, Verdict
from hivefront.core.cycle import (
    PhaseSpec,
    Settings,
    initial_phase,
    one_a_source,
)
from hivefront.core.hive import Hive, Layout, MoveRecord
from hivefront.core.points import copy_point, copy_row
from hivefront.core.random import below, other_than, uniform
from hivefront.problems.problem import Problem

DIFFERENCE_RULE, CROSSOVER_RULE = range(2)
_LEAST_DIRECTION = 1e-4  # in place of 0, which has no inverse
_CROSSOVER_INDEX = 20.0


class Memory(NamedTuple):
    weights: Floats  # a row a subproblem
    neighbours: Ints  # a row a subproblem: all of them, nearest first
    ideal: Floats
    scale: Floats  # one over each objective's range
    crowding: Crowding


@kernel
def offer_child(hive: Hive, memory: Memory, move: MoveRecord) -> None:
    if offer_by_crowding(hive.archive, memory.crowding, hive.candidates, move.row):
        for k in range(len(memory.ideal)):
            memory.ideal[k] = min(memory.ideal[k], hive.candidates.F[move.row, k])


@kernel
def judge_initial_point(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    moves.take_the_place(hive, settings, memory, move)
    offer_child(hive, memory, move)


@kernel
def one_a_subproblem(hive: Hive, settings: Settings, memory: Memory, child: int) -> int:
    if child == 0:
        measure_scales(hive, memory)
    return one_a_source(hive, settings, memory, child)


@kernel
def breed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Draw two parents from the nearest subproblems, or now and then from all."""
    random, size = hive.random, len(hive.trials)
    nearby = uniform(random) < settings.neighbour_rate
    move.pool = min(settings.neighbours, size) if nearby else size
    drawn = below(random, move.pool)
    one = memory.neighbours[move.bee, drawn]
    other = memory.neighbours[move.bee, other_than(random, move.pool, drawn)]
    moves.start_from(hive, move, move.bee)
    moves.pick_variable(hive, move)  # it crosses, whatever the crossover rate
    moves.record_point(hive, move, PointRole.PARTNER, hive.sources, one)
    moves.record_point(hive, move, PointRole.GUIDE, hive.sources, other)
    if settings.variation == CROSSOVER_RULE:
        cross(hive, settings, move, one, other)
    else:
        add_difference(hive, settings, move, one, other)


@kernel
def mutation(hive: Hive, settings: Settings, variable: int) -> float:
    mutates = uniform(hive.random) < settings.mutation_rate
    return mutation_step(hive, variable, settings.mutation_index) if mutates else 0.0


@kernel
def add_difference(hive: Hive, settings: Settings, move: MoveRecord, one: int, other: int) -> None:
    X, factor, rate = hive.sources.X, settings.scale_factor, settings.crossover_rate
    for variable in range(X.shape[1]):
        x, a, b = X[move.bee, variable], X[one, variable], X[other, variable]
        crosses = rate == 1.0 or variable == move.variable or uniform(hive.random) < rate
        delta = mutation(hive, settings, variable)
        moves.set_variable(hive, move, variable, (x + factor * (a - b) if crosses else x) + delta)
        if variable == move.variable:
            moves.note(hive, move, DIFFERENCE_RULE, (x, factor, a, b, delta))


@kernel
def cross(hive: Hive, settings: Settings, move: MoveRecord, one: int, other: int) -> None:
    """The form of 2007: simulated binary crossover, in half of the variables."""
    X = hive.sources.X
    copy_row(X, one, hive.candidates.X, move.row)
    for variable in range(X.shape[1]):
        a, b = X[one, variable], X[other, variable]
        crosses = variable == move.variable or uniform(hive.random) < 0.5
        beta = spread_factor(hive.random, _CROSSOVER_INDEX) if crosses else 1.0
        delta = mutation(hive, settings, variable)
        moves.set_variable(hive, move, variable, (a + b) / 2 + beta * (a - b) / 2 + delta)
        if variable == move.variable:
            moves.note(hive, move, CROSSOVER_RULE, (a, b, beta, delta))


@kernel
def tchebycheff(memory: Memory, subproblem: int, F: Floats, i: int) -> float:
    """The largest weighted distance from the ideal point along any objective."""
    worst = -np.inf
    for k in range(len(memory.ideal)):
        distance = (F[i, k] - memory.ideal[k]) * memory.scale[k]
        worst = max(worst, distance * memory.weights[subproblem, k])
    return worst


@kernel
def serves_better(hive: Hive, memory: Memory, move: MoveRecord, subproblem: int) -> bool:
    new, old = hive.candidates.violation[move.row], hive.sources.violation[subproblem]
    if new != old or new == np.inf:
        return bool(new < old)
    held = tchebycheff(memory, subproblem, hive.sources.F, subproblem)
    return tchebycheff(memory, subproblem, hive.candidates.F, move.row) < held


@kernel
def replace_holders(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Go round the pool from a random place. The child takes over some of its subproblems."""
    offer_child(hive, memory, move)
    place, replaced = below(hive.random, move.pool), 0
    for _ in range(move.pool):
        subproblem = memory.neighbours[move.bee, place]
        if serves_better(hive, memory, move, subproblem):
            copy_point(hive.candidates, move.row, hive.sources, subproblem)
            move.source = subproblem
            replaced += 1
            if replaced == settings.replacements:
                break
        place = place + 1 if place + 1 < move.pool else 0
    move.verdict = Verdict.SERVES_BETTER.value if replaced else Verdict.SERVES_NONE.value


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


CYCLE = (
    initial_phase(moves.propose_random_point, judge_initial_point),
    PhaseSpec(Phase.OFFSPRING, breed, replace_holders, one_a_subproblem),
)


def layout(problem: Problem, settings: Settings) -> Layout:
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


_FORM_OF_2007: Values = {"variation": "sbx", "neighbour_rate": 1, "replacements": 20}

MOEAD = Algorithm(
    name="moead",
    title="MOEA/D",
    summary="A baseline without bees: weighted subproblems, each helped by its neighbours.",
    origin="Li and Zhang (2009)",
    parameters=(
        common_parameters.population("Subproblems, each with a weight vector and one solution."),
        _count("neighbours", "T", "Subproblems in a neighbourhood; at most all.", 20, 2, 60),
        common_parameters.chance(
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
        common_parameters.chance(
            "crossover_rate", "CR", "Chance that a variable takes the difference.", 1.0
        ),
        *common_parameters.mutation(),
        common_parameters.archive_size(common_parameters.competition_size),
        common_parameters.reading(
            "variation",
            "variation",
            "Differential evolution, as in 2009, or simulated binary crossover, as in 2007.",
            "de",
            "sbx",
        ),
    ),
    presets=(
        Preset("Classroom", 3000, lambda problem: {"N": 16, "T": 5, "archive_size": 20}),
        Preset(
            "Huo 2017", 10_000, lambda problem: {"N": 300, "archive_size": 100, **_FORM_OF_2007}
        ),
        demo.MOEAD,
    ),
    phases=(Phase.OFFSPRING,),
    rules=(
        Rule(
            "Solution x moves by the difference of a and b, and mutation adds δ. For {variable}:",
            "x + F*(a - b) + δ",
            ("x", "F", "a", "b", "δ"),
        ),
        Rule(
            "Neighbours a and b cross with spread β, and mutation adds δ. For {variable}:",
            "(a + b)/2 + β*(a - b)/2 + δ",
            ("a", "b", "β", "δ"),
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
    driver=driver_for(CYCLE, __name__),
)
