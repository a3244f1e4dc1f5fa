"""A beat is what one caption tells: a bee's move, a phase or a cycle."""

import time
from collections.abc import Generator, Sequence
from dataclasses import dataclass

import hivefront as hf
from hivefront_gui.model.options import Pace
from hivefront_gui.story.acts import HOLD, Act
from hivefront_gui.story.captions import Caption, caption_of

_WORDS_A_SECOND = 6.0
_SHORTEST_SECONDS = 1.6
_LONGEST_SECONDS = 8.0
_SECONDS_AN_ACT = 0.9
_MIGRATION_FACTOR = 1.5  # a migration gets more time: it is rare, and there is much to see
_MOST_EVENTS = 3000  # a larger cycle is told in parts
_SECONDS_BETWEEN_YIELDS = 0.1  # so that slow steps do not keep the window's orders waiting
_FIRST_LOOK_BACK = 64  # steps
_BEAT_ENDS = {Pace.PHASE: hf.Milestone.PHASE, Pace.CYCLE: hf.Milestone.CYCLE}


@dataclass(frozen=True, eq=False)
class Beat:
    """Acts that are shown one after another, under one caption."""

    acts: tuple[Act, ...]
    caption: Caption

    @classmethod
    def of(cls, acts: Sequence[Act]) -> "Beat":
        return cls(tuple(acts), caption_of(acts))

    @property
    def seconds(self) -> float:
        """Long enough to read the caption, and to see each act."""
        reading = len(self.caption.text.split()) / _WORDS_A_SECOND
        if self.acts[-1].phase == hf.Phase.MIGRATION:
            reading *= _MIGRATION_FACTOR
        watching = _SECONDS_AN_ACT * len(self.acts)
        return min(max(reading, watching, _SHORTEST_SECONDS), _LONGEST_SECONDS)

    def share_at(self, progress: float = HOLD) -> float:
        """Say how much of the beat has passed when its last act has come so far."""
        return (len(self.acts) - 1 + progress) / len(self.acts)

    def moment(self, share: float) -> tuple[Act, float]:
        """Return the act on show when so much of the beat has passed, and its progress."""
        place = min(int(share * len(self.acts)), len(self.acts) - 1)
        return self.acts[place], share * len(self.acts) - place


def watch_beat(
    run: hf.Run, pace: Pace, last_step: int | None = None
) -> Generator[float, None, Beat]:
    """Take the next beat's steps, and return the beat. The initial phase is always a single act."""
    acts: list[Act] = []
    events: list[hf.Event] = []
    before = run.snapshot()
    last_yield = time.perf_counter()
    while True:
        events += run.step()
        event = events[-1]
        single_step = pace not in _BEAT_ENDS and event.phase != hf.Phase.INITIAL
        must_stop = single_step or run.finished or event.step == last_step
        if must_stop or hf.Milestone.PHASE in event.milestones:
            after = run.snapshot()
            acts.append(Act(before, tuple(events), after))
            before = after
            events = []
            complete = pace != Pace.CYCLE or hf.Milestone.CYCLE in event.milestones
            too_long = event.step - acts[0].before.step >= _MOST_EVENTS
            if must_stop or complete or too_long:
                return Beat.of(acts)
        if time.perf_counter() - last_yield > _SECONDS_BETWEEN_YIELDS:
            yield 0.0
            last_yield = time.perf_counter()


def start_of_beat(run: hf.Run, pace: Pace, end: int) -> int:
    """Find the last step before the beat that contains step `end`. It moves the run."""
    run.seek(step=end - 1)
    if pace not in _BEAT_ENDS:
        return 0 if run.snapshot().phase == hf.Phase.INITIAL else end - 1
    # Replay the steps before `end`. If no beat ends among them, look further back.
    look_back = _FIRST_LOOK_BACK
    while True:
        run.seek(step=max(end - look_back, 0))
        start = 0 if end <= look_back else None
        while (steps_left := end - 1 - run.position.step) > 0:
            if run.advance(steps=steps_left, until=_BEAT_ENDS[pace]):
                start = run.position.step
        if start is not None:
            return start
        look_back *= 4
