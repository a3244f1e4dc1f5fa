"""All that the Study view shows, worked out away from the window's thread."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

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
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.fronts import Fronts, fronts_of
from hivefront_gui.model.runs import same_start

MOST_CURVES = 8
_SUMMARY = "Summary"
_RANKS = "Friedman ranks"
_BEES = "What the bees did"
TABLES = _SUMMARY, _RANKS, _BEES
_BASELINE = 0  # the contender that the others are tested against


class Curve(NamedTuple):
    """How one contender converges. `middle_half` has two rows: the lower and upper quartiles."""

    contender: int
    evaluations: Floats
    median: Floats
    middle_half: Floats


class StudyReport(NamedTuple):
    """Problems and contenders are given by their positions in the study.

    indicator, problem: what the user has chosen to see.
    table: the chosen table. `cells` is its text.
    values: each contender's scores, one for each seed.
    curve_indicator: what the curves show, "igd" or "hv".
    curves: of the pair, and of the best others.
    pair: the chosen contender, and the first one.
    fronts: of the pair.
    """

    results: StudyResults
    indicator: str
    problem: int
    table: Table
    cells: list[list[str]]
    values: list[Floats]
    curve_indicator: str
    curves: list[Curve]
    pair: list[int]
    fronts: Fronts


def report_on(
    results: StudyResults, indicator: str, problem: int, table_name: str, chosen: int | None
) -> StudyReport:
    """The chosen contender, or else the best, is compared with the first."""
    study = results.study
    table = _make_table(table_name, results, indicator)
    values = [results.values(indicator, problem, each) for each in range(len(study.contenders))]
    ranking = _best_first(values, indicator)
    others = [each for each in (chosen, *ranking) if each is not None and each != _BASELINE]
    pair = [*others[:1], _BASELINE]
    has_true_front = study.problems[problem].reference_front() is not None
    curve_indicator = "igd" if has_true_front and indicator != "hv" else "hv"
    with_curves = list(dict.fromkeys(pair + ranking))[:MOST_CURVES]
    return StudyReport(
        results=results,
        indicator=indicator,
        problem=problem,
        table=table,
        cells=table.cells(),
        values=values,
        curve_indicator=curve_indicator,
        curves=_curves(results, curve_indicator, problem, sorted(with_curves)),
        pair=pair,
        fronts=fronts_of(results, indicator, problem, pair),
    )


def _make_table(name: str, results: StudyResults, indicator: str) -> Table:
    if name == _SUMMARY:
        return summary_table(results, indicator)
    if name == _RANKS:
        return ranking_table(results, indicator)
    return bee_table(results)


def _best_first(values: Sequence[Floats], indicator: str) -> list[int]:
    with warnings.catch_warnings(action="ignore"):  # a contender may have no feasible run
        medians = np.array([np.nanmedian(each) for each in values])
    losses = -medians if indicator == "hv" else medians
    return list(np.argsort(losses).tolist())


def _curves(
    results: StudyResults, indicator: str, problem: int, contenders: Sequence[int]
) -> list[Curve]:
    curves = []
    for contender in contenders:
        runs = results.curves(indicator, problem, contender)
        if len(runs) == 0:
            continue
        budget = results.study.setup(Job(problem, contender, seed=0)).evaluations
        evaluations = np.multiply(results.shares, budget)
        with warnings.catch_warnings(action="ignore"):  # early on, no run may be feasible
            lower, median, upper = np.nanpercentile(runs, (25, 50, 75), axis=0)
        curves.append(Curve(contender, evaluations, median, np.array([lower, upper])))
    return curves


def same_study(one: Study, other: Study) -> bool:
    if (one.labels, one.seeds, one.points) != (other.labels, other.seeds, other.points):
        return False
    if len(one.problems) != len(other.problems):
        return False
    for problem in range(len(one.problems)):
        for contender in range(len(one.contenders)):
            job = Job(problem, contender, seed=0)
            first, second = one.setup(job), other.setup(job)
            if not same_start(first, second) or first.edits != second.edits:
                return False
    return True


def describe_study(study: Study) -> str:
    problems = ", ".join(study.problem_labels)
    if len(study.problems) > 2:
        problems = f"{len(study.problems)} problems"
    settings = " against ".join(reversed(study.labels))
    if len(study.labels) > 2:
        settings = f"{len(study.labels):,} settings"
    return f"{settings} on {problems}, {len(study.seeds):,} seeds"


def describe_cost(study: Study, seconds: float | None = None) -> str:
    runs = "1 run" if len(study) == 1 else f"{len(study):,} runs"
    return runs if seconds is None else f"{runs}, about {duration_text(seconds)}"
