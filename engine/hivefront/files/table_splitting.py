"""Splitting a text into rows and cells, when its delimiter and its preamble are not known."""

import csv
import re
from collections.abc import Callable

import numpy as np

from hivefront.errors import InputError
from hivefront.files.raw_table import RawTable, Row, is_number

_ERROR_CELL = r"#(?:N/[ABD]|NV|[A-ZÀ-Þ¡¿][A-ZÀ-Þ/0_]+[!?])"  # as a spreadsheet writes #DIV/0!
_MATLAB_FACTOR = re.compile(r"(1\.0*e[+-]\d{1,3}) *\*")
_COMMENT = re.compile(rf"""^(?!["']?{_ERROR_CELL})["']?(#+|%+|//|```\w*)\s*""")
_MOST_LINES_IN_CELL = 9
_LARGEST_EXPONENT = 308  # of a float
_SUMMARY = re.compile(r"(?i)(grand |sub)?(totals?|sum|mean|average|median|min|max|std)\W*")
_TO_ASCII = {
    **str.maketrans("−\xa0\u202f\u2009", "-   ", "\u200b"),
    **str.maketrans("０１２３４５６７８９．－＋", "0123456789.-+"),
}


def split_table(text: str, is_header: Callable[[list[str]], bool], delimiter: str = "") -> RawTable:
    """Sort a text's lines into preamble, rows and comments. Without a delimiter, guess it.

    Below a row that `is_header`, any row with a number is data, however many words it has.
    """
    lines = text.translate(_TO_ASCII).split("\n")
    continued = _join_quoted_lines(lines)
    lines = [_without_brackets(line.strip(" \r\f")) for line in lines]
    exponent = _take_matlab_factor(lines)
    if not delimiter:
        delimiter = _guess_delimiter([line for line in lines if not _COMMENT.match(line.strip())])
    table = RawTable(
        preamble=[], rows=[], delimiter=delimiter, comments=[], gaps={}, exponent=exponent
    )
    header_width = 0  # until a header is found
    gap = 0  # lines since the last row
    for number, line in enumerate(lines, 1):
        if number in continued:
            continue
        gap += 1
        comment = _COMMENT.match(line.strip())
        cells = _cells(line, delimiter, number)
        if comment:
            if table.rows or (header_width and _has_number(cells[1:])):
                table.comments.append(Row(number, cells))
                if is_commented_row(cells):
                    gap -= 1
                continue
            # "#,f1,f2" is a header whose first column numbers the rows.
            if not line.strip()[comment.end() :].startswith(delimiter):
                cells = _cells(_COMMENT.sub("", line.strip()), delimiter, number)
            if _has_number(cells):
                continue
        if not any(cell.strip("-:=") for cell in cells):  # blank, or a horizontal rule
            continue
        if not table.rows and (comment or not _starts_data(cells, header_width)):
            table.preamble.append(Row(number, cells))
            if is_header(cells):
                header_width = len(cells)
            continue
        if table.preamble and cells == table.preamble[-1].cells:
            continue  # the header again, in files that were joined
        headed = header_width or (len(table.preamble[-1].cells) if table.preamble else 0)
        if delimiter != " " and len(cells) < headed <= line.count(delimiter) + 1:
            cells += [""] * (headed - len(cells))  # the last cells are empty
        table.rows.append(Row(number, cells))
        if gap > 1:
            table.gaps[number] = gap - 1
        gap = 0
    if not table.rows:
        raise InputError("It has no row with two numbers or more.")
    _recover_rows_from_comments(table)
    _check_rows(table)
    _check_preamble(table)
    return table


def is_commented_row(cells: list[str]) -> bool:
    """Whether a comment is a row of data with a mark before it, and not a remark."""
    return _is_data([cell.lstrip("#%/ ") for cell in cells]) and "=" not in "".join(cells)


def _has_number(cells: list[str]) -> bool:
    return any(map(is_number, cells))


def _starts_data(cells: list[str], header_width: int) -> bool:
    if _is_data(cells):
        return True
    return header_width > 0 and _has_number(cells) and len(cells) >= min(2, header_width)


def _without_brackets(line: str) -> str:
    """Turn a printed list, such as [1, 2], into a row."""
    return line.strip("[](){}") if re.match(r"[\[({]+ *[-+.\d]", line) else line


def _join_quoted_lines(lines: list[str]) -> set[int]:
    """Join the lines of each quoted cell. Return the numbers of the lines that this empties."""
    emptied: set[int] = set()
    for first, line in enumerate(lines):
        opens_quote = line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line)
        if not opens_quote:
            continue
        following = range(first + 1, min(first + _MOST_LINES_IN_CELL, len(lines)))
        last = next((index for index in following if '"' in lines[index]), None)
        if last and re.match(r'[^"]*"([,;\t]|$)', lines[last]):
            lines[first] = " ".join(lines[first : last + 1])
            lines[first + 1 : last + 1] = [""] * (last - first)
            emptied.update(range(first + 2, last + 2))
    return emptied


def _take_matlab_factor(lines: list[str]) -> int:
    """Blank the lines that MATLAB prints above a table, and return its factor's exponent."""
    exponents = []
    for number, line in enumerate(lines):
        if re.match(r"Columns? \d+( (through|and) \d+)?:?$", line):
            raise InputError(f"Line {number + 1}: the printout is cut into parts. Use writematrix.")
        if re.fullmatch(r"\w+ =", line):
            lines[number] = ""
        if scale := _MATLAB_FACTOR.fullmatch(line):
            exponent = int(scale[1].split("e")[1])
            exponents.append(max(min(exponent, _LARGEST_EXPONENT), -_LARGEST_EXPONENT))
            lines[number] = ""
            if len(exponents) > 1 or any(_is_data(each.split()) for each in lines[:number]):
                raise InputError(f"Line {number + 1}: the factor holds for only some of the rows.")
    return exponents[0] if exponents else 0


def _recover_rows_from_comments(table: RawTable) -> None:
    """Where the first column holds labels, a row may start with # and not be a comment."""
    if table.delimiter == " " or any(is_number(row.cells[0]) for row in table.rows):
        return
    width = table.width
    for row in list(table.comments):
        if len(row.cells) != width or not _is_data(["", *row.cells[1:]]):
            continue
        label = row.cells[0]
        if not re.match(r"#\d|#{3,}$|.$", label):
            raise InputError(
                f"Line {row.line} may be a comment or a row. Remove it, or its {label[0]}."
            )
        table.comments.remove(row)
        table.rows.append(row)
    table.rows.sort()


def _guess_delimiter(lines: list[str]) -> str:
    """Judge by the middle one of the lines with numbers. " " stands for any white space."""
    numeric = [line.strip() for line in lines if len(re.findall(r"\d+", line[:200])) > 1]
    if not numeric:
        return " "
    sample = re.sub(r'"[^"]*"', "0", numeric[len(numeric) // 2])
    if "\t" in sample:
        cells = (cell for line in numeric[:1000] for cell in line.split("\t"))
        if any(map(_is_several_numbers, cells)):
            return " "
    for delimiter in ";|":
        if delimiter in sample:
            return delimiter
    if "\t" in sample and ",\t" not in sample:
        return "\t"
    words = sample.split()
    spaced = len(words) > 1 and all(is_number(word) and word.strip(",") == word for word in words)
    return "," if "," in sample and not spaced else " "


def _is_several_numbers(cell: str) -> bool:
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


def _is_pandas_header(cells: list[str]) -> bool:
    """pandas heads unnamed columns with a blank, then 0, 1, …"""
    return cells == ["", *map(str, range(len(cells) - 1))]


def _is_data(cells: list[str]) -> bool:
    """Whether there are two numbers or more, and no more labels than numbers."""
    if _is_pandas_header(cells):
        return False
    numbers = sum(map(is_number, cells))
    filled = sum(map(bool, cells))
    return numbers >= 2 and 2 * numbers >= filled


def _check_rows(table: RawTable) -> None:
    widths = [len(row.cells) for row in table.rows]
    usual = int(np.bincount(widths).argmax())
    for line, cells in table.rows:
        if _SUMMARY.fullmatch(cells[0]):
            raise InputError(f"Line {line}: {cells[0]!r} is not a solution. Remove it.")
        if len(cells) != usual:
            raise InputError(f"Line {line} has {len(cells)} values, but others have {usual}.")


def _check_preamble(table: RawTable) -> None:
    """Check that no broken row of numbers was taken for a title or a header."""
    for line, cells in table.preamble:
        if _is_several_numbers(cells[0]):
            raise InputError(f"Line {line} has another delimiter than the rest.")
    if not table.preamble:
        return
    line, cells = table.preamble[-1]
    if len(cells) < 2 or _is_pandas_header(cells):
        return
    like_a_row = len(cells) == table.width and table.delimiter != " " and bool(cells[0])
    if _has_number(cells if like_a_row else cells[:1]):
        raise InputError(f"Line {line} is neither a header nor a full row of numbers.")
