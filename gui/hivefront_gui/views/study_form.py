"""The form that describes a study."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

import hivefront as hf
from hivefront.studies import Contender, Job, Study
from hivefront_gui.forms.fields import without_grouping
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.widgets import as_html, column, label, named
from hivefront_gui.model.recipe import papers_presets
from hivefront_gui.model.runs import identity

_FIRST_PROBLEM = "UF1"
_FIRST_ALGORITHMS = 3  # that are ticked at the start: the three papers'
_USUAL_SEEDS = 30
_USUAL_BUDGET = 300_000
_LONGEST_NAME = 60  # characters
_GIVEN_TEXT = Qt.ItemDataRole.UserRole  # a row's text before the user typed any
_SEED_RANGE = re.compile(r"\s*(\d{1,10})\s*(?:-|–|to)\s*(\d{1,10})\s*")

Value = TypeVar("Value")


class Checklist(QListWidget, Generic[Value]):
    """Rows to tick. Each has a text, and stands for a value."""

    def __init__(self, name: str, rename: Callable[[Value, str], Value] | None = None) -> None:
        """With `rename`, the user may type a row's name. It gives the value that has this name."""
        super().__init__()
        self._rename = rename
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # names differ at their ends
        self._values: list[Value] = []

    def insert_row(self, place: int, text: str, value: Value, ticked: bool) -> None:
        item = QListWidgetItem(text)
        item.setToolTip(as_html(text))
        item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        item.setData(_GIVEN_TEXT, text)
        if self._rename:
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        self._values.insert(place, value)
        self.insertItem(place, item)

    def remove_rows(self) -> None:
        self._values.clear()
        self.clear()

    def tick_only(self, ticked: Mapping[str, Value]) -> None:
        """Put rows at the top, in place of any with the same text, and untick all others."""
        with QSignalBlocker(self):
            for place in reversed(range(self.count())):
                self.item(place).setCheckState(Qt.CheckState.Unchecked)
                if self.item(place).text() in ticked:
                    self.takeItem(place)
                    del self._values[place]
            for place, (text, value) in enumerate(ticked.items()):
                self.insert_row(place, text, value, ticked=True)
        self.scrollToTop()

    def ticked(self) -> list[Value]:
        return [
            self._value_at(place)
            for place in range(self.count())
            if self.item(place).checkState() == Qt.CheckState.Checked
        ]

    def _value_at(self, place: int) -> Value:
        item = self.item(place)
        name = item.text().strip()
        if self._rename and name and item.text() != item.data(_GIVEN_TEXT):
            return self._rename(self._values[place], name)
        return self._values[place]


class StudyForm(QWidget):
    """
    problems, contenders: the lists to tick.
    baseline: picks the ticked setting that the others are tested against.
    seeds, evaluations: the text fields.
    """

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._points: int | str = "auto"  # a study from a file can set this; the form cannot
        self.problems: Checklist[hf.Problem | str] = Checklist("Problems")
        self._problems_title = label(tone="bold")
        self.contenders: Checklist[Contender] = Checklist("Settings", _renamed)
        self.baseline = Picker("Test against")
        self.seeds = named(QLineEdit(), "Seeds", "How many; a range, as 101-130; or a list")
        self.evaluations = QLineEdit(placeholderText="each setting's own")
        named(self.evaluations, "Evaluations", "The budget of every run")

        fields = QFormLayout()
        fields.addRow("Test against", self.baseline)
        fields.addRow("Seeds", self.seeds)
        fields.addRow("Evaluations", self.evaluations)
        self.setLayout(
            column(
                label("Settings", "bold"),
                (self.contenders, 1),
                label(
                    "Add your own from Tune or Compare. Double-click one to rename it.",
                    "muted",
                    wrap=True,
                ),
                self._problems_title,
                (self.problems, 1),
                fields,
            )
        )
        self.reset()
        self.problems.itemChanged.connect(self._count_problems)
        self.problems.itemChanged.connect(self.changed)
        self.contenders.itemChanged.connect(self._list_baselines)
        self.contenders.itemChanged.connect(self.changed)
        self.baseline.activated.connect(self.changed)
        self.seeds.textEdited.connect(self.changed)
        self.evaluations.textEdited.connect(self.changed)

    def reset(self) -> None:
        """List only what is built in, with the three papers' algorithms ticked."""
        self.problems.remove_rows()
        for place, name in enumerate(hf.problem_names()):
            self.problems.insert_row(place, name, name, ticked=name == _FIRST_PROBLEM)
        self._count_problems()
        self.contenders.remove_rows()
        for place, name in enumerate(hf.algorithm_names()):
            contender = _built_in_setting(name)
            self.contenders.insert_row(place, contender.name, contender, place < _FIRST_ALGORITHMS)
        self.baseline.clear()
        self._list_baselines()
        self.seeds.setText(str(_USUAL_SEEDS))
        self.evaluations.setText(f"{_USUAL_BUDGET:,}")
        self._points = "auto"

    def study(self) -> Study:
        # `Study` also reads numbers from text, and says what is wrong with it.
        seeds: Any = _split_seeds(self.seeds.text())
        budget: Any = without_grouping(self.evaluations.text().strip()) or None
        contenders = self.contenders.ticked()
        if contenders:
            contenders.insert(0, contenders.pop(self.baseline.currentIndex()))
        if budget:
            contenders = [_without_own_budget(each, budget) for each in contenders]
        problems = self.problems.ticked()
        return Study(problems, contenders, seeds=seeds, evaluations=budget, points=self._points)

    def show_study(self, study: Study) -> None:
        """Tick the study's settings and problems. All others stay listed, without a tick."""
        budget = _common_budget(study)
        self.evaluations.setText(f"{budget:,}" if budget else "")
        contenders = {}
        for contender in study.contenders:
            own_budget = contender.evaluations or study.evaluations
            contenders[_setting_text(contender)] = replace(contender, evaluations=own_budget)
        self.contenders.tick_only(contenders)
        self.baseline.clear()
        self._list_baselines()
        problems = {
            _problem_text(name, problem): problem
            for name, problem in zip(study.problem_labels, study.problems, strict=True)
        }
        self.problems.tick_only(problems)
        self._count_problems()
        self.seeds.setText(_seeds_text(study.seeds))
        self._points = study.points

    def _count_problems(self) -> None:
        """The list is long, so a ticked one may be out of sight."""
        self._problems_title.setText(f"Problems, {len(self.problems.ticked())} ticked")

    def _list_baselines(self) -> None:
        chosen = self.baseline.currentText()
        self.baseline.clear()
        self.baseline.addItems([contender.name for contender in self.contenders.ticked()])
        self.baseline.setCurrentIndex(max(self.baseline.findText(chosen), 0))


def _renamed(contender: Contender, name: str) -> Contender:
    return replace(contender, label=name[:_LONGEST_NAME])


def _setting_text(contender: Contender) -> str:
    """A run's name, such as "MOABC 2", does not say how it differs from the others."""
    if contender.edits:
        return f"{contender.name}: {contender.description}, {contender.edits_text}"
    if contender.name_describes:
        return contender.name
    return f"{contender.name}: {contender.description}"


def _built_in_setting(name: str) -> Contender:
    """Return an algorithm as in its paper, if that has the usual budget; else at its defaults."""
    algorithm = hf.get_algorithm(name)
    for preset in papers_presets(algorithm):
        if algorithm.preset(preset).evaluations == _USUAL_BUDGET:
            return Contender(name, preset=preset)
    return Contender(name)


def _without_own_budget(contender: Contender, budget: str) -> Contender:
    """A run that was extended keeps its stages, if they end at this budget."""
    own = contender.evaluations
    if isinstance(own, list) and str(own[-1]) == budget:
        return contender
    return replace(contender, evaluations=None)


def _common_budget(study: Study) -> int | None:
    """Return the budget of all runs, unless they differ, or would on another problem."""
    for contender in study.contenders:
        if contender.preset is None or contender.evaluations or study.evaluations:
            continue
        if hf.get_algorithm(contender.algorithm).preset(contender.preset).budget:
            return None
    budgets = {
        study.setup(Job(problem, contender, seed=0)).evaluations
        for problem in range(len(study.problems))
        for contender in range(len(study.contenders))
    }
    return budgets.pop() if len(budgets) == 1 else None


def _problem_text(name: str, problem: hf.Problem) -> str:
    """A changed built-in problem must not take the original's place in the list."""
    if name in hf.problem_names() and identity(hf.get_problem(name)) != identity(problem):
        return f"{name} ({problem.n_var} variables, {problem.n_obj} objectives)"
    return name


def _split_seeds(text: str) -> range | list[str] | str:
    """Return a range of seeds, a list of them, or the text of their number."""
    if match := _SEED_RANGE.fullmatch(text):
        first, last = int(match[1]), int(match[2])
        return range(first, last + 1)
    if "," in text or len(text.split()) > 1:
        return text.replace(",", " ").split()
    return text


def _seeds_text(seeds: tuple[int, ...]) -> str:
    consecutive = seeds == tuple(range(seeds[0], seeds[0] + len(seeds)))
    if not consecutive:
        return ", ".join(str(seed) for seed in seeds)
    if seeds[0] == 1:
        return str(len(seeds))
    return f"{seeds[0]}-{seeds[-1]}"
