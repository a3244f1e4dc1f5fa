"""The scale on which each objective is measured: linear, or logarithmic around a pole.

A logarithmic scale gives every decade of the distance from its pole the same length. With the pole
at 0, this is the usual logarithm. Nearer to the pole than its threshold, the scale is linear, so
that it can go on through the pole. `scale_fitting.py` chooses the scales.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats

LINEAR = 0.0  # in the place of a threshold

_LARGEST_RATIO = 1e300


class Scales(NamedTuple):
    """A scale for each objective.

    Attributes:
        pole: The value from which distances are taken.
        threshold: The distance at which the scale turns logarithmic, or LINEAR.
    """

    pole: Floats
    threshold: Floats


def new_scales(n_obj: int) -> Scales:
    """Make linear scales."""
    return Scales(pole=np.zeros(n_obj), threshold=np.full(n_obj, LINEAR))


@kernel
def copy_scales(source: Scales, target: Scales) -> None:
    for k in range(len(source.pole)):
        target.pole[k] = source.pole[k]
        target.threshold[k] = source.threshold[k]


@kernel
def on_scale(scales: Scales, k: int, value: float) -> float:
    """Place a value of objective k on its scale. A linear scale leaves it as it is."""
    if scales.threshold[k] == LINEAR:
        return value
    return symmetric_log(value, scales.pole[k], scales.threshold[k])


@kernel
def symmetric_log(value: float, pole: float, threshold: float) -> float:
    ratio = min(abs(value - pole) / threshold, _LARGEST_RATIO)
    return math.copysign(math.log1p(ratio), value - pole)


def to_scales(scales: Scales, F: Floats) -> Floats:
    """Do `on_scale` for a whole table."""
    placed = np.array(F, float)
    for k in np.flatnonzero(scales.threshold != LINEAR).tolist():
        # NumPy's logarithm could differ in the last bit from one processor to another.
        placed[:, k] = [on_scale(scales, k, value) for value in F[:, k].tolist()]
    return placed


def from_scales(scales: Scales, placed: Floats) -> Floats:
    """Undo `to_scales`."""
    with np.errstate(all="ignore"):
        distances = scales.threshold * np.expm1(np.abs(placed))
        values = scales.pole + np.copysign(distances, placed)
    return np.where(scales.threshold == LINEAR, placed, values)
