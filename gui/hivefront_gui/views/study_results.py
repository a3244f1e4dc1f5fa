"""What the Study view shows of one study: a picture above a table."""

from collections.abc import Sequence

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter, QTabBar, QTabWidget

import hivefront as hf
from hivefront.indicators import TITLES, heading
from hivefront.studies import StudyResults
from hivefront_gui.kit.background import Background
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.text_table import TextTable
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import column, holder, label, named, row
from hivefront_gui.model.study_report import (
    MOST_CURVES,
    TABLES,
    StudyReport,
    describe_study,
    report_on,
)
from hivefront_gui.plots.box_chart import BoxChart, Group
from hivefront_gui.plots.curve_chart import CurveChart, Series
from hivefront_gui.plots.fronts_view import FrontsView
from hivefront_gui.plots.pictures import Figure

_LONGEST_NOTE = 400
_RUNS_COLUMN = 2  # of the summary table; it is empty in a row of published results


class StudyResultsView(QSplitter):
    """
    results: the study's runs so far.
    report: what is drawn. It follows `results` after a moment.
    reporting: makes the report, away from the window's thread.
    indicator, problem: choose what the pictures show.
    pictures: the tabs that hold `boxes`, `bands` and `fronts`.
    tables: the tabs that choose what `table` holds. `note` explains it.
    """

    watch_requested = Signal(object)  # a Setup

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.results: StudyResults | None = None
        self.report: StudyReport | None = None
        self.reporting = Background("report")
        self._chosen: int | None = None  # the contender in the table's selected row
        self.indicator = Picker("Indicator")
        self.problem = Picker("Problem to plot", 10)
        self.pictures = QTabWidget(documentMode=True)
        self.boxes = BoxChart("Box plots")
        self.boxes.dot_hint = "Click to watch this run"
        self.bands = CurveChart("Convergence")
        self.fronts = FrontsView()
        self.tables = named(QTabBar(), "Tables")
        self.table = TextTable("Results")
        self.note = label(tone="muted", wrap=True)
        self._arrange()

        self.reporting.done.connect(self._take_report)
        self.indicator.activated.connect(self._request_report)
        self.problem.activated.connect(self._request_report)
        self.tables.currentChanged.connect(self._request_report)
        themes.changed.connect(self._draw)
        self.table.activated.connect(self._watch_cell)
        self.table.selectionModel().currentRowChanged.connect(self._choose_row)
        self.boxes.dot_clicked.connect(self._watch_dot)

    def show_results(self, results: StudyResults | None) -> None:
        same_study = results and self.results and results.study is self.results.study
        self.results = results
        if not same_study:
            self.reporting.cancel()
            self.report = None
            self._chosen = None
            self.indicator.clear()
            self.problem.clear()
            if results:
                self.indicator.addItems([TITLES[name] for name in results.indicators])
                self.problem.addItems(results.study.problem_labels)
        self.setVisible(results is not None)
        self._request_report()

    def report_to_export(self) -> StudyReport:
        if self.report is None:
            raise hf.HivefrontError("There is nothing to export yet. Run a study first.")
        return self.report

    def figure(self) -> Figure:
        title = describe_study(self.report_to_export().results.study)
        page = self.pictures.currentWidget()
        if page is self.bands or page is self.fronts:
            return Figure(page, title)
        return Figure(self.boxes, title, "A dot is one run. A box holds the middle half of them.")

    def _arrange(self) -> None:
        scrolling_boxes = QScrollArea(widgetResizable=True)
        scrolling_boxes.setFrameShape(QFrame.Shape.NoFrame)
        scrolling_boxes.setWidget(self.boxes)
        self.pictures.addTab(scrolling_boxes, "Box plots")
        self.pictures.addTab(self.bands, "Convergence")
        self.pictures.addTab(self.fronts, "Fronts")
        self.pictures.setCornerWidget(holder(row(self.indicator, label("on"), self.problem)))
        for name in TABLES:
            self.tables.addTab(name)
        self.tables.setDrawBase(False)
        lower_part = column(row(self.tables, None), (self.table, 1), self.note, spacing=2)
        self.addWidget(self.pictures)
        self.addWidget(holder(lower_part))
        self.setSizes([600, 400])

    def _request_report(self) -> None:
        if not self.results:
            return
        results = self.results.copy()
        indicator = results.indicators[self.indicator.currentIndex()]
        problem = self.problem.currentIndex()
        table = TABLES[self.tables.currentIndex()]
        chosen = self._chosen
        self.reporting.submit_next(
            lambda request: report_on(results, indicator, problem, table, chosen)
        )

    def _take_report(self, report: StudyReport) -> None:
        self.report = report
        self._draw()

    def _draw(self) -> None:
        report = self.report
        if report is None:
            return
        study = report.results.study
        colours = _colours_of(report)
        self._draw_table(report)
        groups = [Group(*each) for each in zip(study.labels, report.values, colours, strict=True)]
        problem = study.problem_labels[report.problem]
        self.boxes.show_groups(f"{problem}: {heading(report.indicator)}", groups)
        self._draw_bands(report, colours)
        self.fronts.show_fronts(
            report.fronts,
            names=[study.labels[contender] for contender in report.pair],
            colours=[colours[contender] for contender in report.pair],
        )

    def _draw_table(self, report: StudyReport) -> None:
        table = report.table
        note = table.note[:_LONGEST_NOTE]
        published = set()
        if table.jobs:
            note += " Double-click a best, worst or median value to watch that run."
            published = {at for at, cells in enumerate(table.rows) if cells[_RUNS_COLUMN] == ""}
        self.table.show_cells(report.cells, published)
        self.note.setText(note)

    def _draw_bands(self, report: StudyReport, colours: Sequence[str]) -> None:
        labels = report.results.study.labels
        chart = self.bands
        chart.title = f"{TITLES[report.curve_indicator]}: median and middle half of the seeds"
        if len(labels) > MOST_CURVES:
            chart.title += f", for the first and the {MOST_CURVES - 1} best or chosen settings"
        chart.logarithmic = report.curve_indicator == "igd"
        chart.x_title = "Evaluations"
        chart.series = [
            Series(
                curve.evaluations,
                curve.median,
                colours[curve.contender],
                name=labels[curve.contender],
                band=curve.middle_half,
            )
            for curve in report.curves
        ]
        chart.redraw()

    def _choose_row(self, index: QModelIndex) -> None:
        if self.report and (job := self.report.table.jobs.get((index.row(), 0))):
            self._chosen = job.contender
            self.problem.setCurrentIndex(job.problem)
            self._request_report()

    def _watch_cell(self, index: QModelIndex) -> None:
        if self.report and (job := self.report.table.jobs.get((index.row(), index.column()))):
            self.watch_requested.emit(self.report.results.study.setup(job))

    def _watch_dot(self, contender: int, run: int) -> None:
        if self.report:
            results = self.report.results
            job = results.jobs(self.report.problem, contender)[run]
            self.watch_requested.emit(results.study.setup(job))


def _colours_of(report: StudyReport) -> list[str]:
    """Give each contender a colour. Among many, only those with a curve are not grey."""
    theme = themes.current
    count = len(report.results.study.contenders)
    if count <= MOST_CURVES:
        coloured = list(range(count))
    else:
        coloured = [curve.contender for curve in report.curves]
    if count == 2:  # as in Tune, the setting under test has the first colour
        coloured.reverse()
    colours = [theme.muted] * count
    for place, contender in enumerate(coloured):
        colours[contender] = theme.of_series(place)
    return colours
