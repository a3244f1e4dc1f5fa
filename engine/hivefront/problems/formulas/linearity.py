"""Finding the equalities of a program that are linear in its variables."""

import math

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.problems.formulas.program import Operand, Program, Step

MAX_EQUALITIES = 100


def linear_equalities(program: Program) -> Floats:
    """Return a row of A and b for each equality that reads Ax = b.

    A linear form is an array: a coefficient for each variable, and then a constant.
    """
    n_var = program.n_var
    forms: dict[int, Floats | None] = {}  # by step; None for a step that is not linear

    def form_of(operand: Operand) -> Floats | None:
        if isinstance(operand, Step) and operand.position >= n_var:
            return forms[operand.position]
        form = np.zeros(n_var + 1)
        if isinstance(operand, Step):
            form[operand.position] = 1.0
        else:
            form[-1] = operand
        return form

    needed = _steps_of_equalities(program)
    with np.errstate(all="ignore"):
        for (name, *operands), step in program.operations.items():
            if step.position in needed:
                forms[step.position] = _combined(name, [form_of(each) for each in operands])
    rows = []
    for form in map(form_of, program.equalities):
        if form is not None and form[:-1].any() and math.isfinite(np.abs(form).sum()):
            rows.append([*form[:-1], -form[-1]])  # the constant moves to the right side
    return frozen(np.reshape(rows[:MAX_EQUALITIES], (-1, n_var + 1)))


def _steps_of_equalities(program: Program) -> set[int]:
    """Find the positions of all steps that an equality depends on."""
    needed = {each.position for each in program.equalities if isinstance(each, Step)}
    for (_, *operands), step in reversed(program.operations.items()):
        if step.position in needed:
            needed.update(each.position for each in operands if isinstance(each, Step))
    return needed


def _combined(name: str, operands: list[Floats | None]) -> Floats | None:
    """Apply an operation to linear forms. Return None if the result is not linear."""
    if len(operands) != 2:
        return None
    a, b = operands
    if a is None or b is None:
        return None
    if name == "+":
        return a + b
    if name == "-":
        return a - b
    if name == "*" and _is_constant(b):
        return np.asarray(a * b[-1])
    if name == "*" and _is_constant(a):
        return np.asarray(b * a[-1])
    if name == "/" and _is_constant(b):
        return np.asarray(a / b[-1])
    return None


def _is_constant(form: Floats) -> bool:
    return not form[:-1].any()
