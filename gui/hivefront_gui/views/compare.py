"""The Compare view: pinned runs of one problem on a shared timeline."""

import functools
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QCheckBox, QHeaderView, QStackedWidget, QTableWidgetItem, QWidget

from hivefront.files import SavedRun
from hivefront_gui.kit.theme import run_style, themes
from hivefront_gui.kit.widgets import button, column, holder, label, row, table_widget
from hivefront_gui.model.curves import MEASURES, reference_of
from hivefront_gui.model.runs import differences, edits_of, identity
from hivefront_gui.model.session import Session
from hivefront_gui.plots.convergence import ConvergencePlot
from hivefront_gui.plots.gallery import Gallery
from hivefront_gui.plots.legend import Entry
from hivefront_gui.plots.objective_view import ObjectiveView
from hivefront_gui.plots.painting import draw_shape
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.plots.scene import Box, Marks, Scene
from hivefront_gui.views.timeline import Timeline

_RACE_SECONDS, _TICK_MS = 10, 40
_COLUMNS = ("Run", "How it differs", "Evaluations", "IGD", "HV", "Points")


class CompareView(QWidget):
    watch_requested = Signal(object)  # a SavedRun
    study_requested = Signal(object, object)  # setups and their labels
    export_requested = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session, self._view = session, session.view
        self._current: SavedRun | None = None
        self._listed: list[SavedRun] = []
        self.shown: list[SavedRun] = []
        self._present = 0
        self._share, self._box = 1.0, Box(np.zeros(2), np.ones(2))

        self.overlaid, self.gallery = ObjectiveView(), Gallery("Fronts side by side")
        self.convergence, self.timeline = ConvergencePlot(), Timeline()
        self._fronts = QStackedWidget()
        self._fronts.addWidget(self.overlaid)
        self._fronts.addWidget(self.gallery)
        self.picture = holder(column((self._fronts, 3), (self.convergence, 2), spacing=1))
        self.table = table_widget("Runs", _COLUMNS)
        self.table.horizontalHeader().setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
        self.side_by_side, self.moment = QCheckBox("Side by side"), label()
        self.race = button("Race", self._toggle_race, "Play all runs from the start, together")
        self.watch = button("Watch", self._watch, "Open the selected run in Explore")
        self.remove = button("Remove", self._remove)
        self.study = button(
            "Check with a study", self._study, "Repeat these settings over many seeds"
        )
        self.export = button("Export…", self.export_requested.emit, "As a figure or a table")
        self.hint = label(tone="muted", wrap=True)
        runs = holder(
            column(
                (self.table, 1),
                self.hint,
                row(self.watch, self.remove, None, self.study, self.export),
                margin=6,
            )
        )
        runs.setMinimumWidth(1)
        footer = row(self.race, self.side_by_side, (self.timeline, 1), self.moment, margin=6)
        self.setLayout(column((row((runs, 2), (self.picture, 3), spacing=0), 1), footer, spacing=0))

        self._racing = QTimer(self, interval=_TICK_MS)
        self._racing.timeout.connect(self._advance_race)
        self.timeline.sought.connect(self._seek)
        self.side_by_side.toggled.connect(functools.partial(setattr, self._view, "side_by_side"))
        self._view.events.side_by_side.connect(self._arrange_fronts)
        self._arrange_fronts()
        self.table.itemChanged.connect(self._take_edit, Qt.ConnectionType.QueuedConnection)
        self.table.currentCellChanged.connect(self._choose)
        self.gallery.activated.connect(self._watch_panel)
        self.convergence.measured.connect(self._show_moment)
        session.changed.connect(self._list)
        themes.changed.connect(self._list)

    def show_current(self, current: SavedRun | None) -> None:
        """Open on the run that was last on show, or else on a run of its problem."""
        self._current, self._share = current, 1.0
        self._list()
        if current:
            problem, pin = (
                identity(current.recording.setup.problem),
                self._session.pin_of(current.recording),
            )
            alike = [r for r in self._listed if identity(r.recording.setup.problem) == problem]
            if alike:
                self.table.setCurrentCell(self._listed.index(pin or alike[-1]), 0)

    def figure(self) -> Figure:
        name = self.shown[0].recording.setup.problem.name if self.shown else "no problem"
        legend = [Entry("", run.name, *run_style(run.colour)[::-1]) for run in self.shown]
        caption = f"At {self.moment.text()}. A triangle on a curve marks an edit."
        return Figure(self.picture, f"Runs on {name}", caption, legend)

    def table_rows(self) -> list[Sequence[object]]:
        rows: list[Sequence[object]] = [
            ["run", "difference", "evaluations", "budget", "measured_at", "igd", "hv", "points"]
        ]
        for index, run in enumerate(self.shown):
            spent, item = (
                run.recording.reached.evaluations,
                self.table.item(self._listed.index(run), 1),
            )
            figures = ["" if np.isnan(each) else each for each in self._figures(index)]
            counts = spent, run.recording.setup.evaluations, min(self._present, spent)
            rows.append([run.name, item.text() if item else "", *counts, *figures])
        return rows

    def _figures(self, index: int) -> list[float]:
        if len(self.convergence.curves) != len(self.shown):
            return [np.nan] * len(MEASURES)
        return [self.convergence.value(index, name) for name in MEASURES]

    def shut_down(self) -> None:
        self._racing.stop()
        self.convergence.background.close()

    def _arrange_fronts(self) -> None:
        self.side_by_side.setChecked(self._view.side_by_side)
        self._fronts.setCurrentIndex(self._view.side_by_side)

    def _list(self) -> None:
        current, self._listed = self._current, list(self._session.pinned)
        if (
            current
            and current.recording.reached.step
            and not self._session.pin_of(current.recording)
        ):
            self._listed.append(current)
        self.table.blockSignals(True)
        self.table.setRowCount(len(self._listed))
        for place, run in enumerate(self._listed):
            items = [QTableWidgetItem(text) for text in (run.name, "", _spent(run), "", "", "")]
            items[0].setCheckState(
                Qt.CheckState.Unchecked
                if run.name in self._view.unticked
                else Qt.CheckState.Checked
            )
            items[0].setData(Qt.ItemDataRole.DecorationRole, _icon(run))
            for place_across, item in enumerate(items):
                if place_across or run is current:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                self.table.setItem(place, place_across, item)
        if self.table.currentRow() < 0:
            self.table.setCurrentCell(len(self._listed) - 1, 0)
        self.table.blockSignals(False)
        self._choose()

    def selected(self) -> SavedRun | None:
        place = self.table.currentRow()
        return self._listed[place] if 0 <= place < len(self._listed) else None

    def _choose(self) -> None:
        """Show the ticked runs that share the selected run's problem."""
        selected = self.selected()
        problem = selected.recording.setup.problem if selected else None
        alike = [
            r
            for r in self._listed
            if problem and identity(r.recording.setup.problem) == identity(problem)
        ]
        self.shown = [run for run in alike if run.name not in self._view.unticked]
        told = dict(zip(alike, differences([run.recording.setup for run in alike]), strict=True))
        for place, run in enumerate(self._listed):
            other = f"On {run.recording.setup.problem.name}: select it to see it"
            parts = [told[run], *edits_of(run.recording)] if run in told else [other]
            self._write(place, 1, ", ".join(filter(None, parts)))
        self.table.resizeRowsToContents()
        self.watch.setEnabled(selected is not None)
        self.remove.setEnabled(selected in self._session.pinned)
        for control in (self.study, self.race, self.timeline, self.export):
            control.setEnabled(bool(self.shown))
        hints = (
            "Double-click a name to change it.",
            "In Explore, pin a run, change something and run again.",
        )
        self.hint.setText(hints[len(self._listed) < 2])
        self.convergence.clear()
        if problem and self.shown:
            self.overlaid.set_problem(problem)
            reference, recordings = (
                reference_of(problem, self._session.overlays),
                [r.recording for r in self.shown],
            )
            self._box = Box.around(
                [reference, *(each.front.F for each in recordings)], problem.n_obj, 0.1
            )
            self.overlaid.show_scene(Scene(), self._box)
            self.convergence.show_runs(
                recordings, reference, [run_style(run.colour)[0] for run in self.shown]
            )
        self._show_moment()

    def _budget(self) -> int:
        return max([1, *(run.recording.reached.evaluations for run in self.shown)])

    def _show_moment(self) -> None:
        budget = self._budget()
        present, marks, scenes = round(self._share * budget), [], []
        self._present = present
        self.timeline.show_moment(present, budget, budget)
        self.moment.setText(f"{present:,} / {budget:,} evaluations" if self.shown else "")
        self.convergence.show_present(present)
        problem = self.shown[0].recording.setup.problem if self.shown else None
        reference = reference_of(problem, self._session.overlays) if problem else None
        for place, run in enumerate(self._listed):
            figures = ["", "", ""]
            if run in self.shown:
                index, sample = self.shown.index(run), run.recording.sample_at(present)
                F = sample.F if sample else run.recording.front.F[:0]
                colour, shape = run_style(run.colour)
                marks.append(Marks(F, colour, 7, shape, kind=run.name))
                scenes.append((run.name, Scene(reference, marks=marks[-1:])))
                figures = ["" if np.isnan(each) else f"{each:.4g}" for each in self._figures(index)]
            for offset, text in enumerate(figures):
                self._write(place, 3 + offset, text)
        self.overlaid.show_scene(Scene(reference, marks=marks), None)
        self.gallery.show_panels(scenes, self._box, problem.objectives if problem else ())

    def _write(self, place: int, across: int, text: str) -> None:
        if item := self.table.item(place, across):
            self.table.blockSignals(True)
            item.setText(text)
            self.table.blockSignals(False)

    def _take_edit(self) -> None:
        for place, run in enumerate(self._listed):
            item = self.table.item(place, 0)
            assert item
            ticked = item.checkState() == Qt.CheckState.Checked
            unticked = self._view.unticked
            self._view.unticked = unticked - {run.name} if ticked else unticked | {run.name}
            if item.text().strip() not in ("", run.name):
                self._session.rename(run, item.text().strip()[:80])
                return
        self._list()

    def _seek(self, evaluations: int) -> None:
        self._racing.stop()
        self._share = evaluations / self._budget()
        self._show_moment()

    def _toggle_race(self) -> None:
        if self._racing.isActive():
            self._racing.stop()
        else:
            self._share %= 1
            self._racing.start()

    def _advance_race(self) -> None:
        self._share = min(self._share + _TICK_MS / 1000 / _RACE_SECONDS, 1.0)
        if self._share == 1 or not self.isVisible():
            self._racing.stop()
        self._show_moment()

    def _watch(self) -> None:
        self.watch_requested.emit(self.selected())

    def _watch_panel(self, index: int) -> None:
        self.watch_requested.emit(self.shown[index])

    def _remove(self) -> None:
        if run := self.selected():
            self._session.remove(run)

    def _study(self) -> None:
        self.study_requested.emit(
            [r.recording.setup for r in self.shown], [r.name for r in self.shown]
        )


def _spent(run: SavedRun) -> str:
    recording = run.recording
    rest = f" of\n{recording.setup.evaluations:,}" * (not recording.finished)
    return f"{recording.reached.evaluations:,}{rest}"


def _icon(run: SavedRun) -> QIcon:
    pixmap, (colour, shape) = QPixmap(48, 48), run_style(run.colour)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw_shape(painter, QPointF(24, 24), shape, 28, colour, False, themes.current.canvas)
    return QIcon(pixmap)
