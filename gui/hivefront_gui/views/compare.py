"""The Compare view: pinned runs of one problem on a shared timeline."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QStackedWidget, QWidget

import hivefront as hf
from hivefront.choose import spans_decades
from hivefront.figures import PaperFigure
from hivefront.files import SavedRun
from hivefront.studies import Contender, Study
from hivefront_gui.kit.theme import run_style, themes
from hivefront_gui.kit.widgets import attempt, button, column, holder, label, row
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.curves import MEASURES, reference_of
from hivefront_gui.model.run_figures import RunMoment, run_figures
from hivefront_gui.model.runs import contender_for, differences, edits_of, identity
from hivefront_gui.model.session import Session
from hivefront_gui.plots.convergence import ConvergencePlot
from hivefront_gui.plots.gallery import Gallery, Panel
from hivefront_gui.plots.legend import Entry
from hivefront_gui.plots.objective_view import ObjectiveView
from hivefront_gui.plots.pictures import Figure
from hivefront_gui.plots.scales import Scales
from hivefront_gui.plots.scene import Box, Marks, Scene
from hivefront_gui.views.compare_table import RunTable
from hivefront_gui.views.timeline import Timeline

_LONGEST_NAME = 80
_MARK_SIZE = 7
_EXPORTED = "run", "difference", "evaluations", "budget", "measured_at", "igd", "hv", "points"


class CompareView(QWidget):
    """
    table: lists the pinned runs, and Explore's run.
    shown: the runs that are plotted: the ticked ones that share the selected run's problem.
    overlaid, gallery: their fronts in one plot, or side by side.
    convergence: their curves.
    picture: holds the fronts and the curves.
    timeline: chooses the evaluation at which the runs are shown. `moment` gives it as text.
    """

    watch_requested = Signal(object)  # a SavedRun
    study_requested = Signal(object)  # a Study
    export_requested = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._options = session.view
        self._current: SavedRun | None = None  # Explore's run
        self.shown: list[SavedRun] = []
        self._progress = 1.0  # the timeline's position, from 0 to 1
        self._box = Box(np.zeros(2), np.ones(2))

        self.table = RunTable()
        self.hint = label(tone="muted", wrap=True)
        self.watch = button("Watch", self._watch, "Open the selected run in Explore")
        self.remove = button("Remove", self._remove)
        tip = "Repeat these settings over many seeds"
        self.study = button("Check with a study", self._request_study, tip)
        self.export = button("Export…", self.export_requested.emit, "A figure for a paper, or CSV")
        buttons = row(self.watch, self.remove, None, self.study, self.export)
        runs = holder(column((self.table, 1), self.hint, buttons, margin=6))

        self.overlaid = ObjectiveView()
        self.gallery = Gallery("Fronts side by side")
        self.convergence = ConvergencePlot()
        self._fronts = QStackedWidget()
        self._fronts.addWidget(self.overlaid)
        self._fronts.addWidget(self.gallery)
        self.picture = holder(column((self._fronts, 3), (self.convergence, 2), spacing=1))

        self.side_by_side = QCheckBox("Side by side")
        self.timeline = Timeline()
        self.moment = label()
        footer = row(self.side_by_side, (self.timeline, 1), self.moment, margin=6)

        body = row((runs, 2), (self.picture, 3), spacing=0)
        self.setLayout(column((body, 1), footer, spacing=0))
        self._connect()
        self._arrange_fronts()

    def show_current(self, current: SavedRun | None) -> None:
        """Open on the run that was last on show, or else on a run of its problem."""
        self._current = current
        self._progress = 1.0
        self._list_runs()
        if current and (alike := self._runs_on(current.recording.setup.problem)):
            pinned = self._session.pin_of(current.recording)
            self.table.select(pinned or alike[-1])

    def selected(self) -> SavedRun | None:
        return self.table.selected()

    def figure(self) -> Figure:
        problem = self._problem()
        name = problem.name if problem else "no problem"
        legend = []
        for run in self.shown:
            colour, shape = run_style(run.colour)
            legend.append(Entry(layer="", text=run.name, shape=shape, colour=colour))
        caption = f"At {self.moment.text()}. A triangle on a curve marks an edit."
        return Figure(self.picture, f"Runs on {name}", caption, legend)

    def paper_figures(self) -> list[PaperFigure]:
        moments = [RunMoment.at(run, self._present()) for run in self.shown]
        return run_figures(moments, self._session.overlays)

    def table_rows(self) -> list[Sequence[object]]:
        rows: list[Sequence[object]] = [list(_EXPORTED)]
        for run in self.shown:
            spent = run.recording.reached.evaluations
            budget = run.recording.setup.evaluations
            measured_at = min(self._present(), spent)
            scores = ["" if math.isnan(score) else score for score in self._scores(run)]
            rows.append([run.name, self.table.difference(run), spent, budget, measured_at, *scores])
        return rows

    def shut_down(self) -> None:
        self.convergence.background.close()

    def _connect(self) -> None:
        self.timeline.sought.connect(self._seek)
        self.side_by_side.toggled.connect(self._take_side_by_side)
        self._options.events.side_by_side.connect(self._arrange_fronts)
        # Queued, since the answer replaces the item that is sending the signal.
        self.table.itemChanged.connect(self._take_edit, Qt.ConnectionType.QueuedConnection)
        self.table.currentCellChanged.connect(self._show_runs)
        self.gallery.activated.connect(self._watch_panel)
        self.convergence.measured.connect(self._show_moment)
        self._session.changed.connect(self._list_runs)
        themes.changed.connect(self._list_runs)

    def _problem(self) -> hf.Problem | None:
        return self.shown[0].recording.setup.problem if self.shown else None

    def _runs_on(self, problem: hf.Problem) -> list[SavedRun]:
        wanted = identity(problem)
        return [run for run in self.table.runs if identity(run.recording.setup.problem) == wanted]

    def _longest_run(self) -> int:
        """Return its evaluations, which are the length of the timeline."""
        return max([1, *(run.recording.reached.evaluations for run in self.shown)])

    def _present(self) -> int:
        """Return the timeline's position, in evaluations."""
        return round(self._progress * self._longest_run())

    def _scores(self, run: SavedRun) -> list[float]:
        """Return a run's `MEASURES` at present. They are NaN if it is not plotted and measured."""
        if run not in self.shown or len(self.convergence.curves) != len(self.shown):
            return [math.nan for _ in MEASURES]
        return [self.convergence.value(self.shown.index(run), name) for name in MEASURES]

    def _take_side_by_side(self, checked: bool) -> None:
        self._options.side_by_side = checked

    def _arrange_fronts(self) -> None:
        side_by_side = self._options.side_by_side
        self.side_by_side.setChecked(side_by_side)
        self._fronts.setCurrentWidget(self.gallery if side_by_side else self.overlaid)

    def _list_runs(self) -> None:
        runs = list(self._session.pinned)
        current = self._current
        if current:
            started = current.recording.reached.step > 0
            if started and not self._session.pin_of(current.recording):
                runs.append(current)
        self.table.show_runs(runs, self._options.unticked, unpinned=current)
        self._show_runs()

    def _show_runs(self) -> None:
        """Show the ticked runs that share the selected run's problem."""
        selected = self.selected()
        alike = self._runs_on(selected.recording.setup.problem) if selected else []
        self.shown = [run for run in alike if run.name not in self._options.unticked]
        self._show_differences(alike)
        self._show_controls()
        self.convergence.clear()
        if problem := self._problem():
            reference = reference_of(problem, self._session.overlays)
            recordings = [run.recording for run in self.shown]
            fronts = [recording.front.F for recording in recordings]
            colours = [run_style(run.colour)[0] for run in self.shown]
            self._box = Box.around([reference, *fronts], problem.n_obj, margin=0.1)
            self.overlaid.set_problem(problem)
            self.overlaid.scales = _scales_for(fronts, reference)
            box = self.overlaid.scales.box_around([reference, *fronts], problem.n_obj, margin=0.1)
            self.overlaid.show_scene(Scene(), box)
            self.convergence.show_runs(recordings, reference, colours)
        self._show_moment()

    def _show_differences(self, alike: Sequence[SavedRun]) -> None:
        texts = differences([run.recording.setup for run in alike])
        for run in self.table.runs:
            if run in alike:
                parts = [texts[alike.index(run)], *edits_of(run.recording)]
                text = ", ".join(part for part in parts if part)
            else:
                name = run.recording.setup.problem.name
                if alike and name == alike[0].recording.setup.problem.name:
                    name = f"another version of {name}"
                text = f"On {name}: select it to see it"
            self.table.show_difference(run, text)
        # Later, since a click that is still being handled would select the row that moves under it.
        QTimer.singleShot(0, self.table, self.table.resizeRowsToContents)

    def _show_controls(self) -> None:
        selected = self.selected()
        self.watch.setEnabled(selected is not None)
        self.remove.setEnabled(selected in self._session.pinned)
        for control in (self.study, self.timeline, self.export):
            control.setEnabled(bool(self.shown))
        if len(self.table.runs) < 2:
            self.hint.setText("In Explore, pin a run, change something and run again.")
        else:
            self.hint.setText(
                "Double-click a name to change it. One run of each shows little: "
                "a study says whether a difference is more than chance."
            )

    def _show_moment(self) -> None:
        present = self._present()
        end = self._longest_run()
        self.timeline.show_moment(present, end, end)
        self.moment.setText(f"{present:,} / {end:,} evaluations" if self.shown else "")
        self.convergence.show_present(present)
        for run in self.table.runs:
            self.table.show_scores(run, self._scores(run))

        problem = self._problem()
        reference = reference_of(problem, self._session.overlays) if problem else None
        fronts = [_front_at(run, present) for run in self.shown]
        panels = [Panel(front.kind, Scene(backdrop=reference, marks=[front])) for front in fronts]
        self.overlaid.show_scene(Scene(backdrop=reference, marks=fronts), None)
        self.gallery.show_panels(panels, self._box, problem.objectives if problem else ())

    def _take_edit(self) -> None:
        """The user has ticked, unticked or renamed a run."""
        for run in self.table.runs:
            if self.table.is_ticked(run):
                self._options.unticked = self._options.unticked - {run.name}
            else:
                self._options.unticked = self._options.unticked | {run.name}
            name = self.table.typed_name(run)
            if name and name != run.name:
                self._session.rename(run, name[:_LONGEST_NAME])  # which lists the runs again
                return
        self._list_runs()

    def _seek(self, evaluations: int) -> None:
        self._progress = evaluations / self._longest_run()
        self._show_moment()

    def _watch(self) -> None:
        self.watch_requested.emit(self.selected())

    def _watch_panel(self, index: int) -> None:
        self.watch_requested.emit(self.shown[index])

    def _remove(self) -> None:
        if run := self.selected():
            self._session.remove(run)

    def _request_study(self) -> None:
        attempt(self, lambda: self.study_requested.emit(self._study_of_shown()))

    def _study_of_shown(self) -> Study:
        """Runs that differ only in their seed are one setting, under the first one's name.

        Explore's run is pinned, which gives it a name and a colour that it keeps in the study.
        """
        runs = [self._session.pin(run.recording) for run in list(self.shown)]
        contenders: dict[str, Contender] = {}
        for run in runs:
            setup = run.recording.setup
            start = None if setup.start is None else setup.start.tobytes()
            conditions = setup.parameters, setup.edits, setup.budgets, setup.batch, start
            setting = repr((setup.algorithm.name, conditions))
            contenders.setdefault(setting, contender_for(setup, run.name, run.colour))
        return Study([runs[0].recording.setup.problem], contenders.values())


def _scales_for(fronts: Sequence[Floats], reference: Floats | None) -> Scales:
    """As in Explore and in exported figures, values that span decades get a logarithmic axis."""
    points = np.vstack(fronts)
    decades = spans_decades(points if reference is None else reference)
    return Scales(decades & (points > 0).all(axis=0))


def _front_at(run: SavedRun, evaluations: int) -> Marks:
    sample = run.recording.sample_at(evaluations)
    points = sample.F if sample else run.recording.front.F[:0]
    colour, shape = run_style(run.colour)
    return Marks(points, colour, _MARK_SIZE, shape, kind=run.name)
