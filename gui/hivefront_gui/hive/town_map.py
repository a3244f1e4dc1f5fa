"""The map of Where to live. Its shades, rings, lake and prices all come from the problem."""

from collections.abc import Callable

import contourpy
import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

import hivefront as hf
from hivefront_gui.hive import town_glyphs
from hivefront_gui.kit.theme import faded, themes, tint
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.painting import draw_polygon
from hivefront_gui.plots.projection import FlatProjection

_LATTICE_STEP = 0.125  # km
_BLOCK = 0.5  # km between streets
_RING_MINUTES = 15, 25, 35
_COVERED = 0.65  # the opacity of a landmark that something is drawn over
_RENT_STEP = 150
_NARROW = 15  # line heights; on a narrower map the landmarks have only their names


class TownMap:
    """Making one evaluates the problem all over, so do that off the window's thread."""

    hint = "Browner blocks have higher rents"

    def __init__(self, problem: hf.Problem) -> None:
        self._corners = np.array([problem.lower, problem.upper])
        east, north = (np.arange(a, b + 1e-9, _LATTICE_STEP) for a, b in self._corners.T)
        F, violation = problem.evaluate(np.stack(np.meshgrid(east, north), axis=-1).reshape(-1, 2))
        minutes, rents, depths = (each.reshape(len(north), -1) for each in (*F.T[:2], violation))
        self._rings = {level: _contours(east, north, minutes, level) for level in _RING_MINUTES}
        self._shores = [_smoothed(shore) for shore in _contours(east, north, depths, 0.03)]
        # One block of houses covers several lattice points, and has the rent of its middle one.
        each = round(_BLOCK / _LATTICE_STEP)
        self._block_rents = rents[each // 2 :: each, each // 2 :: each]
        places = np.array(list(problem.landmarks.values()))
        values, violations = problem.evaluate(places)
        self._landmarks = [
            (name, place, "" if violation else _values_text(f))
            for name, place, f, violation in zip(
                problem.landmarks, places, values, violations, strict=True
            )
        ]

    def paint(self, painter: QPainter, project: FlatProjection, vector: bool) -> list[QRectF]:
        self.paint_ground(painter, project)
        room = painter.clipBoundingRect()
        with_values = room.width() > _NARROW * painter.fontMetrics().height()
        taken = self._paint_rings(painter, project)
        return taken + self.paint_landmarks(painter, project, vector, room.contains, with_values)

    def paint_ground(self, painter: QPainter, project: FlatProjection, strength: float = 1) -> None:
        """Paint the lake and the blocks. A `strength` below 1 makes the blocks paler."""
        theme = themes.current
        (left, bottom), (right, top) = project.of_pairs(self._corners).clip(-1e5, 1e5).tolist()
        painter.setClipRect(
            QRectF(left, top, right - left, bottom - top), Qt.ClipOperation.IntersectClip
        )
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self._paint_blocks(painter, project, strength)
        painter.setPen(QPen(tint(theme.water, 1.0), 1.5))
        for shore in self._shores:
            draw_polygon(painter, project.of_pairs(shore), tint(theme.water, 0.6))

    def paint_landmarks(
        self,
        painter: QPainter,
        project: FlatProjection,
        vector: bool,
        is_free: Callable[[QRectF], bool] = lambda place: True,
        with_values: bool = True,
    ) -> list[QRectF]:
        """Paint every picture, and each label that has a free place. Return the free places."""
        taken = []
        for name, place, values in self._landmarks:
            at = QPointF(*project.of_pairs(place).clip(-1e5, 1e5).tolist())
            text = f"{name} {values}".strip() if with_values else name
            taken += _paint_landmark(painter, name, text, at, vector, is_free)
        return taken

    def _paint_blocks(self, painter: QPainter, project: FlatProjection, strength: float) -> None:
        levels = (self._block_rents - self._block_rents.min()) // _RENT_STEP
        width, height = np.abs(_BLOCK * project.scale).clip(0, 1e5).tolist()
        street = 0.05 * width
        painter.setPen(Qt.PenStyle.NoPen)
        for (row, column), level in np.ndenumerate(levels):
            upper_left = self._corners[0] + _BLOCK * np.array([column, row + 1])
            x, y = project.of_pairs(upper_left).clip(-1e5, 1e5).tolist()
            block = QRectF(x, y, width, height).adjusted(street, street, -street, -street)
            painter.setBrush(tint(themes.current.houses, strength * (0.07 + 0.065 * level)))
            painter.drawRoundedRect(block, street, street)
        painter.setBrush(Qt.BrushStyle.NoBrush)

    def _paint_rings(self, painter: QPainter, project: FlatProjection) -> list[QRectF]:
        """Each is labelled east of the office, which is the first landmark."""
        theme = themes.current
        office = self._landmarks[0][1]
        labels: list[QRectF] = []
        for minutes, lines in self._rings.items():
            pen = QPen(faded(theme.muted, 0.7), 1, Qt.PenStyle.DashLine)
            painter.setPen(pen)
            for line in lines:
                pixels = project.of_pairs(line).clip(-1e5, 1e5).tolist()
                painter.drawPolyline(QPolygonF([QPointF(*pixel) for pixel in pixels]))
            points = np.concatenate(lines)
            east = points[points[:, 0] > office[0]]
            place = east[np.abs(east[:, 1] - (office[1] - 0.7)).argmin()]
            at = QPointF(*project.of_pairs(place).clip(-1e5, 1e5).tolist())
            text = f"{minutes} min"
            if not any(map(_label_box(painter, text, at).intersects, labels)):
                labels.append(_paint_label(painter, text, at, theme.muted))
        return labels


def _contours(east: Floats, north: Floats, values: Floats, level: float) -> list[Floats]:
    lines = contourpy.contour_generator(east, north, values, line_type="Separate").lines(level)
    return [np.asarray(line, float) for line in lines]


def _smoothed(ring: Floats) -> Floats:
    """The depth is 0 all over the land, so a contour near the shore follows the lattice."""
    return np.asarray(np.mean([np.roll(ring, shift, axis=0) for shift in range(-2, 3)], axis=0))


def _values_text(f: Floats) -> str:
    rent = f"€{round(f[1], -1):,.0f}"
    return rent if len(f) == 2 else f"{rent}, {f[2]:.0f} dB"


def _paint_landmark(
    painter: QPainter,
    name: str,
    text: str,
    at: QPointF,
    vector: bool,
    is_free: Callable[[QRectF], bool],
) -> list[QRectF]:
    theme, line = themes.current, painter.fontMetrics().height()
    if name not in town_glyphs.BY_NAME:
        free = is_free(_label_box(painter, text, at))
        return [_paint_label(painter, text, at, theme.text)] if free else []
    size = 2.2 * line
    picture = QRectF(at.x() - size / 2, at.y() - 0.9 * size, size, size)
    # The best places run from the office to the factory, and their labels stay out of the way.
    above = at - QPointF(0, 1.2 * size)
    below = at + QPointF(0, 1.2 * line)
    aside = QPointF((size + _label_box(painter, text, at).width()) / 2, 0)
    centres = [below, above] if name == "Factory" else [above, below]
    centres += [picture.center() + aside, picture.center() - aside]
    taken = [picture] if is_free(picture) else []
    opacity = painter.opacity()
    painter.setOpacity(opacity if taken else _COVERED * opacity)
    glyphs.stamp(painter, town_glyphs.BY_NAME[name], picture.center().toTuple(), vector, size)
    painter.setOpacity(opacity)
    for centre in centres:
        if is_free(_label_box(painter, text, centre)):
            return [*taken, _paint_label(painter, text, centre, theme.text)]
    return taken


def _label_box(painter: QPainter, text: str, centre: QPointF) -> QRectF:
    metrics = painter.fontMetrics()
    box = QRectF(0, 0, metrics.horizontalAdvance(text) + 6, metrics.height())
    box.moveCenter(centre)
    return box


def _paint_label(painter: QPainter, text: str, centre: QPointF, colour: str) -> QRectF:
    box = _label_box(painter, text, centre)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(faded(themes.current.canvas, 0.75))
    painter.drawRoundedRect(box, 3, 3)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    return box
