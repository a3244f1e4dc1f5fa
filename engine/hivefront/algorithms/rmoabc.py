"""RMOABC: Huo and Liu (2017), Algorithm 1."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms import common_parameters, demo
from hivefront.algorithms.algorithm import Algorithm, Line, Preset, driver_for
from hivefront.algorithms.parameters import Parameter, Values
from hivefront.algorithms.rules import (
    FIRST_WEIGHT,
    MEMBER,
    SECOND_WEIGHT,
    RuleCode,
    apply_rule,
    papers_rule,
    start_move,
)
from hivefront.archives.adaptive import AdaptiveGrid, describe_grid, fit_grid, new_grid, truncate
from hivefront.compiler.kernels import kernel, square
from hivefront.core import moves
from hivefront.core.archive import new_archive, offer
from hivefront.core.arrays import Floats
from hivefront.core.codes import Milestone, Phase
from hivefront.core.cycle import (
    NOBODY,
    PhaseSpec,
    Settings,
    at_each_exhausted_source,
    initial_phase,
    one_a_source,
    upkeep,
)
from hivefront.core.hive import Hive, Layout, MoveRecord, share_spent
from hivefront.problems.problem import Problem

MOVE_RULE = "x + k*φ*(x - n) + r*(y - x)"
_OPERANDS = (("k", FIRST_WEIGHT), ("r", SECOND_WEIGHT), ("y", MEMBER))


class Memory(NamedTuple):
    grid: AdaptiveGrid
    wheel: Floats  # running sums of the onlookers' probabilities


@kernel
def regulation(spent: float) -> tuple[float, float]:
    """The regulation operators: k weighs the neighbour and falls, r weighs the guide and rises."""
    k = 0.5 + square(math.cos(0.5 * math.pi * spent))
    return k, 2.0 - k


@kernel
def judge_initial_point(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    moves.take_the_place(hive, settings, memory, move)
    if move.bee >= hive.initial_sources:
        offer(hive.archive, hive.candidates, move.row)
        stretch_grid(hive, settings, memory)
        thin_crowded_cells(hive, settings, memory, move)


@kernel
def take_step(hive: Hive, move: MoveRecord, source: int, rule: RuleCode) -> None:
    start_move(hive, move, source, rule, NOBODY)
    apply_rule(hive, move, rule, regulation(share_spent(hive.clock)), False)
    move.rule = 0


@kernel
def send_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    take_step(hive, move, move.bee, settings.employed_rule)


@kernel
def call_onlookers(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """A source's weight is one more than the number of sources that it dominates."""
    if bee == 0:
        moves.weigh_by_dominance(hive, 1.0, memory.wheel)
    return one_a_source(hive, settings, memory, bee)


@kernel
def send_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    take_step(hive, move, moves.spin(hive, move, memory.wheel), settings.onlooker_rule)


@kernel
def update_archive(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    for source in range(len(hive.trials)):
        offer(hive.archive, hive.sources, source)


@kernel
def stretch_grid(hive: Hive, settings: Settings, memory: Memory) -> bool:
    return fit_grid(hive.archive, memory.grid, settings.divisions)


@kernel
def update_grid(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    if stretch_grid(hive, settings, memory):
        move.milestones |= Milestone.RESCALE.value


@kernel
def thin_crowded_cells(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    truncate(hive.archive, memory.grid, settings.divisions, settings.archive_size, hive.random)


CYCLE = (
    initial_phase(moves.propose_random_point, judge_initial_point),
    PhaseSpec(Phase.EMPLOYED, send_employed, moves.keep_if_dominating),
    PhaseSpec(Phase.ONLOOKER, send_onlooker, moves.keep_if_dominating, call_onlookers),
    PhaseSpec(
        Phase.SCOUT,
        moves.propose_random_point,
        moves.take_the_place,
        at_each_exhausted_source,
        True,
    ),
    upkeep(Phase.ARCHIVE, update_archive),
    upkeep(Phase.GRID, update_grid),
    upkeep(Phase.TRUNCATION, thin_crowded_cells),
)


def layout(problem: Problem, settings: Settings) -> Layout:
    sources = int(settings.colony_size) // 2
    capacity = int(settings.archive_size) + sources
    return Layout(
        sources,
        new_archive(capacity, problem.n_var, problem.n_obj),
        Memory(new_grid(capacity, problem.n_obj), np.zeros(sources)),
    )


def default_limit(problem: Problem, values: Values) -> int:
    return max(1, int(str(values["colony_size"])) * problem.n_var // 4)


RMOABC = Algorithm(
    name="rmoabc",
    title="RMOABC",
    summary="Shifts from exploring to following the archive, which an adaptive grid thins.",
    origin="Huo and Liu (2017)",
    parameters=(
        common_parameters.colony_size(100),
        common_parameters.limit(default_limit),
        common_parameters.archive_size(100),
        Parameter(
            "divisions",
            "divisions",
            "Cells of the adaptive grid along each objective.",
            "integer",
            25,
            limits=(1, 1000),
            usual=(2, 60),
            live=True,
        ),
        *common_parameters.rules(MOVE_RULE, MOVE_RULE, _OPERANDS),
    ),
    presets=(
        Preset(
            "Classroom",
            3000,
            lambda problem: {
                "colony_size": 16,
                "archive_size": 20,
                "divisions": 6,
                "limit": common_parameters.classroom_limit(problem),
            },
        ),
        Preset("Huo 2017, 10,000 evaluations", 10_000),
        Preset("Huo 2017, 10,000 cycles", 1_000_000),
        demo.RMOABC,
    ),
    phases=tuple(stage.phase for stage in CYCLE[1:]),
    rules=(
        papers_rule(
            "It changes {variable}, with neighbour n as partner and archive member y as guide.",
            MOVE_RULE,
            _OPERANDS,
        ),
    ),
    pseudocode=(
        Line("scatter the food sources at random", Phase.INITIAL),
        Line("repeat until the budget is spent:"),
        Line("  each employed bee takes its source x", Phase.EMPLOYED, "pick"),
        Line("    try v = x + k·φ·(x − n) + r·(y − x)", Phase.EMPLOYED, "move"),
        Line("    keep v if it dominates x", Phase.EMPLOYED, "judge"),
        Line("  each onlooker draws x by roulette", Phase.ONLOOKER, "pick"),
        Line("    try v in the same way", Phase.ONLOOKER, "move"),
        Line("    keep v if it dominates x", Phase.ONLOOKER, "judge"),
        Line("  scouts replace sources at the limit", Phase.SCOUT),
        Line("  offer every source to the archive", Phase.ARCHIVE),
        Line("  stretch the grid over the archive", Phase.GRID),
        Line("  thin the most crowded cells", Phase.TRUNCATION),
    ),
    layout=layout,
    driver=driver_for(CYCLE, __name__, after_edit=stretch_grid),
    grid=lambda hive, settings, memory: describe_grid(
        hive.archive, memory.grid, int(settings.divisions)
    ),
    schedules={
        "k": np.vectorize(lambda spent: regulation(spent)[0]),
        "r": np.vectorize(lambda spent: regulation(spent)[1]),
    },
)
