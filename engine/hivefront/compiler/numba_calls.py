"""The calls into numba: compiling a kernel, with a cache on the disk."""

import contextlib
import hashlib
import shutil
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from types import FunctionType

import numba
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.caching import UserProvidedCacheLocator
from numba.core.typing import Signature
from numba.extending import intrinsic, overload, register_jitable

from hivefront.compiler import kernels
from hivefront.compiler.cache import CHECKSUM_FILE
from hivefront.compiler.link_only import LinkOnly
from hivefront.compiler.state_type import type_of

_OPTIONS = {
    "_nrt": False,  # no reference counting: kernels allocate nothing, and it triples their time
    "error_model": "numpy",  # a division by zero gives infinity or NaN, and raises no error
}
_INNER_OPTIONS = {  # for kernels that Python never calls in their compiled form
    **_OPTIONS,
    "pipeline_class": LinkOnly,
    "no_cpython_wrapper": True,
    "no_cfunc_wrapper": True,
}
# For speed, the kernels of these modules are always copied into their callers.
_INLINED_MODULES = (
    "hivefront.core.driver",
    "hivefront.core.cycle",
    "hivefront.core.evaluation",
    "hivefront.core.domains",
    "hivefront.core.moves",
    "hivefront.core.onlookers",
    "hivefront.core.random",
    "hivefront.core.designs",
    "hivefront.core.hive",
    "hivefront.archives.sampling",
    "hivefront.algorithms.forager.archive_moves",
    "hivefront.core.points",
    "hivefront.archives.reserve",
    "hivefront.archives.scales",
    "hivefront.algorithms.rule_step",
    "hivefront.algorithms.forager.employed",
    "hivefront.algorithms.forager.line_search",
    "hivefront.algorithms.forager.memory",
    "hivefront.algorithms.forager.onlookers",
    "hivefront.algorithms.forager.scouts",
    "hivefront.algorithms.forager.upkeep",
)
_DOUBLES = types.CPointer(types.float64)
_OBJECTIVE_SIGNATURE = types.float64(_DOUBLES, types.int64, _DOUBLES, types.int64, _DOUBLES)
_ATTEMPTS_WITH_CACHE = 2  # the second one starts from an empty folder

_target: Callable[[object], object]  # set only in the copies of `_entry_point`


class FolderLocator(UserProvidedCacheLocator):  # type: ignore[misc]
    """Leaves the sources' path out of the cache, so that it serves wherever they are."""

    @classmethod
    def get_suitable_cache_subpath(cls, source_file: str) -> str:
        return "code"


def compile_cached(function: Callable[..., object], state: object, folder: Path) -> object:
    """Compile as `Compiled.load` describes. A damaged or read-only cache is never an error."""
    _register_kernels()
    for _ in range(_ATTEMPTS_WITH_CACHE):
        try:
            with _caching_in(folder):
                return _compile(function, state, cache=True)
        except Exception:
            shutil.rmtree(folder, ignore_errors=True)
    return _compile(function, state, cache=False)


def _register_kernels() -> None:
    """Allow compiled code to call every function that is marked with `@kernel`."""
    while kernels.unregistered:
        function = kernels.unregistered.pop()
        inline = function.__module__ in _INLINED_MODULES
        register_jitable(forceinline=inline, **_INNER_OPTIONS)(function)


def _compile(function: Callable[..., object], state: object, cache: bool) -> object:
    if state is None:
        return numba.cfunc(_OBJECTIVE_SIGNATURE, cache=cache, **_OPTIONS)(function)
    # A driver is a closure, and numba does not find a closure in its cache again. So we compile
    # a copy of `_entry_point`, in whose globals `_target` is the driver.
    entry = FunctionType(_entry_point.__code__, {"__name__": __name__, "_target": function})
    dispatcher = numba.njit(cache=cache, nogil=True, no_cfunc_wrapper=True, **_OPTIONS)(entry)
    # Unlike the dispatcher, what this returns does not check its argument's type on every call.
    return dispatcher.compile((type_of(state),))


def _entry_point(state: object) -> object:
    return _target(state)  # noqa: F821


@contextlib.contextmanager
def _caching_in(folder: Path) -> Iterator[None]:
    """Make numba use this folder. Check it first, since damaged machine code would crash."""
    folder.mkdir(parents=True, exist_ok=True)
    checksum_file = folder / CHECKSUM_FILE
    digest = _digest(folder)
    was_complete = checksum_file.exists()
    if was_complete and checksum_file.read_text() != digest:
        raise ValueError("The cache is damaged.")
    previous_folder = numba.config.CACHE_DIR
    previous_locators = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_DIR = str(folder)
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{FolderLocator.__name__}"
    try:
        yield
    finally:
        numba.config.CACHE_DIR = previous_folder
        numba.config.CACHE_LOCATOR_CLASSES = previous_locators
    # Write it even if another process has done so meanwhile: we have replaced that one's code.
    # A complete folder gains code too, when a machine with another processor shares it.
    if not was_complete or _digest(folder) != digest:
        with contextlib.suppress(OSError):
            checksum_file.write_text(_digest(folder))


def _digest(folder: Path) -> str:
    files = sorted(folder.glob("*/*.nbc"))
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()


@overload(kernels.call, jit_options=_INNER_OPTIONS, strict=False)  # type: ignore[untyped-decorator]
def _compiled_call(*argument_types: types.Type) -> Callable[..., object]:
    """Tell numba what to compile in the place of `kernels.call`."""
    return lambda address, x, f, data: _call_address(address, x, f, data)


@intrinsic  # type: ignore[untyped-decorator]
def _call_address(
    typing_context: object, address: types.Type, x: types.Type, f: types.Type, data: types.Type
) -> tuple[Signature, Callable[..., ir.Value]]:
    """Write the LLVM instructions that call the C function at an address."""

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        x, f, data = (
            context.make_array(array_type)(context, builder, value)
            for array_type, value in zip(signature.args[1:], arguments[1:], strict=True)
        )
        values = [x.data, x.nitems, f.data, f.nitems, data.data]
        function_type = ir.FunctionType(ir.DoubleType(), [value.type for value in values])
        function = builder.inttoptr(arguments[0], function_type.as_pointer())
        return builder.call(function, values)

    return types.float64(address, x, f, data), generate


@overload(kernels.move_rows, jit_options=_INNER_OPTIONS, strict=False)  # type: ignore[untyped-decorator]
def _compiled_move_rows(*argument_types: types.Type) -> Callable[..., object]:
    """Tell numba what to compile in the place of `kernels.move_rows`."""
    return lambda array, first, end, places: _memmove(
        array[first + places :], array[first:], (end - first) * array.strides[0]
    )


@intrinsic  # type: ignore[untyped-decorator]
def _memmove(
    typing_context: object, target: types.Type, source: types.Type, byte_count: types.Type
) -> tuple[Signature, Callable[..., ir.Value]]:
    """Write the LLVM instruction that copies bytes between arrays, which may overlap."""

    def generate(
        context: BaseContext,
        builder: ir.IRBuilder,
        signature: Signature,
        arguments: Sequence[ir.Value],
    ) -> ir.Value:
        target = context.make_array(signature.args[0])(context, builder, arguments[0])
        source = context.make_array(signature.args[1])(context, builder, arguments[1])
        cgutils.raw_memmove(builder, target.data, source.data, arguments[2], itemsize=1)
        return context.get_dummy_value()

    return types.void(target, source, types.int64), generate
