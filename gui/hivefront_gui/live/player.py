"""Plays one run, in slices short enough to be interrupted. It knows nothing of Qt or threads."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

import hivefront as hf

# Each slice of a task yields the seconds to wait before the next.
Task = Iterator[float]
Condition = Callable[[hf.Event], bool]

FLAT_OUT = math.inf
_SLICE = 1 / 60
_LONG_SLICE = 0.1  # flat out, fewer frames leave the processor to the run
_WATCHED = 12  # steps at the end of each slice


@dataclass(frozen=True, eq=False)
class Frame:
    snapshot: hf.Snapshot
    recording: hf.Recording
    events: tuple[hf.Event, ...]  # the latest steps, which lead up to the snapshot
    before: hf.Snapshot | None  # one step earlier, if that step was taken on its own
    orders: int  # how many of the window's orders have been taken up
    busy: bool


class Player:
    def __init__(self, setup: hf.Setup, saved: hf.Recording | None) -> None:
        self.run = hf.Run(setup, evaluation_log=saved.evaluation_log if saved else None)
        self.speed = FLAT_OUT  # in steps a second
        self.found = False  # whether the latest search met its goal
        self._saved = saved  # stands in for the run's own recording until it is replayed
        self._events: deque[hf.Event] = deque(maxlen=2 * _WATCHED)
        self._before: hf.Snapshot | None = None

    def frame(self, orders: int, busy: bool) -> Frame:
        snapshot = self.run.snapshot()
        if self._events and self._events[-1].step != snapshot.step:
            self._events.clear()
        before = self._before if self._before and self._before.step == snapshot.step - 1 else None
        recording = self._saved or self.run.recording()
        return Frame(snapshot, recording, tuple(self._events), before, orders, busy)

    def play(self, speed: float | None = None, until: Condition | None = None) -> Task:
        """Play at `speed`, or at whatever `self.speed` is at each moment."""
        owed, last, self.found = 1.0, time.perf_counter(), False
        while not self.run.finished and not self.found:
            pace, now = speed or self.speed, time.perf_counter()
            owed, last = min(owed + (now - last) * min(pace, 1e12), max(1.0, 0.1 * pace), 1e12), now
            steps = int(owed)
            owed -= steps
            if until is None and steps > _WATCHED:
                self.run.advance(steps=steps - _WATCHED, seconds=_LONG_SLICE)
                steps = _WATCHED
            deadline = time.perf_counter() + _SLICE
            for _ in range(steps):
                event = self._watch(alone=steps == 1 or until is not None)
                self.found = bool(event and until and until(event))
                if event is None or self.found or time.perf_counter() > deadline:
                    break
            if not self.run.finished and not self.found:
                wait = max((1 - owed) / pace, _SLICE) - (time.perf_counter() - now)
                yield 0.0 if pace == FLAT_OUT else max(wait, 0.0)

    def finish(self) -> Task:
        self.run.seek(step=self.run.reached.step)
        yield from self.play(FLAT_OUT)

    def step(self, until: hf.Milestone | None) -> Task:
        self.found = until is None
        if until is None:
            self._watch(alone=True)
            return
        while not self.run.finished and not self.found:
            self.found = self.run.advance(until=until, seconds=_SLICE)
            if not self.found:
                yield 0.0
        self._watch_last_steps()

    def seek(self, step: int | None = None, evaluations: int | None = None) -> Task:
        """Go back at once, or forward in slices into the part that has not been run yet."""
        run, reached = self.run, self.run.reached
        goal = reached.step if step is None else min(step, reached.step)
        ahead = step > goal if step is not None else (evaluations or 0) > reached.evaluations
        if evaluations is not None and evaluations >= run.setup.evaluations:
            ahead, evaluations = True, None
        if ahead:
            run.seek(step=goal)
            yield from self._advance(step, evaluations)
        else:
            run.seek(step=step, evaluations=evaluations)
        self._watch_last_steps()

    def replay(self, step: int) -> Task:
        """Catch up with a saved run. `found` then says whether it came out as it was saved."""
        saved, self.found = self._saved, False
        assert saved
        try:
            yield from self._advance(saved.reached.step, None)
            self.found = np.array_equal(self.run.result().X, saved.front.X) and np.array_equal(
                self.run.result().F, saved.front.F
            )
        except hf.HivefrontError:
            pass  # it has left the path of its log
        if not self.found:  # the logged answers belong to other points
            self.run = hf.Run(saved.setup)
        self._saved = None
        yield from self.seek(step=step if self.found else 0)
        self._before = None

    def edit(self, changes: dict[str, object]) -> hf.Recording | None:
        """Change parameters. In the past, return the original, whose future is dropped."""
        original = self.run.recording() if self.run.position < self.run.reached else None
        self.run.edit(**changes)
        self._before = None
        return original

    def _advance(self, step: int | None, evaluations: int | None) -> Task:
        while not self.run.finished:
            now = self.run.position
            steps = None if step is None else step - now.step
            rest = None if evaluations is None else evaluations - now.evaluations
            if any(left is not None and left <= 0 for left in (steps, rest)):
                return
            self.run.advance(rest, steps=steps, seconds=2 * _SLICE)
            yield 0.0

    def _watch(self, alone: bool) -> hf.Event | None:
        if self.run.finished:
            return None
        if self._events and self._events[-1].step != self.run.position.step:
            self._events.clear()
        if alone:
            self._before = self.run.snapshot()
        self._events.extend(self.run.step())
        return self._events[-1]

    def _watch_last_steps(self) -> None:
        self._events.clear()
        if count := min(self.run.position.step, _WATCHED):
            self.run.seek(step=self.run.position.step - count)
            for left in reversed(range(count)):
                self._watch(alone=left == 0)
