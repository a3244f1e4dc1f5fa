"""A problem: bounded variables, objectives to minimise or maximise, and constraints."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Bools, Floats, frozen
from hivefront.core.points import UNDEFINED
from hivefront.errors import InputError
from hivefront.problems.advice import log_argument, spans_decades, wide_variables_text
from hivefront.problems.constraints import Constraints
from hivefront.problems.evaluator import Evaluator, Function
from hivefront.problems.labels import WrongLabels, in_order_of, labelled
from hivefront.problems.names import (
    MAX_VARIABLES,
    check_different,
    checked_names,
    checked_units,
    read_objectives,
    read_variables,
)
from hivefront.problems.output_limits import GivenConstraints, split_constraints
from hivefront.problems.python_evaluator import PythonEvaluator
from hivefront.problems.variables import check_log_scale, checked_domains
from hivefront.selection import Selection, mask_of

Key = Any  # a variable's name or position. With `int | str`, mypy would refuse a dict[str, …].
Bounds = Iterable[float | None] | Mapping[Key, float] | float


class Problem:
    """A problem to optimise.

    `function(x)` returns the objective values. `objectives` is their number, their names, or a
    dict such as {"cost": "min", "gain": "max"}.
    `lower` and `upper` list the variables' bounds, or give them by name.
    `constraints` is a function of x, or several, whose values must all be at most 0. A text such
    as "stress <= 250" limits an output or an objective, and needs no further call. A dict
    gives the constraints names.
    `maximize` lists objectives, and `integers` variables, by name or by position from 0.
    `steps`, `values` and `choices` give some variables a step, a list of allowed numbers, or names
    that have no order. The last two take no bounds: pass None. A choice is passed as its position.
    `outputs` names further values that the function returns after the objectives, to be reported.
    `repair(x)` returns the design to evaluate and to keep in the place of x.
    `log` lists the variables to search on a log scale, where each decade gets the same attention.
    The functions, and all results, still have their real values.
    `units` gives names a unit, for labels. Nothing is converted.
    If `vectorized`, the functions take an array with a row for each design, and return one.
    A problem that is only solved by `Run.ask` and `Run.tell` needs no function: pass None.

    Attributes:
        variables, objectives, outputs: Their names.
        lower, upper: Each variable's bounds.
        integer: For each variable, whether it takes every whole number within its bounds.
        log: For each variable, whether it is on a log scale.
        values: The allowed numbers of the variables that have a step, values or choices, by
            position. A choice's numbers are 0, 1, 2, …
        choices: The names of the choices of those variables that have them, by position.
        maximize: For each objective, whether it is maximised.
        signs: -1 for a maximised objective, else 1. So `F * signs` is minimised.
        constrained: Whether there are constraints.
        units: The units that were given, by name.
        landmarks: Named places, if the problem's two variables are a map.
        source: What `problem_from_source` needs to make the problem again, as JSON types.
        evaluator: The object that calls the functions. It is for Hivefront's own use.

    >>> problem = Problem(lambda x: (x[0] ** 2, (x[0] - 2) ** 2), lower=[-5], upper=[5])
    >>> problem.evaluate([[1.0]])
    (array([[1., 1.]]), array([0.]))
    """

    def __init__(
        self,
        function: Function | None,
        lower: Bounds,
        upper: Bounds,
        objectives: int | Iterable[str] | Mapping[str, object] = 2,
        *,
        constraints: GivenConstraints = (),
        maximize: Selection = None,
        variables: int | Iterable[str] | None = None,
        integers: Selection = (),
        name: str = "My problem",
        description: str = "",
        vectorized: bool = False,
        steps: Mapping[Key, float] | None = None,
        values: Mapping[Key, Iterable[float]] | None = None,
        choices: Mapping[Key, Iterable[str]] | None = None,
        outputs: Iterable[str] | None = (),
        repair: Function | None = None,
        units: Mapping[str, str] | None = None,
        log: Selection = (),
    ) -> None:
        if function is None:
            function = _no_function
        if not callable(function) or (repair and not callable(repair)):
            raise InputError("The objectives and a repair must be functions of x.")
        self.name = str(name)
        self.description = str(description)
        if isinstance(vectorized, str):
            raise InputError(f"vectorized must be True or False, not {vectorized!r:.40}.")
        self.vectorized = bool(vectorized)

        self.variables, lows, highs = read_variables(variables, lower, upper)
        self.objectives, self.maximize = read_objectives(objectives, maximize)
        self.outputs = checked_names(
            () if outputs is None else outputs,
            "outputs",
            prefix="output",
            least=0,
            most=MAX_VARIABLES,
        )
        split = split_constraints(constraints, (*self.objectives, *self.outputs))
        self.constrained = bool(split.functions or split.limits)
        all_names = (*self.variables, *self.objectives, *self.outputs)
        check_different(all_names)
        self.units = checked_units(units, all_names)

        integer = mask_of(integers, self.variables, "integers")
        self.signs: Floats = frozen(np.where(self.maximize, -1.0, 1.0))
        domains = checked_domains(self.variables, lows, highs, integer, steps, values, choices)
        self.lower: Floats = domains.lower
        self.upper: Floats = domains.upper
        self.integer: Bools = domains.integer
        self.values = domains.values
        self.choices = domains.choices
        self.log: Bools = mask_of(log, self.variables, "log")
        for i in np.flatnonzero(self.log):
            check_log_scale(self.variables[i], self.lower[i], is_choice=i in self.choices)

        self.landmarks: Mapping[str, tuple[float, float]] = {}
        self.source: Mapping[str, Any] | None = None
        self.evaluator: Evaluator = PythonEvaluator(self, function, split, repair or None)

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
        return self.evaluator.code is not None

    @property
    def log_advised(self) -> Bools:
        """For each variable, whether it should be on a log scale, but is not."""
        return frozen(spans_decades(self.lower, self.upper, self.values) & ~self.log, bool)

    def notes(self) -> list[str]:
        """Say how the problem could be declared better. A result's notes repeat this."""
        wide = np.flatnonzero(self.log_advised)
        if len(wide) == 0:
            return []
        names = [self.variables[i] for i in wide]
        what = wide_variables_text(names, self.lower[wide], self.upper[wide])
        return [f"{what} {self._how_to_declare_log(names)}"]

    def reference_front(self) -> Floats | None:
        """Return a sample of the true front, or None if it is not known."""
        return None

    def reference_set(self) -> Floats | None:
        """Return a sample of the true Pareto set, one design a row, or None if it is not known."""
        return None

    def evaluate(self, X: ArrayLike) -> tuple[Floats, Floats]:
        """Return the objectives of each row of X, in the user's signs, and its violation.

        A violation of 0 means feasible. It is infinite where a value is undefined.
        """
        answers = self.evaluator.evaluate(self._as_rows(X))
        F = answers[:, : self.n_obj].copy()
        violation = answers[:, self.n_obj].copy()
        valid = np.isfinite(F).all(axis=1) & (violation < UNDEFINED)
        violation[~valid] = np.inf
        return F, violation

    def constraints_at(self, X: ArrayLike) -> Constraints:
        """Evaluate the rows of X, and return what `Result.constraints` would hold for them."""
        designs = self._as_rows(X)
        answers = self.evaluator.evaluate(designs)
        if self.evaluator.returns_designs:
            answers = answers[:, : max(answers.shape[1] - self.n_var, self.evaluator.width)]
        return self.evaluator.constraint_values(designs, answers, answers)

    def nearest_designs(self, X: ArrayLike) -> Floats:
        """Move each row of X into the bounds, and onto the values that its variables allow."""
        X = self._as_rows(X)
        X = np.where(self.integer, np.floor(X + 0.5), X)
        X = np.clip(X, self.lower, self.upper)
        for i, allowed in self.values.items():
            middles = np.add(allowed[1:], allowed[:-1]) / 2
            X[:, i] = np.take(allowed, np.searchsorted(middles, X[:, i]))
        return X

    def _how_to_declare_log(self, names: list[str]) -> str:
        if not self.compiled:
            return f"Declare a log scale, with {log_argument(names)}."
        first = self.variables.index(names[0])
        bounds = f"min = {self.lower[first]:g}, max = {self.upper[first]:g}"
        return f"Declare a log scale, as in {{ {bounds}, log = true }}."

    def _as_rows(self, X: ArrayLike) -> Floats:
        """Columns or values that are labelled with the variables' names are read by name."""
        try:
            if labelled(X) is not None:
                X = np.array(in_order_of(self.variables, X)).T
            elif isinstance(X, list | tuple) and X and labelled(X[0]) is not None:
                X = np.array([in_order_of(self.variables, row) for row in X])
            designs = np.array(X, dtype=np.float64, order="C", ndmin=2)
        except WrongLabels as error:
            raise InputError(f"X has {error}.") from None
        except (TypeError, ValueError):
            raise InputError(f"X must be rows of {self.n_var} numbers.") from None
        if designs.shape[1:] != (self.n_var,):
            raise InputError(f"X must have the shape (n, {self.n_var}), not {designs.shape}.")
        return designs


def repaired_designs(problem: Problem, X: Floats) -> Floats:
    """Apply the problem's repair, if it has one, and keep the results within its domains."""
    if problem.evaluator.repair is None:
        return X
    return problem.nearest_designs(problem.evaluator.apply_repair(X))


def _no_function(x: Floats) -> None:
    raise InputError("This problem has no function. Evaluate it yourself, with ask and tell.")
