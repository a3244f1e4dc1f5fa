"""pymoo's problem objects, used as they are. pymoo itself is never imported."""

from typing import Any

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import NO_PERMUTATIONS, InputError
from hivefront.problems.problem import Problem

_TOLERANCE = 1e-4  # pymoo's own, for equalities


def is_pymoo_problem(value: object) -> bool:
    return any(kind.__module__ == "pymoo.core.problem" for kind in type(value).__mro__)


class PymooProblem(Problem):
    """It has no reference front, since pymoo may download one."""

    def __init__(self, problem: Any) -> None:
        name = type(problem).__name__
        self._pymoo, self._mixed = problem, dict(getattr(problem, "vars", None) or {})
        self._type: type = float
        if self._mixed:
            super().__init__(
                problem.evaluate,
                **_mixed_variables(self._mixed),
                objectives=int(problem.n_obj),
                name=name,
                vectorized=True,
            )
        else:
            self._take_bounds(problem, name)
        self.constrained = problem.n_ieq_constr + problem.n_eq_constr > 0

    def _take_bounds(self, problem: Any, name: str) -> None:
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

    def _as_pymoo_has_them(self, X: Floats) -> Any:
        if not self._mixed:
            return X.astype(self._type)
        pairs = self._mixed.items()
        return np.array(
            [
                {k: _value_of(v, x) for (k, v), x in zip(pairs, row, strict=True)}
                for row in X.tolist()
            ]
        )

    def _ask(self, X: Floats) -> tuple[Any, list[Any]]:
        out = self._pymoo.evaluate(self._as_pymoo_has_them(X), return_as_dictionary=True)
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


def _kind_of(variable: Any) -> str | None:
    kinds = (each.__name__ for each in type(variable).__mro__)
    return next((each for each in kinds if each in ("Real", "Integer", "Binary", "Choice")), None)


def _mixed_variables(variables: dict[Any, Any]) -> dict[str, Any]:
    bounds, choices, integers = [], {}, []
    for position, (name, variable) in enumerate(variables.items()):
        if (kind := _kind_of(variable)) is None:
            raise InputError(f"Variable {name} is a {type(variable).__name__}. {NO_PERMUTATIONS}")
        if kind == "Choice":
            names = [str(option) for option in variable.options]
            unique = len(set(names)) == len(names)
            choices[position] = names if unique else [f"{n} #{i + 1}" for i, n in enumerate(names)]
        integers += [position] * (kind in ("Integer", "Binary"))
        bounds.append(variable.bounds if kind in ("Real", "Integer") else (0, 1))
    lower, upper = zip(*bounds, strict=True)
    declared = {"variables": [*map(str, variables)], "integers": integers, "choices": choices}
    return {"lower": lower, "upper": upper, **declared}


def _value_of(variable: Any, number: float) -> Any:
    if (kind := _kind_of(variable)) == "Choice":
        return list(variable.options)[int(number)]
    return bool(number) if kind == "Binary" else int(number) if kind == "Integer" else number
