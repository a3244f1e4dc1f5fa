"""Everything that determines a run."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from hivefront.algorithms import get_algorithm
from hivefront.algorithms.algorithm import Algorithm
from hivefront.algorithms.parameters import Value, Values, parse_integer
from hivefront.errors import InputError
from hivefront.problems import as_problem
from hivefront.problems.problem import Problem

MAX_EVALUATIONS = 10**10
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

    @classmethod
    def of(
        cls,
        problem: Any,
        algorithm: str | None = None,
        *,
        seed: object = 1,
        evaluations: object = 300_000,
        parameters: Mapping[str, object] | None = None,
        edits: Mapping[int, Mapping[str, object]] | None = None,
    ) -> "Setup":
        """Without an algorithm, benchmarks get MOABC and all other problems Forager."""
        problem = as_problem(problem)
        usual = "moabc" if (problem.source or {}).get("kind") == "benchmark" else "forager"
        chosen = get_algorithm(usual if algorithm is None else algorithm)
        budget = parse_integer("evaluations", evaluations, 1, MAX_EVALUATIONS)
        setup = cls(
            problem,
            chosen,
            parse_integer("seed", seed, 0, MAX_SEED),
            budget,
            chosen.resolve(problem, parameters or {}, budget),
            {},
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
            if self.algorithm.resolve(self.problem, changed, self.evaluations)[name] != value:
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
