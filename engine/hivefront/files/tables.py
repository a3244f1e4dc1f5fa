"""Reading a table of numbers whose delimiter, decimal mark and preamble are not known."""

import csv
import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError

_ERROR_CELL = r"#(?:N/[ABD]|NV|[A-ZÀ-Þ¡¿][A-ZÀ-Þ/0_]+[!?])"  # as a spreadsheet writes #DIV/0!
_SCALE = re.compile(r"(1\.0*e[+-]\d{1,3}) *\*")
_COMMENT = re.compile(rf"""^(?!["']?{_ERROR_CELL})["']?(#+|%+|//|```\w*)\s*""")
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
    comments: list[Row]  # from the first row of numbers on, with their marks
    exponent: int = 0  # of the factor above a printout from MATLAB

    def numbers(self, columns: list[int]) -> Floats:
        """Read some columns, all with the same decimal mark."""
        cells = [(row.line, row.cells[column]) for row in self.rows for column in columns]
        misfits = {
            mark: next((cell for cell in cells if not pattern.fullmatch(cell[1])), None)
            for mark, pattern in _NUMBERS.items()
        }
        marks = [mark for mark, misfit in misfits.items() if misfit is None]
        if not marks:
            line, cell = max(filter(None, misfits.values()), key=cells.index)
            cause = "has another decimal mark than the rest" if is_number(cell) else "is no number"
            raise InputError(
                f"Line {line}: " + (f"{cell!r:.40} {cause}." if cell else "a value is missing.")
            )
        mark = marks[0] if len(marks) == 1 else self._usual_mark(cells)
        cleaning = str.maketrans(f"{mark}dD", ".ee", " '’" + ",."[mark == ","])
        values = np.array([float(cell.translate(cleaning)) for _, cell in cells])
        if self.exponent:
            with np.errstate(over="ignore"):
                values = np.array([float(f"{v:.15g}") for v in values * 10.0**self.exponent])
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


def split_table(text: str, is_header: Callable[[list[str]], bool], delimiter: str = "") -> Table:
    """Below a row that `is_header`, any row with a number counts, however many words it has."""
    lines = [line.strip(" \r\f") for line in _joined_lines(text.translate(_PLAIN))]
    lines = [
        line.strip("[](){}") if re.match(r"[\[({]+ *[-+.\d]", line) else line for line in lines
    ]
    exponent = _take_scale(lines)
    delimiter = delimiter or _delimiter(
        [line for line in lines if not _COMMENT.match(line.strip())]
    )
    table, headed = Table([], [], delimiter, [], exponent), 0
    for number, line in enumerate(lines, 1):
        comment = _COMMENT.match(line.strip())
        cells = _cells(line, delimiter, number)
        if comment and (table.rows or (headed and any(map(is_number, cells[1:])))):
            table.comments.append(Row(number, cells))
            continue
        # "#,f1,f2" is a header whose first column numbers the rows.
        if comment and not line.strip()[comment.end() :].startswith(delimiter):
            cells = _cells(_COMMENT.sub("", line.strip()), delimiter, number)
        if not any(cell.strip("-:=") for cell in cells):
            continue
        numeric = _is_data(cells) or (
            headed > 0 and any(map(is_number, cells)) and len(cells) >= min(2, headed)
        )
        if not table.rows and (comment or not numeric):
            if not comment or not any(map(is_number, cells)):
                table.preamble.append(Row(number, cells))
                headed = len(cells) if is_header(cells) else headed
        elif not table.preamble or cells != table.preamble[-1].cells:  # files joined end to end
            if delimiter != " " and len(cells) < headed <= line.count(delimiter) + 1:
                cells += [""] * (headed - len(cells))
            table.rows.append(Row(number, cells))
    if not table.rows:
        raise InputError("It has no row with two numbers or more.")
    return _squared(_with_marked_rows(table))


def _joined_lines(text: str) -> list[str]:
    """A quoted cell may go on in the next lines, which are left blank so that numbers hold."""
    lines = text.split("\n")
    for number, line in enumerate(lines):
        if line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line):
            ends = (at for at in range(number + 1, min(number + 9, len(lines))) if '"' in lines[at])
            if (end := next(ends, None)) and re.match(r'[^"]*"([,;\t]|$)', lines[end]):
                lines[number : end + 1] = [
                    " ".join(lines[number : end + 1]),
                    *[""] * (end - number),
                ]
    return lines


def _take_scale(lines: list[str]) -> int:
    exponents = []
    for number, line in enumerate(lines):
        if re.match(r"Columns? \d+( (through|and) \d+)?:?$", line):
            raise InputError(f"Line {number + 1}: the printout is cut into parts. Use writematrix.")
        if re.fullmatch(r"\w+ =", line):
            lines[number] = ""
        if scale := _SCALE.fullmatch(line):
            exponents.append(max(min(int(scale[1].split("e")[1]), 308), -308))
            lines[number] = ""
            if len(exponents) > 1 or any(_is_data(each.split()) for each in lines[:number]):
                raise InputError(f"Line {number + 1}: the factor holds for only some of the rows.")
    return exponents[0] if exponents else 0


def _with_marked_rows(table: Table) -> Table:
    """Where the first column holds words, a row may start with # and be no comment."""
    width = len(table.rows[0].cells)
    if table.delimiter == " " or any(is_number(row.cells[0]) for row in table.rows):
        return table
    for row in [
        each
        for each in table.comments
        if len(each.cells) == width and _is_data(["", *each.cells[1:]])
    ]:
        if not re.match(r"#\d|#{3,}$|.$", row.cells[0]):
            raise InputError(
                f"Line {row.line} may be a comment or a row. Remove it, or its {row.cells[0][0]}."
            )
        table.comments.remove(row)
        table.rows.append(row)
    table.rows.sort()
    return table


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
        if cells == ["", *map(str, range(len(cells) - 1))]:
            continue
        in_shape = len(cells) == width and table.delimiter != " " and bool(cells[0])
        if len(cells) > 1 and any(map(is_number, cells if in_shape else cells[:1])):
            raise InputError(f"Line {line} is neither a header nor a full row of numbers.")
    return table
