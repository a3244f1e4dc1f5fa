"""A study's outcomes, whole or so far, and the scores that follow from them."""

import copy
import math
import time
from collections.abc import Mapping, Sequence

import numpy as np

from hivefront.algorithms import get_algorithm
from hivefront.core.arrays import Floats
from hivefront.errors import InputError, unknown_name
from hivefront.files import SavedStudy
from hivefront.indicators import NAMES, Yardstick
from hivefront.runs.outcome import Outcome
from hivefront.runs.setup import Setup, setup_options
from hivefront.studies import statistics
from hivefront.studies.study import Contender, Job, Study, setups_on
from hivefront.text import Document, plural

_WITHOUT_TRUE_FRONT = ("hv", "spacing")
_NO_TEST = "", math.nan


class StudyResults:
    """The outcomes of a study's runs. Problems and contenders are given by their positions.

    Attributes:
        study: The study.
        shares: The shares of the budget at which curves have a value.
        outcomes: The runs that have ended, whether they failed or not.
        remark: What the study is waiting for, if anything.
    """

    def __init__(self, study: Study, shares: tuple[float, ...]) -> None:
        self.study = study
        self.shares = shares
        self.outcomes: dict[Job, Outcome] = {}
        self.remark = ""
        self._yardsticks: dict[int, Yardstick | None] = {}
        # By problem: the values that had to be measured with its yardstick.
        self._measured: dict[int, dict[tuple[str, Job, bool], Floats]] = {}
        # The time left is estimated from the runs that were not reused.
        self._started = time.monotonic()
        self._reused = 0

    def add(self, job: Job, outcome: Outcome, reused: bool = False) -> None:
        self.outcomes[job] = outcome
        self._yardsticks.pop(job.problem, None)
        self._measured.pop(job.problem, None)
        if reused:
            self._started = time.monotonic()
            self._reused += 1

    def copy(self) -> "StudyResults":
        """Return the results so far, for another thread to read."""
        other: StudyResults = copy.copy(self)
        other.outcomes = dict(self.outcomes)
        other._yardsticks = {}
        other._measured = {}
        return other

    def saved(self, notes: Mapping[str, object] | None = None) -> SavedStudy:
        """Describe the study and its outcomes so far, for a workspace."""
        study = self.study
        plan = {
            "name": study.name,
            "contenders": list(map(_contender_record, study.contenders, setups_on(study, 0))),
            "seeds": study.seeds,
            "evaluations": study.evaluations,
            "points": study.points,
            "shares": self.shares,
        }
        outcomes = {
            (job.problem, job.contender, job.seed): self.outcomes[job] for job in self.outcomes
        }
        return SavedStudy(study.problems, plan, outcomes, notes or {})

    @classmethod
    def from_saved(cls, saved: SavedStudy) -> "StudyResults":
        try:
            plan = dict(saved.plan)
            shares = tuple(map(float, plan.pop("shares")))
            contenders = [_contender(each) for each in plan.pop("contenders")]
            results = cls(Study(saved.problems, contenders, **plan), shares)
            jobs = set(results.study.jobs())
            results.outcomes = {Job(*job): outcome for job, outcome in saved.outcomes.items()}
            texts = results.study.name, *results.study.labels
            if not (
                jobs.issuperset(results.outcomes) and all(isinstance(each, str) for each in texts)
            ):
                raise ValueError
        except InputError:
            raise
        except (AttributeError, LookupError, TypeError, ValueError) as error:
            raise InputError("A study in the workspace is damaged.") from error
        return results

    @property
    def complete(self) -> bool:
        return len(self.outcomes) == len(self.study)

    @property
    def indicators(self) -> tuple[str, ...]:
        """Those that can be measured on at least one problem. The first can be on all."""
        known = [problem.reference_front() is not None for problem in self.study.problems]
        if all(known):
            return NAMES
        always = _WITHOUT_TRUE_FRONT
        if not any(known):
            return always
        return (*always, *(name for name in NAMES if name not in always))

    def check_indicator(self, indicator: str) -> None:
        if indicator not in self.indicators:
            raise InputError(unknown_name("indicator", indicator, self.indicators))

    def can_measure(self, indicator: str, problem: int) -> bool:
        """Most indicators need the problem's true front."""
        known = self.study.problems[problem].reference_front() is not None
        return known or indicator in _WITHOUT_TRUE_FRONT

    def describe_seeds(
        self, problems: Sequence[int] | None = None, contenders: Sequence[int] | None = None
    ) -> str:
        """Say how many seeds have finished for each, as "30 seeds" or "3 to 8 of 30 seeds"."""
        study = self.study
        counts = [
            len(self.jobs(problem, contender))
            for problem in problems or range(len(study.problems))
            for contender in contenders or range(len(study.contenders))
        ]
        planned = f"{len(study.seeds):,} {plural('seed', len(study.seeds))}"
        if min(counts) == len(study.seeds):
            return planned
        if min(counts) == max(counts):
            return f"{counts[0]:,} of {planned}"
        return f"{min(counts):,} to {max(counts):,} of {planned}"

    def status(self) -> str:
        """Say how far the study has come, and how long the rest should take."""
        done = len(self.outcomes)
        total = len(self.study)
        text = f"{done:,} of {total:,} runs"
        if self.remark:
            return f"{text}. {self.remark}"
        if self._reused < done < total:
            left = (time.monotonic() - self._started) * (total - done) / (done - self._reused)
            text += f", about {left / 60:.0f} min left" if left > 90 else f", {left:.0f} s left"
        return text

    def failures(self) -> list[str]:
        study = self.study
        return [
            f"{study.labels[job.contender]} on {study.problem_labels[job.problem]}, "
            f"seed {job.seed}: {self.outcomes[job].error}"
            for job in sorted(job for job, outcome in self.outcomes.items() if outcome.error)
        ]

    def jobs(self, problem: int, contender: int) -> list[Job]:
        """List the runs of one cell that have succeeded, in the order of the seeds."""
        jobs = (Job(problem, contender, seed) for seed in self.study.seeds)
        return [job for job in jobs if job in self.outcomes and not self.outcomes[job].error]

    def yardstick(self, problem: int) -> Yardstick | None:
        """The true front's if it is known, else one that all runs on the problem share."""
        if problem not in self._yardsticks:
            self._yardsticks[problem] = self._make_yardstick(problem)
        return self._yardsticks[problem]

    def values(self, indicator: str, problem: int, contender: int) -> Floats:
        """Return the final value for each of `jobs`: NaN where there is none to measure."""
        jobs = self.jobs(problem, contender)
        return np.array([self._measure(indicator, job, last_only=True)[-1] for job in jobs])

    def losses(self, indicator: str, problem: int, contender: int) -> Floats:
        """Return `values` with smaller as better. A run without a feasible point loses to all."""
        values = self.values(indicator, problem, contender)
        return np.where(np.isnan(values), np.inf, -values if indicator == "hv" else values)

    def best_first(self, indicator: str, problems: Sequence[int]) -> list[int]:
        """Order the contenders by the ranks of their medians, summed over these problems."""
        contenders = range(len(self.study.contenders))
        rank_sums = np.zeros(len(contenders))
        for problem in problems:
            if self.can_measure(indicator, problem):
                cells = [self.losses(indicator, problem, each) for each in contenders]
                medians = [np.median(losses) if len(losses) else np.inf for losses in cells]
                rank_sums += np.argsort(np.argsort(medians, kind="stable"))
        return list(np.argsort(rank_sums, kind="stable").tolist())

    def rank_sum(self, indicator: str, problem: int, contender: int) -> tuple[str, float]:
        """Test a contender against the first: "+" for better, "−" for worse or "=", with p.

        The mark is "" where there is nothing to test, or `can_test` says no.
        """
        if contender == 0 or not self.can_test(problem, contender, 0):
            return _NO_TEST
        losses = self.losses(indicator, problem, contender)
        control = self.losses(indicator, problem, contender=0)
        if not np.isfinite([*losses, *control]).any():
            return _NO_TEST
        return statistics.rank_sum(losses, control)

    def can_test(self, problem: int, one: int, other: int) -> bool:
        """Say no while so few runs have finished that a tie would only show their absence."""
        counts = [len(self.jobs(problem, contender)) for contender in (one, other)]
        return min(counts) == len(self.study.seeds) or statistics.can_differ(*counts)

    def median_run(self, indicator: str, problem: int, contender: int) -> Job | None:
        jobs = self.jobs(problem, contender)
        losses = self.losses(indicator, problem, contender)
        return jobs[int(np.argsort(losses)[(len(jobs) - 1) // 2])] if jobs else None

    def curves(self, indicator: str, problem: int, contender: int) -> Floats:
        """Return "igd" or "hv" at each of `shares`, with a row for each of `jobs`."""
        rows = [self._measure(indicator, job) for job in self.jobs(problem, contender)]
        return np.array(rows).reshape(len(rows), len(self.shares))

    def _make_yardstick(self, index: int) -> Yardstick | None:
        problem = self.study.problems[index]
        reference = problem.reference_front()
        if reference is not None:
            return Yardstick.from_reference(reference, problem.maximize)
        fronts = [
            self.outcomes[job].fronts[-1]
            for contender in range(len(self.study.contenders))
            for job in self.jobs(index, contender)
        ]
        return Yardstick.from_fronts(fronts, problem.maximize) if any(map(len, fronts)) else None

    def _measure(self, indicator: str, job: Job, *, last_only: bool = False) -> Floats:
        outcome = self.outcomes[job]
        if indicator in outcome.scores:
            return outcome.scores[indicator]
        yardstick = self.yardstick(job.problem)
        fronts = outcome.fronts[-1:] if last_only else outcome.fronts
        if yardstick is None or indicator not in yardstick.names:
            return np.full(len(fronts), 0.0 if indicator == "hv" else np.nan)
        measured = self._measured.setdefault(job.problem, {})
        key = indicator, job, last_only
        if key not in measured:
            measured[key] = np.array([yardstick.measure(indicator, F) for F in fronts])
        return measured[key]


def _contender_record(contender: Contender, setup: Setup) -> Document:
    algorithm = contender.algorithm
    return {
        **vars(contender),
        "algorithm": algorithm if isinstance(algorithm, str) else algorithm.record(),
        "start": setup_options(setup)["start"],
        "label": contender.name,
        "parameters": dict(contender.parameters),
        "edits": dict(contender.edits),
    }


def _contender(record: Document) -> Contender:
    if not isinstance(record["algorithm"], Mapping):
        get_algorithm(record["algorithm"])  # never a file's name, which would be run
    return Contender(**record)
