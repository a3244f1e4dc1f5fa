"""What the Study view shows of one study: a picture above a table."""

import textwrap

import numpy as np
from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter, QTabBar, QTabWidget

import hivefront as hf
from hivefront.figures import PaperFigure
from hivefront.indicators import TITLES, heading
from hivefront.studies import Study, StudyResults
from hivefront_gui.kit.background import Background
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.text_table import TextTable
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import as_html, column, holder, label, named, row
from hivefront_gui.model.study_report import (
    DETAILS,
    MEANS,
    TABLES,
    StudyReport,
    describe_study,
    report_on,
)
from hivefront_gui.plots.box_chart import BoxChart, Group
from hivefront_gui.plots.curve_chart import CurveChart, Series
from hivefront_gui.plots.fronts_view import FrontsView
from hivefront_gui.plots.pictures import Figure

_LONGEST_NOTE = 600
_MOST_COLUMNS = 4  # of settings
_WATCH_HINTS = {
    MEANS: "Click a value to plot it. Double-click it to watch the median run.",
    DETAILS: "Double-click a best, worst or median value to watch that run.",
}
_FIGURES_OF_TABS = ("boxes",), ("convergence",), ("attainment", "fronts")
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
        self._chosen: int | None = None  # the contender in the table's selected cell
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
        self.table.selectionModel().currentChanged.connect(self._choose_cell)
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
                self._choose_first_table(results.study)
        self.setVisible(results is not None)
        self._request_report()

    def report_to_export(self) -> StudyReport:
        if self.report is None:
            raise hf.HivefrontError("There is nothing to export yet. Run a study first.")
        return self.report

    def figure(self) -> Figure:
        title = describe_study(self.report_to_export().results)
        page = self.pictures.currentWidget()
        if page is self.bands or page is self.fronts:
            return Figure(page, title)
        return Figure(self.boxes, title, "A dot is one run. A box holds the middle half of them.")

    def paper_figures(self) -> list[PaperFigure]:
        """List the figures of the chosen problem, beginning with the one on show."""
        figures = self.report_to_export().figures
        if not figures:
            raise hf.HivefrontError("No run has finished on this problem yet.")
        on_show = _FIGURES_OF_TABS[self.pictures.currentIndex()]
        return sorted(figures, key=lambda figure: figure.name not in on_show)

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

    def _choose_first_table(self, study: Study) -> None:
        """Many settings on one problem are easier to read as rows than as columns."""
        if len(study.problems) == 1 and len(study.contenders) > _MOST_COLUMNS:
            self.tables.setCurrentIndex(TABLES.index(DETAILS))
        else:
            self.tables.setCurrentIndex(TABLES.index(MEANS))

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
        results = report.results
        study = results.study
        colours = [_colour(place) for place in report.colours]
        self._draw_table(report)
        groups = []
        for name, values, colour in zip(study.labels, report.values, colours, strict=True):
            count = int(np.isfinite(values).sum())
            text = name if count == len(study.seeds) else f"{name} (n={count})"
            groups.append(Group(text, values, colour))
        problem = study.problem_labels[report.problem]
        seeds = results.describe_seeds([report.problem])
        if results.can_measure(report.indicator, report.problem):
            self.boxes.show_groups(f"{problem}, {seeds}: {heading(report.indicator)}", groups)
        else:
            title = f"{TITLES[report.indicator]} needs a true front, and {problem} has none"
            self.boxes.show_groups(title, groups=[])
        self._draw_bands(report, seeds)
        self.fronts.show_fronts(
            report.fronts,
            names=[
                f"{study.labels[each]}, {results.describe_seeds([report.problem], [each])}"
                for each in report.pair
            ],
            colours=[colours[contender] for contender in report.pair],
        )

    def _draw_table(self, report: StudyReport) -> None:
        table = report.table
        published = set()
        if report.table_name == DETAILS:
            published = {at for at, cells in enumerate(table.rows) if cells[_RUNS_COLUMN] == ""}
        self.table.show_cells(report.cells, published, set(table.bold))
        self.table.setToolTip(_WATCH_HINTS.get(report.table_name, ""))
        note = f"{table.title}. {table.remarks()}"
        self.note.setText(textwrap.shorten(note, _LONGEST_NOTE, placeholder=" …"))
        self.note.setToolTip(as_html(note) if len(note) > _LONGEST_NOTE else "")

    def _draw_bands(self, report: StudyReport, seeds: str) -> None:
        settings = len(report.colours)
        chart = self.bands
        chart.title = f"{TITLES[report.curve_indicator]}: median and middle half of {seeds}"
        if None in report.colours:
            chart.title += f", for {len(report.curves)} of the {settings:,} settings"
        chart.logarithmic = report.curve_indicator == "igd"
        chart.x_title = "Evaluations"
        chart.series = [
            Series(curve.x, curve.y, _colour(curve.colour), name=curve.label, band=curve.band)
            for curve in report.curves
        ]
        chart.redraw()

    def _choose_cell(self, index: QModelIndex) -> None:
        if self.report and (job := self.report.table.jobs.get((index.row(), index.column()))):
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


def _colour(place: int | None) -> str:
    theme = themes.current
    return theme.muted if place is None else theme.of_series(place)
