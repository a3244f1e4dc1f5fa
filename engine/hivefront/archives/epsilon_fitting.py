"""Choosing ε from the archive's extent, for problems whose scale is not known in advance.

After a function here has changed ε, call `epsilon.rebuild_boxes`.
"""

import math

import numpy as np

from hivefront.archives.epsilon import Boxes
from hivefront.compiler.kernels import kernel
from hivefront.core.archive import Archive, extent
from hivefront.core.arrays import Floats

AUTOMATIC = 0.0  # in the place of an ε
FINEST = 1e-100  # with this ε, every non-dominated point has a box of its own
NO_BOXES = 0.0  # in the place of a resolution: ε is FINEST

_TOLERANCE = 1.3  # ε changes only when it is off by this factor, since each change loses members
_LEAST_RELATIVE_WIDTH = 1e-12  # a smaller share of a value is hardly more than rounding

_LEAST_POWER = -102
_GREATEST_POWER = 308
_POWERS_OF_TEN = np.array([10.0**power for power in range(_LEAST_POWER, _GREATEST_POWER + 1)])

# For `robust_extent`.
_MEAN_DISTANCES = 5.0
_SAMPLE_SIZE = 64
_MAX_ROUNDS = 50
_WORTH_SHRINKING = 0.9  # the extent is replaced only by one that is less than this share of it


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
            if _is_close(wanted, present):
                wanted = present
        if wanted != present:
            boxes.epsilon[k] = wanted
            changed = True
    return changed


@kernel
def fit_boxes_robustly(archive: Archive, boxes: Boxes, resolution: float) -> bool:
    """Cut the `robust_extent` into about `resolution` boxes. Say whether any ε has changed."""
    changed = False
    for k in range(len(boxes.epsilon)):
        wanted = FINEST
        if resolution != NO_BOXES:
            wanted = max(robust_extent(archive, k) / resolution, FINEST)
        if not _is_close(wanted, boxes.epsilon[k]):
            boxes.epsilon[k] = FINEST if resolution == NO_BOXES else _round_to_two_digits(wanted)
            changed = True
    return changed


@kernel
def robust_extent(archive: Archive, k: int) -> float:
    """Measure the width of the archive along objective k, so that a few outliers do not count.

    The width shrinks until it is about five times the members' mean distance from the best value,
    or less. In that mean, no member counts as farther away than the width.
    """
    least, greatest = extent(archive, k)
    span = greatest - least
    stride = 1 + archive.status.size // _SAMPLE_SIZE
    for _ in range(_MAX_ROUNDS):
        total = 0.0
        count = 0
        for member in range(0, archive.status.size, stride):
            total += min(archive.points.F[archive.slots[member], k] - least, span)
            count += 1
        if not 0 < _MEAN_DISTANCES * total < _WORTH_SHRINKING * span * count:
            break
        span = _MEAN_DISTANCES * total / count
    return max(span, _LEAST_RELATIVE_WIDTH * abs(least))


@kernel
def _automatic_epsilon(archive: Archive, k: int, resolution: float) -> float:
    if archive.status.size == 0:
        return FINEST
    least, greatest = extent(archive, k)
    width = greatest / resolution - least / resolution  # `greatest - least` could overflow
    # One member has no extent. It gets very fine boxes, so that any second member can enter.
    return _round_to_two_digits(max(width, _LEAST_RELATIVE_WIDTH * abs(least), FINEST))


@kernel
def _is_close(wanted: float, present: float) -> bool:
    return present / _TOLERANCE < wanted < present * _TOLERANCE


@kernel
def _round_to_two_digits(value: float) -> float:
    # The power comes from a table, since `10.0**power` could differ in machine code.
    second_digit_power = math.floor(math.log10(value)) - 1
    unit = _POWERS_OF_TEN[second_digit_power - _LEAST_POWER]
    return float(np.floor(value / unit + 0.5) * unit)
