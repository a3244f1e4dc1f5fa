"""Advice on how a problem is declared. It needs no evaluation."""

import math

import numpy as np

from hivefront.problems.problem import Problem

# With bounds this far apart, nine in ten random designs miss all but the top decade of three.
_RATIO_FOR_LOG_SCALE = 1000
_MOST_NAMES_SHOWN = 5


def advice_on(problem: Problem) -> tuple[str, ...]:
    """Say what would let a search do better."""
    wide = _variables_that_span_decades(problem)
    if not wide:
        return ()
    names = [problem.variables[i] for i in wide]
    shown = names[:_MOST_NAMES_SHOWN]
    if len(wide) == 1:
        decades = math.log10(problem.upper[wide[0]]) - math.log10(problem.lower[wide[0]])
        what = f"{names[0]} spans {decades:.0f} decades, so its small values are hardly searched"
    else:
        listed = f"{', '.join(shown[:-1])} and {shown[-1]}"
        if len(names) > len(shown):
            listed = f"{', '.join(shown)} and {len(names) - len(shown)} more"
        what = f"{listed} span decades, so their small values are hardly searched"
    return (f"{what}. Declare a log scale: {_how_to_declare(problem, wide)}.",)


def _variables_that_span_decades(problem: Problem) -> list[int]:
    if problem.source and problem.source.get("kind") == "benchmark":  # its user cannot change it
        return []
    wide = (problem.lower > 0) & (problem.upper / _RATIO_FOR_LOG_SCALE >= problem.lower)
    return [int(i) for i in np.flatnonzero(wide & ~problem.log) if not _is_spread_out(problem, i)]


def _is_spread_out(problem: Problem, variable: int) -> bool:
    """Say whether a variable has a list of values that already favours the small ones."""
    values = problem.values.get(variable)
    return values is not None and values[len(values) // 2] < values[-1] / 10


def _how_to_declare(problem: Problem, variables: list[int]) -> str:
    if problem.compiled:
        first = variables[0]
        bounds = f"min = {problem.lower[first]:g}, max = {problem.upper[first]:g}"
        return f"add log = true, as in {{ {bounds}, log = true }}"
    names = [f'"{problem.variables[i]}"' for i in variables[:_MOST_NAMES_SHOWN]]
    if len(variables) > _MOST_NAMES_SHOWN:
        names.append("…")
    return f"give Problem log=[{', '.join(names)}]"
