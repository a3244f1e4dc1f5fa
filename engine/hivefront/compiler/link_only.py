"""A numba pipeline for functions that are only ever linked into others.

numba optimises every function and makes machine code for it, then does both again in each
caller. Leaving that to the outermost caller halves the wait on a first launch. This reaches
into numba, which is why `pyproject.toml` holds it to one minor version.
"""

from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Unfinished(JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


class LinkOnly(Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        context = self.state.targetctx
        self.state.library = _Unfinished(context.codegen(), function.__qualname__)
        self.state.flags.no_compile = True
        result = super().compile_extra(function)
        # Callers find a function by its entry point, for which any unique built-in will do.
        handle = dict[str, str]().update
        context.insert_user_function(handle, result.fndesc, [result.library])
        return result._replace(entry_point=handle)
