"""Array types, and the helpers that make and copy state."""

import ctypes
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]

State = TypeVar("State")


def copy_state(state: State) -> State:
    """Copy nested named tuples of arrays and records. Read-only arrays are shared."""
    value: Any = state
    if (kind := type(value)) is np.ndarray:
        value = value.copy() if value.flags.writeable else value
    elif issubclass(kind, tuple):
        value = tuple.__new__(kind, map(copy_state, value))
    elif issubclass(kind, ctypes.Structure | ctypes.Array):
        value = kind.from_buffer_copy(value)
    return cast(State, value)


def state_bytes(state: object) -> int:
    """Count the memory that `copy_state` takes."""
    if isinstance(state, tuple):
        return sum(map(state_bytes, state))
    return state.nbytes if isinstance(state, np.ndarray) and state.flags.writeable else 0


def frozen(values: ArrayLike, dtype: Any = np.float64) -> NDArray[Any]:
    """Make a read-only, contiguous copy."""
    array = np.array(values, dtype=dtype, order="C")
    array.flags.writeable = False
    return array
