"""Tune's sliders, each with the curve of its effect."""

import functools
import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QFont, QPalette
from PySide6.QtWidgets import QCheckBox, QFrame, QScrollArea, QSizePolicy, QWidget

import hivefront as hf
from hivefront.indicators import heading
from hivefront.studies.internal import ParameterRange, Trial
from hivefront_gui.forms.fields import (
    Field,
    ValueEdit,
    parameter_field,
    title_of,
    without_grouping,
)
from hivefront_gui.kit.steps import Steps
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import (
    as_html,
    column,
    holder,
    label,
    line_height,
    row,
    set_text_colour,
)
from hivefront_gui.model.effects import Effect, leading_effect
from hivefront_gui.model.sweep import Value
from hivefront_gui.model.tuning import Tuning
from hivefront_gui.model.tuning_report import TuningReport
from hivefront_gui.plots.effect_chart import NOTCHES, EffectChart

# Sizes, in lines of text.
_NAME_WIDTH = 7.8
_VALUE_WIDTH = 5
_LEAST_ROW_HEIGHT = 4.6
_GREATEST_ROW_HEIGHT = 14


class SliderRow(QWidget):
    """One parameter. A row is used again for another, since making a chart is slow.

    tick: whether a search may change it.
    text: its value, typed.
    advice: says which way to drag.
    chart: holds the slider.
    """

    entered = Signal(str, object)  # the parameter's name, and a value or its text
    ticked = Signal(str, bool)

    def __init__(self) -> None:
        super().__init__()
        self._span: ParameterRange | None = None
        self._value: Value | None = None
        self._position = 0.0  # of the value, along the slider
        self.tick = QCheckBox()
        self.text = ValueEdit()
        self.advice = label()
        self.advice.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.chart = EffectChart()
        self._names = holder(column(None, self.tick, self.text, self.advice, None, spacing=2))
        self.setLayout(row(self._names, (self.chart, 1), spacing=0))
        self.tick.clicked.connect(self._emit_tick)
        self.text.editingFinished.connect(self._typed)
        self.chart.slider.valueChanged.connect(self._dragged)
        self.chart.slider.sliderReleased.connect(self._place_handle)
        self.chart.pointed.connect(self._pointed)
        self._apply_theme()
        themes.changed.connect(self._apply_theme)

    def show_parameter(self, span: ParameterRange, tuning: Tuning) -> None:
        parameter = span.parameter
        if span != self._span:
            self._span = span
            self.tick.setText(title_of(parameter))
            self.tick.setToolTip(as_html(f"{parameter.help}\nTick it to let Suggest change it."))
            self.text.setAccessibleName(parameter.name)
            self.text.setModified(False)
            self.advice.clear()
        self.tick.setChecked(parameter.name in tuning.ticked)
        self._value = tuning.value_of(parameter.name)
        self._show_text(span, tuning)
        positions = [span.position_of(value) for value in tuning.values_of(parameter.name)]
        position = float(np.mean(positions))
        self.chart.show_slider(span, math.nan if self._value is None else position)
        self._position = position if math.isfinite(position) else 0.0
        # Several notches can give one value. Going back to one would undo an arrow key's step.
        if span.value_at(self.chart.slider.value() / NOTCHES, self._digits()) != self._value:
            self._place_handle()

    def show_effect(
        self, effect: Effect, report: TuningReport, leads: bool, trials: Sequence[Trial]
    ) -> None:
        name = effect.span.parameter.name
        tried = [
            (effect.span.position_of(trial.values[name]), trial.ratio)
            for trial in trials
            if name in trial.values
        ]
        points = np.array(tried).reshape(-1, 2)
        self.chart.show_effect(effect, report.tuning.indicator, report.scale, points)
        self.advice.setText(effect.summary())
        font = QFont()
        font.setBold(leads)
        self.advice.setFont(font)
        set_text_colour(self.advice, themes.current.good if effect.gain else themes.current.muted)

    def _show_text(self, span: ParameterRange, tuning: Tuning) -> None:
        """Where the preset gives each problem its own value, the tooltip lists them."""
        if self.text.isModified():
            return
        parameter = span.parameter
        varies = self._value is None
        texts = [parameter.format(value) for value in tuning.values_of(parameter.name)]
        self.text.setText("" if varies else texts[0].replace(",", ", "))
        self.text.setCursorPosition(0)
        self.text.setPlaceholderText("by problem" if varies else "")
        listed = (f"{each.name}: {text}" for each, text in zip(tuning.problems, texts, strict=True))
        self.text.setToolTip(as_html("\n".join(listed) if varies else parameter.help))

    def _apply_theme(self) -> None:
        palette = QPalette()  # on the plots' background, a dark theme's field would have no edge
        if themes.current.dark:
            palette.setColor(QPalette.ColorRole.Base, themes.current.window)
        self.text.setPalette(palette)
        line = line_height()
        self._names.setFixedWidth(round(_NAME_WIDTH * line))
        self.text.setFixedWidth(_VALUE_WIDTH * line)
        self.setMinimumHeight(round(_LEAST_ROW_HEIGHT * line))
        self.setMaximumHeight(_GREATEST_ROW_HEIGHT * line)

    def _place_handle(self) -> None:
        with QSignalBlocker(self.chart.slider):
            self.chart.slider.setValue(round(self._position * NOTCHES))

    def _digits(self) -> int:
        """Of a value that is dragged to."""
        return 2 if self._span and self._span.logarithmic else 3

    def _dragged(self, notch: int) -> None:
        assert self._span
        self._enter(self._span.value_at(notch / NOTCHES, self._digits()))

    def _pointed(self, position: float) -> None:
        assert self._span
        self._enter(self._span.value_at(position, self._digits()))

    def _typed(self) -> None:
        assert self._span
        if self.text.isModified():
            self.text.setModified(False)
            text = self.text.text().strip()
            is_list = self._span.parameter.kind == "widths"
            self.entered.emit(
                self._span.parameter.name, text if is_list else without_grouping(text)
            )

    def _enter(self, value: Value) -> None:
        assert self._span
        if value != self._value:
            self.entered.emit(self._span.parameter.name, value)

    def _emit_tick(self, ticked: bool) -> None:
        assert self._span
        self.ticked.emit(self._span.parameter.name, ticked)


class TuneSliders(QWidget):
    """
    headline: says which slider matters most.
    key: says how to read the curves.
    rows: the sliders on show, by their parameters' names.
    fields: the parameters that have no slider.
    more: the check box that shows the advanced parameters.
    """

    changed = Signal(object)  # a function from a Tuning to the changed one

    def __init__(self, before: QWidget) -> None:
        """The Tab key reaches the first slider from the control `before`."""
        super().__init__()
        self._before = before
        self.headline = label(tone="bold", wrap=True)
        self.key = label(tone="muted", wrap=True)
        self.rows: dict[str, SliderRow] = {}
        self.fields: dict[str, Field] = {}
        self.more = QCheckBox("Advanced")
        self._all_rows: list[SliderRow] = []
        self._field_parameters: list[hf.Parameter] = []
        self._tuning: Tuning | None = None
        self._report: TuningReport | None = None
        self._trials: Sequence[Trial] = ()
        self._steps = Steps(self)  # each makes or draws one row
        self._row_layout = column(spacing=2)
        self._field_layout = column(margin=6, spacing=4)
        scrolling = QScrollArea(widgetResizable=True)
        scrolling.setFrameShape(QFrame.Shape.NoFrame)
        scrolling.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scrolling.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._field_panel = holder(self._field_layout)
        self._field_panel.setBackgroundRole(QPalette.ColorRole.Window)
        self._field_panel.setAutoFillBackground(True)
        content = holder(column((self._row_layout, 1), self._field_panel))
        scrolling.setWidget(content)
        layout = column(self.headline, self.key, (scrolling, 1), spacing=2)
        layout.setContentsMargins(8, 6, 2, 2)
        self.setLayout(layout)
        for widget in (self, content):
            widget.setBackgroundRole(QPalette.ColorRole.Base)
            widget.setAutoFillBackground(True)
        self.more.clicked.connect(self._show_advanced)

    @property
    def busy(self) -> bool:
        return self._steps.busy

    def show_tuning(self, tuning: Tuning) -> None:
        new_sliders = self._tuning is None or self._tuning.ranges != tuning.ranges
        self._tuning = tuning
        self.more.setChecked(tuning.advanced)
        self.more.setVisible(any(each.advanced for each in tuning.algorithm.parameters))
        self._assign_rows(tuning)
        self._show_fields(tuning)
        if new_sliders:
            self._plan_steps()

    def show_report(self, report: TuningReport, trials: Sequence[Trial] | None) -> None:
        """`trials` are those of a running search, or None if there is none."""
        self._report = report
        self._trials = trials or ()
        waiting = "Each slider's curve appears as runs finish. Long work waits for Run."
        drawn = any(effect.points for effect in report.effects.values())
        usual = "Each curve shows what its slider would do." if drawn else waiting
        if trials is not None:
            usual = "The curves wait for the search to end. Small dots are its trials."
        self.headline.setText(report.headline() or usual)
        self.key.setText(
            f"{heading(report.tuning.indicator)}, against the baseline (dashed). Green: better "
            f"than now. Band: two standard errors, {report.curve_seeds_text()}. "
            "Triangle: off the scale. Tick the parameters that Suggest may change."
        )
        self._plan_steps()

    def _assign_rows(self, tuning: Tuning) -> None:
        self.rows = dict(zip(tuning.ranges, self._all_rows, strict=False))
        for name, slider_row in self.rows.items():
            slider_row.show_parameter(tuning.ranges[name], tuning)
        for place, slider_row in enumerate(self._all_rows):
            slider_row.setVisible(place < len(self.rows))

    def _plan_steps(self) -> None:
        assert self._tuning
        new_rows = len(self._tuning.ranges) - len(self._all_rows)
        draws = [functools.partial(self._draw_row, name) for name in self._tuning.ranges]
        self._steps.replace([*(self._add_row for _ in range(new_rows)), *draws])

    def _draw_row(self, name: str) -> None:
        assert self._tuning
        report = self._report
        effect = report.effects.get(name) if report else None
        if report and effect and effect.span == self._tuning.ranges[name]:
            leads = effect is leading_effect(list(report.effects.values()))
            self.rows[name].show_effect(effect, report, leads, self._trials)

    def _add_row(self) -> None:
        slider_row = SliderRow()
        slider_row.entered.connect(self._enter)
        slider_row.ticked.connect(self._tick)
        self._row_layout.addWidget(slider_row, 1)
        previous: QWidget = self._all_rows[-1].chart.slider if self._all_rows else self._before
        for control in (slider_row.tick, slider_row.text, slider_row.chart.slider):
            QWidget.setTabOrder(previous, control)
            previous = control
        self._all_rows.append(slider_row)
        assert self._tuning
        self._assign_rows(self._tuning)

    def _show_fields(self, tuning: Tuning) -> None:
        parameters = [
            each
            for each in tuning.algorithm.parameters
            if each.name not in tuning.ranges and (tuning.advanced or not each.advanced)
        ]
        self._field_panel.setVisible(bool(parameters))
        if parameters != self._field_parameters:
            self._field_parameters = parameters
            for field in self.fields.values():
                field.blockSignals(True)
                field.hide()
                field.deleteLater()
            self.fields = {each.name: _field_without_slider(each) for each in parameters}
            for field in self.fields.values():
                field.entered.connect(self._enter)
                self._field_layout.addWidget(field)
        for name, field in self.fields.items():
            value = tuning.value_of(name)
            field.show_value(
                "" if value is None else tuning.algorithm.parameter(name).format(value)
            )

    def _enter(self, name: str, value: object) -> None:
        self.changed.emit(lambda tuning: tuning.with_values({name: value}))

    def _tick(self, name: str, ticked: bool) -> None:
        def change(tuning: Tuning) -> Tuning:
            names = tuning.ticked | {name} if ticked else tuning.ticked - {name}
            return replace(tuning, ticked=names)

        self.changed.emit(change)

    def _show_advanced(self, shown: bool) -> None:
        self.changed.emit(lambda tuning: replace(tuning, advanced=shown))


def _field_without_slider(parameter: hf.Parameter) -> Field:
    if parameter.kind != "widths":
        return parameter_field(parameter)
    reason = "It has no slider here, since the problems have no true fronts of one size."
    field = Field(parameter.name, title_of(parameter), f"{parameter.help} {reason}")
    field.text.setPlaceholderText("by problem")
    return field
