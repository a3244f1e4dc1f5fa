"""A run at speed: bees that leave fading streaks, and flashes where the archive changes."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import Sketch
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.options import MOVE_LAYERS
from hivefront_gui.plots.scene import Bee, Lines, Marks
from hivefront_gui.story.acts import between

_LANDED = 0.55  # of a streak's life
_BEE_GONE = 0.75
_BEE_SIZE = 20
_STAGES = 3  # of fading; things at one stage are drawn together, which is quicker


def add_streaks(sketch: Sketch) -> None:
    groups: dict[tuple[hf.Phase, int], list[Bee]] = defaultdict(list)
    for move, age in sketch.moment.recent.moves:
        if not sketch.shows(MOVE_LAYERS[move.phase]):
            continue
        start, end = sketch.at(move.source or move.candidate), sketch.at(move.candidate)
        colour = sketch.theme.of_phase(move.phase)
        bee = Bee(start, end, between(age, 0.0, _LANDED), colour, _BEE_SIZE, side=0)
        groups[move.phase, _stage(between(age, _LANDED, 1.0))].append(bee)
        if not sketch.has_bees:
            sketch.mark(bee.position(), colour, 7, hollow=not move.kept)
        elif age < _BEE_GONE:
            sketch.scene.bees.append(bee)
    for (phase, stage), bees in groups.items():
        starts = np.array([bee.start for bee in bees])
        shares = np.array([[bee.share] for bee in bees])
        ends = starts + shares * (np.array([bee.end for bee in bees]) - starts)
        colour = sketch.theme.of_phase(phase)
        sketch.scene.lines.append(Lines(starts, ends, colour, opacity=1 - stage / _STAGES))


def add_flashes(sketch: Sketch) -> None:
    """A green frame closes on a new member, and one that has left fades in red."""
    recent, theme, marks = sketch.moment.recent, sketch.theme, sketch.scene.marks
    for stage, points in _by_stage(recent.evictions):
        gone = Marks(points, theme.bad, 9, "s", opacity=1 - stage / _STAGES)
        marks.insert(0, gone)  # under the members
    for stage, points in _by_stage(recent.entries):
        marks.append(Marks(points, theme.good, 23 - 5 * stage, "s", hollow=True))


def _stage(age: float) -> int:
    return min(int(age * _STAGES), _STAGES - 1)


def _by_stage(aged: Sequence[tuple[Floats, float]]) -> list[tuple[int, Floats]]:
    groups: dict[int, list[Floats]] = defaultdict(list)
    for point, age in aged:
        groups[_stage(age)].append(point)
    return [(stage, np.array(points)) for stage, points in groups.items()]
