"""The terms that the CEC 2009 problems share. Position i of x is the report's j = i + 1."""

import math

import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats


def angle_tables(n: int) -> Floats:
    """Tabulate sin and cos of jπ/n and of 4jπ/n, so that one sine serves every variable."""
    angles = np.arange(1, n + 1) * np.pi / n
    return np.concatenate([np.sin(angles), np.cos(angles), np.sin(4 * angles), np.cos(4 * angles)])


@kernel
def turn(angle: float) -> tuple[float, float]:
    return math.sin(angle), math.cos(angle)


@kernel
def sine(base: tuple[float, float], tables: Floats, n: int, i: int) -> float:
    """sin(base + jπ/n), by angle addition."""
    return float(base[0] * tables[n + i] + base[1] * tables[i])


@kernel
def cosine(base: tuple[float, float], tables: Floats, n: int, i: int) -> float:
    return float(base[1] * tables[n + i] - base[0] * tables[i])


@kernel
def power_of_first(x: Floats, n: int, i: int) -> float:
    return float(x[0] ** (0.5 + 1.5 * (i - 1) / (n - 2)))


@kernel
def rastrigin(y: float) -> float:
    return 2 * y * y - math.cos(4 * math.pi * y) + 1


@kernel
def add(totals: tuple[float, float], i: int, term: float) -> tuple[float, float]:
    """Add a term to J1's total if j is odd, else to J2's."""
    return (totals[0], totals[1] + term) if i & 1 else (totals[0] + term, totals[1])


@kernel
def store_means(f: Floats, n: int, a: float, b: float, totals: tuple[float, float]) -> None:
    f[0] = a + 2 * totals[0] / ((n - 1) // 2)
    f[1] = b + 2 * totals[1] / (n // 2)


@kernel
def wave_totals(x: Floats, n: int, tables: Floats, powers: bool) -> tuple[float, float]:
    """4·Σ y² − 2·Π cos(20πy/√j) + 2, over J1 and over J2."""
    base = turn(6 * math.pi * x[0])
    squares, odd, even = (0.0, 0.0), 1.0, 1.0
    for i in range(1, n):
        y = x[i] - (power_of_first(x, n, i) if powers else sine(base, tables, n, i))
        squares = add(squares, i, y * y)
        ripple = math.cos(20 * math.pi * y / math.sqrt(i + 1))
        odd, even = (odd, even * ripple) if i & 1 else (odd * ripple, even)
    return 4 * squares[0] - 2 * odd + 2, 4 * squares[1] - 2 * even + 2
