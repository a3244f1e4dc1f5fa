"""Ways of sampling a true front from its formula."""

import itertools
import math
from collections.abc import Callable

import moocore
import numpy as np

from hivefront.core.arrays import Floats

Shape = Callable[[Floats], Floats]


def convex(f1: Floats) -> Floats:
    return 1 - np.sqrt(f1)


def concave(f1: Floats) -> Floats:
    return 1 - f1**2


def linear(f1: Floats) -> Floats:
    return 1 - f1


def curve(shape: Shape, *parts: tuple[float, float], count: int = 1000) -> Floats:
    """Sample f2 = shape(f1) evenly in f1, with an equal share on each part.

    A part that is a single point is repeated, as in the CEC 2009 files; IGD depends on it.
    """
    parts = parts or ((0.0, 1.0),)
    shares = np.array_split(np.arange(count), len(parts))[::-1]  # the larger shares come last
    pairs = zip(parts, shares, strict=True)
    f1 = np.concatenate([np.linspace(low, high, len(share)) for (low, high), share in pairs])
    return np.column_stack([f1, shape(f1)])


def non_dominated(F: Floats, count: int = 1000) -> Floats:
    """Keep at most `count` of a dense sample's non-dominated points, in order of f1."""
    front: Floats = F[moocore.is_nondominated(F)]
    front = front[np.argsort(front[:, 0], kind="stable")]
    return front[np.linspace(0, len(front) - 1, min(count, len(front)), dtype=np.int64), :]


def simplex(n_obj: int, count: int) -> Floats:
    """Return the finest even lattice on f1 + … + fm = 1 with at most `count` points."""
    steps = 1
    while math.comb(steps + n_obj, n_obj - 1) <= count:
        steps += 1
    # Stars and bars: n_obj − 1 bars among the steps divide them between the objectives.
    bars = np.array(list(itertools.combinations(range(steps + n_obj - 1), n_obj - 1)))
    return np.asarray((np.diff(bars, prepend=-1, append=steps + n_obj - 1) - 1) / steps)
