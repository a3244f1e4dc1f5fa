"""What a study runs."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from hivefront.algorithms import get_algorithm
from hivefront.algorithms.algorithm import Algorithm
from hivefront.algorithms.parameters import parse_integer
from hivefront.errors import InputError
from hivefront.problems import as_problem
from hivefront.problems.problem import Problem
from hivefront.runs.setup import MAX_EVALUATIONS, MAX_SEED, Setup
from hivefront.studies.guests import Guest, is_guest

MAX_RUNS, MAX_SETTINGS = 100_000, 1000


@dataclass(frozen=True)
class Contender:
    """An algorithm at one setting: a preset's values, then `parameters`.

    `algorithm` is a name, or a guest: a .py file, or what such a file sets as `algorithm`.
    """

    algorithm: Any
    parameters: Mapping[str, Any] = field(default_factory=dict)
    label: str = ""
    preset: str | None = None
    evaluations: Any = None  # in place of the preset's budget, or the study's
    edits: Mapping[int, Mapping[str, Any]] = field(default_factory=dict)
    batch: int | None = None
    start: Any = None

    def __post_init__(self) -> None:
        if is_guest(self.algorithm) and not isinstance(self.algorithm, Guest):
            object.__setattr__(self, "algorithm", Guest.of(self.algorithm))

    def swept(self, **values: Sequence[Any]) -> list["Contender"]:
        """Make a contender for every combination of these parameters' values.

        >>> [each.name for each in Contender("dmcmoabc").swept(R=[0.01, 0.1])]
        ['DMCMOABC R=0.01', 'DMCMOABC R=0.1']
        """
        if math.prod(map(len, values.values())) > MAX_SETTINGS:
            raise InputError(f"A study may have at most {MAX_SETTINGS:,} settings.")
        settings = (
            dict(zip(values, each, strict=True)) for each in itertools.product(*values.values())
        )
        return [
            replace(
                self,
                parameters={**self.parameters, **setting},
                label=self.label and _with_values(self.label, setting),
            )
            for setting in settings
        ]

    @property
    def name(self) -> str:
        return self.label or _with_values(self._algorithm.title, self.parameters)

    @property
    def _algorithm(self) -> Algorithm:
        given = self.algorithm
        return given.as_algorithm() if isinstance(given, Guest) else get_algorithm(given)

    def setup(self, problem: Problem, evaluations: int | None) -> Setup:
        values, budget = {}, 300_000
        if self.preset is not None:
            preset = self._algorithm.preset(self.preset)
            values = dict(preset.values(problem))
            budget = preset.evaluations_for(problem)
        budget = next(each for each in (self.evaluations, evaluations, budget) if each is not None)
        if isinstance(self.algorithm, Guest):
            budget = parse_integer("evaluations", budget, 1, MAX_EVALUATIONS)
            return Setup(problem, self._algorithm, 1, budget, dict(self.parameters), {})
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


class Study:
    """Every contender on every problem with every seed. Tests compare with the first contender.

    `seeds` is their number, from 1 up, or a list. Fronts are thinned to `points` before they are
    scored: "auto" is 100, or 150 from three objectives on, and "all" keeps them whole.
    """

    def __init__(
        self,
        problems: Iterable[Any],
        contenders: Iterable[Any],
        *,
        seeds: int | Iterable[int] = 30,
        evaluations: int | None = None,
        points: int | str = "auto",
        name: str = "Study",
    ) -> None:
        self.name = name
        self.problems = tuple(map(as_problem, problems))
        self.contenders = tuple(c if isinstance(c, Contender) else Contender(c) for c in contenders)
        if not isinstance(seeds, Iterable) or isinstance(seeds, str):
            seeds = range(1, parse_integer("seeds", seeds, 1, MAX_RUNS) + 1)
        seeds = itertools.islice(seeds, MAX_RUNS + 1)
        self.seeds = tuple(dict.fromkeys(parse_integer("seed", s, 0, MAX_SEED) for s in seeds))
        self.points = (
            points if points in ("auto", "all") else parse_integer("points", points, 1, 5000)
        )
        if evaluations is not None:
            evaluations = parse_integer("evaluations", evaluations, 1, MAX_EVALUATIONS)
        self.evaluations = evaluations
        self._check_size()
        self.labels = tuple(each.name for each in self.contenders)
        if len(set(self.labels)) < len(self.labels):
            twice = next(label for label in self.labels if self.labels.count(label) > 1)
            raise InputError(f"Two settings are called {twice!r}. Give each a label of its own.")
        self.problem_labels = _problem_labels(self.problems)
        self._setups = [[_setup(c, p, evaluations) for c in self.contenders] for p in self.problems]

    def __len__(self) -> int:
        return len(self.problems) * len(self.contenders) * len(self.seeds)

    def jobs(self) -> list[Job]:
        """List the runs seed by seed, so that a study cut short has something for every cell."""
        cells = list(itertools.product(range(len(self.problems)), range(len(self.contenders))))
        return [Job(*cell, seed) for seed in self.seeds for cell in cells]

    def setup(self, job: Job) -> Setup:
        return replace(self._setups[job.problem][job.contender], seed=job.seed)

    def _check_size(self) -> None:
        if len(self) == 0:
            raise InputError("A study needs at least one problem, one algorithm and one seed.")
        if len(self) > MAX_RUNS or len(self.contenders) > MAX_SETTINGS:
            limits = f"{MAX_RUNS:,} runs and {MAX_SETTINGS:,} settings"
            raise InputError(f"A study may have at most {limits}.")


def _setup(contender: Contender, problem: Problem, evaluations: int | None) -> Setup:
    try:
        return contender.setup(problem, evaluations)
    except InputError as error:
        raise InputError(f"{contender.name} on {problem.name}: {error}", error.field) from None


def _with_values(label: str, values: Mapping[str, Any]) -> str:
    return " ".join([label, *(f"{name}={value}" for name, value in values.items())])


def _problem_labels(problems: Sequence[Problem]) -> tuple[str, ...]:
    names, labels = [problem.name for problem in problems], list[str]()
    for problem in problems:
        size = f" ({problem.n_var} variables, {problem.n_obj} objectives)"
        label = problem.name + size * (names.count(problem.name) > 1)
        labels.append(f"{label} #{len(labels) + 1}" if label in labels else label)
    return tuple(labels)
