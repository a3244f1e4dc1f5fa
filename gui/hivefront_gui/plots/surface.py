"""A true front in three objectives, as triangles."""

import numpy as np

from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import Box, evenly

_MOST_POINTS = 6000
_LONGEST_EDGE = 4  # times the median edge; a longer one would cross a gap in the front
_LIGHT = np.array([0.6, 0.2, 0.775])  # the direction from which it shines
_FINEST = 30  # cells across the front, in each of which one point is enough
_LEAST_SURFACE_POINTS = 4 * _FINEST  # a front that fills fewer cells is a curve
_UNLIT_STRENGTH = 0.7
_LIGHT_EFFECT = 0.5
_TINY = 1e-300  # in place of 0 in a division
_MOST_UNEQUAL_SIDES = 3  # the ratio up to which a box is made a cube


def triangles_of(front: Floats) -> Floats:
    """Return the corners of triangles that cover the front, or none where it is only a curve."""
    from scipy.spatial import Delaunay, QhullError

    points = evenly(front[np.isfinite(front).all(axis=1)], _MOST_POINTS)
    unit = Box.around([points], 3).unit(points)
    cells = (unit * _FINEST).round()
    _, rows = np.unique(cells, axis=0, return_index=True)
    points, unit = points[rows], unit[rows]
    if len(points) < _LEAST_SURFACE_POINTS:
        return np.empty((0, 3, 3))
    # Triangulate the points in the plane of their first two principal components.
    centred = unit - unit.mean(axis=0)
    _, _, components = np.linalg.svd(centred, full_matrices=False)
    try:
        corners = Delaunay(centred @ components[:2].T).simplices
    except QhullError:
        return np.empty((0, 3, 3))
    edges = np.linalg.norm(unit[corners] - unit[np.roll(corners, 1, axis=1)], axis=2)
    short = edges.max(axis=1) < _LONGEST_EDGE * np.median(edges)
    triangles: Floats = points[corners[short]]
    return triangles


def shades_of(triangles: Floats) -> Floats:
    """Say how strong each triangle's colour is, under a light from above."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    lit: Floats = np.abs(normals @ _LIGHT) / np.maximum(np.linalg.norm(normals, axis=1), _TINY)
    return _UNLIT_STRENGTH - _LIGHT_EFFECT * lit


def with_equal_scales(box: Box) -> Box:
    """Widen the box to a cube where its sides are alike, so that a sphere looks like one."""
    if box.span.max() > _MOST_UNEQUAL_SIDES * box.span.min():
        return box
    return Box(box.low, box.low + box.span.max())
