"""Writing a file so that a failure leaves the old one whole."""

import contextlib
import itertools
import os
import secrets
import shutil
import stat
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import BinaryIO

import platformdirs

from hivefront.errors import HivefrontError

_PAUSES = (0.02, 0.1, 0.3)  # a virus scanner or an indexer holds a file only for a moment


class WrittenElsewhere(HivefrontError):
    """Another program has the target open, so its new content was written to `path`."""

    path: Path


@contextlib.contextmanager
def atomic_write(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Yield a file that replaces `path` only once it is complete and on the disk."""
    with _as_write_error(path):
        if _is_stream(Path(path)):
            with Path(path).open("wb") as stream:
                yield stream
            return
        target = _checked_target(path)
        temporary = _temporary_path(target)
        try:
            with temporary.open("xb") as stream:
                yield stream
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, temporary)
            _replace(temporary, target)
        finally:
            with contextlib.suppress(OSError):
                temporary.unlink()


def check_writable(path: str | os.PathLike[str]) -> None:
    """Raise now, before long work, the error that `atomic_write` would raise after it."""
    with _as_write_error(path):
        if not _is_stream(Path(path)):
            temporary = _temporary_path(_checked_target(path))
            temporary.touch()
            temporary.unlink()


def write_text(path: str | os.PathLike[str], text: str) -> None:
    with atomic_write(path) as stream:
        stream.write(text.encode(errors="replace"))


def rescue(name: str, write: Callable[[Path], None]) -> Path | None:
    """Write a file whose own place has failed to another. Return it, or None if all fail."""
    own_folder = Path(platformdirs.user_data_dir("hivefront", False), "rescued")
    for find_folder in (lambda: own_folder, tempfile.gettempdir):
        with contextlib.suppress(HivefrontError, OSError):
            folder = Path(find_folder())
            make_folder(folder)
            path = unused_path(folder / name)
            write(path)
            return path
    return None


def unused_path(path: Path) -> Path:
    """Return this path, or else the first of `NAME (2)`, `NAME (3)`, … that does not exist."""
    others = (path.with_stem(f"{path.stem} ({number})") for number in itertools.count(2))
    return next(each for each in itertools.chain([path], others) if not each.exists())


def file_stamp(path: str | os.PathLike[str]) -> object:
    """Return a value that changes whenever a file is written. It is None if there is no file."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size, status.st_ino


def make_folder(folder: str | os.PathLike[str]) -> None:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise HivefrontError(f"Cannot make {folder}: {error.strerror or error}.") from error


@contextlib.contextmanager
def _as_write_error(path: str | os.PathLike[str]) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise HivefrontError(f"Cannot write {path}: {error.strerror or error}.") from error


def _is_stream(path: Path) -> bool:
    """Whether it is a pipe or a device, which must be written to and not replaced."""
    return path.exists() and not (path.is_file() or path.is_dir())


def _checked_target(path: str | os.PathLike[str]) -> Path:
    target = Path(path).resolve()
    if target.is_dir():
        raise OSError("it is a folder")
    if not target.parent.is_dir():
        raise OSError("its folder does not exist")
    if target.exists():
        writable = target.stat().st_mode & stat.S_IWUSR and os.access(target, os.W_OK)
        if not writable:
            raise OSError("it is read-only")
    return target


def _temporary_path(target: Path) -> Path:
    return target.with_name(f".{target.name[:50]}.{secrets.token_hex(4)}.part")


def _replace(temporary: Path, target: Path) -> None:
    """Windows cannot replace a file that a spreadsheet has open."""
    for pause in (0, *_PAUSES):
        time.sleep(pause)
        with contextlib.suppress(PermissionError):
            temporary.replace(target)
            return
    other = temporary.rename(unused_path(target))
    error = WrittenElsewhere(
        f"{target} is open in another program, so it was written as {other.name}."
    )
    error.path = other
    raise error
