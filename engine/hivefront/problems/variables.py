"""Checking the values that a problem's variables may take."""

import itertools
import math
import warnings
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from hivefront.core.arrays import Bools, Floats, frozen
from hivefront.errors import InputError
from hivefront.problems.labels import labelled
from hivefront.selection import position_of

MAX_BOUND = 1e150
MAX_VALUES = 100_000  # of all variables together
_CALLER_OF_PROBLEM = 4  # as a warning's stacklevel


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
    steps: object,
    values: object,
    choices: object,
) -> Domains:
    steps_at = _by_position(steps, names, "steps")
    values_at = _by_position(values, names, "values")
    choices_at = _by_position(choices, names, "choices")
    _check_one_kind(names, steps=steps_at, values=values_at, choices=choices_at)
    choice_names = {}
    for i, given_names in choices_at.items():
        if isinstance(given_names, Iterator):
            given_names = list(given_names)
        choice_names[i] = checked_choices(names[i], given_names)
        _warn_of_numbers_as_choices(names[i], list(given_names))
    allowed = {}
    for i, given_values in values_at.items():
        allowed[i] = checked_values(names[i], given_values)
        _warn_of_unused_bounds(names[i], lower[i], upper[i], allowed[i])
    for i, options in choice_names.items():
        allowed[i] = tuple(float(position) for position in range(len(options)))
    for i, step in steps_at.items():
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
    if isinstance(choices, set | frozenset):
        raise InputError(f"The choices of {name} are a set, which has no order. Give a list.")
    is_list = np.iterable(choices) and not isinstance(choices, str)
    names = tuple(map(str, choices)) if is_list else ()
    if not names or len(set(names)) < len(names):
        raise InputError(f"Variable {name} needs a list of different names as its choices.")
    return names


def stepped_values(name: str, lower: float, upper: float, step: object) -> tuple[float, ...]:
    """Count in decimals, so that the third step of 0.1 is 0.3."""
    if isinstance(step, bool) or not isinstance(step, Real) or not 0 < float(step) < math.inf:
        raise InputError(f"Variable {name} needs a positive number as its step.")
    length = Decimal(str(step) if isinstance(step, np.floating) else repr(float(step)))
    steps = (upper - lower) / float(length)
    if steps > MAX_VALUES:
        raise InputError(f"Variable {name} has over {MAX_VALUES:,} steps. Leave the step out.")
    first = Decimal(repr(float(lower)))
    count = int(steps + 1e-9) + 1  # rounding must not cost the last value
    return tuple(min(float(first + i * length), upper) for i in range(count))


def _by_position(given: object, names: tuple[str, ...], option: str) -> dict[int, Any]:
    """Replace the keys, which are names or positions, by positions. None stands for no entry."""
    if given is None or (isinstance(given, tuple | list) and not given):
        return {}
    by_label = labelled(given)
    if by_label is None:
        raise InputError(f"{option} must be a dict, with variables as its keys.")
    entries = {}
    for key, value in by_label.items():
        position = position_of(key, names, option)
        if position in entries:
            raise InputError(f"{option} lists {names[position]} twice.")
        if value is not None:
            entries[position] = value
    return entries


def _check_one_kind(names: tuple[str, ...], **kinds: Mapping[int, object]) -> None:
    for one, other in itertools.combinations(kinds, 2):
        if both := kinds[one].keys() & kinds[other].keys():
            raise InputError(f"Variable {names[min(both)]} has both {one} and {other}. Give one.")


def _warn_of_numbers_as_choices(name: str, choices: Sequence[object]) -> None:
    are_numbers = all(isinstance(each, Real) for each in choices)
    if are_numbers and list(choices) != list(range(len(choices))):
        warnings.warn(
            f"The choices of {name} are numbers, but the function gets their positions 0, 1, … "
            "To get the numbers, give them as values=.",
            stacklevel=_CALLER_OF_PROBLEM,
        )


def _warn_of_unused_bounds(
    name: str, lower: object, upper: object, values: Sequence[float]
) -> None:
    if not (isinstance(lower, Real) and isinstance(upper, Real)):
        return
    low, high = float(lower), float(upper)
    if low < high and (values[0] < low or values[-1] > high):
        warnings.warn(
            f"Variable {name} takes all its values, also those outside {low:g} to {high:g}. "
            "Give None as its bounds, and list only the values that it may take.",
            stacklevel=_CALLER_OF_PROBLEM,
        )
