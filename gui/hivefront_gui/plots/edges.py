"""What lies outside a plot's range is shown by a small marker on its edge."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hivefront_gui.model.arrays import Bools, Floats
from hivefront_gui.plots.scene import Box, Lines, Marks, Scene

UP = "t1"  # pyqtgraph's names for triangles
_DOWN, _LEFT, _RIGHT = "t", "t3", "t2"
_SIZE = 7
_INSET = 0.012  # of the range, so that a whole marker is in sight
_PAST_THE_CUBE = 0.05


def with_edge_markers(scene: Scene, box: Box, axes: Sequence[int]) -> Scene:
    """`box` is the range of `axes`. In 2D, a marker points the way to its point."""
    axes = list(axes)
    inner = box.widened(-_INSET)
    markers = []
    for marks in scene.marks:
        if not marks.marked_on_edge:
            continue
        shown = marks.points[:, axes]
        outside = ((shown < box.low) | (shown > box.high)).any(axis=1)
        if not outside.any():
            continue
        points = marks.points[outside]
        shapes = _directions(box.unit(shown[outside]) - 0.5)
        points[:, axes] = shown[outside].clip(inner.low, inner.high)
        for shape in np.unique(shapes).tolist():
            markers.append(Marks(points[shapes == shape], marks.colour, _SIZE, shape, hollow=True))
    return replace(scene, marks=[*scene.marks, *markers]) if markers else scene


def _directions(offsets: Floats) -> np.ndarray:
    if offsets.shape[1] > 2:
        return np.full(len(offsets), UP)
    across, up = offsets.T
    sideways = np.where(across > 0, _RIGHT, _LEFT)
    upright = np.where(up > 0, UP, _DOWN)
    return np.where(np.abs(across) > np.abs(up), sideways, upright)


def within_cube(scene: Scene, cube: Box) -> Scene:
    """Leave out what lies outside the axes of a 3D plot, where no clipping would hide it."""
    box = cube.widened(_PAST_THE_CUBE)
    return replace(
        scene,
        marks=[each._replace(points=each.points[box.holds(each.points)]) for each in scene.marks],
        lines=[_cut(each, box) for each in scene.lines],
        flowers=[each for each in scene.flowers if box.holds(each.point)],
        bees=[each for each in scene.bees if box.holds(each.position())],
    )


def _cut(lines: Lines, box: Box) -> Lines:
    """Keep the lines that start inside, up to where they leave."""
    inside: Bools = box.holds(lines.starts)
    starts, ends = lines.starts[inside], lines.ends[inside]
    with np.errstate(all="ignore"):
        shares = (ends.clip(box.low, box.high) - starts) / (ends - starts)
        share = np.nan_to_num(shares, nan=1.0).min(axis=1, keepdims=True)
        return lines._replace(starts=starts, ends=starts + share * (ends - starts))
