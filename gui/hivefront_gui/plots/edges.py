"""What lies outside a plot's range is shown by a small marker on its edge."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hivefront_gui.model.arrays import Bools
from hivefront_gui.plots.scene import Box, Lines, Marks, Scene

UP = "t1"  # pyqtgraph's names for triangles
_DOWN, _LEFT, _RIGHT = "t", "t3", "t2"
_SIZE = 7
_INSET = 0.012  # of the range, so that a whole marker is in sight
_PAST_THE_CUBE = 0.05


def with_edge_markers(scene: Scene, box: Box, axes: Sequence[int]) -> Scene:
    """`box` is the range of `axes`. In 2D, a marker points the way to its point."""
    groups = [marks for marks in scene.marks if marks.marked_on_edge]
    if not groups:
        return scene
    points = np.concatenate([marks.points for marks in groups])
    colours = [marks.colour for marks in groups for _ in range(len(marks.points))]
    shown = points.take(axes, axis=1)
    outside = np.flatnonzero(((shown < box.low) | (shown > box.high)).any(axis=1))
    if len(outside) == 0:
        return scene
    rows_by_look = defaultdict(list)
    for row, shares in zip(outside.tolist(), box.unit(shown[outside]).tolist(), strict=True):
        rows_by_look[colours[row], _shape(shares)].append(row)
    points[:, list(axes)] = shown.clip(*box.widened(-_INSET))
    markers = [
        Marks(points[rows], colour, _SIZE, shape, hollow=True)
        for (colour, shape), rows in rows_by_look.items()
    ]
    return replace(scene, marks=[*scene.marks, *markers])


def _shape(shares: list[float]) -> str:
    if len(shares) > 2:
        return UP
    across, up = shares[0] - 0.5, shares[1] - 0.5
    if abs(across) > abs(up):
        return _RIGHT if across > 0 else _LEFT
    return UP if up > 0 else _DOWN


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
