"""A run that can be stepped, rewound, edited and branched."""

import copy
import math
import time
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hivefront.core.arrays import Floats
from hivefront.core.codes import Milestone
from hivefront.errors import InputError
from hivefront.problems.returned_values import BadReturnValue
from hivefront.runs.answer_log import Failures
from hivefront.runs.child_process import ChildProcess
from hivefront.runs.evaluation_options import EvaluationOptions, checked_timeout
from hivefront.runs.events import Event
from hivefront.runs.fingerprint import changed_data, first_fingerprint_of, kept_answers_note
from hivefront.runs.history import Position
from hivefront.runs.navigator import Navigator
from hivefront.runs.process_tree import Processes, descendants, kill_solvers
from hivefront.runs.recording import Recording
from hivefront.runs.result import Result, read_result, with_trace
from hivefront.runs.setup import Setup
from hivefront.runs.snapshot import Snapshot, read_snapshot
from hivefront.runs.stalls import StallWatch
from hivefront.runs.stepper import NEVER, Stepper
from hivefront.runs.tally import Tally, read_tally
from hivefront.runs.tracing import trace_run
from hivefront.runs.workers import Workers
from hivefront.text import duration_text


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
        recording: Recording | None = None,
        workers: Workers | None = None,
        cache: bool = False,
        timeout: float | None = None,
        skip_failures: bool = False,
        check_workers: bool = True,
    ) -> None:
        """Without `history` no samples are kept, and going back replays from the start.

        The answers of a `recording` of this setup, or of its `evaluation_log` alone, are used in
        place of calls. `minimize` explains the other options. Workers run until `close` is called.
        """
        self._sampled = history
        self._options = EvaluationOptions(
            workers=workers,
            cache=cache,
            logs_designs=self._may_be_saved(),
            timeout=checked_timeout(timeout),
            skip_failures=skip_failures,
            check_workers=check_workers,
        )
        self._asked: _Asked | None = None
        self._stall_watch = StallWatch()
        self._model: Mapping[str, str] = recording.model if recording else {}
        if recording and evaluation_log is None:
            evaluation_log = recording.evaluation_log
        stepper = self._options.new_stepper(setup, evaluation_log)
        if recording:
            _annotate(stepper, recording.failures, recording.front.cautions)
        self._navigator = Navigator(setup, stepper, sampled=history)
        if history and setup.problem.evaluator.scope:
            self._watch_data()
        self._earlier_processes: Processes | None = None
        if history:  # it takes milliseconds, which the many runs of a study are spared
            self._note_running_processes()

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
        deadline = time.perf_counter() + seconds
        met = self._navigator.run_to(
            step=NEVER if steps is None else now.step + steps,
            evaluations=last_evaluation,
            until=until or 0,
            deadline=deadline,
        )
        batches = self._stepper.batches
        while batches.check and self.finished:
            batches.continue_check(deadline, last=True)
            if not batches.check.busy or time.perf_counter() > deadline:
                break
        return met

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
        batches = self._stepper.batches
        batches.collect()
        if self.finished:
            batches.continue_check(deadline=0.0, last=True)
        return batches.calls_owed

    def stall(self) -> str | None:
        """Name the call that the run has been waiting for unusually long, if there is one.

        It learns what is usual by being asked every second or so. Any thread may ask.
        """
        stepper = self._stepper
        answers = stepper.control.answered + len(stepper.log.out_of_order)
        calling = stepper.calling or stepper.batches.calls_owed > 0
        seconds = self._stall_watch.stalled_for(answers, calling=calling)
        if not seconds:
            return None
        waited = f"has not returned after {duration_text(seconds)}"
        indices, X = stepper.unanswered()
        if not indices or (stepper.batches.check and stepper.batches.check.busy):
            return f"A call that checks the workers {waited}."
        design = self.setup.problem.evaluator.design_text(X[0])
        return f"Evaluation {indices[0] + 1:,} {waited} (at {design})."

    def abort(self, *, kill_solvers: bool) -> int:
        """From another thread: stop waiting for workers. The run can then only be read and closed.

        A call in this process cannot be stopped. But `kill_solvers` ends what it may be waiting
        for: all processes, other than workers, that the program has started since the run began.
        That needs a run with `history`.

        Return the number of answers before that. A later one may come from a killed solver.
        """
        self._stepper.batches.aborted = True
        answered = int(self._stepper.control.answered)
        if kill_solvers:
            self._kill_new_processes(descendants())
        return answered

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
        stepper = self._next_stepper(self.setup, self._stepper.saved_log())
        other: Run = copy.copy(self)
        other._navigator = self._navigator.branch(stepper)
        other._asked = None
        other._stall_watch = StallWatch()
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
        return replace(self._navigator.recording(), model=self._model)

    @property
    def _stepper(self) -> Stepper:
        return self._navigator.stepper

    def _note_running_processes(self) -> None:
        if not self.setup.problem.compiled:
            self._earlier_processes = descendants()

    def _kill_new_processes(self, running: Processes) -> None:
        if self._earlier_processes is not None:
            kill_solvers(running - self._earlier_processes, ChildProcess.running_pids.copy())

    def _watch_data(self) -> None:
        """A problem's file may load other data than before, or fit its model at random."""
        now = first_fingerprint_of(self.setup.problem)
        changed = changed_data(self._model, now)
        if changed and (answers := self._stepper.control.answered):
            self._stepper.log.cautions.append(kept_answers_note(answers, changed[0]))
        self._model = now

    def _may_be_saved(self) -> bool:
        return True

    def _next_stepper(self, setup: Setup, log: Floats | None) -> Stepper:
        """Make a stepper that goes on with what the present one knows about its answers."""
        stepper = self._options.new_stepper(setup, log)
        _annotate(stepper, self._stepper.log.failures, self._stepper.log.cautions)
        return stepper

    def _restart(self, setup: Setup, log: Floats | None) -> None:
        """Start again with another setup or log, and replay to the present step."""
        step = self.position.step
        self.close()
        self._navigator = Navigator(setup, self._next_stepper(setup, log), sampled=self._sampled)
        self._navigator.run_to(step=step)


def _annotate(stepper: Stepper, failures: Failures, cautions: Iterable[str]) -> None:
    stepper.log.failures.update(failures)
    stepper.log.cautions.extend(cautions)
