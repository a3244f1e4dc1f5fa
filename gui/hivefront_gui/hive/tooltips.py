"""What the pointer says about a source or an archive member."""

import numpy as np

import hivefront as hf
from hivefront_gui.hive.flowers import SOURCE
from hivefront_gui.plots.objective_view import values_text
from hivefront_gui.plots.scene import Hit

_MOST_VARIABLES = 6


def describe_point(now: hf.Snapshot, hit: Hit) -> str:
    problem = now.setup.problem
    if hit.kind == SOURCE:
        lines = [f"{SOURCE} {hit.key + 1}"]
        rows = np.array([hit.key])
    else:
        lines = [hit.kind]
        rows = np.flatnonzero(now.front.found == hit.key)
    points = now.sources if hit.kind == SOURCE else now.front
    for row in rows:
        choices = now.front.choices
        lines.append(values_text(problem.objectives, points.F[row], units=problem.units))
        design = points.X[row]
        lines.append(
            values_text(problem.variables, design, _MOST_VARIABLES, choices, problem.units)
        )
        if points.violation[row]:
            lines.append(f"violation = {points.violation[row]:.6g}")
    return "\n".join(lines)
