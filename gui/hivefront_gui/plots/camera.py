"""The camera of a 3D plot. It looks at a cube from -0.5 to 0.5, and fits that to the plot."""

import itertools
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, QSize

from hivefront_gui.model.arrays import Floats

CORNERS: Floats = np.array(list(itertools.product((0.0, 1.0), repeat=3)))

_DISTANCE = 8.0  # far enough for boxes to keep their size
_DEPTH_SCALE = 0.3  # keeps all depths within OpenGL's range of -1 to 1
_ZOOMS = 0.4, 6.0
_STEEPEST = 89.0


class Camera(NamedTuple):
    """Angles are in degrees. At a zoom of 1, the cube just fits."""

    azimuth: float = 38.0
    elevation: float = 20.0
    zoom: float = 1.0

    def turned(self, across: float, up: float) -> "Camera":
        elevation = min(max(self.elevation + up, -_STEEPEST), _STEEPEST)
        return Camera(self.azimuth + across, elevation, self.zoom)

    def zoomed(self, factor: float) -> "Camera":
        return self._replace(zoom=min(max(self.zoom * factor, _ZOOMS[0]), _ZOOMS[1]))

    def direction(self) -> Floats:
        """Return the unit vector from the cube's centre to the camera."""
        azimuth, elevation = np.radians((self.azimuth, self.elevation))
        level = np.cos(elevation)
        return np.array([level * np.cos(azimuth), level * np.sin(azimuth), np.sin(elevation)])

    def matrix(self, size: QSize, room: QRectF) -> Floats:
        """Return the matrix to OpenGL's clip space that puts the cube in `room` of the widget."""
        toward = self.direction()
        azimuth = np.radians(self.azimuth)
        right = np.array([-np.sin(azimuth), np.cos(azimuth), 0.0])
        sideways = np.array([right, np.cross(toward, right)])
        divisor = np.append(-toward / _DISTANCE, 1.0)

        corners = CORNERS - 0.5
        seen = corners @ sideways.T / (corners @ divisor[:3] + 1)[:, None]
        low, high = seen.min(axis=0), seen.max(axis=0)
        pixels_a_unit = self.zoom * ((room.width(), room.height()) / (high - low)).min()
        half_size = np.maximum((size.width(), size.height()), 1) / 2
        scale = pixels_a_unit / half_size
        centre = (np.array(room.center().toTuple()) / half_size - 1) * (1, -1)
        shift = centre - scale * (low + high) / 2

        matrix = np.zeros((4, 4))
        matrix[:2, :3] = scale[:, None] * sideways
        matrix[:2] += shift[:, None] * divisor
        matrix[2, :3] = -_DEPTH_SCALE * toward
        matrix[3] = divisor
        return matrix
