"""Checking what a problem says of its variables and its names."""

import collections
import math
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hivefront.core.arrays import Bools, Floats, frozen
from hivefront.errors import InputError
from hivefront.selection import position_of

MAX_BOUND = 1e150
MAX_VALUES = 100_000  # of all variables together
_MOST_NAMES_SHOWN = 30

Entry = TypeVar("Entry")


class Domains(NamedTuple):
    """The values that each variable may take. `Problem` explains the attributes."""

    lower: Floats
    upper: Floats
    integer: Bools
    values: dict[int, tuple[float, ...]]
    choices: dict[int, tuple[str, ...]]


def checked_domains(
    names: tuple[str, ...],
    lower: Sequence[object],
    upper: Sequence[object],
    integer: Bools,
    steps: Mapping[int | str, float] | None,
    values: Mapping[int | str, Iterable[float]] | None,
    choices: Mapping[int | str, Iterable[str]] | None,
) -> Domains:
    choice_names = {}
    for i, given_names in _by_position(choices, names, "choices").items():
        choice_names[i] = checked_choices(names[i], given_names)
    allowed = {}
    for i, given_values in _by_position(values, names, "values").items():
        allowed[i] = checked_values(names[i], given_values)
    for i, options in choice_names.items():
        allowed[i] = tuple(float(position) for position in range(len(options)))
    for i, step in _by_position(steps, names, "steps").items():
        low, high = checked_bounds(names[i], lower[i], upper[i], integer=integer[i])
        allowed[i] = stepped_values(names[i], low, high, step)
    if sum(map(len, allowed.values())) > MAX_VALUES:
        raise InputError(f"The variables may have at most {MAX_VALUES:,} listed values in all.")

    bounds = []
    for i, name in enumerate(names):
        if i in allowed:
            bounds.append((allowed[i][0], allowed[i][-1]))
        else:
            bounds.append(checked_bounds(name, lower[i], upper[i], integer=integer[i]))
    return Domains(
        lower=frozen([low for low, _ in bounds]),
        upper=frozen([high for _, high in bounds]),
        integer=frozen([whole and i not in allowed for i, whole in enumerate(integer)], bool),
        values=allowed,
        choices=choice_names,
    )


def as_list(bounds: Iterable[float], side: str) -> list[float]:
    if isinstance(bounds, str) or not np.iterable(bounds):
        raise InputError(f"{side} must be a list with one bound for each variable.")
    return list(bounds)


def checked_names(
    given: int | Sequence[str], what: str, *, prefix: str, least: int, most: int
) -> tuple[str, ...]:
    """Return the names. If only their number is given, they are `prefix` with 1, 2, …"""
    if isinstance(given, int | np.integer):
        count = given
        names: Iterable[str] = (f"{prefix}{i + 1}" for i in range(count))
    elif isinstance(given, str) or not np.iterable(given):
        raise InputError(f"{what} must be a whole number or a list of names.")
    else:
        count = len(given)
        names = map(str, given)
    if not least <= count <= most:
        raise InputError(f"A problem has from {least} to {most:,} {what}, not {count:,}.")
    return tuple(names)


def check_different(names: Sequence[str]) -> None:
    name, count = collections.Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f"The name {name!r} is used twice.")


def checked_units(units: Mapping[str, str] | None, names: Sequence[str]) -> dict[str, str]:
    if units is None:
        return {}
    if not isinstance(units, Mapping):
        raise InputError('units must give a unit for each name, as in {"mass": "kg"}.')
    for name in units:
        if name not in names:
            raise _not_among(names, "units", name)
    return {name: str(unit) for name, unit in units.items()}


def checked_bounds(name: str, lower: Any, upper: Any, *, integer: bool) -> tuple[float, float]:
    try:
        low, high = float(lower), float(upper)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"Variable {name} needs two numbers as its bounds.") from None
    if not (abs(low) <= MAX_BOUND and abs(high) <= MAX_BOUND):
        raise InputError(f"Variable {name} needs finite bounds, within ±{MAX_BOUND:g}.")
    if low > high:
        raise InputError(f"Variable {name} has its lower bound {low:g} above its upper {high:g}.")
    if not integer:
        return low, high
    if math.ceil(low) > math.floor(high):
        raise InputError(f"Variable {name} has no whole number between {low:g} and {high:g}.")
    return math.ceil(low), math.floor(high)


def check_log_scale(name: str, lower: float, *, is_choice: bool = False) -> None:
    if is_choice:
        raise InputError(f"Variable {name} is a choice, so it cannot be on a log scale.")
    if lower <= 0:
        raise InputError(
            f"Variable {name} is on a log scale, so its least value must be above 0, not {lower:g}."
        )


def checked_values(name: str, values: Iterable[float]) -> tuple[float, ...]:
    try:
        numbers = {math.nan if isinstance(each, str | bool) else float(each) for each in values}
    except (TypeError, ValueError, OverflowError):
        numbers = set()
    if not (numbers and all(abs(each) <= MAX_BOUND for each in numbers)):
        raise InputError(
            f"Variable {name} needs a list of numbers as its values. Names are choices."
        )
    return tuple(sorted(numbers))


def checked_choices(name: str, choices: Iterable[str]) -> tuple[str, ...]:
    is_list = np.iterable(choices) and not isinstance(choices, str)
    names = tuple(map(str, choices)) if is_list else ()
    if not names or len(set(names)) < len(names):
        raise InputError(f"Variable {name} needs a list of different names as its choices.")
    return names


def stepped_values(name: str, lower: float, upper: float, step: object) -> tuple[float, ...]:
    """Count in decimals, so that the third step of 0.1 is 0.3."""
    if isinstance(step, bool) or not isinstance(step, int | float) or not 0 < step < math.inf:
        raise InputError(f"Variable {name} needs a positive number as its step.")
    steps = (upper - lower) / step
    if steps > MAX_VALUES:
        raise InputError(f"Variable {name} has over {MAX_VALUES:,} steps. Leave the step out.")
    first = Decimal(repr(float(lower)))
    length = Decimal(repr(float(step)))
    count = int(steps + 1e-9) + 1  # rounding must not cost the last value
    return tuple(min(float(first + i * length), upper) for i in range(count))


def _by_position(
    given: Mapping[int | str, Entry] | None, names: tuple[str, ...], option: str
) -> dict[int, Entry]:
    """Replace the keys, which are names or positions, by positions."""
    if not given:
        return {}
    if not isinstance(given, Mapping):
        raise InputError(f"{option} must be a dict, with variables as its keys.")
    return {position_of(key, names, option): value for key, value in given.items()}


def _not_among(names: Sequence[str], option: str, entry: object) -> InputError:
    shown = ", ".join(names[:_MOST_NAMES_SHOWN])
    return InputError(f"{option} lists {entry!r}, which is none of: {shown}.")
