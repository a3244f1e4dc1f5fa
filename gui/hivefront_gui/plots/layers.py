"""From a frame of the run to a scene, in objective space or in decision space."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

import hivefront as hf
from hivefront_gui.kit.theme import SHAPES, themes
from hivefront_gui.live.player import Frame
from hivefront_gui.model.options import MOVE_LAYERS
from hivefront_gui.plots.scene import Lines, Marks, Note, Rings, Scene

SOURCE, MEMBER = "Food source", "Archive member"
_FLIGHT_BEGINS, _FLIGHT_ENDS = 0.25, 0.65
_MOST_RINGS = 30
_PARTNERS = ("a", "n", "y", "b")


@dataclass
class Look:
    """How the user wants the run shown."""

    hidden: set[str] = field(default_factory=set)
    progress: float | None = None  # through the latest step, if that is shown on its own
    reference: Any = None
    others: Sequence[tuple[str, Any, str]] = ()  # name, objectives and colour of other fronts
    selected: frozenset[int] = frozenset()  # archive members, by when they were found
    passed: frozenset[int] | None = None  # those that pass the table's filter
    labels: Mapping[int, str] = field(default_factory=dict)
    followed: int | None = None
    trail: list[tuple[Any, Any]] = field(default_factory=list)  # its x and f


def stage_of(progress: float | None) -> str:
    if progress is None or progress >= _FLIGHT_ENDS:
        return "judge"
    return "pick" if progress < _FLIGHT_BEGINS else "move"


def shown_snapshot(frame: Frame, progress: float | None) -> hf.Snapshot:
    """Until the verdict, show things as they were."""
    return frame.snapshot if stage_of(progress) == "judge" else frame.before or frame.snapshot


def build_scene(frame: Frame, look: Look, decisions: bool = False) -> Scene:
    return _Builder(frame, look, decisions).scene


class _Builder:
    def __init__(self, frame: Frame, look: Look, decisions: bool) -> None:
        self.scene = Scene()
        self._frame, self._look, self._decisions = frame, look, decisions
        self._theme, self._now = themes.current, shown_snapshot(frame, look.progress)
        if not decisions:
            self._add_background()
        if "sources" not in look.hidden:
            self._add_sources()
        if "archive" not in look.hidden:
            self._add_archive()
        if look.progress is not None and frame.events:
            self._add_step(frame.events[-1], look.progress)
        elif not frame.snapshot.finished:
            self._add_swarm([event for event in frame.events if isinstance(event, hf.Move)])
        self._add_trail()

    def _of(self, points: Any) -> Any:
        return points.X if self._decisions else points.F

    def _at(self, point: hf.Point) -> Any:
        return point.x if self._decisions else point.f

    def _mark(self, at: Any, colour: str, size: float, note: str = "", **style: Any) -> None:
        self.scene.marks.append(Marks(np.array([at]), colour, size, **style))
        if note:
            self.scene.notes.append(Note(at, note, colour))

    def _line(self, start: Any, end: Any, colour: str, **style: Any) -> None:
        self.scene.lines.append(Lines(np.array([start]), np.array([end]), colour, **style))

    def _add_background(self) -> None:
        look, scene = self._look, self.scene
        if "true_front" not in look.hidden:
            scene.backdrop = look.reference
        if "grid" not in look.hidden:
            scene.grid = self._stretching_grid()
        for name, F, colour in look.others if "others" not in look.hidden else ():
            scene.marks.append(Marks(F, colour, 6, hollow=True, opacity=0.8, kind=name))

    def _stretching_grid(self) -> hf.Grid | None:
        """An adaptive grid moves smoothly to its new extent."""
        frame, progress, new = self._frame, self._look.progress, self._frame.snapshot.grid
        old = frame.before.grid if frame.before else None
        rescaled = frame.events and hf.Milestone.RESCALE in frame.events[-1].milestones
        if not (rescaled and old and new and new.divisions) or progress is None:
            return self._now.grid
        share = _eased(progress / _FLIGHT_ENDS)
        origin = old.origin + share * (new.origin - old.origin)
        return replace(new, origin=origin, width=old.width + share * (new.width - old.width))

    def _add_sources(self) -> None:
        sources, theme, scene = self._now.sources, self._theme, self.scene
        points, placed = self._of(sources), sources.found > 0
        size = 11 if placed.sum() <= _MOST_RINGS else 8
        colonies = int(sources.colony[-1]) + 1
        hues = sources.colony % len(theme.series)
        for hue in range(min(colonies, len(theme.series))):
            colour = theme.of_series(hue) if colonies > 1 else theme.source
            rows = np.flatnonzero(placed & (hues == hue))
            scene.marks.append(Marks(points[rows], colour, size, kind=SOURCE, keys=rows))
        self._cross_out(points[placed & (sources.violation > 0)])
        limit = self._now.parameters.get("limit")
        wanted = size > 8 and "trials" not in self._look.hidden and not self._now.finished
        if isinstance(limit, int) and wanted:
            scene.rings.append(Rings(points[placed], sources.trials[placed] / limit, theme.scout))

    def _cross_out(self, points: Any) -> None:
        if len(points) and "infeasible" not in self._look.hidden:
            self.scene.marks.append(Marks(points, self._theme.text, 9, "x"))

    def _add_archive(self) -> None:
        front, look, theme, scene = self._now.front, self._look, self._theme, self.scene
        points, passed = self._of(front), np.ones(len(front.found), bool)
        size = 6.5 if len(points) <= 50 else 5 if len(points) <= 300 else 3.5
        if look.passed is not None:
            passed = np.isin(front.found, list(look.passed))
        for rows, opacity in ((~passed, 0.2), (passed, 1.0)):
            style: dict[str, Any] = {"opacity": opacity, "kind": MEMBER, "keys": front.found[rows]}
            scene.marks.append(Marks(points[rows], theme.archive, size, "s", **style))
        self._cross_out(points[front.violation > 0])
        if look.selected:
            chosen = points[np.isin(front.found, list(look.selected))]
            scene.marks.append(Marks(chosen, theme.accent, 15, hollow=True))
        for found, text in look.labels.items():
            for point in points[front.found == found]:
                self._mark(point, theme.good, 19, text, hollow=True)
        if self._now.elite is not None and "migration" not in look.hidden:
            for point in points[(self._now.elite == front.F).all(axis=1)]:
                note = "elite" * (len(points) <= 50 and not self._decisions)
                self._mark(point, theme.migration, 16, note, shape="p", hollow=True)

    def _add_swarm(self, moves: list[hf.Move]) -> None:
        """The latest moves, as lines from their sources. Dropped candidates are hollow."""
        for phase in dict.fromkeys(move.phase for move in moves):
            if MOVE_LAYERS[phase] in self._look.hidden:
                continue
            group, colour = (
                [move for move in moves if move.phase == phase],
                self._theme.of_phase(phase),
            )
            ends = np.array([self._at(move.candidate) for move in group])
            starts = np.array([self._at(move.source or move.candidate) for move in group])
            kept = np.array([move.kept for move in group])
            width = 2.0 if phase == hf.Phase.MIGRATION else 1.0
            self.scene.lines.append(Lines(starts, ends, colour, width, opacity=0.45))
            for rows, hollow in ((kept, False), (~kept, True)):
                self.scene.marks.append(Marks(ends[rows], colour, 9, SHAPES[phase], hollow))
            self._cross_out(ends[[move.candidate.violation > 0 for move in group]])

    def _add_step(self, event: hf.Event, progress: float) -> None:
        if isinstance(event, hf.Move) and MOVE_LAYERS[event.phase] not in self._look.hidden:
            self._add_move(event, progress)
        if self._decisions or "archive" in self._look.hidden:
            return
        changes = [change for change in event.changes if change.entered or change.left]
        if isinstance(event, hf.Move):
            changes = [c for c in changes if c.left and stage_of(progress) == "judge"]
        for change in changes[:30]:
            colour = self._theme.good if change.entered else self._theme.bad
            note = ("enters" if change.entered else "leaves") * (len(changes) <= 6)
            self._mark(change.f, colour, 15, note, shape="s", hollow=True)

    def _add_move(self, move: hf.Move, progress: float) -> None:
        theme, colour, stage = self._theme, self._theme.of_phase(move.phase), stage_of(progress)
        target = self._at(move.candidate)
        start = self._at(move.source) if move.source else target
        names = [name for name in move.operands if name in _PARTNERS] or ["m"]
        if move.phase == hf.Phase.MIGRATION:
            self._mark(start, theme.bad, 22, "worst source", hollow=True)
            start, target = target, start
        elif move.source:
            name = (
                "abandoned"
                if move.phase == hf.Phase.SCOUT
                else "x"
                if move.index is not None
                else "m"
            )
            chance = move.phase == hf.Phase.ONLOOKER and move.index is not None
            note = f"{name}, picked with {move.chance:.0%}" if chance else name
            self._mark(start, colour, 26, note, hollow=True)
            contest = (
                move.phase in (hf.Phase.EMPLOYED, hf.Phase.ONLOOKER) and move.index is not None
            )
            feasible = move.source.violation == move.candidate.violation == 0
            if contest and feasible and not self._decisions:
                self.scene.beaten = start, self._now.setup.problem.signs
        for name, helper in zip(names, (move.partner, move.guide), strict=False):
            if helper:
                self._line(start, self._at(helper), theme.muted, dashed=True)
                self._mark(self._at(helper), theme.muted, 17, name, hollow=True)
        share = _eased((progress - _FLIGHT_BEGINS) / (_FLIGHT_ENDS - _FLIGHT_BEGINS))
        bee = target if share == 1 else start + share * (target - start)
        self._line(start, bee, colour, width=2.0)
        self._mark(
            bee, colour, 14, shape=SHAPES[move.phase], hollow=stage == "judge" and not move.kept
        )
        if stage == "judge" and move.phase not in (hf.Phase.INITIAL, hf.Phase.MIGRATION):
            text, tone = ("v kept", theme.good) if move.kept else ("v dropped", theme.bad)
            self.scene.notes.insert(0, Note(bee, text, tone))
            self._cross_out(np.array([bee])[[move.candidate.violation > 0]])

    def _add_trail(self) -> None:
        look, sources = self._look, self._now.sources
        if look.followed is None or not sources.found[look.followed]:
            return
        here = self._of(sources)[look.followed]
        path = np.array([*(place[0 if self._decisions else 1] for place in look.trail), here])
        self.scene.lines.append(Lines(path[:-1], path[1:], self._theme.accent, opacity=0.9))
        self.scene.marks.append(Marks(path[:-1], self._theme.accent, 4))
        self._mark(here, self._theme.accent, 22, f"source {look.followed + 1}", hollow=True)


def _eased(share: float) -> float:
    share = min(max(share, 0.0), 1.0)
    return share * share * (3 - 2 * share)
