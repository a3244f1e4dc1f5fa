"""Kernels: plain Python functions that numba can also compile, with equal results.

Mark such a function with `@kernel`. Inside it:

- Use numbers, tuples of numbers, NumPy arrays, records and other kernels.
- Make no new array, list, string or named tuple. Arrays are made once, before the run.
- Take functions from `math`, and square with `square`. NumPy's functions and `** 2` can differ
  from machine code in the last bit.
- Store a member of an enum as its `.value`.
"""

import ctypes
from collections.abc import Callable
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

Function = TypeVar("Function", bound=Callable[..., object])

_POINTER = ctypes.c_void_p
_SIZE = ctypes.c_int64
_C_FUNCTION = ctypes.CFUNCTYPE(ctypes.c_double, _POINTER, _SIZE, _POINTER, _SIZE, _POINTER)

# The Python functions that `plain_address` has given the addresses -1, -2, -3 and so on.
_python_functions: list[Callable[..., float]] = []

# The kernels that numba does not know yet. They are registered when something is compiled.
unregistered: list[Callable[..., object]] = []


def kernel(function: Function) -> Function:
    """Mark a function as one that may be compiled. The function itself is not changed."""
    unregistered.append(function)
    return function


@kernel
def square(value: float) -> float:
    return value * value


def move_rows(
    array: NDArray[np.float64] | NDArray[np.int64], first: int, end: int, places: int
) -> None:
    """Copy the rows from `first` to `end - 1` so many places on, or back if that is negative.

    Kernels may call this. numba would make a temporary array for it, so it compiles to `memmove`.
    The array must be contiguous, and the rows must fit into it.
    """
    array[first + places : end + places] = array[first:end]


def call(
    address: int, x: NDArray[np.float64], f: NDArray[np.float64], data: NDArray[np.float64]
) -> float:
    """Call the C function `(x, len(x), f, len(f), data)` at an address.

    Because the address is only a number, one compiled driver serves every problem and every rule.
    """
    if address < 0:
        function = _python_functions[-address - 1]
        return function(x, len(x), f, len(f), data)
    c_function = _C_FUNCTION(address)
    return float(c_function(x.ctypes.data, len(x), f.ctypes.data, len(f), data.ctypes.data))


def plain_address(function: Callable[..., float]) -> int:
    """Give a Python function a negative address, which only the uncompiled `call` understands."""
    if function not in _python_functions:
        _python_functions.append(function)
    return -_python_functions.index(function) - 1
