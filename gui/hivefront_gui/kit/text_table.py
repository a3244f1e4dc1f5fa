"""A table of text that is quick to fill, however long it is."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor, QFont
from PySide6.QtWidgets import QTableView

from hivefront_gui.kit.theme import themes

_Index = QModelIndex | QPersistentModelIndex

_WIDEST_COLUMN = 24  # in line heights
_COLUMN_PADDING = 1.5  # in line heights
_ROW_PADDING = 6  # pixels


class _TextModel(QAbstractTableModel):
    header: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    muted: Collection[int] = ()  # the numbers of the rows that are grey
    bold: Collection[tuple[int, int]] = ()  # cells, by row and column

    def rowCount(self, parent: _Index | None = None) -> int:
        return len(self.rows)

    def columnCount(self, parent: _Index | None = None) -> int:
        return len(self.header)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> str | None:
        is_column = orientation == Qt.Orientation.Horizontal and section < len(self.header)
        return self.header[section] if is_column and role == Qt.ItemDataRole.DisplayRole else None

    def data(self, index: _Index, role: int = 0) -> str | QColor | QFont | None:
        if role == Qt.ItemDataRole.DisplayRole:
            return self.rows[index.row()][index.column()]
        if role == Qt.ItemDataRole.ForegroundRole and index.row() in self.muted:
            return QColor(themes.current.muted)
        if role == Qt.ItemDataRole.FontRole and (index.row(), index.column()) in self.bold:
            font = QFont()
            font.setBold(True)
            return font
        return None


class TextTable(QTableView):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.texts = _TextModel(self)
        self.setModel(self.texts)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()

    def show_cells(
        self,
        cells: Sequence[Sequence[str]],
        muted: Collection[int] = (),
        bold: Collection[tuple[int, int]] = (),
    ) -> None:
        """The first row is the header. In a table of the same shape, the selection stays."""
        header = cells[0]
        rows = cells[1:]
        reshaped = header != self.texts.header or len(rows) != len(self.texts.rows)
        if reshaped:
            self.texts.beginResetModel()
        self.texts.header = header
        self.texts.rows = rows
        self.texts.muted = muted
        self.texts.bold = bold
        if reshaped:
            self.texts.endResetModel()
        self._fit_cells(cells)
        self.viewport().update()

    def _fit_cells(self, cells: Sequence[Sequence[str]]) -> None:
        metrics = self.fontMetrics()
        line = metrics.height()
        self.verticalHeader().setDefaultSectionSize(line + _ROW_PADDING)
        for index, column in enumerate(zip(*cells, strict=True)):
            width = metrics.horizontalAdvance(max(column, key=len)) + _COLUMN_PADDING * line
            if index < len(cells[0]) - 1:  # the last one pushes no other out of sight
                width = min(width, _WIDEST_COLUMN * line)
            self.setColumnWidth(index, round(width))
