"""DMCMOABC: Xiang and Zhou (2015). Figure numbers are the paper's."""

import math
from typing import NamedTuple

from hivefront.algorithms import common_parameters, demo
from hivefront.algorithms.algorithm import Algorithm, Line, Preset, driver_for
from hivefront.algorithms.parameters import Parameter
from hivefront.algorithms.rules import (
    Rule,
    RuleCode,
    apply_rule,
    papers_rule,
    start_move,
)
from hivefront.algorithms.spea2_fitness import Fitness, measure_fitness, new_fitness
from hivefront.archives.crowding import Crowding, loneliest, new_crowding, offer_by_crowding
from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core import moves
from hivefront.core.archive import new_archive
from hivefront.core.codes import Phase, PointRole, Verdict
from hivefront.core.cycle import (
    NOBODY,
    PhaseSpec,
    Settings,
    initial_phase,
    one_a_source,
    upkeep,
)
from hivefront.core.hive import Hive, Layout, MoveRecord, budget_spent
from hivefront.core.points import copy_point
from hivefront.core.random import below, uniform
from hivefront.problems.problem import Problem

MOVE_RULE = "x + φ*(x - n)"


@record
class Walk(Record):
    source: int  # that the onlookers pass next


class Memory(NamedTuple):
    crowding: Crowding
    fitness: Fitness
    walk: Walk
    size: int  # sources in a colony


@kernel
def sources_of(memory: Memory, colony: int) -> tuple[int, int]:
    """Return a colony's first source, and the one after its last."""
    return colony * memory.size, (colony + 1) * memory.size


@kernel
def judge_initial_point(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    offer_by_crowding(hive.archive, memory.crowding, hive.candidates, move.row)
    moves.take_the_place(hive, settings, memory, move)


@kernel
def take_step(hive: Hive, move: MoveRecord, source: int, rule: RuleCode) -> None:
    start_move(hive, move, source, rule, NOBODY)
    apply_rule(hive, move, rule, (0.0, 0.0), False)
    move.rule = 0


@kernel
def send_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 3: try a step along the line to a neighbour in the same colony."""
    first, _ = sources_of(memory, move.colony)
    take_step(hive, move, first + move.bee, settings.employed_rule)


@kernel
def judge_step(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Keep a candidate that dominates its source, or ties with it and enters the archive."""
    verdict = moves.contest(hive, move)
    if verdict != Verdict.DOMINATED:
        taken = offer_by_crowding(hive.archive, memory.crowding, hive.candidates, move.row)
        if verdict == Verdict.TIED:
            verdict = Verdict.ARCHIVED if taken else Verdict.REFUSED
    moves.settle(hive, move, verdict)


@kernel
def rate_colony(hive: Hive, memory: Memory, colony: int) -> None:
    """Eq. 5: the lower a source's SPEA2 fitness, the likelier an onlooker stops there."""
    (first, end), fitness, total = sources_of(memory, colony), memory.fitness.value, 0.0
    measure_fitness(memory.fitness, hive.sources, first, end, hive.archive)
    for source in range(first, end):
        total += fitness[source]
    for source in range(first, end):
        hive.chances[source] = 1.0 - fitness[source] / total if total > 0 else 1.0
    memory.walk.source = first


@kernel
def call_onlookers(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    if bee == 0:
        rate_colony(hive, memory, hive.clock.colony)
    return one_a_source(hive, settings, memory, bee)


@kernel
def send_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 4: walk round the colony, and stop at each source with that source's chance."""
    first, end = sources_of(memory, move.colony)
    while True:
        source = memory.walk.source
        memory.walk.source = source + 1 if source + 1 < end else first
        move.chance = hive.chances[source]
        if uniform(hive.random) < move.chance:
            break
    take_step(hive, move, source, settings.onlooker_rule)


@kernel
def call_migration(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    due = bee == 0 and hive.clock.cycle > 0 and not budget_spent(hive.clock)
    drawn = due and uniform(hive.random) < settings.migration_rate
    return 0 if drawn and hive.archive.status.size > 0 else NOBODY


@kernel
def migrate(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 5: the archive's elite replaces the worst source of a random colony."""
    archive, fitness = hive.archive, memory.fitness.value
    elite, distance = loneliest(archive, memory.crowding), math.inf
    if elite < 0:
        elite = below(hive.random, archive.status.size)
    else:
        distance = memory.crowding.distance[archive.slots[elite]]
    colony = below(hive.random, hive.colonies)
    rate_colony(hive, memory, colony)
    worst, end = sources_of(memory, colony)
    for source in range(worst, end):
        if fitness[source] > fitness[worst]:
            worst = source

    move.source, move.variable = worst, -1
    moves.note(hive, move, 1, (distance, fitness[worst]))
    moves.record_point(hive, move, PointRole.SOURCE, hive.sources, worst)
    moves.record_point(hive, move, PointRole.CANDIDATE, archive.points, archive.slots[elite])
    copy_point(archive.points, archive.slots[elite], hive.candidates, move.row)
    moves.settle(hive, move, Verdict.PLACED)


CYCLE = (
    initial_phase(moves.propose_random_point, judge_initial_point),
    PhaseSpec(Phase.EMPLOYED, send_employed, judge_step),
    PhaseSpec(Phase.ONLOOKER, send_onlooker, judge_step, call_onlookers, ends_colony=True),
    upkeep(Phase.MIGRATION, migrate, call_migration, settles=True),
)


def layout(problem: Problem, settings: Settings) -> Layout:
    size, colonies = int(settings.colony_size) // 2, int(settings.colonies)
    capacity = int(settings.archive_size) + 1
    fitness = new_fitness(colonies * size, capacity)
    memory = Memory(new_crowding(capacity, problem.n_obj), fitness, Walk(), size)
    archive = new_archive(capacity, problem.n_var, problem.n_obj)
    return Layout(colonies * size, archive, memory, colonies)


DMCMOABC = Algorithm(
    name="dmcmoabc",
    title="DMCMOABC",
    summary="Several colonies share one archive, whose loneliest member sometimes migrates.",
    origin="Xiang and Zhou (2015)",
    parameters=(
        Parameter("colonies", "K", "Colonies that search apart.", "integer", 9, (1, 100), (1, 20)),
        common_parameters.colony_size(20, "S"),
        Parameter(
            "migration_rate",
            "R",
            "Chance in each cycle that the archive's elite replaces a colony's worst source.",
            "real",
            0.01,
            limits=(0, 1),
            usual=(0.001, 1),
            logarithmic=True,
            live=True,
        ),
        common_parameters.archive_size(common_parameters.competition_size),
        *common_parameters.rules(MOVE_RULE, MOVE_RULE),
    ),
    presets=(
        Preset(
            "Classroom",
            3000,
            lambda problem: {"K": 3, "S": 8, "R": 0.3, "archive_size": 20},
        ),
        Preset("Xiang 2015", 300_000),
        demo.DMCMOABC,
    ),
    phases=(Phase.EMPLOYED, Phase.ONLOOKER, Phase.MIGRATION),
    rules=(
        papers_rule("It changes {variable}, with neighbour n as partner.", MOVE_RULE),
        Rule(
            "The elite, with crowding distance {distance}, replaces the colony's worst source, "
            "with SPEA2 fitness {fitness}.",
            operands=("distance", "fitness"),
        ),
    ),
    pseudocode=(
        Line("scatter each colony's sources at random", Phase.INITIAL),
        Line("repeat, colony by colony:"),
        Line("  each employed bee takes its source x", Phase.EMPLOYED, "pick"),
        Line("    try v = x + φ·(x − n)", Phase.EMPLOYED, "move"),
        Line("    keep v if better, or tied and archived", Phase.EMPLOYED, "judge"),
        Line("  each onlooker stops at a fit source x", Phase.ONLOOKER, "pick"),
        Line("    try v in the same way", Phase.ONLOOKER, "move"),
        Line("    keep v if better, or tied and archived", Phase.ONLOOKER, "judge"),
        Line("  after the last colony, with chance R:", Phase.MIGRATION, "pick"),
        Line("    the elite replaces a worst source", Phase.MIGRATION),
    ),
    layout=layout,
    driver=driver_for(CYCLE, __name__),
    elite=lambda hive, memory: loneliest(hive.archive, memory.crowding),
)
