"""IGD, HV and the archive's size over the evaluations, for one run or several."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront_gui.kit.background import Background
from hivefront_gui.kit.widgets import as_html, row
from hivefront_gui.model.curves import MEASURES, Curves, Measurer
from hivefront_gui.plots.charts import CurveChart, Series


class ConvergencePlot(QWidget):
    measured = Signal()

    def __init__(self, valued: bool = False) -> None:
        """If it is `valued`, the titles give the last run's present values."""
        super().__init__()
        self._valued = valued
        self.charts = {
            name: CurveChart(f"{title} by evaluations") for name, title in MEASURES.items()
        }
        for chart in self.charts.values():
            chart.x_title = "Evaluations"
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

    def clear(self) -> None:
        self.background.cancel()
        self.curves = []
        self._show()

    def show_runs(
        self, recordings: Sequence[hf.Recording], reference: Any, colours: Sequence[str]
    ) -> None:
        """Measure runs of one problem. A measurement under way is finished first."""
        for chart in self.charts.values():
            chart.x_range = 0, max(10, *(each.reached.evaluations for each in recordings))
        self.charts["igd"].empty = (
            "" if reference is not None else "IGD needs a true front. Import one as the reference."
        )
        self.background.submit_next(
            lambda request: (
                self._measurer.measure(recordings, reference, request.cancelled),
                colours,
            )
        )

    def show_present(self, evaluations: float) -> None:
        if evaluations != self._present:
            self._present = evaluations
            self._show()

    def value(self, run: int, measure: str) -> float:
        """Return a run's latest value up to the present."""
        count = np.searchsorted(self.curves[run].evaluations, self._present, side="right")
        return float(self.curves[run].values[measure][count - 1]) if count else np.nan

    def _take(self, measured: tuple[list[Curves], Sequence[str]]) -> None:
        self.curves, self._colours = measured
        self._show()
        self.measured.emit()

    def _paint_next(self) -> None:
        """One chart at a time, since all three at once would cost the main plot a frame."""
        self._unpainted.pop(0).update()
        if not self._unpainted:
            self._turns.stop()

    def _show(self) -> None:
        for name, chart in self.charts.items():
            pairs = zip(self.curves, self._colours, strict=False)
            chart.series = [
                Series(each.evaluations, each.values[name], hue, edits=each.edits)
                for each, hue in pairs
            ]
            value = self.value(-1, name) if self.curves and self._valued else np.nan
            chart.title = MEASURES[name] + ("" if np.isnan(value) else f"  {value:.4g}")
            chart.present = self._present
        self._unpainted += [each for each in self.charts.values() if each not in self._unpainted]
        if not self._turns.isActive():
            self._turns.start()
        if self.curves and (yardstick := self.curves[0].yardstick):
            self.charts["hv"].setToolTip(as_html(yardstick.describe(self.value(0, "hv"))))
