"""Filters such as `cost <= 10, 2 <= ribs <= 4`, as a range for each column."""

import math
import re
from collections.abc import Mapping, Sequence

from hivefront import InputError

Ranges = dict[int, tuple[float, float]]

_SIGN = re.compile(r"\s*(<=|>=|==|=|<|>|≤|≥)\s*")
_MIRRORED = str.maketrans("<>≤≥", "><≥≤")


def parse_filter(text: str, names: Sequence[str]) -> Ranges:
    ranges: Ranges = {}
    for clause in filter(None, map(str.strip, re.split(r"[,;]|\sand\s", text))):
        parts = _SIGN.split(clause)
        if len(parts) < 3:
            raise InputError(f"Write a filter as in: {names[0]} <= 10")
        for left, sign, right in zip(parts[::2], parts[1::2], parts[2::2], strict=False):
            if _column(left, names) is None:
                left, sign, right = right, sign.translate(_MIRRORED), left
            column, value = _column(left, names), _number(right)
            if column is None or math.isnan(value):
                raise InputError(f"{clause!r:.50} does not compare a column with a number.")
            low, high = ranges.get(column, (-math.inf, math.inf))
            if sign[0] not in "<≤":
                low = max(low, math.nextafter(value, math.inf) if sign == ">" else value)
            if sign[0] not in ">≥":
                high = min(high, math.nextafter(value, -math.inf) if sign == "<" else value)
            ranges[column] = low, high
    return ranges


def filter_text(ranges: Mapping[int, tuple[float, float]], names: Sequence[str]) -> str:
    return ", ".join(
        f"{low!r} <= " * (low > -math.inf) + names[column] + f" <= {high!r}" * (high < math.inf)
        for column, (low, high) in ranges.items()
    )


def _column(name: str, names: Sequence[str]) -> int | None:
    if name in names:
        return names.index(name)
    return next((i for i, each in enumerate(names) if each.casefold() == name.casefold()), None)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
