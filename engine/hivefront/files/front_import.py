"""Reading a front that another tool, or Hivefront, has written."""

import os
import warnings
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError
from hivefront.files import front_columns, row_filters, several_runs
from hivefront.files.declared_columns import DeclaredColumns, declared_columns
from hivefront.files.numbered_header import starts_with_numbering, without_numbered_header
from hivefront.files.table_files import Sheet, normalized, read_sheet, unit_in
from hivefront.files.table_splitting import is_commented_row
from hivefront.front_checks import sign_doubt
from hivefront.problems.problem import Problem
from hivefront.text import errors_in_file, plural

Columns = str | Iterable[str | int] | None

_TRIAL_HEADINGS = (
    "trialindex",
    "armname",
    *row_filters.STATE,
    *row_filters.FLAGS,
    *row_filters.VIOLATION,
)
_LEAST_ROWS_TO_WARN = 3  # of a sign; fewer say too little


class ImportedFront(NamedTuple):
    F: Floats
    account: str  # which columns were taken, how many rows were skipped, and any doubts


class FrontReading(NamedTuple):
    """A front, and all that there is to say of how it was read.

    Attributes:
        F: The objectives of the feasible rows.
        headings: What the file calls them, or else the numbers of their columns.
        account: Which columns were taken, and how many rows were skipped.
        doubts: Sentences on what may make the front a wrong one.
        runs: How many runs are pooled in it.
    """

    F: Floats
    headings: list[str]
    account: str
    doubts: list[str]
    runs: int


def read_front(
    path: str | os.PathLike[str],
    problem: Problem | None = None,
    columns: Columns = None,
    *,
    run: int | None = None,
) -> Floats:
    """Return the objectives of a table's feasible rows, in the order of `problem`'s.

    Warn if the table holds several runs, or if an objective seems to have the wrong sign.
    """
    reading = front_reading(path, problem, columns, run)
    doubts = list(reading.doubts)
    if problem and len(reading.F) >= _LEAST_ROWS_TO_WARN:
        reference = problem.reference_front()
        if doubt := sign_doubt(reading.F, problem.maximize, reference, problem.objectives):
            doubts.append(f"{doubt.text} A minus before a name in `columns` negates that column.")
    for text in doubts:
        warnings.warn(f"{path}: {text}", stacklevel=2)
    return reading.F


def import_front(
    path: str | os.PathLike[str],
    problem: Problem | None = None,
    columns: Columns = None,
    *,
    run: int | None = None,
) -> ImportedFront:
    """Read a front, and say how.

    `columns` names the objectives, or numbers them from 1; a minus before one negates it. Where
    naming them would help, the `InputError` has "columns" as its field. `run` takes one of the
    file's runs, from 1.
    """
    reading = front_reading(path, problem, columns, run)
    return ImportedFront(reading.F, " ".join([reading.account, *reading.doubts]))


def front_reading(
    path: str | os.PathLike[str], problem: Problem | None, columns: Columns, run: int | None
) -> FrontReading:
    given = _column_names(columns)
    objectives = {normalized(name) for name in given if not name.lstrip("-").isdecimal()}
    variables: set[str] = set()
    if problem:
        objectives.update(map(normalized, problem.objectives))
        variables.update(map(normalized, problem.variables))

    def is_known(name: str) -> bool:
        if (name and name in objectives) or name in _TRIAL_HEADINGS:
            return True
        return bool(front_columns.NUMBERED_OBJECTIVE.fullmatch(name)) or name.startswith("values")

    sheet = read_sheet(path, is_known)
    with errors_in_file(path):
        return _read(sheet, problem, given, run, objectives | variables)


def _read(
    sheet: Sheet, problem: Problem | None, given: list[str], run: int | None, own_names: set[str]
) -> FrontReading:
    """`own_names` are the headings of objectives and variables, which mean nothing else."""
    skipped = row_filters.Skipped()
    sheet = without_numbered_header(sheet, given, problem)
    remarks = []
    if starts_with_numbering(sheet):
        remarks.append(f"Line {sheet.table.rows[0].line} is taken as a point, not as a header.")
    sheet = row_filters.last_snapshot(sheet, skipped)
    runs = several_runs.runs_in(sheet, [i for i, n in enumerate(sheet.names) if n in own_names])
    doubts = []
    if run is not None:
        sheet = several_runs.only_run(sheet, runs, run)
        remarks.append(f"It is run {run} of {len(runs.rows):,}.")
    elif len(runs.rows) > 1:
        doubts.append(
            f"It seems to hold {len(runs.rows):,} runs, {runs.parted_by}. They are pooled, "
            "which may give a better front than any one run found."
        )
    sheet = row_filters.completed_trials(sheet, own_names, skipped)
    if states := row_filters.unknown_states(sheet, own_names):
        doubts.append(f"Rows with the status {states[0]!r:.40} are kept. Remove any that failed.")

    declared = _declared(sheet, given)
    if declared:
        constraints = declared.violations
    else:
        constraints = row_filters.constraint_columns(sheet, own_names)
    if given:
        taken, negated = front_columns.given_columns(sheet, given)
    else:
        taken = declared.objectives if declared else []
        taken = taken or front_columns.objective_columns(sheet, problem, constraints)
        negated = front_columns.headed_as_negated(sheet, taken, problem)
    front_columns.check_count(taken, problem)
    constraints = [column for column in constraints if column not in taken]
    sheet = row_filters.feasible_rows(sheet, constraints, skipped, zero_only=bool(declared))
    F = frozen(sheet.table.numbers(taken) * np.where(negated, -1.0, 1.0))

    if commented := sum(is_commented_row(row.cells) for row in sheet.table.comments):
        skipped["commented out"] = commented
    headings = [sheet.name_of(column) for column in taken]
    account = " ".join([_account(headings, negated, skipped), *remarks])
    doubts += _unit_doubts(headings, problem)
    return FrontReading(F, headings, account, doubts, len(runs.rows) if run is None else 1)


def _declared(sheet: Sheet, given: list[str]) -> DeclaredColumns | None:
    try:
        return declared_columns(sheet)
    except InputError:
        if given:  # the user knows better than a declaration that does not fit
            return None
        raise


def _column_names(columns: Columns) -> list[str]:
    if columns is None:
        return []
    if isinstance(columns, set | frozenset) or not np.iterable(columns):
        raise InputError("columns must list the objectives in their order.", "columns")
    entries = columns.split(",") if isinstance(columns, str) else list(columns)
    if any(isinstance(entry, int | np.integer) and entry < 0 for entry in entries):
        message = 'columns count from 1, never from the end. To negate one, write it as "-2".'
        raise InputError(message, "columns")
    names = [str(entry).strip() for entry in entries]
    return [name for name in names if name]


def _account(headings: list[str], negated: list[bool], skipped: row_filters.Skipped) -> str:
    names = ", ".join(
        f"{heading} (negated)" if is_negated else heading
        for heading, is_negated in zip(headings, negated, strict=True)
    )
    total = sum(skipped.values())
    text = f"Took the columns {names}, and skipped {total:,} {plural('row', total)}"
    if total:
        reasons = ", ".join(f"{count:,} {reason}" for reason, count in skipped.items())
        text += f" ({reasons})"
    return f"{text}."


def _unit_doubts(headings: list[str], problem: Problem | None) -> list[str]:
    if problem is None:
        return []
    doubts = []
    for heading, name in zip(headings, problem.objectives, strict=True):
        theirs = unit_in(heading)
        ours = problem.units.get(name)
        if theirs and ours and theirs != ours and heading != name:
            doubts.append(f"Its {name} is in {theirs}, not in {ours}. Nothing is converted.")
    return doubts
