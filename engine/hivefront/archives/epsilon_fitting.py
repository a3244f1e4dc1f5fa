"""Choosing ε from the archive's extent, for problems whose scale is not known in advance.

After a function here has changed ε, call `epsilon.rebuild_boxes`.
"""

import math

import numpy as np

from hivefront.archives.epsilon import Boxes
from hivefront.archives.scale_fitting import width_without_strays
from hivefront.archives.scales import LINEAR, Scales, on_scale
from hivefront.compiler.kernels import kernel
from hivefront.core.archive import Archive, extent
from hivefront.core.arrays import Floats

AUTOMATIC = 0.0  # in the place of an ε
FINEST = 1e-100  # with this ε, every non-dominated point has a box of its own

_TOLERANCE = 1.3  # ε changes only when it is off by this factor, since each change loses members
LEAST_RELATIVE_WIDTH = 1e-12  # a smaller share of a value is hardly more than rounding

_LEAST_POWER = -102
_GREATEST_POWER = 308
_POWERS_OF_TEN = np.array([10.0**power for power in range(_LEAST_POWER, _GREATEST_POWER + 1)])

EXTENT_SAMPLE_SIZE = 64


@kernel
def fit_boxes(archive: Archive, boxes: Boxes, epsilon: Floats, resolution: float) -> bool:
    """Set each objective's ε as given, and say whether any has changed.

    An AUTOMATIC one cuts the archive's extent into about `resolution` boxes.
    """
    changed = False
    for k in range(len(boxes.epsilon)):
        present = boxes.epsilon[k]
        wanted = epsilon[k]
        if wanted == AUTOMATIC:
            wanted = _automatic_epsilon(archive, k, resolution)
            if is_close(wanted, present):
                wanted = present
        if wanted != present:
            boxes.epsilon[k] = wanted
            changed = True
    return changed


@kernel
def robust_extent(archive: Archive, k: int, work: Floats) -> float:
    """Measure the width of the archive along objective k, so that a few outliers do not count.

    `work` is a working array of the length EXTENT_SAMPLE_SIZE.
    """
    least, greatest = extent(archive, k)
    count = 0
    for member in range(0, archive.status.size, 1 + archive.status.size // EXTENT_SAMPLE_SIZE):
        work[count] = archive.points.F[archive.slots[member], k]
        count += 1
    width = width_without_strays(work[:count], least, greatest)
    return max(width, LEAST_RELATIVE_WIDTH * abs(least))


@kernel
def width_on_scale(archive: Archive, scales: Scales, k: int, work: Floats) -> float:
    """Return the `robust_extent`, or on a logarithmic scale, where outliers lie near, all of it."""
    if scales.threshold[k] == LINEAR:
        return robust_extent(archive, k, work)
    least, greatest = extent(archive, k)
    return on_scale(scales, k, greatest) - on_scale(scales, k, least)


@kernel
def _automatic_epsilon(archive: Archive, k: int, resolution: float) -> float:
    if archive.status.size == 0:
        return FINEST
    least, greatest = extent(archive, k)
    width = greatest / resolution - least / resolution  # `greatest - least` could overflow
    # One member has no extent. It gets very fine boxes, so that any second member can enter.
    return round_to_two_digits(max(width, LEAST_RELATIVE_WIDTH * abs(least), FINEST))


@kernel
def is_close(wanted: float, present: float) -> bool:
    return present / _TOLERANCE < wanted < present * _TOLERANCE


@kernel
def round_to_two_digits(value: float) -> float:
    # The power comes from a table, since `10.0**power` could differ in machine code.
    second_digit_power = math.floor(math.log10(value)) - 1
    unit = _POWERS_OF_TEN[second_digit_power - _LEAST_POWER]
    return float(np.floor(value / unit + 0.5) * unit)
