"""Reading a front that another tool, or Hivefront, has written."""

import os
import re
from collections.abc import Sequence

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError
from hivefront.files.tables import Table, is_number, split_table
from hivefront.problems.problem import Problem
from hivefront.text import naming, read_text

MAX_BYTES = 20_000_000
_NUMBERED = re.compile(r"(?:f|obj|objective)(\d{1,3})")
_VIOLATION = ("violation", "cv", "constraintviolation")
_LABELS = ("", "id", "index", "no", "nr", "row", "solution", "unnamed0")


def read_front(path: str | os.PathLike[str], problem: Problem | None = None) -> Floats:
    """Return the objectives of a table's feasible rows, in the order of `problem`'s."""
    text = read_text(path, MAX_BYTES, lossy=True)
    with naming(path):
        table = split_table(text)
        header = _header(table, problem)
        F = table.numbers(_objective_columns(table, header, problem))
        if marks := [column for column, name in enumerate(header) if name in _VIOLATION]:
            F = F[table.numbers(marks[:1])[:, 0] <= 0]
        if len(F) == 0:
            raise InputError("Every row violates a constraint.")
    return frozen(F)


def _folded(name: str) -> str:
    """Letter case, spaces, punctuation and a unit in brackets do not matter."""
    return re.sub(r"[\W_]", "", re.sub(r"\s+[(\[].*[)\]]$", "", name)).casefold()


def _header(table: Table, problem: Problem | None) -> list[str]:
    """Of the rows above the numbers, take the one that names objectives, or else the last."""
    width, names = len(table.rows[0].cells), [[*map(_folded, row.cells)] for row in table.preamble]
    wanted = {*map(_folded, problem.objectives if problem else ())}
    naming_rows = [
        row for row in names if sum(n in wanted or bool(_NUMBERED.fullmatch(n)) for n in row) > 1
    ]
    for row in [*naming_rows[::-1], *names[-1:]]:
        if len(row) == width or (
            len(row) > width and row in naming_rows and table.delimiter != " "
        ):
            return row[:width]  # the last columns may be empty
        if row in naming_rows and len(row) == width - 1 and table.delimiter == " ":
            return ["", *row]  # R and pandas leave the row numbers without a heading
    if naming_rows and table.delimiter != " ":
        count = len(naming_rows[-1])
        hint = " Decimal commas need semicolons between the values." * (table.delimiter == ",")
        raise InputError(f"The header has {count} columns, but the rows have {width}.{hint}")
    return []


def _objective_columns(table: Table, header: list[str], problem: Problem | None) -> list[int]:
    wanted = [*map(_folded, problem.objectives)] if problem else []
    if wanted and len(set(wanted)) == len(wanted) and all(name in header for name in wanted):
        extra = [name for name in header if _NUMBERED.fullmatch(name) and name not in wanted]
        if not extra or not _NUMBERED.fullmatch(wanted[0]):
            return _columns_named(header, wanted)
    numbered = {int(match[1]): name for name in header if (match := _NUMBERED.fullmatch(name))}
    if len(numbered) > 1:
        columns = _columns_named(header, [numbered[number] for number in sorted(numbered)])
    else:
        columns = [
            column
            for column in range(len(table.rows[0].cells))
            if any(is_number(row.cells[column]) for row in table.rows)
            and not (header and header[column] in (*_LABELS, *_VIOLATION))
        ]
        if problem and not header and _holds_solutions(table, columns, problem):
            return columns[problem.n_var :]
        _check_order([header[column] for column in columns] if header else [], problem)
    if problem and len(columns) != problem.n_obj:
        raise InputError(
            f"It has {len(columns)} columns that may be objectives, but {problem.name} has "
            f"{problem.n_obj}. Head the right ones {', '.join(problem.objectives)}."
        )
    if len(columns) < 2:
        raise InputError("A front needs two objectives or more. Head their columns f1, f2, …")
    return columns


def _columns_named(header: list[str], names: Sequence[str]) -> list[int]:
    for name in names:
        if header.count(name) > 1:
            raise InputError(f"Two columns are headed {name!r}.")
    return [header.index(name) for name in names]


def _check_order(names: list[str], problem: Problem | None) -> None:
    """Columns are about to be taken in order, so none may be named as something else."""
    if problem is None or len(names) != problem.n_obj:
        return
    others = [*map(_folded, (*problem.objectives, *problem.variables))]
    for position, name in enumerate(names):
        if name in others and others.index(name) != position:
            expected = problem.objectives[position]
            raise InputError(f"A column is headed {name!r} where {expected!r} is expected.")


def _holds_solutions(table: Table, columns: list[int], problem: Problem) -> bool:
    """Say whether the rows are variables followed by the objectives that they really give."""
    if len(columns) != problem.n_var + problem.n_obj or not problem.compiled:
        return False
    X, F = np.split(table.numbers(columns), [problem.n_var], axis=1)
    return bool(np.allclose(problem.evaluate(X)[0], F, rtol=1e-2, atol=1e-3))
