"""Finding the table in a file of any kind, and its header."""

import os
import re
from collections.abc import Callable, Collection
from typing import Literal, NamedTuple

from hivefront.errors import InputError
from hivefront.files.binary_tables import Tables, tables_in
from hivefront.files.raw_table import RawTable, Row
from hivefront.files.table_splitting import split_table
from hivefront.limits import MAX_TABLE_BYTES
from hivefront.text import errors_in_file, read_bytes, text_of

Known = Callable[[str], bool]  # whether a normalized heading is one of those looked for
Kind = Literal["text", "workbook", "arrays"]

# A unit in brackets. Without a space before it, f(1) and g(x) are whole names.
_UNIT = re.compile(r"\s[(\[](.*)[)\]]$|(?<=\S)[(\[](?![\d\s,]*[)\]]|(?<=\D.)x\))(.*)[)\]]$")
ROLE = re.compile(r"(?i)^\s*(in|input|out|output)\s*:(?=.*\w)")  # as Design Explorer marks columns


class Sheet(NamedTuple):
    """A table with its header.

    Attributes:
        table: The rows, as text.
        headings: The columns' headings as they are written; empty without a header.
        names: The same headings, `normalized`.
        text: The whole text that the table came from.
        kind: What kind of file that was.
    """

    table: RawTable
    headings: list[str]
    names: list[str]
    text: str
    kind: Kind

    def with_rows(self, rows: list[Row]) -> "Sheet":
        return self._replace(table=self.table._replace(rows=rows))

    def cells_of(self, column: int) -> list[str]:
        return [row.cells[column] for row in self.table.rows]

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

    def columns_headed_exactly(self, headings: Collection[str]) -> list[int]:
        """Find each heading, or none. This tells apart names such as R and r."""
        if all(self.headings.count(heading) == 1 for heading in headings):
            return [self.headings.index(heading) for heading in headings]
        return []

    def columns_mentioning(self, names: Collection[str]) -> list[int]:
        """Find each name, or none, as a part of one heading: metrics.cost, or mass / kg."""
        parts = [{*map(normalized, re.split(r"[:./,|]", heading))} for heading in self.headings]
        columns = []
        for name in names:
            found = [column for column, whole in enumerate(self.names) if name == whole]
            found = found or [column for column, each in enumerate(parts) if name in each]
            if len(found) != 1 or found[0] in columns:
                return []
            columns += found
        return columns


def normalized(name: str) -> str:
    """Drop what does not matter in a heading: case, spaces, punctuation, a role and a unit."""
    bare = _UNIT.sub("", ROLE.sub("", name[:200]))
    return re.sub(r"[\W_]", "", bare).casefold()


def unit_in(heading: str) -> str:
    unit = _UNIT.search(heading[:200])
    return (unit[1] or unit[2] or "").strip() if unit else ""


def read_sheet(path: str | os.PathLike[str], known: Known, least: int = 2) -> Sheet:
    """Read a file's table. Its header is a row with at least `least` known headings."""
    data = read_bytes(path, MAX_TABLE_BYTES)
    with errors_in_file(path):
        if tables := tables_in(data):
            return _only_sheet(tables, known, least)
    text = text_of(data, path, lossy=True)
    with errors_in_file(path):
        return _sheet(text, known, least, kind="text")


def _only_sheet(tables: Tables, known: Known, least: int) -> Sheet:
    """Of several tables, take the only one with known headings, or the only one with numbers."""
    sheets = {}
    errors = []
    for name, text in tables.texts.items():
        try:
            sheets[name] = _sheet(text, known, least, kind=tables.kind)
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


def _sheet(text: str, known: Known, least: int, kind: Kind) -> Sheet:
    def is_header(cells: list[str]) -> bool:
        return sum(known(normalized(cell)) for cell in cells) >= least

    table = split_table(text, is_header, delimiter="" if kind == "text" else "\t")
    known_rows = [row.cells for row in table.preamble if is_header(row.cells)]
    if not known_rows and table.preamble:
        # Even one known heading, such as that of the violation, must not be lost as a title.
        last = table.preamble[-1].cells
        if len(last) > 1 and any(known(normalized(cell)) for cell in last):
            known_rows = [last]
    headings = _headings(table, known_rows)
    return Sheet(table, headings, [*map(normalized, headings)], text, kind)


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
