"""The medians of a sweep of two parameters, on a scale that leaves noise pale."""

from typing import Any

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.model.tuning_report import TuningReport
from hivefront_gui.plots.canvas import draw_fitted
from hivefront_gui.plots.gallery import Gallery
from hivefront_gui.plots.scene import Scene

_CENTRE = Qt.AlignmentFlag.AlignCenter
_NOISES, _STRONGEST = 4, 0.62


def colour_range(figures: Any, larger_is_better: bool) -> tuple[float, float]:
    """Return the best median, and the value that gets the full colour.

    That is at least four times the usual range of the seeds away, and no outlier sets it.
    """
    known = figures[np.isfinite(figures[:, 1])]
    if len(known) == 0:
        return 0.0, 1.0
    sign = -1 if larger_is_better else 1
    losses, noise = sign * known[:, 1], np.median(known[:, 2] - known[:, 0])
    reach = max(np.percentile(losses, 90) - losses.min(), _NOISES * noise)
    reach = reach or np.ptp(losses) or 1.0
    return sign * losses.min(), sign * (losses.min() + reach)


class HeatMap(Gallery):
    def __init__(self) -> None:
        super().__init__("Heat map")
        self._report: TuningReport | None = None

    def show_report(self, report: TuningReport) -> None:
        self._report, self.panels = report, [("", Scene())] * report.tuning.cells
        self._range = colour_range(report.figures, report.indicator == "hv")
        self.update()

    def frames(self) -> list[QRectF]:
        if self._report is None:
            return []
        area, (rows, columns) = self._area(), (len(a.values) for a in self._report.tuning.axes)
        width, height = area.width() / columns, area.height() / rows
        return [
            QRectF(area.left() + across * width, area.top() + down * height, width, height)
            for down in range(rows)
            for across in range(columns)
        ]

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        if (report := self._report) is None:
            return
        theme, line, table = themes.current, painter.fontMetrics().height(), self._area()
        down, across = report.tuning.axes
        frames, columns = self.frames(), len(across.values)
        for index, frame in enumerate(frames):
            self._paint_cell(painter, report, index, frame.adjusted(1, 1, -1, -1))
        for frame, text in zip(frames, across.labels(), strict=False):
            box = QRectF(frame.left(), table.top() - 1.2 * line, frame.width(), line)
            draw_fitted(painter, box, text, _CENTRE, theme.text)
        for frame, text in zip(frames[::columns], down.labels(), strict=True):
            box = QRectF(2.4 * line, frame.top(), table.left() - 2.4 * line - 4, frame.height())
            draw_fitted(painter, box, text, _CENTRE, theme.text)
        above = QRectF(table.left(), 0.2 * line, table.width(), line)
        draw_fitted(painter, above, across.parameter.symbol, _CENTRE, theme.text)
        beside = QRectF(2, table.top(), 2.4 * line, table.height())
        draw_fitted(painter, beside, down.parameter.symbol, _CENTRE, theme.text)
        scale = QRectF(table.left(), table.bottom() + 0.5 * line, table.width(), 0.7 * line)
        self._paint_scale(painter, scale, report.title())

    def _area(self) -> QRectF:
        line = self.fontMetrics().height()
        return QRectF(self.rect()).adjusted(5.5 * line, 2.5 * line, -line, -3.8 * line)

    def _paint_cell(
        self, painter: QPainter, report: TuningReport, index: int, cell: QRectF
    ) -> None:
        theme, line, (best, worst) = themes.current, painter.fontMetrics().height(), self._range
        least, median, most = report.figures[index].tolist()
        if np.isfinite(median):
            painter.fillRect(cell, _shade((median - best) / (worst - best)))
            sign = "★" if [index] == report.ties[:1] else "≈" * (index in report.ties)
            text = f"{sign} {median:.3g}".strip() if cell.width() > 3.6 * line else sign
            if cell.height() > 2.3 * line and cell.width() > 7 * line:
                text += f"\n{least:.3g} – {most:.3g}"
            painter.setPen(QColor(theme.text))
            painter.drawText(cell, _CENTRE, text)
        else:
            painter.setPen(QColor(theme.line))
            painter.drawRect(cell)
        if index in report.pair:
            painter.setPen(QPen(QColor(theme.of_series(report.pair.index(index))), 3))
            painter.drawRect(cell.adjusted(1, 1, -1, -1))

    def _paint_scale(self, painter: QPainter, bar: QRectF, title: str) -> None:
        theme, line, steps = themes.current, painter.fontMetrics().height(), 40
        for step in range(steps):
            part = QRectF(bar.left() + step * bar.width() / steps, bar.top(), 0, bar.height())
            part.setWidth(bar.width() / steps + 1)
            painter.fillRect(part, _shade(step / (steps - 1)))
        below, (best, worst) = QRectF(bar.left(), bar.bottom() + 1, bar.width(), line), self._range
        for text, side in (
            (f"{best:.3g}, the best", Qt.AlignmentFlag.AlignLeft),
            (f"{(best + worst) / 2:.3g}", _CENTRE),
            (f"{worst:.3g} or worse", Qt.AlignmentFlag.AlignRight),
        ):
            draw_fitted(painter, below, text, side, theme.muted)
        draw_fitted(painter, below.translated(0, 1.1 * line), title, _CENTRE, theme.text)


def _shade(share: float) -> QColor:
    return tint(themes.current.colonies[1], 0.06 + _STRONGEST * min(max(share, 0.0), 1.0))
