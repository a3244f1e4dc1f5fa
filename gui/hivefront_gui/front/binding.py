"""Which constraints bind: those that a design meets with next to nothing to spare."""

import numpy as np

import hivefront as hf
from hivefront_gui.model.arrays import Floats, Ints

COLUMN = "binding constraints"
_MOST_NAMED = 6


def binding_column(front: hf.Result) -> tuple[tuple[str, ...], Ints]:
    """Return the column as a choice: its different texts, and each solution's place among them."""
    texts = [" + ".join(_binding_at(front, row)) or "none" for row in range(len(front.F))]
    different, places = np.unique(np.array(texts, str), return_inverse=True)
    return tuple(different.tolist()), places


def bounds_note(problem: hf.Problem, x: Floats) -> str:
    """Name the variables of a design that lie on a bound, which limits it as a constraint does."""
    parts = []
    for variable, name in enumerate(problem.variables):
        low, high = problem.lower[variable], problem.upper[variable]
        if x[variable] in (low, high) and low < high and variable not in problem.choices:
            parts.append(name)
    return f"At a bound: {_listed(parts)}." if parts else ""


def binding_note(front: hf.Result, rows: Ints) -> str:
    """Name the constraints that bind at one design, or count them over several."""
    if not (front.constraints and front.feasible and len(rows)):
        return ""
    if len(rows) == 1:
        row = int(rows[0])
        parts = []
        for name in _binding_at(front, row):
            constraint = front.constraints[name]
            parts.append(
                f"{name} ({constraint.value[row]:.5g} against {constraint.limit[row]:.5g})"
            )
    else:
        counts = {name: int(each.binding[rows].sum()) for name, each in front.constraints.items()}
        most_first = sorted(counts, key=counts.__getitem__, reverse=True)
        parts = [f"{name} in {counts[name]:,} of them" for name in most_first if counts[name]]
        parts[1:] = [part.removesuffix(" of them") for part in parts[1:]]
    return f"Binding: {_listed(parts)}." if parts else "No constraint binds."


def _listed(parts: list[str]) -> str:
    text = ", ".join(parts[:_MOST_NAMED])
    return f"{text}, …" if len(parts) > _MOST_NAMED else text


def _binding_at(front: hf.Result, row: int) -> list[str]:
    return [name for name, each in front.constraints.items() if each.binding[row]]
