"""Ending a process together with the processes that it has started, on every system."""

import contextlib
import ctypes
import os
import signal
import struct
import sys
from collections.abc import Collection, Iterable

import psutil

# The helpers that `multiprocessing` starts once, and needs until the program ends.
_SERVERS = ("multiprocessing.forkserver", "multiprocessing.resource_tracker")

# For Windows' SetInformationJobObject, on a 64-bit system.
_EXTENDED_LIMITS = 9
_EXTENDED_LIMITS_LAYOUT = "16xI124x"  # only LimitFlags is set
_KILL_ON_JOB_CLOSE = 0x2000
_BREAKAWAY_OK = 0x0800

Processes = set[psutil.Process]


def descendants(pid: int | None = None) -> Processes:
    """List the children of a process, their children and so on. By default, this one's."""
    try:
        return set(psutil.Process(pid).children(recursive=True))
    except psutil.Error:
        return set()


def kill_all(processes: Iterable[psutil.Process]) -> None:
    for process in processes:
        with contextlib.suppress(psutil.Error):
            process.kill()


def kill_solvers(processes: Processes, workers: Collection[int]) -> None:
    """Kill these processes, but not Python's own servers, nor the `workers` and their children."""
    processes = processes.difference(*map(descendants, workers))
    kill_all([each for each in processes if each.pid not in workers and not _is_server(each)])


def kill_tree(pid: int) -> None:
    """Kill a process that has called `lead_own_tree`, and all that it has started."""
    # A solver in a session of its own is found only by its parent, and an orphan only by its group.
    kill_all(descendants(pid))
    if sys.platform != "win32":
        with contextlib.suppress(OSError):
            os.killpg(pid, signal.SIGKILL)


def lead_own_tree() -> None:
    """Tie the processes that this one will start to it, so that they can be ended with it."""
    if sys.platform == "win32":
        # Windows ends a job's processes when its last handle closes, as this one does at exit.
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = ctypes.c_void_p
        kernel.GetCurrentProcess.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        limits = struct.pack(_EXTENDED_LIMITS_LAYOUT, _KILL_ON_JOB_CLOSE | _BREAKAWAY_OK)
        kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, len(limits))
        kernel.AssignProcessToJobObject(job, ctypes.c_void_p(kernel.GetCurrentProcess()))
    else:
        os.setpgid(0, 0)  # also, a signal to the terminal's group would look like a crash


def _is_server(process: psutil.Process) -> bool:
    try:
        command = " ".join(process.cmdline())
    except psutil.Error:
        return False
    return any(server in command for server in _SERVERS)
