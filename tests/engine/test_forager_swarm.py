"""Each flight of Forager's swarm against docs/forager.md."""

import numpy as np
import pytest
from brute import follow, happens, is_uniform

import hivefront as hf
from hivefront import Phase
from hivefront.algorithms.subproblems import directions

FOLLOWING, BORROWING, CROSSING = RULES = hf.get_algorithm("forager").rules[9:12]
PROBED, SIZE, FLIGHTS = 2, 18, 800
PROBLEM = hf.Problem(
    lambda x: (sum(np.sin(9 * x) + x), sum(np.cos(7 * x) - x)),
    [-1] * 5,
    [3] * 5,
    constraints=lambda x: x[0] + x[1] - 1,
)


@pytest.fixture(scope="module")
def flights():
    options = {"sources": PROBED, "modelled": 0, "swarming": FLIGHTS}
    run, found = hf.Run(hf.Setup.of(PROBLEM, "forager", evaluations=1300, parameters=options)), []
    while not run.finished:
        before, (move,) = run.snapshot(), run.step()
        if getattr(move, "rule", None) in RULES:
            found.append((before, move, run.snapshot()))
        elif move.phase in (Phase.EMPLOYED, Phase.SCOUT):
            assert move.index < PROBED
    return found


def test_the_swarm_flies_as_one_until_its_budget_is_spent(flights):
    assert [move.index - PROBED for _, move, _ in flights] == [*range(SIZE)] * 45
    assert flights[-1][1].cycle == pytest.approx(FLIGHTS / 6 / PROBED, abs=2)
    assert follow([(RULES.index(m.rule), np.array([0.32, 0.2, 0.48])) for _, m, _ in flights])


def test_every_candidate_follows_its_rule(flights):
    factors, crossed, borrowed, steps = [], [], [], []
    for before, move, _ in flights:
        x, g, v, j, numbers = (
            move.source.x,
            move.partner.x,
            move.candidate.x,
            move.variable,
            move.operands,
        )
        swarm, others = before.sources.X[PROBED:], np.arange(5) != j
        assert move.partner.found in (*before.sources.found[PROBED:], *before.front.found)
        if move.rule == CROSSING:
            assert ((v == x) | (v == g))[others].all() and numbers["x"] in (x[j], g[j])
            assert v[j] == np.clip(numbers["x"] + numbers["h"], -1, 3)
            crossed += list((v == g)[others & (x != g)])
            steps.append(np.log(abs(numbers["h"]) / 4))
            continue
        a, b = (swarm[swarm[:, j] == numbers[name]] for name in "ab")
        apart, F = (a[:, None] - b).reshape(-1, 5), numbers["F"]
        wanted = np.clip(
            x + F * (g - x + apart) if move.rule == FOLLOWING else g + F * apart, -1, 3
        )
        kept = others & (v == x) & (move.rule == BORROWING)
        assert (np.isclose(wanted, v) | kept).all(axis=1).any() and numbers["g"] == g[j]
        borrowed += list((v != x)[others & (abs(x - 1) < 2)]) * (move.rule == BORROWING)
        factors.append(F)
    assert is_uniform(factors, 0.325, 0.975) and is_uniform(steps, np.log(0.003), np.log(0.5))
    assert happens(crossed, 0.5) and np.mean(borrowed) == pytest.approx(0.25, abs=0.08)


def test_a_source_keeps_what_serves_its_weighting_and_forgives_less_and_less(flights):
    first = np.exp(np.log(flights[0][0].sources.violation[PROBED:].clip(1e-12)).mean())
    guides, adopted = [], []
    for count, (before, move, after) in enumerate(flights):
        F, violation = before.sources.F[PROBED:], before.sources.violation[PROBED:]
        if move.index == PROBED:
            unit = F.mean(axis=0) - F.min(axis=0)
            ideal, tolerance = F.min(axis=0) - 0.7 * unit, first * max(1 - count / 480, 0) ** 3
        weights = 1 / (directions(SIZE, 2)[move.index - PROBED] + 0.01)

        def cost(f, violation, scale=weights / unit, ideal=ideal, tolerance=tolerance):
            values = (f - ideal) * scale
            return (
                (violation, 0) if violation > tolerance else (0, values.max() + 0.05 * values.sum())
            )

        new, old, guide = (
            cost(p.f, p.violation) for p in (move.candidate, move.source, move.partner)
        )
        assert (
            move.kept == (new <= old) == (after.sources.found[move.index] == move.candidate.found)
        )
        assert move.trials == 0 and any(c.found == move.candidate.found for c in move.changes)
        guides.append(np.mean([cost(*each) < guide for each in zip(F, violation, strict=True)]))
        adopted.append(move.partner.found not in before.sources.found[PROBED:])
    assert np.mean(guides) < 0.25 and 2 * np.sum(adopted[:270]) < np.sum(adopted[-270:])


def test_front_quality_gains_from_the_swarm_where_variables_are_rotated():
    rotation = np.linalg.qr(np.random.default_rng(0).standard_normal((10, 10)))[0]

    def valleys(x):
        z = rotation @ x
        shared = sum(z[1:] ** 2 + 3 - 3 * np.cos(4 * z[1:]))
        return z[0] ** 2 + shared, (z[0] - 2) ** 2 + shared

    def height(**options):
        problem = hf.Problem(valleys, [-5] * 10, [5] * 10)
        runs = [hf.minimize(problem, seed=s, evaluations=15_000, **options) for s in range(6)]
        return np.mean([run.F.sum(axis=1).min() for run in runs])

    assert height() < 0.8 * height(swarming=0)
