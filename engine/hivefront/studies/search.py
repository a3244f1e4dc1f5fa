"""What a search for a better setting is asked to do."""

import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hivefront.algorithms.parameters import Parameter, Value
from hivefront.errors import InputError, unknown_name
from hivefront.indicators import NAMES, TITLES
from hivefront.problems import get_problem, problem_names
from hivefront.problems.problem import Problem
from hivefront.runs.setup import MAX_SEED
from hivefront.studies.parameter_range import ParameterRange
from hivefront.studies.run_cache import WantedRun, runs_of
from hivefront.studies.study import Contender, Study

FEWEST_TRIALS = 10
MOST_TRIALS = 5000  # Optuna's time for a trial grows with their number
_CHECK_SEEDS = 5, 20  # the fewest and the most
_MOST_RELATED = 5
_MOST_BASELINE_SEEDS = 4
_RACE_SHARE = 0.25  # of the budget
_FIRST_SEED = 1000  # the window's curves and studies use lower ones
_SEEDS_A_SEARCH = 20_000  # the first half is for the search, and the second for its check


@dataclass(frozen=True, eq=False)
class Search:
    """
    Attributes:
        problems: Those that it tunes on.
        check_on: Others, on which only the check runs.
        start: Gives the values of the parameters that are not searched.
        baseline: The setting to beat.
        searched: The range of each number that is searched, and each choice.
        indicator: The name of the score.
        runs: The most runs before the check.
        seed: Decides Optuna's trials, and the seeds of all runs.
    """

    problems: tuple[Problem, ...]
    check_on: tuple[Problem, ...]
    start: Contender
    baseline: Contender
    searched: tuple[ParameterRange | Parameter, ...]
    indicator: str
    runs: int
    seed: int

    def __post_init__(self) -> None:
        if not self.problems or not self.searched:
            raise InputError("Tuning needs at least one problem and one parameter.")
        names = [parameter.name for parameter in self.parameters]
        if len(set(names)) < len(names):
            raise InputError("Name each parameter only once.")
        self._check_problems()
        count = len(self.problems)
        if not FEWEST_TRIALS <= self.trials <= MOST_TRIALS:
            limits = f"{FEWEST_TRIALS * count:,} to {MOST_TRIALS * count:,}"
            raise InputError(f"runs must be from {limits} here: a trial runs every problem once.")
        any_values = {
            each.parameter.name: each.value_at(0.5)
            for each in self.searched
            if isinstance(each, ParameterRange)
        }
        self.check_study(any_values)  # it raises if a setting does not suit a problem

    @property
    def parameters(self) -> list[Parameter]:
        return [each if isinstance(each, Parameter) else each.parameter for each in self.searched]

    @property
    def trials(self) -> int:
        """How often the budget allows a run on every problem."""
        return self.runs // len(self.problems)

    @property
    def baseline_seed_count(self) -> int:
        return min(_MOST_BASELINE_SEEDS, self.trials // FEWEST_TRIALS)

    @property
    def optuna_trials(self) -> int:
        """What is left of `trials` after the baseline's runs, and a race between the best."""
        return self.trials - self.baseline_seed_count - int(_RACE_SHARE * self.trials)

    @property
    def check_seeds(self) -> list[int]:
        """Seeds that the search never uses: enough to give the check half as many runs."""
        fewest, most = _CHECK_SEEDS
        affordable = self.runs // (4 * (len(self.problems) + len(self.check_on)))
        count = min(max(affordable, fewest), most)
        return self.seeds(_SEEDS_A_SEARCH // 2, count)

    @property
    def check_runs(self) -> int:
        return 2 * (len(self.problems) + len(self.check_on)) * len(self.check_seeds)

    def seeds(self, first: int, count: int) -> list[int]:
        """Return some of this search's own seeds, which are numbered from 0."""
        start = self.seed * _SEEDS_A_SEARCH + first
        span = MAX_SEED - _FIRST_SEED
        return [_FIRST_SEED + (start + offset) % span for offset in range(count)]

    def setting(self, values: Mapping[str, Value]) -> Contender:
        return replace(self.start, parameters={**self.start.parameters, **values}, label="")

    def values_text(self, values: Mapping[str, Value]) -> str:
        return ", ".join(
            f"{parameter.symbol} = {parameter.format(values[parameter.name])}"
            for parameter in self.parameters
            if parameter.name in values
        )

    def runs_of_check(self, values: Mapping[str, Value]) -> list[WantedRun]:
        problems = [*self.problems, *self.check_on]
        return runs_of([self.baseline, self.setting(values)], problems, self.check_seeds)

    def check_study(self, values: Mapping[str, Value]) -> Study:
        """Set these values against the baseline, on the check's seeds and on all problems."""
        pair = labelled_pair(self.baseline, self.setting(values))
        return Study([*self.problems, *self.check_on], pair, seeds=self.check_seeds, name="Check")

    def _check_problems(self) -> None:
        if self.indicator not in NAMES:
            raise InputError(unknown_name("indicator", self.indicator, NAMES))
        seen = set()
        for problem in (*self.problems, *self.check_on):
            if self.indicator not in indicators_for([problem]):
                title = TITLES[self.indicator]
                raise InputError(f"{title} needs a true front, and {problem.name} has none.")
            identity = problem.name, problem.n_var, problem.n_obj, repr(problem.source or problem)
            if identity in seen:
                raise InputError(f"{problem.name} is given twice. Tune on it, or check on it.")
            seen.add(identity)


def indicators_for(problems: Sequence[Problem]) -> tuple[str, ...]:
    """List those that can be measured on all these problems, with the usual one first."""
    if all(problem.reference_front() is not None for problem in problems):
        return NAMES
    return "hv", "spacing"


def related_problems(problems: Sequence[Problem]) -> tuple[Problem, ...]:
    """Choose up to five other benchmarks, spread evenly over the families of these.

    >>> [each.name for each in related_problems([get_problem("ZDT1"), get_problem("ZDT3")])]
    ['ZDT2', 'ZDT4', 'ZDT6']
    """
    given = {problem.name for problem in problems}
    benchmarks = [each for each in problems if (each.source or {}).get("kind") == "benchmark"]
    families = {_family(problem.name) for problem in benchmarks} - {""}
    names = [name for name in problem_names() if _family(name) in families and name not in given]
    count = min(len(names), _MOST_RELATED)
    places = [math.floor((step + 0.5) * len(names) / count) for step in range(count)]
    return tuple(get_problem(names[place]) for place in places)


def labelled_pair(baseline: Contender, setting: Contender) -> list[Contender]:
    """Give two settings different labels. The baseline comes first, as a study's control does."""
    first = baseline.description
    second = setting.description
    if first == second:
        first += ", baseline"
    return [replace(baseline, label=first), replace(setting, label=second)]


def _family(name: str) -> str:
    """UF and CF are one family: the problems of the CEC 2009 competition."""
    numbered = re.fullmatch(r"([A-Z]+)\d+", name)
    return numbered[1].replace("CF", "UF") if numbered else ""
