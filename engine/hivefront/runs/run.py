"""A run that can be stepped, rewound, edited and branched."""

import bisect
import copy
import math
import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from hivefront.core.arrays import Floats, Ints, frozen
from hivefront.core.codes import Milestone, Phase
from hivefront.core.hive import MARK_SLICES, MARKED
from hivefront.errors import HivefrontError
from hivefront.runs.events import Event, watch_step
from hivefront.runs.history import History, Position, Sample, position
from hivefront.runs.recording import Recording
from hivefront.runs.result import Result, read_objectives, read_result
from hivefront.runs.setup import Setup
from hivefront.runs.snapshot import Snapshot, read_snapshot
from hivefront.runs.stepper import NEVER, Stepper
from hivefront.runs.tally import Tally, read_tally

# Compiled code cannot see Ctrl-C or a deadline, so it returns at least this often.
_LONGEST_SLICE = 0.05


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

    def __init__(
        self, setup: Setup, *, history: bool = True, evaluation_log: Floats | None = None
    ) -> None:
        """Without `history` no samples are kept, and going back replays from the start."""
        self.setup = setup
        self._stepper = Stepper(setup)
        if self._stepper.python and evaluation_log is not None:
            self._stepper.python.log = frozen(evaluation_log)
        self._history = History(self._stepper.checkpoint(), setup.evaluations, history)
        self._furthest = self._stepper.checkpoint()  # kept up only while the run is in its past
        self._edited_at: dict[int, int] = {}  # evaluations at each edit's step
        self._steps_a_second = 1000.0
        self._apply_edit()

    @property
    def position(self) -> Position:
        clock = self._stepper.clock
        return Position(int(clock["step"]), int(clock["evaluations"]))

    @property
    def reached(self) -> Position:
        """The furthest position so far."""
        return max(self.position, position(self._furthest))

    @property
    def finished(self) -> bool:
        return bool(self._stepper.clock["phase"] == Phase.DONE)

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
            events.append(watch_step(self._stepper))
            self._after_slice()
            if until is None or until in events[-1].milestones:
                break
        return events

    def seek(self, *, step: int | None = None, evaluations: int | None = None) -> None:
        """Go to the moment after so many steps, or when so many evaluations were first spent."""
        last_step = NEVER if step is None else max(step, 0)
        last_evaluation = NEVER if evaluations is None else self._or_end(max(evaluations, 0))
        nearest, now = self._history.latest(last_step, last_evaluation), self.position
        behind = now.step <= last_step and now.evaluations < last_evaluation
        if not behind or now.step < position(nearest).step:
            if now.step > position(self._furthest).step:
                self._furthest = self._stepper.checkpoint()
            self._stepper.restore(nearest)
            self._apply_edit()
        self._run_to(last_step, last_evaluation)

    def recent_events(self, count: int = 1) -> list[Event]:
        """Replay the last `count` steps, watched."""
        end = self.position.step
        self.seek(step=end - count)
        return [event for _ in range(min(count, end)) for event in self.step()]

    def edit(self, **changes: object) -> None:
        """Change live parameters from here on. In the past, this drops the run's future."""
        step = self.position.step
        replaced = step in self.setup.edits
        self.setup = self.setup.edited(step, changes)
        self._forget_future()
        if step == 0:
            self._stepper.configure(self.setup.parameters)
            self._history = self._history.restarted(self._stepper.checkpoint())
        elif replaced:  # applying the earlier edit may have cost the archive members
            self._stepper.restore(self._history.latest(step, NEVER))
            self._apply_edit()
            self._run_to(step, NEVER)
        else:
            self._apply_edit()

    def branch(self) -> "Run":
        """Return a new run that shares this one's past and stands where it stands."""
        other = copy.copy(self)
        other.setup = self.setup.edited(self.position.step, {})
        other._stepper = Stepper(self.setup)
        other._stepper.restore(self._stepper.checkpoint())
        if self._stepper.python and other._stepper.python:
            other._stepper.python.log = self._stepper.python.log
        other._forget_future()
        return other

    def result(self) -> Result:
        return read_result(self.setup.problem, self._stepper.hive.archive, self._stepper.clock)

    def snapshot(self) -> Snapshot:
        return read_snapshot(self.setup, self._stepper)

    def tally(self) -> Tally:
        return read_tally(self._stepper.hive, self._stepper.colonies)

    def recording(self) -> Recording:
        """Describe the run up to its furthest moment."""
        reached, python = self.reached, self._stepper.python
        hive = self._stepper.hive if reached == self.position else self._furthest.hive
        front = read_result(self.setup.problem, hive.archive, hive.clock)
        samples = [sample for sample in self._history.samples if sample.step < reached.step]
        return Recording(
            self.setup,
            reached,
            bool(hive.clock["phase"] == Phase.DONE),
            front,
            (*samples, Sample(*reached, front.F, front.feasible)),
            self._marks(hive.marks),
            python.log if python else None,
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

    def _run_to(
        self, step: int, evaluations: int, until: int = 0, deadline: float = math.inf
    ) -> bool:
        stepper, edits = self._stepper, [*self.setup.edits, NEVER]
        if stepper.python:
            stepper.python.deadline = deadline
        while not self.finished:
            now, started = self.position, time.perf_counter()
            if now.step >= step or now.evaluations >= evaluations:
                break
            seconds = min(max(deadline - started, 0.001), _LONGEST_SLICE)
            slice_end = now.step + 1 + int(seconds * self._steps_a_second)
            stepper.advance(
                min(step, slice_end, edits[bisect.bisect_right(edits, now.step)]),
                min(evaluations, self._history.next_moment()),
                until,
            )
            met, ended = bool(stepper.clock["happened"] & until), time.perf_counter()
            if stepper.clock["step"] == slice_end:
                self._steps_a_second = (slice_end - now.step) / max(ended - started, 1e-6)
            self._after_slice()
            if met or ended >= deadline:
                return met
        return False

    def _after_slice(self) -> None:
        python = self._stepper.python
        if python and (failure := python.failure):
            python.failure = None
            self._undo_failed_step()
            raise failure
        if self._stepper.clock["evaluations"] >= self._history.next_moment():
            archive = self._stepper.hive.archive
            F, _ = read_objectives(self.setup.problem, archive)
            sample = Sample(*self.position, F, bool(archive.status["violation"] == 0))
            self._history.add(sample, self._stepper.checkpoint())
        self._apply_edit()

    def _undo_failed_step(self) -> None:
        assert self._stepper.python
        answered = self._stepper.python.calls
        self._stepper.restore(self._history.latest(NEVER, answered))
        self._apply_edit()
        self._run_to(NEVER, answered)

    def _apply_edit(self) -> None:
        """Checkpoints are taken before an edit at their step, so arriving always applies it."""
        step, evaluations = self.position
        if step in self.setup.edits:
            self._stepper.configure(self.setup.parameters_at(step))
            self._edited_at[step] = evaluations

    def _forget_future(self) -> None:
        step, evaluations = self.position
        self._history = self._history.up_to(step)
        self._furthest = self._history.latest(0, 0)
        self._edited_at = {
            when: spent for when, spent in self._edited_at.items() if when in self.setup.edits
        }
        if self._stepper.python:
            self._stepper.python.log = self._stepper.python.log[:evaluations]


def minimize(
    problem: Any,
    algorithm: str | None = None,
    *,
    seed: int = 1,
    evaluations: int = 300_000,
    edits: Mapping[int, Mapping[str, object]] | None = None,
    **parameters: object,
) -> Result:
    """Run an algorithm to the end of its budget, and return the front.

    If a problem's function raises, the `EvaluationError` carries the front so far as `result`.

    >>> result = minimize("ZDT1", "forager", evaluations=30_000)
    >>> result.F.shape
    (100, 2)
    """
    setup = Setup.of(
        problem, algorithm, seed=seed, evaluations=evaluations, parameters=parameters, edits=edits
    )
    run = Run(setup, history=False)
    try:
        run.advance()
    except HivefrontError as error:
        error.result = run.result()
        raise
    return run.result()
