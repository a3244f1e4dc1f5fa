"""A state as machine code reads it: one table of addresses and sizes."""

import ctypes
from typing import Any

import numpy as np


class AddressTable:
    """It lists a named tuple's arrays, records, integers and further tuples, in order."""

    def __init__(self, state: tuple[Any, ...]) -> None:
        self._state = state  # keeps the arrays alive
        self._words = np.array(words_of(state), np.int64)
        self.address = int(self._words.ctypes.data)


def words_of(value: Any) -> list[int]:
    if isinstance(value, np.ndarray):
        assert value.flags.c_contiguous
        return [value.ctypes.data, *value.shape]
    if isinstance(value, tuple):
        return [word for field in value for word in words_of(field)]
    if isinstance(value, ctypes.Array):
        return [ctypes.addressof(value), len(value)]
    return [ctypes.addressof(value) if isinstance(value, ctypes.Structure) else int(value)]
