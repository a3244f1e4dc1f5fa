"""The part of a 3D picture that needs depth, drawn by OpenGL: walls, boxes and the true front.

It renders off screen. On screen, one OpenGL widget would make Qt compose the whole window in
OpenGL, which is slow in software and black where the driver is broken.

Import it only after `why_no_opengl` has found no reason against it.
"""

import numpy as np
import pyqtgraph.opengl as gl
from PySide6.QtCore import QCoreApplication, QSize, Qt
from PySide6.QtGui import QColor, QImage, QMatrix4x4, QResizeEvent

from hivefront_gui.kit.theme import Theme, themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.cube import Geometry, rgba
from hivefront_gui.plots.scene import Box
from hivefront_gui.plots.surface import shades_of

_TRIANGLES_OF_A_SQUARE = [0, 1, 2, 0, 2, 3]


class Renderer(gl.GLViewWidget):
    """Coordinates are those of the camera's cube."""

    def __init__(self) -> None:
        super().__init__()
        self.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._matrix = QMatrix4x4()
        self._buffer_size: tuple[QSize, float] | None = None
        self._meshed: tuple[Floats, Theme, Box] | None = None  # the front, and its extent
        self._lines = gl.GLLinePlotItem(mode="lines", glOptions="opaque")
        self._boxes = gl.GLMeshItem(glOptions="translucent", smooth=False, computeNormals=False)
        self._front = gl.GLMeshItem(glOptions="translucent", smooth=False, computeNormals=False)
        for item in (self._lines, self._boxes, self._front):
            self.addItem(item)
        self._front.setDepthValue(1)

    def projectionMatrix(self, region: object, viewport: object) -> QMatrix4x4:
        return self._matrix

    def viewMatrix(self) -> QMatrix4x4:
        return QMatrix4x4()

    def picture(
        self, size: QSize, matrix: Floats, geometry: Geometry, front: Floats, box: Box
    ) -> QImage:
        """`front` has triangles in the units of `box`."""
        self._resize_buffer(size)
        self._matrix = QMatrix4x4(matrix.ravel().tolist())
        self.setBackgroundColor(themes.current.canvas)
        colours = np.repeat(geometry.segment_colours, 2, axis=0)
        self._lines.setData(pos=geometry.segments.reshape(-1, 3), color=colours)
        self._boxes.setVisible(len(geometry.faces) > 0)
        if len(geometry.faces):
            triangles = geometry.faces[:, _TRIANGLES_OF_A_SQUARE].reshape(-1, 3, 3)
            colours = np.repeat(geometry.face_colours, 6, axis=0).reshape(-1, 3, 4)
            # What is solid is drawn before the true front, and what is see-through after it.
            self._boxes.setDepthValue(0 if geometry.face_colours[0, 3] == 1 else 2)
            self._boxes.setMeshData(vertexes=triangles, vertexColors=colours)
        self._front.setVisible(len(front) > 0)
        if len(front):
            self._place_front(front, box)
        image: QImage = self.grabFramebuffer()
        image.reinterpretAsFormat(QImage.Format.Format_RGB32)  # blending leaves alpha below 1
        return image

    def _resize_buffer(self, size: QSize) -> None:
        """Qt sends a hidden widget no resize event, and only that event resizes the buffer."""
        wanted = size, self.devicePixelRatioF()
        if wanted != self._buffer_size:
            self._buffer_size = wanted
            before = self.size()
            self.resize(size)
            QCoreApplication.sendEvent(self, QResizeEvent(size, before))

    def _place_front(self, triangles: Floats, box: Box) -> None:
        """The mesh is sent once, in units of its own extent, and then only moved."""
        theme = themes.current
        if self._meshed is None or self._meshed[0] is not triangles or self._meshed[1] != theme:
            self._meshed = triangles, theme, Box.around([triangles], 3)
            unit = self._meshed[2].unit(triangles)
            colours = np.tile(rgba(QColor(theme.true_front)), (len(unit), 3, 1))
            colours[..., 3] = shades_of(unit)[:, None]
            self._front.setMeshData(vertexes=unit, vertexColors=colours)
        extent = self._meshed[2]
        self._front.resetTransform()
        self._front.scale(*(extent.span / box.span), local=False)
        self._front.translate(*(box.unit(extent.low) - 0.5))
