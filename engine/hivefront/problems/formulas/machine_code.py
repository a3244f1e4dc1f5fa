"""A program as a C function with the signature of a compiled objective."""

import functools
import importlib
import threading
from typing import TYPE_CHECKING

from hivefront import compiler_status
from hivefront.compiler.kernels import plain_address
from hivefront.core.arrays import Floats, frozen
from hivefront.problems.formulas.interpreter import Interpreter
from hivefront.problems.formulas.program import Program

if TYPE_CHECKING:
    from hivefront.problems.formulas.llvm import CFunction

_COMPILING = threading.Lock()


class MachineCode:
    """Compiles on first use, so that merely checking a problem costs nothing.

    Where LLVM does not load, numba does not either. Then the program is interpreted, at an address
    that plain kernels can call.
    """

    compiled = None  # numba has nothing to make

    def __init__(self, program: Program) -> None:
        self.data: Floats = frozen([0.0])
        self._program = program
        self._address = 0
        self._function: CFunction | None = None  # owns the code

    def __reduce__(self) -> tuple[type["MachineCode"], tuple[Program]]:
        return MachineCode, (self._program,)

    def address(self, native: bool = True) -> int:
        with _COMPILING:
            if not self._address:
                self._address = self._compile()
            return self._address

    def _compile(self) -> int:
        if not _llvm_loads():
            return plain_address(Interpreter(self._program))
        from hivefront.problems.formulas.llvm import CFunction

        self._function = CFunction(self._program)
        return self._function.address


@functools.cache
def _llvm_loads() -> bool:
    try:
        # This check fails where the system forbids a program to make machine code.
        importlib.import_module("llvmlite.binding").check_jit_execution()
    except Exception as error:
        compiler_status.record_failure("llvmlite", error)
        return False
    return True
