"""Array types, and the helpers that make and copy state."""

import ctypes
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

StateType = TypeVar("StateType")


def copy_state(state: StateType) -> StateType:
    """Copy nested named tuples of arrays and records. Read-only arrays are shared, not copied."""
    return cast(StateType, _copy(state))


def _copy(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.copy() if value.flags.writeable else value
    if isinstance(value, tuple):
        # This builds a tuple of the same class, whether it is a named one or not.
        return tuple.__new__(type(value), map(_copy, value))
    if isinstance(value, (ctypes.Structure, ctypes.Array)):
        return type(value).from_buffer_copy(value)
    return value


def state_bytes(state: object) -> int:
    """Count the bytes of the arrays that `copy_state` would copy."""
    if isinstance(state, tuple):
        return sum(state_bytes(field) for field in state)
    if isinstance(state, np.ndarray) and state.flags.writeable:
        return state.nbytes
    return 0


def frozen(values: ArrayLike, dtype: DTypeLike = np.float64) -> NDArray[Any]:
    """Make a read-only, contiguous copy."""
    array = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array
