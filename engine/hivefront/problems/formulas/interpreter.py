"""A program carried out by Python, for machines without LLVM. It gives the same bits.

Python's `math` calls the same C library as machine code does. NumPy's own functions can differ in
the last bit, so they only supply the infinity or NaN where `math` raises an error.
"""

import math
import operator
from collections.abc import Callable

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.problems.formulas.program import FINITE, OPERATIONS, Operand, Program, Step

Function = Callable[..., float]


def _comparison(test: Callable[[float, float], bool]) -> Function:
    return lambda a, b: math.nan if math.isnan(a) or math.isnan(b) else float(test(a, b))


def _if(test: float, then: float, otherwise: float) -> float:
    if math.isnan(test):
        return test
    return then if test != 0 else otherwise


def _from_numpy(name: str) -> Function:
    return lambda *operands: float(OPERATIONS[name](*operands))


# Every other operation has its name in `math`.
_FUNCTIONS: dict[str, Function] = {
    FINITE: lambda value: float(math.isfinite(value)),
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    "==": _comparison(operator.eq),
    "if": _if,
    # `math` would give integers for the first two, and has its own method for the third.
    "floor": _from_numpy("floor"),
    "ceil": _from_numpy("ceil"),
    "hypot": _from_numpy("hypot"),
}


class Interpreter:
    """Is called as a compiled objective is. It keeps all values in one list.

    The list has the variables first, then each operation's result, and then the constants.
    """

    def __init__(self, program: Program) -> None:
        self._n_var = program.n_var
        self._initial_values = [0.0] * (program.n_var + len(program.operations))
        self._steps = []
        for name, *operands in program.operations:
            function = _FUNCTIONS.get(name) or getattr(math, name)
            self._steps.append((name, function, [self._place(each) for each in operands]))
        self._objectives = [self._place(each) for each in program.objectives]
        self._violation = self._place(program.violation)

    def __call__(self, x: Floats, n_var: int, f: Floats, n_obj: int, data: Floats) -> float:
        values = self._initial_values.copy()
        values[: self._n_var] = x[: self._n_var].tolist()
        with np.errstate(all="ignore"):
            for position, (name, function, places) in enumerate(self._steps, self._n_var):
                operands = [values[place] for place in places]
                try:
                    values[position] = function(*operands)
                except (ArithmeticError, ValueError):
                    values[position] = float(OPERATIONS[name](*operands))
        for k, place in enumerate(self._objectives):
            f[k] = values[place]
        return values[self._violation]

    def _place(self, operand: Operand) -> int:
        """Return an operand's position in the list. A constant is added to it."""
        if isinstance(operand, Step):
            return operand.position
        self._initial_values.append(float(operand))
        return len(self._initial_values) - 1
