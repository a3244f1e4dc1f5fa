"""A problem as JSON: enough to show its runs even when its code may not, or cannot, run."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import EvaluationError, HivefrontError
from hivefront.problems import problem_from_source
from hivefront.problems.problem import Problem

Trust = Callable[[str], bool]


def describe_problem(problem: Problem) -> dict[str, Any]:
    return {
        "source": problem.source and dict(problem.source),
        "name": problem.name,
        "description": problem.description,
        "variables": list(problem.variables),
        "objectives": list(problem.objectives),
        "lower": problem.lower.tolist(),
        "upper": problem.upper.tolist(),
        "integers": np.flatnonzero(problem.integer).tolist(),
        "maximize": np.flatnonzero(problem.maximize).tolist(),
        "constrained": problem.constrained,
        "values": {
            problem.variables[i]: list(v)
            for i, v in problem.values.items()
            if i not in problem.choices
        },
        "choices": {problem.variables[i]: list(names) for i, names in problem.choices.items()},
        "outputs": list(problem.outputs),
        "repaired": problem._repair is not None,
    }


def restore_problem(record: Mapping[str, Any], trust: Trust | None) -> Problem:
    """Make the problem again. Python code runs only if `trust`, shown the code, agrees."""
    source = record["source"]
    if source is None:
        return _stand_in(record, "its Python function was not saved")
    if source["kind"] != "python":
        return problem_from_source(source)
    if trust is None or not trust(str(source["text"])):
        return _stand_in(record, "its Python code was not allowed to run")
    try:
        problem = problem_from_source(source, trusted=True)
    except HivefrontError as error:
        return _stand_in(record, f"its Python code failed. {str(error).rstrip('.')}")
    now = describe_problem(problem)
    sizes = (
        len(now[key]) - len(record.get(key, ())) for key in ("variables", "objectives", "outputs")
    )
    if any(sizes) or now["repaired"] != record.get("repaired", False):
        return _stand_in(record, "its Python code now makes a problem of another size")
    return problem


def _stand_in(record: Mapping[str, Any], cause: str) -> Problem:
    def refuse(x: Floats) -> None:
        raise EvaluationError(f"{record['name']} cannot go past its saved runs: {cause}.")

    options = ("variables", "integers", "maximize", "name", "description")
    problem = Problem(
        refuse,
        record["lower"],
        record["upper"],
        record["objectives"],
        repair=refuse if record.get("repaired") else None,
        **{option: record[option] for option in options},
        **{
            option: record[option]
            for option in ("values", "choices", "outputs")
            if option in record
        },
    )
    problem.constrained, problem.source = bool(record["constrained"]), record["source"]
    return problem
