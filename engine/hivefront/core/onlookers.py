"""How onlookers choose a source: by a roulette wheel that favours those that dominate others."""

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats
from hivefront.core.hive import Hive, MoveRecord, source_count
from hivefront.core.points import compare
from hivefront.core.random import roulette


@kernel
def weigh_by_dominance(hive: Hive, wheel: Floats, base_weight: float) -> None:
    """Weigh each source by `base_weight` plus the number of sources that it dominates."""
    weights = hive.chances
    for source in range(source_count(hive)):
        weights[source] = base_weight
    for source in range(source_count(hive)):
        dominated = 0
        for other in range(source):
            order = compare(hive.sources, source, hive.sources, other)
            # Adding 0 or 1 is quicker than `if`, whose outcome the processor cannot guess here.
            dominated += int(order > 0)
            weights[other] += int(order < 0)
        weights[source] += dominated
    fill_wheel(hive, wheel)


@kernel
def fill_wheel(hive: Hive, wheel: Floats) -> None:
    """Turn the weights in `hive.chances` into probabilities, and write their running sums.

    If all weights are zero, all sources are equally likely.
    """
    count = source_count(hive)
    chances = hive.chances
    total = 0.0
    for source in range(count):
        total += chances[source]
    running_sum = 0.0
    for source in range(count):
        chances[source] = chances[source] / total if total > 0 else 1.0 / count
        running_sum += chances[source]
        wheel[source] = running_sum


@kernel
def spin_wheel(hive: Hive, move: MoveRecord, wheel: Floats) -> int:
    """Choose a source, and record the chance that it had."""
    source = roulette(hive.random, wheel)
    move.chance = hive.chances[source]
    return source
