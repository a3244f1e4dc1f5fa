"""Forager, Hivefront's own algorithm. docs/forager.md gives the reason for each part."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms import shared
from hivefront.algorithms.algorithm import Algorithm, Line, Preset, driver_for
from hivefront.algorithms.harvest import harvest
from hivefront.algorithms.parameters import Parameter, Values
from hivefront.algorithms.probing import (
    Probes,
    begin_search,
    new_probes,
    propose_probe,
    record_probe,
    scaled_sum,
)
from hivefront.algorithms.recruiting import NEIGHBOURS_RULE, NUDGE_RULE, dance, draw_by_weight, hop
from hivefront.algorithms.rules import (
    Rule,
)
from hivefront.archives.epsilon import (
    FINEST,
    Boxes,
    describe_boxes,
    fit_boxes_to_bulk,
    new_boxes,
    offer_to_boxes,
    rebox,
)
from hivefront.archives.sampling import draw_lonely
from hivefront.core import moves
from hivefront.core.archive import extent, keep_only, new_archive
from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.core.codes import Milestone, Phase, Verdict
from hivefront.core.cycle import (
    NOBODY,
    Settings,
    Stage,
    founding,
    upkeep,
)
from hivefront.core.hive import Hive, Layout, Move, budget_spent, share_spent
from hivefront.core.kernels import kernel, square
from hivefront.core.points import copy_row, pareto_order
from hivefront.core.records import Record, record
from hivefront.problems.problem import Problem

PARTS = ("none", "parabolas", "far_probes", "onlookers", "learning", "aiming", "trends", "hops")
_, PARABOLAS, FAR_PROBES, ONLOOKERS, LEARNING, AIMING, TRENDS, HOPS = range(len(PARTS))

_WIDEST_STEP = 0.25
_SETTLING_TRIES = 5  # for each variable, before a scout's find gets far probes
_REAL_GAIN = 0.005  # of the front's extent
_DANCE_PRIORS = (1.0, 0.3, 0.35)
_SURVEY_CYCLES = 16
_EXACT_MEMBERS, _MOST_MEMBERS = 2, 20  # for each point of the final front


@record
class Counts(Record):
    onlookers: int  # in the present cycle
    resolution: float  # boxes along each objective
    boxed: bool  # until the archive grows large, it keeps every non-dominated point


class Memory(NamedTuple):
    probes: Probes
    boxes: Boxes
    state: Counts
    age: Ints  # of each source, in tries
    marks: Floats  # each source's objectives at its last real gain
    trade_offs: Floats  # for each variable, how often a change in it neither wins nor loses
    payoffs: Floats  # for each dance, the archive changes that it brings
    weights: Floats  # of the dances, in the present cycle
    odds: Floats  # of the variables, for the present scout
    scouting: Bools  # sources whose scout has yet to return


@kernel
def call_employed(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    for source in range(bee, len(hive.trials)):
        if not memory.scouting[source]:
            return source
    return NOBODY


@kernel
def send_employed(hive: Hive, settings: Settings, memory: Memory, move: Move) -> None:
    far = settings.far_probes * (1.0 - square(share_spent(hive.clock)))
    if memory.age[move.bee] < 0 or settings.leave_out == FAR_PROBES:
        far = 0.0
    propose_probe(hive, move, memory.probes, far, settings.leave_out != PARABOLAS)
    memory.age[move.bee] += 1


@kernel
def judge_probe(hive: Hive, settings: Settings, memory: Memory, move: Move) -> None:
    """Only a real gain resets the counter, so polishing comes to an end."""
    sources, candidates, probes = hive.sources, hive.candidates, memory.probes
    source, row, variable = move.source, move.row, move.variable
    record_probe(hive, move, probes)
    if candidates.X[row, variable] != sources.X[source, variable]:
        tied = pareto_order(candidates.F, row, sources.F, source) == 0
        memory.trade_offs[variable] += 0.02 * (tied - memory.trade_offs[variable])

    verdict, failures = moves.contest(hive, move), hive.trials[source] + 1
    if verdict != Verdict.DOMINATED:
        offer_to_boxes(hive.archive, memory.boxes, candidates, row)
    if verdict == Verdict.DOMINATES:
        gain = scaled_sum(probes, memory.marks, source) - scaled_sum(probes, candidates.F, row)
        if gain > _REAL_GAIN or candidates.violation[row] < 0.9 * sources.violation[source]:
            copy_row(candidates.F, row, memory.marks, source)
            failures = 0
    moves.settle(hive, move, verdict)
    hive.trials[source] = failures


@kernel
def call_onlookers(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """Their number grows as the budget runs out, and each dance is danced as much as it pays."""
    if bee == 0:
        late = square(share_spent(hive.clock))
        count = len(hive.trials) * settings.onlookers * (0.125 + 0.875 * late)
        idle = hive.archive.status.size == 0 or settings.leave_out == ONLOOKERS
        memory.state.onlookers = 0 if idle else max(1, int(count + 0.5))
        best = max(memory.payoffs[0], memory.payoffs[1], memory.payoffs[2], 1e-12)
        for kind in range(len(memory.weights)):
            merit = 1.0 if settings.leave_out == LEARNING else memory.payoffs[kind] / best
            memory.weights[kind] = _DANCE_PRIORS[kind] * (0.2 + merit)
    return bee if bee < memory.state.onlookers else NOBODY


@kernel
def send_onlooker(hive: Hive, settings: Settings, memory: Memory, move: Move) -> None:
    """Vary a member beside a gap or at an end of the front, for the archive alone."""
    member = draw_lonely(hive.archive, hive.random, 1.0 if settings.leave_out == AIMING else 50.0)
    rule = NEIGHBOURS_RULE + draw_by_weight(hive, memory.weights)
    if rule == NEIGHBOURS_RULE and hive.archive.status.size < 3:
        rule = NUDGE_RULE
    dance(hive, move, member, rule)


@kernel
def judge_dance(hive: Hive, settings: Settings, memory: Memory, move: Move) -> None:
    status = hive.archive.status
    changes, size = status.changes, status.size
    taken = offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)
    move.verdict = Verdict.TAKEN.value if taken else Verdict.TURNED_AWAY.value
    payoff = float(status.changes - changes)
    if payoff == 1.0 and status.size == size:  # it only won a box that was held already
        payoff = 0.15
    kind = move.rule - NEIGHBOURS_RULE
    memory.payoffs[kind] += 0.002 * (payoff - memory.payoffs[kind])


@kernel
def call_scouts(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    for source in range(bee, len(hive.trials)):
        if hive.trials[source] >= settings.limit and not memory.scouting[source]:
            return source
    return NOBODY


@kernel
def send_scout(hive: Hive, settings: Settings, memory: Memory, move: Move) -> None:
    """Hop from a lonely member along a variable that trades one objective for another."""
    archive, source, step = hive.archive, move.bee % hive.places, _WIDEST_STEP
    memory.age[source], memory.scouting[source] = 0, True
    if move.phase == Phase.INITIAL or archive.status.size == 0 or settings.leave_out == HOPS:
        moves.propose_random_point(hive, settings, memory, move)
    else:
        for variable in range(len(memory.odds)):
            rate = 1.0 if settings.leave_out == LEARNING else memory.trade_offs[variable]
            free = hive.task.lower[variable] < hive.task.upper[variable]
            memory.odds[variable] = free * (square(rate) + 1e-6)
        draws = 1.0 if settings.leave_out == AIMING else 1.0 + archive.status.size / 6
        member = draw_lonely(archive, hive.random, draws)
        move.variable = draw_by_weight(hive, memory.odds)
        step = min(step, hop(hive, move, member, settings.leave_out != TRENDS))
        memory.age[source] = -_SETTLING_TRIES * len(memory.odds)
    memory.probes.first_step[source] = step


@kernel
def judge_scout(hive: Hive, settings: Settings, memory: Memory, move: Move) -> None:
    offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)
    moves.take_the_place(hive, settings, memory, move)
    copy_row(hive.sources.F, move.source, memory.marks, move.source)
    begin_search(hive, memory.probes, move.source)
    memory.scouting[move.source] = False


@kernel
def while_foraging(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    return NOBODY if bee or budget_spent(hive.clock) else 0


@kernel
def survey(hive: Hive, settings: Settings, memory: Memory, move: Move) -> None:
    """Fit the ε-boxes and the objectives' scales to the front as it now is."""
    if move.cycle % _SURVEY_CYCLES:
        return
    archive, sources, unit = hive.archive, hive.sources, memory.probes.unit
    state, size = memory.state, archive.status.size / settings.archive_size
    if size > _MOST_MEMBERS:
        state.resolution *= 0.85
    state.boxed = size > (1 if state.boxed else _EXACT_MEMBERS)
    if fit_boxes_to_bulk(archive, memory.boxes, state.resolution if state.boxed else 0.0):
        rebox(archive, memory.boxes)
        move.milestones |= Milestone.RESCALE.value
    for k in range(len(unit)):
        least, greatest = np.inf, -np.inf
        for source in range(len(hive.trials)):
            if sources.violation[source] < np.inf:
                least, greatest = (
                    min(least, sources.F[source, k]),
                    max(greatest, sources.F[source, k]),
                )
        best, worst = extent(archive, k)
        # The sources' extent stands in while the archive is little more than a point.
        wanted = max(worst - best, 0.03 * (greatest - least), 1e-100)
        if not 0.67 < wanted / unit[k] < 1.5:
            unit[k] = wanted


@kernel
def at_the_end(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    return 0 if bee == 0 and budget_spent(hive.clock) else NOBODY


@kernel
def leave_to_conclude(hive: Hive, settings: Settings, memory: Memory, move: Move) -> None:
    pass


CYCLE = (
    founding(send_scout, judge_scout),
    Stage(Phase.EMPLOYED, send_employed, judge_probe, call_employed),
    Stage(Phase.ONLOOKER, send_onlooker, judge_dance, call_onlookers),
    Stage(Phase.SCOUT, send_scout, judge_scout, call_scouts),
    upkeep(Phase.GRID, survey, while_foraging),
    upkeep(Phase.TRUNCATION, leave_to_conclude, at_the_end),
)


def conclude(hive: Hive, settings: Settings) -> None:
    archive = hive.archive
    F = archive.points.F[archive.slots[: archive.status.size]]
    keep_only(archive, harvest(F, int(settings.archive_size)))


def layout(problem: Problem, settings: Settings) -> Layout:
    sources, size, n_var, n_obj = (
        int(settings.sources),
        int(settings.archive_size),
        problem.n_var,
        problem.n_obj,
    )
    state = Counts()
    state.resolution = 7.0 * size if n_obj == 2 else 5.7 * size ** (1 / (n_obj - 1))
    memory = Memory(
        new_probes(sources, n_var, n_obj),
        new_boxes(n_obj),
        state,
        np.zeros(sources, np.int64),
        np.zeros((sources, n_obj)),
        np.full(n_var, 0.5),
        np.full(len(_DANCE_PRIORS), 0.1),
        np.zeros(len(_DANCE_PRIORS)),
        np.zeros(n_var),
        np.zeros(sources, bool),
    )
    memory.boxes.epsilon[:] = FINEST
    archive = new_archive(256, n_var, n_obj, headroom=2)
    return Layout(sources, archive, memory, widest_batch=sources)  # a probe follows from the last


def default_sources(problem: Problem, values: Values) -> int:
    """As many as the budget can refine: each needs some tries for every variable."""
    tries = float(str(values["evaluations"])) / max(problem.n_var, 10)
    return max(min(max(round(math.sqrt(tries) / 5.5), 5), 24), int(str(values["batch"])))


_DIFFERENCE = "m + φ*(a - b)", ("m", "φ", "a", "b")

FORAGER = Algorithm(
    name="forager",
    title="Forager",
    summary="Hivefront's own: bees refine a variable at a time, and scouts aim at gaps.",
    origin="Hivefront's own algorithm, not a paper's",
    parameters=(
        Parameter(
            "sources",
            "sources",
            "Food sources, each with one employed bee.",
            "integer",
            default_sources,
            limits=(2, 1000),
            usual=(2, 100),
            logarithmic=True,
        ),
        Parameter(
            "onlookers",
            "onlookers",
            "Onlookers for each source at the end of the run; an eighth as many at its start.",
            "real",
            0.7,
            limits=(0, 100),
            usual=(0.1, 10),
            logarithmic=True,
            live=True,
        ),
        shared.chance(
            "far_probes",
            "far",
            "Chance, at the start, that a variable is probed anywhere in its range. It falls to 0.",
            0.8,
        ),
        shared.limit(lambda problem, values: 6 * problem.n_var),
        shared.archive_size(shared.competition_size),
        Parameter(
            "leave_out",
            "leave out",
            "Switch one part off, to see what it is good for.",
            "choice",
            PARTS[0],
            choices=PARTS,
            live=True,
            advanced=True,
        ),
    ),
    presets=(Preset("Classroom", 3000, lambda problem: {"sources": 6, "archive_size": 12}),),
    phases=(Phase.EMPLOYED, Phase.ONLOOKER, Phase.SCOUT, Phase.GRID),
    rules=(
        Rule("It probes {variable}, a short step h away.", "x + h", ("x", "h")),
        Rule("It probes {variable} far away, to find a better valley.", "x + h", ("x", "h")),
        Rule(
            "It moves {variable} to the lowest point of the parabola through its last tries.",
            "x + h",
            ("x", "h"),
        ),
        Rule("Member m moves by the difference of its neighbours. For {variable}:", *_DIFFERENCE),
        Rule("Member m moves by the difference of two sources. For {variable}:", *_DIFFERENCE),
        Rule("It nudges {variable} of member m.", "m + h", ("m", "h")),
        Rule("It hops from lonely member m along {variable}.", "m + h", ("m", "h")),
        Rule("It follows the trend from b through lonely member m. For {variable}:", *_DIFFERENCE),
    ),
    pseudocode=(
        Line("scatter the food sources at random", Phase.INITIAL),
        Line("repeat until the budget is spent:"),
        Line("  each employed bee takes its source x", Phase.EMPLOYED, "pick"),
        Line("    probe a variable, or try its parabola", Phase.EMPLOYED, "move"),
        Line("    keep v if it dominates x", Phase.EMPLOYED, "judge"),
        Line("  each onlooker picks a lonely member m", Phase.ONLOOKER, "pick"),
        Line("    vary m in a way that has paid off", Phase.ONLOOKER, "move"),
        Line("    offer v to the ε-grid", Phase.ONLOOKER, "judge"),
        Line("  scouts restart stalled sources at gaps", Phase.SCOUT),
        Line("  now and then, fit ε to the front", Phase.GRID),
        Line("thin the archive to an even front", Phase.TRUNCATION),
    ),
    layout=layout,
    driver=driver_for(CYCLE, __name__),
    conclude=conclude,
    grid=lambda hive, settings, memory: describe_boxes(hive.archive, memory.boxes),
)
