"""Hatching, which marks an area for those who cannot tell its colour."""

import math

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.painting import draw_segments

_SPACING = 11  # pixels, along an axis
_OPACITY = 0.3


def paint_hatching(painter: QPainter, place: QRectF, colour: str) -> None:
    """The lines lie where x + y is a multiple of the spacing, so those of two areas join up."""
    if place.isEmpty():
        return
    spacing = round(_SPACING * themes.current.scale)
    first = math.ceil((place.left() + place.top()) / spacing) * spacing
    sums = np.arange(first, place.right() + place.bottom(), spacing)
    lefts = np.maximum(place.left(), sums - place.bottom())
    rights = np.minimum(place.right(), sums - place.top())
    painter.setPen(QPen(faded(colour, _OPACITY), 1))
    draw_segments(painter, np.column_stack([lefts, sums - lefts, rights, sums - rights]))
