"""Kernels: plain Python functions that numba can also compile, with equal results.

To keep them equal, a kernel takes functions from `math`, and squares with `square`: NumPy's
functions and `** 2` can differ from machine code in the last bit. It allocates nothing.
"""

import ctypes
from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

Function = TypeVar("Function", bound=Callable[..., Any])

_POINTER, _SIZE = ctypes.c_void_p, ctypes.c_int64
_C_FUNCTION = ctypes.CFUNCTYPE(ctypes.c_double, _POINTER, _SIZE, _POINTER, _SIZE, _POINTER)
_stand_ins: list[Callable[..., float]] = []

unregistered: list[Callable[..., Any]] = []  # the compiler has yet to hear of these


def kernel(function: Function) -> Function:
    unregistered.append(function)
    return function


@kernel
def square(value: float) -> float:
    return value * value


def call(address: int, x: Floats, f: Floats, data: Floats) -> float:
    """Call the C function `(x, len(x), f, len(f), data)` at an address.

    A bare address lets one compiled driver serve every problem and every rule.
    """
    if address < 0:
        return _stand_ins[~address](x, len(x), f, len(f), data)
    pointers = x.ctypes.data, len(x), f.ctypes.data, len(f), data.ctypes.data
    return float(_C_FUNCTION(address)(*pointers))


def plain_address(function: Callable[..., float]) -> int:
    """Give a Python function an address that the uncompiled `call` understands."""
    if function not in _stand_ins:
        _stand_ins.append(function)
    return ~_stand_ins.index(function)
