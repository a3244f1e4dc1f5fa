"""A study's tables as files."""

import math
import os
from pathlib import Path

from hivefront.files import write_table, write_text
from hivefront.files.atomic import make_folder
from hivefront.studies.overview import results_table, settings_table
from hivefront.studies.report import bee_table, ranking_table, summary_table, time_table
from hivefront.studies.results import StudyResults
from hivefront.studies.study import Job, Study, cells_of
from hivefront.studies.tables import latex_file


def export_study(
    results: StudyResults, folder: str | os.PathLike[str], indicator: str | None = None
) -> None:
    """Write the tables for a paper, further ones as an appendix, and all numbers as CSV.

    The first table is by `indicator`, which is IGD unless that cannot be measured.
    """
    first = indicator or results.indicators[0]
    results.check_indicator(first)
    make_folder(folder)
    write_table(Path(folder, "runs.csv"), _run_rows(results))
    write_table(Path(folder, "settings.csv"), _setting_rows(results.study))
    numbers = {"bees": bee_table(results), "times": time_table(results)}
    for name in results.indicators:
        numbers[f"summary-{name}"] = summary_table(results, name)
        numbers[f"ranks-{name}"] = ranking_table(results, name)
    for name, table in numbers.items():
        if table.rows or name == "times":
            write_table(Path(folder, f"{name}.csv"), table.csv_rows())

    usual = list(dict.fromkeys([first, "hv"]))
    main = [results_table(results, name) for name in usual]
    main += [ranking_table(results, first, ["Holm"]), settings_table(results.study)]
    appendix = [numbers[f"summary-{first}"]]
    appendix += [results_table(results, name) for name in results.indicators if name not in usual]
    appendix.append(numbers["bees"])
    for name, tables in (("tables", main), ("appendix", appendix)):
        filled = [table for table in tables if table.rows]
        write_text(Path(folder, f"{name}.md"), "\n".join(table.markdown() for table in filled))
        write_text(Path(folder, f"{name}.tex"), latex_file(filled))


def _setting_rows(study: Study) -> list[list[object]]:
    """A row for each value that determines a setting's runs."""
    rows: list[list[object]] = [["problem", "setting", "parameter", "value"]]
    for cell in cells_of(study):
        setup = study.setup(Job(cell.problem, cell.contender, seed=0))
        values = [
            ("algorithm", setup.algorithm.name),
            ("evaluations", setup.evaluations),
            ("batch", setup.batch),
            *setup.parameters.items(),
        ]
        for step, changes in setup.edits.items():
            values += [(f"{name} after step {step}", value) for name, value in changes.items()]
        rows += [[cell.problem_label, cell.label, name, value] for name, value in values]
    return rows


def _run_rows(results: StudyResults) -> list[list[object]]:
    """A row for each run that has ended, with its scores or its error."""
    study = results.study
    indicators = results.indicators
    header = ["problem", "setting", "algorithm", "seed", "evaluations", "points"]
    rows: list[list[object]] = [[*header, *indicators, "error"]]
    for problem, contender, problem_label, label in cells_of(study):
        scores = {}
        for name in indicators:
            values = results.values(name, problem, contender).tolist()
            for job, value in zip(results.jobs(problem, contender), values, strict=True):
                if not math.isnan(value):
                    scores[job, name] = value
        for seed in study.seeds:
            job = Job(problem, contender, seed)
            outcome = results.outcomes.get(job)
            if outcome is None:
                continue
            setup = study.setup(job)
            points = len(outcome.fronts[-1]) if outcome.fronts else 0
            run = [problem_label, label, setup.algorithm.name, seed, setup.evaluations, points]
            measured = [scores.get((job, name), "") for name in indicators]
            rows.append([*run, *measured, outcome.error or ""])
    return rows
