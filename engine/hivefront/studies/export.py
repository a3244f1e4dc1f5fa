"""A study's tables as files."""

import math
import os
from pathlib import Path

from hivefront.files import write_table, write_text
from hivefront.files.atomic import make_folder
from hivefront.studies.report import bee_table, ranking_table, summary_table, time_table
from hivefront.studies.results import StudyResults
from hivefront.studies.study import Job, Study, cells_of
from hivefront.studies.tables import latex_file


def export_study(results: StudyResults, folder: str | os.PathLike[str]) -> None:
    """Write runs.csv and settings.csv, each table as CSV, and tables.md and tables.tex."""
    make_folder(folder)
    tables = {}
    for indicator in results.indicators:
        tables[f"summary-{indicator}"] = summary_table(results, indicator)
        tables[f"ranks-{indicator}"] = ranking_table(results, indicator)
    tables["bees"] = bee_table(results)
    tables = {name: table for name, table in tables.items() if table.rows}
    write_table(Path(folder, "runs.csv"), _run_rows(results))
    write_table(Path(folder, "settings.csv"), _setting_rows(results.study))
    for name, table in {**tables, "times": time_table(results)}.items():
        write_table(Path(folder, f"{name}.csv"), table.csv_rows())
    write_text(Path(folder, "tables.md"), "\n".join(each.markdown() for each in tables.values()))
    write_text(Path(folder, "tables.tex"), latex_file(tables.values()))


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
