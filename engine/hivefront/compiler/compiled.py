"""Machine code for a kernel, made when it is first needed."""

import functools
import importlib
import importlib.util
import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hivefront import compiler_status
from hivefront.compiler import cache

_SECONDS_TO_READ_CACHE = 0.4
_SECONDS_TO_COMPILE = 6.0
_COMPILING = threading.Lock()  # numba's cache folder is one setting for all threads


def compiler_is_off() -> bool:
    """Say whether kernels must stay plain Python, as far as is known without importing numba."""
    if os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0"):
        return True
    if not _numba_is_installed():
        return not _numba_loads()  # which records why
    return bool(compiler_status.notice())


def compiler_works() -> bool:
    """Say whether `Compiled.load` may be called. This imports numba, which is slow."""
    return not compiler_is_off() and _numba_loads()


@functools.cache
def _numba_is_installed() -> bool:
    try:
        return importlib.util.find_spec("numba") is not None
    except ImportError:
        return False


@functools.cache
def _numba_loads() -> bool:
    try:
        with _COMPILING:
            importlib.import_module("hivefront.compiler.numba_calls")
    except Exception as error:
        if threading.main_thread().is_alive():  # imports fail while Python shuts down, too
            compiler_status.record_failure("numba", error)
        return False
    return True


class Compiled:
    """A kernel, and its machine code once that has been loaded.

    Attributes:
        function: The kernel as plain Python.
        code: What numba has made of it. It is None until `load` is called.
        plain_seconds: How long the kernel has run as plain Python. Callers add to it, and use it
            to decide when compiling is worth the wait.
    """

    def __init__(self, function: Callable[..., Any], module: str | None = None) -> None:
        """`module` imports all that the code depends on. By default it is the function's own."""
        self.function = function
        self.code: Any = None
        self.plain_seconds = 0.0
        self._module = module or function.__module__

    @property
    def cached(self) -> bool:
        """Whether `load` can do without compiling."""
        if self.code is not None:
            return True
        # Path.exists would raise an error for a folder that we may not read.
        return os.path.exists(self._folder() / cache.CHECKSUM_FILE)  # noqa: PTH110

    def load(self, state: tuple[object, ...] | None = None) -> Any:
        """Return the machine code, from the disk if possible.

        `state` is an example of the function's one argument, from which numba learns the types.
        Without it, the function is taken to be an objective, and becomes a C function.
        """
        if self.code is None:
            with _COMPILING:
                # Importing numba is slow, so it waits until here.
                from hivefront.compiler.numba_calls import compile_cached

                if self.code is None:  # another thread may have been first
                    self.code = compile_cached(self.function, state, self._folder())
        return self.code

    def _folder(self) -> Path:
        return cache.folder_for(self.function.__name__, self._module)


def seconds_to_load(parts: list[Compiled]) -> float:
    """Estimate how long it takes to load all of these."""
    if all(part.cached for part in parts):
        return _SECONDS_TO_READ_CACHE
    return _SECONDS_TO_COMPILE
