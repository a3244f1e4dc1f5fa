"""What the Tune view draws: the fronts of one setting, a row of them, or a heat map."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStackedWidget

from hivefront.indicators import heading
from hivefront.studies import StudyResults
from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.kit.widgets import column, holder
from hivefront_gui.model.sweep import Axis, middle_run, spread
from hivefront_gui.plots.charts import BoxChart, CurveChart, Series
from hivefront_gui.plots.gallery import Gallery
from hivefront_gui.plots.objective_view import ObjectiveView
from hivefront_gui.plots.scene import Box, Marks, Scene


class HeatMap(Gallery):
    def __init__(self) -> None:
        super().__init__("Heat map")
        self.axes: Sequence[Axis] = ()
        self._figures: Any = np.empty((0, 3))
        self._goodness: Any = np.empty(0)

    def show_figures(self, axes: Sequence[Axis], figures: Any, larger_is_better: bool) -> None:
        self.axes, self._figures, self.panels = axes, figures, [("", Scene())] * len(figures)
        medians = figures[:, 1] * (1 if larger_is_better else -1)
        # By rank, so that one dreadful setting does not make all others look alike.
        self._goodness = (medians[:, None] >= medians).sum(axis=1) / max(
            np.isfinite(medians).sum(), 1
        )
        self.update()

    def frames(self) -> list[QRectF]:
        if len(self.axes) != 2:
            return []
        line, (rows, columns) = self.fontMetrics().height(), (len(a.values) for a in self.axes)
        area = QRectF(self.rect()).adjusted(8 * line, 2 * line, -line, -line)
        width, height = area.width() / columns, area.height() / rows
        return [
            QRectF(
                area.left() + i % columns * width, area.top() + i // columns * height, width, height
            )
            for i in range(rows * columns)
        ]

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        theme, line, centre = (
            themes.current,
            painter.fontMetrics().height(),
            Qt.AlignmentFlag.AlignCenter,
        )
        names = [
            [f"{axis.parameter.symbol} = {text}" for text in axis.labels()] for axis in self.axes
        ]
        for index, frame in enumerate(self.frames()):
            (down, across), (least, median, most) = (
                divmod(index, len(names[1])),
                self._figures[index],
            )
            cell, best = frame.adjusted(1, 1, -1, -1), self._goodness[index] == 1
            painter.fillRect(cell, faded(theme.grid, 0.03 + 0.5 * self._goodness[index] ** 2))
            painter.setPen(QColor(theme.text))
            if np.isfinite(median):
                roomy = cell.height() > 2.3 * line and cell.width() > 7.5 * line
                text = "★ " * bool(best) + f"{median:.4g}" + f"\n{least:.3g} – {most:.3g}" * roomy
                painter.drawText(cell, centre, text)
            if self.hasFocus() and index == self.focused:
                painter.drawRect(cell)
            if down == 0:
                painter.drawText(
                    QRectF(frame.left(), 0, frame.width(), 2 * line), centre, names[1][across]
                )
            if across == 0:
                painter.drawText(
                    QRectF(0, frame.top(), frame.left(), frame.height()), centre, names[0][down]
                )


class TuneResults(QStackedWidget):
    chosen = Signal(int)  # a contender

    def __init__(self) -> None:
        super().__init__()
        self.fronts, self.boxes = ObjectiveView(), BoxChart("Spread over the seeds")
        self.gallery, self.curve, self.heat = (
            Gallery("Fronts"),
            CurveChart("Result by value"),
            HeatMap(),
        )
        self.boxes.setFixedHeight(130)
        self.addWidget(holder(column((self.fronts, 1), self.boxes, spacing=1)))
        self.addWidget(holder(column((self.gallery, 3), (self.curve, 2), spacing=1)))
        self.addWidget(self.heat)
        self._problem: object = None
        self.gallery.chosen.connect(self.chosen)
        self.heat.chosen.connect(self.chosen)

    def show_results(self, results: StudyResults, axes: Sequence[Axis], indicator: str) -> None:
        """Without axes, a second contender is the earlier setting."""
        self.setCurrentIndex(len(axes))
        study = results.study
        problem, cells = study.problems[0], range(len(study.contenders))
        values = [results.values(indicator, 0, cell) for cell in cells]
        figures = np.array(list(map(spread, values)))
        title = heading(indicator)
        if len(axes) == 2:
            self.heat.show_figures(axes, figures, indicator == "hv")
            return
        scenes = [_scene(results, indicator, cell, 0 if axes else cell) for cell in cells]
        reference = problem.reference_front()
        box = Box.around(
            [reference, *(m.points for s in scenes for m in s.marks[-1:])], problem.n_obj, 0.08
        )
        if axes:
            self.gallery.show_panels(
                list(zip(study.labels, scenes, strict=True)), box, problem.objectives
            )
            band = figures[:, [0, 2]].T
            self.curve.series = [
                Series(np.array(cells), figures[:, 1], themes.current.accent, band=band, dots=True)
            ]
            self.curve.title = f"{title}: the median, in a band from the best seed to the worst"
            self.curve.x_title, self.curve.x_labels = axes[0].parameter.symbol, axes[0].labels()
            self.curve.x_range, self.curve.logarithmic = (-0.5, len(cells) - 0.5), indicator != "hv"
            self.curve.update()
            return
        if problem is not self._problem:
            self._problem = problem
            self.fronts.set_problem(problem)
        earlier = [
            marks._replace(hollow=True) for scene in scenes[1:] for marks in scene.marks[-1:]
        ]
        caption = "Bold: the median seed. Faint: the others" + ". Hollow: before" * bool(earlier)
        self.fronts.show_scene(
            Scene(reference, marks=earlier + scenes[0].marks, caption=caption), box
        )
        self.boxes.title, self.boxes.groups = title, list(zip(study.labels, values, strict=True))
        self.boxes.update()


def _scene(results: StudyResults, indicator: str, contender: int, hue: int) -> Scene:
    """All seeds' fronts, with the median one last and in bold."""
    middle, colour = middle_run(results, indicator, contender), themes.current.of_series(hue)
    marks = [
        Marks(
            results.outcomes[job].fronts[-1],
            colour,
            6 if job == middle else 4,
            opacity=1.0 if job == middle else 0.3,
            kind=f"Seed {job.seed}",
        )
        for job in sorted(results.jobs(0, contender), key=lambda job: job == middle)
    ]
    return Scene(results.study.problems[0].reference_front(), marks=marks)
