"""A long run's checkpoint: a workspace with its answers so far, from which it is replayed."""

import contextlib
import os
import shutil
import time
import warnings
from dataclasses import replace
from pathlib import Path

import filelock

from hivefront.errors import HivefrontError, InputError
from hivefront.files.atomic import WrittenElsewhere, atomic_write, file_stamp, rescue, unused_path
from hivefront.files.workspace import SavedRun, Workspace
from hivefront.files.workspace_reader import read_workspace
from hivefront.files.workspace_writer import write_workspace
from hivefront.runs.fingerprint import Fingerprint, fingerprint_of
from hivefront.runs.run import Run

_LEAST_INTERVAL = 0.4  # seconds
_RUNNING_PER_WRITING = 3  # so writing takes at most a quarter of the time
_MOST_BLOCKED_WRITES = 5  # in a row, before the checkpoint moves to another file


class CheckpointFile:
    """A file that one run at a time is resumed from, and written to as it goes.

    Attributes:
        path: Where it is written.
        moved: Whether that has changed, because the first place could no longer be used.
        was_abandoned: Whether the last run that used it has crashed, or was killed.
        saved: The run that the file held when it was opened, or None if there was no file.
        model: The fingerprint of the problem, to be saved with its answers.
        interval: The seconds to run before the next write.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.path = Path(path).absolute()  # the function may change the working folder
        self.moved = False
        self.was_abandoned = os.path.exists(_lock_path(self.path))  # noqa: PTH110 - never raises
        self._lock = _locked(self.path)
        try:
            self._stamp = file_stamp(self.path)
            self._workspace = read_workspace(path) if self.path.exists() else None
        except BaseException:
            self.close()
            raise
        self.saved = self._workspace.current.recording if self._workspace else None
        self.model: Fingerprint = {}
        self.interval = _LEAST_INTERVAL
        self._written_state: object = None
        self._blocked_writes = 0
        self._warned = False

    def close(self) -> None:
        """Let another run use the file."""
        if self._lock:
            self._lock.release()
            with contextlib.suppress(OSError):
                Path(self._lock.lock_file).unlink()
            self._lock = None

    def set_aside(self) -> Path:
        """Copy the saved run to another file, so that a new run can take this one."""
        copy = unused_path(self.path.with_stem(f"{self.path.stem}.old"))
        with atomic_write(copy) as target, self.path.open("rb") as original:
            shutil.copyfileobj(original, target)
        self.saved = None
        return copy

    def write_first(self, run: Run) -> None:
        """A place that cannot be written is refused now, before any work."""
        self._write(run, last=False, may_move=False)

    def write(self, run: Run) -> None:
        """Save the run. A failure is reported as a warning, and does not end the run."""
        self._write(run, last=False, may_move=True)

    def write_last(self, run: Run) -> None:
        # What has changed as the function ran is a counter or a cache, and not part of the model.
        now = fingerprint_of(run.setup.problem)
        self.model = {
            name: part
            for name, part in self.model.items()
            if now.get(name) == part or name.endswith(".py")  # but a file was edited meanwhile
        }
        self._write(run, last=True, may_move=True)

    def _write(self, run: Run, *, last: bool, may_move: bool) -> None:
        recording = replace(run.recording(), model=self.model)
        began = time.perf_counter()
        log = recording.evaluation_log
        last_answers = None if log is None else log[-run.setup.batch :].tobytes()
        state = (recording.reached, last_answers, recording.front.cautions, len(self.model))
        was_replaced = file_stamp(self.path) not in (self._stamp, None)
        if state == self._written_state and not was_replaced:
            return
        current = SavedRun("This run", recording, recording.reached.step)
        workspace = replace(self._workspace or Workspace(current), current=current)
        if was_replaced:
            self._move(unused_path(self.path), f"Another program has saved to {self.path}.")
        try:
            write_workspace(self.path, workspace)
        except WrittenElsewhere as error:
            self._blocked_writes += 1
            if not last and self._blocked_writes < _MOST_BLOCKED_WRITES:
                error.path.unlink()  # a reader has it open; the next write tries again
                return
            self._move(error.path, f"{self.path} is open in another program.")
        except HivefrontError as error:
            if not may_move:
                raise
            if not self._rescue(workspace, error):
                return
        self._stamp = file_stamp(self.path)
        self._blocked_writes = 0
        self._written_state = state
        seconds = time.perf_counter() - began
        self.interval = max(_LEAST_INTERVAL, _RUNNING_PER_WRITING * seconds)

    def _rescue(self, workspace: Workspace, error: HivefrontError) -> bool:
        path = rescue(self.path.name, lambda other: write_workspace(other, workspace))
        if path:
            self._move(path, str(error))
        elif not self._warned:
            self._warned = True
            warnings.warn(
                f"{error} The checkpoint is out of date until that is mended.", stacklevel=1
            )
        return path is not None

    def _move(self, path: Path, cause: str) -> None:
        self.path = path
        self.moved = True
        warnings.warn(f"{cause} This run's checkpoint is now {path}.", stacklevel=1)


def _lock_path(path: Path) -> Path:
    target = path.resolve()
    return target.parent / f".{target.name}.lock"


def _locked(path: Path) -> filelock.BaseFileLock | None:
    """Take a lock that the system releases however the program ends, if it can have one there."""
    lock_path = _lock_path(path)
    if not lock_path.parent.is_dir():  # the lock would make the folder
        return None
    lock = filelock.FileLock(lock_path, thread_local=False)
    try:
        lock.acquire(blocking=False)
    except filelock.Timeout:
        message = f"Another run is using {path}. Wait for it to end, or name another checkpoint."
        raise InputError(message, "checkpoint") from None
    except (OSError, NotImplementedError):
        return None
    return lock
