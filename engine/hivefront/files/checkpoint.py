"""A long run's checkpoint: a workspace with its answers so far, from which it is replayed."""

import os
import time
import warnings
from dataclasses import replace
from pathlib import Path

import numpy as np

from hivefront.algorithms.parameters import Values
from hivefront.errors import InputError
from hivefront.files.atomic import WrittenElsewhere
from hivefront.files.problem_record import describe_problem
from hivefront.files.workspace import SavedRun, Workspace
from hivefront.files.workspace_migration import RELEASED_PARAMETERS
from hivefront.files.workspace_reader import read_workspace
from hivefront.files.workspace_writer import write_workspace
from hivefront.problems.problem import Problem
from hivefront.runs.run import Run
from hivefront.runs.setup import Setup, setup_options
from hivefront.runs.unattended import UnattendedRun

_LEAST_INTERVAL = 0.4  # seconds
_RUNNING_PER_WRITING = 3  # so writing takes at most a quarter of the time
# What may change in a problem's description between a checkpoint and its resumption.
_FREE_TO_CHANGE = ("source", "name", "description", "constrained")


class CheckpointFile:
    """A file that a run is resumed from, and written to as it goes.

    Attributes:
        saved: The run that the file held when it was opened, or None if there was no file.
        interval: The seconds to run before the next write.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path).absolute()  # the function may change the working folder
        self._workspace = read_workspace(path) if self._path.exists() else None
        self.saved = self._workspace.current.recording if self._workspace else None
        self.interval = _LEAST_INTERVAL
        self._written_state: object = None

    def inherited_parameters(self, algorithm: str) -> Values:
        """Return the values that a run of an earlier release keeps, though defaults now differ."""
        assert self.saved
        setup = self.saved.setup
        released = RELEASED_PARAMETERS.get(algorithm)
        if released and released.items() <= setup.parameters.items():
            return setup.parameters
        return {}

    def resumed_setup(self, setup: Setup, evaluations: object) -> Setup:
        """Check that `setup` is the saved one, and extend it if `evaluations` is larger."""
        assert self.saved
        old = self.saved.setup
        new_values = _deciding_values(setup)
        for name, was in _deciding_values(old).items():
            now = new_values.get(name)
            if was != now:
                raise self._cannot_resume(f"its {name} was {was!r:.60}, not {now!r:.60}")
        if _code_differs(old.problem, setup.problem):
            warnings.warn(
                f"The problem's code has changed since {self._path.name} was written. "
                "The answers in it are kept; delete it if they no longer hold.",
                stacklevel=4,
            )
        if evaluations is None:
            return setup
        budget = Setup.of(setup.problem, evaluations=evaluations).evaluations
        return setup if budget == old.evaluations else setup.extended(evaluations)

    def replay(self, run: UnattendedRun) -> None:
        """Bring a new run to the saved position. Without logged designs, check its front there."""
        assert self.saved
        run.replay_to(self.saved.reached)
        if self.saved.has_designs:  # each answer stays with its design, whatever is proposed
            return
        result = run.result()
        designs = dict(zip(result.found.tolist(), result.X, strict=True))
        front = self.saved.front
        for found, x in zip(front.found.tolist(), front.X, strict=True):
            if not np.array_equal(designs.get(found, ()), x):
                raise self._cannot_resume("it no longer comes out as it was saved")

    def write(self, run: Run) -> None:
        """Save the run, unless it is as it was at the last write."""
        recording = run.recording()
        began = time.perf_counter()
        log = recording.evaluation_log
        last_answers = None if log is None else log[-run.setup.batch :].tobytes()
        state = (recording.reached, last_answers)
        if state == self._written_state:
            return
        current = SavedRun("This run", recording, recording.reached.step)
        workspace = replace(self._workspace or Workspace(current), current=current)
        try:
            write_workspace(self._path, workspace)
        except WrittenElsewhere as error:  # a reader has it open; the next write tries again
            error.path.unlink()
            return
        self._written_state = state
        seconds = time.perf_counter() - began
        self.interval = max(_LEAST_INTERVAL, _RUNNING_PER_WRITING * seconds)

    def _cannot_resume(self, cause: str) -> InputError:
        return InputError(f"{self._path} cannot be resumed: {cause}. Delete it, or name another.")


def _deciding_values(setup: Setup) -> dict[str, object]:
    """Collect, by name, the values that decide how a run goes."""
    problem = describe_problem(setup.problem)
    for name in _FREE_TO_CHANGE:
        del problem[name]
    options = setup_options(setup)
    parameters = options.pop("parameters")
    return {"algorithm": setup.algorithm.name, **problem, **options, **parameters}


def _code_differs(old: Problem, new: Problem) -> bool:
    old_text = (old.source or {}).get("text")
    new_text = (new.source or {}).get("text")
    if old_text is None or new_text is None or new.compiled:
        return False
    return bool(old_text != new_text)
