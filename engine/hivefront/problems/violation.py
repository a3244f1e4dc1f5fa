"""A design's total violation. `core/points.py` says how it guides where a value is undefined."""

import math
from collections.abc import Sequence

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.points import LEAST_GUIDING, MOST_GUIDING, UNDEFINED_FACTOR


def violation_of(excesses: Sequence[float], objectives: Sequence[float]) -> float:
    """Sum the positive excesses of one design's constraints."""
    total = 0.0
    defined = True
    for excess in excesses:
        if not math.isfinite(excess):
            defined = False
        elif excess > 0:
            total += excess
    if total == 0:
        return 0.0 if defined else math.inf
    if defined and all(map(math.isfinite, objectives)):
        return total
    return min(max(total, LEAST_GUIDING), MOST_GUIDING) * UNDEFINED_FACTOR


def violations_of(excesses: Floats, F: Floats) -> Floats:
    """The same for each row, summed in the same order."""
    finite = np.isfinite(excesses)
    totals = np.zeros(len(excesses))
    for column in np.where(finite, excesses, 0.0).T:
        totals += np.maximum(column, 0.0)
    defined = finite.all(axis=1)
    guiding = np.clip(totals, LEAST_GUIDING, MOST_GUIDING) * UNDEFINED_FACTOR
    if_failed = np.where(defined & np.isfinite(F).all(axis=1), totals, guiding)
    return np.where(totals > 0, if_failed, np.where(defined, 0.0, np.inf))
