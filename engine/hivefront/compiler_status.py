"""Whether numba and llvmlite load on this machine. Without them, all runs as plain Python."""

import multiprocessing
import platform
import sys
import textwrap
import threading
import warnings

_LONGEST_CAUSE = 90  # letters; the window shows the notice on one line

_notice = ""
_RECORDING = threading.Lock()


def notice() -> str:
    """Say why runs are slow. It is empty until a library has been found not to load."""
    return _notice


def record_failure(library: str, error: Exception) -> None:
    """Note that a library does not load, and warn the user the first time."""
    global _notice
    with _RECORDING:
        if _notice:
            return
        _notice = f"Runs are much slower here, because {_cause(library, error)}"
    if multiprocessing.parent_process() is None:  # or each worker would say it too
        warnings.warn(_notice, stacklevel=1)


def _cause(library: str, error: Exception) -> str:
    if isinstance(error, ModuleNotFoundError):
        missing = (error.name or library).partition(".")[0]
        if sys.platform == "darwin" and platform.machine() == "x86_64":
            return f"{missing} is not installed. On an Intel Mac, it needs Python 3.13 or older."
        return f"{missing} is not installed."
    detail = textwrap.shorten(str(error), _LONGEST_CAUSE, placeholder="...").rstrip(".")
    if sys.platform == "win32":
        advice = "Install Microsoft's Visual C++ Redistributable."
        return f"{library} does not load. {advice} The error was: {detail}."
    return f"{library} does not load: {detail}."
