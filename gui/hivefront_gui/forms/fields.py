"""Rows of a form: a name, a value that can be typed or dragged, and any complaint about it."""

import math
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QLabel, QLineEdit, QWidget

from hivefront import Parameter
from hivefront_gui.kit.controls import Picker, Slider
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import as_html, label, release_focus

_NOTCHES = 200
_COMPACT_LINES = 23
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
    return number if number.startswith("0") else _THOUSANDS.sub("", number)


class Entry(QLineEdit):
    """Once its value is entered, Space is free to play the run again."""

    def event(self, event: QEvent) -> bool:
        offered = isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride
        if offered and event.key() == Qt.Key.Key_Space and not self.isModified():  # type: ignore[attr-defined]
            return False
        return super().event(event)


class Field(QWidget):
    """A value that is typed. Its owner checks what is `entered`, then shows or refuses it."""

    entered = Signal(str, object)

    def __init__(self, name: str, title: str, help_: str) -> None:
        super().__init__()
        self.name = name
        self.setToolTip(as_html(help_))
        self.title = label(title)
        self.text = Entry()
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
        self._fit_type()
        themes.changed.connect(self._fit_type)

    def show_value(self, value: Any) -> None:
        if self.text.hasFocus() and self.text.isModified():
            return
        self.text.setText(self._format(value))
        self.text.setCursorPosition(0)
        self.error.hide()

    def controls(self) -> list[QWidget]:
        return [self.text]

    def make_compact(self) -> None:
        """For use outside the form, where nothing lines up with it."""
        self._compact = True
        self._fit_type()

    def _fit_type(self) -> None:
        metrics = QFontMetrics(QApplication.font())
        if self._compact:
            self._grid.setColumnMinimumWidth(0, 0)
            self.setFixedWidth(_COMPACT_LINES * metrics.height())
        else:
            self._grid.setColumnMinimumWidth(0, metrics.horizontalAdvance("w1 employed "))

    def refuse(self, message: str) -> None:
        self.error.setText(re.sub(rf"^{self.name}\b", self.title.text().split()[0], message))
        self.error.show()

    def _arrange(self) -> None:
        self._grid.addWidget(self.text, 0, 1, 1, 2)

    def _format(self, value: Any) -> str:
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

    def show_value(self, value: Any) -> None:
        self.picker.setCurrentText(value)

    def controls(self) -> list[QWidget]:
        return [self.picker]

    def _arrange(self) -> None:
        self._grid.addWidget(self.picker, 0, 1, 1, 2)

    def _picked(self, choice: str) -> None:
        self.entered.emit(self.name, choice)


class NumberField(Field):
    """The slider covers the usual values. Any allowed value can be typed."""

    def __init__(self, parameter: Parameter) -> None:
        self.parameter = parameter
        self.slider = Slider(f"{parameter.name} slider", _NOTCHES)
        super().__init__(parameter.name, title_of(parameter), _help(parameter))
        self.slider.valueChanged.connect(self._dragged)
        self._shown: Any = None

    def show_value(self, value: Any) -> None:
        super().show_value(value)
        # A slider that already stands for this value stays put, or keys could never leave it.
        if value != self._value_at(self.slider.value()):
            self._place_slider(value)
        self._shown = value

    def controls(self) -> list[QWidget]:
        return [self.slider, self.text]

    def _fit_type(self) -> None:
        super()._fit_type()
        metrics = QFontMetrics(QApplication.font())
        self.text.setFixedWidth(metrics.horizontalAdvance(self._widest_text()))

    def _widest_text(self) -> str:
        return "0.000000"

    def _arrange(self) -> None:
        self._grid.addWidget(self.slider, 0, 1)
        self._grid.addWidget(self.text, 0, 2)

    def _format(self, value: Any) -> str:
        return self.parameter.format(value)

    def _place_slider(self, value: Any) -> None:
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

    def _value_at(self, notch: int) -> Any:
        number = self._number_at(notch)
        if self.parameter.kind == "real":
            return float(f"{number:.{2 if self.parameter.logarithmic else 3}g}")
        return 2 * round(number / 2) if self.parameter.kind == "even" else round(number)

    def _dragged(self, notch: int) -> None:
        if (value := self._value_at(notch)) != self._shown:
            self.entered.emit(self.name, value)


class WidthsField(NumberField):
    """ε. The slider sets it as a share of the front's extent, so it suits any scale."""

    def __init__(self, parameter: Parameter) -> None:
        super().__init__(parameter)
        self.extent: Sequence[float] = (1.0,)
        self.note: QLabel = label(tone="muted", wrap=True)
        self.note.hide()
        self._grid.addWidget(self.note, 2, 0, 1, 3)

    def show_value(self, value: Any) -> None:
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
        self._grid.addWidget(self.text, 1, 1, 1, 2, Qt.AlignmentFlag.AlignRight)

    def _widest_text(self) -> str:
        return "0.000, 0.000" if self._compact else "0.000, 0.000, 0.000000"

    def show_automatic(self, widths: Sequence[float]) -> None:
        if self._shown == "auto":
            self.note.setText(f"Now {_sizes(widths)}")
            self.note.show()
            if not self.slider.isSliderDown():
                self._place_slider(widths)

    def _format(self, value: Any) -> str:
        return super()._format(value).replace(",", ", ")  # or it looks like a decimal comma

    def _place_slider(self, value: Any) -> None:
        if not isinstance(value, str):
            super()._place_slider(float(np.mean(np.divide(value, self.extent))))

    def _value_at(self, notch: int) -> Any:
        widths = tuple(float(f"{self._number_at(notch) * span:.2g}") for span in self.extent)
        return widths if len(set(widths)) > 1 else widths[0]


class RuleField(Field):
    """A formula, on a line of its own. An empty one is the paper's."""

    def __init__(self, parameter: Parameter) -> None:
        super().__init__(parameter.name, f"{parameter.symbol}: v =", _help(parameter))
        self._papers = str(parameter.default)
        self.text.setPlaceholderText(self._papers)

    def refuse(self, message: str) -> None:
        super().refuse(message.removeprefix(f"{self.name}: "))

    def _arrange(self) -> None:
        self._grid.addWidget(self.title, 0, 0, 1, 3)
        self._grid.addWidget(self.text, 1, 0, 1, 3)

    def _typed(self) -> None:
        if self.text.isModified():
            self.text.setModified(False)
            self.entered.emit(self.name, self.text.text().strip() or self._papers)


def parameter_field(parameter: Parameter) -> Field:
    if parameter.kind == "rule":
        return RuleField(parameter)
    if parameter.kind == "choice":
        return ChoiceField(parameter)
    return WidthsField(parameter) if parameter.kind == "widths" else NumberField(parameter)


def title_of(parameter: Parameter) -> str:
    """A paper's symbol, with a word for what it is."""
    return f"{parameter.symbol} {_MEANINGS.get(parameter.symbol, '')}".strip()


def extent_of(F: Any) -> list[float]:
    return [1.0] if F is None else [float(f"{span:.1g}") or 1.0 for span in np.ptp(F, axis=0)]


def _help(parameter: Parameter) -> str:
    effect = "Can change in mid-run." if parameter.live else "A change restarts the run."
    return f"{parameter.help} {effect}"


def _sizes(widths: Sequence[float]) -> str:
    return " × ".join(f"{width:g}" for width in widths[:3]) + " × …" * (len(widths) > 3)
