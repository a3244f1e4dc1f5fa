"""A run's state as machine code reads it: one table of addresses and sizes."""

import ctypes

import numpy as np


class AddressTable:
    """Lists where the fields of a named tuple lie in memory, as 64-bit words.

    Attributes:
        address: Where the table itself lies. Machine code gets this as its only argument.
    """

    def __init__(self, state: tuple[object, ...]) -> None:
        self._state = state  # so that Python does not free the arrays
        self._words = np.array(words_of(state), np.int64)
        self.address = int(self._words.ctypes.data)


def words_of(value: object) -> list[int]:
    """Return the words that describe an array, a tuple, a record or an integer."""
    if isinstance(value, np.ndarray):
        assert value.flags.c_contiguous
        return [value.ctypes.data, *value.shape]
    if isinstance(value, tuple):
        return [word for field in value for word in words_of(field)]
    if isinstance(value, ctypes.Array):
        return [ctypes.addressof(value), len(value)]
    if isinstance(value, ctypes.Structure):
        return [ctypes.addressof(value)]
    assert isinstance(value, int)
    return [value]
