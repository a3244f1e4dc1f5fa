"""Constraints on values that a Python function returns anyway, such as "stress <= 250"."""

import math
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError, unknown_name

_FORMS = 'A constraint is a function of x, or a limit on an output, as in "stress <= 250"'

_Function = Callable[[Floats], object]


class OutputLimit(NamedTuple):
    """A bound on one of the values that the function returns.

    Attributes:
        column: The value's position among the objectives and the outputs.
        sign: 1 for an upper bound, and -1 for a lower bound.
        bound: The number that it must not pass.
    """

    column: int
    sign: float
    bound: float

    def excess(self, values: Sequence[float]) -> float:
        """How far one design is beyond the bound. It is negative within the bound."""
        return self.sign * (values[self.column] - self.bound)

    def excesses(self, table: Floats) -> Floats:
        """The same for a table with a row for each design."""
        return self.sign * (table[:, self.column] - self.bound)


def split_constraints(
    given: _Function | str | Sequence[_Function | str], names: Sequence[str]
) -> tuple[list[_Function], list[OutputLimit]]:
    """Return the functions, and the limits."""
    if callable(given) or isinstance(given, str) or not np.iterable(given):
        entries: list[object] = [given]
    else:
        entries = list(given)
    functions: list[_Function] = [entry for entry in entries if callable(entry)]
    limits = [_parse_limit(entry, names) for entry in entries if not callable(entry)]
    return functions, limits


def _parse_limit(text: object, names: Sequence[str]) -> OutputLimit:
    parts = re.split("([<>])=?", text) if isinstance(text, str) else []
    try:
        name, direction, *rest = parts
        bound = float("".join(rest))
    except ValueError:
        bound = math.nan
    if not math.isfinite(bound):
        raise InputError(f"{_FORMS}, not {text!r:.60}.")
    name = name.strip()
    if name not in names:
        advice = "List it under outputs, and return it after the objectives."
        raise InputError(f"{unknown_name('output', name, names)} {advice}")
    return OutputLimit(names.index(name), 1.0 if direction == "<" else -1.0, bound)
