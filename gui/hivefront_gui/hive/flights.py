"""The bees' moves. Every motion runs between two recorded points."""

from collections.abc import Sequence

import numpy as np

import hivefront as hf
from hivefront import Phase
from hivefront_gui.hive.flowers import flower_of
from hivefront_gui.hive.reach import add_reach
from hivefront_gui.hive.sketch import MOST_FLOWERS, Sketch
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.options import MOVE_LAYERS
from hivefront_gui.plots.scene import Arrow, Bee, Entrance, Lines, Marks
from hivefront_gui.story.acts import DRAWN, HOLD, SLID, SLIDE, TAKE_OFF, VERDICT, Act, between
from hivefront_gui.story.words import (
    bee_name,
    by_weighting,
    comparison,
    failures_in_a_row,
    why_replaced,
)

_MOST_NAMED = 3  # scouts of one phase
_MOST_LINES = 400
_TRY_SIZE = 11
_LEFT, _RIGHT = -1, 1  # the side of its place on which a bee is drawn


def add_flights(sketch: Sketch, act: Act) -> None:
    moves = act.moves
    if not moves or not sketch.shows(MOVE_LAYERS[act.phase]):
        return
    if act.phase == Phase.INITIAL:
        _add_scattering(sketch, moves)
    elif len(moves) > MOST_FLOWERS or (len(moves) > 1 and not sketch.has_bees):
        _add_many(sketch, moves[-_MOST_LINES:], sketch.theme.of_phase(act.phase))
    elif act.phase == Phase.MIGRATION:
        _add_migration(sketch, act, moves[0])
    elif act.phase == Phase.SCOUT:
        for move in moves:
            _add_scout(sketch, act, move)
    else:
        for move in moves:
            _add_try(sketch, move, alone=len(moves) == 1)


def _add_many(sketch: Sketch, moves: Sequence[hf.Move], colour: str) -> None:
    """Too many moves for bees are drawn as lines from their sources."""
    share = between(sketch.moment.progress, TAKE_OFF, VERDICT)
    starts = np.array([sketch.at(move.source or move.candidate) for move in moves])
    ends = np.array([sketch.at(move.candidate) for move in moves])
    dropped = np.array([not move.kept for move in moves])
    if share < 1:
        with np.errstate(invalid="ignore"):
            ends = starts + share * (ends - starts)
        dropped[:] = False  # not yet
    sketch.scene.lines.append(Lines(starts, ends, colour, opacity=0.45))
    sketch.scene.marks.append(Marks(ends[~dropped], colour, 7))
    sketch.scene.marks.append(Marks(ends[dropped], colour, 7, hollow=True))
    if share == 1:
        sketch.cross_out(ends[[move.candidate.violation > 0 for move in moves]])


def _add_scattering(sketch: Sketch, moves: Sequence[hf.Move]) -> None:
    if not (sketch.decisions and sketch.has_bees and len(moves) <= MOST_FLOWERS):
        return
    share = between(sketch.moment.progress, DRAWN, VERDICT)
    for move in moves:
        hive = Entrance(move.colony or 0)
        bee = Bee(hive, move.candidate.x, share, sketch.theme.employed, 0.7 * sketch.bee_size)
        sketch.scene.bees.append(bee)


def _add_try(sketch: Sketch, move: hf.Move, alone: bool) -> None:
    progress, scene = sketch.moment.progress, sketch.scene
    colour = sketch.theme.of_phase(move.phase)
    start, target = sketch.at(move.source or move.candidate), sketch.at(move.candidate)
    scene.subjects += [start, target]
    scene.arrows.append(_step(sketch, move, colour))
    at_home = move.phase == Phase.ONLOOKER and not TAKE_OFF <= progress <= HOLD
    if sketch.has_bees and (sketch.decisions or (alone and not at_home)):
        scene.bees.append(_bee(sketch, move, start, target))
    if move.phase == Phase.ONLOOKER and sketch.decisions and progress <= HOLD:
        share = between(progress, DRAWN, TAKE_OFF)
        gap = sketch.flower_size / 2 + 3
        scene.arrows.append(Arrow(Entrance(move.colony or 0), start, colour, share, True, gap))
    if progress >= VERDICT:
        sketch.mark(target, colour, _TRY_SIZE, hollow=not move.kept)
        if move.candidate.violation > 0 and not move.kept:
            sketch.cross_out(target[None])
    if progress >= SLIDE and move.kept and move.index is not None and sketch.has_bees:
        old = flower_of(sketch, sketch.moment.now, move.index)
        scene.flowers.insert(0, old._replace(point=start, tag="", archived=False, opacity=0.3))
    if alone:
        _explain_try(sketch, move, start, target)


def _step(sketch: Sketch, move: hf.Move, colour: str) -> Arrow:
    progress = sketch.moment.progress
    start, target = sketch.at(move.source or move.candidate), sketch.at(move.candidate)
    arrow = Arrow(start, target, colour, between(progress, TAKE_OFF, VERDICT))
    ends_in_flower = move.kept and move.index is not None and sketch.has_bees and progress >= SLIDE
    return arrow._replace(gap=sketch.flower_size / 2) if ends_in_flower else arrow


def _bee(sketch: Sketch, move: hf.Move, start: Floats, target: Floats) -> Bee:
    """It flies to its target. Then an onlooker goes home, and a bee that has failed goes back."""
    progress, onlooker = sketch.moment.progress, move.phase == Phase.ONLOOKER
    colour = sketch.theme.of_phase(move.phase)
    share = between(progress, TAKE_OFF, VERDICT)
    bee = Bee(start, target, share, colour, sketch.bee_size, _RIGHT if onlooker else _LEFT)
    if onlooker and sketch.decisions:
        hive = Entrance(move.colony or 0)
        if progress < TAKE_OFF:
            return bee._replace(start=hive, end=start, share=between(progress, DRAWN, TAKE_OFF))
        if progress > HOLD:
            return bee._replace(start=target, end=hive, share=between(progress, HOLD, 1.0))
    elif progress > HOLD and not (move.kept or onlooker):
        return bee._replace(start=target, end=start, share=between(progress, HOLD, 1.0))
    return bee


def _explain_try(sketch: Sketch, move: hf.Move, start: Floats, target: Floats) -> None:
    theme, progress = sketch.theme, sketch.moment.progress
    problem = sketch.moment.now.setup.problem
    colour = theme.of_phase(move.phase)
    from_source = sketch.has_bees and move.index is not None and move.source is not None
    by_dominance = from_source and not by_weighting(move)
    slid = between(progress, SLIDE, SLID) if from_source and move.kept else 0
    ringed = start + slid * (target - start) if slid else start
    sketch.mark(ringed, colour, sketch.flower_size + 5 if from_source else 17, hollow=True)
    sign, tone = ("✓", theme.good) if move.kept else ("✗", theme.bad)
    named = sketch.decisions or sketch.look.alone
    unseen = _unseen_change(sketch, move)
    if progress < VERDICT:
        if named:
            sketch.note(start, bee_name(move) + unseen, colour, bold=True)
    elif sketch.decisions:
        text = bee_name(move)
        if sketch.has_bees:
            text += " succeeds ✓" if move.kept else " fails ✗"
        sketch.note(target, text + unseen, tone, bold=True)
    else:
        fate = "kept" if move.kept else "dropped"
        text = f"{sign} {comparison(move, problem) if by_dominance else fate}"
        sketch.note(target, f"{bee_name(move)}\n{text}" if named else text, tone, bold=True)
    if sketch.decisions:
        add_reach(sketch, move)
        return
    sketch.scene.move = start, target
    if by_dominance and move.source and move.source.violation == move.candidate.violation == 0:
        sketch.scene.beaten = start, problem.signs


def _unseen_change(sketch: Sketch, move: hf.Move) -> str:
    """Say in numbers what a move does to a variable that the field does not show."""
    variable = move.variable
    if not sketch.decisions or move.source is None or variable is None:
        return ""
    if variable in sketch.look.field_axes:
        return ""
    name = sketch.moment.now.setup.problem.variables[variable]
    return f"\n{name[:20]}: {move.source.x[variable]:.3g} → {move.candidate.x[variable]:.3g}"


def _add_scout(sketch: Sketch, act: Act, move: hf.Move) -> None:
    assert move.source and move.index is not None
    scene, colour = sketch.scene, sketch.theme.scout
    landed = sketch.moment.progress >= VERDICT
    start, target = sketch.at(move.source), sketch.at(move.candidate)
    scene.subjects += [start, target]
    scene.arrows.append(_step(sketch, move, colour))
    scene.bees.append(_bee(sketch, move, start, target))
    sketch.mark(start, colour, sketch.flower_size + 5, hollow=True)
    if landed:
        sketch.mark(target, colour, _TRY_SIZE, hollow=not move.kept)
        if move.kept:
            abandoned = flower_of(sketch, act.before, move.index)
            scene.flowers.insert(0, abandoned._replace(opacity=0.55))
    if len(act.moves) <= _MOST_NAMED and (sketch.decisions or sketch.look.alone):
        trials = int(act.before.sources.trials[move.index])
        why = failures_in_a_row(trials)
        if act.before.traits.scouts_fill_gaps and move.rule is not None:
            why = f"{trials:,} tries without gain"
        sketch.note(start, f"{'abandoned' if move.kept else 'stalled'} after {why}", colour)
        if landed:
            fate = f"starts a new source {move.index + 1}" if move.kept else "fails ✗"
            sketch.note(target, f"Scout {fate}", colour, bold=True)


def _add_migration(sketch: Sketch, act: Act, move: hf.Move) -> None:
    """The copy flies to a hive. Its source then opens at the very place that it was copied from."""
    assert move.source and move.index is not None
    theme, done = sketch.theme, sketch.moment.progress >= VERDICT
    worst, elite = sketch.at(move.source), sketch.at(move.candidate)
    sketch.scene.subjects += [worst, elite]
    sketch.mark(elite, theme.migration, sketch.flower_size + 5, hollow=True)
    sketch.mark(worst, theme.bad, sketch.flower_size + 5, hollow=True)
    if done:
        dropped = flower_of(sketch, act.before, move.index)
        sketch.scene.flowers.insert(0, dropped._replace(opacity=0.4))
    if sketch.decisions:
        _add_migrant(sketch, elite, Entrance(move.colony or 0))
    if not (sketch.decisions or sketch.look.alone):
        text = "the elite: the archive point between the two most distant neighbours"
        sketch.note(elite, text, theme.migration)
        return
    source, colony = f"source {move.index + 1}", f"colony {(move.colony or 0) + 1}"
    why = f"{why_replaced(move)} in {colony}"
    if done:
        sketch.note(elite, f"The copy is now {source}, of {colony}", theme.migration, bold=True)
        sketch.note(worst, f"old {source}, dropped: {why}", theme.bad)
    else:
        sketch.note(elite, f"A copy migrates to {colony}", theme.migration, bold=True)
        sketch.note(worst, why, theme.bad)


def _add_migrant(sketch: Sketch, elite: Floats, hive: Entrance) -> None:
    """The arrow keeps pointing at the hive, while the bee returns to work the new source."""
    progress, colour = sketch.moment.progress, sketch.theme.migration
    share = between(progress, DRAWN, VERDICT)
    sketch.scene.arrows.append(Arrow(elite, hive, colour, share, gap=12))
    bee = Bee(elite, hive, share, colour, sketch.bee_size, _RIGHT)
    if progress >= VERDICT:
        bee = bee._replace(start=hive, end=elite, share=between(progress, VERDICT, SLID))
    sketch.scene.bees.append(bee)
