"""Finding the table in a file of any kind, and its header."""

import os
import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from hivefront.errors import InputError
from hivefront.files.binary_tables import sheets_in
from hivefront.files.raw_table import RawTable
from hivefront.files.table_splitting import split_table
from hivefront.limits import MAX_TABLE_BYTES
from hivefront.text import errors_in_file, read_bytes, text_of

Known = Callable[[str], bool]  # whether a normalized heading is one of those looked for


class Sheet(NamedTuple):
    """A table with its header.

    Attributes:
        table: The rows, as text.
        headings: The columns' headings as they are written; empty without a header.
        names: The same headings, `normalized`.
        text: The whole text that the table came from.
    """

    table: RawTable
    headings: list[str]
    names: list[str]
    text: str

    def name_of(self, column: int) -> str:
        return self.headings[column] if self.names and self.names[column] else str(column + 1)

    def has_each(self, names: Collection[str]) -> bool:
        """Whether these names are all different, and each heads a column."""
        return len(set(names)) == len(names) and all(name in self.names for name in names)

    def columns_named(self, names: Collection[str]) -> list[int]:
        for name in names:
            if self.names.count(name) > 1:
                raise InputError(f"Two columns are headed {name!r}.", "columns")
        return [self.names.index(name) for name in names]


def normalized(name: str) -> str:
    """Drop what does not matter in a heading: letter case, spaces, punctuation and a unit."""
    without_unit = re.sub(r"\s[(\[].*[)\]]$", "", name[:200])
    return re.sub(r"[\W_]", "", without_unit).casefold()


def read_sheet(path: str | os.PathLike[str], known: Known, least: int = 2) -> Sheet:
    """Read a file's table. Its header is a row with at least `least` known headings."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    with errors_in_file(path):
        texts = sheets_in(data)
        if texts is not None:
            return _only_sheet(texts, known, least)
    text = text_of(data, path, lossy=True)
    with errors_in_file(path):
        return _sheet(text, known, least, delimiter="")


def _only_sheet(texts: dict[str, str], known: Known, least: int) -> Sheet:
    """Of several tables, take the only one with known headings, or the only one with numbers."""
    sheets = {}
    errors = []
    for name, text in texts.items():
        try:
            sheets[name] = _sheet(text, known, least, delimiter="\t")
        except InputError as error:
            errors.append(error)
    headed = {name: each for name, each in sheets.items() if sum(map(known, each.names)) >= least}
    if headed:
        sheets = headed
    else:
        for failure in errors:
            if "no row with" not in str(failure):  # a sheet without numbers is simply skipped
                raise failure
    if not sheets:
        raise errors[0] if errors else InputError("It holds no table of numbers.")
    if len(sheets) > 1:
        names = "; ".join(list(sheets)[:9])
        raise InputError(f"It holds several tables ({names}). Save the right one by itself.")
    return next(iter(sheets.values()))


def _sheet(text: str, known: Known, least: int, delimiter: str) -> Sheet:
    def is_header(cells: list[str]) -> bool:
        return sum(known(normalized(cell)) for cell in cells) >= least

    table = split_table(text, is_header, delimiter)
    headings = _headings(table, [row.cells for row in table.preamble if is_header(row.cells)])
    return Sheet(table, headings, [*map(normalized, headings)], text)


def _headings(table: RawTable, known_rows: list[list[str]]) -> list[str]:
    """Of the rows above the numbers, take the one with known names, or else the last."""
    width = table.width
    spaced = table.delimiter == " "
    for row in reversed(known_rows):
        if len(row) == width or (len(row) > width and not spaced):
            return row[:width]  # the last columns may be empty
        if len(row) == width - 1 and spaced:
            return ["", *row]  # R and pandas leave the row numbers without a heading
    if table.preamble and len(table.preamble[-1].cells) == width:
        return list(table.preamble[-1].cells)
    if known_rows and not spaced:
        message = f"The header has {len(known_rows[-1])} columns, but the rows have {width}."
        if table.delimiter == ",":
            message += " Decimal commas need semicolons between the values."
        raise InputError(message)
    return []
