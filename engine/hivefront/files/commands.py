"""The command line and the Python lines that repeat a run."""

import re
import shlex
import sys
from collections.abc import Mapping

from hivefront.algorithms.parameters import Values
from hivefront.errors import HivefrontError
from hivefront.problems import get_problem, problem_names
from hivefront.runs.setup import Setup, setup_options


def command_for(setup: Setup) -> str:
    """Write the command that repeats a run, quoted for this system's shell."""
    name, sizes = _problem_arguments(setup)
    if name is None:
        raise HivefrontError(f"Save {setup.problem.name} as a file first: a command must name one.")
    if setup.start is not None:
        raise HivefrontError("A command cannot hold the starting designs. Copy it as Python.")
    words = ["hivefront", "run", name, "--algorithm", setup.algorithm.name]
    for option, value in {**sizes, **_run_options(setup)}.items():
        text = ":".join(map(str, value)) if isinstance(value, list) else str(value)
        words += [f"--{option.replace('_', '-')}", text]
    for assignment in _assignments(setup, setup.departures()):
        words += ["--set", assignment]
    for step, changes in setup.edits.items():
        for assignment in _assignments(setup, changes):
            words += ["--edit", f"{step}:{assignment}"]
    words += ["--output", "front.csv"]
    return " ".join(map(_for_windows, words)) if sys.platform == "win32" else shlex.join(words)


def _assignments(setup: Setup, values: Values) -> list[str]:
    parameter = setup.algorithm.parameter
    return [f"{name}={parameter(name).format(value)}" for name, value in values.items()]


def _for_windows(word: str) -> str:
    """cmd and PowerShell both leave ^ & ( , ; alone within double quotes."""
    return word if re.fullmatch(r"[\w.:/\\=-]+", word) else f'"{word}"'


def python_for(setup: Setup) -> str:
    """Write the Python lines that repeat a run."""
    name, sizes = _problem_arguments(setup)
    source = setup.problem.source
    if name is not None:
        problem = f"hf.get_problem({', '.join([repr(name), *_keywords(sizes)])})"
    elif source and source["kind"] == "formulas":
        problem = f"hf.problem_from_source({dict(source)!r})"
    else:
        problem = "...  # your own"
    options = {**_run_options(setup), **setup.departures()}
    if setup.edits:
        options["edits"] = dict(setup.edits)
    if setup.start is not None:
        options["start"] = setup.start.tolist()
    call = ", ".join(["problem", repr(setup.algorithm.name), *_keywords(options)])
    return f"import hivefront as hf\n\nproblem = {problem}\nresult = hf.minimize({call})\n"


def _run_options(setup: Setup) -> dict[str, object]:
    names = ["seed", "evaluations"]
    if setup.batch > 1 or setup.problem.vectorized:
        names.append("batch")
    options = setup_options(setup)
    return {name: options[name] for name in names}


def _keywords(values: Mapping[str, object]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def _problem_arguments(setup: Setup) -> tuple[str | None, dict[str, int]]:
    """Return the problem's name or path, if it has one, and the sizes that are not its defaults."""
    problem = setup.problem
    source = problem.source or {}
    if source.get("kind") == "benchmark":
        sizes = {}
        if problem.n_obj != get_problem(problem.name).n_obj:
            sizes["n_obj"] = problem.n_obj
        if problem.n_var != get_problem(problem.name, n_obj=problem.n_obj).n_var:
            sizes["n_var"] = problem.n_var
        return problem.name, sizes
    if problem.name in problem_names() and get_problem(problem.name).source == source:
        return problem.name, {}
    if "dialect" in source:  # its file would now be read differently
        return None, {}
    return source.get("path"), {}
