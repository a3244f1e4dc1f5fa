"""Problems by name, from a file, and from the description that a saved file holds."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Protocol

from hivefront.errors import InputError, unknown_name
from hivefront.limits import MAX_PYTHON_BYTES, MAX_TOML_BYTES
from hivefront.problems import cf, classics, dtlz, town, uf, zdt
from hivefront.problems.benchmark import Benchmark
from hivefront.problems.formulas.problem_file import DIALECT, problem_from_formulas
from hivefront.problems.problem import Problem
from hivefront.problems.pymoo_problem import PymooProblem, is_pymoo_problem
from hivefront.problems.python_file import problem_from_python
from hivefront.text import errors_in_file, read_text

_FAMILIES = (town, classics, zdt, uf, cf, dtlz)
_BENCHMARKS: dict[str, Benchmark] = {
    each.name: each for family in _FAMILIES for each in family.BENCHMARKS
}
_EXAMPLES = ("Welded beam", "Two-bar truss", "Disc brake")
_EXAMPLE_FOLDER = Path(__file__).with_name("examples")


class PymooLike(Protocol):
    """One of pymoo's problems, as far as a type checker needs to know."""

    n_ieq_constr: int


ProblemLike = Problem | str | os.PathLike[str] | PymooLike


def problem_names() -> tuple[str, ...]:
    """List the built-in problems."""
    return (*_BENCHMARKS, *_EXAMPLES)


def get_problem(
    name: str | os.PathLike[str], n_var: int | None = None, n_obj: int | None = None
) -> Problem:
    """Make a built-in problem, read a .toml file, or run a .py file.

    Letter case, spaces, commas and dashes in a built-in name do not matter.

    >>> get_problem("dtlz2", n_obj=4)
    <Problem DTLZ2: 13 variables, 4 objectives>
    """
    built_in = {_comparable(each): each for each in problem_names()}.get(_comparable(str(name)))
    if built_in is None:
        problem = _read_problem(Path(name))
    elif built_in in _BENCHMARKS:
        return _BENCHMARKS[built_in].build(n_var, n_obj)
    else:
        problem = _read_problem(_EXAMPLE_FOLDER / f"{built_in.lower().replace(' ', '-')}.toml")
    if n_var not in (None, problem.n_var) or n_obj not in (None, problem.n_obj):
        raise InputError(f"{problem.name} has a fixed number of variables and objectives.")
    return problem


def as_problem(problem: ProblemLike) -> Problem:
    """Accept a problem, a built-in one's name, a file's path, or one of pymoo's problems."""
    if isinstance(problem, Problem):
        return problem
    if isinstance(problem, str | os.PathLike):
        return get_problem(problem)
    if is_pymoo_problem(problem):
        return PymooProblem(problem)
    raise InputError(f"A problem is a name, a file or a Problem, not {type(problem).__name__}.")


def problem_from_source(source: Mapping[str, Any], *, trusted: bool = False) -> Problem:
    """Make the problem whose `source` this is. Python code runs only if `trusted`."""
    kind = source.get("kind")
    if kind == "benchmark" and str(source.get("name")) in _BENCHMARKS:  # never a file's name
        return _BENCHMARKS[source["name"]].build(source.get("n_var"), source.get("n_obj"))
    if kind == "formulas":
        dialect = source["dialect"] if source.get("dialect") in (1, 2) else DIALECT
        problem = problem_from_formulas(str(source.get("text")), dialect=dialect)
        problem.source = dict(source)
        return problem
    if kind == "python" and trusted:
        return problem_from_python(str(source.get("text")), str(source.get("path")))
    if kind == "python":
        raise InputError("This problem is Python code, which runs only with your consent.")
    raise InputError(f"Unknown problem {source.get('name', kind)!r:.60}.")


def _read_problem(path: Path) -> Problem:
    kind = {".toml": "formulas", ".py": "python"}.get(path.suffix.lower())
    if kind is None:
        if os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on an overlong name
            raise InputError(f"{path} is not a problem file: those end in .toml or .py.", "problem")
        raise InputError(unknown_name("problem", str(path), problem_names()), "problem")
    text = read_text(path, MAX_TOML_BYTES if kind == "formulas" else MAX_PYTHON_BYTES)
    source = {"kind": kind, "text": text}
    if path.parent != _EXAMPLE_FOLDER:
        source["path"] = str(path.resolve())
    with errors_in_file(path):
        return problem_from_source(source, trusted=True)


def _comparable(name: str) -> str:
    return re.sub(r"[\s_,–-]", "", name).casefold()
