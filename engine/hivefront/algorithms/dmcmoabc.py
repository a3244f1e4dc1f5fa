"""DMCMOABC: Xiang and Zhou (2015).

Figure and equation numbers are the paper's. `plain/dmcmoabc.py` is a short version to read first.
"""

import math
from typing import NamedTuple

from hivefront.algorithms import common_parameters, demo
from hivefront.algorithms.algorithm import Algorithm, Line, Preset, driver_for, weight_line
from hivefront.algorithms.parameters import Parameter
from hivefront.algorithms.rule_step import step_by_rule
from hivefront.algorithms.rules import FITNESS, TOTAL_FITNESS, Rule, formula_rule
from hivefront.algorithms.spea2_fitness import Fitness, measure_fitness, new_fitness
from hivefront.algorithms.traits import Traits
from hivefront.algorithms.weighing import (
    Weighing,
    new_weighing,
    record_weight,
    scale_for_walk,
    weigh_by_rule,
)
from hivefront.archives.crowding import Crowding, least_crowded, new_crowding, offer_by_crowding
from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core import moves
from hivefront.core.archive import NO_MEMBER, new_archive
from hivefront.core.codes import Phase, PointRole, Verdict
from hivefront.core.cycle import (
    NOBODY,
    PhaseSpec,
    Settings,
    initial_phase,
    one_bee_per_source,
    upkeep,
)
from hivefront.core.hive import NO_VARIABLE, NOT_TYPED, Hive, Layout, MoveRecord, budget_spent
from hivefront.core.points import MAX_COLONIES, copy_point
from hivefront.core.random import below, uniform
from hivefront.problems.problem import Problem

FORMULA = "x + φ*(x - n)"  # Eq. 4
WEIGHT_FORMULA = "1 - fitness/total"  # Eq. 5
WEIGHT_OPERANDS = (("fitness", FITNESS), ("total", TOTAL_FITNESS))

RULES = (
    formula_rule("It changes {variable}, with neighbour n as partner.", FORMULA),
    Rule(
        "The elite, with crowding distance {distance}, replaces the colony's worst source, "
        "with SPEA2 fitness {fitness}.",
        operands=("distance", "fitness"),
    ),
)
STEP_RULE, MIGRATION_RULE = range(len(RULES))


@record
class Walk(Record):
    """The onlookers' walk round a colony. `next_source` is the i of Fig. 4."""

    next_source: int


class Memory(NamedTuple):
    """DMCMOABC's own state.

    Attributes:
        crowding: The crowding distances of the archive's members.
        fitness: The SPEA2 fitness of the sources.
        weighing: The sources' weights, if the user's formula gave them.
        walk: Where the onlookers are.
        sources_per_colony: The paper's FN.
    """

    crowding: Crowding
    fitness: Fitness
    weighing: Weighing
    walk: Walk
    sources_per_colony: int


@kernel
def sources_of(memory: Memory, colony: int) -> tuple[int, int]:
    """Return a colony's first source, and the one after its last."""
    first = colony * memory.sources_per_colony
    return first, first + memory.sources_per_colony


@kernel
def judge_initial_point(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Eq. 3 has placed the point. It is offered to the archive, and becomes a source."""
    offer_by_crowding(hive.archive, memory.crowding, hive.candidates, move.row)
    moves.replace_source(hive, settings, memory, move)


@kernel
def send_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 3 and Eq. 4: each bee tries a step from its source, with a neighbour of its colony."""
    first, _ = sources_of(memory, move.colony)
    step_by_rule(hive, move, first + move.bee, settings.employed_rule, explained_by=STEP_RULE)


@kernel
def judge_step(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 3, lines 6 to 17: keep a candidate that dominates, or ties and enters the archive."""
    verdict = moves.compare_with_source(hive, move)
    if verdict != Verdict.DOMINATED:
        taken = offer_by_crowding(hive.archive, memory.crowding, hive.candidates, move.row)
        if verdict == Verdict.TIED:
            verdict = Verdict.ARCHIVED if taken else Verdict.REFUSED
    moves.apply_verdict(hive, move, verdict)


@kernel
def rate_colony(hive: Hive, settings: Settings, memory: Memory, colony: int) -> None:
    """Eq. 5: the lower a source's SPEA2 fitness, the more likely an onlooker stops there."""
    first, end = sources_of(memory, colony)
    measure_fitness(memory.fitness, hive.sources, first, end, hive.archive)
    fitness = memory.fitness.value
    total = 0.0
    for source in range(first, end):
        total += fitness[source]
    weighing = memory.weighing
    weighing.status.rule = settings.onlooker_weight.number
    if weighing.status.rule == NOT_TYPED:  # it needs no other operands, which is quicker
        for source in range(first, end):
            hive.chances[source] = 1.0 - fitness[source] / total if total > 0 else 1.0
    else:
        for source in range(first, end):
            weighing.operands[source, FITNESS] = fitness[source]
            weighing.operands[source, TOTAL_FITNESS] = total
        weigh_by_rule(hive, weighing, settings.onlooker_weight, first, end)
        scale_for_walk(hive, first, end)
    memory.walk.next_source = first


@kernel
def call_onlookers(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """Fig. 4, line 1: the probabilities are calculated once for all of a colony's onlookers."""
    if bee == 0:
        rate_colony(hive, settings, memory, hive.clock.colony)
    return one_bee_per_source(hive, settings, memory, bee)


@kernel
def send_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 4: walk round the colony, and stop at each source with that source's probability."""
    first, end = sources_of(memory, move.colony)
    while True:
        source = memory.walk.next_source
        memory.walk.next_source = source + 1 if source + 1 < end else first
        if uniform(hive.random) < hive.chances[source]:
            break
    move.chance = hive.chances[source]
    record_weight(hive, move, memory.weighing, source)
    step_by_rule(hive, move, source, settings.onlooker_rule, explained_by=STEP_RULE)


@kernel
def call_migration(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """Section 3.5: a cycle ends with one migration, with probability R."""
    if bee > 0 or hive.clock.cycle == 0 or budget_spent(hive.clock):
        return NOBODY
    if uniform(hive.random) < settings.migration_rate and hive.archive.status.size > 0:
        return 0
    return NOBODY


@kernel
def migrate(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 5: the archive's elite replaces the worst source of a random colony."""
    archive = hive.archive
    elite = least_crowded(archive, memory.crowding)
    if elite == NO_MEMBER:  # all members are on the boundary
        elite = below(hive.random, archive.status.size)
        distance = math.inf
    else:
        distance = memory.crowding.distance[archive.slots[elite]]
    elite_slot = archive.slots[elite]

    colony = below(hive.random, hive.colonies)
    rate_colony(hive, settings, memory, colony)
    fitness = memory.fitness.value
    first, end = sources_of(memory, colony)
    worst = first
    for source in range(first, end):
        if fitness[source] > fitness[worst]:
            worst = source

    move.source = worst
    move.variable = NO_VARIABLE
    moves.record_rule(hive, move, MIGRATION_RULE, (distance, fitness[worst]))
    moves.record_point(hive, move, PointRole.SOURCE, hive.sources, worst)
    moves.record_point(hive, move, PointRole.CANDIDATE, archive.points, elite_slot)
    copy_point(archive.points, elite_slot, hive.candidates, move.row)
    moves.apply_verdict(hive, move, Verdict.PLACED)


# Fig. 1.
CYCLE = (
    initial_phase(propose=moves.propose_random_point, judge=judge_initial_point),
    PhaseSpec(Phase.EMPLOYED, propose=send_employed, judge=judge_step),
    PhaseSpec(
        Phase.ONLOOKER,
        propose=send_onlooker,
        judge=judge_step,
        turn=call_onlookers,
        ends_colony=True,
    ),
    upkeep(Phase.MIGRATION, migrate, turn=call_migration, ends_batch=True),
)


def layout(problem: Problem, settings: Settings) -> Layout:
    sources_per_colony = settings.colony_size // 2
    sources = settings.colonies * sources_per_colony
    capacity = settings.archive_size + 1  # a point enters before another one leaves
    return Layout(
        sources=sources,
        archive=new_archive(capacity, problem.n_var, problem.n_obj),
        memory=Memory(
            crowding=new_crowding(capacity, problem.n_obj),
            fitness=new_fitness(sources, capacity),
            weighing=new_weighing(sources),
            walk=Walk(),
            sources_per_colony=sources_per_colony,
        ),
        colonies=settings.colonies,
    )


DMCMOABC = Algorithm(
    name="dmcmoabc",
    title="DMCMOABC",
    summary="Several colonies share one archive, whose least crowded member sometimes migrates.",
    origin="Xiang and Zhou (2015)",
    parameters=(
        Parameter(
            name="colonies",
            symbol="K",
            help="Colonies, each of which searches with its own food sources.",
            kind="integer",
            default=9,
            limits=(1, MAX_COLONIES),
            usual=(1, 20),
        ),
        common_parameters.colony_size(default=20, symbol="S"),
        Parameter(
            name="migration_rate",
            symbol="R",
            help="Chance in each cycle that the archive's elite replaces a colony's worst source.",
            kind="real",
            default=0.01,
            limits=(0, 1),
            usual=(0.001, 1),
            logarithmic=True,
            live=True,
        ),
        common_parameters.archive_size(default=common_parameters.competition_size),
        common_parameters.employed_rule(FORMULA),
        common_parameters.onlooker_rule(FORMULA),
        common_parameters.onlooker_weight(
            WEIGHT_FORMULA,
            WEIGHT_OPERANDS,
            own_help="fitness is SPEA2's, of which less is better, and total the colony's sum. ",
        ),
    ),
    presets=(
        Preset(
            "Classroom",
            common_parameters.CLASSROOM_BUDGET,
            values=lambda problem: {"K": 3, "S": 8, "R": 0.3, "archive_size": 20},
        ),
        Preset("Xiang 2015", evaluations=300_000),
        demo.DMCMOABC,
    ),
    phases=(Phase.EMPLOYED, Phase.ONLOOKER, Phase.MIGRATION),
    rules=RULES,
    pseudocode=(
        Line("scatter each colony's sources at random", Phase.INITIAL),
        Line("repeat, colony by colony:"),
        Line("  each employed bee takes its source x", Phase.EMPLOYED, "pick"),
        Line("    try v = x + φ·(x − n)", Phase.EMPLOYED, "move"),
        Line("    keep v if better, or tied and archived", Phase.EMPLOYED, "judge"),
        weight_line("  each onlooker stops at a fit source x"),
        Line("    try v in the same way", Phase.ONLOOKER, "move"),
        Line("    keep v if better, or tied and archived", Phase.ONLOOKER, "judge"),
        Line("  after the last colony, with chance R:", Phase.MIGRATION, "pick"),
        Line("    the elite replaces a worst source", Phase.MIGRATION),
    ),
    layout=layout,
    driver=driver_for(CYCLE, __name__),
    elite=lambda hive, memory: least_crowded(hive.archive, memory.crowding),
    traits=lambda values: Traits(
        onlookers="walk", archive="crowding", dance="The chance that a passing onlooker stops"
    ),
    plain_module="hivefront.algorithms.plain.dmcmoabc",
)
