"""An act is what is shown at once: one step, or all the steps of a phase."""

import functools
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

import hivefront as hf

# Moments of an act, as shares of its length.
DRAWN, TAKE_OFF, VERDICT, SLIDE, SLID, HOLD = 0.1, 0.27, 0.47, 0.54, 0.7, 0.86


class Eviction(NamedTuple):
    f: Any
    found: int
    reason: hf.Reason
    measure: float
    rival: Any  # objectives of the newcomer that is better in every one of them, or None


@dataclass(frozen=True, eq=False)
class Act:
    before: hf.Snapshot
    events: tuple[hf.Event, ...]
    after: hf.Snapshot

    @property
    def phase(self) -> hf.Phase:
        return self.events[-1].phase

    @functools.cached_property
    def moves(self) -> list[hf.Move]:
        return [event for event in self.events if isinstance(event, hf.Move)]

    @functools.cached_property
    def entries(self) -> Any:
        """Rows of the archive that are new. A point that came and went within the act is not."""
        return np.flatnonzero(~np.isin(self.after.front.found, self.before.front.found))

    @functools.cached_property
    def evictions(self) -> list[Eviction]:
        members, signs = set(self.before.front.found.tolist()), self.after.setup.problem.signs
        newcomers, evictions = self.after.front.F[self.entries], []
        for change in (change for event in self.events for change in event.changes):
            if change.left and change.found in members:
                beaten = change.reason in _BEATEN
                rivals = newcomers[beaten & (newcomers * signs < change.f * signs).all(axis=1)]
                rival = rivals[0] if len(rivals) else None
                evictions.append(
                    Eviction(change.f, change.found, change.reason, change.measure, rival)
                )
        return evictions

    def snapshot_at(self, progress: float) -> hf.Snapshot:
        """Until the verdict, things are shown as they were."""
        return self.after if progress >= VERDICT else self.before


_BEATEN = hf.Reason.DOMINATED, hf.Reason.DOMINATED_BOX, hf.Reason.DOMINATED_IN_BOX


def stage_of(progress: float) -> str:
    """Name the stage as the algorithms' pseudo-code does."""
    return "judge" if progress >= VERDICT else "move" if progress >= TAKE_OFF else "pick"


def between(progress: float, start: float, end: float) -> float:
    """Say how far a motion has come that runs from `start` to `end`, easing in and out."""
    share = min(max((progress - start) / (end - start), 0.0), 1.0)
    return share * share * (3 - 2 * share)
