"""A move's rule, drawn to scale along the variable that it changes."""

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import Sketch
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import Lines

_STEP_WEIGHTS = "w1", "w2", "k"
_FACTORS = (*_STEP_WEIGHTS, "r", "φ")
_OTHER_POINTS = "g", "n", "a", "y", "b"  # as operands, in the order of partner and guide
_GUIDES = "g", "y"


def reach_of(move: hf.Move, traits: hf.Traits) -> tuple[float, float] | None:
    """Return the values that a paper's rule gives at the two ends of φ's range."""
    operands = move.operands
    partner = operands.get("a", operands.get("n"))
    if partner is None or (move.rule and move.rule.typed) or not {"x", "φ"} <= operands.keys():
        return None
    if traits.phi_range is None:
        return None
    x = operands["x"]
    weight = next((operands[name] for name in _STEP_WEIGHTS if name in operands), 1.0)
    centre = x + operands.get("r", 0.0) * (operands.get("y", x) - x)
    step = weight * (x - partner)
    least, greatest = traits.phi_range
    return centre + least * step, centre + greatest * step


def add_reach(sketch: Sketch, move: hf.Move) -> None:
    if move.source is None or move.variable is None:
        return
    if move.variable not in sketch.look.field_axes:
        return
    theme, problem = sketch.theme, sketch.moment.now.setup.problem
    variable, start = move.variable, move.source.x

    def along(value: float) -> Floats:
        point = np.array(start)
        point[variable] = np.clip(value, problem.lower[variable], problem.upper[variable])
        return point

    if reach := reach_of(move, sketch.moment.now.traits):
        ends = np.array(reach)
        if problem.log[variable]:  # the rule works on the log10 of the values
            ends = 10 ** np.minimum(ends, np.log10(problem.upper[variable]))
        low, high = (along(value)[None] for value in ends)
        sketch.scene.lines.append(Lines(low, high, theme.muted, width=13, opacity=0.25))
        if sketch.look.numbers:
            factors = [name for name in _FACTORS if name in move.operands]
            text = ", ".join(f"{name} = {move.operands[name]:.2g}" for name in factors)
            middle = along((start[variable] + move.candidate.x[variable]) / 2)
            sketch.note(middle, text, theme.of_phase(move.phase))
    names = [name for name in _OTHER_POINTS if name in move.operands]
    for name, other in zip(names, (move.partner, move.guide), strict=False):
        if other:
            foot = along(other.x[variable])
            sketch.dashed_line(other.x, foot, theme.muted)
            sketch.dashed_line(start, foot, theme.muted)
            role = "guide" if name in _GUIDES and sketch.has_bees else "partner"
            text = f"{role} {name}" if sketch.look.numbers else role
            sketch.mark(other.x, theme.muted, 17, text, hollow=True)
