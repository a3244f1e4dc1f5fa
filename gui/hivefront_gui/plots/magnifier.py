"""An inset that enlarges what is too small to see: a short move, or the boxes of a fine grid."""

import contextlib
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.canvas import draw_fitted
from hivefront_gui.plots.grid_painting import is_fine
from hivefront_gui.plots.label_painting import nearest_in
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scene import Projection, Scene

_LINES_WIDE = 10
_LARGEST_SHARE = 0.4  # of the plot's shorter side
_SMALLER = 0.7  # of the usual size, where that covers something
_BOXES_ACROSS = 9
_SHORT_MOVE = 18  # pixels; a flower hides a shorter one
_LEAST_EXTENT = 1e-4  # pixels, of what is enlarged
_MOVE_SHARE = 0.4  # of the inset's width
_LEAST_MARKER = 8  # pixels
_COVERING_TEXT = 10  # costs, where covering a flower costs 1
_COVERING_THE_MOVE = 1000


class Magnifier(NamedTuple):
    """An inset on a plot.

    region: the part of the plot that is enlarged, in pixels.
    area: where it is shown.
    frame: the area together with its title.
    """

    region: QRectF
    area: QRectF
    frame: QRectF
    title: str
    with_grid: bool

    def enlarge(self, project: Projection) -> Projection:
        centre, target = (np.array(each.center().toTuple()) for each in (self.region, self.area))
        zoom = self.area.width() / self.region.width()
        return lambda points: target + zoom * (project(points) - centre)

    @contextlib.contextmanager
    def painting(self, painter: QPainter) -> Iterator[None]:
        """Paint the frame, and a line to the region. Within, painting is clipped to the area."""
        theme = themes.current
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_marker(painter)
        painter.fillRect(self.frame, QColor(theme.canvas))
        heading = QRectF(self.frame.topLeft(), self.area.topRight()).adjusted(3, 0, -3, 0)
        draw_fitted(painter, heading, self.title, Qt.AlignmentFlag.AlignCenter, theme.muted)
        painter.save()
        painter.setClipRect(self.area, Qt.ClipOperation.IntersectClip)
        yield
        painter.restore()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(QColor(theme.muted))
        painter.drawRect(self.frame)
        painter.restore()

    def _paint_marker(self, painter: QPainter) -> None:
        marker = QRectF(
            0, 0, max(self.region.width(), _LEAST_MARKER), max(self.region.height(), _LEAST_MARKER)
        )
        marker.moveCenter(self.region.center())
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(QPen(faded(themes.current.muted, 0.8), 1))
        painter.drawRect(marker)
        end = nearest_in(self.frame, marker.center())
        painter.drawLine(nearest_in(marker, end), end)


def grid_magnifier(
    scene: Scene, project: FlatProjection, line: float, pointed_at: Floats | None
) -> Magnifier | None:
    """Enlarge a grid that is too fine to see: under the pointer, or at the latest change."""
    grid = scene.grid
    focus = scene.latest_change if pointed_at is None else pointed_at
    if grid is None or focus is None or len(grid.width) != 2 or not is_fine(grid, project):
        return None
    width, height = np.abs(_BOXES_ACROSS * grid.width * project.scale).tolist()
    if min(width, height) < _LEAST_EXTENT:
        return None
    middle = grid.origin + (np.floor((focus - grid.origin) / grid.width) + 0.5) * grid.width
    centre = QPointF(*project.of_pairs(middle).tolist())
    if not project.area.contains(centre):
        return None
    region = QRectF(centre.x() - width / 2, centre.y() - height / 2, width, height)
    frames = _corner_frames(project.area, line)
    if not (grid.width > 0).all():  # the corner that the archive dominates is usually empty
        worst = QPointF(*project.of_pairs(middle + 1e6 * grid.width).clip(-1e4, 1e4).tolist())
        frames.sort(key=lambda frame: (frame.center() - worst).manhattanLength())
    frame = next((each for each in frames if not each.intersects(region)), frames[0])
    return Magnifier(
        region, frame.adjusted(0, line + 2, 0, 0), frame, "the grid, enlarged", with_grid=True
    )


def move_magnifier(
    scene: Scene, project: Projection, area: QRectF, line: float, texts: Sequence[QRectF] = ()
) -> Magnifier | None:
    """Enlarge a move that its flower would hide. If it can, the inset keeps clear of `texts`."""
    if scene.move is None:
        return None
    start, end = project(np.array(scene.move))
    length = float(np.hypot(*(end - start)))
    if not _LEAST_EXTENT < length < _SHORT_MOVE * themes.current.scale:
        return None
    if not area.contains(*start.tolist()):
        return None
    side = length / _MOVE_SHARE
    left, top = ((start + end - side) / 2).tolist()
    flowers = [flower.point for flower in scene.flowers if flower.opacity == 1]
    others = project(np.array([scene.move[0], *flowers])).tolist()

    def cost(frame: QRectF) -> int:
        padded = frame.adjusted(-line, -line, line, line)
        covered = sum(padded.contains(x, y) for x, y in others)
        covered += _COVERING_TEXT * sum(map(frame.intersects, texts))
        return covered + _COVERING_THE_MOVE * padded.contains(*start.tolist())

    frames = _corner_frames(area, line)
    if texts:  # of equally good ones, the first is taken
        frames += _corner_frames(area, line, _SMALLER)
    frame = min(frames, key=cost)
    inset = frame.adjusted(0, line + 2, 0, 0)
    title = f"this move, enlarged {float(f'{inset.width() / side:.2g}'):,.0f}×"
    return Magnifier(QRectF(left, top, side, side), inset, frame, title, with_grid=False)


def _corner_frames(area: QRectF, line: float, size: float = 1.0) -> list[QRectF]:
    """Return a frame in each corner, the upper right one first."""
    width = round(size * min(_LINES_WIDE * line, _LARGEST_SHARE * min(area.width(), area.height())))
    height = width + line + 2
    lefts = round(area.right()) - width - 4, round(area.left()) + 4
    tops = round(area.top()) + 4, round(area.bottom()) - height - 4
    return [QRectF(left, top, width, height) for top in tops for left in lefts]
