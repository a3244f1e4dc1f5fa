"""A study's results as tables."""

import math
from collections.abc import Sequence

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError, unknown_name
from hivefront.indicators import TITLES, heading
from hivefront.studies import notes, published, statistics
from hivefront.studies.results import StudyResults
from hivefront.studies.roles import work_of
from hivefront.studies.study import Job, Study, cells_of, setups_on
from hivefront.studies.tables import Cell, Table

_STATISTICS = ("best", "worst", "median", "mean", "sd")
_SUMMARY = ("Problem", "Setting", "Runs", "Best", "Worst", "Median", "Mean", "SD", "Test", "p")
_NO_TEST = ("", "")


def summary_table(results: StudyResults, indicator: str) -> Table:
    """Summarise each cell, with rank-sum marks and any published results that compare."""
    results.check_indicator(indicator)
    study = results.study
    rows: list[list[Cell]] = []
    jobs: dict[tuple[int, int], Job] = {}
    bold = []
    for problem, name in enumerate(study.problem_labels):
        medians = {}  # by row
        for contender, label in enumerate(study.labels):
            row = len(rows)
            losses = results.losses(indicator, problem, contender)
            order = np.argsort(losses)[: np.isfinite(losses).sum()]  # of the runs with a value
            if len(order):
                medians[row] = float(np.median(losses))
                runs = results.jobs(problem, contender)
                for column, job in enumerate(_runs_behind_columns([runs[i] for i in order])):
                    jobs[row, column] = job
            count = len(order) if len(order) == len(losses) else f"{len(order)} of {len(losses)}"
            if not results.can_measure(indicator, problem):
                count = "no true front"
            mark, p = results.rank_sum(indicator, problem, contender)
            test = (mark, p) if mark else _NO_TEST
            rows.append([name, label, count, *_summary(losses[order], _sign(indicator)), *test])
        if len(medians) > 1:
            least = min(medians.values())
            bold += [(row, _SUMMARY.index("Median")) for row in medians if medians[row] == least]
        rows += _published_rows(study, indicator, problem)
    note = _summary_note(results, indicator)
    if bold:
        note += " The best median is bold."
    return Table(heading(indicator), _SUMMARY, rows, note, jobs, bold)


def ranking_table(
    results: StudyResults, indicator: str, adjustments: Sequence[str] = statistics.ADJUSTMENTS
) -> Table:
    """Friedman's ranks over the problems' means, or over the seeds if there is one problem.

    Each of the `adjustments`, such as "Holm", adds a column of adjusted p-values.
    """
    for name in adjustments:
        if name not in statistics.ADJUSTMENTS:
            raise InputError(unknown_name("adjustment", name, statistics.ADJUSTMENTS))
    title = f"Friedman ranks by {TITLES[indicator]}"
    results.check_indicator(indicator)
    study = results.study
    header = ("Setting", "Rank", "p", *adjustments)
    blocks = _friedman_blocks(results, indicator)
    if len(study.contenders) < 2 or len(blocks) < 2:
        needed = "two seeds" if len(study.problems) == 1 else "two problems"
        return Table(title, header, [], f"Ranks need two settings that have finished {needed}.")
    test = statistics.friedman(blocks)
    best, *rest = np.argsort(test.ranks, kind="stable").tolist()
    # The adjustments take p-values in rising order, which is from the worst rank to the best.
    p = statistics.against_best(test.ranks, len(blocks))[rest[::-1]]
    method = f"χ² = {test.statistic:.4g}"
    if len(study.contenders) == 2:  # where the χ² approximation is far too small
        test = test._replace(p=statistics.sign_test(blocks))
        p = np.array([test.p])
        method = "by the exact sign test"
    adjusted = statistics.adjust(p)
    p_values = np.column_stack([p, *(adjusted[name] for name in adjustments)])[::-1]
    blanks = [""] * p_values.shape[1]
    rows: list[list[Cell]] = [[study.labels[best], float(test.ranks[best]), *blanks]]
    for contender, values in zip(rest, p_values.tolist(), strict=True):
        rows.append([study.labels[contender], float(test.ranks[contender]), *values])
    if len(study.problems) == 1:
        over = f"{_share(len(blocks), len(study.seeds))} seeds"
    else:
        over = f"{_share(len(blocks), len(study.problems))} problems, each with "
        over += results.describe_seeds()
    note = (
        f"Over {over}: {method}, p = {test.p:.3g}. "
        f"The p-values compare each setting with the best, {study.labels[best]}."
    )
    return Table(title, header, rows, note, advice=_ranking_advice(results, test))


def ties_with_best(results: StudyResults, indicator: str, problem: int = 0) -> list[int]:
    """List the best setting by its median, and then those that are not significantly worse.

    The rank-sum tests are adjusted by Holm's method, since the best of many is partly chance.
    A setting with too few finished runs for a test is not listed as a tie.
    """
    results.check_indicator(indicator)
    losses = {}
    for contender in range(len(results.study.contenders)):
        values = results.losses(indicator, problem, contender)
        if len(values):
            losses[contender] = values
    if not losses:
        return []
    best, *others = sorted(losses, key=lambda contender: float(np.median(losses[contender])))
    others = [each for each in others if results.can_test(problem, each, best)]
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
        f"Means over {results.describe_seeds()}. "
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
            spread = float(np.median(times)), min(times), max(times)
            rows.append([cell.problem_label, cell.label, *spread, "seconds", len(times)])
    header = ("Problem", "Setting", "Median", "Least", "Most", "Unit", "Runs")
    return Table("Seconds a run", header, rows)


def _share(count: int, whole: int) -> str:
    return f"{count:,}" if count == whole else f"{count:,} of {whole:,}"


def _sign(indicator: str) -> float:
    return -1.0 if indicator == "hv" else 1.0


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
        losses = results.losses(indicator, cell.problem, cell.contender)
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
    study = results.study
    sentences = [*notes.protocol_notes(results), *notes.unfinished_notes(results)]
    sentences += notes.rank_sum_notes(study)
    if indicator == "hv":
        sentences += notes.hypervolume_notes(results, range(len(study.problems)))
    if study.points == "auto":
        as_published = [
            cell.label
            for cell in cells_of(study)
            if published.same_protocol(study.setup(Job(cell.problem, cell.contender, 0)), indicator)
        ]
        if as_published:
            names = ", ".join(dict.fromkeys(as_published))
            sentences.append(f"A row marked “published” is the paper's own result for {names}.")
    return " ".join(sentences)


def _ranking_advice(results: StudyResults, test: statistics.Friedman) -> str:
    """Friedman's test and the rank-sum marks can disagree, so say which answers what."""
    if len(results.study.problems) == 1:
        advice = (
            "For one problem, report the rank-sum marks: "
            "they compare all runs with each other, and this test only runs of the same seed."
        )
    else:
        advice = (
            "Use this test for a claim about all problems, and the rank-sum marks for a claim "
            "about one. It sees one mean for each problem, so it needs many to show a difference."
        )
    if test.p >= statistics.ALPHA:
        return f"The test shows no difference overall, so claim none from these p-values. {advice}"
    return advice
