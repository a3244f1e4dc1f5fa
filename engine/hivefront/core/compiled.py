"""The decorators that compile kernels, and the disk cache behind them."""

import contextlib
import functools
import hashlib
import os
import sys
import tempfile
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import platformdirs
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hivefront.core.link_only import LinkOnly

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so reference counting, which triples their time, is off.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_DOUBLES = types.CPointer(types.float64)
_OBJECTIVE = types.float64(_DOUBLES, types.int64, _DOUBLES, types.int64, _DOUBLES)
_COMPILING = threading.Lock()  # the cache folder is one setting for all threads
_objectives: dict[Callable[..., float], Any] = {}


def kernel(function: Function) -> Function:
    """Compile a function into its callers. Python cannot call it: wrap it in an `entry_point`."""
    compile_ = numba.njit(
        pipeline_class=LinkOnly, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS
    )
    return cast(Function, compile_(function))


def entry_point(function: Function) -> Function:
    """Compile a function that Python calls: on first use, cached, and without the GIL."""
    with _cache_folder(function) as cache:
        compile_ = numba.njit(cache=cache, nogil=True, no_cfunc_wrapper=True, **_OPTIONS)
        return cast(Function, compile_(function))


def bind(function: Function, *arguments: Any) -> Function:
    """Return an entry point's code for arguments like these. Calling it skips the type check."""
    return cast(Function, cast(Any, function).compile(tuple(map(numba.typeof, arguments))))


def compile_objective(function: Callable[..., float]) -> Any:
    """Compile `function(x, n_var, f, n_obj, data) -> violation` to a C function, once."""
    if function not in _objectives:
        with _COMPILING, _cache_folder(function) as cache:
            if function not in _objectives:
                _objectives[function] = numba.cfunc(_OBJECTIVE, cache=cache, **_OPTIONS)(function)
    return _objectives[function]


@intrinsic  # type: ignore[untyped-decorator]
def call_objective(_: Any, address: Any, X: Any, F: Any, data: Any) -> Any:
    """Call the C function at `address` on the first rows of `X` and `F`.

    A bare address keeps kernels cacheable and lets one kernel serve every problem.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, f, table = (
            context.make_array(kind)(context, builder, value)
            for kind, value in zip(signature.args[1:], arguments[1:], strict=True)
        )
        n_var, n_obj = (builder.extract_value(array.shape, 1) for array in (x, f))
        values = [x.data, n_var, f.data, n_obj, table.data]
        prototype = ir.FunctionType(ir.DoubleType(), [value.type for value in values])
        return builder.call(builder.inttoptr(arguments[0], prototype.as_pointer()), values)

    return types.float64(address, X, F, data), generate


@contextlib.contextmanager
def _cache_folder(function: Callable[..., Any]) -> Iterator[bool]:
    """Point numba at a folder named after the sources, and yield whether it can be written.

    numba's own check misses a change to a callee in another file.
    """
    root = os.environ.get("HIVEFRONT_CACHE") or platformdirs.user_cache_dir("hivefront", False)
    previous = numba.config.CACHE_DIR
    try:
        folder = Path(root, "kernels", fingerprint(function.__module__))
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        yield False
        return
    numba.config.CACHE_DIR = str(folder)
    try:
        yield True
    finally:
        numba.config.CACHE_DIR = previous


@functools.cache
def fingerprint(module: str) -> str:
    """Hash a module's source with that of every Hivefront module it draws on."""
    found, waiting = {module}, [module]
    while waiting:
        for owner in _imported_by(waiting.pop()) - found:
            found.add(owner)
            waiting.append(owner)
    digest = hashlib.sha256()
    for name in sorted(found):
        digest.update(Path(sys.modules[name].__file__ or "").read_bytes())
    return digest.hexdigest()[:16]


def _imported_by(module: str) -> set[str]:
    owners = (
        value.__name__ if isinstance(value, ModuleType) else getattr(value, "__module__", None)
        for value in vars(sys.modules[module]).values()
    )
    return {name for name in owners if isinstance(name, str) and name.startswith("hivefront.")}
