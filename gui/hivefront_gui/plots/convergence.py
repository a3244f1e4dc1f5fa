"""IGD, HV and the archive's size over the evaluations, for one run or several."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront_gui.kit.background import Background
from hivefront_gui.kit.theme import themes
from hivefront_gui.kit.widgets import as_html, row
from hivefront_gui.model.curves import MEASURES, Curves, Measurer
from hivefront_gui.plots.charts import CurveChart, Series


class ConvergencePlot(QWidget):
    measured = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.charts = {
            name: CurveChart(f"{title} by evaluations") for name, title in MEASURES.items()
        }
        self.charts["igd"].logarithmic = True
        self.setLayout(row(*self.charts.values(), spacing=0))
        self.curves: list[Curves] = []
        self.background, self._measurer = Background("curves"), Measurer()
        self.background.done.connect(self._take)
        self._colours: Sequence[str] = ()
        self._unpainted: list[CurveChart] = []
        self._turns = QTimer(self, interval=90)
        self._turns.timeout.connect(self._paint_next)
        self._present: float = 0
        self._waiting: tuple[Sequence[hf.Recording], Any, Sequence[str]] | None = None

    def clear(self) -> None:
        self.background.cancel()
        self.curves, self._waiting = [], None
        self._show()

    def show_runs(
        self, recordings: Sequence[hf.Recording], reference: Any, colours: Sequence[str] = ()
    ) -> None:
        """Measure runs of one problem. A measurement under way is finished first."""
        self._waiting = recordings, reference, colours
        if self.background.busy:
            return
        self._waiting, self._colours = None, colours
        for chart in self.charts.values():
            chart.x_range = 0, max(10, *(each.reached.evaluations for each in recordings))
        self.charts["igd"].empty = (
            "" if reference is not None else "IGD needs a true front. Import one as the reference."
        )
        self.background.submit(
            lambda errand: self._measurer.measure(recordings, reference, errand.cancelled)
        )

    def show_present(self, evaluations: float) -> None:
        if evaluations != self._present:
            self._present = evaluations
            self._show()

    def value(self, run: int, measure: str) -> float:
        """Return a run's latest value up to the present."""
        count = np.searchsorted(self.curves[run].evaluations, self._present, side="right")
        return float(self.curves[run].values[measure][count - 1]) if count else np.nan

    def _take(self, curves: list[Curves]) -> None:
        self.curves = curves
        self._show()
        self.measured.emit()
        if self._waiting:
            self.show_runs(*self._waiting)

    def _paint_next(self) -> None:
        """One chart at a time, since all three at once would cost the main plot a frame."""
        self._unpainted.pop(0).update()
        if not self._unpainted:
            self._turns.stop()

    def _show(self) -> None:
        colours = self._colours or [themes.current.accent]
        for name, chart in self.charts.items():
            pairs = zip(self.curves, colours, strict=False)
            chart.series = [Series(each.evaluations, each.values[name], hue) for each, hue in pairs]
            value = self.value(0, name) if len(self.curves) == 1 else np.nan
            chart.title = MEASURES[name] + ("" if np.isnan(value) else f"  {value:.4g}")
            chart.present = self._present
        self._unpainted += [each for each in self.charts.values() if each not in self._unpainted]
        if not self._turns.isActive():
            self._turns.start()
        if self.curves and (yardstick := self.curves[0].yardstick):
            self.charts["hv"].setToolTip(as_html(yardstick.describe(self.value(0, "hv"))))
