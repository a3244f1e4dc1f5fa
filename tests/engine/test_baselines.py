"""NSGA-II and MOEA/D, step by step, against their definitions."""

import brute
import numpy as np
import pytest
from brute import beats, evenly, follow, happens, is_uniform, pair, pairs, row_of, watch

import hivefront as hf
from hivefront import Phase, Verdict
from hivefront.algorithms import subproblems

WIDE = hf.Problem(lambda x: (x[0] ** 2 + x[2], (x[1] - 5) ** 2 - x[2]), [-50] * 4, [50] * 4)


def standing(points):
    """Each point's front and crowding distance. A copy is behind its twin."""
    left, keys, front = list(range(len(points))), {}, 0
    while left:
        best = [
            i
            for i in left
            if not any(
                beats(points[j], points[i]) or (j < i and (points[j][0] == points[i][0]).all())
                for j in left
            )
        ]
        best.sort(key=lambda i: points[i][0].tolist())
        distances = brute.crowding(np.array([points[i][0] for i in best]))
        keys |= {i: (front, -distance) for i, distance in zip(best, distances, strict=True)}
        left, front = [i for i in left if i not in best], front + 1
    return [keys[i] for i in range(len(points))]


@pytest.mark.parametrize("problem", ["Binh-Korn", "CF4", "DTLZ2"])
def test_nsga2_selects_by_front_and_crowding_and_breeds_by_tournament(problem):
    draws = []
    for before, event, after in watch(problem, "nsga2", 403, population=8):
        if event.phase == Phase.SELECTION:
            found = before.sources.found[before.sources.found > 0].tolist()
            keys = dict(zip(found, standing(pairs(before.sources)[: len(found)]), strict=True))
            survivors = after.sources.found[:8].tolist()
            assert np.allclose(sorted(keys[each] for each in survivors), sorted(keys.values())[:8])
            assert len(set(survivors)) == 8 and not after.sources.found[8:].any()
            assert {*after.front.found} == {each for each in survivors if keys[each][0] == 0}
            ranks = [keys[each] for each in survivors]
            wins = [sum((a < b) + (a == b) / 2 for b in ranks) - 0.5 for a in ranks]
        elif event.phase == Phase.OFFSPRING:
            assert (event.index, event.verdict) == (8 + event.bee, Verdict.POOLED)
            parents = filter(None, (event.source, event.partner))
            draws += [(row_of(before.sources, each), np.array(wins)) for each in parents]
    assert follow(draws)


def children(algorithm, **parameters):
    story = watch(WIDE, algorithm, 500, population=250, **parameters)
    return [move for _, move, _ in story if move.phase == Phase.OFFSPRING]


def sbx_shares(moves, index):
    sizes = np.abs([move.operands["β"] for move in moves if "β" in move.operands])
    return np.where(sizes < 1, sizes ** (index + 1) / 2, 1 - sizes ** -(index + 1.0) / 2)


def test_nsga2s_crossover():
    moves = children("nsga2", crossover_rate=0.6, mutation_rate=0, crossover_index=3)
    crossed = [move for move in moves if "β" in move.operands]
    assert happens([move.partner is not None for move in moves], 0.6)
    assert is_uniform(sbx_shares(moves, 3)) and happens([m.operands["β"] > 0 for m in crossed], 0.5)
    assert happens(np.ravel([m.candidate.x != m.source.x for m in crossed]), 0.5 / (1 - 0.5**4))
    assert all((move.candidate.x != move.source.x).any() for move in moves)
    for move in children("nsga2", crossover="uniform", mutation_rate=0):
        if "β" in move.operands:
            assert np.isclose(move.candidate.x, [move.source.x, move.partner.x]).any(axis=0).all()


@pytest.mark.parametrize(("algorithm", "still"), [("nsga2", {"pc": 0}), ("moead", {"F": 0})])
def test_polynomial_mutation(algorithm, still):
    moves = children(algorithm, mutation_rate=0.7, mutation_index=4, **still)
    assert happens(np.ravel([move.candidate.x != move.source.x for move in moves]), 0.7)
    steps = np.array([move.operands["δ"] for move in moves if move.operands["δ"]]) / 100
    assert is_uniform((1 - np.abs(steps)) ** 5) and happens(steps > 0, 0.5)


def test_moeads_variation():
    moves = children("moead", CR=0.4, F=0.3, mutation_rate=0, nr=1)
    changed = [
        np.delete(m.candidate.x != m.source.x, m.variable)
        for m in moves
        if m.operands["a"] != m.operands["b"]
    ]
    assert happens(np.ravel(changed), 0.4)
    for move in moves:
        whole = np.clip(move.source.x + 0.3 * (move.partner.x - move.guide.x), -50, 50)
        assert ((move.candidate.x == whole) | (move.candidate.x == move.source.x)).all()
        assert move.candidate.x[move.variable] == whole[move.variable]
    moves = children("moead", variation="sbx", mutation_rate=0, nr=1)
    assert is_uniform(sbx_shares(moves, 20))
    kept = [
        np.delete(np.isclose(m.candidate.x, m.partner.x, 0, 1e-12), m.variable)
        for m in moves
        if m.operands["a"] != m.operands["b"]
    ]
    assert happens(np.ravel(kept), 0.5)
    for move in moves:
        value = eval(hf.explain(move, WIDE, digits=17).filled)
        assert move.candidate.x[move.variable] == np.clip(value, -50, 50)


@pytest.mark.parametrize(("problem", "rate"), [("Binh-Korn", 1), ("DTLZ2", 1), ("CF4", 0)])
def test_moead_replaces_the_subproblems_that_a_child_serves_better(problem, rate):
    directions = subproblems.directions(10, hf.get_problem(problem).n_obj)
    options, draws, scale = {"N": 10, "T": 4, "nr": 2, "neighbour_rate": rate}, [], 1.0
    for before, move, after in watch(problem, "moead", 400, **options):
        if move.phase == Phase.INITIAL:
            continue
        if move.bee == 0:
            ideal = before.front.F.min(axis=0)
            scale = np.vstack([before.front.F, before.sources.F]).max(axis=0) - ideal
        if any(change.entered for change in move.changes):
            ideal = np.minimum(ideal, move.candidate.f)
        near = np.argsort(
            ((directions - directions[move.bee]) ** 2).sum(axis=1).round(12), kind="stable"
        )
        pool = near[: 4 if rate else 10].tolist()

        def cost(point, weight, ideal=ideal, scale=scale):
            return point[1], ((point[0] - ideal) / scale / np.maximum(weight, 1e-4)).max()

        held = pairs(before.sources)
        worse = {
            i
            for i in pool
            if cost(pair(move.candidate), directions[i]) < cost(held[i], directions[i])
        }
        taken = {*np.flatnonzero(after.sources.found == move.candidate.found)}
        assert taken <= worse and len(taken) == min(len(worse), 2) and move.kept == bool(taken)
        assert row_of(before.sources, move.source) <= move.bee
        for parent in (move.partner, move.guide):
            rows = np.flatnonzero(before.sources.found[pool] == parent.found)
            draws.append(evenly(np.random.default_rng(len(draws)).choice(rows), len(pool)))
    assert follow(draws)


@pytest.mark.parametrize(("count", "n_obj"), [(5, 2), (10, 3), (13, 3), (4, 6)])
def test_moeads_directions_are_distinct_and_spread(count, n_obj):
    directions = subproblems.directions(count, n_obj)
    gaps = np.linalg.norm(directions[:, None] - directions, axis=2) + np.eye(count)
    assert directions.shape == (count, n_obj) and np.allclose(directions.sum(axis=1), 1)
    assert gaps.min() > {5: 0.35, 10: 0.47, 13: 0.2, 4: 1.4}[count] - 0.41 * (count == 4)
