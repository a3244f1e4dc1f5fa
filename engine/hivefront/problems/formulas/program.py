"""Straight-line arithmetic on doubles, into which formulas are unrolled.

Truth is 1 or 0. An undefined value is NaN, and spreads to whatever depends on it.
"""

import contextlib
import math
import operator
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats

MAX_OPERATIONS = 50_000
FINITE = "finite?"  # an operation that no formula can name
_LEAST_VIOLATION = 1e-300  # of a < b where a equals b


class Step(NamedTuple):
    """The result of the operation at this position."""

    position: int


Operand = float | Step
Operation = tuple[str, *tuple[Operand, ...]]  # its name, then its operands
Tolerance = float | Callable[[Operand], Operand]  # of an equality; a function gets left - right


class Comparison(NamedTuple):
    """One comparison of a constraint.

    Attributes:
        difference: The side that must be the smaller one, minus the other.
        missed: What it adds to the violation.
    """

    sign: str
    left: Operand
    right: Operand
    difference: Operand
    missed: Operand


def _comparison(test: Callable[[Floats, Floats], Floats]) -> Callable[[Floats, Floats], Floats]:
    return lambda a, b: np.where(np.isnan(a) | np.isnan(b), np.nan, test(a, b))


def _if(test: Floats, then: Floats, otherwise: Floats) -> Floats:
    return np.where(np.isnan(test), test, np.where(test != 0, then, otherwise))


# What each operation gives for numbers or arrays. The named ones are the C library's functions.
OPERATIONS: dict[str, Callable[..., float | Floats]] = {
    FINITE: lambda value: np.where(np.isfinite(value), 1.0, 0.0),
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    "==": _comparison(operator.eq),
    "if": _if,
    "pow": np.power,
    "fabs": np.abs,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    "sqrt": np.sqrt,
    "cbrt": np.cbrt,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "log2": np.log2,
    "floor": np.floor,
    "ceil": np.ceil,
    "hypot": np.hypot,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
}


class TooLong(Exception):
    """The program would have more than `MAX_OPERATIONS`."""


class Program:
    """A list of operations, each on constants or on the results of earlier ones.

    Attributes:
        n_var: The number of variables. They are the first steps.
        operations: Each operation with its step, in order. A repeated one is computed once.
        objectives: The operands that are the objectives' values.
        violation: The operand that is the total violation.
        comparisons: Those that the constraints require.
    """

    def __init__(self, n_var: int) -> None:
        self.n_var = n_var
        self.operations: dict[Operation, Step] = {}
        self.objectives: list[Operand] = []
        self.violation: Operand = 0.0
        self.comparisons: list[Comparison] = []
        self._most_operations: float = MAX_OPERATIONS

    @property
    def equalities(self) -> list[Operand]:
        """The operands that an equality constraint requires to be 0."""
        return [each.difference for each in self.comparisons if each.sign == "=="]

    @contextlib.contextmanager
    def beyond_limit(self) -> Iterator[None]:
        """Add operations that the user has not written, and that the limit does not count."""
        room = self._most_operations - len(self.operations)
        self._most_operations = math.inf
        yield
        self._most_operations = len(self.operations) + room

    def apply(self, name: str, *operands: Operand) -> Operand:
        """Add an operation, or compute it at once if all its operands are constants."""
        if not any(isinstance(each, Step) for each in operands):
            with np.errstate(all="ignore"):
                return float(OPERATIONS[name](*operands))
        if len(self.operations) >= self._most_operations:
            raise TooLong
        return self.operations.setdefault(
            (name, *operands), Step(self.n_var + len(self.operations))
        )

    def power(self, base: Operand, exponent: Operand) -> Operand:
        if exponent in (2.0, 3.0, 4.0):  # far quicker than the library's `pow`
            square = self.apply("*", base, base)
            if exponent == 2.0:
                return square
            return self.apply("*", square, base if exponent == 3.0 else square)
        return self.apply("pow", base, exponent)

    def compare(self, sign: str, left: Operand, right: Operand) -> Operand:
        if sign == "!=":
            return self.apply("-", 1.0, self.apply("==", left, right))
        if sign.startswith(">"):
            return self.apply(sign.replace(">", "<"), right, left)
        return self.apply(sign, left, right)

    def least(self, a: Operand, b: Operand) -> Operand:
        return self.apply("if", self.apply("<", a, b), a, b)

    def greatest(self, a: Operand, b: Operand) -> Operand:
        return self.apply("if", self.apply("<", b, a), a, b)

    def remainder(self, a: Operand, b: Operand) -> Operand:
        whole = self.apply("floor", self.apply("/", a, b))
        return self.apply("-", a, self.apply("*", b, whole))

    def sign(self, a: Operand) -> Operand:
        return self.apply("-", self.apply("<", 0.0, a), self.apply("<", a, 0.0))

    def rounded(self, a: Operand) -> Operand:
        """Halves go away from zero, as in a spreadsheet."""
        size = self.apply("floor", self.apply("+", self.apply("fabs", a), 0.5))
        return self.apply("*", self.sign(a), size)

    def require(self, sign: str, left: Operand, right: Operand, tolerance: Tolerance) -> None:
        """Add how far a comparison is from holding to the violation."""
        smaller, greater = (right, left) if sign.startswith(">") else (left, right)
        difference = self.apply("-", smaller, greater)
        excess = difference
        if sign == "==":
            with self.beyond_limit():
                allowed = tolerance(difference) if callable(tolerance) else tolerance
            excess = self.apply("-", self.apply("fabs", difference), allowed)
        met = self.apply("<" if sign in ("<", ">") else "<=", excess, 0.0)
        missed = self.apply("if", met, 0.0, self.greatest(excess, _LEAST_VIOLATION))
        undefined = self.apply("-", excess, excess)  # 0, but NaN for either infinity
        missed = self.apply("+", missed, undefined)
        self.violation = self.apply("+", self.violation, missed)
        self.comparisons.append(Comparison(sign, left, right, difference, missed))
