"""A study's results as tables."""

import math
from collections.abc import Iterator

import numpy as np

from hivefront.algorithms.common_parameters import competition_size
from hivefront.core.arrays import Floats
from hivefront.errors import InputError, unknown_name
from hivefront.indicators import TITLES, heading
from hivefront.studies import published, statistics
from hivefront.studies.results import StudyResults
from hivefront.studies.roles import work_of
from hivefront.studies.study import Job, Study, cells_of, setups_on
from hivefront.studies.tables import Cell, Table

_STATISTICS = ("best", "worst", "median", "mean", "sd")
_SUMMARY = ("Problem", "Setting", "Runs", "Best", "Worst", "Median", "Mean", "SD", "Test", "p")
_NO_TEST = ("", "")


def summary_table(results: StudyResults, indicator: str) -> Table:
    """Summarise each cell, with rank-sum marks and any published results that compare."""
    _check_indicator(results, indicator)
    study = results.study
    rows: list[list[Cell]] = []
    jobs: dict[tuple[int, int], Job] = {}
    bold = []
    for problem, name in enumerate(study.problem_labels):
        control = _losses(results, indicator, problem, contender=0)
        medians = {}  # by row
        for contender, label in enumerate(study.labels):
            row = len(rows)
            losses = _losses(results, indicator, problem, contender)
            order = np.argsort(losses)[: np.isfinite(losses).sum()]  # of the runs with a value
            if len(order):
                medians[row] = float(np.median(losses))
                runs = results.jobs(problem, contender)
                for column, job in enumerate(_runs_behind_columns([runs[i] for i in order])):
                    jobs[row, column] = job
            count = len(order) if len(order) == len(losses) else f"{len(order)} of {len(losses)}"
            test = _test_against(control, losses) if contender > 0 else _NO_TEST
            rows.append([name, label, count, *_summary(losses[order], _sign(indicator)), *test])
        if len(medians) > 1:
            least = min(medians.values())
            bold += [(row, _SUMMARY.index("Median")) for row in medians if medians[row] == least]
        rows += _published_rows(study, indicator, problem)
    return Table(heading(indicator), _SUMMARY, rows, _summary_note(results, indicator), jobs, bold)


def ranking_table(results: StudyResults, indicator: str) -> Table:
    """Friedman's ranks over the problems' means, or over the seeds if there is one problem."""
    title = f"Friedman ranks by {TITLES[indicator]}"
    _check_indicator(results, indicator)
    study = results.study
    header = ("Setting", "Rank", "p", *statistics.ADJUSTMENTS)
    blocks = _friedman_blocks(results, indicator)
    if len(study.contenders) < 2 or len(blocks) < 2:
        return Table(title, header, [], "Ranks need two settings, and two problems or two seeds.")
    test = statistics.friedman(blocks)
    best, *rest = np.argsort(test.ranks, kind="stable").tolist()
    # The adjustments take p-values in rising order, which is from the worst rank to the best.
    p = statistics.against_best(test.ranks, len(blocks))[rest[::-1]]
    p_values = np.column_stack([p, *statistics.adjust(p).values()])[::-1]
    blanks = [""] * p_values.shape[1]
    rows: list[list[Cell]] = [[study.labels[best], float(test.ranks[best]), *blanks]]
    for contender, values in zip(rest, p_values.tolist(), strict=True):
        rows.append([study.labels[contender], float(test.ranks[contender]), *values])
    over = f"{len(blocks)} {'seeds' if len(study.problems) == 1 else 'problems'}"
    note = (
        f"Over {over}: χ² = {test.statistic:.4g}, p = {test.p:.3g}. "
        f"The p-values compare each setting with the best, {study.labels[best]}."
    )
    return Table(title, header, rows, note)


def ties_with_best(results: StudyResults, indicator: str, problem: int = 0) -> list[int]:
    """List the best setting by its median, and then those that are not significantly worse.

    The rank-sum tests are adjusted by Holm's method, since the best of many is partly chance.
    """
    _check_indicator(results, indicator)
    losses = {}
    for contender in range(len(results.study.contenders)):
        values = _losses(results, indicator, problem, contender)
        if len(values):
            losses[contender] = values
    if not losses:
        return []
    best, *others = sorted(losses, key=lambda contender: float(np.median(losses[contender])))
    p = np.array([statistics.rank_sum(losses[each], losses[best])[1] for each in others])
    adjusted = np.empty(len(p))
    adjusted[np.argsort(p)] = statistics.holm(np.sort(p))
    return [best, *np.array(others, int)[adjusted >= statistics.ALPHA].tolist()]


def bee_table(results: StudyResults) -> Table:
    """Say what each role did with the budget, as means over the seeds."""
    rows: list[list[Cell]] = []
    for cell in cells_of(results.study):
        for role in work_of(results, cell.problem, cell.contender).roles:
            rows.append([cell.problem_label, cell.label, *role])
    measures = ("Tries", "% of budget", "% kept", "Entries", "% of entries")
    note = (
        "Entries are points that entered the archive, under the role that found them. "
        "The initial points account for the rest."
    )
    return Table("What the bees did", ("Problem", "Setting", "Role", *measures), rows, note)


def time_table(results: StudyResults) -> Table:
    rows: list[list[Cell]] = []
    for cell in cells_of(results.study):
        jobs = results.jobs(cell.problem, cell.contender)
        times = [results.outcomes[job].seconds for job in jobs]
        if times:
            median = float(np.median(times))
            rows.append([cell.problem_label, cell.label, median, min(times), max(times)])
    return Table("Seconds a run", ("Problem", "Setting", "Median", "Least", "Most"), rows)


def _check_indicator(results: StudyResults, indicator: str) -> None:
    if indicator not in results.indicators:
        raise InputError(unknown_name("indicator", indicator, results.indicators))


def _sign(indicator: str) -> float:
    return -1.0 if indicator == "hv" else 1.0


def _losses(results: StudyResults, indicator: str, problem: int, contender: int) -> Floats:
    """Values with smaller as better. A run without a feasible point loses to every other."""
    values = results.values(indicator, problem, contender) * _sign(indicator)
    return np.where(np.isnan(values), np.inf, values)


def _test_against(control: Floats, losses: Floats) -> tuple[Cell, Cell]:
    if len(losses) and len(control) and np.isfinite([*losses, *control]).any():
        return statistics.rank_sum(losses, control)
    return _NO_TEST


def _runs_behind_columns(ranked: list[Job]) -> list[Job]:
    """Choose the run that a click in each column opens: the best, the worst, or the median."""
    median = ranked[(len(ranked) - 1) // 2]
    ends = {"Best": ranked[0], "Worst": ranked[-1]}
    return [ends.get(column, median) for column in _SUMMARY]


def _summary(ordered: Floats, sign: float) -> list[float]:
    """Turn sorted losses into the values of `_STATISTICS`."""
    if len(ordered) == 0:
        return [math.nan] * len(_STATISTICS)
    values = (ordered[0], ordered[-1], np.median(ordered), ordered.mean())
    deviation = float(ordered.std(ddof=1)) if len(ordered) > 1 else math.nan
    return [*(float(sign * each + 0.0) for each in values), deviation]


def _friedman_blocks(results: StudyResults, indicator: str) -> Floats:
    """Return a row of losses for each problem, or seed, on which every contender has run."""
    study = results.study
    blocks: dict[int, list[float]] = {}
    for cell in cells_of(study):
        losses = _losses(results, indicator, cell.problem, cell.contender)
        if len(study.problems) == 1:
            for job, loss in zip(results.jobs(cell.problem, cell.contender), losses, strict=True):
                blocks.setdefault(job.seed, []).append(loss)
        elif len(losses):
            blocks.setdefault(cell.problem, []).append(float(losses.mean()))
    complete = [block for block in blocks.values() if len(block) == len(study.contenders)]
    return np.array([block for block in complete if np.isfinite(block).any()])


def _published_rows(study: Study, indicator: str, problem: int) -> list[list[Cell]]:
    if study.points != "auto":  # the papers thin their fronts in that way
        return []
    finders = {"published": published.same_protocol, "best published": published.best_published}
    rows: dict[tuple[str, str], list[Cell]] = {}  # by paper and algorithm
    for kind, find in finders.items():
        for setup in setups_on(study, problem):
            if result := find(setup, indicator):
                label = f"{result.algorithm} ({kind}, {result.paper})"
                values = [result.statistics.get(name, math.nan) for name in _STATISTICS]
                row: list[Cell] = [study.problem_labels[problem], label, "", *values, *_NO_TEST]
                rows.setdefault((result.paper, result.algorithm), row)
    return list(rows.values())


def _summary_note(results: StudyResults, indicator: str) -> str:
    sentences = [*_protocol_notes(results.study), *_test_notes(results.study)]
    if indicator == "hv":
        sentences.extend(_hypervolume_notes(results))
    return " ".join(sentences)


def _protocol_notes(study: Study) -> Iterator[str]:
    setups = setups_on(study, problem=0)
    first = setups[0]
    shared = []
    if all(setup.algorithm.title == first.algorithm.title for setup in setups):
        shared.append(first.algorithm.title)
    if all(setup.evaluations == first.evaluations for setup in setups):
        shared.append(f"{first.evaluations:,} evaluations")
    if shared:
        yield f"{', '.join(shared)}."
    if study.points != "all":
        sizes = {
            competition_size(problem, {}) if study.points == "auto" else study.points
            for problem in study.problems
        }
        most = " or ".join(map(str, sorted(sizes)))
        yield f"Fronts are thinned to at most {most} points before they are scored."


def _test_notes(study: Study) -> Iterator[str]:
    if len(study.contenders) == 1:
        return
    against = f"against {study.labels[0]} at {statistics.ALPHA}"
    if len(study.contenders) == 2:
        tests = f"test {against}"
    else:
        tests = f"tests {against}, not adjusted for their number"
    yield f"Wilcoxon rank-sum {tests}: + better, − worse, = no difference shown."
    if not statistics.can_differ(len(study.seeds), len(study.seeds)):
        yield "With fewer than 4 seeds, no difference can be significant."


def _hypervolume_notes(results: StudyResults) -> Iterator[str]:
    contenders = range(len(results.study.contenders))
    for problem, name in enumerate(results.study.problem_labels):
        if yardstick := results.yardstick(problem):
            most = max(results.values("hv", problem, each).max(initial=0.0) for each in contenders)
            if yardstick.reference is None or most == 0:
                yield f"{name}: {yardstick.describe(most)}"
    if "igd" in results.indicators:
        yield "HV is scaled to the true front's range, with its worst corner as reference."
