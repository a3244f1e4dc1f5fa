"""DTLZ1, DTLZ2 and DTLZ7 (Deb, Thiele, Laumanns and Zitzler, 2002), for 2 to 30 objectives."""

import math
from functools import partial

import numpy as np

from hivefront.compiler.kernels import square
from hivefront.core.arrays import Floats
from hivefront.problems.benchmark import Benchmark
from hivefront.problems.fronts import curve, non_dominated, simplex
from hivefront.problems.pareto_sets import constant_rest, unit_cube


def dtlz1(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    g = 0.0
    for i in range(m - 1, n):
        g += 100 * (1 + square(x[i] - 0.5) - math.cos(20 * math.pi * (x[i] - 0.5)))
    product = 0.5 * (1 + g)
    for i in range(m - 1):
        f[m - 1 - i] = product * (1 - x[i])
        product *= x[i]
    f[0] = product
    return 0.0


def dtlz2(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    product = 1.0
    for i in range(m - 1, n):
        product += square(x[i] - 0.5)
    for i in range(m - 1):
        f[m - 1 - i] = product * math.sin(0.5 * math.pi * x[i])
        product *= math.cos(0.5 * math.pi * x[i])
    f[0] = product
    return 0.0


def dtlz7(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    g = 1.0
    for i in range(m - 1, n):
        g += 9 * x[i] / (n - m + 1)
    f[m - 1] = m * (1 + g)
    for i in range(m - 1):
        f[i] = x[i]
        f[m - 1] -= x[i] * (1 + math.sin(3 * math.pi * x[i]))
    return 0.0


def _sample_size(n_obj: int) -> int:
    return 1000 if n_obj == 2 else 5000


def _plane(n_obj: int) -> Floats:
    return 0.5 * simplex(n_obj, _sample_size(n_obj))


def _sphere(n_obj: int) -> Floats:
    plane = _plane(n_obj)
    return np.asarray(plane / np.linalg.norm(plane, axis=1, keepdims=True))


def _patches(n_obj: int) -> Floats:
    """The last objective is a sum over the others, so each of those has the same best values."""
    dense = curve(lambda f: -f * (1 + np.sin(3 * np.pi * f)), count=100_001)
    if n_obj <= 3:
        best = non_dominated(dense, int(_sample_size(n_obj) ** (1 / (n_obj - 1))))
        picks = np.indices([len(best)] * (n_obj - 1)).reshape(n_obj - 1, -1).T
    else:
        best = non_dominated(dense)
        picks = np.random.default_rng(0).integers(len(best), size=(_sample_size(n_obj), n_obj - 1))
        # The two extremes fix the front's range.
        picks[0] = 0
        picks[1] = len(best) - 1
    return np.column_stack([best[picks, 0], 2 * n_obj + best[picks, 1].sum(axis=1)])


_dtlz = partial(
    Benchmark,
    bounds=((0, 1),),
    n_obj=3,
    fewest_variables=3,
    scalable=True,
    pareto_set=constant_rest(unit_cube, 0.5),
)

BENCHMARKS = (
    _dtlz(
        "DTLZ1", "Any number of objectives: a plane behind local fronts.", dtlz1, _plane, n_var=7
    ),
    _dtlz("DTLZ2", "Any number of objectives: part of a sphere.", dtlz2, _sphere, n_var=12),
    _dtlz(
        "DTLZ7",
        "Any number of objectives: separate patches.",
        dtlz7,
        _patches,
        n_var=22,
        pareto_set=constant_rest(lambda n_obj: _patches(n_obj)[:, :-1], 0.0),
    ),
)
