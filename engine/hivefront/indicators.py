"""Measures of a front's quality, in the conventions of the papers.

The plain functions take arrays of minimised objectives, one point a row. A `Yardstick` applies
them to fronts in the user's signs.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import moocore
import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError, unknown_name
from hivefront.selection import Selection, signs_of

__all__ = [
    "NAMES",
    "TITLES",
    "Yardstick",
    "epsilon",
    "gd",
    "heading",
    "hypervolume",
    "igd",
    "igd_plus",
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
_HV_SAMPLES = 20_000  # directions, where the hypervolume is estimated
_MARGIN = 0.1  # of the range, by which a reference point lies beyond the fronts


def heading(name: str) -> str:
    """Give an indicator's title, and say which way is better."""
    return f"{TITLES[name]}, {'larger' if name == 'hv' else 'smaller'} is better"


def igd(F: Floats, reference: Floats) -> float:
    """Mean distance from each reference point to the front."""
    return float(moocore.igd(F, reference))


def igd_plus(F: Floats, reference: Floats) -> float:
    """IGD that counts only the objectives in which the front is worse (Ishibuchi et al., 2015)."""
    return float(moocore.igd_plus(F, reference))


def gd(F: Floats, reference: Floats) -> float:
    """√(Σ d²)/n over the front's distances to the reference; not their mean."""
    return float(np.linalg.norm(_nearest_distances(F, reference)) / len(F))


def epsilon(F: Floats, reference: Floats) -> float:
    """The least shift after which the front covers the reference."""
    return float(moocore.epsilon_additive(F, reference))


def hypervolume(F: ArrayLike, point: ArrayLike, maximize: Selection = False) -> float:
    """Volume between the front and a reference point. Past five objectives it is estimated.

    >>> hypervolume([(5, 5), (4, 6), (2, 7), (7, 4)], (10, 10))
    38.0
    """
    signs = signs_of(maximize, np.shape(F)[-1], F)
    front = np.asarray(F, float) * signs
    corner = np.asarray(point, float) * signs
    front = front[(front < corner).all(axis=1)]
    if len(front) == 0:
        return 0.0
    if front.shape[1] > _MOST_EXACT_OBJECTIVES:
        estimate = moocore.hv_approx(front, corner, nsamples=_HV_SAMPLES)
        whole_box = np.prod(corner - front.min(axis=0))  # an estimate may exceed it
        return float(min(estimate, whole_box))
    return float(moocore.hypervolume(front, corner))


def spacing(F: Floats) -> float:
    """Sample standard deviation of the Manhattan distances to the nearest neighbour."""
    return float(np.std(_nearest_distances(F, F, rank=2, norm=1), ddof=1)) if len(F) > 1 else 0.0


def spread(F: Floats, reference: Floats) -> float:
    """Deb's Δ, on fronts scaled to the reference's range and in lexicographic order."""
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
        front = frozen(reference)
        signs = signs_of(maximize, front.shape[1], reference)
        least = (front * signs).min(axis=0)
        return cls(front, least * signs, (least + _span(front)) * signs, signs)

    @classmethod
    def from_fronts(cls, fronts: Iterable[ArrayLike], maximize: Selection = False) -> "Yardstick":
        """Measure without a true front. The box reaches a tenth past the merged fronts."""
        tables = list(fronts)
        pooled = np.concatenate([np.asarray(front, float) for front in tables])
        signs = signs_of(maximize, pooled.shape[1], tables[0])
        box = cls.from_reference(pooled[moocore.is_nondominated(pooled * signs)], signs < 0)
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
        return {name: self.measure(name, F) for name in self.names}

    def describe(self, hv: float | None = None) -> str:
        """State the hypervolume's scaling and reference point, and why `hv` is 0 if it is."""
        ideal = ", ".join(f"{value:.4g}" for value in self.ideal)
        point = ", ".join(f"{value:.4g}" for value in self.point)
        text = (
            f"HV is the dominated share of the box from ({ideal}) to the reference point ({point})."
        )
        if len(self.signs) > _MOST_EXACT_OBJECTIVES:
            text += f" It is estimated from {_HV_SAMPLES:,} directions."
        if hv == 0:
            text += (
                " It is 0 because no feasible point beats the reference point in every objective."
            )
        return text


_AGAINST_REFERENCE = {each.__name__: each for each in (igd, igd_plus, gd, epsilon, spread)}


def _lexicographic(F: Floats) -> Floats:
    return np.asarray(F[np.lexsort(F.T[::-1])])


def _span(F: Floats) -> Floats:
    span = np.ptp(F, axis=0)
    return frozen(np.where(span > 0, span, np.maximum(np.abs(F[0]), 1.0)))


def _nearest_distances(points: Floats, among: Floats, rank: int = 1, norm: int = 2) -> Floats:
    from scipy.spatial import KDTree  # slow to import, and not needed to open the window

    return np.asarray(KDTree(among).query(points, k=[rank], p=norm)[0], float).ravel()
