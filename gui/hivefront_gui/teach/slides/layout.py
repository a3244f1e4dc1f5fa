"""The ranges of a slide's diagrams, and measures of how well points can be told apart in them."""

import numpy as np
from numpy.typing import ArrayLike

import hivefront as hf
from hivefront_gui.model.arrays import Bools, Floats
from hivefront_gui.plots.diagram import USUAL_ASPECT, Diagram
from hivefront_gui.plots.scene import Box

# As shares of a plot's height.
FLOWERS_APART = 0.135
BADGES_APART = 0.105
_BADGES_TOUCH = 0.085
CLEARLY_DIFFERENT = 0.03  # along one axis, so that dominance can be judged by eye
_INSIDE_EDGE = 0.06
_USUAL_MARGIN = 0.17  # of the points' range


def of_objectives(*parts: ArrayLike, margin: float = _USUAL_MARGIN) -> Diagram:
    """Start a diagram that is zoomed to some points."""
    return Diagram(Box.around(parts, 2, margin))


def of_map(problem: hf.Problem) -> Diagram:
    """Start a diagram of the whole of decision space."""
    return Diagram(Box(problem.lower, problem.upper), is_map=True)


def apart(box: Box, points: ArrayLike, least: float = FLOWERS_APART) -> float:
    """Return the distance between the closest two points, as a multiple of `least`."""
    places = box.unit(np.asarray(points)) * (USUAL_ASPECT, 1)
    distances = np.linalg.norm(places[:, None] - places, axis=2)
    np.fill_diagonal(distances, np.inf)
    return float(distances.min() / least)


def clear_of(box: Box, points: ArrayLike, others: ArrayLike, least: float = FLOWERS_APART) -> float:
    """The same, between two sets of points."""
    offsets = box.unit(np.reshape(points, (-1, 1, 2))) - box.unit(np.reshape(others, (-1, 2)))
    return float(np.linalg.norm(offsets * (USUAL_ASPECT, 1), axis=2).min(initial=np.inf) / least)


def clusters(box: Box, points: Floats) -> list[tuple[Floats, int]]:
    """Return some of the points, far enough apart for badges, and how many are nearest to each."""
    centres: list[Floats] = []
    for point in points:
        if clear_of(box, point, centres, _BADGES_TOUCH) >= 1:
            centres.append(point)
    nearest = [int(np.argmin([clear_of(box, point, each) for each in centres])) for point in points]
    return [(centre, nearest.count(row)) for row, centre in enumerate(centres)]


def never_level(box: Box, points: Floats) -> float:
    """Return the least difference along either axis, as a multiple of one that is clear."""
    return float(np.diff(np.sort(box.unit(points), axis=0), axis=0).min() / CLEARLY_DIFFERENT)


def inside(box: Box, points: ArrayLike, least: float = _INSIDE_EDGE) -> float:
    """Return the least distance from the plot's edge, as a multiple of `least`."""
    places = box.unit(np.asarray(points))
    # A point on the edge is poor, but it can be drawn.
    return max(float(np.minimum(places, 1 - places).min() / least), 0.01)


def dominance(F: Floats, problem: hf.Problem) -> Bools:
    """Say for each row and column whether the row's point dominates the column's."""
    costs = F * problem.signs
    no_worse = (costs[:, None] <= costs).all(axis=2)
    return np.asarray(no_worse & ~no_worse.T)


def all_feasible(now: hf.Snapshot) -> bool:
    return bool((now.sources.found > 0).all() and not now.sources.violation.any())
