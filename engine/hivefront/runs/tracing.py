"""Listing every design of a run. A run keeps none of them, so they are found by replaying it."""

from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.runs.navigator import Navigator
from hivefront.runs.setup import Setup
from hivefront.runs.stepper import Stepper

MAX_TRACED = 100_000_000


def trace_run(setup: Setup, log: Floats | None, count: int) -> Floats:
    """Return the first `count` evaluations, as rows of variables, objectives and violation."""
    if count * (setup.problem.n_var + setup.problem.n_obj) > MAX_TRACED:
        raise InputError(f"A list of evaluations may have at most {MAX_TRACED:,} numbers.")
    replay = Navigator(setup, Stepper(setup, log, traced=count), sampled=False)
    replay.run_to(evaluations=count, evaluating=log is None)
    return replay.stepper.trace


def logged_designs(setup: Setup, log: Floats) -> Floats:
    """Return the designs that a log's answers belong to."""
    replay = Navigator(setup, Stepper(setup, log), sampled=False)
    replay.run_to(evaluating=False)
    return trace_run(setup, log, replay.position.evaluations)[:, : setup.problem.n_var]
