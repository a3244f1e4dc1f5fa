"""The settings that the Tune view tries, as a study."""

import itertools
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import hivefront as hf
from hivefront.studies import Contender, Study, StudyResults

MOST_VALUES = 20


class Axis(NamedTuple):
    parameter: hf.Parameter
    values: tuple[Any, ...]

    def labels(self) -> list[str]:
        return [self.parameter.format(value) for value in self.values]


def usual_values(parameter: hf.Parameter, setup: hf.Setup) -> list[Any]:
    """Spread six values over the slider's span."""
    if parameter.kind == "choice":
        return list(parameter.choices)
    least, greatest = parameter.usual or parameter.limits
    values = (np.geomspace if parameter.logarithmic else np.linspace)(least, greatest, 6)
    if parameter.kind == "widths":
        front = setup.problem.reference_front()
        spans = np.ones(1) if front is None else np.ptp(front, axis=0)
        widths = [[f"{value * span:.1g}" for span in spans] for value in values[:-1]]
        return [*(",".join(each if len(set(each)) > 1 else each[:1]) for each in widths), "auto"]
    if parameter.kind == "real":
        return [float(f"{value:.2g}") for value in values]
    unit = 2 if parameter.kind == "even" else 1
    return sorted({unit * round(float(f"{value:.2g}") / unit) for value in values})


def parse_axis(parameter: hf.Parameter, text: str, problem: hf.Problem) -> Axis:
    words = [word.strip(",;") for word in text.split()]
    values = tuple(dict.fromkeys(parameter.parse(word, problem) for word in words if word))
    if not 1 <= len(values) <= MOST_VALUES:
        raise hf.InputError(
            f"Give 1 to {MOST_VALUES} values of {parameter.symbol}, with spaces between."
        )
    return Axis(parameter, values)


def sweep_study(setup: hf.Setup, axes: Sequence[Axis], seeds: int) -> Study:
    """The last axis runs fastest. The seeds start at the setup's own."""
    base, contenders = Contender(setup.algorithm.name, setup.departures()), []
    for values in itertools.product(*(axis.values for axis in axes)):
        pairs = list(zip((axis.parameter for axis in axes), values, strict=True))
        name = " ".join(f"{each.symbol}={each.format(value)}" for each, value in pairs)
        parameters = {**base.parameters, **{each.name: value for each, value in pairs}}
        contenders.append(replace(base, parameters=parameters, label=name))
    chosen = [(setup.seed + offset) % 2**32 for offset in range(seeds)]
    return Study([setup.problem], contenders, seeds=chosen, evaluations=setup.evaluations)


def middle_run(results: StudyResults, indicator: str, contender: int) -> Any:
    """Find the job with the median result, or None while there is none."""
    jobs, values = results.jobs(0, contender), results.values(indicator, 0, contender)
    return jobs[np.argsort(values)[(len(jobs) - 1) // 2]] if jobs else None


def spread(values: Any) -> tuple[float, float, float]:
    """Return the least, the median and the greatest of the values that exist."""
    known = values[np.isfinite(values)]
    return (known.min(), float(np.median(known)), known.max()) if len(known) else (np.nan,) * 3
