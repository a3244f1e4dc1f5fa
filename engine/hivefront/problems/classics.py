"""Small problems of two variables, whose whole decision space fits on a screen."""

import math
from typing import TypeVar

import numpy as np

from hivefront.compiler.kernels import kernel, square
from hivefront.core.arrays import Floats
from hivefront.problems.benchmark import Benchmark
from hivefront.problems.fronts import non_dominated

Values = TypeVar("Values", float, Floats)


def fonseca_fleming(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    centre = math.sqrt(0.5)
    f[0] = 1 - math.exp(-(square(x[0] - centre)) - square(x[1] - centre))
    f[1] = 1 - math.exp(-(square(x[0] + centre)) - square(x[1] + centre))
    return 0.0


@kernel
def _poloni_values(
    a: Values, b: Values, sines: tuple[Values, Values], cosines: tuple[Values, Values]
) -> tuple[Values, Values]:
    """It takes numbers or arrays, so that the same formula gives the true front."""
    sin_a, cos_a = sines[0] - math.sin(1.0), cosines[0] - math.cos(1.0)
    sin_b, cos_b = sines[1] - math.sin(2.0), cosines[1] - math.cos(2.0)
    first = 0.5 * sin_a - 2 * cos_a + sin_b - 1.5 * cos_b
    second = 1.5 * sin_a - cos_a + 2 * sin_b - 0.5 * cos_b
    f1 = 1 + first * first + second * second
    f2 = (a + 3) * (a + 3) + (b + 1) * (b + 1)
    return f1, f2


def poloni(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    a, b = x[0], x[1]
    f[0], f[1] = _poloni_values(a, b, (math.sin(a), math.sin(b)), (math.cos(a), math.cos(b)))
    return 0.0


def binh_korn(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    f[0] = 4 * square(x[0]) + 4 * square(x[1])
    f[1] = square(x[0] - 5) + square(x[1] - 5)
    outside = square(x[0] - 5) + square(x[1]) - 25
    inside = 7.7 - square(x[0] - 8) - square(x[1] + 3)
    return float(max(outside, 0.0) + max(inside, 0.0))


def tanaka(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    f[0], f[1] = x[0], x[1]
    inside = 1 + 0.1 * math.cos(16 * math.atan2(x[0], x[1])) - square(x[0]) - square(x[1])
    outside = square(x[0] - 0.5) + square(x[1] - 0.5) - 0.5
    return float(max(inside, 0.0) + max(outside, 0.0))


def _fonseca_fleming_front() -> Floats:
    t = np.linspace(1, -1, 1000)
    return np.column_stack([1 - np.exp(-((t - 1) ** 2)), 1 - np.exp(-((t + 1) ** 2))])


def _binh_korn_front() -> Floats:
    t = np.linspace(0, 5, 1000)
    x = np.column_stack([t, np.minimum(t, 3)])
    return np.column_stack([4 * (x**2).sum(axis=1), ((x - 5) ** 2).sum(axis=1)])


def _tanaka_front() -> Floats:
    angle = np.linspace(0, np.pi / 2, 20_001)
    radius = np.sqrt(1 + 0.1 * np.cos(16 * angle))
    edge = np.column_stack([radius * np.sin(angle), radius * np.cos(angle)])
    return non_dominated(edge[((edge - 0.5) ** 2).sum(axis=1) <= 0.5])


def _poloni_front() -> Floats:
    """Poloni's front has no formula, so a fine lattice of the decision space is searched."""
    axis = np.r_[np.linspace(-np.pi, np.pi, 801), 1.0, 2.0]  # f1 is least at (1, 2)
    a = axis[:, None]
    b = axis
    values = _poloni_values(a, b, (np.sin(a), np.sin(b)), (np.cos(a), np.cos(b)))
    F = np.stack(values, axis=-1).reshape(-1, 2)
    coarse = non_dominated(F[::97])  # it rules most of the lattice out, which saves a long sort
    to_the_left = np.maximum(np.searchsorted(coarse[:, 0], F[:, 0]) - 1, 0)
    may_be_best = (F[:, 1] <= coarse[to_the_left, 1]) | (F[:, 0] <= coarse[0, 0])
    return non_dominated(F[may_be_best])


BENCHMARKS = (
    Benchmark(
        "Fonseca-Fleming",
        "Two variables, two wells; a concave front.",
        fonseca_fleming,
        _fonseca_fleming_front,
        n_var=2,
        bounds=((-4, 4),),
    ),
    Benchmark(
        "Poloni",
        "Two variables; a front in two distant pieces.",
        poloni,
        _poloni_front,
        n_var=2,
        bounds=((-math.pi, math.pi),),
    ),
    Benchmark(
        "Binh-Korn",
        "Two variables, two mild constraints; a convex front.",
        binh_korn,
        _binh_korn_front,
        n_var=2,
        bounds=((0, 5), (0, 3)),
        constrained=True,
    ),
    Benchmark(
        "Tanaka",
        "Two variables; a wavy constraint is the front.",
        tanaka,
        _tanaka_front,
        n_var=2,
        bounds=((0, math.pi),),
        constrained=True,
    ),
)
