"""Reading what a user's function returns, in whatever container it comes."""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from hivefront.core.arrays import Floats

_PLAIN_NUMBERS = frozenset({float, np.float64, int})
# Python 3.14 reworded the first into the second.
_DOMAIN_ERROR = re.compile(r"math domain error|expected a (\w+ input|number in range from -1)")


class Misshapen(Exception):
    """Its text continues "The problem returned …"."""


def is_undefined(error: BaseException) -> bool:
    """Tell `1/0` and `math.sqrt(-1)`, which NumPy would turn into inf and NaN, from real faults."""
    return isinstance(error, ArithmeticError) or (
        type(error) is ValueError and _DOMAIN_ERROR.match(str(error)) is not None
    )


def numbers_in(answer: Any, names: Sequence[str] = ()) -> Sequence[float]:
    """Read the answer for one design. With `names`, it must have a number for each."""
    if type(answer) is np.ndarray and answer.ndim == 1:
        answer = answer.tolist()
    if type(answer) not in (tuple, list) or not _PLAIN_NUMBERS.issuperset(map(type, answer)):
        answer = _real(_in_order(answer, names), names).ravel().tolist()
    if names and len(answer) != len(names):
        raise Misshapen(f"{len(answer)} objectives instead of {len(names)}: {', '.join(names[:9])}")
    return answer  # type: ignore[no-any-return]


def table_in(answer: Any, rows: int, names: Sequence[str] = ()) -> Floats:
    """Read the answer for several designs: a row for each, or a tuple of columns."""
    if type(answer) is not np.ndarray or answer.dtype != np.float64:
        answer = _in_order(answer, names)
        if isinstance(answer, tuple):
            columns = [_real(each, names) for each in answer]
            if any(each.size not in (1, rows) for each in columns):
                raise Misshapen(f"a tuple of columns that do not all have {rows} values")
            answer = np.array([np.broadcast_to(each.ravel(), rows) for each in columns]).T
            answer = answer.reshape(rows, len(columns))
        answer = _real(answer, names)
    table: Floats = answer.reshape(-1, 1) if answer.ndim < 2 and not names else answer
    if table.ndim != 2 or len(table) != rows or (names and table.shape[1] != len(names)):
        wanted = f"({rows}, {len(names) or 'k'})"
        raise Misshapen(f"the shape {answer.shape} for {rows} designs, instead of {wanted}")
    return table


def violation_of(excesses: Sequence[float]) -> float:
    total = 0.0
    for excess in excesses:
        if not math.isfinite(excess):
            return math.inf
        if excess > 0:
            total += excess
    return total


def violations_of(excesses: Floats) -> Floats:
    """The same for each row, summed in the same order."""
    totals = np.zeros(len(excesses))
    for column in excesses.T:
        totals += np.maximum(column, 0.0)
    return np.where(np.isfinite(excesses).all(axis=1), totals, np.inf)


def _in_order(answer: Any, names: Sequence[str]) -> Any:
    """Values that carry names are taken by name."""
    if hasattr(answer, "_asdict"):
        answer = answer._asdict()
    elif getattr(getattr(answer, "dtype", None), "names", None):
        answer = {name: answer[name] for name in answer.dtype.names}
    if isinstance(answer, set | frozenset):
        raise Misshapen("a set, which has no order; return a tuple")
    if not hasattr(answer, "keys"):
        return answer
    keys = list(answer.keys())
    if names and all(name in keys for name in names):
        return tuple(answer[name] for name in names)
    # Names that nobody chose, such as f1 and f2, or pandas' 0 and 1, go by position.
    numbered = all(re.fullmatch(r"f\d+", name) for name in names)
    misplaced = any(key in names and names.index(key) != at for at, key in enumerate(keys))
    if misplaced or (isinstance(answer, Mapping) and not numbered):
        given, wanted = (", ".join(map(str, each[:12])) for each in (keys, names))
        raise Misshapen(f"values named {given}, instead of {wanted}")
    return tuple(answer[key] for key in keys)


def _real(values: Any, names: Sequence[str]) -> Floats:
    if isinstance(values, tuple | list) and len({np.ndim(each) > 0 for each in values}) > 1:
        values = [np.asarray(each).item() if np.size(each) == 1 else each for each in values]
    try:
        array = (
            np.ma.filled(values.astype(float), np.nan) if np.ma.isMA(values) else np.asarray(values)
        )
    except ValueError:
        array = None
    if array is None or (
        names and array.ndim == 2 and isinstance(values, tuple) and min(array.shape) > 1
    ):
        sizes = " and ".join(str(np.size(each)) for each in values[:6])
        raise Misshapen(
            f"parts with {sizes} values, instead of a number for each of {', '.join(names)}; "
            "constraints have a function of their own, as constraints="
            if names
            else f"constraints in parts with {sizes} values, instead of one list of numbers"
        )
    if array.dtype.kind == "c":  # Python's (-1) ** 0.5
        array = np.where(array.imag == 0, array.real, np.nan)
    elif array.dtype.kind == "b":
        raise Misshapen("True or False, instead of numbers")
    elif array.dtype.kind == "O" and any(each is None for each in array.flat):
        raise Misshapen("None, instead of numbers")
    try:
        return array.astype(np.float64)
    except (TypeError, ValueError):
        raise Misshapen(f"{values!r:.60}, instead of numbers") from None
