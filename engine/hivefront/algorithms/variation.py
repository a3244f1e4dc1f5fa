"""The random draws behind the baselines' crossover and mutation."""

import math

from hivefront.compiler.kernels import kernel
from hivefront.core.hive import Hive
from hivefront.core.random import Random, symmetric, uniform


@kernel
def spread_factor(random: Random, index: float) -> float:
    """Draw simulated binary crossover's β. Its sign says which parent the child lies near."""
    u = uniform(random)
    size = (2.0 * u if u <= 0.5 else 0.5 / (1.0 - u)) ** (1.0 / (index + 1.0))
    return math.copysign(size, symmetric(random))


@kernel
def mutation_step(hive: Hive, variable: int, index: float) -> float:
    """Draw polynomial mutation's δ, in the variable's own units."""
    task, u = hive.task, symmetric(hive.random)
    size = (1.0 - abs(u) ** (1.0 / (index + 1.0))) * (task.upper[variable] - task.lower[variable])
    if task.integer[variable]:
        size = max(size, 1.0)  # rounding would undo a shorter step
    return math.copysign(size, u)
