"""From a moment of the run to a scene, in objective space or in decision space."""

from dataclasses import replace

import numpy as np

import hivefront as hf
from hivefront_gui.hive.archiving import add_archive_changes
from hivefront_gui.hive.flights import add_flights
from hivefront_gui.hive.flowers import add_sources
from hivefront_gui.hive.labels import add_labels
from hivefront_gui.hive.sketch import Look, Moment, Sketch, has_size
from hivefront_gui.hive.streaks import add_flashes, add_streaks
from hivefront_gui.kit.theme import run_style
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.scene import Lines, Marks, Scene
from hivefront_gui.story.acts import DRAWN, VERDICT, between

MEMBER = "Archive member"
_FILTERED_OUT = 0.2  # opacity


def build_scene(moment: Moment, look: Look, decisions: bool = False) -> Scene:
    sketch = Sketch(moment, look, decisions)
    if sketch.shows("true_front"):
        sketch.scene.backdrop = look.pareto_set if decisions else look.reference
    if not decisions:
        _add_background(sketch)
    if sketch.shows("sources"):
        add_sources(sketch)
    if sketch.shows("archive"):
        _add_archive(sketch)
    with_changes = sketch.shows("archive") and not decisions
    if moment.act:
        add_flights(sketch, moment.act)
        if with_changes:
            add_archive_changes(sketch, moment.act)
    else:
        add_streaks(sketch)
        if with_changes:
            add_flashes(sketch)
        if with_changes and sketch.explains_grid:
            sketch.scene.latest_change = _latest_change(moment)
        add_labels(sketch)
    _add_trail(sketch)
    return sketch.scene


def _add_background(sketch: Sketch) -> None:
    now, scene = sketch.moment.now, sketch.scene
    if sketch.shows("grid"):
        grid = _stretching_grid(sketch.moment)
        scene.grid = grid if has_size(grid) else None
        if sketch.shows("archive") and now.front.feasible:
            scene.dominated = now.front.F, now.setup.problem.signs
    for other in sketch.look.others if sketch.shows("others") else ():
        colour, shape = run_style(other.colour)
        marks = Marks(other.F, colour, 7, shape, hollow=True, kind=other.name)
        if sketch.look.selection.passed is not None:  # only the filtered members stand out
            marks = marks._replace(opacity=_FILTERED_OUT)
        scene.marks.append(marks)


def _latest_change(moment: Moment) -> Floats | None:
    if moment.recent.latest_change is not None:
        return moment.recent.latest_change
    front = moment.now.front
    return front.F[front.found.argmax()] if len(front.F) > 1 else None


def _stretching_grid(moment: Moment) -> hf.Grid | None:
    """An adaptive grid moves smoothly to its new extent."""
    act = moment.act
    if act is None or not DRAWN < moment.progress < VERDICT:
        return moment.now.grid
    old, new = act.before.grid, act.after.grid
    if not (hf.Milestone.RESCALE in act.events[-1].milestones and old and new and new.divisions):
        return old
    share = between(moment.progress, DRAWN, VERDICT)
    origin = old.origin + share * (new.origin - old.origin)
    return replace(new, origin=origin, width=old.width + share * (new.width - old.width))


def _member_size(sketch: Sketch) -> float:
    """A member must leave its box in sight."""
    count = len(sketch.moment.now.front.F)
    grid = sketch.scene.grid
    if count <= 25 and (grid is None or grid.divisions):
        return 7
    return 5 if count <= 120 else 3.5


def _add_archive(sketch: Sketch) -> None:
    front, chosen = sketch.moment.now.front, sketch.look.selection
    theme, points = sketch.theme, sketch.of(front)
    passed = np.ones(len(points), bool)
    if chosen.passed is not None:
        passed = np.isin(front.found, list(chosen.passed))
    members = Marks(points, theme.archive, _member_size(sketch), "s", kind=MEMBER)
    members = members._replace(marked_on_edge=not sketch.decisions)
    for rows, opacity in ((~passed, _FILTERED_OUT), (passed, 1.0)):
        if rows.any():
            part = members._replace(points=points[rows], keys=front.found[rows], opacity=opacity)
            sketch.scene.marks.append(part)
    sketch.cross_out(points[front.violation > 0])
    if chosen.members:
        selected = points[np.isin(front.found, list(chosen.members))]
        sketch.scene.marks.append(Marks(selected, theme.accent, 15, hollow=True))
    for found, text in chosen.labels.items():
        for point in points[front.found == found]:
            sketch.mark(point, theme.good, 19, text, hollow=True)
    _add_elite(sketch)


def _add_elite(sketch: Sketch) -> None:
    """At speed it changes too often to be followed, and a migration draws it in its own way."""
    now, act = sketch.moment.now, sketch.moment.act
    if now.elite is None or act is None or act.phase == hf.Phase.MIGRATION:
        return
    if not sketch.shows("migration"):
        return
    for point in sketch.of(now.front)[(now.elite == now.front.F).all(axis=1)]:
        under_flower = any((flower.point == point).all() for flower in sketch.scene.flowers)
        size = sketch.flower_size + 4 if under_flower else 18
        sketch.mark(point, sketch.theme.migration, size, hollow=True)


def _add_trail(sketch: Sketch) -> None:
    followed, sources = sketch.look.selection.followed, sketch.moment.now.sources
    if followed is None or not sources.found[followed]:
        return
    here = sketch.of(sources)[followed]
    colour = sketch.theme.accent
    path = np.array([*(x if sketch.decisions else f for x, f in sketch.look.trail), here])
    sketch.scene.lines.append(Lines(path[:-1], path[1:], colour, opacity=0.9))
    sketch.scene.marks.append(Marks(path[:-1], colour, 4))
    note = f"following source {followed + 1}"
    sketch.mark(here, colour, sketch.flower_size + 6, note, hollow=True)
