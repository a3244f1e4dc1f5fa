"""From two of a scene's dimensions to pixels, and back."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import LARGEST, Box


class FlatProjection:
    """Maps `box`, a range of the two `axes`, onto `area`."""

    def __init__(self, axes: Sequence[int], box: Box, area: QRectF) -> None:
        self.axes = list(axes)
        self.box = box
        self.area = area
        self.scale: Floats = np.array([area.width(), -area.height()]) / box.span
        self._corner = np.array([area.left(), area.bottom()])

    def __call__(self, points: Floats) -> Floats:
        return self.of_pairs(points.take(self.axes, axis=1))

    def of_pairs(self, pairs: Floats) -> Floats:
        """Project points that have the two dimensions only."""
        offsets = np.maximum(np.minimum(pairs - self.box.low, LARGEST), -LARGEST)  # clip is slower
        return np.asarray(offsets * self.scale + self._corner)

    def point_at(self, pixel: QPointF) -> Floats:
        offsets = np.array([pixel.x(), pixel.y()]) - self._corner
        return np.asarray(self.box.low + offsets / self.scale)

    def state(self) -> object:
        """Return a value that is equal for equal projections."""
        return tuple(self.axes), np.array(self.box).tobytes(), self.area
