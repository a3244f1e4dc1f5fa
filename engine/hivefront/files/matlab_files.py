"""The numeric arrays in MATLAB's and Octave's files."""

import io
import math
import re
import struct
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hivefront.errors import InputError
from hivefront.limits import MAX_TABLE_CELLS

Arrays = dict[str, NDArray[np.generic]]

_NUMERIC = re.compile(r"double|single|u?int\d+|logical")
_DESCRIPTION_BYTES = 116
_FORMAT_4_HEADER = 20  # bytes: the type, the rows, the columns, a flag and the name's length
_OCTAVE_MATRIX = re.compile(
    r"^# name: (\w+)\n# type: (?:\w+ )?matrix\n# rows: (\d+)\n# columns: (\d+)\n([^#]*)", re.M
)


def is_mat_file(data: bytes) -> bool:
    return data.startswith(b"MATLAB ") or _is_format_4(data)


def is_octave_text(data: bytes) -> bool:
    return data.startswith(b"# Created by Octave")


def arrays_in_mat_file(data: bytes) -> Arrays:
    """Read the variables that are plain arrays of numbers, and pass over all others."""
    from scipy.io import loadmat, whosmat
    from scipy.io.matlab import varmats_from_mat

    if data.startswith(b"MATLAB 7.3") or b"HDF5" in data[:_DESCRIPTION_BYTES]:
        raise InputError("It is in MATLAB's format 7.3. Save it with -v7, or with writematrix.")
    whole: Any = io.BytesIO(data)
    # SciPy cannot list a file that has a string or a table, so each variable is taken by itself.
    parts: list[Any] = [whole] if _is_format_4(data) else [p for _, p in varmats_from_mat(whole)]
    arrays: Arrays = {}
    cells = 0
    for part in parts:
        try:
            listed = whosmat(part)
        except TypeError:  # such a variable has no shape
            continue
        shapes = {
            name: shape
            for name, shape, kind in listed
            if _NUMERIC.fullmatch(kind) and not name.startswith("__")  # MATLAB's own records
        }
        cells += sum(map(math.prod, shapes.values()))
        check_cells(cells)
        if shapes:
            loaded = loadmat(part, variable_names=list(shapes))
            # A sparse logical matrix is listed as logical, but is no array.
            arrays |= {n: loaded[n] for n in shapes if isinstance(loaded[n], np.ndarray)}
    if not any(array.size > 1 for array in arrays.values()):
        raise InputError(
            "It holds no matrix of numbers. Take the front out of its table, cell or struct, "
            "and save it as F."
        )
    return arrays


def arrays_in_octave_text(data: bytes) -> Arrays:
    text = data.decode(errors="replace").replace("\r", "")
    return {
        name: np.array(values.replace("NA", "NaN").split(), float).reshape(int(rows), int(columns))
        for name, rows, columns, values in _OCTAVE_MATRIX.findall(text)
        if "(" not in values  # complex numbers
    }


def check_cells(count: int) -> None:
    if count > MAX_TABLE_CELLS:
        raise InputError(f"It has more than the limit of {MAX_TABLE_CELLS:,} values.")


def _is_format_4(data: bytes) -> bool:
    """This format has no signature, so check that the file starts with a variable's header."""
    if len(data) <= _FORMAT_4_HEADER:
        return False
    for byte_order, least_type in (("<", 0), (">", 1000)):
        kind, _, _, imaginary, length = struct.unpack_from(f"{byte_order}5I", data)
        name = data[_FORMAT_4_HEADER : _FORMAT_4_HEADER + length]
        if 0 <= kind - least_type < 100 and imaginary < 2 and re.fullmatch(rb"\w+\0", name):
            return True
    return False
