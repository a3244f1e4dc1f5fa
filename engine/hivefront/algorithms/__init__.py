"""The algorithms. Each has a file or a package, and an entry in `_ALGORITHMS` below.

To learn how the papers' three algorithms work, read their short versions in `plain` first. To add
an algorithm, copy `rmoabc.py`, and follow "Adding an algorithm" in docs/architecture.md.
"""

from hivefront.algorithms.algorithm import Algorithm
from hivefront.algorithms.dmcmoabc import DMCMOABC
from hivefront.algorithms.forager import FORAGER
from hivefront.algorithms.moabc import MOABC
from hivefront.algorithms.moead import MOEAD
from hivefront.algorithms.nsga2 import NSGA2
from hivefront.algorithms.rmoabc import RMOABC
from hivefront.errors import InputError, unknown_name

_ALGORITHMS = {
    algorithm.name: algorithm for algorithm in (MOABC, RMOABC, DMCMOABC, FORAGER, NSGA2, MOEAD)
}


def algorithm_names() -> tuple[str, ...]:
    """List the names that `get_algorithm` and `minimize` accept."""
    return tuple(_ALGORITHMS)


def get_algorithm(name: str) -> Algorithm:
    """Look an algorithm up by its name or title, in any letter case."""
    wanted = str(name).strip().lower()
    for algorithm in _ALGORITHMS.values():
        if wanted in (algorithm.name, algorithm.title.lower()):
            return algorithm
    raise InputError(unknown_name("algorithm", str(name), _ALGORITHMS), "algorithm")
