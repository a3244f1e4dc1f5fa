"""Rows of a form: a name, a value that can be typed or dragged, and an error message."""

import math
import re
from collections.abc import Sequence
from typing import TypeAlias

import numpy as np
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QLabel, QLineEdit, QWidget

from hivefront import Parameter
from hivefront_gui.kit.controls import Picker, Slider
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import as_html, label, release_focus
from hivefront_gui.model.arrays import Floats

Value: TypeAlias = int | float | str | tuple[float, ...]  # of a parameter

_NOTCHES = 200  # of a slider
_COMPACT_WIDTH = 23  # in line heights
_WIDEST_TITLE = "w1 employed "
_MOST_WIDTHS_SHOWN = 3
_MEANINGS = {
    "R": "migration",
    "K": "colonies",
    "S": "bees each",
    "w1": "employed",
    "w2": "onlooker",
    "ε": "box size",
}
_THOUSANDS = re.compile(r"(?<=\d)[,' _](?=\d{3}(\D|$))")


def without_grouping(number: str) -> str:
    """Remove separators of thousands: "1,000" becomes "1000", but "0,001" stays."""
    return number if number.startswith("0") else _THOUSANDS.sub("", number)


class ValueEdit(QLineEdit):
    """It takes Space only while the user is typing. At other times, Space plays the run."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            is_space = event.key() == Qt.Key.Key_Space
            if is_space and not self.isModified():
                return False
        return super().event(event)


class Field(QWidget):
    """A value that is typed. Its owner checks what is `entered`, then shows or refuses it.

    Attributes:
        name: The name of the value, as `entered` gives it.
        title: The label at the left.
        text: Where the value is typed.
        error: Says why a value was refused.
    """

    entered = Signal(str, object)  # the name and the value

    def __init__(self, name: str, title: str, help_: str) -> None:
        super().__init__()
        self.name = name
        self.setToolTip(as_html(help_))
        self.title = label(title)
        self.text = ValueEdit()
        self.text.setAccessibleName(name)
        self.text.setAccessibleDescription(help_)
        self.text.editingFinished.connect(self._typed)
        self.text.returnPressed.connect(self._leave)
        self.error = label(tone="error", wrap=True)
        self.error.hide()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(1)
        self._grid.setColumnStretch(1, 1)
        self._grid.addWidget(self.title, 0, 0)
        self._grid.addWidget(self.error, 3, 0, 1, 3)
        self._compact = False
        self._arrange()
        self._fit_to_font()
        themes.changed.connect(self._fit_to_font)

    def show_value(self, value: Value) -> None:
        """Show a value, unless the user is typing another."""
        if self.text.hasFocus() and self.text.isModified():
            return
        self.text.setText(self._format(value))
        self.text.setCursorPosition(0)
        self.error.hide()

    def controls(self) -> list[QWidget]:
        """Return the widgets that can have the focus, in the order of the Tab key."""
        return [self.text]

    def make_compact(self) -> None:
        """For use outside the form, where nothing lines up with it."""
        self._compact = True
        self._fit_to_font()

    def _fit_to_font(self) -> None:
        metrics = QFontMetrics(QApplication.font())
        if self._compact:
            self._grid.setColumnMinimumWidth(0, 0)
            self.setFixedWidth(_COMPACT_WIDTH * metrics.height())
        else:
            self._grid.setColumnMinimumWidth(0, metrics.horizontalAdvance(_WIDEST_TITLE))

    def refuse(self, message: str) -> None:
        """Show an error. If it starts with the value's name, the symbol takes its place."""
        symbol = self.title.text().split()[0]
        self.error.setText(re.sub(rf"^{self.name}\b", symbol, message))
        self.error.show()

    def _arrange(self) -> None:
        self._grid.addWidget(self.text, 0, 1, 1, 2)

    def _format(self, value: Value) -> str:
        return f"{value:,}" if self.name == "evaluations" else str(value)

    def _typed(self) -> None:
        if self.text.isModified():
            self.text.setModified(False)
            self.entered.emit(self.name, self.text.text())

    def _leave(self) -> None:
        """Hand the focus back to the view, so that Space and the arrows play the run again."""
        self._typed()
        if self.error.isHidden():
            release_focus(self)


class ChoiceField(Field):
    def __init__(self, parameter: Parameter) -> None:
        self.picker = Picker(parameter.name)
        self.picker.addItems(parameter.choices)
        super().__init__(parameter.name, title_of(parameter), _help(parameter))
        self.picker.textActivated.connect(self._picked)

    def show_value(self, value: Value) -> None:
        self.picker.setCurrentText(str(value))

    def controls(self) -> list[QWidget]:
        return [self.picker]

    def _arrange(self) -> None:
        self._grid.addWidget(self.picker, 0, 1, 1, 2)

    def _picked(self, choice: str) -> None:
        self.entered.emit(self.name, choice)


class NumberField(Field):
    """The slider covers the usual values. Value allowed value can be typed."""

    def __init__(self, parameter: Parameter) -> None:
        self.parameter = parameter
        self.slider = Slider(f"{parameter.name} slider", _NOTCHES)
        super().__init__(parameter.name, title_of(parameter), _help(parameter))
        self.slider.valueChanged.connect(self._dragged)
        self._shown: Value | None = None

    def show_value(self, value: Value) -> None:
        super().show_value(value)
        # Several notches can give the same value. Moving the slider back to one of them would
        # undo each press of an arrow key.
        if value != self._value_at(self.slider.value()):
            self._place_slider(value)
        self._shown = value

    def controls(self) -> list[QWidget]:
        return [self.slider, self.text]

    def _fit_to_font(self) -> None:
        super()._fit_to_font()
        self._fit_text(QFontMetrics(QApplication.font()))

    def _fit_text(self, metrics: QFontMetrics) -> None:
        self.text.setFixedWidth(metrics.horizontalAdvance("0.000000"))

    def _arrange(self) -> None:
        self._grid.addWidget(self.slider, 0, 1)
        self._grid.addWidget(self.text, 0, 2)

    def _format(self, value: Value) -> str:
        return self.parameter.format(value)

    def _place_slider(self, value: Value) -> None:
        assert isinstance(value, int | float)
        least, greatest = self.parameter.usual or self.parameter.limits
        value = min(max(value, least), greatest)
        if self.parameter.logarithmic:
            share = math.log(value / least) / math.log(greatest / least)
        else:
            share = (value - least) / (greatest - least)
        self.slider.blockSignals(True)
        self.slider.setValue(round(share * _NOTCHES))
        self.slider.blockSignals(False)

    def _number_at(self, notch: int) -> float:
        least, greatest = self.parameter.usual or self.parameter.limits
        if self.parameter.logarithmic:
            return float(least * (greatest / least) ** (notch / _NOTCHES))
        return least + (greatest - least) * notch / _NOTCHES

    def _value_at(self, notch: int) -> Value:
        number = self._number_at(notch)
        if self.parameter.kind == "real":
            return _rounded(number, digits=2 if self.parameter.logarithmic else 3)
        if self.parameter.kind == "even":
            return 2 * round(number / 2)
        return round(number)

    def _dragged(self, notch: int) -> None:
        if (value := self._value_at(notch)) != self._shown:
            self.entered.emit(self.name, value)


class WidthsField(NumberField):
    """The box size ε. The slider sets it as a share of the front's extent, so it suits any scale.

    Attributes:
        extent: The front's range in each objective.
        note: Shows the sizes that an automatic ε has at present.
    """

    def __init__(self, parameter: Parameter) -> None:
        super().__init__(parameter)
        self.extent: Sequence[float] = (1.0,)
        self.note: QLabel = label(tone="muted", wrap=True)
        self.note.hide()
        self._grid.addWidget(self.note, 2, 0, 1, 3)

    def show_value(self, value: Value) -> None:
        super().show_value(value)
        self.note.hide()

    def make_compact(self) -> None:
        self._grid.addWidget(self.slider, 0, 1)
        self._grid.addWidget(self.text, 0, 2)
        self.note.setMaximumHeight(0)
        super().make_compact()

    def _arrange(self) -> None:
        """There is a number for each objective, so they get a line of their own."""
        self._grid.addWidget(self.slider, 0, 1, 1, 2)
        self._grid.addWidget(self.text, 1, 1, 1, 2)

    def _fit_text(self, metrics: QFontMetrics) -> None:
        if self._compact:
            self.text.setFixedWidth(metrics.horizontalAdvance("0.000, 0.000"))

    def show_automatic(self, widths: Sequence[float]) -> None:
        if self._shown == "auto":
            self.note.setText(f"Now {_widths_text(widths)}")
            self.note.show()
            if not self.slider.isSliderDown():
                self._place_slider(tuple(widths))

    def _format(self, value: Value) -> str:
        return super()._format(value).replace(",", ", ")  # or it looks like a decimal comma

    def _place_slider(self, value: Value) -> None:
        if not isinstance(value, str):
            super()._place_slider(float(np.mean(np.divide(value, self.extent))))

    def _value_at(self, notch: int) -> Value:
        share = self._number_at(notch)
        widths = tuple(_rounded(share * span, digits=2) for span in self.extent)
        return widths if len(set(widths)) > 1 else widths[0]


class RuleField(Field):
    """A formula, on a line of its own. If it is left empty, the paper's formula is used."""

    def __init__(self, parameter: Parameter) -> None:
        title = f"{parameter.symbol}: v =" if parameter.gives == "v" else f"{parameter.symbol} ="
        super().__init__(parameter.name, title, _help(parameter))
        self._default_rule = str(parameter.default)
        self.text.setPlaceholderText(self._default_rule)

    def refuse(self, message: str) -> None:
        super().refuse(message.removeprefix(f"{self.name}: "))

    def _arrange(self) -> None:
        self._grid.addWidget(self.title, 0, 0, 1, 3)
        self._grid.addWidget(self.text, 1, 0, 1, 3)

    def _typed(self) -> None:
        if self.text.isModified():
            self.text.setModified(False)
            self.entered.emit(self.name, self.text.text().strip() or self._default_rule)


def parameter_field(parameter: Parameter) -> Field:
    if parameter.kind == "rule":
        return RuleField(parameter)
    if parameter.kind == "choice":
        return ChoiceField(parameter)
    if parameter.kind == "widths":
        return WidthsField(parameter)
    return NumberField(parameter)


def title_of(parameter: Parameter) -> str:
    """A paper's symbol, with a word for what it is."""
    return f"{parameter.symbol} {_MEANINGS.get(parameter.symbol, '')}".strip()


def extent_of(F: Floats | None) -> list[float]:
    """Return a front's rough range in each objective. It is 1 where there is none."""
    if F is None:
        return [1.0]
    return [_rounded(span, digits=1) or 1.0 for span in np.ptp(F, axis=0)]


def _rounded(number: float, digits: int) -> float:
    """Round to so many significant digits."""
    return float(f"{number:.{digits}g}")


def _help(parameter: Parameter) -> str:
    effect = "Can change in mid-run." if parameter.live else "A change restarts the run."
    return f"{parameter.help} {effect}"


def _widths_text(widths: Sequence[float]) -> str:
    parts = [f"{width:g}" for width in widths[:_MOST_WIDTHS_SHOWN]]
    if len(widths) > _MOST_WIDTHS_SHOWN:
        parts.append("…")
    return " × ".join(parts)
