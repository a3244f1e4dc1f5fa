"""DMCMOABC: Xiang and Zhou (2015). Figure numbers are the paper's."""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import shared
from hivefront.algorithms.algorithm import Algorithm, Layout, Line, Preset, Rule
from hivefront.algorithms.parameters import Parameter
from hivefront.algorithms.spea2_fitness import Fitness, measure_fitness, new_fitness
from hivefront.archives.crowding import (
    Crowding,
    find_loneliest,
    loneliest,
    new_crowding,
    offer_by_crowding,
)
from hivefront.core import moves
from hivefront.core.archive import new_archive
from hivefront.core.arrays import Ints, Record
from hivefront.core.codes import Milestone, Phase, Role, Verdict
from hivefront.core.compiled import entry_point, kernel
from hivefront.core.hive import Hive, announce, budget_spent, end_cycle, enter, next_step
from hivefront.core.points import copy_point
from hivefront.core.random import below, other_than, symmetric, uniform
from hivefront.core.reference import by_reference
from hivefront.problems.problem import Problem

MOVE_RULE, MIGRATION_RULE = range(2)


@by_reference
class Memory(NamedTuple):
    crowding: Crowding
    fitness: Fitness
    walk: Ints  # one number: the source that the onlookers pass next


@entry_point
def advance(hive: Hive, settings: Record, memory: Memory) -> None:
    clock = hive.clock
    while next_step(hive):
        if clock.phase == Phase.MIGRATION:
            migrate(hive, memory)
            end_cycle(clock, Phase.EMPLOYED)
            continue
        source = send_bee(hive, memory)
        judge(hive, memory, source)
        call_next_bee(hive, settings, memory)


@kernel
def send_bee(hive: Hive, memory: Memory) -> int:
    """Figs. 3 and 4: try a step along the line to a neighbour in the same colony."""
    clock, size = hive.clock, len(memory.fitness.value)
    if clock.phase == Phase.INITIAL:
        moves.try_random_point(hive, clock.bee)
        return int(clock.bee)
    first = clock.colony * size
    own = clock.bee if clock.phase == Phase.EMPLOYED else walk_to_source(hive, memory, first)
    variable = moves.start_from(hive, first + own)
    x = hive.sources.X[first + own, variable]
    n = moves.source_value(hive, Role.PARTNER, first + other_than(clock, size, own), variable)
    phi = symmetric(clock)
    moves.note(hive, MOVE_RULE, (x, phi, n))
    moves.try_value(hive, variable, x + phi * (x - n))
    return int(first + own)


@kernel
def walk_to_source(hive: Hive, memory: Memory, first: int) -> int:
    """An onlooker walks round the colony, and stops at each source with that source's chance."""
    while True:
        own = int(memory.walk[0])
        memory.walk[0] = own + 1 if own + 1 < len(memory.fitness.value) else 0
        if uniform(hive.clock) < hive.chances[first + own]:
            return own


@kernel
def judge(hive: Hive, memory: Memory, source: int) -> None:
    """Keep a candidate that dominates its source, or ties with it and enters the archive."""
    verdict = Verdict.PLACED if hive.clock.phase == Phase.INITIAL else moves.contest(hive, source)
    if verdict != Verdict.DOMINATED:
        taken = offer_by_crowding(hive.archive, memory.crowding, hive.candidate, 0)
        if verdict == Verdict.TIED:
            verdict = Verdict.ARCHIVED if taken else Verdict.REFUSED
    moves.settle(hive, source, verdict)


@kernel
def call_next_bee(hive: Hive, settings: Record, memory: Memory) -> None:
    """Each colony sends its employed bees, then its onlookers. A migration may end the cycle."""
    clock, size = hive.clock, len(memory.fitness.value)
    clock.bee += 1
    if budget_spent(clock) or (clock.phase == Phase.INITIAL and clock.bee == len(hive.trials)):
        end_cycle(clock, Phase.EMPLOYED)
    elif clock.phase == Phase.INITIAL or clock.bee < size:
        return
    elif clock.phase == Phase.EMPLOYED:
        enter(clock, Phase.ONLOOKER)
        rate_colony(hive, memory, clock.colony * size)
    elif clock.colony + 1 < settings.colonies:
        clock.colony += 1
        enter(clock, Phase.EMPLOYED)
    else:
        clock.colony = 0
        if uniform(clock) < settings.migration_rate and hive.archive.status.size > 0:
            enter(clock, Phase.MIGRATION)
        else:
            end_cycle(clock, Phase.EMPLOYED)


@kernel
def rate_colony(hive: Hive, memory: Memory, first: int) -> None:
    """Eq. 5: the lower a source's SPEA2 fitness, the likelier an onlooker stops there."""
    fitness = memory.fitness.value
    measure_fitness(memory.fitness, hive.sources, first, hive.archive)
    total = 0.0
    for own in range(len(fitness)):
        total += fitness[own]
    for own in range(len(fitness)):
        hive.chances[first + own] = 1.0 - fitness[own] / total if total > 0 else 1.0
    memory.walk[0] = 0


@kernel
def migrate(hive: Hive, memory: Memory) -> None:
    """Fig. 5: the archive's elite replaces the worst source of a random colony."""
    clock, archive, fitness = hive.clock, hive.archive, memory.fitness.value
    elite, distance = loneliest(archive, memory.crowding), np.inf
    if elite < 0:
        elite = below(clock, archive.status.size)
    else:
        distance = memory.crowding.distance[archive.slots[elite]]
    first = below(clock, len(hive.trials) // len(fitness)) * len(fitness)
    rate_colony(hive, memory, first)
    worst = 0
    for own in range(len(fitness)):
        if fitness[own] > fitness[worst]:
            worst = own

    hive.move.source, hive.move.variable = first + worst, -1
    moves.note(hive, MIGRATION_RULE, (distance, fitness[worst]))
    moves.witness(hive, Role.SOURCE, hive.sources, first + worst)
    moves.witness(hive, Role.CANDIDATE, archive.points, archive.slots[elite])
    copy_point(archive.points, archive.slots[elite], hive.candidate, 0)
    moves.settle(hive, first + worst, Verdict.PLACED)
    announce(hive, Milestone.MIGRATION)


def layout(problem: Problem, settings: Record) -> Layout:
    size, colonies = int(settings.colony_size) // 2, int(settings.colonies)
    capacity = int(settings.archive_size) + 1
    memory = Memory(
        new_crowding(capacity, problem.n_obj), new_fitness(size, capacity), np.zeros(1, np.int64)
    )
    archive = new_archive(capacity, problem.n_var, problem.n_obj)
    return Layout(colonies * size, archive, memory, colonies)


DMCMOABC = Algorithm(
    name="dmcmoabc",
    title="DMCMOABC",
    summary="Several colonies share one archive, whose loneliest member sometimes migrates.",
    origin="Xiang and Zhou (2015)",
    parameters=(
        Parameter("colonies", "K", "Colonies that search apart.", "integer", 9, (1, 100), (1, 20)),
        shared.colony_size(20, "S"),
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
        shared.archive_size(shared.competition_size),
    ),
    presets=(
        Preset(
            "Classroom",
            3000,
            lambda problem: {"K": 3, "S": 8, "R": 0.3, "archive_size": 20},
        ),
        Preset("Xiang 2015", 300_000),
    ),
    phases=(Phase.EMPLOYED, Phase.ONLOOKER, Phase.MIGRATION),
    rules=(
        Rule(
            "It changes {variable}, with neighbour n as partner.", "x + φ*(x - n)", ("x", "φ", "n")
        ),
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
    advance=advance,
    elite=lambda hive, memory: find_loneliest(hive.archive, memory.crowding),
)
