"""Filters such as `cost <= 10, 2 <= ribs <= 4, metal = steel`, as a range for each column."""

import math
import re
from collections.abc import Sequence

from hivefront import InputError
from hivefront_gui.plots.objective_view import Choices

Ranges = dict[int, tuple[float, float]]

_SIGN = re.compile(r"\s*(<=|>=|==|=|<|>|≤|≥)\s*")
_MIRRORED = str.maketrans("<>≤≥", "><≥≤")


def parse_filter(text: str, names: Sequence[str], choices: Choices) -> Ranges:
    ranges: Ranges = {}
    for clause in filter(None, map(str.strip, re.split(r"[,;]|\sand\s", text))):
        parts = _SIGN.split(clause)
        if len(parts) < 3:
            raise InputError(f"Write a filter as in: {names[0]} <= 10")
        for left, sign, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
            if _column(left, names) is None:
                left, sign, right = right, sign.translate(_MIRRORED), left
            column, value = _column(left, names), _number(right)
            if column is not None and names[column] in choices:
                value = _position(right, names[column], choices[names[column]])
            if column is None or math.isnan(value):
                raise InputError(f"{clause!r:.50} does not compare a column with a number.")
            low, high = ranges.get(column, (-math.inf, math.inf))
            if sign[0] not in "<≤":
                low = max(low, math.nextafter(value, math.inf) if sign == ">" else value)
            if sign[0] not in ">≥":
                high = min(high, math.nextafter(value, -math.inf) if sign == "<" else value)
            ranges[column] = low, high
    return ranges


def filter_text(ranges: Ranges, names: Sequence[str], choices: Choices) -> str:
    clauses = []
    for column, (low, high) in ranges.items():
        name = names[column]
        if name not in choices:
            clauses.append(
                f"{low!r} <= " * (low > -math.inf) + name + f" <= {high!r}" * (high < math.inf)
            )
        elif inside := [each for at, each in enumerate(choices[name]) if low <= at <= high]:
            clauses.append(
                f"{inside[0]} <= {name} <= {inside[-1]}" if inside[1:] else f"{name} = {inside[0]}"
            )
    return ", ".join(clauses)


def _position(text: str, name: str, choices: Sequence[str]) -> float:
    if (position := _column(text.strip("\"'"), choices)) is None:
        raise InputError(f"{name} is one of: {', '.join(choices[:20])}.")
    return position


def _column(name: str, names: Sequence[str]) -> int | None:
    if name in names:
        return names.index(name)
    return next((i for i, each in enumerate(names) if each.casefold() == name.casefold()), None)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
