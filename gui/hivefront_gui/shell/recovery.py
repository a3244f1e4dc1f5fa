"""Copies of unsaved work, which outlive a crash. Each window locks its own."""

import contextlib
import secrets
from pathlib import Path
from typing import Final

import platformdirs
from PySide6.QtCore import QLockFile

from hivefront.files import Workspace, write_workspace
from hivefront_gui.kit.background import Background

_NO_AUTHOR_FOLDER: Final = False  # platformdirs would add a folder for the author on Windows


class Recovery:
    """One window's copy. A copy without a lock is an orphan: its window has crashed."""

    def __init__(self) -> None:
        data_folder = platformdirs.user_data_dir("hivefront", _NO_AUTHOR_FOLDER)
        self._folder = Path(data_folder, "recovery")
        self._path = self._folder / f"{secrets.token_hex(6)}.hive"
        self.lock = _lock_for(self._path)
        self.writer = Background("recovery")

    def keep(self, workspace: Workspace) -> None:
        with contextlib.suppress(OSError):  # the writer then reports it
            self._folder.mkdir(parents=True, exist_ok=True)
        self.lock.tryLock(0)
        self.writer.submit(lambda request: write_workspace(self._path, workspace))

    def discard(self) -> None:
        self._delete()
        if self.writer.busy:  # a copy is still being written
            self.writer.submit(lambda request: self._delete())

    def close(self) -> None:
        self.writer.close()
        self._delete()
        self.lock.unlock()

    def orphan(self) -> Path | None:
        """Find the newest copy whose window has crashed."""
        with contextlib.suppress(OSError):
            copies = self._folder.glob("*.hive")
            for path in sorted(copies, key=lambda each: each.stat().st_mtime, reverse=True):
                if path != self._path and _lock_for(path).tryLock(0):
                    return path
        return None

    def take_over(self, orphan: Path) -> None:
        self.lock.tryLock(0)
        with contextlib.suppress(OSError):
            orphan.replace(self._path)

    def _delete(self) -> None:
        with contextlib.suppress(OSError):
            self._path.unlink()


def _lock_for(path: Path) -> QLockFile:
    lock = QLockFile(str(path.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # only a dead process makes it stale
    return lock
