"""CF1–CF7, the constrained problems of the CEC 2009 competition (Zhang et al., 2008)."""

import math
from functools import partial

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.core.arrays import Floats
from hivefront.problems.benchmark import Benchmark
from hivefront.problems.cec_terms import (
    add_term,
    angle_tables,
    cosine,
    in_j2,
    power_of_first,
    rastrigin,
    sin_cos,
    sine,
    store_means,
    wave_totals,
)
from hivefront.problems.fronts import concave, convex, curve, linear


@kernel
def _shortfall(constraint: float) -> float:
    """The violation of one of the report's constraints, which are met at 0 or above."""
    return 0.0 if constraint >= 0 else -constraint


@kernel
def _damped_shortfall(t: float) -> float:
    return 0.0 if t >= 0 else -t / (1 + math.exp(-4 * t))


@kernel
def _kink(y: float) -> float:
    """The term for x2 in CF4 and CF5."""
    return abs(y) if y < 1.5 - 0.75 * math.sqrt(2) else 0.125 + square(y - 1)


@kernel
def _signed_root(t: float) -> float:
    return math.copysign(math.sqrt(abs(t)), t)


@kernel
def _sine_or_cosine(base: tuple[float, float], tables: Floats, n: int, i: int) -> float:
    return sine(base, tables, n, i) if in_j2(i) else cosine(base, tables, n, i)


def cf1(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    totals = 0.0, 0.0
    for i in range(1, n):
        totals = add_term(totals, i, square(x[i] - power_of_first(x, n, i)))
    store_means(f, n, x[0], 1 - x[0], totals)
    return _shortfall(f[0] + f[1] - abs(math.sin(10 * math.pi * (f[0] - f[1] + 1))) - 1)


def cf2(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    base = sin_cos(6 * math.pi * x[0])
    totals = 0.0, 0.0
    for i in range(1, n):
        wave = cosine(base, tables, n, i) if in_j2(i) else sine(base, tables, n, i)
        totals = add_term(totals, i, square(x[i] - wave))
    store_means(f, n, x[0], 1 - math.sqrt(x[0]), totals)
    root = math.sqrt(f[0])
    return _damped_shortfall(f[1] + root - math.sin(2 * math.pi * (root - f[1] + 1)) - 1)


def cf3(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    store_means(f, n, x[0], 1 - square(x[0]), wave_totals(x, n, tables, powers=False))
    return _shortfall(f[1] + square(f[0]) - math.sin(2 * math.pi * (square(f[0]) - f[1] + 1)) - 1)


def cf4(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    base = sin_cos(6 * math.pi * x[0])
    y2 = x[1] - sine(base, tables, n, 1)
    totals = 0.0, _kink(y2)
    for i in range(2, n):
        totals = add_term(totals, i, square(x[i] - sine(base, tables, n, i)))
    f[0] = x[0] + totals[0]
    f[1] = 1 - x[0] + totals[1]
    return _damped_shortfall(y2 - 0.5 * x[0] + 0.25)


def cf5(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    base = sin_cos(6 * math.pi * x[0])
    y2 = x[1] - 0.8 * x[0] * _sine_or_cosine(base, tables, n, 1)
    totals = 0.0, _kink(y2)
    for i in range(2, n):
        totals = add_term(
            totals, i, rastrigin(x[i] - 0.8 * x[0] * _sine_or_cosine(base, tables, n, i))
        )
    f[0] = x[0] + totals[0]
    f[1] = 1 - x[0] + totals[1]
    return _shortfall(y2 - 0.5 * x[0] + 0.25)


@kernel
def _two_constraints(
    x: Floats, n: int, f: Floats, tables: Floats, amplitude: float, rugged: bool
) -> float:
    base = sin_cos(6 * math.pi * x[0])
    totals = 0.0, 0.0
    for i in range(1, n):
        y = x[i] - amplitude * _sine_or_cosine(base, tables, n, i)
        in_constraint = i == 1 or i == 3
        totals = add_term(totals, i, rastrigin(y) if rugged and not in_constraint else y * y)
    rest = 1 - x[0]
    f[0] = x[0] + totals[0]
    f[1] = square(rest) + totals[1]
    y2 = x[1] - amplitude * _sine_or_cosine(base, tables, n, 1)
    y4 = x[3] - amplitude * _sine_or_cosine(base, tables, n, 3)
    first = y2 - _signed_root((x[0] - 0.5) * rest)
    second = y4 - _signed_root(0.25 * math.sqrt(rest) - 0.5 * rest)
    return _shortfall(first) + _shortfall(second)


def cf6(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    return _two_constraints(x, n, f, tables, amplitude=0.8 * x[0], rugged=False)


def cf7(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    return _two_constraints(x, n, f, tables, amplitude=1.0, rugged=True)


def _three_lines(f1: Floats) -> Floats:
    return np.select([f1 <= 0.5, f1 <= 0.75], [1 - f1, 0.75 - f1 / 2], 1.125 - f1)


def _three_arcs(f1: Floats) -> Floats:
    return np.select([f1 <= 0.5, f1 <= 0.75], [(1 - f1) ** 2, (1 - f1) / 2], np.sqrt(1 - f1) / 4)


_cf = partial(
    Benchmark,
    n_var=10,
    bounds=((0, 1), (-2, 2)),
    fewest_variables=4,
    constrained=True,
    tables=angle_tables,
)

BENCHMARKS = (
    _cf(
        "CF1",
        "A constraint leaves 21 points of a straight front.",
        cf1,
        lambda: curve(linear, count=21),
        bounds=((0, 1),),
    ),
    _cf(
        "CF2",
        "A constraint cuts a convex front into three parts.",
        cf2,
        lambda: curve(convex, (0, 0), (1 / 16, 1 / 4), (9 / 16, 1)),
        bounds=((0, 1), (-1, 1)),
    ),
    _cf(
        "CF3",
        "A constraint cuts a concave front; many local fronts.",
        cf3,
        lambda: curve(concave, (0, 0), (0.5, 0.5**0.5), (0.75**0.5, 1)),
    ),
    _cf("CF4", "Half of the front lies on a constraint.", cf4, lambda: curve(_three_lines)),
    _cf("CF5", "CF4's front behind many local ones.", cf5, lambda: curve(_three_lines)),
    _cf("CF6", "Two constraints shape a front of three arcs.", cf6, lambda: curve(_three_arcs)),
    _cf("CF7", "CF6's front behind many local ones.", cf7, lambda: curve(_three_arcs)),
)
