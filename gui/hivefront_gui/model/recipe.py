"""A setup as the form holds it: a preset, and the values that the user has changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from hivefront import Algorithm, InputError, Problem, Setup, get_algorithm, get_problem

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
    names = [DEMO, *papers_presets(algorithm), DEFAULTS]
    return [*names, CLASSROOM] if in_use == CLASSROOM else names


@dataclass(frozen=True)
class Recipe:
    problem: Problem
    algorithm: Algorithm
    preset: str = DEFAULTS
    seed: Any = 1
    changes: Mapping[str, Any] = field(default_factory=dict)  # of parameters, or "evaluations"
    batch: int | None = None
    start: Any = None

    @classmethod
    def behind(cls, setup: Setup, likely: str = DEFAULTS) -> "Recipe":
        """Describe a setup from the preset that is nearest to it, the likely one in a tie."""
        names = preset_names(setup.algorithm, CLASSROOM)
        names.insert(0, likely if likely in names else DEFAULTS)
        usual = Setup.of(setup.problem, evaluations=setup.budgets).batch
        batch = None if setup.batch == usual else setup.batch
        recipes = [cls(setup.problem, setup.algorithm, n, setup.seed, {}, batch) for n in names]
        wanted = {**setup.parameters, "evaluations": setup.evaluations}
        recipe = min((each._reaching(wanted) for each in recipes), key=lambda r: len(r.changes))
        if recipe._values() != wanted:  # a changed value has moved another's default
            recipe = replace(recipe, changes=wanted)
        return replace(recipe, start=setup.start)  # last, as a preset's budget may lack the room

    def setup(self) -> Setup:
        budget, values = self._given()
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
        """A batch has a bee for each worker."""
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
        """Stay with the same kind of preset: a paper's, or one that every algorithm has."""
        preset = self.preset
        if preset in papers_presets(self.algorithm):
            preset = next(iter(papers_presets(algorithm)), DEFAULTS)
        budget = {name: value for name, value in self.changes.items() if name == "evaluations"}
        return replace(self, algorithm=algorithm, preset=preset, changes=budget)

    def _reaching(self, wanted: Mapping[str, Any]) -> "Recipe":
        usual = self._values()
        return replace(self, changes={k: value for k, value in wanted.items() if value != usual[k]})

    def _given(self) -> tuple[Any, dict[str, Any]]:
        budget = _COMPILED_BUDGET if self.problem.compiled else _PYTHON_BUDGET
        values: dict[str, Any] = {}
        for preset in self.algorithm.presets:
            if preset.name == self.preset:
                budget = preset.evaluations_for(self.problem)
                values = dict(preset.values(self.problem))
        values |= self.changes
        return values.pop("evaluations", budget), values

    def _values(self) -> dict[str, Any]:
        setup = self.setup()
        return {**setup.parameters, "evaluations": setup.evaluations}
