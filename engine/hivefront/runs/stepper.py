"""One algorithm's state, and the calls into its compiled code."""

import sys
from typing import Any, NamedTuple

import numpy as np

from hivefront.algorithms.parameters import Values, new_settings
from hivefront.core.archive import enlarged
from hivefront.core.arrays import Record, copy_state, frozen
from hivefront.core.codes import Phase
from hivefront.core.compiled import bind
from hivefront.core.hive import Hive, Task, new_hive
from hivefront.errors import HivefrontError
from hivefront.runs.python_objective import PythonObjective
from hivefront.runs.setup import Setup

MAX_ARCHIVE = 50_000
NEVER = sys.maxsize


class Checkpoint(NamedTuple):
    hive: Hive
    settings: Record
    memory: Any


class Stepper:
    """Moves forward only, and can be copied to and from a checkpoint."""

    def __init__(self, setup: Setup) -> None:
        problem = setup.problem
        self.algorithm = setup.algorithm
        self.python: PythonObjective | None = None
        if problem._compiled is None:
            self.python = PythonObjective(problem, self._stop)
            data, address = frozen([0.0]), self.python.address
        else:
            data, address = problem._compiled.data, problem._compiled.address()
        # Unpickled arrays are writable, which numba would take for another type.
        lower, upper, signs, data = map(frozen, (problem.lower, problem.upper, problem.signs, data))
        self._task = Task(lower, upper, frozen(problem.integer, bool), signs, data, address)
        self.settings = new_settings(self.algorithm.parameters, setup.parameters)
        layout = self.algorithm.layout(problem, self.settings)
        self.hive = new_hive(
            self._task, layout.sources, layout.archive, setup.seed, setup.evaluations
        )
        self.memory, self.colonies = layout.memory, layout.colonies
        self._advance = bind(self.algorithm.advance, self.hive, self.settings, self.memory)
        self.configure(setup.parameters)

    @property
    def clock(self) -> Record:
        return self.hive.clock

    def configure(self, values: Values) -> None:
        """Put parameter values into force, without taking a step."""
        self.settings = new_settings(self.algorithm.parameters, values)
        self.clock["edited"] = True
        self.advance(step=0)
        self.clock["edited"] = False

    def advance(
        self, step: int = NEVER, evaluations: int = NEVER, until: int = 0, watched: bool = False
    ) -> None:
        """Run until a step, a number of evaluations or a milestone. It may stop sooner."""
        clock, status = self.clock, self.hive.archive.status
        if status["size"] + status["headroom"] > len(self.hive.archive.slots):
            self._enlarge_archive()
        clock["stop_step"], clock["stop_evaluations"] = step, evaluations
        clock["stop_on"], clock["happened"] = until, 0
        status["watched"], status["logged"] = watched, 0
        if watched:
            self.hive.witnesses.found[:] = 0
        if self.python:
            self.python.attach(self.hive.candidate, int(clock["evaluations"]))
        running = clock["phase"] != Phase.DONE
        self._advance(self.hive, self.settings, self.memory)
        if self.algorithm.conclude and running and clock["phase"] == Phase.DONE:
            self.algorithm.conclude(self.hive, self.settings)
        if self.python and self.python.calls != clock["evaluations"] and not self.python.failure:
            self.python.failure = KeyboardInterrupt()  # it struck outside the callback's guard

    def checkpoint(self) -> Checkpoint:
        archive = self.hive.archive._replace(log=np.empty((0, 0)))
        state = Checkpoint(self.hive._replace(archive=archive), self.settings, self.memory)
        return copy_state(state)

    def restore(self, checkpoint: Checkpoint) -> None:
        hive, self.settings, self.memory = copy_state(checkpoint)
        log = self.hive.archive.log
        if len(log) < 3 * len(hive.archive.slots):
            log = np.zeros((3 * len(hive.archive.slots), log.shape[1]))
        self.hive = hive._replace(task=self._task, archive=hive.archive._replace(log=log))

    def _stop(self) -> None:
        self.clock["stop_step"] = 0

    def _enlarge_archive(self) -> None:
        if self.hive.archive.status["size"] > MAX_ARCHIVE:
            raise HivefrontError(
                f"The archive has outgrown its limit of {MAX_ARCHIVE:,} solutions: raise epsilon."
            )
        self.hive = self.hive._replace(archive=enlarged(self.hive.archive))
