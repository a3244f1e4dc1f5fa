"""Calling a user's Python functions."""

import copy
import math
from collections.abc import Sequence

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.problems.constraint_functions import MOST_KEPT_VALUES, guessed_names, names_in_answer
from hivefront.problems.constraints import (
    Constraints,
    judged,
    made_different,
    scale_about_zero,
    spread_of,
)
from hivefront.problems.evaluator import Declaration, Evaluator, Function
from hivefront.problems.output_limits import SplitConstraints
from hivefront.problems.returned_values import ValueReader, is_square, is_undefined
from hivefront.problems.violation import violation_of


class PythonEvaluator(Evaluator):
    """Calls the user's Python functions.

    Attributes:
        function: Returns the objectives, then the outputs.
        constraints: The functions whose values must be at most 0.
        function_names: Their names. A lambda's is empty.
        limits: The limits on objectives and outputs.
        reader: Reads what `function` returns.
    """

    def __init__(
        self,
        declaration: Declaration,
        function: Function,
        constraints: SplitConstraints,
        repair: Function | None = None,
    ) -> None:
        super().__init__(declaration)
        self.function = function
        self.repair = repair
        self.constraints = constraints.functions
        self.function_names = constraints.function_names
        self.limits = constraints.limits
        self.reader = ValueReader(self._returned_names)
        self._constraint_readers = [ValueReader() for _ in self.constraints]

    @property
    def objectives_only(self) -> bool:
        """Whether there are no constraints, no outputs and no repair."""
        return not (self.constraints or self.limits or self._declaration.outputs or self.repair)

    def evaluate(self, X: Floats) -> Floats:
        self.enter_scope()
        with np.errstate(all="ignore"):
            if not self._declaration.vectorized or len(X) <= 1:
                return self._stacked([self.evaluate_one(x) for x in X])
            if self._may_be_misread(len(X)):
                return self._stacked([self.evaluate_one(X[0]), *self.evaluate(X[1:]).tolist()])
            try:
                return self._evaluate_together(X)
            except (Exception, SystemExit) as error:
                if not is_undefined(error):
                    self.answer_for_error(error, X)  # it raises
            return self._stacked([self.evaluate_one(x) for x in X])  # to see which are undefined

    def evaluate_one(self, x: Floats) -> Sequence[float]:
        """Return the answer for one design."""
        try:
            return self._evaluate_alone(x)
        except (Exception, SystemExit) as error:
            return self.answer_for_error(error, x[None])

    def answers_from(self, F: object, constraints: object, X: Floats) -> Floats:
        only_limits = bool(self.limits) and not self.constraints  # those follow from F
        required = self._declaration.constrained and not only_limits
        reader = ValueReader()
        parts = self._told_constraints(constraints, len(X), reader, required=required)
        if reader.labels:
            self.value_names = names_in_answer([""], [reader.labels], [parts[0].shape[1]])
        return self._answers_with_values(self.reader.table(F, len(X)), parts)

    def constraint_values(self, X: Floats, answers: Floats, seen: Floats) -> Constraints:
        names = self._names_of_values(answers)
        entries = []
        for column in range(self.width, answers.shape[1]):
            excesses = answers[:, column]
            entries.append(judged(excesses, 0.0, -excesses, scale_about_zero(seen[:, column])))
        for limit in self.limits:
            column = limit.column if limit.column < self.n_obj else limit.column + 1
            size = abs(limit.bound) or scale_about_zero(seen[:, column])
            scale = min(size, spread_of(seen[:, column]))
            slack = limit.sign * (limit.bound - answers[:, column])
            entries.append(judged(answers[:, column], limit.bound, slack, scale))
            names.append(limit.name)
        return dict(zip(made_different(names), entries, strict=True))

    def doubts(self, seen: Floats) -> list[str]:
        """NumPy turns a comparison into 1 or 0 when it stands in an array with numbers."""
        for name, values in zip(self._names_of_values(seen), seen.T[self.width :], strict=True):
            ones = values == 1
            zeros = values == 0
            if ones.any() and zeros.any() and (ones | zeros | np.isnan(values)).all():
                return [
                    f"The constraint {name} gave only 0 and 1, and fails where it is 1. If it is a "
                    "comparison, that is the wrong way round: write a <= b as a - b."
                ]
        return []

    def _names_of_values(self, answers: Floats) -> list[str]:
        count = answers.shape[1] - self.width
        if len(self.value_names) == count:
            return list(self.value_names)
        return guessed_names(self.function_names, count)

    def _may_be_misread(self, count: int) -> bool:
        """Say whether a mistake could give a first batch of this size the right shape by chance.

        Columns may stand in the place of rows, or `x[0]` in the place of `X[:, 0]`.
        """
        sizes = (len(self._returned_names), len(self._declaration.variables))
        return not self.reader.has_read and count in sizes

    def _evaluate_alone(self, x: Floats) -> Sequence[float]:
        undefined = False
        try:
            numbers = self._call_alone(self.function, self.reader, x)
        except (ArithmeticError, ValueError) as error:
            if not (self.constraints and is_undefined(error)):
                raise
            undefined = True  # the constraints can still guide the search
            numbers = [math.nan] * len(self._returned_names)
        parts = []
        excesses: list[float] = []
        for constraint, reader in zip(self.constraints, self._constraint_readers, strict=True):
            try:
                part = self._call_alone(constraint, reader, x)
            except Exception as error:
                if not (undefined or is_undefined(error)):  # it may need the function's work
                    raise
                part = [math.nan]
            parts.append(part)
            excesses += part
        kept = excesses.copy()
        if kept and not self.value_names and not any(map(math.isnan, kept)):
            self._learn_names([len(part) for part in parts])
        if len(kept) > MOST_KEPT_VALUES:
            kept = [float(np.max(part, initial=-np.inf)) for part in parts]
        for limit in self.limits:
            excesses.append(limit.excess(numbers))
        objectives = numbers[: self.n_obj]
        violation = violation_of(excesses, objectives)
        return (*objectives, violation, *numbers[self.n_obj :], *kept)

    def _call_alone(self, function: Function, reader: ValueReader, x: Floats) -> Sequence[float]:
        if not self._declaration.vectorized:
            return reader.numbers(function(x.copy()))
        numbers: list[float] = reader.table(function(x[None].copy()), 1)[0].tolist()
        return numbers

    def _evaluate_together(self, X: Floats) -> Floats:
        table = self.reader.table(self.function(X.copy()), len(X))
        parts = []
        for constraint, reader in zip(self.constraints, self._constraint_readers, strict=True):
            returned = constraint(X.copy())
            if not reader.has_read and is_square(returned, len(X)):
                returned = copy.deepcopy(returned)
                _show_orientation(constraint, reader, X)
            parts.append(reader.table(returned, len(X)))
        if not self.value_names:
            self._learn_names([part.shape[1] for part in parts])
        return self._answers_with_values(table, parts)

    def _answers_with_values(self, table: Floats, parts: Sequence[Floats]) -> Floats:
        answers = self._answer_rows(table, parts, self.limits)
        if sum(part.shape[1] for part in parts) > MOST_KEPT_VALUES:
            parts = [part.max(axis=1, keepdims=True, initial=-np.inf) for part in parts]
        return np.hstack([answers, *parts]) if parts else answers

    def _learn_names(self, counts: Sequence[int]) -> None:
        labels = [reader.labels for reader in self._constraint_readers]
        self.value_names = names_in_answer(self.function_names, labels, counts)

    def _stacked(self, answers: Sequence[Sequence[float]]) -> Floats:
        """Make a table. Where an answer lacks the constraints' values, they are NaN."""
        width = max(map(len, answers), default=self.width)
        table = np.full((len(answers), width), math.nan)
        for row, answer in zip(table, answers, strict=True):
            known = width if len(answer) == width else self.width
            row[:known] = answer[:known]
        return table


def _show_orientation(constraint: Function, reader: ValueReader, X: Floats) -> None:
    """Let the reader see an answer for one design, where rows and columns cannot be confused."""
    try:
        returned = constraint(X[:1].copy())
    except Exception:
        return
    if not is_square(returned, len(X)):  # or it has repeated what it knew of the whole batch
        reader.table(returned, 1)
