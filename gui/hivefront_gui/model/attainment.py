"""What the seeds of a setting attain in two objectives, and where two settings differ.

A run attains a point if it finds a solution that is at least as good in both objectives. The
plots follow López-Ibáñez, Paquete and Stützle (2010).
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import moocore
import numpy as np

_SIDE, _SHUFFLES, _ALPHA = 240, 200, 0.05


class Attainment(NamedTuple):
    """The corners of three staircases, in the user's signs."""

    best: Any
    median: Any
    worst: Any


def attainment(fronts: Sequence[Any], signs: Any, far: Any) -> Attainment:
    """`far` is worse than all in sight. Staircases end there, and an empty run attains only it."""
    far = far * signs
    runs = [np.vstack([np.minimum(F * signs, far), far]) for F in fronts]
    sets = np.repeat(np.arange(1, len(runs) + 1), list(map(len, runs)))
    stairs = []
    for level in (1, (len(runs) + 1) // 2, len(runs)):
        points = moocore.eaf(np.vstack(runs), sets, percentiles=[100 * (level - 0.5) / len(runs)])
        x, y = points[np.argsort(points[:, 0]), :2].T
        corners = np.c_[np.r_[np.repeat(x, 2), far[0]], np.r_[far[1], np.repeat(y, 2)]]
        stairs.append(corners * signs)
    return Attainment(*stairs)


def attained(fronts: Sequence[Any], signs: Any, low: Any, high: Any) -> Any:
    """Say for each run which cell centres of a lattice it attains, in rows from `low` up."""
    x, y = ((low + (np.arange(_SIDE)[:, None] + 0.5) / _SIDE * (high - low)) * signs).T
    runs = (F * signs for F in fronts)
    floors = [np.where(F[:, :1] <= x, F[:, 1:], np.inf).min(axis=0, initial=np.inf) for F in runs]
    return np.array(floors)[:, None, :] <= y[:, None]


def advantage(one: Any, other: Any) -> Any:
    """Return 1 or −1 where the first or second set of `attained` runs gets there more often.

    It is 0 wherever the lead is one that shuffling the runs gives, anywhere, one time in twenty.
    """
    pooled = np.concatenate([one, other]).reshape(len(one) + len(other), -1)
    contested = pooled.any(axis=0) & ~pooled.all(axis=0)
    cells = pooled[:, contested].astype(np.float32)
    weights = np.r_[[len(other)] * len(one), [-len(one)] * len(other)].astype(np.float32)
    shuffled = np.random.default_rng(0).permuted(np.tile(weights, (_SHUFFLES, 1)), axis=1)
    by_chance = np.quantile(np.abs(shuffled @ cells).max(axis=1, initial=0), 1 - _ALPHA)
    lead, result = weights @ cells, np.zeros(pooled.shape[1], int)
    result[contested] = np.sign(lead) * (np.abs(lead) > by_chance)
    return result.reshape(one.shape[1:])
