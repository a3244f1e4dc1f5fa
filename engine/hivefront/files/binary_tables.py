"""NumPy's, MATLAB's and spreadsheets' own files, as the text that their tables would have."""

import csv
import io
import math
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from hivefront.errors import InputError
from hivefront.files.zips import check_size, read_member
from hivefront.limits import MAX_TABLE_BYTES, MAX_WORKBOOK_BYTES

_MOST_CELLS = MAX_TABLE_BYTES // 8


def sheets_in(data: bytes) -> dict[str, str] | None:
    """Return each table under its name, with tabs between the values; None for a text file."""
    read = next((each for start, each in _READERS.items() if data.startswith(start)), None)
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(data) if read else None
    except InputError:
        raise
    except Exception as error:  # each library has its own ways to say so
        raise InputError("It is damaged, or holds something other than numbers.") from error


def _npy(data: bytes) -> dict[str, str]:
    return {"": _text(_rows(np.load(io.BytesIO(data), allow_pickle=False)))}


def _mat(data: bytes) -> dict[str, str]:
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("It is in MATLAB's format 7.3. Save it with -v7, or with writematrix.")
    stream: Any = io.BytesIO(data)
    others = ("cell", "struct", "char", "object", "sparse", "function", "opaque")
    shapes = {name: shape for name, shape, kind in whosmat(stream) if kind not in others}
    _check_cells(sum(map(math.prod, shapes.values())))
    loaded = loadmat(stream, variable_names=list(shapes))
    return _joined({name: loaded[name] for name in shapes})


def _zip(data: bytes) -> dict[str, str]:
    honest = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(honest, "w") as copy:
        check_size(archive, MAX_WORKBOOK_BYTES)
        for name in (names := archive.namelist()):
            copy.writestr(name, read_member(archive, name))
    honest.seek(0)
    if names and all(name.endswith(".npy") for name in names):
        with np.load(honest, allow_pickle=False) as arrays:
            return _joined(dict(arrays))
    if "xl/workbook.xml" not in names:
        raise InputError("It is a zip archive, but no .xlsx workbook. Save it as .xlsx or CSV.")
    from openpyxl import load_workbook

    book, sheets = load_workbook(honest, read_only=True, data_only=True), {}
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        sheets[sheet.title] = _text(sheet.iter_rows(values_only=True))
    return sheets


def _joined(arrays: Mapping[str, Any]) -> dict[str, str]:
    """Arrays of one length make one table, in which F has the columns F1, F2, …"""
    groups: dict[int, dict[str, Any]] = {}
    for name, array in arrays.items():
        array = array.ravel() if array.ndim == 2 and 1 in array.shape else array
        if array.ndim in (1, 2) and array.dtype.kind in "fiub" and array.size > 1:
            groups.setdefault(len(array), {})[name] = array
    sheets = {}
    for group in groups.values():
        header = [
            f"{name}{column + 1}" if array.ndim == 2 else name
            for name, array in group.items()
            for column in range(array[0].size)
        ]
        rows = _rows(np.column_stack(list(group.values())))
        alone = len(group) == 1 and header[0].lower() != "f1"
        sheets[", ".join(group)] = _text(rows if alone else [header, *rows])
    return sheets


def _rows(array: Any) -> Iterator[Any]:
    _check_cells(array.size)
    if array.dtype.names:
        yield array.dtype.names
    elif array.ndim != 2 or array.dtype.kind not in "fiu":
        raise InputError(f"It holds {array.dtype} of shape {array.shape}, not a table of numbers.")
    yield from array.astype(float).tolist() if not array.dtype.names else array.tolist()


def _text(rows: Iterable[Iterable[Any]]) -> str:
    text, count = io.StringIO(), 0
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        cells = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        _check_cells(count := count + len(cells) + 1)
        writer.writerow(cells)
    return text.getvalue()


def _check_cells(count: int) -> None:
    if count > _MOST_CELLS:
        raise InputError(f"It has more than the limit of {_MOST_CELLS:,} values.")


_READERS = {b"\x93NUMPY": _npy, b"MATLAB ": _mat, b"PK\x03\x04": _zip}
