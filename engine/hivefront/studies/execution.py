"""One run of a study, in this process or in another."""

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
from hivefront.runs.child_process import CallStopped, ChildProcess, ProcessDied
from hivefront.runs.outcome import Outcome
from hivefront.runs.packing import differs_here, pack_problem, unpack_problem
from hivefront.runs.pickling import pickled
from hivefront.runs.setup import Setup, setup_options
from hivefront.runs.unattended import UnattendedRun
from hivefront.studies.guest_run import GuestRun
from hivefront.studies.guests import Guest, GuestAlgorithm

CURVES = ("igd", "hv")  # the indicators that are measured at each share of the budget
SHARES = (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0)
MODEL_DIFFERS = "The workers disagree: the model comes out differently in each process. Seed it."
_SECONDS_BETWEEN_CHECKS = 0.02  # whether the study is cancelled

StudyRun = UnattendedRun | GuestRun


class RunRequest(NamedTuple):
    """Everything that determines a run's outcome.

    Attributes:
        setup: The run.
        points: The size to which fronts are thinned, as in `Study`.
        shares: The shares of the budget at which the front is scored.
    """

    setup: Setup
    points: int | str
    shares: tuple[float, ...]


def execute(request: RunRequest, cancelled: Callable[[], bool] = lambda: False) -> Outcome | None:
    """Run and score in this process. Return None if cancelled."""
    setup = request.setup
    fronts = []
    seconds = 0.0
    try:
        run = ready_run(setup)
        for share in request.shares:
            goal = max(1, round(share * setup.evaluations))
            while not run.finished and (share == 1 or run.position.evaluations < goal):
                if cancelled():
                    return None
                began = time.perf_counter()
                run.advance(goal - run.position.evaluations, seconds=_SECONDS_BETWEEN_CHECKS)
                seconds += time.perf_counter() - began
            fronts.append(scored_front(run, request.points))
        scores = score_fronts(setup.problem, fronts)
        return Outcome(tuple(fronts), scores, tally=run.tally(), seconds=seconds)
    except HivefrontError as error:  # a failed run must not end the study
        return Outcome(error=str(error))
    except Exception as error:
        return Outcome(error=f"{type(error).__name__}: {error}")


def scored_front(run: StudyRun, points: int | str) -> Floats:
    """Return the run's feasible front, thinned for scoring."""
    if isinstance(run, GuestRun):
        F = run.front()
    else:
        result = run.result()
        F = result.F[result.violation == 0]
    most = scored_size(run.setup.problem) if points == "auto" else points
    return F[thin(F, most, linear=True)] if isinstance(most, int) else F


def scored_size(problem: Problem) -> int:
    """Return the number of points to which a front is usually thinned before it is scored."""
    return competition_size(problem, {})


def pack_request(request: RunRequest) -> bytes:
    setup = request.setup
    problem = pack_problem(setup.problem)
    algorithm = guest_of(setup) or setup.algorithm.name
    return pickled((problem, algorithm, setup_options(setup), request.points, request.shares))


def execute_in(
    process: ChildProcess, package: bytes, stopped: Callable[[], bool]
) -> Outcome | None:
    """Run and score a packed request in another process. Return None if it is stopped."""
    try:
        return process.call(_execute_packed, package, stopped=stopped)
    except ProcessDied:
        return Outcome(error="Its worker process died.")
    except CallStopped:
        return None


def _execute_packed(package: bytes) -> Outcome | None:
    try:
        problem, algorithm, options, points, shares = pickle.loads(package)
        if differs_here(problem):
            return Outcome(error=MODEL_DIFFERS)
        if isinstance(algorithm, Guest):
            setup = Setup(unpack_problem(problem), algorithm.as_algorithm(), **options)
        else:
            setup = Setup.of(unpack_problem(problem), algorithm, **options)
    except Exception as error:
        return Outcome(error=f"A worker cannot load the problem. {type(error).__name__}: {error}")
    return execute(RunRequest(setup, points, shares))


def guest_of(setup: Setup) -> Guest | None:
    return setup.algorithm.guest if isinstance(setup.algorithm, GuestAlgorithm) else None


def ready_run(setup: Setup) -> StudyRun:
    """Make a run and compile it, so that its measured time does not include compiling."""
    if guest := guest_of(setup):
        return GuestRun(setup, guest)
    run = UnattendedRun(setup, history=False)
    run.compile()
    return run


def score_fronts(problem: Problem, fronts: list[Floats]) -> dict[str, Floats]:
    """Without a true front there are no scores yet: those need the fronts of all runs."""
    reference = problem.reference_front()
    if reference is None:
        return {}
    yardstick = Yardstick.from_reference(reference, problem.maximize)
    scores = {}
    for name in yardstick.names:
        measured = fronts if name in CURVES else fronts[-1:]
        scores[name] = np.array([yardstick.measure(name, F) for F in measured])
    return scores
