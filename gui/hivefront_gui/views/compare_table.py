"""The table of runs in the Compare view."""

import math
from collections.abc import Collection, Sequence

from PySide6.QtCore import QPointF, QSignalBlocker, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from hivefront.files import SavedRun
from hivefront_gui.kit.theme import run_style, themes
from hivefront_gui.plots.painting import draw_shape

_HEADER = "Run", "How it differs", "Evaluations", "IGD", "HV", "Points"
_THINNED = "As in a study, a large front is first thinned to 100 points, or 150 from 3 objectives."
_TIPS = {
    "IGD": f"The mean distance from the true front to this one. Smaller is better.\n{_THINNED}",
    "HV": f"The share of a box that this front dominates. Larger is better.\n{_THINNED}",
}
_NAME, _DIFFERENCE, _EVALUATIONS, _FIRST_SCORE = range(4)  # columns
_ICON_SIDE = 48  # pixels
_ICON_MARK = 28


class RunTable(QTableWidget):
    """A row for each run. Its `itemChanged` signal reports only the user's edits.

    runs: in the order of the rows.
    """

    def __init__(self) -> None:
        super().__init__(0, len(_HEADER))
        self.runs: Sequence[SavedRun] = ()
        self.setAccessibleName("Runs")
        self.setHorizontalHeaderLabels(_HEADER)
        for column, tip in _TIPS.items():
            if item := self.horizontalHeaderItem(_HEADER.index(column)):
                item.setToolTip(tip)
        self.setTabKeyNavigation(False)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        header = self.horizontalHeader()
        header.setTextElideMode(Qt.TextElideMode.ElideRight)
        header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        header.setSectionResizeMode(_DIFFERENCE, QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.verticalHeader().hide()

    def show_runs(
        self, runs: Sequence[SavedRun], unticked: Collection[str], unpinned: SavedRun | None
    ) -> None:
        """The user can rename any run but the `unpinned` one."""
        self.runs = runs
        with QSignalBlocker(self):
            self.setRowCount(len(runs))
            for row, run in enumerate(runs):
                items = [QTableWidgetItem() for _ in _HEADER]
                name = items[_NAME]
                name.setText(run.name)
                name.setIcon(_icon(run))
                ticked = run.name not in unticked
                name.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
                items[_EVALUATIONS].setText(_evaluations_text(run))
                for column, item in enumerate(items):
                    if column != _NAME or run is unpinned:
                        item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                    self.setItem(row, column, item)
            if self.currentRow() < 0:
                self.setCurrentCell(len(runs) - 1, _NAME)

    def selected(self) -> SavedRun | None:
        row = self.currentRow()
        return self.runs[row] if 0 <= row < len(self.runs) else None

    def select(self, run: SavedRun) -> None:
        self.setCurrentCell(self.runs.index(run), _NAME)

    def is_ticked(self, run: SavedRun) -> bool:
        return self._cell(run, _NAME).checkState() == Qt.CheckState.Checked

    def typed_name(self, run: SavedRun) -> str:
        return self._cell(run, _NAME).text().strip()

    def difference(self, run: SavedRun) -> str:
        return self._cell(run, _DIFFERENCE).text()

    def show_difference(self, run: SavedRun, text: str) -> None:
        with QSignalBlocker(self):
            self._cell(run, _DIFFERENCE).setText(text)

    def show_scores(self, run: SavedRun, scores: Sequence[float]) -> None:
        """A NaN leaves its cell empty."""
        with QSignalBlocker(self):
            for column, score in enumerate(scores, _FIRST_SCORE):
                self._cell(run, column).setText("" if math.isnan(score) else f"{score:.4g}")

    def _cell(self, run: SavedRun, column: int) -> QTableWidgetItem:
        item = self.item(self.runs.index(run), column)
        assert item
        return item


def _evaluations_text(run: SavedRun) -> str:
    recording = run.recording
    spent = f"{recording.reached.evaluations:,}"
    return spent if recording.finished else f"{spent} of\n{recording.setup.evaluations:,}"


def _icon(run: SavedRun) -> QIcon:
    colour, shape = run_style(run.colour)
    pixmap = QPixmap(_ICON_SIDE, _ICON_SIDE)
    pixmap.fill(Qt.GlobalColor.transparent)
    centre = QPointF(_ICON_SIDE / 2, _ICON_SIDE / 2)
    halo = themes.current.canvas
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_shape(painter, centre, shape, _ICON_MARK, colour, hollow=False, halo=halo)
    return QIcon(pixmap)
