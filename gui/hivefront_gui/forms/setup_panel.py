"""Pickers for the problem, the algorithm and a preset, above the algorithm's parameters."""

import functools
import itertools
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QFontMetrics
from PySide6.QtWidgets import QApplication, QCheckBox, QFrame, QScrollArea, QWidget

import hivefront as hf
from hivefront_gui.forms.blurb import Blurb
from hivefront_gui.forms.fields import (
    Field,
    RuleField,
    WidthsField,
    extent_of,
    parameter_field,
    without_grouping,
)
from hivefront_gui.kit.controls import Annotating, Picker
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import (
    button,
    column,
    holder,
    label,
    named,
    release_focus,
    row,
)
from hivefront_gui.model.recipe import DEMO, Recipe, papers_presets, preset_names

MOST_WORKERS = 64
_LINES_WIDE = 18


class SetupPanel(QScrollArea):
    """Emits `changed` with each new, valid Setup, also while a slider moves.

    A panel that is `live` emits `tuned` instead for a parameter that can change in mid-run.
    """

    changed = Signal(object)
    tuned = Signal(str, object)
    editor_requested = Signal()
    workers_changed = Signal()
    budget_raised = Signal(int)  # in place of `changed`, while `extendable`

    def __init__(self, live: bool = False) -> None:
        super().__init__()
        self._live, self.workers, self.extendable = live, 1, False
        self._recipe = Recipe(hf.get_problem("ZDT1"), hf.get_algorithm("moabc"))
        self.setup = self._recipe.setup()
        self._chosen_here = False  # the preset and its changes, and not by a lesson or a file
        self._own: list[hf.Problem] = []  # listed after the built-in ones
        self._fields_for: hf.Algorithm | None = None
        self._sizes_for: hf.Problem | None = None

        self.problem = Picker("Problem")
        self.problem.setItemDelegate(Annotating(self.problem))
        for name in hf.problem_names():
            self.problem.addItem(name, functools.partial(_size_of, name))
        self.algorithm = Picker("Algorithm")
        self.algorithm.addItems([hf.get_algorithm(name).title for name in hf.algorithm_names()])
        self.preset = Picker("Preset")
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
        self._about_problem = Blurb()
        self._about_algorithm = Blurb()

        self.fields: dict[str, Field] = {}
        self._usual, self._advanced = column(spacing=4), column(spacing=4)
        content = column(
            label("Problem", "bold"),
            row((self.problem, 1), self.own),
            self._about_problem,
            label("Algorithm", "bold"),
            self.algorithm,
            self._about_algorithm,
            label("Parameters", "bold"),
            row((self.preset, 1), self.reset),
            self._usual,
            self._add(Field("n_obj", "Objectives", "How many objectives the problem has.")),
            self._add(Field("evaluations", "Evaluations", "The budget: the run ends with it.")),
            self._add(Field("seed", "Seed", "The same seed gives the same run, bit for bit.")),
            self._add(Field("workers", "Workers", "Processes that evaluate designs at once.")),
            self.start,
            self.more,
            self._add(Field("n_var", "Variables", "How many variables the problem has.")),
            self._advanced,
            None,
            margin=8,
            spacing=5,
        )
        self.setWidget(holder(content))
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.own.setVisible(live)
        self._fit_type()
        themes.changed.connect(self._fit_type)

    def show_setup(self, setup: hf.Setup) -> None:
        """Show a setup's starting values, without emitting anything."""
        if setup.problem is not self.setup.problem:
            self._chosen_here = False
        self._recipe = Recipe.behind(setup, self._recipe.preset)
        self.setup = self._recipe.setup()
        self._show()

    def show_parameters(self, values: Mapping[str, Any]) -> None:
        """Show the values that are in force at some moment of the run."""
        if values != self.setup.parameters:
            self.show_setup(replace(self.setup, parameters=values))

    def start_from(self, designs: Any) -> None:
        """Raises InputError, and changes nothing, if they do not fit."""
        setup = replace(self._recipe, start=designs).setup()
        self._adopt(replace(self._recipe, start=setup.start))

    def show_grid(self, grid: hf.Grid, front: hf.Result) -> None:
        """Show what an automatic ε has come to."""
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
        own = index >= len(names)
        problem = self._own[index - len(names)] if own else hf.get_problem(names[index])
        recipe = self._recipe
        as_in_a_paper = recipe.preset in papers_presets(recipe.algorithm) and not recipe.changes
        if self._live and not (own or self._chosen_here or as_in_a_paper):
            recipe = replace(recipe, preset=DEMO, changes={})
        self._adopt(recipe.with_problem(problem).for_workers(self.workers))

    def _pick_algorithm(self, title: str) -> None:
        self._adopt(self._recipe.with_algorithm(hf.get_algorithm(title)))

    def _pick_preset(self, name: str) -> None:
        self._chosen_here = True
        self._adopt(replace(self._recipe, preset=name, changes={}))

    def _reset(self) -> None:
        self._pick_preset(self._recipe.preset)

    def _enter(self, name: str, value: Any) -> None:
        if isinstance(value, str) and not isinstance(self.fields[name], WidthsField | RuleField):
            value = without_grouping(value)
        if name == "workers":
            self._enter_workers(value.strip())
            return
        try:
            if name in ("n_var", "n_obj"):
                recipe = self._recipe.with_problem(self._resized(name, value.strip()))
            else:
                recipe = self._recipe.with_value(name, value)
            before, setup = self.setup, recipe.setup()
        except hf.InputError as error:
            self.fields[name].refuse(str(error))
            return
        if self.extendable and setup.evaluations > before.evaluations:
            self.budget_raised.emit(setup.evaluations)
            return
        self._recipe, self.setup = recipe, setup
        self._chosen_here = True
        self._show()
        if self._live and name in setup.parameters and setup.algorithm.parameter(name).live:
            if setup.parameters[name] != before.parameters[name]:
                self.tuned.emit(name, setup.parameters[name])
        else:
            self.changed.emit(setup)

    def _enter_workers(self, text: str) -> None:
        if not (text.isdecimal() and len(text) < 4 and 1 <= int(text) <= MOST_WORKERS):
            self.fields["workers"].refuse(f"workers must be a number from 1 to {MOST_WORKERS}.")
            return
        self.workers = int(text)
        if self.workers > self.setup.batch:
            self._adopt(self._recipe.for_workers(self.workers))
        else:
            self._show()
            self.workers_changed.emit()

    def _resized(self, name: str, text: str) -> hf.Problem:
        problem = self.setup.problem
        size: Any = int(text) if text.isdecimal() and len(text) < 20 else text[:20]
        if name == "n_obj":
            return hf.get_problem(problem.name, n_obj=size)
        return hf.get_problem(problem.name, size, problem.n_obj)

    def _adopt(self, recipe: Recipe) -> None:
        try:
            self._recipe, self.setup = recipe, recipe.setup()
        except hf.InputError:  # a preset's budget is too small for the starting designs
            self._recipe = replace(recipe, start=None)
            self.setup = self._recipe.setup()
        self._show()
        self.changed.emit(self.setup)

    def _show(self) -> None:
        setup, problem = self.setup, self.setup.problem
        if setup.algorithm is not self._fields_for:
            self._show_algorithm(setup.algorithm)
        if problem is not self._sizes_for:
            self._show_problem(problem)
        presets = preset_names(setup.algorithm, self._recipe.preset)
        if presets != [self.preset.itemText(place) for place in range(self.preset.count())]:
            self.preset.clear()
            self.preset.addItems(presets)
        self.preset.setCurrentText(self._recipe.preset)
        self.reset.setEnabled(bool(self._recipe.changes))
        values = {"seed": setup.seed, "evaluations": setup.evaluations, **setup.parameters}
        self.start.setVisible(setup.start is not None)
        self.start.setChecked(True)
        self.start.setText(f"Start from {0 if setup.start is None else len(setup.start):,} designs")
        values["workers"] = self.workers
        self.fields["workers"].setVisible(self._live and not problem.compiled)
        for name, value in {**values, "n_var": problem.n_var, "n_obj": problem.n_obj}.items():
            self.fields[name].show_value(value)
        advanced = [each.name for each in setup.algorithm.parameters if each.advanced]
        advanced += ["n_var"] * self._resizable["n_var"]
        self.more.setVisible(bool(advanced))
        self.fields["n_var"].hide()
        for name in advanced:
            self.fields[name].setVisible(self.more.isChecked())

    def _show_problem(self, problem: hf.Problem) -> None:
        self._sizes_for = problem
        self.problem.setCurrentIndex(self._index_of(problem))
        self._about_problem.show_text(problem.description[:2000] or f"{_size(problem)}.")
        kind = problem.source["kind"] if problem.source else None
        self.own.setText("Edit…" if kind == "formulas" else "Your own…")
        self._resizable = {
            name: kind == "benchmark" and _can_resize(problem, name) for name in ("n_var", "n_obj")
        }
        self.fields["n_obj"].setVisible(self._resizable["n_obj"])
        front = problem.reference_front()
        for field in self.fields.values():
            if isinstance(field, WidthsField):
                field.extent = extent_of(front)

    def _index_of(self, problem: hf.Problem) -> int:
        names, source = hf.problem_names(), problem.source or {}
        if problem.name in names and (
            source.get("kind") == "benchmark" or source == hf.get_problem(problem.name).source
        ):
            return names.index(problem.name)
        known = [each.name for each in self._own]
        if problem.name in known:
            self._own[known.index(problem.name)] = problem
            return len(names) + known.index(problem.name)
        self._own.append(problem)
        self.problem.addItem(problem.name + " (yours)" * (problem.name in names))
        return self.problem.count() - 1

    def _show_algorithm(self, algorithm: hf.Algorithm) -> None:
        for parameter in self._fields_for.parameters if self._fields_for else ():
            old = self.fields.pop(parameter.name)
            old.blockSignals(True)
            old.hide()
            old.deleteLater()
        self._fields_for, self._sizes_for = algorithm, None
        self.algorithm.setCurrentText(algorithm.title)
        self._about_algorithm.show_text(algorithm.summary, algorithm.origin)
        for parameter in algorithm.parameters:
            layout = self._advanced if parameter.advanced else self._usual
            layout.addWidget(self._add(parameter_field(parameter)))
        self._order_tabs()

    def _order_tabs(self) -> None:
        parameters = self.setup.algorithm.parameters
        usual, advanced = (
            [p.name for p in parameters if p.advanced == way] for way in (False, True)
        )
        parts: list[QWidget | str] = [
            *(self.problem, self.own, self.algorithm, self.preset, self.reset),
            *usual,
            *("n_obj", "evaluations", "seed", "workers"),
            self.more,
            "n_var",
            *advanced,
        ]
        controls = [
            control
            for part in parts
            for control in (self.fields[part].controls() if isinstance(part, str) else [part])
        ]
        for earlier, later in itertools.pairwise(controls):
            QWidget.setTabOrder(earlier, later)

    def _fit_type(self) -> None:
        self.setFixedWidth(_LINES_WIDE * QFontMetrics(QApplication.font()).height())


def _can_resize(problem: hf.Problem, size: str) -> bool:
    for change in (1, -1):
        sizes = {"n_obj": problem.n_obj, size: getattr(problem, size) + change}
        try:
            hf.get_problem(problem.name, **sizes)
        except hf.InputError:
            continue
        return True
    return False


@functools.cache
def _size_of(name: str) -> str:
    return _size(hf.get_problem(name))


def _size(problem: hf.Problem) -> str:
    return f"{problem.n_obj} objectives, {problem.n_var:,} variable{'s' * (problem.n_var > 1)}"
