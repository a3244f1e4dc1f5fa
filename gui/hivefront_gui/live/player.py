"""Plays one run, in slices short enough to be interrupted. It knows nothing of Qt or threads."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import hivefront as hf
from hivefront_gui.model.lesson import Stop
from hivefront_gui.model.options import Pace
from hivefront_gui.story.beats import Beat, start_of_beat, watch_beat

# Each slice of a task yields the seconds to wait before the next.
Task = Iterator[float]

NO_LIMIT = math.inf
_SLICE = 1 / 60
_LONG_SLICE = 0.1  # without a limit, fewer frames leave the processor to the run
_WATCHED = 12  # steps at the end of each slice
_MOST_RETOLD = 200  # steps of the scattering, while the user scrubs
_SECONDS_BETWEEN_STOPS, _SECONDS_TO_THE_END, _SLOWEST_JOURNEY = 1.5, 4.0, 40.0


class Tempo(NamedTuple):
    pace: Pace = Pace.BEE
    haste: float = 1.0  # divides the length of a beat
    steps_a_second: float = NO_LIMIT  # flat out


@dataclass(frozen=True, eq=False)
class Frame:
    snapshot: hf.Snapshot
    recording: hf.Recording
    events: tuple[hf.Event, ...]  # the latest steps, which lead up to the snapshot
    beat: Beat | None  # the same, where they are told and not only glimpsed
    seconds: float  # over which the beat plays; 0 for a still
    orders: int  # how many of the window's orders have been taken up
    busy: bool
    owed: int = 0  # answers that workers have yet to give

    @property
    def replaying(self) -> bool:
        """Whether a saved run is still on its way to where it was left."""
        return self.orders < 0


class Player:
    def __init__(self, setup: hf.Setup, saved: hf.Recording | None, workers: int = 1) -> None:
        log, self._workers = saved.evaluation_log if saved else None, workers
        self.run = hf.Run(setup, evaluation_log=log, workers=workers)
        self.tempo = Tempo()
        self.found = False  # whether the latest search met its goal
        self._saved = saved  # stands in for the run's own recording until it is replayed
        self._events: deque[hf.Event] = deque(maxlen=2 * _WATCHED)
        self._beat: Beat | None = None
        self._still = False
        self._stops: dict[tuple[Stop, ...], int] = {}  # the step that each way led to

    def frame(self, orders: int, busy: bool, owed: int = 0) -> Frame:
        snapshot = self.run.snapshot()
        if self._events and self._events[-1].step != snapshot.step:
            self._events.clear()
        if self._beat and self._beat.acts[-1].after.step != snapshot.step:
            self._beat = None
        beat, recording = self._beat, self._saved or self.run.recording()
        seconds = beat.seconds / self.tempo.haste if beat and not self._still else 0.0
        return Frame(snapshot, recording, tuple(self._events), beat, seconds, orders, busy, owed)

    def play(self) -> Task:
        """Play at whatever the tempo is at each moment."""
        while not self.run.finished:
            if (pace := self.tempo.pace) == Pace.FLAT_OUT:
                yield from self._rush(
                    lambda: self.tempo.steps_a_second if self.tempo.pace == Pace.FLAT_OUT else 0
                )
                continue
            yield from self._tell(pace)
            left, last = self._beat.seconds if self._beat else 0.0, time.perf_counter()
            while left > 0 and self.tempo.pace == pace:
                yield left / (haste := self.tempo.haste)
                now = time.perf_counter()
                left, last = left - (now - last) * haste, now
        self._beat = None

    def finish(self) -> Task:
        self.run.seek(step=self.run.reached.step)
        yield from self._rush(lambda: NO_LIMIT)
        self._beat = None

    def rest(self) -> Task:
        """Stay here, with the latest step told."""
        if self._beat is None or self._beat.acts[-1].after.step != self.run.position.step:
            yield from self._retell()

    def step(self) -> Task:
        if not self.run.finished:
            yield from self._tell(self.tempo.pace)

    def step_back(self) -> Task:
        """Undo the latest beat, and show the one before it."""
        run, pace = self.run, self.tempo.pace
        end = start_of_beat(run, pace, run.position.step) if run.position.step else 0
        run.seek(step=start_of_beat(run, pace, end) if end else 0)
        while run.position.step < end:
            yield from self._tell(pace, end, still=True)

    def step_to(self, milestone: hf.Milestone) -> Task:
        self.found = False
        while not self.run.finished and not self.found:
            self.found = self.run.advance(until=milestone, seconds=_SLICE)
            if not self.found:
                yield 0.0
        yield from self._retell(still=not self.found)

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
        yield from self._retell()

    def travel(self, stops: Sequence[Stop], shown: bool) -> Task:
        """Go from the start by way of a lesson's stops. If `shown`, the last leg is played."""
        self.run.seek(step=0)
        for count, stop in enumerate(stops, 1):
            way = tuple(stops[:count])
            if way in self._stops and not (shown and count == len(stops)):
                self.run.seek(step=self._stops[way])
                self.found = True
                continue
            goal = stop.after if stop.until else self.run.setup.evaluations
            seconds = _SECONDS_BETWEEN_STOPS if stop.until else _SECONDS_TO_THE_END
            speed = (goal - self.run.position.evaluations) / seconds
            watched = shown and count == len(stops)
            yield from self._search(stop, max(speed, _SLOWEST_JOURNEY) if watched else NO_LIMIT)
            if self.found:
                self._stops[way] = self.run.position.step
        yield from self._retell(still=not shown)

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
            self.run = hf.Run(saved.setup, workers=self._workers)
        self._saved = None
        yield from self.seek(step=step if self.found else 0)

    def edit(self, changes: dict[str, object]) -> hf.Recording | None:
        """Change parameters. In the past, return the original, whose future is dropped."""
        original = self.run.recording() if self.run.position < self.run.reached else None
        self.run.edit(**changes)
        self._stops.clear()
        if (beat := self._beat) and beat.acts[-1].after.step == self.run.position.step:
            last = replace(beat.acts[-1], after=self.run.snapshot())  # the grid may have changed
            self._beat = replace(beat, acts=(*beat.acts[:-1], last))
        return original

    def _search(self, stop: Stop, speed: float) -> Task:
        self.found, began, first = False, time.perf_counter(), self.run.position.step
        while not self.run.finished and not self.found:
            now = time.perf_counter()
            owed = int(min((now - began + _SLICE) * speed, 1e9)) + first - self.run.position.step
            early = stop.after - 1 - self.run.position.evaluations
            if (early > 0 or not stop.until) and owed > _WATCHED:
                evaluations = early if stop.until else None
                self.run.advance(evaluations, steps=owed - _WATCHED, seconds=_SLICE)
                owed = _WATCHED
            for _ in range(owed):
                event = self._glimpse()
                self.found = bool(event and stop.met_by(event))
                if event is None or self.found or time.perf_counter() > now + 2 * _SLICE:
                    break
            if not self.run.finished and not self.found:
                yield 0.0 if speed == NO_LIMIT else _SLICE

    def _rush(self, speed: Callable[[], float]) -> Task:
        """Take so many steps a second, until that number is 0."""
        owed, last = 1.0, time.perf_counter()
        while not self.run.finished and (rate := speed()):
            now = time.perf_counter()
            owed, last = min(owed + (now - last) * min(rate, 1e12), max(1.0, 0.1 * rate), 1e12), now
            steps = int(owed)
            owed -= steps
            if steps > _WATCHED:
                self.run.advance(steps=steps - _WATCHED, seconds=_LONG_SLICE)
                if time.perf_counter() > now + 3 * _LONG_SLICE:  # a slow call: show it first
                    yield 0.0
            deadline = time.perf_counter() + _SLICE
            for _ in range(min(steps, _WATCHED)):
                if self._glimpse() is None or time.perf_counter() > deadline:
                    break
            if not self.run.finished:
                wait = max((1 - owed) / rate, _SLICE) - (time.perf_counter() - now)
                yield 0.0 if rate == NO_LIMIT else max(wait, 0.0)

    def _advance(self, step: int | None, evaluations: int | None) -> Task:
        while not self.run.finished:
            now = self.run.position
            steps = None if step is None else step - now.step
            rest = None if evaluations is None else evaluations - now.evaluations
            if any(left is not None and left <= 0 for left in (steps, rest)):
                return
            self.run.advance(rest, steps=steps, seconds=2 * _SLICE)
            yield 0.0

    def _glimpse(self) -> hf.Event | None:
        if self.run.finished:
            return None
        if self._events and self._events[-1].step != self.run.position.step:
            self._events.clear()
        self._events.extend(self.run.step())
        return self._events[-1]

    def _tell(self, pace: Pace, last_step: int | None = None, still: bool = False) -> Task:
        if self._events and self._events[-1].step != self.run.position.step:
            self._events.clear()
        self._beat, self._still = (yield from watch_beat(self.run, pace, last_step)), still
        self._events.extend(event for act in self._beat.acts for event in act.events)

    def _retell(self, still: bool = True) -> Task:
        """Take the latest steps again, watched. The end of a run is left to speak for itself."""
        run, end, self._beat = self.run, self.run.position.step, None
        if end == 0 or run.finished:
            return
        self._events.clear()
        run.seek(step=end - _WATCHED)
        while run.position.step < end - 1:
            self._glimpse()
        if end <= _MOST_RETOLD and run.snapshot().phase == hf.Phase.INITIAL:
            run.seek(step=0)
        yield from self._tell(Pace.BEE, end, still)
