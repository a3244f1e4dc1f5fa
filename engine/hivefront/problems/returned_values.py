"""Reading what a user's function returns, in whatever container it comes."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats

_PLAIN_NUMBERS = frozenset({float, np.float64, int})
# Python 3.14 reworded the first into the second.
_DOMAIN_ERROR = re.compile(r"math domain error|expected a (\w+ input|number in range from -1)")


class BadReturnValue(Exception):
    """A function returned the wrong shape or type. The text completes "The problem returned …"."""


def is_undefined(error: BaseException) -> bool:
    """Tell `1/0` and `math.sqrt(-1)`, which NumPy would turn into inf and NaN, from real bugs."""
    return isinstance(error, ArithmeticError) or (
        type(error) is ValueError and _DOMAIN_ERROR.match(str(error)) is not None
    )


def numbers_in(returned: Any, names: Sequence[str] = ()) -> Sequence[float]:
    """Read what was returned for one design. With `names`, it must have a number for each."""
    if type(returned) is np.ndarray and returned.ndim == 1:
        returned = returned.tolist()
    if type(returned) not in (tuple, list) or not _PLAIN_NUMBERS.issuperset(map(type, returned)):
        returned = _as_floats(_in_order(returned, names), names).ravel().tolist()
    if names and len(returned) != len(names):
        raise BadReturnValue(
            f"{len(returned)} objectives instead of {len(names)}: {', '.join(names[:9])}"
        )
    return returned  # type: ignore[no-any-return]


def table_in(returned: Any, rows: int, names: Sequence[str] = ()) -> Floats:
    """Read what was returned for several designs: a row for each, or a tuple of columns."""
    if type(returned) is not np.ndarray or returned.dtype != np.float64:
        returned = _in_order(returned, names)
        if isinstance(returned, tuple):
            returned = _stack_columns(returned, rows, names)
        returned = _as_floats(returned, names)
    table: Floats = returned.reshape(-1, 1) if returned.ndim < 2 and not names else returned
    if table.ndim != 2 or len(table) != rows or (names and table.shape[1] != len(names)):
        wanted = f"({rows}, {len(names) or 'k'})"
        raise BadReturnValue(f"the shape {returned.shape} for {rows} designs, instead of {wanted}")
    return table


def _stack_columns(given: tuple[object, ...], rows: int, names: Sequence[str]) -> Floats:
    """A column with one value holds for every row."""
    columns = [_as_floats(each, names) for each in given]
    if any(column.size not in (1, rows) for column in columns):
        raise BadReturnValue(f"a tuple of columns that do not all have {rows} values")
    full_columns = np.array([np.broadcast_to(column.ravel(), rows) for column in columns])
    return full_columns.T.reshape(rows, len(columns))


def keys_of(returned: Any) -> list[object]:
    """List the names that returned values carry, if any."""
    if hasattr(returned, "keys"):
        return list(returned.keys())
    return list(getattr(returned, "_fields", ()))


def _in_order(returned: Any, names: Sequence[str]) -> object:
    """Turn values that carry names into a tuple, in the order of `names`."""
    if hasattr(returned, "_asdict"):
        returned = returned._asdict()
    elif getattr(getattr(returned, "dtype", None), "names", None):
        returned = {name: returned[name] for name in returned.dtype.names}
    if isinstance(returned, set | frozenset):
        raise BadReturnValue("a set, which has no order; return a tuple")
    if not hasattr(returned, "keys"):
        return returned
    keys = list(returned.keys())
    if names and all(name in keys for name in names):
        return tuple(returned[name] for name in names)
    # Names that nobody chose, such as f1 and f2, or pandas' 0 and 1, go by position.
    numbered = all(re.fullmatch(r"f\d+", name) for name in names)
    misplaced = any(key in names and names.index(key) != at for at, key in enumerate(keys))
    if misplaced or (isinstance(returned, Mapping) and not numbered):
        given = ", ".join(map(str, keys[:12]))
        wanted = ", ".join(names[:12])
        raise BadReturnValue(f"values named {given}, instead of {wanted}")
    return tuple(returned[key] for key in keys)


def _as_floats(values: Any, names: Sequence[str]) -> Floats:
    if isinstance(values, tuple | list) and len({np.ndim(each) > 0 for each in values}) > 1:
        # Numbers are mixed with arrays. An array of one value counts as a number.
        values = [np.asarray(each).item() if np.size(each) == 1 else each for each in values]
    try:
        if np.ma.isMA(values):
            array = np.ma.filled(values.astype(float), np.nan)
        else:
            array = np.asarray(values)
    except ValueError:
        raise _uneven_parts(values, names) from None
    if names and isinstance(values, tuple) and array.ndim == 2 and min(array.shape) > 1:
        raise _uneven_parts(values, names)
    if array.dtype.kind == "c":  # Python's (-1) ** 0.5
        array = np.where(array.imag == 0, array.real, np.nan)
    elif array.dtype.kind == "b":
        raise BadReturnValue("True or False, instead of numbers")
    elif array.dtype.kind == "O" and any(each is None for each in array.flat):
        raise BadReturnValue("None, instead of numbers")
    try:
        return np.asarray(array.astype(np.float64))
    except (TypeError, ValueError):
        raise BadReturnValue(f"{values!r:.60}, instead of numbers") from None


def _uneven_parts(parts: Sequence[ArrayLike], names: Sequence[str]) -> BadReturnValue:
    sizes = " and ".join(str(np.size(part)) for part in parts[:6])
    if not names:
        return BadReturnValue(
            f"constraints in parts with {sizes} values, instead of one list of numbers"
        )
    return BadReturnValue(
        f"parts with {sizes} values, instead of a number for each of {', '.join(names)}; "
        "constraints have a function of their own, as constraints="
    )
