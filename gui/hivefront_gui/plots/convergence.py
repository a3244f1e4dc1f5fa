"""IGD, HV and the archive's size over the evaluations, for one run or several."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

import hivefront as hf
from hivefront_gui.kit.background import Background, Request
from hivefront_gui.kit.widgets import row
from hivefront_gui.model.arrays import Floats
from hivefront_gui.model.curves import MEASURES, Curves, Measurer
from hivefront_gui.plots.curve_chart import CurveChart, Series

_REDRAW_MS = 90  # between one chart's redraw and the next one's
_SHORTEST_AXIS = 10  # evaluations
_NO_REFERENCE = "IGD needs a true front. Import one as the reference."


class ConvergencePlot(QWidget):
    """
    charts: one for each of `MEASURES`.
    curves: the measurements of each run.
    background: measures the runs, away from the window's thread.
    """

    measured = Signal()

    def __init__(self, values_in_titles: bool = False) -> None:
        """With `values_in_titles`, each title gives the last run's present value."""
        super().__init__()
        self._values_in_titles = values_in_titles
        self.charts: dict[str, CurveChart] = {}
        for name, title in MEASURES.items():
            self.charts[name] = CurveChart(f"{title} by evaluations")
            self.charts[name].x_title = "Evaluations"
        self.charts["igd"].logarithmic = True
        self.setLayout(row(*self.charts.values(), spacing=0))
        self.curves: list[Curves] = []
        self.background = Background("curves")
        self.background.done.connect(self._take_curves)
        self._measurer = Measurer()
        self._colours: Sequence[str] = ()
        self._present: float = 0
        self._outdated: list[CurveChart] = []
        self._redraw_timer = QTimer(self, interval=_REDRAW_MS)
        self._redraw_timer.timeout.connect(self._redraw_next)

    def clear(self) -> None:
        self.background.cancel()
        self.curves = []
        for chart in self.charts.values():
            chart.zoom.show_all()
        self._fill_charts()

    def show_runs(
        self, recordings: Sequence[hf.Recording], reference: Floats | None, colours: Sequence[str]
    ) -> None:
        """Measure runs of one problem. A measurement under way is finished first."""
        longest = max(recording.reached.evaluations for recording in recordings)
        for chart in self.charts.values():
            chart.x_range = 0, max(longest, _SHORTEST_AXIS)
        self.charts["igd"].empty = _NO_REFERENCE if reference is None else ""

        def measure(request: Request) -> tuple[list[Curves], Sequence[str]]:
            return self._measurer.measure(recordings, reference, request.cancelled), colours

        self.background.submit_next(measure)

    def show_present(self, evaluations: float) -> None:
        if evaluations != self._present:
            self._present = evaluations
            self._fill_charts()

    def value(self, run: int, measure: str) -> float:
        """Return a run's latest value up to the present."""
        curves = self.curves[run]
        count = np.searchsorted(curves.evaluations, self._present, side="right")
        return float(curves.values[measure][count - 1]) if count else np.nan

    def _take_curves(self, measured: tuple[list[Curves], Sequence[str]]) -> None:
        self.curves, self._colours = measured
        self._fill_charts()
        self.measured.emit()

    def _fill_charts(self) -> None:
        for name, chart in self.charts.items():
            chart.series = [
                Series(curves.evaluations, curves.values[name], colour, edits=curves.edits)
                for curves, colour in zip(self.curves, self._colours, strict=False)
            ]
            chart.title = self._title(name)
            chart.present = self._present
            if chart not in self._outdated:
                self._outdated.append(chart)
        if not self._redraw_timer.isActive():
            self._redraw_timer.start()
        if self.curves and (yardstick := self.curves[0].yardstick):
            self.charts["hv"].note = yardstick.describe(self.value(0, "hv"))

    def _title(self, measure: str) -> str:
        title = MEASURES[measure]
        if not (self.curves and self._values_in_titles):
            return title
        value = self.value(-1, measure)
        return title if np.isnan(value) else f"{title}  {value:.4g}"

    def _redraw_next(self) -> None:
        """One chart at a time, since all three at once would cost the main plot a frame."""
        self._outdated.pop(0).redraw()
        if not self._outdated:
            self._redraw_timer.stop()
