"""RMOABC: Huo and Liu (2017), Algorithm 1."""

from typing import Any, NamedTuple

import numpy as np

from hivefront.algorithms import shared
from hivefront.algorithms.algorithm import Algorithm, Layout, Line, Preset, Rule
from hivefront.algorithms.parameters import Parameter, Values
from hivefront.archives.adaptive import AdaptiveGrid, describe_grid, fit_grid, new_grid, truncate
from hivefront.core import moves
from hivefront.core.archive import new_archive, offer
from hivefront.core.arrays import Floats, Record
from hivefront.core.codes import Milestone, Phase, Role
from hivefront.core.compiled import entry_point, kernel
from hivefront.core.hive import Hive, announce, budget_spent, end_cycle, enter, next_bee, next_step
from hivefront.core.random import other_than, roulette, symmetric
from hivefront.core.reference import by_reference
from hivefront.problems.problem import Problem


@by_reference
class Memory(NamedTuple):
    grid: AdaptiveGrid
    wheel: Floats  # running sums of the onlookers' probabilities


def regulation(spent: Any) -> tuple[Any, Any]:
    """The regulation operators: k weighs the neighbour and falls, r weighs the guide and rises."""
    k = 0.5 + np.cos(0.5 * np.pi * spent) ** 2
    return k, 2.0 - k


compiled_regulation = kernel(regulation)


@entry_point
def advance(hive: Hive, settings: Record, memory: Memory) -> None:
    clock, archive, sources = hive.clock, hive.archive, len(hive.trials)
    if clock.edited:
        fit_grid(archive, memory.grid, settings.divisions)
    while next_step(hive):
        phase = clock.phase
        if phase == Phase.EMPLOYED or phase == Phase.ONLOOKER:
            send_forager(hive, settings, memory)
        elif phase == Phase.ARCHIVE:
            for source in range(sources):
                offer(archive, hive.sources, source)
            enter(clock, Phase.GRID)
        elif phase == Phase.GRID:
            if fit_grid(archive, memory.grid, settings.divisions):
                clock.happened |= Milestone.RESCALE.value
            enter(clock, Phase.TRUNCATION)
        elif phase == Phase.TRUNCATION:
            truncate(archive, memory.grid, settings.divisions, settings.archive_size, clock)
            end_cycle(clock, Phase.EMPLOYED)
        else:
            moves.place_at_random(hive, clock.bee)
            if phase == Phase.SCOUT:
                announce(hive, Milestone.SCOUT)
                moves.call_next_scout(hive, clock.bee + 1, settings.limit, Phase.ARCHIVE)
            else:
                next_bee(clock, sources, Phase.ARCHIVE)
        if phase < Phase.ARCHIVE and budget_spent(clock):
            enter(clock, Phase.ARCHIVE)


@kernel
def send_forager(hive: Hive, settings: Record, memory: Memory) -> None:
    """An employed bee tries its own source, an onlooker one from the roulette."""
    clock, sources = hive.clock, len(hive.trials)
    employed = clock.phase == Phase.EMPLOYED
    source = clock.bee if employed else roulette(clock, memory.wheel)

    variable = moves.start_from(hive, source)
    x = hive.sources.X[source, variable]
    n = moves.source_value(hive, Role.PARTNER, other_than(clock, sources, source), variable)
    y = moves.archive_value(hive, Role.GUIDE, variable)
    k, r = compiled_regulation(clock.evaluations / clock.budget)
    phi = symmetric(clock)
    moves.note(hive, 0, (x, k, phi, n, r, y))
    moves.try_value(hive, variable, x + k * phi * (x - n) + r * (y - x))
    moves.settle(hive, source, moves.contest(hive, source))

    if employed:
        if next_bee(clock, sources, Phase.ONLOOKER):
            moves.weigh_by_dominance(hive, 1.0, memory.wheel)
    elif next_bee(clock, sources, Phase.SCOUT):
        moves.call_next_scout(hive, 0, settings.limit, Phase.ARCHIVE)


def layout(problem: Problem, settings: Record) -> Layout:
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
        shared.colony_size(100),
        shared.limit(default_limit),
        shared.archive_size(100),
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
    ),
    presets=(
        Preset(
            "Classroom",
            3000,
            lambda problem: {
                "colony_size": 16,
                "archive_size": 20,
                "divisions": 6,
                "limit": shared.classroom_limit(problem),
            },
        ),
        Preset("Huo 2017, 10,000 evaluations", 10_000),
        Preset("Huo 2017, 10,000 cycles", 1_000_000),
    ),
    phases=(
        Phase.EMPLOYED,
        Phase.ONLOOKER,
        Phase.SCOUT,
        Phase.ARCHIVE,
        Phase.GRID,
        Phase.TRUNCATION,
    ),
    rules=(
        Rule(
            "It changes {variable}, with neighbour n as partner and archive member y as guide.",
            "x + k*φ*(x - n) + r*(y - x)",
            ("x", "k", "φ", "n", "r", "y"),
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
    advance=advance,
    grid=lambda hive, settings, memory: describe_grid(
        hive.archive, memory.grid, int(settings.divisions)
    ),
    schedules={"k": lambda spent: regulation(spent)[0], "r": lambda spent: regulation(spent)[1]},
)
