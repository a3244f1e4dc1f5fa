"""Filters such as `cost <= 10, 2 <= ribs <= 4, metal = steel`, as a range for each column."""

import difflib
import math
import re
from collections.abc import Mapping, Sequence

import numpy as np

from hivefront import InputError
from hivefront_gui.model.arrays import Floats, Ints
from hivefront_gui.plots.objective_view import Choices

Ranges = dict[int, tuple[float, float]]  # the least and greatest value, by a column's position

_SEPARATOR = re.compile(r"[,;]|\sand\s")
_SIGN = re.compile(r"\s*(<=|>=|==|=|<|>|≤|≥)\s*")
_MIRRORED = str.maketrans("<>≤≥", "><≥≤")
_MOST_LISTED = 20  # choices, in a message


def parse_filter(
    text: str, names: Sequence[str], choices: Choices, units: Mapping[str, str] | None = None
) -> Ranges:
    """`names` are the columns'. A column with `choices` holds the position of its choice.

    A number may be followed by its column's unit.
    """
    ranges: Ranges = {}
    for part in _SEPARATOR.split(text):
        clause = part.strip()
        if not clause:
            continue
        words = _SIGN.split(clause)  # operands, with a sign between each two
        if len(words) < 3:
            raise InputError(f"Write a filter as in: {names[0]} <= 10")
        for start in range(0, len(words) - 2, 2):
            left, sign, right = words[start : start + 3]
            if _find(left, names) is None:  # as in 2 <= ribs
                left, right = right, left
                sign = sign.translate(_MIRRORED)
            column = _find(left, names)
            if column is None:
                raise InputError(f"{clause!r:.50} names no column. {_advice(words, names)}")
            unit = (units or {}).get(names[column], "")
            value = _value(right.removesuffix(unit), names[column], choices)
            if math.isnan(value):
                advice = f" Give it in {unit}, with no prefix: 2e3 or 2e-3." if unit else ""
                raise InputError(f"{clause!r:.50} does not compare a column with a number.{advice}")
            low, high = _range_of(sign, value)
            old_low, old_high = ranges.get(column, (-math.inf, math.inf))
            ranges[column] = max(low, old_low), min(high, old_high)
    return ranges


def filter_text(ranges: Ranges, names: Sequence[str], choices: Choices) -> str:
    """Write ranges as `parse_filter` reads them."""
    clauses = []
    for column, (low, high) in ranges.items():
        name = names[column]
        if name in choices:
            inside = [choice for at, choice in enumerate(choices[name]) if low <= at <= high]
            if len(inside) == 1:
                clauses.append(f"{name} = {inside[0]}")
            elif inside:
                clauses.append(f"{inside[0]} <= {name} <= {inside[-1]}")
        else:
            clause = name
            if low > -math.inf:
                clause = f"{low!r} <= {clause}"
            if high < math.inf:
                clause = f"{clause} <= {high!r}"
            clauses.append(clause)
    return ", ".join(clauses)


def rows_within(ranges: Ranges, values: Floats) -> Ints:
    passes = np.ones(len(values), bool)
    for column, (low, high) in ranges.items():
        passes &= (values[:, column] >= low) & (values[:, column] <= high)
    return np.flatnonzero(passes)


def _advice(words: Sequence[str], names: Sequence[str]) -> str:
    for word in words:
        if similar := difflib.get_close_matches(word, names, n=1):
            return f"Did you mean {similar[0]}?"
    return "To add one, list it among your problem's outputs."


def _range_of(sign: str, value: float) -> tuple[float, float]:
    """Return the least and the greatest x for which `x sign value` holds."""
    if sign == "<":
        return -math.inf, math.nextafter(value, -math.inf)
    if sign in ("<=", "≤"):
        return -math.inf, value
    if sign == ">":
        return math.nextafter(value, math.inf), math.inf
    if sign in (">=", "≥"):
        return value, math.inf
    return value, value


def _value(text: str, name: str, choices: Choices) -> float:
    """Read a value of the column with this name. What is not a number gives NaN."""
    if name in choices:
        position = _find(text.strip("\"'"), choices[name])
        if position is None:
            raise InputError(f"{name} is one of: {', '.join(choices[name][:_MOST_LISTED])}.")
        return position
    try:
        return float(text)
    except ValueError:
        return math.nan


def _find(name: str, names: Sequence[str]) -> int | None:
    """Return a name's position. Case is ignored, unless there is an exact match."""
    if name in names:
        return names.index(name)
    for position, candidate in enumerate(names):
        if candidate.casefold() == name.casefold():
            return position
    return None
