"""The slides on which the student drags a point over the map."""

import functools
from collections.abc import Iterator, Sequence
from typing import Self

import numpy as np

import hivefront as hf
from hivefront_gui.hive.town_map import TownMap
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import Diagram
from hivefront_gui.plots.scene import Marks
from hivefront_gui.story.acts import Act
from hivefront_gui.teach.slides import layout
from hivefront_gui.teach.slides.slide import LEGIBLE, UNSUITABLE, Slide
from hivefront_gui.teach.slides.wording import objective_name, objective_texts

COLUMNS = 71
ROWS = 57
PLACES_A_KEY = 2  # that an arrow key moves the point by
MARKER_SIZE = 19
TRAIL_SIZE = 6
_START = 0.45, 0.86  # as shares of the bounds
_CLOUD_SIZE = 3


class ExploreSlide(Slide):
    """The places form a lattice, so that a web page can carry all of their values.

    Attributes:
        X, F, violation: A row for each place, from the lower left, row by row.
        start: The place where the point is at first.
    """

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        problem = self.problem
        shares = np.meshgrid(np.linspace(0, 1, COLUMNS), np.linspace(0, 1, ROWS))
        X = problem.lower + np.stack(shares, axis=-1).reshape(-1, 2) * (
            problem.upper - problem.lower
        )
        self.X: Floats = np.where(problem.integer, X.round(), X)
        self.F, self.violation = problem.evaluate(self.X)
        self.start = self.place_near(problem.lower + _START * (problem.upper - problem.lower))

    @classmethod
    def candidates(cls, run: hf.Run, stop: Stop) -> Iterator[Self]:
        now = run.snapshot()
        yield cls(Act(now, (), now), stop)

    def legibility(self) -> float:
        return LEGIBLE if (self.violation == 0).any() else UNSUITABLE

    def text(self) -> str:
        first, second = (objective_name(self.problem, each) for each in range(2))
        return f"Drag the point over the map, and watch {first} and {second}. Which place is best?"

    def place_near(self, x: Floats) -> int:
        problem = self.problem
        shares = ((x - problem.lower) / (problem.upper - problem.lower)).clip(0, 1)
        return round(float(shares[1]) * (ROWS - 1)) * COLUMNS + round(
            float(shares[0]) * (COLUMNS - 1)
        )

    def place_beside(self, place: int, right: int, up: int) -> int:
        row, column = divmod(place, COLUMNS)
        row = min(max(row + PLACES_A_KEY * up, 0), ROWS - 1)
        column = min(max(column + PLACES_A_KEY * right, 0), COLUMNS - 1)
        return row * COLUMNS + column

    def values_at(self, place: int) -> str:
        if self.violation[place] > 0:
            return "not allowed"
        return "\n".join(objective_texts(self.problem, self.F[place], self._spans))

    def draw(self, share: float = 1.0) -> list[Diagram]:
        """Draw all but the point."""
        town = layout.of_map(self.problem)
        town.map_is_subject = True
        if self.problem.landmarks:
            town.heading = TownMap.hint
        scores = layout.of_objectives(self.F, margin=0.13)
        scores.name_corner(-self.problem.signs, "better in both", themes.current.good)
        return [town, scores]

    def draw_at(self, visited: Sequence[int]) -> list[Diagram]:
        """Draw the point at the last of these places, and its trail at the others."""
        theme = themes.current
        diagrams = self.draw()
        place = visited[-1]
        trail = [each for each in set(visited) if self.violation[each] == 0]
        for diagram, points in zip(diagrams, (self.X, self.F), strict=True):
            diagram.scene.marks.append(Marks(points[trail], theme.accent, TRAIL_SIZE, opacity=0.4))
            if diagram.is_map or self.violation[place] == 0:
                diagram.dot(points[place], theme.accent, size=MARKER_SIZE)
        town, scores = diagrams
        if self.violation[place] > 0:
            town.note(self.X[place], self.values_at(place), theme.bad, bold=True)
        else:
            scores.note(self.F[place], self.values_at(place), theme.accent, bold=True, side=(1, -1))
        if len(visited) == 1:
            town.note(self.X[place], "drag me", theme.accent, bold=True)
        return diagrams

    @functools.cached_property
    def _spans(self) -> Floats:
        return layout.of_objectives(self.F).box.span


class AllPlacesSlide(ExploreSlide):
    def text(self) -> str:
        return (
            "Each grey dot is one place of the map. The star would be best in both objectives. "
            "Try to reach it: no place is there."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        theme = themes.current
        town, scores = super().draw()
        scores.texts.clear()
        F = self.F[self.violation == 0]
        signs = self.problem.signs
        ideal = (F * signs).min(axis=0) * signs
        scores.scene.marks.append(Marks(F, theme.true_front, _CLOUD_SIZE, opacity=0.7))
        scores.dot(ideal, theme.good, "star", size=16)
        scores.note(ideal, "best in both", theme.good, side=(int(signs[0]), 0))
        return [town, scores]
