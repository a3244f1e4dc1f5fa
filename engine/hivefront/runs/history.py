"""What a run keeps of its past: checkpoints to go back to, and fronts to draw."""

import bisect
import copy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats, state_bytes
from hivefront.runs.stepper import NEVER, Checkpoint

CHECKPOINT_BYTES = 100 * 2**20
EVEN_SAMPLES = 100
EARLY_SAMPLES = 20  # within the first tenth of the budget, where the front changes most


@dataclass(frozen=True, eq=False)
class Sample:
    """The archive's objectives at one moment."""

    step: int
    evaluations: int
    F: Floats
    feasible: bool


class Position(NamedTuple):
    """A moment of a run: the steps taken, and the evaluations spent."""

    step: int
    evaluations: int


class History:
    """Samples fall at fixed shares of the budget, so their number does not grow with it.

    Each sample comes with a checkpoint. Checkpoints are thinned when they take too much memory.
    """

    def __init__(self, start: Checkpoint, budget: int, *, sampled: bool) -> None:
        self._sample_times = _sample_times(budget) if sampled else []
        self._checkpoints = [start]
        self._archive_slots = 0  # when a checkpoint's size was last measured
        self._checkpoint_bytes = 0
        self.samples: list[Sample] = []

    @property
    def start(self) -> Checkpoint:
        return self._checkpoints[0]

    def next_sample_at(self) -> int:
        """Return the number of evaluations at which the next sample is due."""
        taken = len(self.samples)
        return self._sample_times[taken] if taken < len(self._sample_times) else NEVER

    def add(self, sample: Sample, checkpoint: Checkpoint) -> None:
        self.samples.append(sample)
        self._checkpoints.append(checkpoint)
        slots = len(checkpoint.hive.archive.slots)
        if slots != self._archive_slots:  # only the archive can grow
            self._checkpoint_bytes = state_bytes(checkpoint)
            self._archive_slots = slots
        if len(self._checkpoints) * self._checkpoint_bytes > CHECKPOINT_BYTES:
            self._thin()

    def latest(self, step: int, evaluations: int) -> Checkpoint:
        """Return the last checkpoint that is past neither limit."""

        def is_past(checkpoint: Checkpoint) -> bool:
            position = position_of(checkpoint)
            return position.step > step or position.evaluations > evaluations

        first_past = bisect.bisect_left(self._checkpoints, True, key=is_past)
        return self._checkpoints[max(first_past - 1, 0)]

    def up_to(self, step: int) -> "History":
        """Return a history that ends at `step`. It shares its arrays with this one."""
        earlier: History = copy.copy(self)
        earlier._checkpoints = [
            each for each in self._checkpoints if position_of(each).step <= step
        ]
        earlier.samples = [sample for sample in self.samples if sample.step <= step]
        return earlier

    def restarted(self, start: Checkpoint) -> "History":
        """Return a history that has only this new start."""
        fresh: History = self.up_to(0)
        fresh._checkpoints = [start]
        return fresh

    def _thin(self) -> None:
        """Drop the checkpoint whose loss leaves the shortest gap."""
        steps = np.array([position_of(each).step for each in self._checkpoints])
        if len(steps) > 2:
            gaps = steps[2:] - steps[:-2]
            del self._checkpoints[1 + int(np.argmin(gaps))]


def _sample_times(budget: int) -> list[int]:
    even = np.linspace(0, budget, EVEN_SAMPLES + 1)[1:]
    early = np.geomspace(1, max(1, budget / 10), EARLY_SAMPLES)
    times = np.unique(np.ceil(np.concatenate([early, even])).astype(np.int64))
    return [int(time) for time in times if time < budget]


def position_of(checkpoint: Checkpoint) -> Position:
    clock = checkpoint.hive.clock
    return Position(int(clock.step), int(clock.evaluations))
