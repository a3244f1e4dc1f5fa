"""What the Tune view draws: a sweep's overview, and two settings' fronts and bees."""

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QStackedWidget, QWidget

from hivefront.indicators import heading
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, holder, label
from hivefront_gui.model.fronts import Fronts
from hivefront_gui.model.tuning_report import TuningReport
from hivefront_gui.plots.box_chart import BoxChart, Group
from hivefront_gui.plots.curve_chart import CurveChart, Series
from hivefront_gui.plots.fronts_view import FrontsView, add_setting
from hivefront_gui.plots.gallery import Gallery, Panel
from hivefront_gui.plots.heat_map import HeatMap
from hivefront_gui.plots.roles_chart import RolesChart
from hivefront_gui.plots.scene import Box, Scene

_WAITING = "Fronts appear here as runs finish. An algorithm's very first runs take longer."
# Cells of the layout, as row, column, rows and columns.
_LEFT_HALF = 0, 0, 2, 1
_UPPER_RIGHT = 0, 1, 1, 1
_LOWER_RIGHT = 1, 1, 1, 1
_WHOLE = 0, 0, 2, 2


class TuneResults(QWidget):
    """
    fronts, roles: the fronts and the bees of the two settings that are compared.
    boxes: their scores, when nothing is swept.
    gallery, curve: the fronts and the scores of a sweep of one parameter.
    heat: the scores of a sweep of two.
    """

    chosen = Signal(int)  # a setting, to be compared with the present one
    activated = Signal(int)  # a setting, to be watched

    def __init__(self) -> None:
        super().__init__()
        self.fronts = FrontsView()
        self.roles = RolesChart()
        self.roles.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.boxes = BoxChart("Spread over the seeds")
        self.gallery = Gallery("Fronts")
        self.curve = CurveChart("Result by value")
        self.heat = HeatMap()
        self._one_parameter = holder(column((self.gallery, 3), (self.curve, 2), spacing=0))
        self._overview = QStackedWidget()
        self._overview.addWidget(self._one_parameter)
        self._overview.addWidget(self.heat)
        self._waiting = label(_WAITING, "muted")
        self._waiting.setAlignment(Qt.AlignmentFlag.AlignCenter)

        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(0)
        self._grid.setColumnStretch(0, 5)
        self._grid.setColumnStretch(1, 4)
        self._grid.addWidget(self._overview, *_LEFT_HALF)
        self._grid.addWidget(self.boxes, *_UPPER_RIGHT)
        self._grid.addWidget(self.roles, *_LOWER_RIGHT)
        self._sweeping: bool | None = None
        self._arrange(sweeping=False)
        self._grid.addWidget(self._waiting, *_WHOLE)
        self._waiting.raise_()
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        for chart in (self.gallery, self.heat):
            chart.chosen.connect(self.chosen)
            chart.activated.connect(self.activated)

    def show_report(self, report: TuningReport) -> None:
        names = [report.name(setting) for setting in report.pair]
        colours = [themes.current.of_series(place) for place in range(len(names))]
        self._waiting.hide()
        self._arrange(sweeping=bool(report.tuning.axes))
        self.fronts.show_fronts(report.fronts, names, colours)
        self.roles.show_work([report.work[setting] for setting in report.pair], colours)
        if report.gallery:
            self._show_gallery(report, report.gallery)
            self._show_curve(report)
            self._overview.setCurrentWidget(self._one_parameter)
        elif report.tuning.axes:
            self.heat.show_report(report)
            self._overview.setCurrentWidget(self.heat)
        else:
            groups = [Group(*each) for each in zip(names, report.values, colours, strict=True)]
            self.boxes.show_groups(heading(report.indicator), groups)

    def _arrange(self, sweeping: bool) -> None:
        """A sweep's overview takes the left half, and the fronts take the place of the boxes."""
        if sweeping == self._sweeping:
            return
        self._sweeping = sweeping
        self._overview.setVisible(sweeping)
        self.boxes.setVisible(not sweeping)
        self._grid.removeWidget(self.fronts)
        cell = _UPPER_RIGHT if sweeping else _LEFT_HALF
        self._grid.addWidget(self.fronts, *cell)

    def _show_gallery(self, report: TuningReport, fronts: Fronts) -> None:
        panels = []
        for position, setting in enumerate(fronts.settings):
            colour = themes.current.muted
            if position in report.pair:
                colour = themes.current.of_series(report.pair.index(position))
            scene = Scene(backdrop=fronts.problem.reference_front())
            add_setting(scene, setting, colour)
            title = report.name(position)
            if position in report.ties and position != report.best:
                title = f"{report.sign(position)} {title}"
            panels.append(Panel(title, scene))
        self.gallery.marked = report.pair[0]
        self.gallery.show_panels(panels, Box(fronts.low, fronts.high), fronts.problem.objectives)

    def _show_curve(self, report: TuningReport) -> None:
        (axis,) = report.tuning.axes
        count = len(axis.values)
        least, median, greatest = report.spreads[:count].T
        band = np.array([least, greatest])
        curve = self.curve
        positions = np.arange(count, dtype=float)
        curve.series = [Series(positions, median, themes.current.text, band=band, dots=True)]
        curve.title = report.title()
        curve.x_title = axis.parameter.symbol
        curve.x_labels = axis.labels()
        curve.x_range = -0.5, count - 0.5
        curve.logarithmic = report.indicator != "hv"
        curve.redraw()
