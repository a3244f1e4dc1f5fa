"""An act is what is shown at once: one step, or all the steps of a phase."""

import functools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

import hivefront as hf
from hivefront_gui.model.arrays import Floats, Ints

# Moments in an act's animation, as shares of its length.
DRAWN = 0.1  # an onlooker has picked its source
TAKE_OFF = 0.27  # the bee leaves the source
VERDICT = 0.47  # it reaches the candidate, and the outcome is shown
SLIDE = 0.54  # after a success, the source starts to move to the candidate
SLID = 0.7  # the source has arrived
HOLD = 0.86  # everything is shown, and the bee starts back; a paused run stays here

_DOMINATED = hf.Reason.DOMINATED, hf.Reason.DOMINATED_BOX, hf.Reason.DOMINATED_IN_BOX


def is_unmoved(move: hf.Move) -> bool:
    """Return whether the candidate is at the place of its source."""
    return move.source is not None and bool((move.candidate.x == move.source.x).all())


class Eviction(NamedTuple):
    """A point that leaves the archive.

    Attributes:
        f: Its objectives.
        found: The evaluation that found it.
        reason: Why it leaves.
        measure: The distance, count or violation that decided it, where one did.
        rival: The objectives of a new member that is better in all of them, if there is one.
    """

    f: Floats
    found: int
    reason: hf.Reason
    measure: float
    rival: Floats | None


@dataclass(frozen=True, eq=False)
class Act:
    """Some events of one phase, with the state of the run before and after them."""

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
    def entries(self) -> Ints:
        """Rows of the archive that are new. A point that came and went within the act is not."""
        return np.flatnonzero(~np.isin(self.after.front.found, self.before.front.found))

    @functools.cached_property
    def evictions(self) -> list[Eviction]:
        """The points that were in the archive before the act, and leave it."""
        members = set(self.before.front.found.tolist())
        evictions = []
        for event in self.events:
            for change in event.changes:
                if change.left and change.found in members:
                    rival = self._better_entry(change.f) if change.reason in _DOMINATED else None
                    evictions.append(
                        Eviction(change.f, change.found, change.reason, change.measure, rival)
                    )
        return evictions

    def snapshot_at(self, progress: float) -> hf.Snapshot:
        """Until the verdict, things are shown as they were."""
        return self.after if progress >= VERDICT else self.before

    def _better_entry(self, f: Floats) -> Floats | None:
        """Return the objectives of the first new member that is better in every objective."""
        signs = self.after.setup.problem.signs
        new_members = self.after.front.F[self.entries]
        better = new_members[(new_members * signs < f * signs).all(axis=1)]
        return better[0] if len(better) else None


def stage_of(progress: float) -> str:
    """Name the stage as the algorithms' pseudo-code does."""
    if progress >= VERDICT:
        return "judge"
    if progress >= TAKE_OFF:
        return "move"
    return "pick"


def between(progress: float, start: float, end: float) -> float:
    """Say how far a motion has come that runs from `start` to `end`, easing in and out."""
    share = min(max((progress - start) / (end - start), 0.0), 1.0)
    return share * share * (3 - 2 * share)  # the smoothstep function
