"""Moving through one run's steps, forward and back, with its edits and its samples."""

import bisect
import copy
import math
import time
from collections.abc import Mapping

import numpy as np

from hivefront.core.arrays import Ints, frozen
from hivefront.core.codes import Phase
from hivefront.core.hive import MARK_SLICES, MARKED, Hive
from hivefront.runs.events import Event, watch_step
from hivefront.runs.history import History, Position, Sample, position_of
from hivefront.runs.pacing import Pacer
from hivefront.runs.recording import Recording
from hivefront.runs.result import read_objectives, read_result
from hivefront.runs.setup import Setup
from hivefront.runs.stepper import NEVER, Checkpoint, Stepper


class Navigator:
    """A stepper only moves forward. To go back, this restores a checkpoint and replays.

    Attributes:
        setup: The run's setup, with the edits that have been made.
        stepper: The run's present state.
        pacer: What decides when to compile.
    """

    def __init__(self, setup: Setup, stepper: Stepper, *, sampled: bool) -> None:
        self.setup = setup
        self.stepper = stepper
        self.pacer = Pacer(interactive=sampled)
        self._history = History(stepper.checkpoint(), setup.evaluations, sampled=sampled)
        self._furthest = stepper.checkpoint()  # up to date only while the run is in its past
        self._evaluations_at_edit: dict[int, int] = {}  # by the edit's step
        self._visited_step: int | None = None
        self._visit_step()

    @property
    def position(self) -> Position:
        clock = self.stepper.clock
        return Position(int(clock.step), int(clock.evaluations))

    @property
    def reached(self) -> Position:
        return max(self.position, position_of(self._furthest))

    @property
    def finished(self) -> bool:
        return bool(self.stepper.clock.phase == Phase.DONE)

    def evaluation_limit(self, evaluations: int) -> int:
        """The whole budget is no limit, since it includes the steps after its last evaluation."""
        return NEVER if evaluations >= self.setup.evaluations else evaluations

    def run_to(
        self,
        *,
        step: int = NEVER,
        evaluations: int = NEVER,
        until: int = 0,
        deadline: float = math.inf,
        evaluating: bool = True,
    ) -> bool:
        """Go forward to the first limit, and say whether that was one of the milestones `until`.

        Unless `evaluating`, stop also where the log has no answer.
        """
        stepper = self.stepper
        edit_steps = [*self.setup.edits, NEVER]
        self._visit_step()
        while not self.finished:
            now = self.position
            if now.step >= step or now.evaluations >= evaluations:
                break
            available = self.setup.evaluations if evaluating else stepper.control.answered
            steps_ahead = min(step - now.step, min(evaluations, available) - now.evaluations)
            if until:  # the milestone may come at once
                steps_ahead = 0
            self.pacer.compile_if_worthwhile(stepper, steps_ahead, deadline)

            began = time.perf_counter()
            planned = self.pacer.slice_length(stepper, deadline - began)
            next_edit = edit_steps[bisect.bisect_right(edit_steps, now.step)]
            answered = stepper.advance(
                step=min(step, now.step + planned, next_edit),
                evaluations=min(evaluations, self._history.next_sample_at()),
                until=until,
                deadline=deadline,
                evaluating=evaluating,
            )
            met = bool(stepper.clock.happened & until)
            ended = time.perf_counter()
            self.pacer.record_slice(stepper, planned, stepper.clock.step - now.step, ended - began)

            self._visit_step()
            if met or ended >= deadline or not answered:
                return met
        return False

    def watch_step(self) -> Event:
        self._visit_step()
        self.pacer.compile_if_worthwhile(self.stepper, steps=0, deadline=math.inf)
        event = watch_step(self.stepper)
        self._visit_step()
        return event

    def seek(self, step: int, evaluations: int) -> None:
        """Go forward or back, to the first of the two limits."""
        now = self.position
        nearest = self._history.latest(step, evaluations)
        end = self._furthest.hive.clock
        if end.concluded and end.step <= step and evaluations == NEVER:
            nearest = self._furthest  # thinning the final front again would take a moment
        goal_is_ahead = now.step <= step and now.evaluations < evaluations
        if not goal_is_ahead or now.step < position_of(nearest).step:
            if now.step > position_of(self._furthest).step:
                self._furthest = self.stepper.checkpoint()
            self._restore(nearest)
        self.run_to(step=step, evaluations=evaluations)

    def edit(self, changes: Mapping[str, object]) -> None:
        step = self.position.step
        # An earlier edit at this step may have removed archive members, and a waiting batch was
        # proposed with the old values. Either is undone by replaying.
        must_replay = step in self.setup.edits or self.stepper.waiting
        self.setup = self.setup.edited(step, changes)
        self._drop_future()
        self._visited_step = None
        if step == 0:
            self.stepper.restore(self._history.start)
            self.stepper.configure(self.setup.parameters)
            self._history = self._history.restarted(self.stepper.checkpoint())
        elif must_replay:
            self._restore(self._history.latest(step, NEVER))
            self.run_to(step=step)
        self._visit_step()

    def branch(self, stepper: Stepper) -> "Navigator":
        """Return a navigator with this one's past, which goes on with a new stepper."""
        other: Navigator = copy.copy(self)
        other.setup = self.setup.edited(self.position.step, {})
        other.pacer = copy.copy(self.pacer)
        other.stepper = stepper
        stepper.restore(self.stepper.checkpoint())
        other._drop_future()
        return other

    def recording(self) -> Recording:
        reached = self.reached
        hive = self.stepper.hive if reached == self.position else self._furthest.hive
        front = read_result(self.setup.problem, hive, self.stepper.log)
        samples = [sample for sample in self._history.samples if sample.step < reached.step]
        samples.append(Sample(reached.step, reached.evaluations, front.F, front.feasible))
        return Recording(
            self.setup,
            reached,
            finished=bool(hive.clock.phase == Phase.DONE),
            front=front,
            samples=tuple(samples),
            marks=self._marks(hive),
            evaluation_log=self.stepper.saved_log(),
            failures=dict(self.stepper.log.failures),
        )

    def _marks(self, hive: Hive) -> dict[str, Ints]:
        marks = {"edit": frozen(list(self._evaluations_at_edit.items()), np.int64).reshape(-1, 2)}
        for milestone, first_steps in zip(MARKED, hive.marks, strict=True):
            slices = np.flatnonzero(first_steps)
            # Where each slice of the budget begins, rounded up.
            evaluations = (slices * self.setup.evaluations + MARK_SLICES - 1) // MARK_SLICES
            rows = np.column_stack([first_steps[slices], evaluations])
            marks[milestone.name.lower()] = frozen(rows, np.int64)
        return marks

    def _restore(self, checkpoint: Checkpoint) -> None:
        self._visited_step = None
        self.stepper.restore(checkpoint)
        self._visit_step()

    def _visit_step(self) -> None:
        """Once for each step: take a sample if one is due, and after that apply any edit."""
        step, evaluations = self.position
        if step == self._visited_step:
            return
        if evaluations >= self._history.next_sample_at():
            archive = self.stepper.hive.archive
            F, _ = read_objectives(self.setup.problem, archive)
            sample = Sample(step, evaluations, F, feasible=archive.status.violation == 0)
            self._history.add(sample, self.stepper.checkpoint())
        if step in self.setup.edits:
            self.stepper.configure(self.setup.parameters_at(step))
            self._evaluations_at_edit[step] = evaluations
        self._visited_step = step

    def _drop_future(self) -> None:
        step, evaluations = self.position
        self._history = self._history.up_to(step)
        self._furthest = self._history.start
        self._evaluations_at_edit = {
            when: spent
            for when, spent in self._evaluations_at_edit.items()
            if when in self.setup.edits
        }
        stepper = self.stepper
        log = stepper.saved_log()
        if log is not None:
            # A batch that is partly judged keeps its answers.
            kept = evaluations if stepper.waiting else stepper.clock.proposed
            stepper.load_log(log[:kept])
