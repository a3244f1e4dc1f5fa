"""Plays one run, in slices short enough to be interrupted. It knows nothing of Qt or threads."""

import math
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

import hivefront as hf
from hivefront_gui.live import tour
from hivefront_gui.model.calls import CallSettings
from hivefront_gui.model.lesson import Stop
from hivefront_gui.model.options import Pace
from hivefront_gui.story.beats import Beat, start_of_beat, watch_beat

# Each slice of a task yields the seconds to wait before the next.
Task = Iterator[float]

NO_LIMIT = math.inf
_SLICE = 1 / 60
_LONG_SLICE = 0.1  # without a limit, fewer frames leave the processor to the run
_FRAME_AT_SPEED = 1 / 30
_WATCHED = 6  # steps at the end of each slice
_MOST_RETOLD = 200  # steps of the scattering, while the user scrubs
_SECONDS_BETWEEN_STOPS = 1.5
_SECONDS_TO_THE_END = 4.0
_SLOWEST_TO_A_STOP = 40.0  # steps a second
_SECONDS_BETWEEN_RARE_ROLES = 1.5
_ROUNDING = 1e-12  # as a share of a column's largest value
_LONGEST_REPLAYED = 2_000_000  # budget; in a longer run, watching a past step again takes too long


class Tempo(NamedTuple):
    pace: Pace = Pace.AUTOMATIC
    haste: float = 1.0  # multiplies the speed of every pace but full speed
    steps_a_second: float = NO_LIMIT  # at full speed


@dataclass(frozen=True, eq=False)
class Frame:
    snapshot: hf.Snapshot
    recording: hf.Recording
    events: tuple[hf.Event, ...]  # recent steps that were watched; the last leads to the snapshot
    beat: Beat | None  # the latest steps, where they are told with a caption
    seconds: float  # over which the beat plays; 0 for a still
    orders: int  # how many of the window's orders have been taken up
    busy: bool
    owed: int  # answers that workers have yet to give

    @property
    def replaying(self) -> bool:
        """Whether a saved run is still on its way to where it was left."""
        return self.orders < 0


class Player:
    """Turns orders into tasks.

    tempo: the one that the user has chosen.
    found: whether the latest search met its goal.
    """

    def __init__(
        self, setup: hf.Setup, saved: hf.Recording | None, calls: CallSettings | None = None
    ) -> None:
        self._calls = calls or CallSettings()
        self.run = self._calls.new_run(setup, saved)
        self.tempo = Tempo()
        self.found = False
        self._saved = saved  # stands in for the run's own recording until it is replayed
        self._events: deque[hf.Event] = deque(maxlen=2 * _WATCHED)
        self._rare_event: hf.Event | None = None  # a scout or migrant since the last frame
        self._beat: Beat | None = None
        self._beat_seconds = 0.0
        self._stops: dict[tuple[Stop, ...], int] = {}  # the step that each way led to

    def recording(self) -> hf.Recording:
        return self._saved or self.run.recording()

    def frame(self, orders: int, busy: bool, owed: int = 0) -> Frame:
        snapshot = self.run.snapshot()
        self._drop_old_events()
        if not self._beat_is_current():
            self._beat = None
        events = (self._rare_event, *self._events) if self._rare_event else tuple(self._events)
        self._rare_event = None
        return Frame(
            snapshot,
            self.recording(),
            events,
            self._beat,
            self._beat_seconds if self._beat else 0.0,
            orders,
            busy,
            owed,
        )

    def play(self) -> Task:
        """Play at whatever the tempo is at each moment."""
        while not self.run.finished:
            pace = self.tempo.pace
            if pace == Pace.AUTOMATIC:
                task = self._tour()
            elif pace == Pace.FULL_SPEED:
                task = self._play_at_speed(lambda: self.tempo.steps_a_second)
            else:
                task = self._tell_and_wait(pace)
            for wait in task:
                yield wait
                if self.tempo.pace != pace:
                    break
        self._beat = None

    def finish(self) -> Task:
        self.run.seek(step=self.run.reached.step)
        yield from self._play_at_speed(lambda: NO_LIMIT)
        self._beat = None

    def rest(self) -> Task:
        """Stay here, with the latest step told."""
        if not self._beat_is_current():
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
            yield from self._tell(pace, end, seconds=0.0)

    def step_to(self, milestone: hf.Milestone) -> Task:
        self.found = False
        while not self.run.finished and not self.found:
            self.found = self.run.advance(until=milestone, seconds=_SLICE)
            if not self.found:
                yield 0.0
        yield from self._retell(still=not self.found)

    def tell_highlight(self, number: int) -> Task:
        """Tell the next of the `tour.HIGHLIGHTS`. From the start, they show each role once."""
        rare_role = tour.rare_role(self.run.setup.algorithm)
        if rare_role and number == tour.HIGHLIGHTS - 1:
            yield from self.step_to(rare_role)
            return
        yield from self.step_to_phase(tour.highlighted_phase(self.run.setup.algorithm, number))

    def step_to_phase(self, phase: hf.Phase | None) -> Task:
        """Tell the next step of a phase, or with None simply the next step."""
        while phase not in (None, self.run.snapshot().phase) and not self.run.finished:
            self.run.advance(until=hf.Milestone.PHASE, seconds=_SLICE)
            yield 0.0
        if not self.run.finished:
            yield from self._tell_a_real_try()

    def skip(self, evaluations: int) -> Task:
        """Go forward to so many evaluations, as a slice at speed does."""
        self._beat = None
        last = evaluations >= self.run.setup.evaluations
        yield from self._advance(None, None if last else evaluations - _WATCHED)
        while self.run.position.evaluations < evaluations and self._watch_step():
            yield 0.0

    def seek(self, step: int | None = None, evaluations: int | None = None) -> Task:
        """Go back at once, or forward in slices into the part that has not been run yet."""
        run, reached = self.run, self.run.reached
        if evaluations is not None and evaluations >= run.setup.evaluations:
            evaluations = None
            ahead = True
        elif step is not None:
            ahead = step > reached.step
        else:
            ahead = (evaluations or 0) > reached.evaluations
        if ahead:
            run.seek(step=reached.step)
            yield from self._advance(step, evaluations)
        else:
            run.seek(step=step, evaluations=evaluations)
        yield from self._retell()

    def travel(self, stops: Sequence[Stop], shown: bool) -> Task:
        """Go from the start by way of a lesson's stops. If `shown`, the last leg is played."""
        self.run.seek(step=0)
        for count, stop in enumerate(stops, 1):
            way = tuple(stops[:count])
            played = shown and count == len(stops)
            if way in self._stops and not played:
                self.run.seek(step=self._stops[way])
                self.found = True
                continue
            yield from self._search(stop, self._speed_to(stop) if played else NO_LIMIT)
            if self.found:
                self._stops[way] = self.run.position.step
        yield from self._retell(still=not shown)

    def replay(self, step: int) -> Task:
        """Catch up with a saved run. `found` then says whether it came out as it was saved."""
        saved = self._saved
        assert saved
        self.found = False
        try:
            # An algorithm that has changed since may take other steps for the same evaluations.
            yield from self._advance(saved.reached.step, saved.reached.evaluations + 1)
            yield from self._advance(None, saved.reached.evaluations)
            front = self.run.result()
            self.found = _same_but_for_rounding(front, saved.front)
        except hf.HivefrontError:
            pass  # it has left the path of its log
        if not self.found:
            step = self.run.position.step
            if not saved.has_designs:  # the logged answers belong to other points
                self.run = self._calls.new_run(saved.setup)
                step = 0
        self._saved = None
        yield from self.seek(step=step)

    def edit(self, changes: dict[str, object]) -> hf.Recording | None:
        """Change parameters. In the past, return the original, whose future is dropped."""
        original = self.run.recording() if self.run.position < self.run.reached else None
        self.run.edit(**changes)
        self._stops.clear()
        if self._beat and self._beat_is_current():
            *earlier, last = self._beat.acts
            last = replace(last, after=self.run.snapshot())  # the grid may have changed
            self._beat = replace(self._beat, acts=(*earlier, last))
        return original

    def _tour(self) -> Task:
        """Play from here to the end at the automatic pace."""
        run = self.run
        seconds = 0.0
        from_the_start = run.snapshot().cycle <= 1
        for telling in tour.first_cycle(run):
            seconds += telling.seconds
            yield from self._tell_automatically(telling)
        setup = run.setup
        rare_step = (yield from tour.find_rare_role(run.recording())) or 0
        for telling in tour.later_phases(rare_step) if from_the_start else ():
            if run.finished:
                return
            seconds += telling.seconds
            # The first scout or migrant gets a caption of its own, below.
            last_step = rare_step - 1 if rare_step > run.position.step else None
            if last_step == run.position.step:
                break
            yield from self._tell_automatically(telling, last_step)
        even = tour.Acceleration.to_the_end(setup.evaluations)
        if rare_step > run.position.step:
            hurried = even.hurried(run.position.step, rare_step, seconds)
            yield from self._accelerate(hurried, rare_step - 1)
            if run.setup.edits == setup.edits and not run.finished:
                yield from self._tell_automatically(tour.Telling(Pace.BEE, tour.RARE_ROLE_SECONDS))
        yield from self._accelerate(even)

    def _tell_automatically(self, telling: tour.Telling, last_step: int | None = None) -> Task:
        yield from self._tell_and_wait(telling.pace, last_step, telling.seconds)

    def _accelerate(self, acceleration: tour.Acceleration, last_step: int | None = None) -> Task:
        def speed() -> float:
            return self.tempo.haste * acceleration.steps_a_second(self.run.position.step)

        yield from self._play_at_speed(speed, last_step)

    def _tell_and_wait(
        self, pace: Pace, last_step: int | None = None, seconds: float | None = None
    ) -> Task:
        """The beat follows the speed that the user sets meanwhile."""
        if self.tempo.pace == Pace.AUTOMATIC and pace == Pace.BEE:
            yield from self._tell_a_real_try(seconds)
        else:
            yield from self._tell(pace, last_step, seconds)
        assert self._beat
        left = seconds or self._beat.seconds
        last = time.perf_counter()
        while left > 0:
            haste = self.tempo.haste
            yield left / haste
            now = time.perf_counter()
            left -= (now - last) * haste
            last = now

    def _play_at_speed(self, speed: Callable[[], float], last_step: int | None = None) -> Task:
        """Take so many steps a second. The last few of each slice are watched."""
        due = 1.0  # steps
        last = rare_role_seen = time.perf_counter()
        while not self.run.finished and self.run.position.step != last_step:
            rate = speed()
            now = time.perf_counter()
            due += (now - last) * min(rate, 1e12)
            due = min(due, max(1.0, _LONG_SLICE * rate), 1e12)
            last = now
            steps = int(due)
            if last_step is not None:
                steps = min(steps, last_step - self.run.position.step)
            due -= steps
            if steps > _WATCHED:
                wanted = rate != NO_LIMIT and now > rare_role_seen + _SECONDS_BETWEEN_RARE_ROLES
                if self._advance_unwatched(steps - _WATCHED, wanted):
                    rare_role_seen = now
                if time.perf_counter() > now + 3 * _LONG_SLICE:  # a slow call: show it first
                    yield 0.0
            deadline = time.perf_counter() + _SLICE
            for _ in range(min(steps, _WATCHED)):
                if self._watch_step() is None or time.perf_counter() > deadline:
                    break
            if not self.run.finished:
                wait = max((1 - due) / rate, _FRAME_AT_SPEED) - (time.perf_counter() - now)
                yield 0.0 if rate == NO_LIMIT else max(wait, 0.0)

    def _advance_unwatched(self, steps: int, catch_rare_role: bool) -> bool:
        """Scouts and migrants are too rare to be among the watched steps, so one can be caught."""
        run, setup = self.run, self.run.setup
        cheap = setup.problem.compiled and setup.evaluations <= _LONGEST_REPLAYED
        milestone = tour.rare_role(setup.algorithm) if catch_rare_role and cheap else None
        end = run.position.step + steps
        if not run.advance(steps=steps, until=milestone, seconds=_LONG_SLICE):
            return False
        (self._rare_event,) = run.recent_events(1)
        run.advance(steps=end - run.position.step, seconds=_LONG_SLICE)
        return True

    def _speed_to(self, stop: Stop) -> float:
        goal = stop.after if stop.until else self.run.setup.evaluations
        seconds = _SECONDS_BETWEEN_STOPS if stop.until else _SECONDS_TO_THE_END
        return max((goal - self.run.position.evaluations) / seconds, _SLOWEST_TO_A_STOP)

    def _search(self, stop: Stop, speed: float) -> Task:
        self.found = False
        began = time.perf_counter()
        first = self.run.position.step
        while not self.run.finished and not self.found:
            now = time.perf_counter()
            due = int(min((now - began + _SLICE) * speed, 1e9)) + first - self.run.position.step
            early = stop.after - 1 - self.run.position.evaluations
            if (early > 0 or not stop.until) and due > _WATCHED:
                evaluations = early if stop.until else None
                self.run.advance(evaluations, steps=due - _WATCHED, seconds=_SLICE)
                due = _WATCHED
            for _ in range(due):
                event = self._watch_step()
                self.found = bool(event and stop.met_by(event))
                if event is None or self.found or time.perf_counter() > now + 2 * _SLICE:
                    break
            if not self.run.finished and not self.found:
                yield 0.0 if speed == NO_LIMIT else _FRAME_AT_SPEED

    def _advance(self, step: int | None, evaluations: int | None) -> Task:
        while not self.run.finished:
            now = self.run.position
            steps = None if step is None else step - now.step
            rest = None if evaluations is None else evaluations - now.evaluations
            if any(left is not None and left <= 0 for left in (steps, rest)):
                return
            self.run.advance(rest, steps=steps, seconds=2 * _SLICE)
            yield 0.0

    def _watch_step(self) -> hf.Event | None:
        if self.run.finished:
            return None
        self._drop_old_events()
        self._events.extend(self.run.step())
        return self._events[-1]

    def _tell(self, pace: Pace, last_step: int | None = None, seconds: float | None = None) -> Task:
        """Take the next beat. With 0 `seconds` it is a still."""
        self._drop_old_events()
        self._beat = yield from watch_beat(self.run, pace, last_step)
        if seconds is None:
            seconds = self._beat.seconds
        self._beat_seconds = seconds / self.tempo.haste
        self._events.extend(event for act in self._beat.acts for event in act.events)

    def _tell_a_real_try(self, seconds: float | None = None) -> Task:
        """Tell the next step. A bee that does not move is a poor example, so pass over it."""
        while True:
            yield from self._tell(Pace.BEE, seconds=seconds)
            event = self._events[-1]
            ends_phase = hf.Milestone.PHASE in event.milestones
            if ends_phase or self.run.finished or not tour.is_step_of_zero(event):
                return

    def _retell(self, still: bool = True) -> Task:
        """Take the latest steps again, watched. The end of a run has a caption of its own."""
        run, end = self.run, self.run.position.step
        self._beat = None
        if end == 0 or run.finished:
            return
        self._events.clear()
        run.seek(step=end - _WATCHED)
        while run.position.step < end - 1:
            self._watch_step()
        if end <= _MOST_RETOLD and run.snapshot().phase == hf.Phase.INITIAL:
            run.seek(step=0)
        yield from self._tell(Pace.BEE, end, seconds=0.0 if still else None)

    def _beat_is_current(self) -> bool:
        return self._beat is not None and self._beat.acts[-1].after.step == self.run.position.step

    def _drop_old_events(self) -> None:
        if self._events and self._events[-1].step != self.run.position.step:
            self._events.clear()


def _same_but_for_rounding(front: hf.Result, saved: hf.Result) -> bool:
    """The run may have been saved on another system, whose `sin` differs in the last bit."""
    for now, before in ((front.X, saved.X), (front.F, saved.F)):
        if now.shape != before.shape:
            return False
        allowed = _ROUNDING * np.abs(before).max(axis=0, initial=0.0)
        if not (np.abs(now - before) <= allowed).all():
            return False
    return True
