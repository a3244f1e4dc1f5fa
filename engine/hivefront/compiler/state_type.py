"""Teaches numba to read a named tuple through a pointer to its `AddressTable`.

Without this, numba would unpack some forty arrays on each call from Python, and copy hundreds of
words on each call between kernels. The price is that a kernel can read the fields of a named
tuple, but can neither build nor unpack one.

This follows numba's guide to extensions: a type, its data model, and how fields are typed and read.
"""

import ctypes
import zlib
from typing import NamedTuple, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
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


def type_of(value: object) -> types.Type:
    """Return numba's type for a part of a run's state."""
    if isinstance(value, tuple):
        return _StateType(cast(NamedTuple, value))
    if isinstance(value, np.ndarray):
        return types.Array(numba.from_dtype(value.dtype), value.ndim, "C")
    if isinstance(value, ctypes.Array):
        return types.Array(numba.from_dtype(np.dtype(value._type_)), 1, "C")
    if isinstance(value, ctypes.Structure):
        return numba.from_dtype(np.dtype(type(value)))
    assert isinstance(value, int)
    return types.int64


class _StateType(types.Type):  # type: ignore[misc]
    """numba's type for one class of named tuple.

    Attributes:
        fields: Under each field's name, the position of its first word in the table, and its type.
    """

    def __init__(self, state: NamedTuple) -> None:
        self.fields: dict[str, tuple[int, types.Type]] = {}
        offset = 0
        for name, value in state._asdict().items():
            self.fields[name] = (offset, type_of(value))
            offset += len(words_of(value))
        state_class = type(state)
        super().__init__(f"{state_class.__module__}.{state_class.__name__}{self.fields}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        """Name the type in machine code: briefly, but differently for each algorithm's state."""
        return f"state{zlib.crc32(self.name.encode())}", ()


@register_model(_StateType)
class _StateModel(models.PrimitiveModel):  # type: ignore[misc]
    """In machine code, a state is a pointer to its first word in the table."""

    def __init__(self, manager: DataModelManager, state_type: _StateType) -> None:
        super().__init__(manager, state_type, _WORD.as_pointer())


@infer_getattr
class _FieldTypes(AttributeTemplate):  # type: ignore[misc]
    """Tells numba the type of `state.name`."""

    key = _StateType

    def generic_resolve(self, state_type: _StateType, name: str) -> types.Type | None:
        if name not in state_type.fields:
            return None
        _, field_type = state_type.fields[name]
        return field_type


@lower_getattr_generic(_StateType)  # type: ignore[untyped-decorator]
def _read_field(
    context: BaseContext, builder: ir.IRBuilder, state_type: _StateType, table: ir.Value, name: str
) -> ir.Value:
    """Write the LLVM instructions for `state.name`."""
    offset, field_type = state_type.fields[name]
    if isinstance(field_type, _StateType):
        return builder.gep(table, [_WORD(offset)])
    if isinstance(field_type, types.Array):
        return _read_array(context, builder, field_type, table, offset)
    word = _read_word(builder, table, offset)
    if isinstance(field_type, types.Record):
        return builder.inttoptr(word, context.get_value_type(field_type))
    return word


def _read_word(builder: ir.IRBuilder, table: ir.Value, offset: int) -> ir.Value:
    word = builder.load(builder.gep(table, [_WORD(offset)]))
    # A table never changes, so LLVM may keep its words in registers while arrays are written to.
    word.set_metadata("invariant.load", builder.module.add_metadata([]))
    return word


def _read_array(
    context: BaseContext,
    builder: ir.IRBuilder,
    array_type: types.Array,
    table: ir.Value,
    offset: int,
) -> ir.Value:
    """In the table, an array is its address followed by its shape."""
    array = context.make_array(array_type)(context, builder)
    shape = [_read_word(builder, table, offset + 1 + axis) for axis in range(array_type.ndim)]
    item_size = _WORD(context.get_abi_sizeof(context.get_data_type(array_type.dtype)))
    strides = [item_size]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    data = builder.inttoptr(_read_word(builder, table, offset), array.data.type)
    context.populate_array(
        array, data=data, shape=shape, strides=strides, itemsize=item_size, meminfo=None
    )
    return array._getvalue()  # noqa: SLF001 - numba has no other way


@unbox(_StateType)  # type: ignore[untyped-decorator]
def _unbox(
    state_type: _StateType, address: ir.Value, unboxing: "numba.core.pythonapi._UnboxContext"
) -> NativeValue:
    """Turn the Python integer `AddressTable.address` into a pointer."""
    word = unboxing.pyapi.long_as_longlong(address)
    return NativeValue(unboxing.builder.inttoptr(word, _WORD.as_pointer()))
