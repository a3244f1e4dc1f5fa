"""The fronts of one or two settings over their seeds."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QImage, QPainter, QPalette
from PySide6.QtWidgets import QWidget

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.kit.widgets import column, row
from hivefront_gui.model.fronts import Fronts, SettingFronts
from hivefront_gui.plots.canvas import Painted, draw_fitted
from hivefront_gui.plots.flat import FlatView
from hivefront_gui.plots.image_map import ImageMap
from hivefront_gui.plots.legend import Entry, Legend
from hivefront_gui.plots.objective_view import ObjectiveView
from hivefront_gui.plots.scene import Area, Box, Lines, Marks, Scene


def add_setting(scene: Scene, setting: SettingFronts, colour: str) -> Scene:
    if stairs := setting.attainment:
        scene.areas.append(Area(np.vstack([stairs.best, stairs.worst[::-1]]), colour))
        scene.lines.append(Lines(stairs.median[:-1], stairs.median[1:], colour, 1.6))
    elif setting.runs:
        scene.marks.insert(0, Marks(np.vstack(setting.runs), colour, 3, opacity=0.2))
        scene.marks.append(Marks(setting.median_run, colour, 6, kind=setting.label))
    return scene


def key_to(fronts: Fronts) -> str:
    if fronts.problem.n_obj != 2:
        return "Bold: the median run. Faint: the other seeds."
    key = "Line: what half the seeds attain. Band: from the best to the worst."
    if fronts.advantage is None:
        return key
    if fronts.advantage.any():
        return f"{key} Patch: reached more often by that setting, beyond chance."
    return f"{key} They lie too close for any region to be marked as one's own."


class _Key(Painted):
    text = ""

    def sizeHint(self) -> QSize:
        return QSize(100, 2 * self.fontMetrics().height() + 2)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        room, centre = area.adjusted(8, 0, -8, 0), Qt.AlignmentFlag.AlignCenter
        draw_fitted(painter, room, self.text, centre, themes.current.muted)


class FrontsView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.legend, self.plot, self.key = Legend(), ObjectiveView(), _Key("How to read the fronts")
        self.setLayout(column(row((self.legend, 1), margin=3), self.key, (self.plot, 1), spacing=0))
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        self._problem: object = None

    def show_fronts(self, fronts: Fronts, names: Sequence[str], colours: Sequence[str]) -> None:
        if fronts.problem is not self._problem:
            self._problem = fronts.problem
            self.plot.set_problem(fronts.problem)
        scene = Scene(fronts.problem.reference_front())
        self.key.text = key_to(fronts)
        self.key.update()
        for setting, colour in reversed(list(zip(fronts.settings, colours, strict=True))):
            add_setting(scene, setting, colour)
        entries = [Entry("", name[:60], "s", hue) for name, hue in zip(names, colours, strict=True)]
        known = [Entry("", "True front", "o", themes.current.true_front)]
        self.legend.show_entries(entries + known * (scene.backdrop is not None))
        box, view = Box(fronts.low, fronts.high), self.plot.views[0]
        if isinstance(view, FlatView):
            view.map = (
                None if fronts.advantage is None else ImageMap(_shading(fronts, colours), box)
            )
        self.plot.show_scene(scene, box)


def _shading(fronts: Fronts, colours: Sequence[str]) -> QImage:
    shades = [faded(each, 0.55).rgba() for each in colours]
    pixels = np.array([0, *shades], np.uint32)[fronts.advantage]
    side = len(pixels)
    return QImage(bytes(pixels[::-1].tobytes()), side, side, QImage.Format.Format_ARGB32).copy()
