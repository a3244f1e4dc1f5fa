"""The search for a better setting: Optuna's trials, a race between the best, and a check."""

import contextlib
import math
import os
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from hivefront.algorithms import get_algorithm
from hivefront.algorithms.parameters import Parameter, Value, parse_integer
from hivefront.errors import HivefrontError, InputError
from hivefront.problems import ProblemLike, as_problem
from hivefront.problems.problem import Problem
from hivefront.runs.setup import MAX_EVALUATIONS, MAX_SEED
from hivefront.studies.parameter_range import ParameterRange
from hivefront.studies.relative import LARGEST_LOSS, Scorer
from hivefront.studies.run_cache import BatchRunner, RunCache, runs_of
from hivefront.studies.search import Search, indicators_for, related_problems
from hivefront.studies.study import MAX_RUNS, Contender
from hivefront.studies.suggestion import SearchStage, Suggestion, Trial

if TYPE_CHECKING:
    import optuna

Ranges = Mapping[str, tuple[object, object] | None]

# Trials that run at once. It does not follow the workers, or the result would depend on them.
_ROUND = 6
_FINALISTS = 8
_MOST_RANKED = 100
_NEIGHBOURHOOD = 0.1  # of each range: trials this close are averaged, to rank them
_FAILURE_LOSS = 2 * LARGEST_LOSS  # no run that ends can be worse


def tune(
    algorithm: str,
    problems: Iterable[ProblemLike],
    parameters: Iterable[str] | Ranges,
    *,
    preset: str | None = None,
    runs: int = 1000,
    seed: int = 1,
    check_on: Iterable[ProblemLike] | None = None,
    indicator: str | None = None,
    evaluations: int | None = None,
    fixed: Mapping[str, object] | None = None,
    folder: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Callable[[Suggestion], object] | None = None,
    cancelled: Callable[[], bool] = lambda: False,
) -> Suggestion:
    """Search for values that beat the preset's, and check them on fresh seeds and other problems.

    `parameters` has names, or maps each name to its least and greatest value. `fixed` has values
    that replace the preset's, in the baseline too. The check's runs come on top of `runs`. By
    default, `check_on` is up to five other benchmarks of the same families. The last five
    arguments are as in `run_study`. The result depends on `seed`, and not on the workers.

    >>> found = tune("moabc", ["ZDT1"], ["w1"], evaluations=2000, runs=20, check_on=["ZDT2"])
    >>> list(found.parameters), found.others.seeds
    (['w1'], 5)
    """
    chosen = get_algorithm(algorithm)
    tuned_on = _problems(problems)
    if not tuned_on:
        raise InputError("Tuning needs at least one problem.")
    if isinstance(parameters, str):
        parameters = [parameters]
    if isinstance(parameters, Mapping):
        ranges = list(parameters.items())
    else:
        ranges = [(name, None) for name in parameters]
    searched = tuple(_searched(chosen.parameter(name), ends, tuned_on) for name, ends in ranges)
    held = {}
    for name, value in (fixed or {}).items():
        parameter = chosen.parameter(name)
        held[parameter.name] = parameter.parse(value, tuned_on[0])
    if evaluations is not None:
        evaluations = parse_integer("evaluations", evaluations, 1, MAX_EVALUATIONS)
    baseline = Contender(chosen.name, held, preset=preset, evaluations=evaluations)
    others = related_problems(tuned_on) if check_on is None else _problems(check_on)
    search = Search(
        problems=tuned_on,
        check_on=others,
        start=baseline,
        baseline=baseline,
        searched=searched,
        indicator=indicator or indicators_for([*tuned_on, *others])[0],
        runs=parse_integer("runs", runs, 1, MAX_RUNS),
        seed=parse_integer("seed", seed, 0, MAX_SEED),
    )
    runner = BatchRunner(
        RunCache(), folder, workers=workers, scheduler=scheduler, cancelled=cancelled
    )
    with contextlib.closing(runner):
        return Tuner(search, runner, progress).run()


class Tuner:
    """Carries out one search. `progress` gets the suggestion so far, after each run.

    Once `enough()` is true, the search ends early, and the best values so far are checked.
    """

    def __init__(
        self,
        search: Search,
        runner: BatchRunner,
        progress: Callable[[Suggestion], object] | None = None,
        enough: Callable[[], bool] = lambda: False,
    ) -> None:
        self._enough = enough
        self._search = search
        self._runner = runner
        self._progress = progress
        self._stage = SearchStage.SEARCHING
        self._best: Mapping[str, Value] = {}
        self._trials: list[Trial] = []
        self._losses: list[float] = []
        self._positions: list[list[float]] = []
        self._runs = 0
        self._seeds_used = 0

    def run(self) -> Suggestion:
        """If the runner is cancelled, return what has been found so far."""
        with contextlib.suppress(_Cancelled):
            scorer = self._run_baseline()
            self._run_trials(scorer)
            self._stage = SearchStage.SELECTING
            self._race(scorer)
            self._check()
        return self._suggestion()

    def check(self, found: Suggestion) -> Suggestion:
        """Finish only the check of a search that was cancelled."""
        self._best = found.parameters
        self._trials = list(found.trials)
        self._runs = found.runs
        with contextlib.suppress(_Cancelled):
            self._check()
        return self._suggestion()

    def _run_baseline(self) -> Scorer:
        search = self._search
        seeds = self._new_seeds(search.baseline_seed_count)
        self._run([(search.baseline, seeds)])
        cache = self._runner.cache
        scorer = Scorer(cache, search.problems, search.baseline, seeds, search.indicator)
        if not scorer.score(search.baseline).seeds:
            raise HivefrontError(f"The baseline failed on {scorer.failure}")
        return scorer

    def _run_trials(self, scorer: Scorer) -> None:
        """Each trial has a seed of its own, so that the search cannot fit one seed's luck."""
        search = self._search
        count = search.optuna_trials
        sampler = _optuna_study(search.seed, random_trials=max(_ROUND, count // 6))
        while len(self._trials) < count and not (self._enough() and self._trials):
            asked = [sampler.ask() for _ in range(min(_ROUND, count - len(self._trials)))]
            values = [self._values_of(trial) for trial in asked]
            work = [(search.setting(each), self._new_seeds(1)) for each in values]
            self._run(work)
            for trial, tried, (setting, seeds) in zip(asked, values, work, strict=True):
                score = scorer.score(setting, seeds)
                self._trials.append(Trial(tried, score.ratio))
                self._losses.append(score.loss if score.seeds else _FAILURE_LOSS)
                self._positions.append(self._position_of(tried))
                sampler.tell(trial, self._losses[-1])
            self._best = self._ranked()[0]
        if all(math.isnan(trial.ratio) for trial in self._trials):
            raise HivefrontError(f"Every trial failed, such as on {scorer.failure}")

    def _race(self, scorer: Scorer) -> None:
        """Successive halving: run the finalists on more seeds, and drop the worse half."""
        search = self._search
        finalists = self._ranked()[:_FINALISTS]
        seeds: list[int] = []

        def loss(values: Mapping[str, Value]) -> float:
            score = scorer.score(search.setting(values), seeds)
            return score.loss if score.seeds == len(seeds) else _FAILURE_LOSS

        while len(finalists) > 1 and not self._enough():
            trials_left = search.trials - self._runs // len(search.problems)
            rounds_left = math.ceil(math.log2(len(finalists)))
            new_seeds = self._new_seeds(trials_left // (rounds_left * len(finalists)))
            if new_seeds:
                self._run([(search.setting(values), new_seeds) for values in finalists])
                seeds += new_seeds
                finalists.sort(key=loss)
            finalists = finalists[: math.ceil(len(finalists) / 2)]
            self._best = finalists[0]

    def _check(self) -> None:
        self._stage = SearchStage.CHECKING
        runs = self._search.runs_of_check(self._best)
        self._report()
        if not self._runner.run(runs, self._report):
            raise _Cancelled
        self._stage = SearchStage.DONE
        self._report()

    def _ranked(self) -> list[Mapping[str, Value]]:
        """List the values tried, best first. One run is noisy, so its neighbours count too."""
        leaders = np.argsort(self._losses, kind="stable")[:_MOST_RANKED]
        positions = np.array(self._positions)
        squares = ((positions[leaders, None] - positions) ** 2).sum(axis=2)
        weights = np.exp(-squares / (2 * _NEIGHBOURHOOD**2))
        # The median counts as one more neighbour, so that a lone lucky trial does not lead.
        totals = weights @ self._losses + np.median(self._losses)
        order = np.argsort(totals / (weights.sum(axis=1) + 1), kind="stable")
        distinct = {tuple(self._trials[at].values.items()): None for at in leaders[order]}
        return [dict(items) for items in distinct]

    def _position_of(self, values: Mapping[str, Value]) -> list[float]:
        """Different choices lie a whole range apart, or more."""
        return [
            each.choices.index(values[each.name])
            if isinstance(each, Parameter)
            else each.position_of(values[each.parameter.name])
            for each in self._search.searched
        ]

    def _values_of(self, trial: "optuna.Trial") -> dict[str, Value]:
        values: dict[str, Value] = {}
        for each in self._search.searched:
            if isinstance(each, Parameter):
                values[each.name] = trial.suggest_categorical(each.name, each.choices)
            else:
                name = each.parameter.name
                values[name] = each.value_at(trial.suggest_float(name, 0, 1))
        return values

    def _new_seeds(self, count: int) -> list[int]:
        seeds = self._search.seeds(self._seeds_used, count)
        self._seeds_used += count
        return seeds

    def _run(self, work: Sequence[tuple[Contender, Sequence[int]]]) -> None:
        problems = self._search.problems
        runs = [run for setting, seeds in work for run in runs_of([setting], problems, seeds)]
        before = self._runs
        made_before = self._runner.made

        def count_run() -> None:
            self._runs = before + self._runner.made - made_before
            self._report()

        if not self._runner.run(runs, count_run):
            raise _Cancelled
        self._runs = before + len(runs)

    def _report(self) -> None:
        if self._progress:
            self._progress(self._suggestion())

    def _suggestion(self) -> Suggestion:
        return Suggestion(
            search=self._search,
            stage=self._stage,
            parameters=dict(self._best),
            trials=tuple(self._trials),
            runs=self._runs,
            cache=self._runner.cache,
            remark=self._runner.remark,
        )


class _Cancelled(Exception):
    """The runner stopped before all runs had ended."""


def _optuna_study(seed: int, random_trials: int) -> "optuna.Study":
    import optuna  # slow to import

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)  # or it announces each new study
    try:
        with warnings.catch_warnings(
            action="ignore", category=optuna.exceptions.ExperimentalWarning
        ):
            sampler = optuna.samplers.TPESampler(
                seed=seed, n_startup_trials=random_trials, multivariate=True, constant_liar=True
            )
        return optuna.create_study(sampler=sampler)
    finally:
        optuna.logging.set_verbosity(verbosity)


def _problems(given: Iterable[ProblemLike]) -> tuple[Problem, ...]:
    if isinstance(given, str | Problem):
        given = [given]
    return tuple(map(as_problem, given))


def _searched(
    parameter: Parameter, ends: tuple[object, object] | None, problems: Sequence[Problem]
) -> ParameterRange | Parameter:
    name = parameter.name
    if parameter.kind == "choice":
        if ends is not None:
            raise InputError(f"{name} is a choice, so it has no range.", name)
        return parameter
    usual = ParameterRange.of(parameter, problems)
    if usual is None and parameter.kind != "widths":
        raise InputError(f"{name} is a formula, so it cannot be searched.", name)
    if ends is None:
        if usual is None:
            reason = "the problems need true fronts of similar size"
            raise InputError(f"Give a range for {name}. Without one, {reason}.", name)
        return usual
    if not isinstance(ends, tuple | list) or len(ends) != 2:
        raise InputError(f"The range of {name} must be its least and its greatest value.", name)
    low, high = (parameter.parse(end, problems[0]) for end in ends)
    if not (isinstance(low, int | float) and isinstance(high, int | float) and low < high):
        raise InputError(f"The range of {name} must be two numbers, the smaller first.", name)
    if usual is None or parameter.kind == "widths":
        return ParameterRange(parameter, low, high, logarithmic=True)
    return replace(usual, low=low, high=high, logarithmic=usual.logarithmic and low > 0)
