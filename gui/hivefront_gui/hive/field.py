"""Decision space: a map for two variables; else any two, or all in parallel coordinates."""

from typing import Any

import moocore
import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QWidget

import hivefront as hf
from hivefront_gui.hive.heading import Heading
from hivefront_gui.hive.home import LINES_HIGH, Band, Home, home_of
from hivefront_gui.hive.sketch import Moment
from hivefront_gui.kit.background import Background
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, holder, row
from hivefront_gui.plots.flat import FlatView
from hivefront_gui.plots.painting import paint_scene
from hivefront_gui.plots.parallel import MOST_AXES, ParallelView
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.scene import Box, Scene

_MAP_SIDE = 240
_LEAST_LINES = 14  # of height, under which the hive would leave the field no room


class Meadow(FlatView):
    """The field, with the hive under it."""

    home: Home | None = None

    def plot_area(self) -> QRectF:
        headroom = self.fontMetrics().height() if self.home else 0  # for bees at the top
        return super().plot_area().adjusted(0, headroom, 0, -self._band_height())

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        band = self._band()
        perches = (lambda perch: band.entrance(perch.colony)) if band else None
        paint_scene(painter, self.shown, self._projection(), area, vector, perches)

    def _trimmings(self) -> object:
        return self.home

    def _paint_frame(self, painter: QPainter, vector: bool = False) -> None:
        super()._paint_frame(painter, vector)
        if band := self._band():
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            band.paint(painter, vector)

    def _band(self) -> Band | None:
        if not (self.home and (height := self._band_height())):
            return None
        room = QRectF(6, self.height() - height, self.width() - 12, height - 3)
        return Band(self.home, room, self.fontMetrics().height())

    def _band_height(self) -> int:
        line = self.fontMetrics().height()
        return round(LINES_HIGH * line) if self.home and self.height() > _LEAST_LINES * line else 0


class DecisionView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pointer, self.heading = Pointer(), Heading("Where the bees fly")
        self.flat = Meadow("Decision space", self.pointer)
        self.parallel = ParallelView("All variables", self.pointer)
        self.pickers = Picker("Horizontal variable", 4), Picker("Vertical variable", 4)
        self.all = QCheckBox("All")
        self.all.setAccessibleName("All variables")
        self._controls = holder(row(*self.pickers, self.all, margin=2, spacing=3))
        self._pages = QStackedWidget()
        self._pages.addWidget(self.flat)
        self._pages.addWidget(self.parallel)
        self.setLayout(column(row((self.heading, 1), self._controls), (self._pages, 1), spacing=0))
        self._problem: hf.Problem | None = None
        self._scene, self._ranks = Scene(), None
        self._move: hf.Move | None = None
        self.mapper = Background("map")
        self.mapper.done.connect(self._take_ranks)
        themes.changed.connect(self._paint_map)
        for picker in self.pickers:
            picker.activated.connect(self.go_home)
        self.all.toggled.connect(self.go_home)

    def show_scene(self, problem: hf.Problem, scene: Scene, moment: Moment | None) -> None:
        if problem is not self._problem:
            self._set_problem(problem)
        if self.all.isChecked() and problem.n_var > MOST_AXES:
            scene.caption = f"The first {MOST_AXES} variables"
        self._scene = scene
        if moment:
            self.flat.home = home_of(moment)
            self._turn_to(moment.move)
        self.flat.show_scene(scene, None)
        self.parallel.show_scene(scene, None)

    def _turn_to(self, move: hf.Move | None) -> None:
        """Bring the variable that a new move changes into view."""
        fresh, self._move = move is not self._move, move
        if fresh and move and move.variable is not None and move.variable not in self.flat.axes:
            self.pickers[1].setCurrentIndex(move.variable)
            self.go_home()

    def go_home(self) -> None:
        if problem := self._problem:
            self.flat.axes = [picker.currentIndex() for picker in self.pickers]
            across, up = (problem.variables[axis] for axis in self.flat.axes)
            self.flat.titles = across, up
            box = Box.around([problem.lower, problem.upper], problem.n_var, 0.04)
            self.flat.show_scene(self._scene, box)
            self.parallel.show_scene(self._scene, box)
            self._pages.setCurrentIndex(self.all.isChecked())
            for picker in self.pickers:
                picker.setEnabled(not self.all.isChecked())

    def _set_problem(self, problem: hf.Problem) -> None:
        self._problem, self._scene, self._ranks, self.flat.map = problem, Scene(), None, None
        self.parallel.titles = problem.variables
        for axis, picker in enumerate(self.pickers):
            picker.clear()
            picker.addItems(problem.variables)
            picker.setCurrentIndex(min(axis, problem.n_var - 1))
        self.all.setChecked(self.all.isChecked() and problem.n_var > 2)
        self._controls.setVisible(problem.n_var > 2)
        count = problem.n_var
        self.heading.show_hint(
            f"2 of {count:,} variables" if count > 2 else "Each place is a solution"
        )
        self.mapper.cancel()
        # A Python function is called for the run alone, since every call may be costly.
        if problem.n_var == 2 and problem.compiled and (problem.lower < problem.upper).all():
            self.mapper.submit(lambda request: _rank_map(problem))
        self.go_home()

    def _take_ranks(self, ranks: Any) -> None:
        self._ranks = ranks
        self._paint_map()

    def _paint_map(self) -> None:
        if self._ranks is None or self._problem is None:
            return
        theme, infeasible = themes.current, np.isnan(self._ranks)[..., None]
        canvas, good, bad = (
            np.array([each.red(), each.green(), each.blue(), 255])
            for each in map(QColor, (theme.canvas, theme.grid, theme.bad))
        )
        shade = 0.04 * np.ceil(8 * (1 - np.nan_to_num(self._ranks)) ** 3)[..., None]
        mixed = np.where(infeasible, 0.85 * canvas + 0.15 * bad, canvas + shade * (good - canvas))
        data = mixed[::-1].round().astype(np.uint8).tobytes()
        image = QImage(data, _MAP_SIDE, _MAP_SIDE, QImage.Format.Format_RGBA8888).copy()
        self.flat.map = image, Box(self._problem.lower, self._problem.upper)
        key = ["Bluer is nearer the front"] * (self._problem.n_obj == 2) + [
            "Red is infeasible"
        ] * bool(infeasible.any())
        self.heading.show_hint(". ".join(["Each place is a solution", *key]))
        self.flat.update()


def _rank_map(problem: hf.Problem) -> Any:
    """Rate a lattice of points by Pareto rank, from 0 to 1, with NaN where it is infeasible."""
    shares = (np.arange(_MAP_SIDE) + 0.5) / _MAP_SIDE
    X = np.stack(np.meshgrid(shares, shares), axis=-1).reshape(-1, 2)
    X = problem.lower + X * (problem.upper - problem.lower)
    F, violation = problem.evaluate(np.where(problem.integer, X.round(), X))
    ranks, feasible = np.full(len(X), np.nan), violation == 0
    ranks[feasible] = 0.5
    if feasible.any() and problem.n_obj == 2:
        fronts = moocore.pareto_rank(F[feasible] * problem.signs)
        ranks[feasible] = np.searchsorted(np.sort(fronts), fronts) / len(fronts)
    return ranks.reshape(_MAP_SIDE, _MAP_SIDE)
