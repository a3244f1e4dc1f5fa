"""A problem: bounded variables, objectives to minimise or maximise, and constraints."""

import collections
import functools
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Bools, Floats, frozen
from hivefront.errors import InputError
from hivefront.problems.calling import answer_all
from hivefront.problems.code import Code
from hivefront.problems.limits import split_constraints
from hivefront.problems.scope import Scope
from hivefront.problems.variables import (
    MAX_VALUES,
    as_list,
    by_position,
    checked_bounds,
    checked_choices,
    checked_names,
    checked_values,
    mask_of,
    stepped_values,
)

MAX_VARIABLES = 1000
MAX_OBJECTIVES = 30

Function = Callable[[Floats], Any]


class Problem:
    """A problem to optimise.

    `function(x)` returns the objective values. `objectives` is their number or their names.
    `constraints` is a function of x, or several, whose values must all be at most 0. A text such
    as "stress <= 250" limits an output or an objective, and needs no further call.
    `maximize` lists objectives, and `integers` variables, by name or by position from 0.
    `steps`, `values` and `choices` give some variables a step, a list of allowed numbers, or names
    that have no order. The last two take no bounds: pass None. A choice is passed as its position.
    `outputs` names further values that the function returns after the objectives, to be reported.
    `repair(x)` returns the design to evaluate and to keep in the place of x.
    `units` gives names a unit, for labels. Nothing is converted.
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
        constraints: Function | str | Sequence[Function | str] = (),
        maximize: Iterable[int | str] = (),
        variables: Sequence[str] | None = None,
        integers: Iterable[int | str] = (),
        name: str = "My problem",
        description: str = "",
        vectorized: bool = False,
        steps: Mapping[Any, float] | None = None,
        values: Mapping[Any, Iterable[float]] | None = None,
        choices: Mapping[Any, Iterable[str]] | None = None,
        outputs: Sequence[str] = (),
        repair: Function | None = None,
        units: Mapping[str, str] | None = None,
    ) -> None:
        self._function = _no_function if function is None else function
        self.vectorized = bool(vectorized)
        self._repair = repair
        if not all(map(callable, (self._function, repair or len))):
            raise InputError("The objectives and a repair must be functions of x.")
        self.name, self.description = str(name), str(description)

        lows, highs = as_list(lower, "lower"), as_list(upper, "upper")
        if len(lows) != len(highs):
            raise InputError(f"There are {len(lows)} lower bounds but {len(highs)} upper bounds.")
        given = len(lows) if variables is None else variables
        self.variables = checked_names(given, "x", "variables", 1, MAX_VARIABLES)
        if len(self.variables) != len(lows):
            raise InputError(f"There are {len(self.variables)} variables but {len(lows)} bounds.")
        self.objectives = checked_names(objectives, "f", "objectives", 2, MAX_OBJECTIVES)
        self.outputs = checked_names(outputs, "output", "outputs", 0, MAX_VARIABLES)
        self._answered = (*self.objectives, *self.outputs)
        self._constraints, self._limits = split_constraints(constraints, self._answered)
        self.constrained = bool(self._constraints or self._limits)
        columns = (*self.variables, *self._answered)
        repeated, count = collections.Counter(columns).most_common(1)[0]
        if count > 1:
            raise InputError(f"The name {repeated!r} is used twice.")
        self.units = _checked_units(units, columns)
        self.integer: Bools = mask_of(integers, self.variables, "integers")
        self.maximize: Bools = mask_of(maximize, self.objectives, "maximize")
        self.signs: Floats = frozen(np.where(self.maximize, -1.0, 1.0))  # F * signs is minimised
        self._declare_domains(lows, highs, steps, values, choices)
        self._equalities: Floats = frozen(
            np.empty((0, self.n_var + 1))
        )  # rows of A and b in Ax = b
        self._output_code: Code | None = None

        # What `problem_from_source` needs to make the problem again, as JSON types.
        self.source: Mapping[str, Any] | None = None
        self._scope: Scope | None = None  # of its file
        self._compiled: Code | None = None
        self._front: Callable[[], Floats] | None = None
        self._pareto_set: Callable[[], Floats] | None = None
        # Named places of a built-in problem whose two variables are a map.
        self.landmarks: Mapping[str, tuple[float, float]] = {}

    def _declare_domains(
        self, lows: Any, highs: Any, steps: Any, values: Any, choices: Any
    ) -> None:
        names = self.variables
        # Both are under the variables' positions. A choice's values are its positions.
        self.choices = {
            i: checked_choices(names[i], each)
            for i, each in by_position(choices, names, "choices").items()
        }
        self.values = {
            i: checked_values(names[i], each)
            for i, each in by_position(values, names, "values").items()
        }
        self.values |= {i: tuple(map(float, range(len(c)))) for i, c in self.choices.items()}
        for i, step in by_position(steps, names, "steps").items():
            bounds = checked_bounds(names[i], lows[i], highs[i], self.integer[i])
            self.values[i] = stepped_values(names[i], *bounds, step)
        if sum(map(len, self.values.values())) > MAX_VALUES:
            raise InputError(f"The variables may have at most {MAX_VALUES:,} listed values in all.")
        for i, allowed in self.values.items():
            lows[i], highs[i] = allowed[0], allowed[-1]
        self.integer = frozen(
            [w and i not in self.values for i, w in enumerate(self.integer)], bool
        )
        pairs = list(map(checked_bounds, names, lows, highs, self.integer))
        self.lower: Floats = frozen([low for low, _ in pairs])
        self.upper: Floats = frozen([high for _, high in pairs])

    @classmethod
    def _from_compiled(
        cls,
        compiled: Code,
        *arguments: Any,
        constrained: bool = False,
        front: Callable[[], Floats] | None = None,
        pareto_set: Callable[[], Floats] | None = None,
        **options: Any,
    ) -> Self:
        problem = cls(None, *arguments, **options)
        problem._compiled, problem._front, problem.constrained = compiled, front, constrained
        problem._pareto_set = pareto_set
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

    def reference_set(self) -> Floats | None:
        """Return a sample of the true Pareto set, one design a row, or None if it is not known."""
        return None if self._pareto_set is None else frozen(self._pareto_set())

    def evaluate(self, X: ArrayLike) -> tuple[Floats, Floats]:
        """Return the objectives of each row of X, in the user's signs, and its violation.

        A violation of 0 means feasible. It is infinite where a value is undefined.
        """
        points = np.array(X, dtype=np.float64, order="C", ndmin=2)
        if points.shape[1:] != (self.n_var,):
            raise InputError(f"X must have the shape (n, {self.n_var}), not {points.shape}.")
        answers = answer_all(self, points)
        F, violation = answers[:, : self.n_obj].copy(), answers[:, self.n_obj].copy()
        violation[~(np.isfinite(F).all(axis=1) & np.isfinite(violation))] = np.inf
        return F, violation

    @property
    def _simple(self) -> bool:
        """Whether the function's own answer is all there is to an evaluation."""
        return not (self._constraints or self._limits or self.outputs or self._repair)

    def nearest_designs(self, X: ArrayLike) -> Floats:
        """Move each row of X into the bounds, and onto the values that its variables allow."""
        X = np.array(X, np.float64, ndmin=2)
        X = np.clip(np.where(self.integer, np.floor(X + 0.5), X), self.lower, self.upper)
        for i, allowed in self.values.items():
            middles = np.add(allowed[1:], allowed[:-1]) / 2
            X[:, i] = np.take(allowed, np.searchsorted(middles, X[:, i]))
        return X

    @property
    def _width(self) -> int:
        """Of an answer: the objectives, the violation, and the outputs."""
        return len(self._answered) + 1

    @property
    def _logged_width(self) -> int:
        """A log also has each design that went through the repair."""
        return self._width + self.n_var * (self._repair is not None)

    def _ask(self, X: Floats) -> tuple[Any, list[Any]]:
        return self._function(X.copy()), [each(X.copy()) for each in self._constraints]


def _checked_units(units: Mapping[str, str] | None, names: Sequence[str]) -> dict[str, str]:
    if units is None:
        return {}
    if not isinstance(units, Mapping):
        raise InputError('units must give a unit for each name, as in {"mass": "kg"}.')
    for name in units:
        if name not in names:
            raise InputError(f"units lists {name!r}, which is none of: {', '.join(names[:30])}.")
    return {name: str(unit) for name, unit in units.items()}


def _no_function(x: Floats) -> None:
    raise InputError("This problem has no function. Evaluate it yourself, with ask and tell.")
