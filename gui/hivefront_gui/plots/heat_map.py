"""The medians of a sweep of two parameters, on a scale that leaves noise pale."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QLinearGradient

from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.tuning_report import TuningReport
from hivefront_gui.plots.chart_axis import ChartAxis
from hivefront_gui.plots.chart_items import Bar, Label, Pool
from hivefront_gui.plots.choice_chart import ChoiceChart
from hivefront_gui.plots.scene import Box

_LEAST_SEED_RANGES = 4  # that the colour scale spans
_PALEST = 0.06
_STRONGEST = 0.68
_CELL_GAP = 1  # pixels on each side of a cell
_SCALE_LINES = 3.8  # the height of the colour bar with its texts
_ABOVE_CELLS = 1  # a z value


def colour_range(spreads: Floats, larger_is_better: bool) -> tuple[float, float]:
    """Return the best median, and the value that gets the full colour.

    `spreads` has a row for each setting: its least, median and greatest value. The two results
    are at least four times the usual range of the seeds apart, and no outlier sets them.
    """
    known = spreads[np.isfinite(spreads[:, 1])]
    if len(known) == 0:
        return 0.0, 1.0
    least, medians, greatest = known.T
    sign = -1 if larger_is_better else 1
    losses = sign * medians
    best = losses.min()
    seed_range = np.median(greatest - least)
    span = max(np.percentile(losses, 90) - best, _LEAST_SEED_RANGES * seed_range)
    span = span or np.ptp(losses) or 1.0
    return sign * best, sign * (best + span)


class HeatMap(ChoiceChart):
    """The cell in column c and row r is centred on (c, r). Rows are counted from the top.

    Cells and colour bar are shapes, not images, so that they stay sharp in SVG and PDF.
    """

    def __init__(self) -> None:
        super().__init__("Heat map")
        self._report: TuningReport | None = None
        self._best, self._worst = 0.0, 1.0
        self.view_box.invertY()
        self.left_axis.show_labels_only()
        self.bottom_axis.show_labels_only()
        self._cells = Pool(Bar, self.view_box.addItem)
        self._outlines = Pool(Bar, self.view_box.addItem)
        self._texts = Pool(Label, self.scene().addItem)
        self._colour_bar = Bar()
        self._colour_axis = self.new_axis(ChartAxis("bottom"))
        self._colour_title = self.new_label()
        self.scene().addItem(self._colour_bar)
        self.scene().addItem(self._colour_axis)
        self.plot.hide()

    def show_report(self, report: TuningReport) -> None:
        self._report = report
        self._best, self._worst = colour_range(report.spreads, report.indicator == "hv")
        down, across = report.tuning.axes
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
        self._draw_colour_bar(report.title())

    def text_at(self, place: QPointF) -> str:
        index = self.part_at(place)
        if self._report is None or index is None:
            return ""
        name = self._report.name(index)
        least, median, greatest = self._report.spreads[index]
        if not np.isfinite(median):
            return f"{name}\nNo result"
        return f"{name}\nMedian: {median:.4g}\nRange: {least:.4g} to {greatest:.4g}"

    def _cell_areas(self) -> list[QRectF]:
        """Return them in data coordinates, in the order of the settings."""
        if self._report is None:
            return []
        down, across = self._report.tuning.axes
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

    def _draw_cells(self, report: TuningReport) -> None:
        theme = themes.current
        across, down = np.abs(_CELL_GAP / self.project.scale)
        areas = [area.adjusted(across, down, -across, -down) for area in self._cell_areas()]
        for index, cell in enumerate(self._cells.take(len(areas))):
            median = report.spreads[index, 1]
            if np.isfinite(median):
                share = (median - self._best) / (self._worst - self._best)
                cell.show_bar(areas[index], _shade(share))
                cell.setPen(Qt.PenStyle.NoPen)
            else:
                cell.show_bar(areas[index], QColor(theme.canvas))
                cell.setPen(self.pen(theme.line))
        in_pair = [index for index in report.pair if index < len(areas)]
        for index, outline in zip(in_pair, self._outlines.take(len(in_pair)), strict=True):
            outline.setRect(areas[index].adjusted(across, down, -across, -down))
            outline.setPen(self.pen(theme.of_series(report.pair.index(index)), 3))
            outline.setZValue(_ABOVE_CELLS)

    def _cell_text(self, report: TuningReport, index: int, frame: QRectF) -> str:
        """Say as much as there is room for."""
        least, median, greatest = report.spreads[index]
        if not np.isfinite(median) or min(frame.width(), frame.height()) < 0.7 * self.line:
            return ""
        sign = report.sign(index)
        if frame.width() < 3.6 * self.line:
            return sign
        text = f"{sign} {median:.3g}".strip()
        if frame.height() > 2.3 * self.line and frame.width() > 7 * self.line:
            text += f"\n{least:.3g} – {greatest:.3g}"
        return text

    def _draw_colour_bar(self, title: str) -> None:
        line = self.line
        top = self.height() - (_SCALE_LINES - 0.3) * line
        bar = QRectF(4 * line, top, self.width() - 8 * line, round(0.7 * line))
        gradient = QLinearGradient(bar.topLeft(), bar.topRight())
        gradient.setColorAt(0, _shade(0))
        gradient.setColorAt(1, _shade(1))
        self._colour_bar.setRect(bar)
        self._colour_bar.setBrush(gradient)
        axis = self._colour_axis
        axis.setHeight(round(1.5 * line))
        axis.setGeometry(bar.left(), bar.bottom(), bar.width(), round(1.5 * line))
        axis.setRange(0, 2)
        middle = (self._best + self._worst) / 2
        axis.show_names(
            [f"{self._best:.3g}, the best", f"{middle:.3g}", f"{self._worst:.3g} or worse"]
        )
        below = QRectF(0, bar.bottom() + 1.5 * line, self.width(), line)
        self._colour_title.show_text(title, below, themes.current.text)


def _shade(share: float) -> QColor:
    """Return the colour for a place on the scale, from 0 for the best to 1 for the worst."""
    share = min(max(share, 0.0), 1.0)
    return tint(themes.current.colonies[1], _PALEST + share * (_STRONGEST - _PALEST))
