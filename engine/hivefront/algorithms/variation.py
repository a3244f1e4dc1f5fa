"""Simulated binary crossover and polynomial mutation, for NSGA-II and MOEA/D."""

import math

from hivefront.compiler.kernels import kernel
from hivefront.core.domains import span_of
from hivefront.core.hive import Hive
from hivefront.core.random import Random, symmetric, uniform


@kernel
def spread_factor(random: Random, index: float) -> float:
    """Draw the crossover's β, for a distribution index η. The sign picks the nearer parent."""
    u = uniform(random)
    base = 2.0 * u if u <= 0.5 else 0.5 / (1.0 - u)
    size = base ** (1.0 / (index + 1.0))
    return math.copysign(size, symmetric(random))


@kernel
def crossed_value(a: float, b: float, beta: float) -> float:
    """Return the child of two values. It equals a if β is 1, and b if β is -1."""
    return (a + b) / 2 + beta * (a - b) / 2


@kernel
def mutation_step(hive: Hive, variable: int, index: float) -> float:
    """Draw the mutation's δ, for a distribution index η, in the variable's own units."""
    u = symmetric(hive.random)
    share = 1.0 - abs(u) ** (1.0 / (index + 1.0))
    size = share * span_of(hive.task, variable)
    if hive.task.integer[variable]:
        size = max(size, 1.0)  # rounding would undo a shorter step
    return math.copysign(size, u)
