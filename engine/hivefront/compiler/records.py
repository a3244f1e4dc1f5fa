"""Records: named numbers that kernels change in place, as Python or as machine code.

>>> @record
... class Counter(Record):
...     count: int
>>> counter = Counter()
>>> counter.count += 1
>>> counter.count
1
"""

import ctypes
from collections.abc import Mapping, Sequence
from typing import Annotated, TypeVar, cast, get_args, get_origin, get_type_hints

_C_TYPES: dict[object, type] = {int: ctypes.c_int64, float: ctypes.c_double, bool: ctypes.c_bool}


class Record(ctypes.Structure):
    """A C structure. Every field starts at zero, unless the constructor is given a value."""


RecordType = TypeVar("RecordType", bound=Record)


def record(record_class: type[RecordType]) -> type[RecordType]:
    """Turn a class's annotations into fields, as `dataclass` does."""
    set_fields(record_class, get_type_hints(record_class, include_extras=True))
    return record_class


def set_fields(record_class: type[Record], hints: Mapping[str, object]) -> None:
    """Give a class its fields. `hints` has the type of each under its name."""
    fields = [(name, _c_type(hint)) for name, hint in hints.items()]
    record_class._fields_ = fields


def new_records(record_class: type[RecordType], count: int) -> Sequence[RecordType]:
    """Make a C array of records."""
    array_class = record_class * count
    return cast(Sequence[RecordType], array_class())


def _c_type(hint: object) -> type:
    """A hint is int, float, bool, a ctypes type, or `Annotated[int, a ctypes type]`."""
    if get_origin(hint) is Annotated:
        hint = get_args(hint)[1]
    return cast(type, _C_TYPES.get(hint, hint))
