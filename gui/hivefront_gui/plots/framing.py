"""Following a moving swarm without jitter: the view waits, then glides."""

import time
from typing import Any

import numpy as np

import hivefront as hf
from hivefront_gui.model.options import Fit
from hivefront_gui.plots.scene import Box

_GLIDE_SECONDS, _MARGIN, _LOOSEST = 0.12, 0.1, 1.9
_FEW = 12  # sources, which are all kept in sight


def of_interest(mode: Fit, snapshot: hf.Snapshot, others: list[Any]) -> Box:
    F = snapshot.sources.F[np.isfinite(snapshot.sources.F).all(axis=1)]
    parts, few = [snapshot.front.F, *others], len(F) <= _FEW and not snapshot.finished
    if mode == Fit.EVERYTHING or (mode == Fit.SWARM and few):
        parts.append(F)
    elif mode == Fit.SWARM and len(F):
        core = Box.around([*parts, np.median(F, axis=0)], F.shape[1])
        parts.append(F[(np.abs(core.unit(F) - 0.5) < 1.2).all(axis=1)])  # all but stray scouts
    return Box.around(parts, F.shape[1])


class Framing:
    def __init__(self) -> None:
        self._shown: Box | None = None
        self._goal: Box | None = None
        self._moved = self._fitted = 0.0

    @property
    def gliding(self) -> bool:
        return self._shown is not self._goal

    def forget(self) -> None:
        self._shown = self._goal = None

    def aim(self, wanted: Box, snug: bool = False, patience: float = 0.0) -> None:
        """Move the goal only along axes where it cuts something off, or is far too wide."""
        roomy = Box.around(wanted, len(wanted.low), _MARGIN)
        goal = self._goal
        if goal is None:
            self._shown = self._goal = roomy
            return
        now, fits = time.perf_counter(), goal.span < (1.02 if snug else _LOOSEST) * roomy.span
        self._fitted = now if fits.all() else self._fitted
        # Zooming in can wait: a bee will often need the room again.
        patient = now - self._fitted < patience and (goal.span < 6 * roomy.span).all()
        edge = 0.3 * _MARGIN * wanted.span
        keep = (goal.low <= wanted.low - edge) & (goal.high >= wanted.high + edge)
        keep &= fits | patient
        if not keep.all():
            self._moved = self._moved if self.gliding else now
            self._goal = Box(
                *(np.where(keep, old, new) for old, new in zip(goal, roomy, strict=True))
            )

    def box(self, at_once: bool = False) -> Box | None:
        shown, goal = self._shown, self._goal
        if shown is not None and goal is not None and self.gliding:
            now = time.perf_counter()
            share, self._moved = 1 - np.exp((self._moved - now) / _GLIDE_SECONDS), now
            gap = np.subtract(goal, shown)
            arrived = at_once or (np.abs(gap) < 0.004 * goal.span).all()
            self._shown = goal if arrived else Box(*(shown + share * gap))
        return self._shown
