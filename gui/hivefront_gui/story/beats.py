"""A beat is what one caption tells: a bee's move, a phase or a cycle."""

import time
from collections.abc import Generator, Sequence
from dataclasses import dataclass

import hivefront as hf
from hivefront_gui.model.options import Pace
from hivefront_gui.story.acts import HOLD, Act
from hivefront_gui.story.captions import Caption, caption_of

_WORDS_A_SECOND, _SHORTEST, _LONGEST = 6.0, 1.6, 8.0
_SECONDS_AN_ACT = 0.9
_MOST_EVENTS = 3000  # a larger cycle is told in parts
_PATIENCE = 0.1  # seconds after which the watching of slow steps gives way to other orders
_ENDS = {Pace.PHASE: hf.Milestone.PHASE, Pace.CYCLE: hf.Milestone.CYCLE}


@dataclass(frozen=True, eq=False)
class Beat:
    acts: tuple[Act, ...]
    caption: Caption

    @classmethod
    def of(cls, acts: Sequence[Act]) -> "Beat":
        return cls(tuple(acts), caption_of(acts))

    @property
    def seconds(self) -> float:
        """Long enough to read the caption, and to see each act."""
        reading = len(self.caption.text.split()) / _WORDS_A_SECOND
        if self.acts[-1].phase == hf.Phase.MIGRATION:  # rare, and with much to see
            reading *= 1.5
        return min(max(reading, _SHORTEST, _SECONDS_AN_ACT * len(self.acts)), _LONGEST)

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
    """Take the next beat's steps. The scattering of the sources is always a single act."""
    acts: list[Act] = []
    events: list[hf.Event] = []
    before, rested = run.snapshot(), time.perf_counter()
    while True:
        events += run.step()
        event = events[-1]
        alone = pace not in _ENDS and event.phase != hf.Phase.INITIAL
        over = alone or run.finished or event.step == last_step
        if over or hf.Milestone.PHASE in event.milestones:
            acts.append(Act(before, tuple(events), before := run.snapshot()))
            events = []
            over |= pace != Pace.CYCLE or hf.Milestone.CYCLE in event.milestones
            if over or event.step - acts[0].before.step >= _MOST_EVENTS:
                return Beat.of(acts)
        if time.perf_counter() - rested > _PATIENCE:
            yield 0.0
            rested = time.perf_counter()


def start_of_beat(run: hf.Run, pace: Pace, end: int) -> int:
    """Find the step after which the beat began that holds step `end`. It moves the run."""
    run.seek(step=end - 1)
    if pace not in _ENDS:
        return 0 if run.snapshot().phase == hf.Phase.INITIAL else end - 1
    reach = 64
    while True:
        run.seek(step=max(end - reach, 0))
        start = 0 if end <= reach else None
        while (left := end - 1 - run.position.step) > 0:
            if run.advance(steps=left, until=_ENDS[pace]):
                start = run.position.step
        if start is not None:
            return start
        reach *= 4
