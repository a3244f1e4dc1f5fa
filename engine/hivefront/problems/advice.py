"""Advice to search some variables on a log scale. It needs no evaluation."""

import math
from collections.abc import Mapping, Sequence

from hivefront.core.arrays import Bools, Floats, frozen

_LEAST_RATIO = 2000  # of the bounds; then 1 random design in 200 falls in the lowest decade
_MOST_NAMES_SHOWN = 5


def spans_decades(lower: Floats, upper: Floats, values: Mapping[int, Sequence[float]]) -> Bools:
    """Mark the variables whose small values a search on a linear scale would hardly try."""
    wide = (lower > 0) & (upper / _LEAST_RATIO >= lower)
    for variable, listed in values.items():
        if listed[len(listed) // 2] < listed[-1] / 10:  # the list favours small values already
            wide[variable] = False
    return frozen(wide, bool)


def wide_variables_text(names: Sequence[str], lower: Floats, upper: Floats) -> str:
    """Say what is wrong with these variables."""
    if len(names) == 1:
        decades = math.log10(upper[0]) - math.log10(lower[0])
        return f"{names[0]} spans {decades:.0f} decades, so its small values get too few tries."
    shown = list(names[:_MOST_NAMES_SHOWN])
    if len(names) > len(shown):
        shown.append(f"{len(names) - len(shown):,} more")
    listed = f"{', '.join(shown[:-1])} and {shown[-1]}"
    return f"{listed} span decades, so their small values get too few tries."


def log_argument(names: Sequence[str]) -> str:
    quoted = [f'"{name}"' for name in names[:_MOST_NAMES_SHOWN]]
    if len(names) > _MOST_NAMES_SHOWN:
        quoted.append("…")
    return f"log=[{', '.join(quoted)}]"
