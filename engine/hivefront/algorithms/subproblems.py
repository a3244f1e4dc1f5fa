"""MOEA/D's weight vectors and their neighbourhoods, for any number of vectors and objectives."""

import functools
import math

import numpy as np

from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.problems.fronts import simplex

_DIGITS = 12  # distances are rounded, so that equal ones are equal on every machine


@functools.lru_cache(maxsize=8)
def directions(count: int, n_obj: int) -> Floats:
    """Spread `count` vectors evenly. The parts of each vector add up to 1.

    A regular lattice exists only for some counts. So we take the finest one that fits, and fill
    its widest gaps with points of the next finer one.
    """
    steps = 1
    while _lattice_size(steps, n_obj) <= count:
        steps += 1
    finer = simplex(n_obj, _lattice_size(steps, n_obj))
    chosen = list(simplex(n_obj, count)[:count])
    gaps = np.min([_squared_distances(finer, vector) for vector in chosen], axis=0)
    while len(chosen) < count:
        farthest = finer[gaps.round(_DIGITS).argmax()]
        chosen.append(farthest)
        gaps = np.minimum(gaps, _squared_distances(finer, farthest))
    return frozen(chosen)


@functools.lru_cache(maxsize=8)
def neighbours(count: int, n_obj: int) -> Ints:
    """List, for each subproblem, all of them from the nearest (itself) to the farthest."""
    vectors = directions(count, n_obj)
    distances = np.array([_squared_distances(vectors, vector) for vector in vectors])
    order = np.argsort(distances.round(_DIGITS), axis=1, kind="stable")
    return frozen(order, np.int64)


def _lattice_size(steps: int, n_obj: int) -> int:
    """Count the vectors whose parts are multiples of 1 / steps."""
    return math.comb(steps + n_obj - 1, n_obj - 1)


def _squared_distances(vectors: Floats, vector: Floats) -> Floats:
    distances: Floats = ((vectors - vector) ** 2).sum(axis=1)
    return distances
