"""The slides on RMOABC's adaptive grid."""

import functools
from dataclasses import replace

import numpy as np

import hivefront as hf
from hivefront_gui.kit.theme import themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.lesson import Stop
from hivefront_gui.plots.diagram import Diagram, Shade, Target, Text
from hivefront_gui.story.acts import Act
from hivefront_gui.teach.slides import layout
from hivefront_gui.teach.slides.slide import RIGHT, UNSUITABLE, Question, Reply, Slide
from hivefront_gui.teach.slides.wording import LETTERS, letter_choices

_MOST_DIVISIONS = 6
_MARGIN = 0.12  # around the grid
_MEMBER_SIZE = 10
_MEMBERS_APART = 0.042  # of the plot's height
_OFF_THE_LINES = 0.065  # of a cell
_ENOUGH_MEMBERS = 6
_LABEL_SIZE = np.array([0.2, 0.14])  # as shares of the grid, with a margin
_CORNERS = np.array([(1, 1), (0, 0), (0, 1), (1, 0)])


class GridSlide(Slide):
    """The moment is that of the check of the archive's size, when the grid has just been fitted."""

    skips_bees = True

    def __init__(self, act: Act, stop: Stop) -> None:
        super().__init__(act, stop)
        self.members = act.before.front.F

    @staticmethod
    def can_show(event: hf.Event) -> bool:
        return event.phase == hf.Phase.TRUNCATION

    @functools.cached_property
    def grid(self) -> hf.Grid:
        """Its cells are in their order along the front."""
        grid = self.act.before.grid
        assert grid
        order = np.argsort(grid.cells[:, 0] - grid.cells[:, 1])
        return replace(grid, cells=grid.cells[order], counts=grid.counts[order])

    def legibility(self) -> float:
        if len(self.members) < 3 or not self.act.before.front.feasible:
            return UNSUITABLE
        if (self.grid.divisions or 0) > _MOST_DIVISIONS:
            return UNSUITABLE
        inner = (self.members[1:-1] - self.grid.origin) / self.grid.width
        box = layout.of_objectives(self.members, margin=_MARGIN).box
        return min(
            float(np.abs(inner - inner.round()).min() / _OFF_THE_LINES),
            layout.apart(box, self.members, _MEMBERS_APART),
            len(self.members) / _ENOUGH_MEMBERS,
            min(float(self._room_in(row).max()) for row in range(len(self.grid.cells))),
        )

    def text(self) -> str:
        return (
            "RMOABC is a variant of MOABC that needs no ε. Its grid adapts: it is stretched from "
            f"one end of the archive to the other, with {self.grid.divisions} cells each way. Each "
            "cell counts its members, the squares."
        )

    def draw(self, share: float = 1.0) -> list[Diagram]:
        diagram = self.draw_cells(with_counts=True)
        for end in self.members[[0, -1]]:
            diagram.ring(end, themes.current.text, size=25)
            outwards = int(np.sign(self.members[:, 1].mean() - end[1]))
            diagram.note(end, "end", side=(0, outwards))
        return [diagram]

    def draw_cells(self, with_counts: bool) -> Diagram:
        theme = themes.current
        grid = self.grid
        diagram = layout.of_objectives(self.members, margin=_MARGIN)
        lines = grid.origin + np.arange((grid.divisions or 0) + 1)[:, None] * grid.width
        diagram.lattice(lines)
        if with_counts:
            diagram.heading = "The number of members in each cell"
        diagram.members(self.members, size=_MEMBER_SIZE)
        for row, corners in enumerate(zip(*grid.corners(), strict=True)):
            count = int(grid.counts[row])
            opacity = 0.3 * count / grid.counts.max() if with_counts else 0.1
            diagram.shades.append(Shade(*corners, theme.grid, opacity=opacity))
            if with_counts:
                diagram.texts.append(self.in_cell(row, str(count)))
        return diagram

    def in_cell(self, row: int, text: str) -> Text:
        """Write in the corner of a cell that its members leave most free."""
        grid = self.grid
        corner = _CORNERS[self._room_in(row).argmax()]
        inwards = np.sign((0.5 - corner) * grid.width)
        point: Floats = grid.origin + (grid.cells[row] + corner) * grid.width
        return Text(point, text, themes.current.text, (int(inwards[0]), -int(inwards[1])), True)

    def _room_in(self, row: int) -> Floats:
        """Measure from each corner of a cell to the nearest member, in sizes of a label."""
        places = (self.members - self.grid.origin) / self.grid.width - self.grid.cells[row]
        label = _LABEL_SIZE * (self.grid.divisions or 1)
        return np.asarray((np.abs(places[:, None] - _CORNERS) / label).max(axis=2).min(axis=0))


class CrowdedCellQuestion(GridSlide, Question):
    @staticmethod
    def can_show(event: hf.Event) -> bool:
        return event.phase == hf.Phase.TRUNCATION and len(event.changes) == 1

    def legibility(self) -> float:
        legibility = super().legibility()
        if legibility == UNSUITABLE or (self.grid.counts == self.grid.counts.max()).sum() > 1:
            return UNSUITABLE
        return legibility

    def text(self) -> str:
        return (
            f"RMOABC's archive may hold {len(self.members) - 1} members, and has "
            f"{len(self.members)}: the squares. One must leave, and the front should stay evenly "
            "covered. Click the cell that loses a member."
        )

    def choices(self) -> dict[str, str]:
        return letter_choices(len(self.grid.cells))

    def solution(self) -> frozenset[str]:
        grid = self.grid
        place = (self.act.events[0].changes[0].f - grid.origin) / grid.width
        cell = np.floor(place).clip(0, (grid.divisions or 0) - 1)
        return frozenset(LETTERS[int((grid.cells == cell).all(axis=1).argmax())])

    def draw(self, share: float = 1.0) -> list[Diagram]:
        diagram = self.draw_cells(with_counts=False)
        for row, corners in enumerate(zip(*self.grid.corners(), strict=True)):
            diagram.targets.append(Target(LETTERS[row], *corners))
            diagram.texts.append(self.in_cell(row, LETTERS[row]))
        return [diagram]

    def explain(self, mistake: str) -> Reply:
        theme = themes.current
        diagram = self.draw_cells(with_counts=True)
        (right,) = self.solution()
        counts = dict(zip(LETTERS, self.grid.counts.tolist(), strict=False))
        for key, sign, tone in ((mistake, "✗", theme.bad), (right, "✓", theme.good)):
            if key != RIGHT:
                row = LETTERS.index(key)
                corner, opposite = (each[row] for each in self.grid.corners())
                diagram.outline(corner, opposite, tone, dashed=key != right, width=3)
                label = f"{sign} {key}: {counts[key]}"
                diagram.texts[row] = self.in_cell(row, label)
        diagram.ring(self.act.events[0].changes[0].f, theme.bad, size=25)
        text = (
            f"Cell {right} is the most crowded, with {counts[right]}. A random one of them leaves: "
            "the ringed square. A lonely member is wanted, since it alone shows its part of the "
            "front."
        )
        if mistake != RIGHT:
            text = f"Cell {mistake} has only {counts[mistake]}. {text}"
        return Reply(text, [diagram])
