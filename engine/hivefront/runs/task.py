"""A setup as kernels see it."""

import itertools

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.core.domains import Task
from hivefront.core.equalities import normalize_equalities
from hivefront.runs.setup import Setup


def task_of(setup: Setup, places: int) -> Task:
    problem, variables = setup.problem, range(setup.problem.n_var)
    listed = [problem.values.get(variable, ()) for variable in variables]
    return Task(
        problem.lower,
        problem.upper,
        problem.integer,
        frozen([variable in problem.choices for variable in variables], bool),
        frozen([*itertools.chain(*listed)]),
        frozen([0, *itertools.accumulate(map(len, listed))], np.int64),
        frozen(normalize_equalities(problem._equalities, problem.lower, problem.upper)),
        problem.signs,
        problem._compiled.data if problem._compiled else frozen([0.0]),
        frozen(
            np.empty((0, problem.n_var)) if setup.start is None else _spread(setup.start, places)
        ),
        frozen(setup.budgets, np.int64),
    )


def _spread(designs: Floats, places: int) -> Floats:
    """Those that become sources go first. A front comes sorted, so they are taken evenly."""
    if len(designs) <= places:
        return designs
    first = np.linspace(0, len(designs) - 1, places).round().astype(int)
    return np.concatenate([designs[first], np.delete(designs, first, axis=0)])
