"""A guest's run. We keep the bounds and the budget, and it sees every objective as minimised."""

import copy
import math
import time
from typing import Any

import moocore
import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.problems.calling import repaired
from hivefront.problems.problem import Problem
from hivefront.runs.history import Position
from hivefront.runs.setup import Setup
from hivefront.studies.guests import Guest, is_pymoo_algorithm

_WORST = 1e30  # stands for an undefined value, which pymoo cannot rank


class GuestRun:
    """It has as much of `Run` as a study uses."""

    def __init__(self, setup: Setup, guest: Guest) -> None:
        self.setup, self.position, self.finished = setup, Position(0, 0), False
        problem, made, values = setup.problem, guest.make(), dict(setup.parameters)
        if isinstance(made, type) and hasattr(made, "setup") and hasattr(made, "infill"):
            made = made(**values)  # one of pymoo's classes
        elif not is_pymoo_algorithm(made):
            made = made(problem, seed=setup.seed, evaluations=setup.evaluations, **values)
        elif values:
            raise InputError(f"To take parameters, {guest.title} must be a class, not an object.")
        self._guest = _Pymoo(made, setup) if is_pymoo_algorithm(made) else made
        self._found = [np.empty((0, problem.n_obj))]

    def advance(self, evaluations: int | None = None, *, seconds: float = math.inf) -> None:
        deadline, problem = time.perf_counter() + seconds, self.setup.problem
        goal = self.position.evaluations + (evaluations or self.setup.evaluations)
        while not self.finished and self.position.evaluations < goal:
            left, asked = self.setup.evaluations - self.position.evaluations, self._guest.ask()
            X = _designs(asked, problem)
            F, violation = problem.evaluate(X[:left])
            self._found.append(F[violation == 0] * problem.signs)
            if 0 < len(X) <= left:
                self._guest.tell(F * problem.signs, violation)
            self.position = Position(self.position.step + 1, self.position.evaluations + len(F))
            self.finished = not 0 < len(X) < left
            if time.perf_counter() > deadline:
                break

    def front(self) -> Floats:
        """pymoo's own result, or else the best of all that the guest has asked for."""
        F = np.concatenate(self._found)
        self._found = [F[moocore.is_nondominated(F)] if len(F) else F]
        own = self._guest.front() if isinstance(self._guest, _Pymoo) else None
        return np.unique(self._found[0] if own is None else own, axis=0) * self.setup.problem.signs

    def tally(self) -> None:
        return None


def _designs(asked: Any, problem: Problem) -> Floats:
    if asked is None or np.size(asked) == 0:
        return np.empty((0, problem.n_var))
    X = np.array(asked, np.float64, ndmin=2)
    if X.shape[1:] != (problem.n_var,):
        raise InputError(f"ask must return rows of {problem.n_var} variables, not {X.shape}.")
    return repaired(problem, problem.nearest_designs(X))


class _Pymoo:
    def __init__(self, algorithm: Any, setup: Setup) -> None:
        from pymoo.core.problem import Problem as Shape

        self._problem = problem = setup.problem
        bounds = {"xl": np.array(problem.lower), "xu": np.array(problem.upper)}
        self._shape = Shape(problem.n_var, problem.n_obj, int(problem.constrained), **bounds)
        self._algorithm = copy.deepcopy(algorithm)
        self._algorithm.setup(
            self._shape, termination=("n_eval", setup.evaluations), seed=setup.seed
        )

    def ask(self) -> Any:
        self._asked = self._algorithm.ask()
        return None if self._asked is None else self._asked.get("X")

    def tell(self, F: Floats, violation: Floats) -> None:
        from pymoo.problems.static import StaticProblem

        values = {"F": np.where(np.isfinite(violation)[:, None], F, _WORST)}
        if self._problem.constrained:
            values["G"] = np.minimum(violation, _WORST)[:, None]
        answers = StaticProblem(self._shape, **values)
        self._algorithm.evaluator.eval(answers, self._asked, skip_already_evaluated=False)
        self._algorithm.tell(infills=self._asked)

    def front(self) -> Floats | None:
        if (best := self._algorithm.opt) is None:
            return None
        F, violation = best.get("F", "CV")
        return F[(violation[:, 0] <= 0) & (F[:, 0] < _WORST)]  # type: ignore[no-any-return]
