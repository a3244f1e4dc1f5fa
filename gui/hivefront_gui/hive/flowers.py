"""The food sources: numbered flowers while a step is told, and small ones otherwise."""

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import MOST_FLOWERS, Moment, Sketch
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import FLOWER, Bee, Flower, Marks
from hivefront_gui.story.acts import SLID, SLIDE, VERDICT, between

SOURCE = "Food source"
_MOST_WITH_A_BEE = 9  # sources, for each of which its resting bee is drawn
_SLIDING = hf.Phase.EMPLOYED, hf.Phase.ONLOOKER
_FLYING = hf.Phase.INITIAL, hf.Phase.EMPLOYED, hf.Phase.SCOUT


def are_numbered(moment: Moment) -> bool:
    """At speed and at the end, large flowers would hide the front."""
    now = moment.now
    has_bees = hf.Phase.EMPLOYED in now.setup.algorithm.phases
    return has_bees and moment.act is not None and len(now.sources.found) <= MOST_FLOWERS


def add_sources(sketch: Sketch) -> None:
    moment, sources = sketch.moment, sketch.moment.now.sources
    numbered = are_numbered(moment)
    points, openness = _in_motion(sketch)
    placed = sources.found > 0
    _add_marks(sketch, points, numbered)
    if not numbered:
        sketch.cross_out(points[placed & (sources.violation > 0)])
    rows = np.flatnonzero(placed).tolist() if numbered else []
    active = moment.move.index if moment.move and sketch.has_bees else None
    if active is not None and placed[active]:  # it comes last, to lie on top
        rows = [*(row for row in rows if row != active), active]
    for row in rows:
        flower = flower_of(sketch, moment.now, row)
        flower = flower._replace(point=points[row], size=flower.size * openness[row])
        sketch.scene.flowers.append(flower)
    if numbered and sketch.decisions and len(rows) <= _MOST_WITH_A_BEE and sketch.shows("employed"):
        _add_resting_bees(sketch, points, rows)


def flower_of(sketch: Sketch, now: hf.Snapshot, row: int) -> Flower:
    sources, limit = now.sources, now.traits.scout_limit
    trials = int(sources.trials[row])
    wilt = 0.0
    tag = ""
    if limit is not None and sketch.shows("trials"):
        wilt = trials / limit
        if trials and sketch.counts_failures:
            tag = f"{trials}/{limit}"
    if sources.violation[row] > 0 and sketch.shows("infeasible"):
        tag = f"✖ {tag}".strip()
    archived = sketch.shows("archive") and int(sources.found[row]) in now.front.found.tolist()
    point = sketch.of(sources)[row]
    return Flower(point, row + 1, sketch.colour_of(row), sketch.flower_size, wilt, archived, tag)


def _add_marks(sketch: Sketch, points: Floats, numbered: bool) -> None:
    """These can be pointed at. Under a numbered flower, they are not drawn."""
    sources, theme = sketch.moment.now.sources, sketch.theme
    few = len(points) <= MOST_FLOWERS
    if sketch.has_bees:
        shape = "" if numbered else FLOWER
        size = 17 if few else 12
    else:
        shape = "o"
        size = 11 if few else 8
    hues = sources.colony % len(theme.colonies)
    for hue in range(min(int(sources.colony[-1]) + 1, len(theme.colonies))):
        rows = np.flatnonzero((sources.found > 0) & (hues == hue))
        marks = Marks(points[rows], theme.of_colony(hue), size, shape, kind=SOURCE, keys=rows)
        sketch.scene.marks.append(marks._replace(marked_on_edge=not sketch.decisions))


def _add_resting_bees(sketch: Sketch, points: Floats, rows: list[int]) -> None:
    act = sketch.moment.act
    away = {move.index for move in act.moves} if act and act.phase in _FLYING else set()
    for row in rows:
        if row not in away:
            bee = Bee(points[row], points[row], 1.0, sketch.theme.employed, 0.7 * sketch.bee_size)
            sketch.scene.bees.append(bee)


def _in_motion(sketch: Sketch) -> tuple[Floats, Floats]:
    """A source that a bee has improved slides there. One that is placed anew opens."""
    now, act, progress, _ = sketch.moment
    points = sketch.of(now.sources)
    openness = np.ones(len(points))
    if act and VERDICT <= progress < SLID:
        changed = act.before.sources.found != act.after.sources.found
        if act.phase in _SLIDING:
            old = sketch.of(act.before.sources)
            share = between(progress, SLIDE, SLID)
            with np.errstate(invalid="ignore"):
                points = np.where(changed[:, None], old + share * (points - old), points)
        else:
            openness[changed] = between(progress, VERDICT, SLID)
    return points, openness
