"""The food sources: numbered flowers, which give way to dots as the swarm grows."""

from typing import Any

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import MOST_FLOWERS, Moment, Sketch
from hivefront_gui.plots.scene import Bee, Flower, Marks
from hivefront_gui.story.acts import SLID, SLIDE, VERDICT, between

SOURCE = "Food source"
_MOST_GLIMPSED, _MOST_SITTING = 12, 9
_SLIDING = hf.Phase.EMPLOYED, hf.Phase.ONLOOKER


def in_bloom(moment: Moment) -> bool:
    """Say whether the sources are drawn as flowers. At the end they would hide the front."""
    now = moment.now
    if hf.Phase.EMPLOYED not in now.setup.algorithm.phases or (now.finished and not moment.act):
        return False
    return len(now.sources.found) <= (MOST_FLOWERS if moment.act else _MOST_GLIMPSED)


def add_sources(sketch: Sketch) -> None:
    moment, theme = sketch.moment, sketch.theme
    sources, blooming = moment.now.sources, in_bloom(moment)
    points, openness = _in_motion(sketch)
    placed, hues = sources.found > 0, sources.colony % len(theme.colonies)
    size, shape = 11 if len(points) <= MOST_FLOWERS else 8, "" if blooming else "o"
    for hue in range(min(int(sources.colony[-1]) + 1, len(theme.colonies))):
        rows = np.flatnonzero(placed & (hues == hue))
        dots = Marks(points[rows], theme.of_colony(hue), size, shape, kind=SOURCE, keys=rows)
        sketch.scene.marks.append(dots)
    active = moment.move.index if moment.move and sketch.has_bees else None
    if not blooming:
        sketch.cross_out(points[placed & (sources.violation > 0)])
    shown = [row for row in np.flatnonzero(placed).tolist() if row != active] if blooming else []
    shown += [active] if active is not None and placed[active] else []
    for row in shown:
        flower = flower_of(sketch, moment.now, row)
        sketch.scene.flowers.append(
            flower._replace(point=points[row], size=flower.size * openness[row])
        )
    sitting = blooming and moment.act and sketch.decisions and len(shown) <= _MOST_SITTING
    if sitting and sketch.shows("employed"):
        away = _employed_away(moment)
        sketch.scene.bees += [
            Bee(points[row], points[row], 1.0, theme.employed, 0.7 * sketch.bee_size)
            for row in shown
            if row not in away
        ]


def flower_of(sketch: Sketch, now: hf.Snapshot, row: int) -> Flower:
    sources, limit = now.sources, now.parameters.get("limit")
    trials, wilt, tag = int(sources.trials[row]), 0.0, ""
    if isinstance(limit, int) and sketch.shows("trials"):
        wilt = trials / limit
        tag = f"{trials}/{limit}" if trials and sketch.counts_failures else ""
    if sources.violation[row] > 0 and sketch.shows("infeasible"):
        tag = f"✖ {tag}".strip()
    archived = sketch.shows("archive") and bool((now.front.found == sources.found[row]).any())
    point = sketch.of(sources)[row]
    return Flower(point, row + 1, sketch.colour_of(row), sketch.flower_size, wilt, archived, tag)


def _in_motion(sketch: Sketch) -> tuple[Any, Any]:
    """A source that a bee has bettered slides there. One that is placed anew opens."""
    now, act, progress, _ = sketch.moment
    points, openness = sketch.of(now.sources), np.ones(len(now.sources.found))
    if act and VERDICT <= progress < SLID:
        changed = act.before.sources.found != act.after.sources.found
        if act.phase in _SLIDING:
            old, share = sketch.of(act.before.sources), between(progress, SLIDE, SLID)
            with np.errstate(invalid="ignore"):
                points = np.where(changed[:, None], old + share * (points - old), points)
        else:
            openness[changed] = between(progress, VERDICT, SLID)
    return points, openness


def _employed_away(moment: Moment) -> set[int | None]:
    flying = hf.Phase.INITIAL, hf.Phase.EMPLOYED, hf.Phase.SCOUT
    act = moment.act
    return {move.index for move in act.moves} if act and act.phase in flying else set()
