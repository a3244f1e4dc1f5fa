"""All that the Study view shows, worked out away from the window's thread."""

from typing import NamedTuple

from hivefront.figures import Curve, PaperFigure
from hivefront.files import duration_text
from hivefront.studies import (
    Job,
    Study,
    StudyResults,
    Table,
    bee_table,
    ranking_table,
    results_table,
    settings_table,
    summary_table,
)
from hivefront.studies.internal import StudyPanels
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.fronts import Fronts, fronts_of
from hivefront_gui.model.runs import same_start
from hivefront_gui.model.study_figures import attainment_figure

MEANS = "Means"
DETAILS = "Details"
_RANKS = "Friedman ranks"
_SETTINGS = "Settings"
_BEES = "What the bees did"
TABLES = MEANS, DETAILS, _RANKS, _SETTINGS, _BEES
_BASELINE = 0  # the contender that the others are tested against


class StudyReport(NamedTuple):
    """Problems and contenders are given by their positions in the study.

    indicator, problem, table_name: what the user has chosen to see.
    table: the chosen table. `cells` is its text.
    values: each contender's scores, one for each finished seed.
    colours: each contender's place in the palette, or None if the palette is used up.
    curve_indicator: what the curves show, "igd" or "hv".
    curves: of the pair, and of the best others.
    pair: the chosen contender, and the first one.
    fronts: of the pair.
    figures: for a paper, of this problem.
    """

    results: StudyResults
    indicator: str
    problem: int
    table_name: str
    table: Table
    cells: list[list[str]]
    values: list[Floats]
    colours: list[int | None]
    curve_indicator: str
    curves: list[Curve]
    pair: list[int]
    fronts: Fronts
    figures: list[PaperFigure]


def report_on(
    results: StudyResults, indicator: str, problem: int, table_name: str, chosen: int | None
) -> StudyReport:
    """The chosen contender, or else the best, is compared with the first."""
    contenders = range(len(results.study.contenders))
    if chosen in (None, _BASELINE):
        ranking = results.best_first(indicator, [problem])
        chosen = next((each for each in ranking if each != _BASELINE), None)
    pair = [_BASELINE] if chosen is None else [chosen, _BASELINE]
    panels = StudyPanels(results, indicator, preferred=pair)
    table = _make_table(table_name, results, indicator)
    fronts = fronts_of(results, indicator, problem, pair)
    figures = panels.figures(problem)
    if any(setting.attainment for setting in fronts.settings):
        colours = [panels.colours[contender] for contender in pair]
        figures.insert(0, attainment_figure(fronts, colours, panels.protocol(problem, pair)))
    return StudyReport(
        results=results,
        indicator=indicator,
        problem=problem,
        table_name=table_name,
        table=table,
        cells=table.cells(),
        values=[results.values(indicator, problem, each) for each in contenders],
        colours=panels.colours,
        curve_indicator=panels.curve_indicator(problem),
        curves=panels.curves(problem),
        pair=pair,
        fronts=fronts,
        figures=figures,
    )


def _make_table(name: str, results: StudyResults, indicator: str) -> Table:
    if name == MEANS:
        return results_table(results, indicator)
    if name == DETAILS:
        return summary_table(results, indicator)
    if name == _RANKS:
        return ranking_table(results, indicator, ["Holm"])
    if name == _SETTINGS:
        return settings_table(results.study)
    return bee_table(results)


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


def describe_study(results: StudyResults) -> str:
    study = results.study
    problems = ", ".join(study.problem_labels)
    if len(study.problems) > 2:
        problems = f"{len(study.problems)} problems"
    settings = " against ".join(reversed(study.labels))
    if len(study.labels) > 2:
        settings = f"{len(study.labels):,} settings"
    return f"{settings} on {problems}, {results.describe_seeds()}"


def describe_cost(study: Study, seconds: float | None = None) -> str:
    runs = "1 run" if len(study) == 1 else f"{len(study):,} runs"
    if _has_unequal_budgets(study):
        runs += " with unequal budgets"
    return runs if seconds is None else f"{runs}, about {duration_text(seconds)}"


def _has_unequal_budgets(study: Study) -> bool:
    for problem in range(len(study.problems)):
        jobs = (Job(problem, contender, seed=0) for contender in range(len(study.contenders)))
        if len({study.setup(job).evaluations for job in jobs}) > 1:
            return True
    return False
