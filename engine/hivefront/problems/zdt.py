"""ZDT1–4 and ZDT6 (Zitzler, Deb and Thiele, 2000)."""

import math
from functools import partial

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.core.arrays import Floats
from hivefront.problems.benchmark import Benchmark
from hivefront.problems.fronts import concave, convex, curve, non_dominated
from hivefront.problems.pareto_sets import constant_rest, unit_cube


@kernel
def _mean_of_rest(x: Floats, n: int) -> float:
    total = 0.0
    for i in range(1, n):
        total += x[i]
    return total / (n - 1)


def zdt1(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    g = 1 + 9 * _mean_of_rest(x, n)
    f[0] = x[0]
    f[1] = g - math.sqrt(x[0] * g)
    return 0.0


def zdt2(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    g = 1 + 9 * _mean_of_rest(x, n)
    f[0] = x[0]
    f[1] = g - square(x[0]) / g
    return 0.0


def zdt3(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    g = 1 + 9 * _mean_of_rest(x, n)
    f[0] = x[0]
    f[1] = g - math.sqrt(x[0] * g) - x[0] * math.sin(10 * math.pi * x[0])
    return 0.0


def zdt4(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    g = 1.0
    for i in range(1, n):
        g += 10 + square(x[i]) - 10 * math.cos(4 * math.pi * x[i])
    f[0] = x[0]
    f[1] = g - math.sqrt(x[0] * g)
    return 0.0


def zdt6(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    g = 1 + 9 * _mean_of_rest(x, n) ** 0.25
    ripple = square(math.sin(6 * math.pi * x[0]))
    f[0] = 1 - math.exp(-4 * x[0]) * (ripple * square(ripple))
    f[1] = g - square(f[0]) / g
    return 0.0


def _five_pieces() -> Floats:
    dense = curve(lambda f1: convex(f1) - f1 * np.sin(10 * np.pi * f1), count=200_001)
    return non_dominated(dense)


def _zdt6_front() -> Floats:
    peak = math.atan(9 * math.pi) / (6 * math.pi)  # the x1 at which f1 is least
    return curve(concave, (1 - math.exp(-4 * peak) * math.sin(6 * math.pi * peak) ** 6, 1))


_zdt = partial(
    Benchmark,
    n_var=30,
    bounds=((0, 1),),
    fewest_variables=2,
    pareto_set=constant_rest(unit_cube, 0.0),
)

BENCHMARKS = (
    _zdt("ZDT1", "A convex front; the usual first test.", zdt1, lambda: curve(convex)),
    _zdt("ZDT2", "A concave front.", zdt2, lambda: curve(concave)),
    _zdt(
        "ZDT3",
        "A front in five separate pieces.",
        zdt3,
        _five_pieces,
        pareto_set=constant_rest(lambda n_obj: _five_pieces()[:, :1], 0.0),
    ),
    _zdt(
        "ZDT4",
        "ZDT1's front behind a great many local ones.",
        zdt4,
        lambda: curve(convex),
        n_var=10,
        bounds=((0, 1), (-5, 5)),
    ),
    _zdt("ZDT6", "A concave front; solutions bunch at one end.", zdt6, _zdt6_front),
)
