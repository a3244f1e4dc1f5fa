"""What a run keeps of its past: checkpoints to go back to, and fronts to draw."""

import bisect
import copy
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hivefront.core.arrays import Floats, state_bytes
from hivefront.runs.stepper import NEVER, Checkpoint

CHECKPOINT_BYTES = 100 * 2**20
EVEN_SAMPLES, EARLY_SAMPLES = 100, 20


@dataclass(frozen=True, eq=False)
class Sample:
    """The archive's objectives at one moment."""

    step: int
    evaluations: int
    F: Floats
    feasible: bool


class Position(NamedTuple):
    step: int
    evaluations: int


class History:
    """Samples fall at fixed shares of the budget, so their number does not grow with it."""

    def __init__(self, start: Checkpoint, budget: int, sampled: bool) -> None:
        even = np.linspace(0, budget, EVEN_SAMPLES + 1)[1:]
        early = np.geomspace(1, max(1, budget / 10), EARLY_SAMPLES)  # where most changes
        moments = np.unique(np.ceil(np.concatenate([early, even])).astype(np.int64))
        self._moments: list[int] = moments[moments < budget].tolist() if sampled else []
        self._checkpoints = [start]
        self._measured = 0, 0
        self.samples: list[Sample] = []

    def next_moment(self) -> int:
        """Return the number of evaluations at which the next sample is due."""
        return self._moments[len(self.samples)] if len(self.samples) < len(self._moments) else NEVER

    def add(self, sample: Sample, checkpoint: Checkpoint) -> None:
        self.samples.append(sample)
        self._checkpoints.append(checkpoint)
        if (room := len(checkpoint.hive.archive.slots)) != self._measured[0]:  # only it can grow
            self._measured = room, state_bytes(checkpoint)
        if len(self._checkpoints) * self._measured[1] > CHECKPOINT_BYTES:
            self._thin()

    def latest(self, step: int, evaluations: int) -> Checkpoint:
        """Return the last checkpoint that is past neither limit."""
        count = bisect.bisect_left(
            self._checkpoints,
            True,
            key=lambda each: position(each).step > step or position(each).evaluations > evaluations,
        )
        return self._checkpoints[max(count, 1) - 1]

    def up_to(self, step: int) -> "History":
        """Return a history that ends at `step`. It shares its arrays with this one."""
        earlier = copy.copy(self)
        earlier._checkpoints = [each for each in self._checkpoints if position(each).step <= step]
        earlier.samples = [sample for sample in self.samples if sample.step <= step]
        return earlier

    def restarted(self, start: Checkpoint) -> "History":
        fresh = self.up_to(0)
        fresh._checkpoints = [start]
        return fresh

    def _thin(self) -> None:
        """Drop the checkpoint whose loss leaves the shortest gap."""
        steps = np.array([position(each).step for each in self._checkpoints])
        if len(steps) > 2:
            del self._checkpoints[1 + int(np.argmin(steps[2:] - steps[:-2]))]


def position(checkpoint: Checkpoint) -> Position:
    clock = checkpoint.hive.clock
    return Position(int(clock.step), int(clock.evaluations))
