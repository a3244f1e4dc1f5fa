"""The right half of Tune, with a tab for each of its pages."""

import functools

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QStackedWidget, QTabBar, QWidget

from hivefront_gui.kit.steps import Steps
from hivefront_gui.kit.widgets import column, named
from hivefront_gui.model.tuning import Tuning
from hivefront_gui.model.tuning_report import TuningReport
from hivefront_gui.views.tune_pages import (
    BeesPage,
    FrontsPage,
    GainsPanel,
    HeatPage,
    Page,
    SuggestionPage,
)

FRONTS = "Gains and fronts"
BEES = "Bees"
HEAT_MAP = "Heat map"
SUGGESTION = "Suggestion"
_PAGES = FRONTS, BEES, HEAT_MAP, SUGGESTION


class TuneResults(QWidget):
    """Each page is built on its first use, and only the one on show is drawn.

    tabs: choose the page.
    gains: stands above the fronts and the bees.
    """

    page_changed = Signal()
    changed = Signal(object)  # a function from a Tuning to the changed one
    cell_chosen = Signal(int)
    cell_activated = Signal(int)
    use_requested = Signal()
    finish_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.tabs = named(QTabBar(drawBase=False, expanding=False), "Results")
        for name in _PAGES:
            self.tabs.addTab(name)
        self.gains = GainsPanel()
        self._stack = QStackedWidget()
        self._blank = Page()
        self._stack.addWidget(self._blank)
        self.setLayout(column(self.tabs, self.gains, (self._stack, 1), spacing=0))
        self.tabs.currentChanged.connect(self._switch)

    @property
    def busy(self) -> bool:
        return any(steps.busy for steps in self.findChildren(Steps))

    @property
    def page(self) -> str:
        return _PAGES[self.tabs.currentIndex()]

    @functools.cached_property
    def fronts(self) -> FrontsPage:
        page = FrontsPage()
        self._stack.addWidget(page)
        return page

    @functools.cached_property
    def bees(self) -> BeesPage:
        page = BeesPage()
        self._stack.addWidget(page)
        return page

    @functools.cached_property
    def heat(self) -> HeatPage:
        page = HeatPage()
        page.bar.changed.connect(self.changed)
        page.heat.chosen.connect(self.cell_chosen)
        page.heat.activated.connect(self.cell_activated)
        self._stack.addWidget(page)
        return page

    @functools.cached_property
    def suggestion(self) -> SuggestionPage:
        page = SuggestionPage()
        page.use_requested.connect(self.use_requested)
        page.finish_requested.connect(self.finish_requested)
        self._stack.addWidget(page)
        return page

    def show_page(self, name: str) -> None:
        self.tabs.setCurrentIndex(_PAGES.index(name))

    def show_tuning(self, tuning: Tuning) -> None:
        if self.page == HEAT_MAP:
            self.heat.bar.show_tuning(tuning)

    def show_report(self, report: TuningReport, problem: int) -> None:
        if self.page == HEAT_MAP and report.heat:
            self.heat.show_report(report.heat)
        if self.page not in (FRONTS, BEES):
            return
        self.gains.show_report(report, problem)
        if report.detail is None:
            self._stack.setCurrentWidget(self._blank)
            return
        page = self.fronts if self.page == FRONTS else self.bees
        page.show_detail(report.detail)
        self._stack.setCurrentWidget(page)

    def _switch(self) -> None:
        self.gains.setVisible(self.page in (FRONTS, BEES))
        if self.page == HEAT_MAP:
            self._stack.setCurrentWidget(self.heat)
        elif self.page == SUGGESTION:
            self._stack.setCurrentWidget(self.suggestion)
        self.page_changed.emit()
