"""A program compiled by LLVM."""

import ctypes
import functools
import sys

from llvmlite import binding, ir

from hivefront.problems.formulas.program import FINITE, OPERATIONS, Operand, Program, Step

_DOUBLE = ir.DoubleType()
_SIZE = ir.IntType(64)
_DOUBLES = _DOUBLE.as_pointer()
_ARITHMETIC = {"+": "fadd", "-": "fsub", "*": "fmul", "/": "fdiv"}
_INTRINSICS = ("sqrt", "fabs")
_LONGEST_OPTIMISED = 2000  # LLVM's time grows faster than the program's length


class CFunction:
    """A program's machine code, which lasts as long as this object does.

    Attributes:
        address: Where the function `(x, n, f, m, data) -> violation` lies.
    """

    def __init__(self, program: Program) -> None:
        _prepare_llvm()
        effort = 2 if len(program.operations) <= _LONGEST_OPTIMISED else 0
        machine = binding.Target.from_default_triple().create_target_machine(opt=effort, jit=True)
        # In LLVM's global context: the garbage collector might free one of our own too early.
        module = binding.parse_assembly(str(_write(program)))
        self._engine = binding.create_mcjit_compiler(module, machine)
        self._engine.finalize_object()
        self.address = int(self._engine.get_function_address("objective"))


@functools.cache
def _prepare_llvm() -> None:
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    if sys.platform == "win32":
        # A process has two C libraries there, whose `sin` and `exp` differ in the last bit. LLVM
        # may find the older one first. Python and numba use this one.
        library = ctypes.CDLL("ucrtbase")
        for name in OPERATIONS:
            if function := getattr(library, name, None):
                binding.add_symbol(name, ctypes.cast(function, ctypes.c_void_p).value)


def _write(program: Program) -> ir.Module:
    """Write the function `(x, n, f, m, data) -> violation` in LLVM's language."""
    module = ir.Module()
    module.triple = binding.get_process_triple()
    signature = ir.FunctionType(_DOUBLE, [_DOUBLES, _SIZE, _DOUBLES, _SIZE, _DOUBLES])
    function = ir.Function(module, signature, "objective")
    builder = ir.IRBuilder(function.append_basic_block())
    x, _, f, _, _ = function.args
    values = [builder.load(builder.gep(x, [_SIZE(i)])) for i in range(program.n_var)]

    def read(operand: Operand) -> ir.Value:
        return values[operand.position] if isinstance(operand, Step) else _DOUBLE(operand)

    for name, *operands in program.operations:
        values.append(_operation(builder, name, list(map(read, operands))))
    for k, objective in enumerate(program.objectives):
        builder.store(read(objective), builder.gep(f, [_SIZE(k)]))
    builder.ret(read(program.violation))
    return module


def _operation(builder: ir.IRBuilder, name: str, operands: list[ir.Value]) -> ir.Value:
    if name in _ARITHMETIC:
        return getattr(builder, _ARITHMETIC[name])(*operands)
    if name == "if":
        test, then, otherwise = operands
        chosen = builder.select(builder.fcmp_ordered("!=", test, _DOUBLE(0.0)), then, otherwise)
        undefined = builder.fcmp_unordered("uno", test, test)
        return builder.select(undefined, test, chosen)
    if name == FINITE:
        (value,) = operands
        zero_or_nan = builder.fsub(value, value)
        return builder.uitofp(builder.fcmp_ordered("==", zero_or_nan, _DOUBLE(0.0)), _DOUBLE)
    if name in ("<", "<=", "=="):
        truth = builder.uitofp(builder.fcmp_ordered(name, *operands), _DOUBLE)
        undefined = builder.fcmp_unordered("uno", *operands)
        return builder.select(undefined, _DOUBLE(float("nan")), truth)
    symbol = f"llvm.{name}.f64" if name in _INTRINSICS else name
    if symbol not in builder.module.globals:
        ir.Function(builder.module, ir.FunctionType(_DOUBLE, [_DOUBLE] * len(operands)), symbol)
    return builder.call(builder.module.globals[symbol], operands)
