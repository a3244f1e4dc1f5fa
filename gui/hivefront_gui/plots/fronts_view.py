"""The fronts of one or two settings over their seeds."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPalette
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.kit.widgets import column, row
from hivefront_gui.model.arrays import Ints
from hivefront_gui.model.fronts import Fronts, SettingFronts
from hivefront_gui.plots.canvas import Painted, draw_fitted
from hivefront_gui.plots.flat import FlatView
from hivefront_gui.plots.image_map import ImageMap
from hivefront_gui.plots.legend import Entry, Legend
from hivefront_gui.plots.objective_view import ObjectiveView
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Area, Box, Lines, Marks, Scene

_LONGEST_NAME = 60
_PATCH_OPACITY = 0.55


def add_setting(scene: Scene, setting: SettingFronts, colour: str) -> None:
    """Add a setting's attainment surfaces or, with more than two objectives, its points."""
    surfaces = setting.attainment
    if surfaces:
        outline = np.vstack([surfaces.best, surfaces.worst[::-1]])
        scene.areas.append(Area(outline, colour))
        scene.lines.append(Lines(surfaces.median[:-1], surfaces.median[1:], colour, width=1.6))
    elif setting.runs:
        scene.marks.insert(0, Marks(np.vstack(setting.runs), colour, size=3, opacity=0.2))
        scene.marks.append(Marks(setting.median_run, colour, size=6, kind=setting.label))


def how_to_read(fronts: Fronts) -> str:
    if fronts.problem.n_obj != 2:
        return "Bold: the median run. Faint: the other seeds."
    text = "Line: what half the seeds attain. Band: from the best to the worst."
    if fronts.advantage is None:
        return text
    if fronts.advantage.any():
        return f"{text} Patch: that setting attains it significantly more often."
    return f"{text} Neither setting attains any region significantly more often."


class _Explanation(Painted):
    """Two lines of text, which are exported with the plot."""

    text = ""

    def sizeHint(self) -> QSize:
        return QSize(100, 2 * self.fontMetrics().height() + 2)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        room = area.adjusted(8, 0, -8, 0)
        draw_fitted(painter, room, self.text, Qt.AlignmentFlag.AlignCenter, themes.current.muted)


class FrontsView(QWidget):
    """A `legend` and an `explanation`, above a `plot` of objective space."""

    def __init__(self) -> None:
        super().__init__()
        self.legend = Legend()
        self.explanation = _Explanation("How to read the fronts")
        self.plot = ObjectiveView()
        legend_row = row((self.legend, 1), margin=3)
        self.setLayout(column(legend_row, self.explanation, (self.plot, 1), spacing=0))
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._problem: hf.Problem | None = None

    def set_problem(self, problem: hf.Problem) -> None:
        if problem is not self._problem:
            self._problem = problem
            self.plot.set_problem(problem)

    def show_fronts(self, fronts: Fronts, names: Sequence[str], colours: Sequence[str]) -> None:
        self.set_problem(fronts.problem)
        self.explanation.text = how_to_read(fronts)
        if fronts.cropped:
            self.explanation.text += " Some points lie beyond the plot."
        self.explanation.update()

        scene = Scene(backdrop=fronts.problem.reference_front())
        settings = list(zip(fronts.settings, colours, strict=True))
        for setting, colour in reversed(settings):  # so that the first lies on top
            add_setting(scene, setting, colour)

        entries = [
            Entry(layer="", text=name[:_LONGEST_NAME], shape="s", colour=colour)
            for name, colour in zip(names, colours, strict=True)
        ]
        if scene.backdrop is not None:
            grey = themes.current.true_front
            entries.append(Entry(layer="", text="True front", shape="o", colour=grey))
        self.legend.show_entries(entries)

        scales = Scales(fronts.logarithmic)
        self.plot.scales = scales
        box = Box(scales.positions(fronts.low), scales.positions(fronts.high))
        view = self.plot.views[0]
        if isinstance(view, FlatView):
            view.map = None
            if fronts.advantage is not None:
                view.map = ImageMap(_patches(fronts.advantage, colours), box)
        self.plot.show_scene(scene, box)


def _patches(advantage: Ints, colours: Sequence[str]) -> QImage:
    """Colour each cell of the lattice in which one of the two settings leads."""
    first, second = colours
    pixels = np.zeros(advantage.shape, np.uint32)  # transparent
    pixels[advantage > 0] = faded(first, _PATCH_OPACITY).rgba()
    pixels[advantage < 0] = faded(second, _PATCH_OPACITY).rgba()
    side = len(pixels)
    from_the_top = pixels[::-1].tobytes()
    return QImage(from_the_top, side, side, QImage.Format.Format_ARGB32).copy()
