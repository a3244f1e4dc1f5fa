"""The calls into numba."""

import contextlib
import hashlib
import shutil
from collections.abc import Callable, Iterator
from pathlib import Path
from types import FunctionType
from typing import Any

import numba
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload, register_jitable

from hivefront.compiler import kernels
from hivefront.compiler.link_only import LinkOnly
from hivefront.compiler.state_type import type_of

# Kernels allocate nothing, so reference counting, which triples their time, is off.
_OPTIONS = {"_nrt": False, "error_model": "numpy"}
_INNER = {
    **_OPTIONS,
    "pipeline_class": LinkOnly,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
_INLINED = (
    "hivefront.core.driver",
    "hivefront.core.cycle",
    "hivefront.core.evaluation",
    "hivefront.core.domains",
    "hivefront.core.moves",
    "hivefront.core.random",
    "hivefront.algorithms.forager.algorithm",
    "hivefront.algorithms.forager.line_search",
)
_DOUBLES = types.CPointer(types.float64)
_OBJECTIVE = types.float64(_DOUBLES, types.int64, _DOUBLES, types.int64, _DOUBLES)

_target: Any = None


def compile_cached(function: Callable[..., Any], state: Any, folder: Path) -> Any:
    """A cache that is damaged or cannot be written is done without."""
    while kernels.unregistered:
        each = kernels.unregistered.pop()
        register_jitable(forceinline=each.__module__ in _INLINED, **_INNER)(each)
    for _ in range(2):
        try:
            with _caching_in(folder):
                return _compile(function, state, cache=True)
        except Exception:
            shutil.rmtree(folder, ignore_errors=True)
    return _compile(function, state, cache=False)


def _compile(function: Callable[..., Any], state: Any, cache: bool) -> Any:
    if state is None:
        return numba.cfunc(_OBJECTIVE, cache=cache, **_OPTIONS)(function)
    # numba does not find a closure in its cache again, so a plain function calls it.
    entry = FunctionType(_enter.__code__, {"__name__": __name__, "_target": function})
    dispatcher = numba.njit(cache=cache, nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(entry)
    return dispatcher.compile((type_of(state),))  # calling this skips the check of types


def _enter(state: Any) -> Any:
    return _target(state)


@contextlib.contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    seal = folder / "seal"  # damage within machine code would crash, not raise
    if (sealed := seal.exists()) and seal.read_text() != _digest(folder):
        raise ValueError("The cache is damaged.")
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        yield
    finally:
        numba.config.CACHE_DIR = previous
    if not sealed:  # another process may have sealed it since, over code that is now replaced
        with contextlib.suppress(OSError):
            seal.write_text(_digest(folder))


def _digest(folder: Path) -> str:
    files = sorted(folder.glob("*/*.nbc"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


@overload(kernels.call, jit_options=_INNER, strict=False)  # type: ignore[untyped-decorator]
def _call(*_: Any) -> Any:
    return lambda address, x, f, data: _call_address(address, x, f, data)


@intrinsic  # type: ignore[untyped-decorator]
def _call_address(_: Any, address: Any, x: Any, f: Any, data: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        x, f, data = (
            context.make_array(kind)(context, builder, value)
            for kind, value in zip(signature.args[1:], arguments[1:], strict=True)
        )
        values = [x.data, x.nitems, f.data, f.nitems, data.data]
        prototype = ir.FunctionType(ir.DoubleType(), [value.type for value in values])
        return builder.call(builder.inttoptr(arguments[0], prototype.as_pointer()), values)

    return types.float64(address, x, f, data), generate
