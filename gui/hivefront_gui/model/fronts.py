"""The fronts of some settings over their seeds, made ready to draw on shared axes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

import hivefront as hf
from hivefront.studies import StudyResults
from hivefront_gui.model.arrays import Floats, Ints
from hivefront_gui.model.attainment import Attainment, advantage, attained, attainment

# In spans of the plotted points.
_MARGIN = 0.06
_ROOM_FOR_OTHERS = 0.6  # beyond the setting that lies nearest the true front
_FAR = 9  # how far the attainment surfaces go on past the plot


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
    advantage: for two settings and two objectives, where on a lattice over that range the first
        (1) or the second (−1) is significantly better.
    """

    problem: hf.Problem
    settings: list[SettingFronts]
    low: Floats
    high: Floats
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
    low, high, span = _plotted_range(problem, settings)
    if problem.n_obj != 2:
        return Fronts(problem, settings, low, high, advantage=None)

    signs = problem.signs
    far = np.where(signs > 0, high + _FAR * span, low - _FAR * span)
    for place, setting in enumerate(settings):
        if setting.runs:
            settings[place] = setting._replace(attainment=attainment(setting.runs, signs, far))
    if len(settings) != 2 or not all(setting.runs for setting in settings):
        return Fronts(problem, settings, low, high, advantage=None)
    first, second = (attained(setting.runs, signs, low, high) for setting in settings)
    return Fronts(problem, settings, low, high, advantage(first, second))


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
    problem: hf.Problem, settings: Sequence[SettingFronts]
) -> tuple[Floats, Floats, Floats]:
    """Return its low and high ends, and the span of the points within its margins."""
    parts = [setting.median_run for setting in settings]
    true_front = problem.reference_front()
    if true_front is not None:
        parts.append(true_front)
    points = np.vstack(parts)
    if len(points) == 0:
        points = np.zeros((1, problem.n_obj))
    least, greatest = points.min(axis=0), points.max(axis=0)
    runs = [setting.median_run for setting in settings if len(setting.median_run)]
    if true_front is not None and len(runs) > 1:
        # One bad setting must not shrink the others to a blob, so the nearest sets a limit.
        boxes = [np.vstack([run, true_front]) for run in runs]
        nearest = min(boxes, key=lambda box: float(np.prod(np.ptp(box, axis=0))))
        room = _ROOM_FOR_OTHERS * np.ptp(nearest, axis=0)
        least = np.maximum(least, nearest.min(axis=0) - room)
        greatest = np.minimum(greatest, nearest.max(axis=0) + room)
    span = np.where(greatest > least, greatest - least, np.abs(least) + 1)
    return least - _MARGIN * span, greatest + _MARGIN * span, span
