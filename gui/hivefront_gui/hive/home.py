"""The hives and the dance, along the bottom of the field, while a step needs them."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter

import hivefront as hf
from hivefront_gui.hive.sketch import Moment
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.plots import glyphs
from hivefront_gui.plots.canvas import draw_fitted
from hivefront_gui.story.acts import DRAWN

_MOST_HIVES = 10
_MOST_BARS = 60
_HIVES_SHARE = 0.38  # of the width, at most, so that they end before the axis's title
_LINES_FOR_TEXT = 3.2  # that a bar needs to have its chance written on it
_LINES_FOR_A_NUMBER = 1.2  # its source's


class Home(NamedTuple):
    colonies: int
    active: int | None  # the colony at work
    text: str = ""  # what the dance means
    dance: tuple[tuple[int, float], ...] = ()  # sources, with their chances
    drawn: frozenset[int | None] = frozenset()  # the sources that onlookers have picked


def home_of(moment: Moment) -> Home | None:
    now, act = moment.now, moment.act
    if act is None or hf.Phase.ONLOOKER not in now.setup.algorithm.phases:
        return None
    colonies = int(now.sources.colony[-1]) + 1
    if act.phase == hf.Phase.INITIAL:
        return Home(colonies, None)
    active = act.moves[0].colony if act.moves else None
    if act.phase != hf.Phase.ONLOOKER:
        return Home(colonies, active) if colonies > 1 else None
    picked = act.moves[0].index
    if picked is None:
        return Home(colonies, active, now.traits.dance)
    rows = np.flatnonzero(now.sources.colony == (active or 0))
    first = max(picked - int(rows[0]) - _MOST_BARS + 1, 0)
    rows = rows[first : first + _MOST_BARS]
    dance = tuple(zip(rows.tolist(), act.before.sources.chances[rows].tolist(), strict=True))
    drawn = frozenset(move.index for move in act.moves if moment.progress >= DRAWN / 2)
    return Home(colonies, active, now.traits.dance, dance, drawn)


class HomeLayout:
    """Lays a home out within an area, and paints it."""

    def __init__(self, home: Home, area: QRectF, line: float) -> None:
        self._home = home
        self._area = area
        self._line = line
        self._count = min(home.colonies, _MOST_HIVES)
        self._first = max((home.active or 0) - _MOST_HIVES + 1, 0)
        self._pitch = min(1.15 * area.height(), _HIVES_SHARE * area.width() / self._count)

    def entrance(self, colony: int) -> tuple[float, float]:
        place = min(max(colony - self._first, 0), self._count - 1)
        return self._area.left() + (place + 0.5) * self._pitch, self._area.center().y()

    def paint(self, painter: QPainter, vector: bool) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for colony in range(self._first, self._first + self._count):
            self._paint_hive(painter, colony, vector)
        if self._home.dance:
            room = self._area.adjusted(self._count * self._pitch, 0, 0, 0)
            painter.fillRect(room, QColor(themes.current.canvas))
            self._paint_dance(painter, room.adjusted(4, 3, 0, -3))

    def _paint_hive(self, painter: QPainter, colony: int, vector: bool) -> None:
        home = self._home
        size = min(self._area.height(), 0.95 * self._pitch)
        number = str(colony + 1) if home.colonies > 1 else ""
        painter.setOpacity(1.0 if home.active in (None, colony) else 0.4)
        colour = themes.current.of_colony(colony)
        glyphs.stamp(painter, glyphs.hive, self.entrance(colony), vector, size, colour, number)
        painter.setOpacity(1.0)

    def _paint_dance(self, painter: QPainter, room: QRectF) -> None:
        theme, home = themes.current, self._home
        painter.setPen(QColor(theme.text))
        name = painter.drawText(room, Qt.AlignmentFlag.AlignVCenter, "Dance ")
        free = room.right() - name.right()
        dance = home.dance
        if free / len(dance) < _LINES_FOR_TEXT * self._line:  # leave out those with no chance
            dance = tuple((source, chance) for source, chance in dance if chance > 0) or dance
        width = min(free / len(dance), 6 * self._line)
        greatest = max(*(chance for _, chance in dance), 1e-9)
        for place, (source, chance) in enumerate(dance):
            slot = QRectF(name.right() + place * width, room.top(), 0.92 * width, room.height())
            drawn = source in home.drawn
            painter.fillRect(slot, tint(theme.onlooker, 0.08))
            bar = QRectF(slot)
            if width < _LINES_FOR_TEXT * self._line:
                bar.setTop(slot.bottom() - chance / greatest * slot.height())
                painter.fillRect(bar, tint(theme.onlooker, 0.6 if drawn else 0.3))
                if width >= _LINES_FOR_A_NUMBER * self._line:
                    centre = Qt.AlignmentFlag.AlignCenter
                    draw_fitted(painter, slot, str(source + 1), centre, theme.text)
                continue
            bar.setWidth(chance / greatest * slot.width())
            painter.fillRect(bar, tint(theme.onlooker, 0.6 if drawn else 0.3))
            text = f"{source + 1}: {chance:.0%}"
            draw_fitted(painter, slot, text, Qt.AlignmentFlag.AlignCenter, theme.text)
            if drawn:
                painter.setPen(QColor(theme.text))
                painter.drawRect(slot)
