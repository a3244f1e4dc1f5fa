"""Each archive against a brute-force version, on whatever points a real run offers it."""

import math
from collections import Counter

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import hivefront as hf

SEEDS, OBJECTIVES = st.integers(0, 10**6), st.integers(2, 4)


def scattering_problem(seed, n_obj, levels):
    """Its answers are arbitrary, often tied, sometimes negative, and infeasible at first."""
    random, calls = np.random.default_rng(seed), iter(range(10**6))

    def function(x):
        f = random.integers(-levels, levels, n_obj) / levels
        return [*f[1:], f[0] / 4 - f[1:].sum()]

    def constraint(x):
        return random.integers(0, 3) if next(calls) < 12 else 0

    return hf.Problem(function, [0], [1], n_obj, constraints=constraint)


def dominates(a, b):
    return a != b and all(x <= y for x, y in zip(a, b, strict=True))


def rows(F):
    return sorted(map(tuple, np.asarray(F).tolist()))


def offered(members, violation, f, new_violation):
    """Return the members and their violation after a plain Pareto archive is offered f."""
    if new_violation != violation:
        return ([f], new_violation) if new_violation < violation else (members, violation)
    if any(each == f or dominates(each, f) for each in members):
        return members, violation
    return [*(each for each in members if not dominates(f, each)), f], violation


def sources_of(snapshot):
    placed = snapshot.sources.found > 0
    F, violations = snapshot.sources.F[placed].tolist(), snapshot.sources.violation[placed]
    return zip(map(tuple, F), violations, strict=True)


@given(SEEDS, OBJECTIVES, st.sampled_from([0.1, 0.25, 0.7]))
def test_epsilon_grid(seed, n_obj, epsilon):
    def box(f):
        return tuple(math.floor(value / epsilon) for value in f)

    def distance(f):
        return math.sqrt(sum((v / epsilon - c) ** 2 for v, c in zip(f, box(f), strict=True)))

    parameters = {"epsilon": epsilon, "limit": 1, "colony_size": 8}
    problem = scattering_problem(seed, n_obj, 16)
    run = hf.Run(hf.Setup.of(problem, "moabc", evaluations=120, parameters=parameters))
    held, least = {}, math.inf
    while not run.finished:
        run.advance(until=hf.Milestone.CYCLE)
        for f, violation in sources_of(run.snapshot()):
            held, least = ({}, violation) if violation < least else (held, least)
            if violation > least or any(dominates(other, box(f)) for other in held):
                continue
            rival = held.get(box(f))
            nearer = rival and not dominates(rival, f) and distance(f) < distance(rival)
            if rival is None or dominates(f, rival) or nearer:
                held = {b: each for b, each in held.items() if not dominates(box(f), b)}
                held[box(f)] = f
        assert rows(run.result().F) == sorted(held.values())
        assert rows(run.snapshot().grid.cells) == sorted(held)


@given(SEEDS, OBJECTIVES, st.integers(2, 4))
def test_adaptive_grid(seed, n_obj, divisions):
    parameters = {"divisions": divisions, "limit": 1, "colony_size": 10, "archive_size": 5}
    problem = scattering_problem(seed, n_obj, 64)
    run = hf.Run(hf.Setup.of(problem, "rmoabc", evaluations=120, parameters=parameters))
    members, least = [], math.inf
    while not run.finished:
        (event,) = run.step()
        if event.phase == hf.Phase.ARCHIVE:
            for f, violation in sources_of(run.snapshot()):
                members, least = offered(members, least, f, violation)
        elif event.phase == hf.Phase.TRUNCATION:
            low, high = np.min(members, axis=0), np.max(members, axis=0)
            width = np.where(high > low, high / divisions - low / divisions, 1)
            cell = {
                f: tuple(np.minimum(np.floor((f - low) / width), divisions - 1)) for f in members
            }
            assert len(event.changes) == max(len(members) - 5, 0)
            for change in event.changes:
                crowds = Counter(cell[f] for f in members)
                assert crowds[cell[tuple(change.f)]] == max(crowds.values()) == change.measure
                members.remove(tuple(change.f))
            assert rows(run.result().F) == sorted(members)
            assert run.snapshot().grid.counts.sum() == len(members)


def crowding_distances(members):
    """`members` are in order of age, which breaks ties."""
    distance = dict.fromkeys(members, 0.0)
    for k in range(len(members[0])):
        order = sorted(members, key=lambda f: f[k])
        if span := order[-1][k] - order[0][k]:
            distance[order[0]] = distance[order[-1]] = math.inf
            for before, f, after in zip(order, order[1:], order[2:], strict=False):
                distance[f] += (after[k] - before[k]) / span
    return distance


@given(SEEDS, OBJECTIVES)
def test_crowding_archive(seed, n_obj):
    parameters = {"K": 2, "S": 4, "R": 0, "archive_size": 7}
    problem = scattering_problem(seed, n_obj, 32)
    run = hf.Run(hf.Setup.of(problem, "dmcmoabc", evaluations=100, parameters=parameters))
    members, least = [], math.inf
    while not run.finished:
        (move,) = run.step()
        if move.verdict != hf.Verdict.DOMINATED:
            members, least = offered(
                members, least, tuple(move.candidate.f), move.candidate.violation
            )
        if len(members) > 7:
            distance, gone = crowding_distances(members), tuple(move.changes[-1].f)
            assert distance[gone] <= min(distance.values()) + 1e-12
            members.remove(gone)
        assert rows(run.result().F) == sorted(members)
