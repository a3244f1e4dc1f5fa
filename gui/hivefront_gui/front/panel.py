"""Sorting, filtering, thinning and marking the front, and copying or exporting chosen rows."""

import math

import numpy as np
from PySide6.QtCore import QLocale, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QApplication, QCheckBox, QLineEdit, QSpinBox, QWidget

import hivefront as hf
from hivefront import choose
from hivefront.files import table_text
from hivefront_gui.front.binding import binding_note, bounds_note
from hivefront_gui.front.filtering import Ranges, filter_text, parse_filter, rows_within
from hivefront_gui.front.model import Columns, FrontModel, columns_of, rows_with_units
from hivefront_gui.front.table import FrontTable
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import button, column, label, named, row
from hivefront_gui.model.arrays import Floats, Ints
from hivefront_gui.model.front_choice import MOST_THINNED, FrontChoice
from hivefront_gui.plots.objective_view import values_text
from hivefront_gui.plots.parallel import ParallelView
from hivefront_gui.plots.pointing import Pointer
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Hit, Marks, Scene, round_step
from hivefront_gui.story.words import counted

_FILTER_ADVICE = (
    "For the best design within the filter, make its limits constraints and solve again."
)
_MOST_AXES = 8  # beyond the objectives, the variables and then the outputs get axes if they fit
_BRUSH_STEPS = 100  # a dragged range's ends are rounded to about this part of its length
_BOLD = 12  # a mark size that parallel axes draw as a bold line


class FrontPanel(QWidget):
    """A solution is known by the evaluation that found it, so a choice lasts as a run goes on.

    selected: the solutions that the user has selected.
    passed: those left by the filter and the thinning, or None if all are.
    labels: "knee" or "compromise", for the solutions that are marked so.
    filter, count, knee, weights: the controls. `count` is the number of points to thin to.
    table, parallel: the solutions as rows, and as lines. `model` holds the rows.
    """

    choice_changed = Signal()
    export_requested = Signal()
    said = Signal(str)  # for the status bar

    def __init__(self) -> None:
        super().__init__()
        self.selected: frozenset[int] = frozenset()
        self.passed: frozenset[int] | None = None
        self.labels: dict[int, str] = {}
        self._front: hf.Result | None = None
        self._problem: hf.Problem | None = None
        self._rows: Ints = np.empty(0, np.int64)  # of the front, in the table's order
        self._columns = Columns([], np.empty((0, 0)), {}, plotted=0)
        self._ranges: Ranges = {}
        self._log_scales = True

        tip = "Type ranges with commas between them, or drag along an axis"
        self.filter = named(QLineEdit(clearButtonEnabled=True), "Filter", tip)
        self.count = QSpinBox(maximum=MOST_THINNED, prefix="Thin to ")
        named(self.count, "Thinning", "Keep so many evenly spread points")
        self.count.setSpecialValueText("No thinning")
        self.count.setKeyboardTracking(False)
        self.knee = named(QCheckBox("Knee"), "Knee", "Mark where the front bulges most")
        tip = "A weight for each objective marks the best compromise among the listed rows"
        self.weights = named(QLineEdit(), "Weights", tip)
        self.weights.setMaximumWidth(125)
        self.weights.setMinimumWidth(40)
        self.filter.setMinimumWidth(130)
        self.copy = button("Copy", self.copy_rows, "Copy the rows, to paste into a spreadsheet")
        self.export = button("Export…", self.export_requested.emit)
        self.note = label(tone="muted", wrap=True)
        self.error = label(tone="error", wrap=True)
        self.model = FrontModel()
        self.table = FrontTable(self.model)
        self._pointer = Pointer()
        self.parallel = ParallelView("Ranges of the front", self._pointer, brushable=True)

        controls = row((self.filter, 1), self.count, self.knee, self.weights)
        solutions = column((self.table, 6), (self.parallel, 5), spacing=2)
        footer = row((self.note, 1), self.copy, self.export)
        self.setLayout(column(controls, self.error, (solutions, 1), footer, margin=4, spacing=4))
        self.error.hide()
        self._connect()

    def start_over(self, problem: hf.Problem) -> None:
        """Forget the selection, and filters that name another problem's columns."""
        old = self._front
        self._front = None
        self._problem = problem
        self.model.units = problem.units
        self.parallel.units = problem.units
        self.selected = frozenset()
        self.passed = None
        self.labels = {}
        if old and (old.objectives != problem.objectives or old.variables != problem.variables):
            self.filter.clear()
            self.weights.clear()
        self.filter.setPlaceholderText(f"Filter, as {problem.objectives[0]} <= 10")
        self.weights.setPlaceholderText(f"Weights, as 2{' 1' * (problem.n_obj - 1)}")
        self.model.show_rows([], np.empty((0, 0)), {})
        self.parallel.titles = ()
        self.parallel.show_scene(Scene(), None)
        self.parallel.zoom.show_all()
        self.note.clear()
        self.error.hide()
        self.copy.setEnabled(False)
        self.export.setEnabled(False)
        self.choice_changed.emit()

    def current_choice(self) -> FrontChoice:
        return FrontChoice(
            filter=self.filter.text(),
            count=self.count.value(),
            knee=self.knee.isChecked(),
            weights=self.weights.text(),
            selected=self.selected,
        )

    def show_choice(self, choice: FrontChoice) -> None:
        if choice == self.current_choice():
            return
        self.selected = choice.selected
        with QSignalBlocker(self.filter), QSignalBlocker(self.count):
            self.filter.setText(choice.filter)
            self.count.setValue(choice.count)
        with QSignalBlocker(self.knee), QSignalBlocker(self.weights):
            self.knee.setChecked(choice.knee)
            self.weights.setText(choice.weights)
        self._refresh()

    def show_front(self, front: hf.Result) -> None:
        old = self._front
        self._front = front
        if old is None or old.invalid != front.invalid or not np.array_equal(old.F, front.F):
            self._refresh()
        if old is None and self.selected:  # as in a workspace that has just been opened
            self._scroll_to(min(self.selected))

    def use_log_scales(self, logarithmic: bool) -> None:
        self._log_scales = logarithmic
        self._refresh()

    def select(self, solution: int | None) -> None:
        self.selected = frozenset() if solution is None else frozenset([solution])
        self._refresh()
        if solution is not None:
            self._scroll_to(solution)

    def chosen_rows(self) -> Ints:
        """Return the front's selected rows or, if there are none, all that are listed."""
        selected = self._rows[self._selected_places()]
        return selected if len(selected) else self._rows

    def chosen(self) -> tuple[hf.Result, Ints]:
        assert self._front
        return self._front, self.chosen_rows()

    def copy_rows(self) -> None:
        if self._front is None:
            return
        chosen = self.chosen_rows()
        decimal_comma = QLocale.system().decimalPoint() == ","
        rows = rows_with_units(self._front, chosen, self.model.units)
        text = table_text(rows, "\t", decimal_comma)
        QApplication.clipboard().setText(text)
        self.said.emit(f"Copied {counted(len(chosen), 'solution')}.")

    def _connect(self) -> None:
        self.filter.editingFinished.connect(self._refresh)
        self.filter.textChanged.connect(self._refresh_if_cleared)
        self.count.valueChanged.connect(self._refresh)
        self.knee.toggled.connect(self._show_new_label)
        self.weights.textChanged.connect(self._show_new_label)
        self.table.sorting_changed.connect(self._refresh)
        self.table.user_selected.connect(self._take_selection)
        shortcut = QShortcut(QKeySequence.StandardKey.Copy, self.table, self.copy_rows)
        shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        self.parallel.brushed.connect(self._filter_by_range)
        self._pointer.clicked.connect(self._select_line)
        self._pointer.describe = self._describe_line
        themes.changed.connect(self._refresh)

    def _refresh(self) -> None:
        """Apply all the controls to the front."""
        front = self._front
        if front is None:
            return
        self._columns = columns_of(front)
        names, values, choices, _ = self._columns
        errors: list[str] = []
        try:
            self._ranges = parse_filter(self.filter.text(), names, choices, self.model.units)
        except hf.InputError as error:
            self._ranges = {}
            errors.append(str(error))
        rows = rows_within(self._ranges, values)
        if self.count.value():
            rows = rows[choose.thin(front.F[rows], self.count.value())]
        rows = self.table.sorted_rows(rows, values)
        self._rows = rows

        listed = front.found[rows].tolist()
        row_labels = self._label_rows(front.F[rows], errors)
        self.labels = {listed[place]: text for place, text in row_labels.items()}
        self.passed = frozenset(listed) if len(rows) < len(values) else None
        self.error.setText(" ".join(errors))
        self.error.setVisible(bool(errors))
        self.model.choices = choices
        self.model.choose_formats(values)
        self.table.fill(names, values[rows], row_labels, self._selected_places())
        self.table.fit_columns(names, values)
        self._show_chosen(front)

    def _label_rows(self, F: Floats, errors: list[str]) -> dict[int, str]:
        """Find the knee and the compromise among the rows of `F`. Add to `errors` if that fails."""
        labels: dict[int, str] = {}
        if len(F) == 0 or self._problem is None:
            return labels
        maximize = self._problem.maximize
        if self.knee.isChecked():
            knee = choose.knee(F, maximize)
            if knee is None:
                errors.append("This front has no knee: it does not bulge toward the ideal.")
            else:
                labels[knee] = "knee"
        words = self.weights.text().replace(", ", " ").replace(":", " ").split()
        if words:
            try:
                best = choose.compromise(F, [float(word) for word in words], maximize)
                labels[best] = "knee, compromise" if best in labels else "compromise"
            except ValueError:
                errors.append(f"Give {F.shape[1]} weights, with spaces between them.")
        return labels

    def _selected_places(self) -> Ints:
        """Return where in the table the selected solutions are."""
        assert self._front
        return np.flatnonzero(np.isin(self._front.found[self._rows], list(self.selected)))

    def _show_chosen(self, front: hf.Result) -> None:
        self._draw_lines(front)
        chosen = len(self.chosen_rows())
        if chosen == len(front.F):
            count = counted(chosen, "solution")
            self.export.setText("Export…")
        else:
            count = f"{chosen:,} of {counted(len(front.F), 'solution')}"
            self.export.setText(f"Export {counted(chosen, 'row')}…")
        remarks = " ".join(filter(None, [f"{count}.", *self._remarks(front)]))
        self.note.setText("\n".join([remarks, *front.notes()]))
        self.copy.setEnabled(chosen > 0)
        self.export.setEnabled(chosen > 0)
        self.choice_changed.emit()

    def _remarks(self, front: hf.Result) -> list[str]:
        rows = self.chosen_rows()
        remarks = []
        if len(rows) < len(self._rows) < len(front.F):
            remarks.append(f"{len(self._rows):,} are listed.")
        remarks.append(binding_note(front, rows))
        if len(rows) == 1 and self._problem:
            remarks.append(bounds_note(self._problem, front.X[rows[0]]))
        if self._ranges and self._problem and self._problem.reference_front() is None:
            remarks.append(_FILTER_ADVICE)
        return remarks

    def _draw_lines(self, front: hf.Result) -> None:
        theme = themes.current
        names, values, _, plotted = self._columns
        axes = _count_axes(front, plotted)
        values = values[:, :axes]
        listed = np.isin(np.arange(len(values)), self._rows)
        labelled = np.isin(front.found, list(self.labels))
        selected = np.isin(front.found, list(self.selected))
        marks = [
            Marks(values[~listed], theme.true_front, size=1, opacity=0.3),
            Marks(values[listed], theme.grid, size=1, kind="row", keys=front.found[listed]),
            Marks(values[labelled], theme.good, size=_BOLD),
            Marks(values[selected], theme.scout, size=_BOLD),
        ]
        self.parallel.titles = names[:axes]
        self.parallel.choices = front.choices
        self.parallel.ranges = self._ranges
        logarithmic = choose.spans_decades(values)
        if self._problem and axes > len(front.objectives):
            logarithmic[len(front.objectives) + np.flatnonzero(self._problem.log)] = True
        scales = Scales(logarithmic if self._log_scales else ())
        self.parallel.scales = scales
        self.parallel.show_scene(Scene(marks=marks), scales.box_around([values], axes, margin=0.04))

    def _show_new_label(self) -> None:
        self._refresh()
        if self.labels:
            self._scroll_to(list(self.labels)[-1])

    def _scroll_to(self, solution: int) -> None:
        if self._front:
            places = np.flatnonzero(self._front.found[self._rows] == solution)
            if len(places):
                index = self.model.index(int(places[0]), 0)
                self.table.scrollTo(index, FrontTable.ScrollHint.PositionAtCenter)

    def _take_selection(self, places: list[int]) -> None:
        if self._front:
            self.selected = frozenset(self._front.found[self._rows[places]].tolist())
            self._show_chosen(self._front)

    def _refresh_if_cleared(self, text: str) -> None:
        if not text:
            self._refresh()

    def _select_line(self, hit: Hit | None) -> None:
        self.select(hit.key if hit else None)

    def _describe_line(self, hit: Hit) -> str:
        model = self.model
        return values_text(
            self.parallel.titles, hit.point, choices=model.choices, units=model.units
        )

    def _filter_by_range(self, axis: int, dragged: tuple[float, float] | None) -> None:
        """Write the range that the user has dragged along an axis into the filter."""
        if self._front is None:
            return
        ranges = dict(self._ranges)
        ranges.pop(axis, None)
        if dragged and dragged[0] < dragged[1]:
            low, high = dragged
            ranges[axis] = _rounded(low, high, axis in self.parallel.scales.log)
        self.filter.setText(filter_text(ranges, self._columns.names, self._columns.choices))
        self._refresh()


def _rounded(low: float, high: float, logarithmic: bool) -> tuple[float, float]:
    if logarithmic and high > 2 * low:
        return float(f"{low:.2g}"), float(f"{high:.2g}")
    step = round_step((high - low) / _BRUSH_STEPS)
    decimals = -math.floor(math.log10(step))
    return round(low, decimals), round(high, decimals)


def _count_axes(front: hf.Result, plotted: int) -> int:
    objectives = len(front.objectives)
    for axes in (plotted, objectives + len(front.variables)):
        if axes <= _MOST_AXES:
            return axes
    return objectives
