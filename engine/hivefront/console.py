"""A console and standard streams for a Windows program that was started without them.

Windows opens a new console window for each console program that such a program starts. So a user's
solver would flash a window at each call. It does not if there is a console for it to inherit.
"""

import contextlib
import ctypes
import os
import subprocess
import sys

_PARENT_PROCESS = -1  # for AttachConsole


def supply_missing_streams() -> None:
    """A user's code may write to `sys.stdout`, which is None without a console."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115


def attach_hidden_console() -> None:
    """Get a console that has no window, unless this process has a console already."""
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        if kernel.GetConsoleCP():
            return
        # Only a new process can be given such a console. This one joins it, and so keeps it alive.
        with (
            contextlib.suppress(OSError),
            subprocess.Popen(
                [os.environ.get("COMSPEC", "cmd.exe"), "/d", "/k", "echo ready"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                creationflags=subprocess.CREATE_NO_WINDOW,
            ) as shell,
        ):
            assert shell.stdout
            shell.stdout.read(1)
            kernel.AttachConsole(shell.pid)
            shell.kill()


def attach_parent_console() -> None:
    """For a worker. It runs the same windowed Python as its parent, which inherits no console."""
    if sys.platform == "win32":
        ctypes.WinDLL("kernel32").AttachConsole(_PARENT_PROCESS)  # it fails if there is one already
