"""Which columns of another tool's table are the objectives."""

import re

import numpy as np

from hivefront.errors import InputError, unknown_name
from hivefront.files.raw_table import UNCALCULATED, is_number
from hivefront.files.row_filters import FLAGS, STATE, VIOLATION
from hivefront.files.several_runs import GROUP_HEADINGS
from hivefront.files.table_files import ROLE, Sheet, normalized
from hivefront.problems.names import MAX_OBJECTIVES
from hivefront.problems.problem import Problem

NUMBERED_OBJECTIVE = re.compile(r"(?:f|objs?|objectives?|values|fval|popobj)(\d{1,3})")
_VARIABLE = re.compile(r"(?:x|v|dv|vars?|variables?|decs?|popdec)\d+|params.+")
_LABELS = ("", "id", "index", "no", "nr", "row", "solution", "unnamed0", "number", "trial", "seed")
# These head an objective only if too few other columns are left.
_UNLIKELY = (*GROUP_HEADINGS, *STATE, "trialindex", "trialid", "iteration", "crowdingdistance")


def given_columns(sheet: Sheet, given: list[str]) -> tuple[list[int], list[bool]]:
    """Find the columns that the user has named or numbered, and those with a minus before them."""
    taken = []
    negated = []
    for entry in given:
        minus = entry.startswith("-") and entry not in sheet.headings
        taken.append(_given_column(sheet, entry[1:].strip() if minus else entry))
        negated.append(minus)
    if len(set(taken)) < len(taken):
        raise InputError("A column is named twice.", "columns")
    return taken, negated


def _given_column(sheet: Sheet, name: str) -> int:
    if sheet.headings.count(name) == 1:
        return sheet.headings.index(name)
    if normalized(name) and normalized(name) in sheet.names:
        return sheet.columns_named([normalized(name)])[0]
    if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= sheet.table.width:
        return int(name) - 1
    known = map(sheet.name_of, range(sheet.table.width))
    raise InputError(unknown_name("column", name, known), "columns")


def headed_as_negated(sheet: Sheet, taken: list[int], problem: Problem | None) -> list[bool]:
    """Find the columns that are headed with a minus and the objective's name, such as -gain."""
    if problem is None or not sheet.names or len(taken) != problem.n_obj:
        return [False] * len(taken)
    return [
        sheet.headings[column].startswith("-")
        and not name.startswith("-")
        and sheet.names[column] == normalized(name)
        for column, name in zip(taken, problem.objectives, strict=True)
    ]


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
    exact = sheet.columns_headed_exactly(problem.objectives)
    plain = [normalized(name) for name in problem.objectives]
    as_in_optuna = [f"values{name}" for name in plain]
    numbered = {name for name in sheet.names if NUMBERED_OBJECTIVE.fullmatch(name)}
    for names in (plain, as_in_optuna):
        # f1 and f2 beside f3 belong to a problem with more objectives.
        part_of_more = names[0] in numbered and not numbered.issubset(names)
        if part_of_more:
            return []
        if exact and not numbered:
            return exact
        if sheet.has_each(names):
            return sheet.columns_named(names)
    return sheet.columns_mentioning(plain)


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
        if any(is_number(cell) or cell == UNCALCULATED for cell in sheet.cells_of(column))
    ]
    if names:
        columns = [column for column in columns if names[column] not in (*_LABELS, *VIOLATION)]
        columns = _likely_objectives(sheet, columns, constraints)
        _check_several_kinds(sheet, columns, problem)
        _check_order([names[column] for column in columns], problem)
    elif problem is None:
        _check_columns_without_header(sheet, columns)
    elif _holds_solutions(sheet, columns, problem):
        return columns[problem.n_var :]
    return columns


def _likely_objectives(sheet: Sheet, columns: list[int], constraints: list[int]) -> list[int]:
    """Leave out what is headed as something else, as long as two columns remain."""
    names = sheet.names
    roles = [role[1].lower() if (role := ROLE.match(each)) else "" for each in sheet.headings]
    variables = [c for c in columns if _VARIABLE.fullmatch(names[c]) or roles[c].startswith("in")]
    unlikely = _UNLIKELY + (("rank",) if "crowdingdistance" in names else ())
    labels = [column for column in columns if names[column] in unlikely]
    flags = [column for column in constraints if names[column] in FLAGS]
    columns = [column for column in columns if column not in flags]
    for unwanted in ({*constraints, *variables}, labels):
        likely = [column for column in columns if column not in unwanted]
        if len(likely) > 1:
            columns = likely
    return columns


def _check_several_kinds(sheet: Sheet, columns: list[int], problem: Problem | None) -> None:
    """Refuse to take columns together that are known to be of different kinds."""
    names = [sheet.names[column] for column in columns]
    if all(_VARIABLE.fullmatch(name) for name in names) and sheet.kind == "arrays":
        raise InputError("It seems to hold only variables. Name the columns.", "columns")
    if problem:  # the number of its objectives is the check
        return
    if "armname" in sheet.names and len(columns) > 2:
        message = "Ax does not say which of its metrics and parameters are objectives."
        raise InputError(f"{message} Name the columns.", "columns")
    arrays = {name.rstrip("0123456789") for name in names}
    if sheet.kind == "arrays" and 1 < len(arrays) < len(names):
        listed = ", ".join(sorted(arrays)[:9])
        raise InputError(f"It holds several arrays ({listed}). Name the columns.", "columns")


def _check_columns_without_header(sheet: Sheet, columns: list[int]) -> None:
    count = len(sheet.table.rows)
    if count in (2, 3) and len(columns) > 3:
        raise InputError(
            f"Each of its {count} rows may be an objective, not a point. "
            "Transpose it, or name the columns.",
            "columns",
        )
    if count > 2 and len(columns) > 2:
        first = sheet.cells_of(columns[0])
        if any(first == [str(start + row) for row in range(count)] for start in (0, 1)):
            message = "Its first column may only number the rows. Name the columns."
            raise InputError(message, "columns")
        if _numbers_runs(sheet.cells_of(columns[-1])):
            message = "Its last column may only number the runs. Name the columns."
            raise InputError(message, "columns")


def _numbers_runs(cells: list[str]) -> bool:
    """Whether the cells are like 1, 1, 1, 2, 2, as moocore puts them beside its points."""
    try:
        values = np.array(cells, float)
    except ValueError:
        return False
    steps = np.diff(values)
    counts_up = values[0] == 1 and np.isin(steps, (0, 1)).all()
    return bool(counts_up and values[-1] <= len(values) / 2)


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
