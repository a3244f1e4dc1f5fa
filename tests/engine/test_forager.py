"""Each step of Forager against docs/forager.md, with its memory before and after in view."""

import math
from typing import Any, NamedTuple

import moocore
import numpy as np
import pytest
from brute import beats, follow, happens, is_uniform, pair, row_of

import hivefront as hf
from hivefront import Phase, Verdict
from hivefront.algorithms.forager.archive_moves import draw_hop
from hivefront.algorithms.forager.subset_selection import select_subset
from hivefront.archives import sampling
from hivefront.archives.epsilon_fitting import EXTENT_SAMPLE_SIZE, robust_extent
from hivefront.archives.scales import to_scales
from hivefront.core import archive as archives
from hivefront.core.arrays import copy_state
from hivefront.core.points import new_points
from hivefront.core.random import new_random

BUDGET, OPTIONS = 1800, {"sources": 4, "limit": 14, "archive_size": 4, "onlookers": 2.0}
OPTIONS |= {"modelled": 0, "swarming": 0}  # test_forager_model.py and _swarm.py have those
NEAR, FAR, PARABOLA, DIFFERENCE, MIXING, MUTATION, HOP, TREND = hf.get_algorithm("forager").rules[
    :8
]


def bowl(x):
    rest = (x[1] - 2) ** 2 + (x[3] + 1) ** 2
    return x[0] ** 2 + rest, 9 * ((x[0] - 4) ** 2 + rest)


BOWL = hf.Problem(bowl, [-9, -5, 7, -20], [9, 15, 7, 20], constraints=lambda x: x[1] - 6)


class Step(NamedTuple):
    before: hf.Snapshot
    event: Any
    after: hf.Snapshot
    knew: Any
    knows: Any


def steps_of(problem, budget=BUDGET, **options):
    setup = hf.Setup.of(problem, "forager", evaluations=budget, parameters=OPTIONS | options)
    run = hf.Run(setup, history=False)
    now, steps = (run.snapshot(), copy_state(run._stepper.memory)), []
    while not run.finished and len(steps) < 2 * budget:
        then, (event,) = now, run.step()
        now = run.snapshot(), copy_state(run._stepper.memory)
        steps.append(Step(then[0], event, now[0], then[1], now[1]))
    assert run.finished
    return steps


@pytest.fixture(scope="module")
def steps():
    return steps_of(BOWL)


def of(steps, phase):
    return [each for each in steps if each.event.phase == phase]


def height(probes, f):
    return sum(to_scales(probes.scales, f[None])[0] / probes.unit)


def log_shares(values, least, greatest):
    return np.log(np.abs(values) / least) / math.log(greatest / least)


def test_every_candidate_follows_its_rule(steps):
    borrowed = []
    for before, move, *_ in (
        of(steps, Phase.EMPLOYED) + of(steps, Phase.ONLOOKER) + of(steps, Phase.SCOUT)
    ):
        j, numbers = move.variable, move.operands
        base = move.partner if move.phase == Phase.SCOUT else move.source
        row_of(before.sources if move.phase == Phase.EMPLOYED else before.front, base)
        assert base.x[j] == next(iter(numbers.values()))
        step = np.eye(4)[j] * numbers.get("h", 0)
        if "φ" in numbers:
            among = before.front
            rows = [row_of(among, each) for each in (move.partner, move.guide)]
            assert rows[0] != rows[1] and (numbers["a"], numbers["b"]) == tuple(among.X[rows, j])
            step = numbers["φ"] * (move.partner.x - move.guide.x)
        wanted = np.clip(base.x + step, BOWL.lower, BOWL.upper)
        if move.rule == MIXING:
            row_of(before.front, move.partner)
            free = (np.arange(4) != j) & (move.partner.x != base.x)
            borrowed += list((move.candidate.x == move.partner.x)[free])
            wanted = np.where(free & (move.candidate.x == move.partner.x), move.partner.x, wanted)
        assert np.array_equal(move.candidate.x, wanted)
        assert (move.index is None) == (move.phase == Phase.ONLOOKER)
    assert happens(borrowed, 0.5)


def searches(steps):
    """Yield each source's tries at one variable, with the variable before, if it is known."""
    for source in range(4):
        tries, last = [], None
        for each in (each for each in steps if getattr(each.event, "index", None) == source):
            if each.event.phase != Phase.EMPLOYED:
                tries, last = [], None
            elif tries and each.event.variable != tries[0].event.variable:
                yield tries, each, last
                tries, last = [each], tries[0].event.variable
            else:
                tries.append(each)


def test_two_probes_then_the_lowest_point_of_their_parabola(steps):
    lengths, far_places, vertices = [], [], 0
    for tries, following, last in searches(steps):
        first, second, *third = (each.event for each in tries)
        j, source, x = first.variable, first.index, first.source.x[first.variable]
        low, high = BOWL.lower[j], BOWL.upper[j]
        assert first.rule == second.rule != PARABOLA and j == {0: 1, 1: 3, 2: 3, 3: 0}.get(last, j)
        if j == 2:
            continue
        one, two, now = first.candidate.x[j], second.candidate.x[j], second.source.x[j]
        step = tries[0].knew.probes.steps[source, j]
        if first.rule == FAR:
            far_places += [
                (one - low) / (high - low),
                *[(two - low) / (high - low)] * int(now == x),
            ]
        else:
            lengths.append(first.operands["h"] / (high - low) / step)
        if now != x or first.rule == NEAR:
            wanted = np.clip(now + 2 * (now - x) if now != x else 2 * x - one, low, high)
            assert two == pytest.approx((x + one) / 2 if wanted == now else wanted)

        points = first.source, first.candidate, second.candidate
        probes = [each.knew.probes for each in (tries[0], tries[0], tries[1])]
        heights = [each.violation for each in points]
        if not all(heights):
            heights = [height(own, each.f) for each, own in zip(points, probes, strict=True)]
        end = following.before.sources.X[source, j]
        if min(abs(x - one), abs(x - two), abs(one - two)) > 1e-3 and not all(
            p.violation for p in points
        ):
            bend, slope, _ = np.polyfit([0, one - x, two - x], heights, 2)
            vertex = np.clip(x - slope / bend / 2, low, high)
            held = tries[1].after.sources.X[source, j]
            if third:
                assert third[0].rule == PARABOLA and third[0].candidate.x[j] == pytest.approx(
                    vertex, abs=1e-5
                )
                assert bend > 0 and len(third) == 1 and third[0].candidate.x[j] != held
                vertices += 1
            else:
                assert bend < 1e-9 or abs(vertex - held) < 1e-5
        moved, wanted = abs(end - x) / (high - low), step
        if moved or first.rule == NEAR:
            wanted = max(moved * (0.5 if first.rule == NEAR else 0.1), 0.2 * step)
        assert following.knows.probes.steps[source, j] == pytest.approx(
            wanted if wanted > 1e-6 else 0.1
        )
    assert is_uniform(np.abs(lengths), 0.5, 1.5) and happens(np.greater(lengths, 0), 0.5)
    assert is_uniform(far_places) and vertices > 20


def test_far_probes_grow_rare_and_spare_a_scouts_find():
    draws, age = [], {}
    for before, move, _, knew, knows in steps_of(BOWL, 1200, limit=60):
        if move.phase in (Phase.INITIAL, Phase.SCOUT):
            age[move.index] = -40 * (move.phase == Phase.SCOUT)
        elif move.phase == Phase.EMPLOYED:
            assert knew.age[move.index] == age[move.index]
            chance = 0.8 * (1 - (before.evaluations / 1200) ** 2) * (age[move.index] >= 0)
            if knows.probes.tries[move.index] == 1:
                draws.append((int(move.rule == FAR), np.array([1 - chance, chance])))
            age[move.index] += 1
    assert follow(draws)


def test_only_a_real_gain_resets_the_counter(steps):
    marks = {}
    for before, move, after, knew, knows in steps:
        if move.phase in (Phase.INITIAL, Phase.SCOUT):
            marks[move.index] = move.candidate.f
            assert after.sources.found[move.index] == move.candidate.found and move.trials == 0
            assert any(change.found == move.candidate.found for change in move.changes)
        elif move.phase == Phase.EMPLOYED:
            new, old, j = pair(move.candidate), pair(move.source), move.variable
            gain = height(knew.probes, marks[move.index]) - height(knew.probes, new[0])
            real = move.kept and (gain > 0.001 or new[1] < 0.9 * old[1])
            assert (
                move.kept
                == beats(new, old)
                == (after.sources.found[move.index] == move.candidate.found)
            )
            assert move.trials == (0 if real else before.sources.trials[move.index] + 1)
            assert bool(move.changes) == (move.verdict != Verdict.DOMINATED)
            marks[move.index] = new[0] if real else marks[move.index]
            tied = not (beats((new[0], 0), (old[0], 0)) or beats((old[0], 0), (new[0], 0)))
            rate = 0.02 * (move.candidate.x[j] != move.source.x[j])
            assert knows.trade_offs[j] == pytest.approx(
                (1 - rate) * knew.trade_offs[j] + rate * tied
            )


def test_onlookers_grow_in_number_and_use_the_rules_that_pay(steps):
    draws, factors = [], {DIFFERENCE: [], MIXING: [], MUTATION: []}
    for before, move, after, knew, knows in of(steps, Phase.ONLOOKER):
        if move.bee == 0:
            count = max(round(8 * (1 + 15 * (before.evaluations / BUDGET) ** 2) / 16), 1)
            weights = np.multiply([1, 0.7, 0.35], 0.2 + knew.payoffs / knew.payoffs.max())
            assert knew.rule_weights == pytest.approx(weights)
        assert (after.phase != Phase.ONLOOKER) == (
            move.bee == count - 1
        ) or after.evaluations == BUDGET
        kind, changes = (
            list(factors).index(move.rule),
            sum(c.entered or c.left for c in move.changes),
        )
        if len(before.front.F) >= 3:
            draws.append((kind, weights))
        assert kind or len(before.front.F) >= 3
        assert move.kept == (move.candidate.found in after.front.found)
        payoff = 0.15 if any(c.reason == hf.Reason.WON_BOX for c in move.changes) else changes
        assert knows.payoffs[kind] == pytest.approx(0.998 * knew.payoffs[kind] + 0.002 * payoff)
        if span := np.ptp([BOWL.lower, BOWL.upper], axis=0)[move.variable]:
            factors[move.rule].append(move.operands.get("φ") or move.operands["h"] / span)
    assert follow(draws) and is_uniform(factors[DIFFERENCE])
    assert is_uniform(log_shares(factors[MIXING], 0.0007, 0.3))
    assert is_uniform(log_shares(factors[MUTATION], 0.0007, 1)) and happens(
        np.greater(factors[MUTATION], 0), 0.5
    )


def test_scouts_hop_along_variables_that_trade(steps):
    draws, spans = [], BOWL.upper - BOWL.lower
    for before, move, _, knew, knows in of(steps, Phase.SCOUT):
        j, numbers = move.variable, move.operands
        assert before.sources.trials[move.index] >= 14
        draws.append((j, (spans > 0) * (knew.trade_offs**2 + 1e-6)))
        length = numbers["h"] if move.rule == HOP else numbers["φ"] * (numbers["a"] - numbers["b"])
        assert abs(numbers.get("φ", 0)) < 10 and move.candidate.x[j] != move.partner.x[j]
        share = abs(length / spans[j])
        assert knows.probes.steps[move.index] == pytest.approx([min(share, 0.25)] * 4)
    assert follow(draws)
    assert {each.event.rule for each in of(steps, Phase.SCOUT)} == {HOP, TREND}
    for cycle in of(steps, Phase.GRID)[1:]:
        own = [
            e.index
            for _, e, *_ in of(steps[: cycle.event.step][-30:], Phase.EMPLOYED)
            if e.cycle == cycle.event.cycle
        ]
        assert own == [0, 1, 2, 3] and cycle.before.sources.trials.max() < 14


def test_half_of_the_hops_land_in_the_wider_gap():
    line = hf.Problem(lambda x: (x[0], -x[0]), [0], [1e6])
    start = {"start": [[10], [11], [21]], "parameters": OPTIONS | {"sources": 3}}
    (run := hf.Run(hf.Setup.of(line, "forager", **start))).advance(3)
    hops = np.array([draw_hop(run._stepper.hive, 1, 0) for _ in range(1000)])
    assert happens(np.abs(hops) < 600, 0.5) and is_uniform(hops[np.abs(hops) < 600], 1, 9)
    assert is_uniform(log_shares(hops[np.abs(hops) > 600] / 1e6, 0.0007, 0.6))


def test_the_grid_is_fitted_every_sixteenth_cycle_and_as_the_run_grows(steps):
    next_scale_fit, boxed_fits = 0, 0
    for before, event, after, knew, knows in of(steps, Phase.GRID):
        scales = knows.grid.scales
        new_scales = not np.array_equal(knew.grid.scales, scales)
        moved = new_scales or not np.array_equal(knew.grid.epsilon, knows.grid.epsilon)
        was_boxed, boxed = (each.grid.width.max() > 1e-99 for each in (before, after))
        assert (boxed and moved) == (hf.Milestone.RESCALE in event.milestones)
        scales_are_due = event.evaluations >= next_scale_fit
        if scales_are_due:
            next_scale_fit = int(1.25 * event.evaluations)
        if event.cycle % 16 and not new_scales:
            assert np.array_equal(knew.probes.unit, knows.probes.unit)
            assert scales_are_due or not moved
            continue
        assert boxed == (was_boxed or len(before.front.F) > 8)
        front, sources = (to_scales(scales, each.F) for each in (after.front, after.sources))
        if boxed:
            boxed_fits += 1
            assert (after.grid.width < 2.6 * np.ptp(front, axis=0) / 28).all()
            assert np.array_equal(after.grid.cells, np.floor(front / after.grid.width))
            best_corners, worst_corners = after.grid.corners()
            assert ((best_corners <= after.front.F) & (worst_corners > after.front.F)).all()
        wanted = np.maximum(np.ptp(front, axis=0), 0.03 * np.ptp(sources, axis=0))
        near = (wanted > 0.67 * knew.probes.unit) & (wanted < 1.5 * knew.probes.unit)
        assert knows.probes.unit == pytest.approx(np.where(near, knew.probes.unit, wanted))
    assert boxed_fits > 5
    assert [each.event.step for each in of(steps, Phase.TRUNCATION)] == [len(steps)]
    assert len(steps[-1].after.front.F) == 4 and steps[-2].event.phase != Phase.GRID


@pytest.mark.parametrize(
    ("part", "gone"),
    [
        ("parabolas", {PARABOLA}),
        ("far_probes", {FAR}),
        ("onlookers", {DIFFERENCE, MIXING, MUTATION}),
        ("trends", {TREND}),
        ("hops", {HOP, TREND}),
    ],
)
def test_a_part_can_be_left_out(part, gone):
    used = {getattr(each.event, "rule", None) for each in steps_of(BOWL, 900, leave_out=part)}
    assert used == {None, *hf.get_algorithm("forager").rules[:8]} - gone


def archive_of(F):
    archive, points = archives.new_archive(len(F), 1, len(F[0])), new_points(len(F), 1, len(F[0]))
    points.F[:], points.violation[:], points.found[:] = F, 0, range(1, len(F) + 1)
    assert all(archives.offer(archive, points, i) for i in range(len(F)))
    return archive


def log_uniform_chances(greatest):
    """The chances that the whole part of a log-uniform number from 1 is 1, 2, …"""
    return np.diff(np.log(np.arange(1, greatest + 1))) / math.log(greatest)


def test_the_widest_gap_wins_a_tournament_of_random_size():
    f = np.array([0, 1, 3, 8, 9, 16, 20, 21.5, 23, 40])
    archive, random = archive_of(np.c_[f, -f]), new_random(1)
    gaps = np.r_[np.inf, f[2:] - f[:-2], np.inf]
    beaten, level = ((gaps[:, None] > gaps).mean(axis=1), (gaps[:, None] >= gaps).mean(axis=1))
    sizes = enumerate(log_uniform_chances(7), 1)
    chances = sum(p * (level**n - beaten**n) / (level - beaten) for n, p in sizes)
    assert follow([(sampling.draw_isolated(archive, random, 6.0), chances) for _ in range(3000)])


def test_neighbours_are_drawn_near_and_far():
    f, random = np.arange(30.0), new_random(1)
    archive, away = archive_of(np.c_[f, -f]), np.abs(f - 9)
    bands = [(away <= reach) & (away > 0) for reach in range(1, 120)]
    chances = sum(
        p * band / band.sum() for p, band in zip(log_uniform_chances(120), bands, strict=True)
    )
    assert follow([(sampling.draw_neighbour(archive, random, 9), chances) for _ in range(3000)])
    F = np.random.default_rng(0).dirichlet([1, 1, 1], 100)
    archive = archive_of(F := F[np.argsort(F[:, 0])])
    apart = np.linalg.norm(F[:, None] - F, axis=2)
    ranks = [
        apart[m].argsort().tolist().index(sampling.draw_neighbour(archive, random, m))
        for m in range(100)
        for _ in range(5)
    ]
    assert min(ranks) == 1 and 3 <= np.median(ranks) <= 9 and np.quantile(ranks, 0.9) > 18
    isolated = [sampling.draw_isolated(archive, random, 20.0) for _ in range(300)]
    assert np.sort(apart)[isolated, 1:4].mean() > 1.2 * np.sort(apart)[:, 1:4].mean()


def test_outliers_do_not_stretch_the_grid():
    f = np.linspace(2, 3, 200)
    work = np.zeros(EXTENT_SAMPLE_SIZE)
    assert robust_extent(archive_of(np.c_[f, -f]), 0, work) == 1
    assert 1 < robust_extent(archive_of(np.c_[[*f, 1e6], [*-f, -3.001]]), 0, work) < 3.2


def test_every_point_comes_back_when_they_all_fit(formulas):
    text = "[variables]\nn = {min=0, max=96, integer=true}\nm = {min=0, max=5, integer=true}\n"
    text += '[minimize]\nf = "n^4 + m"\ng = "1/(1 + n) + m"'
    assert hf.minimize(formulas(text), evaluations=4000, modelled=0).X.tolist() == [
        [n, 0] for n in range(97)
    ]


@pytest.mark.parametrize("n_obj", [2, 3, 6])
def test_the_final_subset_keeps_the_hypervolume_despite_outliers(n_obj):
    F = np.abs(np.random.default_rng(0).standard_normal((90, n_obj)))
    F /= np.linalg.norm(F, axis=1, keepdims=True)
    F = (F - F.min(axis=0)) / np.ptp(F, axis=0)
    outliers = F[F.argmin(axis=0)] - 1e-6 * np.eye(n_obj) + 1e4 * np.roll(np.eye(n_obj), 1, axis=1)
    found, best = np.vstack([F, outliers]), []

    def volume(rows):
        return moocore.hypervolume(found[rows], ref=[1.1] * n_obj)

    while len(best) < 15:
        best.append(max(range(90), key=lambda row: volume([*best, row])))
    kept = select_subset(found, 15 + n_obj)
    assert set(range(90, 90 + n_obj)) <= set(kept)  # each is the best in one objective
    assert len(set(kept)) == 15 + n_obj and volume(kept) >= 0.98 * volume(best)


def test_going_back_to_the_end_does_not_thin_the_front_again(monkeypatch):
    setup = hf.Setup.of("Poloni", "forager", evaluations=BUDGET, parameters=OPTIONS)
    (run := hf.Run(setup)).advance()
    front, end = run.result().X, run.position
    monkeypatch.setattr("hivefront.algorithms.forager.upkeep.select_subset", None)
    run.seek(step=end.step - 1)
    assert len(run.result().X) > len(front)
    run.seek(evaluations=BUDGET)
    assert run.position == end and np.array_equal(run.result().X, front)
