"""Random numbers from SplitMix64, whose whole state is the `random` field of a record."""

import math

import numpy as np

from hivefront.core.arrays import Floats, Record
from hivefront.core.compiled import kernel


def first_state(seed: int) -> np.uint64:
    """Spread a seed over 64 bits, so that neighbouring seeds give unrelated streams."""
    return np.uint64(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0])


@kernel
def uniform(clock: Record) -> float:
    """Draw from [0, 1)."""
    clock.random += np.uint64(0x9E3779B97F4A7C15)
    bits = clock.random
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    bits ^= bits >> np.uint64(31)
    return float(np.int64(bits >> np.uint64(11))) * 2.0**-53


@kernel
def symmetric(clock: Record) -> float:
    """Draw from [-1, 1)."""
    return 2.0 * uniform(clock) - 1.0


@kernel
def log_uniform(clock: Record, least: float, greatest: float) -> float:
    """Draw so that every order of magnitude between the two is as likely."""
    return least * math.exp(uniform(clock) * math.log(greatest / least))


@kernel
def below(clock: Record, count: int) -> int:
    """Draw from 0 … count - 1."""
    return int(uniform(clock) * count)


@kernel
def other_than(clock: Record, count: int, excluded: int) -> int:
    """Draw from 0 … count - 1, leaving one out."""
    drawn = below(clock, count - 1)
    return drawn + (drawn >= excluded)


@kernel
def roulette(clock: Record, cumulative: Floats) -> int:
    """Draw an index, given the running sums of the probabilities."""
    ball = uniform(clock)
    first, count = 0, len(cumulative)
    while count > 1:
        half = count >> 1
        first += half * (cumulative[first + half - 1] <= ball)
        count -= half
    return first
