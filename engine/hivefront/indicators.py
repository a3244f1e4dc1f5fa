"""Measures of a front's quality, in the conventions of the papers.

The plain functions take arrays of minimised objectives, one point a row. A `Yardstick` applies
them to fronts in the user's signs. Where the exact value would take too long, the result is an
`Estimate`, which is a float.
"""

import math
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import SupportsFloat

import moocore
import numpy as np
from numpy.typing import ArrayLike

from hivefront import nearest
from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError, unknown_name
from hivefront.front_checks import SignDoubt, check_finite, checked_points, nondominated, sign_doubt
from hivefront.interrupts import interruptible
from hivefront.selection import Selection, signs_of

__all__ = [
    "NAMES",
    "TITLES",
    "Estimate",
    "SignDoubt",
    "Yardstick",
    "epsilon",
    "gd",
    "heading",
    "hypervolume",
    "igd",
    "igd_plus",
    "nondominated",
    "sign_doubt",
    "spacing",
    "spread",
]

TITLES = {
    "igd": "IGD",
    "igd_plus": "IGD+",
    "gd": "GD",
    "hv": "HV",
    "spacing": "Spacing",
    "epsilon": "Epsilon",
    "spread": "Spread",
}
NAMES = tuple(TITLES)
_MOST_EXACT_OBJECTIVES = 5
# By the number of objectives, the most points whose exact hypervolume takes only seconds.
_MOST_EXACT_POINTS = {1: math.inf, 2: math.inf, 3: math.inf, 4: 100_000, 5: 15_000}
_MOST_EXACT_POINTS_OF_MANY = 10
_QUICK_HV_POINTS = 2000
_MOST_PAIRWISE_WORK = 300_000_000  # coordinates compared, when each point meets each other
_HV_SAMPLES = 20_000  # directions, where the hypervolume is estimated
_LEAST_HV_SAMPLES = 2000
_MOST_HV_WORK = 10_000_000_000  # directions times coordinates
_MARGIN = 0.1  # of the range, by which a reference point lies beyond the fronts


def heading(name: str) -> str:
    """Give an indicator's title, and say which way is better."""
    return f"{TITLES[name]}, {'larger' if name == 'hv' else 'smaller'} is better"


class Estimate(float):
    """An indicator's value that is estimated, as the exact one would take too long.

    Attributes:
        basis: What it is estimated from, such as "20,000 directions".
    """

    basis: str

    def __new__(cls, value: float, basis: str = "") -> "Estimate":
        estimate = super().__new__(cls, value)
        estimate.basis = basis
        return estimate


def igd(F: ArrayLike, reference: ArrayLike) -> float:
    """Mean distance from each reference point to the front."""
    front, true = _checked_pair(F, reference)
    if _is_small(front, true):
        return float(moocore.igd(front, true))
    distances = nearest.distances(true, front, nearest.EUCLIDEAN)
    return _from_sample(distances.mean(), distances, true)


def igd_plus(F: ArrayLike, reference: ArrayLike) -> float:
    """IGD that counts only the objectives in which the front is worse (Ishibuchi et al., 2015)."""
    front, true = _checked_pair(F, reference)
    if _is_small(front, true):
        return float(moocore.igd_plus(front, true))
    distances = nearest.distances(true, front, nearest.SHORTFALL)
    return _from_sample(distances.mean(), distances, true)


def gd(F: ArrayLike, reference: ArrayLike) -> float:
    """√(Σ d²)/n over the front's distances to the reference; not their mean."""
    front, true = _checked_pair(F, reference)
    check_finite(front, "front")
    if len(front) == 0:
        return math.nan
    if _is_small(front, true):
        distances = _nearest_distances(front, true)
    else:
        distances = nearest.distances(front, true, nearest.EUCLIDEAN)
    root_of_sum = np.linalg.norm(distances) * math.sqrt(len(front) / len(distances))
    return _from_sample(root_of_sum / len(front), distances, front)


def epsilon(F: ArrayLike, reference: ArrayLike) -> float:
    """The least shift after which the front covers the reference. An estimate may be too low."""
    front, true = _checked_pair(F, reference)
    if _is_small(front, true):
        return float(moocore.epsilon_additive(front, true))
    shifts = nearest.distances(true, front, nearest.SHIFT)
    return _from_sample(shifts.max(), shifts, true)


def hypervolume(F: ArrayLike, point: ArrayLike, maximize: Selection = False) -> float:
    """Volume between the front and a reference point.

    It is an `Estimate` past 100,000 points of four objectives, 15,000 of five, or 10 of more.

    >>> hypervolume([(5, 5), (4, 6), (2, 7), (7, 4)], (10, 10))
    38.0
    """
    front = checked_points(F, "front")
    if len(front) == 0:
        return 0.0
    n_obj = front.shape[1]
    signs = signs_of(maximize, n_obj, F)
    corner = np.asarray(point, float).ravel()
    if len(corner) not in (1, n_obj) or np.isnan(corner).any():
        raise InputError(f"The reference point needs a number for each of the {n_obj} objectives.")
    front = front * signs
    corner = corner * signs
    front = front[(front < corner).all(axis=1)]
    if len(front) == 0:
        return 0.0
    if len(front) <= _QUICK_HV_POINTS:
        return _volume(front, corner)
    return interruptible(lambda: _volume(front, corner))


def _volume(front: Floats, corner: Floats) -> float:
    n_obj = len(corner)
    most_exact = _MOST_EXACT_POINTS.get(n_obj, _MOST_EXACT_POINTS_OF_MANY)
    if len(front) > most_exact and n_obj <= _MOST_EXACT_OBJECTIVES:
        front = front[moocore.is_nondominated(front)]
    if len(front) <= most_exact:
        return float(moocore.hypervolume(front, corner))
    affordable = round(_MOST_HV_WORK // front.size, -3)
    directions = min(max(affordable, _LEAST_HV_SAMPLES), _HV_SAMPLES)
    estimate = moocore.hv_approx(front, corner, nsamples=directions)
    whole_box = np.prod(corner - front.min(axis=0))  # an estimate may exceed it
    return Estimate(min(estimate, whole_box), f"{directions:,} directions")


def spacing(F: ArrayLike) -> float:
    """Sample standard deviation of the Manhattan distances to the nearest neighbour."""
    front = checked_points(F, "front")
    if len(front) < 2:
        return 0.0
    check_finite(front, "front")
    if _is_small(front, front):
        distances = _nearest_distances(front, front, rank=2, norm=1)
    else:
        distances = nearest.distances(front, None, nearest.MANHATTAN)
    return _from_sample(np.std(distances, ddof=1), distances, front)


def spread(F: ArrayLike, reference: ArrayLike) -> float:
    """Deb's Δ, on fronts scaled to the reference's range and in lexicographic order."""
    F, reference = _checked_pair(F, reference)
    least = reference.min(axis=0)
    span = _span(reference)
    front = (_lexicographic(F) - least) / span
    true = (_lexicographic(reference) - least) / span
    gaps = np.linalg.norm(np.diff(front, axis=0), axis=1)
    if not gaps.any():
        return 1.0
    ends = np.linalg.norm(front[[0, -1]] - true[[0, -1]], axis=1).sum()
    return float((ends + np.abs(gaps - gaps.mean()).sum()) / (ends + gaps.sum()))


@dataclass(frozen=True, eq=False)
class Yardstick:
    """What fronts are measured against. Runs that are compared share one.

    Hypervolume is the dominated share of the box from `ideal` to `point`.

    Attributes:
        reference: A sample of the true front, if it is known.
        ideal: The best corner of the box.
        point: The worst corner, which is the hypervolume's reference point.
        signs: -1 for an objective that is maximised, and 1 for the others.
    """

    reference: Floats | None
    ideal: Floats
    point: Floats
    signs: Floats

    @classmethod
    def from_reference(cls, reference: ArrayLike, maximize: Selection = False) -> "Yardstick":
        """Measure against a true front, whose range is the box."""
        front = frozen(_checked_reference(reference))
        signs = signs_of(maximize, front.shape[1], reference)
        least = (front * signs).min(axis=0)
        return cls(front, least * signs, (least + _span(front)) * signs, signs)

    @classmethod
    def from_fronts(cls, fronts: Iterable[ArrayLike], maximize: Selection = False) -> "Yardstick":
        """Measure without a true front. The box reaches a tenth past the merged fronts."""
        tables = list(fronts)
        if any(np.ndim(table) == 1 and np.size(table) for table in tables):
            raise InputError("from_fronts needs a list of fronts. For one front F, pass [F].")
        tables = [table for table in tables if np.size(table)]
        if not tables:
            raise InputError("The fronts have no points, so there is nothing to measure against.")
        n_obj = np.shape(tables[0])[-1]
        pooled = np.concatenate([checked_points(table, "front", n_obj) for table in tables])
        pooled = pooled[np.isfinite(pooled).all(axis=1)]
        maximised = signs_of(maximize, n_obj, tables[0]) < 0
        box = cls.from_reference(pooled[nondominated(pooled, maximised)], maximised)
        return cls(None, box.ideal, box.point + _MARGIN * (box.point - box.ideal), box.signs)

    @property
    def names(self) -> tuple[str, ...]:
        """The indicators that can be measured."""
        return ("hv", "spacing") if self.reference is None else NAMES

    def measure(self, name: str, F: ArrayLike) -> float:
        """Measure feasible points. An empty front has no hypervolume, and NaN for the rest."""
        if name not in self.names:
            raise InputError(unknown_name("indicator", name, self.names))
        front = np.asarray(F, float)
        if len(front) == 0:
            return 0.0 if name == "hv" else math.nan
        if front.shape[1:] != self.signs.shape:
            raise InputError(f"The front needs {len(self.signs)} objectives in each row.")
        if name == "hv":
            scaled = (front - self.ideal) / (self.point - self.ideal)
            return hypervolume(scaled, np.ones(len(self.signs)))
        if name == "spacing" or self.reference is None:
            return spacing(front)
        return _AGAINST_REFERENCE[name](front * self.signs, self.reference * self.signs)

    def score(self, F: ArrayLike) -> dict[str, float]:
        """Measure every indicator. Warn if an objective seems to have the wrong sign."""
        scores = {name: self.measure(name, F) for name in self.names}
        if doubt := sign_doubt(F, self.signs < 0, self.reference):
            warnings.warn(doubt.text, stacklevel=2)
        return scores

    def notes(self, F: ArrayLike, names: Sequence[str] = ()) -> list[str]:
        """Say what makes a front's scores doubtful. `names` are those of the objectives."""
        maximised = self.signs < 0
        notes = []
        if doubt := sign_doubt(F, maximised, self.reference, names):
            notes.append(doubt.text)
        if dominated := int((~nondominated(F, maximised)).sum()):
            notes.append(f"{dominated:,} of its points are dominated by others.")
        if self.reference is not None and not nondominated(self.reference, maximised).all():
            notes.append(
                "The reference has dominated points, which count against even a perfect front. "
                "Keep only its `nondominated` rows."
            )
        return notes

    def describe(self, hv: float | None = None) -> str:
        """State the hypervolume's scaling and reference point, and why `hv` is 0 if it is."""
        ideal = ", ".join(f"{value:.4g}" for value in self.ideal)
        point = ", ".join(f"{value:.4g}" for value in self.point)
        text = (
            f"HV is the dominated share of the box from ({ideal}) to the reference point ({point})."
        )
        if isinstance(hv, Estimate):
            text += f" It is estimated from {hv.basis}."
        elif len(self.signs) > _MOST_EXACT_OBJECTIVES:
            text += (
                f" It is estimated from {_HV_SAMPLES:,} directions, "
                f"for fronts of over {_MOST_EXACT_POINTS_OF_MANY} points."
            )
        if hv == 0:
            text += (
                " It is 0 because no feasible point beats the reference point in every objective."
            )
        return text


_AGAINST_REFERENCE = {each.__name__: each for each in (igd, igd_plus, gd, epsilon, spread)}


def _checked_reference(reference: ArrayLike) -> Floats:
    points = checked_points(reference, "reference")
    if len(points) == 0:
        raise InputError("The reference has no points.")
    check_finite(points, "reference")
    return points


def _checked_pair(F: ArrayLike, reference: ArrayLike) -> tuple[Floats, Floats]:
    true = _checked_reference(reference)
    front = checked_points(F, "front", true.shape[1])
    if np.isnan(front).any():  # an infinite point is simply never the nearest
        check_finite(front, "front")
    return front, true


def _is_small(points: Floats, others: Floats) -> bool:
    return len(points) * others.size <= _MOST_PAIRWISE_WORK


def _from_sample(value: SupportsFloat, sample: Floats, points: Floats) -> float:
    """Return a value that was computed from `sample`, as an estimate unless that is all points."""
    if len(sample) == len(points):
        return float(value)
    return Estimate(float(value), f"{len(sample):,} of {len(points):,} points")


def _lexicographic(F: Floats) -> Floats:
    return np.asarray(F[np.lexsort(F.T[::-1])])


def _span(F: Floats) -> Floats:
    span = np.ptp(F, axis=0)
    return frozen(np.where(span > 0, span, np.maximum(np.abs(F[0]), 1.0)))


def _nearest_distances(points: Floats, among: Floats, rank: int = 1, norm: int = 2) -> Floats:
    from scipy.spatial import KDTree  # slow to import, and not needed to open the window

    return np.asarray(KDTree(among).query(points, k=[rank], p=norm)[0], float).ravel()
