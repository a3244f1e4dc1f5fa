"""Reading a problem's `constraints`: functions, and limits such as "stress <= 250"."""

import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from typing import NamedTuple, TypeAlias

from hivefront.core.arrays import Floats
from hivefront.errors import InputError, unknown_name
from hivefront.problems.constraint_functions import name_of

_FORMS = 'A constraint is a function of x, or a limit on an output, as in "stress <= 250"'

_Function = Callable[[Floats], object]
_Constraint: TypeAlias = _Function | str
GivenConstraints: TypeAlias = _Constraint | Iterable[_Constraint] | Mapping[str, _Constraint] | None


class OutputLimit(NamedTuple):
    """A bound on one of the values that the function returns.

    Attributes:
        column: The value's position among the objectives and the outputs.
        sign: 1 for an upper bound, and -1 for a lower bound.
        bound: The number that it must not pass.
        name: What results call it.
    """

    column: int
    sign: float
    bound: float
    name: str = ""

    def excess(self, values: Sequence[float]) -> float:
        """How far one design is beyond the bound. It is negative within the bound."""
        return self.sign * (values[self.column] - self.bound)

    def excesses(self, table: Floats) -> Floats:
        """The same for a table with a row for each design."""
        return self.sign * (table[:, self.column] - self.bound)


class SplitConstraints(NamedTuple):
    functions: list[_Function]
    function_names: list[str]  # empty for a function without one
    limits: list[OutputLimit]


def split_constraints(given: GivenConstraints, names: Sequence[str]) -> SplitConstraints:
    """`names` are those of the objectives and the outputs."""
    split = SplitConstraints([], [], [])
    for name, entry in _named_entries(given):
        if callable(entry):
            split.functions.append(entry)
            split.function_names.append(name or name_of(entry))
            continue
        _refuse_scipy_constraint(entry)
        if name and isinstance(entry, str) and entry.lstrip().startswith(("<", ">", "≤", "≥")):
            split.limits.extend(_parse_limits(name + entry, names))  # as in {"stress": "<= 250"}
        else:
            limits = _parse_limits(entry, names)
            split.limits.extend(limit._replace(name=name or limit.name) for limit in limits)
    return split


def _named_entries(given: object) -> list[tuple[str, object]]:
    if given is None:
        return []
    _refuse_scipy_constraint(given)
    if callable(given) or isinstance(given, str) or not isinstance(given, Iterable):
        return [("", given)]
    if isinstance(given, Mapping):
        return [(str(name), entry) for name, entry in given.items()]
    entries = list(given)
    if isinstance(given, Set):  # its order changes between runs, and with it the sum's last bits
        entries.sort(key=lambda entry: entry if isinstance(entry, str) else name_of(entry))
    return [("", entry) for entry in entries]


def _refuse_scipy_constraint(entry: object) -> None:
    if (isinstance(entry, Mapping) and {"type", "fun"} <= entry.keys()) or hasattr(entry, "lb"):
        raise InputError(
            "SciPy's constraints are not read. Give a function whose values must be at most 0: "
            'for SciPy\'s "ineq", that is the negative of its fun.'
        )


def _parse_limits(text: object, names: Sequence[str]) -> list[OutputLimit]:
    """Read "stress <= 250", "250 >= stress" or "0 <= stress <= 250"."""
    parts = [""]
    if isinstance(text, str):
        plain = text.replace("≤", "<=").replace("≥", ">=")
        parts = [part.strip() for part in re.split("([<>])=?", plain)]
    limits = []
    for left, direction, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
        sign = 1.0 if direction == "<" else -1.0
        name = left
        number = right
        if left not in names and math.isfinite(_number_in(left)):
            name = right
            number = left
            sign = -sign
        bound = _number_in(number)
        if not math.isfinite(bound):
            raise InputError(f"{_FORMS}, not {text!r:.60}.")
        if name not in names:
            advice = "List it under outputs, and return it after the objectives."
            raise InputError(f"{unknown_name('output', name, names)} {advice}")
        relation = "<=" if sign > 0 else ">="
        limits.append(OutputLimit(names.index(name), sign, bound, f"{name} {relation} {number}"))
    if not limits:
        raise InputError(f"{_FORMS}, not {text!r:.60}.")
    return limits


def _number_in(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
