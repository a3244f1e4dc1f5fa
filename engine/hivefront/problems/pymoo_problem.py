"""pymoo's problem objects, used as they are. pymoo itself is never imported at run time."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, TypeGuard

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats
from hivefront.errors import NO_PERMUTATIONS, InputError
from hivefront.problems.constraint_functions import names_in_answer
from hivefront.problems.evaluator import Declaration
from hivefront.problems.output_limits import SplitConstraints
from hivefront.problems.problem import Problem
from hivefront.problems.python_evaluator import PythonEvaluator
from hivefront.problems.returned_values import BadReturnValue, ValueReader

if TYPE_CHECKING:
    from pymoo.core.problem import Problem as PymooObject
    from pymoo.core.variable import Variable

_TOLERANCE = 1e-4  # pymoo's own, for equalities
_VARIABLE_KINDS = ("Real", "Integer", "Binary", "Choice")


def is_pymoo_problem(value: object) -> TypeGuard["PymooObject"]:
    return any(kind.__module__ == "pymoo.core.problem" for kind in type(value).__mro__)


class PymooProblem(Problem):
    """One of pymoo's problems. It has no reference front, since pymoo may download one."""

    def __init__(self, original: "PymooObject") -> None:
        name = type(original).__name__
        mixed = _mixed_variables(original)
        integers = []
        choices = {}
        if mixed:
            bounds = []
            for position, (key, variable) in enumerate(mixed.items()):
                kind = _kind_of(variable)
                if kind is None:
                    unknown = type(variable).__name__
                    raise InputError(f"Variable {key} is a {unknown}. {NO_PERMUTATIONS}")
                if kind == "Choice":
                    choices[position] = _option_names(variable)
                if kind in ("Integer", "Binary"):
                    integers.append(position)
                bounds.append(variable.bounds if kind in ("Real", "Integer") else (0, 1))
            lower, upper = zip(*bounds, strict=True)
        else:
            lower, upper = original.xl, original.xu
            if lower is None or upper is None or isinstance(lower, dict):
                raise InputError(f"{name} needs numeric bounds, xl and xu, for all its variables.")
            if _array_type(original) is not float:
                integers = list(range(original.n_var))
        super().__init__(
            None,
            lower,
            upper,
            int(original.n_obj),
            variables=[str(key) for key in mixed] if mixed else None,
            integers=set(integers),
            choices=choices,
            name=name,
            vectorized=True,
        )
        self.constrained = original.n_ieq_constr + original.n_eq_constr > 0
        self.evaluator = _PymooEvaluator(self, original)

    def _how_to_declare_log(self, names: list[str]) -> str:
        return "pymoo has no log scale: make the log10 the variable, or use hf.Problem with log."


class _PymooEvaluator(PythonEvaluator):
    """pymoo gives the objectives, the constraints and any repaired design in one call."""

    def __init__(self, declaration: Declaration, original: "PymooObject") -> None:
        super().__init__(declaration, original.evaluate, SplitConstraints([], [], []))
        self.returns_designs = True
        self._original = original
        self._mixed = _mixed_variables(original)
        self._array_type = float if self._mixed else _array_type(original)

    def answers_from(self, F: object, constraints: object, X: Floats) -> Floats:
        return np.hstack([super().answers_from(F, constraints, X), X])

    def _names_of_values(self, answers: Floats) -> list[str]:
        counts = {"G": self._original.n_ieq_constr, "H": self._original.n_eq_constr}
        counts = {name: count for name, count in counts.items() if count}
        names = names_in_answer(list(counts), [() for _ in counts], list(counts.values()))
        is_complete = len(names) == answers.shape[1] - self.width
        return names if is_complete else super()._names_of_values(answers)

    def _may_be_misread(self, count: int) -> bool:
        return False  # pymoo gives its arrays their shapes

    def _evaluate_alone(self, x: Floats) -> Sequence[float]:
        answer: list[float] = self._evaluate_together(x[None].copy())[0].tolist()
        return answer

    def _evaluate_together(self, X: Floats) -> Floats:
        values = self._original.evaluate(self._to_pymoo(X), return_as_dictionary=True)
        excesses = []
        if self._original.n_ieq_constr:
            excesses.append(values["G"])
        if self._original.n_eq_constr:
            excesses.append(np.abs(values["H"]) - _TOLERANCE)
        parts = [ValueReader().table(each, len(X)) for each in excesses]
        answers = self._answers_with_values(self.reader.table(values["F"], len(X)), parts)
        designs = self._from_pymoo(values["X"], X) if "X" in values else X
        return np.hstack([answers, designs])

    def _from_pymoo(self, returned: Iterable[object], X: Floats) -> Floats:
        """Read out["X"], by which a problem puts other designs in the place of X."""
        try:
            rows = list(returned)
            if self._mixed:
                rows = [self._numbers_of(design) for design in rows]
            designs = np.array(rows, float).reshape(X.shape)
        except (KeyError, TypeError, ValueError):
            raise BadReturnValue('an out["X"] that is not a design for each one given') from None
        return np.where(np.isfinite(designs).all(axis=1, keepdims=True), designs, X)

    def _numbers_of(self, design: Any) -> list[float]:
        numbers = []
        for key, variable in self._mixed.items():
            value = design[key]
            is_choice = _kind_of(variable) == "Choice"
            numbers.append(list(variable.options).index(value) if is_choice else value)
        return numbers

    def _to_pymoo(self, X: Floats) -> ArrayLike:
        """pymoo takes an array of numbers, or for mixed variables a dict for each design."""
        if not self._mixed:
            return X.astype(self._array_type)
        designs = []
        for row in X.tolist():
            pairs = zip(self._mixed.items(), row, strict=True)
            designs.append({key: _value_of(variable, x) for (key, variable), x in pairs})
        return np.array(designs)


def _mixed_variables(original: "PymooObject") -> dict[object, "Variable"]:
    return dict(getattr(original, "vars", None) or {})


def _array_type(original: "PymooObject") -> type:
    """Name the type that pymoo's own operators would pass. Old problems call it `type_var`."""
    declared = (
        original.vtype
        or getattr(original, "data", {}).get("type_var")
        or getattr(original, "type_var", None)
    )
    try:
        return {"b": bool, "i": int, "u": int}.get(np.dtype(declared).kind, float)
    except TypeError:
        return float


def _kind_of(variable: "Variable") -> str | None:
    names = (kind.__name__ for kind in type(variable).__mro__)
    return next((name for name in names if name in _VARIABLE_KINDS), None)


def _option_names(variable: "Variable") -> list[str]:
    names = [str(option) for option in variable.options]
    if len(set(names)) == len(names):
        return names
    return [f"{name} #{number}" for number, name in enumerate(names, 1)]


def _value_of(variable: "Variable", number: float) -> object:
    match _kind_of(variable):
        case "Choice":
            return list(variable.options)[int(number)]
        case "Binary":
            return bool(number)
        case "Integer":
            return int(number)
    return number
