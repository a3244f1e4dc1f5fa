"""The declaration of a built-in problem."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats, frozen
from hivefront.errors import InputError
from hivefront.problems.code import KernelCode
from hivefront.problems.problem import MAX_OBJECTIVES, MAX_VARIABLES, Problem

Range = tuple[float, float]


class Benchmark(NamedTuple):
    name: str
    description: str
    function: Callable[..., float]
    front: Callable[..., Floats]  # takes the number of objectives if that is `scalable`
    n_var: int
    bounds: tuple[Range, ...]  # the last range holds for all further variables
    n_obj: int = 2
    fewest_variables: int | None = None  # None if their number is fixed
    scalable: bool = False
    constrained: bool = False
    tables: Callable[[int], Floats] = np.zeros
    pareto_set: Callable[[int, int], Floats] | None = None  # takes n_var and n_obj
    variables: tuple[str, ...] | None = None
    objectives: tuple[str, ...] | None = None
    units: Mapping[str, str] | None = None
    landmarks: Mapping[str, tuple[float, float]] | None = None

    def build(self, n_var: int | None = None, n_obj: int | None = None) -> Problem:
        objectives = (2, MAX_OBJECTIVES) if self.scalable else (self.n_obj, self.n_obj)
        n_obj = self._size("objectives", "n_obj", n_obj, self.n_obj, *objectives)
        added = n_obj - self.n_obj
        if self.fewest_variables is None:
            variables = self.n_var, self.n_var
        else:
            variables = self.fewest_variables + added, MAX_VARIABLES
        n_var = self._size("variables", "n_var", n_var, self.n_var + added, *variables)
        bounds = [self.bounds[min(i, len(self.bounds) - 1)] for i in range(n_var)]
        problem = Problem._from_compiled(
            KernelCode(self.function, frozen(self.tables(n_var))),
            *zip(*bounds, strict=True),
            self.objectives or n_obj,
            variables=self.variables,
            units=self.units,
            name=self.name,
            description=self.description,
            constrained=self.constrained,
            front=partial(self.front, n_obj) if self.scalable else self.front,
            pareto_set=partial(self.pareto_set, n_var, n_obj) if self.pareto_set else None,
        )
        problem.landmarks = dict(self.landmarks or {})
        problem.source = {"kind": "benchmark", "name": self.name, "n_var": n_var, "n_obj": n_obj}
        return problem

    def _size(self, what: str, field: str, given: object, usual: int, least: int, most: int) -> int:
        if given is None:
            return usual
        if not isinstance(given, int | np.integer) or not least <= given <= most:
            allowed = least if least == most else f"from {least} to {most:,}"
            raise InputError(f"{self.name} has {allowed} {what}, not {given!r}.", field)
        return int(given)
