"""A study's results as tables and files."""

import math
import os
from pathlib import Path

import numpy as np

from hivefront.algorithms.common_parameters import competition_size
from hivefront.core.arrays import Floats
from hivefront.errors import InputError, unknown_name
from hivefront.files import write_table, write_text
from hivefront.files.atomic import make_folder
from hivefront.indicators import TITLES, heading
from hivefront.studies import published, statistics
from hivefront.studies.results import StudyResults
from hivefront.studies.roles import work_of
from hivefront.studies.study import Job, Study
from hivefront.studies.tables import Cell, Table, latex_file

_STATISTICS = ("best", "worst", "median", "mean", "sd")


def summary_table(results: StudyResults, indicator: str) -> Table:
    """Summarise each cell, with rank-sum marks and any published figures that compare."""
    study, rows, jobs = results.study, list[list[Cell]](), dict[tuple[int, int], Job]()
    sign, bold = _sign(results, indicator), list[tuple[int, int]]()
    for problem, name in enumerate(study.problem_labels):
        control, medians = _losses(results, indicator, problem, 0), dict[int, float]()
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
                medians[len(rows)] = float(np.median(losses))
                middle = order[(len(order) - 1) // 2]
                picks = (middle, middle, middle, order[0], order[-1], *[middle] * 5)
                jobs |= {(len(rows), column): runs[pick] for column, pick in enumerate(picks)}
            count = len(order) if len(order) == len(losses) else f"{len(order)} of {len(losses)}"
            rows.append([name, label, count, *_summary(losses[order], sign), *test])
        least = min(medians.values()) if len(medians) > 1 else None
        bold += [(row, 5) for row, median in medians.items() if median == least]
        rows += _published_rows(results, indicator, problem)
    header = ("Problem", "Setting", "Runs", "Best", "Worst", "Median", "Mean", "SD", "Test", "p")
    title = heading(indicator)
    return Table(title, header, rows, _summary_note(results, indicator), jobs, bold)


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


def ties_with_best(results: StudyResults, indicator: str, problem: int = 0) -> list[int]:
    """List the best setting by its median, and then those that cannot be told from it.

    The rank-sum tests are adjusted by Holm's method, since the best of many owes much to luck.
    """
    cells = (_losses(results, indicator, problem, c) for c in range(len(results.study.contenders)))
    losses = {contender: values for contender, values in enumerate(cells) if len(values)}
    if not losses:
        return []
    best, *others = sorted(losses, key=lambda contender: float(np.median(losses[contender])))
    p = np.array([statistics.rank_sum(losses[each], losses[best])[1] for each in others])
    adjusted = np.empty(len(p))
    adjusted[np.argsort(p)] = statistics.holm(np.sort(p))
    return [best, *np.array(others, int)[adjusted >= statistics.ALPHA].tolist()]


def bee_table(results: StudyResults) -> Table:
    """Say what each role did with the budget, as means over the seeds."""
    study, rows = results.study, list[list[Cell]]()
    for problem, name in enumerate(study.problem_labels):
        for contender, label in enumerate(study.labels):
            rows += [[name, label, *role] for role in work_of(results, problem, contender).roles]
    header = (
        "Problem",
        "Setting",
        "Role",
        "Tries",
        "% of budget",
        "% kept",
        "Entries",
        "% of entries",
    )
    note = (
        "Entries are points that entered the archive, under the role that found them. "
        "The first scattering accounts for the rest."
    )
    return Table("What the bees did", header, rows, note)


def time_table(results: StudyResults) -> Table:
    study, rows = results.study, list[list[Cell]]()
    for problem, name in enumerate(study.problem_labels):
        for contender, label in enumerate(study.labels):
            if times := [results.outcomes[job].seconds for job in results.jobs(problem, contender)]:
                rows.append([name, label, float(np.median(times)), min(times), max(times)])
    return Table("Seconds a run", ("Problem", "Setting", "Median", "Least", "Most"), rows)


def export_study(results: StudyResults, folder: str | os.PathLike[str]) -> None:
    """Write runs.csv and settings.csv, each table as CSV, and tables.md and tables.tex."""
    make_folder(folder)
    tables = {
        f"{kind}-{indicator}": make(results, indicator)
        for indicator in results.indicators
        for kind, make in (("summary", summary_table), ("ranks", ranking_table))
    }
    tables = {name: t for name, t in {**tables, "bees": bee_table(results)}.items() if t.rows}
    write_table(Path(folder, "runs.csv"), _tidy_rows(results))
    write_table(Path(folder, "settings.csv"), _setting_rows(results.study))
    for name, table in {**tables, "times": time_table(results)}.items():
        write_table(Path(folder, f"{name}.csv"), table.csv_rows())
    write_text(Path(folder, "tables.md"), "\n".join(each.markdown() for each in tables.values()))
    write_text(Path(folder, "tables.tex"), latex_file(tables.values()))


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


def _protocol(study: Study) -> list[str]:
    setups = [study.setup(Job(0, place, 0)) for place in range(len(study.contenders))]
    titles, budgets = {s.algorithm.title for s in setups}, {s.evaluations for s in setups}
    shared = [*titles] * (len(titles) == 1) + [f"{n:,} evaluations" for n in budgets] * (
        len(budgets) == 1
    )
    parts = [f"{', '.join(shared)}."] * bool(shared)
    if study.points != "all":
        sizes = {
            competition_size(problem, {}) if study.points == "auto" else study.points
            for problem in study.problems
        }
        most = " or ".join(map(str, sorted(sizes)))
        parts.append(f"Fronts are thinned to at most {most} points before they are scored.")
    return parts


def _summary_note(results: StudyResults, indicator: str) -> str:
    study = results.study
    parts = _protocol(study)
    if len(study.contenders) > 1:
        plain = ", not adjusted for their number" * (len(study.contenders) > 2)
        parts.append(
            f"Wilcoxon rank-sum test{'s' * bool(plain)} against {study.labels[0]} "
            f"at {statistics.ALPHA}{plain}: "
            "+ better, − worse, = no difference shown."
        )
        if not statistics.can_differ(len(study.seeds), len(study.seeds)):
            parts.append("With fewer than 4 seeds, no difference can be significant.")
    for problem, name in enumerate(study.problem_labels) if indicator == "hv" else ():
        if yardstick := results.yardstick(problem):
            cells = (results.values("hv", problem, c) for c in range(len(study.contenders)))
            most = max(values.max(initial=0.0) for values in cells)
            if yardstick.reference is None or most == 0:
                parts.append(f"{name}: {yardstick.describe(most)}")
    if indicator == "hv" and "igd" in results.indicators:
        parts.append("HV is scaled to the true front's range, with its worst corner as reference.")
    return " ".join(parts)


def _setting_rows(study: Study) -> list[list[object]]:
    """A row for each value that determines a setting's runs."""
    rows: list[list[object]] = [["problem", "setting", "parameter", "value"]]
    for problem, name in enumerate(study.problem_labels):
        for contender, label in enumerate(study.labels):
            setup = study.setup(Job(problem, contender, 0))
            fixed = {"algorithm": setup.algorithm.name, "evaluations": setup.evaluations}
            values = [*fixed.items(), ("batch", setup.batch), *setup.parameters.items()]
            for step, changes in setup.edits.items():
                values += [(f"{key} after step {step}", new) for key, new in changes.items()]
            rows += [[name, label, *each] for each in values]
    return rows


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
