"""Reading designs from a table whose columns are headed with the variables' names."""

import os
from typing import Any

from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.files.table_files import Sheet, folded, read_sheet
from hivefront.problems.problem import Problem
from hivefront.runs.starting import MAX_START, checked_start
from hivefront.text import naming


def read_designs(path: str | os.PathLike[str], problem: Problem) -> Floats:
    """Return a row for each design. A table without a header must have just the variables."""
    names = [*map(folded, problem.variables)]
    known = {*names, *(f"params{name}" for name in names)}
    sheet = read_sheet(path, known.__contains__, least=min(2, problem.n_var))
    with naming(path):
        columns: list[Any] = []
        for variable, column in enumerate(_columns(sheet, problem, names)):
            if choices := problem.choices.get(variable):
                spelled = {each.casefold(): each for each in choices}
                cells = (row.cells[column] for row in sheet.table.rows)
                columns.append([c if c in choices else spelled.get(c.casefold(), c) for c in cells])
            else:
                columns.append(sheet.table.numbers([column])[:, 0])
        designs = checked_start(list(zip(*columns, strict=True)), problem, MAX_START)
    assert designs is not None
    return designs


def _columns(sheet: Sheet, problem: Problem, names: list[str]) -> list[int]:
    if all(sheet.headings.count(name) == 1 for name in problem.variables):
        return [sheet.headings.index(name) for name in problem.variables]
    for wanted in (names, [f"params{name}" for name in names]):
        if len(set(wanted)) == len(wanted) and all(name in sheet.header for name in wanted):
            return sheet.columns_named(wanted)
    width = len(sheet.table.rows[0].cells)
    if not sheet.header and width == problem.n_var:
        return list(range(width))
    missing = [
        v for v, name in zip(problem.variables, names, strict=True) if name not in sheet.header
    ]
    raise InputError(f"It has no column headed {', '.join((missing or problem.variables)[:9])}.")
