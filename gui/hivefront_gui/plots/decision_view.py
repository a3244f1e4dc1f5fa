"""Decision space: a map for two variables; else any two, or all in parallel coordinates."""

from typing import Any

import moocore
import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QWidget

import hivefront as hf
from hivefront_gui.kit.background import Background
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, holder, label, row
from hivefront_gui.plots.flat import FlatView
from hivefront_gui.plots.parallel import MOST_AXES, ParallelView
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.scene import Box, Scene

_MAP_SIDE = 240


class DecisionView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.pointer = Pointer()
        self.flat = FlatView("Decision space", self.pointer)
        self.parallel = ParallelView("All variables", self.pointer)
        self.pickers = Picker("Horizontal variable", 4), Picker("Vertical variable", 4)
        self.all = QCheckBox("All variables")
        self._controls = holder(row(*self.pickers, self.all, None, margin=4))
        self._pages = QStackedWidget()
        self._pages.addWidget(self.flat)
        self._pages.addWidget(self.parallel)
        self._key = label(tone="muted", wrap=True)
        self._key.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.setLayout(column(self._controls, self._key, (self._pages, 1), spacing=0))
        self._problem: hf.Problem | None = None
        self._scene, self._ranks = Scene(), None
        self.mapper = Background("map")
        self.mapper.done.connect(self._take_ranks)
        themes.changed.connect(self._paint_map)
        for picker in self.pickers:
            picker.activated.connect(self.go_home)
        self.all.toggled.connect(self.go_home)

    def show_scene(self, problem: hf.Problem, scene: Scene) -> None:
        if problem is not self._problem:
            self._set_problem(problem)
        if self.all.isChecked() and problem.n_var > MOST_AXES:
            scene.caption = f"The first {MOST_AXES} variables"
        self._scene = scene
        self.flat.show_scene(scene, None)
        self.parallel.show_scene(scene, None)

    def go_home(self) -> None:
        if problem := self._problem:
            self.flat.axes = [picker.currentIndex() for picker in self.pickers]
            self.flat.set_titles(*(problem.variables[axis][:40] for axis in self.flat.axes))
            box = Box.around([problem.lower, problem.upper], problem.n_var, 0.03)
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
        self._key.hide()
        self.mapper.cancel()
        # A Python function is called for the run alone, since every call may be costly.
        if problem.n_var == 2 and problem.compiled and (problem.lower < problem.upper).all():
            self.mapper.submit(lambda errand: _rank_map(problem))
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
        shade = 0.05 * np.ceil(8 * (1 - np.nan_to_num(self._ranks)) ** 3)[..., None]
        mixed = np.where(infeasible, 0.8 * canvas + 0.2 * bad, canvas + shade * (good - canvas))
        data = mixed[::-1].round().astype(np.uint8).tobytes()
        image = QImage(data, _MAP_SIDE, _MAP_SIDE, QImage.Format.Format_RGBA8888).copy()
        self.flat.map = image, Box(self._problem.lower, self._problem.upper)
        self._key.setText("Blue: near the front" + ". Red: infeasible" * bool(infeasible.any()))
        self._key.show()
        self.show_scene(self._problem, self._scene)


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
