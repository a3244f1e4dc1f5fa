"""A true front in three objectives, as triangles."""

from typing import Any

import numpy as np

from hivefront_gui.plots.scene import Box, evenly

_MOST_POINTS = 6000
_LONGEST_EDGE = 4  # in usual edges; a longer one would bridge a gap in the front
_LIGHT = np.array([0.6, 0.2, 0.775])
_FINEST = 30  # cells across the front, in each of which one point is enough


def triangles_of(front: Any) -> Any:
    """Return the corners of triangles that cover the front, or none where it is only a curve."""
    from scipy.spatial import Delaunay, QhullError

    points = evenly(front[np.isfinite(front).all(axis=1)], _MOST_POINTS)
    unit = Box.around([points], 3).unit(points)
    rows = np.unique((unit * _FINEST).round(), axis=0, return_index=True)[1]
    points, unit = points[rows], unit[rows]
    if len(points) < 4 * _FINEST:
        return np.empty((0, 3, 3))
    centred = unit - unit.mean(axis=0)
    try:
        corners = Delaunay(centred @ np.linalg.svd(centred, full_matrices=False)[2][:2].T).simplices
    except QhullError:
        return np.empty((0, 3, 3))
    edges = np.linalg.norm(unit[corners] - unit[np.roll(corners, 1, axis=1)], axis=2)
    return points[corners[edges.max(axis=1) < _LONGEST_EDGE * np.median(edges)]]


def shades_of(triangles: Any) -> Any:
    """Say how strong each triangle's colour is, under a light from above."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    lit = np.abs(normals @ _LIGHT) / np.maximum(np.linalg.norm(normals, axis=1), 1e-300)
    return 0.7 - 0.5 * lit


def with_equal_scales(box: Box) -> Box:
    """Widen the box to a cube where its sides are alike, so that a sphere looks like one."""
    if box.span.max() > 3 * box.span.min():
        return box
    return Box(box.low, box.low + box.span.max())
