"""The two questions on ε-boxes: where a new point belongs, and who leaves because of it."""

import itertools
from typing import NamedTuple

import numpy as np

import hivefront as hf
from hivefront import Reason
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import Diagram, Shade, Target, Text
from hivefront_gui.plots.scene import Box
from hivefront_gui.story.acts import Act
from hivefront_gui.teach.slides import layout
from hivefront_gui.teach.slides.slide import RIGHT, UNSUITABLE, Question, Reply
from hivefront_gui.teach.slides.wording import (
    LETTERS,
    best_corner,
    exact_text,
    letter_choices,
    objective_name,
    objective_texts,
)

NEW = "N"
_SIDE = 3  # boxes in view, each way
# In widths of a box.
_OFF_THE_LINES = 0.11
_CLEAR_DISTANCES = 0.12  # between two distances from the corner
_POINTS_APART = 0.28
_ENLARGED_MARGIN = 0.22


class _Contest(NamedTuple):
    """The objectives of an offered point, and of the one that loses. They may be the same."""

    new: Floats
    loser: Floats
    reason: Reason


def _contest_in(event: hf.Event) -> _Contest | None:
    """All sources are offered in one step. Only a step in which one of them matters will do."""
    entries = [change for change in event.changes if change.entered]
    leavers = [change for change in event.changes if change.left]
    if len(entries) == len(leavers) == 1 and leavers[0].reason != Reason.MORE_VIOLATION:
        return _Contest(entries[0].f, leavers[0].f, leavers[0].reason)
    refused = [change for change in event.changes if change.reason == Reason.FARTHER_FROM_CORNER]
    if refused and not entries and not leavers:
        return _Contest(refused[0].f, refused[0].f, refused[0].reason)
    return None


class _BoxQuestion(Question):
    """Both questions rate a moment alike, so they find the same one.

    Attributes:
        contest: What the step decided.
        cell: The coordinates of the new point's box.
        members: The members in view, before the step.
    """

    skips_bees = True

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        contest = _contest_in(act.events[0])
        assert contest and act.after.grid
        self.contest = contest
        self.width = act.after.grid.width
        self.cell = self.cell_of(contest.new)
        # The new point's box is not always the middle one, or that would give the answer away.
        reach = self.cell_of(contest.loser) - self.cell
        shifts = divmod(act.after.evaluations + act.after.setup.seed, _SIDE)
        self.first = self.cell - np.minimum(np.mod(shifts, _SIDE), np.maximum(_SIDE - 1 - reach, 0))
        self.view = Box.around([self.first * self.width, (self.first + _SIDE) * self.width], 2)
        F = act.before.front.F
        self.members: Floats = F[self.view.holds(F)]

    @staticmethod
    def can_show(event: hf.Event) -> bool:
        steady = event.phase == hf.Phase.ARCHIVE and hf.Milestone.RESCALE not in event.milestones
        return steady and _contest_in(event) is not None

    def legibility(self) -> float:
        contest = self.contest
        points = np.array([contest.new, *self.members]) / self.width
        if not (
            self.act.before.front.feasible
            and (points == contest.loser / self.width).all(axis=1).any()
        ):
            return UNSUITABLE
        within = points - np.floor(points)
        offsets = np.linalg.norm(points[:, None] - points, axis=2) + np.eye(len(points))
        scores = [
            np.minimum(within, 1 - within).min() / _OFF_THE_LINES,
            offsets.min() / _POINTS_APART,
        ]
        scores.append(len(self.members) / 2)
        if contest.reason == Reason.FARTHER_FROM_CORNER:
            difference = self.distance(contest.new) - self.distance(self.rival())
            scores.append(abs(difference) / _CLEAR_DISTANCES)
        return float(min(scores))

    def cell_of(self, point: Floats) -> Floats:
        return np.asarray(np.floor(point / self.width))

    def distance(self, point: Floats) -> float:
        """Measure from the best corner of the new point's box, in widths of a box."""
        return float(np.linalg.norm(point / self.width - self.cell))

    def rival(self) -> Floats:
        """Return the member in the new point's box."""
        return np.asarray(self.members[(self.cell_of(self.members) == self.cell).all(axis=1)][0])

    def corners_of(self, cell: Floats) -> tuple[Floats, Floats]:
        return cell * self.width, (cell + 1) * self.width

    def draw_boxes(self) -> Diagram:
        lines = np.sort((self.first + np.arange(_SIDE + 1)[:, None]) * self.width, axis=0)
        diagram = Diagram(self.view.widened(0.02), aspect=1, ticks=(lines[:, 0], lines[:, 1]))
        diagram.lattice(lines)
        return diagram


class BoxQuestion(_BoxQuestion):
    def text(self) -> str:
        return (
            "MOABC, the multi-objective artificial bee colony, cuts this plot into boxes of size ε "
            "(epsilon). Its archive keeps at most one point in each. A new point has "
            f"{self._values()}. Click its box."
        )

    def choices(self) -> dict[str, str]:
        return letter_choices(_SIDE * _SIDE)

    def solution(self) -> frozenset[str]:
        return frozenset(key for key, cell in self._cells().items() if (cell == self.cell).all())

    def draw(self, share: float = 1.0) -> list[Diagram]:
        diagram = self.draw_boxes()
        diagram.heading = f"The new point: {self._values()}"
        for key, cell in self._cells().items():
            diagram.targets.append(Target(key, *self.corners_of(cell)))
            diagram.texts.append(
                Text((cell + 0.5) * self.width, key, themes.current.text, bold=True)
            )
        return [diagram]

    def explain(self, mistake: str) -> Reply:
        theme = themes.current
        new = self.contest.new
        (right,) = self.solution()
        diagram = self.draw_boxes()
        diagram.shades.append(Shade(*self.corners_of(self.cell), theme.good))
        diagram.outline(*self.corners_of(self.cell), theme.good, width=3)
        diagram.line(new, np.array([new[0], diagram.box.low[1]]), theme.text, dashed=True)
        diagram.line(new, np.array([diagram.box.low[0], new[1]]), theme.text, dashed=True)
        diagram.dot(new, theme.accent)
        diagram.heading = f"The new point: {self._values()}"
        diagram.note(new, f"✓ {right}", theme.good, bold=True)
        ranges = " and ".join(self._range(self.cell, each) for each in range(2))
        text = f"It belongs in box {right}, which holds {ranges}."
        if mistake != RIGHT:
            cell = self._cells()[mistake]
            diagram.shades.append(Shade(*self.corners_of(cell), theme.bad, hatched=True))
            diagram.texts.append(
                Text((cell + 0.5) * self.width, f"✗ {mistake}", theme.bad, bold=True)
            )
            objective = int((cell != self.cell).argmax())
            held = self._range(cell, objective)
            text = f"Box {mistake} holds {held}, and the point is outside that. {text}"
        return Reply(text, [diagram])

    def _values(self) -> str:
        return " and ".join(objective_texts(self.problem, self.contest.new, self.width))

    def _range(self, cell: Floats, objective: int) -> str:
        low, high = sorted(corner[objective] + 0.0 for corner in self.corners_of(cell))
        end = exact_text(self.problem, objective, high)
        return f"{objective_name(self.problem, objective)} from {low:,.6g} to {end}"

    def _cells(self) -> dict[str, Floats]:
        """Letter the boxes in reading order."""
        cells = [self.first + step for step in itertools.product(range(_SIDE), repeat=2)]
        cells.sort(key=lambda cell: (-cell[1] * self.width[1], cell[0] * self.width[0]))
        return dict(zip(LETTERS, cells, strict=False))


class LeaverQuestion(_BoxQuestion):
    def text(self) -> str:
        return (
            "The squares are the archive, and N is a new point. Of two points in one box, the one "
            f"nearer its {best_corner(self.problem)} corner stays. A point also goes if another "
            "point's box dominates its box: is better one way, and no worse the other way. Click "
            "the point that has to go."
        )

    def choices(self) -> dict[str, str]:
        return {**letter_choices(len(self.members)), NEW: NEW}

    def solution(self) -> frozenset[str]:
        return frozenset([self._key_of(self.contest.loser)])

    def draw(self, share: float = 1.0) -> list[Diagram]:
        diagram = self._draw_points()
        diagram.targets += [Target(key, point) for key, point in self._points().items()]
        diagram.note(self.contest.new, "new", themes.current.accent, bold=True)
        return [diagram]

    def explain(self, mistake: str) -> Reply:
        theme = themes.current
        (loser,) = self.solution()
        diagram = self._draw_points()
        if self.contest.reason == Reason.DOMINATED_BOX:
            involved = NEW, loser
            far = (self.first + _SIDE) * self.width
            diagram.outline(*self.corners_of(self.cell), theme.good, width=3)
            for step in ((1, 0), (0, 1)):
                corner = (self.cell + step) * self.width
                limit = np.where(step, far, (self.cell + 1) * self.width) if step[1] else far
                diagram.shades.append(Shade(corner, limit, theme.bad, hatched=True))
            diagram.note(self.contest.loser, "goes", theme.bad, bold=True)
            diagrams = [diagram]
            text = (
                "The box of N dominates every hatched box: it is better in one objective, and "
                f"better or equal in the other. {loser} is in such a box, so it leaves."
            )
        else:
            involved = NEW, self._key_of(self.rival())
            winner = next(key for key in involved if key != loser)
            diagram.outline(*self.corners_of(self.cell), theme.text, width=3)
            diagrams = [diagram, self._draw_enlarged(winner, loser)]
            why = f"{winner} dominates {loser}"
            if self.contest.reason == Reason.FARTHER_FROM_CORNER:
                why = f"{winner} is nearer the {best_corner(self.problem)} corner"
            text = f"{involved[1]} and N share a box. {why}, so {loser} has to go."
        if mistake not in (RIGHT, *involved):
            diagram.note(self._points()[mistake], "stays", bold=True)
            text = f"{mistake} is alone in its box, which no occupied box dominates. {text}"
        return Reply(text, diagrams)

    def _points(self) -> dict[str, Floats]:
        return {**dict(zip(LETTERS, self.members, strict=False)), NEW: self.contest.new}

    def _key_of(self, point: Floats) -> str:
        return next(key for key, each in self._points().items() if (each == point).all())

    def _draw_points(self) -> Diagram:
        diagram = self.draw_boxes()
        for key, point in self._points().items():
            diagram.badge(point, key, is_new=key == NEW)
            if key != NEW:
                diagram.shades.append(
                    Shade(*self.corners_of(self.cell_of(point)), themes.current.grid)
                )
        return diagram

    def _draw_enlarged(self, winner: str, loser: str) -> Diagram:
        theme = themes.current
        corner, opposite = self.corners_of(self.cell)
        diagram = layout.of_objectives(corner, opposite, margin=_ENLARGED_MARGIN)
        diagram.aspect = 1
        edges = np.sort([corner, opposite], axis=0)
        diagram.ticks = edges[:, 0], edges[:, 1]
        diagram.heading = "Their box, enlarged"
        diagram.shades.append(Shade(corner, opposite, theme.grid))
        diagram.outline(corner, opposite, theme.text, width=3)
        by_distance = self.contest.reason == Reason.FARTHER_FROM_CORNER
        for key, fate, tone in ((winner, "stays", theme.good), (loser, "goes", theme.bad)):
            point = self._points()[key]
            diagram.badge(point, key, is_new=key == NEW)
            if by_distance:
                diagram.line(corner, point, tone, dashed=key == loser, width=2.5)
                fate += ": farther" if key == loser else ": nearer"
            diagram.note(point, fate, tone, bold=True)
        if by_distance:
            diagram.dot(corner, theme.text)
            diagram.note(corner, "best corner", side=(0, int(self.problem.signs[1])))
        else:
            diagram.shades.append(Shade(self._points()[winner], opposite, theme.bad, hatched=True))
        return diagram
