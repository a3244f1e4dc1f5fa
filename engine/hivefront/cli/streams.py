"""Standard output and error, with any encoding, and with a user's code that prints too."""

import contextlib
import ctypes
import io
import os
import sys
from collections.abc import Iterator

# File descriptors.
_STDOUT = 1
_STDERR = 2


def keep_every_letter() -> None:
    """Write to files and pipes in UTF-8. Windows would use a code page without ε, φ or −."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = None if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def write_output(text: str) -> None:
    """Write a table as UTF-8, so that no name in it is lost."""
    if isinstance(sys.stdout, io.TextIOWrapper) and not sys.stdout.isatty():
        sys.stdout.flush()
        sys.stdout.buffer.write(text.encode())
    else:
        sys.stdout.write(text)
    sys.stdout.flush()


def say(text: str) -> None:
    """Write a line to standard error. If even that fails, the results must still be written."""
    with contextlib.suppress(OSError):
        print(text, file=sys.stderr)


def abandon_output() -> None:
    """Drop what standard output could not take, or Python would report it again at exit."""
    with contextlib.suppress(OSError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextlib.contextmanager
def stdout_to_stderr() -> Iterator[None]:
    """Send what a user's code prints to standard error, from C and other processes too."""
    sys.stdout.flush()
    original = os.dup(_STDOUT)
    os.dup2(_STDERR, _STDOUT)
    try:
        with contextlib.redirect_stdout(sys.stderr):
            yield
    finally:
        with contextlib.suppress(OSError, AttributeError, TypeError):  # flush C's buffers
            ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        with contextlib.suppress(OSError):
            sys.stdout.flush()
        os.dup2(original, _STDOUT)
        os.close(original)
