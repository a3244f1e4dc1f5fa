"""What the plot of the objectives should hold, and how soon it should follow."""

import numpy as np

from hivefront_gui.hive.playhead import Playhead
from hivefront_gui.hive.sketch import MOST_FLOWERS
from hivefront_gui.live.player import Frame
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.framing import Framing, around_front
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Box

_EARLY_CYCLES = 30  # in which the sources are what there is to see
# Seconds before the range changes.
_GROW_AT_SPEED = 1.0
_SHRINK_AT_SPEED = 2.0
_SHRINK_WHILE_TOLD = 12.0


def aim(
    framing: Framing, playhead: Playhead, fixed: list[Floats], scales: Scales, all_sources: bool
) -> None:
    """`fixed` has the corners of the fronts that do not move. The playhead must have a frame."""
    frame, now = playhead.frame, playhead.now()
    assert frame
    wanted = _wanted(frame, [scales.positions(each) for each in fixed], scales, all_sources)
    if frame.beat:
        patience = _SHRINK_WHILE_TOLD if playhead.playing or frame.seconds else 0.0
        framing.follow(wanted, now, grow_after=0.0, shrink_after=patience)
    elif playhead.playing:
        framing.follow(wanted, now, _GROW_AT_SPEED, _SHRINK_AT_SPEED)
    else:
        framing.fit(wanted, now)


def _wanted(frame: Frame, fixed: list[Floats], scales: Scales, all_sources: bool) -> Box:
    now = frame.snapshot
    parts: list[Floats] = []
    early = now.cycle <= _EARLY_CYCLES and not now.finished
    if all_sources or (early and (frame.beat or len(now.front.F) < 2)):
        parts.append(now.sources.F)
    for act in frame.beat.acts if frame.beat else ():
        parts += [eviction.f for eviction in act.evictions]
        if len(act.moves) <= MOST_FLOWERS:
            points = (point for move in act.moves for point in (move.source, move.candidate))
            parts += [point.f for point in points if point]
    positions = [scales.positions(part) for part in parts]
    if now.finished and now.setup.problem.reference_front() is None:
        positions += [scales.positions(now.front.F), *fixed]  # the user's result is shown whole
    elif len(now.front.F) or fixed:
        positions.append(np.array(around_front(scales.positions(now.front.F), fixed)))
    return Box.around(positions, now.setup.problem.n_obj)
