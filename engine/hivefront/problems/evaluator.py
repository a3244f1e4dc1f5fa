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
from hivefront.problems.constraints import (
    Constraints,
)
from hivefront.problems.import_scope import ImportScope
from hivefront.problems.labels import WrongLabels, in_order_of
from hivefront.problems.output_limits import OutputLimit
from hivefront.problems.returned_values import (
    BadReturnValue,
    ValueReader,
    is_undefined,
)
from hivefront.problems.violation import violations_of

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
        value_names: Those of the constraint functions' values, once a call here has shown them.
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

    def doubts(self, seen: Floats) -> list[str]:
        """Say what looks like a mistake in some answers of a run."""
        return []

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
        for rows in self._repair_calls(len(X)):
            given = X[rows]
            try:
                with np.errstate(all="ignore"):
                    repaired[rows] = self._read_repaired(self.repair(given.copy()), given.shape)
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

    def _repair_calls(self, count: int) -> Sequence[int | slice]:
        """List the rows that each call of the repair gets."""
        if not self._declaration.vectorized:
            return range(count)
        if count == len(self._declaration.variables) > 1:  # columns could be taken for rows
            return [slice(1), slice(1, None)]
        return [slice(None)]

    def _read_repaired(self, returned: object, shape: tuple[int, ...]) -> Floats:
        try:
            ordered = in_order_of(self._declaration.variables, returned)
        except WrongLabels as error:
            raise BadReturnValue(f"{error}, from its repair") from None
        designs = np.asarray(ordered)
        if ordered is not returned:  # it is a tuple of columns
            designs = designs.T
        if designs.shape != shape:
            raise BadReturnValue(f"the shape {designs.shape} from its repair, not {shape}")
        return designs

    def _answer_rows(
        self, table: Floats, parts: Sequence[Floats], limits: Sequence[OutputLimit] = ()
    ) -> Floats:
        """Make answers from a table of objectives and outputs, and one for each constraint."""
        answers = np.zeros((len(table), self.width))
        answers[:, : self.n_obj] = table[:, : self.n_obj]
        answers[:, self.n_obj + 1 :] = table[:, self.n_obj :]
        excesses = [*parts, *(limit.excesses(table) for limit in limits)]
        if excesses:
            F = table[:, : self.n_obj]
            answers[:, self.n_obj] = violations_of(np.column_stack(excesses), F)
        return answers

    def _told_constraints(
        self, constraints: object, count: int, reader: ValueReader, *, required: bool
    ) -> list[Floats]:
        if constraints is not None:
            return [reader.table(constraints, count)]
        if required:
            name = self._declaration.name
            raise InputError(f"{name} has constraints, so tell needs their values too.")
        return []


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
        required = self._declaration.constrained
        parts = self._told_constraints(constraints, len(X), ValueReader(), required=required)
        objectives = ValueReader(self._declaration.objectives).table(F, len(X))
        return self._answer_rows(np.hstack([objectives, self.compiled_outputs(X)]), parts)

    def constraint_values(self, X: Floats, answers: Floats, seen: Floats) -> Constraints:
        return self._constraint_code.values_at(X) if self._constraint_code else {}
