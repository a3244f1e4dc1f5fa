"""MOABC: Akbari, Hedayatzadeh, Ziarati and Hassanizadeh (2012). Figure numbers are the paper's."""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import shared
from hivefront.algorithms.algorithm import Algorithm, Layout, Line, Preset, Rule
from hivefront.algorithms.parameters import Parameter, Values
from hivefront.archives.epsilon import (
    Boxes,
    describe_boxes,
    fit_boxes,
    new_boxes,
    offer_to_boxes,
    rebox,
)
from hivefront.core import moves
from hivefront.core.archive import new_archive
from hivefront.core.arrays import Floats, Record
from hivefront.core.codes import Milestone, Phase, Role, Verdict
from hivefront.core.compiled import entry_point, kernel
from hivefront.core.hive import Hive, announce, budget_spent, end_cycle, enter, next_bee, next_step
from hivefront.core.random import roulette, symmetric, uniform
from hivefront.core.reference import by_reference
from hivefront.problems.problem import Problem

EMPLOYED_RULE, ONLOOKER_RULE, FIGURE_3_RULE = range(3)
DEFAULT_READING = 0
_TOWARD_ARCHIVE = "It changes {variable}, with archive member a as partner."


@by_reference
class Memory(NamedTuple):
    boxes: Boxes
    wheel: Floats  # running sums of the onlookers' probabilities
    resolution: float  # boxes along each objective under an automatic ε


@entry_point
def advance(hive: Hive, settings: Record, memory: Memory) -> None:
    clock, sources = hive.clock, len(hive.trials)
    if clock.edited:
        resize_boxes(hive, settings, memory)
    while next_step(hive):
        if clock.phase == Phase.EMPLOYED or clock.phase == Phase.ONLOOKER:
            send_forager(hive, settings, memory)
        elif clock.phase == Phase.ARCHIVE:
            update_archive(hive, settings, memory)
            end_cycle(clock, Phase.EMPLOYED)
            continue
        elif clock.phase == Phase.SCOUT:
            send_scout(hive, settings)
        else:
            moves.place_at_random(hive, clock.bee)
            next_bee(clock, sources, Phase.ARCHIVE)
        if budget_spent(clock):
            enter(clock, Phase.ARCHIVE)


@kernel
def send_forager(hive: Hive, settings: Record, memory: Memory) -> None:
    """Figs. 2 and 3: an employed bee tries its own source, an onlooker one from the roulette."""
    clock, sources = hive.clock, len(hive.trials)
    employed = clock.phase == Phase.EMPLOYED
    if employed:
        source, partner, weight, rule = clock.bee, -1, settings.w1, EMPLOYED_RULE
    elif settings.onlooker == DEFAULT_READING:
        source, partner, weight, rule = (
            roulette(clock, memory.wheel),
            -1,
            settings.w2,
            ONLOOKER_RULE,
        )
    else:
        source, partner = clock.bee, roulette(clock, memory.wheel)
        weight, rule = settings.w2, FIGURE_3_RULE

    variable = moves.start_from(hive, source)
    x = hive.sources.X[source, variable]
    if partner < 0:
        a = moves.archive_value(hive, Role.PARTNER, variable)
    else:
        a = moves.source_value(hive, Role.PARTNER, partner, variable)
        hive.move.picked = partner
    phi = symmetric(clock) if settings.phi == DEFAULT_READING else uniform(clock)
    moves.note(hive, rule, (x, weight, phi, a))
    moves.try_value(hive, variable, x + weight * phi * (x - a))
    moves.settle(hive, source, moves.contest(hive, source))

    if employed:
        if next_bee(clock, sources, Phase.ONLOOKER):
            moves.weigh_by_dominance(hive, 0.0, memory.wheel)
    elif next_bee(clock, sources, Phase.SCOUT):
        moves.call_next_scout(hive, 0, settings.limit, Phase.ARCHIVE)


@kernel
def send_scout(hive: Hive, settings: Record) -> None:
    """Fig. 4: a source that has failed `limit` times in a row gives way to a random one."""
    source = hive.clock.bee
    moves.try_random_point(hive, source)
    always = settings.scout == DEFAULT_READING
    moves.settle(hive, source, Verdict.PLACED if always else moves.contest(hive, source))
    hive.trials[source] = 0
    announce(hive, Milestone.SCOUT)
    moves.call_next_scout(hive, source + 1, settings.limit, Phase.ARCHIVE)


@kernel
def update_archive(hive: Hive, settings: Record, memory: Memory) -> None:
    """Fig. 5: every source is offered to the ε-grid."""
    changed = False
    for source in range(len(hive.trials)):
        changed |= offer_to_boxes(hive.archive, memory.boxes, hive.sources, source)
    if changed:
        resize_boxes(hive, settings, memory)


@kernel
def resize_boxes(hive: Hive, settings: Record, memory: Memory) -> None:
    if fit_boxes(hive.archive, memory.boxes, settings.epsilon, memory.resolution):
        rebox(hive.archive, memory.boxes)
        hive.clock.happened |= Milestone.RESCALE.value


def layout(problem: Problem, settings: Record) -> Layout:
    sources = int(settings.colony_size) // 2
    resolution = {2: 200.0, 3: 33.0, 4: 12.0, 5: 7.0}.get(problem.n_obj, 4.0)
    return Layout(
        sources,
        new_archive(128 + 2 * sources, problem.n_var, problem.n_obj, headroom=sources),
        Memory(new_boxes(problem.n_obj), np.zeros(sources), resolution),
    )


def classroom(problem: Problem) -> Values:
    """Few bees, early scouts and, where the front's scale is known, boxes large enough to see."""
    values: Values = {"colony_size": 12, "limit": shared.classroom_limit(problem)}
    if (front := problem.reference_front()) is None:
        return values
    widths = np.ptp(front, axis=0) / (15 if problem.n_obj == 2 else 8)
    epsilon = tuple(float(f"{width:.1g}") for width in widths)
    return {**values, "epsilon": epsilon if len(set(epsilon)) > 1 else epsilon[0]}


def paper(problem: Problem) -> Values:
    """The paper gives no ε. These suit objectives of unit scale, as its benchmarks have."""
    if problem.name[:2] in ("UF", "CF") or problem.name.startswith("ZDT"):
        return {"epsilon": 0.005 if problem.n_obj == 2 else 0.03}
    return {}


def _weight(name: str, whose: str, default: float) -> Parameter:
    help_ = f"Scales an {whose}'s step. Larger explores, smaller refines."
    return Parameter(name, name, help_, "real", default, (0, 10), (0, 2), live=True)


def _reading(name: str, symbol: str, help_: str, *choices: str) -> Parameter:
    return Parameter(
        name, symbol, help_, "choice", choices[0], choices=choices, live=True, advanced=True
    )


MOABC = Algorithm(
    name="moabc",
    title="MOABC",
    summary="One colony, steered by an archive that keeps one solution in each ε-box.",
    origin="Akbari, Hedayatzadeh, Ziarati and Hassanizadeh (2012)",
    parameters=(
        shared.colony_size(20),
        _weight("w1", "employed bee", 0.7),
        _weight("w2", "onlooker", 0.8),
        shared.limit(60),
        Parameter(
            "epsilon",
            "ε",
            "Width of the archive's boxes: auto, one number, or one for each objective.",
            "widths",
            "auto",
            limits=(1e-100, 1e100),
            usual=(0.001, 0.5),
            logarithmic=True,
            live=True,
        ),
        _reading(
            "phi",
            "φ",
            "The paper's prose draws φ from [−1, 1], its equation from [0, 1].",
            "symmetric",
            "positive",
        ),
        _reading(
            "scout",
            "scout",
            "The paper's Fig. 4 always replaces the source, its prose only by a better one.",
            "always",
            "if_better",
        ),
        _reading(
            "onlooker",
            "onlooker",
            "The roulette picks the source to move (the prose) or its partner (Fig. 3).",
            "source",
            "partner",
        ),
    ),
    presets=(
        Preset("Classroom", 3000, classroom),
        Preset("Akbari 2012", 300_000, paper),
        Preset(
            "Akbari 2012, 60 million",
            60_000_000,
            lambda problem: {**paper(problem), "colony_size": 200},
        ),
    ),
    phases=(Phase.EMPLOYED, Phase.ONLOOKER, Phase.SCOUT, Phase.ARCHIVE),
    rules=(
        Rule(_TOWARD_ARCHIVE, "x + w1*φ*(x - a)", ("x", "w1", "φ", "a")),
        Rule(_TOWARD_ARCHIVE, "x + w2*φ*(x - a)", ("x", "w2", "φ", "a")),
        Rule(
            "It changes {variable}, with the picked source n as partner.",
            "x + w2*φ*(x - n)",
            ("x", "w2", "φ", "n"),
        ),
    ),
    pseudocode=(
        Line("scatter the food sources at random", Phase.INITIAL),
        Line("repeat until the budget is spent:"),
        Line("  each employed bee takes its source x", Phase.EMPLOYED, "pick"),
        Line("    try v = x + w1·φ·(x − a)", Phase.EMPLOYED, "move"),
        Line("    keep v if it dominates x", Phase.EMPLOYED, "judge"),
        Line("  each onlooker draws x by roulette", Phase.ONLOOKER, "pick"),
        Line("    try v = x + w2·φ·(x − a)", Phase.ONLOOKER, "move"),
        Line("    keep v if it dominates x", Phase.ONLOOKER, "judge"),
        Line("  scouts replace sources at the limit", Phase.SCOUT),
        Line("  offer every source to the ε-grid", Phase.ARCHIVE),
    ),
    layout=layout,
    advance=advance,
    grid=lambda hive, settings, memory: describe_boxes(hive.archive, memory.boxes),
)
