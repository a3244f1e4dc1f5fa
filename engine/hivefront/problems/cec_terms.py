"""The terms that the CEC 2009 problems share.

Position i of x is the report's j = i + 1. The report sums terms over J1, the odd j, for the first
objective, and over J2, the even j, for the second. `totals` is the pair of those sums.
"""

import math

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats

Pair = tuple[float, float]


def angle_tables(n: int) -> Floats:
    """Tabulate sin and cos of jπ/n and of 4jπ/n, so that one sine serves every variable."""
    angles = np.arange(1, n + 1) * np.pi / n
    return np.concatenate([np.sin(angles), np.cos(angles), np.sin(4 * angles), np.cos(4 * angles)])


@kernel
def sin_cos(angle: float) -> Pair:
    return math.sin(angle), math.cos(angle)


@kernel
def sine(base: Pair, tables: Floats, n: int, i: int) -> float:
    """sin(angle + jπ/n), by angle addition. `base` is `sin_cos(angle)`."""
    return float(base[0] * tables[n + i] + base[1] * tables[i])


@kernel
def cosine(base: Pair, tables: Floats, n: int, i: int) -> float:
    """cos(angle + jπ/n), in the same way."""
    return float(base[1] * tables[n + i] - base[0] * tables[i])


@kernel
def in_j2(i: int) -> bool:
    return i % 2 == 1


@kernel
def power_of_first(x: Floats, n: int, i: int) -> float:
    return float(x[0] ** (0.5 + 1.5 * (i - 1) / (n - 2)))


@kernel
def rastrigin(y: float) -> float:
    return 2 * y * y - math.cos(4 * math.pi * y) + 1


@kernel
def add_term(totals: Pair, i: int, term: float) -> Pair:
    """Add a term to the total of J1 or of J2."""
    if in_j2(i):
        return totals[0], totals[1] + term
    return totals[0] + term, totals[1]


@kernel
def store_means(f: Floats, n: int, f1: float, f2: float, totals: Pair) -> None:
    """Write the objectives: a point (f1, f2) of the front, plus twice the mean terms."""
    f[0] = f1 + 2 * totals[0] / ((n - 1) // 2)
    f[1] = f2 + 2 * totals[1] / (n // 2)


@kernel
def wave_totals(x: Floats, n: int, tables: Floats, powers: bool) -> Pair:
    """4·Σ y² − 2·Π cos(20πy/√j) + 2, over J1 and over J2.

    y is a variable's distance from its best value: a power of x1 if `powers`, or else a sine.
    """
    base = sin_cos(6 * math.pi * x[0])
    squares = (0.0, 0.0)
    product1 = 1.0
    product2 = 1.0
    for i in range(1, n):
        best = power_of_first(x, n, i) if powers else sine(base, tables, n, i)
        y = x[i] - best
        squares = add_term(squares, i, y * y)
        ripple = math.cos(20 * math.pi * y / math.sqrt(i + 1))
        if in_j2(i):
            product2 *= ripple
        else:
            product1 *= ripple
    return 4 * squares[0] - 2 * product1 + 2, 4 * squares[1] - 2 * product2 + 2
