"""Judging a log's answers by constraints that have changed since they were given."""

import copy

import numpy as np

from hivefront.core.arrays import Bools, Floats
from hivefront.core.points import UNDEFINED
from hivefront.problems.problem import Problem
from hivefront.problems.python_evaluator import PythonEvaluator
from hivefront.problems.violation import violations_of


def contradicts_limits(problem: Problem, log: Floats) -> bool:
    """Whether the problem's limits disagree with the log about which designs are feasible."""
    evaluator = _judge_of(problem)
    if evaluator is None:
        return False
    rows = log[_valid_rows(problem, log)]
    values = _returned_values(problem, rows)
    within_limits = np.ones(len(rows), bool)
    for limit in evaluator.limits:
        within_limits &= limit.excesses(values) <= 0
    was_feasible = rows[:, problem.n_obj] == 0
    if evaluator.constraints:
        return bool((was_feasible & ~within_limits).any())
    return bool((was_feasible != within_limits).any())


def rejudged(problem: Problem, log: Floats, *, same_functions: bool) -> Floats:
    """Return a log with the violations that the problem gives now. It must have its designs.

    The objectives and the outputs are kept. Constraint functions are called again, unless they
    are the same as before and the log has their values.
    """
    evaluator = _judge_of(problem)
    if evaluator is None:
        return log
    valid = _valid_rows(problem, log)
    if same_functions:
        defined = valid & (log[:, problem.n_obj] < UNDEFINED)
        excesses = log[defined, evaluator.width : -problem.n_var]
        if not evaluator.constraints or (excesses.shape[1] and np.isfinite(excesses).all()):
            values = _returned_values(problem, log[defined])
            beyond_limits = [limit.excesses(values) for limit in evaluator.limits]
            excesses = np.column_stack([excesses, *beyond_limits])
            log = log.copy()
            log[defined, problem.n_obj] = violations_of(excesses, values[:, : problem.n_obj])
            return log
    return _with_functions_called(problem, evaluator, log)


def _with_functions_called(problem: Problem, evaluator: PythonEvaluator, log: Floats) -> Floats:
    valid = _valid_rows(problem, log)
    X = log[valid, -problem.n_var :]
    values = _returned_values(problem, log[valid])
    by_design: dict[bytes, Floats] = {x.tobytes(): row for x, row in zip(X, values, strict=True)}

    def logged_values(designs: Floats) -> Floats:
        if designs.ndim == 1:
            return by_design[designs.tobytes()]
        return np.array([by_design[x.tobytes()] for x in designs])

    evaluator.enter_scope()
    judge = copy.copy(evaluator)
    judge.function = logged_values
    judged = judge.evaluate(X)
    answers = np.full((len(log), judged.shape[1]), np.nan)  # there may be other constraints now
    answers[:, : evaluator.width] = log[:, : evaluator.width]
    answers[valid] = judged
    return np.hstack([answers, log[:, -problem.n_var :]])


def _judge_of(problem: Problem) -> PythonEvaluator | None:
    """There is none if the constraints come from the same call as the objectives, as in pymoo."""
    evaluator = problem.evaluator
    if not isinstance(evaluator, PythonEvaluator):
        return None
    if problem.constrained and not (evaluator.constraints or evaluator.limits):
        return None
    return evaluator


def _valid_rows(problem: Problem, log: Floats) -> Bools:
    violation = log[:, problem.n_obj]
    defined: Bools = np.isfinite(log[:, : problem.n_obj + 1]).all(axis=1) & (violation >= 0)
    return defined


def _returned_values(problem: Problem, rows: Floats) -> Floats:
    """Take the objectives and the outputs, as the function has returned them."""
    first_output = problem.n_obj + 1
    outputs = rows[:, first_output : first_output + len(problem.outputs)]
    return np.hstack([rows[:, : problem.n_obj], outputs])
