"""Reading a front that another tool, or Hivefront, has written."""

import os
from collections.abc import Sequence
from typing import NamedTuple

from hivefront.core.arrays import Floats, frozen
from hivefront.files import front_columns, row_filters
from hivefront.files.raw_table import is_number
from hivefront.files.table_files import Sheet, normalized, read_sheet
from hivefront.problems.problem import Problem
from hivefront.text import errors_in_file, plural

Columns = str | Sequence[str | int] | None


class ImportedFront(NamedTuple):
    F: Floats
    account: str  # which columns were taken, and how many rows were skipped


def read_front(
    path: str | os.PathLike[str], problem: Problem | None = None, columns: Columns = None
) -> Floats:
    """Return the objectives of a table's feasible rows, in the order of `problem`'s."""
    return import_front(path, problem, columns).F


def import_front(
    path: str | os.PathLike[str], problem: Problem | None = None, columns: Columns = None
) -> ImportedFront:
    """Read a front, and say how. `columns` names the objectives, or numbers them from 1.

    Where naming them would help, the `InputError` has "columns" as its field.
    """
    given = _column_names(columns)
    objectives = {normalized(name) for name in given if not name.isdecimal()}
    variables: set[str] = set()
    if problem:
        objectives.update(map(normalized, problem.objectives))
        variables.update(map(normalized, problem.variables))

    def is_objective(name: str) -> bool:
        if name and name in objectives:
            return True
        return bool(front_columns.NUMBERED_OBJECTIVE.fullmatch(name)) or name.startswith("values")

    sheet = read_sheet(path, is_objective)
    skipped = row_filters.Skipped()
    with errors_in_file(path):
        sheet = row_filters.without_numbered_header(sheet, given)
        sheet = row_filters.last_snapshot(sheet, skipped)
        sheet = row_filters.completed_trials(sheet, skipped)
        declared = front_columns.declared_columns(sheet)
        if declared:
            constraints = declared.constraints
        else:
            constraints = row_filters.constraint_columns(sheet, objectives | variables)
        if given:
            taken = front_columns.given_columns(sheet, given)
        elif declared:
            taken = declared.objectives
        else:
            taken = front_columns.objective_columns(sheet, problem, constraints)
        front_columns.check_count(taken, problem)
        constraints = [column for column in constraints if column not in taken]
        sheet = row_filters.feasible_rows(sheet, constraints, skipped, zero_only=bool(declared))
        F = frozen(sheet.table.numbers(taken))
    commented = sum(any(map(is_number, row.cells)) for row in sheet.table.comments)
    if commented:
        skipped["commented out"] = commented
    return ImportedFront(F, _account(sheet, taken, skipped))


def _column_names(columns: Columns) -> list[str]:
    entries = columns.split(",") if isinstance(columns, str) else columns or ()
    names = [str(entry).strip() for entry in entries]
    return [name for name in names if name]


def _account(sheet: Sheet, taken: list[int], skipped: row_filters.Skipped) -> str:
    names = ", ".join(map(sheet.name_of, taken))
    total = sum(skipped.values())
    text = f"Took the columns {names}, and skipped {total:,} {plural('row', total)}"
    if total:
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
        text += f" ({reasons})"
    return f"{text}."
