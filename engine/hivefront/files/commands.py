"""The command line and the Python lines that repeat a run."""

import re
import shlex
import sys
from typing import Any

from hivefront.errors import HivefrontError
from hivefront.problems import get_problem, problem_names
from hivefront.runs.setup import Setup


def command_for(setup: Setup) -> str:
    name, sizes = _problem_arguments(setup)
    if name is None:
        raise HivefrontError(f"Save {setup.problem.name} as a file first: a command must name one.")
    if setup.start is not None:
        raise HivefrontError("A command cannot hold the starting designs. Copy it as Python.")
    words = ["hivefront", "run", name, "--algorithm", setup.algorithm.name]
    for option, number in {**sizes, **_budget_options(setup)}.items():
        words += [f"--{option.replace('_', '-')}", str(number).strip("[]").replace(", ", ":")]
    for step, values in [(None, setup.departures()), *setup.edits.items()]:
        for key, value in values.items():
            assignment = f"{key}={setup.algorithm.parameter(key).format(value)}"
            words += ["--set", assignment] if step is None else ["--edit", f"{step}:{assignment}"]
    words += ["--output", "front.csv"]
    return " ".join(map(_for_windows, words)) if sys.platform == "win32" else shlex.join(words)


def _for_windows(word: str) -> str:
    """cmd and PowerShell both leave ^ & ( , ; alone within double quotes."""
    return word if re.fullmatch(r"[\w.:/\\=-]+", word) else f'"{word}"'


def python_for(setup: Setup) -> str:
    name, sizes = _problem_arguments(setup)
    source = setup.problem.source
    if name is not None:
        problem = f"hf.get_problem({', '.join([repr(name), *_keywords(sizes)])})"
    elif source and source["kind"] == "formulas":
        problem = f"hf.problem_from_source({dict(source)!r})"
    else:
        problem = "...  # your own"
    options: dict[str, Any] = {**_budget_options(setup), **setup.departures()}
    options |= {"edits": dict(setup.edits)} if setup.edits else {}
    options |= {} if setup.start is None else {"start": setup.start.tolist()}
    call = ", ".join(["problem", repr(setup.algorithm.name), *_keywords(options)])
    return f"import hivefront as hf\n\nproblem = {problem}\nresult = hf.minimize({call})\n"


def _budget_options(setup: Setup) -> dict[str, Any]:
    names = ["seed", "evaluations", *["batch"] * (setup.batch > 1 or setup.problem.vectorized)]
    return {name: setup._options()[name] for name in names}


def _keywords(values: dict[str, Any]) -> list[str]:
    return [f"{name}={value!r}" for name, value in values.items()]


def _problem_arguments(setup: Setup) -> tuple[str | None, dict[str, int]]:
    problem, source = setup.problem, setup.problem.source or {}
    if source.get("kind") == "benchmark":
        sizes = {"n_obj": problem.n_obj} if problem.n_obj != get_problem(problem.name).n_obj else {}
        if problem.n_var != get_problem(problem.name, n_obj=problem.n_obj).n_var:
            sizes["n_var"] = problem.n_var
        return problem.name, sizes
    if problem.name in problem_names() and get_problem(problem.name).source == source:
        return problem.name, {}
    return None if "dialect" in source else source.get("path"), {}
