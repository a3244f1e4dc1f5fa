"""A table of text that is quick to fill, however long it is."""

from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QTableView

from hivefront_gui.kit.theme import themes

_WIDEST = 24  # lines' heights


class _Rows(QAbstractTableModel):
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    muted: Collection[int] = ()

    def rowCount(self, parent: Any = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: Any = None) -> int:
        return len(self.header)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        across = orientation == Qt.Orientation.Horizontal and section < len(self.header)
        return self.header[section] if across and role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: Any, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.ForegroundRole and index.row() in self.muted:
            return QColor(themes.current.muted)
        return None


class TextTable(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.texts = _Rows(self)
        self.setModel(self.texts)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()

    def show_cells(self, cells: Sequence[Sequence[str]], muted: Collection[int] = ()) -> None:
        """The first row is the header. In a table of the same shape, the selection stays."""
        texts, metrics = self.texts, self.fontMetrics()
        reshaped = (cells[0], len(cells) - 1) != (texts.header, len(texts.rows))
        if reshaped:
            texts.beginResetModel()
        texts.header, texts.rows, texts.muted = cells[0], cells[1:], muted
        if reshaped:
            texts.endResetModel()
        self.verticalHeader().setDefaultSectionSize(metrics.height() + 6)
        for place, column in enumerate(zip(*cells, strict=True)):
            width = metrics.horizontalAdvance(max(column, key=len)) + 1.5 * metrics.height()
            self.setColumnWidth(place, round(min(width, _WIDEST * metrics.height())))
        self.viewport().update()
