"""The slides on dominance: a point's two corners, the points that nothing beats, and a try."""

import functools
import itertools

import numpy as np

import hivefront as hf
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.diagram import FLOWER_GAP, Diagram, Shade, Target
from hivefront_gui.plots.scene import Box
from hivefront_gui.story.words import listed
from hivefront_gui.teach.slides import layout
from hivefront_gui.teach.slides.slide import RIGHT, UNSUITABLE, Question, Reply, Slide
from hivefront_gui.teach.slides.wording import best_corner, source_choices

MOST_SOURCES = 9  # so that each has a key
_CORNERS_MARGIN = 0.3
_WELL_INSIDE = 0.14  # a corner, as a share of the plot


def shade_better(diagram: Diagram, point: Floats, problem: hf.Problem) -> None:
    """Shade all that would dominate a point."""
    corner = diagram.corner_towards(-problem.signs)
    diagram.shades.append(Shade(point, corner, themes.current.good, opacity=0.17))


def shade_worse(diagram: Diagram, point: Floats, problem: hf.Problem) -> None:
    """Hatch all that a point dominates."""
    corner = diagram.corner_towards(problem.signs)
    diagram.shades.append(Shade(point, corner, themes.current.bad, hatched=True))


def add_corners(diagram: Diagram, point: Floats, problem: hf.Problem) -> None:
    theme = themes.current
    shade_better(diagram, point, problem)
    shade_worse(diagram, point, problem)
    diagram.name_corner(-problem.signs, "better in both", theme.good)
    diagram.name_corner(problem.signs, "worse in both", theme.bad)
    for way in ((1, -1), (-1, 1)):
        diagram.name_corner(problem.signs * way, "trade-off", theme.muted)


def with_sources_to_click(diagram: Diagram, F: Floats) -> Diagram:
    for row, point in enumerate(F):
        diagram.flower(point, row)
        diagram.targets.append(Target(str(row + 1), point))
    return diagram


def spread_of_sources(now: hf.Snapshot) -> float:
    """Rate how well the sources can be told apart, and compared by eye."""
    F = now.sources.F
    if not (layout.all_feasible(now) and len(F) <= MOST_SOURCES):
        return UNSUITABLE
    box = layout.of_objectives(F).box
    return min(layout.apart(box, F), layout.never_level(box, F))


def ends_a_phase(event: hf.Event) -> bool:
    return hf.Milestone.PHASE in event.milestones


class CornersSlide(Slide):
    """One source, with one that dominates it, one that it dominates, and one that does neither."""

    can_show = staticmethod(ends_a_phase)

    def legibility(self) -> float:
        return self._cast[0]

    def text(self) -> str:
        centre, better, worse, neither = (row + 1 for row in self._cast[1])
        return (
            f"Each flower is a solution, and {best_corner(self.problem)} is better. "
            f"Flower {better} beats flower {centre} in both objectives: it dominates it. (A win in "
            f"one and a tie in the other would do too.) In turn, {centre} dominates {worse}. Of "
            f"{centre} and {neither}, each wins in one objective, so neither dominates."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        sources = self.act.after.sources
        rows = self._cast[1]
        centre, better, worse, neither = sources.F[rows]
        diagram = layout.of_objectives(sources.F[rows], margin=_CORNERS_MARGIN)
        add_corners(diagram, centre, self.problem)
        for row in rows:
            diagram.flower(sources.F[row], row)
        diagram.ring(centre, theme.text)
        number = rows[0] + 1
        diagram.note(better, f"dominates {number}", theme.good, bold=True)
        diagram.note(worse, f"dominated by {number}", theme.bad, bold=True)
        diagram.note(neither, "neither", bold=True)
        return [diagram]

    @functools.cached_property
    def _cast(self) -> tuple[float, list[int]]:
        """The legibility and the rows of the best four sources for these parts."""
        now = self.act.after
        best: tuple[float, list[int]] = UNSUITABLE, []
        F = now.sources.F[:MOST_SOURCES]
        if not layout.all_feasible(now):
            return best
        beats = layout.dominance(F, self.problem)
        for centre in range(len(F)):
            unrelated = ~(beats[centre] | beats[:, centre])
            unrelated[centre] = False
            parts = (
                np.flatnonzero(each).tolist()
                for each in (beats[:, centre], beats[centre], unrelated)
            )
            for others in itertools.product(*parts):
                rows = [centre, *others]
                box = Box.around([F[rows]], 2, _CORNERS_MARGIN)
                off_the_lines = (
                    np.abs(box.unit(F[list(others)]) - box.unit(F[centre])).min() / _WELL_INSIDE
                )
                best = max(best, (min(off_the_lines, layout.apart(box, F[rows], 0.2)), rows))
        return best


class NonDominatedQuestion(Question):
    several = True
    can_show = staticmethod(ends_a_phase)

    def legibility(self) -> float:
        spread = spread_of_sources(self.act.after)
        if spread == UNSUITABLE:
            return UNSUITABLE
        has_both_kinds = 2 <= len(self.solution()) <= len(self._F) - 2
        return spread if has_both_kinds else min(spread, 1) / 100

    def text(self) -> str:
        return (
            "Click every flower that no other flower dominates. There can be several. "
            f"{best_corner(self.problem).capitalize()} is better."
        )

    def choices(self) -> dict[str, str]:
        return source_choices(len(self._F))

    def solution(self) -> frozenset[str]:
        dominated = layout.dominance(self._F, self.problem).any(axis=0)
        return frozenset(str(row + 1) for row in np.flatnonzero(~dominated))

    def draw(self, share: float = 1.0) -> list[Diagram]:
        return [with_sources_to_click(layout.of_objectives(self._F), self._F)]

    def explain(self, mistake: str) -> Reply:
        theme = themes.current
        F = self._F
        diagram = layout.of_objectives(F)
        best = sorted(int(key) - 1 for key in self.solution())
        names = listed([row + 1 for row in best])
        for row, point in enumerate(F):
            diagram.flower(
                point, row, opacity=1.0 if row in best or str(row + 1) == mistake else 0.4
            )
        for row in best:
            diagram.ring(F[row], theme.good)
        if mistake == RIGHT:
            self._hatch_behind(diagram, F[best])
            text = f"Nothing dominates {names}. They dominate the hatched area, with all the rest."
            return Reply(text, [diagram])
        row = int(mistake) - 1
        shade_better(diagram, F[row], self.problem)
        if row in best:
            diagram.note(F[row], "✓ nothing dominates it", theme.good, bold=True)
            why = f"You left out {mistake}. Its shaded corner is empty, so nothing dominates it."
        else:
            rival = next(each for each in best if layout.dominance(F, self.problem)[each, row])
            diagram.arrow(F[rival], F[row], theme.bad, gap=FLOWER_GAP)
            diagram.note(F[row], f"✗ dominated by {rival + 1}", theme.bad, bold=True)
            why = f"Flower {rival + 1} dominates flower {mistake}: it lies in the shaded corner."
        return Reply(f"{why} The answer is {names}, with the rings.", [diagram])

    @property
    def _F(self) -> Floats:
        return self.act.after.sources.F

    def _hatch_behind(self, diagram: Diagram, front: Floats) -> None:
        """The strips do not overlap, so that the whole area has one shade."""
        signs = self.problem.signs
        front = front[np.argsort(front[:, 0] * signs[0])]
        far = diagram.corner_towards(signs)
        for point, limit in zip(front, [*front[1:, 0], far[0]], strict=True):
            diagram.shades.append(Shade(point, np.array([limit, far[1]]), themes.current.bad, True))
        diagram.name_corner(signs, "dominated", themes.current.bad)
