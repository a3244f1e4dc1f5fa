"""An image behind a flat plot."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scene import Box


class ImageMap(NamedTuple):
    image: QImage
    covered: Box

    def paint(self, painter: QPainter, project: FlatProjection, vector: bool) -> list[QRectF]:
        corners = project.of_pairs(np.array(self.covered)).clip(-1e6, 1e6)
        left, bottom, right, top = corners.ravel().tolist()
        painter.drawImage(QRectF(left, top, right - left, bottom - top), self.image)
        return []
