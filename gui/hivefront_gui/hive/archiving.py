"""The archive taking points in, and evicting others."""

from collections.abc import Sequence

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import Sketch
from hivefront_gui.plots.scene import Marks
from hivefront_gui.story.acts import HOLD, SLID, VERDICT, Act, Eviction, between
from hivefront_gui.story.words import why_evicted

_MOST_SHOWN = 200
_MOST_EXPLAINED = 2
_MOST_NAMED = 3
_FEW = 12


def add_archive_changes(sketch: Sketch, act: Act) -> None:
    progress, theme, scene = sketch.moment.progress, sketch.theme, sketch.scene
    if progress < VERDICT:
        return
    entries = act.after.front.F[act.entries[:_MOST_SHOWN]]
    evictions = act.evictions[:_MOST_SHOWN]
    if len(entries) + len(evictions) > _FEW:
        frame_size = 11
    elif scene.flowers and not act.moves:
        frame_size = sketch.flower_size + 4
    else:
        frame_size = 17
    closing = round(frame_size * (2 - between(progress, VERDICT, SLID)))
    scene.marks.append(Marks(entries, theme.good, closing, "s", hollow=True))
    if evictions:
        gone = np.array([each.f for each in evictions])
        opacity = 1 - between(progress, HOLD, 1.0)
        scene.marks.append(Marks(gone, theme.bad, 7.5, "s", opacity=0.5 * opacity))
        scene.marks.append(Marks(gone, theme.bad, frame_size, "s", hollow=True, opacity=opacity))
    _explain_evictions(sketch, act, evictions[:_MOST_NAMED])
    if 0 < len(entries) <= _MOST_NAMED and act.phase != hf.Phase.INITIAL:
        scene.subjects += list(entries)
        for point in entries:
            sketch.note(point, "enters the archive", theme.good)
        if not act.moves:
            scene.latest_change = entries[0]


def _explain_evictions(sketch: Sketch, act: Act, evictions: Sequence[Eviction]) -> None:
    theme = sketch.theme
    explained: list[str] = []
    for eviction in evictions:
        sketch.scene.subjects.append(eviction.f)
        why = why_evicted(eviction)
        if why in explained or len(explained) == _MOST_EXPLAINED:
            sketch.note(eviction.f, "leaves too", theme.bad)
        else:
            explained.append(why)
            sketch.note(eviction.f, f"leaves the archive: {why}", theme.bad, bold=not act.moves)
        if eviction.rival is not None and not act.moves:
            sketch.dashed_line(eviction.rival, eviction.f, theme.muted)
