"""The stage, with the numbers beside its plots, or the curves or the front's table under it."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontMetrics, QResizeEvent
from PySide6.QtWidgets import QApplication, QSplitter, QStackedWidget

import hivefront as hf
from hivefront.files import SavedRun
from hivefront_gui.front.panel import FrontPanel
from hivefront_gui.hive.stage import Stage
from hivefront_gui.kit.switches import Switch
from hivefront_gui.kit.theme import run_style, themes
from hivefront_gui.live.player import Frame
from hivefront_gui.model.session import Session
from hivefront_gui.plots.convergence import ConvergencePlot
from hivefront_gui.teach.numbers import NumbersPanel

_KEYS = {"Numbers": "Ctrl+J", "Convergence": "Ctrl+K", "Front": "Ctrl+L"}
_LINES_HIGH = {"Convergence": 13, "Front": 18}  # of those under the stage


class Drawers(QSplitter):
    def __init__(self, stage: Stage, session: Session) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._stage = stage
        self._view = session.view
        self._selection = session.selection
        self.numbers = NumbersPanel()
        self.convergence = ConvergencePlot(True)
        self.front = FrontPanel()
        stage.beside_plots.addWidget(self.numbers)
        self.numbers.hide()
        self.switches = [
            Switch(self, name, key, session.view, "drawer", name, "") for name, key in _KEYS.items()
        ]
        self._pages = QStackedWidget()
        for page in (self.convergence, self.front):
            self._pages.addWidget(page)
        self._pages.setMinimumHeight(90)
        self.addWidget(stage)
        self.addWidget(self._pages)
        self.setStretchFactor(0, 1)
        self._pages.hide()
        self._frame: Frame | None = None
        self.pinned: Sequence[SavedRun] = ()  # whose curves are drawn too
        stage.drawn.connect(self._explain)
        stage.member_clicked.connect(self._select)
        self.front.choice_changed.connect(self._share_choice)
        session.view.events.drawer.connect(self._open)
        themes.changed.connect(self._share_height)

    def start_over(self, problem: hf.Problem) -> None:
        self._frame = None
        self.front.start_over(problem)
        self.convergence.clear()

    def show_frame(self, frame: Frame) -> None:
        self._frame, now, drawer = frame, frame.snapshot, self._view.drawer
        marked = self.front.labels or self.front.passed is not None  # the plot shows that too
        if (drawer == "Front" and not frame.replaying) or (marked and not frame.busy):
            self.front.show_front(now.front)
        if drawer == "Convergence":
            self.convergence.show_present(now.evaluations)
            recordings = [*(run.recording for run in self.pinned), frame.recording]
            colours = [run_style(place)[0] for place in (*(r.colour for r in self.pinned), None)]
            self.convergence.show_runs(recordings, self._stage.look.reference, colours)
        if drawer == "Numbers" and self._stage.moment:
            self.numbers.show_moment(self._stage.moment)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_height()

    def _share_height(self) -> None:
        if lines := _LINES_HIGH.get(self._view.drawer):
            lower = round(
                min(lines * QFontMetrics(QApplication.font()).height(), 0.46 * self.height())
            )
            self.setSizes([self.height() - lower, lower])

    def _open(self, name: str) -> None:
        self.numbers.setVisible(name == "Numbers")
        self._pages.setVisible(name in _LINES_HIGH)
        if name in _LINES_HIGH:
            self._pages.setCurrentIndex(list(_LINES_HIGH).index(name))
            self._share_height()
        self._stage.look.numbers = name == "Numbers"
        self._stage.redraw()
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
        chosen, front = self._selection, self.front
        chosen.members, chosen.passed, chosen.labels = front.selected, front.passed, front.labels
