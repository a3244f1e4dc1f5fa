"""A numba pipeline for functions that are called only by other compiled functions.

numba optimises every function and makes machine code for it, then does both again in each
caller. Leaving that work to the outermost caller halves the wait on a first launch. This uses
numba's internals, which is why `pyproject.toml` holds numba to one minor version.
"""

from collections.abc import Callable

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler, CompileResult


class _UnoptimizedLibrary(JITCodeLibrary):  # type: ignore[misc]
    """Holds a function's LLVM code, but neither optimises it nor makes machine code."""

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class LinkOnly(Compiler):  # type: ignore[misc]
    """Compiles a function just far enough for its callers to link it in."""

    def compile_extra(self, function: Callable[..., object]) -> CompileResult:
        context = self.state.targetctx
        self.state.library = _UnoptimizedLibrary(context.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(function)
        # Callers look a function up by its entry point, which machine code would normally supply.
        # Any unique built-in function can serve as that key, such as a method of a new dict.
        entry_point = dict[str, str]().update
        context.insert_user_function(entry_point, result.fndesc, [result.library])
        return result._replace(entry_point=entry_point)
