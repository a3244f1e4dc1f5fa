"""What a study runs."""

import itertools
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from hivefront.algorithms import get_algorithm
from hivefront.algorithms.algorithm import Algorithm
from hivefront.algorithms.parameters import parse_integer
from hivefront.errors import InputError
from hivefront.problems import ProblemLike, as_problem
from hivefront.problems.problem import Problem
from hivefront.runs.setup import DEFAULT_BUDGET, MAX_EVALUATIONS, MAX_SEED, Setup
from hivefront.studies.guests import Guest, is_guest

MAX_RUNS = 100_000
MAX_SETTINGS = 1000
MAX_POINTS = 5000


@dataclass(frozen=True)
class Contender:
    """An algorithm at one setting: a preset's values, then `parameters`.

    Attributes:
        algorithm: A name, or a guest: a .py file, or what such a file sets as `algorithm`.
        label: Its name in tables. By default, the algorithm's with the preset and the parameters.
        preset: The name of a preset, which gives its values for each problem anew.
        evaluations: A budget in place of the study's, or the preset's.
        colour: Its place in the palette. By default, the first that is free in its study.

    The others are as in `minimize`.
    """

    algorithm: Any
    parameters: Mapping[str, Any] = field(default_factory=dict)
    label: str = ""
    preset: str | None = None
    evaluations: object = None
    edits: Mapping[int, Mapping[str, object]] = field(default_factory=dict)
    batch: int | None = None
    start: object = None
    colour: int | None = None

    def __post_init__(self) -> None:
        if is_guest(self.algorithm) and not isinstance(self.algorithm, Guest):
            object.__setattr__(self, "algorithm", Guest.of(self.algorithm))

    def swept(self, **values: Sequence[object]) -> list["Contender"]:
        """Make a contender for every combination of these parameters' values.

        >>> [each.name for each in Contender("dmcmoabc").swept(R=[0.01, 0.1])]
        ['DMCMOABC R=0.01', 'DMCMOABC R=0.1']
        """
        if math.prod(map(len, values.values())) > MAX_SETTINGS:
            raise InputError(f"A study may have at most {MAX_SETTINGS:,} settings.")
        contenders = []
        for combination in itertools.product(*values.values()):
            setting = dict(zip(values, combination, strict=True))
            label = _with_values(self.label, setting) if self.label else ""
            contenders.append(replace(self, parameters={**self.parameters, **setting}, label=label))
        return contenders

    @property
    def name(self) -> str:
        if self.label:
            return self.label
        return self._plain_name if self.preset is None else self.description

    @property
    def description(self) -> str:
        """The algorithm, its preset, and the values that replace the preset's.

        >>> Contender("dmcmoabc", {"colonies": 5, "R": 1.0}, preset="xiang 2015").description
        'DMCMOABC (Xiang 2015) K=5 R=1'
        >>> Contender("rmoabc", preset="Huo 2017, 10,000 evaluations", evaluations=500).description
        'RMOABC (Huo 2017)'
        """
        if isinstance(self.algorithm, Guest):
            return self._plain_name
        algorithm = self._algorithm
        title = algorithm.title
        if self.preset is not None:
            # A study may give it another budget than the one in the preset's name.
            preset = re.sub(r", [\d,]+ evaluations$", "", algorithm.preset(self.preset).name)
            title += f" ({preset})"
        given = {
            algorithm.parameter(name).name: tuple(value) if isinstance(value, list) else value
            for name, value in self.parameters.items()
        }
        values = {
            parameter.symbol: parameter.format(given[parameter.name])
            for parameter in algorithm.parameters
            if parameter.name in given
        }
        return _with_values(title, values)

    @property
    def edits_text(self) -> str:
        """The last value of each parameter that changes in mid-run.

        >>> Contender("moabc", edits={90: {"w1": 2}, 200: {"w1": 1.5, "limit": 9}}).edits_text
        'w1 → 1.5 and limit → 9 during the run'
        """
        latest = {}
        for step in sorted(self.edits):
            changes: Mapping[str, Any] = self.edits[step]
            for name, value in changes.items():
                parameter = self._algorithm.parameter(name)
                latest[parameter.name] = f"{parameter.symbol} → {parameter.format(value)}"
        return f"{' and '.join(latest.values())} during the run" if latest else ""

    @property
    def name_describes(self) -> bool:
        """Whether its name already says what its description does."""
        is_plain = self.preset is None and self.name == self._plain_name
        return is_plain or self.name == self.description

    @property
    def _plain_name(self) -> str:
        return _with_values(self._algorithm.title, self.parameters)

    @property
    def _algorithm(self) -> Algorithm:
        given = self.algorithm
        return given.as_algorithm() if isinstance(given, Guest) else get_algorithm(given)

    def setup(self, problem: Problem, evaluations: int | None) -> Setup:
        """Make its setup for a problem. `evaluations` is the study's budget, if it has one."""
        values = {}
        budget: object = DEFAULT_BUDGET
        if self.preset is not None:
            preset = self._algorithm.preset(self.preset)
            values = dict(preset.values(problem))
            budget = preset.evaluations_for(problem)
        if self.evaluations is not None:
            budget = self.evaluations
        elif evaluations is not None:
            budget = evaluations
        if isinstance(self.algorithm, Guest):
            budget = parse_integer("evaluations", budget, 1, MAX_EVALUATIONS)
            return Setup(
                problem,
                self._algorithm,
                seed=1,
                evaluations=budget,
                parameters=dict(self.parameters),
                edits={},
            )
        return Setup.of(
            problem,
            self.algorithm,
            evaluations=budget,
            parameters={**values, **self.parameters},
            edits=self.edits,
            batch=self.batch,
            start=self.start,
        )


class Job(NamedTuple):
    """One run of a study. Its problem and contender are given by position."""

    problem: int
    contender: int
    seed: int


class StudyCell(NamedTuple):
    """One contender on one problem: their positions, and their labels."""

    problem: int
    contender: int
    problem_label: str
    label: str


class Study:
    """Every contender on every problem with every seed. Tests compare with the first contender.

    `seeds` is their number, from 1 up, or a list. Fronts are thinned to `points` before they are
    scored: "auto" is 100, or 150 from three objectives on, and "all" keeps them whole.

    Attributes:
        labels: A different name for each contender.
        colours: Each contender's place in the palette.
        problem_labels: A different name for each problem.

    The others are the arguments, checked.
    """

    def __init__(
        self,
        problems: Iterable[ProblemLike],
        contenders: Iterable[object],
        *,
        seeds: int | Iterable[int] = 30,
        evaluations: int | None = None,
        points: int | str = "auto",
        name: str = "Study",
    ) -> None:
        self.name = name
        self.problems = tuple(map(as_problem, problems))
        self.contenders = tuple(
            each if isinstance(each, Contender) else Contender(each) for each in contenders
        )
        self.seeds = _parse_seeds(seeds)
        if points not in ("auto", "all"):
            points = parse_integer("points", points, 1, MAX_POINTS)
        self.points = points
        if evaluations is not None:
            evaluations = parse_integer("evaluations", evaluations, 1, MAX_EVALUATIONS)
        self.evaluations = evaluations
        self._check_size()
        self.labels = tuple(each.name for each in self.contenders)
        if len(set(self.labels)) < len(self.labels):
            twice = next(label for label in self.labels if self.labels.count(label) > 1)
            raise InputError(f"Two settings are called {twice!r}. Give each a label of its own.")
        self.colours = _colours(self.contenders)
        self.problem_labels = _problem_labels(self.problems)
        self._setups = [
            [_setup(contender, problem, evaluations) for contender in self.contenders]
            for problem in self.problems
        ]

    def __len__(self) -> int:
        return len(self.problems) * len(self.contenders) * len(self.seeds)

    def jobs(self) -> list[Job]:
        """List the runs seed by seed, so that a study cut short has something for every cell."""
        cells = cells_of(self)
        return [Job(cell.problem, cell.contender, seed) for seed in self.seeds for cell in cells]

    def setup(self, job: Job) -> Setup:
        return replace(self._setups[job.problem][job.contender], seed=job.seed)

    def _check_size(self) -> None:
        if len(self) == 0:
            raise InputError("A study needs at least one problem, one algorithm and one seed.")
        if len(self) > MAX_RUNS or len(self.contenders) > MAX_SETTINGS:
            limits = f"{MAX_RUNS:,} runs and {MAX_SETTINGS:,} settings"
            raise InputError(f"A study may have at most {limits}.")


def cells_of(study: Study) -> list[StudyCell]:
    return [
        StudyCell(problem, contender, problem_label, label)
        for problem, problem_label in enumerate(study.problem_labels)
        for contender, label in enumerate(study.labels)
    ]


def setups_on(study: Study, problem: int) -> list[Setup]:
    """Return each contender's setup for one problem, where the seed does not matter."""
    return [study.setup(Job(problem, each, seed=0)) for each in range(len(study.contenders))]


def _parse_seeds(seeds: int | Iterable[int]) -> tuple[int, ...]:
    if not isinstance(seeds, Iterable) or isinstance(seeds, str):
        seeds = range(1, parse_integer("seeds", seeds, 1, MAX_RUNS) + 1)
    seeds = itertools.islice(seeds, MAX_RUNS + 1)  # enough to see that there are too many
    checked = [parse_integer("seed", seed, 0, MAX_SEED) for seed in seeds]
    return tuple(dict.fromkeys(checked))  # without repeats


def _setup(contender: Contender, problem: Problem, evaluations: int | None) -> Setup:
    try:
        return contender.setup(problem, evaluations)
    except InputError as error:
        raise InputError(f"{contender.name} on {problem.name}: {error}", error.field) from None


def _colours(contenders: Sequence[Contender]) -> tuple[int, ...]:
    """A contender keeps its own colour, unless an earlier one has the same."""
    chosen: dict[int, int] = {}  # by contender
    for place, contender in enumerate(contenders):
        if contender.colour is not None:
            colour = parse_integer("colour", contender.colour, 0, MAX_RUNS)
            if colour not in chosen.values():
                chosen[place] = colour
    taken = set(chosen.values())
    free = (colour for colour in itertools.count() if colour not in taken)
    places = range(len(contenders))
    return tuple(chosen[place] if place in chosen else next(free) for place in places)


def _with_values(label: str, values: Mapping[str, object]) -> str:
    return " ".join([label, *(f"{name}={value}" for name, value in values.items())])


def _problem_labels(problems: Sequence[Problem]) -> tuple[str, ...]:
    names = [problem.name for problem in problems]
    labels: list[str] = []
    for problem in problems:
        label = problem.name
        if names.count(problem.name) > 1:
            label += f" ({problem.n_var} variables, {problem.n_obj} objectives)"
        labels.append(f"{label} #{len(labels) + 1}" if label in labels else label)
    return tuple(labels)
