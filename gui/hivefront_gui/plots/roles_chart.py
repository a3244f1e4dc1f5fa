"""What the bees of one or two settings did, role by role."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSize

from hivefront.studies import Work
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.plots.chart import Chart
from hivefront_gui.plots.chart_items import LEFT, Bar, Label, Pool

_COLUMNS = "Share of the evaluations", "Tries that succeed", "Share of archive entries"
_SCOUTS = "Scouts"
# Sizes, in lines of text.
_NAMES_WIDTH = 6.4
_HEADER_HEIGHT = 2.5
_ROLE_GAP = 0.4


class Gauge(NamedTuple):
    """A bar that fills `share` of its `area`, in pixels. `detail` is shown under the pointer."""

    area: QRectF
    share: float
    colour: str
    text: str
    detail: str


class RolesChart(Chart):
    """A table of bars, with a row for each role and setting. Each bar is labelled with its value.

    work: what the bees of each setting did.
    gauges: the bars, as last drawn.
    """

    def __init__(self) -> None:
        super().__init__("What the bees did")
        self.work: Sequence[Work] = ()
        self.gauges: list[Gauge] = []
        self._colours: Sequence[str] = ()
        self._tracks = Pool(Bar, self.scene().addItem)
        self._bars = Pool(Bar, self.scene().addItem)
        self._values = Pool(Label, self.scene().addItem)
        self._headings = Pool(Label, self.scene().addItem)
        self.plot.hide()  # a table needs no axes

    def show_work(self, work: Sequence[Work], colours: Sequence[str]) -> None:
        self.work = work
        self._colours = colours
        self.updateGeometry()
        self.redraw()

    def sizeHint(self) -> QSize:
        lines = self._top_of_role(len(self._role_names())) + 0.3
        return QSize(300, round(lines * self.line))

    def draw(self) -> None:
        self._draw_headings()
        self.gauges = self._role_gauges()
        count = len(self.gauges)
        tracks = self._tracks.take(count)
        bars = self._bars.take(count)
        values = self._values.take(count)
        for gauge, track, bar, value in zip(self.gauges, tracks, bars, values, strict=True):
            area = gauge.area.adjusted(0, 1, 0, 0)
            track.show_bar(area, tint(gauge.colour, 0.07))
            known = not math.isnan(gauge.share)
            area.setWidth(gauge.share * area.width() if known else 0)
            bar.show_bar(area, tint(gauge.colour, 0.45))
            text = gauge.text if known else ""
            value.show_text(text, gauge.area.adjusted(2, 0, 0, 0), themes.current.text, LEFT)

    def text_at(self, place: QPointF) -> str:
        for gauge in self.gauges:
            if gauge.area.contains(place) and not math.isnan(gauge.share):
                return gauge.detail
        return ""

    def _role_names(self) -> list[str]:
        return list(dict.fromkeys(role.name for work in self.work for role in work.roles))

    def _top_of_role(self, position: int) -> float:
        """Return it in lines."""
        return _HEADER_HEIGHT + position * (len(self.work) + _ROLE_GAP)

    def _cell(self, column: int, top: float, height: float = 1) -> QRectF:
        """Return an area to the right of the roles' names. `top` and `height` are in lines."""
        left = _NAMES_WIDTH * self.line
        width = (self.width() - left - 4) / len(_COLUMNS)
        gap = min(6, 0.07 * width)
        return QRectF(left + column * width, top * self.line, width - gap, height * self.line)

    def _draw_headings(self) -> None:
        theme = themes.current
        line = self.line
        names_width = _NAMES_WIDTH * line - 12
        headings = []
        if self.work:
            headings.append(("Mean of the seeds", QRectF(8, 3, names_width, 2 * line), theme.muted))
            for column, title in enumerate(_COLUMNS):
                headings.append((title, self._cell(column, top=0.2, height=2), theme.text))
        names = self._role_names()
        for position, name in enumerate(names):
            area = QRectF(8, self._top_of_role(position) * line, names_width, line)
            headings.append((name, area, theme.text))
        for label, heading in zip(self._headings.take(len(headings)), headings, strict=True):
            label.show_text(*heading, align=LEFT)

    def _role_gauges(self) -> list[Gauge]:
        names = self._role_names()
        gauges = []
        for setting, (work, colour) in enumerate(zip(self.work, self._colours, strict=True)):
            for role in work.roles:
                top = self._top_of_role(names.index(role.name)) + setting
                percents = role.budget_percent, role.kept_percent, role.entries_percent
                texts = [_percent_text(percent) for percent in percents]
                if role.name == _SCOUTS:
                    texts[0] += f", {role.tries:,.0f} sent"
                    if role.kept_percent == 100:
                        texts[1] = "always kept"
                counts = f"{role.tries:,.1f} tries, {role.entries:,.1f} archive entries"
                for column, percent in enumerate(percents):
                    detail = f"{role.name}: {counts}\n{_COLUMNS[column]}: {percent:.4g}%"
                    area = self._cell(column, top)
                    gauges.append(Gauge(area, percent / 100, colour, texts[column], detail))
        return gauges


def _percent_text(percent: float) -> str:
    digits = 2 if percent < 10 else 3
    return f"{percent:.{digits}g}%"
