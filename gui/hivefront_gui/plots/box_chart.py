"""Horizontal box plots."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QWheelEvent

from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.model.arrays import Floats
from hivefront_gui.plots.chart import Chart
from hivefront_gui.plots.chart_axis import ChartAxis
from hivefront_gui.plots.chart_items import Pool, SceneItem
from hivefront_gui.plots.pointing import REACH
from hivefront_gui.plots.scales import to_exponents
from hivefront_gui.plots.scene import Box, Marks, Scene, evenly

_MOST_DOTS = 300  # in a box
_FEW_GROUPS = 8  # with more, the scale is repeated at the top
_LOG_RATIO = 30  # of the greatest value to the least, from which the axis is logarithmic
_GOLDEN_RATIO = 0.618  # its multiples spread evenly between 0 and 1


class Group(NamedTuple):
    name: str
    values: Floats  # one for each run; NaN where a run has none
    colour: str


class BoxChart(Chart):
    """A box for each setting, with a dot for each run. It grows as tall as its names need.

    Group n lies at y = n, counted from the top. A box's whiskers reach to its extremes.

    title: the text above.
    groups: the settings.
    logarithmic: whether the axis is. It is when the values differ by a large factor.
    dot_hint: a remark under the value of a dot at the pointer.
    """

    dot_clicked = Signal(int, int)  # the group, and the run within it

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.title = ""
        self.groups: Sequence[Group] = ()
        self.logarithmic = False
        self.dot_hint = ""
        self._summaries: list[Floats] = []
        self.view_box.invertY()
        self.view_box.setMouseEnabled(x=True, y=False)
        self.bottom_axis.show_grid()
        self.left_axis.show_labels_only()
        self._top_axis = self.new_axis(ChartAxis("top"))
        self.plot.setAxisItems({"top": self._top_axis})
        self._title = self.new_label()
        self._boxes = Pool(_new_boxes, self.view_box.addItem)
        self._dots = SceneItem()
        self.scene().addItem(self._dots)

    def show_groups(self, title: str, groups: Sequence[Group]) -> None:
        self.title = title
        self.groups = groups
        self._summaries = [_five_numbers(group.values) for group in groups]
        known = np.concatenate([np.empty(0), *self._summaries])
        self.logarithmic = bool(len(known) and 0 < _LOG_RATIO * known.min() <= known.max())
        across = Box.around([self._positions(known)], dimensions=1, margin=0.05)
        self.bottom_axis.set_logarithmic(self.logarithmic)
        self._top_axis.set_logarithmic(self.logarithmic)
        last_row = max(len(groups), 1) - 1
        self.zoom.set_whole(
            Box(np.append(across.low, -0.5), np.append(across.high, last_row + 0.5))
        )
        self.redraw()

    def draw(self) -> None:
        self.setMinimumHeight(round((5 + 1.25 * len(self.groups)) * self.line))
        title = f"{self.title} (log scale)" if self.logarithmic else self.title
        self._title.show_text(title, self.title_area(), themes.current.text)
        self.show_plot(visible=bool(self.groups))
        self._draw_axes()
        rows_by_colour: dict[str, list[int]] = {}
        for row, group in enumerate(self.groups):
            if len(self._summaries[row]):
                rows_by_colour.setdefault(group.colour, []).append(row)
        items = self._boxes.take(len(rows_by_colour))
        height = self._box_height()
        roomy = height * self._row_pixels() > 20
        dots = Scene()
        for item, (colour, rows) in zip(items, rows_by_colour.items(), strict=True):
            item.setData(
                loc=rows,
                data=[self._positions(self._summaries[row]) for row in rows],
                width=height,
                pen=self.pen(colour, 1.5),
                brush=faded(colour, 0.2),
                medianPen=self.pen(themes.current.text, 2),
            )
            item.update()
            for row in rows:
                points = evenly(self.dots_of(row), _MOST_DOTS)
                dots.marks.append(Marks(points, colour, size=6 if roomy else 3.5))
        self._dots.show_scene(dots, self.project, self.plot_area(), self.vector)

    def dots_of(self, row: int) -> Floats:
        """Place a group's runs, at different heights so that equal values stay apart."""
        x = self._positions(self.groups[row].values)
        offsets = (np.arange(len(x)) * _GOLDEN_RATIO + 0.5) % 1 - 0.5
        return np.column_stack([x, row + 0.7 * self._box_height() * offsets])

    def text_at(self, place: QPointF) -> str:
        row = self._row_at(place)
        if row is None or len(self._summaries[row]) == 0:
            return ""
        group = self.groups[row]
        run = self._run_at(row, place)
        if run is not None:
            return f"{group.name}\nOne run: {group.values[run]:.4g}\n{self.dot_hint}".strip()
        least, lower, median, upper, greatest = self._summaries[row]
        return (
            f"{group.name}\nMedian: {median:.4g}\nQuartiles: {lower:.4g} and {upper:.4g}\n"
            f"Range: {least:.4g} to {greatest:.4g}"
        )

    def click_at(self, place: QPointF) -> None:
        row = self._row_at(place)
        if row is not None and (run := self._run_at(row, place)) is not None:
            self.dot_clicked.emit(row, run)

    def wheelEvent(self, event: QWheelEvent) -> None:
        """If the chart is too tall to be seen whole, the wheel scrolls. With Ctrl it zooms."""
        scrolls = self.visibleRegion().boundingRect().height() < self.height()
        if scrolls and not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            event.ignore()
        else:
            super().wheelEvent(event)

    def _draw_axes(self) -> None:
        metrics = self.fontMetrics()
        names = [group.name for group in self.groups]
        longest = max(map(metrics.horizontalAdvance, names), default=0)
        room = min(longest + 2, int(self.width() / 2.5) - self.line)
        shortened = [metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, room) for name in names]
        self.left_axis.show_names(shortened)
        self.plot.showAxis("top", len(self.groups) > _FEW_GROUPS)
        self._top_axis.setHeight(round(1.5 * self.line))
        self.set_margins(left=room / self.line + 1, bottom=1.5, top=1.5, right=2)
        self.lay_out()

    def _positions(self, values: Floats) -> Floats:
        return to_exponents(values) if self.logarithmic else values

    def _row_pixels(self) -> float:
        return self.plot_area().height() / max(len(self.groups), 1)

    def _box_height(self) -> float:
        """Return it as a share of a row."""
        return min(0.68, 2.8 * self.line / self._row_pixels())

    def _row_at(self, place: QPointF) -> int | None:
        row = round(self.project.point_at(place)[1])
        return row if 0 <= row < len(self.groups) else None

    def _run_at(self, row: int, place: QPointF) -> int | None:
        if not self.plot_area().contains(place):
            return None
        dots = Scene(marks=[Marks(self.dots_of(row), colour="", size=0, kind="run")])
        hit = dots.nearest(self.project, (place.x(), place.y()), REACH)
        return hit.key if hit else None


def _new_boxes() -> pg.BoxplotItem:
    """Make the item for all boxes of one colour."""
    item = pg.BoxplotItem(locAsX=False, outlier=False)
    item.setWhiskerFunc(lambda values: (min(values), max(values)))
    return item


def _five_numbers(values: Floats) -> Floats:
    """Return the least value, the three quartiles and the greatest; or nothing."""
    known = values[np.isfinite(values)]
    return np.percentile(known, (0, 25, 50, 75, 100)) if len(known) else known
