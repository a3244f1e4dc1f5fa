"""Checking the designs that a run starts from."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError, unknown_name
from hivefront.problems.problem import Problem
from hivefront.runs.result import Result

MAX_START = 10_000


def checked_start(given: Any, problem: Problem, evaluations: int) -> Floats | None:
    """Take rows, a `Result`, or columns by name. A choice is given by name or by position."""
    if given is None:
        return None
    rows = _rows(given, problem)
    if len(rows) > (most := min(evaluations, MAX_START)):
        raise InputError(
            f"There are {len(rows):,} starting designs, but room for {most:,}.", "start"
        )
    if len(rows) == 0:
        return None
    X = np.array([_numbers(row, place, problem) for place, row in enumerate(rows, 1)])
    with np.errstate(invalid="ignore"):
        nearest = problem.nearest_designs(np.nan_to_num(X))
        room = 1e-9 * np.maximum(problem.upper - problem.lower, np.abs(nearest))
    for row, variable in np.argwhere(~(np.abs(X - nearest) <= room))[:1]:
        low, high, value = problem.lower[variable], problem.upper[variable], X[row, variable]
        why = "is none of its values" if low < value < high else f"is outside {low:g} to {high:g}"
        name = problem.variables[variable]
        raise InputError(f"In starting design {row + 1}, {name} = {value:.10g} {why}.", "start")
    return frozen(nearest)


def _rows(given: Any, problem: Problem) -> list[Any]:
    if isinstance(given, Result):
        given = given._columns() if {*problem.variables} <= {*given.variables} else given.X
    if isinstance(given, list | tuple) and given and isinstance(given[0], Mapping):
        given = {name: [row.get(name) for row in given] for name in given[0]}
    if hasattr(given, "keys"):
        for name in (name for name in problem.variables if name not in given):
            raise InputError(f"The starting designs have no column {name}.", "start")
        return list(zip(*(np.atleast_1d(given[name]) for name in problem.variables), strict=False))
    if isinstance(given, str) or not np.iterable(given):
        raise InputError("Starting designs are rows of numbers, a result or a table.", "start")
    rows = list(given)
    return [rows] if rows and np.ndim(rows[0]) == 0 else rows


def _numbers(row: Any, place: int, problem: Problem) -> list[float]:
    if np.size(row) != problem.n_var:
        count = f"{np.size(row)} values, not {problem.n_var}"
        raise InputError(f"Starting design {place} has {count}.", "start")
    numbers = []
    for variable, value in enumerate(row):
        if isinstance(value, str) and variable in problem.choices:
            if value not in (names := problem.choices[variable]):
                cause = unknown_name(problem.variables[variable], value, names)
                raise InputError(f"In starting design {place}: {cause}", "start")
            value = names.index(value)
        try:
            numbers.append(float(value))
        except (TypeError, ValueError):
            numbers.append(math.nan)
    return numbers
