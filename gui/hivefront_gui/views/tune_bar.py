"""The row at the top of Tune: what is tuned, on which problems, and by which score."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSpinBox, QWidget

import hivefront as hf
from hivefront.indicators import TITLES, heading
from hivefront.studies.internal import indicators_for
from hivefront_gui.forms.fields import ValueEdit, without_grouping
from hivefront_gui.forms.problem_chooser import ProblemChooser
from hivefront_gui.kit.controls import Picker, RemarkDelegate
from hivefront_gui.kit.widgets import label, line_height, named, row, show_number
from hivefront_gui.model.recipe import preset_names, preset_remark
from hivefront_gui.model.tuning import MOST_SEEDS, Tuning

Change = Callable[[Tuning], Tuning]  # it may raise InputError


class TuneBar(QWidget):
    """
    algorithm, preset, problems, indicator: the pickers.
    evaluations, seeds: the budget of a run, and the runs of each setting on each problem.
    """

    changed = Signal(object)  # a Change

    def __init__(self) -> None:
        super().__init__()
        self.algorithm = Picker("Algorithm", 8)
        self.algorithm.addItems([hf.get_algorithm(name).title for name in hf.algorithm_names()])
        self.preset = named(Picker("", 11), "Preset", "Each problem gets the preset's own values")
        self.preset.setItemDelegate(RemarkDelegate(self.preset))
        self.problems = ProblemChooser()
        self.indicator = Picker("Score", 5)
        tip = "The budget of each run. Leave it empty for the preset's."
        self.evaluations = named(ValueEdit(), "Evaluations", tip)
        self.evaluations.setFixedWidth(5 * line_height())
        self.seeds = QSpinBox(minimum=1, maximum=MOST_SEEDS)
        self.seeds.setKeyboardTracking(False)
        named(self.seeds, "Seeds", "Runs of each setting on each problem")
        self.setLayout(
            row(
                self.algorithm,
                label(" Preset"),
                (self.preset, 2),
                label(" Problems"),
                (self.problems, 3),
                label(" Score"),
                self.indicator,
                label(" Evaluations"),
                self.evaluations,
                label(" Seeds"),
                self.seeds,
                margin=6,
            )
        )
        self.algorithm.textActivated.connect(self._pick_algorithm)
        self.preset.textActivated.connect(self._pick_preset)
        self.problems.changed.connect(self._pick_problems)
        self.indicator.activated.connect(self._pick_indicator)
        self.evaluations.editingFinished.connect(self._enter_budget)
        self.seeds.valueChanged.connect(self._enter_seeds)

    def show_tuning(self, tuning: Tuning) -> None:
        self.algorithm.setCurrentText(tuning.algorithm.title)
        presets = preset_names(tuning.algorithm, tuning.preset)
        _offer(self.preset, presets, tuning.preset)
        for place, name in enumerate(presets):
            remark = functools.partial(preset_remark, tuning.algorithm, name, tuning.problems[0])
            self.preset.setItemData(place, remark)
        self.problems.show_problems(tuning.problems)
        names = indicators_for(tuning.problems)
        _offer(self.indicator, [TITLES[name] for name in names], TITLES[tuning.indicator])
        for place, name in enumerate(names):
            self.indicator.setItemData(place, name)
            self.indicator.setItemData(place, heading(name), Qt.ItemDataRole.ToolTipRole)
        budget, *others = {setup.evaluations for setup in tuning.setups}
        if not self.evaluations.isModified():
            self.evaluations.setText("" if others else f"{budget:,}")
            self.evaluations.setPlaceholderText("varies" if others else "")
        show_number(self.seeds, tuning.seed_count)

    def _pick_algorithm(self, title: str) -> None:
        self.changed.emit(lambda tuning: tuning.with_algorithm(hf.get_algorithm(title)))

    def _pick_preset(self, name: str) -> None:
        self.changed.emit(lambda tuning: tuning.with_preset(tuning.algorithm, name))

    def _pick_problems(self, problems: Sequence[hf.Problem]) -> None:
        self.changed.emit(lambda tuning: tuning.with_problems(problems))

    def _pick_indicator(self) -> None:
        name = self.indicator.currentData()
        self.changed.emit(lambda tuning: replace(tuning, indicator=name))

    def _enter_budget(self) -> None:
        if self.evaluations.isModified():
            self.evaluations.setModified(False)
            text = without_grouping(self.evaluations.text().strip())
            self.changed.emit(lambda tuning: tuning.with_budget(text or None))

    def _enter_seeds(self, count: int) -> None:
        self.changed.emit(lambda tuning: replace(tuning, seed_count=count))


def _offer(picker: Picker, texts: Sequence[str], current: str) -> None:
    if list(texts) != [picker.itemText(place) for place in range(picker.count())]:
        picker.clear()
        picker.addItems(texts)
    picker.setCurrentText(current)
