"""What a search has found, and whether that holds."""

import enum
import functools
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from hivefront.algorithms.parameters import Value
from hivefront.indicators import TITLES
from hivefront.studies.relative import Comparison, Scorer, change_text
from hivefront.studies.results import StudyResults
from hivefront.studies.run_cache import RunCache
from hivefront.studies.search import Search
from hivefront.studies.study import Contender


class SearchStage(enum.Enum):
    SEARCHING = "Searching"
    SELECTING = "Repeating the best trials"
    CHECKING = "Checking on fresh seeds"
    DONE = "Done"


class Trial(NamedTuple):
    """Values that Optuna tried, and their indicator over the baseline's: NaN if a run failed."""

    values: Mapping[str, Value]
    ratio: float


@dataclass(frozen=True, eq=False)
class Suggestion:
    """A search's result, whole or so far.

    Attributes:
        search: What was asked.
        stage: How far it has come.
        parameters: The values that it suggests. It is empty before the first trial has ended.
        trials: Optuna's, in order.
        runs: How many runs it has used, apart from the check.
        cache: Holds the check's runs.
        remark: What it is waiting for, if anything.
    """

    search: Search
    stage: SearchStage
    parameters: Mapping[str, Value]
    trials: Sequence[Trial]
    runs: int
    cache: RunCache
    remark: str = ""

    @property
    def finished(self) -> bool:
        """Whether its check has ended."""
        return self.stage is SearchStage.DONE

    @property
    def checking_began(self) -> bool:
        return self.stage in (SearchStage.CHECKING, SearchStage.DONE)

    @property
    def setting(self) -> Contender:
        """The suggestion, as a study takes it."""
        return self.search.setting(self.parameters)

    @functools.cached_property
    def results(self) -> StudyResults:
        """The check, as a study of the baseline and the suggestion."""
        return self.cache.results(self.search.check_study(self.parameters))

    @functools.cached_property
    def tuned(self) -> Comparison:
        """The check on the problems that were tuned on."""
        return self._compare(slice(len(self.search.problems)))

    @functools.cached_property
    def others(self) -> Comparison | None:
        """The check on the other problems, if there are any."""
        if not self.search.check_on:
            return None
        return self._compare(slice(len(self.search.problems), None))

    @property
    def holds(self) -> bool:
        """Whether the finished check finds it significantly better, on both sets of problems."""
        if not self.finished:
            return False
        return all(each.overall.sign == "+" for each in (self.tuned, self.others) if each)

    @property
    def runs_made(self) -> int:
        """By the search and its check together."""
        return self.runs + (len(self.results.outcomes) if self.checking_began else 0)

    @property
    def runs_left(self) -> int:
        """Until the check has ended."""
        search_runs = self.runs if self.checking_began else self.search.runs
        return search_runs + self.search.check_runs - self.runs_made

    def snapshot(self) -> "Suggestion":
        """Return a copy that later runs do not change, with its statistics worked out."""
        runs = self.search.runs_of_check(self.parameters) if self.checking_began else []
        copy = replace(self, cache=self.cache.keep_only(runs))
        if copy.checking_began:
            _ = copy.tuned, copy.others  # they are cached
        return copy

    def status(self) -> str:
        if not self.checking_began:
            check = f"then {self.search.check_runs:,} to check"
            counts = f"{self.runs:,} of {self.search.runs:,} runs, {check}"
        else:
            counts = f"{len(self.results.outcomes):,} of {self.search.check_runs:,} runs"
        return f"{self.stage.value}: {counts}. {self.remark}".strip()

    def headline(self) -> str:
        """Say whether it holds, and on how many problems it is better and worse."""
        if not self.finished:
            return "The suggestion has not been checked."
        if not all(each.overall.sign for each in (self.tuned, self.others) if each):
            return "The suggestion could not be checked: too many runs failed."
        others = f"Others: {_counts(self.others)}." if self.others else "No other was tried."
        return f"{self._verdict()} Tuned problems: {_counts(self.tuned)}. {others}"

    def findings(self) -> str:
        """Give the check's figures, and name the problems that lose."""
        if not self.finished:
            return ""
        sentences = [_finding("Where it was tuned", self.tuned)]
        losers = self.tuned.names("−")
        if self.others:
            sentences.append(_finding("On other problems", self.others))
            losers += self.others.names("−")
        if losers:
            sentences.append(f"It is worse on {', '.join(losers)}.")
        return " ".join(sentences)

    def __str__(self) -> str:
        values = self.search.values_text(self.parameters)
        return f"{values}\n{self.headline()}\n{self.findings()}".strip()

    def _verdict(self) -> str:
        if self.tuned.overall.sign != "+":
            return "The suggestion does not hold. Keep the baseline."
        if self.holds:
            return "The suggestion holds on average."
        return "The suggestion holds on average where tuned, but does not hold on other problems."

    def _compare(self, part: slice) -> Comparison:
        search = self.search
        study = self.results.study
        problems = study.problems[part]
        scorer = Scorer(self.cache, problems, search.baseline, study.seeds, search.indicator)
        return scorer.compare(self.setting, study.problem_labels[part])


def _counts(comparison: Comparison) -> str:
    counts = Counter(gain.word for gain in comparison.gains)
    words = "better", "worse", "unclear"
    return ", ".join(f"{counts[word]} {word}" for word in words if counts[word])


def _finding(where: str, comparison: Comparison) -> str:
    overall = comparison.overall
    if not overall.sign:
        return f"{where}, only {comparison.seeds} seeds finished."
    change = f"{TITLES[comparison.indicator]} {change_text(overall.ratio)}"
    return f"{where}: {change} over {comparison.seeds} fresh seeds, {overall.meaning}."
