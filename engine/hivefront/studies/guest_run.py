"""The run of a guest: an algorithm from outside Hivefront, driven by ask and tell.

Hivefront enforces the bounds and the budget. The guest sees every objective as minimised.
"""

import copy
import math
import time
from typing import TYPE_CHECKING, Protocol

import moocore
import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.problems.problem import Problem, repaired_designs
from hivefront.runs.history import Position
from hivefront.runs.setup import Setup
from hivefront.studies.guests import Guest, is_pymoo_algorithm

if TYPE_CHECKING:
    from pymoo.core.algorithm import Algorithm as PymooAlgorithm

_WORST = 1e30  # replaces an undefined value, which pymoo cannot rank


class AskAndTell(Protocol):
    def ask(self) -> ArrayLike | None:
        """Return the next designs, one a row. None, or no rows, ends the run."""

    def tell(self, F: Floats, violation: Floats, /) -> None:
        """Take their objectives and violations."""


class GuestRun:
    """It has those of `Run`'s attributes and methods that a study uses."""

    def __init__(self, setup: Setup, guest: Guest) -> None:
        self.setup = setup
        self.position = Position(step=0, evaluations=0)
        self.finished = False
        self._guest = _start_guest(guest, setup)
        self._found = [np.empty((0, setup.problem.n_obj))]  # feasible points, minimised

    def advance(self, evaluations: int | None = None, *, seconds: float = math.inf) -> None:
        deadline = time.perf_counter() + seconds
        problem = self.setup.problem
        goal = self.position.evaluations + (evaluations or self.setup.evaluations)
        while not self.finished and self.position.evaluations < goal:
            left = self.setup.evaluations - self.position.evaluations
            X = _designs(self._guest.ask(), problem)
            F, violation = problem.evaluate(X[:left])
            self._found.append(F[violation == 0] * problem.signs)
            if 0 < len(X) <= left:
                self._guest.tell(F * problem.signs, violation)
            self.position = Position(self.position.step + 1, self.position.evaluations + len(F))
            self.finished = len(X) == 0 or len(X) >= left
            if time.perf_counter() > deadline:
                break

    def front(self) -> Floats:
        """pymoo's own result, or else the best of all that the guest has asked for."""
        F = np.concatenate(self._found)
        if len(F):
            F = F[moocore.is_nondominated(F)]
        self._found = [F]
        own = self._guest.front() if isinstance(self._guest, _PymooAdapter) else None
        return np.unique(F if own is None else own, axis=0) * self.setup.problem.signs

    def tally(self) -> None:
        return None


def _start_guest(guest: Guest, setup: Setup) -> AskAndTell:
    given = guest.make()
    values = dict(setup.parameters)
    is_pymoo_class = (
        isinstance(given, type) and hasattr(given, "setup") and hasattr(given, "infill")
    )
    if is_pymoo_class:
        algorithm = given(**values)
    elif not is_pymoo_algorithm(given):
        algorithm = given(setup.problem, seed=setup.seed, evaluations=setup.evaluations, **values)
    elif values:
        raise InputError(f"To take parameters, {guest.title} must be a class, not an object.")
    else:
        algorithm = given
    return _PymooAdapter(algorithm, setup) if is_pymoo_algorithm(algorithm) else algorithm


def _designs(asked: ArrayLike | None, problem: Problem) -> Floats:
    if asked is None or np.size(asked) == 0:
        return np.empty((0, problem.n_var))
    X = np.array(asked, np.float64, ndmin=2)
    if X.shape[1:] != (problem.n_var,):
        raise InputError(f"ask must return rows of {problem.n_var} variables, not {X.shape}.")
    return repaired_designs(problem, problem.nearest_designs(X))


class _PymooAdapter:
    """Gives one of pymoo's algorithms the methods of `AskAndTell`."""

    def __init__(self, algorithm: "PymooAlgorithm", setup: Setup) -> None:
        from pymoo.core.problem import Problem as PymooObject

        problem = setup.problem
        self._problem = problem
        bounds = {"xl": np.array(problem.lower), "xu": np.array(problem.upper)}
        for side in bounds.values():  # it searches on the same scales as our algorithms
            side[problem.log] = np.log10(side[problem.log])
        self._pymoo_problem = PymooObject(
            problem.n_var, problem.n_obj, int(problem.constrained), **bounds
        )
        self._algorithm = copy.deepcopy(algorithm)
        self._algorithm.setup(
            self._pymoo_problem, termination=("n_eval", setup.evaluations), seed=setup.seed
        )

    def ask(self) -> ArrayLike | None:
        self._asked = self._algorithm.ask()
        if self._asked is None or len(self._asked) == 0:
            return None
        X = np.array(self._asked.get("X"), np.float64, ndmin=2)
        X[:, self._problem.log] = 10 ** X[:, self._problem.log]
        return X

    def tell(self, F: Floats, violation: Floats) -> None:
        from pymoo.problems.static import StaticProblem

        values = {"F": np.where(np.isfinite(violation)[:, None], F, _WORST)}
        if self._problem.constrained:
            values["G"] = np.minimum(violation, _WORST)[:, None]
        answers = StaticProblem(self._pymoo_problem, **values)
        self._algorithm.evaluator.eval(answers, self._asked, skip_already_evaluated=False)
        self._algorithm.tell(infills=self._asked)

    def front(self) -> Floats | None:
        best = self._algorithm.opt
        if best is None:
            return None
        F, violation = best.get("F", "CV")
        usable = (violation[:, 0] <= 0) & (F[:, 0] < _WORST)
        return np.asarray(F[usable])
