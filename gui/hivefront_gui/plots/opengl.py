"""Whether OpenGL can be used."""

import contextlib
import functools

from PySide6.QtGui import QGuiApplication, QOffscreenSurface, QOpenGLContext


def preload() -> None:
    """Import PyOpenGL, which takes half a second. Any thread may, to spare the window the wait."""
    with contextlib.suppress(Exception):  # `why_no_opengl` will say why
        import OpenGL.GL.shaders  # noqa: F401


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
