"""A line of a problem's [variables] table."""

from collections.abc import Mapping
from typing import NamedTuple

from hivefront.errors import NO_PERMUTATIONS, InputError, unknown_name
from hivefront.problems.formulas.program import Program
from hivefront.problems.formulas.syntax import NAME, FormulaError, parse
from hivefront.problems.formulas.unrolling import Unroller
from hivefront.problems.variables import (
    check_log_scale,
    checked_bounds,
    checked_choices,
    checked_values,
    stepped_values,
)
from hivefront.text import Document

_HINT = "Write [least, greatest], { values = [2, 3, 5] }, or { min = 0, max = 6, step = 1 }."
_OPTIONS = ("min", "max", "integer", "step", "values", "choices", "count", "log", "unit")
_MOST_CHOICE_FLAGS = 100


class DeclaredVariable(NamedTuple):
    """What a variable may be: within bounds, one of `values`, or one of `choices`."""

    lower: float = 0.0
    upper: float = 0.0
    integer: bool = False
    values: tuple[float, ...] = ()
    choices: tuple[str, ...] = ()
    properties: Mapping[str, list[float]] = {}  # a number for each choice
    log: bool = False
    unit: str = ""


def read_variable(name: str, entry: object) -> tuple[DeclaredVariable, int | None]:
    """Return what the variable may be, and how many there are of it if it is indexed."""
    if isinstance(entry, list) and len(entry) == 2:
        entry = {"min": entry[0], "max": entry[1]}
    has_choices = isinstance(entry, dict) and "choices" in entry
    if "permutation" in str(entry).lower() and not has_choices:
        raise InputError(NO_PERMUTATIONS)
    if not isinstance(entry, dict):
        raise InputError(f"Variable {name} needs two bounds. {_HINT}")
    check_keys(entry, _OPTIONS)
    count = entry.get("count")
    if count is not None and (type(count) is not int or count < 1):
        raise InputError(f"count must be a whole number from 1 for variable {name}.")
    if "choices" in entry or "values" in entry:
        variable = _listed_variable(name, entry)
    else:
        variable = _bounded_variable(name, entry)
    log = _flag(name, entry, "log")
    if log:
        least = variable.values[0] if variable.values else variable.lower
        check_log_scale(name, least, is_choice=has_choices)
    return variable._replace(log=log, unit=read_unit(name, entry)), count


def read_unit(name: str, entry: Document) -> str:
    unit = entry.get("unit", "")
    if not isinstance(unit, str):
        raise InputError(f'The unit of {name} must be text in quotes, such as "kg".')
    return unit.strip()


def _flag(name: str, entry: Document, option: str) -> bool:
    value = entry.get(option, False)
    if not isinstance(value, bool):
        raise InputError(f"{option} must be true or false for variable {name}.")
    return value


def _listed_variable(name: str, entry: Document) -> DeclaredVariable:
    kind = "choices" if "choices" in entry else "values"
    if extra := entry.keys() - {kind, "count", "log", "unit"}:
        raise InputError(f"Variable {name} has {kind}, so it takes no {min(extra)}.")
    if kind == "values":
        return DeclaredVariable(values=checked_values(name, entry["values"]))
    choices = checked_choices(name, entry["choices"])
    return DeclaredVariable(choices=choices, properties=_properties(name, entry["choices"]))


def _bounded_variable(name: str, entry: Document) -> DeclaredVariable:
    integer = _flag(name, entry, "integer")
    least = _constant(name, entry.get("min"))
    greatest = _constant(name, entry.get("max"))
    lower, upper = checked_bounds(name, least, greatest, integer=integer)
    if "step" not in entry:
        return DeclaredVariable(lower, upper, integer)
    values = stepped_values(name, lower, upper, _constant(name, entry["step"]))
    return DeclaredVariable(lower, upper, integer, values)


def is_number(value: object) -> bool:
    return type(value) in (int, float) and abs(value) < 1e308  # type: ignore[arg-type]


def check_keys(entry: Document, allowed: tuple[str, ...]) -> None:
    for key in entry:
        if key not in allowed:
            raise InputError(unknown_name("option", key, allowed))


def _properties(name: str, choices: Document | list[object]) -> dict[str, list[float]]:
    """Each choice is also a property, which is 1 for itself and 0 for the others."""
    tables = choices if isinstance(choices, dict) else {str(each): {} for each in choices}
    if not all(isinstance(table, dict) for table in tables.values()):
        raise InputError(f"Each choice of {name} needs properties, as steel = {{ rho = 7.85 }}.")
    keys = dict.fromkeys(key for table in tables.values() for key in table)
    for choice, table in tables.items():
        for key in keys:
            if not (NAME.fullmatch(key) and is_number(table.get(key))):
                raise InputError(f"Choice {choice} of {name} needs a number for {key}.")
    flagged = list(tables)[:_MOST_CHOICE_FLAGS]
    flags = {choice: [float(choice == each) for each in tables] for choice in flagged}
    return flags | {key: [float(table[key]) for table in tables.values()] for key in keys}


def _constant(variable: str, value: object) -> object:
    """A bound or a step may be a constant formula, such as "2*pi"."""
    if not isinstance(value, str):
        return None if isinstance(value, bool) else value
    try:
        return Unroller(Program(0), {}, {}).number(parse(value), {})
    except FormulaError as error:
        cause = f" {error}" if value.strip() else ""
        raise InputError(f"Variable {variable} needs two numbers as its bounds.{cause}") from None
