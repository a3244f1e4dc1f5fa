"""MOEA/D's weight vectors and their neighbourhoods, for any number of either."""

import functools
import math

import numpy as np

from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.problems.fronts import simplex


@functools.lru_cache(maxsize=8)
def directions(count: int, n_obj: int) -> Floats:
    """Take the finest even lattice that fits, and fill its widest gaps from the next finer one."""
    steps = 1
    while math.comb(steps + n_obj - 1, n_obj - 1) <= count:
        steps += 1
    spare = simplex(n_obj, math.comb(steps + n_obj - 1, n_obj - 1))
    chosen = list(simplex(n_obj, count)[:count])
    gaps = np.min([((spare - each) ** 2).sum(axis=1) for each in chosen], axis=0)
    while len(chosen) < count:
        chosen.append(spare[gaps.round(12).argmax()])
        gaps = np.minimum(gaps, ((spare - chosen[-1]) ** 2).sum(axis=1))
    return frozen(chosen)


@functools.lru_cache(maxsize=8)
def neighbours(count: int, n_obj: int) -> Ints:
    """List, for each subproblem, all of them from the nearest (itself) to the farthest."""
    weights = directions(count, n_obj)
    distances = np.array([((weights - each) ** 2).sum(axis=1) for each in weights])
    return frozen(np.argsort(distances.round(12), axis=1, kind="stable"), np.int64)
