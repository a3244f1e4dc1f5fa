"""Where to live: a place on a town's map, judged by the way to work, the rent and the noise.

The formulas take numbers or arrays, so that the same ones give the true front.
"""

import functools
from typing import TypeVar

import moocore
import numpy as np

from hivefront.compiler.kernels import kernel
from hivefront.core.arrays import Floats
from hivefront.problems.benchmark import Benchmark

Values = TypeVar("Values", float, Floats)

# Places are in kilometres, east and north.
WIDTH = 10.0
HEIGHT = 8.0
OFFICE = (2.6, 5.2)
OLD_TOWN = (2.3, 5.5)
PARK = (7.6, 6.1)
VILLAS = (1.5, 1.2)
FACTORY = (7.8, 1.8)
LAKE = (5.9, 2.6)
LAKE_RADII = (1.0, 1.3)


@kernel
def _squared_distance(east: Values, north: Values, place: tuple[float, float]) -> Values:
    across = east - place[0]
    up = north - place[1]
    return across * across + up * up


@kernel
def _nearness(east: Values, north: Values, place: tuple[float, float], radius: float) -> Values:
    """It is 1 at the place, and a quarter at `radius` from it."""
    spread = 1 + _squared_distance(east, north, place) / (radius * radius)
    return 1 / (spread * spread)


@kernel
def _minutes_to_work(east: Values, north: Values) -> Values:
    distance: Values = np.sqrt(_squared_distance(east, north, OFFICE))
    return 5 + 5 * distance


@kernel
def _rent(east: Values, north: Values) -> Values:
    return (
        1080
        + 760 * _nearness(east, north, OLD_TOWN, 2.2)
        + 620 * _nearness(east, north, PARK, 2.6)
        + 520 * _nearness(east, north, VILLAS, 2.5)
        - 520 * _nearness(east, north, FACTORY, 4.2)
    )


@kernel
def _noise(east: Values, north: Values) -> Values:
    return 66 - 30 * _nearness(east, north, PARK, 6.0) + 9 * _nearness(east, north, FACTORY, 3.0)


@kernel
def _depth_of_lake(east: Values, north: Values) -> Values:
    """It is negative on land."""
    across = (east - LAKE[0]) / LAKE_RADII[0]
    up = (north - LAKE[1]) / LAKE_RADII[1]
    return 1 - across * across - up * up


def town(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    f[0] = _minutes_to_work(x[0], x[1])
    f[1] = _rent(x[0], x[1])
    if m == 3:
        f[2] = _noise(x[0], x[1])
    return 0.0


def town_with_lake(x: Floats, n: int, f: Floats, m: int, data: Floats) -> float:
    f[0] = _minutes_to_work(x[0], x[1])
    f[1] = _rent(x[0], x[1])
    return float(max(_depth_of_lake(x[0], x[1]), 0.0))


def _rings_around_office() -> Floats:
    """Only the south-east is covered: the factory lies there, and elsewhere rents are higher."""
    radii, angles = np.meshgrid(np.linspace(0, 6.5, 500), np.radians(np.linspace(-75, -5, 280)))
    offsets = np.stack([radii * np.cos(angles), radii * np.sin(angles)], axis=-1)
    return np.asarray(offsets.reshape(-1, 2) + OFFICE)


def _square_lattice() -> Floats:
    east, north = np.meshgrid(np.linspace(0, WIDTH, 151), np.linspace(0, HEIGHT, 121))
    return np.column_stack([east.ravel(), north.ravel()])


@functools.cache
def _best_places(n_obj: int, lake: bool) -> tuple[Floats, Floats]:
    """Return the non-dominated places of a fine lattice, and their objectives."""
    X = _rings_around_office() if n_obj == 2 else _square_lattice()
    east, north = X.T
    F = np.column_stack([_minutes_to_work(east, north), _rent(east, north), _noise(east, north)])
    if lake:
        on_land = _depth_of_lake(east, north) <= 0
        X, F = X[on_land], F[on_land]
    # The places of one ring differ in their time to work by rounding alone.
    best = np.flatnonzero(moocore.is_nondominated(F[:, :n_obj].round(9)))
    best = best[np.argsort(F[best, 0], kind="stable")]
    return X[best], F[best, :n_obj]


def _variant(name: str, description: str, n_obj: int = 2, lake: bool = False) -> Benchmark:
    objectives = ("time to work", "rent", "noise")[:n_obj]
    units = dict(zip(objectives, ("min", "€ a month", "dB"), strict=False))
    landmarks = {"Office": OFFICE, "Park": PARK, "Villas": VILLAS, "Factory": FACTORY}
    if lake:
        landmarks["Lake"] = LAKE
    return Benchmark(
        name,
        description,
        town_with_lake if lake else town,
        front=lambda: _best_places(n_obj, lake)[1],
        n_var=2,
        bounds=((0, WIDTH), (0, HEIGHT)),
        n_obj=n_obj,
        constrained=lake,
        pareto_set=lambda n_var, n_obj: _best_places(n_obj, lake)[0],
        variables=("east", "north"),
        objectives=objectives,
        units={"east": "km", "north": "km", **units},
        landmarks=landmarks,
    )


BENCHMARKS = (
    _variant("Where to live", "Find a home that is near the office, and cheap."),
    _variant(
        "Where to live, lake", "A home near the office, and cheap, but not in the lake.", lake=True
    ),
    _variant("Where to live, noise", "A home that is near the office, cheap and quiet.", n_obj=3),
)
