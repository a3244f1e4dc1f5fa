"""A setup as the form holds it: a preset, and the values that the user has changed."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from hivefront import Algorithm, InputError, Problem, Setup, get_algorithm, get_problem

DEFAULTS = "Defaults"
_COMPILED_BUDGET, _PYTHON_BUDGET = 300_000, 20_000


# Few bees and a low limit, and a seed with long moves and a scout in the first cycle.
_OPENING, _OPENING_SEED = {"colony_size": 8, "limit": 3, "epsilon": 4.0}, 16738


def opening() -> Setup:
    """The run that the window opens with."""
    problem, algorithm = get_problem("Poloni"), get_algorithm("moabc")
    return Recipe(problem, algorithm, "Classroom", _OPENING_SEED, _OPENING).setup()


def preset_names(algorithm: Algorithm) -> list[str]:
    return [*(preset.name for preset in algorithm.presets), DEFAULTS]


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
        names = preset_names(setup.algorithm)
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
        seed = self.seed
        if self.seed == _OPENING_SEED and _OPENING.items() <= self.changes.items():
            kept, seed = {name: value for name, value in kept.items() if name not in _OPENING}, 1
        recipe = replace(self, problem=problem, seed=seed, changes=kept, batch=None, start=None)
        try:
            recipe.setup()
        except InputError:
            return replace(recipe, changes={})
        return recipe

    def with_algorithm(self, algorithm: Algorithm) -> "Recipe":
        """Stay with the same kind of preset: the classroom's, a paper's or the defaults."""
        place = min(preset_names(self.algorithm).index(self.preset), 1)
        preset = DEFAULTS if self.preset == DEFAULTS else preset_names(algorithm)[place]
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
                budget, values = preset.evaluations, dict(preset.values(self.problem))
        values |= self.changes
        return values.pop("evaluations", budget), values

    def _values(self) -> dict[str, Any]:
        setup = self.setup()
        return {**setup.parameters, "evaluations": setup.evaluations}
