"""The form that describes a study."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QListWidgetItem, QWidget

import hivefront as hf
from hivefront.studies import Contender, Job, Study
from hivefront_gui.forms.fields import without_grouping
from hivefront_gui.kit.widgets import as_html, column, label, named
from hivefront_gui.model.runs import identity


class Checklist(QListWidget):
    """Things to tick. New ones go to the top."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.things: list[Any] = []

    def put(self, place: int, text: str, thing: Any, ticked: bool) -> None:
        item = QListWidgetItem(text)
        item.setToolTip(as_html(text))
        item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
        self.things.insert(place, thing)
        self.insertItem(place, item)

    def tick_only(
        self, entries: list[tuple[str, Any]], among: Sequence[tuple[str, Any]] = ()
    ) -> None:
        """Put these on top, replacing any with their text. All but the first sit `among` others."""
        ticked = dict(entries)
        texts = dict([*entries[:1], *among]) | ticked
        self.blockSignals(True)
        for place in reversed(range(self.count())):
            self.item(place).setCheckState(Qt.CheckState.Unchecked)
            if self.item(place).text() in texts:
                self.takeItem(place)
                del self.things[place]
        for place, (text, thing) in enumerate(texts.items()):
            self.put(place, text, thing, text in ticked)
        self.blockSignals(False)
        self.scrollToTop()

    def ticked(self) -> list[Any]:
        checked = Qt.CheckState.Checked
        return [each for i, each in enumerate(self.things) if self.item(i).checkState() == checked]


class StudyForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.problems, self.contenders = Checklist("Problems"), Checklist("Settings")
        for place, name in enumerate(hf.problem_names()):
            self.problems.put(place, name, name, name == "UF1")
        for place, algorithm in enumerate(map(hf.get_algorithm, hf.algorithm_names())):
            self.contenders.put(place, algorithm.title, Contender(algorithm.name), place < 3)
        self.seeds = named(QLineEdit("30"), "Seeds", "How many; a range, as 101-130; or a list")
        self.evaluations = QLineEdit("300,000", placeholderText="each setting's own")
        self._points: int | str = "auto"
        for checklist in (self.problems, self.contenders):
            checklist.itemChanged.connect(self.changed)
        for field in (self.seeds, self.evaluations):
            field.textEdited.connect(self.changed)
        fields = QFormLayout()
        for title, field in (("Seeds", self.seeds), ("Evaluations", self.evaluations)):
            field.setAccessibleName(title)
            fields.addRow(title, field)
        self.setLayout(
            column(
                *(label("Settings", "bold"), (self.contenders, 1)),
                label(
                    "Add your own from Tune or Compare. Tests are against the first.", "muted", True
                ),
                *(label("Problems", "bold"), (self.problems, 1), fields),
            )
        )

    def study(self) -> Study:
        budget: Any = without_grouping(self.evaluations.text().strip()) or None
        return Study(
            self.problems.ticked(),
            self.contenders.ticked(),
            seeds=_parse_seeds(self.seeds.text()),
            evaluations=budget,
            points=self._points,
        )

    def show_study(self, study: Study, others: Sequence[Contender] = ()) -> None:
        budgets = [
            study.setup(Job(0, place, 0)).evaluations for place in range(len(study.contenders))
        ]
        alike = len(set(budgets)) == 1
        self.evaluations.setText(f"{budgets[0]:,}" if alike else "")
        contenders = (
            each
            if isinstance(each.evaluations, list)
            else replace(each, evaluations=None if alike else budget)
            for each, budget in zip(study.contenders, budgets, strict=True)
        )
        self.contenders.tick_only(
            list(zip(study.labels, contenders, strict=True)), [(each.name, each) for each in others]
        )
        self.problems.tick_only(
            list(
                zip(map(_title, study.problem_labels, study.problems), study.problems, strict=True)
            )
        )
        self.seeds.setText(_seeds_text(study.seeds))
        self._points = study.points


def _title(label_: str, problem: hf.Problem) -> str:
    """A changed built-in problem must not take the original's place in the list."""
    if label_ in hf.problem_names() and identity(hf.get_problem(label_)) != identity(problem):
        return f"{label_} ({problem.n_var} variables, {problem.n_obj} objectives)"
    return label_


def _parse_seeds(text: str) -> Any:
    if span := re.fullmatch(r"\s*(\d{1,10})\s*(?:-|–|to)\s*(\d{1,10})\s*", text):
        return range(int(span[1]), int(span[2]) + 1)
    return text if len(text.split()) < 2 and "," not in text else text.replace(",", " ").split()


def _seeds_text(seeds: tuple[int, ...]) -> str:
    if seeds != tuple(range(seeds[0], seeds[0] + len(seeds))):
        return ", ".join(map(str, seeds))
    return str(len(seeds)) if seeds[0] == 1 else f"{seeds[0]}-{seeds[-1]}"
