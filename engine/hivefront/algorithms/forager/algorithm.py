"""Forager, Hivefront's own algorithm. docs/forager.md gives the reason for each part."""

from typing import NamedTuple

import numpy as np

from hivefront.algorithms import demo
from hivefront.algorithms.algorithm import Algorithm, Preset, driver_for
from hivefront.algorithms.forager import parameters as card
from hivefront.algorithms.forager.archive_moves import dance, draw_by_weight, hop
from hivefront.algorithms.forager.line_search import (
    Probes,
    begin_search,
    new_probes,
    propose_probe,
    record_probe,
    scaled_sum,
)
from hivefront.algorithms.forager.parameters import (
    AIMING,
    CHOSEN_RULE,
    FAR_PROBES,
    HOPS,
    LEARNING,
    NEIGHBOURS_RULE,
    NUDGE_RULE,
    ONLOOKERS,
    PARABOLAS,
    TRENDS,
)
from hivefront.algorithms.forager.screening import Choice, choose, forget_hope, new_choice
from hivefront.algorithms.forager.subset_selection import select_subset
from hivefront.algorithms.forager.surrogate import remember
from hivefront.algorithms.forager.swarm import (
    Swarm,
    judge_swarming,
    new_swarm,
    propose_swarming,
    take_bearings,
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
from hivefront.compiler.kernels import kernel, square
from hivefront.compiler.records import Record, record
from hivefront.core import moves
from hivefront.core.archive import extent, keep_only, new_archive
from hivefront.core.arrays import Bools, Floats, Ints
from hivefront.core.codes import Milestone, Phase, Verdict
from hivefront.core.cycle import (
    NOBODY,
    PhaseSpec,
    Settings,
    initial_phase,
    upkeep,
)
from hivefront.core.hive import Hive, Layout, MoveRecord, budget_spent, share_spent
from hivefront.core.points import copy_row, pareto_order
from hivefront.problems.problem import Problem

_WIDEST_STEP = 0.25
_SETTLING_TRIES = 10  # for each variable, before a scout's find gets far probes
_REAL_GAIN = 0.001  # of the front's extent
_DANCE_PRIORS = (1.0, 0.7, 0.35)
_MODELLED_CROWD = 4.7  # times the onlookers, while the model guides them
_SWARM_PACE = 6  # its flights in a cycle, for each source that is probed
_CLASSROOM = {"sources": 6, "onlookers": 1.0, "archive_size": 12, "modelled": 0, "swarming": 0}
_SURVEY_CYCLES = 16
_EXACT_MEMBERS, _MOST_MEMBERS = 2, 20  # for each point of the final front


@record
class Counts(Record):
    onlookers: int  # in the present cycle
    credit: int  # flights that the swarm is owed
    swarming: bool  # in the present cycle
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
    away: Bools  # sources whose probe or scout has yet to return
    choice: Choice
    swarm: Swarm  # its sources follow those that are probed


@kernel
def _modelling(hive: Hive, settings: Settings) -> bool:
    return bool(hive.clock.proposed < settings.modelled)


@kernel
def call_employed(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """The swarm flies as one, once the model has had its turn."""
    state, swarm, progress = memory.state, memory.swarm, memory.swarm.progress
    if bee == 0:
        size = len(swarm.weights)
        state.credit = min(state.credit, size) + _SWARM_PACE * progress.probed
        state.swarming = (
            state.credit >= size
            and progress.flights < progress.budget
            and not _modelling(hive, settings)
        )
        if state.swarming:
            state.credit -= size
            take_bearings(hive, swarm)
    for source in range(bee, len(hive.trials) if state.swarming else progress.probed):
        if not memory.away[source]:
            return source
    return NOBODY


@kernel
def send_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    if move.bee >= memory.swarm.progress.probed:
        propose_swarming(hive, move, memory.swarm)
        return
    far = settings.far_probes * (1.0 - square(share_spent(hive.clock)))
    if memory.age[move.bee] < 0 or settings.leave_out == FAR_PROBES:
        far = 0.0
    propose_probe(hive, move, memory.probes, far, settings.leave_out != PARABOLAS)
    memory.age[move.bee] += 1
    memory.away[move.bee] = True


@kernel
def judge_employed(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    remember(memory.choice.model, hive.candidates, move.row)
    if move.bee < memory.swarm.progress.probed:
        _judge_probe(hive, memory, move)
    else:
        judge_swarming(hive, move, memory.swarm)
        offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)


@kernel
def _judge_probe(hive: Hive, memory: Memory, move: MoveRecord) -> None:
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
    hive.trials[source], memory.away[source] = failures, False


@kernel
def call_onlookers(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    """Their number grows as the budget runs out, and each dance is danced as much as it pays."""
    if bee == 0:
        late = square(share_spent(hive.clock))
        share = _MODELLED_CROWD if _modelling(hive, settings) else (1 + 15 * late) / 16
        count = memory.swarm.progress.probed * settings.onlookers * share
        idle = hive.archive.status.size == 0 or settings.leave_out == ONLOOKERS
        memory.state.onlookers = 0 if idle else max(1, int(count + 0.5))
        best = max(memory.payoffs[0], memory.payoffs[1], memory.payoffs[2], 1e-12)
        for kind in range(len(memory.weights)):
            merit = 1.0 if settings.leave_out == LEARNING else memory.payoffs[kind] / best
            memory.weights[kind] = _DANCE_PRIORS[kind] * (0.2 + merit)
    return bee if bee < memory.state.onlookers else NOBODY


@kernel
def send_onlooker(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Vary a member beside a gap or at an end of the front, for the archive alone."""
    member = draw_lonely(hive.archive, hive.random, 1.0 if settings.leave_out == AIMING else 50.0)
    if _modelling(hive, settings):
        choose(hive, move, memory.choice, member)
        return
    rule = NEIGHBOURS_RULE + draw_by_weight(hive, memory.weights)
    if rule == NEIGHBOURS_RULE and hive.archive.status.size < 3:
        rule = NUDGE_RULE
    dance(hive, move, member, rule)


@kernel
def judge_dance(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    status = hive.archive.status
    changes, size = status.changes, status.size
    taken = offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)
    move.verdict = Verdict.TAKEN.value if taken else Verdict.TURNED_AWAY.value
    remember(memory.choice.model, hive.candidates, move.row)
    if move.rule == CHOSEN_RULE:
        forget_hope(memory.choice, move)
        return
    payoff = float(status.changes - changes)
    if payoff == 1.0 and status.size == size:  # it only won a box that was held already
        payoff = 0.15
    kind = move.rule - NEIGHBOURS_RULE
    memory.payoffs[kind] += 0.002 * (payoff - memory.payoffs[kind])


@kernel
def call_scouts(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    for source in range(bee, memory.swarm.progress.probed):
        if hive.trials[source] >= settings.limit and not memory.away[source]:
            return source
    return NOBODY


@kernel
def send_scout(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    """Hop from a lonely member along a variable that trades one objective for another."""
    archive, source, step = hive.archive, move.bee % hive.initial_sources, _WIDEST_STEP
    memory.age[source], memory.away[source] = 0, True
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
def judge_scout(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    offer_to_boxes(hive.archive, memory.boxes, hive.candidates, move.row)
    remember(memory.choice.model, hive.candidates, move.row)
    moves.take_the_place(hive, settings, memory, move)
    copy_row(hive.sources.F, move.source, memory.marks, move.source)
    begin_search(hive, memory.probes, move.source)
    memory.away[move.source] = False


@kernel
def while_foraging(hive: Hive, settings: Settings, memory: Memory, bee: int) -> int:
    return NOBODY if bee or budget_spent(hive.clock) else 0


@kernel
def survey(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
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
        for source in range(memory.swarm.progress.probed):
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
def leave_to_conclude(hive: Hive, settings: Settings, memory: Memory, move: MoveRecord) -> None:
    pass


CYCLE = (
    initial_phase(send_scout, judge_scout),
    PhaseSpec(Phase.EMPLOYED, send_employed, judge_employed, call_employed),
    PhaseSpec(Phase.ONLOOKER, send_onlooker, judge_dance, call_onlookers),
    PhaseSpec(Phase.SCOUT, send_scout, judge_scout, call_scouts),
    upkeep(Phase.GRID, survey, while_foraging),
    upkeep(Phase.TRUNCATION, leave_to_conclude, at_the_end),
)


def conclude(hive: Hive, settings: Settings) -> None:
    archive = hive.archive
    F = archive.points.F[archive.slots[: archive.status.size]]
    keep_only(archive, select_subset(F, int(settings.archive_size)))


def layout(problem: Problem, settings: Settings) -> Layout:
    sources, size, n_var, n_obj = (
        int(settings.sources),
        int(settings.archive_size),
        problem.n_var,
        problem.n_obj,
    )
    state, swarm = Counts(), new_swarm(sources, int(settings.swarming), n_var, n_obj)
    sources, modelled = sources + len(swarm.weights), int(settings.modelled)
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
        new_choice(modelled, n_var, n_obj),
        swarm,
    )
    memory.boxes.epsilon[:] = FINEST
    archive = new_archive(256, n_var, n_obj, headroom=2)
    initial_points = min(max(24, 5 * n_var), modelled // 4)  # the model's first designs
    return Layout(sources, archive, memory, initial_points=initial_points, costly=modelled > 0)


FORAGER = Algorithm(
    name="forager",
    title="Forager",
    summary="Hivefront's own: bees probe, swarm and aim at gaps, as the budget allows.",
    origin="Hivefront's own algorithm, not a paper's",
    parameters=card.PARAMETERS,
    presets=(Preset("Classroom", 3000, lambda problem: _CLASSROOM), demo.FORAGER),
    phases=(Phase.EMPLOYED, Phase.ONLOOKER, Phase.SCOUT, Phase.GRID),
    rules=card.RULES,
    pseudocode=card.PSEUDOCODE,
    layout=layout,
    driver=driver_for(CYCLE, __name__),
    conclude=conclude,
    grid=lambda hive, settings, memory: describe_boxes(hive.archive, memory.boxes),
)
