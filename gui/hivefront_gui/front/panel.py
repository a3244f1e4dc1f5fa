"""Sorting, filtering, thinning and marking the front, and taking the chosen rows away."""

import math
from typing import Any

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QLocale, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QSpinBox, QTableView, QWidget

import hivefront as hf
from hivefront import choose
from hivefront.files import front_rows, table_text
from hivefront_gui.front.filtering import Ranges, filter_text, parse_filter
from hivefront_gui.front.model import FrontModel, columns_of
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, column, label, named, row
from hivefront_gui.plots.objective_view import value_text, values_text
from hivefront_gui.plots.parallel import ParallelView
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.scene import Box, Hit, Marks, Scene, evenly, round_step

_MOST_AXES, _MOST_FITTED, _MOST_THINNED = 8, 12, 1000


class FrontPanel(QWidget):
    """Solutions are known by the evaluation that found them, so a choice outlives new frames."""

    choice_changed = Signal()
    export_requested = Signal()
    said = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.selected: frozenset[int] = frozenset()
        self.passed: frozenset[int] | None = None
        self.labels: dict[int, str] = {}
        self._front: hf.Result | None = None
        self._maximize: Any = False
        self._rows: Any = np.empty(0, int)  # of the front, as listed
        self._ranges: Ranges = {}
        self._listing = False

        tip = "Type ranges with commas between them, or drag along an axis"
        self.filter = named(QLineEdit(clearButtonEnabled=True), "Filter", tip)
        self.count = QSpinBox(maximum=_MOST_THINNED, prefix="Thin to ")
        named(self.count, "Thinning", "Keep so many evenly spread points")
        self.count.setSpecialValueText("No thinning")
        self.count.setKeyboardTracking(False)
        self.knee = named(QCheckBox("Knee"), "Knee", "Mark where the front bulges most")
        tip = "A weight for each objective marks the best compromise"
        self.weights = named(QLineEdit(placeholderText="Weights, as 2 1"), "Weights", tip)
        self.weights.setMaximumWidth(130)
        self.copy = button("Copy", self.copy_rows, "Copy the rows, to paste into a spreadsheet")
        self.export = button("Export…", self.export_requested.emit)
        self.note, self.error = label(tone="muted", wrap=True), label(tone="error", wrap=True)

        self.model, self.table, self._pointer = FrontModel(), QTableView(), Pointer()
        self._prepare_table()
        self.parallel = ParallelView("Ranges of the front", self._pointer, brushable=True)
        controls = row((self.filter, 1), self.count, self.knee, self.weights)
        footer = row((self.note, 1), self.copy, self.export)
        lists = row((self.table, 1), (self.parallel, 1))
        self.setLayout(column(controls, self.error, (lists, 1), footer, margin=4, spacing=4))
        self.error.hide()
        for signal in (self.filter.editingFinished, self.weights.textChanged, self.knee.toggled):
            signal.connect(self._list)
        for signal in (self.weights.textChanged, self.knee.toggled):
            signal.connect(self._show_mark)
        self.filter.textChanged.connect(self._notice_clearing)
        self.count.valueChanged.connect(self._list)
        self.parallel.brushed.connect(self._brush)
        self._pointer.clicked.connect(self._click)
        self._pointer.describe = lambda hit: values_text(
            self.parallel.titles, hit.point, choices=self.model.choices
        )
        themes.changed.connect(self._list)

    def start_over(self, problem: hf.Problem) -> None:
        """Forget the selection, and filters that name another problem's columns."""
        front, self._front, self._maximize = self._front, None, problem.maximize
        self.selected, self.passed, self.labels = frozenset(), None, {}
        if front and (front.objectives, front.variables) != (problem.objectives, problem.variables):
            self.filter.clear()
            self.weights.clear()
        self.filter.setPlaceholderText(f"Filter, as {problem.objectives[0]} <= 10")
        self.model.show_rows([], np.empty((0, 0)), {})
        self.parallel.titles = ()
        self.parallel.show_scene(Scene(), None)
        self.note.clear()
        self.error.hide()
        for control in (self.copy, self.export):
            control.setEnabled(False)

    def show_front(self, front: hf.Result) -> None:
        old, self._front = self._front, front
        if old is None or old.invalid != front.invalid or not np.array_equal(old.F, front.F):
            self._list()

    def select(self, found: int | None) -> None:
        self.selected = frozenset(() if found is None else (found,))
        self._list()
        self._scroll_to(found)

    def _show_mark(self) -> None:
        self._scroll_to(next(reversed(self.labels), None))

    def _scroll_to(self, found: int | None) -> None:
        if self._front and (places := np.flatnonzero(self._front.found[self._rows] == found)).size:
            self.table.scrollTo(self.model.index(int(places[0]), 0))

    def chosen_rows(self) -> Any:
        """The selected rows, or if there are none, all that are listed."""
        assert self._front
        selected = self._rows[np.isin(self._front.found[self._rows], list(self.selected))]
        return selected if len(selected) else self._rows

    def copy_rows(self) -> None:
        if self._front:
            rows = front_rows(self._front, self.chosen_rows())
            decimal_comma = QLocale.system().decimalPoint() == ","
            QApplication.clipboard().setText(table_text(rows, "\t", decimal_comma))
            self.said.emit(f"Copied {_solutions(len(rows) - 1)}.")

    def choice(self) -> tuple[hf.Result, Any]:
        assert self._front
        return self._front, self.chosen_rows()

    def _prepare_table(self) -> None:
        table = self.table
        table.setModel(self.model)
        table.setAccessibleName("The front")
        table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        table.setTabKeyNavigation(False)
        table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 4)
        header = table.horizontalHeader()
        header.setDefaultSectionSize(table.fontMetrics().horizontalAdvance("-0.000000000 0"))
        header.setSortIndicatorShown(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self._list)
        header.sectionPressed.disconnect()  # or sorting would select every row
        table.selectionModel().selectionChanged.connect(self._take_selection)
        shortcut = QShortcut(QKeySequence.StandardKey.Copy, table, self.copy_rows)
        shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)

    def _list(self) -> None:
        if (front := self._front) is None:
            return
        (names, values), complaints = columns_of(front), []
        try:
            self._ranges = parse_filter(self.filter.text(), names, front.choices)
        except hf.InputError as error:
            self._ranges, complaints = {}, [str(error)]
        passes = np.ones(len(values), bool)
        for place, (low, high) in self._ranges.items():
            passes &= (values[:, place] >= low) & (values[:, place] <= high)
        rows = np.flatnonzero(passes)
        if self.count.value():
            rows = rows[choose.thin(front.F[rows], self.count.value())]
        header = self.table.horizontalHeader()
        keys = values[rows, min(header.sortIndicatorSection(), len(names) - 1)]
        falling = header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder
        self._rows = rows = rows[np.argsort(-keys if falling else keys, kind="stable")]
        marks = self._marks(front.F[rows], complaints)
        self.labels = {int(front.found[rows[place]]): text for place, text in marks.items()}
        self.passed = frozenset(front.found[rows].tolist()) if len(rows) < len(values) else None
        self.error.setText(" ".join(complaints))
        self.error.setVisible(bool(complaints))
        self._listing = True
        self.model.choices = self.parallel.choices = front.choices
        self.model.show_rows(names, values[rows], marks)
        self._fit_columns(names, values)
        metrics = self.table.fontMetrics()
        widest = max(map(metrics.horizontalAdvance, [str(len(rows)), *marks.values()]))
        self.table.verticalHeader().setFixedWidth(round(1.2 * widest) + metrics.height())
        self.table.updateGeometries()  # or the wider header would cover the first digits
        selection = QItemSelection()
        for place in np.flatnonzero(np.isin(front.found[rows], list(self.selected))).tolist():
            selection.select(self.model.index(place, 0), self.model.index(place, len(names) - 1))
        self.table.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.Select)
        self._listing = False
        self._show_choice()

    def _fit_columns(self, names: list[str], values: Any) -> None:
        """Narrow columns leave room for the later ones."""
        metrics, sample = self.table.fontMetrics(), evenly(values, 20)
        for place, name in enumerate(names[:_MOST_FITTED]):
            texts = name, *(value_text(name, each, self.model.choices) for each in sample[:, place])
            width = metrics.horizontalAdvance(max(texts, key=len)) + 1.2 * metrics.height()
            self.table.setColumnWidth(place, round(min(width, 12 * metrics.height())))

    def _marks(self, F: Any, complaints: list[str]) -> dict[int, str]:
        marks = {}
        if self.knee.isChecked() and len(F):
            if (place := choose.knee(F, self._maximize)) is None:
                complaints.append("This front has no knee: it does not bulge toward the ideal.")
            else:
                marks[place] = "knee"
        if (words := self.weights.text().replace(", ", " ").replace(":", " ").split()) and len(F):
            try:
                place = choose.compromise(F, [float(word) for word in words], self._maximize)
                marks[place] = "knee, compromise" if place in marks else "compromise"
            except ValueError:
                complaints.append(f"Give {F.shape[1]} weights, with spaces between them.")
        return marks

    def _show_choice(self) -> None:
        assert self._front
        front, theme, (names, values) = self._front, themes.current, columns_of(self._front)
        axes = len(names) if len(names) <= _MOST_AXES else len(front.objectives)
        values, listed = values[:, :axes], np.isin(np.arange(len(values)), self._rows)
        marks = [
            Marks(values[~listed], theme.true_front, 1, opacity=0.3),
            Marks(values[listed], theme.grid, 1, kind="row", keys=front.found[listed]),
            Marks(values[np.isin(front.found, list(self.labels))], theme.good, 12),
            Marks(values[np.isin(front.found, list(self.selected))], theme.scout, 12),
        ]
        self.parallel.titles, self.parallel.ranges = names[:axes], self._ranges
        self.parallel.show_scene(Scene(marks=marks), Box.around([values], axes, 0.04))
        chosen = len(self.chosen_rows())
        count = f"{chosen:,} of " * (chosen < len(values)) + _solutions(len(values))
        self.note.setText(" ".join([f"{count}.", *front.notes()]))
        self.export.setText("Export…" if chosen == len(values) else f"Export {chosen:,}…")
        for control in (self.copy, self.export):
            control.setEnabled(chosen > 0)
        self.choice_changed.emit()

    def _take_selection(self) -> None:
        if self._front and not self._listing:
            spans = self.table.selectionModel().selection().toList()
            places = [place for span in spans for place in range(span.top(), span.bottom() + 1)]
            self.selected = frozenset(self._front.found[self._rows[places]].tolist())
            self._show_choice()

    def _notice_clearing(self, text: str) -> None:
        if not text:
            self._list()

    def _click(self, hit: Hit | None) -> None:
        self.select(hit.key if hit else None)

    def _brush(self, axis: int, span: tuple[float, float] | None) -> None:
        if self._front:
            ranges = {place: each for place, each in self._ranges.items() if place != axis}
            if span and span[1] > span[0]:
                digits = -math.floor(math.log10(round_step((span[1] - span[0]) / 100)))
                ranges[axis] = round(float(span[0]), digits), round(float(span[1]), digits)
            names = columns_of(self._front)[0]
            self.filter.setText(filter_text(ranges, names, self._front.choices))
            self._list()


def _solutions(count: int) -> str:
    return f"{count:,} solution{'s' * (count != 1)}"
