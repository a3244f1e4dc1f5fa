"""The geometry of a 3D plot, in the camera's cube: its walls, and the grid's boxes and lattice."""

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor

import hivefront as hf
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.camera import CORNERS
from hivefront_gui.plots.grid_painting import cell_strength
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Box

MOST_TICKS = 6
# Pairs of rows of CORNERS that differ along one axis.
EDGES = np.array(
    [(a, b) for a in range(8) for b in range(a) if np.abs(CORNERS[a] - CORNERS[b]).sum() == 1]
)

_MOST_BOXES = 1500
_MOST_DIVISIONS = 30
_FILLED_SHARE = 0.94  # of a cell's width; the gaps part it from its neighbours
_LIGHT = np.array([0.88, 0.72, 1.0])  # on the faces across each axis
_SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])


class Geometry(NamedTuple):
    """What is drawn in the cube, but for the true front.

    segments: lines, as pairs of points.
    faces: the boxes' faces that the camera can see, as four corners each.
    Each has a colour: red, green, blue and opacity, from 0 to 1.
    """

    segments: Floats
    segment_colours: Floats
    faces: Floats
    face_colours: Floats


def geometry_of(grid: hf.Grid | None, box: Box, scales: Scales, toward: Floats) -> Geometry:
    """`toward` is the direction to the camera."""
    theme = themes.current
    if grid and grid.divisions and not grid.bounds:
        walls = _wall_lines([np.array([-0.5, 0.5])] * 3, toward)
        lattice = _lattice(grid, box, toward)
    else:
        values = [scales.ticks(k, box.low[k], box.high[k], MOST_TICKS)[0] for k in range(3)]
        places = [(each - box.low[k]) / box.span[k] - 0.5 for k, each in enumerate(values)]
        walls = _wall_lines([np.r_[-0.5, each, 0.5] for each in places], toward)
        lattice = np.empty((0, 2, 3))
    colours = [rgba(tint(theme.line, 0.8)), rgba(tint(theme.grid, 0.45))]
    segment_colours = np.repeat(colours, [len(walls), len(lattice)], axis=0)
    return Geometry(np.concatenate([walls, lattice]), segment_colours, *_faces(grid, box, toward))


def rgba(colour: QColor) -> Floats:
    return np.array([colour.redF(), colour.greenF(), colour.blueF(), colour.alphaF()])


def _wall_lines(places: list[Floats], toward: Floats) -> Floats:
    """Rule the three far walls of a box. `places` has rising positions along each axis."""
    low, high = np.array([(each[0], each[-1]) for each in places]).T
    far = np.where(toward > 0, low, high)
    near = np.where(toward > 0, high, low)
    segments = []
    for axis, positions in enumerate(places):
        starts = np.tile(far, (len(positions), 1))
        starts[:, axis] = positions
        for along in {0, 1, 2} - {axis}:
            ends = starts.copy()
            ends[:, along] = near[along]
            segments.append(np.stack([starts, ends], axis=1))
    return np.concatenate(segments)


def _lattice(grid: hf.Grid, box: Box, toward: Floats) -> Floats:
    """The bounds of an adaptive grid, with its lines on the three far walls."""
    assert grid.divisions
    every = max(grid.divisions // _MOST_DIVISIONS, 1)
    counts = np.r_[0 : grid.divisions : every, grid.divisions]
    places = box.unit(grid.origin + counts[:, None] * grid.width) - 0.5
    places = np.sort(places.clip(-0.5, 0.5), axis=0)
    bounds = places[0] + CORNERS * (places[-1] - places[0])
    return np.concatenate([_wall_lines(list(places.T), toward), bounds[EDGES]])


def _faces(grid: hf.Grid | None, box: Box, toward: Floats) -> tuple[Floats, Floats]:
    if grid is None:
        return np.empty((0, 4, 3)), np.empty((0, 4))
    best, worst = ((box.unit(corner) - 0.5).clip(-1, 1) for corner in grid.corners())
    centres = (best + worst) / 2
    rows = np.flatnonzero((np.abs(centres) < 0.6).all(axis=1))[:_MOST_BOXES]
    far_first = np.argsort(centres[rows] @ toward)  # for the boxes that are see-through
    rows = rows[far_first]
    half = _FILLED_SHARE / 2 * np.abs(worst - best)[rows, None, None]
    offsets = np.empty((3, 4, 3))  # from a box's centre, for each face and corner
    for axis in range(3):
        offsets[axis] = np.insert(2.0 * _SQUARE - 1, axis, np.sign(toward[axis]), axis=1)
    faces = (centres[rows, None, None] + offsets * half).clip(-0.52, 0.52)

    theme = themes.current
    canvas, blue = rgba(QColor(theme.canvas)), rgba(QColor(theme.grid))
    colours = canvas + (0.1 + 1.2 * cell_strength(grid)[rows, None]) * (blue - canvas)
    if grid.divisions:  # such large cells would hide the front if they were solid
        colours[:] = blue
        colours[:, 3] = 0.6 * cell_strength(grid)[rows]
    lit = np.repeat(colours[:, None], 3, axis=1)
    lit[..., :3] *= _LIGHT[:, None]
    return faces.reshape(-1, 4, 3), lit.reshape(-1, 4)
