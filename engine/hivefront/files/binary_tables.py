"""NumPy's, MATLAB's and spreadsheets' own files, as the text that their tables would have."""

import csv
import io
import math
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hivefront.errors import InputError
from hivefront.files.zips import check_size, read_member
from hivefront.limits import MAX_TABLE_BYTES, MAX_WORKBOOK_BYTES

_MOST_CELLS = MAX_TABLE_BYTES // 8
_MATLAB_NON_NUMERIC = ("cell", "struct", "char", "object", "sparse", "function", "opaque")

_Array = NDArray[np.generic]


def sheets_in(data: bytes) -> dict[str, str] | None:
    """Return each table under its name, with tabs between the values; None for a text file."""
    read = next((each for start, each in _READERS.items() if data.startswith(start)), None)
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(data) if read else None
    except InputError:
        raise
    except Exception as error:  # each library raises errors of its own
        raise InputError("It is damaged, or holds something other than numbers.") from error


def _read_npy(data: bytes) -> dict[str, str]:
    return {"": _text(_rows(np.load(io.BytesIO(data), allow_pickle=False)))}


def _read_mat(data: bytes) -> dict[str, str]:
    from scipy.io import loadmat, whosmat

    if data.startswith(b"MATLAB 7.3"):
        raise InputError("It is in MATLAB's format 7.3. Save it with -v7, or with writematrix.")
    stream: Any = io.BytesIO(data)
    shapes = {
        name: shape for name, shape, kind in whosmat(stream) if kind not in _MATLAB_NON_NUMERIC
    }
    _check_cells(sum(map(math.prod, shapes.values())))
    loaded = loadmat(stream, variable_names=list(shapes))
    return _tables_of_arrays({name: loaded[name] for name in shapes})


def _read_zip(data: bytes) -> dict[str, str]:
    # The libraries get a copy, because the original may unpack to more than it declares.
    checked = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(checked, "w") as copy:
        check_size(archive, MAX_WORKBOOK_BYTES)
        names = archive.namelist()
        for name in names:
            copy.writestr(name, read_member(archive, name))
    checked.seek(0)
    if names and all(name.endswith(".npy") for name in names):
        with np.load(checked, allow_pickle=False) as arrays:
            return _tables_of_arrays(dict(arrays))
    if "xl/workbook.xml" not in names:
        raise InputError("It is a zip archive, but no .xlsx workbook. Save it as .xlsx or CSV.")
    from openpyxl import load_workbook

    book = load_workbook(checked, read_only=True, data_only=True)
    sheets = {}
    for sheet in book.worksheets:
        sheet.reset_dimensions()
        sheets[sheet.title] = _text(sheet.iter_rows(values_only=True))
    return sheets


def _tables_of_arrays(arrays: Mapping[str, _Array]) -> dict[str, str]:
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
        alone = len(group) == 1 and header[0].lower() != "f1"
        sheets[", ".join(group)] = _text(rows if alone else [header, *rows])
    return sheets


def _rows(array: _Array) -> Iterator[Iterable[object]]:
    _check_cells(array.size)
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
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        cells = ["" if cell is None else " ".join(str(cell).split()) for cell in row]
        count += len(cells) + 1
        _check_cells(count)
        writer.writerow(cells)
    return text.getvalue()


def _check_cells(count: int) -> None:
    if count > _MOST_CELLS:
        raise InputError(f"It has more than the limit of {_MOST_CELLS:,} values.")


_READERS = {b"\x93NUMPY": _read_npy, b"MATLAB ": _read_mat, b"PK\x03\x04": _read_zip}
