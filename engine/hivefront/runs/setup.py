"""Everything that determines a run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from hivefront.algorithms import get_algorithm
from hivefront.algorithms.algorithm import Algorithm
from hivefront.algorithms.parameters import Value, Values, parse_integer
from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.problems import as_problem
from hivefront.problems.problem import Problem
from hivefront.runs.starting import checked_start

MAX_EVALUATIONS = 10**10
USUAL_BUDGET = 300_000
MAX_BATCH = 1000
MAX_SEED = 2**32 - 1
MAX_SOURCE_CELLS = 10**7  # bees × variables


@dataclass(frozen=True, eq=False)
class Setup:
    """A run is a pure function of this. `Setup.of` makes a checked one."""

    problem: Problem
    algorithm: Algorithm
    seed: int
    evaluations: int
    parameters: Values  # at the start, all of them
    edits: Mapping[int, Values]  # changes, under the number of steps that precede them
    batch: int = 1  # bees that propose before any of them is judged
    earlier_budgets: tuple[int, ...] = ()  # of a run that was extended
    start: Floats | None = None  # designs that are evaluated first

    @property
    def budgets(self) -> tuple[int, ...]:
        return (*self.earlier_budgets, self.evaluations)

    @classmethod
    def of(
        cls,
        problem: Any,
        algorithm: str | None = None,
        *,
        seed: object = 1,
        evaluations: object = None,
        parameters: Mapping[str, object] | None = None,
        edits: Mapping[int, Mapping[str, object]] | None = None,
        batch: object = None,
        start: Any = None,
        preset: str | None = None,
    ) -> "Setup":
        """Check the arguments, which `minimize` explains, and fill in the defaults.

        A rising list of `evaluations` is a run that was extended to each in turn.
        """
        problem = as_problem(problem)
        usual = "moabc" if (problem.source or {}).get("kind") == "benchmark" else "forager"
        chosen = get_algorithm(usual if algorithm is None else algorithm)
        budget = USUAL_BUDGET
        if preset is not None:
            base = chosen.preset(preset)
            budget = base.evaluations_for(problem)
            parameters = _overridden(chosen, base.values(problem), parameters or {})
        budgets = _parse_budgets(budget if evaluations is None else evaluations)
        batch = usual_batch(problem, budgets[0]) if batch is None else batch
        size = parse_integer("batch", batch, 1, MAX_BATCH)
        setup = cls(
            problem,
            chosen,
            parse_integer("seed", seed, 0, MAX_SEED),
            budgets[-1],
            chosen.resolve(problem, parameters or {}, budgets[0], size),
            {},
            size,
            budgets[:-1],
            checked_start(start, problem, budgets[0]),
        )
        setup._check_size()
        checked = {
            parse_integer("An edit's step", step, 0, 10 * MAX_EVALUATIONS): setup._live(changes)
            for step, changes in (edits or {}).items()
        }
        return replace(setup, edits=dict(sorted(checked.items())))

    def parameters_at(self, step: int) -> dict[str, Value]:
        """Return the values in force after `step` steps."""
        values = dict(self.parameters)
        for when, changes in self.edits.items():
            if when <= step:
                values.update(changes)
        return values

    def departures(self) -> dict[str, Value]:
        """Return the starting values that the defaults would not give."""
        changed: dict[str, Value] = {}
        for name, value in self.parameters.items():  # a default may follow an earlier value
            if (
                self.algorithm.resolve(self.problem, changed, self.budgets[0], self.batch)[name]
                != value
            ):
                changed[name] = value
        return changed

    def edited(self, step: int, changes: Mapping[str, object]) -> "Setup":
        """Return this setup with `changes` made after `step` steps, and no later edits."""
        edits = {when: values for when, values in self.edits.items() if when < step}
        merged = {**self.edits.get(step, {}), **self._live(changes)}
        if step == 0:
            return replace(self, parameters={**self.parameters, **merged}, edits={})
        before = self.parameters_at(step - 1)
        if effective := {name: value for name, value in merged.items() if value != before[name]}:
            edits[step] = effective
        return replace(self, edits=edits)

    def extended(self, evaluations: object) -> "Setup":
        """Return a setup that runs to this one's end, and then goes on to a larger budget."""
        budgets = _parse_budgets([*self.budgets, evaluations])
        return replace(self, evaluations=budgets[-1], earlier_budgets=budgets[:-1])

    def _options(self) -> dict[str, Any]:
        """What `of` needs to make it again, as JSON types."""
        return {
            "seed": self.seed,
            "evaluations": list(self.budgets) if self.earlier_budgets else self.evaluations,
            "parameters": dict(self.parameters),
            "edits": dict(self.edits),
            "batch": self.batch,
            "start": None if self.start is None else self.start.tolist(),
        }

    def _live(self, changes: Mapping[str, object]) -> dict[str, Value]:
        values = {}
        for name, value in changes.items():
            parameter = self.algorithm.parameter(name)
            if not parameter.live:
                raise InputError(f"{parameter.name} cannot change in mid-run.", parameter.name)
            values[parameter.name] = parameter.parse(value, self.problem)
        return values

    def _check_size(self) -> None:
        colonies, size = (self.parameters.get(name, 1) for name in ("colonies", "colony_size"))
        if int(str(colonies)) * int(str(size)) * self.problem.n_var > MAX_SOURCE_CELLS:
            message = f"Bees × variables may be at most {MAX_SOURCE_CELLS:,}."
            raise InputError(message, "colony_size")


def usual_batch(problem: Problem, evaluations: int) -> int:
    """A batch costs front quality unless the run has many of them."""
    return min(max(evaluations // 500, 4), 64) if problem.vectorized else 1


def _overridden(
    algorithm: Algorithm, values: Mapping[str, object], changes: Mapping[str, object]
) -> dict[str, object]:
    """Either may call a parameter by its name or by its symbol."""
    pairs = (*values.items(), *changes.items())
    return {algorithm.parameter(name).name: value for name, value in pairs}


def _parse_budgets(given: object) -> tuple[int, ...]:
    parts = given if isinstance(given, list | tuple) and 0 < len(given) <= 10_000 else [given]
    budgets = tuple(parse_integer("evaluations", each, 1, MAX_EVALUATIONS) for each in parts)
    if budgets != tuple(sorted(set(budgets))):
        message = f"A run of {budgets[-2]:,} evaluations can be extended, but not shortened."
        raise InputError(message, "evaluations")
    return budgets
