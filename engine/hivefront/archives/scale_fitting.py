"""Choosing each objective's scale from the shape of a front.

To judge one objective, we take points that are evenly spread in all the others. The best scale is
the one on which these points are evenly spread too. So decades count only if the other objectives
change across them, and it matters little where the search happened to put most of its points.
"""

import math
from typing import NamedTuple

import numpy as np

from hivefront.archives.scales import LINEAR, Scales, new_scales, on_scale, symmetric_log
from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Bools, Floats

SAMPLE_SIZE = 160  # the points that a fit looks at, besides each objective's extremes

_LEAST_POINTS = 4
_PROBES_ON_A_CURVE = 17  # farthest-point sampling cuts a curve into equal parts with 2ⁿ + 1 points
_PROBES = 25
_PROBES_PER_STRAY = 8  # the worst one of so many may be a stray point, and is not counted
_ROUNDS = 3

# A scale's unevenness lies between 0 and 0.5. Other poles are tried only if the linear scale and
# the usual logarithm are both uneven, and must be clearly better.
_EVEN_ENOUGH = 0.28
_PENALTY_FOR_OTHERS = 0.15

# Very many decades are more often rounding errors beside 0, so they too must be clearly better.
_USUAL_DECADES = 6
_PENALTY_PER_DECADE = 0.04
_MOST_PENALTY = 0.2

_LEAST_RATIO = 30.0  # of the largest size to the smallest, for the usual logarithm
_PLAIN_THRESHOLD = 1e-6  # as a share of the smallest size
_THRESHOLDS_TRIED = 12
_THRESHOLD_STEP = 10.0
_LEAST_THRESHOLD = 1e-300

# For `_fills_decades`, which cuts them into equal parts.
_LEAST_FILLED_DECADES = 2
_PARTS = 4
_LEAST_SHARE_OF_PART = 0.1

# For `width_without_strays`.
_MEAN_DISTANCES = 5.0
_MAX_SHRINKINGS = 50
_WORTH_SHRINKING = 0.9  # the width is replaced only by one that is less than this share of it


@record
class SampleSize(Record):
    """The number of points in a `Sample`."""

    count: int


class Sample(NamedTuple):
    """Some points of a front, and the working arrays for fitting scales to them.

    Attributes:
        size: How many there are.
        values: Their objectives, with a row for each objective.
        places: The same on the scales that are being tried, from 0 to 1.
        nearest: Each point's squared distance from the nearest probe.
        distance: Each point's squared distance from the latest probe.
        term: One objective's part of that.
        probes: The judged objective's values at the evenly spread points, in rising order.
        settled: Whether each objective keeps the usual logarithm without being judged.
    """

    size: SampleSize
    values: Floats
    places: Floats
    nearest: Floats
    distance: Floats
    term: Floats
    probes: Floats
    settled: Bools


def new_sample(n_obj: int) -> Sample:
    capacity = SAMPLE_SIZE + 2 * n_obj
    return Sample(
        size=SampleSize(),
        values=np.zeros((n_obj, capacity)),
        places=np.zeros((n_obj, capacity)),
        nearest=np.zeros(capacity),
        distance=np.zeros(capacity),
        term=np.zeros(capacity),
        probes=np.zeros(_PROBES_ON_A_CURVE if n_obj == 2 else _PROBES),
        settled=np.zeros(n_obj, bool),
    )


def scales_for(F: Floats) -> Scales:
    """Fit scales to the rows of a table."""
    n_obj = F.shape[1]
    order = np.lexsort(F.T[::-1])
    stride = math.ceil(len(F) / SAMPLE_SIZE)
    sample = new_sample(n_obj)
    for row in np.unique([*order[::stride], *F.argmin(axis=0), *F.argmax(axis=0)]):
        add_to_sample(sample, F, row)
    scales = new_scales(n_obj)
    with np.errstate(all="ignore"):
        fit_scales(sample, scales)
    return scales


@kernel
def add_to_sample(sample: Sample, F: Floats, i: int) -> None:
    for k in range(F.shape[1]):
        sample.values[k, sample.size.count] = F[i, k]
    sample.size.count += 1


@kernel
def fit_scales(sample: Sample, scales: Scales) -> None:
    """Start from the usual logarithm wherever it is possible, and refit the objectives in turn.

    A power law is straight on linear scales and on logarithmic ones. This start prefers the latter.
    """
    n_obj = len(scales.pole)
    can_judge = sample.size.count >= _LEAST_POINTS and n_obj > 1
    for k in range(n_obj):
        scales.pole[k] = 0.0
        scales.threshold[k] = _plain_threshold(sample.values[k, : sample.size.count])
        sample.settled[k] = scales.threshold[k] != LINEAR and _fills_decades(sample, scales, k)
        if not (can_judge or sample.settled[k]):
            scales.threshold[k] = LINEAR
        _place(sample, scales, k)
    if can_judge:
        _refit_in_turn(sample, scales, any_pole=False)
        _refit_in_turn(sample, scales, any_pole=True)


@kernel
def _refit_in_turn(sample: Sample, scales: Scales, any_pole: bool) -> None:
    """Go round the objectives until no scale changes."""
    n_obj = len(scales.pole)
    unchanged = 0
    for turn in range(_ROUNDS * n_obj):
        k = turn % n_obj
        unchanged += 1
        values = sample.values[k, : sample.size.count]
        has_choice = any_pole or _plain_threshold(values) != LINEAR
        if has_choice and not sample.settled[k]:
            count = _pick_probes(sample, k)
            pole, threshold = _best_scale(sample.probes[:count], values, any_pole)
            if pole != scales.pole[k] or threshold != scales.threshold[k]:
                scales.pole[k] = pole
                scales.threshold[k] = threshold
                _place(sample, scales, k)
                unchanged = 1
        if unchanged == n_obj:
            return


@kernel
def _plain_threshold(values: Floats) -> float:
    """Return the threshold that gives the usual logarithm, or LINEAR if the values need none."""
    least, greatest = _extremes(values)
    smaller = min(abs(least), abs(greatest))
    larger = max(abs(least), abs(greatest))
    if least <= 0 <= greatest or larger < _LEAST_RATIO * smaller:
        return LINEAR
    return max(_PLAIN_THRESHOLD * smaller, _LEAST_THRESHOLD)


@kernel
def _fills_decades(sample: Sample, scales: Scales, k: int) -> bool:
    """Say whether the points lie all along several decades, whatever the other objectives do."""
    places = sample.term[: sample.size.count]
    for i in range(len(places)):
        places[i] = on_scale(scales, k, sample.values[k, i])
    least, greatest = _extremes(places)
    if greatest - least < _LEAST_FILLED_DECADES * math.log(10):
        return False
    for part in range(_PARTS):
        start = least + (greatest - least) * part / _PARTS
        end = least + (greatest - least) * (part + 1) / _PARTS
        inside = 0
        for place in places:
            inside += int(start <= place <= end)
        if inside < _LEAST_SHARE_OF_PART * len(places):
            return False
    return True


@kernel
def largest_shift(sample: Sample, old: Scales, new: Scales) -> float:
    """Say how far any point of the sample moves from the old scales to the new, from 0 to 1."""
    shift = 0.0
    for k in range(len(old.pole)):
        if old.pole[k] == new.pole[k] and old.threshold[k] == new.threshold[k]:
            continue
        _place(sample, old, k)
        for i in range(sample.size.count):
            sample.term[i] = sample.places[k, i]
        _place(sample, new, k)
        for i in range(sample.size.count):
            shift = max(shift, abs(sample.places[k, i] - sample.term[i]))
    return shift


@kernel
def width_without_strays(values: Floats, least: float, greatest: float) -> float:
    """Measure from `least` towards `greatest`, so that a few very large values do not count.

    The width shrinks until it is about five times the values' mean distance from `least`, or less.
    In that mean, no value counts as farther away than the width.
    """
    width = greatest - least
    for _ in range(_MAX_SHRINKINGS):
        total = 0.0
        for value in values:
            total += min(value - least, width)
        if not 0 < _MEAN_DISTANCES * total < _WORTH_SHRINKING * width * len(values):
            break
        width = _MEAN_DISTANCES * total / len(values)
    return width


@kernel
def _extremes(values: Floats) -> tuple[float, float]:
    least, greatest = np.inf, -np.inf
    for value in values:
        least = min(least, value)
        greatest = max(greatest, value)
    return least, greatest


@kernel
def _place(sample: Sample, scales: Scales, k: int) -> None:
    """Fill in objective k's places. On a linear scale, stray points all get the place 1."""
    places = sample.places[k, : sample.size.count]
    for i in range(len(places)):
        places[i] = on_scale(scales, k, sample.values[k, i])
    least, greatest = _extremes(places)
    width = greatest - least
    if scales.threshold[k] == LINEAR:
        width = width_without_strays(places, least, greatest)
    for i in range(len(places)):
        places[i] = min((places[i] - least) / width, 1.0) if 0 < width < np.inf else 0.0


@kernel
def _pick_probes(sample: Sample, judged: int) -> int:
    """Fill in `probes` by farthest-point sampling in the other objectives. Return their number."""
    count = sample.size.count
    nearest = sample.nearest[:count]
    probes = sample.probes
    point = 0
    for i in range(count):
        nearest[i] = np.inf
        if sample.values[judged, i] < sample.values[judged, point]:
            point = i
    wanted = min(len(probes), max(count // 2, _LEAST_POINTS))
    for picked in range(wanted):
        _insert_in_order(probes, picked, sample.values[judged, point])
        _update_nearest(sample, judged, point)
        point = int(np.argmax(nearest))
        if nearest[point] == 0:
            return picked + 1
    return wanted


@kernel
def _update_nearest(sample: Sample, judged: int, probe: int) -> None:
    """NumPy's plain arithmetic is exact, and keeps this quick when it is not compiled."""
    count = sample.size.count
    nearest = sample.nearest[:count]
    distance = sample.distance[:count]
    term = sample.term[:count]
    distance[:] = 0.0
    for k in range(len(sample.places)):
        if k != judged:
            np.subtract(sample.places[k, :count], sample.places[k, probe], term)
            np.multiply(term, term, term)
            np.add(distance, term, distance)
    np.fmin(nearest, distance, nearest)


@kernel
def _insert_in_order(values: Floats, count: int, value: float) -> None:
    place = count
    while place > 0 and values[place - 1] > value:
        values[place] = values[place - 1]
        place -= 1
    values[place] = value


@kernel
def _best_scale(probes: Floats, values: Floats, any_pole: bool) -> tuple[float, float]:
    """Return the pole and the threshold of the scale on which the probes lie most evenly."""
    counted = probes[: len(probes) - len(probes) // _PROBES_PER_STRAY]
    best_scale = (0.0, LINEAR)
    if len(counted) < _LEAST_POINTS or counted[0] == counted[-1]:
        return best_scale
    best_score = _unevenness(counted, 0.0, LINEAR)

    threshold = _plain_threshold(values)
    if threshold != LINEAR:
        decades = abs(math.log10(abs(counted[-1])) - math.log10(abs(counted[0])))
        penalty = _PENALTY_PER_DECADE * max(decades - _USUAL_DECADES, 0.0)
        score = _unevenness(counted, 0.0, threshold) + min(penalty, _MOST_PENALTY)
        if score < best_score:
            best_scale = (0.0, threshold)
            best_score = score
    if not any_pole or best_score < _EVEN_ENOUGH:
        return best_scale
    if best_scale[1] != LINEAR and len(probes) > _PROBES_ON_A_CURVE:
        return best_scale  # on a surface, many points lie along a bound, which is no pole

    # The decades may also lie on both sides of 0, or beside an end that is not 0.
    best_score -= _PENALTY_FOR_OTHERS
    least, greatest = _extremes(values)
    for pole in (0.0, least, greatest):
        threshold = counted[-1] - counted[0]
        for _ in range(_THRESHOLDS_TRIED):
            threshold /= _THRESHOLD_STEP
            if not _has_probe_near(counted, pole, _THRESHOLD_STEP * threshold):
                break
            score = _unevenness(counted, pole, max(threshold, _LEAST_THRESHOLD))
            if score < best_score:
                best_scale = (pole, max(threshold, _LEAST_THRESHOLD))
                best_score = score
    return best_scale


@kernel
def _has_probe_near(probes: Floats, pole: float, distance: float) -> bool:
    """A probe at the pole does not count. Without another, more decades would only be empty."""
    found = False
    for probe in probes:
        found |= 0 < abs(probe - pole) < distance
    return found


@kernel
def _unevenness(probes: Floats, pole: float, threshold: float) -> float:
    """Measure the probes' mean distance from even steps on a scale, as a share of its length."""
    first = _on_trial_scale(probes[0], pole, threshold)
    length = _on_trial_scale(probes[-1], pole, threshold) - first
    if not 0 < length < np.inf:
        return np.inf
    total = 0.0
    for i in range(len(probes)):
        place = (_on_trial_scale(probes[i], pole, threshold) - first) / length
        total += abs(place - i / (len(probes) - 1))
    return total / len(probes)


@kernel
def _on_trial_scale(value: float, pole: float, threshold: float) -> float:
    return value if threshold == LINEAR else symmetric_log(value, pole, threshold)
