"""The settings that the Tune view tries, as a study."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

import hivefront as hf
from hivefront.studies import Contender, Job, Study, StudyResults
from hivefront_gui.model.runs import differences, identity

MOST_VALUES, MOST_SEEDS, _CHECKED_SEEDS = 20, 100, 30


class Axis(NamedTuple):
    parameter: hf.Parameter
    values: tuple[Any, ...]

    def labels(self) -> list[str]:
        return [self.parameter.format(value) for value in self.values]


def usual_values(parameter: hf.Parameter, setup: hf.Setup) -> list[Any]:
    """Spread six values over the slider's span. The present one stands in for its nearest."""
    if parameter.kind == "choice":
        return list(parameter.choices)
    least, greatest = parameter.usual or parameter.limits
    values = (np.geomspace if parameter.logarithmic else np.linspace)(least, greatest, 6)
    if parameter.kind == "widths":
        front = setup.problem.reference_front()
        spans = np.ones(1) if front is None else np.ptp(front, axis=0)
        widths = [[f"{value * span:.1g}" for span in spans] for value in values[:-1]]
        return [*(",".join(each if len(set(each)) > 1 else each[:1]) for each in widths), "auto"]
    rounded = [float(f"{value:.2g}") for value in values]
    if parameter.kind != "real":
        unit = 2 if parameter.kind == "even" else 1
        rounded = [unit * round(value / unit) for value in rounded]
    present: Any = setup.parameters[parameter.name]
    rounded[int(np.abs(values - present).argmin())] = present
    return sorted(set(rounded))


def parse_axis(parameter: hf.Parameter, text: str, problem: hf.Problem) -> Axis:
    words = [word.strip(",;") for word in text.split()]
    values = tuple(dict.fromkeys(parameter.parse(word, problem) for word in words if word))
    if not 1 <= len(values) <= MOST_VALUES:
        raise hf.InputError(
            f"Give 1 to {MOST_VALUES} values of {parameter.symbol}, with spaces between."
        )
    return Axis(parameter, values)


@dataclass(frozen=True, eq=False)
class Tuning:
    """The form's setting, what is swept around it, and the runs so far."""

    setup: hf.Setup
    axes: tuple[Axis, ...]
    results: StudyResults
    present: int  # the contender with the form's own values
    earlier: StudyResults | None = None  # without a sweep, the setting that was there before

    @classmethod
    def of(
        cls, setup: hf.Setup, axes: Sequence[Axis], seeds: int, earlier: StudyResults | None = None
    ) -> "Tuning":
        """The last axis runs fastest. The form's own values come last, unless they are a cell."""
        if len({axis.parameter.name for axis in axes}) < len(axes):
            raise hf.InputError("Sweep two different parameters.")
        cells = list(itertools.product(*(axis.values for axis in axes)))
        own = tuple(setup.parameters[axis.parameter.name] for axis in axes)
        cells += [own] * (own not in cells)
        base, contenders = (
            Contender(
                setup.algorithm.name, setup.departures(), batch=setup.batch, start=setup.start
            ),
            [],
        )
        for values in cells:
            pairs = list(zip((axis.parameter for axis in axes), values, strict=True))
            name = " ".join(f"{each.symbol}={each.format(value)}" for each, value in pairs)
            parameters = {**base.parameters, **{each.name: value for each, value in pairs}}
            contenders.append(
                replace(base, parameters=parameters, label=name or setup.algorithm.title)
            )
        chosen = _seeds_from(setup.seed, seeds)
        study = Study([setup.problem], contenders, seeds=chosen, evaluations=setup.evaluations)
        return cls(setup, tuple(axes), StudyResults(study, (1.0,)), cells.index(own), earlier)

    @property
    def cells(self) -> int:
        return math.prod(len(axis.values) for axis in self.axes)

    def with_earlier(self) -> StudyResults:
        """Join the earlier setting's runs to the present ones, if the two can be compared."""
        now, earlier = self.results, self.earlier
        if earlier is None or self.axes:
            return now
        setups = [each.study.setup(Job(0, 0, 0)) for each in (now, earlier)]
        names = differences(setups)
        if identity(setups[0].problem) != identity(setups[1].problem) or not any(names):
            return now
        contenders = [
            contender_for(setup, f"{when}: {name}")
            for setup, name, when in zip(setups, names, ("Now", "Before"), strict=True)
        ]
        seeds = [*now.study.seeds, *earlier.study.seeds]
        joined = StudyResults(Study(now.study.problems, contenders, seeds=seeds), now.shares)
        for place, part in enumerate((now, earlier)):
            for job, outcome in part.outcomes.items():
                joined.add(job._replace(contender=place), outcome)
        return joined

    def check(self, contenders: Sequence[Contender]) -> Study:
        """Make a study of these settings, on seeds that tuning has not seen."""
        seeds = _seeds_from(self.setup.seed + MOST_SEEDS, _CHECKED_SEEDS)
        budget = self.setup.evaluations
        return Study([self.setup.problem], contenders, seeds=seeds, evaluations=budget)


def contender_for(setup: hf.Setup, label: str = "") -> Contender:
    budget = list(setup.budgets) if setup.earlier_budgets else setup.evaluations
    name, values = setup.algorithm.name, setup.departures()
    return Contender(name, values, label, None, budget, setup.edits, setup.batch, setup.start)


def _seeds_from(first: int, count: int) -> list[int]:
    return [(first + offset) % 2**32 for offset in range(count)]
