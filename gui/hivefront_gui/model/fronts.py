"""The fronts of some settings over their seeds, made ready to draw on shared axes."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

import hivefront as hf
from hivefront.studies import StudyResults
from hivefront_gui.model.attainment import Attainment, advantage, attained, attainment

_MARGIN = 0.06


class SettingFronts(NamedTuple):
    label: str
    runs: list[Any]
    median_run: Any
    attainment: Attainment | None  # for two objectives


class Fronts(NamedTuple):
    problem: hf.Problem
    settings: list[SettingFronts]
    low: Any
    high: Any
    advantage: Any  # of the first of two settings over the second, on a lattice; or None


def fronts_of(
    results: StudyResults, indicator: str, problem: int, contenders: Sequence[int]
) -> Fronts:
    known, runs, medians = results.study.problems[problem], [], []
    for contender in contenders:
        runs.append([results.outcomes[job].fronts[-1] for job in results.jobs(problem, contender)])
        job = results.median_run(indicator, problem, contender)
        medians.append(results.outcomes[job].fronts[-1] if job else np.empty((0, known.n_obj)))
    reference = known.reference_front()
    points = np.vstack(medians if reference is None else [*medians, reference])
    points = points if len(points) else np.zeros((1, known.n_obj))
    span = np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), np.abs(points[0]) + 1)
    low, high = points.min(axis=0) - _MARGIN * span, points.max(axis=0) + _MARGIN * span
    far, flat = np.where(known.signs > 0, high + 9 * span, low - 9 * span), known.n_obj == 2
    settings = [
        SettingFronts(
            results.study.labels[contender],
            fronts,
            median,
            attainment(fronts, known.signs, far) if flat and fronts else None,
        )
        for contender, fronts, median in zip(contenders, runs, medians, strict=True)
    ]
    lead = None
    if flat and len(runs) == 2 and all(runs):
        lead = advantage(*(attained(each, known.signs, low, high) for each in runs))
    return Fronts(known, settings, low, high, lead)
