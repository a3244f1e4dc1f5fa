"""Reading what a user's function returns, in whatever container it comes."""

import re
from collections.abc import Iterator, Mapping, Sequence, ValuesView
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats
from hivefront.problems.labels import WrongLabels, is_misplaced, labelled, listed

_COMPARISON = (
    "True or False, instead of numbers; a constraint holds where it is at most 0, "
    "so write a <= b as a - b"
)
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


class ValueReader:
    """Reads what one function returns. It remembers the form that the first answer had.

    Attributes:
        names: Those of the values. A constraint has none, and may return any number of values.
        labels: The function's own names for its values, if it gives any.
        has_read: Whether it has read a table yet.
    """

    def __init__(self, names: Sequence[str] = ()) -> None:
        self.names = names
        self.labels: list[object] = []
        self.has_read = False
        self._lists_columns = False  # rather than rows

    def __reduce__(self) -> tuple[type["ValueReader"], tuple[Sequence[str]]]:
        return ValueReader, (self.names,)  # a call must not change how a problem is pickled

    def numbers(self, returned: Any) -> Sequence[float]:
        """Read what was returned for one design."""
        names = self.names
        if type(returned) in _PLAIN_NUMBERS:
            returned = [returned]
        elif type(returned) is np.ndarray and returned.ndim == 1:
            returned = returned.tolist()
        is_plain = type(returned) in (tuple, list) and _PLAIN_NUMBERS.issuperset(
            map(type, returned)
        )
        if not is_plain:
            returned = _as_floats(self._in_order(returned), names).ravel().tolist()
        if names and len(returned) != len(names):
            raise BadReturnValue(
                f"{len(returned)} objectives instead of {len(names)}: {listed(names, most=9)}"
            )
        return returned  # type: ignore[no-any-return]

    def table(self, returned: Any, rows: int) -> Floats:
        """Read what was returned for several designs: a row for each, or a list of columns."""
        names = self.names
        if rows > 1 and hasattr(returned, "iloc") and returned.ndim == 1:
            returned = returned.to_numpy()  # a series is one column, whatever its labels
        if type(returned) is not np.ndarray or returned.dtype != np.float64:
            returned = self._as_table(self._in_order(returned), rows)
        table: Floats = returned.reshape(-1, 1) if returned.ndim < 2 and not names else returned
        if table.ndim != 2 or len(table) != rows or (names and table.shape[1] != len(names)):
            wanted = f"({rows}, {len(names) or 'k'})"
            raise BadReturnValue(
                f"the shape {returned.shape} for {rows} designs, instead of {wanted}"
            )
        self.has_read = True
        return table

    def _as_table(self, returned: object, rows: int) -> Floats:
        if isinstance(returned, tuple):
            return _stack_columns(returned, rows, self.names)
        if isinstance(returned, list) and returned:
            if len(returned) == rows and _is_labelled_row(returned[0]):
                return _as_floats([self.numbers(row) for row in returned], self.names)
            if not is_square(returned, rows):
                self._lists_columns = len(returned) != rows and _has_column(returned, rows)
            if self._lists_columns:
                return _stack_columns(returned, rows, self.names)
        return _as_floats(returned, self.names)

    def _in_order(self, returned: Any) -> object:
        """Turn values that carry labels into a tuple, in the order of `names`."""
        if isinstance(returned, set | frozenset):
            raise BadReturnValue("a set, which has no order; return a tuple")
        if isinstance(returned, Iterator | ValuesView):
            return list(returned)
        by_label = labelled(returned)
        if by_label is None:
            return returned
        names = self.names
        if names and all(name in by_label for name in names):
            return tuple(by_label[name] for name in names)
        labels = list(by_label)
        if isinstance(returned, Mapping) and set(labels) == set(range(len(labels))):
            labels.sort(key=lambda label: int(str(label)))
        # Names that nobody chose, such as f1 and f2, or pandas' 0 and 1, go by position.
        numbered = all(re.fullmatch(r"f\d+", name) for name in names)
        from_pandas = hasattr(returned, "iloc")
        if is_misplaced(labels, names) or not (numbered or from_pandas):
            raise BadReturnValue(WrongLabels(labels, names))
        return tuple(by_label[label] for label in self._in_first_order(labels))

    def _in_first_order(self, labels: list[object]) -> list[object]:
        self.labels = self.labels or labels
        if labels == self.labels or set(labels) != set(self.labels):
            return labels
        if self.names:  # another worker may have seen the other order first
            raise BadReturnValue(
                f"values named {listed(labels)}, but earlier {listed(self.labels)}; "
                "give these names as objectives="
            )
        return self.labels


def is_square(returned: object, rows: int) -> bool:
    """Say whether a table for so many designs could be its rows as well as its columns."""
    if isinstance(returned, np.ndarray):
        return bool(returned.shape == (rows, rows))
    if not isinstance(returned, list) or len(returned) != rows:
        return False
    return all(_length_of(each) == rows for each in returned)


def _length_of(values: Any) -> int | None:
    try:
        return len(values)
    except TypeError:
        return None


def _has_column(values: list[object], rows: int) -> bool:
    return rows == 1 or any(_length_of(each) == rows for each in values)


def _is_labelled_row(values: object) -> bool:
    """A column from pandas has labels too, but they are numbers."""
    by_label = labelled(values)
    return by_label is not None and all(isinstance(label, str) for label in by_label)


def _stack_columns(given: Sequence[object], rows: int, names: Sequence[str]) -> Floats:
    """A column with one value holds for every row."""
    if names and not all(map(_has_flag, given)):  # an output may well be True or False
        given = [np.asarray(each, float) if _has_flag(each) else each for each in given]
    columns = [_as_floats(each, names) for each in given]
    if any(column.size not in (1, rows) for column in columns):
        raise BadReturnValue(f"a list or tuple of columns that do not all have {rows} values")
    full_columns = np.array([np.broadcast_to(column.ravel(), rows) for column in columns])
    return full_columns.T.reshape(rows, len(columns))


def _has_flag(values: Any) -> bool:
    """Look for a True or a False. Among numbers, NumPy would turn it into 1 or 0."""
    if isinstance(values, tuple | list):
        return any(map(_has_flag, values))
    array = np.asarray(values)
    if array.dtype.kind == "O":
        return any(isinstance(each, bool | np.bool_) for each in array.flat)
    return array.dtype.kind == "b"


def _as_floats(values: Any, names: Sequence[str]) -> Floats:
    if not names and _has_flag(values):
        raise BadReturnValue(_COMPARISON)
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
