"""Pickers for the problem, the algorithm and a preset, above the algorithm's parameters."""

import functools
import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QScrollArea, QWidget

import hivefront as hf
from hivefront_gui.forms.blurb import Blurb
from hivefront_gui.forms.call_fields import CallFields
from hivefront_gui.forms.fields import (
    Field,
    RuleField,
    Value,
    WidthsField,
    extent_of,
    parameter_field,
    without_grouping,
)
from hivefront_gui.kit.controls import Picker, RemarkDelegate
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import (
    button,
    column,
    holder,
    label,
    line_height,
    named,
    release_focus,
    row,
)
from hivefront_gui.model.calls import CallSettings
from hivefront_gui.model.recipe import Recipe, papers_presets, preset_names, preset_remark
from hivefront_gui.story.words import counted

_LINES_WIDE = 18
_SIZES = "n_var", "n_obj"  # the fields that resize a benchmark problem
_LONGEST_DESCRIPTION = 2000  # characters
_LONGEST_NUMBER = 20  # characters


class SetupPanel(QScrollArea):
    """Emits `changed` with each new, valid Setup, also while a slider moves.

    A panel that is `live` emits `tuned` instead for a parameter that can change in mid-run.

    Attributes:
        setup: What the panel shows.
        calls: How a Python function is called.
        call_fields: The rows that show that.
        extendable: Whether a larger budget continues the run, instead of starting a new one.
        fields: The rows of the form, each under the name of its value.
        own: The button that opens the editor.
        start: The check box that is shown while the run has starting designs.
        more: The check box that shows the advanced fields.
    """

    changed = Signal(object)
    tuned = Signal(str, object)
    editor_requested = Signal()
    calls_changed = Signal()
    budget_raised = Signal(int)  # in place of `changed`, while `extendable`

    def __init__(self, live: bool = False) -> None:
        super().__init__()
        self._live = live
        self.calls = CallSettings()
        self.extendable = False
        self._recipe = Recipe(hf.get_problem("ZDT1"), hf.get_algorithm("moabc"))
        self.setup = self._recipe.setup()
        self._chosen_here = False  # whether the user set the values, and not a lesson or a file
        self._resizable: list[str] = []  # those of `_SIZES` that the problem allows to change
        self._own_problems: list[hf.Problem] = []  # listed after the built-in ones
        self._shown_algorithm: hf.Algorithm | None = None
        self._shown_problem: hf.Problem | None = None
        self.fields: dict[str, Field] = {}
        self._make_controls()
        self._arrange()
        self._fit_to_font()
        themes.changed.connect(self._fit_to_font)

    @property
    def workers(self) -> int:
        return self.calls.workers

    def _make_controls(self) -> None:
        self.problem = Picker("Problem")
        self.problem.setItemDelegate(RemarkDelegate(self.problem))
        for name in hf.problem_names():
            self.problem.addItem(name, functools.partial(_size_text_of, name))
        self.algorithm = Picker("Algorithm")
        self.algorithm.addItems([hf.get_algorithm(name).title for name in hf.algorithm_names()])
        self.preset = Picker("Preset")
        self.preset.setItemDelegate(RemarkDelegate(self.preset))
        self.problem.activated.connect(self._pick_problem)
        self.algorithm.textActivated.connect(self._pick_algorithm)
        self.preset.textActivated.connect(self._pick_preset)
        for picker in (self.problem, self.algorithm, self.preset):
            picker.chosen_from_list.connect(self._release_focus)
        self.own = button("Your own…", self.editor_requested.emit, "Type in a problem")
        self.reset = button("Reset", self._reset, "Go back to the preset's values")
        self.start = named(QCheckBox(), "Starting designs", "Untick it to start at random again")
        self.start.clicked.connect(lambda: self.start_from(None))
        self.more = QCheckBox("Advanced")
        self.more.toggled.connect(self._show)
        for control in (self.own, self.reset, self.more):
            control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.call_fields = CallFields()
        self.call_fields.entered.connect(self._enter_calls)
        self.fields["workers"] = self.call_fields.workers
        self.fields["timeout"] = self.call_fields.timeout
        self._about_problem = Blurb()
        self._about_algorithm = Blurb()

    def _arrange(self) -> None:
        self._basic_fields = column(spacing=4)
        self._advanced_fields = column(spacing=4)
        content = column(
            label("Problem", "bold"),
            row((self.problem, 1), self.own),
            self._about_problem,
            label("Algorithm", "bold"),
            self.algorithm,
            self._about_algorithm,
            label("Parameters", "bold"),
            row((self.preset, 1), self.reset),
            self._basic_fields,
            self._add(Field("n_obj", "Objectives", "How many objectives the problem has.")),
            self._add(Field("evaluations", "Evaluations", "The budget: the run ends with it.")),
            self._add(Field("seed", "Seed", "The same seed gives the same run, bit for bit.")),
            self.start,
            self.call_fields,
            self.more,
            self._add(Field("n_var", "Variables", "How many variables the problem has.")),
            self._advanced_fields,
            None,
            margin=8,
            spacing=5,
        )
        self.setWidget(holder(content))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.own.setVisible(self._live)

    @property
    def recipe(self) -> Recipe:
        """The preset and the changes from which `setup` is made."""
        return self._recipe

    def name_preset(self, name: str) -> None:
        """Show the same values as changes to this preset, if the algorithm has it."""
        self._recipe = Recipe.from_setup(self.setup, name, insist=True)
        self._show()

    def show_setup(self, setup: hf.Setup) -> None:
        """Show a setup's starting values, without emitting anything."""
        if setup.problem is not self.setup.problem:
            self._chosen_here = False
        likely = self._recipe.preset if setup.algorithm is self._recipe.algorithm else ""
        self._recipe = Recipe.from_setup(setup, likely)
        self.setup = self._recipe.setup()
        self._show()

    def show_parameters(self, values: Mapping[str, Value]) -> None:
        """Show the values that are in force at some moment of the run."""
        if values != self.setup.parameters:
            self.show_setup(replace(self.setup, parameters=values))

    def start_from(self, designs: object) -> None:
        """Set the starting designs. If they do not suit the problem, raise InputError instead."""
        setup = replace(self._recipe, start=designs).setup()
        self._adopt(replace(self._recipe, start=setup.start))

    def show_grid(self, grid: hf.Grid, front: hf.Result) -> None:
        """Show the box sizes that an automatic ε has at present."""
        for field in self.fields.values():
            if isinstance(field, WidthsField) and len(front.F) > 1:
                if self.setup.problem.reference_front() is None and not field.slider.isSliderDown():
                    field.extent = extent_of(front.F)
                field.show_automatic(np.abs(grid.width).tolist())

    def _release_focus(self) -> None:
        release_focus(self)

    def _add(self, field: Field) -> Field:
        self.fields[field.name] = field
        field.entered.connect(self._enter)
        return field

    def _pick_problem(self, index: int) -> None:
        names = hf.problem_names()
        is_own = index >= len(names)
        problem = self._own_problems[index - len(names)] if is_own else hf.get_problem(names[index])
        recipe = self._recipe
        as_in_a_paper = recipe.preset in papers_presets(recipe.algorithm) and not recipe.changes
        keep_values = is_own or self._chosen_here or as_in_a_paper
        if self._live and not keep_values:
            recipe = replace(recipe, preset=preset_names(recipe.algorithm)[0], changes={})  # Demo
        self._adopt(recipe.with_problem(problem).for_workers(self.workers))

    def _pick_algorithm(self, title: str) -> None:
        self._adopt(self._recipe.with_algorithm(hf.get_algorithm(title)))

    def _pick_preset(self, name: str) -> None:
        self._chosen_here = True
        self._adopt(replace(self._recipe, preset=name, changes={}))

    def _reset(self) -> None:
        self._pick_preset(self._recipe.preset)

    def _enter(self, name: str, value: Value) -> None:
        if isinstance(value, str) and not isinstance(self.fields[name], WidthsField | RuleField):
            value = without_grouping(value)
        try:
            if name in _SIZES:
                recipe = self._recipe.with_problem(self._resized(name, str(value).strip()))
            else:
                recipe = self._recipe.with_value(name, value)
            setup = recipe.setup()
        except hf.InputError as error:
            self.fields[name].refuse(str(error))
            return
        before = self.setup
        if self.extendable and setup.evaluations > before.evaluations:
            self.budget_raised.emit(setup.evaluations)
            return
        self._recipe = recipe
        self.setup = setup
        self._chosen_here = True
        self._show()
        if self._live and name in setup.parameters and setup.algorithm.parameter(name).live:
            if setup.parameters[name] != before.parameters[name]:
                self.tuned.emit(name, setup.parameters[name])
        else:
            self.changed.emit(setup)

    def _enter_calls(self, calls: CallSettings) -> None:
        more_workers = calls.workers > max(self.workers, self.setup.batch)
        changed = calls != self.calls
        self.calls = calls
        if more_workers:
            self._adopt(self._recipe.for_workers(calls.workers))
            return
        self._show()
        if changed:
            self.calls_changed.emit()

    def _resized(self, name: str, text: str) -> hf.Problem:
        problem = self.setup.problem
        size: Any = text[:_LONGEST_NUMBER]  # `get_problem` refuses a text, and says why
        if text.isdecimal() and len(text) < _LONGEST_NUMBER:
            size = int(text)
        if name == "n_obj":
            return hf.get_problem(problem.name, n_obj=size)
        return hf.get_problem(problem.name, size, problem.n_obj)

    def _adopt(self, recipe: Recipe) -> None:
        try:
            self.setup = recipe.setup()
            self._recipe = recipe
        except hf.InputError:  # a preset's budget is too small for the starting designs
            self._recipe = replace(recipe, start=None)
            self.setup = self._recipe.setup()
        self._show()
        self.changed.emit(self.setup)

    def _show(self) -> None:
        setup = self.setup
        problem = setup.problem
        if setup.algorithm is not self._shown_algorithm:
            self._show_algorithm(setup.algorithm)
        if problem is not self._shown_problem:
            self._show_problem(problem)
        self._show_preset()
        self.start.setVisible(setup.start is not None)
        self.start.setChecked(True)
        design_count = 0 if setup.start is None else len(setup.start)
        self.start.setText(f"Start from {design_count:,} designs")
        self.call_fields.setVisible(self._live and not problem.compiled)
        self.call_fields.show_settings(self.calls)
        values: dict[str, Value] = {
            "seed": setup.seed,
            "evaluations": setup.evaluations,
            **setup.parameters,
            "n_var": problem.n_var,
            "n_obj": problem.n_obj,
        }
        for name, value in values.items():
            self.fields[name].show_value(value)
        self._show_advanced()

    def _show_preset(self) -> None:
        presets = preset_names(self.setup.algorithm, self._recipe.preset)
        if presets != [self.preset.itemText(place) for place in range(self.preset.count())]:
            self.preset.clear()
            self.preset.addItems(presets)
        for place, name in enumerate(presets):
            remark = functools.partial(
                preset_remark, self.setup.algorithm, name, self.setup.problem
            )
            self.preset.setItemData(place, remark)
        self.preset.setCurrentText(self._recipe.preset)
        self.reset.setEnabled(bool(self._recipe.changes))

    def _show_advanced(self) -> None:
        advanced = [each.name for each in self.setup.algorithm.parameters if each.advanced]
        if "n_var" in self._resizable:
            advanced.append("n_var")
        self.more.setVisible(bool(advanced))
        self.fields["n_var"].hide()
        for name in advanced:
            self.fields[name].setVisible(self.more.isChecked())

    def _show_problem(self, problem: hf.Problem) -> None:
        self._shown_problem = problem
        self.problem.setCurrentIndex(self._index_of(problem))
        description = problem.description[:_LONGEST_DESCRIPTION]
        self._about_problem.show_text(description or f"{_size_text(problem)}.")
        kind = problem.source["kind"] if problem.source else None
        self.own.setText("Edit…" if kind == "formulas" else "Your own…")
        self._resizable = []
        if kind == "benchmark":
            self._resizable = [name for name in _SIZES if _can_resize(problem, name)]
        self.fields["n_obj"].setVisible("n_obj" in self._resizable)
        front = problem.reference_front()
        for field in self.fields.values():
            if isinstance(field, WidthsField):
                field.extent = extent_of(front)

    def _index_of(self, problem: hf.Problem) -> int:
        """Find a problem in the list. A user's problem is added, or replaces one of its name."""
        names = hf.problem_names()
        source = problem.source or {}
        if problem.name in names:
            is_benchmark = source.get("kind") == "benchmark"
            if is_benchmark or source == hf.get_problem(problem.name).source:
                return names.index(problem.name)
        known = [each.name for each in self._own_problems]
        if problem.name in known:
            self._own_problems[known.index(problem.name)] = problem
            return len(names) + known.index(problem.name)
        self._own_problems.append(problem)
        self.problem.addItem(f"{problem.name} (yours)" if problem.name in names else problem.name)
        return self.problem.count() - 1

    def _show_algorithm(self, algorithm: hf.Algorithm) -> None:
        old_parameters = self._shown_algorithm.parameters if self._shown_algorithm else ()
        for parameter in old_parameters:
            old = self.fields.pop(parameter.name)
            old.blockSignals(True)
            old.hide()
            old.deleteLater()
        self._shown_algorithm = algorithm
        self._shown_problem = None  # the new fields need to know the problem's extent
        self.algorithm.setCurrentText(algorithm.title)
        self._about_algorithm.show_text(algorithm.summary, algorithm.origin)
        for parameter in algorithm.parameters:
            layout = self._advanced_fields if parameter.advanced else self._basic_fields
            layout.addWidget(self._add(parameter_field(parameter)))
        self._order_tabs()

    def _order_tabs(self) -> None:
        parameters = self.setup.algorithm.parameters
        basic = [each.name for each in parameters if not each.advanced]
        advanced = [each.name for each in parameters if each.advanced]
        controls: list[QWidget] = [self.problem, self.own, self.algorithm, self.preset, self.reset]
        for name in (*basic, "n_obj", "evaluations", "seed"):
            controls += self.fields[name].controls()
        controls += self.call_fields.controls()
        controls.append(self.more)
        for name in ("n_var", *advanced):
            controls += self.fields[name].controls()
        for earlier, later in itertools.pairwise(controls):
            QWidget.setTabOrder(earlier, later)

    def _fit_to_font(self) -> None:
        self.setFixedWidth(_LINES_WIDE * line_height())


def _can_resize(problem: hf.Problem, size: str) -> bool:
    """Whether a benchmark problem exists with one more or one less of `size`."""
    for change in (1, -1):
        sizes = {"n_obj": problem.n_obj, size: getattr(problem, size) + change}
        try:
            hf.get_problem(problem.name, **sizes)
        except hf.InputError:
            continue
        return True
    return False


@functools.cache
def _size_text_of(name: str) -> str:
    return _size_text(hf.get_problem(name))


def _size_text(problem: hf.Problem) -> str:
    return f"{problem.n_obj} objectives, {counted(problem.n_var, 'variable')}"
