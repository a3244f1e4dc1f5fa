"""What has just happened in a run at speed. It is far too much to draw, so this keeps a sample."""

from typing import NamedTuple

import hivefront as hf
from hivefront_gui.model.arrays import Floats

_SECONDS = 1.0  # for which each thing is shown
_MOST_MOVES = 12
_MOST_OF_A_RARE_ROLE = 2
_MOST_CHANGES = 4  # entries, and as many evictions
_SECONDS_IN_FOCUS = 2.5
_RARE_ROLES = hf.Phase.SCOUT, hf.Phase.MIGRATION


class Recent(NamedTuple):
    """Each thing comes with its age: 0 when it happens, and 1 when it has faded."""

    moves: tuple[tuple[hf.Move, float], ...] = ()
    entries: tuple[tuple[Floats, float], ...] = ()
    evictions: tuple[tuple[Floats, float], ...] = ()
    latest_change: Floats | None = None


class RecentActivity:
    """Times are in seconds, on the caller's clock."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self._moves: list[tuple[hf.Move, float]] = []
        self._entries: list[tuple[Floats, float]] = []
        self._evictions: list[tuple[Floats, float]] = []
        self._focus: tuple[Floats, float] | None = None

    def take(
        self, before: hf.Snapshot, after: hf.Snapshot, events: tuple[hf.Event, ...], now: float
    ) -> None:
        if after.step < before.step:
            self.clear()
            return
        self._forget(now)
        moves = [each for each in events if isinstance(each, hf.Move) and each.step > before.step]
        self._take_moves(moves, now)
        entered, left = _only_in(after.front, before.front), _only_in(before.front, after.front)
        for kept, points in ((self._entries, entered), (self._evictions, left)):
            if len(points) and _has_room(kept, _MOST_CHANGES, now):
                kept.append((points[after.step % len(points)], now))  # any one of them
        if len(entered) and (self._focus is None or now > self._focus[1] + _SECONDS_IN_FOCUS):
            self._focus = entered[after.step % len(entered)], now

    def at(self, now: float) -> Recent:
        self._forget(now)
        return Recent(
            tuple((move, (now - when) / _SECONDS) for move, when in self._moves),
            tuple((point, (now - when) / _SECONDS) for point, when in self._entries),
            tuple((point, (now - when) / _SECONDS) for point, when in self._evictions),
            self._focus[0] if self._focus else None,
        )

    def _take_moves(self, moves: list[hf.Move], now: float) -> None:
        shown = [move.phase for move, _ in self._moves]
        usual = [move for move in moves if move.phase not in _RARE_ROLES]
        if usual and _has_room(self._moves, _MOST_MOVES, now):
            self._moves.append((min(usual, key=lambda move: shown.count(move.phase)), now))
        rare = [move for move in moves if move.phase in _RARE_ROLES]
        if rare and shown.count(rare[0].phase) < _MOST_OF_A_RARE_ROLE:
            self._moves.append((rare[0], now))

    def _forget(self, now: float) -> None:
        oldest = now - _SECONDS
        self._moves = [each for each in self._moves if each[1] > oldest]
        self._entries = [each for each in self._entries if each[1] > oldest]
        self._evictions = [each for each in self._evictions if each[1] > oldest]


def _only_in(front: hf.Result, other: hf.Result) -> Floats:
    shared = set(other.found.tolist())
    return front.F[[found not in shared for found in front.found.tolist()]]


def _has_room(
    kept: list[tuple[hf.Move, float]] | list[tuple[Floats, float]], most: int, now: float
) -> bool:
    """Things are let in at an even rate, so that at most `most` are on show."""
    return not kept or now - kept[-1][1] >= _SECONDS / most
