"""Constraints on values that a Python function returns anyway, such as "stress <= 250"."""

import math
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from hivefront.errors import InputError, unknown_name

_FORMS = 'A constraint is a function of x, or a limit on an output, as in "stress <= 250"'


class Limit(NamedTuple):
    place: int  # among the objectives and the outputs
    sign: float
    bound: float

    def excess(self, values: Any) -> Any:
        """`values` has an entry, or a row, for each objective and output."""
        return self.sign * (values[self.place] - self.bound)


def split_constraints(given: Any, names: Sequence[str]) -> tuple[tuple[Any, ...], list[Limit]]:
    """Return the functions, and the limits."""
    try:
        listed = [given] if callable(given) or isinstance(given, str) else list(given)
    except TypeError:
        listed = [given]
    functions = tuple(filter(callable, listed))
    return functions, [_limit(each, names) for each in listed if not callable(each)]


def _limit(text: object, names: Sequence[str]) -> Limit:
    parts = re.split("([<>])=?", text) if isinstance(text, str) else []
    try:
        name, way, bound = parts[0].strip(), parts[1], float("".join(parts[2:]))
    except (IndexError, ValueError):
        bound = math.nan
    if not math.isfinite(bound):
        raise InputError(f"{_FORMS}, not {text!r:.60}.")
    if name not in names:
        advice = "List it under outputs, and return it after the objectives."
        raise InputError(f"{unknown_name('output', name, names)} {advice}")
    return Limit(names.index(name), 1.0 if way == "<" else -1.0, bound)
