"""Everything that determines a run."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from hivefront.algorithms import get_algorithm
from hivefront.algorithms.algorithm import Algorithm
from hivefront.algorithms.parameters import Value, Values, parse_integer
from hivefront.core.arrays import Floats
from hivefront.errors import InputError
from hivefront.problems import ProblemLike, as_problem
from hivefront.problems.problem import Problem
from hivefront.runs.start_designs import checked_start
from hivefront.text import Document

MAX_EVALUATIONS = 10**10
DEFAULT_BUDGET = 300_000
MAX_BATCH = 1000
MAX_SEED = 2**32 - 1
MAX_SOURCE_CELLS = 10**7  # bees × variables
_MOST_BUDGETS = 10_000

# Changes of parameters, by step. The command line and JSON give the step as text.
Edits = Mapping[int, Mapping[str, object]] | Mapping[str, Mapping[str, object]]


@dataclass(frozen=True, eq=False)
class Setup:
    """A run is a pure function of this. `Setup.of` makes a checked one.

    Attributes:
        problem, algorithm: What is solved, and how.
        seed: The seed of the random numbers.
        evaluations: The budget.
        parameters: The value of every parameter at the start.
        edits: Changes of parameters, under the number of steps that precede them.
        batch: How many bees propose before any of them is judged.
        earlier_budgets: The budgets that the run had before it was extended.
        start: Designs that are evaluated first.
    """

    problem: Problem
    algorithm: Algorithm
    seed: int
    evaluations: int
    parameters: Values
    edits: Mapping[int, Values]
    batch: int = 1
    earlier_budgets: tuple[int, ...] = ()
    start: Floats | None = None

    @property
    def budgets(self) -> tuple[int, ...]:
        return (*self.earlier_budgets, self.evaluations)

    @classmethod
    def of(
        cls,
        problem: ProblemLike,
        algorithm: str | None = None,
        *,
        seed: object = 1,
        evaluations: object = None,
        parameters: Mapping[str, object] | None = None,
        edits: Edits | None = None,
        batch: object = None,
        start: object = None,
        preset: str | None = None,
    ) -> "Setup":
        """Check the arguments, which `minimize` explains, and fill in the defaults.

        A rising list of `evaluations` is a run that was extended to each in turn.
        """
        problem = as_problem(problem)
        if algorithm is None:
            is_benchmark = (problem.source or {}).get("kind") == "benchmark"
            algorithm = "moabc" if is_benchmark else "forager"
        chosen = get_algorithm(algorithm)
        budget = DEFAULT_BUDGET
        if preset is not None:
            base = chosen.preset(preset)
            budget = base.evaluations_for(problem)
            parameters = _overridden(chosen, base.values(problem), parameters or {})
        budgets = _parse_budgets(budget if evaluations is None else evaluations)
        if batch is None:
            batch = default_batch(problem, budgets[0])
        batch_size = parse_integer("batch", batch, 1, MAX_BATCH)
        setup: Setup = cls(
            problem=problem,
            algorithm=chosen,
            seed=parse_integer("seed", seed, 0, MAX_SEED),
            evaluations=budgets[-1],
            parameters=chosen.resolve(problem, parameters or {}, budgets[0], batch_size),
            edits={},
            batch=batch_size,
            earlier_budgets=budgets[:-1],
            start=checked_start(start, problem, budgets[0]),
        )
        setup._check_size()
        checked = {}
        for given_step, changes in (edits or {}).items():
            step = parse_integer("An edit's step", given_step, 0, 10 * MAX_EVALUATIONS)
            checked[step] = setup._checked_changes(changes)
        return replace(setup, edits=dict(sorted(checked.items())))

    def parameters_at(self, step: int) -> dict[str, Value]:
        """Return the values that apply after `step` steps."""
        values = dict(self.parameters)
        for when, changes in self.edits.items():
            if when <= step:
                values.update(changes)
        return values

    def departures(self) -> dict[str, Value]:
        """Return the starting values that the defaults would not give."""
        changed: dict[str, Value] = {}
        for name, value in self.parameters.items():  # a default may follow an earlier value
            defaults = self.algorithm.resolve(self.problem, changed, self.budgets[0], self.batch)
            if value != defaults[name]:
                changed[name] = value
        return changed

    def edited(self, step: int, changes: Mapping[str, object]) -> "Setup":
        """Return this setup with `changes` made after `step` steps, and no later edits."""
        edits = {when: values for when, values in self.edits.items() if when < step}
        merged = {**self.edits.get(step, {}), **self._checked_changes(changes)}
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

    def _checked_changes(self, changes: Mapping[str, object]) -> dict[str, Value]:
        values = {}
        for name, value in changes.items():
            parameter = self.algorithm.parameter(name)
            if not parameter.live:
                raise InputError(f"{parameter.name} cannot change in mid-run.", parameter.name)
            values[parameter.name] = parameter.parse(value, self.problem)
        return values

    def _check_size(self) -> None:
        colonies = int(str(self.parameters.get("colonies", 1)))
        colony_size = int(str(self.parameters.get("colony_size", 1)))
        if colonies * colony_size * self.problem.n_var > MAX_SOURCE_CELLS:
            message = f"Bees × variables may be at most {MAX_SOURCE_CELLS:,}."
            raise InputError(message, "colony_size")


def setup_options(setup: Setup) -> Document:
    """Return the keyword arguments with which `Setup.of` makes it again, as JSON types."""
    return {
        "seed": setup.seed,
        "evaluations": list(setup.budgets) if setup.earlier_budgets else setup.evaluations,
        "parameters": dict(setup.parameters),
        "edits": dict(setup.edits),
        "batch": setup.batch,
        "start": None if setup.start is None else setup.start.tolist(),
    }


def default_batch(problem: Problem, evaluations: int) -> int:
    """A vectorised problem gets about 500 batches, of 4 to 64 designs. Fewer give worse fronts."""
    if not problem.vectorized:
        return 1
    return min(max(evaluations // 500, 4), 64)


def _overridden(
    algorithm: Algorithm, values: Mapping[str, object], changes: Mapping[str, object]
) -> dict[str, object]:
    """Merge the two. Each may give a parameter by its name or by its symbol."""
    pairs = (*values.items(), *changes.items())
    return {algorithm.parameter(name).name: value for name, value in pairs}


def _parse_budgets(given: object) -> tuple[int, ...]:
    parts: Sequence[object] = [given]
    if isinstance(given, list | tuple) and 0 < len(given) <= _MOST_BUDGETS:
        parts = given
    budgets = tuple(parse_integer("evaluations", each, 1, MAX_EVALUATIONS) for each in parts)
    if budgets != tuple(sorted(set(budgets))):
        message = f"A run of {budgets[-2]:,} evaluations can be extended, but not shortened."
        raise InputError(message, "evaluations")
    return budgets
