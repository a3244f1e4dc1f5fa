"""A table whose cells are still text, and reading numbers whose decimal mark is not known."""

import re
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError

UNCALCULATED = "#UNCALCULATED!"  # stands for a workbook's formula that has no value

_THOUSANDS_MARK = {".": ",", ",": "."}  # by decimal mark


def _number_pattern(mark: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{_THOUSANDS_MARK[mark]} '’][0-9]{{3}})+"
    digits = rf"(?:{grouped}|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+"
    exponent = r"(?:[eEdD][+-]?[0-9]+)?"  # Fortran writes D
    return re.compile(rf"[+-]?(?:{digits}){exponent}")


_NUMBER = {mark: _number_pattern(mark) for mark in ".,"}


def is_number(cell: str) -> bool:
    """Whether the text is a number with either decimal mark."""
    return bool(_NUMBER["."].fullmatch(cell) or _NUMBER[","].fullmatch(cell))


def uncalculated_error(line: int) -> InputError:
    return InputError(
        f"Line {line}: a formula has no value yet. Open the workbook in a spreadsheet, and save it."
    )


class Row(NamedTuple):
    line: int  # in the file, from 1
    cells: list[str]


class RawTable(NamedTuple):
    """A file's lines, split into cells.

    Attributes:
        preamble: Titles, comments and headers above the numbers.
        rows: The rows of data.
        delimiter: What separates the cells.
        comments: The comments from the first row of numbers on, with their marks.
        gaps: By a row's line, how many blank lines, comments and repeated headers are just above.
        exponent: The power of ten that MATLAB prints above a table, as a factor for all of it.
    """

    preamble: list[Row]
    rows: list[Row]
    delimiter: str
    comments: list[Row]
    gaps: dict[int, int]
    exponent: int = 0

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)

    def numbers(self, columns: list[int]) -> Floats:
        """Read some columns, all with the same decimal mark."""
        cells = [(row.line, row.cells[column]) for row in self.rows for column in columns]
        mark = self._decimal_mark(cells)
        to_python = str.maketrans(f"{mark}dD", ".ee", f" '’{_THOUSANDS_MARK[mark]}")
        values = np.array([float(text.translate(to_python)) for _, text in cells])
        if self.exponent:
            with np.errstate(over="ignore"):
                scaled = values * 10.0**self.exponent
            values = np.array([float(f"{value:.15g}") for value in scaled])
        finite = np.isfinite(values)
        if not finite.all():
            line, _ = cells[finite.argmin()]
            raise InputError(f"Line {line}: a number is too large.")
        return values.reshape(len(self.rows), len(columns))

    def _decimal_mark(self, cells: list[tuple[int, str]]) -> str:
        """Find the decimal mark with which every cell is a number."""
        fitting = []
        first_failures = []
        for mark, pattern in _NUMBER.items():
            failure = next((cell for cell in cells if not pattern.fullmatch(cell[1])), None)
            if failure is None:
                fitting.append(mark)
            else:
                first_failures.append(failure)
        if len(fitting) == 1:
            return fitting[0]
        if fitting:
            return self._mark_for_delimiter(cells)
        # The mark that reads more cells before it fails is probably the right one.
        line, text = max(first_failures, key=cells.index)
        if text == UNCALCULATED:
            raise uncalculated_error(line)
        if not text:
            raise InputError(f"Line {line}: a value is missing.")
        cause = "has another decimal mark than the rest" if is_number(text) else "is no number"
        raise InputError(f"Line {line}: {text!r:.40} {cause}.")

    def _mark_for_delimiter(self, cells: list[tuple[int, str]]) -> str:
        """Where both marks fit, as in 1,234, accept only the usual one for the delimiter."""
        usual = "," if self.delimiter == ";" else "."
        other = _THOUSANDS_MARK[usual]
        for line, text in cells:
            if other in text:
                raise InputError(
                    f"Line {line}: in {text!r}, {other!r} may mark decimals or thousands. "
                    "Save the numbers with more decimals, or without a thousands separator."
                )
        return usual
