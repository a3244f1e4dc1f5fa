"""Calling a problem's functions, and turning what they return or raise into answers."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import EvaluationError, HivefrontError, InputError, describe_fault
from hivefront.problems.answers import (
    Misshapen,
    is_undefined,
    numbers_in,
    table_in,
    violation_of,
    violations_of,
)
from hivefront.problems.code import evaluate_rows

if TYPE_CHECKING:
    from hivefront.problems.problem import Problem


def answer_all(problem: "Problem", X: Floats) -> Floats:
    """Return a row for each design: its objectives, its violation, then its outputs."""
    if problem._scope:
        problem._scope.enter()
    with np.errstate(all="ignore"):
        if problem._compiled:
            return np.hstack(
                [evaluate_rows(problem._compiled, X, problem.n_obj), compiled_outputs(problem, X)]
            )
        if not problem.vectorized or len(X) == 0:
            return np.array([answer_one(problem, x) for x in X], float).reshape(
                len(X), problem._width
            )
        try:
            return _as_rows(problem, *problem._ask(X), len(X))
        except (Exception, SystemExit) as error:
            if len(X) > 1 and is_undefined(error):  # only some of them may be
                return np.concatenate([answer_all(problem, x[None]) for x in X])
            return np.array([excuse(problem, error, X)])


def answer_one(problem: "Problem", x: Floats) -> Sequence[float]:
    """The same for one design of a function that is not vectorised."""
    try:
        answer, parts = problem._ask(x)
        numbers = numbers_in(answer, problem._answered)
        excesses = [each for part in parts for each in numbers_in(part)]
        violation = violation_of(excesses + [each.excess(numbers) for each in problem._limits])
        return (*numbers[: problem.n_obj], violation, *numbers[problem.n_obj :])
    except (Exception, SystemExit) as error:
        return excuse(problem, error, x[None])


def repaired(problem: "Problem", X: Floats) -> Floats:
    """A design that the repair has no answer for stays as it is."""
    if problem._repair is None:
        return X
    if problem._scope:
        problem._scope.enter()
    mended = X.copy()
    for part in [slice(None)] if problem.vectorized else range(len(X)):
        try:
            with np.errstate(all="ignore"):
                answer = np.asarray(problem._repair(X[part].copy()))
            if answer.shape != X[part].shape:
                raise Misshapen(f"the shape {answer.shape} from its repair, not {X[part].shape}")
            mended[part] = answer
        except (Exception, SystemExit) as error:
            excuse(problem, error, np.atleast_2d(X[part]))
    return problem.nearest_designs(
        np.where(np.isfinite(mended).all(axis=1, keepdims=True), mended, X)
    )


def compiled_outputs(problem: "Problem", X: Floats) -> Floats:
    """Work out a compiled problem's outputs, which its runs do not keep."""
    if problem._output_code is None:
        return np.empty((len(X), 0))
    return evaluate_rows(problem._output_code, X, len(problem.outputs))[:, :-1]


def _as_rows(problem: "Problem", answer: Any, constraints: list[Any], count: int) -> Floats:
    answers, m = np.zeros((count, problem._width)), problem.n_obj
    table = table_in(answer, count, problem._answered)
    answers[:, :m], answers[:, m + 1 :] = table[:, :m], table[:, m:]
    excesses = [table_in(each, count) for each in constraints]
    if excesses := excesses + [each.excess(table.T) for each in problem._limits]:
        answers[:, m] = violations_of(np.column_stack(excesses))
    return answers


def told(problem: "Problem", F: Any, constraints: Any, X: Floats) -> Floats:
    only_limits = problem._limits and not problem._constraints
    if constraints is None and problem.constrained and not only_limits:
        raise InputError(f"{problem.name} has constraints, so tell needs their values too.")
    try:
        if problem._output_code:
            F = np.hstack([table_in(F, len(X), problem.objectives), compiled_outputs(problem, X)])
        return _as_rows(problem, F, [] if constraints is None else [constraints], len(X))
    except Misshapen as error:
        raise InputError(f"tell was given {error}.") from None


def excuse(problem: "Problem", error: BaseException, X: Floats) -> Sequence[float]:
    """Arithmetic without an answer makes a design invalid. Any other error ends the run."""
    if isinstance(error, HivefrontError):
        raise error
    if is_undefined(error):
        return (*[math.nan] * problem.n_obj, math.inf, *[math.nan] * len(problem.outputs))
    what = (
        f"returned {error}" if isinstance(error, Misshapen) else f"raised {describe_fault(error)}"
    )
    shown = [f"{name} = {value:.6g}" for name, value in zip(problem.variables, X[0], strict=True)]
    where = ", ".join(shown[:8]) + (", …" if len(shown) > 8 else "")
    where += f", or another of a batch of {len(X)}" * (len(X) > 1)
    message = f"{problem.name} {' '.join(what.split())} (at {where})"
    raise EvaluationError(message, tuple(X[0])) from error
