"""The row of controls that says what the Tune view sweeps."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

import hivefront as hf
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.widgets import as_html, label, named, row
from hivefront_gui.model.sweep import MOST_SEEDS, SweepAxis, parse_axis, usual_values

_NOTHING = "nothing"
_PICKER_LETTERS = 8
_USUAL_SEEDS = 8


class SweepBar(QWidget):
    """
    pickers: choose the first and the second parameter to sweep.
    values: the fields for their values.
    seeds: the number of runs of each setting.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._setup: hf.Setup | None = None
        self.pickers = (
            Picker("Parameter to sweep", _PICKER_LETTERS),
            Picker("Second parameter to sweep", _PICKER_LETTERS),
        )
        self.values = (
            named(QLineEdit(), "Values of sweep 1"),
            named(QLineEdit(), "Values of sweep 2"),
        )
        self.seeds = QSpinBox(minimum=1, maximum=MOST_SEEDS, value=_USUAL_SEEDS, suffix=" seeds")
        self.seeds.setAccessibleName("Seeds")
        self.seeds.setKeyboardTracking(False)
        first = label("Sweep"), self.pickers[0], (self.values[0], 1)
        second = label("against"), self.pickers[1], (self.values[1], 1)
        self.setLayout(row(*first, *second, self.seeds, margin=6))
        self.seeds.valueChanged.connect(self.changed)
        for picker, field in zip(self.pickers, self.values, strict=True):
            picker.activated.connect(self._take_parameter)
            field.editingFinished.connect(self._take_values)

    def offer(self, setup: hf.Setup) -> None:
        """Offer a setup's parameters. The sweep stays, unless the algorithm is another."""
        if self._setup is None or setup.algorithm is not self._setup.algorithm:
            self._list_parameters(setup)
        self._setup = setup
        self._enable_controls()

    def show_axes(self, setup: hf.Setup, axes: Sequence[SweepAxis], seeds: int) -> None:
        """Show a saved sweep, without emitting `changed`."""
        self._setup = setup
        self._list_parameters(setup)
        for picker, field, axis in zip(self.pickers, self.values, axes, strict=False):
            picker.setCurrentText(axis.parameter.symbol)
            field.setText(" ".join(axis.labels()))
        self._enable_controls()
        with QSignalBlocker(self):
            self.seeds.setValue(seeds)

    def axes(self) -> list[SweepAxis]:
        assert self._setup
        axes = []
        for picker, field in zip(self.pickers, self.values, strict=True):
            if _has_parameter(picker):
                parameter = self._setup.algorithm.parameter(picker.currentText())
                axes.append(parse_axis(parameter, field.text(), self._setup.problem))
        return axes

    def _list_parameters(self, setup: hf.Setup) -> None:
        parameters = [each for each in setup.algorithm.parameters if each.kind != "rule"]
        for picker, field in zip(self.pickers, self.values, strict=True):
            field.clear()
            picker.clear()
            picker.addItem(_NOTHING)
            for place, parameter in enumerate(parameters, start=1):
                picker.addItem(parameter.symbol)
                picker.setItemData(place, as_html(parameter.help), Qt.ItemDataRole.ToolTipRole)

    def _enable_controls(self) -> None:
        self.pickers[1].setEnabled(any(_has_parameter(picker) for picker in self.pickers))
        for picker, field in zip(self.pickers, self.values, strict=True):
            field.setEnabled(_has_parameter(picker))

    def _take_parameter(self) -> None:
        """Fill in the usual values of the parameter that the user has picked."""
        assert self._setup
        place = 0 if self.sender() is self.pickers[0] else 1
        picker = self.pickers[place]
        field = self.values[place]
        values = []
        if _has_parameter(picker):
            parameter = self._setup.algorithm.parameter(picker.currentText())
            values = usual_values(parameter, self._setup)
        field.setText(" ".join(str(value) for value in values))
        field.setCursorPosition(0)
        self.changed.emit()

    def _take_values(self) -> None:
        for field in self.values:
            if field.isModified():
                field.setModified(False)
                self.changed.emit()


def _has_parameter(picker: Picker) -> bool:
    return picker.currentIndex() > 0
