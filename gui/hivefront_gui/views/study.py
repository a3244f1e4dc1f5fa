"""The Study view: settings × problems × seeds, with statistics."""

import contextlib
import time
import warnings
from pathlib import Path

import numpy as np
import platformdirs
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QProgressBar, QTableWidget, QTableWidgetItem, QTabWidget, QWidget

import hivefront as hf
from hivefront.indicators import TITLES, heading
from hivefront.studies import (
    Job,
    Study,
    StudyResults,
    Table,
    export_study,
    ranking_table,
    summary_table,
)
from hivefront_gui.kit.background import Background, describe_error
from hivefront_gui.kit.controls import Picker
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import ask_folder, button, column, holder, label, row, table_widget
from hivefront_gui.plots.charts import BoxChart, CurveChart, Series
from hivefront_gui.plots.pictures import Figure, save_picture
from hivefront_gui.plots.scene import Hit
from hivefront_gui.views.study_form import StudyForm
from hivefront_gui.views.study_work import submit_study

_KEPT_DAYS, _MOST_ROWS = 30, 2000


class StudyView(QWidget):
    watch_requested = Signal(object)  # a Setup
    said = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.form, self.background = StudyForm(), Background("study")
        self.results: StudyResults | None = None
        self._jobs: dict[tuple[int, int], Job] = {}
        self.run = button("Run", self.toggle)
        self.progress, self.status = QProgressBar(textVisible=False), label(tone="muted", wrap=True)
        self.error, self.note = label(tone="error", wrap=True), label(tone="muted", wrap=True)
        self.indicator, self.problem = Picker("Indicator"), Picker("Problem to plot", 14)
        self.export = button(
            "Export…", self._ask_export, "Write CSV, LaTeX, Markdown and figures to a folder"
        )
        self.summary, self.ranks = table_widget("Summary", ()), table_widget("Ranks", ())
        self.boxes, self.bands = BoxChart("Box plots"), CurveChart("Convergence")
        self.picture = holder(row(self.boxes, self.bands, spacing=1))
        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.summary, "Summary")
        self.tabs.addTab(self.ranks, "Friedman ranks")
        left = holder(
            column((self.form, 1), row(self.run, (self.progress, 1)), self.status, margin=8)
        )
        left.setFixedWidth(280)
        controls = row(
            label("Indicator"), self.indicator, label("Plots of"), self.problem, None, self.export
        )
        right = column(controls, self.error, (self.picture, 1), (self.tabs, 1), self.note, margin=6)
        self.setLayout(row(left, (right, 1), spacing=0))
        self.error.hide()
        self.export.setEnabled(False)
        self.bands.empty = "Tick settings and problems, and press Run."

        self.background.reported.connect(self._take)
        self.background.done.connect(self._take)
        self.background.failed.connect(self._fail)
        for signal in (
            self.indicator.activated,
            self.problem.activated,
            self.tabs.currentChanged,
            themes.changed,
        ):
            signal.connect(self._draw)
        self.summary.cellActivated.connect(self._watch_cell)
        self.boxes.pointer.clicked.connect(self._watch_dot)
        self.boxes.pointer.describe = lambda hit: "Click to watch this run"

    def start(self, study: Study) -> None:
        self.form.show_study(study)
        self.background.cancel()
        self.toggle()

    def toggle(self) -> None:
        if self.background.busy:
            self.background.cancel()
            self.run.setText("Run")
            self.status.setText("Cancelled. Finished runs are kept, so Run goes on from here.")
            return
        try:
            study = self.form.study()
        except hf.InputError as error:
            self._fail(error)
            return
        self.error.hide()
        self.indicator.clear()
        self.problem.clear()
        self.problem.addItems(study.problem_labels)
        self._take(StudyResults(study, ()))
        self.indicator.addItems([TITLES[name] for name in StudyResults(study, ()).indicators])
        self.run.setText("Cancel")
        submit_study(
            self.background, study, 1.0, _store(), self.form.scheduler.text().strip() or None
        )

    def export_to(self, folder: Path) -> None:
        """Write the tables, and the figures of each problem for the indicator on show."""
        assert self.results
        export_study(self.results, folder)
        shown = self.problem.currentIndex()
        try:
            for place, name in enumerate(self.results.study.problem_labels):
                self._plot(self.results, place)
                stem = f"{place + 1}-" + "".join(c if c.isalnum() else "-" for c in name[:40])
                for suffix in ("svg", "png"):
                    save_picture(self.figure(), folder / f"{stem}-{self._indicator}.{suffix}")
        finally:
            self._plot(self.results, shown)

    def figure(self) -> Figure:
        seeds = len(self.results.study.seeds) if self.results else 0
        return Figure(self.picture, "Study", f"{seeds} seeds of each setting. A dot is one run.")

    def shut_down(self) -> None:
        self.background.close()

    @property
    def _indicator(self) -> str:
        assert self.results
        return self.results.indicators[max(self.indicator.currentIndex(), 0)]

    def _take(self, results: StudyResults) -> None:
        self.results = results
        self.progress.setRange(0, len(results.study))
        self.progress.setValue(len(results.outcomes))
        self.status.setText(results.status())
        self.run.setText("Cancel" if self.background.busy else "Run")
        self.export.setEnabled(bool(results.outcomes))
        if failures := results.failures():
            self.error.setText(
                f"{len(failures):,} runs failed; the export lists them all. {failures[0]}"
            )
            self.error.show()
        self._draw()

    def _fail(self, error: Exception) -> None:
        self.run.setText("Run")
        self.error.setText(describe_error(error))
        self.error.show()

    def _draw(self) -> None:
        if (results := self.results) is None:
            return
        summary = self.tabs.currentWidget() is self.summary
        table = (
            (summary_table if summary else ranking_table)(results, self._indicator)
            if results.outcomes
            else Table("", (), [])
        )
        self._jobs = dict(table.jobs)
        _fill(self.summary if summary else self.ranks, table)
        hint = " Double-click a best, worst or median value to watch that run." * bool(table.jobs)
        self.note.setText(table.note[:600] + hint)
        self._plot(results, self.problem.currentIndex())

    def _plot(self, results: StudyResults, problem: int) -> None:
        study, indicator = results.study, self._indicator
        name, cells = study.problem_labels[problem], list(enumerate(study.labels))
        self.boxes.title = f"{name}: {heading(indicator)}"
        self.boxes.groups = [
            (text, results.values(indicator, problem, cell)) for cell, text in cells[:30]
        ]
        curve = (
            "igd"
            if indicator != "hv" and study.problems[problem].reference_front() is not None
            else "hv"
        )
        self.bands.title, self.bands.empty = (
            f"{TITLES[curve]}: median and middle half of the seeds",
            "",
        )
        self.bands.logarithmic, self.bands.x_title, series = curve == "igd", "Evaluations", []
        for cell, _ in cells[:10]:
            if len(rows := results.curves(curve, problem, cell)):
                with warnings.catch_warnings(action="ignore"):  # moments with no feasible run
                    lower, median, upper = np.nanpercentile(rows, (25, 50, 75), axis=0)
                x = np.multiply(results.shares, study.setup(Job(problem, cell, 0)).evaluations)
                series.append(
                    Series(x, median, themes.current.of_series(cell), band=(lower, upper))
                )
        self.bands.series = series
        self.boxes.update()
        self.bands.update()

    def _watch_cell(self, down: int, across: int) -> None:
        if self.results and (job := self._jobs.get((down, across))):
            self.watch_requested.emit(self.results.study.setup(job))

    def _watch_dot(self, hit: Hit | None) -> None:
        if self.results and hit:
            job = self.results.jobs(self.problem.currentIndex(), int(hit.kind))[hit.key]
            self.watch_requested.emit(self.results.study.setup(job))

    def _ask_export(self) -> None:
        if folder := ask_folder(self, "Export the study into a folder"):
            try:
                self.export_to(folder)
            except hf.HivefrontError as error:
                self._fail(error)
            else:
                self.said.emit(
                    f"Wrote runs.csv, tables.md, tables.tex and the figures to {folder}."
                )


def _fill(widget: QTableWidget, table: Table) -> None:
    header, *rows = table.cells()[: _MOST_ROWS + 1]
    widget.setColumnCount(len(header))
    widget.setHorizontalHeaderLabels(header)
    widget.setRowCount(len(rows))
    for down, cells in enumerate(rows):
        published = bool(table.jobs) and not table.rows[down][2] and table.rows[down][2] != 0
        for across, text in enumerate(cells):
            item = QTableWidgetItem(text)
            item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
            if published:
                item.setForeground(QColor(themes.current.muted))
            widget.setItem(down, across, item)


def _store() -> Path | None:
    """Finished runs are kept for a month, so that a study resumes even after a crash."""
    folder = Path(platformdirs.user_cache_dir("hivefront", False), "studies")
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError:
        return None
    for path in folder.glob("*.npz"):
        with contextlib.suppress(OSError):
            if time.time() - path.stat().st_mtime > _KEPT_DAYS * 86_400:
                path.unlink()
    return folder
