"""The archive taking points in, and evicting others."""

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import Sketch
from hivefront_gui.plots.scene import Marks
from hivefront_gui.story.acts import HOLD, SLID, VERDICT, Act, between
from hivefront_gui.story.words import why_evicted

_MOST_SHOWN, _MOST_EXPLAINED, _MOST_NAMED = 200, 2, 3


def add_filing(sketch: Sketch, act: Act) -> None:
    progress, theme, scene = sketch.moment.progress, sketch.theme, sketch.scene
    if progress < VERDICT:
        return
    entries, evictions = act.after.front.F[act.entries[:_MOST_SHOWN]], act.evictions[:_MOST_SHOWN]
    few = len(entries) + len(evictions) <= 12
    frame = sketch.flower_size + 4 if scene.flowers and few and not act.moves else 17 if few else 11
    size = round(frame * (2 - between(progress, VERDICT, SLID)))
    scene.marks.append(Marks(entries, theme.good, size, "s", hollow=True))
    if evictions:
        gone, fading = np.array([each.f for each in evictions]), 1 - between(progress, HOLD, 1.0)
        scene.marks.append(Marks(gone, theme.bad, 7.5, "s", opacity=0.5 * fading))
        scene.marks.append(Marks(gone, theme.bad, frame, "s", True, fading))
    explained: list[str] = []
    for eviction in evictions[:_MOST_NAMED]:
        scene.subjects.append(eviction.f)
        if (why := why_evicted(eviction)) in explained or len(explained) == _MOST_EXPLAINED:
            sketch.note(eviction.f, "leaves too", theme.bad)
        else:
            explained.append(why)
            sketch.note(eviction.f, f"leaves the archive: {why}", theme.bad, bold=not act.moves)
        if eviction.rival is not None and not act.moves:
            sketch.line(eviction.rival, eviction.f, theme.muted, dashed=True)
    if len(entries) <= _MOST_NAMED and act.phase != hf.Phase.INITIAL:
        scene.subjects += list(entries)
        for point in entries:
            sketch.note(point, "enters the archive", theme.good)
