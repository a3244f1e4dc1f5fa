"""One algorithm's state, and the calls into its driver."""

import math
import sys
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hivefront.algorithms.parameters import Values, new_settings
from hivefront.compiler.address_table import AddressTable
from hivefront.compiler.compiled import compiler_is_off
from hivefront.core.archive import enlarged
from hivefront.core.arrays import Floats, copy_state
from hivefront.core.codes import Phase
from hivefront.core.cycle import Settings
from hivefront.core.driver import STOPPED
from hivefront.core.evaluation import Control, State
from hivefront.core.hive import Clock, Hive, new_hive
from hivefront.errors import HivefrontError
from hivefront.problems import get_problem
from hivefront.problems.calling import answer_all, answer_one
from hivefront.runs.answers import Answers
from hivefront.runs.batches import Answerer
from hivefront.runs.compiling import Compilation
from hivefront.runs.quick_loop import answer_quickly
from hivefront.runs.setup import Setup
from hivefront.runs.task import task_of

MAX_ARCHIVE = 50_000
NEVER = sys.maxsize


class Checkpoint(NamedTuple):
    hive: Hive
    settings: Settings
    memory: Any


class Stepper:
    """Moves forward only, and can be copied to and from a checkpoint.

    It runs as plain Python until the machine code has been loaded.
    """

    def __init__(self, setup: Setup, logged: bool = False, traced: int = 0) -> None:
        """A `logged` stepper takes even a compiled problem's answers from outside.

        The first `traced` evaluations are written to `trace`.
        """
        self.problem = problem = setup.problem
        self.algorithm, self.control = setup.algorithm, Control(repairs=problem._repair is not None)
        self.answers = Answers(self.control, problem.n_obj, problem._logged_width)
        self.answerer = Answerer(problem, self.answers)
        self._objective = None if logged else problem._compiled
        self.logged = self._objective is None
        self.native, self.plain_seconds = False, 0.0
        self.settings = new_settings(self.algorithm.parameters, setup.parameters)
        layout = self.algorithm.layout(problem, self.settings)
        self._task, self.memory = (
            task_of(setup, layout.initial_sources or layout.sources),
            layout.memory,
        )
        self.costly = layout.costly
        self._hive = new_hive(self._task, layout, setup.seed, setup.batch, self.logged)
        self.trace = np.empty((traced, problem.n_var + problem.n_obj + 1))
        self._torn: Checkpoint | None = None  # to go back to, if Python was interrupted in a step
        self._table: AddressTable | None = None
        objective = self._objective.compiled if self._objective else None
        recipe = _compile, setup.algorithm.name, problem.source if objective else None
        self.compilation = Compilation(self.algorithm.driver, objective, recipe)
        self.configure(setup.parameters)

    @property
    def hive(self) -> Hive:
        if self._torn:
            self._mend(self._torn)
        elif self._hive.clock.phase == Phase.DONE:  # an interrupt may have followed the last step
            self._conclude()
        return self._hive

    @property
    def clock(self) -> Clock:
        return self.hive.clock

    @property
    def state(self) -> State:
        outside = (
            self.control,
            self.answers.rows,
            self.trace,
            self._hive.candidates.X.view(np.uint64),
        )
        return State(*outside, self._hive, self.settings, self.memory)

    @property
    def waiting(self) -> bool:
        """Whether a batch has been proposed, and none of it judged."""
        return self.clock.judged == 0 < self.clock.queued

    def compile(self) -> None:
        if not compiler_is_off():
            self.compilation.load(self.state)

    def configure(self, values: Values) -> None:
        """Put parameter values into force, without taking a step."""
        self.settings, self._table = new_settings(self.algorithm.parameters, values), None
        self.advance(step=0, edited=True)

    def advance(
        self,
        step: int = NEVER,
        evaluations: int = NEVER,
        until: int = 0,
        deadline: float = math.inf,
        *,
        watched: bool = False,
        evaluating: bool = True,
        edited: bool = False,
    ) -> bool:
        """Run until a step, a number of evaluations or a milestone. It may stop sooner.

        Return False if it stops for want of an answer.
        """
        self._make_room()
        control, hive = self.control, self._hive
        room = len(self.answers.rows) - hive.batch if self.logged else NEVER
        control.stop_step, control.stop_evaluations = step, min(evaluations, room)
        control.stop_on, control.edited, hive.clock.happened = until, edited, 0
        status = hive.archive.status
        status.watched, status.logged = watched, 0
        status.recording = watched or self.logged or hive.batch > 1
        drive, argument = self._driver()
        self._torn = None if self.native else self.checkpoint()
        with np.errstate(all="ignore"):
            answered = self._serve(drive, argument, deadline, evaluating)
        self._conclude()
        return answered

    def asked(self) -> tuple[list[int], Floats]:
        """Return the numbers and the designs of the proposals that have no answer yet."""
        hive = self._hive
        indices = self.answers.missing(hive.clock.proposed)
        first = hive.clock.evaluations - hive.queue[hive.clock.judged].row
        return indices, hive.candidates.X[[index - first for index in indices]]

    def checkpoint(self) -> Checkpoint:
        archive = self._hive.archive._replace(log=np.empty((0, 0)))
        state = Checkpoint(self._hive._replace(archive=archive), self.settings, self.memory)
        return copy_state(state)

    def restore(self, checkpoint: Checkpoint) -> None:
        self._torn, self._table = checkpoint, None
        hive, self.settings, self.memory = copy_state(checkpoint)
        log = self._hive.archive.log
        if len(log) < 3 * len(hive.archive.slots):
            log = np.zeros((3 * len(hive.archive.slots), log.shape[1]))
        self._hive = hive._replace(task=self._task, archive=hive.archive._replace(log=log))
        self._torn = None

    def set_log(self, rows: Floats) -> None:
        self._table = None
        self.answers.log = rows
        self.answerer.forget()

    def _driver(self) -> tuple[Callable[[Any], int], Any]:
        self.native = self.native or self.compilation.loaded
        self.control.objective = self._objective.address(self.native) if self._objective else 0
        if not self.native:
            return self._drive_plainly, self.state
        self._table = self._table or AddressTable(self.state)
        return self.algorithm.driver.code, self._table.address

    def _drive_plainly(self, state: State) -> int:
        began = time.perf_counter()
        row: int = self.algorithm.driver.function(state)
        seconds = time.perf_counter() - began
        self.plain_seconds += seconds
        self.algorithm.driver.plain_seconds += seconds
        return row

    def _serve(
        self, drive: Callable[[Any], int], argument: Any, deadline: float, evaluating: bool
    ) -> bool:
        control, problem, answers, X = (
            self.control,
            self.problem,
            self.answers,
            self._hive.candidates.X,
        )
        if problem._scope:
            problem._scope.enter()
        single = self.answerer.direct and not (problem.vectorized or problem.compiled)
        if single and evaluating and self.logged and problem._simple:
            answer_quickly(problem, drive, argument, X, answers.rows, control, deadline)
            return True
        append, now = answers.append, time.perf_counter
        while (row := drive(argument)) != STOPPED:
            if not evaluating:
                return False
            if single:
                append(answer_one(problem, X[row]))
            elif not self._answer_batch(row, deadline):
                return drive(argument) == STOPPED
            if now() > deadline:
                control.stop_evaluations = min(control.stop_evaluations, control.answered)
        return True

    def _answer_batch(self, row: int, deadline: float) -> bool:
        clock, answered = self._hive.clock, self.control.answered
        if self.answerer.direct:
            X = self._hive.candidates.X[row : row + clock.proposed - clock.evaluations]
            self.answers.extend(answer_all(self.problem, X))
        while self.control.answered == answered:
            self.answerer.answer_some(*self.asked(), deadline)
            if time.perf_counter() > deadline:
                break
        return self.control.answered > answered

    def _conclude(self) -> None:
        """Leave the state whole, which after the last step takes the algorithm's conclusion."""
        clock = self._hive.clock
        if self.algorithm.conclude and clock.phase == Phase.DONE and not clock.concluded:
            self._torn = self._torn or self.checkpoint()
            self.algorithm.conclude(self._hive, self.settings)
            clock.concluded = True
        self._torn = None

    def _mend(self, checkpoint: Checkpoint) -> None:
        """Take the interrupted steps again, as far as their answers had come."""
        self.restore(checkpoint)
        self._torn = checkpoint
        drive, argument = self._driver()
        with np.errstate(all="ignore"):
            if self.logged or self.control.edited:
                drive(argument)
        self._conclude()

    def _make_room(self) -> None:
        hive, rows = self.hive, self.answers.rows
        status = hive.archive.status
        if status.size + status.headroom > len(hive.archive.slots):
            if status.size > MAX_ARCHIVE:
                raise HivefrontError(
                    f"The archive has passed its limit of {MAX_ARCHIVE:,} solutions: raise epsilon."
                )
            self._table = None
            self._hive = hive._replace(archive=enlarged(hive.archive))
        if self.logged:
            table, self._table = self._table, None
            self.answers.reserve(hive.clock.proposed + 2 * hive.batch + 1000)
            self._table = table if self.answers.rows is rows else None


def _compile(algorithm: str, source: Any) -> None:
    problem = get_problem(source["name"] if source else "ZDT1")
    Stepper(Setup.of(problem, algorithm), logged=not source).compile()
