"""A long run's checkpoint: a workspace with its answers so far, from which it is replayed."""

import os
import time
import warnings
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hivefront.errors import InputError
from hivefront.files.atomic import KeptElsewhere
from hivefront.files.problem_record import describe_problem
from hivefront.files.workspace import SavedRun, Workspace, read_workspace, write_workspace
from hivefront.problems.problem import Problem
from hivefront.runs.run import Run
from hivefront.runs.setup import Setup

_LEAST_PAUSE = 0.4  # seconds
_WORDING = ("source", "name", "description", "constrained")


class CheckpointFile:
    def __init__(self, path: str | os.PathLike[str]) -> None:
        self._path = Path(path).absolute()  # the function may change the working folder
        self._workspace = read_workspace(path) if self._path.exists() else None
        self.saved = self._workspace.current.recording if self._workspace else None
        self.pause = _LEAST_PAUSE  # until the next write
        self._written: object = None

    def resumed_setup(
        self,
        problem: Problem,
        algorithm: str | None,
        evaluations: Any,
        batch: Any,
        options: Mapping[str, Any],
    ) -> Setup:
        """The budget may have grown. It and the batch are the saved ones unless they are given."""
        assert self.saved
        old = self.saved.setup
        batch = old.batch if batch is None else batch
        setup = Setup.of(problem, algorithm, evaluations=old.budgets, batch=batch, **options)
        was, now = _facts(old), _facts(setup)
        for name in (name for name in was if was[name] != now.get(name)):
            raise self._refusal(f"its {name} was {was[name]!r:.60}, not {now.get(name)!r:.60}")
        texts = [(each.source or {}).get("text") for each in (old.problem, problem)]
        if None not in texts and texts[0] != texts[1] and not problem.compiled:
            warnings.warn(
                f"The problem's code has changed since {self._path.name} was written. "
                "The answers in it are kept; delete it if they no longer hold.",
                stacklevel=4,
            )
        budget = old.evaluations if evaluations is None else evaluations
        same = Setup.of(problem, evaluations=budget).evaluations == old.evaluations
        return setup if same else setup.extended(budget)

    def replay(self, run: Run) -> Run:
        assert self.saved
        saved = self.saved
        run._run_to(saved.reached.step, saved.reached.evaluations + 1, evaluating=False)
        held = {int(found): x for found, x in zip(run.result().found, run.result().X, strict=True)}
        pairs = zip(saved.front.found.tolist(), saved.front.X, strict=True)
        if not all(np.array_equal(held.get(found, ()), x) for found, x in pairs):
            raise self._refusal("it no longer comes out as it was saved")
        return run

    def write(self, run: Run) -> None:
        recording, began = run.recording(), time.perf_counter()
        log = recording.evaluation_log
        state = recording.reached, None if log is None else log[-run.setup.batch :].tobytes()
        if state != self._written:
            current = SavedRun("This run", recording, recording.reached.step)
            workspace = replace(self._workspace or Workspace(current), current=current)
            try:
                write_workspace(self._path, workspace)
            except KeptElsewhere as error:  # a reader has it open; the next write will do
                error.path.unlink()
                return
            self._written, self.pause = state, max(_LEAST_PAUSE, 3 * (time.perf_counter() - began))

    def _refusal(self, cause: str) -> InputError:
        return InputError(f"{self._path} cannot be resumed: {cause}. Delete it, or name another.")


def _facts(setup: Setup) -> dict[str, Any]:
    problem = {k: v for k, v in describe_problem(setup.problem).items() if k not in _WORDING}
    options = setup._options()
    parameters = options.pop("parameters")
    return {"algorithm": setup.algorithm.name, **problem, **options, **parameters}
