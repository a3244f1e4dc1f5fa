"""Checking the designs that a run starts from."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError, unknown_name
from hivefront.problems.labels import WrongLabels, in_order_of, labelled
from hivefront.problems.problem import Problem
from hivefront.runs.result import Result, result_columns

MAX_START = 10_000
_ROUNDING = 1e-9  # a value this near to an allowed one, relatively, is taken for it


def checked_start(given: object, problem: Problem, evaluations: int) -> Floats | None:
    """Take rows, a `Result`, or columns by name. A choice is given by name or by position."""
    if given is None:
        return None
    rows = _rows(given, problem)
    most = min(evaluations, MAX_START)
    if len(rows) > most:
        raise InputError(
            f"There are {len(rows):,} starting designs, but room for {most:,}.", "start"
        )
    if len(rows) == 0:
        return None
    X = np.array([_numbers(row, number, problem) for number, row in enumerate(rows, 1)])
    with np.errstate(invalid="ignore"):
        nearest = problem.nearest_designs(np.nan_to_num(X))
        # Positive values may span decades, so that the range says nothing of a small one.
        span = np.where(problem.lower > 0, 0.0, problem.upper - problem.lower)
        tolerance = _ROUNDING * np.maximum(span, np.abs(nearest))
    allowed = np.abs(X - nearest) <= tolerance
    if not allowed.all():
        row, variable = np.argwhere(~allowed)[0]
        value = X[row, variable]
        low, high = problem.lower[variable], problem.upper[variable]
        why = "is none of its values" if low < value < high else f"is outside {low:g} to {high:g}"
        name = problem.variables[variable]
        raise InputError(f"In starting design {row + 1}, {name} = {value:.10g} {why}.", "start")
    return frozen(nearest)


def designs_from(front: Result, problem: Problem, evaluations: int) -> Floats | None:
    """Choose starting designs from the front of an earlier version of a problem.

    They take at most half the budget. Each is moved to the nearest that the problem now allows.
    """
    if set(problem.variables) <= set(front.variables):
        X = front.X[:, [front.variables.index(name) for name in problem.variables]]
    elif len(front.variables) == problem.n_var:
        X = front.X
    else:
        raise InputError("The old designs lack some of the variables. Name another checkpoint.")
    count = min(len(X), max(evaluations // 2, 1), MAX_START)
    if count == 0:
        return None
    rows = np.linspace(0, len(X) - 1, count).round().astype(int)
    return frozen(problem.nearest_designs(X[rows]))


def _rows(given: Any, problem: Problem) -> list[Any]:
    if isinstance(given, Result):
        same_names = set(problem.variables) <= set(given.variables)
        given = result_columns(given) if same_names else given.X
    by_name = labelled(given)
    if by_name is not None and (hasattr(given, "keys") or set(problem.variables) <= by_name.keys()):
        return _rows_of_columns(by_name, problem)
    if isinstance(given, str) or not np.iterable(given):
        raise InputError("Starting designs are rows of numbers, a result or a table.", "start")
    rows = list(given)
    if not rows or (np.iterable(rows[0]) and not isinstance(rows[0], str)) or labelled(rows[0]):
        return rows
    return [given if isinstance(given, set | frozenset) else rows]  # it is one design


def _rows_of_columns(by_name: Mapping[object, object], problem: Problem) -> list[Any]:
    """A column with one value holds for every design."""
    for name in problem.variables:
        if name not in by_name:
            raise InputError(f"The starting designs have no column {name}.", "start")
    columns = [np.atleast_1d(np.array(by_name[name], object)) for name in problem.variables]
    try:
        return list(zip(*np.broadcast_arrays(*columns), strict=True))
    except ValueError:
        raise InputError("The columns of the starting designs differ in length.", "start") from None


def _numbers(row: Any, number: int, problem: Problem) -> list[float]:
    if isinstance(row, set | frozenset):
        raise InputError(f"Starting design {number} is a set, which has no order.", "start")
    try:
        row = in_order_of(problem.variables, row)
    except WrongLabels as error:
        raise InputError(f"Starting design {number} has {error}.", "start") from None
    if np.size(row) != problem.n_var:
        count = f"{np.size(row)} values, not {problem.n_var}"
        raise InputError(f"Starting design {number} has {count}.", "start")
    numbers = []
    for variable, value in enumerate(row):
        if isinstance(value, str) and variable in problem.choices:
            names = problem.choices[variable]
            if value not in names:
                cause = unknown_name(problem.variables[variable], value, names)
                raise InputError(f"In starting design {number}: {cause}", "start")
            value = names.index(value)
        try:
            numbers.append(float(value))
        except (TypeError, ValueError):
            numbers.append(math.nan)
    return numbers
