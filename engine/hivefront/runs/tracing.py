"""Listing every design of a run: from its log, or by a replay if the log lacks them."""

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.problems.problem import Problem
from hivefront.runs.navigator import Navigator
from hivefront.runs.setup import Setup
from hivefront.runs.stepper import Stepper

MAX_TRACED = 100_000_000


def most_traced(problem: Problem) -> int:
    """Return the most evaluations that can be listed."""
    return MAX_TRACED // (problem.n_var + problem.n_obj)


def trace_run(setup: Setup, stepper: Stepper, count: int) -> Floats:
    """Return the first `count` evaluations, as rows of variables, objectives and violation."""
    if count > most_traced(setup.problem):
        raise InputError(f"A list of evaluations may have at most {MAX_TRACED:,} numbers.")
    X = stepper.log.designs(count) if stepper.logged else None
    if X is not None:
        return np.hstack([X, stepper.log.rows[:count, : setup.problem.n_obj + 1]])
    replay = _replay(setup, stepper, traced=count)
    replay.run_to(evaluations=count, evaluating=not stepper.logged)
    return replay.stepper.trace


def logged_designs(setup: Setup, stepper: Stepper) -> Floats:
    """Return the designs that the answers in a stepper's log belong to."""
    X = stepper.log.designs(stepper.control.answered)
    if X is not None:
        return X
    replay = _replay(setup, stepper, traced=stepper.control.answered)
    replay.run_to(evaluating=False)
    return replay.stepper.trace[: replay.position.evaluations, : setup.problem.n_var]


def _replay(setup: Setup, original: Stepper, traced: int) -> Navigator:
    log = original.saved_log()
    stepper = Stepper(setup, log, traced=traced, logs_designs=original.control.has_designs)
    return Navigator(setup, stepper, sampled=False)
