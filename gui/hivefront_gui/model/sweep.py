"""The settings that the Tune view tries, as a study."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

import hivefront as hf
from hivefront.studies import Contender, Job, Study, StudyResults
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.runs import differences, identity

Value: TypeAlias = int | float | str | tuple[float, ...]  # of a parameter

MOST_VALUES = 20  # of one swept parameter
MOST_SEEDS = 100
ONLY_PROBLEM = 0  # the position of the problem in a tuning's study
END_ONLY = (1.0,)  # the shares of the budget at which a run without curves is measured
_USUAL_VALUES = 6
_CHECKING_SEEDS = 30
_SEED_LIMIT = 2**32


class SweepAxis(NamedTuple):
    """A swept parameter, and its values."""

    parameter: hf.Parameter
    values: tuple[Value, ...]

    def labels(self) -> list[str]:
        return [self.parameter.format(value) for value in self.values]


def usual_values(parameter: hf.Parameter, setup: hf.Setup) -> list[Value]:
    """Spread six values over the slider's span. The present value replaces the nearest one."""
    if parameter.kind == "choice":
        return list(parameter.choices)
    least, greatest = parameter.usual or parameter.limits
    spread = np.geomspace if parameter.logarithmic else np.linspace
    values = spread(least, greatest, _USUAL_VALUES)
    if parameter.kind == "widths":
        return [*_box_widths(values[:-1], setup.problem), "auto"]
    rounded = [float(f"{value:.2g}") for value in values]
    if parameter.kind != "real":
        step = 2 if parameter.kind == "even" else 1
        rounded = [step * round(value / step) for value in rounded]
    present = setup.parameters[parameter.name]
    assert isinstance(present, int | float)
    nearest = int(np.abs(values - present).argmin())
    rounded[nearest] = present
    return [*sorted(set(rounded))]


def _box_widths(shares: Floats, problem: hf.Problem) -> list[str]:
    """Write each share of the true front's extent as a width for every objective."""
    front = problem.reference_front()
    extents = np.ones(1) if front is None else np.ptp(front, axis=0)
    texts = []
    for share in shares:
        widths = [f"{share * extent:.1g}" for extent in extents]
        all_equal = len(set(widths)) == 1
        texts.append(widths[0] if all_equal else ",".join(widths))
    return texts


def parse_axis(parameter: hf.Parameter, text: str, problem: hf.Problem) -> SweepAxis:
    words = [word.strip(",;") for word in text.split()]
    values = [parameter.parse(word, problem) for word in words if word]
    distinct = tuple(dict.fromkeys(values))
    if not 1 <= len(distinct) <= MOST_VALUES:
        raise hf.InputError(
            f"Give 1 to {MOST_VALUES} values of {parameter.symbol}, with spaces between."
        )
    return SweepAxis(parameter, distinct)


@dataclass(frozen=True, eq=False)
class Tuning:
    """
    setup: the setting in the form.
    axes: the parameters that are swept around it: none, one or two.
    results: the runs so far.
    present: the position of the contender that has the form's own values.
    earlier: without a sweep, the runs of the setting that was in the form before.
    """

    setup: hf.Setup
    axes: tuple[SweepAxis, ...]
    results: StudyResults
    present: int
    earlier: StudyResults | None = None

    @classmethod
    def of(
        cls,
        setup: hf.Setup,
        axes: Sequence[SweepAxis],
        seeds: int,
        earlier: StudyResults | None = None,
    ) -> "Tuning":
        """Plan a contender for each combination of values. The last axis changes fastest.

        If the form's own values are not among the combinations, they are added at the end.
        """
        if len({axis.parameter.name for axis in axes}) < len(axes):
            raise hf.InputError("Sweep two different parameters.")
        combinations = list(itertools.product(*(axis.values for axis in axes)))
        own_values = tuple(setup.parameters[axis.parameter.name] for axis in axes)
        if own_values not in combinations:
            combinations.append(own_values)
        study = Study(
            [setup.problem],
            [_swept_contender(setup, axes, values) for values in combinations],
            seeds=_seeds_from(setup.seed, seeds),
            evaluations=setup.evaluations,
        )
        results = StudyResults(study, END_ONLY)
        return cls(setup, tuple(axes), results, combinations.index(own_values), earlier)

    @property
    def cells(self) -> int:
        """The number of combinations of the swept values."""
        return math.prod(len(axis.values) for axis in self.axes)

    @property
    def seed_count(self) -> int:
        return len(self.results.study.seeds)

    def with_earlier(self) -> StudyResults:
        """Join the earlier setting's runs to the present ones, if the two can be compared."""
        now = self.results
        before = self.earlier
        if before is None or self.axes:
            return now
        any_job = Job(problem=ONLY_PROBLEM, contender=0, seed=0)
        setup_now = now.study.setup(any_job)
        setup_before = before.study.setup(any_job)
        name_now, name_before = differences([setup_now, setup_before])
        same_problem = identity(setup_now.problem) == identity(setup_before.problem)
        if not same_problem or not (name_now or name_before):
            return now
        contenders = [
            contender_for(setup_now, f"Now: {name_now}"),
            contender_for(setup_before, f"Before: {name_before}"),
        ]
        seeds = [*now.study.seeds, *before.study.seeds]
        joined = StudyResults(Study(now.study.problems, contenders, seeds=seeds), now.shares)
        for contender, results in enumerate((now, before)):
            for job, outcome in results.outcomes.items():
                joined.add(job._replace(contender=contender), outcome)
        return joined

    def check(self, contenders: Sequence[Contender]) -> Study:
        """Make a study of these settings, on seeds that tuning has not used."""
        seeds = _seeds_from(self.setup.seed + MOST_SEEDS, _CHECKING_SEEDS)
        budget = self.setup.evaluations
        return Study([self.setup.problem], contenders, seeds=seeds, evaluations=budget)


def contender_for(setup: hf.Setup, label: str = "") -> Contender:
    """Return the contender that repeats a run, with its edits and budgets, on other seeds."""
    return Contender(
        setup.algorithm.name,
        setup.departures(),
        label=label,
        evaluations=list(setup.budgets) if setup.earlier_budgets else setup.evaluations,
        edits=setup.edits,
        batch=setup.batch,
        start=setup.start,
    )


def _swept_contender(
    setup: hf.Setup, axes: Sequence[SweepAxis], values: Sequence[Value]
) -> Contender:
    parameters = dict(setup.departures())
    words = []
    for axis, value in zip(axes, values, strict=True):
        parameters[axis.parameter.name] = value
        words.append(f"{axis.parameter.symbol}={axis.parameter.format(value)}")
    label = " ".join(words) or setup.algorithm.title
    return Contender(
        setup.algorithm.name, parameters, label=label, batch=setup.batch, start=setup.start
    )


def _seeds_from(first: int, count: int) -> list[int]:
    return [(first + offset) % _SEED_LIMIT for offset in range(count)]
