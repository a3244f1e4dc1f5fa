"""A study's results as tables and files."""

import math
import os
from pathlib import Path

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import HivefrontError, InputError, unknown_name
from hivefront.files import write_table, write_text
from hivefront.indicators import TITLES, heading
from hivefront.studies import published, statistics
from hivefront.studies.results import StudyResults
from hivefront.studies.study import Job
from hivefront.studies.tables import Cell, Table

_STATISTICS = ("best", "worst", "median", "mean", "sd")


def summary_table(results: StudyResults, indicator: str) -> Table:
    """Summarise each cell, with rank-sum marks and any published figures that compare."""
    study, rows, jobs = results.study, list[list[Cell]](), dict[tuple[int, int], Job]()
    sign = _sign(results, indicator)
    for problem, name in enumerate(study.problem_labels):
        control = _losses(results, indicator, problem, 0)
        for contender, label in enumerate(study.labels):
            losses = _losses(results, indicator, problem, contender)
            test: tuple[Cell, Cell] = "", ""
            if (
                contender > 0
                and np.isfinite([*losses, *control]).any()
                and len(losses) * len(control)
            ):
                test = statistics.rank_sum(losses, control)
            if len(order := np.argsort(losses)[: np.isfinite(losses).sum()]):
                runs = results.jobs(problem, contender)
                middle = order[(len(order) - 1) // 2]
                picks = (middle, middle, middle, order[0], order[-1], *[middle] * 5)
                jobs |= {(len(rows), column): runs[pick] for column, pick in enumerate(picks)}
            count = len(order) if len(order) == len(losses) else f"{len(order)} of {len(losses)}"
            rows.append([name, label, count, *_summary(losses[order], sign), *test])
        rows += _published_rows(results, indicator, problem)
    header = ("Problem", "Setting", "Runs", "Best", "Worst", "Median", "Mean", "SD", "Test", "p")
    title = heading(indicator)
    return Table(title, header, rows, _summary_note(results, indicator), jobs)


def ranking_table(results: StudyResults, indicator: str) -> Table:
    """Friedman's ranks over the problems' means, or over the seeds if there is one problem."""
    study, title = results.study, f"Friedman ranks by {TITLES[indicator]}"
    header = ("Setting", "Rank", "p", *statistics.ADJUSTMENTS)
    _sign(results, indicator)
    blocks = _blocks(results, indicator)
    if len(study.contenders) < 2 or len(blocks) < 2:
        return Table(title, header, [], "Ranks need two settings, and two problems or two seeds.")
    test = statistics.friedman(blocks)
    best, *rest = np.argsort(test.ranks, kind="stable").tolist()
    p = statistics.against_best(test.ranks, len(blocks))[rest[::-1]]
    columns = np.column_stack([p, *statistics.adjust(p).values()])[::-1]
    rows: list[list[Cell]] = [
        [study.labels[best], float(test.ranks[best]), *[""] * columns.shape[1]]
    ]
    for contender, values in zip(rest, columns.tolist(), strict=True):
        rows.append([study.labels[contender], float(test.ranks[contender]), *values])
    over = f"{len(blocks)} {'seeds' if len(study.problems) == 1 else 'problems'}"
    note = (
        f"Over {over}: χ² = {test.statistic:.4g}, p = {test.p:.3g}. "
        f"The p-values compare each setting with the best, {study.labels[best]}."
    )
    return Table(title, header, rows, note)


def export_study(results: StudyResults, folder: str | os.PathLike[str]) -> None:
    """Write runs.csv, with a row for each run, and every table as tables.md and tables.tex."""
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise HivefrontError(f"Cannot make {folder}: {error.strerror or error}.") from error
    makers = (summary_table, ranking_table)
    tables = [make(results, indicator) for indicator in results.indicators for make in makers]
    tables = [table for table in tables if table.rows]
    write_table(Path(folder, "runs.csv"), _tidy_rows(results))
    write_text(Path(folder, "tables.md"), "\n".join(table.markdown() for table in tables))
    write_text(Path(folder, "tables.tex"), "\n".join(table.latex() for table in tables))


def _sign(results: StudyResults, indicator: str) -> float:
    if indicator not in results.indicators:
        raise InputError(unknown_name("indicator", indicator, results.indicators))
    return -1.0 if indicator == "hv" else 1.0


def _losses(results: StudyResults, indicator: str, problem: int, contender: int) -> Floats:
    """Values with smaller as better. A run without a feasible point loses to every other."""
    values = results.values(indicator, problem, contender) * _sign(results, indicator)
    return np.where(np.isnan(values), np.inf, values)


def _summary(ordered: Floats, sign: float) -> list[float]:
    if len(ordered) == 0:
        return [math.nan] * len(_STATISTICS)
    figures = (ordered[0], ordered[-1], np.median(ordered), ordered.mean())
    deviation = float(ordered.std(ddof=1)) if len(ordered) > 1 else math.nan
    return [*(float(sign * each + 0.0) for each in figures), deviation]


def _blocks(results: StudyResults, indicator: str) -> Floats:
    study, blocks = results.study, dict[int, dict[int, float]]()
    for problem in range(len(study.problems)):
        for contender in range(len(study.contenders)):
            losses = _losses(results, indicator, problem, contender)
            if len(study.problems) == 1:
                for job, loss in zip(results.jobs(problem, contender), losses, strict=True):
                    blocks.setdefault(job.seed, {})[contender] = loss
            elif len(losses):
                blocks.setdefault(problem, {})[contender] = float(losses.mean())
    whole = [[*block.values()] for block in blocks.values() if len(block) == len(study.contenders)]
    return np.array([block for block in whole if np.isfinite(block).any()])


def _published_rows(results: StudyResults, indicator: str, problem: int) -> list[list[Cell]]:
    study, found = results.study, dict[tuple[str, str], tuple[str, dict[str, float]]]()
    setups = [study.setup(Job(problem, c, 1)) for c in range(len(study.contenders))]
    for kind, find in (
        ("published", published.same_protocol),
        ("best published", published.record),
    ):
        for setup in setups if study.points == "auto" else ():
            if figures := find(setup, indicator):
                found.setdefault(figures[:2], (kind, figures.statistics))
    return [
        [
            study.problem_labels[problem],
            f"{algorithm} ({kind}, {paper})",
            "",
            *(values.get(name, math.nan) for name in _STATISTICS),
            *("", ""),
        ]
        for (paper, algorithm), (kind, values) in found.items()
    ]


def _summary_note(results: StudyResults, indicator: str) -> str:
    study, parts = results.study, []
    if len(study.contenders) > 1:
        parts.append(
            f"Wilcoxon rank-sum test against {study.labels[0]} at {statistics.ALPHA}: "
            "+ better, − worse, = no difference shown."
        )
    for problem, name in enumerate(study.problem_labels) if indicator == "hv" else ():
        if yardstick := results.yardstick(problem):
            cells = (results.values("hv", problem, c) for c in range(len(study.contenders)))
            most = max(values.max(initial=0.0) for values in cells)
            if yardstick.reference is None or most == 0:
                parts.append(f"{name}: {yardstick.describe(most)}")
    if indicator == "hv" and "igd" in results.indicators:
        parts.append("HV is scaled to the true front's range, with its worst corner as reference.")
    return " ".join(parts)


def _tidy_rows(results: StudyResults) -> list[list[object]]:
    study, names = results.study, results.indicators
    rows: list[list[object]] = [
        ["problem", "setting", "algorithm", "seed", "evaluations", "points", *names, "error"]
    ]
    for problem, name in enumerate(study.problem_labels):
        for contender, label in enumerate(study.labels):
            columns = [results.values(each, problem, contender).tolist() for each in names]
            scored = dict(
                zip(results.jobs(problem, contender), zip(*columns, strict=True), strict=True)
            )
            for job in (Job(problem, contender, seed) for seed in study.seeds):
                if outcome := results.outcomes.get(job):
                    setup, points = study.setup(job), sum(map(len, outcome.fronts[-1:]))
                    values = [
                        "" if math.isnan(v) else v for v in scored.get(job, [math.nan] * len(names))
                    ]
                    run = [name, label, setup.algorithm.name, job.seed, setup.evaluations]
                    rows.append([*run, points, *values, outcome.error or ""])
    return rows
