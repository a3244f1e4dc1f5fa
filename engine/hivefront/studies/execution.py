"""One run of a study, wherever it takes place."""

import pickle
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hivefront.algorithms.common_parameters import competition_size
from hivefront.choose import thin
from hivefront.core.arrays import Floats
from hivefront.errors import HivefrontError
from hivefront.indicators import Yardstick
from hivefront.problems.problem import Problem
from hivefront.runs.helper import Died, Helper, Stopped
from hivefront.runs.outcome import Outcome
from hivefront.runs.run import Run
from hivefront.runs.setup import Setup
from hivefront.runs.shipping import pack_problem, pickled, unpack_problem
from hivefront.studies.guest_run import GuestRun
from hivefront.studies.guests import Guest, GuestAlgorithm

CURVES = ("igd", "hv")
SHARES = (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)


class Order(NamedTuple):
    setup: Setup
    points: int | str
    shares: tuple[float, ...]


def execute(order: Order, cancelled: Callable[[], bool] = lambda: False) -> Outcome | None:
    """Return None if cancelled."""
    problem, fronts = order.setup.problem, []
    try:
        run, seconds = timed_run(order.setup), 0.0
        for share in order.shares:
            goal = max(1, round(share * order.setup.evaluations))
            while not run.finished and (share == 1 or run.position.evaluations < goal):
                if cancelled():
                    return None
                began = time.perf_counter()
                run.advance(goal - run.position.evaluations, seconds=0.02)
                seconds += time.perf_counter() - began
            fronts.append(scored_front(run, order.points))
        return Outcome(tuple(fronts), score_fronts(problem, fronts), None, run.tally(), seconds)
    except Exception as error:  # a failed run must not end the study
        known = isinstance(error, HivefrontError)
        return Outcome(error=str(error) if known else f"{type(error).__name__}: {error}")


def scored_front(run: Run | GuestRun, points: int | str) -> Floats:
    most = competition_size(run.setup.problem, {}) if points == "auto" else points
    F = (
        run.front()
        if isinstance(run, GuestRun)
        else (found := run.result()).F[found.violation == 0]
    )
    return F[thin(F, most)] if isinstance(most, int) else F


def pack(order: Order) -> bytes:
    setup = order.setup
    parts = (
        pack_problem(setup.problem),
        guest_of(setup) or setup.algorithm.name,
        setup._options(),
        order.points,
        order.shares,
    )
    return pickled(parts)


def execute_in(helper: Helper, package: bytes, stopped: Callable[[], bool]) -> Outcome | None:
    """Return None if it is stopped."""
    try:
        outcome: Outcome | None = helper.call(stopped, _execute_packed, package)
    except Died:
        return Outcome(error="Its worker process died.")
    except Stopped:
        return None
    return outcome


def _execute_packed(package: bytes) -> Outcome | None:
    try:
        problem, algorithm, options, points, shares = pickle.loads(package)
        if isinstance(algorithm, Guest):
            setup = Setup(unpack_problem(problem), algorithm.as_algorithm(), **options)
        else:
            setup = Setup.of(unpack_problem(problem), algorithm, **options)
    except Exception as error:
        return Outcome(error=f"A worker cannot load the problem. {type(error).__name__}: {error}")
    return execute(Order(setup, points, shares))


def guest_of(setup: Setup) -> Guest | None:
    return setup.algorithm.guest if isinstance(setup.algorithm, GuestAlgorithm) else None


def timed_run(setup: Setup) -> Run | GuestRun:
    """Compile first, so that a run's time says something about its algorithm."""
    if guest := guest_of(setup):
        return GuestRun(setup, guest)
    run = Run(setup, history=False)
    run._stepper.compile()
    return run


def score_fronts(problem: Problem, fronts: list[Floats]) -> dict[str, Floats]:
    if (reference := problem.reference_front()) is None:
        return {}
    yardstick = Yardstick.from_reference(reference, problem.maximize)
    return {
        name: np.array(
            [yardstick.measure(name, F) for F in (fronts if name in CURVES else fronts[-1:])]
        )
        for name in yardstick.names
    }
