"""A move's rule, drawn to scale along the variable that it changes."""

from collections.abc import Mapping

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import Sketch


def least_phi(parameters: Mapping[str, object]) -> int:
    return 0 if parameters.get("phi") == "positive" else -1


def reach_of(move: hf.Move, parameters: Mapping[str, object]) -> tuple[float, float] | None:
    """Return the values that a paper's rule gives at the two ends of φ's range."""
    operands = move.operands
    partner = operands.get("a", operands.get("n"))
    if partner is None or (move.rule and move.rule.typed) or not {"x", "φ"} <= operands.keys():
        return None
    x, weight = operands["x"], next((operands[w] for w in ("w1", "w2", "k") if w in operands), 1.0)
    centre = x + operands.get("r", 0.0) * (operands.get("y", x) - x)
    return centre + least_phi(parameters) * weight * (x - partner), centre + weight * (x - partner)


def add_reach(sketch: Sketch, move: hf.Move) -> None:
    if move.source is None or move.variable is None:
        return
    theme, variable, start = sketch.theme, move.variable, move.source.x
    problem, colour = sketch.moment.now.setup.problem, theme.of_phase(move.phase)

    def along(value: float) -> np.ndarray:
        point = np.array(start)
        point[variable] = np.clip(value, problem.lower[variable], problem.upper[variable])
        return point

    if reach := reach_of(move, sketch.moment.now.parameters):
        sketch.line(along(reach[0]), along(reach[1]), theme.muted, width=13, opacity=0.25)
        if sketch.look.numbers:
            factors = [name for name in ("w1", "w2", "k", "r", "φ") if name in move.operands]
            text = ", ".join(f"{name} = {move.operands[name]:.2g}" for name in factors)
            sketch.note(along((start[variable] + move.candidate.x[variable]) / 2), text, colour)
    names = [name for name in ("g", "n", "a", "y", "b") if name in move.operands]
    for name, helper in zip(names, (move.partner, move.guide), strict=False):
        if helper:
            foot = along(helper.x[variable])
            sketch.line(helper.x, foot, theme.muted, dashed=True)
            sketch.line(start, foot, theme.muted, dashed=True)
            role = "guide" if name in ("g", "y") and sketch.has_bees else "partner"
            sketch.mark(
                helper.x,
                theme.muted,
                17,
                f"{role} {name}" if sketch.look.numbers else role,
                hollow=True,
            )
