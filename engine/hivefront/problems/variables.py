"""Checking what a problem says of its variables."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from hivefront.core.arrays import Bools, frozen
from hivefront.errors import InputError

MAX_BOUND = 1e150
MAX_VALUES = 100_000  # of all variables together


def as_list(bounds: Iterable[float], side: str) -> list[Any]:
    if isinstance(bounds, str) or not np.iterable(bounds):
        raise InputError(f"{side} must be a list with one bound for each variable.")
    return list(bounds)


def checked_names(given: Any, prefix: str, what: str, least: int, most: int) -> tuple[str, ...]:
    counted = isinstance(given, int | np.integer)
    if not counted and (isinstance(given, str) or not np.iterable(given)):
        raise InputError(f"{what} must be a whole number or a list of names.")
    count = given if counted else len(given)
    if not least <= count <= most:
        raise InputError(f"A problem has from {least} to {most:,} {what}, not {count:,}.")
    return tuple(f"{prefix}{i + 1}" for i in range(count)) if counted else tuple(map(str, given))


def mask_of(chosen: Iterable[int | str], names: tuple[str, ...], option: str) -> Bools:
    """Mark names given by name or position; one flag for each name is accepted too."""
    entries = [chosen] if isinstance(chosen, str | int) else list(chosen)
    flags = [isinstance(entry, bool | np.bool_) for entry in entries]
    if len(entries) == len(names) and all(flags):
        return frozen(entries, bool)
    for entry, flag in zip(entries, flags, strict=True):
        if flag or (entry not in names and entry not in range(len(names))):
            raise InputError(
                f"{option} lists {entry!r}, which is none of: {', '.join(names[:30])}."
            )
    return frozen([i in entries or name in entries for i, name in enumerate(names)], bool)


def checked_bounds(name: str, lower: Any, upper: Any, integer: Any) -> tuple[float, float]:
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


def by_position(
    given: Mapping[Any, Any] | None, names: tuple[str, ...], option: str
) -> dict[int, Any]:
    if not isinstance(given or {}, Mapping):
        raise InputError(f"{option} must be a dict, with variables as its keys.")
    return {
        int(mask_of([key], names, option).argmax()): value for key, value in (given or {}).items()
    }


def checked_values(name: str, values: Any) -> tuple[float, ...]:
    try:
        numbers = sorted({math.nan if isinstance(v, str | bool) else float(v) for v in values})
    except (TypeError, ValueError, OverflowError):
        numbers = []
    if not (numbers and all(abs(each) <= MAX_BOUND for each in numbers)):
        raise InputError(
            f"Variable {name} needs a list of numbers as its values. Names are choices."
        )
    return tuple(numbers)


def checked_choices(name: str, choices: Any) -> tuple[str, ...]:
    names = (
        tuple(map(str, choices)) if np.iterable(choices) and not isinstance(choices, str) else ()
    )
    if not names or len(set(names)) < len(names):
        raise InputError(f"Variable {name} needs a list of different names as its choices.")
    return names


def stepped_values(name: str, lower: float, upper: float, step: Any) -> tuple[float, ...]:
    """Count in decimals, so that the third step of 0.1 is 0.3."""
    if isinstance(step, bool) or not isinstance(step, int | float) or not 0 < step < math.inf:
        raise InputError(f"Variable {name} needs a positive number as its step.")
    if (count := (upper - lower) / step) > MAX_VALUES:
        raise InputError(f"Variable {name} has over {MAX_VALUES:,} steps. Leave the step out.")
    first, length = Decimal(repr(float(lower))), Decimal(repr(float(step)))
    return tuple(min(float(first + i * length), upper) for i in range(int(count + 1e-9) + 1))
