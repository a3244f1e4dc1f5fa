"""The range of objective space that is on show. It holds the front, and changes seldom."""

import math
from collections.abc import Sequence

import numpy as np

from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import Box
from hivefront_gui.story.acts import between

_MARGIN = 0.07
_LOOSEST = 1.5  # times the span that is needed
_GLIDE_SECONDS = 0.3
_BULK = 0.8  # of the archive
_PAST_THE_BULK = 0.3  # of the bulk's span


def around_front(archive: Floats, fixed: Sequence[Floats]) -> Box:
    """Enclose the archive and the `fixed` points, such as the true front's corners.

    Beside those, a few members that are far from all others would make the front a speck. They are
    left out, and get markers on the edge.
    """
    dimensions = archive.shape[1]
    if not fixed or len(archive) == 0:
        return Box.around([archive, *fixed], dimensions)
    distances = np.abs(Box.around(fixed, dimensions).unit(archive) - 0.5).max(axis=1)
    nearest = np.argsort(distances)[: math.ceil(_BULK * len(archive))]
    reach = Box.around([archive[nearest], *fixed], dimensions, _PAST_THE_BULK)
    return Box.around([archive[reach.holds(archive)], *fixed], dimensions)


class Framing:
    """Moves smoothly from one range to the next. Times are in seconds, on the caller's clock."""

    def __init__(self) -> None:
        self._shown: Box | None = None
        self._goal: Box | None = None
        self._start: Box | None = None  # of the latest glide
        self._started_at = 0.0
        self._fitted_at = 0.0  # when the goal last suited what was wanted

    @property
    def gliding(self) -> bool:
        return self._shown is not self._goal

    def forget(self) -> None:
        self._shown = self._goal = None

    def fit(self, wanted: Box, now: float) -> None:
        """Go to the range that suits, whatever was on show before."""
        goal = wanted.widened(_MARGIN)
        if self._goal is None:
            self._shown = self._goal = goal
        elif not np.array_equal(goal, self._goal):
            self._start = self._shown
            self._started_at = now
            self._goal = goal
        self._fitted_at = now

    def follow(self, wanted: Box, now: float, grow_after: float, shrink_after: float) -> None:
        """Change the range only once it has cut something off, or been too wide, for so long."""
        if self._goal is None:
            self.fit(wanted, now)
            return
        cuts_off = not self._goal.holds(np.array(wanted.widened(_MARGIN / 4))).all()
        too_wide = (self._goal.span > _LOOSEST * wanted.widened(_MARGIN).span).any()
        if not (cuts_off or too_wide):
            self._fitted_at = now
        elif now - self._fitted_at >= (grow_after if cuts_off else shrink_after):
            self.fit(wanted, now)

    def box(self, now: float, at_once: bool = False) -> Box | None:
        if self._start is not None and self._goal is not None and self.gliding:
            share = between(now - self._started_at, 0.0, _GLIDE_SECONDS)
            if at_once or share == 1:
                self._shown = self._goal
            else:
                self._shown = Box(*(self._start + share * np.subtract(self._goal, self._start)))
        return self._shown
