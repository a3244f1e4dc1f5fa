"""One run of a study, wherever it takes place."""

import functools
import json
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import cloudpickle
import numpy as np

from hivefront.algorithms.shared import competition_size
from hivefront.choose import thin
from hivefront.core.arrays import Floats
from hivefront.errors import HivefrontError
from hivefront.indicators import Yardstick
from hivefront.problems import problem_from_source
from hivefront.problems.problem import Problem
from hivefront.runs.outcome import Outcome
from hivefront.runs.run import Run
from hivefront.runs.setup import Setup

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
        run, seconds = Run(order.setup, history=False), 0.0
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


def scored_front(run: Run, points: int | str) -> Floats:
    most = competition_size(run.setup.problem, {}) if points == "auto" else points
    result = run.result()
    F: Floats = result.F[result.violation == 0]
    return F[thin(F, most)] if isinstance(most, int) else F


def pack(order: Order) -> bytes:
    """Make an order fit to travel. Python functions go as they are, and no file runs again."""
    setup, problem = order.setup, order.setup.problem
    options = {
        "seed": setup.seed,
        "evaluations": setup.evaluations,
        "parameters": dict(setup.parameters),
        "edits": dict(setup.edits),
    }
    parts = pack_problem(problem), setup.algorithm.name, options, order.points, order.shares
    return bytes(cloudpickle.dumps(parts))


def pack_problem(problem: Problem) -> str | bytes:
    if problem.compiled and problem.source and problem.source["kind"] != "python":
        return json.dumps(dict(problem.source))
    for name, module in list(sys.modules.items()):
        if name.startswith("hivefront_problem_"):  # a file that was run, which nobody can import
            cloudpickle.register_pickle_by_value(module)
    return bytes(cloudpickle.dumps(problem))


def execute_packed(package: bytes) -> Outcome | None:
    try:
        problem, algorithm, options, points, shares = cloudpickle.loads(package)
        setup = Setup.of(_unpack_problem(problem), algorithm, **options)
    except Exception as error:
        return Outcome(error=f"A worker cannot load the problem. {type(error).__name__}: {error}")
    return execute(Order(setup, points, shares))


def _unpack_problem(packed: str | bytes) -> Any:
    return _from_json(packed) if isinstance(packed, str) else cloudpickle.loads(packed)


@functools.lru_cache(maxsize=64)
def _from_json(text: str) -> Problem:
    return problem_from_source(json.loads(text))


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
