"""Problems by name, and from the description that a saved file holds."""

import os
import re
from collections.abc import Mapping
from typing import Any

from hivefront.errors import InputError, unknown_name
from hivefront.problems import cf, classics, dtlz, uf, zdt
from hivefront.problems.benchmark import Benchmark
from hivefront.problems.problem import Problem

_FAMILIES = (classics, zdt, uf, cf, dtlz)
_BENCHMARKS: dict[str, Benchmark] = {
    each.name: each for family in _FAMILIES for each in family.BENCHMARKS
}


def problem_names() -> tuple[str, ...]:
    """List the built-in problems."""
    return tuple(_BENCHMARKS)


def get_problem(
    name: str | os.PathLike[str], n_var: int | None = None, n_obj: int | None = None
) -> Problem:
    """Make a built-in problem. Letter case, spaces and dashes in the name do not matter.

    >>> get_problem("dtlz2", n_obj=4)
    <Problem DTLZ2: 13 variables, 4 objectives>
    """
    for benchmark in _BENCHMARKS.values():
        if _squeezed(benchmark.name) == _squeezed(str(name)):
            return benchmark.build(n_var, n_obj)
    raise InputError(unknown_name("problem", str(name), problem_names()), "problem")


def as_problem(problem: Any) -> Problem:
    """Accept whatever may stand for a problem."""
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, str | os.PathLike):
        return get_problem(problem)
    raise InputError(f"A problem is a name, a file or a Problem, not {type(problem).__name__}.")


def problem_from_source(source: Mapping[str, Any], *, trusted: bool = False) -> Problem:
    """Make the problem whose `source` this is. Python code runs only if `trusted`."""
    if source.get("kind") == "benchmark":
        return get_problem(str(source.get("name")), source.get("n_var"), source.get("n_obj"))
    raise InputError(f"Unknown kind of problem {source.get('kind')!r}.")


def _squeezed(name: str) -> str:
    return re.sub(r"[\s_–-]", "", name).casefold()
