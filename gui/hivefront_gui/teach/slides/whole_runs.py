"""The slides that show a whole run, or what it ends with."""

from collections.abc import Iterator
from typing import Self

import numpy as np

import hivefront as hf
from hivefront_gui.hive.sketch import has_size
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import MEMBER_SIZE, Diagram, Target
from hivefront_gui.plots.scene import FLOWER, Box, Marks, evenly
from hivefront_gui.story.acts import Act
from hivefront_gui.story.words import counted
from hivefront_gui.teach.slides import layout
from hivefront_gui.teach.slides.slide import LEGIBLE, RIGHT, UNSUITABLE, Question, Reply, Slide
from hivefront_gui.teach.slides.wording import (
    LETTERS,
    exact_text,
    letter_choices,
    objective_name,
    objective_text,
    objective_texts,
)

_MOMENTS = 24  # of a search
_MOST_WATCHED = 2000  # evaluations, whose tries are drawn
_FEW_MEMBERS = 30
_MOST_TO_CHOOSE_FROM = 9
_FEWEST_TO_CHOOSE_FROM = 5
_SMALL_FLOWER = 23
_PLOT_PIXELS = 320  # about the least that a plot is high
_SHARE_OF_BOX = 0.45  # that a member's square may fill, each way
_SMALLEST_MEMBER = 3


class FrontSlide(Slide):
    """The final archive beside the true front, with its ε-boxes if it has any."""

    @classmethod
    def candidates(cls, run: hf.Run, stop: Stop) -> Iterator[Self]:
        before = run.snapshot()
        run.advance()
        yield cls(Act(before, (), run.snapshot()), stop)

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        self.front = act.after.front
        self._true_front = self.problem.reference_front()
        self._true_set = self.problem.reference_set()

    def legibility(self) -> float:
        return LEGIBLE if len(self.front.F) and self.front.feasible else UNSUITABLE

    def text(self) -> str:
        count = counted(len(self.front.F), "trade-off")
        return f"The run ends with {count} in its archive. None of them dominates another."

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        F = self.front.F
        size = MEMBER_SIZE if len(F) <= _FEW_MEMBERS else MEMBER_SIZE / 2
        scores = Diagram(Box.around([F, self._true_front], 2, margin=0.14))
        scores.scene.backdrop = self._true_front
        grid = self.act.after.grid
        if not self.with_map and grid and has_size(grid) and not grid.divisions:
            scores.scene.grid = grid
            sides = np.abs(grid.width)
            box_pixels = _PLOT_PIXELS * float((sides / scores.box.span).min())
            size = min(size, max(_SHARE_OF_BOX * box_pixels, _SMALLEST_MEMBER))
            lengths = (exact_text(self.problem, each, sides[each]) for each in range(2))
            scores.heading = f"ε: each box is {' by '.join(lengths)}"
        scores.members(F, size=size)
        side = int(self.problem.signs[0]), -int(self.problem.signs[1])
        scores.note(F[len(F) // 2], f"archive: {counted(len(F), 'member')}", bold=True, side=side)
        if self._true_front is not None:
            scores.note(self._loneliest(scores.box), "true front", theme.muted, side=side)
        if not self.with_map:
            return [scores]
        town = layout.of_map(self.problem)
        if self._true_set is not None:
            town.scene.marks.append(Marks(self._true_set, theme.good, 4))
            town.note(self._true_set[len(self._true_set) * 2 // 3], "best places", theme.good)
        town.members(self.front.X, size=size)
        return [town, scores]

    def _loneliest(self, box: Box) -> Floats:
        """Return the point of the true front that is farthest from the archive."""
        assert self._true_front is not None
        members = evenly(self.front.F, _FEW_MEMBERS)
        offsets = box.unit(self._true_front)[:, None] - box.unit(members)
        return np.asarray(self._true_front[np.linalg.norm(offsets, axis=2).min(axis=1).argmax()])


class ChooseSlide(FrontSlide, Question):
    """Any answer is right. The reply says what the choice gives up."""

    def legibility(self) -> float:
        count = len(self.front.F)
        if not (self.front.feasible and 2 <= count <= _MOST_TO_CHOOSE_FROM):
            return UNSUITABLE
        spacings = [layout.apart(self._range(), self.front.F, layout.BADGES_APART)]
        if self.with_map:
            whole = layout.of_map(self.problem).box
            spacings.append(layout.apart(whole, self.front.X, 0.8 * layout.BADGES_APART))
        return min(*spacings, count / _FEWEST_TO_CHOOSE_FROM)

    def text(self) -> str:
        return "These are the trade-offs that the bees found. Click the one that you would choose."

    def choices(self) -> dict[str, str]:
        return letter_choices(len(self.front.F))

    def solution(self) -> frozenset[str]:
        return frozenset()

    def draw(self, share: float = 1.0) -> list[Diagram]:
        diagrams = [Diagram(self._range())]
        if self.with_map:
            diagrams.insert(0, layout.of_map(self.problem))
        for diagram in diagrams:
            points = self.front.X if diagram.is_map else self.front.F
            for letter, point in zip(LETTERS, points, strict=False):
                diagram.badge(point, letter)
                diagram.targets.append(Target(letter, point))
        return diagrams

    def explain(self, mistake: str) -> Reply:
        diagrams = self.draw()
        if mistake == RIGHT:
            return Reply("None of them is wrong. Which is best depends on what you want.", diagrams)
        row = LETTERS.index(mistake)
        F = self.front.F
        scores = diagrams[-1]
        values = objective_texts(self.problem, F[row], scores.box.span)
        scores.note(F[row], "\n".join(values), themes.current.accent, bold=True)
        other = row + 1 if row + 1 < len(F) else row - 1
        gains = (F[row] - F[other]) * self.problem.signs
        better = int(gains.argmax())
        gain, loss = (self._amount(each, abs(gains[each])) for each in (better, 1 - better))
        text = (
            f"{mistake} is a sound choice: none of the others is better in both. "
            f"{LETTERS[other]} is better by {gain}, but worse by {loss}. Only you can weigh that."
        )
        return Reply(text, diagrams)

    def _amount(self, objective: int, difference: float) -> str:
        amount = objective_text(self.problem, objective, difference, self._range().span[objective])
        return f"{amount.rpartition(' = ')[2]} in {objective_name(self.problem, objective)}"

    def _range(self) -> Box:
        return layout.of_objectives(self.front.F).box


class SearchSlide(FrontSlide):
    """`moments` are spread evenly in the logarithm of the evaluations."""

    seconds = 6.0

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        self._ending = ChooseSlide(act, stop)
        setup = act.after.setup
        run = hf.Run(setup, history=False)
        first = len(run.step(hf.Milestone.PHASE))
        self.moments = []
        for evaluations in np.geomspace(first, setup.evaluations, _MOMENTS)[:-1].tolist():
            run.advance(max(round(evaluations) - run.position.evaluations, 0))
            self.moments.append(run.snapshot())
        self.moments.append(act.after)

    def legibility(self) -> float:
        """It prefers the run that a following `choose` does."""
        return max(self._ending.legibility(), 0.01 * super().legibility())

    def text(self) -> str:
        return (
            "Each flower is a place that a bee is trying to improve. "
            "The squares are the archive: the best trade-offs that the bees have found."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        now = self.moments[round(share * (_MOMENTS - 1))]
        seen = [moment.sources.F for moment in self.moments]
        diagrams = [layout.of_objectives(*seen, self.front.F, margin=0.13)]
        if self.with_map:
            diagrams.insert(0, layout.of_map(self.problem))
        for diagram in diagrams:
            sources = now.sources.X if diagram.is_map else now.sources.F
            opacity = 0.45 if now.finished else 1.0
            diagram.scene.marks.append(
                Marks(sources, theme.source, _SMALL_FLOWER, FLOWER, opacity=opacity)
            )
            diagram.scene.marks.append(
                Marks(
                    now.front.X if diagram.is_map else now.front.F, theme.archive, MEMBER_SIZE, "s"
                )
            )
            for final in (self.front, self.act.after.sources):
                diagram.scene.subjects += list(final.X if diagram.is_map else final.F)
        scores = diagrams[-1]
        scores.name_corner(self.problem.signs, f"{now.evaluations:,} places tried", theme.muted)
        if now.finished:
            side = -int(self.problem.signs[0]), int(self.problem.signs[1])
            scores.note(now.front.F[len(now.front.F) // 2], "archive", bold=True, side=side)
        return diagrams


class TriesSlide(Slide):
    """Every place that the bees tried, with the landings of scouts and migrants marked."""

    @classmethod
    def candidates(cls, run: hf.Run, stop: Stop) -> Iterator[Self]:
        before = run.snapshot()
        events: list[hf.Event] = []
        while not run.finished and run.position.evaluations < _MOST_WATCHED:
            events += run.step()
        yield cls(Act(before, tuple(events), run.snapshot()), stop)

    def text(self) -> str:
        if self._has_migrants():
            marks = "Each disc counts the migrants that landed at it or close by."
        else:
            marks = "Each triangle is where a scout landed."
        return f"Each dot is a place that a bee tried. {marks}"

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        phase = hf.Phase.MIGRATION if self._has_migrants() else hf.Phase.SCOUT
        X = np.array([move.candidate.x for move in self.act.moves])
        landed = np.array([move.phase == phase for move in self.act.moves])
        town = layout.of_map(self.problem)
        town.scene.marks.append(Marks(X[~landed], theme.muted, 4.5, opacity=0.5))
        count = int(landed.sum())
        if self._has_migrants():  # they are copies of a few members, and would cover one another
            for point, size in layout.clusters(town.box, X[landed]):
                town.badge(point, str(size), is_new=True)
            last = self.act.moves[-1]  # a migration ends its cycle
            cycles = counted(last.cycle if landed[-1] else last.cycle - 1, "full cycle")
            town.heading = f"{counted(count, 'migrant')} in {cycles}"
        else:
            town.scene.marks.append(Marks(X[landed], theme.scout, 12, "t1"))
            town.scene.subjects += list(X[landed])
            town.heading = f"▲ {counted(count, 'scout')} in {self.act.after.evaluations:,} tries"
        return [town]

    def _has_migrants(self) -> bool:
        return hf.Phase.MIGRATION in self.act.after.setup.algorithm.phases
