"""Checks that a front, and the reference that it is measured against, make sense."""

import functools
from collections.abc import Sequence
from typing import NamedTuple

import moocore
import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Bools, Floats
from hivefront.errors import InputError
from hivefront.interrupts import interruptible
from hivefront.selection import Selection, signs_of

_QUICK_ROWS = 5000  # up to here, finding the dominated points takes no time to speak of
_SAMPLE_ROWS = 2000  # that are enough to judge a front's shape
_LEAST_ROWS_PER_OBJECTIVE = 1.5  # fewer have no shape
_MOST_DOMINATED_IN_FRONT = 0.05  # as a share; rounding dominates a few
_LEAST_DOMINATED_BY_WRONG_SIGN = 0.3
_LEAST_OUTSIDE = 0.75  # the share of a negated objective's values outside the reference's range


class SignDoubt(NamedTuple):
    """The positions of objectives that seem to have the wrong sign, and a sentence on why."""

    objectives: list[int]
    text: str


def checked_points(F: ArrayLike, what: str, n_obj: int | None = None) -> Floats:
    """Return an array with a row for each point."""
    try:
        points = np.asarray(F, float)
    except (TypeError, ValueError):
        raise InputError(f"The {what} must be rows of numbers, all of one length.") from None
    if points.size == 0 and points.ndim == 1:
        return np.empty((0, n_obj or 0))
    points = np.atleast_2d(points)
    if points.ndim != 2 or n_obj not in (None, points.shape[1]):
        objectives = "its objectives" if n_obj is None else f"{n_obj} objectives"
        raise InputError(f"The {what} needs {objectives} in each row, not the shape {np.shape(F)}.")
    return points


def check_finite(points: Floats, what: str) -> None:
    finite = np.isfinite(points).all(axis=1)
    if not finite.all():
        raise InputError(f"Row {finite.argmin()} of the {what} is not finite. Leave it out.")


def nondominated(F: ArrayLike, maximize: Selection = False) -> Bools:
    """Mark the rows that no other row dominates. Copies of a row do not dominate each other.

    >>> nondominated([(1, 5), (2, 8), (3, 7)], maximize=[1]).tolist()
    [True, True, False]
    """
    points = checked_points(F, "front")
    if len(points) == 0:
        return np.zeros(0, bool)
    minimised = points * signs_of(maximize, points.shape[1], F)
    find = functools.partial(moocore.is_nondominated, minimised, keep_weakly=True)
    return np.asarray(find() if len(points) <= _QUICK_ROWS else interruptible(find), bool)


def sign_doubt(
    F: ArrayLike,
    maximize: Selection = False,
    reference: ArrayLike | None = None,
    names: Sequence[str] = (),
) -> SignDoubt | None:
    """Look for an objective that was written negated, or is taken in the wrong direction."""
    points = checked_points(F, "front")
    points = points[np.isfinite(points).all(axis=1)]
    if len(points) == 0:
        return None
    n_obj = points.shape[1]
    signs = signs_of(maximize, n_obj, F)
    names = names or [f"f{i + 1}" for i in range(n_obj)]
    if reference is not None:
        true_points = checked_points(reference, "reference", n_obj)
        if mirrored := _mirrored_objectives(points, true_points):
            listed = " and ".join(names[i] for i in mirrored)
            text = f"Check the sign of {listed}: negated, the values fit the reference far better."
            return SignDoubt(mirrored, text)
        if n_obj > 2:  # the shape says less than the ranges have
            return None
    return _doubt_from_shape(points[:: len(points) // _SAMPLE_ROWS + 1], signs, names)


def _mirrored_objectives(points: Floats, reference: Floats) -> list[int]:
    """Find the objectives that miss the reference's range, and come near it when negated."""
    low = reference.min(axis=0)
    high = reference.max(axis=0)
    outside = ((points < low) | (points > high)).mean(axis=0) >= _LEAST_OUTSIDE
    middle = np.median(points, axis=0)
    miss = np.abs(middle - middle.clip(low, high))
    negated_miss = np.abs(-middle - (-middle).clip(low, high))
    # A value just past 0 fits either way, so the miss must also be a fair part of the range.
    clear = (negated_miss < miss / 2) & (miss > (high - low) / 10)
    return [int(i) for i in np.flatnonzero(outside & clear)]


def _doubt_from_shape(points: Floats, signs: Floats, names: Sequence[str]) -> SignDoubt | None:
    """Most of the points are dominated, but with one objective turned round they are a front."""
    points = np.unique(points, axis=0)
    n_obj = len(signs)
    if len(points) < _LEAST_ROWS_PER_OBJECTIVE * n_obj:
        return None
    dominated = _dominated_share(points * signs)
    if dominated < _LEAST_DOMINATED_BY_WRONG_SIGN:
        return None
    suspects = []
    for i in range(n_obj):
        turned = np.where(np.arange(n_obj) == i, -signs, signs)
        if _dominated_share(points * turned) <= _MOST_DOMINATED_IN_FRONT:
            suspects.append(i)
    if not suspects:
        return None
    # Tools that only minimise negate what is to be maximised, so that is the likeliest.
    maximised = [i for i in suspects if signs[i] < 0]
    negative = [i for i in suspects if (points[:, i] <= 0).all()]
    suspects = maximised or negative or suspects
    listed = " or ".join(names[i] for i in suspects)
    text = (
        f"Check the sign of {listed}: {dominated:.0%} of the points are dominated, "
        "but with the other sign they form a front."
    )
    return SignDoubt(suspects, text)


def _dominated_share(points: Floats) -> float:
    return float(1 - nondominated(points).mean())
