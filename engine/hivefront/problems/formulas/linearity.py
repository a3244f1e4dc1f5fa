"""Finding the equalities of a program that are linear in its variables."""

import math

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.problems.formulas.program import Operand, Program, Step

MAX_EQUALITIES = 100


def linear_equalities(program: Program) -> Floats:
    """Return a row of A and b for each that reads Ax = b."""
    n, needed = program.n_var, {e.position for e in program.equalities if isinstance(e, Step)}
    for (_, *operands), step in reversed(program.operations.items()):
        if step.position in needed:
            needed |= {each.position for each in operands if isinstance(each, Step)}
    forms: dict[int, Floats | None] = {}  # the coefficients, then the constant

    def form(operand: Operand) -> Floats | None:
        if isinstance(operand, Step) and operand.position >= n:
            return forms[operand.position]
        row = np.zeros(n + 1)
        row[operand.position if isinstance(operand, Step) else n] = (
            1.0 if isinstance(operand, Step) else operand
        )
        return row

    with np.errstate(all="ignore"):
        for (name, *operands), step in program.operations.items():
            if step.position in needed:
                forms[step.position] = _combined(name, [form(each) for each in operands])
    rows = [row for row in map(form, program.equalities) if row is not None]
    rows = [row for row in rows if row[:n].any() and math.isfinite(np.abs(row).sum())]
    return frozen(np.reshape(rows[:MAX_EQUALITIES], (-1, n + 1)) * np.r_[np.ones(n), -1.0])


def _combined(name: str, operands: list[Floats | None]) -> Floats | None:
    if len(operands) != 2 or (a := operands[0]) is None or (b := operands[1]) is None:
        return None
    if name in ("+", "-"):
        return a + b if name == "+" else a - b
    if name in ("*", "/") and not b[:-1].any():
        return np.asarray(a * b[-1] if name == "*" else a / b[-1])
    return np.asarray(b * a[-1]) if name == "*" and not a[:-1].any() else None
