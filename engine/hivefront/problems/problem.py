"""A problem: bounded variables, objectives to minimise or maximise, and constraints."""

import collections
import functools
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Bools, Floats, frozen
from hivefront.errors import EvaluationError, HivefrontError, InputError, describe_fault
from hivefront.problems.answers import (
    Misshapen,
    is_undefined,
    numbers_in,
    table_in,
    violation_of,
    violations_of,
)
from hivefront.problems.code import Code, evaluate_rows
from hivefront.problems.scope import Scope

MAX_VARIABLES = 1000
MAX_OBJECTIVES = 30
MAX_BOUND = 1e150

Function = Callable[[Floats], Any]


class Problem:
    """A problem to optimise.

    `function(x)` returns the objective values. `objectives` is their number or their names.
    `constraints` is a function of x, or several, whose values must all be at most 0.
    `maximize` lists objectives, and `integers` variables, by name or by position from 0.
    If `vectorized`, the functions take an array with a row for each design, and return one.
    A problem that is only solved by `Run.ask` and `Run.tell` needs no function: pass None.

    >>> problem = Problem(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), lower=[-5], upper=[5])
    >>> problem.evaluate([[1.0]])
    (array([[1., 1.]]), array([0.]))
    """

    def __init__(
        self,
        function: Function | None,
        lower: Iterable[float],
        upper: Iterable[float],
        objectives: int | Sequence[str] = 2,
        *,
        constraints: Function | Sequence[Function] = (),
        maximize: Iterable[int | str] = (),
        variables: Sequence[str] | None = None,
        integers: Iterable[int | str] = (),
        name: str = "My problem",
        description: str = "",
        vectorized: bool = False,
    ) -> None:
        self._function = _no_function if function is None else function
        self.vectorized = bool(vectorized)
        self._constraints = (constraints,) if callable(constraints) else tuple(constraints)
        if not all(map(callable, (self._function, *self._constraints))):
            raise InputError("The objectives and the constraints must be functions of x.")
        self.name, self.description = str(name), str(description)
        self.constrained = bool(self._constraints)

        lows, highs = _as_list(lower, "lower"), _as_list(upper, "upper")
        if len(lows) != len(highs):
            raise InputError(f"There are {len(lows)} lower bounds but {len(highs)} upper bounds.")
        given = len(lows) if variables is None else variables
        self.variables = _names(given, "x", "variables", 1, MAX_VARIABLES)
        if len(self.variables) != len(lows):
            raise InputError(f"There are {len(self.variables)} variables but {len(lows)} bounds.")
        self.objectives = _names(objectives, "f", "objectives", 2, MAX_OBJECTIVES)
        columns = (*self.variables, *self.objectives)
        repeated, count = collections.Counter(columns).most_common(1)[0]
        if count > 1:
            raise InputError(f"The name {repeated!r} is used twice.")
        self.integer: Bools = _mask(integers, self.variables, "integers")
        self.maximize: Bools = _mask(maximize, self.objectives, "maximize")
        self.signs: Floats = frozen(np.where(self.maximize, -1.0, 1.0))  # F * signs is minimised
        bounds = list(map(checked_bounds, self.variables, lows, highs, self.integer))
        self.lower: Floats = frozen([low for low, _ in bounds])
        self.upper: Floats = frozen([high for _, high in bounds])

        # What `problem_from_source` needs to make the problem again, as JSON types.
        self.source: Mapping[str, Any] | None = None
        self._scope: Scope | None = None  # of its file
        self._compiled: Code | None = None
        self._front: Callable[[], Floats] | None = None

    @classmethod
    def _from_compiled(
        cls,
        compiled: Code,
        *arguments: Any,
        constrained: bool = False,
        front: Callable[[], Floats] | None = None,
        **options: Any,
    ) -> Self:
        problem = cls(None, *arguments, **options)
        problem._compiled, problem._front, problem.constrained = compiled, front, constrained
        return problem

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_scope": None}

    def __repr__(self) -> str:
        return f"<Problem {self.name}: {self.n_var} variables, {self.n_obj} objectives>"

    @property
    def n_var(self) -> int:
        return len(self.variables)

    @property
    def n_obj(self) -> int:
        return len(self.objectives)

    @property
    def compiled(self) -> bool:
        """Whether an evaluation is machine code, and so cheap, rather than a call to Python."""
        return self._compiled is not None

    def reference_front(self) -> Floats | None:
        """Return a sample of the true front, or None if it is not known."""
        return self._reference_front

    @functools.cached_property
    def _reference_front(self) -> Floats | None:
        return None if self._front is None else frozen(self._front())

    def evaluate(self, X: ArrayLike) -> tuple[Floats, Floats]:
        """Return the objectives of each row of X, in the user's signs, and its violation.

        A violation of 0 means feasible. It is infinite where a value is undefined.
        """
        points = np.array(X, dtype=np.float64, order="C", ndmin=2)
        if points.shape[1:] != (self.n_var,):
            raise InputError(f"X must have the shape (n, {self.n_var}), not {points.shape}.")
        answers = self._answers(points)
        F, violation = answers[:, : self.n_obj].copy(), answers[:, self.n_obj].copy()
        violation[~(np.isfinite(F).all(axis=1) & np.isfinite(violation))] = np.inf
        return F, violation

    @property
    def _simple(self) -> bool:
        """Whether the function's own answer is all there is to an evaluation."""
        return not self._constraints

    def _nearest_designs(self, X: Floats) -> Floats:
        return np.clip(np.where(self.integer, np.floor(X + 0.5), X), self.lower, self.upper)

    def _answers(self, X: Floats) -> Floats:
        """Return a row for each design: its objectives, then its violation."""
        if self._scope:
            self._scope.enter()
        with np.errstate(all="ignore"):
            if self._compiled:
                return evaluate_rows(self._compiled, X, self.n_obj)
            if not self.vectorized or len(X) == 0:
                return np.array(list(map(self._answer, X)), float).reshape(len(X), self.n_obj + 1)
            try:
                return self._table(*self._ask(X), len(X))
            except (Exception, SystemExit) as error:
                if len(X) > 1 and is_undefined(error):  # only some of them may be
                    return np.concatenate([self._answers(x[None]) for x in X])
                return np.array([self._excuse(error, X)])

    def _table(self, answer: Any, constraints: list[Any], count: int) -> Floats:
        answers = np.zeros((count, self.n_obj + 1))
        answers[:, :-1] = table_in(answer, count, self.objectives)
        if constraints:
            answers[:, -1] = violations_of(np.hstack([table_in(c, count) for c in constraints]))
        return answers

    def _told(self, F: Any, constraints: Any, count: int) -> Floats:
        if constraints is None and self.constrained:
            raise InputError(f"{self.name} has constraints, so tell needs their values too.")
        try:
            return self._table(F, [] if constraints is None else [constraints], count)
        except Misshapen as error:
            raise InputError(f"tell was given {error}.") from None

    def _answer(self, x: Floats) -> Sequence[float]:
        """The same for one design of a function that is not vectorised."""
        try:
            answer, parts = self._ask(x)
            violation = violation_of([each for part in parts for each in numbers_in(part)])
            return (*numbers_in(answer, self.objectives), violation)
        except (Exception, SystemExit) as error:
            return self._excuse(error, x[None])

    def _ask(self, X: Floats) -> tuple[Any, list[Any]]:
        return self._function(X.copy()), [each(X.copy()) for each in self._constraints]

    def _excuse(self, error: BaseException, X: Floats) -> Sequence[float]:
        """Arithmetic without an answer makes a design invalid. Any other error ends the run."""
        if isinstance(error, HivefrontError):
            raise error
        if is_undefined(error):
            return (*[math.nan] * self.n_obj, math.inf)
        what = (
            f"returned {error}"
            if isinstance(error, Misshapen)
            else f"raised {describe_fault(error)}"
        )
        shown = [f"{name} = {value:.6g}" for name, value in zip(self.variables, X[0], strict=True)]
        where = ", ".join(shown[:8]) + (", …" if len(shown) > 8 else "")
        where += f", or another of a batch of {len(X)}" * (len(X) > 1)
        message = f"{self.name} {' '.join(what.split())} (at {where})"
        raise EvaluationError(message, tuple(X[0])) from error


def _no_function(x: Floats) -> None:
    raise InputError("This problem has no function. Evaluate it yourself, with ask and tell.")


def _as_list(bounds: Iterable[float], side: str) -> list[Any]:
    if isinstance(bounds, str) or not np.iterable(bounds):
        raise InputError(f"{side} must be a list with one bound for each variable.")
    return list(bounds)


def _names(given: Any, prefix: str, what: str, least: int, most: int) -> tuple[str, ...]:
    counted = isinstance(given, int | np.integer)
    if not counted and (isinstance(given, str) or not np.iterable(given)):
        raise InputError(f"{what} must be a whole number or a list of names.")
    count = given if counted else len(given)
    if not least <= count <= most:
        raise InputError(f"A problem has from {least} to {most:,} {what}, not {count:,}.")
    return tuple(f"{prefix}{i + 1}" for i in range(count)) if counted else tuple(map(str, given))


def _mask(chosen: Iterable[int | str], names: tuple[str, ...], option: str) -> Bools:
    """Mark names given by name or position; one flag for each name is accepted too."""
    entries = [chosen] if isinstance(chosen, str | int) else list(chosen)
    flags = [isinstance(entry, bool | np.bool_) for entry in entries]
    if len(entries) == len(names) and all(flags):
        return frozen(entries, bool)
    for entry, flag in zip(entries, flags, strict=True):
        if flag or (entry not in names and entry not in range(len(names))):
            raise InputError(
                f"{option} lists {entry!r}, which is none of: {', '.join(names[:30])}."
            )
    return frozen([i in entries or name in entries for i, name in enumerate(names)], bool)


def checked_bounds(name: str, lower: Any, upper: Any, integer: Any) -> tuple[float, float]:
    try:
        low, high = float(lower), float(upper)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"Variable {name} needs two numbers as its bounds.") from None
    if not (abs(low) <= MAX_BOUND and abs(high) <= MAX_BOUND):
        raise InputError(f"Variable {name} needs finite bounds, within ±{MAX_BOUND:g}.")
    if low > high:
        raise InputError(f"Variable {name} has its lower bound {low:g} above its upper {high:g}.")
    if not integer:
        return low, high
    if math.ceil(low) > math.floor(high):
        raise InputError(f"Variable {name} has no whole number between {low:g} and {high:g}.")
    return math.ceil(low), math.floor(high)
