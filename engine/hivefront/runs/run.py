"""A run that can be stepped, rewound, edited and branched."""

import copy
import math
import time
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats
from hivefront.core.codes import Milestone
from hivefront.errors import InputError
from hivefront.problems.returned_values import BadReturnValue
from hivefront.runs.answer_log import Failures
from hivefront.runs.evaluation_options import EvaluationOptions
from hivefront.runs.events import Event
from hivefront.runs.history import Position
from hivefront.runs.navigator import Navigator
from hivefront.runs.recording import Recording
from hivefront.runs.result import Result, read_result, with_trace
from hivefront.runs.setup import Setup
from hivefront.runs.snapshot import Snapshot, read_snapshot
from hivefront.runs.stepper import NEVER, Stepper
from hivefront.runs.tally import Tally, read_tally
from hivefront.runs.tracing import trace_run
from hivefront.runs.workers import Workers


class _Asked(NamedTuple):
    """What `ask` has handed out, until `tell` answers it."""

    indices: list[int]  # in the log
    X: Floats


class Run:
    """One algorithm on one problem, under the caller's control.

    Its states depend on its setup alone, however often it is paused or rewound.

    >>> run = Run(Setup.of("ZDT1", "moabc", evaluations=1000))
    >>> len(run.step(Milestone.PHASE))
    10
    >>> _ = run.advance()
    >>> run.seek(evaluations=500)
    >>> run.position.evaluations, run.reached.evaluations
    (500, 1000)
    """

    def __init__(
        self,
        setup: Setup,
        *,
        history: bool = True,
        evaluation_log: Floats | None = None,
        failures: Failures | None = None,
        workers: Workers | None = None,
        cache: bool = False,
    ) -> None:
        """Without `history` no samples are kept, and going back replays from the start.

        `evaluation_log` and `failures` are those of a `Recording` of this setup. `workers`, a
        number of processes or an executor, evaluate a Python problem until `close` is called.
        With `cache`, a design that comes again gets its earlier answer.
        """
        self._sampled = history
        self._options = EvaluationOptions(workers, cache, self._may_be_saved())
        self._asked: _Asked | None = None
        self._navigator = self._new_navigator(setup, evaluation_log, failures or {})

    @property
    def setup(self) -> Setup:
        """The setup, with every edit and extension so far."""
        return self._navigator.setup

    @property
    def position(self) -> Position:
        return self._navigator.position

    @property
    def reached(self) -> Position:
        """The furthest position so far."""
        return self._navigator.reached

    @property
    def finished(self) -> bool:
        return self._navigator.finished

    def advance(
        self,
        evaluations: int | None = None,
        *,
        steps: int | None = None,
        until: Milestone | None = None,
        seconds: float = math.inf,
    ) -> bool:
        """Go on to the end or the first limit given, without events. Say if `until` was met."""
        now = self.position
        last_evaluation = NEVER
        if evaluations is not None:
            last_evaluation = self._navigator.evaluation_limit(now.evaluations + evaluations)
        return self._navigator.run_to(
            step=NEVER if steps is None else now.step + steps,
            evaluations=last_evaluation,
            until=until or 0,
            deadline=time.perf_counter() + seconds,
        )

    def step(self, until: Milestone | None = None) -> list[Event]:
        """Take one step, or steps up to a milestone, and return what happened in each."""
        events: list[Event] = []
        while not self.finished:
            events.append(self._navigator.watch_step())
            if until is None or until in events[-1].milestones:
                break
        return events

    def ask(self) -> Floats:
        """Return the designs that the run needs evaluated next, one a row; none once it is over.

        >>> run = Run(Setup.of("ZDT1", "moabc", evaluations=100, batch=5))
        >>> while len(X := run.ask()):
        ...     run.tell(run.setup.problem.evaluate(X)[0])
        >>> run.result().evaluations
        100
        """
        problem = self.setup.problem
        if not self._stepper.logged:  # a compiled problem takes answers only once it has a log
            self._restart(self.setup, np.empty((0, problem.evaluator.log_width)))
        self._navigator.run_to(evaluating=False)
        if self.finished:
            return np.empty((0, problem.n_var))
        indices, proposals = self._stepper.unanswered()
        self._asked = _Asked(indices, self._stepper.batches.designs(indices, proposals))
        return self._asked.X.copy()

    def tell(self, F: ArrayLike, constraints: ArrayLike | None = None) -> None:
        """Give the objectives of the designs just asked for, and any constraints' values.

        Each has a row for a design. A constraint is met at 0 or below; NaN marks a failure.
        """
        if self._asked is None:
            raise InputError("No design is waiting for an answer. Call ask before tell.")
        indices, X = self._asked
        try:
            answers = self.setup.problem.evaluator.answers_from(F, constraints, X)
        except BadReturnValue as error:
            raise InputError(f"tell was given {error}.") from None
        end = indices[-1] + 1
        missing = self._stepper.log.missing(end)
        for index, answer in zip(indices, answers, strict=True):
            if index in missing:
                self._stepper.batches.record(index, answer)
        self._asked = None
        self._navigator.run_to(evaluations=self._navigator.evaluation_limit(end), evaluating=False)

    def extend(self, evaluations: int) -> None:
        """Raise the budget. The run keeps its past, and goes on from the old budget's end."""
        self.collect()
        self._restart(self.setup.extended(evaluations), self._stepper.saved_log())

    def collect(self) -> int:
        """Log the answers that workers have finished, and return how many are still to come.

        When a run pauses within a batch, its workers go on with the rest of that batch.
        """
        return self._stepper.batches.collect()

    def close(self) -> None:
        """Stop the run's worker processes. They start again if they are needed."""
        self._stepper.batches.close()

    def seek(self, *, step: int | None = None, evaluations: int | None = None) -> None:
        """Go to the moment after so many steps, or when so many evaluations were first spent."""
        last_step = NEVER if step is None else max(step, 0)
        last_evaluation = NEVER
        if evaluations is not None:
            last_evaluation = self._navigator.evaluation_limit(max(evaluations, 0))
        self._navigator.seek(last_step, last_evaluation)

    def recent_events(self, count: int = 1) -> list[Event]:
        """Replay the last `count` steps, and return their events."""
        end = self.position.step
        self.seek(step=end - count)
        return [event for _ in range(min(count, end)) for event in self.step()]

    def edit(self, **changes: object) -> None:
        """Change live parameters from here on. In the past, this drops the run's future."""
        self._navigator.edit(changes)
        self._asked = None

    def branch(self) -> "Run":
        """Return a new run with this one's past, at the same position."""
        log = self._stepper.saved_log()
        stepper = self._options.new_stepper(self.setup, log, self._stepper.log.failures)
        other: Run = copy.copy(self)
        other._navigator = self._navigator.branch(stepper)
        other._asked = None
        return other

    def result(self) -> Result:
        """Return the front at the present position."""
        return read_result(self.setup.problem, self._stepper.hive, self._stepper.log)

    def evaluated(self) -> Result:
        """Return every design that was evaluated so far, in order, whether it was kept or not."""
        trace = trace_run(self.setup, self._stepper, self.position.evaluations)
        return with_trace(self.result(), self.setup.problem, trace, self._stepper.log.rows)

    def snapshot(self) -> Snapshot:
        return read_snapshot(self.setup, self._stepper)

    def tally(self) -> Tally:
        return read_tally(self._stepper.hive)

    def recording(self) -> Recording:
        """Describe the run up to its furthest moment."""
        return self._navigator.recording()

    @property
    def _stepper(self) -> Stepper:
        return self._navigator.stepper

    def _may_be_saved(self) -> bool:
        return True

    def _new_navigator(self, setup: Setup, log: Floats | None, failures: Failures) -> Navigator:
        stepper = self._options.new_stepper(setup, log, failures)
        return Navigator(setup, stepper, sampled=self._sampled)

    def _restart(self, setup: Setup, log: Floats | None) -> None:
        """Start again with another setup or log, and replay to the present step."""
        step = self.position.step
        self.close()
        self._navigator = self._new_navigator(setup, log, self._stepper.log.failures)
        self._navigator.run_to(step=step)
