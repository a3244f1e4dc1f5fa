"""Random numbers for kernels.

The generator is SplitMix64. Its whole state is one integer, so a copy of a run's state continues
with the same random numbers.
"""

import ctypes
import math
from typing import Annotated

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Floats

_LOW_64_BITS = 2**64 - 1  # `& _LOW_64_BITS` makes Python's integers overflow as machine code's do
_INCREMENT = 0x9E3779B97F4A7C15


@record
class Random(Record):
    """A generator. Its `state` changes with every number that is drawn."""

    state: Annotated[int, ctypes.c_uint64]


def new_random(seed: int) -> Random:
    """Spread a seed over 64 bits, so that neighbouring seeds give unrelated streams."""
    state = np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]
    return Random(int(state))


@kernel
def uniform(random: Random) -> float:
    """Draw from [0, 1)."""
    # These constants and shifts are the definition of SplitMix64.
    bits = (random.state + _INCREMENT) & _LOW_64_BITS
    random.state = bits
    bits = ((bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9) & _LOW_64_BITS
    bits = ((bits ^ (bits >> 27)) * 0x94D049BB133111EB) & _LOW_64_BITS
    bits = bits ^ (bits >> 31)
    # A float has 53 binary digits, so drop the lowest 11 of the 64.
    return float(np.int64(bits >> 11)) * 2.0**-53


@kernel
def skip(random: Random, draws: int) -> None:
    """Go on as if so many numbers had been drawn."""
    for _ in range(draws):
        random.state = (random.state + _INCREMENT) & _LOW_64_BITS


@kernel
def symmetric(random: Random) -> float:
    """Draw from [-1, 1)."""
    return 2.0 * uniform(random) - 1.0


@kernel
def coin_flip(random: Random) -> bool:
    """Draw True or False, with equal chances."""
    return uniform(random) < 0.5


@kernel
def log_uniform(random: Random, least: float, greatest: float) -> float:
    """Draw between two numbers, so that every order of magnitude is equally likely."""
    return least * math.exp(uniform(random) * math.log(greatest / least))


@kernel
def below(random: Random, count: int) -> int:
    """Draw an integer from 0 to count - 1."""
    return int(uniform(random) * count)


@kernel
def other_than(random: Random, count: int, excluded: int) -> int:
    """Draw an integer from 0 to count - 1, but never `excluded`."""
    drawn = below(random, count - 1)
    if drawn >= excluded:
        drawn += 1
    return drawn


@kernel
def roulette(random: Random, cumulative: Floats) -> int:
    """Draw an index by binary search in the running sums of the probabilities."""
    drawn = uniform(random)
    first = 0
    count = len(cumulative)
    while count > 1:
        half = count >> 1  # count // 2, but quicker
        if cumulative[first + half - 1] <= drawn:
            first += half
        count -= half
    return first


@kernel
def draw_by_weight(random: Random, weights: Floats) -> int:
    """Draw an index with a probability in proportion to its weight."""
    total = 0.0
    for weight in weights:
        total += weight
    remaining = uniform(random) * total
    for index in range(len(weights) - 1):
        remaining -= weights[index]
        if remaining < 0:
            return index
    return len(weights) - 1
