"""A run that can be stepped, rewound, edited and branched."""

import bisect
import copy
import math
import time
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hivefront.compiler.compiled import compiler_is_off
from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.codes import Milestone, Phase
from hivefront.core.hive import MARK_SLICES, MARKED
from hivefront.errors import InputError
from hivefront.problems.calling import told
from hivefront.runs.events import Event, watch_step
from hivefront.runs.history import History, Position, Sample, position
from hivefront.runs.recording import Recording
from hivefront.runs.result import Result, read_objectives, read_result, with_trace
from hivefront.runs.setup import Setup
from hivefront.runs.snapshot import Snapshot, read_snapshot
from hivefront.runs.stepper import NEVER, Checkpoint, Stepper
from hivefront.runs.tally import Tally, read_tally
from hivefront.runs.workers import Workers, count_workers

# Compiled code cannot see Ctrl-C or a deadline, so it returns at least this often.
_LONGEST_SLICE = 0.05
MAX_TRACED = 100_000_000
_PLAIN_STEP, _COSTLY_STEP, _SHORT = 1e-4, 0.1, 0.3  # seconds


class Run:
    """The states of a run depend on its setup alone, however it is sliced or revisited.

    >>> run = Run(Setup.of("ZDT1", "moabc", evaluations=1000))
    >>> len(run.step(Milestone.PHASE))
    10
    >>> _ = run.advance()
    >>> run.seek(evaluations=500)
    >>> run.position.evaluations, run.reached.evaluations
    (500, 1000)
    """

    setup: Setup
    _stepper: Stepper
    _history: History
    _furthest: Checkpoint  # kept up only while the run is in its past

    def __init__(
        self,
        setup: Setup,
        *,
        history: bool = True,
        evaluation_log: Floats | None = None,
        workers: Any = None,
        cache: bool = False,
    ) -> None:
        """Without `history` no samples are kept, and going back replays from the start.

        `evaluation_log` has the answers of a `Recording` of this setup. `workers`, a number of
        processes or an executor, evaluate a Python problem's batches until `close` is called.
        With `cache`, a design that comes again gets its earlier answer.
        """
        self._sampled, self._workers, self._cached = history, workers, cache
        self._asked: list[int] = []
        self._start(setup, evaluation_log)

    @property
    def position(self) -> Position:
        clock = self._stepper.clock
        return Position(int(clock.step), int(clock.evaluations))

    @property
    def reached(self) -> Position:
        """The furthest position so far."""
        return max(self.position, position(self._furthest))

    @property
    def finished(self) -> bool:
        return bool(self._stepper.clock.phase == Phase.DONE)

    def advance(
        self,
        evaluations: int | None = None,
        *,
        steps: int | None = None,
        until: Milestone | None = None,
        seconds: float = math.inf,
    ) -> bool:
        """Go on, unwatched, to the end or the first limit given. Say whether `until` was met."""
        now = self.position
        return self._run_to(
            NEVER if steps is None else now.step + steps,
            NEVER if evaluations is None else self._or_end(now.evaluations + evaluations),
            until or 0,
            time.perf_counter() + seconds,
        )

    def step(self, until: Milestone | None = None) -> list[Event]:
        """Take one step, or steps up to a milestone, and return what happened in each."""
        events: list[Event] = []
        while not self.finished:
            self._arrive()
            self._choose_speed(0, math.inf)
            events.append(watch_step(self._stepper))
            self._arrive()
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
        if not self._stepper.logged:
            self._start_again(self.setup, np.empty((0, self._stepper.answers.rows.shape[1])))
        self._run_to(NEVER, NEVER, evaluating=False)
        if self.finished:
            return np.empty((0, self.setup.problem.n_var))
        self._asked, X = self._stepper.asked()
        self._asked_designs = self._stepper.answerer.designs(self._asked, X)
        return self._asked_designs.copy()

    def tell(self, F: ArrayLike, constraints: ArrayLike | None = None) -> None:
        """Give the objectives of the designs just asked for, and any constraints' values.

        Each has a row for a design. A constraint is met at 0 or below; NaN marks a failure.
        """
        if not self._asked:
            raise InputError("Nothing awaits an answer. Call ask before tell.")
        rows = told(self.setup.problem, F, constraints, self._asked_designs)
        awaited = self._stepper.answers.missing(self._asked[-1] + 1)
        for index, row in zip(self._asked, rows, strict=True):
            if index in awaited:
                self._stepper.answerer.file(index, row)
        last, self._asked = self._asked[-1] + 1, []
        self._run_to(NEVER, self._or_end(last), evaluating=False)

    def extend(self, evaluations: int) -> None:
        """Raise the budget. The run keeps its past, and goes on from the old budget's end."""
        self.collect()
        self._start_again(self.setup.extended(evaluations), self._log())

    def collect(self) -> int:
        """Log the answers that workers have finished since the last step; return how many are due.

        A run that pauses within a batch leaves the rest of it under way.
        """
        return self._stepper.answerer.collect()

    def close(self) -> None:
        """Stop the run's worker processes. They start again if they are needed."""
        if self._stepper.answerer.workers:
            self._stepper.answerer.workers.close()

    def seek(self, *, step: int | None = None, evaluations: int | None = None) -> None:
        """Go to the moment after so many steps, or when so many evaluations were first spent."""
        last_step = NEVER if step is None else max(step, 0)
        last_evaluation = NEVER if evaluations is None else self._or_end(max(evaluations, 0))
        nearest, now = self._history.latest(last_step, last_evaluation), self.position
        end = self._furthest.hive.clock
        if end.concluded and end.step <= last_step and last_evaluation == NEVER:
            nearest = self._furthest  # thinning the front again would take a moment
        behind = now.step <= last_step and now.evaluations < last_evaluation
        if not behind or now.step < position(nearest).step:
            if now.step > position(self._furthest).step:
                self._furthest = self._stepper.checkpoint()
            self._restore(nearest)
        self._run_to(last_step, last_evaluation)

    def recent_events(self, count: int = 1) -> list[Event]:
        """Replay the last `count` steps, watched."""
        end = self.position.step
        self.seek(step=end - count)
        return [event for _ in range(min(count, end)) for event in self.step()]

    def edit(self, **changes: object) -> None:
        """Change live parameters from here on. In the past, this drops the run's future."""
        step = self.position.step
        replaced = step in self.setup.edits or self._stepper.waiting
        self.setup = self.setup.edited(step, changes)
        self._forget_future()
        self._arrived = -1
        if step == 0:
            self._stepper.restore(self._history.latest(0, 0))
            self._stepper.configure(self.setup.parameters)
            self._history = self._history.restarted(self._stepper.checkpoint())
        elif replaced:  # applying the earlier edit may have cost the archive members
            self._restore(self._history.latest(step, NEVER))
            self._run_to(step, NEVER)
        self._arrive()

    def branch(self) -> "Run":
        """Return a new run that shares this one's past and stands where it stands."""
        other = copy.copy(self)
        other.setup = self.setup.edited(self.position.step, {})
        other._stepper = self._new_stepper(self.setup, self._log())
        other._stepper.restore(self._stepper.checkpoint())
        other._forget_future()
        return other

    def result(self) -> Result:
        return read_result(self.setup.problem, self._stepper.hive, self._stepper.answers.rows)

    def evaluated(self) -> Result:
        """Return every design that was evaluated so far, in order, whether it was kept or not."""
        count, problem = self.position.evaluations, self.setup.problem
        if count * (problem.n_var + problem.n_obj) > MAX_TRACED:
            raise InputError(f"A list of evaluations may have at most {MAX_TRACED:,} numbers.")
        replay = copy.copy(self)
        replay._workers, replay._sampled, replay._cached = None, False, False
        replay._start(self.setup, self._log(), traced=count)
        replay._run_to(NEVER, count, evaluating=not self._stepper.logged)
        return with_trace(self.result(), problem, replay._stepper.trace, self._stepper.answers.rows)

    def snapshot(self) -> Snapshot:
        return read_snapshot(self.setup, self._stepper)

    def tally(self) -> Tally:
        return read_tally(self._stepper.hive)

    def recording(self) -> Recording:
        """Describe the run up to its furthest moment."""
        reached = self.reached
        hive = self._stepper.hive if reached == self.position else self._furthest.hive
        front = read_result(self.setup.problem, hive, self._stepper.answers.rows)
        samples = [sample for sample in self._history.samples if sample.step < reached.step]
        return Recording(
            self.setup,
            reached,
            bool(hive.clock.phase == Phase.DONE),
            front,
            (*samples, Sample(*reached, front.F, front.feasible)),
            self._marks(hive.marks),
            self._log(),
        )

    def _marks(self, first_steps: Ints) -> dict[str, Ints]:
        marks = {"edit": frozen(list(self._edited_at.items()), np.int64).reshape(-1, 2)}
        for milestone, steps in zip(MARKED, first_steps, strict=True):
            slices = np.flatnonzero(steps)
            evaluations = -(-slices * self.setup.evaluations // MARK_SLICES)
            marks[milestone.name.lower()] = frozen(np.c_[steps[slices], evaluations], np.int64)
        return marks

    def _or_end(self, evaluations: int) -> int:
        """The whole budget includes the steps after its last evaluation."""
        return NEVER if evaluations >= self.setup.evaluations else evaluations

    def _log(self) -> Floats | None:
        return self._stepper.answers.log if self._stepper.logged else None

    def _new_stepper(self, setup: Setup, log: Floats | None, traced: int = 0) -> Stepper:
        stepper = Stepper(setup, log is not None, traced)
        if log is not None:
            stepper.set_log(log)
        parallel = self._workers is not None and (
            count_workers(self._workers) > 1 or hasattr(self._workers, "submit")
        )
        if parallel and stepper.logged:
            stepper.answerer.workers = Workers(setup.problem, self._workers)
        if self._cached and stepper.logged:
            stepper.answerer.cache = {}
            if stepper.control.answered:
                replay = Run(setup, history=False, evaluation_log=log)
                replay._run_to(NEVER, NEVER, evaluating=False)
                for x, answer in zip(replay.evaluated().X, stepper.answers.rows, strict=False):
                    stepper.answerer.remember(x, answer[: setup.problem._width].copy())
        return stepper

    def _start(self, setup: Setup, log: Floats | None, traced: int = 0) -> None:
        self.setup, self._stepper = setup, self._new_stepper(setup, log, traced)
        self._history = History(self._stepper.checkpoint(), setup.evaluations, self._sampled)
        self._furthest = self._stepper.checkpoint()
        self._edited_at: dict[int, int] = {}  # evaluations at each edit's step
        self._steps_a_second, self._plain_steps, self._arrived = 1000.0, 0, -1
        self._arrive()

    def _start_again(self, setup: Setup, log: Floats | None) -> None:
        step = self.position.step
        self.close()
        self._start(setup, log)
        self._run_to(step, NEVER)

    def _restore(self, checkpoint: Checkpoint) -> None:
        self._arrived = -1
        self._stepper.restore(checkpoint)
        self._arrive()

    def _run_to(
        self,
        step: int,
        evaluations: int,
        until: int = 0,
        deadline: float = math.inf,
        evaluating: bool = True,
    ) -> bool:
        stepper, edits = self._stepper, [*self.setup.edits, NEVER]
        self._arrive()
        while not self.finished:
            now = self.position
            if now.step >= step or now.evaluations >= evaluations:
                break
            last = min(
                evaluations, self.setup.evaluations if evaluating else stepper.control.answered
            )
            self._choose_speed(
                0 if until else min(step - now.step, last - now.evaluations), deadline
            )
            started = time.perf_counter()
            seconds = min(max(deadline - started, 0.001), _LONGEST_SLICE)
            crawling = stepper.costly and not (stepper.native or stepper.compilation.loaded)
            slice_end = now.step + 1 + (0 if crawling else int(seconds * self._steps_a_second))
            answered = stepper.advance(
                min(step, slice_end, edits[bisect.bisect_right(edits, now.step)]),
                min(evaluations, self._history.next_moment()),
                until,
                deadline,
                evaluating=evaluating,
            )
            met, ended = bool(stepper.clock.happened & until), time.perf_counter()
            if stepper.clock.step == slice_end:
                self._steps_a_second = (slice_end - now.step) / max(ended - started, 1e-6)
            self._plain_steps += 0 if stepper.native else stepper.clock.step - now.step
            self._arrive()
            if met or ended >= deadline or not answered:
                return met
        return False

    def _choose_speed(self, steps: int, deadline: float) -> None:
        """Wait for machine code only where plain Python would take longer."""
        stepper = self._stepper
        if stepper.native or stepper.compilation.loaded or compiler_is_off():
            return
        guess = _COSTLY_STEP if stepper.costly else _PLAIN_STEP
        a_step = (stepper.plain_seconds + 100 * guess) / (self._plain_steps + 100)
        ahead = min(steps * a_step, deadline - time.perf_counter())
        if ahead > _SHORT and ahead > stepper.compilation.seconds:
            stepper.compile()
        elif self._sampled or stepper.compilation.overdue:
            stepper.compilation.start(stepper.state)

    def _arrive(self) -> None:
        """Take a sample if one is due, and only then apply this step's edit, once."""
        step, evaluations = self.position
        if step == self._arrived:
            return
        if evaluations >= self._history.next_moment():
            archive = self._stepper.hive.archive
            F, _ = read_objectives(self.setup.problem, archive)
            sample = Sample(step, evaluations, F, archive.status.violation == 0)
            self._history.add(sample, self._stepper.checkpoint())
        if step in self.setup.edits:
            self._stepper.configure(self.setup.parameters_at(step))
            self._edited_at[step] = evaluations
        self._arrived = step

    def _forget_future(self) -> None:
        step, evaluations = self.position
        self._history = self._history.up_to(step)
        self._furthest, self._asked = self._history.latest(0, 0), []
        self._edited_at = {
            when: spent for when, spent in self._edited_at.items() if when in self.setup.edits
        }
        if (stepper := self._stepper).logged:  # a batch that is partly judged keeps its answers
            kept = evaluations if stepper.waiting else stepper.clock.proposed
            stepper.set_log(stepper.answers.log[:kept])
