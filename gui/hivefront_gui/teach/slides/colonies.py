"""The slides on DMCMOABC: its colonies, the crowding distance, the elite and its migration."""

import functools
from collections.abc import Iterator
from typing import Self

import numpy as np

import hivefront as hf
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import (
    FAINT,
    FLOWER_SIZE,
    RING_SIZE,
    SMALL_FLOWER_SIZE,
    Bracket,
    Diagram,
    Shade,
    Target,
)
from hivefront_gui.plots.scene import FLOWER, Bee, Flower
from hivefront_gui.story.acts import Act, between
from hivefront_gui.story.words import counted
from hivefront_gui.teach.slides import layout
from hivefront_gui.teach.slides.slide import RIGHT, UNSUITABLE, Question, Reply, Slide
from hivefront_gui.teach.slides.wording import LETTERS, letter_choices

_MOST_MEMBERS = 9
_ENOUGH_MEMBERS = 5
_CLEAR_LEAD = 0.2  # of one crowding distance over the next, as a share of it
_CLEAR_DIFFERENCE = 0.04  # between two crowding distances, as they are written
_WIDE_GAP = 0.25  # of an objective's range
_LONG_FLIGHT = 0.35  # of the plot's height
_PALE = 0.45  # the opacity of a member that must stay readable
_FEW_SOURCES = 15
_TINY_FLOWER_SIZE = 22
_SOURCES_APART = 0.08  # of the map's height
_OFF_THE_EDGE = 0.025  # of the map
_ELITE_SIZE = 16
_COPY_SIZE = 42  # so that its petals show around the elite
_EARLY = 200  # evaluations
_WRONG_PLACE = 0.8  # the legibility at most, if the elite is not where the seed wants it


def _is_migration(event: hf.Event) -> bool:
    return isinstance(event, hf.Move) and event.phase == hf.Phase.MIGRATION


def _gaps(front: Floats) -> Floats:
    """For each member but the ends, measure between its neighbours, in shares of the ranges."""
    return np.asarray(np.abs(front[2:] - front[:-2]) / np.ptp(front, axis=0))


def _spread(front: Floats) -> float:
    box = layout.of_objectives(front).box
    return min(layout.apart(box, front, layout.BADGES_APART), len(front) / _ENOUGH_MEMBERS)


def _draw_gap(front: Floats, row: int, verdict: str, colour: str) -> Diagram:
    """Draw the members, and a bracket along each objective between one member's neighbours."""
    diagram = layout.of_objectives(front)
    for each, point in enumerate(front):
        diagram.badge(point, LETTERS[each], 1.0 if abs(each - row) <= 1 else _PALE)
    diagram.ring(front[row], colour)
    if row in (0, len(front) - 1):
        diagram.note(front[row], f"{verdict}\nan end: one neighbour", colour, bold=True)
        return diagram
    upper, lower = sorted(front[[row - 1, row + 1]], key=lambda point: -point[1])
    corner = np.array([upper[0], lower[1]])
    width, height = _gaps(front)[row - 1].round(2)
    diagram.shades.append(Shade(upper, lower, colour, opacity=0.1))
    diagram.brackets += [Bracket(upper, corner, colour), Bracket(corner, lower, colour)]
    inwards = int(np.sign(lower[0] - upper[0]))
    diagram.note((corner + lower) / 2, f"{width:.2f}", colour, side=(0, 1))
    diagram.note((corner + upper) / 2, f"{height:.2f}", colour, side=(-inwards, 0))
    total = f"{verdict}\n{width:.2f} + {height:.2f} = {width + height:.2f}"
    diagram.note(front[row], total, colour, bold=True, side=(inwards, -1))
    return diagram


class ColoniesSlide(Slide):
    """Each source carries the number of its colony."""

    @classmethod
    def candidates(cls, run: hf.Run, stop: Stop) -> Iterator[Self]:
        """Only the first moment will do, since the sources soon gather on the front."""
        before = run.snapshot()
        events = run.step(hf.Milestone.PHASE)
        yield cls(Act(before, tuple(events), run.snapshot()), stop)

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        self._has_slider = bool(stop.slider)

    def legibility(self) -> float:
        box = layout.of_map(self.problem).box
        X = self.act.after.sources.X
        if len(X) > _FEW_SOURCES:
            return 1.0  # so many are never all apart
        return min(layout.apart(box, X, _SOURCES_APART), layout.inside(box, X, _OFF_THE_EDGE))

    def text(self) -> str:
        return (
            "DMCMOABC, the dynamic multi-colony MOABC, splits its bees into groups: the colonies. "
            "Each source here shows its colony's number. A bee takes its partner from its own "
            "colony, so the colonies search separately."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        diagram = layout.of_map(self.problem)
        sources = self.act.after.sources
        size = SMALL_FLOWER_SIZE if len(sources.X) <= _FEW_SOURCES else _TINY_FLOWER_SIZE
        for point, colony in zip(sources.X, sources.colony.tolist(), strict=True):
            colour = themes.current.of_colony(colony)
            diagram.scene.flowers.append(Flower(point, colony + 1, colour, size))
            diagram.scene.subjects.append(point)
        colonies = int(sources.colony[-1]) + 1
        each = counted(len(sources.X) // colonies, "source")
        diagram.heading = f"{counted(colonies, 'colony', 'colonies')} of {each}"
        if self._has_slider:
            tries = self.act.after.setup.evaluations
            diagram.heading += f": {counted(self._cycles, 'cycle')} in {tries:,} tries"
        return [diagram]

    @functools.cached_property
    def _cycles(self) -> int:
        run = hf.Run(self.act.after.setup, history=False)
        run.advance()
        return run.snapshot().cycle


class CrowdingSlide(Slide):
    """The archive has one member too many, and the most crowded one leaves."""

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        leaver = act.events[0].changes[-1].f
        front = np.array([*act.after.front.F, leaver])
        order = np.argsort(front[:, 0])
        self._front = front[order]
        self._leaver = int(order.argmax())

    @staticmethod
    def can_show(event: hf.Event) -> bool:
        return bool(event.changes) and event.changes[-1].reason == hf.Reason.LEAST_CROWDING_DISTANCE

    def legibility(self) -> float:
        count = len(self._front)
        if not (4 <= count <= _MOST_MEMBERS and 0 < self._leaver < count - 1):
            return UNSUITABLE
        box = layout.of_objectives(self._front).box
        three = self._front[self._leaver - 1 : self._leaver + 2]
        gap = float(_gaps(self._front).min() / _WIDE_GAP)
        least, second = np.sort(_gaps(self._front).sum(axis=1))[:2]
        lead = float(second - least) / _CLEAR_DIFFERENCE
        return min(_spread(self._front), gap, lead, layout.never_level(box, three))

    def text(self) -> str:
        before, member, after = (LETTERS[self._leaver + step] for step in (-1, 0, 1))
        return (
            "The archive has one member too many. The crowding distance of "
            f"{member} is the gap between its neighbours {before} and {after}: its width plus its "
            f"height, as shares of the whole archive's. {member} has the smallest, so it leaves."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        diagram = _draw_gap(self._front, self._leaver, "smallest: it leaves", theme.bad)
        distances = _gaps(self._front).round(2).sum(axis=1)
        named = (f"{LETTERS[row]} {distance:.2f}" for row, distance in enumerate(distances, 1))
        diagram.heading = f"Crowding distances: {', '.join(named)}"
        return [diagram]


class EliteQuestion(Question):
    """The answer is the member that the run's next step sends to a colony."""

    skips_bees = True
    can_show = staticmethod(_is_migration)

    @classmethod
    def candidates(cls, run: hf.Run, stop: Stop) -> Iterator[Self]:
        """Only early moments are searched. Later the gaps are so even that none stands out."""
        early = stop.after + max(_EARLY, run.setup.evaluations // 3)
        return super().candidates(run, stop._replace(before=min(stop.before, early)))

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        front = act.before.front
        order = np.argsort(front.F[:, 0])
        self._front = front.F[order]
        self._elite = int((front.found[order] == act.moves[0].candidate.found).argmax())
        self._seed = stop.setup.seed + stop.question

    def legibility(self) -> float:
        if not (4 <= len(self._front) <= _MOST_MEMBERS and self.act.before.front.feasible):
            return UNSUITABLE
        second, first = np.sort(_gaps(self._front).sum(axis=1))[-2:]
        legibility = min(_spread(self._front), float((first / second - 1) / _CLEAR_LEAD))
        # The elite is usually next to an end, which could be guessed. So the seed picks its place.
        wanted = 1 + self._seed % (len(self._front) - 2)
        return legibility if self._elite == wanted else min(legibility, 1) * _WRONG_PLACE

    def text(self) -> str:
        return (
            "The squares are the archive. Its elite is the loneliest member: the one with "
            "the largest gap between its two neighbours, in width plus height. Click the elite."
        )

    def choices(self) -> dict[str, str]:
        return letter_choices(len(self._front))

    def solution(self) -> frozenset[str]:
        return frozenset(LETTERS[self._elite])

    def draw(self, share: float = 1.0) -> list[Diagram]:
        diagram = layout.of_objectives(self._front)
        for letter, point in zip(LETTERS, self._front, strict=False):
            diagram.badge(point, letter)
            diagram.targets.append(Target(letter, point))
        return [diagram]

    def explain(self, mistake: str) -> Reply:
        theme = themes.current
        elite = _draw_gap(self._front, self._elite, "✓ the elite", theme.good)
        text = (
            f"{LETTERS[self._elite]} has the largest gap. A lonely member is wanted because "
            "the least is known about the front around it."
        )
        if mistake == RIGHT:
            return Reply(text, [elite])
        row = LETTERS.index(mistake)
        if row in (0, len(self._front) - 1):
            verdict = "✗ never the elite"
            why = f"{mistake} is an end, with only one neighbour, and does not count."
        else:
            verdict = "✗ a smaller gap"
            why = f"The neighbours of {mistake} are closer together."
        return Reply(f"{why} {text}", [_draw_gap(self._front, row, verdict, theme.bad), elite])


class MigrationSlide(Slide):
    """Only the colony that receives the copy is drawn."""

    seconds = 1.6
    skips_bees = True
    can_show = staticmethod(_is_migration)

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        (self.move,) = act.moves
        self._colony = self.move.colony or 0
        self._index = self.move.index or 0
        sources = act.before.sources
        self._rows = np.flatnonzero(sources.colony == self._colony)
        self._F = sources.F[self._rows]
        self._worst = sources.F[self._index]
        self._elite = self.move.candidate.f

    def legibility(self) -> float:
        front = self.act.before.front.F
        if len(front) < 4 or self.act.before.sources.violation[self._rows].any():
            return UNSUITABLE
        box = layout.of_objectives(front, self._F).box
        others = self._F[self._rows != self._index]
        dominated = self.move.operands["fitness"] >= 1
        return min(
            layout.apart(box, [*self._F, self._elite]),
            layout.apart(box, [self._worst, self._elite], _LONG_FLIGHT),
            layout.clear_of(box, self._worst, front, 0.2),
            layout.clear_of(box, np.linspace(self._worst, self._elite, 9), others, 0.1),
            layout.clear_of(box, self._elite, front[(front != self._elite).any(axis=1)]),
            1.0 if dominated else 0.3,
        )

    def text(self) -> str:
        return (
            "A cycle is one round, in which every bee has its turn. After each, with chance R, a "
            "copy of the elite replaces the worst source of a random colony. That is a migration. "
            f"Colony {self._colony + 1} now has a source in the archive's largest gap."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        flown = between(share, 0.1, 1)
        front = self.act.before.front.F
        diagram = layout.of_objectives(front, self._F)
        diagram.heading = f"The archive (squares) and colony {self._colony + 1} (flowers)"
        in_order = front[np.argsort(front[:, 0])]
        place = int((in_order == self._elite).all(axis=1).argmax())
        neighbours = in_order[max(place - 1, 0)], in_order[min(place + 1, len(front) - 1)]
        diagram.shades.append(Shade(*neighbours, theme.good, opacity=0.1))
        diagram.outline(*neighbours, theme.good, dashed=True, width=1.5)
        if share == 1:
            diagram.dot(self._elite, theme.of_colony(self._colony), FLOWER, _COPY_SIZE)
        diagram.members(front, opacity=0.6)
        diagram.members(self._elite[None], size=_ELITE_SIZE)
        for row, point in zip(self._rows.tolist(), self._F, strict=True):
            opacity = 1 - (1 - _PALE) * flown if row == self._index else FAINT
            diagram.flower(point, row, self._colony, opacity)
        diagram.arrow(self._worst, self._elite, theme.migration, flown, gap=RING_SIZE / 2 + 2)
        if share < 1:
            bee = Bee(self._worst, self._elite, flown, theme.migration, FLOWER_SIZE, side=0)
            diagram.scene.bees.append(bee)
            return [diagram]
        number = self._index + 1
        diagram.note(self._elite, f"the elite, and\nnew source {number}", theme.migration, True)
        diagram.note(np.min(neighbours, axis=0), "largest gap", theme.good, side=(0, 1))
        diagram.note(self._worst, f"old source {number}:\nthe colony's worst")
        return [diagram]
