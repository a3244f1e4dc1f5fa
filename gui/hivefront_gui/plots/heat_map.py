"""The scores of a sweep of two parameters, on a scale that leaves noise pale."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient

from hivefront.indicators import TITLES
from hivefront.studies.internal import change_text
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.model.heat_report import HeatReport
from hivefront_gui.model.tuning import PRESENT_COLOUR
from hivefront_gui.plots.chart_axis import ChartAxis
from hivefront_gui.plots.chart_items import Bar, Label, Pool
from hivefront_gui.plots.choice_chart import ChoiceChart
from hivefront_gui.plots.ratio_charts import describe_score
from hivefront_gui.plots.scene import Box

_STRONGEST = 0.6
_CELL_GAP = 1  # pixels on each side of a cell
_SCALE_LINES = 3.8  # the height of the colour bar with its texts
_ABOVE_CELLS = 1  # a z value


class HeatMap(ChoiceChart):
    """The cell in column c and row r is centred on (c, r). Rows are counted from the top.

    Cells and colour bar are shapes, not images, so that they stay sharp in SVG and PDF.
    """

    def __init__(self) -> None:
        super().__init__("Heat map")
        self._report: HeatReport | None = None
        self.view_box.invertY()
        self.left_axis.show_labels_only()
        self.bottom_axis.show_labels_only()
        self._cells = Pool(Bar, self.view_box.addItem)
        self._outline = Bar()
        self._outline.setZValue(_ABOVE_CELLS)
        self.view_box.addItem(self._outline)
        self._texts = Pool(Label, self.scene().addItem)
        self._colour_bar = Bar()
        self._colour_axis = self.new_axis(ChartAxis("bottom"))
        self._colour_title = self.new_label()
        self.scene().addItem(self._colour_bar)
        self.scene().addItem(self._colour_axis)
        self.plot.hide()

    def show_report(self, report: HeatReport) -> None:
        self._report = report
        down, across = report.axes
        self.left_axis.show_names(down.labels())
        self.left_axis.show_title(down.parameter.symbol)
        self.bottom_axis.show_names(across.labels())
        self.bottom_axis.show_title(across.parameter.symbol)
        counts = np.array([len(across.values), len(down.values)])
        self.zoom.set_whole(Box(np.full(2, -0.5), counts - 0.5))
        self.show_plot(visible=True)
        self.redraw()

    def frames(self) -> list[QRectF]:
        """A zoom cuts a cell's frame short, or leaves it empty."""
        area = self.plot_area()
        project = self.project
        frames = []
        for cell in self._cell_areas():
            corners = np.array([(cell.left(), cell.top()), (cell.right(), cell.bottom())])
            top_left, bottom_right = project(corners).tolist()
            frames.append(QRectF(QPointF(*top_left), QPointF(*bottom_right)).intersected(area))
        return frames

    def draw(self) -> None:
        report = self._report
        if report is None:
            return
        self._draw_axes()
        self._draw_cells(report)
        frames = self.frames()
        for index, label in enumerate(self._texts.take(len(frames))):
            text = self._cell_text(report, index, frames[index])
            label.show_text(text, frames[index], themes.current.text)
        self._draw_colour_bar(report)

    def text_at(self, place: QPointF) -> str:
        index = self.part_at(place)
        if self._report is None or index is None:
            return ""
        report = self._report
        text = f"{report.name(index)}\n{describe_score(report.scores[index], report.indicator)}"
        first, *others = report.medians[index]
        if not others and np.isfinite(first):
            text += f"\nMedian {TITLES[report.indicator]}: {first:.4g}"
        return text

    def _cell_areas(self) -> list[QRectF]:
        """Return them in data coordinates, in the order of the settings."""
        if self._report is None:
            return []
        down, across = self._report.axes
        return [
            QRectF(column - 0.5, row - 0.5, 1, 1)
            for row in range(len(down.values))
            for column in range(len(across.values))
        ]

    def _draw_axes(self) -> None:
        longest = max(map(self.fontMetrics().horizontalAdvance, self.left_axis.names))
        left = longest / self.line + 2.2
        self.set_margins(left=left, bottom=2.4, top=0.6, right=1)
        margins = self.plot.getContentsMargins()
        self.plot.setContentsMargins(*margins[:3], round(_SCALE_LINES * self.line))
        self.lay_out()

    def _draw_cells(self, report: HeatReport) -> None:
        theme = themes.current
        across, down = np.abs(_CELL_GAP / self.project.scale)
        areas = [area.adjusted(across, down, -across, -down) for area in self._cell_areas()]
        shares = report.colour_shares()
        for index, cell in enumerate(self._cells.take(len(areas))):
            if report.scores[index].seeds:
                cell.show_bar(areas[index], _shade(shares[index]))
                cell.setPen(Qt.PenStyle.NoPen)
            else:
                cell.show_bar(areas[index], QColor(theme.canvas))
                cell.setPen(self.pen(theme.line))
        self._outline.setVisible(report.present is not None)
        if report.present is not None:
            self._outline.setRect(areas[report.present].adjusted(across, down, -across, -down))
            self._outline.setPen(self.pen(theme.of_series(PRESENT_COLOUR), 3))

    def _cell_text(self, report: HeatReport, index: int, frame: QRectF) -> str:
        """Say as much as there is room for."""
        score = report.scores[index]
        if not score.seeds or min(frame.width(), frame.height()) < 0.7 * self.line:
            return ""
        sign = report.sign(index)
        if frame.width() < 3 * self.line:
            return sign
        return f"{sign} {change_text(score.ratio)}".strip()

    def _draw_colour_bar(self, report: HeatReport) -> None:
        line = self.line
        top = self.height() - (_SCALE_LINES - 0.3) * line
        bar = QRectF(4 * line, top, self.width() - 8 * line, round(0.7 * line))
        gradient = QLinearGradient(bar.topLeft(), bar.topRight())
        gradient.setColorAt(0, _shade(-1))
        gradient.setColorAt(0.5, _shade(0))
        gradient.setColorAt(1, _shade(1))
        self._colour_bar.setRect(bar)
        self._colour_bar.setBrush(gradient)
        axis = self._colour_axis
        axis.setHeight(round(1.5 * line))
        axis.setGeometry(bar.left(), bar.bottom(), bar.width(), round(1.5 * line))
        axis.setRange(0, 2)
        axis.show_names(report.colour_labels())
        below = QRectF(0, bar.bottom() + 1.5 * line, self.width(), line)
        self._colour_title.show_text(report.title(), below, themes.current.text)


def _shade(share: float) -> QColor:
    """Return the colour for a place on the scale: −1 is best, 0 the baseline and 1 worst."""
    theme = themes.current
    return tint(theme.good if share < 0 else theme.bad, abs(share) * _STRONGEST)
