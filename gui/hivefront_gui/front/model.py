"""The rows of the front's table: objectives first, then variables and outputs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

import hivefront as hf
from hivefront.files import front_rows
from hivefront_gui.front import binding
from hivefront_gui.model.arrays import Floats, Ints
from hivefront_gui.plots.objective_view import Choices, value_text, with_unit

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_DISPLAY = Qt.ItemDataRole.DisplayRole
_ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_PLAIN_NUMBERS = 1e-4, 1e6  # a column with sizes beyond them is written with exponents


class Columns(NamedTuple):
    """
    values: a row for each solution. A column with `choices` holds the position of its choice.
    plotted: how many of the first columns may have an axis.
    """

    names: list[str]
    values: Floats
    choices: Choices
    plotted: int


def columns_of(front: hf.Result) -> Columns:
    names = [*front.objectives, *front.variables, *front.outputs]
    columns = [front.F, front.X, *front.outputs.values()]
    if front.violation.any():
        names.append("violation")
        columns.append(front.violation)
    plotted = len(names)
    choices = dict(front.choices)
    if front.constraints and front.feasible:
        choices[binding.COLUMN], places = binding.binding_column(front)
        names.append(binding.COLUMN)
        columns.append(places.astype(float))
    return Columns(names, np.column_stack(columns), choices, plotted)


def rows_with_units(
    front: hf.Result, rows: Ints | None, units: Mapping[str, str]
) -> list[Sequence[object]]:
    """Return what is copied or exported: the rows of a front's CSV, with units in the header."""
    header, *body = front_rows(front, rows)
    titles = [f"{name} ({units[name]})" if name in units else name for name in map(str, header)]
    return [titles, *body]


class FrontModel(QAbstractTableModel):
    """
    choices: for a column that holds the position of a choice, the choices' names.
    units: those of the columns that have one, by name.
    """

    def __init__(self) -> None:
        super().__init__()
        self.choices: Choices = {}
        self.units: Mapping[str, str] = {}
        self._names: list[str] = []
        self._values: Floats = np.empty((0, 0))
        self._labels: Mapping[int, str] = {}
        self._with_exponents: list[bool] = []

    def show_rows(self, names: list[str], values: Floats, labels: Mapping[int, str]) -> None:
        """A row with a label shows that in place of its number."""
        self.beginResetModel()
        self._names = names
        self._values = values
        self._labels = labels
        self.endResetModel()

    def choose_formats(self, values: Floats) -> None:
        """Take the whole front's values, so that a filter changes no column's format."""
        least, greatest = _PLAIN_NUMBERS
        sizes = np.abs(values)
        beyond = (sizes > 0) & ((sizes < least) | (sizes >= greatest))
        self._with_exponents = [bool(column.any()) for column in beyond.T]

    def title_of(self, name: str) -> str:
        return with_unit(name, self.units)

    def text_of(self, column: int, value: float) -> str:
        """The numbers of one column are written alike, so that they can be compared."""
        if self._with_exponents[column]:
            return f"{value:.4e}"
        return value_text(self._names[column], value, self.choices)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._values)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._names)

    def data(self, index: Index, role: int = _DISPLAY) -> object:
        if role == _DISPLAY:
            value = self._values[index.row(), index.column()]
            return self.text_of(index.column(), value)
        is_number = self._names[index.column()] not in self.choices
        return _RIGHT if role == _ALIGNMENT and is_number else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY
    ) -> str | None:
        if role != _DISPLAY:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.title_of(self._names[section]) if section < len(self._names) else None
        return self._labels.get(section, str(section + 1))
