"""Reading the arguments that name a problem's variables, objectives and outputs."""

import collections
import itertools
import warnings
from collections.abc import Iterable, Mapping, Sequence
from numbers import Real
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Bools, frozen
from hivefront.errors import InputError
from hivefront.problems.labels import WrongLabels, in_order_of, labelled, listed
from hivefront.selection import Selection, mask_of, position_of

MAX_VARIABLES = 1000
MAX_OBJECTIVES = 30

_DIRECTIONS = ("min", "minimize", "minimise", "max", "maximize", "maximise")
_KINDS = ("int", "integer", "bool", "binary", "log")
_MOST_NAMES_SHOWN = 30


class Variables(NamedTuple):
    names: tuple[str, ...]
    lower: list[object]
    upper: list[object]


def read_variables(given: object, lower: object, upper: object) -> Variables:
    """Bounds are lists, or are labelled with the names. One number holds for every variable."""
    sides = {"lower": _as_bounds(lower, "lower"), "upper": _as_bounds(upper, "upper")}
    if given is None:
        given = _names_from_bounds(*sides.values())
    names = checked_names(given, "variables", prefix="x", least=1, most=MAX_VARIABLES)
    if not isinstance(lower, Mapping) and not isinstance(upper, Mapping):
        sides["upper"] = _in_order_of_other(sides["upper"], sides["lower"], names)
    lows, highs = (_for_each(names, bounds, side) for side, bounds in sides.items())
    if len(lows) != len(highs):
        raise InputError(f"There are {len(lows)} lower bounds but {len(highs)} upper bounds.")
    if len(names) != len(lows):
        raise InputError(f"There are {len(names)} variables but {len(lows)} bounds.")
    return Variables(names, lows, highs)


def read_objectives(given: object, maximize: Selection) -> tuple[tuple[str, ...], Bools]:
    """Return their names, and whether each is maximised. `given` may say both."""
    if isinstance(given, Iterable) and not isinstance(given, str | set | frozenset):
        given = _with_directions(given, unnamed=maximize is None)
    if not isinstance(given, dict):
        names = _objective_names(given)
        return names, mask_of(maximize, names, "maximize")
    names = _objective_names(list(given))
    try:
        directed = mask_of(dict(zip(names, given.values(), strict=True)), names, "maximize")
    except InputError as error:
        if maximize is not None or all(map(callable, given.values())):  # the dict only gives names
            return names, mask_of(maximize, names, "maximize")
        raise InputError(str(error).replace("maximize", "objectives", 1)) from None
    contradicted = mask_of(maximize, names, "maximize") & ~directed
    if contradicted.any():
        name = names[int(contradicted.argmax())]
        raise InputError(f"objectives minimises {name}, but maximize lists it.")
    return names, frozen(directed, bool)


def checked_names(
    given: object, what: str, *, prefix: str, least: int, most: int
) -> tuple[str, ...]:
    """Return the names. If only their number is given, they are `prefix` with 1, 2, …"""
    if isinstance(given, str) and least <= 1 and "," not in given:
        given = [given]
    if isinstance(given, int | np.integer) and not isinstance(given, bool):
        count = int(given)
        names: Iterable[str] = (f"{prefix}{i + 1}" for i in range(count))
    elif isinstance(given, str) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be a whole number or a list of names.")
    else:
        entries = _entries(given, what, most)
        count = len(given) if isinstance(given, Sequence) else len(entries)
        names = map(str, entries)
    if not least <= count <= most:
        raise InputError(f"A problem has from {least} to {most:,} {what}, not {count:,}.")
    return tuple(names)


def check_different(names: Sequence[str]) -> None:
    name, count = collections.Counter(names).most_common(1)[0]
    if count > 1:
        raise InputError(f"The name {name!r} is used twice.")


def checked_units(units: object, names: Sequence[str]) -> dict[str, str]:
    by_name = {} if units is None else labelled(units)
    if by_name is None:
        raise InputError('units must give a unit for each name, as in {"mass": "kg"}.')
    for name in by_name:
        if name not in names:
            shown = listed(names, _MOST_NAMES_SHOWN)
            raise InputError(f"units lists {name!r}, which is none of: {shown}.")
    return {str(name): str(unit) for name, unit in by_name.items() if not _is_missing(unit)}


def _is_missing(value: object) -> bool:
    return value is None or (isinstance(value, float) and np.isnan(value))


def _entries(given: Iterable[object], what: str, most: int) -> list[object]:
    """List the names, and refuse whatever else would pass for them as text."""
    entries = list(itertools.islice(given, most + 1))
    if isinstance(given, set | frozenset) and len(entries) > 1:
        raise InputError(f"{what} is a set, which has no order. Give a list.")
    for entry in entries:
        if callable(entry) or (isinstance(entry, Iterable) and not isinstance(entry, str)):
            raise InputError(f"{what} must list names, not {entry!r:.60}.")
    for name, value in given.items() if isinstance(given, Mapping) else ():
        is_kind = isinstance(value, type) or (isinstance(value, str) and value in _KINDS)
        if is_kind or (isinstance(value, str) and value.lstrip().startswith(("<", ">"))):
            raise InputError(
                f"{what} lists only names, so {value!r:.40} for {name} would be ignored. "
                "Use integers, log or constraints."
            )
    return entries


def _objective_names(given: object) -> tuple[str, ...]:
    return checked_names(given, "objectives", prefix="f", least=2, most=MAX_OBJECTIVES)


def _with_directions(given: Iterable[object], unnamed: bool) -> object:
    """Return a dict of directions by name if `given` has any, and else a list of names.

    If `unnamed`, a list of words such as "min" and "max" holds directions.
    """
    if isinstance(given, Mapping):
        return dict(given)
    entries = list(itertools.islice(given, MAX_OBJECTIVES + 1))
    if len(entries) > MAX_OBJECTIVES:
        return given if isinstance(given, Sequence) else entries
    pairs = [each for each in entries if isinstance(each, tuple | list) and len(each) == 2]
    if pairs and len(pairs) == len(entries):
        check_different([str(name) for name, _ in pairs])
        return {str(name): direction for name, direction in pairs}
    words = [str(getattr(each, "name", each)).casefold() for each in entries]
    are_flags = all(isinstance(each, bool | np.bool_) for each in entries)
    are_signs = all(isinstance(each, Real) and abs(each) == 1 for each in entries)
    are_words = all(word in _DIRECTIONS for word in words)
    labels = list(labelled(given) or ())
    if labels and all(isinstance(label, str) for label in labels):
        if are_words or are_flags or are_signs:
            return dict(zip(labels, entries, strict=True))
    elif entries and (are_flags or are_signs):
        raise InputError(
            f'objectives lists {entries}. Give names, or {{"cost": "min", "gain": "max"}}.'
        )
    elif are_words and unnamed:
        if sorted(words) == ["max", "min"]:
            warnings.warn(
                f"objectives={entries} is taken as directions. If they are names, give maximize.",
                stacklevel=4,
            )
        return {f"f{number}": word for number, word in enumerate(words, 1)}
    return entries


def _as_bounds(given: object, side: str) -> object:
    """Return one number, a list, or something with labels."""
    if isinstance(given, Real) or labelled(given) is not None:
        return given
    if isinstance(given, set | frozenset) and len(given) > 1:
        raise InputError(f"{side} is a set, which has no order. Give a list.")
    if isinstance(given, str) or not isinstance(given, Iterable) or not np.iterable(given):
        raise InputError(f"{side} must be a list with one bound for each variable.")
    return list(given.ravel() if isinstance(given, np.ndarray) and 1 in given.shape else given)


def _names_from_bounds(lower: object, upper: object) -> object:
    """Return the names if a dict gives them, or else the number of variables."""
    for bounds in (lower, upper):
        if isinstance(bounds, Mapping) and all(isinstance(key, str) for key in bounds):
            return list(bounds)
    for bounds in (lower, upper):
        if not isinstance(bounds, Real):
            return len(bounds if isinstance(bounds, list) else labelled(bounds) or ())
    raise InputError("lower must be a list with one bound for each variable.")


def _in_order_of_other(upper: object, lower: object, names: Sequence[str]) -> object:
    """Two series may have the same labels in different orders, without being names."""
    highs = labelled(upper)
    lows = labelled(lower)
    if highs and lows and highs.keys() == lows.keys() and highs.keys().isdisjoint(names):
        return [highs[label] for label in lows]
    return upper


def _for_each(names: tuple[str, ...], bounds: object, side: str) -> list[object]:
    """List a bound for each variable. A dict may leave out those that need none."""
    if isinstance(bounds, Real):
        return [bounds] * len(names)
    if isinstance(bounds, Mapping):
        given = {position_of(key, names, side): value for key, value in bounds.items()}
        return [given.get(position) for position in range(len(names))]
    try:
        ordered = in_order_of(names, bounds)
    except WrongLabels as error:
        raise InputError(f"{side} has {error}.") from None
    assert isinstance(ordered, list | tuple)
    return list(ordered)
