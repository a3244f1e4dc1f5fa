"""Every step of the papers' algorithms against its definition. Nothing here knows the pins."""

import itertools
import math

import brute
import numpy as np
import pytest
from brute import beats, evenly, follow, is_uniform, pair, pairs, row_of, watch

import hivefront as hf
from hivefront import Milestone, Phase, Verdict

SMALL = {
    "moabc": {"colony_size": 10, "limit": 4, "w1": 0.3, "w2": 1.7},
    "rmoabc": {"colony_size": 10, "limit": 4, "archive_size": 6, "divisions": 3},
    "dmcmoabc": {"K": 3, "S": 8, "R": 0.5, "archive_size": 9},
}
BEES = Phase.EMPLOYED, Phase.ONLOOKER
PROBLEMS = ["Tanaka", "DTLZ2"]


def moves_of(story, *phases):
    return [each for each in story if each[1].phase in phases]


@pytest.fixture(scope="module", params=itertools.product(SMALL, PROBLEMS), ids="-".join)
def story(request):
    algorithm, problem = request.param
    return list(watch(problem, algorithm, 703, **SMALL[algorithm]))


def test_a_step_follows_the_papers_equation(story):
    setup = story[0][0].setup
    problem, name = setup.problem, setup.algorithm.name
    for before, move, _ in moves_of(story, *BEES):
        j, phi = move.variable, move.operands["φ"]
        x, partner = before.sources.X[move.index], move.partner.x[j]
        if name == "moabc":
            value = x[j] + (0.3 if move.phase == Phase.EMPLOYED else 1.7) * phi * (x[j] - partner)
        elif name == "rmoabc":
            k = 0.5 + math.cos(math.pi * before.evaluations / 703 / 2) ** 2
            value = x[j] + k * phi * (x[j] - partner) + (2 - k) * (move.guide.x[j] - x[j])
        else:
            value = x[j] + phi * (x[j] - partner)
        expected = np.array(x)
        expected[j] = np.clip(value, problem.lower[j], problem.upper[j])
        assert move.candidate.x == pytest.approx(expected, abs=1e-12)
        assert not move.repaired
        assert move.candidate.found == move.evaluations == before.evaluations + 1
        assert not move.rule.typed and ("w2" in move.operands) == (
            name == "moabc" and move.phase == Phase.ONLOOKER
        )


def test_variables_partners_and_phi_are_drawn_evenly(story):
    setup, members, neighbours = story[0][0].setup, [], []
    steps = moves_of(story, *BEES)
    for before, move, _ in steps:
        name, sources = setup.algorithm.name, before.sources
        if member := {"moabc": move.partner, "rmoabc": move.guide}.get(name):
            members.append(evenly(row_of(before.front, member), len(before.front.F)))
        if name != "moabc":
            others = sources.colony == sources.colony[move.index]
            others[move.index] = False
            rows = np.flatnonzero(sources.found[others] == move.partner.found)
            neighbours.append(evenly(np.random.default_rng(move.step).choice(rows), others.sum()))
    assert all(follow(draws) for draws in (members, neighbours) if draws)
    assert follow([evenly(move.variable, setup.problem.n_var) for _, move, _ in steps])
    assert is_uniform([move.operands["φ"] for _, move, _ in steps], -1, 1)


def test_verdicts_and_counters(story):
    for before, move, after in moves_of(story, *BEES):
        new, old = pair(move.candidate), pairs(before.sources)[move.index]
        verdict = Verdict.DOMINATES if beats(new, old) else Verdict.DOMINATED
        if not (beats(new, old) or beats(old, new)):
            verdict = Verdict.TIED
            if before.setup.algorithm.name == "dmcmoabc":
                covered = any(beats(m, new) or (m[0] == new[0]).all() for m in pairs(before.front))
                verdict = Verdict.REFUSED if covered else Verdict.ARCHIVED
        assert move.verdict == verdict
        X, trials = np.array(before.sources.X), np.array(before.sources.trials)
        trials[move.index] = 0 if verdict > 0 else trials[move.index] + 1
        X[move.index] = move.candidate.x if verdict > 0 else X[move.index]
        assert np.array_equal(after.sources.X, X) and np.array_equal(after.sources.trials, trials)


def test_the_order_of_a_cycle(story):
    name, count = story[0][0].setup.algorithm.name, len(story[0][0].sources.X)
    colonies = 3 if name == "dmcmoabc" else 1
    upkeep = {"moabc": 1, "rmoabc": 3}.get(name, 0)
    closing = [(phase, None) for phase in (Phase.ARCHIVE, Phase.GRID, Phase.TRUNCATION)[:upkeep]]
    cycles = [list(steps) for _, steps in itertools.groupby(story, lambda each: each[1].cycle)]
    for number, steps in enumerate(cycles):
        seen = [(event.phase, getattr(event, "bee", None)) for _, event, _ in steps]
        wanted = [(phase, bee) for phase in BEES for bee in range(count // colonies)] * colonies
        if number == 0:
            wanted = [(Phase.INITIAL, bee) for bee in range(count)]
        elif upkeep and len(steps) > len(wanted):
            trials = steps[len(wanted)][0].sources.trials
            wanted += [(Phase.SCOUT, source) for source in np.flatnonzero(trials >= 4)]
        elif seen[-1][0] == Phase.MIGRATION:
            wanted += [(Phase.MIGRATION, 0)]
        if steps is cycles[-1]:
            wanted = wanted[: 703 - steps[0][0].evaluations]
        assert seen == wanted + closing and steps[0][1].cycle == number
        assert [Milestone.CYCLE in e.milestones for _, e, _ in steps] == [False] * (
            len(steps) - 1
        ) + [True]
        employed = [move.index for _, move, _ in moves_of(steps, Phase.EMPLOYED)]
        assert employed == list(range(len(employed)))
    assert story[-1][2].evaluations == 703 and story[-1][2].finished


def test_milestones_say_what_happened(story):
    for before, event, after in story:
        assert (before.phase, before.cycle) == (event.phase, event.cycle)
        assert (Milestone.PHASE in event.milestones) == (after.phase != event.phase)
        for name in ("SCOUT", "MIGRATION"):
            assert (Milestone[name] in event.milestones) == (event.phase == Phase[name])
        changed = any(change.entered or change.left for change in event.changes)
        assert (Milestone.ARCHIVE_CHANGE in event.milestones) == changed
        if before.grid and after.grid:
            same = [
                np.array_equal(getattr(before.grid, a), getattr(after.grid, a))
                for a in ("origin", "width")
            ]
            assert (Milestone.RESCALE in event.milestones) != all(same)


def test_the_tally_and_the_marks_count_the_events(story):
    run = hf.Run(story[0][0].setup)
    run.advance()
    tally, marks = run.tally(), run.recording().marks
    moves = [move for _, move, _ in moves_of(story, Phase.INITIAL, *BEES, Phase.SCOUT)]
    finders = {move.candidate.found: move for move in moves}
    entries = [finders[c.found] for _, event, _ in story for c in event.changes if c.entered]
    for phase in Phase:
        own = [move for move in moves if move.phase == phase]
        assert (tally.tries[phase], tally.kept[phase]) == (len(own), sum(m.kept for m in own))
        assert tally.entries[phase] == sum(move.phase == phase for move in entries)
    colonies = [move.colony or 0 for move in entries if move.phase != Phase.INITIAL]
    assert tally.colony_entries.tolist() == np.bincount(colonies).tolist()
    for name in ("scout", "migration"):
        events = [e for _, e, _ in moves_of(story, Phase[name.upper()])]
        assert marks[name].tolist() == [[e.step, e.evaluations] for e in events]


def test_new_sources_are_scattered_evenly():
    problem = hf.Problem(lambda x: (1, 1), [-3, 10, 2], [5, 11, 4], integers=[2])
    story = list(watch(problem, "moabc", 900, colony_size=10, limit=1))
    fresh = moves_of(story, Phase.INITIAL, Phase.SCOUT)
    X = np.array([move.candidate.x for _, move, _ in fresh])
    assert is_uniform(X[:, 0], -3, 5) and is_uniform(X[:, 1], 10, 11)
    assert follow([evenly(int(x) - 2, 3) for x in X[:, 2]])
    for _, move, after in fresh:
        assert (move.rule, move.variable, move.verdict, move.trials) == (
            None,
            None,
            Verdict.PLACED,
            0,
        )
        assert row_of(after.sources, move.candidate) == move.index == move.bee


@pytest.mark.parametrize(("algorithm", "base"), [("moabc", 0), ("rmoabc", 1)])
@pytest.mark.parametrize("problem", ["Tanaka", "ZDT1"])
def test_onlookers_pick_by_how_many_a_source_dominates(algorithm, base, problem):
    draws = []
    story = watch(problem, algorithm, 900, colony_size=12, limit=3)
    for before, move, _ in moves_of(story, Phase.ONLOOKER):
        if move.bee == 0:
            sources = pairs(before.sources)
            weights = np.array([base + sum(beats(a, b) for b in sources) for a in sources], float)
            chances = weights / weights.sum() if weights.any() else np.full(6, 1 / 6)
        assert before.sources.chances == pytest.approx(chances)
        assert move.chance == pytest.approx(chances[move.index])
        draws.append((move.index, chances))
    assert follow(draws)


def fitness_of(snapshot, colony):
    own = snapshot.sources.colony == colony
    sources = list(itertools.compress(pairs(snapshot.sources), own))
    return brute.spea2(sources, pairs(snapshot.front))


def tied_problem(n_obj):
    """Its objectives take few values, so that ties are common."""
    return hf.Problem(
        lambda x: np.round([*x[: n_obj - 1], 3 - sum(x**2)], 1), [0] * 4, [1] * 4, n_obj
    )


@pytest.mark.parametrize("problem", [*PROBLEMS, "ZDT1", tied_problem(2), tied_problem(3)], ids=str)
def test_onlookers_walk_round_by_spea2_fitness(problem):
    draws = []
    story = watch(problem, "dmcmoabc", 500, K=2, S=8, R=0, archive_size=8)
    for before, move, _ in moves_of(story, Phase.ONLOOKER):
        if move.bee == 0:
            fitness, start = fitness_of(before, move.colony), 0
            stops = 1 - fitness / fitness.sum()
        assert before.sources.chances[4 * move.colony :][:4] == pytest.approx(stops)
        assert move.chance == pytest.approx(stops[move.index % 4])
        ahead = np.roll(stops, -start)
        draws.append(((move.index - start) % 4, ahead * np.cumprod([1, *(1 - ahead[:-1])])))
        start = (move.index + 1) % 4
    assert follow(draws)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_loneliest_member_replaces_a_random_colonys_worst(problem):
    story = list(watch(problem, "dmcmoabc", 1000, K=3, S=4, R=0.7, archive_size=9))
    migrations = moves_of(story, Phase.MIGRATION)
    for before, move, after in migrations:
        by_age = np.argsort(before.front.found)
        distances = brute.crowding(before.front.F[by_age])
        own = distances[by_age.tolist().index(row_of(before.front, move.candidate))]
        assert move.operands["distance"] == pytest.approx(own)
        if finite := distances[np.isfinite(distances)].tolist():
            assert own == pytest.approx(max(finite))
            assert np.array_equal(before.elite, move.candidate.f)
        fitness = fitness_of(before, move.colony)
        assert move.operands["fitness"] == pytest.approx(fitness.max())
        assert fitness[move.index % 2] == pytest.approx(fitness.max())
        assert after.sources.found[move.index] == move.candidate.found
        assert (after.evaluations, move.variable) == (before.evaluations, None)
    assert follow([evenly(move.colony, 3) for _, move, _ in migrations])
    cycles = {move.cycle for _, move, _ in migrations}
    assert brute.happens([cycle in cycles for cycle in range(1, story[-1][1].cycle)], 0.7)


def test_moabcs_other_readings():
    readings = {"phi": "positive", "scout": "if_better", "onlooker": "partner", "limit": 3}
    story, draws = list(watch("Tanaka", "moabc", 600, colony_size=10, **readings)), []
    assert is_uniform([move.operands["φ"] for _, move, _ in moves_of(story, *BEES)])
    for before, move, _ in moves_of(story, Phase.ONLOOKER):
        assert move.index == move.bee and move.operands["n"] == move.partner.x[move.variable]
        draws.append((row_of(before.sources, move.partner), before.sources.chances))
    assert follow(draws)
    scouts = [move for _, move, _ in moves_of(story, Phase.SCOUT)]
    assert all(m.kept == beats(pair(m.candidate), pair(m.source)) and not m.trials for m in scouts)
    assert {move.kept for move in scouts} == {True, False}


@pytest.mark.parametrize("offer", ["sources", "candidates"])
def test_what_moabc_offers_to_its_archive(offer):
    for _, move, _ in moves_of(
        watch("Tanaka", "moabc", 200, offer=offer, limit=2), *BEES, Phase.SCOUT
    ):
        offered = [change.found for change in move.changes if not change.left]
        assert offered == [move.candidate.found] * (offer == "candidates")


def test_a_partner_that_is_the_source_itself_is_explained():
    for _, move, after in moves_of(watch("Tanaka", "moabc", 200, colony_size=4), *BEES):
        said = "copy of the source" in hf.explain(move, after.setup.problem).action
        assert said == (move.partner.found == move.source.found)


def test_an_automatic_epsilon_follows_the_archives_extent():
    for problem, boxes in (("Binh-Korn", 200), ("DTLZ2", 33)):
        *_, (_, _, end) = watch(problem, "moabc", 600)
        ratios = np.ptp(end.front.F, axis=0) / boxes / end.grid.width
        assert ((ratios > 1 / 1.4) & (ratios < 1.4)).all()
        assert end.grid.width.tolist() == pytest.approx([float(f"{w:.2g}") for w in end.grid.width])


def test_an_edit_refits_the_grid_at_once():
    for algorithm, change in (("moabc", {"epsilon": 9}), ("rmoabc", {"divisions": 2})):
        run = hf.Run(hf.Setup.of("Binh-Korn", algorithm, evaluations=400))
        run.advance(300)
        F = run.result().F
        run.edit(**change)
        now = run.snapshot()
        assert now.grid.width == pytest.approx(
            [9, 9] if "epsilon" in change else np.ptp(F, axis=0) / 2
        )
        assert now.grid.counts.sum() == len(now.front.F) >= len(now.grid.cells) > 1
        best, worst = now.grid.corners()
        assert all(((best <= f) & (f <= worst + 1e-9)).all(axis=1).any() for f in now.front.F)


def test_random_numbers_are_splitmix64():
    state, mask, wanted = int(np.random.SeedSequence(5).generate_state(1, np.uint64)[0]), 2**64, []
    for _ in range(3):
        state = z = (state + 0x9E3779B97F4A7C15) % mask
        for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
            z = (z ^ (z >> shift)) * factor % mask
        wanted.append(((z ^ (z >> 31)) >> 11) / 2**53)
    run = hf.Run(hf.Setup.of(hf.Problem(None, [0] * 3, [1] * 3), "moabc", seed=5))
    assert run.ask().tolist() == [wanted]
