"""UF1–UF10, the unconstrained problems of the CEC 2009 competition (Zhang et al., 2008)."""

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
    rastrigin,
    sin_cos,
    sine,
    store_means,
    wave_totals,
)
from hivefront.problems.fronts import concave, convex, curve, linear
from hivefront.problems.pareto_sets import cec_curve, cec_surface, powers, rippled_spiral, spiral

_UF6_PARTS = (0, 0), (0.25, 0.5), (0.75, 1)
_UF9_X1 = np.concatenate([np.linspace(0, 0.25, 50), np.linspace(0.75, 1, 50)])


@kernel
def _squared_offsets(x: Floats, n: int, tables: Floats) -> tuple[float, float]:
    """Sum the squared distances from the spiral, over J1 (odd j) and over J2 (even j)."""
    base = sin_cos(6 * math.pi * x[0])
    odd = 0.0
    even = 0.0
    for i in range(1, n, 2):
        even += square(x[i] - sine(base, tables, n, i))
    for i in range(2, n, 2):
        odd += square(x[i] - sine(base, tables, n, i))
    return odd, even


def uf1(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    store_means(f, n, x[0], 1 - math.sqrt(x[0]), _squared_offsets(x, n, tables))
    return 0.0


def uf2(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    base = sin_cos(6 * math.pi * x[0])
    fourfold = sin_cos(24 * math.pi * x[0])
    totals = 0.0, 0.0
    for i in range(1, n):
        ripple = cosine(fourfold, tables, n, 2 * n + i)  # the tables of 4jπ/n start at 2n
        amplitude = 0.3 * square(x[0]) * ripple + 0.6 * x[0]
        wave = sine(base, tables, n, i) if in_j2(i) else cosine(base, tables, n, i)
        totals = add_term(totals, i, square(x[i] - amplitude * wave))
    store_means(f, n, x[0], 1 - math.sqrt(x[0]), totals)
    return 0.0


def uf3(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    store_means(f, n, x[0], 1 - math.sqrt(x[0]), wave_totals(x, n, tables, powers=True))
    return 0.0


def uf4(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    base = sin_cos(6 * math.pi * x[0])
    totals = 0.0, 0.0
    for i in range(1, n):
        y = abs(x[i] - sine(base, tables, n, i))
        totals = add_term(totals, i, y / (1 + math.exp(2 * y)))
    store_means(f, n, x[0], 1 - square(x[0]), totals)
    return 0.0


def uf5(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    base = sin_cos(6 * math.pi * x[0])
    totals = 0.0, 0.0
    for i in range(1, n):
        totals = add_term(totals, i, rastrigin(x[i] - sine(base, tables, n, i)))
    bump = 0.15 * abs(math.sin(20 * math.pi * x[0]))
    store_means(f, n, x[0] + bump, 1 - x[0] + bump, totals)
    return 0.0


def uf6(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    bump = max(0.0, 0.7 * math.sin(4 * math.pi * x[0]))
    store_means(f, n, x[0] + bump, 1 - x[0] + bump, wave_totals(x, n, tables, powers=False))
    return 0.0


def uf7(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    root = x[0] ** 0.2
    store_means(f, n, root, 1 - root, _squared_offsets(x, n, tables))
    return 0.0


@kernel
def _add_distances(x: Floats, n: int, f: Floats, tables: Floats, rugged: bool) -> None:
    """Add to each of three objectives the mean term of every third variable, from x3 on."""
    base = sin_cos(2 * math.pi * x[0])
    for k in range(3):
        total = 0.0
        count = 0
        for i in range(2 + (k + 1) % 3, n, 3):
            y = x[i] - 2 * x[1] * sine(base, tables, n, i)
            total += 4 * y * y - math.cos(8 * math.pi * y) + 1 if rugged else y * y
            count += 1
        f[k] += 2 * total / count


@kernel
def _place_on_sphere(x: Floats, f: Floats) -> None:
    sin_u, cos_u = sin_cos(0.5 * math.pi * x[0])
    sin_v, cos_v = sin_cos(0.5 * math.pi * x[1])
    f[0] = cos_u * cos_v
    f[1] = cos_u * sin_v
    f[2] = sin_u


def uf8(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    _place_on_sphere(x, f)
    _add_distances(x, n, f, tables, rugged=False)
    return 0.0


def uf9(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    bump = max(0.0, 1.1 * (1 - 4 * square(2 * x[0] - 1)))
    f[0] = 0.5 * (bump + 2 * x[0]) * x[1]
    f[1] = 0.5 * (bump - 2 * x[0] + 2) * x[1]
    f[2] = 1 - x[1]
    _add_distances(x, n, f, tables, rugged=False)
    return 0.0


def uf10(x: Floats, n: int, f: Floats, m: int, tables: Floats) -> float:
    _place_on_sphere(x, f)
    _add_distances(x, n, f, tables, rugged=True)
    return 0.0


def _octant() -> Floats:
    angles = np.linspace(0, np.pi / 2, 100)
    u, v = (axis.ravel() for axis in np.meshgrid(angles, angles))
    return np.column_stack([np.cos(u) * np.cos(v), np.cos(u) * np.sin(v), np.sin(u)])


def _two_triangles() -> Floats:
    x1, x2 = (axis.ravel() for axis in np.meshgrid(_UF9_X1, np.linspace(0, 1, 100)))
    return np.column_stack([x1 * x2, (1 - x1) * x2, 1 - x2])


_two_objectives = partial(
    Benchmark,
    n_var=30,
    bounds=((0, 1), (-1, 1)),
    fewest_variables=3,
    tables=angle_tables,
    pareto_set=cec_curve(spiral),
)
_three_objectives = partial(
    _two_objectives,
    bounds=((0, 1), (0, 1), (-2, 2)),
    n_obj=3,
    fewest_variables=5,
    pareto_set=cec_surface(np.linspace(0, 1, 80)),
)

BENCHMARKS = (
    _two_objectives(
        "UF1", "A convex front whose best solutions lie on a spiral.", uf1, lambda: curve(convex)
    ),
    _two_objectives(
        "UF2",
        "A convex front; the spiral widens and ripples.",
        uf2,
        lambda: curve(convex),
        pareto_set=cec_curve(rippled_spiral),
    ),
    _two_objectives(
        "UF3",
        "A convex front behind many local ones.",
        uf3,
        lambda: curve(convex),
        bounds=((0, 1),),
        pareto_set=cec_curve(powers),
    ),
    _two_objectives(
        "UF4",
        "A concave front, with slopes that lead away from it.",
        uf4,
        lambda: curve(concave),
        bounds=((0, 1), (-2, 2)),
    ),
    _two_objectives(
        "UF5",
        "A front of 21 separate points.",
        uf5,
        lambda: curve(linear, count=21),
        pareto_set=cec_curve(spiral, np.linspace(0, 1, 21)),
    ),
    _two_objectives(
        "UF6",
        "A front of one point and two segments.",
        uf6,
        lambda: curve(linear, *_UF6_PARTS),
        pareto_set=cec_curve(spiral, curve(linear, *_UF6_PARTS)[:, 0]),
    ),
    _two_objectives(
        "UF7", "A straight front, hard to reach at one end.", uf7, lambda: curve(linear)
    ),
    _three_objectives("UF8", "Three objectives: an eighth of a sphere.", uf8, _octant),
    _three_objectives(
        "UF9",
        "Three objectives: two flat triangles.",
        uf9,
        _two_triangles,
        pareto_set=cec_surface(_UF9_X1),
    ),
    _three_objectives(
        "UF10", "Three objectives: UF8's sphere behind many local fronts.", uf10, _octant
    ),
)
