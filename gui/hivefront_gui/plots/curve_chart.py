"""Curves with bands."""

import html
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QPainterPath
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Floats, Ints
from hivefront_gui.plots.chart import Chart
from hivefront_gui.plots.chart_items import LEFT, CurveItem, Pool, SceneItem
from hivefront_gui.plots.scales import to_exponents
from hivefront_gui.plots.scene import LARGEST, Box, Marks, Scene

_CURVE_WIDTH = 2.0
_BAND_OPACITY = 0.18
_DOT_SIZE = 7
_EDIT_SIZE = 11
_EDIT_LIFT = 7  # pixels, so that the triangle's tip touches the curve
_TOP_MARGIN = 1.7  # lines
_LEGEND_ROW = 20  # pixels, at least
_LEGEND_SAMPLE = 30  # pixels before a name


class Series(NamedTuple):
    """One curve. Its x values rise.

    name: for the legend. A series without one is not listed there.
    band: two rows, with the band's lower and upper edge at each x.
    dots: whether each point gets a dot.
    edits: values of x, each marked by a triangle.
    """

    x: Floats
    y: Floats
    colour: str
    name: str = ""
    band: Floats | None = None
    dots: bool = False
    edits: Ints | None = None


class Band(QGraphicsPathItem):
    """The area between two curves."""

    def __init__(self) -> None:
        super().__init__()
        self.setPen(Qt.PenStyle.NoPen)

    def show_band(
        self, x: Floats, edges: Floats, colour: str, opacity: float = _BAND_OPACITY
    ) -> None:
        """`edges` has two rows. Where they have a NaN, the band has a gap."""
        known = np.isfinite(edges[0]) & np.isfinite(edges[1])
        path = QPainterPath()
        for piece in np.split(np.arange(len(x)), np.flatnonzero(~known)):
            there = piece[known[piece]]
            outline_x = np.concatenate([x[there], x[there[::-1]]])
            outline_y = np.concatenate([edges[0, there], edges[1, there[::-1]]])
            if len(there) > 1:
                path.addPath(pg.arrayToQPath(outline_x, outline_y))
        self.setPath(path)
        self.setBrush(faded(colour, opacity))


class _LegendSample(pg.ItemSample):
    def mouseClickEvent(self, event: object) -> None:
        """pyqtgraph would mark the curve as hidden."""


class CurveChart(Chart):
    """Light enough to redraw many times a second beside the main plot.

    series: the curves.
    title, x_title: the texts above and below.
    empty: the text to show while there is nothing to draw.
    note: a remark under the values at the pointer.
    x_range: the range of x, or None to fit the curves.
    x_labels: names for the positions 0, 1, 2, …, in place of numbers.
    present: the x of an upright line, or None.
    logarithmic: whether the y axis is.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.series: Sequence[Series] = ()
        self.title = ""
        self.x_title = ""
        self.empty = ""
        self.note = ""
        self.x_range: tuple[float, float] | None = None
        self.x_labels: Sequence[str] = ()
        self.present: float | None = None
        self.logarithmic = False
        self.setMinimumSize(120, 80)
        self.bottom_axis.abbreviated = True
        self.left_axis.show_grid()
        self._shown_x_title = ""
        self._title = self.new_label()
        self._message = self.new_label()
        self._curves = Pool(CurveItem, self.view_box.addItem)
        self._bands = Pool(Band, self.view_box.addItem)
        self._marks = SceneItem()
        self.scene().addItem(self._marks)
        self._present_line = pg.InfiniteLine()
        self.view_box.addItem(self._present_line)
        self._legend = pg.LegendItem(sampleType=_LegendSample, verSpacing=-4, frame=False)
        # With this flag, the legend would stay small in a picture of twice the size.
        self._legend.setFlag(QGraphicsItem.GraphicsItemFlag.ItemIgnoresTransformations, False)
        self.scene().addItem(self._legend)
        self._legend_state: object = None

    def draw(self) -> None:
        theme = themes.current
        legend_width = self._draw_legend()
        bottom = 2.6 if self.x_title else 1.5
        self.set_margins(left=3.3, bottom=bottom, top=_TOP_MARGIN, right=1.6 + legend_width)
        self._title.show_text(self.title, self.title_area(), theme.text, LEFT)
        lines = [np.column_stack([each.x, self._positions(each.y)]) for each in self.series]
        has_data = any(np.isfinite(line).all(axis=1).any() for line in lines)
        self.show_plot(visible=has_data)
        self._marks.setVisible(has_data)
        below_title = self.title_area().translated(0, self.line)
        below_title.setBottom(self.height())
        self._message.show_text("" if has_data else self.empty, below_title, theme.muted)
        if not has_data:
            self.zoom.show_all()
            return
        self._draw_axes(lines)
        curves = self._curves.take(len(lines))
        for curve, series, line in zip(curves, self.series, lines, strict=True):
            curve.set_look(self.pen(series.colour, _CURVE_WIDTH), self.vector)
            curve.setData(line[:, 0], line[:, 1])
        self._draw_bands()
        self._draw_marks(lines)
        self._present_line.setVisible(self.present is not None)
        self._present_line.setPen(self.pen(theme.muted))
        self._present_line.setPos(self.present or 0)

    def text_at(self, place: QPointF) -> str:
        """Give the values of the curves' point that is nearest to the pointer."""
        if not self.plot_area().contains(place):
            return self.note
        text = ""
        least_distance = np.inf
        for series in self.series:
            pixels = self.project(np.column_stack([series.x, self._positions(series.y)]))
            distances = np.hypot(pixels[:, 0] - place.x(), pixels[:, 1] - place.y())
            distances[np.isnan(distances)] = np.inf
            if len(distances) and distances.min() < least_distance:
                least_distance = distances.min()
                text = self._describe(series, int(distances.argmin()))
        return f"{text}\n{self.note}".strip()

    def _describe(self, series: Series, point: int) -> str:
        x = series.x[point]
        x_text = self.x_labels[round(x)] if self.x_labels else f"{x:,.10g}"
        where = f"{self.x_title} = {x_text}" if self.x_title else f"At {x:,.0f}"
        value = f"{series.y[point]:.4g}"
        if series.band is not None:
            low, high = series.band[:, point]
            value += f" (band: {low:.4g} to {high:.4g})"
        return f"{series.name}\n{where}\n{value}".strip()

    def _positions(self, values: Floats) -> Floats:
        """Return where values lie along the y axis."""
        return to_exponents(values) if self.logarithmic else values.clip(-LARGEST, LARGEST)

    def _draw_axes(self, lines: Sequence[Floats]) -> None:
        band_edges = [
            np.column_stack([series.x, self._positions(edge)])
            for series in self.series
            if series.band is not None
            for edge in series.band
        ]
        whole = Box.around([*lines, *band_edges], dimensions=2, margin=0.05)
        if not self.logarithmic and all((line[:, 1] == 0).all() for line in lines):
            whole.low[1], whole.high[1] = -0.05, 1.0
        if self.x_range:
            whole.low[0], whole.high[0] = self.x_range
        self.left_axis.set_logarithmic(self.logarithmic)
        self.zoom.set_whole(whole)
        self.bottom_axis.show_names(self.x_labels)
        if self.x_title != self._shown_x_title:
            self._shown_x_title = self.x_title
            self.bottom_axis.show_title(self.x_title)

    def _draw_bands(self) -> None:
        banded = [(series, series.band) for series in self.series if series.band is not None]
        for item, (series, band) in zip(self._bands.take(len(banded)), banded, strict=True):
            item.show_band(series.x, self._positions(band), series.colour)

    def _draw_marks(self, lines: Sequence[Floats]) -> None:
        project = self.project
        scene = Scene()
        for series, line in zip(self.series, lines, strict=True):
            if series.dots:
                scene.marks.append(Marks(line, series.colour, _DOT_SIZE))
            if series.edits is not None and len(series.edits) and len(line):
                heights = np.interp(series.edits, line[:, 0], line[:, 1])
                heights -= _EDIT_LIFT / project.scale[1]
                points = np.column_stack([series.edits, heights])
                scene.marks.append(Marks(points, series.colour, _EDIT_SIZE, shape="t"))
        area = self.plot_area().adjusted(0, -_EDIT_SIZE, 0, 0)
        self._marks.show_scene(scene, project, area, self.vector)

    def _draw_legend(self) -> float:
        """List the named series to the right of the plot. Return the width, in lines."""
        metrics = self.fontMetrics()
        top = _TOP_MARGIN * self.line
        rows = int((self.height() - top) / max(self.line + 4, _LEGEND_ROW))
        named = [series for series in self.series if series.name][:rows]
        self._legend.setVisible(bool(named))
        if not named:
            return 0
        cut = Qt.TextElideMode.ElideMiddle
        entries = [
            (metrics.elidedText(series.name, cut, self.width() // 3), self.pen(series.colour, 3))
            for series in named
        ]
        if (entries, themes.current) != self._legend_state:
            self._legend_state = entries, themes.current
            self._legend.clear()
            self._legend.setLabelTextColor(themes.current.text)
            self._legend.setLabelTextSize(f"{self.font().pointSizeF()}pt")
            for name, pen in entries:
                self._legend.addItem(pg.PlotCurveItem(pen=pen), html.escape(name))
        width = max(metrics.horizontalAdvance(name) for name, _ in entries) + _LEGEND_SAMPLE
        self._legend.setPos(self.width() - width - 1.4 * self.line, top - 0.5 * self.line)
        return float(width / self.line)
