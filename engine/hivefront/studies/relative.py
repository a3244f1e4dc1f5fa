"""Scores relative to a baseline setting, which can be averaged over problems of any scale."""

import functools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.indicators import Yardstick
from hivefront.problems.problem import Problem
from hivefront.runs.outcome import Outcome
from hivefront.studies import statistics
from hivefront.studies.run_cache import RunCache
from hivefront.studies.study import Contender

# No run counts as more than 100 times better or worse than the baseline's median. One that finds
# no feasible point counts as that much worse.
LARGEST_LOSS = math.log(100)
BAND_ERRORS = 2  # standard errors on each side of a mean
_LEAST_HV = 1e-3  # a smaller one counts as this, since 0 has no logarithm
_LEAST_DISTANCE = 1e-12


@dataclass(frozen=True, eq=False)
class Score:
    """A setting's runs, on the seeds that have finished on every problem.

    Attributes:
        losses: A row for each seed and a column for each problem, with the logarithm of the ratio
            to the baseline. Its sign is such that smaller is better.
        direction: −1 if a larger indicator is better, else 1.
    """

    losses: Floats
    direction: int

    @property
    def seeds(self) -> int:
        return len(self.losses)

    @functools.cached_property
    def by_seed(self) -> Floats:
        return np.asarray(self.losses.mean(axis=1))

    @functools.cached_property
    def loss(self) -> float:
        return float(self.losses.mean()) if self.seeds else math.nan

    @functools.cached_property
    def error(self) -> float:
        """The standard error of `loss`."""
        if self.seeds < 2:
            return math.nan
        return float(self.by_seed.std(ddof=1)) / math.sqrt(self.seeds)

    @property
    def ratio(self) -> float:
        """The geometric mean of the indicator, as a multiple of the baseline's."""
        return math.exp(self.direction * self.loss)

    @property
    def band(self) -> tuple[float, float]:
        factor = math.exp(BAND_ERRORS * self.error)
        return self.ratio / factor, self.ratio * factor

    def on(self, problem: int) -> "Score":
        return Score(self.losses[:, [problem]], self.direction)


class Gain(NamedTuple):
    """How a setting compares with the baseline, on one problem or on all.

    Attributes:
        name: The problem's.
        ratio: As in `Score`. `low` and `high` are two standard errors from it.
        sign: "+" for better, "−" for worse and "=" for no difference, by a rank-sum test. It is
            empty while there are too few seeds for the test.
        baseline_values, values: On one problem, the indicator for each seed.
    """

    name: str
    ratio: float
    low: float
    high: float
    sign: str
    baseline_values: Sequence[float] = ()
    values: Sequence[float] = ()

    @property
    def meaning(self) -> str:
        """The sign, in words."""
        words = {"+": "better", "−": "worse", "=": "no significant difference"}
        return words.get(self.sign, "too few seeds to tell")

    @property
    def word(self) -> str:
        """The sign, in one word."""
        return {"+": "better", "−": "worse"}.get(self.sign, "unclear")


class Comparison(NamedTuple):
    """A setting against the baseline, on the `seeds` that both have finished on every problem."""

    indicator: str
    seeds: int
    overall: Gain
    gains: list[Gain]

    def names(self, sign: str) -> list[str]:
        return [gain.name for gain in self.gains if gain.sign == sign]


class Scorer:
    """Scores settings against the baseline's runs, as they are when the scorer is made.

    Where no true front is known, the baseline's fronts fix the hypervolume's reference point.

    Attributes:
        failure: The problem and the message of a failed run that the scorer has met, or "".
    """

    def __init__(
        self,
        cache: RunCache,
        problems: Sequence[Problem],
        baseline: Contender,
        seeds: Sequence[int],
        indicator: str,
    ) -> None:
        self.failure = ""
        self._cache = cache
        self._problems = problems
        self._baseline = baseline
        self._indicator = indicator
        self._direction = -1 if indicator == "hv" else 1
        runs = self._finished(baseline, seeds)
        self._seeds = seeds
        self._baseline_seeds = list(runs)
        self._yardsticks = [
            _yardstick(problem, [row[column] for row in runs.values()])
            for column, problem in enumerate(problems)
        ]
        logarithms = self._logarithms(runs)
        self._centres = np.array([_finite_median(column) for column in logarithms.T])
        self._offsets = self._limited(logarithms).mean(axis=0) if runs else None

    def score(self, setting: Contender, seeds: Sequence[int] | None = None) -> Score:
        """By default, on the baseline's seeds. Until the baseline has a seed, no setting has."""
        if self._offsets is None:
            return Score(np.empty((0, len(self._problems))), self._direction)
        runs = self._finished(setting, self._seeds if seeds is None else seeds)
        losses = self._limited(self._logarithms(runs)) - self._offsets
        return Score(losses, self._direction)

    def values(self, setting: Contender) -> Floats:
        """Return the indicator itself: a row for each finished seed, a column for each problem."""
        return self._values(self._finished(setting, self._seeds))

    def shared_seeds(self, setting: Contender) -> list[int]:
        """List the seeds that both this setting and the baseline have finished."""
        return list(self._finished(setting, self._baseline_seeds))

    def compare(self, setting: Contender, names: Sequence[str]) -> Comparison:
        """`names` are the problems'."""
        seeds = self.shared_seeds(setting)
        ours = self.score(setting, seeds)
        control = self.score(self._baseline, seeds)
        values = self._values(self._finished(setting, seeds))
        baseline_values = self._values(self._finished(self._baseline, seeds))
        gains = [
            _gain(name, ours.on(at), control.on(at))._replace(
                baseline_values=baseline_values[:, at].tolist(), values=values[:, at].tolist()
            )
            for at, name in enumerate(names)
        ]
        return Comparison(self._indicator, len(seeds), _gain("All", ours, control), gains)

    def _finished(self, setting: Contender, seeds: Sequence[int]) -> dict[int, list[Outcome]]:
        known = [self._cache.outcomes(setting, problem) for problem in self._problems]
        finished = {}
        for seed in seeds:
            row = []
            for problem, outcomes in zip(self._problems, known, strict=True):
                outcome = outcomes.get(seed)
                if outcome and outcome.error:
                    self.failure = f"{problem.name}, seed {seed}: {outcome.error}"
                elif outcome:
                    row.append(outcome)
            if len(row) == len(known):
                finished[seed] = row
        return finished

    def _values(self, runs: Mapping[int, Sequence[Outcome]]) -> Floats:
        rows = [list(map(self._measure, row, self._yardsticks)) for row in runs.values()]
        return np.array(rows, float).reshape(len(runs), len(self._problems))

    def _logarithms(self, runs: Mapping[int, Sequence[Outcome]]) -> Floats:
        """Smaller is better. A run with nothing to measure gets infinity."""
        values = self._values(runs)
        least = _LEAST_HV if self._indicator == "hv" else _LEAST_DISTANCE
        logarithms = self._direction * np.log(np.maximum(values, least))
        return np.where(np.isnan(values), np.inf, logarithms)

    def _measure(self, outcome: Outcome, yardstick: Yardstick | None) -> float:
        if self._indicator in outcome.scores:
            return float(outcome.scores[self._indicator][-1])
        front = outcome.fronts[-1]
        if len(front) == 0:
            return math.nan
        if yardstick is None:  # the baseline found nothing feasible, so any front beats it
            return 1.0
        return yardstick.measure(self._indicator, front)

    def _limited(self, logarithms: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            differences = np.nan_to_num(logarithms - self._centres)  # two infinities are level
        return np.asarray(differences.clip(-LARGEST_LOSS, LARGEST_LOSS))


def change_text(ratio: float) -> str:
    """Write a ratio to the baseline as a change.

    >>> change_text(0.68), change_text(1.004), change_text(1), change_text(12.3)
    ('−32%', '+0.4%', '0%', '×12')
    """
    if math.isnan(ratio):
        return ""
    if ratio >= 3:
        return f"×{ratio:.2g}" if ratio < 10 else f"×{ratio:.0f}"
    percent = 100 * (ratio - 1)
    if abs(percent) < 0.05:
        return "0%"
    text = f"{percent:+.1f}" if abs(percent) < 3 else f"{percent:+.0f}"
    return f"{text.removesuffix('.0')}%".replace("-", "−")


def best_and_ties(scores: Sequence[Score]) -> list[int]:
    """List the best score's position, and then those that are not significantly worse.

    The rank-sum tests are adjusted by Holm's method. If the seeds are too few for any difference
    to show, the list is empty: everything would seem tied.
    """
    known = [position for position, score in enumerate(scores) if score.seeds]
    fewest = min((scores[position].seeds for position in known), default=0)
    least_p = 2 / math.comb(2 * fewest, fewest)
    if len(known) < 2 or least_p * (len(known) - 1) >= statistics.ALPHA:
        return []
    best, *others = sorted(known, key=lambda position: scores[position].loss)
    control = scores[best].by_seed
    p = np.array([statistics.rank_sum(scores[each].by_seed, control)[1] for each in others])
    adjusted = np.empty(len(p))
    adjusted[np.argsort(p)] = statistics.holm(np.sort(p))
    return [best, *np.array(others)[adjusted >= statistics.ALPHA].tolist()]


def _gain(name: str, ours: Score, control: Score) -> Gain:
    ratio = ours.ratio / control.ratio
    factor = math.exp(BAND_ERRORS * math.hypot(ours.error, control.error))
    sign = ""
    if statistics.can_differ(ours.seeds, control.seeds):
        sign, _ = statistics.rank_sum(ours.by_seed, control.by_seed)
        if sign != "=" and (sign == "+") != (ours.loss < control.loss):
            sign = "="  # the ranks and the means disagree
    return Gain(name, ratio, ratio / factor, ratio * factor, sign)


def _yardstick(problem: Problem, outcomes: Sequence[Outcome]) -> Yardstick | None:
    """Runs on a problem with a true front come with their scores, and need none."""
    fronts = [outcome.fronts[-1] for outcome in outcomes if not outcome.scores]
    return Yardstick.from_fronts(fronts, problem.maximize) if any(map(len, fronts)) else None


def _finite_median(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if len(finite) else math.inf
