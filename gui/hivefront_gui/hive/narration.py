"""Under the plots: the phases of the cycle, and the caption."""

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter, QPolygonF
from PySide6.QtWidgets import QSizePolicy

import hivefront as hf
from hivefront_gui.kit.theme import themes, tint
from hivefront_gui.plots.caching import Layer
from hivefront_gui.plots.canvas import Painted, draw_fitted

_NAMES = {
    hf.Phase.EMPLOYED: "Employed bees",
    hf.Phase.ONLOOKER: "Onlookers",
    hf.Phase.SCOUT: "Scouts",
    hf.Phase.TRUNCATION: "Thinning",
}
_LARGER = 1.2
_CHEVRONS = 0.64  # of the strip's width, at most


class PhaseStrip(Painted):
    def __init__(self) -> None:
        super().__init__("Phases of the cycle")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self._phases: tuple[hf.Phase, ...] = ()
        self.lit: hf.Phase | None = None
        self._chevrons = Layer(self, self._paint_chevrons)
        self.count = ""

    def show_phase(self, algorithm: hf.Algorithm, phase: hf.Phase | None, count: str) -> None:
        if (algorithm.phases, phase, count) != (self._phases, self.lit, self.count):
            self._phases, self.lit, self.count = algorithm.phases, phase, count
            self.setAccessibleDescription(phase.name.lower() if phase is not None else "")
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, round(1.6 * self.fontMetrics().height()))

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        if vector:
            self._paint_chevrons(painter)
        else:
            self._chevrons.draw(painter, (self._phases, self.lit, themes.current), ())
        rest = area.adjusted(_CHEVRONS * area.width() + area.height(), 0, -8, 0)
        right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        draw_fitted(painter, rest, self.count, right, themes.current.muted)

    def _paint_chevrons(self, painter: QPainter) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        theme, metrics, align = themes.current, painter.fontMetrics(), Qt.AlignmentFlag
        area = QRectF(self.rect())
        names = [_NAMES.get(phase, phase.name.capitalize()) for phase in self._phases]
        widths = [metrics.horizontalAdvance(name) + 2.0 * metrics.height() for name in names]
        squeeze = min(1.0, _CHEVRONS * area.width() / max(sum(widths), 1))
        left, top, bottom, tip = 8.0, 2.0, area.height() - 2, 0.3 * area.height()
        for phase, name, width in zip(self._phases, names, widths, strict=True):
            right, lit, middle = left + width * squeeze, phase == self.lit, area.height() / 2
            corners = (
                *((left, top), (right - 2, top), (right + tip - 2, middle)),
                *((right - 2, bottom), (left, bottom), (left + tip, middle)),
            )
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(tint(theme.of_phase(phase), 1.0 if lit else 0.13))
            painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
            box = QRectF(left + tip, top, right - left - tip, bottom - top)
            draw_fitted(painter, box, name, align.AlignCenter, theme.canvas if lit else theme.text)
            left = right


class CaptionBar(Painted):
    """Two lines of large type, in a space that does not jump about as they change."""

    def __init__(self) -> None:
        super().__init__("Caption")
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.text, self._colour = "", ""

    def show_text(self, text: str, colour: str) -> None:
        if (text, colour) != (self.text, self._colour):
            self.text, self._colour = text, colour
            self.setAccessibleDescription(text)
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, 2 * QFontMetrics(self._type()).height() + 12)

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        if self._colour:
            painter.fillRect(QRectF(8, 5, 4, area.height() - 10), QColor(self._colour))
        painter.setFont(self._type())
        room = area.adjusted(20, 5, -6, -1)
        draw_fitted(painter, room, self.text, Qt.AlignmentFlag.AlignTop, themes.current.text)

    def _type(self) -> QFont:
        font = QFont(self.font())
        font.setPointSizeF(font.pointSizeF() * _LARGER)
        return font
