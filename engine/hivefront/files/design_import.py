"""Reading designs from a table whose columns are headed with the variables' names."""

import os
from collections.abc import Iterable

from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.files.declared_columns import declared_columns
from hivefront.files.table_files import Sheet, normalized, read_sheet
from hivefront.problems.problem import Problem
from hivefront.runs.start_designs import MAX_START, checked_start
from hivefront.text import errors_in_file


def read_designs(path: str | os.PathLike[str], problem: Problem) -> Floats:
    """Return a row for each design. A table without a header must have just the variables."""
    names = [normalized(variable) for variable in problem.variables]
    known = {*names, *_optuna_names(names)}
    sheet = read_sheet(path, lambda name: name in known, least=min(2, problem.n_var))
    with errors_in_file(path):
        columns: list[Iterable[object]] = []
        for variable, column in enumerate(_variable_columns(sheet, problem, names)):
            if variable in problem.choices:
                columns.append(_read_choices(sheet, column, problem.choices[variable]))
            else:
                columns.append(sheet.table.numbers([column])[:, 0])
        designs = checked_start(list(zip(*columns, strict=True)), problem, MAX_START)
    assert designs is not None
    return designs


def _optuna_names(names: list[str]) -> list[str]:
    return [f"params{name}" for name in names]


def _read_choices(sheet: Sheet, column: int, choices: tuple[str, ...]) -> list[str]:
    """Read a column of choices. Letter case matters only where it tells two of them apart."""
    spellings = {choice.casefold(): choice for choice in choices}
    cells = sheet.cells_of(column)
    return [cell if cell in choices else spellings.get(cell.casefold(), cell) for cell in cells]


def _variable_columns(sheet: Sheet, problem: Problem, names: list[str]) -> list[int]:
    if exact := sheet.columns_headed_exactly(problem.variables):
        return exact
    for wanted in (names, _optuna_names(names)):
        if sheet.has_each(wanted):
            return sheet.columns_named(wanted)
    if mentioned := sheet.columns_mentioning(names):
        return mentioned
    declared = declared_columns(sheet)
    if declared and len(declared.variables) == problem.n_var:
        return declared.variables
    if not sheet.names and sheet.table.width == problem.n_var:
        return list(range(problem.n_var))
    missing = [each for each in problem.variables if normalized(each) not in sheet.names]
    raise InputError(f"It has no column headed {', '.join((missing or problem.variables)[:9])}.")
