"""Fronts and other tables as text that spreadsheets open."""

import csv
import io
import os
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hivefront.files.atomic import write_text
from hivefront.runs.result import Result, result_columns


def table_text(
    rows: Iterable[Sequence[object]], separator: str = ",", decimal_comma: bool = False
) -> str:
    """Write rows so that floats read back exactly. With semicolons, decimals get a comma."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    decimal_comma = decimal_comma or separator == ";"
    for row in rows:
        writer.writerow([_cell(value, decimal_comma) for value in row])
    return text.getvalue()


def write_table(
    path: str | os.PathLike[str], rows: Iterable[Sequence[object]], separator: str = ","
) -> None:
    text = table_text(rows, separator)
    # Excel reads UTF-8 only after a byte-order mark, which plain ASCII is better without.
    write_text(path, text if text.isascii() else "\ufeff" + text)


def front_rows(result: Result, rows: ArrayLike | None = None) -> list[Sequence[object]]:
    """Return a header and the chosen rows: variables, objectives, outputs and any violation."""
    columns = result_columns(result)
    chosen = slice(None) if rows is None else _positions_or_mask(rows)
    values = zip(*(column[chosen].tolist() for column in columns.values()), strict=True)
    return [list(columns), *map(list, values)]


def write_front(
    path: str | os.PathLike[str],
    result: Result,
    rows: ArrayLike | None = None,
    separator: str = ",",
) -> None:
    write_table(path, front_rows(result, rows), separator)


def _positions_or_mask(rows: ArrayLike) -> NDArray[np.int64 | np.bool_]:
    given = np.asarray(rows)
    return given if given.dtype == bool else given.astype(np.int64)


def _cell(value: object, decimal_comma: bool) -> object:
    if isinstance(value, float):
        number = repr(float(value)).removesuffix(".0")
        return number.replace(".", ",") if decimal_comma else number
    if (
        isinstance(value, str)
        and len(value) > 1
        and value.lstrip().startswith(("=", "+", "-", "@"))
    ):
        return "'" + value  # or a spreadsheet would run it as a formula
    return value
