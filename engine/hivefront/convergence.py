"""Judging a front when the true one is not known: against the run's past, or against other runs."""

from collections.abc import Sequence

import numpy as np

from hivefront.choose import spans_decades, thin
from hivefront.core.arrays import Floats
from hivefront.indicators import hypervolume

# A run is still improving if the later half of its evaluations added this share of its hypervolume.
LEAST_GAIN = 0.02

_REFERENCE_POINT = 1.1  # in each objective's range
_SAMPLE_SIZE = 30
_TINY = 1e-300


class FrontScale:
    """Maps each objective's range on a front to 0 (the best) to 1.

    An objective that spans decades is taken by its logarithm. On a linear scale, all but its
    highest decade would count for nothing.
    """

    def __init__(self, front: Floats, signs: Floats) -> None:
        """`signs` is -1 for an objective that is maximised, and 1 for the others."""
        self._signs = signs
        # Where points crowd in one part of the front, an even sample shows the other parts.
        sample = front[thin(front, _SAMPLE_SIZE)]
        self._logarithmic = spans_decades(front) | spans_decades(sample)
        minimised = self._minimised(front)
        self._best = minimised.min(axis=0)
        span = np.ptp(minimised, axis=0)
        self._span = np.where(span > 0, span, np.maximum(np.abs(self._best), 1.0))

    def shares(self, F: Floats) -> Floats:
        return np.asarray((self._minimised(F) - self._best) / self._span)

    def hypervolume(self, F: Floats) -> float:
        return hypervolume(self.shares(F), np.full(F.shape[1], _REFERENCE_POINT))

    def _minimised(self, F: Floats) -> Floats:
        exponents = np.log10(np.maximum(F, _TINY))
        return np.asarray(np.where(self._logarithmic, exponents, F) * self._signs)


def hypervolume_shares(fronts: Sequence[Floats], signs: Floats) -> Floats:
    """Give the most hypervolume that a run has had at each moment, as a share of that at its last.

    The most counts, since thinning a front at the end is no loss of progress. All fronts but the
    last may be empty.
    """
    scale = FrontScale(fronts[-1], signs)
    most = np.maximum.accumulate([scale.hypervolume(front) for front in fronts])
    return np.asarray(most / most[-1])
