"""Samples of the benchmarks' true Pareto sets, from the formulas in their papers.

Each function takes the numbers of variables and objectives, and returns one design a row.
"""

from collections.abc import Callable

import numpy as np

from hivefront.core.arrays import Floats

ParetoSet = Callable[[int, int], Floats]

WHOLE_RANGE = np.linspace(0, 1, 1000)


def constant_rest(positions: Callable[[int], Floats], value: float) -> ParetoSet:
    """ZDT and DTLZ: the first variables give the position on the front; the rest have one value."""

    def sample(n_var: int, n_obj: int) -> Floats:
        first = positions(n_obj)
        rest = np.full((len(first), n_var - first.shape[1]), value)
        return np.hstack([first, rest])

    return sample


def unit_cube(n_obj: int) -> Floats:
    """Positions all over a front that has n_obj − 1 dimensions."""
    if n_obj == 2:
        return WHOLE_RANGE[:, None]
    return np.random.default_rng(0).random((2000, n_obj - 1))


def cec_curve(rest: Callable[[Floats, Floats, int], Floats], x1: Floats = WHOLE_RANGE) -> ParetoSet:
    """CEC 2009, two objectives: variable j is `rest(x1, j, n)`, for j from 2."""

    def sample(n_var: int, n_obj: int) -> Floats:
        j = np.arange(2.0, n_var + 1)
        return np.column_stack([x1, rest(x1[:, None], j, n_var)])

    return sample


def spiral(x1: Floats, j: Floats, n: int) -> Floats:
    return np.sin(6 * np.pi * x1 + j * np.pi / n)


def rippled_spiral(x1: Floats, j: Floats, n: int) -> Floats:
    amplitude = 0.3 * x1**2 * np.cos(24 * np.pi * x1 + 4 * j * np.pi / n) + 0.6 * x1
    angle = 6 * np.pi * x1 + j * np.pi / n
    return amplitude * np.where(j % 2 == 1, np.cos(angle), np.sin(angle))


def powers(x1: Floats, j: Floats, n: int) -> Floats:
    return x1 ** (0.5 + 1.5 * (j - 2) / (n - 2))


def cec_surface(x1_values: Floats) -> ParetoSet:
    """CEC 2009, three objectives: x1 and x2 give the position on the front."""

    def sample(n_var: int, n_obj: int) -> Floats:
        x1, x2 = (axis.reshape(-1, 1) for axis in np.meshgrid(x1_values, np.linspace(0, 1, 25)))
        j = np.arange(3, n_var + 1)
        return np.hstack([x1, x2, 2 * x2 * np.sin(2 * np.pi * x1 + j * np.pi / n_var)])

    return sample
