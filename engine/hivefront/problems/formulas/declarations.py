"""A line of a problem's [variables] table."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hivefront.errors import NO_PERMUTATIONS, InputError, unknown_name
from hivefront.problems.formulas.program import Program
from hivefront.problems.formulas.syntax import NAME, FormulaError, parse
from hivefront.problems.formulas.unrolling import Unroller
from hivefront.problems.variables import (
    checked_bounds,
    checked_choices,
    checked_values,
    stepped_values,
)

_HINT = "Write [least, greatest], { values = [2, 3, 5] }, or { min = 0, max = 6, step = 1 }."
_OPTIONS = ("min", "max", "integer", "step", "values", "choices", "count")


class Domain(NamedTuple):
    lower: float = 0.0
    upper: float = 0.0
    integer: bool = False
    values: tuple[float, ...] = ()
    choices: tuple[str, ...] = ()
    properties: Mapping[str, list[float]] = {}  # a number for each choice


def read_domain(name: str, entry: Any) -> tuple[Domain, int | None]:
    """Return what the variable may be, and how many there are of it if it is indexed."""
    if isinstance(entry, list) and len(entry) == 2:
        entry = {"min": entry[0], "max": entry[1]}
    if "permutation" in str(entry).lower() and not (isinstance(entry, dict) and "choices" in entry):
        raise InputError(NO_PERMUTATIONS)
    if not isinstance(entry, dict):
        raise InputError(f"Variable {name} needs two bounds. {_HINT}")
    check_keys(entry, _OPTIONS)
    count = entry.get("count")
    if count is not None and (type(count) is not int or count < 1):
        raise InputError(f"count must be a whole number from 1 for variable {name}.")
    if listed := entry.keys() & {"values", "choices"}:
        if extra := entry.keys() - {min(listed), "count"}:
            raise InputError(f"Variable {name} has {min(listed)}, so it takes no {min(extra)}.")
        if "values" in entry:
            return Domain(values=checked_values(name, entry["values"])), count
        choices = entry["choices"]
        return Domain(
            choices=checked_choices(name, choices), properties=_properties(name, choices)
        ), count
    if not isinstance(integer := entry.get("integer", False), bool):
        raise InputError(f"integer must be true or false for variable {name}.")
    bounds = checked_bounds(
        name, _constant(name, entry.get("min")), _constant(name, entry.get("max")), integer
    )
    values = (
        stepped_values(name, *bounds, _constant(name, entry["step"])) if "step" in entry else ()
    )
    return Domain(*bounds, integer, values), count


def is_number(value: object) -> bool:
    return type(value) in (int, float) and abs(value) < 1e308  # type: ignore[arg-type]


def check_keys(entry: Mapping[str, Any], allowed: tuple[str, ...]) -> None:
    for key in entry:
        if key not in allowed:
            raise InputError(unknown_name("option", key, allowed))


def _properties(name: str, choices: Any) -> dict[str, list[float]]:
    """Each choice is also a property, which is 1 for itself and 0 for the others."""
    tables = choices if isinstance(choices, dict) else {str(each): {} for each in choices}
    if not all(isinstance(table, dict) for table in tables.values()):
        raise InputError(f"Each choice of {name} needs properties, as steel = {{ rho = 7.85 }}.")
    keys = dict.fromkeys(key for table in tables.values() for key in table)
    for choice, key in ((choice, key) for choice in tables for key in keys):
        if not (NAME.fullmatch(key) and is_number(tables[choice].get(key))):
            raise InputError(f"Choice {choice} of {name} needs a number for {key}.")
    flags = {own: [float(own == each) for each in tables] for own in list(tables)[:100]}
    return flags | {key: [float(table[key]) for table in tables.values()] for key in keys}


def _constant(variable: str, value: Any) -> Any:
    """A bound or a step may be a constant formula, such as "2*pi"."""
    if not isinstance(value, str):
        return None if isinstance(value, bool) else value
    try:
        return Unroller(Program(0), {}, {}).number(parse(value), {})
    except FormulaError as error:
        cause = f" {error}" if value.strip() else ""
        raise InputError(f"Variable {variable} needs two numbers as its bounds.{cause}") from None
