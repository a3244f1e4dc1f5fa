"""A run's past as plain data, which can be drawn, compared and saved without the run."""

import bisect
from collections.abc import Mapping
from dataclasses import dataclass, field

from hivefront.core.arrays import Floats, Ints
from hivefront.runs.answer_log import Failures, has_all_designs
from hivefront.runs.history import Position, Sample
from hivefront.runs.result import Result
from hivefront.runs.setup import Setup


@dataclass(frozen=True, eq=False)
class Recording:
    """A run up to its furthest moment.

    Attributes:
        setup: The run's setup.
        reached: The furthest moment so far.
        finished: Whether that is the end of the run.
        front: The front at that moment.
        samples: Earlier fronts, and last that one.
        marks: Rows of (step, evaluations), under "scout", "migration" and "edit".
        evaluation_log: A Python problem's answers, each followed by its design, so that a replay
            needs no calls.
        failures: Why calls in that log failed, by the evaluation's number from 1.
        model: A checkpoint's fingerprint of the code and the values that gave those answers.
    """

    setup: Setup
    reached: Position
    finished: bool
    front: Result
    samples: tuple[Sample, ...]
    marks: Mapping[str, Ints]
    evaluation_log: Floats | None = None
    failures: Failures = field(default_factory=dict)
    model: Mapping[str, str] = field(default_factory=dict)

    @property
    def has_designs(self) -> bool:
        """Whether there is a log with every design. In old files, only a replay finds them."""
        return self.evaluation_log is not None and has_all_designs(self.evaluation_log)

    def sample_at(self, evaluations: float) -> Sample | None:
        """Return the last sample taken within this many evaluations."""
        count = bisect.bisect_right(self.samples, evaluations, key=lambda each: each.evaluations)
        return self.samples[count - 1] if count else None
