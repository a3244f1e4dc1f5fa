"""A problem as JSON: enough to show its runs even when its code may not, or cannot, run."""

from collections.abc import Callable

import numpy as np

from hivefront.core.arrays import Floats
from hivefront.errors import EvaluationError, HivefrontError
from hivefront.files.model_changes import changed_modules
from hivefront.problems import problem_from_source
from hivefront.problems.output_limits import OutputLimit, SplitConstraints
from hivefront.problems.problem import Problem
from hivefront.problems.python_evaluator import PythonEvaluator
from hivefront.text import Document

Trust = Callable[[str], bool]  # is given Python code, and says whether it may run


def describe_problem(problem: Problem) -> Document:
    return {
        "source": problem.source and dict(problem.source),
        "name": problem.name,
        "description": problem.description,
        "variables": list(problem.variables),
        "objectives": list(problem.objectives),
        "lower": problem.lower.tolist(),
        "upper": problem.upper.tolist(),
        "integers": np.flatnonzero(problem.integer).tolist(),
        "log": np.flatnonzero(problem.log).tolist(),
        "units": dict(problem.units),
        "maximize": np.flatnonzero(problem.maximize).tolist(),
        "constrained": problem.constrained,
        "values": {
            problem.variables[i]: list(allowed)
            for i, allowed in problem.values.items()
            if i not in problem.choices
        },
        "choices": {problem.variables[i]: list(names) for i, names in problem.choices.items()},
        "outputs": list(problem.outputs),
        "repaired": problem.evaluator.repair is not None,
    }


def describe_constraints(problem: Problem) -> Document:
    """Keep what names the constraint values in a Python problem's log."""
    evaluator = problem.evaluator
    if not isinstance(evaluator, PythonEvaluator):
        return {}
    return {
        "functions": list(evaluator.function_names),
        "values": list(evaluator.value_names),
        "limits": [list(limit) for limit in evaluator.limits],
    }


def restore_problem(record: Document, trust: Trust | None) -> Problem:
    """Make the problem again. Python code runs only if `trust`, shown the code, agrees."""
    source = record["source"]
    if source is None:
        return _placeholder(record, "its Python function was not saved")
    if source["kind"] != "python":
        return problem_from_source(source)
    if trust is None or not trust(str(source["text"])):
        return _placeholder(record, "its Python code was not allowed to run")
    try:
        problem = problem_from_source(source, trusted=True)
    except HivefrontError as error:
        return _placeholder(record, f"its Python code failed. {str(error).rstrip('.')}")
    if changed := changed_modules(source, problem.source or {}):
        return _placeholder(record, f"{changed[0]} has changed since they were made")
    now = describe_problem(problem)
    lists = ("variables", "objectives", "outputs")
    same_sizes = all(len(now[key]) == len(record.get(key, ())) for key in lists)
    if not same_sizes or now["repaired"] != record.get("repaired", False):
        return _placeholder(record, "its Python code now makes a problem of another size")
    problem.evaluator.value_names = _saved_names(record, "values")
    return problem


def _placeholder(record: Document, cause: str) -> Problem:
    """Make a problem with the saved names and bounds, whose function only raises an error."""

    def refuse(x: Floats) -> None:
        raise EvaluationError(f"{record['name']} cannot go past its saved runs: {cause}.")

    problem = Problem(
        refuse,
        record["lower"],
        record["upper"],
        record["objectives"],
        repair=refuse if record.get("repaired") else None,
        variables=record["variables"],
        integers=set(record["integers"]),
        log=set(record.get("log", ())),
        units=record.get("units"),
        maximize=set(record["maximize"]),  # a set can only mean positions
        name=record["name"],
        description=record["description"],
        values=record.get("values"),
        choices=record.get("choices"),
        outputs=record.get("outputs", ()),
    )
    problem.constrained = bool(record["constrained"])
    problem.source = record["source"]
    names = _saved_names(record, "functions")
    constraints = SplitConstraints([refuse for _ in names], names, _saved_limits(record))
    problem.evaluator = PythonEvaluator(problem, refuse, constraints, problem.evaluator.repair)
    problem.evaluator.value_names = _saved_names(record, "values")
    return problem


def _saved_names(record: Document, key: str) -> list[str]:
    return [str(name) for name in record.get("constraints", {}).get(key, ())]


def _saved_limits(record: Document) -> list[OutputLimit]:
    columns = len(record["objectives"]) + len(record.get("outputs", ()))
    limits = []
    for column, sign, bound, name in record.get("constraints", {}).get("limits", ()):
        if column not in range(columns):
            raise ValueError
        limits.append(OutputLimit(int(column), float(sign), float(bound), str(name)))
    return limits
