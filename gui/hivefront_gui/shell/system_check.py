"""Saying what is missing, where Qt would abort with a misleading message."""

import ctypes
import os
import sys
from pathlib import Path

# Each library, under the Debian package that has it.
_ALWAYS = {
    "libglib2.0-0": "libglib-2.0.so.0",
    "libgl1": "libGL.so.1",
    "libegl1": "libEGL.so.1",
    "libxkbcommon0": "libxkbcommon.so.0",
    "libfontconfig1": "libfontconfig.so.1",
    "libdbus-1-3": "libdbus-1.so.3",
}
_FOR_X11 = {
    "libxcb-cursor0": "libxcb-cursor.so.0",
    "libxcb-icccm4": "libxcb-icccm.so.4",
    "libxcb-keysyms1": "libxcb-keysyms.so.1",
    "libxcb-shape0": "libxcb-shape.so.0",
    "libxkbcommon-x11-0": "libxkbcommon-x11.so.0",
}
_WITHOUT_WINDOW = "Without one, the `hivefront` command still works."


def what_is_missing() -> str | None:
    if not sys.platform.startswith("linux"):
        return None
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    x11 = platform == "xcb" if platform else not _has_wayland()
    libraries = _ALWAYS | (_FOR_X11 if x11 else {})
    missing = {package: name for package, name in libraries.items() if not _loads(name)}
    if missing:
        return (
            f"System libraries are missing: {', '.join(missing.values())}. "
            f"On Debian or Ubuntu: sudo apt-get install {' '.join(missing)}"
        )
    if x11 and not os.environ.get("DISPLAY"):
        return f"There is no display: DISPLAY and WAYLAND_DISPLAY name none. {_WITHOUT_WINDOW}"
    if x11 and not _display_answers():
        return f"The display {os.environ['DISPLAY']} does not answer. {_WITHOUT_WINDOW}"
    return None


def _has_wayland() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    if not name:
        return False
    return Path(os.environ.get("XDG_RUNTIME_DIR", ""), name).exists()


def _loads(name: str) -> bool:
    try:
        ctypes.CDLL(name)
    except OSError:
        return False
    return True


def _display_answers() -> bool:
    xcb = ctypes.CDLL("libxcb.so.1")
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # It stays open, because an X server may reset when its last client leaves.
    return not xcb.xcb_connection_has_error(connection)
