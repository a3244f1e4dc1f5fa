"""The band under the field: the hives, their waiting onlookers, and the dance."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter

import hivefront as hf
from hivefront_gui.hive.sketch import Moment
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.canvas import draw_fitted
from hivefront_gui.story.acts import DRAWN

LINES_HIGH = 5.2
_MOST_HIVES, _MOST_WAITING, _MOST_BARS = 10, 9, 60
_CENTRE = Qt.AlignmentFlag.AlignCenter


class Home(NamedTuple):
    colonies: int
    active: int | None  # the colony at work
    waiting: int  # onlookers
    text: str
    dance: tuple[tuple[int, float], ...] = ()  # sources, with their chances
    drawn: frozenset[int | None] = frozenset()


def home_of(moment: Moment) -> Home | None:
    now, act = moment.now, moment.act
    if hf.Phase.ONLOOKER not in now.setup.algorithm.phases:
        return None
    colonies = int(now.sources.colony[-1]) + 1
    active = act.moves[0].colony if act and act.moves and act.phase != hf.Phase.INITIAL else None
    rows = np.flatnonzero(now.sources.colony == (active or 0))
    waiting = len(rows)
    if not act or act.phase != hf.Phase.ONLOOKER:
        text = "Onlookers wait in the hive for the next dance."
        if colonies > 1:
            text = "Each colony has a hive, and flowers in its colour. All share one archive."
        return Home(colonies, active, waiting, text)
    waiting = max(waiting - len(act.moves), 0)
    if act.moves[0].index is None:
        text = "The dance is about the archive: lonely points draw most onlookers."
        return Home(colonies, active, waiting, text)
    text = "The dance: the more sources one beats, the higher its chance"
    if "colonies" in now.parameters:
        text = "The dance: each source's chance to stop a passing onlooker"
    first = min(max((act.moves[0].index - rows[0]) - _MOST_BARS + 1, 0), len(rows))
    rows = rows[first : first + _MOST_BARS]
    dance = tuple(zip(rows.tolist(), act.before.sources.chances[rows].tolist(), strict=True))
    drawn = frozenset(move.index for move in act.moves if moment.progress >= DRAWN / 2)
    return Home(colonies, active, waiting, text, dance, drawn)


class Band:
    """Lays a home out within an area, and paints it."""

    def __init__(self, home: Home, area: QRectF, line: float) -> None:
        self._home, self._area, self._line = home, area, line
        self._count = min(home.colonies, _MOST_HIVES)
        self._first = max((home.active or 0) - _MOST_HIVES + 1, 0)
        self._pitch = min(4.2 * line, 0.42 * area.width() / self._count)
        self._size = min(3.0 * line, 0.9 * self._pitch)

    def entrance(self, colony: int) -> tuple[float, float]:
        place = min(max(colony - self._first, 0), self._count - 1)
        x = self._area.left() + 4 + (place + 0.5) * self._pitch
        return x, self._area.bottom() - 1.3 * self._line - self._size

    def paint(self, painter: QPainter, vector: bool) -> None:
        theme, area, line = themes.current, self._area, self._line
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(tint(theme.source, 0.09))
        painter.drawRoundedRect(area, 6, 6)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for colony in range(self._first, self._first + self._count):
            self._paint_hive(painter, colony, vector)
        left = area.left() + 6 + self._count * self._pitch
        left += self._paint_waiting(painter, left, vector) + 0.5 * line
        floor = QRectF(left, area.top() + 2, area.right() - left - 6, area.height() - 4)
        if self._home.dance:
            self._paint_dance(painter, floor)
        else:
            draw_fitted(painter, floor, self._home.text, Qt.AlignmentFlag.AlignVCenter, theme.muted)

    def _paint_hive(self, painter: QPainter, colony: int, vector: bool) -> None:
        theme, home, (x, top) = themes.current, self._home, self.entrance(colony)
        painter.save()
        painter.setOpacity(1.0 if home.active in (None, colony) else 0.45)
        at = x, top + self._size / 2
        glyphs.stamp(painter, glyphs.skep, at, vector, self._size, theme.of_colony(colony))
        name = f"colony {colony + 1}" if self._pitch > 3.6 * self._line else str(colony + 1)
        box = QRectF(x - self._pitch / 2, top + self._size + 1, self._pitch, self._line)
        draw_fitted(painter, box, name if home.colonies > 1 else "hive", _CENTRE, theme.text)
        painter.restore()

    def _paint_waiting(self, painter: QPainter, left: float, vector: bool) -> float:
        """Return the width that they take."""
        theme, size = themes.current, 1.15 * self._line
        if self._home.colonies > 1:  # they would seem to be the last hive's
            return 0
        for number in range(min(self._home.waiting, _MOST_WAITING)):
            across, up = divmod(number, 3)
            at = left + (across + 0.5) * size, self._area.bottom() - (up + 1) * 1.1 * size
            glyphs.stamp(painter, glyphs.bee, at, vector, size, theme.onlooker, 0)
        return _MOST_WAITING / 3 * size

    def _paint_dance(self, painter: QPainter, floor: QRectF) -> None:
        theme, home, line = themes.current, self._home, self._line
        heading = QRectF(floor.left(), floor.top(), floor.width(), line)
        draw_fitted(painter, heading, home.text, _CENTRE, theme.text)
        width = min(floor.width() / len(home.dance), 4 * line)
        left, base = floor.center().x() - width * len(home.dance) / 2, floor.bottom() - line
        tallest = (floor.height() - 3.15 * line) / max(*(chance for _, chance in home.dance), 1e-9)
        painter.save()
        font = QFont(painter.font())
        font.setPointSizeF(0.9 * font.pointSizeF())
        for place, (source, chance) in enumerate(home.dance):
            drawn, x, height = source in home.drawn, left + place * width, chance * tallest
            bar = QRectF(x + 0.15 * width, base - height - 1, 0.7 * width, height + 1)
            painter.fillRect(bar, tint(theme.onlooker, 1.0 if drawn else 0.35))
            font.setBold(drawn)
            painter.setFont(font)
            painter.setPen(QColor(theme.text if drawn else theme.muted))
            alone = drawn and len(home.drawn) == 1
            name = (
                f"source {source + 1}"
                if width >= 4 * line and home.dance[-1][0] < 9
                else str(source + 1)
            )
            for text, y, needs in (
                (f"{chance:.0%}", bar.top() - 0.2 * line, 2.0),
                (name, base + 0.8 * line, 1.1),
            ):
                if alone or width > needs * line:
                    offset = painter.fontMetrics().horizontalAdvance(text) / 2
                    painter.drawText(QPointF(bar.center().x() - offset, y), text)
        painter.restore()
