"""The papers' definitions, written the slow and obvious way, and runs to hold them against."""

import math

import numpy as np
from scipy import stats

import hivefront as hf


def beats(a, b):
    """Constrained dominance between pairs of objectives and violation."""
    (f, v), (g, w) = a, b
    return v < w if v != w else bool((f <= g).all() and (f < g).any())


def pair(point):
    return point.f, point.violation


def pairs(points):
    return list(zip(points.F, points.violation, strict=True))


def crowding(F):
    """Rows are in order of age, which breaks ties."""
    distance = np.full(len(F), 0.0 if len(F) > 1 else math.inf)
    for column in np.transpose(F):
        order = np.argsort(column, kind="stable")
        if span := np.ptp(column):
            distance[order[1:-1]] += (column[order[2:]] - column[order[:-2]]) / span
            distance[order[[0, -1]]] = math.inf
    return distance


def spea2(colony, archive):
    """Each source's raw fitness and density, over the colony and the archive together."""
    everyone = colony + archive
    strength = [sum(beats(one, other) for other in everyone) for one in everyone]
    return np.array(
        [
            sum(s for other, s in zip(everyone, strength, strict=True) if beats(other, one))
            + 1 / (2 + min(math.dist(one[0], b[0]) for j, b in enumerate(everyone) if j != i))
            for i, one in enumerate(colony)
        ]
    )


def watch(problem, algorithm, evaluations, seed=1, batch=1, **parameters):
    """Yield each event, between the snapshots before and after it."""
    setup = hf.Setup.of(
        problem, algorithm, seed=seed, evaluations=evaluations, parameters=parameters, batch=batch
    )
    run = hf.Run(setup, history=False)
    after = run.snapshot()
    while not run.finished:
        before, (event,), after = after, run.step(), run.snapshot()
        yield before, event, after
        assert after.step <= 4 * evaluations + 10


def row_of(points, point):
    (row,) = np.flatnonzero(points.found == point.found)[:1]
    assert np.array_equal(points.X[row], point.x)
    return row


def is_uniform(values, low=0.0, high=1.0):
    assert len(values) > 30 and low <= min(values) and max(values) <= high
    return stats.kstest(values, "uniform", (low, high - low)).pvalue > 1e-4


def follow(draws):
    """Say whether picks, each given with the chances that it was drawn from, fit those."""
    noise = np.random.default_rng(0)
    assert all(chances[pick] > 0 for pick, chances in draws)
    for arrange in (lambda chances: np.arange(len(chances)), np.argsort):
        shares = []
        for pick, chances in draws:
            order = arrange(chances).tolist()
            below = sum(chances[each] for each in order[: order.index(pick)])
            shares.append((below + noise.random() * chances[pick]) / sum(chances))
        if not is_uniform(shares):
            return False
    return True


def evenly(pick, count):
    return pick, np.ones(count)


def happens(outcomes, chance):
    return stats.binomtest(int(sum(outcomes)), len(outcomes), chance).pvalue > 1e-4
