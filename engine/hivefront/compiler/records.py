"""Named numbers that kernels change in place, whether they run as Python or as machine code."""

import ctypes
from collections.abc import Mapping, Sequence
from typing import Any, TypeVar, get_type_hints

_C_TYPES = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}


class Record(ctypes.Structure):
    """It starts with every field at zero."""


Kind = TypeVar("Kind", bound=Record)


def record(kind: type[Kind]) -> type[Kind]:
    """Lay out a class's annotated fields. `Annotated` gives a field another C type."""
    lay_out(kind, get_type_hints(kind, include_extras=True))
    return kind


def lay_out(kind: type[Record], fields: Mapping[str, Any]) -> None:
    kind._fields_ = [
        (name, getattr(hint, "__metadata__", [_C_TYPES.get(hint, hint)])[0])
        for name, hint in fields.items()
    ]


def new_records(kind: type[Kind], count: int) -> Sequence[Kind]:
    return (kind * count)()  # type: ignore[return-value]
