"""Linear and logarithmic axes. On a logarithmic one, a value's position is its exponent."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

import hivefront as hf
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import Box, Entrance, Hit, Scene, tick_texts, ticks

_LEAST_DECADES = 0.7  # a shorter logarithmic axis gets the ticks of a linear one
_LEAST_TICKS = 3  # where there is room
_FACTORS = (1,), (1, 3), (1, 2, 5), (1, 2, 3, 5), (1, 2, 3, 5, 7)  # of ticks within a decade
_PLAIN_EXPONENTS = -3, 4  # beyond them, ticks are written as 1e-5
_LARGEST_EXPONENT = 300
_TINY = 1e-300


class Scales:
    """The scale of each dimension of a scene. Views paint positions, and report values.

    log: the dimensions that are logarithmic, counted from 0.
    """

    def __init__(self, logarithmic: Iterable[bool] = ()) -> None:
        self.log = tuple(axis for axis, is_log in enumerate(logarithmic) if is_log)
        self._backdrop: Floats | None = None
        self._backdrop_positions: Floats | None = None

    def positions(self, values: ArrayLike) -> Floats:
        """A value that a logarithmic axis cannot show becomes NaN."""
        if not self.log:
            return np.asarray(values, float)
        positions = np.array(values, float)
        positions[..., self.log] = to_exponents(positions[..., self.log])
        return positions

    def values(self, positions: ArrayLike) -> Floats:
        values = np.array(positions, float)
        with np.errstate(over="ignore"):
            values[..., self.log] = 10 ** values[..., self.log]
        return values

    def box_around(
        self, parts: Sequence[ArrayLike | None], dimensions: int, margin: float = 0.0
    ) -> Box:
        """Return the range of positions that holds these values."""
        positions = [self.positions(part) for part in parts if part is not None]
        return Box.around(positions, dimensions, margin)

    def with_values(self, hit: Hit | None) -> Hit | None:
        return hit._replace(point=self.values(hit.point)) if hit else None

    def ticks(self, axis: int, low: float, high: float, most: int) -> tuple[Floats, list[str]]:
        """Return the positions of an axis's ticks, and their texts."""
        if axis in self.log:
            exponents = log_ticks(low, high, most)
            return exponents, log_tick_texts(exponents)
        values = ticks(low, high, most)
        return values, tick_texts(values)

    def scene(self, scene: Scene) -> Scene:
        """Return the scene with positions in place of values."""
        if not self.log:
            return scene
        at = self.positions
        end = self._end_of_flight
        result = replace(
            scene,
            backdrop=self._cached_backdrop(scene.backdrop),
            areas=[each._replace(corners=at(each.corners)) for each in scene.areas],
            lines=[
                each._replace(starts=at(each.starts), ends=at(each.ends)) for each in scene.lines
            ],
            marks=[each._replace(points=at(each.points)) for each in scene.marks],
            arrows=[
                each._replace(start=end(each.start), end=end(each.end)) for each in scene.arrows
            ],
            flowers=[each._replace(point=at(each.point)) for each in scene.flowers],
            bees=[each._replace(start=end(each.start), end=end(each.end)) for each in scene.bees],
            subjects=[at(each) for each in scene.subjects],
            notes=[
                each._replace(point=at(each.point), beside=self._optional(each.beside))
                for each in scene.notes
            ],
            latest_change=self._optional(scene.latest_change),
        )
        if scene.grid:
            result.grid = self._grid(scene.grid)
        if scene.beaten:
            result.beaten = at(scene.beaten[0]), scene.beaten[1]
        if scene.dominated:
            result.dominated = at(scene.dominated[0]), scene.dominated[1]
        if scene.move:
            result.move = at(scene.move[0]), at(scene.move[1])
        return result

    def _optional(self, values: Floats | None) -> Floats | None:
        return None if values is None else self.positions(values)

    def _end_of_flight(self, place: Floats | Entrance) -> Floats | Entrance:
        return place if isinstance(place, Entrance) else self.positions(place)

    def _cached_backdrop(self, backdrop: Floats | None) -> Floats | None:
        """Views keep a painted backdrop for as long as it is the same object."""
        if backdrop is not self._backdrop:
            self._backdrop = backdrop
            self._backdrop_positions = self._optional(backdrop)
        return self._backdrop_positions

    def _grid(self, grid: hf.Grid) -> hf.Grid:
        """A cell that reaches down to 0 goes on past the end of the axis."""
        corners = np.array(grid.corners())
        corners[..., self.log] = np.maximum(corners[..., self.log], _TINY)
        best, worst = self.positions(corners)
        return replace(grid, bounds=(best, worst))


def to_exponents(values: Floats) -> Floats:
    """Return the positions of values on a logarithmic axis. Only positive ones have one."""
    return np.log10(np.where(values > 0, values, np.nan))


def log_ticks(low: float, high: float, most: float) -> Floats:
    """Mark the powers of ten and, if there is room, some round values between them."""
    low, high = np.clip((low, high), -_LARGEST_EXPONENT, _LARGEST_EXPONENT).tolist()
    decades = high - low
    most = max(most, 2)
    if decades < _LEAST_DECADES:
        values = ticks(10**low, 10**high, math.ceil(most))
        if len(values) < _LEAST_TICKS <= most:
            values = ticks(10**low, 10**high, 2 * math.ceil(most))
        return np.log10(values)
    if 4 * decades <= most:
        density = 3
    elif 3 * decades <= most:
        density = 2
    elif 2 * decades <= most or decades < 2:
        density = 1
    else:
        density = 0
    every = math.ceil(decades / most)
    first = every * math.floor(low / every)
    powers = np.arange(first, math.ceil(high) + 1, every)
    for factors in _FACTORS[density:]:
        exponents: Floats = np.add.outer(powers, np.log10(factors)).ravel()
        exponents = exponents[(low <= exponents) & (exponents <= high)]
        # Two ticks do not show that an axis is logarithmic.
        if len(exponents) >= _LEAST_TICKS or most < _LEAST_TICKS or every > 1:
            break
    return exponents


def log_tick_texts(exponents: Floats) -> list[str]:
    """Write all in one way: 0.01 and 0.1, or 1e-5 and 1e-4."""
    least, greatest = _PLAIN_EXPONENTS
    if ((least <= exponents) & (exponents <= greatest)).all():
        return tick_texts(10**exponents)
    powers = np.floor(exponents + 1e-9)
    factors = 10 ** (exponents - powers)
    return [f"{factor:.8g}e{int(power)}" for factor, power in zip(factors, powers, strict=True)]
