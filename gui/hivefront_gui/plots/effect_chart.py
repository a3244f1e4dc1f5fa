"""A parameter's effect on the score, drawn along its slider."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent, QWheelEvent
from PySide6.QtWidgets import QStyle

from hivefront.studies.internal import ParameterRange
from hivefront_gui.kit.controls import Slider
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.effects import Effect, curve_arrays
from hivefront_gui.model.tuning import PRESENT_COLOUR
from hivefront_gui.plots.chart import Chart
from hivefront_gui.plots.chart_items import CurveItem, SceneItem
from hivefront_gui.plots.curve_chart import Band
from hivefront_gui.plots.ratio_charts import (
    RATIO_AXIS_LINES,
    BaselineLine,
    describe_score,
    show_ratio_axis,
)
from hivefront_gui.plots.scene import Box, Marks, Scene

NOTCHES = 200
_FILL_POINTS = 120
_DOT_ROOM = 6  # pixels, by which a dot may reach past the plot
_MOST_TICKS = 6


class EffectChart(Chart):
    """The slider is the curve's bottom axis. Pressing or dragging in the plot moves it too.

    slider: from 0 to `NOTCHES`.
    effect: the curve, or None.
    """

    pointed = Signal(float)  # the position of a point of the curve that the user has clicked

    def __init__(self) -> None:
        super().__init__("")
        self.slider = Slider("", NOTCHES)
        self.slider.setParent(self)
        self.effect: Effect | None = None
        self._span: ParameterRange | None = None
        self._indicator = ""
        self._scale = 0.5, 2.0
        self._present = math.nan  # its position
        self._trials = np.empty((0, 2))
        self.view_box.setMouseEnabled(False, False)
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self.left_axis.show_grid()
        self.bottom_axis.setStyle(tickLength=0, tickTextOffset=round(0.45 * self.line))
        self._gain = Band()
        self._band = Band()
        self._curve = CurveItem()
        for item in (self._band, self._gain, self._curve):
            self.view_box.addItem(item)
        self._baseline = BaselineLine(self)
        self._dots = SceneItem()
        self.scene().addItem(self._dots)

    def show_slider(self, span: ParameterRange, position: float) -> None:
        """`position` is NaN if the parameter has no single place on the slider."""
        if span != self._span:
            self._span = span
            self.effect = None
            self.setAccessibleName(f"Effect of {span.parameter.name}")
            self.slider.setAccessibleName(f"{span.parameter.name} slider")
            self.redraw()
        self._present = position

    def show_effect(
        self, effect: Effect, indicator: str, scale: tuple[float, float], trials: Floats
    ) -> None:
        """`trials` has a row for each trial of a running search: its position and its ratio."""
        self.effect = effect
        self._indicator = indicator
        self._scale = scale
        self._trials = np.column_stack([trials[:, 0], np.log(trials[:, 1])])
        self.redraw()

    def draw(self) -> None:
        if self._span is None:
            return
        self.set_margins(left=RATIO_AXIS_LINES, bottom=1.45, top=0.45, right=1.1)
        low, high = np.log(self._scale)
        self.zoom.set_whole(Box(np.array([0, low]), np.array([1, high])))
        show_ratio_axis(self, low, high)
        self.bottom_axis.show_ticks(_value_ticks(self._span))
        self._place_slider()
        self._baseline.show_in(self)
        scene = Scene()
        has_points = bool(self.effect and self.effect.points)
        for item in (self._gain, self._band, self._curve):
            item.setVisible(has_points)
        if self.effect and has_points:
            self._draw_curve(self.effect)
            scene.marks += self._marks(self.effect, low, high)
        area = self.plot_area().adjusted(-_DOT_ROOM, -_DOT_ROOM, _DOT_ROOM, 0)
        self._dots.show_scene(scene, self.project, area, self.vector)

    def text_at(self, place: QPointF) -> str:
        effect = self.effect
        if effect is None or effect.stale or not effect.points:
            return ""
        position = self._position_at(place)
        point = min(effect.points, key=lambda each: abs(each.position - position))
        parameter = effect.span.parameter
        value = f"{parameter.symbol} = {parameter.format(point.value)}"
        return f"{value}\n{describe_score(point.score, self._indicator)}"

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A press near a point of the curve takes exactly that point's value."""
        if event.button() != Qt.MouseButton.LeftButton:
            return
        position = self._position_at(event.position())
        reach = _DOT_ROOM / self.plot_area().width()
        points = self.effect.points if self.effect else []
        near = [each.position for each in points if abs(each.position - position) < reach]
        self.pointed.emit(near[0] if near else position)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton:
            self.slider.setValue(round(self._position_at(event.position()) * NOTCHES))
        else:
            super().mouseMoveEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # so that the list of sliders scrolls

    def _position_at(self, place: QPointF) -> float:
        area = self.plot_area()
        return min(max((place.x() - area.left()) / area.width(), 0.0), 1.0)

    def _place_slider(self) -> None:
        """The handle's middle travels from one end of the plot to the other."""
        area = self.plot_area().toRect()
        handle = self.slider.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)
        height = self.slider.sizeHint().height()
        top = area.bottom() + 2 - height // 2
        self.slider.setGeometry(area.left() - handle // 2, top, area.width() + handle, height)

    def _draw_curve(self, effect: Effect) -> None:
        theme = themes.current
        x = np.array([point.position for point in effect.points])
        ratios, band = curve_arrays(effect)
        y = np.log(ratios)
        colour = tint(theme.muted, 0.45) if effect.stale else theme.text
        self._curve.set_look(self.pen(colour, 1.8), self.vector)
        self._curve.setData(x, y)
        self._band.show_band(x, np.log(band), theme.muted, 0.08 if effect.stale else 0.2)
        self._gain.setVisible(effect.gain > 0)
        if effect.gain > 0:
            present = math.log(effect.present.ratio)
            fine_x = np.linspace(x[0], x[-1], _FILL_POINTS)
            better = np.minimum if effect.present.direction > 0 else np.maximum
            edge = better(np.interp(fine_x, x, y), present)
            edges = np.array([edge, np.full(_FILL_POINTS, present)])
            self._gain.show_band(fine_x, edges, theme.good, 0.45)

    def _marks(self, effect: Effect, low: float, high: float) -> list[Marks]:
        theme = themes.current
        present_colour = theme.of_series(PRESENT_COLOUR)
        trials = self._trials[(self._trials[:, 1] > low) & (self._trials[:, 1] < high)]
        marks = [Marks(trials, present_colour, 4, opacity=0.5)]
        if effect.stale:
            return marks
        points = np.array([(each.position, math.log(each.score.ratio)) for each in effect.points])
        inside = (points[:, 1] >= low) & (points[:, 1] <= high)
        marks.append(Marks(points[inside], theme.text, 3.5))
        # A triangle on the edge stands for a point beyond it.
        for beyond, edge, shape in (
            (points[:, 1] > high, high, "t1"),
            (points[:, 1] < low, low, "t"),
        ):
            places = np.column_stack([points[beyond, 0], np.full(beyond.sum(), edge)])
            marks.append(Marks(places, theme.muted, 7, shape))
        if effect.advice and effect.gain > 0:
            best = effect.advice.point
            marks.append(
                Marks(np.array([(best.position, math.log(best.score.ratio))]), theme.good, 9)
            )
        if effect.present.seeds and 0 <= self._present <= 1:
            place = np.array([(self._present, math.log(effect.present.ratio))])
            marks.append(Marks(place, present_colour, 9))
        return marks


def _value_ticks(span: ParameterRange) -> Sequence[tuple[float, str]]:
    """Return the positions and labels of round values. Box sizes are the first objective's."""
    low = span.low * span.extent[0]
    high = span.high * span.extent[0]
    if span.logarithmic:
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        choices = [
            [factor * 10.0**power for power in powers for factor in factors]
            for factors in ((1, 2, 5), (1, 3), (1,))
        ]
        choices.append(choices[-1][:: math.ceil(len(powers) / _MOST_TICKS)])
    else:
        power = 10.0 ** math.floor(math.log10((high - low) / _MOST_TICKS))
        choices = [
            [step * count for count in range(math.floor(low / step), math.ceil(high / step) + 1)]
            for step in (power, 2 * power, 5 * power, 10 * power, 20 * power)
        ]
    within = [
        [each for each in values if 0.999 * low <= each <= 1.001 * high] for values in choices
    ]
    ticks = next((values for values in within if len(values) <= _MOST_TICKS), within[-1])
    return [
        (
            span.position_of(tuple(value / span.extent[0] * each for each in span.extent)),
            f"{value:g}",
        )
        for value in ticks
    ]
