"""Forager, Hivefront's own algorithm. docs/forager.md gives the reason for each part."""

import math
from typing import NamedTuple

import numpy as np

from hivefront.algorithms import shared
from hivefront.algorithms.algorithm import Algorithm, Layout, Line, Preset, Rule
from hivefront.algorithms.parameters import Parameter, Values
from hivefront.algorithms.probing import Probes, begin_search, new_probes, probe, scaled_sum
from hivefront.algorithms.recruiting import NEIGHBOURS_RULE, NUDGE_RULE, dance, draw_by_weight, hop
from hivefront.archives.epsilon import (
    Boxes,
    describe_boxes,
    fit_boxes,
    new_boxes,
    offer_to_boxes,
    rebox,
)
from hivefront.archives.sampling import draw_lonely
from hivefront.choose import thin
from hivefront.core import moves
from hivefront.core.archive import extent, keep_only, new_archive
from hivefront.core.arrays import Floats, Ints, Record, frozen, new_record
from hivefront.core.codes import Milestone, Phase, Verdict
from hivefront.core.compiled import entry_point, kernel
from hivefront.core.hive import Hive, announce, budget_spent, end_cycle, enter, next_bee, next_step
from hivefront.core.points import copy_row, pareto_order
from hivefront.core.reference import by_reference
from hivefront.problems.problem import Problem

PARTS = ("none", "parabolas", "far_probes", "onlookers", "learning", "aiming", "trends", "hops")
_, PARABOLAS, FAR_PROBES, ONLOOKERS, LEARNING, AIMING, TRENDS, HOPS = range(len(PARTS))

_WIDEST_STEP = 0.25
_SETTLING_TRIES = 5  # for each variable, before a scout's find gets far probes
_REAL_GAIN = 0.005  # of the front's extent
_DANCE_PRIORS = (1.0, 0.3, 0.35)
_SURVEY_CYCLES = 16
_MOST_MEMBERS = 20  # for each point of the final front


@by_reference
class Memory(NamedTuple):
    probes: Probes
    boxes: Boxes
    automatic: Floats  # zeros, which ask `fit_boxes` for an automatic ε
    state: Record
    age: Ints  # of each source, in tries
    marks: Floats  # each source's objectives at its last real gain
    trade_offs: Floats  # for each variable, how often a change in it neither wins nor loses
    payoffs: Floats  # for each dance, the archive changes that it brings
    weights: Floats  # of the dances, in the present cycle
    odds: Floats  # of the variables, for the present scout


@entry_point
def advance(hive: Hive, settings: Record, memory: Memory) -> None:
    clock, sources = hive.clock, len(hive.trials)
    while next_step(hive):
        phase = clock.phase
        if phase == Phase.EMPLOYED:
            send_employed(hive, settings, memory, clock.bee)
            if next_bee(clock, sources, Phase.ONLOOKER):
                call_onlookers(hive, settings, memory)
        elif phase == Phase.ONLOOKER:
            send_onlooker(hive, settings, memory)
            if next_bee(clock, memory.state.onlookers, Phase.SCOUT):
                moves.call_next_scout(hive, 0, settings.limit, Phase.GRID)
        elif phase == Phase.GRID:
            if clock.cycle % _SURVEY_CYCLES == 0:
                survey(hive, settings, memory)
            end_cycle(clock, Phase.EMPLOYED)
        elif phase == Phase.TRUNCATION:
            end_cycle(clock, Phase.EMPLOYED)  # `conclude` follows
        else:
            send_scout(hive, settings, memory, clock.bee)
            if phase == Phase.SCOUT:
                announce(hive, Milestone.SCOUT)
                moves.call_next_scout(hive, clock.bee + 1, settings.limit, Phase.GRID)
            else:
                next_bee(clock, sources, Phase.GRID)
        if phase < Phase.ARCHIVE and budget_spent(clock):
            enter(clock, Phase.TRUNCATION)


@kernel
def send_employed(hive: Hive, settings: Record, memory: Memory, source: int) -> None:
    """Probe one variable. Only a real gain resets the counter, so polishing comes to an end."""
    sources, candidate, probes = hive.sources, hive.candidate, memory.probes
    far = settings.far_probes * (1.0 - spent(hive) ** 2)
    if memory.age[source] < 0 or settings.leave_out == FAR_PROBES:
        far = 0.0
    probe(hive, probes, source, far, settings.leave_out != PARABOLAS)
    memory.age[source] += 1
    variable = hive.move.variable
    if candidate.X[0, variable] != sources.X[source, variable]:
        tied = pareto_order(candidate.F, 0, sources.F, source) == 0
        memory.trade_offs[variable] += 0.02 * (tied - memory.trade_offs[variable])

    verdict, failures = moves.contest(hive, source), hive.trials[source] + 1
    if verdict != Verdict.DOMINATED:
        offer_to_boxes(hive.archive, memory.boxes, candidate, 0)
    if verdict == Verdict.DOMINATES:
        gain = scaled_sum(probes, memory.marks, source) - scaled_sum(probes, candidate.F, 0)
        if gain > _REAL_GAIN or candidate.violation[0] < 0.9 * sources.violation[source]:
            copy_row(candidate.F, 0, memory.marks, source)
            failures = 0
    moves.settle(hive, source, verdict)
    hive.trials[source] = failures


@kernel
def call_onlookers(hive: Hive, settings: Record, memory: Memory) -> None:
    """Their number grows as the budget runs out, and each dance is danced as much as it pays."""
    count = len(hive.trials) * settings.onlookers * (0.125 + 0.875 * spent(hive) ** 2)
    memory.state.onlookers = max(1, int(count + 0.5))
    best = max(memory.payoffs[0], memory.payoffs[1], memory.payoffs[2], 1e-12)
    for kind in range(len(memory.weights)):
        merit = 1.0 if settings.leave_out == LEARNING else memory.payoffs[kind] / best
        memory.weights[kind] = _DANCE_PRIORS[kind] * (0.2 + merit)
    if hive.archive.status.size == 0 or settings.leave_out == ONLOOKERS:
        enter(hive.clock, Phase.SCOUT)
        moves.call_next_scout(hive, 0, settings.limit, Phase.GRID)


@kernel
def send_onlooker(hive: Hive, settings: Record, memory: Memory) -> None:
    """Vary a member beside a gap or at an end of the front, for the archive alone."""
    archive, status = hive.archive, hive.archive.status
    member = draw_lonely(archive, hive.clock, 1.0 if settings.leave_out == AIMING else 50.0)
    rule = NEIGHBOURS_RULE + draw_by_weight(hive, memory.weights)
    if rule == NEIGHBOURS_RULE and status.size < 3:
        rule = NUDGE_RULE
    dance(hive, member, rule)
    changes, size = status.changes, status.size
    taken = offer_to_boxes(archive, memory.boxes, hive.candidate, 0)
    hive.move.verdict = Verdict.TAKEN.value if taken else Verdict.TURNED_AWAY.value
    payoff = float(status.changes - changes)
    if payoff == 1.0 and status.size == size:  # it only won a box that was held already
        payoff = 0.15
    kind = rule - NEIGHBOURS_RULE
    memory.payoffs[kind] += 0.002 * (payoff - memory.payoffs[kind])


@kernel
def send_scout(hive: Hive, settings: Record, memory: Memory, source: int) -> None:
    """Hop from a lonely member along a variable that trades one objective for another."""
    archive, step = hive.archive, _WIDEST_STEP
    memory.age[source] = 0
    if hive.clock.phase == Phase.INITIAL or archive.status.size == 0 or settings.leave_out == HOPS:
        moves.try_random_point(hive, source)
    else:
        for variable in range(len(memory.odds)):
            rate = 1.0 if settings.leave_out == LEARNING else memory.trade_offs[variable]
            free = hive.task.lower[variable] < hive.task.upper[variable]
            memory.odds[variable] = free * (rate**2 + 1e-6)
        draws = 1.0 if settings.leave_out == AIMING else 1.0 + archive.status.size / 6
        member, variable = (
            draw_lonely(archive, hive.clock, draws),
            draw_by_weight(hive, memory.odds),
        )
        step = min(step, hop(hive, source, member, variable, settings.leave_out != TRENDS))
        memory.age[source] = -_SETTLING_TRIES * len(memory.odds)
    offer_to_boxes(archive, memory.boxes, hive.candidate, 0)
    moves.settle(hive, source, Verdict.PLACED)
    copy_row(hive.candidate.F, 0, memory.marks, source)
    begin_search(hive, memory.probes, source, step)


@kernel
def survey(hive: Hive, settings: Record, memory: Memory) -> None:
    """Fit the ε-boxes and the objectives' scales to the front as it now is."""
    archive, sources, unit = hive.archive, hive.sources, memory.probes.unit
    if archive.status.size > _MOST_MEMBERS * settings.archive_size:
        memory.state.resolution *= 0.85
    if fit_boxes(archive, memory.boxes, memory.automatic, memory.state.resolution):
        rebox(archive, memory.boxes)
        hive.clock.happened |= Milestone.RESCALE.value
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
def spent(hive: Hive) -> float:
    return float(hive.clock.evaluations / hive.clock.budget)


def conclude(hive: Hive, settings: Record) -> None:
    archive = hive.archive
    F = archive.points.F[archive.slots[: archive.status["size"]]]
    keep_only(archive, thin(F, int(settings.archive_size)))


def layout(problem: Problem, settings: Record) -> Layout:
    sources, size, n_var, n_obj = (
        int(settings.sources),
        int(settings.archive_size),
        problem.n_var,
        problem.n_obj,
    )
    state = new_record(onlookers="i8", resolution="f8")
    state.resolution = 7.0 * size if n_obj == 2 else 5.7 * size ** (1 / (n_obj - 1))
    memory = Memory(
        new_probes(sources, n_var, n_obj),
        new_boxes(n_obj),
        frozen(np.zeros(n_obj)),
        state,
        np.zeros(sources, np.int64),
        np.zeros((sources, n_obj)),
        np.full(n_var, 0.5),
        np.full(len(_DANCE_PRIORS), 0.1),
        np.zeros(len(_DANCE_PRIORS)),
        np.zeros(n_var),
    )
    memory.boxes.epsilon[:] = 1e-100  # until the first survey, every trade-off finds room
    return Layout(sources, new_archive(256, n_var, n_obj, headroom=2), memory)


def default_sources(problem: Problem, values: Values) -> int:
    """As many as the budget can refine: each needs some tries for every variable."""
    tries = float(str(values["evaluations"])) / max(problem.n_var, 10)
    return min(max(round(math.sqrt(tries) / 5.5), 5), 24)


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
    advance=advance,
    conclude=conclude,
    grid=lambda hive, settings, memory: describe_boxes(hive.archive, memory.boxes),
)
