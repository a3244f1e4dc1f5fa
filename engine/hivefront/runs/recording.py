"""A run's past as plain data, which can be drawn, compared and saved without the run."""

import bisect
from collections.abc import Mapping
from dataclasses import dataclass

from hivefront.core.arrays import Floats, Ints
from hivefront.runs.history import Position, Sample
from hivefront.runs.result import Result
from hivefront.runs.setup import Setup


@dataclass(frozen=True, eq=False)
class Recording:
    setup: Setup
    reached: Position  # the furthest moment so far
    finished: bool
    front: Result  # at that moment
    samples: tuple[Sample, ...]  # the last is of that moment too
    marks: Mapping[str, Ints]  # rows of (step, evaluations) under "scout", "migration" and "edit"
    evaluation_log: Floats | None = None  # a Python problem's answers, so that replays need none

    def sample_at(self, evaluations: float) -> Sample | None:
        """Return the last sample taken within this many evaluations."""
        count = bisect.bisect_right(self.samples, evaluations, key=lambda each: each.evaluations)
        return self.samples[count - 1] if count else None
