"""What an algorithm declares about itself, besides its cycle."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from hivefront.algorithms.parameters import Parameter, Value, Values
from hivefront.algorithms.rules import Rule
from hivefront.algorithms.traits import Traits
from hivefront.archives.grid import Grid
from hivefront.compiler.compiled import Compiled
from hivefront.core.arrays import Floats
from hivefront.core.codes import Phase
from hivefront.core.cycle import Hook, PhaseSpec, Settings, do_nothing
from hivefront.core.driver import driver
from hivefront.core.hive import Hive, Layout
from hivefront.errors import InputError, unknown_name
from hivefront.problems.problem import Problem


class Line(NamedTuple):
    """A line of the pseudo-code that the window shows.

    Attributes:
        text: The line, with its indentation.
        phase: The phase in which the line is highlighted, if any.
        stage: The part of a bee's turn in which it is highlighted: picking a source, making the
            candidate, judging it, or all three.
        rule: The parameter whose formula this line describes, if that is no move rule.
        typed_text: The line when the user has typed that formula, which goes in place of {}.
    """

    text: str
    phase: Phase | None = None
    stage: Literal["pick", "move", "judge", "all"] = "all"
    rule: str = ""
    typed_text: str = ""


def weight_line(text: str) -> Line:
    """Make the line in which onlookers pick their sources."""
    return Line(text, Phase.ONLOOKER, "pick", "onlooker_weight", "  onlookers pick x by weight {}")


def scout_line(text: str) -> Line:
    return Line(text, Phase.SCOUT, "all", "scout_rule", "  at the limit, scout to {}")


class Preset(NamedTuple):
    """A named choice of parameter values, with a budget.

    Attributes:
        name: As the user sees it.
        evaluations: The budget.
        values: Returns, for a problem, the parameter values that differ from the defaults.
        budget: Returns the budget for a problem, if `evaluations` does not suit all problems.
    """

    name: str
    evaluations: int
    values: Callable[[Problem], Values] = lambda problem: {}
    budget: Callable[[Problem], int] | None = None

    def evaluations_for(self, problem: Problem) -> int:
        if self.budget is None:
            return self.evaluations
        return self.budget(problem)


def driver_for(cycle: Sequence[PhaseSpec], module: str, after_edit: Hook = do_nothing) -> Compiled:
    """Make an algorithm's driver.

    `module` is the `__name__` of the algorithm's file. When that file or one that it imports
    changes, the driver is compiled again. `after_edit` is called before the first step, and
    whenever the user changes a parameter during the run.
    """
    return Compiled(driver(cycle, after_edit), module)


def _default_traits(values: Values) -> Traits:
    return Traits()


@dataclass(frozen=True, eq=False)
class Algorithm:
    """An algorithm's parameters, teaching material and driver.

    Attributes:
        name: The name for programs and the command line, in lower case.
        title: The name in the window and in tables.
        summary: One sentence about how it works.
        origin: Its authors and year.
        parameters: Its settings.
        presets: Named choices of these. The first is for the classroom.
        phases: The phases of one cycle, as the window lists them.
        rules: The ways in which it makes a candidate. A move records the position of its rule.
        pseudocode: The outline that the window shows.
        layout: Makes the empty state for a run.
        driver: The function that runs the cycle, as `driver_for` makes it.
        conclude: Finishes the last step. It is not a kernel, so it may use all of NumPy.
        grid: Describes the archive's grid, given the hive, the settings and the memory.
        elite: Finds the archive member that would migrate, given the hive and the memory.
            It returns -1 if there is none.
        schedules: Coefficients that change during a run, each as a function of the share of the
            budget spent. The window plots them.
        traits: Returns the `Traits` for a full set of parameter values, such as
            `Snapshot.parameters`.
        plain_module: The name of the module with a short version to be read, if there is one.
    """

    name: str
    title: str
    summary: str
    origin: str
    parameters: tuple[Parameter, ...]
    presets: tuple[Preset, ...]
    phases: tuple[Phase, ...]
    rules: tuple[Rule, ...]
    pseudocode: tuple[Line, ...]
    layout: Callable[[Problem, Settings], Layout]
    driver: Compiled
    conclude: Callable[[Hive, Settings, Any], None] | None = None
    grid: Callable[[Hive, Settings, Any], Grid] | None = None
    elite: Callable[[Hive, Any], int] | None = None
    schedules: Mapping[str, Callable[[Floats], Floats]] = field(default_factory=dict)
    traits: Callable[[Values], Traits] = _default_traits
    plain_module: str | None = None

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
            value = chosen.get(parameter.name)
            if value is None and callable(parameter.default):
                known = {**values, "evaluations": evaluations, "batch": batch}
                value = parameter.default(problem, known)
            elif value is None:
                value = parameter.default
            values[parameter.name] = parameter.parse(value, problem)
        return values
