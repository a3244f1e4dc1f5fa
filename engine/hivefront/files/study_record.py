"""A study within a workspace: its plan as JSON, and its outcomes as a few long arrays."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hivefront.core.codes import Phase
from hivefront.files.problem_record import describe_problem
from hivefront.indicators import NAMES
from hivefront.problems.problem import Problem
from hivefront.runs.outcome import Outcome
from hivefront.runs.tally import Tally


@dataclass(frozen=True, eq=False)
class SavedStudy:
    """`StudyResults.saved` makes one, and `StudyResults.from_saved` reads it."""

    problems: tuple[Problem, ...]
    plan: Mapping[str, Any]
    outcomes: Mapping[tuple[int, int, int], Outcome]  # by problem, contender and seed
    notes: Mapping[str, Any]  # the window's


def pack_study(study: SavedStudy, prefix: str, arrays: dict[str, Any]) -> dict[str, Any]:
    runs, numbers, counts = [], [np.empty(0)], [np.empty(0, np.int64)]
    for job, outcome in study.outcomes.items():
        numbers += [*(F.ravel() for F in outcome.fronts), *outcome.scores.values()]
        counts += outcome.tally or ()
        runs.append(
            {
                "job": list(job),
                "fronts": [len(F) for F in outcome.fronts],
                "scores": {name: len(values) for name, values in outcome.scores.items()},
                "colonies": outcome.tally and len(outcome.tally.colony_entries),
                "seconds": outcome.seconds,
                "error": outcome.error,
            }
        )
    arrays[f"{prefix}numbers"] = np.concatenate(numbers)
    arrays[f"{prefix}counts"] = np.concatenate(counts)
    problems = list(map(describe_problem, study.problems))
    return {"problems": problems, "plan": study.plan, "notes": study.notes, "runs": runs}


def unpack_study(
    record: Mapping[str, Any], problems: tuple[Problem, ...], numbers: Any, counts: Any
) -> SavedStudy:
    """Raises ValueError, among others, where the record and the arrays do not fit."""
    take_numbers, take_counts, outcomes = _taker(numbers), _taker(counts), {}
    moments = len(record["plan"]["shares"])
    for run in record["runs"]:
        problem, contender, seed = map(int, run["job"])
        n_obj, error, tally = problems[problem].n_obj, run["error"] and str(run["error"]), None
        fronts = tuple(take_numbers(size * n_obj).reshape(size, n_obj) for size in run["fronts"])
        scores = {name: take_numbers(size) for name, size in run["scores"].items()}
        if run["colonies"] is not None:
            tally = Tally(*map(take_counts, (*[len(Phase)] * 3, run["colonies"])))
        whole = all(name in NAMES and len(v) in (1, moments) for name, v in scores.items())
        if not (error or (len(fronts) == moments > 0 and whole)):
            raise ValueError
        outcome = Outcome(fronts, scores, error, tally, float(run["seconds"]))
        outcomes[problem, contender, seed] = outcome
    return SavedStudy(problems, dict(record["plan"]), outcomes, dict(record["notes"]))


def _taker(array: Any) -> Callable[[int], Any]:
    taken = 0

    def take(count: int) -> Any:
        nonlocal taken
        if not 0 <= count <= len(array) - taken:
            raise ValueError
        taken += count
        return array[taken - count : taken]

    return take
