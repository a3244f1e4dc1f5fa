"""How far fronts lie from the true front, and where they leave gaps."""

from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np

import hivefront as hf
from hivefront_gui.model.arrays import Floats, Ints

UNIT = "shares of the front's range in each objective"
_BINS = 24  # along the first objective
_PERCENTILES = np.linspace(0, 100, 41)
_QUARTILES = 25, 50, 75
_SMALLEST = 1e-4  # a logarithmic axis cannot show a distance of 0


class Profile(NamedTuple):
    """A median along `x`. `band` has two rows, with the quartiles. NaN is a break in the line."""

    x: Floats
    median: Floats
    band: Floats

    @property
    def has_lone_points(self) -> bool:
        """Whether a point has no neighbour, so that a line alone would not show it."""
        known = np.pad(np.isfinite(self.median), 1)
        return bool((known[1:-1] & ~known[:-2] & ~known[2:]).any())


class FrontErrors(NamedTuple):
    """Each list has a profile for each setting. Distances are in `UNIT`.

    Attributes:
        reference: What is measured against: the true front, or else the best points of all runs.
        x_title: The first objective. With more than two objectives, x is a percentile instead.
        distances: From the solutions to the reference.
        gaps: From the reference to the nearest solution.
    """

    reference: str
    x_title: str
    distances: list[Profile]
    gaps: list[Profile]

    def titles(self) -> tuple[str, str]:
        return (
            f"Distance from the {self.reference}",
            "Gaps: from that front to the nearest solution",
        )


def front_errors(problem: hf.Problem, settings: Sequence[Sequence[Floats]]) -> FrontErrors | None:
    """`settings` has each setting's fronts, one for each seed. Return None if all are empty."""
    from scipy.spatial import KDTree  # slow to import

    settings = [[front for front in fronts if len(front)] for fronts in settings]
    if not any(settings):
        return None
    reference = problem.reference_front()
    name = "true front"
    if reference is None:
        pooled = np.vstack([front for fronts in settings for front in fronts])
        reference = pooled[moocore.is_nondominated(pooled * problem.signs)]
        name = "best front found"
    reference = reference[np.argsort(reference[:, 0])]
    extent = np.ptp(reference, axis=0)
    unit = np.where(extent > 0, extent, 1.0)
    tree = KDTree(reference / unit)
    flat = problem.n_obj == 2
    distances = []
    gaps = []
    for fronts in settings:
        if not fronts:
            nothing = Profile(np.empty(0), np.empty(0), np.empty((2, 0)))
            distances.append(nothing)
            gaps.append(nothing)
            continue
        nearest = [tree.query(front / unit) for front in fronts]
        away = [np.maximum(lengths, _SMALLEST) for lengths, _ in nearest]
        lengths = np.array([KDTree(front / unit).query(tree.data)[0] for front in fronts])
        uncovered = np.maximum(lengths, _SMALLEST)
        if flat:
            x = np.concatenate([reference[places, 0] for _, places in nearest])
            distances.append(_binned(x, np.concatenate(away), reference[:, 0]))
            gaps.append(_largest_gaps(reference[:, 0], uncovered))
        else:
            distances.append(_sorted_profile(away))
            gaps.append(_sorted_profile(list(uncovered)))
    x_title = problem.objectives[0] if flat else "% of the points, nearest first"
    return FrontErrors(name, x_title, distances, gaps)


def _profile(x: Floats, quartiles: Floats) -> Profile:
    lower, median, upper = quartiles
    return Profile(x, median, np.array([lower, upper]))


def _bins(x: Floats, reference_x: Floats) -> tuple[Floats, Ints]:
    """Cut the reference into stretches. Return their middles, and the one that holds each x."""
    edges = np.linspace(reference_x[0], reference_x[-1], _BINS + 1)
    return (edges[:-1] + edges[1:]) / 2, np.searchsorted(edges[1:-1], x)


def _binned(x: Floats, values: Floats, reference_x: Floats) -> Profile:
    middles, bins = _bins(x, reference_x)
    quartiles = np.full((3, _BINS), np.nan)
    for each in np.unique(bins):
        quartiles[:, each] = np.percentile(values[bins == each], _QUARTILES)
    return _profile(middles, quartiles)


def _largest_gaps(x: Floats, by_seed: Floats) -> Profile:
    """Each stretch of the front shows its largest gap, so that no narrow one is averaged away."""
    middles, bins = _bins(x, x)
    quartiles = np.full((3, _BINS), np.nan)
    for each in np.unique(bins):
        quartiles[:, each] = np.percentile(by_seed[:, bins == each].max(axis=1), _QUARTILES)
    return _profile(middles, quartiles)


def _sorted_profile(by_seed: Sequence[Floats]) -> Profile:
    rows = [np.percentile(values, _PERCENTILES) for values in by_seed]
    return _profile(_PERCENTILES, np.percentile(rows, _QUARTILES, axis=0))
