"""MOABC: Akbari, Hedayatzadeh, Ziarati and Hassanizadeh (2012). Figure numbers are the paper's."""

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
from hivefront.archives.epsilon import (
    Boxes,
    describe_boxes,
    fit_boxes,
    new_boxes,
    offer_to_boxes,
    rebox,
)
from hivefront.compiler.kernels import kernel
from hivefront.core import moves
from hivefront.core.archive import new_archive
from hivefront.core.arrays import Floats
from hivefront.core.codes import Milestone, Phase, Verdict
from hivefront.core.cycle import (
    NOBODY,
    PhaseSpec,
    Settings,
    at_each_exhausted_source,
    initial_phase,
    one_a_source,
    upkeep,
)
from hivefront.core.hive import Hive, Layout, MoveRecord
from hivefront.problems.problem import Problem

EMPLOYED_RULE, ONLOOKER_RULE = "x + w1*φ*(x - a)", "x + w2*φ*(x - a)"
OTHER_READING = 1
_WEIGHTS = (("w1", FIRST_WEIGHT), ("w2", SECOND_WEIGHT))
_TOWARD_ARCHIVE = "It changes {variable}, with archive member a as partner."


class Memory(NamedTuple):
    boxes: Boxes
    wheel: Floats  # running sums of the onlookers' probabilities
    resolution: int  # boxes along each objective under an automatic ε


@kernel
def judge_initial_point(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    moves.take_the_place(hive, settings, memory, move)
    if move.bee >= hive.initial_sources:
        offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)


@kernel
def send_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 2: each bee tries a step from its own source."""
    start_move(hive, move, move.bee, settings.employed_rule, NOBODY)
    take_step(hive, settings, move, settings.employed_rule)
    move.rule = 0


@kernel
def call_onlookers(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """Fig. 3: the more sources one dominates, the likelier an onlooker picks it."""
    if bee == 0:
        moves.weigh_by_dominance(hive, 0.0, memory.wheel)
    return one_a_source(hive, settings, memory, bee)


@kernel
def send_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """The prose moves the picked source. Fig. 3 takes it as the partner of the bee's own."""
    picked = moves.spin(hive, move, memory.wheel)
    source, partner = (move.bee, picked) if settings.onlooker == OTHER_READING else (picked, NOBODY)
    start_move(hive, move, source, settings.onlooker_rule, partner)
    take_step(hive, settings, move, settings.onlooker_rule)
    move.rule = 1 + settings.onlooker


@kernel
def take_step(hive: Hive, settings: Settings, move: MoveRecord, rule: RuleCode) -> None:
    apply_rule(hive, move, rule, (settings.w1, settings.w2), settings.phi == OTHER_READING)


@kernel
def judge_step(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """The candidate replaces its source only if it dominates it."""
    moves.settle(hive, move, moves.contest(hive, move))
    offer_candidate(hive, settings, memory, move)


@kernel
def judge_scout(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 4: a source that has failed `limit` times in a row gives way to a random one."""
    if_better = settings.scout == OTHER_READING
    moves.settle(hive, move, moves.contest(hive, move) if if_better else Verdict.PLACED)
    hive.trials[move.source] = 0
    offer_candidate(hive, settings, memory, move)


@kernel
def offer_candidate(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    if settings.offer == OTHER_READING:
        offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)


@kernel
def update_archive(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Fig. 5: every source is offered to the ε-grid."""
    changed = settings.offer == OTHER_READING or move.cycle == 0
    for source in range(len(hive.trials)):
        changed |= offer_to_boxes(hive.archive, memory.boxes, hive.sources, source)
    if changed and resize_boxes(hive, settings, memory):
        move.milestones |= Milestone.RESCALE.value


@kernel
def resize_boxes(hive: Hive, settings: Settings, memory: Memory) -> bool:
    resized = fit_boxes(hive.archive, memory.boxes, settings.epsilon, float(memory.resolution))
    if resized:
        rebox(hive.archive, memory.boxes)
    return resized


CYCLE = (
    initial_phase(moves.propose_random_point, judge_initial_point),
    PhaseSpec(Phase.EMPLOYED, send_employed, judge_step),
    PhaseSpec(Phase.ONLOOKER, send_onlooker, judge_step, call_onlookers),
    PhaseSpec(Phase.SCOUT, moves.propose_random_point, judge_scout, at_each_exhausted_source, True),
    upkeep(Phase.ARCHIVE, update_archive),
)


def layout(problem: Problem, settings: Settings) -> Layout:
    sources = int(settings.colony_size) // 2
    resolution = {2: 200, 3: 33, 4: 12, 5: 7}.get(problem.n_obj, 4)
    return Layout(
        sources,
        new_archive(128 + 2 * sources, problem.n_var, problem.n_obj, headroom=sources),
        Memory(new_boxes(problem.n_obj), np.zeros(sources), resolution),
    )


def classroom(problem: Problem) -> Values:
    """Few bees, early scouts and, where the front's scale is known, boxes large enough to see."""
    values: Values = {"colony_size": 12, "limit": common_parameters.classroom_limit(problem)}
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


MOABC = Algorithm(
    name="moabc",
    title="MOABC",
    summary="One colony, steered by an archive that keeps one solution in each ε-box.",
    origin="Akbari, Hedayatzadeh, Ziarati and Hassanizadeh (2012)",
    parameters=(
        common_parameters.colony_size(20),
        _weight("w1", "employed bee", 0.7),
        _weight("w2", "onlooker", 0.8),
        common_parameters.limit(60),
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
        common_parameters.reading(
            "phi",
            "φ",
            "The paper's prose draws φ from [−1, 1], its equation from [0, 1].",
            "symmetric",
            "positive",
        ),
        common_parameters.reading(
            "scout",
            "scout",
            "The paper's Fig. 4 always replaces the source, its prose only by a better one.",
            "always",
            "if_better",
        ),
        common_parameters.reading(
            "onlooker",
            "onlooker",
            "The roulette picks the source to move (the prose) or its partner (Fig. 3).",
            "source",
            "partner",
        ),
        common_parameters.reading(
            "offer",
            "offer",
            "The archive is offered the sources at a cycle's end, or every candidate as well.",
            "sources",
            "candidates",
        ),
        *common_parameters.rules(EMPLOYED_RULE, ONLOOKER_RULE, _WEIGHTS),
    ),
    presets=(
        Preset("Classroom", 3000, classroom),
        Preset("Akbari 2012", 300_000, paper),
        Preset(
            "Akbari 2012, 60 million",
            60_000_000,
            lambda problem: {**paper(problem), "colony_size": 200},
        ),
        demo.MOABC,
    ),
    phases=(Phase.EMPLOYED, Phase.ONLOOKER, Phase.SCOUT, Phase.ARCHIVE),
    rules=(
        papers_rule(_TOWARD_ARCHIVE, EMPLOYED_RULE, _WEIGHTS),
        papers_rule(_TOWARD_ARCHIVE, ONLOOKER_RULE, _WEIGHTS),
        papers_rule(
            "It changes {variable}, with the picked source n as partner.",
            "x + w2*φ*(x - n)",
            (*_WEIGHTS, ("n", MEMBER)),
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
    driver=driver_for(CYCLE, __name__, after_edit=resize_boxes),
    grid=lambda hive, settings, memory: describe_boxes(hive.archive, memory.boxes),
)
