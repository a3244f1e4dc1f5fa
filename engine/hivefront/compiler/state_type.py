"""Teaches numba to read a named tuple from its `AddressTable`.

By value, numba would unpack some forty arrays on each call from Python, and pass hundreds of words
between kernels. A kernel can read the fields of such a tuple, but neither build nor unpack one.
"""

import ctypes
import zlib
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

from hivefront.compiler.address_table import words_of

_WORD = ir.IntType(64)


def type_of(value: Any) -> Any:
    if isinstance(value, tuple):
        return _Reference(value)
    if isinstance(value, np.ndarray):
        return types.Array(numba.from_dtype(value.dtype), value.ndim, "C")
    if isinstance(value, ctypes.Array):
        return types.Array(numba.from_dtype(np.dtype(value._type_)), 1, "C")
    if isinstance(value, ctypes.Structure):
        return numba.from_dtype(np.dtype(type(value)))
    assert isinstance(value, int)
    return types.int64


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, state: Any) -> None:
        self.fields: dict[str, tuple[int, Any]] = {}  # each one's first word and type
        offset, owner = 0, type(state)
        for name, value in state._asdict().items():
            self.fields[name] = offset, type_of(value)
            offset += len(words_of(value))
        super().__init__(f"{owner.__module__}.{owner.__name__}{self.fields}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """Keep symbols short, but apart: each algorithm was compiled without the others."""
        return f"state{zlib.crc32(self.name.encode())}", ()


@register_model(_Reference)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.fields[name][1] if name in kind.fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, owner: _Reference, table: Any, name: str) -> Any:
    offset, kind = owner.fields[name]

    def word(position: int) -> Any:
        value = builder.load(builder.gep(table, [_WORD(offset + position)]))
        # A table never changes, so LLVM may keep its words in registers across stores.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, _Reference):
        return builder.gep(table, [_WORD(offset)])
    if isinstance(kind, types.Record):
        return builder.inttoptr(word(0), context.get_value_type(kind))
    if not isinstance(kind, types.Array):
        return word(0)
    array = context.make_array(kind)(context, builder)
    shape = [word(1 + axis) for axis in range(kind.ndim)]
    strides = [_WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype)))]
    for length in shape[:0:-1]:
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.inttoptr(word(0), array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=strides[-1], meminfo=None
    )
    return array._getvalue()


@unbox(_Reference)  # type: ignore[untyped-decorator]
def _unbox(kind: _Reference, address: Any, boxing: Any) -> Any:
    word = boxing.pyapi.long_as_longlong(address)
    return NativeValue(boxing.builder.inttoptr(word, _WORD.as_pointer()))
