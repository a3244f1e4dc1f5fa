"""NumPy's, MATLAB's and spreadsheets' own files, as the text that their tables would have."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from hivefront.errors import InputError
from hivefront.files import matlab_files
from hivefront.files.matlab_files import check_cells
from hivefront.files.raw_table import UNCALCULATED
from hivefront.files.zips import check_size, read_member
from hivefront.limits import MAX_WORKBOOK_BYTES

_FORMULA_WITHOUT_VALUE = re.compile(rb"(?:</f>|<f [^<>]*/>)(?:<v ?/>|<v></v>)?</c>")

_Array = NDArray[np.generic]


class Tables(NamedTuple):
    """A file's tables under their names, each as text with tabs between the values."""

    texts: dict[str, str]
    kind: Literal["workbook", "arrays"]


def tables_in(data: bytes) -> Tables | None:
    """Return None for a plain text file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            return _read(data)
    except InputError:
        raise
    except Exception as error:  # each library raises errors of its own
        raise InputError("It is damaged, or holds something other than numbers.") from error


def _read(data: bytes) -> Tables | None:
    if data.startswith(b"\x93NUMPY"):
        return Tables({"": _text(_rows(np.load(io.BytesIO(data), allow_pickle=False)))}, "arrays")
    if data.startswith(b"PK\x03\x04"):
        return _read_zip(data)
    if matlab_files.is_mat_file(data):
        return _tables_of_arrays(matlab_files.arrays_in_mat_file(data))
    if matlab_files.is_octave_text(data):
        return _tables_of_arrays(matlab_files.arrays_in_octave_text(data))
    return None


def _read_zip(data: bytes) -> Tables:
    # The libraries get a copy, because the original may unpack to more than it declares.
    checked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(checked, "w") as copy:
        check_size(archive, MAX_WORKBOOK_BYTES)
        names = archive.namelist()
        uncalculated = False
        for name in names:
            member = read_member(archive, name)
            copy.writestr(name, member)
            if name.startswith("xl/worksheets/") and _FORMULA_WITHOUT_VALUE.search(member):
                uncalculated = True
    checked.seek(0)
    if names and all(name.endswith(".npy") for name in names):
        with np.load(checked, allow_pickle=False) as arrays:
            return _tables_of_arrays(dict(arrays))
    if "xl/workbook.xml" not in names:
        raise InputError("It is a zip archive, but no .xlsx workbook. Save it as .xlsx or CSV.")
    return _read_workbook(checked, uncalculated)


def _read_workbook(stream: io.BytesIO, uncalculated: bool) -> Tables:
    """With `uncalculated`, some formulas have no value, as when a program wrote them."""
    from openpyxl import load_workbook

    book = load_workbook(stream, read_only=True, data_only=True)
    formulas = load_workbook(stream, read_only=True) if uncalculated else None
    sheets = {}
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        rows = sheet.iter_rows(values_only=True)
        if formulas:
            formulas[sheet.title].reset_dimensions()
            rows = map(_marked_row, sheet.iter_rows(), formulas[sheet.title].values)
        sheets[sheet.title] = _text(rows)
    return Tables(sheets, "workbook")


def _marked_row(cells: Iterable[Any], formulas: Iterable[object]) -> list[object]:
    """Mark the formulas without a value, which would otherwise pass as empty cells."""
    row = []
    for cell, formula in zip(cells, formulas, strict=True):
        missing = cell.value is None and formula is not None and cell.data_type == "n"
        row.append(UNCALCULATED if missing else cell.value)
    return row


def _tables_of_arrays(arrays: Mapping[str, _Array]) -> Tables:
    """Arrays of one length make one table, in which F has the columns F1, F2, …"""
    groups: dict[int, dict[str, _Array]] = {}
    for name, array in arrays.items():
        if array.ndim == 2 and 1 in array.shape:
            array = array.ravel()
        if array.ndim in (1, 2) and array.dtype.kind in "fiub" and array.size > 1:
            groups.setdefault(len(array), {})[name] = array
    sheets = {}
    for group in groups.values():
        header = []
        for name, array in group.items():
            if array.ndim == 1:
                header.append(name)
            else:
                header += [f"{name}{column + 1}" for column in range(array.shape[1])]
        rows = _rows(np.column_stack(list(group.values())))
        alone = len(group) == 1 and not re.fullmatch(r"(?i)(f|fval|objs?|x)1", header[0])
        sheets[", ".join(group)] = _text(rows if alone else [header, *rows])
    return Tables(sheets, "arrays")


def _rows(array: _Array) -> Iterator[Iterable[object]]:
    check_cells(array.size)
    if array.dtype.names:
        yield array.dtype.names
        yield from array.tolist()
    elif array.ndim == 2 and array.dtype.kind in "fiu":
        yield from array.astype(float).tolist()
    else:
        raise InputError(f"It holds {array.dtype} of shape {array.shape}, not a table of numbers.")


def _text(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    count = 0
    width = 0
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        cells = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        width = max(width, len(cells))
        cells += [""] * (width - len(cells))  # a workbook leaves out a row's last empty cells
        count += len(cells) + 1
        check_cells(count)
        writer.writerow(cells)
    return text.getvalue()
