"""The small label beside a flower, which counts its failures."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from hivefront_gui.kit.theme import Theme, faded, themes
from hivefront_gui.model.arrays import Bools, Floats
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.figures import pixel_ends
from hivefront_gui.plots.scene import Projection, Scene

HALF_SIZE = np.array([15, 7])  # of a usual tag, in pixels at a scale of 1
_GLYPH_SIZE = 56
_POINTS_OF_AN_ARROW = 40
_SIDES = np.array([(0, 1), (1, 0), (-1, 0), (0, -1)])  # under the flower, right, left, above


@np.errstate(invalid="ignore")  # a flower may have no place
def tag_places(scene: Scene, project: Projection) -> Floats:
    """Return the centre of each flower's tag, on the first side where it covers least."""
    flowers = scene.flowers
    scale = themes.current.scale
    centres = project(np.array([each.point for each in flowers]))
    radii = np.array([each.size / 2 for each in flowers])
    reaches = scale * (radii[:, None] + HALF_SIZE)
    places = centres[:, None] + _SIDES * reaches[:, None]  # by flower and side
    gaps = np.abs(places[:, :, None] - centres)
    covered = (gaps < 0.9 * reaches).all(axis=3).sum(axis=2)
    covered += _on_the_step(places, scene, project)
    chosen = np.full_like(centres, np.inf)
    for row, flower in enumerate(flowers):
        if flower.tag:
            on_tags = (np.abs(places[row, :, None] - chosen) < 2 * scale * HALF_SIZE).all(axis=2)
            chosen[row] = places[row, (covered[row] + on_tags.sum(axis=1)).argmin()]
    return chosen


def _on_the_step(places: Floats, scene: Scene, project: Projection) -> Bools:
    """Return which places cover the arrow of a step that is shown alone."""
    steps = [arrow for arrow in scene.arrows if not arrow.dashed]
    if len(steps) != 1:
        return np.zeros(places.shape[:-1], dtype=bool)
    start, end = np.reshape(pixel_ends(steps, project, None), (2, 2))
    along = np.linspace(start, end, _POINTS_OF_AN_ARROW)
    gaps = np.abs(places[:, :, None] - along)
    return np.asarray((gaps < themes.current.scale * HALF_SIZE).all(axis=3).any(axis=2))


def paint_tags(
    painter: QPainter, scene: Scene, project: Projection, area: QRectF, vector: bool
) -> None:
    flowers = scene.flowers
    if not any(each.tag for each in flowers):
        return
    size = _GLYPH_SIZE * themes.current.scale
    centres = project(np.array([each.point for each in flowers])).tolist()
    places = tag_places(scene, project).tolist()
    for each, centre, (x, y) in zip(flowers, centres, places, strict=True):
        if each.tag and np.isfinite(centre).all() and area.contains(*centre):
            at_limit = each.wilt >= 1
            glyphs.stamp(painter, _tag, (x, y), vector, size, each.tag, at_limit)


def _tag(painter: QPainter, theme: Theme, size: float, text: str, urgent: bool) -> None:
    font = QFont()
    font.setPixelSize(round(size / 5))
    font.setBold(urgent)
    painter.setFont(font)
    width = painter.fontMetrics().horizontalAdvance(text) + 5
    height = size / 4.3
    box = QRectF(-width / 2, -height / 2, width, height)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(theme.bad) if urgent else faded(theme.canvas, 0.8))
    painter.drawRoundedRect(box, 3, 3)
    painter.setPen(QColor(theme.canvas if urgent else theme.bad))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
