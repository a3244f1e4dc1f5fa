"""pymoo's problem objects, used as they are. pymoo itself is never imported."""

from typing import Any

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.problems.problem import Problem

_TOLERANCE = 1e-4  # pymoo's own, for equalities


def is_pymoo_problem(value: object) -> bool:
    return any(kind.__module__ == "pymoo.core.problem" for kind in type(value).__mro__)


class PymooProblem(Problem):
    """It has no reference front, since pymoo may download one."""

    def __init__(self, problem: Any) -> None:
        name = type(problem).__name__
        if problem.xl is None or problem.xu is None or isinstance(problem.xl, dict):
            raise InputError(f"{name} needs numeric bounds, xl and xu, for all its variables.")
        kind = problem.vtype or getattr(problem, "data", {}).get("type_var")
        self._type = _type_of(kind or getattr(problem, "type_var", None))
        whole = self._type is not float
        super().__init__(
            problem.evaluate,
            problem.xl,
            problem.xu,
            int(problem.n_obj),
            integers=range(problem.n_var if whole else 0),
            name=name,
            vectorized=True,
        )
        self.constrained = problem.n_ieq_constr + problem.n_eq_constr > 0
        self._pymoo = problem

    def _ask(self, X: Floats) -> tuple[Any, list[Any]]:
        out = self._pymoo.evaluate(X.astype(self._type), return_as_dictionary=True)
        excess = [out["G"]] if self._pymoo.n_ieq_constr else []
        if self._pymoo.n_eq_constr:
            excess.append(np.abs(out["H"]) - _TOLERANCE)
        return out["F"], excess


def _type_of(declared: Any) -> type:
    """Name the type that pymoo's own operators would pass."""
    try:
        return {"b": bool, "i": int, "u": int}.get(np.dtype(declared).kind, float)
    except TypeError:
        return float
