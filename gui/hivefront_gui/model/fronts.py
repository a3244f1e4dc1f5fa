"""The fronts of some settings over their seeds, made ready to draw on shared axes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import hivefront as hf
from hivefront.choose import spans_decades
from hivefront.studies import StudyResults
from hivefront_gui.model.arrays import Bools, Floats, Ints
from hivefront_gui.model.attainment import Attainment, advantage, attained, attainment

# In spans of the plotted points.
_MARGIN = 0.06
_ROOM_FOR_OTHERS = 0.6  # beyond the setting that lies nearest the true front
_FAR = 9  # how far the attainment surfaces go on past the plot

_LARGEST_EXPONENT = 300


class SettingFronts(NamedTuple):
    """
    runs: each seed's final front.
    median_run: the front of the run with the median score. It is empty if there is none.
    attainment: the attainment surfaces, if there are two objectives and any runs.
    """

    label: str
    runs: list[Floats]
    median_run: Floats
    attainment: Attainment | None


class Fronts(NamedTuple):
    """
    low, high: the range to plot. It holds the true front and the median runs, except far ones.
    logarithmic: for each objective, whether its axis is.
    advantage: for two settings and two objectives, where on a lattice over that range the first
        (1) or the second (−1) is significantly better.
    """

    problem: hf.Problem
    settings: list[SettingFronts]
    low: Floats
    high: Floats
    logarithmic: Bools
    advantage: Ints | None

    @property
    def cropped(self) -> bool:
        """Whether a median run reaches beyond the range."""
        points = np.vstack([setting.median_run for setting in self.settings])
        return bool(((points < self.low) | (points > self.high)).any())


def fronts_of(
    results: StudyResults, indicator: str, position: int, contenders: Sequence[int]
) -> Fronts:
    """`position` says which of the study's problems is meant."""
    problem = results.study.problems[position]
    settings = [_setting_fronts(results, indicator, position, each) for each in contenders]
    true_front = problem.reference_front()
    logarithmic = _logarithmic(problem, settings)
    medians = [_positions(setting.median_run, logarithmic) for setting in settings]
    low, high, span = _plotted_range(
        medians, None if true_front is None else _positions(true_front, logarithmic)
    )
    ends = _values(low, logarithmic), _values(high, logarithmic)
    fronts = Fronts(problem, settings, *ends, logarithmic, advantage=None)
    if problem.n_obj != 2:
        return fronts

    signs = problem.signs
    far = _values(np.where(signs > 0, high + _FAR * span, low - _FAR * span), logarithmic)
    for place, setting in enumerate(settings):
        if setting.runs:
            settings[place] = setting._replace(attainment=attainment(setting.runs, signs, far))
    if len(settings) != 2 or not all(setting.runs for setting in settings):
        return fronts
    first, second = (
        attained([_positions(run, logarithmic) for run in setting.runs], signs, low, high)
        for setting in settings
    )
    return fronts._replace(advantage=advantage(first, second))


def _logarithmic(problem: hf.Problem, settings: Sequence[SettingFronts]) -> Bools:
    """As in Explore, the true front decides if it is known."""
    true_front = problem.reference_front()
    deciding = (
        np.vstack([each.median_run for each in settings]) if true_front is None else true_front
    )
    points = np.vstack([deciding, *(run for setting in settings for run in setting.runs)])
    return np.asarray(spans_decades(deciding) & (points > 0).all(axis=0))


def _positions(values: Floats, logarithmic: Bools) -> Floats:
    """On a logarithmic axis, a value's position is its exponent."""
    positions = np.array(values, float)
    positions[..., logarithmic] = np.log10(positions[..., logarithmic])
    return positions


def _values(positions: Floats, logarithmic: Bools) -> Floats:
    values = np.array(positions, float)
    values[logarithmic] = 10 ** values[logarithmic].clip(-_LARGEST_EXPONENT, _LARGEST_EXPONENT)
    return values


def _setting_fronts(
    results: StudyResults, indicator: str, position: int, contender: int
) -> SettingFronts:
    runs = [results.outcomes[job].fronts[-1] for job in results.jobs(position, contender)]
    median_job = results.median_run(indicator, position, contender)
    if median_job:
        median_run = results.outcomes[median_job].fronts[-1]
    else:
        median_run = np.empty((0, results.study.problems[position].n_obj))
    return SettingFronts(results.study.labels[contender], runs, median_run, attainment=None)


def _plotted_range(
    medians: Sequence[Floats], true_front: Floats | None
) -> tuple[Floats, Floats, Floats]:
    """Return its low and high ends, and the span of the points within its margins."""
    points = np.vstack(medians if true_front is None else [*medians, true_front])
    if len(points) == 0:
        points = np.zeros((1, points.shape[1]))
    least, greatest = points.min(axis=0), points.max(axis=0)
    runs = [run for run in medians if len(run)]
    if true_front is not None and len(runs) > 1:
        # One bad setting must not shrink the others to a blob, so the nearest sets a limit.
        boxes = [np.vstack([run, true_front]) for run in runs]
        nearest = min(boxes, key=lambda box: float(np.prod(np.ptp(box, axis=0))))
        room = _ROOM_FOR_OTHERS * np.ptp(nearest, axis=0)
        least = np.maximum(least, nearest.min(axis=0) - room)
        greatest = np.minimum(greatest, nearest.max(axis=0) + room)
    span = np.where(greatest > least, greatest - least, np.abs(least) + 1)
    return least - _MARGIN * span, greatest + _MARGIN * span, span
