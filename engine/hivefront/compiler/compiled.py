"""Machine code for a kernel, made when it is first wanted. numba is imported only then."""

import os
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from hivefront.compiler import cache

_COMPILING = threading.Lock()  # numba's cache folder is one setting for all threads


def compiler_is_off() -> bool:
    return os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


class Compiled:
    """`code` is None until `load` has made it, or has found it on the disk."""

    def __init__(self, function: Callable[..., Any], module: str | None = None) -> None:
        """`module` has the sources that the code depends on, if they are not the function's."""
        self.function, self._module = function, module or function.__module__
        self.code: Any = None
        self.plain_seconds = 0.0  # that it has run without

    @property
    def cached(self) -> bool:
        return self.code is not None or os.path.exists(self._folder() / "seal")  # noqa: PTH110

    def load(self, state: tuple[Any, ...] | None = None) -> Any:
        """Compile a function of a state like this one, or else an objective as a C function."""
        if self.code is None:
            with _COMPILING:
                from hivefront.compiler.numba_calls import compile_cached

                self.code = self.code or compile_cached(self.function, state, self._folder())
        return self.code

    def _folder(self) -> Path:
        return cache.folder_for(self.function.__name__, self._module)


def seconds_to_load(parts: list[Compiled]) -> float:
    return 0.4 if all(each.cached for each in parts) else 6.0
