"""Constraints typed as formulas: the violation that a search sees, and the values for a result."""

import copy
from collections.abc import Mapping, Sequence

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.core.points import LEAST_GUIDING, MOST_GUIDING, UNDEFINED_FACTOR
from hivefront.problems.compiled_code import evaluate_rows
from hivefront.problems.constraints import ConstraintValues, judged
from hivefront.problems.formulas.machine_code import MachineCode
from hivefront.problems.formulas.program import FINITE, Comparison, Operand, Program
from hivefront.problems.formulas.term_sizes import TermSizes
from hivefront.problems.problem import Problem

_COLUMNS = 4  # for each comparison: its left side, its right side, its slack and its scale


def guide_where_undefined(program: Program) -> None:
    """Make the program's violation do what `violation_of` does for a Python function."""
    all_defined: Operand = program.apply(FINITE, program.violation)
    for objective in program.objectives:
        all_defined = program.apply("*", all_defined, program.apply(FINITE, objective))
    total: Operand = 0.0
    for comparison in program.comparisons:
        is_defined = program.apply(FINITE, comparison.missed)
        total = program.apply("+", total, program.apply("if", is_defined, comparison.missed, 0.0))
    within_range = program.least(program.greatest(total, LEAST_GUIDING), MOST_GUIDING)
    guiding = program.apply("*", within_range, UNDEFINED_FACTOR)
    undefined = program.apply("if", total, guiding, np.inf)
    program.violation = program.apply("if", all_defined, program.violation, undefined)


class ConstraintCode:
    """Computes each named constraint's values. It compiles on first use."""

    def __init__(
        self, program: Program, problem: Problem, named: Mapping[str, Sequence[Comparison]]
    ) -> None:
        """`named` has the comparisons of `program`. A constraint such as 1 <= x <= 2 has two."""
        report = copy.copy(program)
        report.operations = dict(program.operations)
        report.objectives = []
        report.violation = 0.0
        sizes = TermSizes(report, problem)
        with report.beyond_limit():
            for comparisons in named.values():
                for comparison in comparisons:
                    report.objectives += _columns_of(comparison, report, sizes)
        self._counts = {name: len(comparisons) for name, comparisons in named.items()}
        self._code = MachineCode(report)
        self.width = len(report.objectives)

    def values_at(self, X: Floats) -> dict[str, ConstraintValues]:
        """Of a constraint's comparisons, each design shows the one with the least slack."""
        with np.errstate(all="ignore"):
            table = evaluate_rows(self._code, X, self.width)[:, :-1]
        comparisons = table.reshape(len(X), self.width // _COLUMNS, _COLUMNS)
        constraints = {}
        first = 0
        for name, count in self._counts.items():
            own = comparisons[:, first : first + count]
            _, _, slacks, scales = own.transpose(2, 0, 1)
            with np.errstate(all="ignore"):
                shares = np.where(slacks == 0, 0.0, slacks / scales)
            value, limit, slack, scale = own[np.arange(len(X)), shares.argmin(axis=1)].T
            constraints[name] = judged(value, limit, slack, scale)
            first += count
        return constraints


def _columns_of(comparison: Comparison, program: Program, sizes: TermSizes) -> list[Operand]:
    difference = comparison.difference
    if comparison.sign == "==":
        room: Operand = 0.0
        shortfall = program.apply("fabs", difference)
    else:
        room = program.apply("-", 0.0, difference)
        shortfall = comparison.missed
    slack = program.apply("if", comparison.missed, program.apply("-", 0.0, shortfall), room)
    # A temperature between 390 and 410 has large terms, but a small scale.
    scale = program.least(sizes.size(difference), sizes.spread(difference))
    value = comparison.left
    limit = comparison.right
    if isinstance(value, float):  # as in 1 <= x
        value, limit = limit, value
    return [value, limit, slack, scale]
