"""Straight-line arithmetic on doubles, into which formulas are unrolled.

Truth is 1 or 0. An undefined value is NaN, and spreads to whatever depends on it.
"""

import operator
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

MAX_OPERATIONS = 50_000


class Step(NamedTuple):
    """The result of the operation at this position."""

    position: int


Operand = float | Step


def _comparison(test: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    return lambda a, b: np.nan if np.isnan(a) or np.isnan(b) else test(a, b)


# What each operation gives for constants. The named ones are the C library's functions.
FOLDS: dict[str, Callable[..., Any]] = {
    "+": np.add,
    "-": np.subtract,
    "*": np.multiply,
    "/": np.divide,
    "<": _comparison(operator.lt),
    "<=": _comparison(operator.le),
    "==": _comparison(operator.eq),
    "if": lambda test, then, otherwise: test if np.isnan(test) else then if test else otherwise,
    "pow": np.power,
    "fabs": np.abs,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "atan2": np.arctan2,
    **{
        name: getattr(np, name)
        for name in (
            *("sqrt", "cbrt", "exp", "log", "log10", "log2", "floor", "ceil", "hypot"),
            *("sin", "cos", "tan", "sinh", "cosh", "tanh"),
        )
    },
}


class TooLong(Exception):
    pass


class Program:
    """The first `n_var` steps are the variables."""

    def __init__(self, n_var: int) -> None:
        self.n_var = n_var
        self.operations: dict[tuple[Any, ...], Step] = {}  # in order; a repeat is shared
        self.objectives: list[Operand] = []
        self.violation: Operand = 0.0
        self.equalities: list[Operand] = []  # that must be 0

    def apply(self, name: str, *operands: Operand) -> Operand:
        if not any(isinstance(each, Step) for each in operands):
            with np.errstate(all="ignore"):
                return float(FOLDS[name](*operands))
        if len(self.operations) >= MAX_OPERATIONS:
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

    def require(self, sign: str, left: Operand, right: Operand, tolerance: float) -> None:
        """Add how far a comparison is from holding to the violation."""
        excess = self.apply("-", *((right, left) if sign.startswith(">") else (left, right)))
        if sign == "==":
            self.equalities.append(excess)
            excess = self.apply("-", self.apply("fabs", excess), tolerance)
        met = self.apply("<" if sign in ("<", ">") else "<=", excess, 0.0)
        missed = self.apply("if", met, 0.0, self.greatest(excess, 1e-300))
        undefined = self.apply("-", excess, excess)  # NaN for an infinity, even a welcome one
        self.violation = self.apply("+", self.violation, self.apply("+", missed, undefined))
