"""The row of controls that says what the heat map sweeps."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QLineEdit, QWidget

from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.widgets import as_html, label, named, row
from hivefront_gui.model.sweep import parse_axis
from hivefront_gui.model.tuning import Tuning

_PICKER_LETTERS = 5
_AXES = "Rows", "Columns"


class SweepBar(QWidget):
    """
    pickers: choose the parameter of the rows, and that of the columns.
    values: the fields for their values.
    """

    changed = Signal(object)  # a function from a Tuning to the changed one

    def __init__(self) -> None:
        super().__init__()
        self.pickers = [
            Picker(f"Parameter of the {each.lower()}", _PICKER_LETTERS) for each in _AXES
        ]
        tip = "Up to 20 values, with spaces between"
        self.values = [named(QLineEdit(), f"Values of the {each.lower()}", tip) for each in _AXES]
        layout = row(margin=6)
        self.setLayout(layout)
        self.setBackgroundRole(QPalette.ColorRole.Window)
        self.setAutoFillBackground(True)
        for title, picker, field in zip(_AXES, self.pickers, self.values, strict=True):
            for widget in (label(title), picker, field):
                layout.addWidget(widget)
            picker.activated.connect(self._take_parameter)
            field.editingFinished.connect(self._take_values)

    def show_tuning(self, tuning: Tuning) -> None:
        offered = tuning.sweepable()
        symbols = [parameter.symbol for parameter in offered]
        for picker, field, axis in zip(self.pickers, self.values, tuning.axes, strict=False):
            if symbols != [picker.itemText(place) for place in range(picker.count())]:
                picker.clear()
                picker.addItems(symbols)
                for place, parameter in enumerate(offered):
                    picker.setItemData(place, as_html(parameter.help), Qt.ItemDataRole.ToolTipRole)
            picker.setCurrentText(axis.parameter.symbol)
            if not field.isModified():
                field.setText(" ".join(axis.labels()))
                field.setCursorPosition(0)
            field.setReadOnly(axis.parameter.kind == "choice")

    def _take_parameter(self) -> None:
        """Picking the other axis's parameter swaps the two."""
        place = 0 if self.sender() is self.pickers[0] else 1
        symbol = self.pickers[place].currentText()

        def change(tuning: Tuning) -> Tuning:
            parameter = tuning.algorithm.parameter(symbol)
            axes = list(tuning.axes)
            if axes[1 - place].parameter is parameter:
                axes.reverse()
            else:
                axes[place] = tuning.usual_axis(parameter)
            return replace(tuning, axes=tuple(axes))

        self.changed.emit(change)

    def _take_values(self) -> None:
        place = 0 if self.sender() is self.values[0] else 1
        field = self.values[place]
        if not field.isModified():
            return
        field.setModified(False)
        text = field.text()

        def change(tuning: Tuning) -> Tuning:
            axes = list(tuning.axes)
            for problem in tuning.problems:  # the values must suit each
                axes[place] = parse_axis(axes[place].parameter, text, problem)
            return replace(tuning, axes=tuple(axes))

        self.changed.emit(change)
