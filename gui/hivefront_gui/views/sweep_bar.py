"""The row of controls that says what the Tune view sweeps."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLineEdit, QSpinBox, QWidget

import hivefront as hf
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.widgets import as_html, label, named, row
from hivefront_gui.model.sweep import MOST_SEEDS, Axis, parse_axis, usual_values

_NOTHING = "nothing"


class SweepBar(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.pickers = Picker("Parameter to sweep", 8), Picker("Second parameter to sweep", 8)
        self.values = tuple(named(QLineEdit(), f"Values of sweep {n}") for n in (1, 2))
        self.seeds = QSpinBox(minimum=1, maximum=MOST_SEEDS, value=8, suffix=" seeds")
        named(self.seeds, "Seeds").setKeyboardTracking(False)
        first = label("Sweep"), self.pickers[0], (self.values[0], 1)
        second = label("against"), self.pickers[1], (self.values[1], 1)
        self.setLayout(row(*first, *second, self.seeds, margin=6))
        self._setup: hf.Setup | None = None
        self.seeds.valueChanged.connect(self.changed)
        for picker, values in zip(self.pickers, self.values, strict=True):
            picker.activated.connect(self._pick)
            values.editingFinished.connect(self._take_values)

    def offer(self, setup: hf.Setup) -> None:
        if self._setup is None or setup.algorithm is not self._setup.algorithm:
            parameters = [each for each in setup.algorithm.parameters if each.kind != "rule"]
            for picker, values in zip(self.pickers, self.values, strict=True):
                picker.clear()
                picker.addItem(_NOTHING)
                for place, each in enumerate(parameters, 1):
                    picker.addItem(each.symbol)
                    picker.setItemData(place, as_html(each.help), Qt.ItemDataRole.ToolTipRole)
                values.clear()
        self._setup, swept = setup, [picker.currentIndex() > 0 for picker in self.pickers]
        self.pickers[1].setEnabled(any(swept))
        for values, wanted in zip(self.values, swept, strict=True):
            values.setEnabled(wanted)

    def show_axes(self, setup: hf.Setup, axes: Sequence[Axis], seeds: int) -> None:
        self._setup = None
        self.offer(setup)
        for picker, values, axis in zip(self.pickers, self.values, axes, strict=False):
            picker.setCurrentText(axis.parameter.symbol)
            values.setText(" ".join(axis.labels()))
        self.offer(setup)
        self.blockSignals(True)
        self.seeds.setValue(seeds)
        self.blockSignals(False)

    def axes(self) -> list[Axis]:
        assert self._setup
        algorithm, problem = self._setup.algorithm, self._setup.problem
        return [
            parse_axis(algorithm.parameter(picker.currentText()), values.text(), problem)
            for picker, values in zip(self.pickers, self.values, strict=True)
            if picker.currentIndex() > 0
        ]

    def _pick(self) -> None:
        assert self._setup
        place, values = int(self.sender() is self.pickers[1]), []
        if (symbol := self.pickers[place].currentText()) != _NOTHING:
            values = usual_values(self._setup.algorithm.parameter(symbol), self._setup)
        self.values[place].setText(" ".join(map(str, values)))
        self.values[place].setCursorPosition(0)
        self.changed.emit()

    def _take_values(self) -> None:
        for values in self.values:
            if values.isModified():
                values.setModified(False)
                self.changed.emit()
