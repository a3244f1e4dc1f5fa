"""Values and names as slides write them."""

import math
import string

import hivefront as hf
from hivefront_gui.model.arrays import Floats

LETTERS = string.ascii_uppercase
_LONGEST_NAME = 24  # characters
_STEPS_IN_A_SCALE = 30


def number_text(value: float, scale: float) -> str:
    """Write a number with enough decimals to show small parts of `scale`."""
    if not math.isfinite(value):
        return "undefined"
    decimals = max(math.ceil(math.log10(_STEPS_IN_A_SCALE / max(abs(scale), 1e-300))), 0)
    short = decimals <= 6 and abs(value) < 1e9
    return (f"{value:,.{decimals}f}" if short else f"{value:.6g}").replace("-", "−")


def with_unit(problem: hf.Problem, name: str, number: str) -> str:
    return f"{number} {problem.units.get(name, '')[:_LONGEST_NAME]}".strip()


def objective_name(problem: hf.Problem, objective: int) -> str:
    return problem.objectives[objective][:_LONGEST_NAME]


def objective_text(problem: hf.Problem, objective: int, value: float, scale: float) -> str:
    """Write a value with its unit, or else with its objective's name."""
    name = problem.objectives[objective]
    number = number_text(value, scale)
    if name in problem.units:
        return with_unit(problem, name, number)
    return f"{objective_name(problem, objective)} = {number}"


def exact_text(problem: hf.Problem, objective: int, value: float) -> str:
    """Write a round value, such as a box's edge, with its unit if it has one."""
    return with_unit(problem, problem.objectives[objective], f"{value:,.6g}")


def objective_texts(problem: hf.Problem, f: Floats, scales: Floats) -> list[str]:
    return [objective_text(problem, each, f[each], scales[each]) for each in range(2)]


def best_corner(problem: hf.Problem) -> str:
    side = "right" if problem.maximize[0] else "left"
    height = "upper" if problem.maximize[1] else "lower"
    return f"{height} {side}"


def source_choices(count: int) -> dict[str, str]:
    return {str(number): str(number) for number in range(1, count + 1)}


def letter_choices(count: int) -> dict[str, str]:
    return {letter: letter for letter in LETTERS[:count]}
