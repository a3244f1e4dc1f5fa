"""Pickling a user's objects, and telling whether two copies of one hold the same numbers."""

import contextlib
import functools
import hashlib
import io
import os
import random
import threading
from collections.abc import Callable, Iterator, Sequence
from types import CodeType, ModuleType
from typing import Any

import cloudpickle
import numpy as np

_CACHED_FUNCTION = type(functools.cache(len))
_RANDOM_GENERATORS = (random.Random, np.random.RandomState, np.random.Generator)
_NUMBERS = (bool, int, float, complex, np.generic)
_REGISTRY_LOCK = threading.RLock()  # cloudpickle has one registry for all threads


def pickled(value: object, by_value: Sequence[ModuleType] = ()) -> bytes:
    """What comes from the modules `by_value` is copied. Other modules are imported on loading."""
    stream = io.BytesIO()
    with _registered(by_value):
        _Pickler(stream).dump(value)
    return stream.getvalue()


def numbers_digest(value: object, by_value: Sequence[ModuleType] = ()) -> str:
    """Hash the numbers and the code that `pickled` would copy.

    Texts, the process's id and random generators are left out. They may rightly differ from one
    process to the next, as the name of a scratch folder does.
    """
    pickler = _HashingPickler()
    with _registered(by_value):
        pickler.dump(value)
    return pickler.hash.hexdigest()


def code_text(code: CodeType) -> str:
    """Describe what compiled code does, apart from its file and its line numbers."""
    constants = []
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            constants.append(code_text(constant))
        elif isinstance(constant, frozenset):  # its order differs between processes
            constants.append(repr(sorted(map(repr, constant))))
        else:
            constants.append(repr(constant))
    return repr((code.co_code, code.co_names, constants))


@contextlib.contextmanager
def _registered(modules: Sequence[ModuleType]) -> Iterator[None]:
    with _REGISTRY_LOCK, contextlib.ExitStack() as undo:
        already = cloudpickle.list_registry_pickle_by_value()
        for module in modules:
            if module.__name__ not in already:
                cloudpickle.register_pickle_by_value(module)
                undo.callback(cloudpickle.unregister_pickle_by_value, module)
        yield


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc]
    """Also copies the functions that have an `lru_cache`."""

    def reducer_override(self, value: Any) -> object:
        if isinstance(value, _CACHED_FUNCTION):
            copied = {"__main__", *cloudpickle.list_registry_pickle_by_value()}
            if value.__module__ in copied:
                return _cached, (value.__wrapped__, value.cache_parameters())
        return super().reducer_override(value)


def _cached(function: Callable[..., object], options: dict[str, Any]) -> object:
    return functools.lru_cache(**options)(function)


class _HashingPickler(_Pickler):
    """Uses pickling only to visit every object."""

    def __init__(self) -> None:
        super().__init__(io.BytesIO())
        self.hash = hashlib.sha256()
        self._pid = os.getpid()

    def persistent_id(self, value: object) -> str | None:
        """Pickle calls this for each object, and looks inside only if the answer is None."""
        if isinstance(value, np.ndarray) and not value.dtype.hasobject:
            for field in value.dtype.names or [...]:  # the padding between fields is arbitrary
                self.hash.update(value[field].tobytes())
        elif isinstance(value, CodeType):
            self.hash.update(code_text(value).encode())
        elif isinstance(value, bytes | bytearray):
            self.hash.update(value)
        elif isinstance(value, _NUMBERS) and not isinstance(value, str):
            if not (type(value) is int and value == self._pid):
                self.hash.update(repr(value).encode())
        elif not isinstance(value, _RANDOM_GENERATORS):
            return None
        return ""
