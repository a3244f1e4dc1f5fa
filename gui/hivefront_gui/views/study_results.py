"""What the Study view shows of one study: a picture above a table."""

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter, QTabBar, QTabWidget, QWidget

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
from hivefront_gui.plots.box_chart import BoxChart
from hivefront_gui.plots.charts import CurveChart, Series
from hivefront_gui.plots.fronts_view import FrontsView
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.plots.scene import Hit


class StudyResultsView(QSplitter):
    watch_requested = Signal(object)  # a Setup

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self.results: StudyResults | None = None
        self.report: StudyReport | None = None
        self.reporting = Background("report")
        self._chosen: int | None = None
        self.indicator, self.problem = Picker("Indicator"), Picker("Problem to plot", 10)
        self.boxes, self.bands = BoxChart("Box plots"), CurveChart("Convergence")
        self.fronts, self.table = FrontsView(), TextTable("Results")
        self.note, self.tables = label(tone="muted", wrap=True), named(QTabBar(), "Tables")
        self._arrange()
        self.reporting.done.connect(self._take)
        for signal in (
            self.indicator.activated,
            self.problem.activated,
            self.tables.currentChanged,
        ):
            signal.connect(self._request)
        themes.changed.connect(self._draw)
        self.table.activated.connect(self._watch_cell)
        self.table.selectionModel().currentRowChanged.connect(self._choose_row)
        self.boxes.pointer.clicked.connect(self._watch_dot)
        self.boxes.pointer.describe = lambda hit: "Click to watch this run"

    def show_results(self, results: StudyResults | None) -> None:
        old, self.results = self.results, results
        if not (results and old and results.study is old.study):
            self.reporting.cancel()
            self.report = self._chosen = None
            self.indicator.clear()
            self.problem.clear()
            self.indicator.addItems(
                [TITLES[name] for name in results.indicators] if results else []
            )
            self.problem.addItems(results.study.problem_labels if results else [])
        self.setVisible(results is not None)
        self._request()

    def shown(self) -> StudyReport:
        if self.report is None:
            raise hf.HivefrontError("There is nothing to export yet. Run a study first.")
        return self.report

    def figure(self) -> Figure:
        report, place = self.shown(), self.pictures.currentIndex()
        picture: tuple[QWidget, ...] = self.boxes, self.bands, self.fronts
        caption = "A dot is one run. A box holds the middle half of them." * (place == 0)
        return Figure(picture[place], describe_study(report.results.study), caption)

    def _arrange(self) -> None:
        scrolling = QScrollArea(widgetResizable=True)
        scrolling.setFrameShape(QFrame.Shape.NoFrame)
        scrolling.setWidget(self.boxes)
        self.pictures = QTabWidget(documentMode=True)
        for page, name in (
            (scrolling, "Box plots"),
            (self.bands, "Convergence"),
            (self.fronts, "Fronts"),
        ):
            self.pictures.addTab(page, name)
        self.pictures.setCornerWidget(holder(row(self.indicator, label("on"), self.problem)))
        for name in TABLES:
            self.tables.addTab(name)
        self.tables.setDrawBase(False)
        self.addWidget(self.pictures)
        self.addWidget(
            holder(column(row(self.tables, None), (self.table, 1), self.note, spacing=2))
        )
        self.setSizes([600, 400])

    def _request(self) -> None:
        if self.results:
            results = self.results.copy()
            choice = results.indicators[self.indicator.currentIndex()], self.problem.currentIndex()
            table, chosen = TABLES[self.tables.currentIndex()], self._chosen
            self.reporting.submit_next(lambda request: report_on(results, *choice, table, chosen))

    def _take(self, report: StudyReport) -> None:
        self.report = report
        self._draw()

    def _draw(self) -> None:
        if (report := self.report) is None:
            return
        theme, study, table = themes.current, report.results.study, report.table
        published = {i for i, cells in enumerate(table.rows) if table.jobs and cells[2] == ""}
        self.table.show_cells(report.cells, published)
        hint = " Double-click a best, worst or median value to watch that run." * bool(table.jobs)
        self.note.setText(table.note[:400] + hint)
        few, colours = len(study.labels) <= MOST_CURVES, [theme.muted] * len(study.labels)
        for place, each in enumerate(
            range(len(colours)) if few else [c.contender for c in report.curves]
        ):
            colours[each] = theme.of_series(place)
        if len(colours) == 2:  # as in Tune, the challenger has the first colour
            colours.reverse()
        name, bands = study.problem_labels[report.problem], self.bands
        groups = list(zip(study.labels, report.values, colours, strict=True))
        self.boxes.show_groups(f"{name}: {heading(report.indicator)}", groups)
        some = "" if few else f", for the first and the {MOST_CURVES - 1} best or chosen settings"
        bands.title = f"{TITLES[report.curve_indicator]}: median and middle half of the seeds{some}"
        bands.logarithmic, bands.x_title = report.curve_indicator == "igd", "Evaluations"
        bands.series = [
            Series(x, quartiles[1], colours[each], study.labels[each], quartiles[::2])
            for each, x, quartiles in report.curves
        ]
        bands.update()
        names, hues = ([items[each] for each in report.pair] for items in (study.labels, colours))
        self.fronts.show_fronts(report.fronts, names, hues)

    def _choose_row(self, index: QModelIndex) -> None:
        if self.report and (job := self.report.table.jobs.get((index.row(), 0))):
            self._chosen = job.contender
            self.problem.setCurrentIndex(job.problem)
            self._request()

    def _watch_cell(self, index: QModelIndex) -> None:
        if self.report and (job := self.report.table.jobs.get((index.row(), index.column()))):
            self.watch_requested.emit(self.report.results.study.setup(job))

    def _watch_dot(self, hit: Hit | None) -> None:
        if (report := self.report) and hit:
            job = report.results.jobs(report.problem, int(hit.kind))[hit.key]
            self.watch_requested.emit(report.results.study.setup(job))
