"""Charts of scores relative to a baseline. A ratio's position is its natural logarithm."""

import functools
import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt

from hivefront.indicators import TITLES
from hivefront.studies import Suggestion
from hivefront.studies.internal import Comparison, Gain, Score, change_text, ratio_ticks
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.tuning import BASELINE_COLOUR, PRESENT_COLOUR
from hivefront_gui.plots.chart import Chart
from hivefront_gui.plots.chart_items import LEFT, Bar, CurveItem, Label, Pool, SceneItem
from hivefront_gui.plots.choice_chart import ChoiceChart
from hivefront_gui.plots.pointing import REACH
from hivefront_gui.plots.scene import Box, Marks, Scene
from hivefront_gui.story.words import counted

RATIO_AXIS_LINES = 2.8
_LINES_A_TICK = 1.15
_LEAST_SPAN = 0.02
_BAR_WIDTH = 0.6  # of a column
_WIDEST_BAR = 3  # lines
_GROUP_GAP = 0.5  # columns
_HINT = "Drag a slider to see which problems gain. Click a problem for its fronts."
_SHORT_MEANINGS = {"+": "better", "−": "worse", "=": "unclear", "": ""}


def describe_score(score: Score, indicator: str) -> str:
    if not score.seeds:
        return "No seed has finished."
    text = f"{TITLES[indicator]} {change_text(score.ratio)} from the baseline"
    if score.seeds > 1:
        text += " ({} to {})".format(*map(change_text, score.band))
    return f"{text}, {counted(score.seeds, 'seed')}"


def show_ratio_axis(chart: Chart, low: float, high: float) -> None:
    """Label the left axis with changes. `low` and `high` are positions."""
    most = min(max(int(chart.plot_area().height() / (_LINES_A_TICK * chart.line)), 2), 7)
    chart.left_axis.show_ticks(_labelled_ticks(float(low), float(high), most))


@functools.lru_cache(maxsize=16)  # all sliders share one scale
def _labelled_ticks(low: float, high: float, most: int) -> list[tuple[float, str]]:
    ticks = ratio_ticks(math.exp(low), math.exp(high), most)
    return [(math.log(tick), change_text(tick)) for tick in ticks]


class BaselineLine(pg.InfiniteLine):
    """The level of the baseline, in its colour."""

    def __init__(self, chart: Chart) -> None:
        super().__init__(pos=0, angle=0)
        chart.view_box.addItem(self)

    def show_in(self, chart: Chart) -> None:
        pen = chart.pen(themes.current.of_series(BASELINE_COLOUR))
        pen.setStyle(Qt.PenStyle.DashLine)
        self.setPen(pen)


class GainStrip(ChoiceChart):
    """A bar for each problem, with its change from the baseline, after a bar for them all.

    columns: each bar's position and gain.
    marked: the position in `columns` of the one with a tinted background, or None.
    """

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.columns: list[tuple[float, Gain]] = []
        self.marked: int | None = None
        self._indicator = ""
        self._unchanged = False
        self.left_axis.show_grid()
        self.bottom_axis.show_labels_only()
        self.bottom_axis.setTicks([])  # it would leave out names that lack room
        self._hint = self.new_label()
        self.view_box.setMouseEnabled(False, False)
        self._mark = Bar()
        self._mark.setZValue(-1)
        self.view_box.addItem(self._mark)
        self._total_places: list[float] = []
        self._totals = Pool(Bar, self.view_box.addItem)
        self._bars = Pool(Bar, self.view_box.addItem)
        self._whiskers = CurveItem()
        self._whiskers.setZValue(1)
        self.view_box.addItem(self._whiskers)
        self._baseline = BaselineLine(self)
        self._texts = Pool(Label, self.scene().addItem)
        self._names = Pool(Label, self.scene().addItem)

    def show_groups(
        self, groups: Sequence[tuple[str, Comparison]], unchanged: bool = False
    ) -> None:
        """Each group has the name of its first bar, or "" to leave that out.

        If the setting is `unchanged` from the baseline, the indicator's own values are written.
        """
        self.columns = []
        self._total_places = []
        self._unchanged = unchanged
        position = 0.0
        for title, comparison in groups:
            self._indicator = comparison.indicator
            overall = []
            if title:
                overall.append(comparison.overall._replace(name=title))
                self._total_places.append(position)
            for gain in (*overall, *comparison.gains):
                self.columns.append((position, gain))
                position += 1
            position += _GROUP_GAP
        self.redraw()

    def frames(self) -> list[QRectF]:
        project = self.project
        frames = []
        for position, _ in self.columns:
            left, right = project(np.array([(position - 0.5, 0), (position + 0.5, 0)]))[:, 0]
            frames.append(QRectF(left, 0, right - left, self.height()))
        return frames

    def draw(self) -> None:
        self.set_margins(left=RATIO_AXIS_LINES, bottom=1.4, top=2.3, right=0.5)
        self.show_plot(visible=bool(self.columns))
        if not self.columns:
            self._texts.take(0)
            self._names.take(0)
            return
        ends = np.log([(gain.ratio, gain.low, gain.high) for _, gain in self.columns])
        if self._unchanged:
            ends[:] = np.nan
        reached = np.append(ends[np.isfinite(ends)], 0)
        margin = max(0.08 * float(np.ptp(reached)), _LEAST_SPAN)
        low = reached.min() - margin
        high = reached.max() + margin
        self.zoom.set_whole(Box(np.array([-0.5, low]), np.array([self.columns[-1][0] + 0.5, high])))
        show_ratio_axis(self, low, high)
        if self._unchanged:
            self.left_axis.show_ticks([])
        hint = _HINT if self._unchanged else ""
        upper_half = self.plot_area()
        upper_half.setHeight(upper_half.height() / 2)
        self._hint.show_text(hint, upper_half, themes.current.muted)
        self._baseline.show_in(self)
        for band, position in zip(
            self._totals.take(len(self._total_places)), self._total_places, strict=True
        ):
            band.show_bar(
                QRectF(position - 0.5, low, 1, high - low), tint(themes.current.muted, 0.1)
            )
            band.setZValue(-1)
        self._mark.setVisible(self.marked is not None)
        if self.marked is not None:
            area = QRectF(self.columns[self.marked][0] - 0.5, low, 1, high - low)
            self._mark.show_bar(area, tint(themes.current.accent, 0.2 if self.hasFocus() else 0.1))
        self._draw_bars(ends)
        self._draw_texts()

    def text_at(self, place: QPointF) -> str:
        index = self.part_at(place)
        if index is None or math.isnan(self.columns[index][1].ratio):
            return ""
        gain = self.columns[index][1]
        title = TITLES[self._indicator]
        lines = [gain.name]
        if not self._unchanged:
            lines.append(f"{title} {change_text(gain.ratio)}: {gain.meaning}")
        if gain.values:
            lines.append(f"Median {title}: {median_text(gain.values)}")
            lines.append(f"The baseline's: {median_text(gain.baseline_values)}")
        return "\n".join(lines)

    def _draw_bars(self, ends: Floats) -> None:
        width = min(_BAR_WIDTH, _WIDEST_BAR * self.line / self.frames()[0].width())
        heights = np.nan_to_num(ends[:, 0])
        for bar, (position, gain), height in zip(
            self._bars.take(len(self.columns)), self.columns, heights, strict=True
        ):
            area = QRectF(position - width / 2, 0, width, height).normalized()
            bar.show_bar(area, tint(_colour_of(gain), 0.75 if gain.sign in ("+", "−") else 0.4))
        x = np.repeat([position for position, _ in self.columns], 3)
        y = np.column_stack([ends[:, 1:], np.full(len(ends), np.nan)]).ravel()
        self._whiskers.setVisible(bool(np.isfinite(y).any()))
        if self._whiskers.isVisible():
            self._whiskers.set_look(self.pen(themes.current.text), self.vector)
            self._whiskers.setData(x, y)

    def _draw_texts(self) -> None:
        theme = themes.current
        frames = self.frames()
        roomy = frames[0].width() > 2 * self.line
        texts = self._texts.take(len(frames))
        names = self._names.take(len(frames))
        for index, (_, gain) in enumerate(self.columns):
            above = QRectF(frames[index].left(), 2, frames[index].width(), 2.1 * self.line)
            if self._unchanged:
                text = f"{TITLES[self._indicator]}\n{median_text(gain.values)}"
                texts[index].show_text(text if gain.values and roomy else "", above, theme.text)
            else:
                text = f"{change_text(gain.ratio)}\n{_SHORT_MEANINGS[gain.sign]}"
                texts[index].show_text(text if roomy else gain.sign, above, _colour_of(gain))
            below = QRectF(above.left(), self.plot_area().bottom(), above.width(), 1.4 * self.line)
            names[index].show_text(gain.name, below, theme.text)


class SearchChart(Chart):
    """A dot for each of a search's trials."""

    def __init__(self) -> None:
        super().__init__("The search's trials")
        self._found: Suggestion | None = None
        self._points = np.empty((0, 2))
        self.left_axis.show_grid()
        self._baseline = BaselineLine(self)
        self._title = self.new_label()
        self._dots = SceneItem()
        self.scene().addItem(self._dots)

    def show_search(self, found: Suggestion) -> None:
        self._found = found
        positions = np.log([trial.ratio for trial in found.trials])
        self._points = np.column_stack([np.arange(len(positions)) + 1.0, positions])
        self.redraw()

    def draw(self) -> None:
        found = self._found
        if found is None:
            return
        theme = themes.current
        self.set_margins(left=RATIO_AXIS_LINES, bottom=1.5, top=1.7, right=1)
        indicator = TITLES[found.search.indicator]
        title = f"Trial by trial: {indicator} against the baseline, one run on each problem"
        self._title.show_text(title, self.title_area(), theme.muted, LEFT)
        known = np.append(self._points[np.isfinite(self._points[:, 1]), 1], 0)
        margin = max(0.06 * float(np.ptp(known)), _LEAST_SPAN)
        low = np.array([0, known.min() - margin])
        high = np.array(
            [max(len(self._points), found.search.optuna_trials) + 1, known.max() + margin]
        )
        self.zoom.set_whole(Box(low, high))
        show_ratio_axis(self, self.zoom.shown.low[1], self.zoom.shown.high[1])
        self._baseline.show_in(self)
        best = np.array([trial.values == found.parameters for trial in found.trials], bool)
        colour = theme.of_series(PRESENT_COLOUR)
        scene = Scene()
        scene.marks.append(Marks(self._points, colour, 5, opacity=0.6))
        scene.marks.append(Marks(self._points[best][:1], theme.text, 13, hollow=True))
        self._dots.show_scene(scene, self.project, self.plot_area(), self.vector)

    def text_at(self, place: QPointF) -> str:
        if self._found is None or len(self._points) == 0:
            return ""
        offsets = self.project(self._points) - (place.x(), place.y())
        distances = np.nan_to_num(np.hypot(*offsets.T), nan=np.inf)
        if distances.min() > REACH:
            return ""
        trial = self._found.trials[int(distances.argmin())]
        return f"{self._found.search.values_text(trial.values)}\n{change_text(trial.ratio)}"


def _colour_of(gain: Gain) -> str:
    theme = themes.current
    return {"+": theme.good, "−": theme.bad}.get(gain.sign, theme.muted)


def median_text(values: Sequence[float]) -> str:
    known = [value for value in values if math.isfinite(value)]
    return f"{np.median(known):.3g}" if known else "none"
