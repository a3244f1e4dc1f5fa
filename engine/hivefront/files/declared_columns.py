"""Files that have no header, but say how many columns of each kind they have."""

import re
from typing import NamedTuple

from hivefront.errors import InputError
from hivefront.files.table_files import Sheet

_SEARCHED_CHARACTERS = 100_000


class DeclaredColumns(NamedTuple):
    """The columns of the objectives, and those that are 0 in a feasible row."""

    objectives: list[int]
    violations: list[int]
    variables: list[int]


def declared_columns(sheet: Sheet) -> DeclaredColumns | None:
    text = sheet.text[:_SEARCHED_CHARACTERS]
    return _as_in_moea_framework(text, sheet.table.width) or _as_in_nsga2(text, sheet.table.width)


def _as_in_moea_framework(text: str, width: int) -> DeclaredColumns | None:
    """A row has the variables, the objectives and the constraints."""
    counts = dict(re.findall(r"(?m)^[^\w\n]*NumberOf(\w+) *= *(\d{1,6})\b", text))
    if "Objectives" not in counts:
        return None
    n_var = int(counts.get("Variables", 0))
    n_obj = int(counts["Objectives"])
    n_constraints = int(counts.get("Constraints", 0))
    # The file may leave out the constraints, or both those and the variables.
    for before, after in ((n_var, n_constraints), (n_var, 0), (0, 0)):
        if before + n_obj + after == width:
            end = before + n_obj
            return DeclaredColumns([*range(before, end)], [*range(end, width)], [*range(before)])
    raise _other_width(n_var, n_obj, width)


def _as_in_nsga2(text: str, width: int) -> DeclaredColumns | None:
    """Deb's program: objectives, constraints, variables, bits, violation, rank and crowding."""
    counts = dict(re.findall(r"# of ([a-z_ ]{1,20}?) *= *(\d{1,6})\b", text))
    if "objectives" not in counts:
        return None
    n_obj = int(counts["objectives"])
    n_var = int(counts.get("real_var", 0))
    first_variable = n_obj + int(counts.get("constraints", 0))
    violation = first_variable + n_var + int(counts.get("bits of bin_var", 0))
    objectives = [*range(n_obj)]
    if width == n_obj:
        return DeclaredColumns(objectives, [], [])
    if not violation < width <= violation + len(("violation", "rank", "crowding")):
        raise _other_width(n_var, n_obj, width)
    return DeclaredColumns(
        objectives, [violation], [*range(first_variable, first_variable + n_var)]
    )


def _other_width(n_var: int, n_obj: int, width: int) -> InputError:
    return InputError(
        f"It declares {n_var} variables and {n_obj} objectives, but has {width} columns.", "columns"
    )
