"""The part of a 3D picture that OpenGL draws: the true front and the grid's boxes.

It renders off screen. On screen, one OpenGL widget would make Qt compose the whole window in
OpenGL, which is slow in software and black where the driver is broken.
"""

import functools
import itertools
from typing import Any

import numpy as np
from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor, QGuiApplication, QImage, QOffscreenSurface, QOpenGLContext

from hivefront_gui.kit.theme import themes
from hivefront_gui.plots.scene import Box
from hivefront_gui.plots.surface import shades_of

CORNERS = np.array(list(itertools.product((0.0, 1.0), repeat=3)))
EDGES = np.array([(a, a | bit) for bit in (1, 2, 4) for a in range(8) if not a & bit])
_FACES = np.array(
    [
        (side + a, side + one, side + other)
        for fixed, one, other in ((1, 2, 4), (2, 1, 4), (4, 1, 2))
        for side in (0, fixed)
        for a in (0, one + other)
    ]
)
_MOST_SHADED = 300


@functools.cache
def why_no_opengl() -> str | None:
    """Check first: without usable OpenGL, Qt raises nothing and draws nothing."""
    if QGuiApplication.platformName() in ("offscreen", "minimal"):
        return "this display has no OpenGL"
    context, surface = QOpenGLContext(), QOffscreenSurface()
    surface.create()
    if not context.create() or not context.makeCurrent(surface):
        return "no OpenGL driver was found"
    version = context.format().majorVersion(), context.format().minorVersion()
    context.doneCurrent()
    if version < (2, 1):
        return f"OpenGL is version {version[0]}.{version[1]}, and 2.1 is needed"
    try:
        import pyqtgraph.opengl  # noqa: F401
    except Exception as error:
        return f"PyOpenGL does not load ({error})"
    return None


class Renderer:
    """Coordinates are those of a unit cube around the origin."""

    def __init__(self) -> None:
        import pyqtgraph.opengl as gl

        self.widget = gl.GLViewWidget()
        self.widget.setAttribute(Qt.WidgetAttribute.WA_DontShowOnScreen)
        self.widget.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self._front = gl.GLMeshItem(glOptions="translucent", smooth=False, computeNormals=False)
        self._meshed: tuple[Any, object] = None, None
        self._faces = gl.GLMeshItem(glOptions="translucent", smooth=False, computeNormals=False)
        self._edges = gl.GLLinePlotItem(mode="lines", glOptions="translucent")
        for item in (self._front, self._edges, self._faces):
            self.widget.addItem(item)
            item.updateGLOptions({"glDisable": (0x0B71,)})  # depth test: all is see-through

    def aim(self, size: QSize, azimuth: float, elevation: float, distance: float) -> Any:
        """Place the camera, and return the matrix from the cube to clip space."""
        self.widget.resize(size)
        # pyqtgraph's field of view is horizontal, but it is the shorter side that must fit.
        wide = max(size.width() / max(size.height(), 1), 1.2)
        self.widget.opts["fov"] = float(np.degrees(2 * np.arctan(0.2 * wide)))
        self.widget.opts.update(azimuth=azimuth, elevation=elevation, distance=distance)
        region = 0, 0, max(size.width(), 1), max(size.height(), 1)
        matrix = self.widget.projectionMatrix(region, region) * self.widget.viewMatrix()
        return np.reshape(matrix.copyDataTo(), (4, 4))

    def render(self, front: Any, box: Box, boxes: Any, opacities: Any) -> QImage:
        """`front` has triangles in the units of `box`, and `boxes` each cell's eight corners."""
        theme = themes.current
        self.widget.setBackgroundColor(theme.canvas)
        self._front.setVisible(len(front) > 0)
        self._edges.setVisible(len(boxes) > 0)
        self._faces.setVisible(0 < len(boxes) <= _MOST_SHADED)
        if len(front):
            self._place_front(front, box)
        if len(boxes):
            edges = boxes[:, EDGES].reshape(-1, 3)
            self._edges.setData(pos=edges, color=_rgba(theme.grid, 0.45))
        if self._faces.visible():
            colours = np.tile(_rgba(theme.grid, 1.0), (len(boxes), len(_FACES), 3, 1))
            colours[..., 3] = 0.4 * opacities[:, None, None]
            triangles = boxes[:, _FACES].reshape(-1, 3, 3)
            self._faces.setMeshData(vertexes=triangles, vertexColors=colours.reshape(-1, 3, 4))
        image: QImage = self.widget.grabFramebuffer()
        image.reinterpretAsFormat(QImage.Format.Format_RGB32)  # blending leaves alpha below 1
        return image

    def _place_front(self, triangles: Any, box: Box) -> None:
        """The mesh is sent once, in units of its own extent, and then only moved."""
        if triangles is not self._meshed[0] or themes.current != self._meshed[1]:
            self._meshed, self._extent = (triangles, themes.current), Box.around([triangles], 3)
            unit = self._extent.unit(triangles)
            colours = np.tile(_rgba(themes.current.true_front, 1.0), (len(unit), 3, 1))
            colours[..., 3] = shades_of(unit)[:, None]
            self._front.setMeshData(vertexes=unit, vertexColors=colours)
        self._front.resetTransform()
        self._front.scale(*(self._extent.span / box.span), local=False)
        self._front.translate(*(box.unit(self._extent.low) - 0.5))


def _rgba(colour: str, opacity: float) -> tuple[float, ...]:
    rgb = QColor(colour)
    return rgb.redF(), rgb.greenF(), rgb.blueF(), opacity
