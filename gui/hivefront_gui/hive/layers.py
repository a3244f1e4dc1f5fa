"""From a moment of the run to a scene, in objective space or in decision space."""

from dataclasses import replace
from typing import Any

import numpy as np

import hivefront as hf
from hivefront_gui.hive.filing import add_filing
from hivefront_gui.hive.flights import add_flights, add_swarm
from hivefront_gui.hive.flowers import add_sources
from hivefront_gui.hive.sketch import Look, Moment, Sketch, has_size
from hivefront_gui.kit.theme import run_style
from hivefront_gui.plots.scene import Lines, Marks, Scene
from hivefront_gui.story.acts import DRAWN, VERDICT, between

MEMBER = "Archive member"


def build_scene(moment: Moment, look: Look, decisions: bool = False) -> Scene:
    sketch = Sketch(moment, look, decisions)
    if not decisions:
        _add_background(sketch)
    if sketch.shows("sources"):
        add_sources(sketch)
    if sketch.shows("archive"):
        _add_archive(sketch)
    if moment.act:
        add_flights(sketch, moment.act)
        if sketch.shows("archive") and not decisions:
            add_filing(sketch, moment.act)
    elif not moment.now.finished:
        add_swarm(sketch, [event for event in moment.glimpsed if isinstance(event, hf.Move)])
    _add_trail(sketch)
    return sketch.scene


def _add_background(sketch: Sketch) -> None:
    if sketch.shows("true_front"):
        sketch.scene.backdrop = sketch.look.reference
    if sketch.shows("grid"):
        grid = _stretching_grid(sketch.moment)
        sketch.scene.grid = grid if has_size(grid) else None
    for name, F, place in sketch.look.others if sketch.shows("others") else ():
        colour, shape = run_style(place)
        sketch.scene.marks.append(Marks(F, colour, 7, shape, hollow=True, kind=name))


def _stretching_grid(moment: Moment) -> hf.Grid | None:
    """An adaptive grid moves smoothly to its new extent."""
    if (act := moment.act) is None or not DRAWN < moment.progress < VERDICT:
        return moment.now.grid
    old, new = act.before.grid, act.after.grid
    if not (hf.Milestone.RESCALE in act.events[-1].milestones and old and new and new.divisions):
        return old
    share = between(moment.progress, DRAWN, VERDICT)
    origin = old.origin + share * (new.origin - old.origin)
    return replace(new, origin=origin, width=old.width + share * (new.width - old.width))


def _add_archive(sketch: Sketch) -> None:
    now, chosen, theme, scene = sketch.moment.now, sketch.look.selection, sketch.theme, sketch.scene
    front = now.front
    points, passed = sketch.of(front), np.ones(len(front.found), bool)
    size = 7.5 if len(points) <= 50 else 5 if len(points) <= 300 else 3.5
    if chosen.passed is not None:
        passed = np.isin(front.found, list(chosen.passed))
    for rows, opacity in ((~passed, 0.2), (passed, 1.0)):
        style: dict[str, Any] = {"opacity": opacity, "kind": MEMBER, "keys": front.found[rows]}
        scene.marks.append(Marks(points[rows], theme.archive, size, "s", **style))
    sketch.cross_out(points[front.violation > 0])
    if chosen.members:
        selected = points[np.isin(front.found, list(chosen.members))]
        scene.marks.append(Marks(selected, theme.accent, 15, hollow=True))
    for found, text in chosen.labels.items():
        for point in points[front.found == found]:
            sketch.mark(point, theme.good, 19, text, hollow=True)
    migrating = sketch.moment.act and sketch.moment.act.phase == hf.Phase.MIGRATION
    if now.elite is not None and sketch.shows("migration") and not migrating:
        for point in points[(now.elite == front.F).all(axis=1)]:
            under_flower = any((flower.point == point).all() for flower in scene.flowers)
            size = sketch.flower_size + 4 if under_flower else 18
            sketch.mark(point, theme.migration, size, hollow=True)


def _add_trail(sketch: Sketch) -> None:
    followed, sources = sketch.look.selection.followed, sketch.moment.now.sources
    if followed is None or not sources.found[followed]:
        return
    here, colour = sketch.of(sources)[followed], sketch.theme.accent
    path = np.array([*(place[0 if sketch.decisions else 1] for place in sketch.look.trail), here])
    sketch.scene.lines.append(Lines(path[:-1], path[1:], colour, opacity=0.9))
    sketch.scene.marks.append(Marks(path[:-1], colour, 4))
    note = f"following source {followed + 1}"
    sketch.mark(here, colour, sketch.flower_size + 6, note, hollow=True)
