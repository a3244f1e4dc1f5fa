"""What the bees of one or two settings did, role by role."""

import math
from collections.abc import Sequence

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QPainter

from hivefront.studies import Work
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.plots.canvas import Painted, draw_fitted

_COLUMNS = {
    "Share of the evaluations": "budget_percent",
    "Tries that succeed": "kept_percent",
    "Share of archive entries": "entries_percent",
}
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class RolesChart(Painted):
    def __init__(self) -> None:
        super().__init__("What the bees did")
        self.work: Sequence[Work] = ()
        self._colours: Sequence[str] = ()

    def show_work(self, work: Sequence[Work], colours: Sequence[str]) -> None:
        self.work, self._colours = work, colours
        self.updateGeometry()
        self.update()

    def sizeHint(self) -> QSize:
        rows = len(self._roles()) + self._has_colonies()
        lines = 2.8 + self._has_colonies() + rows * (len(self.work) + 0.4)
        return QSize(300, round(lines * self.fontMetrics().height()))

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        if not self.work:
            return
        theme, line = themes.current, painter.fontMetrics().height()
        left, top = 6.4 * line, 2.5 * line
        width = (area.width() - left - 4) / len(_COLUMNS)
        draw_fitted(
            painter, QRectF(8, 3, left - 12, 2 * line), "Mean of the seeds", _LEFT, theme.muted
        )
        for place, title in enumerate(_COLUMNS):
            box = QRectF(left + place * width, 3, width - 6, 2 * line)
            draw_fitted(painter, box, title, _LEFT, theme.text)
        for name in self._roles():
            draw_fitted(painter, QRectF(8, top, left - 12, line), name, _LEFT, theme.text)
            for work, colour in zip(self.work, self._colours, strict=True):
                for role in (role for role in work.roles if role.name == name):
                    for place, measure in enumerate(_COLUMNS.values()):
                        percent = getattr(role, measure)
                        text = f"{percent:.{2 if percent < 10 else 3}g}%"
                        if name == "Scouts" and place == 0:
                            text += f", {role.tries:,.0f} flown"
                        elif name == "Scouts" and place == 1 and percent == 100:
                            text = "always stay"
                        box = QRectF(left + place * width, top, width - 6, line)
                        _paint_bar(painter, box, percent / 100, text, colour)
                top += line
            top += 0.4 * line
        if self._has_colonies():
            self._paint_colonies(painter, QRectF(left, top, area.width() - left - 10, line))

    def _paint_colonies(self, painter: QPainter, row: QRectF) -> None:
        draw_fitted(painter, row, "Archive entries of each colony", _LEFT, themes.current.text)
        row.translate(0, row.height())
        most = max(max(work.colony_entries, default=0) for work in self.work) or 1
        for work, colour in zip(self.work, self._colours, strict=True):
            width = row.width() / max(len(each.colony_entries) for each in self.work)
            for colony, entries in enumerate(work.colony_entries):
                box = QRectF(row.left() + colony * width, row.top(), 0.93 * width, row.height())
                text = f"{entries:,.0f}"
                fits = painter.fontMetrics().horizontalAdvance(text) < 1.15 * box.width()
                _paint_bar(painter, box, entries / most, text * fits, colour)
            row.translate(0, row.height())

    def _roles(self) -> list[str]:
        return list(dict.fromkeys(role.name for work in self.work for role in work.roles))

    def _has_colonies(self) -> bool:
        return any(len(work.colony_entries) > 1 for work in self.work)


def _paint_bar(painter: QPainter, box: QRectF, share: float, text: str, colour: str) -> None:
    painter.fillRect(box.adjusted(0, 1, 0, 0), tint(colour, 0.07))
    if not math.isnan(share):
        painter.fillRect(box.adjusted(0, 1, (share - 1) * box.width(), 0), tint(colour, 0.45))
        draw_fitted(painter, box.adjusted(2, 0, 0, 0), text, _LEFT, themes.current.text)
