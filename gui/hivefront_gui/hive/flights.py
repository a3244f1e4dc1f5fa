"""The bees' moves. Every motion runs between two recorded points."""

from collections.abc import Sequence
from typing import Any

import numpy as np

import hivefront as hf
from hivefront import Phase
from hivefront_gui.hive.flowers import flower_of
from hivefront_gui.hive.reach import add_reach
from hivefront_gui.hive.sketch import MOST_FLOWERS, Sketch
from hivefront_gui.model.options import MOVE_LAYERS
from hivefront_gui.plots.scene import Arrow, Bee, Lines, Marks, Perch
from hivefront_gui.story.acts import DRAWN, HOLD, SLID, SLIDE, TAKE_OFF, VERDICT, Act, between
from hivefront_gui.story.words import (
    bee_name,
    by_weighting,
    comparison,
    failures_in_a_row,
    why_replaced,
)

_MOST_NAMED = 3  # scouts of one phase
_TRY_SIZE = 11


def add_flights(sketch: Sketch, act: Act) -> None:
    moves, progress = act.moves, sketch.moment.progress
    if not moves or not sketch.shows(MOVE_LAYERS[act.phase]):
        return
    if act.phase == Phase.INITIAL:
        _add_scattering(sketch, moves)
    elif len(moves) > MOST_FLOWERS or (len(moves) > 1 and not sketch.has_bees):
        add_swarm(sketch, moves, between(progress, TAKE_OFF, VERDICT))
    elif act.phase == Phase.MIGRATION:
        _add_migration(sketch, act, moves[0])
    elif act.phase == Phase.SCOUT:
        for move in moves:
            _add_scout(sketch, act, move)
    else:
        for move in moves:
            _add_try(sketch, move, alone=len(moves) == 1)


def add_swarm(sketch: Sketch, moves: Sequence[hf.Move], share: float = 1.0) -> None:
    """Many moves, or fleeting ones, as lines from their sources."""
    for phase in dict.fromkeys(move.phase for move in moves):
        if not sketch.shows(MOVE_LAYERS[phase]):
            continue
        group = [move for move in moves if move.phase == phase][-400:]
        colour, kept = sketch.theme.of_phase(phase), np.array([move.kept for move in group])
        ends = np.array([sketch.at(move.candidate) for move in group])
        starts = np.array([sketch.at(move.source or move.candidate) for move in group])
        if share < 1:
            with np.errstate(invalid="ignore"):
                ends, kept = starts + share * (ends - starts), np.ones(len(group), bool)
        sketch.scene.lines.append(Lines(starts, ends, colour, opacity=0.45))
        for rows, hollow in ((kept, False), (~kept, True)):
            sketch.scene.marks.append(Marks(ends[rows], colour, 7, hollow=hollow))
        sketch.cross_out(ends[[move.candidate.violation > 0 and share == 1 for move in group]])


def _add_scattering(sketch: Sketch, moves: Sequence[hf.Move]) -> None:
    if sketch.decisions and sketch.has_bees and len(moves) <= MOST_FLOWERS:
        share, colour = between(sketch.moment.progress, DRAWN, VERDICT), sketch.theme.employed
        sketch.scene.bees += [
            Bee(Perch(move.colony or 0), move.candidate.x, share, colour, 0.7 * sketch.bee_size)
            for move in moves
        ]


def _add_try(sketch: Sketch, move: hf.Move, alone: bool) -> None:
    progress, scene, theme = sketch.moment.progress, sketch.scene, sketch.theme
    colour, target = theme.of_phase(move.phase), sketch.at(move.candidate)
    start = sketch.at(move.source or move.candidate)
    scene.subjects += [start, target]
    scene.arrows.append(_step(sketch, move, colour))
    at_home = move.phase == Phase.ONLOOKER and not TAKE_OFF <= progress <= HOLD
    if sketch.has_bees and (sketch.decisions or (alone and not at_home)):
        scene.bees.append(_bee(sketch, move, start, target))
    if move.phase == Phase.ONLOOKER and sketch.decisions and progress <= HOLD:
        share, gap = between(progress, DRAWN, TAKE_OFF), sketch.flower_size / 2 + 3
        scene.arrows.append(Arrow(Perch(move.colony or 0), start, colour, share, True, gap))
    if progress >= VERDICT:
        sketch.mark(target, colour, _TRY_SIZE, hollow=not move.kept)
        sketch.cross_out(np.array([target])[[move.candidate.violation > 0 and not move.kept]])
    if progress >= SLIDE and move.kept and move.index is not None and sketch.has_bees:
        ghost = flower_of(sketch, sketch.moment.now, move.index)
        scene.flowers.insert(0, ghost._replace(point=start, tag="", archived=False, opacity=0.3))
    if alone:
        _explain_try(sketch, move, start, target)


def _step(sketch: Sketch, move: hf.Move, colour: str) -> Arrow:
    progress, start = sketch.moment.progress, sketch.at(move.source or move.candidate)
    arrow = Arrow(start, sketch.at(move.candidate), colour, between(progress, TAKE_OFF, VERDICT))
    covered = move.kept and move.index is not None and sketch.has_bees and progress >= SLIDE
    return arrow._replace(gap=sketch.flower_size / 2) if covered else arrow


def _bee(sketch: Sketch, move: hf.Move, start: Any, target: Any) -> Bee:
    progress, onlooker = sketch.moment.progress, move.phase == Phase.ONLOOKER
    hive = Perch(move.colony or 0) if onlooker and sketch.decisions else None
    if hive and progress < TAKE_OFF:
        way = hive, start, between(progress, DRAWN, TAKE_OFF)
    elif progress <= HOLD or (not hive and (move.kept or onlooker)):
        way = start, target, between(progress, TAKE_OFF, VERDICT)
    else:
        way = target, hive or start, between(progress, HOLD, 1.0)
    return Bee(*way, sketch.theme.of_phase(move.phase), sketch.bee_size, 1 if onlooker else -1)


def _explain_try(sketch: Sketch, move: hf.Move, start: Any, target: Any) -> None:
    theme, problem = sketch.theme, sketch.moment.now.setup.problem
    colour, judged = theme.of_phase(move.phase), sketch.moment.progress >= VERDICT
    contest = sketch.has_bees and move.index is not None and move.source is not None
    by_dominance = contest and not by_weighting(move)
    slid = between(sketch.moment.progress, SLIDE, SLID) if contest and move.kept else 0
    ringed = start + slid * (target - start) if slid else start
    sketch.mark(ringed, colour, sketch.flower_size + 5 if contest else 17, hollow=True)
    sign, tone = ("✓", theme.good) if move.kept else ("✗", theme.bad)
    named = sketch.decisions or sketch.look.alone
    if not judged:
        if named:
            sketch.note(start, bee_name(move), colour, bold=True)
    elif sketch.decisions:
        fate = "succeeds ✓" if move.kept else "fails ✗"
        sketch.note(target, f"{bee_name(move)} {fate * sketch.has_bees}", tone, bold=True)
    else:
        found = comparison(move, problem) if by_dominance else "kept" if move.kept else "dropped"
        sketch.note(target, f"{bee_name(move)}\n" * named + f"{sign} {found}", tone, bold=True)
    if sketch.decisions:
        add_reach(sketch, move)
    elif by_dominance and move.source and move.source.violation == move.candidate.violation == 0:
        sketch.scene.beaten = start, problem.signs


def _add_scout(sketch: Sketch, act: Act, move: hf.Move) -> None:
    assert move.source and move.index is not None
    progress, scene, colour = sketch.moment.progress, sketch.scene, sketch.theme.scout
    start, target = sketch.at(move.source), sketch.at(move.candidate)
    scene.subjects += [start, target]
    scene.arrows.append(_step(sketch, move, colour))
    scene.bees.append(_bee(sketch, move, start, target))
    sketch.mark(start, colour, sketch.flower_size + 5, hollow=True)
    if progress >= VERDICT:
        sketch.mark(target, colour, _TRY_SIZE, hollow=not move.kept)
        if move.kept:
            dead = flower_of(sketch, act.before, move.index)
            scene.flowers.insert(0, dead._replace(opacity=0.55))
    if len(act.moves) <= _MOST_NAMED and (sketch.decisions or sketch.look.alone):
        trials = int(act.before.sources.trials[move.index])
        why = failures_in_a_row(trials) if move.rule is None else f"{trials:,} tries in vain"
        sketch.note(start, f"{'abandoned' if move.kept else 'stalled'} after {why}", colour)
        if progress >= VERDICT:
            fate = f"starts a new source {move.index + 1}" if move.kept else "fails ✗"
            sketch.note(target, f"Scout {fate}", colour, bold=True)


def _add_migration(sketch: Sketch, act: Act, move: hf.Move) -> None:
    """The copy flies to a hive. Its source then opens at the very place that it was copied from."""
    assert move.source and move.index is not None
    progress, scene, colour = sketch.moment.progress, sketch.scene, sketch.theme.migration
    worst, elite = sketch.at(move.source), sketch.at(move.candidate)
    colony, done = move.colony or 0, progress >= VERDICT
    scene.subjects += [worst, elite]
    for place, tone in ((elite, colour), (worst, sketch.theme.bad)):
        sketch.mark(place, tone, sketch.flower_size + 5, hollow=True)
    if done:
        scene.flowers.insert(0, flower_of(sketch, act.before, move.index)._replace(opacity=0.4))
    if sketch.decisions:
        way = elite, Perch(colony), between(progress, DRAWN, VERDICT)
        if done:  # now the colony's own, it is worked from that hive
            way = Perch(colony), elite, between(progress, VERDICT, SLID)
        scene.arrows.append(Arrow(*way[:2], colour, way[2], done, sketch.flower_size / 2 * done))
        scene.bees.append(Bee(*way, colour, sketch.bee_size, 1))
    source = f"source {move.index + 1}"
    if sketch.decisions or sketch.look.alone:
        text = (
            f"The copy is now {source}, of colony {colony + 1}"
            if done
            else f"A copy migrates to colony {colony + 1}"
        )
        sketch.note(elite, text, colour, bold=True)
        old = f"old {source}, dropped: " if done else ""
        sketch.note(worst, f"{old}{why_replaced(move)} in colony {colony + 1}", sketch.theme.bad)
    else:
        sketch.note(
            elite, "the elite: the archive point between the two most distant neighbours", colour
        )
