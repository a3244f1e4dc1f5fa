"""The stage, with the numbers or the front's table beside its plots, or the curves under it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSplitter

import hivefront as hf
from hivefront.files import SavedRun
from hivefront_gui.front.panel import FrontPanel
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.switches import Switch
from hivefront_gui.kit.theme import run_style, themes
from hivefront_gui.kit.widgets import line_height
from hivefront_gui.live.player import Frame
from hivefront_gui.model.session import Session
from hivefront_gui.plots.convergence import ConvergencePlot
from hivefront_gui.teach.numbers import NumbersPanel

_SHORTCUTS = {"Numbers": "Ctrl+J", "Convergence": "Ctrl+K", "Front": "Ctrl+L"}
_LINES_HIGH = 13  # of the curves
_FRONT_STRETCH = 12  # to the plot's 10
_LEAST_HEIGHT = 90  # pixels
_LARGEST_SHARE = 0.36  # of the height


class Drawers(QSplitter):
    """A drawer is a panel that the user can open. At most one is open at a time.

    Attributes:
        numbers: The current step's calculation.
        convergence: The indicators' curves.
        front: The front's table.
        switches: An action for each, which opens and closes it.
        pinned: The other runs whose curves are drawn.
    """

    def __init__(self, stage: Stage, session: Session) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._stage = stage
        self._view = session.view
        self._selection = session.selection
        self.numbers = NumbersPanel()
        self.convergence = ConvergencePlot(True)
        self.front = FrontPanel()
        stage.beside_plots.addWidget(self.numbers)
        stage.beside_plots.addWidget(self.front, _FRONT_STRETCH)
        self.switches = [
            Switch(self, name, key, session.view, "drawer", on=name, off="")
            for name, key in _SHORTCUTS.items()
        ]
        self.convergence.setMinimumHeight(_LEAST_HEIGHT)
        self.addWidget(stage)
        self.addWidget(self.convergence)
        self.setStretchFactor(0, 1)
        for panel in (self.numbers, self.convergence, self.front):
            panel.hide()
        self._frame: Frame | None = None
        self.pinned: Sequence[SavedRun] = ()
        stage.drawn.connect(self._explain)
        stage.member_clicked.connect(self._select)
        self.front.choice_changed.connect(self._share_choice)
        session.view.events.drawer.connect(self._open)
        session.view.events.log_scales.connect(self.front.use_log_scales)
        session.view.events.choice.connect(self.front.show_choice)
        themes.changed.connect(self._share_height)

    def start_over(self, problem: hf.Problem) -> None:
        self._frame = None
        self.front.start_over(problem)
        self.convergence.clear()

    def show_frame(self, frame: Frame) -> None:
        self._frame = frame
        now = frame.snapshot
        drawer = self._view.drawer
        # The plot shows the table's labels and filter, even while the table is closed.
        marked = self.front.labels or self.front.passed is not None
        if (drawer == "Front" and not frame.replaying) or (marked and not frame.busy):
            self.front.show_front(now.front)
        if drawer == "Convergence":
            self.convergence.show_present(now.evaluations)
            self._show_curves(frame.recording)
        if drawer == "Numbers" and self._stage.moment:
            self.numbers.show_moment(self._stage.moment)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_height()

    def _show_curves(self, current: hf.Recording) -> None:
        recordings = [run.recording for run in self.pinned] + [current]
        styles = [run_style(run.colour) for run in self.pinned] + [run_style(None)]
        colours = [colour for colour, _shape in styles]
        self.convergence.show_runs(recordings, self._stage.look.reference, colours)

    def _share_height(self) -> None:
        if self._view.drawer == "Convergence":
            lower = round(min(_LINES_HIGH * line_height(), _LARGEST_SHARE * self.height()))
            self.setSizes([self.height() - lower, lower])

    def _open(self, name: str) -> None:
        self.numbers.setVisible(name == "Numbers")
        self.front.setVisible(name == "Front")
        self.convergence.setVisible(name == "Convergence")
        self._share_height()
        self._stage.look.numbers = name == "Numbers"
        self._stage.refresh()
        if self._frame:
            self.show_frame(self._frame)

    def _explain(self) -> None:
        if self._view.drawer == "Numbers" and (moment := self._stage.moment) and moment.act:
            self.numbers.show_moment(moment)

    def _select(self, found: int | None) -> None:
        if self._frame:
            self.front.show_front(self._frame.snapshot.front)
        self.front.select(found)

    def _share_choice(self) -> None:
        self._selection.members = self.front.selected
        self._selection.passed = self.front.passed
        self._selection.labels = self.front.labels
        self._view.choice = self.front.current_choice()
        self._stage.note_decades_in_table(bool(self.front.parallel.scales.log))
