"""A setup as kernels see it."""

import itertools

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.core.domains import Task
from hivefront.core.equalities import normalize_equalities
from hivefront.runs.setup import Setup


def task_of(setup: Setup, initial_sources: int) -> Task:
    problem = setup.problem
    evaluator = problem.evaluator
    variables = range(problem.n_var)
    is_choice = [variable in problem.choices for variable in variables]
    # The listed values of all variables stand in one array, with an offset for each variable.
    listed = [problem.values.get(variable, ()) for variable in variables]
    all_values = list(itertools.chain(*listed))
    offsets = [0, *itertools.accumulate(map(len, listed))]
    equalities = normalize_equalities(evaluator.equalities, problem.lower, problem.upper)
    data = evaluator.code.data if evaluator.code else frozen([0.0])
    start = np.empty((0, problem.n_var))
    if setup.start is not None:
        start = _sources_first(setup.start, initial_sources)
    return Task(
        lower=problem.lower,
        upper=problem.upper,
        integer=problem.integer,
        unordered=frozen(is_choice, bool),
        log=problem.log,
        log_integer=frozen(np.zeros(problem.n_var), bool),  # this task is in the user's units
        levels=frozen(all_values),
        first_level=frozen(offsets, np.int64),
        equalities=frozen(equalities),
        signs=problem.signs,
        data=data,
        start=frozen(start),
        budgets=frozen(setup.budgets, np.int64),
    )


def _sources_first(designs: Floats, count: int) -> Floats:
    """The first `count` designs become sources. A front comes sorted, so take those evenly."""
    if len(designs) <= count:
        return designs
    first = np.linspace(0, len(designs) - 1, count).round().astype(int)
    return np.concatenate([designs[first], np.delete(designs, first, axis=0)])
