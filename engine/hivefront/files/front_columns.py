"""Which columns of another tool's table are the objectives."""

import re
from typing import NamedTuple

import numpy as np

from hivefront.errors import InputError, unknown_name
from hivefront.files.raw_table import is_number
from hivefront.files.row_filters import VIOLATION
from hivefront.files.table_files import Sheet, normalized
from hivefront.problems.problem import MAX_OBJECTIVES, Problem

NUMBERED_OBJECTIVE = re.compile(r"(?:f|objs?|objectives?|values|fval|popobj)(\d{1,3})")
_VARIABLE = re.compile(r"(?:x|v|dv|vars?|variables?|decs?|popdec)\d+|params.+")
_LABELS = ("", "id", "index", "no", "nr", "row", "solution", "unnamed0", "number", "trial", "seed")


class DeclaredColumns(NamedTuple):
    objectives: list[int]
    constraints: list[int]


def given_columns(sheet: Sheet, given: list[str]) -> list[int]:
    """Find the columns that the user has named, or numbered from 1."""
    width = sheet.table.width
    taken: list[int] = []
    for name in given:
        if sheet.headings.count(name) == 1:
            taken.append(sheet.headings.index(name))
        elif normalized(name) and normalized(name) in sheet.names:
            taken += sheet.columns_named([normalized(name)])
        elif name.isdecimal() and len(name) < 9 and 1 <= int(name) <= width:
            taken.append(int(name) - 1)
        else:
            known = map(sheet.name_of, range(width))
            raise InputError(unknown_name("column", name, known), "columns")
    if len(set(taken)) < len(taken):
        raise InputError("A column is named twice.", "columns")
    return taken


def declared_columns(sheet: Sheet) -> DeclaredColumns | None:
    """The MOEA Framework says how many variables, objectives and constraints each row has."""
    counts = dict(re.findall(r"(?m)^\W*NumberOf(\w+) *= *(\d{1,6})\b", sheet.text[:100_000]))
    if "Objectives" not in counts:
        return None
    n_var = int(counts.get("Variables", 0))
    n_obj = int(counts["Objectives"])
    n_constraints = int(counts.get("Constraints", 0))
    width = sheet.table.width
    # The file may leave out the constraints, or both those and the variables.
    for before, after in ((n_var, n_constraints), (n_var, 0), (0, 0)):
        if before + n_obj + after == width:
            end = before + n_obj
            return DeclaredColumns(list(range(before, end)), list(range(end, width)))
    raise InputError(
        f"It declares {n_var} variables and {n_obj} objectives, but has {width} columns."
    )


def objective_columns(sheet: Sheet, problem: Problem | None, constraints: list[int]) -> list[int]:
    """Find the objectives by their headings, or else take the columns of numbers that are left."""
    return (
        _named_as_in_problem(sheet, problem)
        or _numbered(sheet)
        or _from_optuna(sheet, problem)
        or _remaining(sheet, problem, constraints)
    )


def check_count(columns: list[int], problem: Problem | None) -> None:
    if problem and len(columns) != problem.n_obj:
        raise InputError(
            f"It has {len(columns)} columns that may be objectives, but {problem.name} has "
            f"{problem.n_obj}. Name the columns, or head them {', '.join(problem.objectives)}.",
            "columns",
        )
    if not 2 <= len(columns) <= MAX_OBJECTIVES:
        raise InputError(
            f"A front needs two objectives or more, up to {MAX_OBJECTIVES}. Name their columns.",
            "columns",
        )


def _named_as_in_problem(sheet: Sheet, problem: Problem | None) -> list[int]:
    if problem is None:
        return []
    plain = [normalized(name) for name in problem.objectives]
    as_in_optuna = [f"values{name}" for name in plain]
    numbered = {name for name in sheet.names if NUMBERED_OBJECTIVE.fullmatch(name)}
    for names in (plain, as_in_optuna):
        # f1 and f2 beside f3 belong to a problem with more objectives.
        part_of_more = names[0] in numbered and not numbered.issubset(names)
        if sheet.has_each(names) and not part_of_more:
            return sheet.columns_named(names)
    return []


def _numbered(sheet: Sheet) -> list[int]:
    by_number = {}
    for name in sheet.names:
        if match := NUMBERED_OBJECTIVE.fullmatch(name):
            by_number[int(match[1])] = name
    if len(by_number) < 2:
        return []
    return sheet.columns_named([by_number[number] for number in sorted(by_number)])


def _from_optuna(sheet: Sheet, problem: Problem | None) -> list[int]:
    columns = [column for column, name in enumerate(sheet.headings) if name.startswith("values_")]
    if len(columns) < 2:
        return []
    if problem:  # Optuna sorts them by name, so their order says nothing
        names = ", ".join(problem.objectives)
        raise InputError(f"Its objectives are not called {names}.", "columns")
    return columns


def _remaining(sheet: Sheet, problem: Problem | None, constraints: list[int]) -> list[int]:
    names = sheet.names
    columns = [
        column
        for column in range(sheet.table.width)
        if any(is_number(row.cells[column]) for row in sheet.table.rows)
    ]
    if names:
        columns = [column for column in columns if names[column] not in (*_LABELS, *VIOLATION)]
        likely = [
            column
            for column in columns
            if column not in constraints and not _VARIABLE.fullmatch(names[column])
        ]
        if len(likely) > 1:
            columns = likely
        _check_order([names[column] for column in columns], problem)
    elif problem is None:
        _check_columns_without_header(sheet, columns)
    elif _holds_solutions(sheet, columns, problem):
        return columns[problem.n_var :]
    return columns


def _check_columns_without_header(sheet: Sheet, columns: list[int]) -> None:
    count = len(sheet.table.rows)
    if count in (2, 3) and len(columns) > 3:
        raise InputError(
            f"Each of its {count} rows may be an objective, not a point. "
            "Transpose it, or name the columns.",
            "columns",
        )
    if count > 2 and len(columns) > 2:
        first = [row.cells[columns[0]] for row in sheet.table.rows]
        if any(first == [str(start + row) for row in range(count)] for start in (0, 1)):
            message = "Its first column may only number the rows. Name the columns."
            raise InputError(message, "columns")


def _check_order(names: list[str], problem: Problem | None) -> None:
    """Columns are about to be taken in order, so none may be named as something else."""
    if problem is None or len(names) != problem.n_obj:
        return
    known = [normalized(name) for name in (*problem.objectives, *problem.variables)]
    for position, name in enumerate(names):
        if name in known and known.index(name) != position:
            expected = problem.objectives[position]
            message = f"A column is headed {name!r} where {expected!r} is expected."
            raise InputError(message, "columns")


def _holds_solutions(sheet: Sheet, columns: list[int], problem: Problem) -> bool:
    """Say whether the rows are variables followed by the objectives that they really give."""
    if len(columns) != problem.n_var + problem.n_obj or not problem.compiled:
        return False
    X, F = np.split(sheet.table.numbers(columns), [problem.n_var], axis=1)
    true_F, _ = problem.evaluate(X)
    return bool(np.allclose(true_F, F, rtol=1e-2, atol=1e-3))
