"""Lets kernels take a named tuple of arrays by reference.

numba passes a tuple by value, as hundreds of words for a hive, and compiles three times as
long for it. A kernel can read the fields of such a tuple, but neither build nor unpack one.
"""

from typing import Any, TypeVar

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils, imputils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import (
    NativeValue,
    lower_getattr_generic,
    models,
    register_model,
    typeof_impl,
    unbox,
)

Class = TypeVar("Class", bound=type)


def by_reference(named_tuple: Class) -> Class:
    """Mark a NamedTuple class."""

    def describe(value: Any, _: Any) -> _Reference:
        return _Reference(named_tuple.__name__, value._fields, tuple(map(typeof, value)))

    typeof_impl.register(named_tuple)(describe)
    return named_tuple


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, name: str, fields: tuple[str, ...], kinds: tuple[Any, ...]) -> None:
        self.short_name, self.fields, self.kinds = name, fields, kinds
        super().__init__(f"{name}{dict(zip(fields, kinds, strict=True))}")

    @property
    def mangling_args(self) -> tuple[str, tuple[()]]:
        return self.short_name, ()


@register_model(_Reference)
class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        fields = [manager.lookup(field).get_value_type() for field in kind.kinds]
        super().__init__(manager, kind, ir.LiteralStructType(fields).as_pointer())


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return kind.kinds[kind.fields.index(name)] if name in kind.fields else None


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _read_field(context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    position = kind.fields.index(name)
    value = builder.load(cgutils.gep_inbounds(builder, pointer, 0, position))
    # A tuple never changes, so LLVM may keep its fields in registers across stores.
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return imputils.impl_ret_borrowed(context, builder, kind.kinds[position], value)


@unbox(_Reference)  # type: ignore[untyped-decorator]
def _unbox(kind: _Reference, value: Any, boxing: Any) -> Any:
    builder = boxing.builder
    native = boxing.unbox(types.Tuple.from_types(kind.kinds), value)
    pointer = cgutils.alloca_once(builder, boxing.context.get_value_type(kind).pointee)
    for position, field in enumerate(cgutils.unpack_tuple(builder, native.value, len(kind.kinds))):
        builder.store(field, cgutils.gep_inbounds(builder, pointer, 0, position))
    return NativeValue(pointer, is_error=native.is_error, cleanup=native.cleanup)
