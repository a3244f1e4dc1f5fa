"""Reading a front that another tool, or Hivefront, has written."""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError, unknown_name
from hivefront.files import row_filters as rows
from hivefront.files.table_files import Sheet, folded, read_sheet
from hivefront.files.tables import is_number
from hivefront.problems.problem import MAX_OBJECTIVES, Problem
from hivefront.text import naming

_NUMBERED = re.compile(r"(?:f|objs?|objectives?|values|fval|popobj)(\d{1,3})")
_VARIABLE = re.compile(r"(?:x|v|dv|vars?|variables?|decs?|popdec)\d+|params.+")
_LABELS = ("", "id", "index", "no", "nr", "row", "solution", "unnamed0", "number", "trial", "seed")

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
    given = [
        str(each).strip()
        for each in (columns.split(",") if isinstance(columns, str) else columns or ())
    ]
    given = [each for each in given if each]
    wanted = {*map(folded, problem.objectives if problem else ())}
    wanted |= {folded(each) for each in given if not each.isdecimal()}

    def known(name: str) -> bool:
        return bool(
            name and (name in wanted or _NUMBERED.fullmatch(name) or name.startswith("values"))
        )

    sheet, skipped = read_sheet(path, known), rows.Skipped()
    with naming(path):
        sheet = rows.without_numbered_header(sheet, given)
        sheet = rows.completed_trials(rows.last_snapshot(sheet, skipped), skipped)
        declared = _declared_columns(sheet)
        own = {*wanted, *map(folded, problem.variables if problem else ())}
        limits = declared[1] if declared else rows.constraint_columns(sheet, own)
        if given:
            taken = _given_columns(sheet, given)
        else:
            taken = declared[0] if declared else _objective_columns(sheet, problem, limits)
        _check_count(taken, problem)
        limits = [column for column in limits if column not in taken]
        sheet = rows.feasible_rows(sheet, limits, skipped, zero_only=bool(declared))
        F = frozen(sheet.table.numbers(taken))
    if commented := sum(sum(map(is_number, row.cells)) > 0 for row in sheet.table.comments):
        skipped["commented out"] = commented
    why = ", ".join(f"{count:,} {cause}" for cause, count in skipped.items())
    count = sum(skipped.values())
    account = f"skipped {count:,} row{'s' * (count != 1)}" + f" ({why})" * bool(count)
    return ImportedFront(
        F, f"Took the columns {', '.join(map(sheet.name_of, taken))}, and {account}."
    )


def _given_columns(sheet: Sheet, given: list[str]) -> list[int]:
    width, taken = len(sheet.table.rows[0].cells), list[int]()
    for name in given:
        if sheet.headings.count(name) == 1:
            taken.append(sheet.headings.index(name))
        elif folded(name) and folded(name) in sheet.header:
            taken += sheet.columns_named([folded(name)])
        elif name.isdecimal() and len(name) < 9 and 1 <= int(name) <= width:
            taken.append(int(name) - 1)
        else:
            raise InputError(
                unknown_name("column", name, map(sheet.name_of, range(width))), "columns"
            )
    if len(set(taken)) < len(taken):
        raise InputError("A column is named twice.", "columns")
    return taken


def _declared_columns(sheet: Sheet) -> tuple[list[int], list[int]] | None:
    """The MOEA Framework says how many variables, objectives and constraints each row has."""
    counts = dict(re.findall(r"(?m)^\W*NumberOf(\w+) *= *(\d{1,6})\b", sheet.text[:100_000]))
    if "Objectives" not in counts:
        return None
    kinds = ("Variables", "Objectives", "Constraints")
    n_var, n_obj, limits = (int(counts.get(kind, 0)) for kind in kinds)
    width = len(sheet.table.rows[0].cells)
    for first, rest in ((n_var, limits), (n_var, 0), (0, 0)):
        if first + n_obj + rest == width:
            return [*range(first, first + n_obj)], [*range(first + n_obj, width)]
    raise InputError(
        f"It declares {n_var} variables and {n_obj} objectives, but has {width} columns."
    )


def _objective_columns(sheet: Sheet, problem: Problem | None, limits: list[int]) -> list[int]:
    table, header = sheet.table, sheet.header
    wanted = [*map(folded, problem.objectives)] if problem else []
    for names in (wanted, [f"values{name}" for name in wanted]):
        if names and len(set(names)) == len(names) and all(name in header for name in names):
            extra = [name for name in header if _NUMBERED.fullmatch(name) and name not in names]
            if not extra or not _NUMBERED.fullmatch(names[0]):
                return sheet.columns_named(names)
    numbered = {int(match[1]): name for name in header if (match := _NUMBERED.fullmatch(name))}
    if len(numbered) > 1:
        return sheet.columns_named([numbered[number] for number in sorted(numbered)])
    if (
        len(optuna := [c for c, name in enumerate(sheet.headings) if name.startswith("values_")])
        > 1
    ):
        if problem:  # it sorts them by name
            raise InputError(
                f"Its objectives are not called {', '.join(problem.objectives)}.", "columns"
            )
        return optuna
    columns = [
        column
        for column in range(len(table.rows[0].cells))
        if any(is_number(row.cells[column]) for row in table.rows)
        and not (header and header[column] in (*_LABELS, *rows.VIOLATION))
    ]
    if header:
        rest = [c for c in columns if c not in limits and not _VARIABLE.fullmatch(header[c])]
        columns = rest if len(rest) > 1 else columns
        _check_order([header[column] for column in columns], problem)
    elif problem and _holds_solutions(sheet, columns, problem):
        return columns[problem.n_var :]
    elif problem is None:
        _check_bare_columns(sheet, columns)
    return columns


def _check_count(columns: list[int], problem: Problem | None) -> None:
    if problem and len(columns) != problem.n_obj:
        raise InputError(
            f"It has {len(columns)} columns that may be objectives, but {problem.name} has "
            f"{problem.n_obj}. Name the columns, or head them {', '.join(problem.objectives)}.",
            "columns",
        )
    if not 2 <= len(columns) <= MAX_OBJECTIVES:
        message = (
            f"A front needs two objectives or more, up to {MAX_OBJECTIVES}. Name their columns."
        )
        raise InputError(message, "columns")


def _check_bare_columns(sheet: Sheet, columns: list[int]) -> None:
    count = len(sheet.table.rows)
    if len(columns) > 3 >= count > 1:
        doubt = f"Each of its {count} rows may be an objective, not a point. Transpose it, or name"
        raise InputError(f"{doubt} the columns.", "columns")
    first = [row.cells[columns[0]] for row in sheet.table.rows] if len(columns) > 2 < count else []
    if first and any(first == [*map(str, range(start, start + count))] for start in (0, 1)):
        raise InputError("Its first column may only number the rows. Name the columns.", "columns")


def _check_order(names: list[str], problem: Problem | None) -> None:
    """Columns are about to be taken in order, so none may be named as something else."""
    if problem is None or len(names) != problem.n_obj:
        return
    others = [*map(folded, (*problem.objectives, *problem.variables))]
    for position, name in enumerate(names):
        if name in others and others.index(name) != position:
            expected = problem.objectives[position]
            raise InputError(
                f"A column is headed {name!r} where {expected!r} is expected.", "columns"
            )


def _holds_solutions(sheet: Sheet, columns: list[int], problem: Problem) -> bool:
    """Say whether the rows are variables followed by the objectives that they really give."""
    if len(columns) != problem.n_var + problem.n_obj or not problem.compiled:
        return False
    X, F = np.split(sheet.table.numbers(columns), [problem.n_var], axis=1)
    return bool(np.allclose(problem.evaluate(X)[0], F, rtol=1e-2, atol=1e-3))
