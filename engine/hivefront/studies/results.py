"""A study's outcomes, whole or so far, and the figures that follow from them."""

import copy
import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from hivefront.algorithms import get_algorithm
from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.files import SavedStudy
from hivefront.indicators import NAMES, Yardstick
from hivefront.runs.outcome import Outcome
from hivefront.studies.study import Contender, Job, Study


class StudyResults:
    """Problems and contenders are given by their positions in the study."""

    def __init__(self, study: Study, shares: tuple[float, ...]) -> None:
        self.study = study
        self.shares = shares  # of the budget, at which curves have a value
        self.outcomes: dict[Job, Outcome] = {}
        self.remark = ""  # what the study is waiting for
        self._yardsticks: dict[int, Yardstick | None] = {}
        self._started, self._reused = time.monotonic(), 0

    def add(self, job: Job, outcome: Outcome, reused: bool = False) -> None:
        self.outcomes[job] = outcome
        self._yardsticks.pop(job.problem, None)
        if reused:
            self._started, self._reused = time.monotonic(), self._reused + 1

    def copy(self) -> "StudyResults":
        """Return the results so far, for another thread to read."""
        other = copy.copy(self)
        other.outcomes, other._yardsticks = dict(self.outcomes), {}
        return other

    def saved(self, notes: Mapping[str, Any] | None = None) -> SavedStudy:
        """Describe the study and its outcomes so far, for a workspace."""
        study = self.study
        plan = {
            "name": study.name,
            "contenders": [
                {
                    **vars(each),
                    "algorithm": each.algorithm
                    if isinstance(each.algorithm, str)
                    else each.algorithm.record(),
                    "start": study.setup(Job(0, place, 0))._options()["start"],
                    "label": each.name,
                    "parameters": dict(each.parameters),
                    "edits": dict(each.edits),
                }
                for place, each in enumerate(study.contenders)
            ],
            "seeds": study.seeds,
            "evaluations": study.evaluations,
            "points": study.points,
            "shares": self.shares,
        }
        outcomes: Any = dict(self.outcomes)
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
            if not (jobs >= results.outcomes.keys() and all(isinstance(t, str) for t in texts)):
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
        return tuple(dict.fromkeys(("hv", "spacing", *NAMES * any(known))))

    def status(self) -> str:
        """Say how far the study has come, and how long the rest should take."""
        done, total = len(self.outcomes), len(self.study)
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
            known, yardstick = self.study.problems[problem], None
            jobs = [job for c in range(len(self.study.contenders)) for job in self.jobs(problem, c)]
            fronts = [self.outcomes[job].fronts[-1] for job in jobs]
            if (reference := known.reference_front()) is not None:
                yardstick = Yardstick.from_reference(reference, known.maximize)
            elif any(map(len, fronts)):
                yardstick = Yardstick.from_fronts(fronts, known.maximize)
            self._yardsticks[problem] = yardstick
        return self._yardsticks[problem]

    def values(self, indicator: str, problem: int, contender: int) -> Floats:
        """Return the final value for each of `jobs`: NaN where there is none to measure."""
        jobs = self.jobs(problem, contender)
        return np.array([self._measure(indicator, job, -1)[-1] for job in jobs])

    def median_run(self, indicator: str, problem: int, contender: int) -> Job | None:
        jobs, values = self.jobs(problem, contender), self.values(indicator, problem, contender)
        losses = -values if indicator == "hv" else values
        return jobs[int(np.argsort(losses)[(len(jobs) - 1) // 2])] if jobs else None

    def curves(self, indicator: str, problem: int, contender: int) -> Floats:
        """Return "igd" or "hv" at each of `shares`, with a row for each of `jobs`."""
        rows = [self._measure(indicator, job, 0) for job in self.jobs(problem, contender)]
        return np.array(rows).reshape(len(rows), len(self.shares))

    def _measure(self, indicator: str, job: Job, first: int) -> Floats:
        outcome = self.outcomes[job]
        if indicator in outcome.scores:
            return outcome.scores[indicator]
        yardstick, fronts = self.yardstick(job.problem), outcome.fronts[first:]
        if yardstick is None or indicator not in yardstick.names:
            return np.full(len(fronts), 0.0 if indicator == "hv" else np.nan)
        return np.array([yardstick.measure(indicator, F) for F in fronts])


def _contender(record: Mapping[str, Any]) -> Contender:
    if not isinstance(record["algorithm"], Mapping):
        get_algorithm(record["algorithm"])  # never a file's name, which would be run
    return Contender(**record)
