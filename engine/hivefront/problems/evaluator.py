"""Calling a problem's functions, and turning what they return or raise into answers.

The answer for one design is a row of numbers: its objectives, its violation and its outputs. The
values of Python constraint functions follow. Only a call tells how many those are.
"""

import abc
import math
from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import EvaluationError, HivefrontError, InputError, describe_fault
from hivefront.problems.compiled_code import Code, evaluate_rows
from hivefront.problems.constraint_functions import (
    MOST_KEPT_VALUES,
    guessed_names,
    names_in_answer,
)
from hivefront.problems.constraints import (
    Constraints,
    judged,
    made_different,
    scale_about_zero,
    spread_of,
)
from hivefront.problems.import_scope import ImportScope
from hivefront.problems.output_limits import OutputLimit, SplitConstraints
from hivefront.problems.returned_values import (
    BadReturnValue,
    is_undefined,
    numbers_in,
    table_in,
)
from hivefront.problems.violation import violation_of, violations_of

_MOST_VARIABLES_SHOWN = 8

Function = Callable[[Floats], object]


class Declaration(Protocol):
    """What an evaluator reads of its problem."""

    name: str
    variables: tuple[str, ...]
    objectives: tuple[str, ...]
    outputs: tuple[str, ...]
    constrained: bool
    vectorized: bool


class ConstraintReader(Protocol):
    """Computes the values of constraints that are machine code."""

    def values_at(self, X: Floats) -> Constraints: ...


class Evaluator(abc.ABC):
    """Gives the answers for one problem's designs.

    Attributes:
        n_obj: The number of objectives, which is also the violation's column in an answer.
        width: The length of an answer, without the values of constraint functions.
        returns_designs: Whether `evaluate` ends each answer with the design that it belongs to.
        code: The objectives as machine code, if they are compiled.
        repair: The user's repair function, if there is one.
        scope: The modules beside the problem's Python file, if it came from one.
        function_names: Those of the constraint functions. A lambda's is empty.
        value_names: Those of their values, once a call in this process has shown them.
        equalities: A row of A and b for each constraint that is known to read Ax = b.
    """

    def __init__(self, declaration: Declaration) -> None:
        self._declaration = declaration
        self._returned_names = (*declaration.objectives, *declaration.outputs)
        self.n_obj = len(declaration.objectives)
        self.width = len(self._returned_names) + 1
        self.returns_designs = False
        self.code: Code | None = None
        self.repair: Function | None = None
        self.scope: ImportScope | None = None
        self.function_names: Sequence[str] = ()
        self.value_names: Sequence[str] = ()
        self.equalities: Floats = frozen(np.empty((0, len(declaration.variables) + 1)))

    def __getstate__(self) -> dict[str, object]:
        # Its modules belong to this process, and a call must not change how it is pickled.
        return {**vars(self), "scope": None, "value_names": ()}

    @property
    def log_width(self) -> int:
        """The least length of a row in a run's log. It holds an answer, then its design."""
        return self.width + len(self._declaration.variables)

    @abc.abstractmethod
    def evaluate(self, X: Floats) -> Floats:
        """Return an answer for each row of X."""

    @abc.abstractmethod
    def answers_from(self, F: object, constraints: object, X: Floats) -> Floats:
        """Make answers of the values that the user has computed for X, and passed to `tell`."""

    @abc.abstractmethod
    def constraint_values(self, X: Floats, answers: Floats, seen: Floats) -> Constraints:
        """Say how designs stand with each constraint, without a call to Python.

        `answers` are those of X. `seen` are answers from all over the run, and give the scales.
        """

    def compiled_outputs(self, X: Floats) -> Floats:
        """Compute the outputs that are machine code. A run's log does not keep those."""
        return np.empty((len(X), 0))

    def enter_scope(self) -> None:
        """Let the problem's functions import the modules beside their file."""
        if self.scope:
            self.scope.enter()

    def apply_repair(self, X: Floats) -> Floats:
        """Repair each design. One for which the repair is undefined stays as it is."""
        if self.repair is None:
            return X
        self.enter_scope()
        repaired = X.copy()
        calls = [slice(None)] if self._declaration.vectorized else range(len(X))
        for rows in calls:
            given = X[rows]
            try:
                with np.errstate(all="ignore"):
                    returned = np.asarray(self.repair(given.copy()))
                if returned.shape != given.shape:
                    shapes = f"the shape {returned.shape} from its repair, not {given.shape}"
                    raise BadReturnValue(shapes)
                repaired[rows] = returned
            except (Exception, SystemExit) as error:
                self.answer_for_error(error, np.atleast_2d(given))  # raises, unless undefined
        return np.where(np.isfinite(repaired).all(axis=1, keepdims=True), repaired, X)

    def answer_for_error(self, error: BaseException, X: Floats) -> Sequence[float]:
        """Return the answer of an invalid design for undefined arithmetic, such as 1/0.

        Any other error ends the run: it is raised as an `EvaluationError` that names the design.
        """
        problem = self._declaration
        if isinstance(error, HivefrontError):
            raise error
        if is_undefined(error):
            invalid = [math.nan] * self.width
            invalid[self.n_obj] = math.inf
            return invalid
        if isinstance(error, BadReturnValue):
            what = f"returned {error}"
        else:
            what = f"raised {describe_fault(error)}"
        what = " ".join(what.split())
        where = self.design_text(X[0])
        if len(X) > 1:
            where += f", or another of a batch of {len(X)}"
        message = f"{problem.name} {what} (at {where})"
        raise EvaluationError(message, tuple(X[0]), reason=f"it {what}") from error

    def design_text(self, x: Floats) -> str:
        """Name a design in a message."""
        pairs = zip(self._declaration.variables, x, strict=True)
        values = [f"{name} = {value:.6g}" for name, value in pairs]
        text = ", ".join(values[:_MOST_VARIABLES_SHOWN])
        if len(values) > _MOST_VARIABLES_SHOWN:
            text += ", …"
        return text

    def _answer_rows(
        self,
        values: object,
        constraints: Sequence[object],
        count: int,
        limits: Sequence[OutputLimit] = (),
    ) -> Floats:
        """Make `count` answers from tables: one of objectives and outputs, some of constraints."""
        table = table_in(values, count, self._returned_names)
        answers = np.zeros((count, self.width))
        answers[:, : self.n_obj] = table[:, : self.n_obj]
        answers[:, self.n_obj + 1 :] = table[:, self.n_obj :]
        parts = [table_in(each, count) for each in constraints]
        excesses = [*parts, *(limit.excesses(table) for limit in limits)]
        if excesses:
            F = table[:, : self.n_obj]
            answers[:, self.n_obj] = violations_of(np.column_stack(excesses), F)
        counts = [part.shape[1] for part in parts]
        self._note_names(constraints, counts)
        if sum(counts) > MOST_KEPT_VALUES:
            parts = [part.max(axis=1, keepdims=True, initial=-np.inf) for part in parts]
        return np.hstack([answers, *parts]) if parts else answers

    def _note_names(self, constraints: Sequence[object], counts: Sequence[int]) -> None:
        """Learn the names of the constraints' values from what a call has returned."""
        if not self.value_names:
            names = self.function_names if len(self.function_names) == len(counts) else None
            self.value_names = names_in_answer(names or [""] * len(counts), constraints, counts)

    def _constraint_tables(self, constraints: object, *, required: bool) -> list[object]:
        if constraints is not None:
            return [constraints]
        if required:
            name = self._declaration.name
            raise InputError(f"{name} has constraints, so tell needs their values too.")
        return []


class PythonEvaluator(Evaluator):
    """Calls the user's Python functions.

    Attributes:
        function: Returns the objectives, then the outputs.
        constraints: The functions whose values must be at most 0.
        limits: The limits on objectives and outputs.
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

    @property
    def objectives_only(self) -> bool:
        """Whether there are no constraints, no outputs and no repair."""
        return not (self.constraints or self.limits or self._declaration.outputs or self.repair)

    def evaluate(self, X: Floats) -> Floats:
        self.enter_scope()
        with np.errstate(all="ignore"):
            if not self._declaration.vectorized or len(X) == 0:
                return self._stacked([self.evaluate_one(x) for x in X])
            try:
                return self._evaluate_together(X)
            except (Exception, SystemExit) as error:
                if len(X) > 1 and is_undefined(error):  # find out for which designs
                    return self._stacked([self.evaluate(x[None])[0].tolist() for x in X])
                return np.array([self.answer_for_error(error, X)])

    def evaluate_one(self, x: Floats) -> Sequence[float]:
        """Return the answer for one design of a function that is not vectorised."""
        try:
            values, constraints = self._call_functions(x)
            numbers = numbers_in(values, self._returned_names)
            excesses = [excess for each in constraints for excess in numbers_in(each)]
            kept = excesses.copy()
            if len(kept) > MOST_KEPT_VALUES or (kept and not self.value_names):
                kept = self._values_to_keep(constraints)
            for limit in self.limits:
                excesses.append(limit.excess(numbers))
            objectives = numbers[: self.n_obj]
            violation = violation_of(excesses, objectives)
            return (*objectives, violation, *numbers[self.n_obj :], *kept)
        except (Exception, SystemExit) as error:
            return self.answer_for_error(error, x[None])

    def answers_from(self, F: object, constraints: object, X: Floats) -> Floats:
        only_limits = bool(self.limits) and not self.constraints  # those follow from F
        required = self._declaration.constrained and not only_limits
        tables = self._constraint_tables(constraints, required=required)
        return self._answer_rows(F, tables, len(X), self.limits)

    def constraint_values(self, X: Floats, answers: Floats, seen: Floats) -> Constraints:
        count = answers.shape[1] - self.width
        names = list(self.value_names)
        if len(names) != count:
            names = guessed_names(self.function_names, count)
        entries = []
        for column in range(self.width, self.width + count):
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

    def _evaluate_together(self, X: Floats) -> Floats:
        values, constraints = self._call_functions(X)
        return self._answer_rows(values, constraints, len(X), self.limits)

    def _call_functions(self, X: Floats) -> tuple[object, list[object]]:
        """Return what the function returns, and what each constraint returns."""
        try:
            values = self.function(X.copy())
        except (ArithmeticError, ValueError) as error:
            if not self._may_guide(error, X):
                raise
            # Only for guidance. They may rely on the function's work, so any error is passed over.
            undefined = np.full((*X.shape[:-1], len(self._returned_names)), math.nan)
            return undefined, [_value_or_nan(constraint, X) for constraint in self.constraints]
        constraints = []
        for constraint in self.constraints:
            try:
                constraints.append(constraint(X.copy()))
            except (ArithmeticError, ValueError) as error:
                if not self._may_guide(error, X):
                    raise
                constraints.append(math.nan)
        return values, constraints

    def _may_guide(self, error: Exception, X: Floats) -> bool:
        """Say whether an error is an undefined value of one design, which has constraints."""
        one_design = X.ndim == 1 or len(X) == 1
        return one_design and bool(self.constraints) and is_undefined(error)

    def _values_to_keep(self, constraints: Sequence[object]) -> list[float]:
        parts = [numbers_in(each) for each in constraints]
        values = [value for part in parts for value in part]
        if not any(map(math.isnan, values)):  # an undefined call may have hidden some
            self._note_names(constraints, [len(part) for part in parts])
        if len(values) > MOST_KEPT_VALUES:
            return [float(np.max(part, initial=-np.inf)) for part in parts]
        return values

    def _stacked(self, answers: Sequence[Sequence[float]]) -> Floats:
        """Make a table. Where an answer lacks the constraints' values, they are NaN."""
        width = max(map(len, answers), default=self.width)
        table = np.full((len(answers), width), math.nan)
        for row, answer in zip(table, answers, strict=True):
            known = width if len(answer) == width else self.width
            row[:known] = answer[:known]
        return table


def _value_or_nan(constraint: Function, X: Floats) -> object:
    try:
        returned = constraint(X.copy())
        numbers_in(returned)
    except Exception:
        return math.nan
    return returned


class CompiledEvaluator(Evaluator):
    """Calls machine code: a benchmark's, or that of a problem typed as formulas."""

    code: Code

    def __init__(
        self,
        declaration: Declaration,
        code: Code,
        output_code: Code | None = None,
        constraint_code: ConstraintReader | None = None,
    ) -> None:
        super().__init__(declaration)
        self.code = code
        self._output_code = output_code
        self._constraint_code = constraint_code

    def evaluate(self, X: Floats) -> Floats:
        self.enter_scope()
        with np.errstate(all="ignore"):
            return np.hstack([evaluate_rows(self.code, X, self.n_obj), self.compiled_outputs(X)])

    def compiled_outputs(self, X: Floats) -> Floats:
        if self._output_code is None:
            return super().compiled_outputs(X)
        with_violation = evaluate_rows(self._output_code, X, len(self._declaration.outputs))
        return with_violation[:, :-1]

    def answers_from(self, F: object, constraints: object, X: Floats) -> Floats:
        tables = self._constraint_tables(constraints, required=self._declaration.constrained)
        if self._output_code:
            objectives = table_in(F, len(X), self._declaration.objectives)
            F = np.hstack([objectives, self.compiled_outputs(X)])
        return self._answer_rows(F, tables, len(X))[:, : self.width]

    def constraint_values(self, X: Floats, answers: Floats, seen: Floats) -> Constraints:
        return self._constraint_code.values_at(X) if self._constraint_code else {}
