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
from hivefront_gui.plots.box_chart import BoxChart
from hivefront_gui.plots.charts import CurveChart, Series
from hivefront_gui.plots.fronts_view import FrontsView, add_setting
from hivefront_gui.plots.gallery import Gallery
from hivefront_gui.plots.heat_map import HeatMap
from hivefront_gui.plots.roles_chart import RolesChart
from hivefront_gui.plots.scene import Box, Scene

_AWAITED = "Fronts appear here as runs finish. An algorithm's very first runs take longer."


class TuneResults(QWidget):
    chosen = Signal(int)  # a contender
    activated = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.fronts, self.roles = FrontsView(), RolesChart()
        self.boxes, self.heat = BoxChart("Spread over the seeds"), HeatMap()
        self.gallery, self.curve = Gallery("Fronts"), CurveChart("Result by value")
        self._overview = QStackedWidget()
        self._overview.addWidget(holder(column((self.gallery, 3), (self.curve, 2), spacing=0)))
        self._overview.addWidget(self.heat)
        self.roles.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(0)
        self._grid.setColumnStretch(0, 5)
        self._grid.setColumnStretch(1, 4)
        self._grid.addWidget(self._overview, 0, 0, 2, 1)
        self._grid.addWidget(self.boxes, 0, 1)
        self._grid.addWidget(self.roles, 1, 1)
        self._empty = label(_AWAITED, "muted")
        self._empty.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._sweeping: bool | None = None
        self._arrange(sweeping=False)
        self._grid.addWidget(self._empty, 0, 0, 2, 2)
        self._empty.raise_()
        self.setBackgroundRole(QPalette.ColorRole.Base)
        self.setAutoFillBackground(True)
        for each in (self.gallery, self.heat):
            each.chosen.connect(self.chosen)
            each.activated.connect(self.activated)

    def show_report(self, report: TuningReport) -> None:
        axes, names = report.tuning.axes, list(map(report.name, report.pair))
        colours = [themes.current.of_series(place) for place in range(len(names))]
        self._empty.hide()
        self._arrange(bool(axes))
        self.fronts.show_fronts(report.fronts, names, colours)
        self.roles.show_work([report.work[each] for each in report.pair], colours)
        if report.gallery:
            self._show_row(report, report.gallery)
        elif axes:
            self.heat.show_report(report)
        else:
            groups = zip(names, report.values, colours, strict=True)
            self.boxes.show_groups(heading(report.indicator), list(groups))
        self._overview.setCurrentIndex(len(axes) == 2)

    def _arrange(self, sweeping: bool) -> None:
        if sweeping != self._sweeping:
            self._sweeping = sweeping
            self._overview.setVisible(sweeping)
            self.boxes.setVisible(not sweeping)
            self._grid.removeWidget(self.fronts)
            self._grid.addWidget(self.fronts, 0, int(sweeping), 2 - sweeping, 1)

    def _show_row(self, report: TuningReport, fronts: Fronts) -> None:
        theme, (axis,), panels = themes.current, report.tuning.axes, []
        for place, setting in enumerate(fronts.settings):
            colour = (
                theme.of_series(report.pair.index(place)) if place in report.pair else theme.muted
            )
            scene = add_setting(Scene(fronts.problem.reference_front()), setting, colour)
            panels.append(("≈ " * (place in report.ties[1:]) + report.name(place), scene))
        self.gallery.marked = report.pair[0]
        self.gallery.show_panels(panels, Box(fronts.low, fronts.high), fronts.problem.objectives)
        curve, (least, median, most) = self.curve, report.figures[: len(panels)].T
        curve.series = [Series(np.arange(len(panels)), median, theme.text, "", (least, most), True)]
        curve.title, curve.x_title = report.title(), axis.parameter.symbol
        curve.x_labels, curve.x_range = axis.labels(), (-0.5, len(panels) - 0.5)
        curve.logarithmic = report.indicator != "hv"
        curve.update()
