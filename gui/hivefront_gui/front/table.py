"""The table that lists a front's solutions."""

from collections.abc import Mapping, Sequence

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtWidgets import QTableView

from hivefront_gui.front.model import FrontModel
from hivefront_gui.model.arrays import Floats, Ints
from hivefront_gui.plots.scene import evenly

_MOST_FITTED_COLUMNS = 12
_ROWS_MEASURED = 20  # to fit a column's width
_WIDEST_COLUMN = 12  # lines


class FrontTable(QTableView):
    """It does not sort by itself: whoever fills it asks `sorted_rows`."""

    sorting_changed = Signal()
    user_selected = Signal(object)  # the positions of the selected rows

    def __init__(self, model: FrontModel) -> None:
        super().__init__()
        self._model = model
        self._filling = False
        self.setModel(model)
        self.setAccessibleName("The front")
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setTabKeyNavigation(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        header = self.horizontalHeader()
        header.setDefaultSectionSize(self.fontMetrics().horizontalAdvance("-0.000000000 0"))
        header.setSortIndicatorShown(True)
        header.setSortIndicator(0, Qt.SortOrder.AscendingOrder)
        header.sortIndicatorChanged.connect(self.sorting_changed)
        header.sectionPressed.disconnect()  # or sorting would select every row
        self.selectionModel().selectionChanged.connect(self._report_selection)

    def sorted_rows(self, rows: Ints, values: Floats) -> Ints:
        """Order some rows of `values` by the column that the user has clicked."""
        header = self.horizontalHeader()
        column = min(header.sortIndicatorSection(), values.shape[1] - 1)
        keys = values[rows, column]
        if header.sortIndicatorOrder() == Qt.SortOrder.DescendingOrder:
            keys = -keys
        return rows[np.argsort(keys, kind="stable")]

    def fill(
        self, names: list[str], values: Floats, labels: Mapping[int, str], selected: Ints
    ) -> None:
        """`labels` and `selected` refer to rows of `values`."""
        self._filling = True
        self._model.show_rows(names, values, labels)
        metrics = self.fontMetrics()
        widest = max(map(metrics.horizontalAdvance, [str(len(values)), *labels.values()]))
        self.verticalHeader().setFixedWidth(round(1.2 * widest) + metrics.height())
        self.updateGeometries()  # or the wider header would cover the first digits
        selection = QItemSelection()
        for row in selected.tolist():
            selection.select(self._model.index(row, 0), self._model.index(row, len(names) - 1))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.Select)
        self._filling = False

    def fit_columns(self, names: Sequence[str], values: Floats) -> None:
        """Narrow columns leave room for the later ones."""
        metrics = self.fontMetrics()
        line = metrics.height()
        sample = evenly(values, _ROWS_MEASURED)
        for column, name in enumerate(names[:_MOST_FITTED_COLUMNS]):
            texts = [self._model.text_of(column, value) for value in sample[:, column]]
            width = metrics.horizontalAdvance(max(texts, key=len, default="")) + 1.2 * line
            width = max(width, metrics.horizontalAdvance(self._model.title_of(name)) + 1.6 * line)
            self.setColumnWidth(column, round(min(width, _WIDEST_COLUMN * line)))

    def _report_selection(self) -> None:
        if self._filling:
            return
        rows: list[int] = []
        for block in self.selectionModel().selection().toList():
            rows.extend(range(block.top(), block.bottom() + 1))
        self.user_selected.emit(rows)
