"""RMOABC: Huo and Liu (2017).

Equation and section numbers are the paper's. `plain/rmoabc.py` is a short version to read first.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms import common_parameters, demo
from hivefront.algorithms.algorithm import (
    Algorithm,
    Line,
    Preset,
    driver_for,
    scout_line,
    weight_line,
)
from hivefront.algorithms.parameters import Parameter, Values, integer_value
from hivefront.algorithms.rule_step import step_by_rule
from hivefront.algorithms.rules import FIRST_WEIGHT, MEMBER, SECOND_WEIGHT, formula_rule
from hivefront.algorithms.scout_step import scout_by_rule
from hivefront.algorithms.traits import Traits
from hivefront.algorithms.weighing import Weighing, new_weighing, prepare_roulette, record_weight
from hivefront.archives.adaptive import AdaptiveGrid, describe_grid, fit_grid, new_grid, truncate
from hivefront.compiler.kernels import kernel, square
from hivefront.core import moves
from hivefront.core.archive import new_archive, offer
from hivefront.core.arrays import Floats
from hivefront.core.codes import Milestone, Phase
from hivefront.core.cycle import (
    PhaseSpec,
    Settings,
    each_exhausted_source,
    initial_phase,
    one_bee_per_source,
    upkeep,
)
from hivefront.core.hive import NOT_TYPED, Hive, Layout, MoveRecord, share_spent, source_count
from hivefront.core.onlookers import spin_wheel
from hivefront.problems.problem import Problem

# Eq. 3. `rules.py` defines x, φ and n for every formula, and OPERANDS adds this algorithm's names.
FORMULA = "x + k*φ*(x - n) + r*(y - x)"
OPERANDS = (("k", FIRST_WEIGHT), ("r", SECOND_WEIGHT), ("y", MEMBER))
WEIGHT_FORMULA = "1 + dominated"  # the paper gives none


class Memory(NamedTuple):
    """RMOABC's own state.

    Attributes:
        grid: The archive's adaptive grid.
        wheel: The running sums of the onlookers' probabilities.
        weighing: The weights behind these, if the user's formula gave them.
    """

    grid: AdaptiveGrid
    wheel: Floats
    weighing: Weighing


@kernel
def regulation(spent: float) -> tuple[float, float]:
    """Section 3.1.3: the neighbour's weight k falls from 1.5 to 0.5, and the guide's r rises."""
    k = 0.5 + square(math.cos(0.5 * math.pi * spent))
    r = 2.0 - k
    return k, r


@kernel
def judge_initial_point(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """A starting design that may not become a source goes to the archive now."""
    moves.replace_source(hive, settings, memory, move)
    if moves.is_extra_point(hive, move):
        offer(hive.archive, hive.candidates, move.row)
        stretch_grid(hive, settings, memory)
        truncate_archive(hive, settings, memory, move)


@kernel
def send_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Eq. 3: each bee tries a step from its own source."""
    source = move.bee
    k, r = regulation(share_spent(hive.clock))
    step_by_rule(hive, move, source, settings.employed_rule, first_weight=k, second_weight=r)


@kernel
def call_onlookers(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """A source's weight is one plus the number of sources that it dominates."""
    if bee == 0:
        prepare_roulette(
            hive, memory.weighing, settings.onlooker_weight, memory.wheel, base_weight=1.0
        )
    return one_bee_per_source(hive, settings, memory, bee)


@kernel
def send_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Eq. 3 again, from a source that is picked by roulette."""
    source = spin_wheel(hive, move, memory.wheel)
    record_weight(hive, move, memory.weighing, source)
    k, r = regulation(share_spent(hive.clock))
    step_by_rule(hive, move, source, settings.onlooker_rule, first_weight=k, second_weight=r)


@kernel
def send_scout(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """A scout lands at random, unless the user has typed another rule."""
    if settings.scout_rule.number == NOT_TYPED:
        moves.propose_random_point(hive, settings, memory, move)
    else:
        scout_by_rule(hive, move, settings.scout_rule)


@kernel
def update_archive(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Section 3.1.1: every source is offered to the archive."""
    for source in range(source_count(hive)):
        offer(hive.archive, hive.sources, source)


@kernel
def stretch_grid(hive: Hive, settings: Settings, memory: Memory) -> bool:
    """Fit the grid to the archive, and say whether that changed the grid."""
    return fit_grid(hive.archive, memory.grid, settings.divisions)


@kernel
def update_grid(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Section 3.1.2: the grid always spans the archive."""
    if stretch_grid(hive, settings, memory):
        move.milestones |= Milestone.RESCALE.value


@kernel
def truncate_archive(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Members leave the most crowded cells until the archive has its size."""
    truncate(hive.archive, memory.grid, settings.divisions, settings.archive_size, hive.random)


# Algorithm 1.
CYCLE = (
    initial_phase(propose=moves.propose_random_point, judge=judge_initial_point),
    PhaseSpec(Phase.EMPLOYED, propose=send_employed, judge=moves.keep_if_dominating),
    PhaseSpec(
        Phase.ONLOOKER, propose=send_onlooker, judge=moves.keep_if_dominating, turn=call_onlookers
    ),
    PhaseSpec(
        Phase.SCOUT,
        propose=send_scout,
        judge=moves.replace_source,
        turn=each_exhausted_source,
        ends_batch=True,
    ),
    upkeep(Phase.ARCHIVE, update_archive),
    upkeep(Phase.GRID, update_grid),
    upkeep(Phase.TRUNCATION, truncate_archive),
)


def layout(problem: Problem, settings: Settings) -> Layout:
    sources = settings.colony_size // 2
    capacity = settings.archive_size + sources  # all sources may enter before the truncation
    return Layout(
        sources=sources,
        archive=new_archive(capacity, problem.n_var, problem.n_obj),
        memory=Memory(
            grid=new_grid(capacity, problem.n_obj),
            wheel=np.zeros(sources),
            weighing=new_weighing(sources),
        ),
    )


def traits(values: Values) -> Traits:
    return Traits(
        onlookers="roulette",
        scout_limit=integer_value(values, "limit"),
        archive="adaptive_grid",
        dance=common_parameters.dance(
            values, WEIGHT_FORMULA, "Beating more sources draws more onlookers"
        ),
    )


def default_limit(problem: Problem, values: Values) -> int:
    """The paper's limit is 0.25 × colony size × variables."""
    return max(1, integer_value(values, "colony_size") * problem.n_var // 4)


def classroom_values(problem: Problem) -> Values:
    return {
        "colony_size": 16,
        "archive_size": 20,
        "divisions": 6,
        "limit": common_parameters.classroom_limit(problem),
    }


RMOABC = Algorithm(
    name="rmoabc",
    title="RMOABC",
    summary="Shifts from exploring to following the archive, which an adaptive grid keeps small.",
    origin="Huo and Liu (2017)",
    parameters=(
        common_parameters.colony_size(default=100),
        common_parameters.limit(default=default_limit),
        common_parameters.archive_size(default=100),
        Parameter(
            name="divisions",
            symbol="divisions",
            help="Cells of the adaptive grid along each objective.",
            kind="integer",
            default=25,
            limits=(1, 1000),
            usual=(2, 60),
            live=True,
        ),
        common_parameters.employed_rule(FORMULA, OPERANDS),
        common_parameters.onlooker_rule(FORMULA, OPERANDS),
        common_parameters.onlooker_weight(WEIGHT_FORMULA),
        common_parameters.scout_rule(),
    ),
    presets=(
        Preset("Classroom", common_parameters.CLASSROOM_BUDGET, values=classroom_values),
        Preset("Huo 2017, 10,000 evaluations", evaluations=10_000),
        Preset("Huo 2017, 10,000 cycles", evaluations=1_000_000),
        demo.RMOABC,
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
        formula_rule(
            "It changes {variable}, with neighbour n as partner and archive member y as guide.",
            FORMULA,
            OPERANDS,
        ),
    ),
    pseudocode=(
        Line("scatter the food sources at random", Phase.INITIAL),
        Line("repeat until the budget is spent:"),
        Line("  each employed bee takes its source x", Phase.EMPLOYED, "pick"),
        Line("    try v = x + k·φ·(x − n) + r·(y − x)", Phase.EMPLOYED, "move"),
        Line("    keep v if it dominates x", Phase.EMPLOYED, "judge"),
        weight_line("  each onlooker draws x by roulette"),
        Line("    try v in the same way", Phase.ONLOOKER, "move"),
        Line("    keep v if it dominates x", Phase.ONLOOKER, "judge"),
        scout_line("  scouts replace sources at the limit"),
        Line("  offer every source to the archive", Phase.ARCHIVE),
        Line("  stretch the grid over the archive", Phase.GRID),
        Line("  thin the most crowded cells", Phase.TRUNCATION),
    ),
    layout=layout,
    driver=driver_for(CYCLE, __name__, after_edit=stretch_grid),
    grid=lambda hive, settings, memory: describe_grid(
        hive.archive, memory.grid, settings.divisions
    ),
    schedules={
        "k": np.vectorize(lambda spent: regulation(spent)[0]),
        "r": np.vectorize(lambda spent: regulation(spent)[1]),
    },
    traits=traits,
    plain_module="hivefront.algorithms.plain.rmoabc",
)
