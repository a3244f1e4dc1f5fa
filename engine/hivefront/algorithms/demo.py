"""The Demo presets: few enough bees to follow, a grid that can be seen, a budget that converges.

tests/benchmarks/demo.py measures them on every problem with a known front.
"""

import numpy as np

from hivefront.algorithms.algorithm import Preset
from hivefront.algorithms.parameters import Value, Values
from hivefront.problems.problem import Problem

NAME = "Demo"
_USUAL_BUDGET = 1_000_000
_PYTHON_BUDGET = 20_000


def budget(problem: Problem) -> int:
    if not problem.compiled:
        return _PYTHON_BUDGET
    if problem.n_var <= 2:
        return 20_000
    return 100_000 if problem.n_var <= 5 else _USUAL_BUDGET


def limit(problem: Problem) -> int:
    """A source needs a few tries for each variable before a scout should give it up."""
    return 8 * problem.n_var


def archive_size(problem: Problem) -> int:
    """Small enough to fill up, so that the archive is seen to be thinned."""
    return 40 if problem.n_obj == 2 else 100


def epsilon(problem: Problem) -> Value:
    """Cut the true front into boxes that can be seen. Without one, ε is automatic."""
    front = problem.reference_front()
    if front is None:
        return "auto"
    boxes = {2: 40, 3: 15}.get(problem.n_obj, 6)
    widths = tuple(float(f"{extent / boxes:.2g}") for extent in np.ptp(front, axis=0))
    return widths if len(set(widths)) > 1 else widths[0]


def _moabc(problem: Problem) -> Values:
    """Longer steps than the paper's are easier to see, and get past more local fronts.

    With fewer bees, it often happens that only one source dominates others and gets all onlookers.
    """
    return {"colony_size": 16, "w1": 1.5, "limit": limit(problem), "epsilon": epsilon(problem)}


def _rmoabc(problem: Problem) -> Values:
    return {
        "colony_size": 12,
        "limit": limit(problem),
        "archive_size": archive_size(problem),
        "divisions": 10 if problem.n_obj == 2 else 6,
    }


def _dmcmoabc(problem: Problem) -> Values:
    """A short run needs a higher rate for a migration to be seen early."""
    rate = 0.15 if problem.n_var <= 5 else 0.03
    return {"K": 3, "S": 12, "R": rate, "archive_size": archive_size(problem)}


def _forager(problem: Problem) -> Values:
    return {"sources": 6, "archive_size": archive_size(problem), "modelled": 0, "swarming": 0}


def _nsga2(problem: Problem) -> Values:
    return {"population": archive_size(problem)}


def _moead(problem: Problem) -> Values:
    size = archive_size(problem)
    return {"N": size, "T": 10, "archive_size": size}


MOABC = Preset(NAME, _USUAL_BUDGET, _moabc, budget)
RMOABC = Preset(NAME, _USUAL_BUDGET, _rmoabc, budget)
DMCMOABC = Preset(NAME, _USUAL_BUDGET, _dmcmoabc, budget)
FORAGER = Preset(NAME, _USUAL_BUDGET, _forager, budget)
NSGA2 = Preset(NAME, _USUAL_BUDGET, _nsga2, budget)
MOEAD = Preset(NAME, _USUAL_BUDGET, _moead, budget)
