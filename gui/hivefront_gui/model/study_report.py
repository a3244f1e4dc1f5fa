"""All that the Study view shows, worked out away from the window's thread."""

import warnings
from typing import Any, NamedTuple

import numpy as np

from hivefront.files import duration_text
from hivefront.studies import (
    Job,
    Study,
    StudyResults,
    Table,
    bee_table,
    ranking_table,
    summary_table,
)
from hivefront_gui.model.fronts import Fronts, fronts_of
from hivefront_gui.model.runs import same_start

MOST_CURVES = 8
TABLES = "Summary", "Friedman ranks", "What the bees did"


class Curve(NamedTuple):
    contender: int
    evaluations: Any
    quartiles: Any


class StudyReport(NamedTuple):
    results: StudyResults
    indicator: str
    problem: int
    table: Table
    cells: list[list[str]]  # the table as text
    values: list[Any]  # of each contender
    curve_indicator: str
    curves: list[Curve]  # of the pair, and of the best others
    pair: list[int]
    fronts: Fronts


def report_on(
    results: StudyResults, indicator: str, problem: int, table_name: str, chosen: int | None
) -> StudyReport:
    """The chosen setting, or else the best, is set against the first."""
    study, contenders = results.study, range(len(results.study.contenders))
    make: dict[str, Any] = dict(
        zip(TABLES, (summary_table, ranking_table, lambda r, _: bee_table(r)), strict=True)
    )
    table = make[table_name](results, indicator)
    values = [results.values(indicator, problem, contender) for contender in contenders]
    known = study.problems[problem].reference_front() is not None
    measure, curves = "igd" if known and indicator != "hv" else "hv", []
    with warnings.catch_warnings(action="ignore"):  # cells and moments without a feasible run
        medians = np.array([np.nanmedian(each) for each in values])
        order = np.argsort(-medians if indicator == "hv" else medians).tolist()
        pair = [*[each for each in (chosen, *order) if each][:1], 0]
        for contender in sorted(list(dict.fromkeys(pair + order))[:MOST_CURVES]):
            if len(rows := results.curves(measure, problem, contender)):
                x = np.multiply(results.shares, study.setup(Job(problem, contender, 0)).evaluations)
                curves.append(Curve(contender, x, np.nanpercentile(rows, (25, 50, 75), axis=0)))
    fronts = fronts_of(results, indicator, problem, pair)
    return StudyReport(
        results, indicator, problem, table, table.cells(), values, measure, curves, pair, fronts
    )


def same_study(one: Study, other: Study) -> bool:
    if (one.labels, one.seeds, one.points) != (other.labels, other.seeds, other.points):
        return False
    cells = [Job(p, c, 0) for p in range(len(one.problems)) for c in range(len(one.contenders))]
    return len(one.problems) == len(other.problems) and all(
        same_start(a, b) and a.edits == b.edits
        for a, b in ((one.setup(job), other.setup(job)) for job in cells)
    )


def describe_study(study: Study) -> str:
    problems, labels = study.problem_labels, study.labels
    where = ", ".join(problems) if len(problems) <= 2 else f"{len(problems)} problems"
    who = " against ".join(labels[::-1]) if len(labels) <= 2 else f"{len(labels):,} settings"
    return f"{who} on {where}, {len(study.seeds):,} seeds"


def describe_cost(study: Study, seconds: float | None) -> str:
    runs = f"{len(study):,} run{'s' * (len(study) > 1)}"
    return runs if seconds is None else f"{runs}, about {duration_text(seconds)}"
