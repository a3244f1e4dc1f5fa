"""Random numbers from SplitMix64, whose whole state is one word."""

import ctypes
import math
from typing import Annotated

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.compiler.records import Record, record
from hivefront.core.arrays import Floats

_WORD = 2**64 - 1


@record
class Random(Record):
    state: Annotated[int, ctypes.c_uint64]


def new_random(seed: int) -> Random:
    """Spread a seed over 64 bits, so that neighbouring seeds give unrelated streams."""
    return Random(int(np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]))


@kernel
def uniform(random: Random) -> float:
    """Draw from [0, 1)."""
    random.state = bits = (random.state + 0x9E3779B97F4A7C15) & _WORD
    bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 & _WORD
    bits = (bits ^ bits >> 27) * 0x94D049BB133111EB & _WORD
    return float(np.int64((bits ^ bits >> 31) >> 11)) * 2.0**-53


@kernel
def symmetric(random: Random) -> float:
    """Draw from [-1, 1)."""
    return 2.0 * uniform(random) - 1.0


@kernel
def log_uniform(random: Random, least: float, greatest: float) -> float:
    """Draw so that every order of magnitude between the two is as likely."""
    return least * math.exp(uniform(random) * math.log(greatest / least))


@kernel
def below(random: Random, count: int) -> int:
    """Draw from 0 … count - 1."""
    return int(uniform(random) * count)


@kernel
def other_than(random: Random, count: int, excluded: int) -> int:
    """Draw from 0 … count - 1, leaving one out."""
    drawn = below(random, count - 1)
    return drawn + (drawn >= excluded)


@kernel
def roulette(random: Random, cumulative: Floats) -> int:
    """Draw an index, given the running sums of the probabilities."""
    ball = uniform(random)
    first, count = 0, len(cumulative)
    while count > 1:
        half = count >> 1
        first += half * (cumulative[first + half - 1] <= ball)
        count -= half
    return first
