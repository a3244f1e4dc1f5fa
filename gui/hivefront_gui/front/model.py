"""The rows of the front's table: objectives first, then variables and outputs."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

import hivefront as hf
from hivefront_gui.plots.objective_view import Choices, value_text

Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_DISPLAY, _ALIGNMENT = Qt.ItemDataRole.DisplayRole, Qt.ItemDataRole.TextAlignmentRole
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


def columns_of(front: hf.Result) -> tuple[list[str], Any]:
    names = [*front.objectives, *front.variables, *front.outputs]
    names += ["violation"] * bool(front.violation.any())
    columns = front.F, front.X, *front.outputs.values(), front.violation
    return names, np.column_stack(columns)[:, : len(names)]


class FrontModel(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self._names: list[str] = []
        self._values: Any = np.empty((0, 0))
        self._labels: Mapping[int, str] = {}
        self.choices: Choices = {}

    def show_rows(self, names: list[str], values: Any, labels: Mapping[int, str]) -> None:
        self.beginResetModel()
        self._names, self._values, self._labels = names, values, labels
        self.endResetModel()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._values)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._names)

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            value = self._values[index.row(), index.column()]
            return value_text(self._names[index.column()], value, self.choices)
        return _RIGHT if role == _ALIGNMENT else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self._names[section] if section < len(self._names) else None
        return self._labels.get(section, str(section + 1))
