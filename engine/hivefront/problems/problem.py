"""A problem: bounded variables, objectives to minimise or maximise, and constraints."""

import collections
import functools
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple, Protocol, Self

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Bools, Floats, frozen
from hivefront.core.compiled import call_objective, compile_objective, entry_point
from hivefront.errors import EvaluationError, HivefrontError, InputError

MAX_VARIABLES = 1000
MAX_OBJECTIVES = 30
MAX_BOUND = 1e150

# Python 3.14 reworded the first into the second.
_DOMAIN_ERROR = re.compile(r"math domain error|expected a (\w+ input|number in range from -1)")

Function = Callable[[Floats], Any]


class Code(Protocol):
    """An objective as a C function, with the constants that it reads."""

    @property
    def data(self) -> Floats: ...

    def address(self) -> int: ...


class Compiled(NamedTuple):
    """The code of an objective that numba compiles."""

    function: Callable[..., float]
    data: Floats

    def address(self) -> int:
        return int(compile_objective(self.function).address)


class Problem:
    """A problem to optimise.

    `function(x)` returns the objective values. `objectives` is their number or their names.
    `constraints` is a function of x, or several, whose values must all be at most 0.
    `maximize` lists objectives, and `integers` variables, by name or by position from 0.

    >>> problem = Problem(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), lower=[-5], upper=[5])
    >>> problem.evaluate([[1.0]])
    (array([[1., 1.]]), array([0.]))
    """

    def __init__(
        self,
        function: Function,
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
    ) -> None:
        self._function = function
        self._constraints = (constraints,) if callable(constraints) else tuple(constraints)
        if not all(map(callable, (function, *self._constraints))):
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
        problem = cls(_never_called, *arguments, **options)
        problem._compiled, problem._front, problem.constrained = compiled, front, constrained
        return problem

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
        F, violation = np.empty((len(points), self.n_obj)), np.empty(len(points))
        if self._compiled is None:
            for row, x in enumerate(points):
                F[row], violation[row] = self._call(x)
        else:
            _evaluate_rows(self._compiled.address(), self._compiled.data, points, F, violation)
        violation[~(np.isfinite(F).all(axis=1) & np.isfinite(violation))] = np.inf
        return F, violation

    def _ask(self, x: Floats) -> tuple[Any, list[Any]]:
        return self._function(x.copy()), [each(x.copy()) for each in self._constraints]

    def _call(self, x: Floats) -> tuple[Floats, float]:
        """Evaluate one point in Python. Arithmetic without an answer makes the point invalid."""
        try:
            with np.errstate(all="ignore"):
                answer, parts = self._ask(x)
                values, excess = _real(answer), list(map(_real, parts))
        except HivefrontError:
            raise
        except (Exception, SystemExit) as error:
            if _is_undefined(error):
                return np.full(self.n_obj, np.nan), math.inf
            raise self._failure(f"raised {type(error).__name__}: {error}", x) from error
        if len(values) != self.n_obj:
            raise self._failure(f"returned {len(values)} objectives instead of {self.n_obj}", x)
        if not all(np.isfinite(part).all() for part in excess):
            return values, math.inf
        return values, float(sum(part[part > 0].sum() for part in excess))

    def _failure(self, what: str, x: Floats) -> EvaluationError:
        shown = [f"{name} = {value:.6g}" for name, value in zip(self.variables, x, strict=True)]
        where = ", ".join(shown[:8]) + (", …" if len(shown) > 8 else "")
        return EvaluationError(f"{self.name} {' '.join(what.split())} (at {where})", tuple(x))


@entry_point
def _evaluate_rows(address: int, data: Floats, X: Floats, F: Floats, violation: Floats) -> None:
    for row in range(len(X)):
        violation[row] = call_objective(address, X[row:], F[row:], data)


def _never_called(x: Floats) -> None:
    raise AssertionError("A compiled problem has no Python function.")


def _is_undefined(error: BaseException) -> bool:
    """Tell `1/0` and `math.sqrt(-1)`, which NumPy would turn into inf and NaN, from real faults."""
    return isinstance(error, ArithmeticError) or (
        type(error) is ValueError and _DOMAIN_ERROR.match(str(error)) is not None
    )


def _real(values: Any) -> Floats:
    array = np.asarray(values).ravel()
    if array.dtype.kind == "c":  # Python's (-1) ** 0.5
        array = np.where(array.imag == 0, array.real, np.nan)
    elif array.dtype.kind == "b":
        raise TypeError("it must return numbers, not True or False")
    elif array.dtype.kind == "O" and None in array.tolist():
        raise TypeError("it must return numbers, not None")
    return array.astype(np.float64)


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
