"""Finding the table in a file of any kind, and its header."""

import os
import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from hivefront.errors import InputError
from hivefront.files.binary_tables import sheets_in
from hivefront.files.tables import Table, split_table
from hivefront.limits import MAX_TABLE_BYTES
from hivefront.text import naming, read_bytes, text_of

Known = Callable[[str], bool]  # whether a folded heading is one of those looked for


class Sheet(NamedTuple):
    table: Table
    headings: list[str]  # as written; empty without a header
    header: list[str]  # folded
    text: str

    def name_of(self, column: int) -> str:
        return self.headings[column] if self.header and self.header[column] else str(column + 1)

    def columns_named(self, names: Collection[str]) -> list[int]:
        for name in names:
            if self.header.count(name) > 1:
                raise InputError(f"Two columns are headed {name!r}.", "columns")
        return [self.header.index(name) for name in names]


def folded(name: str) -> str:
    """Letter case, spaces, punctuation and a unit in brackets do not matter."""
    return re.sub(r"[\W_]", "", re.sub(r"\s[(\[].*[)\]]$", "", name[:200])).casefold()


def read_sheet(path: str | os.PathLike[str], known: Known, least: int = 2) -> Sheet:
    """A row with at `least` so many known headings is the header."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    with naming(path):
        texts = sheets_in(data)
    text = text_of(data, path, lossy=True) if texts is None else ""
    with naming(path):
        if texts is None:
            return _sheet(text, known, least, "")
        sheets, refusals = {}, []
        for name, text in texts.items():
            try:
                sheets[name] = _sheet(text, known, least, "\t")
            except InputError as error:
                refusals.append(error)
        named = {name: s for name, s in sheets.items() if sum(map(known, s.header)) >= least}
        serious = [each for each in refusals if "no row with" not in str(each)]
        if not named and (serious or not sheets):
            raise next(iter(serious + refusals), InputError("It holds no table of numbers."))
        if len(sheets := named or sheets) > 1:
            names = "; ".join(list(sheets)[:9])
            raise InputError(f"It holds several tables ({names}). Save the right one by itself.")
        return next(iter(sheets.values()))


def _sheet(text: str, known: Known, least: int, delimiter: str) -> Sheet:
    def is_header(cells: list[str]) -> bool:
        return sum(known(folded(cell)) for cell in cells) >= least

    table = split_table(text, is_header, delimiter)
    headings = _headings(table, [row.cells for row in table.preamble if is_header(row.cells)])
    return Sheet(table, headings, [*map(folded, headings)], text)


def _headings(table: Table, naming_rows: list[list[str]]) -> list[str]:
    """Of the rows above the numbers, take the one with known names, or else the last."""
    width, spaced = len(table.rows[0].cells), table.delimiter == " "
    for row in [*naming_rows[::-1], *(each.cells for each in table.preamble[-1:])]:
        if len(row) == width or (len(row) > width and row in naming_rows and not spaced):
            return row[:width]  # the last columns may be empty
        if row in naming_rows and len(row) == width - 1 and spaced:
            return ["", *row]  # R and pandas leave the row numbers without a heading
    if naming_rows and not spaced:
        count = len(naming_rows[-1])
        hint = " Decimal commas need semicolons between the values." * (table.delimiter == ",")
        raise InputError(f"The header has {count} columns, but the rows have {width}.{hint}")
    return []
