"""What an algorithm declares about itself, beside its cycle."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from hivefront.algorithms.parameters import Parameter, Value, Values
from hivefront.algorithms.rules import Rule
from hivefront.archives.grid import Grid
from hivefront.compiler.compiled import Compiled
from hivefront.core.arrays import Floats
from hivefront.core.codes import Phase
from hivefront.core.cycle import Hook, PhaseSpec, Settings, nothing
from hivefront.core.driver import driver
from hivefront.core.hive import Hive, Layout
from hivefront.errors import InputError, unknown_name
from hivefront.problems.problem import Problem


class Line(NamedTuple):
    """A line of pseudo-code, lit while its phase is at its stage."""

    text: str
    phase: Phase | None = None
    stage: Literal["pick", "move", "judge", "all"] = "all"


class Preset(NamedTuple):
    """Values for some parameters, and a budget."""

    name: str
    evaluations: int
    values: Callable[[Problem], Values] = lambda problem: {}
    budget: Callable[[Problem], int] | None = None  # where it depends on the problem

    def evaluations_for(self, problem: Problem) -> int:
        return self.evaluations if self.budget is None else self.budget(problem)


def driver_for(cycle: Sequence[PhaseSpec], module: str, after_edit: Hook = nothing) -> Compiled:
    return Compiled(driver(cycle, after_edit), module)


@dataclass(frozen=True, eq=False)
class Algorithm:
    """An algorithm's parameters, teaching material and driver."""

    name: str
    title: str
    summary: str
    origin: str
    parameters: tuple[Parameter, ...]
    presets: tuple[Preset, ...]  # the first is for the classroom
    phases: tuple[Phase, ...]  # of one cycle
    rules: tuple[Rule, ...]
    pseudocode: tuple[Line, ...]
    layout: Callable[[Problem, Settings], Layout]
    driver: Compiled
    conclude: Callable[[Hive, Settings], None] | None = None  # ends the last step, in NumPy
    grid: Callable[[Hive, Settings, Any], Grid] | None = None
    elite: Callable[[Hive, Any], int] | None = None  # the archive member that would migrate
    # Coefficients that follow the share of the budget spent.
    schedules: Mapping[str, Callable[[Floats], Floats]] = field(default_factory=dict)

    def parameter(self, name: str) -> Parameter:
        """Look a parameter up by its name or by the paper's symbol."""
        for parameter in self.parameters:
            if name == parameter.symbol or name.lower() == parameter.name:
                return parameter
        names = (parameter.name for parameter in self.parameters)
        raise InputError(unknown_name(f"{self.title} parameter", name, names), name)

    def preset(self, name: str) -> Preset:
        """Look a preset up by its name, in any letter case."""
        for preset in self.presets:
            if preset.name.lower() == str(name).strip().lower():
                return preset
        names = (preset.name for preset in self.presets)
        raise InputError(unknown_name(f"{self.title} preset", str(name), names), "preset")

    def resolve(
        self,
        problem: Problem,
        given: Mapping[str, object],
        evaluations: int = 300_000,
        batch: int = 1,
    ) -> dict[str, Value]:
        """Check the given values, and fill in the defaults."""
        chosen = {self.parameter(name).name: value for name, value in given.items()}
        values: dict[str, Value] = {}
        for parameter in self.parameters:
            default = parameter.default
            value = chosen.get(parameter.name)
            if value is None:
                known = {**values, "evaluations": evaluations, "batch": batch}
                value = default(problem, known) if callable(default) else default
            values[parameter.name] = parameter.parse(value, problem)
        return values
