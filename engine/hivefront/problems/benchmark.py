"""The declaration of a built-in problem."""

import functools
from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError
from hivefront.problems.compiled_code import KernelCode
from hivefront.problems.evaluator import CompiledEvaluator
from hivefront.problems.names import MAX_OBJECTIVES, MAX_VARIABLES
from hivefront.problems.problem import Problem

Range = tuple[float, float]


class Benchmark(NamedTuple):
    """A built-in problem, which `build` makes in a chosen size.

    Attributes:
        function: A kernel `(x, n, f, m, data)`. It reads the n variables in x, writes the m
            objectives to f, and returns the violation.
        front: Samples the true front. It takes the number of objectives if that is `scalable`.
        n_var, n_obj: The default size.
        bounds: A range for each variable. The last holds for all further variables.
        fewest_variables: The least n_var, or None if n_var is fixed.
        scalable: Whether the number of objectives can be chosen.
        tables: Makes the function's `data`, from the number of variables.
        pareto_set: Samples the true Pareto set, from n_var and n_obj.

    The others are as in `Problem`.
    """

    name: str
    description: str
    function: Callable[..., float]
    front: Callable[..., Floats]
    n_var: int
    bounds: tuple[Range, ...]
    n_obj: int = 2
    fewest_variables: int | None = None
    scalable: bool = False
    constrained: bool = False
    tables: Callable[[int], Floats] = np.zeros
    pareto_set: Callable[[int, int], Floats] | None = None
    variables: tuple[str, ...] | None = None
    objectives: tuple[str, ...] | None = None
    units: Mapping[str, str] | None = None
    landmarks: Mapping[str, tuple[float, float]] | None = None

    def build(self, n_var: int | None = None, n_obj: int | None = None) -> Problem:
        if self.scalable:
            least, most = 2, MAX_OBJECTIVES
        else:
            least, most = self.n_obj, self.n_obj
        if n_obj is None:
            n_obj = self.n_obj
        n_obj = self._checked_size(n_obj, least, most, what="objectives", field="n_obj")
        added = n_obj - self.n_obj  # each further objective takes one more variable
        if self.fewest_variables is None:
            least, most = self.n_var, self.n_var
        else:
            least, most = self.fewest_variables + added, MAX_VARIABLES
        if n_var is None:
            n_var = self.n_var + added
        n_var = self._checked_size(n_var, least, most, what="variables", field="n_var")
        return _BenchmarkProblem(self, n_var, n_obj)

    def _checked_size(self, given: object, least: int, most: int, *, what: str, field: str) -> int:
        if not isinstance(given, int | np.integer) or not least <= given <= most:
            allowed = least if least == most else f"from {least} to {most:,}"
            raise InputError(f"{self.name} has {allowed} {what}, not {given!r}.", field)
        return int(given)


class _BenchmarkProblem(Problem):
    """A benchmark in one size. Its true front is known."""

    def __init__(self, benchmark: Benchmark, n_var: int, n_obj: int) -> None:
        last = len(benchmark.bounds) - 1
        bounds = [benchmark.bounds[min(i, last)] for i in range(n_var)]
        super().__init__(
            None,
            lower=[low for low, _ in bounds],
            upper=[high for _, high in bounds],
            objectives=benchmark.objectives or n_obj,
            variables=benchmark.variables,
            units=benchmark.units,
            name=benchmark.name,
            description=benchmark.description,
        )
        self._benchmark = benchmark
        self.constrained = benchmark.constrained
        self.landmarks = dict(benchmark.landmarks or {})
        self.source = {"kind": "benchmark", "name": benchmark.name, "n_var": n_var, "n_obj": n_obj}
        code = KernelCode(benchmark.function, frozen(benchmark.tables(n_var)))
        self.evaluator = CompiledEvaluator(self, code)

    def reference_front(self) -> Floats:
        return self._front

    def reference_set(self) -> Floats | None:
        sample = self._benchmark.pareto_set
        return None if sample is None else frozen(sample(self.n_var, self.n_obj))

    @functools.cached_property
    def _front(self) -> Floats:
        sample = self._benchmark.front
        return frozen(sample(self.n_obj) if self._benchmark.scalable else sample())
