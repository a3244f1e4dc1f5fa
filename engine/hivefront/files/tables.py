"""Reading a table of numbers whose delimiter, decimal mark and preamble are not known."""

import csv
import re
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError

_COMMENT = re.compile(r"""^["']?(#+|%+|//|```\w*)\s*""")
_EXPONENT = r"(?:[eEdD][+-]?[0-9]+)?"
_NUMBERS = {
    mark: re.compile(
        rf"[+-]?(?:(?:[1-9][0-9]{{0,2}}(?:[{group} '’][0-9]{{3}})+|[0-9]+)(?:[{mark}][0-9]*)?"
        rf"|[{mark}][0-9]+){_EXPONENT}"
    )
    for mark, group in (".,", ",.")
}
_SUMMARY = re.compile(r"(?i)(grand |sub)?(totals?|sum|mean|average|median|min|max|std)\W*")
_PLAIN = str.maketrans({"−": "-", "\xa0": " ", "\u202f": " ", "\u2009": " ", "\u200b": ""})


class Row(NamedTuple):
    line: int
    cells: list[str]


class Table(NamedTuple):
    preamble: list[Row]  # titles, comments and headers
    rows: list[Row]
    delimiter: str

    def numbers(self, columns: list[int]) -> Floats:
        """Read some columns, all with the same decimal mark."""
        cells = [(row.line, row.cells[column]) for row in self.rows for column in columns]
        misfits = {
            mark: next((cell for cell in cells if not pattern.fullmatch(cell[1])), None)
            for mark, pattern in _NUMBERS.items()
        }
        marks = [mark for mark, misfit in misfits.items() if misfit is None]
        if not marks:
            line, cell = max(filter(None, misfits.values()))
            cause = "has another decimal mark than the rest" if is_number(cell) else "is no number"
            raise InputError(
                f"Line {line}: " + (f"{cell!r:.40} {cause}." if cell else "a value is missing.")
            )
        mark = marks[0] if len(marks) == 1 else self._usual_mark(cells)
        cleaning = str.maketrans(f"{mark}dD", ".ee", " '’" + ",."[mark == ","])
        values = np.array([float(cell.translate(cleaning)) for _, cell in cells])
        if not np.isfinite(values).all():
            raise InputError(
                f"Line {cells[np.isfinite(values).argmin()][0]}: a number is too large."
            )
        return values.reshape(len(self.rows), len(columns))

    def _usual_mark(self, cells: list[tuple[int, str]]) -> str:
        """Every value reads both ways, as 1,234 does. Only a delimiter's own mark is trusted."""
        usual, other = ",." if self.delimiter == ";" else ".,"
        for line, cell in cells:
            if other in cell:
                raise InputError(
                    f"Line {line}: in {cell!r}, {other!r} may mark decimals or thousands. "
                    "Save the numbers with more decimals, or without a thousands separator."
                )
        return usual


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(cell) for pattern in _NUMBERS.values())


def split_table(text: str) -> Table:
    lines = [line.strip(" \r\f") for line in text.translate(_PLAIN).split("\n")]
    lines = [
        line.strip("[](){}") if re.match(r"[\[({]+ *[-+.\d]", line) else line for line in lines
    ]
    delimiter = _delimiter([line for line in lines if not _COMMENT.match(line.strip())])
    preamble: list[Row] = []
    rows: list[Row] = []
    for number, line in enumerate(lines, 1):
        comment = _COMMENT.match(line.strip())
        # "#,f1,f2" is a header whose first column numbers the rows.
        marked = comment and not line.strip()[comment.end() :].startswith(delimiter)
        row = Row(
            number, _cells(_COMMENT.sub("", line.strip()) if marked else line, delimiter, number)
        )
        if not any(cell.strip("-:=") for cell in row.cells) or (comment and rows):
            continue
        if not rows and (comment or not _is_data(row.cells)):
            if not comment or not any(map(is_number, row.cells)):
                preamble.append(row)
        elif not preamble or row.cells != preamble[-1].cells:  # files joined end to end
            rows.append(row)
    if not rows:
        raise InputError("It has no row with two numbers or more.")
    return _squared(Table(preamble, rows, delimiter))


def _delimiter(lines: list[str]) -> str:
    numeric = [line.strip() for line in lines if len(re.findall(r"\d+", line[:200])) > 1]
    sample = re.sub(r'"[^"]*"', "0", numeric[len(numeric) // 2]) if numeric else ""
    if "\t" in sample and any(
        _run_together(c) for line in numeric[:1000] for c in line.split("\t")
    ):
        return " "
    for delimiter in ";|\t":
        if delimiter in sample and not (delimiter == "\t" and re.search(r",\t", sample)):
            return delimiter
    words = sample.split()
    spaced = len(words) > 1 and all(is_number(word) and word.strip(",") == word for word in words)
    return "," if "," in sample and not spaced else " "


def _run_together(cell: str) -> bool:
    """Say whether a cell is really several numbers, with another delimiter between them."""
    words = re.split(r"\s*[;|\s]\s*|,\s*(?=\S*\.)", cell.strip())
    return len(words) > 1 and all(map(is_number, words)) and not is_number(cell.strip())


def _cells(line: str, delimiter: str, number: int) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error as error:
        raise InputError(f"Line {number}: {error}.") from None
    if delimiter == " ":
        cells = [part for cell in cells for part in cell.split("\t") if part]
    cells = [cell.strip().removeprefix("'") for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_data(cells: list[str]) -> bool:
    """A label may lead a row. pandas heads unnamed columns with a blank, then 0, 1, …"""
    if cells == ["", *map(str, range(len(cells) - 1))]:
        return False
    numbers = sum(map(is_number, cells))
    return numbers >= 2 and 2 * numbers >= sum(map(bool, cells))


def _squared(table: Table) -> Table:
    """Check that no row is broken, the ones that were taken for headers included."""
    widths = [len(row.cells) for row in table.rows]
    width = int(np.bincount(widths).argmax())
    for row in table.rows:
        if _SUMMARY.fullmatch(row.cells[0]):
            raise InputError(f"Line {row.line}: {row.cells[0]!r} is not a solution. Remove it.")
        if len(row.cells) != width:
            raise InputError(
                f"Line {row.line} has {len(row.cells)} values, but others have {width}."
            )
    for line, cells in table.preamble:
        if _run_together(cells[0]):
            raise InputError(f"Line {line} has another delimiter than the rest.")
    for line, cells in table.preamble[-1:]:
        in_shape = len(cells) == width and table.delimiter != " " and bool(cells[0])
        if len(cells) > 1 and any(map(is_number, cells if in_shape else cells[:1])):
            raise InputError(f"Line {line} is neither a header nor a full row of numbers.")
    return table
