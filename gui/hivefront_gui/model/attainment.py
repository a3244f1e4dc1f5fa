"""What the seeds of a setting attain in two objectives, and where two settings differ.

A run attains a point if it finds a solution that is at least as good in both objectives. The
plots follow López-Ibáñez, Paquete and Stützle (2010).

`signs` has 1 for an objective that is minimised, and −1 for one that is maximised.
"""

from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np

from hivefront_gui.model.arrays import Bools, Floats, Ints

_LATTICE_SIDE = 240  # cells
_PERMUTATIONS = 200
_SIGNIFICANCE = 0.05


class Attainment(NamedTuple):
    """Three attainment surfaces, each as the corners of a stepped line, in the user's signs.

    best: the edge of what at least one run attains.
    median: of what half the runs attain.
    worst: of what all runs attain.
    """

    best: Floats
    median: Floats
    worst: Floats


def attainment(fronts: Sequence[Floats], signs: Floats, far: Floats) -> Attainment:
    """`far` is a point that is worse than all that is plotted.

    The surfaces end there, and a run with an empty front attains only that point.
    """
    far = far * signs
    runs = [np.vstack([np.minimum(F * signs, far), far]) for F in fronts]
    half = (len(runs) + 1) // 2
    return Attainment(
        best=_surface(runs, 1, far) * signs,
        median=_surface(runs, half, far) * signs,
        worst=_surface(runs, len(runs), far) * signs,
    )


def _surface(runs: Sequence[Floats], level: int, far: Floats) -> Floats:
    """Return the edge of what at least `level` runs attain. Both objectives are minimised."""
    run_numbers = np.repeat(np.arange(1, len(runs) + 1), [len(run) for run in runs])
    percentile = 100 * (level - 0.5) / len(runs)  # moocore rounds it up to a number of runs
    points = moocore.eaf(np.vstack(runs), run_numbers, percentiles=[percentile])
    points = points[np.argsort(points[:, 0])]
    # From each point the line goes right, and then down to the next point.
    x = np.append(np.repeat(points[:, 0], 2), far[0])
    y = np.append(far[1], np.repeat(points[:, 1], 2))
    return np.column_stack([x, y])


def attained(fronts: Sequence[Floats], signs: Floats, low: Floats, high: Floats) -> Bools:
    """Say which cell centres of a lattice each run attains, by run, row and column.

    The lattice reaches from `low` to `high`, and its first row and column are at `low`.
    """
    shares = (np.arange(_LATTICE_SIDE) + 0.5) / _LATTICE_SIDE
    centres = (low + shares[:, None] * (high - low)) * signs
    x, y = centres.T
    lattices = []
    for front in fronts:
        F = front * signs
        good_enough_in_x = F[:, :1] <= x  # by point and column
        least_y = np.where(good_enough_in_x, F[:, 1:], np.inf).min(axis=0, initial=np.inf)
        lattices.append(least_y <= y[:, None])
    return np.array(lattices)


def advantage(one: Bools, other: Bools) -> Ints:
    """Compare two results of `attained`, cell by cell, with a permutation test.

    A cell gets 1 if the first setting attains it significantly more often, −1 if the second does,
    and otherwise 0. The test's statistic is the largest difference in any cell, so its level of
    0.05 holds for the lattice as a whole.
    """
    pooled = np.concatenate([one, other]).reshape(len(one) + len(other), -1)
    disputed = pooled.any(axis=0) & ~pooled.all(axis=0)  # in the other cells, all runs agree
    cells = pooled[:, disputed].astype(np.float32)

    # With these weights, a sum over the runs is proportional to the difference between the two
    # settings' frequencies. It is a whole number, so that ties are exact.
    weights = np.empty(len(pooled), np.float32)
    weights[: len(one)] = len(other)
    weights[len(one) :] = -len(one)
    differences = weights @ cells

    random = np.random.default_rng(0)
    permuted_weights = random.permuted(np.tile(weights, (_PERMUTATIONS, 1)), axis=1)
    largest_by_chance = np.abs(permuted_weights @ cells).max(axis=1, initial=0)
    critical_value = np.quantile(largest_by_chance, 1 - _SIGNIFICANCE)

    result = np.zeros(pooled.shape[1], np.int64)
    result[disputed] = np.where(np.abs(differences) > critical_value, np.sign(differences), 0)
    return result.reshape(one.shape[1:])
