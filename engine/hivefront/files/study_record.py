"""A study within a workspace: its plan as JSON, and its outcomes as a few long arrays."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from hivefront.core.arrays import Floats, Ints
from hivefront.core.codes import Phase
from hivefront.files.problem_record import describe_problem
from hivefront.indicators import NAMES
from hivefront.problems.problem import Problem
from hivefront.runs.outcome import Outcome
from hivefront.runs.tally import Tally
from hivefront.text import Document

Number = TypeVar("Number", np.float64, np.int64)


@dataclass(frozen=True, eq=False)
class SavedStudy:
    """A study as a workspace holds it. `StudyResults.saved` makes one, and `from_saved` reads it.

    Attributes:
        problems: The study's problems.
        plan: Its name, contenders, seeds and other options, as JSON types.
        outcomes: The finished runs, by problem, contender and seed.
        notes: Whatever the window wants to keep with it, as JSON types.
    """

    problems: tuple[Problem, ...]
    plan: Mapping[str, Any]
    outcomes: Mapping[tuple[int, int, int], Outcome]
    notes: Mapping[str, Any]


def pack_study(study: SavedStudy) -> tuple[Document, Floats, Ints]:
    """Return the study's record, all its fronts and scores in a row, and all its tallies."""
    runs = []
    numbers = [np.empty(0)]
    counts = [np.empty(0, np.int64)]
    for job, outcome in study.outcomes.items():
        numbers.extend(F.ravel() for F in outcome.fronts)
        numbers.extend(outcome.scores.values())
        if outcome.tally:
            counts.extend(outcome.tally)
        runs.append(
            {
                "job": list(job),
                "fronts": [len(F) for F in outcome.fronts],
                "scores": {name: len(values) for name, values in outcome.scores.items()},
                "colonies": len(outcome.tally.colony_entries) if outcome.tally else None,
                "seconds": outcome.seconds,
                "error": outcome.error,
            }
        )
    problems = list(map(describe_problem, study.problems))
    record = {"problems": problems, "plan": study.plan, "notes": study.notes, "runs": runs}
    return record, np.concatenate(numbers), np.concatenate(counts)


def unpack_study(
    record: Document, problems: tuple[Problem, ...], all_numbers: Floats, all_counts: Ints
) -> SavedStudy:
    """Raises ValueError, among others, where the record and the arrays do not fit."""
    numbers = _ArrayCursor(all_numbers)
    counts = _ArrayCursor(all_counts)
    n_shares = len(record["plan"]["shares"])
    outcomes = {}
    for run in record["runs"]:
        problem, contender, seed = map(int, run["job"])
        n_obj = problems[problem].n_obj
        fronts = tuple(numbers.take(size * n_obj).reshape(size, n_obj) for size in run["fronts"])
        scores = {name: numbers.take(size) for name, size in run["scores"].items()}
        tally = None
        if run["colonies"] is not None:
            tally = Tally(
                tries=counts.take(len(Phase)),
                kept=counts.take(len(Phase)),
                entries=counts.take(len(Phase)),
                colony_entries=counts.take(run["colonies"]),
            )
        error = run["error"] and str(run["error"])
        fronts_fit = n_shares > 0 and len(fronts) == n_shares
        scores_fit = all(name in NAMES and len(scores[name]) in (1, n_shares) for name in scores)
        if not error and not (fronts_fit and scores_fit):
            raise ValueError
        outcome = Outcome(fronts, scores, error, tally, float(run["seconds"]))
        outcomes[problem, contender, seed] = outcome
    return SavedStudy(problems, dict(record["plan"]), outcomes, dict(record["notes"]))


class _ArrayCursor(Generic[Number]):
    """Reads a long array piece by piece."""

    def __init__(self, array: NDArray[Number]) -> None:
        self._rest: NDArray[Number] = array

    def take(self, count: int) -> NDArray[Number]:
        if not 0 <= count <= len(self._rest):
            raise ValueError
        piece = self._rest[:count]
        self._rest = self._rest[count:]
        return piece
