"""One algorithm's state, and the calls into its driver."""

import functools
import math
import sys
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hivefront.algorithms.parameters import Values, new_settings
from hivefront.compiler.address_table import AddressTable
from hivefront.compiler.compiled import compiler_works
from hivefront.core.archive import enlarged
from hivefront.core.arrays import Floats, copy_state
from hivefront.core.codes import Phase
from hivefront.core.cycle import Settings
from hivefront.core.designs import proposed_designs
from hivefront.core.driver import STOPPED
from hivefront.core.evaluation import Control, State
from hivefront.core.hive import Clock, Hive, new_hive
from hivefront.errors import HivefrontError
from hivefront.problems import get_problem
from hivefront.problems.python_evaluator import PythonEvaluator
from hivefront.runs.answer_log import AnswerLog
from hivefront.runs.batches import BatchEvaluator
from hivefront.runs.compiling import Compilation
from hivefront.runs.fast_loop import run_fast_loop
from hivefront.runs.setup import Setup
from hivefront.runs.task import task_of

MAX_ARCHIVE = 50_000
NEVER = sys.maxsize  # as a limit on steps or evaluations
_SPARE_LOG_ROWS = 1000
_CHANGES_A_SLOT = 3  # that the archive may report in one step

# Takes steps until it has STOPPED, or returns the row of a candidate that needs an answer.
Drive = Callable[[], int]


class Checkpoint(NamedTuple):
    """A copy of everything that a run's future depends on."""

    hive: Hive
    settings: Settings
    memory: NamedTuple


class Stepper:
    """Moves forward only, and can be copied to and from a checkpoint.

    It runs as plain Python until the machine code has been loaded.

    Attributes:
        settings: The parameters' present values, as kernels read them.
        memory: The algorithm's own state.
        control: Where the driver is to stop, and how many answers there are.
        logged: Whether the driver reads answers from `log`, rather than calling machine code.
        log: Those answers.
        batches: What fills the log when there are workers, a cache or a repair.
        trace: The first evaluations, as rows of variables, objectives and violation.
        compilation: The machine code, loaded or not.
        native: Whether the driver has begun to run as machine code.
        plain_seconds: The time that it has run as plain Python.
        costly: Whether a step in plain Python can take a good part of a second.
        calling: Whether it is running, and may call a Python function.
    """

    def __init__(
        self,
        setup: Setup,
        log: Floats | None = None,
        *,
        traced: int = 0,
        logs_designs: bool = True,
    ) -> None:
        """With a `log`, even an empty one, a compiled problem's answers come from outside too.

        The first `traced` evaluations are written to `trace`. A run that will never be saved can
        spare the memory for its designs, unless they are repaired.
        """
        problem = setup.problem
        evaluator = problem.evaluator
        self.problem = problem
        self.algorithm = setup.algorithm
        self._objective = evaluator.code if log is None else None
        self.logged = self._objective is None
        changes_designs = evaluator.repair is not None or evaluator.returns_designs
        self.control = Control(has_designs=logs_designs or changes_designs)
        self.log = AnswerLog(self.control, problem)
        self.batches = BatchEvaluator(problem, self.log)
        self.trace = np.empty((traced, problem.n_var + problem.n_obj + 1))

        self.settings = new_settings(self.algorithm.parameters, setup.parameters)
        layout = self.algorithm.layout(problem, self.settings)
        self.memory = layout.memory
        self.costly = layout.costly
        task = task_of(setup, layout.initial_sources or layout.sources)
        self._hive = new_hive(task, layout, setup.seed, setup.batch, self.logged)
        self._task = self._hive.task
        # Ctrl-C can stop plain Python in the middle of a step. While that may happen, this holds
        # the state to go back to. So if it is still set afterwards, the step was interrupted.
        self._rollback: Checkpoint | None = None

        self.calling = False
        self.native = False
        self.plain_seconds = 0.0
        self._addresses: AddressTable | None = None  # dropped whenever an array is replaced
        objective = self._objective.compiled if self._objective else None
        benchmark = problem.source.get("name") if objective and problem.source else None
        fill_cache = functools.partial(_compile, self.algorithm.name, benchmark)
        self.compilation = Compilation(self.algorithm.driver, objective, fill_cache)

        self.configure(setup.parameters)
        if log is not None:
            self.load_log(log)

    @property
    def hive(self) -> Hive:
        """The state between two steps, even after an interrupt."""
        if self._rollback:
            self._recover(self._rollback)
        elif self._hive.clock.phase == Phase.DONE:  # an interrupt may have followed the last step
            self._complete_step()
        return self._hive

    @property
    def clock(self) -> Clock:
        return self.hive.clock

    @property
    def state(self) -> State:
        """What the driver takes."""
        designs = proposed_designs(self._hive)
        return State(
            control=self.control,
            answers=self.log.rows,
            trace=self.trace,
            designs=designs,
            bits=designs.view(np.uint64),
            hive=self._hive,
            settings=self.settings,
            memory=self.memory,
        )

    @property
    def waiting(self) -> bool:
        """Whether a batch has been proposed, and none of it judged."""
        return self.clock.queued > 0 and self.clock.judged == 0

    @property
    def has_machine_code(self) -> bool:
        return self.native or self.compilation.loaded

    def compile(self) -> None:
        if compiler_works():
            self.compilation.load(self.state)

    def configure(self, values: Values) -> None:
        """Apply parameter values, without taking a step."""
        self.settings = new_settings(self.algorithm.parameters, values)
        self._addresses = None
        self.advance(step=0, edited=True)

    def advance(
        self,
        *,
        step: int = NEVER,
        evaluations: int = NEVER,
        until: int = 0,
        deadline: float = math.inf,
        watched: bool = False,
        evaluating: bool = True,
        edited: bool = False,
    ) -> bool:
        """Run until a step, a number of evaluations or a milestone. It may stop sooner.

        If `watched`, record what an event needs. Unless `evaluating`, call no Python function.
        Return False if it stops because an answer is missing.
        """
        self._make_room()
        hive = self._hive
        if self.logged:
            evaluations = min(evaluations, len(self.log.rows) - hive.batch)
        control = self.control
        control.stop_step = step
        control.stop_evaluations = evaluations
        control.stop_on = until
        control.edited = edited
        hive.clock.happened = 0
        status = hive.archive.status
        status.watched = watched
        status.logged = 0
        status.recording = watched or self.logged or hive.batch > 1
        drive = self._driver()
        self._rollback = None if self.native else self.checkpoint()
        self.calling = self.logged and evaluating
        try:
            with np.errstate(all="ignore"):
                answered = self._drive_and_evaluate(drive, deadline, evaluating)
        finally:
            self.calling = False
        self._complete_step()
        return answered

    def unanswered(self) -> tuple[list[int], Floats]:
        """Return the indices and the designs of the proposals that have no answer yet."""
        hive = self._hive
        indices = self.log.missing(hive.clock.proposed)
        batch_start = hive.clock.evaluations - hive.queue[hive.clock.judged].row
        return indices, proposed_designs(hive)[[index - batch_start for index in indices]]

    def checkpoint(self) -> Checkpoint:
        archive = self._hive.archive._replace(log=np.empty((0, 0)))  # only events need its log
        state = Checkpoint(self._hive._replace(archive=archive), self.settings, self.memory)
        return copy_state(state)

    def restore(self, checkpoint: Checkpoint) -> None:
        self._rollback = checkpoint  # this method may be interrupted too
        self._addresses = None
        hive, self.settings, self.memory = copy_state(checkpoint)
        changes = self._hive.archive.log
        rows_needed = _CHANGES_A_SLOT * len(hive.archive.slots)
        if len(changes) < rows_needed:
            changes = np.zeros((rows_needed, changes.shape[1]))
        self._hive = hive._replace(task=self._task, archive=hive.archive._replace(log=changes))
        self._rollback = None

    def saved_log(self) -> Floats | None:
        return self.log.saved() if self.logged else None

    def load_log(self, log: Floats) -> None:
        self._addresses = None
        self.log.load(log)
        self.batches.cancel()

    def _driver(self) -> Drive:
        self.native = self.has_machine_code
        self.control.objective = self._objective.address(self.native) if self._objective else 0
        if not self.native:
            return functools.partial(self._drive_in_python, self.state)
        if self._addresses is None:
            self._addresses = AddressTable(self.state)
        return functools.partial(self.algorithm.driver.code, self._addresses.address)

    def _drive_in_python(self, state: State) -> int:
        began = time.perf_counter()
        row: int = self.algorithm.driver.function(state)
        seconds = time.perf_counter() - began
        self.plain_seconds += seconds
        self.algorithm.driver.plain_seconds += seconds
        return row

    def _drive_and_evaluate(self, drive: Drive, deadline: float, evaluating: bool) -> bool:
        """Call the driver until it stops, and evaluate whatever it asks for in between."""
        evaluator = self.problem.evaluator
        evaluator.enter_scope()
        if not evaluating:
            return drive() == STOPPED
        one_by_one = not (self.batches.needed or self.problem.vectorized)
        if one_by_one and isinstance(evaluator, PythonEvaluator):
            self._evaluate_one_by_one(drive, evaluator, deadline)
            return True
        while (row := drive()) != STOPPED:
            if not self._evaluate_batch(row, deadline):
                return drive() == STOPPED
            if time.perf_counter() > deadline:
                self._stop_after_answers()
        return True

    def _evaluate_one_by_one(
        self, drive: Drive, evaluator: PythonEvaluator, deadline: float
    ) -> None:
        X = proposed_designs(self._hive)
        if evaluator.objectives_only:
            run_fast_loop(self.problem, evaluator, drive, X, self.log.rows, self.control, deadline)
            return
        # Looked up once, since a call of the user's function may take only microseconds.
        append = self.log.append
        evaluate = evaluator.evaluate_one
        now = time.perf_counter
        while (row := drive()) != STOPPED:
            append(evaluate(X[row]))
            if now() > deadline:
                self._stop_after_answers()

    def _evaluate_batch(self, row: int, deadline: float) -> bool:
        """Get at least the next answer. Return False if the deadline comes first."""
        clock = self._hive.clock
        answered_before = self.control.answered
        if not self.batches.needed:
            X = proposed_designs(self._hive)[row : row + clock.proposed - clock.evaluations]
            self.log.extend(self.problem.evaluator.evaluate(X), X)
        while self.control.answered == answered_before:
            self.batches.evaluate_some(*self.unanswered(), deadline)
            if time.perf_counter() > deadline:
                break
        return self.control.answered > answered_before

    def _stop_after_answers(self) -> None:
        """Let the driver judge the answers that it has, and ask for no more."""
        self.control.stop_evaluations = min(self.control.stop_evaluations, self.control.answered)

    def _complete_step(self) -> None:
        """Mark the state as consistent. After the last step, the algorithm concludes first."""
        clock = self._hive.clock
        if self.algorithm.conclude and clock.phase == Phase.DONE and not clock.concluded:
            self._rollback = self._rollback or self.checkpoint()
            self.algorithm.conclude(self._hive, self.settings, self.memory)
            clock.concluded = True
        self._rollback = None

    def _recover(self, checkpoint: Checkpoint) -> None:
        """Go back to before an interrupt, and take the steps again that have their answers."""
        self.restore(checkpoint)
        self._rollback = checkpoint
        drive = self._driver()
        with np.errstate(all="ignore"):
            if self.logged or self.control.edited:
                drive()
        self._complete_step()

    def _make_room(self) -> None:
        """Enlarge the archive and the log in advance, since kernels cannot allocate."""
        hive = self.hive
        status = hive.archive.status
        if status.size + status.headroom > len(hive.archive.slots):
            if status.size > MAX_ARCHIVE:
                raise HivefrontError(
                    f"The archive has passed its limit of {MAX_ARCHIVE:,} solutions: raise epsilon."
                )
            self._addresses = None
            self._hive = hive._replace(archive=enlarged(hive.archive))
        if self.logged:
            rows = self.log.rows
            addresses = self._addresses
            self._addresses = None  # first, so that an interrupt cannot leave stale addresses
            self.log.reserve(hive.clock.proposed + 2 * hive.batch + _SPARE_LOG_ROWS)
            if self.log.rows is rows:
                self._addresses = addresses


def _compile(algorithm: str, benchmark: str | None) -> None:
    """Compile an algorithm's driver, and a benchmark's objective if one is named."""
    problem = get_problem(benchmark or "ZDT1")
    log = None if benchmark else np.empty((0, problem.evaluator.log_width))
    Stepper(Setup.of(problem, algorithm), log).compile()
