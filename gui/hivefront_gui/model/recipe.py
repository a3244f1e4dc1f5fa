"""A setup as the form holds it: a preset, and the values that the user has changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from hivefront import (
    Algorithm,
    InputError,
    Problem,
    Setup,
    compiler_status,
    get_algorithm,
    get_problem,
)

DEMO = "Demo"
CLASSROOM = "Classroom"  # for lessons and programs; the form offers it only while it is in use
DEFAULTS = "Defaults"
_COMPILED_BUDGET = 300_000
_PYTHON_BUDGET = 20_000


def opening() -> Setup:
    """The run that the window opens with."""
    return Recipe(get_problem("Where to live"), get_algorithm("moabc"), DEMO).setup()


def papers_presets(algorithm: Algorithm) -> list[str]:
    return [preset.name for preset in algorithm.presets if preset.name not in (DEMO, CLASSROOM)]


def preset_names(algorithm: Algorithm, in_use: str = "") -> list[str]:
    """List those that the form offers."""
    declared = [preset.name for preset in algorithm.presets]
    names = [DEMO] if DEMO in declared else []
    names += [*papers_presets(algorithm), DEFAULTS]
    if in_use == CLASSROOM and CLASSROOM in declared:
        names.append(CLASSROOM)
    return names


def preset_remark(algorithm: Algorithm, name: str, problem: Problem) -> str:
    """Give the size of a paper's preset, which tells apart two from one paper."""
    if name not in papers_presets(algorithm):
        return ""
    preset = algorithm.preset(name)
    budget = f"{preset.evaluations_for(problem):,} evaluations"
    for parameter in algorithm.parameters:
        if parameter.name == "colony_size":
            bees = preset.values(problem).get(parameter.name, parameter.default)
            return f"{bees} bees, {budget}"
    return budget


@dataclass(frozen=True)
class Recipe:
    """The choices from which a `Setup` is made. They are checked only by `setup()`.

    Attributes:
        problem: What is solved.
        algorithm: What solves it.
        preset: The name of the preset that gives the values which the user has not changed.
        seed: As the user entered it.
        changes: The user's values for parameters, or for "evaluations".
        batch: The number of designs that are evaluated at once, or None for the usual number.
        start: The designs that are evaluated first, or None.
    """

    problem: Problem
    algorithm: Algorithm
    preset: str = DEFAULTS
    seed: object = 1
    changes: Mapping[str, object] = field(default_factory=dict)
    batch: int | None = None
    start: object = None

    @classmethod
    def from_setup(cls, setup: Setup, likely: str = "", *, insist: bool = False) -> "Recipe":
        """Use the preset that needs the fewest changes.

        In a tie, use the `likely` one, and else a paper's before the defaults. With `insist`, use
        the `likely` one however many changes it needs.
        """
        names = preset_names(setup.algorithm, in_use=CLASSROOM)
        if likely in names:
            names = [likely] if insist else [likely, *names]
        usual_batch = Setup.of(setup.problem, evaluations=setup.budgets).batch
        batch = None if setup.batch == usual_batch else setup.batch
        wanted = _values_of(setup)
        candidates = []
        for name in names:
            unchanged = cls(setup.problem, setup.algorithm, name, setup.seed, batch=batch)
            usual = _values_of(unchanged.setup())
            changes = {key: value for key, value in wanted.items() if value != usual[key]}
            candidates.append(replace(unchanged, changes=changes))
        recipe = min(candidates, key=lambda candidate: len(candidate.changes))
        if _values_of(recipe.setup()) != wanted:  # one value's default depends on a changed one
            recipe = replace(recipe, changes=wanted)
        # The starting designs come last, because a preset's budget may be too small for them.
        return replace(recipe, start=setup.start)

    def setup(self) -> Setup:
        budget, values = self._budget_and_parameters()
        return Setup.of(
            self.problem,
            self.algorithm.name,
            seed=self.seed,
            evaluations=budget,
            parameters=values,
            batch=self.batch,
            start=self.start,
        )

    def with_value(self, name: str, value: object) -> "Recipe":
        if name == "seed":
            return replace(self, seed=value)
        return replace(self, changes={**self.changes, name: value})

    def for_workers(self, workers: int) -> "Recipe":
        """Make the batch large enough to give each worker a design to evaluate."""
        usual = replace(self, batch=None)
        wanted = workers > usual.setup().batch and not self.problem.compiled
        return replace(self, batch=workers) if wanted else usual

    def with_problem(self, problem: Problem) -> "Recipe":
        """Keep the user's values, except widths, which are in the old problem's units."""
        widths = [each.name for each in self.algorithm.parameters if each.kind == "widths"]
        kept = {name: value for name, value in self.changes.items() if name not in widths}
        recipe = replace(self, problem=problem, changes=kept, batch=None, start=None)
        try:
            recipe.setup()
        except InputError:
            return replace(recipe, changes={})
        return recipe

    def with_algorithm(self, algorithm: Algorithm) -> "Recipe":
        """Stay with the same kind of preset: a paper's, or one of the same name."""
        preset = self.preset
        if preset in papers_presets(self.algorithm):
            preset = next(iter(papers_presets(algorithm)), DEFAULTS)
        if preset not in preset_names(algorithm, preset):
            preset = DEFAULTS
        budget = {name: value for name, value in self.changes.items() if name == "evaluations"}
        return replace(self, algorithm=algorithm, preset=preset, changes=budget)

    def _budget_and_parameters(self) -> tuple[object, dict[str, object]]:
        quick = self.problem.compiled and not compiler_status.notice()
        budget = _COMPILED_BUDGET if quick else _PYTHON_BUDGET
        values: dict[str, object] = {}
        for preset in self.algorithm.presets:
            if preset.name == self.preset:
                budget = preset.evaluations_for(self.problem)
                values = dict(preset.values(self.problem))
        values |= self.changes
        return values.pop("evaluations", budget), values


def _values_of(setup: Setup) -> dict[str, object]:
    return {**setup.parameters, "evaluations": setup.evaluations}
