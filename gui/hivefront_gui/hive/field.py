"""Decision space: a map for two variables; else any two, or all in parallel coordinates."""

from PySide6.QtCore import QRectF, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QWidget

import hivefront as hf
from hivefront_gui.hive.heading import Heading
from hivefront_gui.hive.home import Home, HomeLayout, home_of
from hivefront_gui.hive.rank_map import RankMap
from hivefront_gui.hive.sketch import Moment
from hivefront_gui.hive.town_map import TownMap
from hivefront_gui.kit.background import Background
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.widgets import column, holder, row
from hivefront_gui.plots.flat import FlatView
from hivefront_gui.plots.objective_view import axis_title
from hivefront_gui.plots.painting import paint_scene
from hivefront_gui.plots.parallel import MOST_AXES, ParallelView
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.projection import FlatProjection
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Scene

_LONGEST_NAME = 8  # in widths of an X
_HOME_LINES = 1.75  # of height


class FieldView(FlatView):
    """Two variables. The hives and the dance share the line of the lower axis's title."""

    left_margin = 3.3
    bottom_margin = 3.0
    top_margin = 0.8
    home: Home | None = None

    def paint_figures(self, painter: QPainter, scene: Scene, project: FlatProjection) -> None:
        if self.home is None:
            super().paint_figures(painter, scene, project)
            return
        line = self.fontMetrics().height()
        height = _HOME_LINES * line
        area = QRectF(6, self.height() - height - 1, self.width() - 12, height)
        layout = HomeLayout(self.home, area, line)
        layout.paint(painter, self.vector)
        paint_scene(
            painter,
            scene,
            project,
            project.area,
            self.vector,
            lambda entrance: layout.entrance(entrance.colony),
        )


class DecisionView(QWidget):
    axes_changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.pointer = Pointer()
        self.heading = Heading("Decision space")
        self.flat = FieldView("Decision space", self.pointer)
        self.parallel = ParallelView("All variables", self.pointer)
        self.pickers = Picker("Horizontal variable", 3), Picker("Vertical variable", 3)
        self.all = QCheckBox("All")
        self.all.setAccessibleName("All variables")
        self._controls = holder(row(*self.pickers, self.all, spacing=3))
        self._pages = QStackedWidget()
        self._pages.addWidget(self.flat)
        self._pages.addWidget(self.parallel)
        self.setLayout(column(row((self.heading, 1), self._controls), (self._pages, 1), spacing=0))
        self._problem: hf.Problem | None = None
        self._scene = Scene()
        self._hint = ""
        self._log_scales = True
        self.mapper = Background("map")
        self.mapper.done.connect(self._show_map)
        for picker in self.pickers:
            picker.activated.connect(self._choose_axes)
        self.all.toggled.connect(self._choose_axes)

    def set_problem(self, problem: hf.Problem) -> None:
        if problem is self._problem:
            return
        self._problem = problem
        self._scene = Scene()
        self.flat.plot.setAspectLocked(bool(problem.landmarks))
        self.parallel.titles = problem.variables
        self.parallel.units = problem.units
        # In a benchmark, the first n_obj − 1 variables give the position along the front.
        for picker, axis in zip(self.pickers, (0, problem.n_obj - 1), strict=True):
            picker.clear()
            picker.addItems(problem.variables)
            picker.setMinimumContentsLength(min(max(map(len, problem.variables)), _LONGEST_NAME))
            picker.setCurrentIndex(min(axis, problem.n_var - 1))
        self.all.setChecked(self.all.isChecked() and problem.n_var > 2)
        self._controls.setVisible(problem.n_var > 2)
        self._apply_scales(problem)

    def use_log_scales(self, logarithmic: bool) -> None:
        """They apply to the variables that are declared `log`, where the bees move in them too."""
        self._log_scales = logarithmic
        if self._problem and self._problem.log.any():
            self._apply_scales(self._problem)

    def show_scene(self, scene: Scene, moment: Moment | None) -> None:
        if self._problem and self.all.isChecked() and self._problem.n_var > MOST_AXES:
            scene.caption = f"The first {MOST_AXES} variables"
        self._scene = scene
        self.flat.home = home_of(moment) if moment else None
        self.flat.show_scene(scene, None)
        self.parallel.show_scene(scene, None)
        self._show_heading()

    def reset_view(self) -> None:
        problem = self._problem
        if problem is None:
            return
        self.flat.axes = [picker.currentIndex() for picker in self.pickers]
        names = (problem.variables[axis] for axis in self.flat.axes)
        self.flat.show_titles(*(axis_title(problem, name) for name in names))
        margin = 0.0 if problem.landmarks else 0.04
        box = self.flat.scales.box_around([problem.lower, problem.upper], problem.n_var, margin)
        self.flat.show_scene(self._scene, box)
        self.parallel.show_scene(self._scene, box)
        self._pages.setCurrentIndex(self.all.isChecked())
        for picker in self.pickers:
            picker.setEnabled(not self.all.isChecked())
        self._show_heading()

    def _apply_scales(self, problem: hf.Problem) -> None:
        scales = Scales(problem.log if self._log_scales else ())
        self.flat.scales = scales
        self.parallel.scales = scales
        self.flat.map = None
        self._hint = "Each place is a solution"
        self.mapper.cancel()
        if problem.landmarks:
            self.mapper.submit(lambda request: TownMap(problem))
        # A Python function is called for the run alone, since every call may be costly.
        elif problem.n_var == 2 and problem.compiled and (problem.lower < problem.upper).all():
            self.mapper.submit(lambda request: RankMap(problem, scales))
        self.reset_view()

    def _choose_axes(self) -> None:
        self.reset_view()
        self.axes_changed.emit()

    def _show_map(self, drawn: TownMap | RankMap) -> None:
        self.flat.map = drawn
        self._hint = drawn.hint
        self.flat.redraw()
        self._show_heading()

    def _show_heading(self) -> None:
        problem, home = self._problem, self.flat.home
        assert problem
        if home and home.text and not self.all.isChecked():
            self.heading.show_text("The dance", home.text)
        elif problem.n_var <= 2:
            self.heading.show_text("Where the bees fly", self._hint)
        elif self.all.isChecked():
            self.heading.show_text("Where the bees fly", "Each line is a solution")
        else:
            self.heading.show_text("Where the bees fly", f"2 of {problem.n_var:,} variables")
