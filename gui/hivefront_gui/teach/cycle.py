"""Where the algorithm stands: its phases, its pseudo-code, and its sources' counters."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent, QMouseEvent, QPainter, QPen

import hivefront as hf
from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.canvas import Painted

_CENTRE = Qt.AlignmentFlag.AlignCenter
_MOST_BARS = 100


class PhaseStrip(Painted):
    def __init__(self) -> None:
        super().__init__("Phases of the cycle")
        self._phases: tuple[hf.Phase, ...] = ()
        self._lit: hf.Phase | None = None

    def show_phase(self, algorithm: hf.Algorithm, phase: hf.Phase | None) -> None:
        self.setFixedHeight(self.fontMetrics().height() + 10)
        if (algorithm.phases, phase) != (self._phases, self._lit):
            self._phases, self._lit = algorithm.phases, phase
            self.setAccessibleDescription(phase.name.lower() if phase is not None else "")
            self.update()

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        theme, font = themes.current, painter.font()
        names = ["Thin" if p == hf.Phase.TRUNCATION else p.name.capitalize() for p in self._phases]
        widths = np.array([painter.fontMetrics().horizontalAdvance(name) + 10.0 for name in names])
        if widths.sum() > area.width():
            font.setPointSizeF(font.pointSizeF() * area.width() / widths.sum())
            painter.setFont(font)
        widths *= area.width() / max(widths.sum(), 1)
        for phase, name, left, width in zip(
            self._phases, names, widths.cumsum() - widths, widths, strict=True
        ):
            box, lit = QRectF(left + 1, 1, width - 2, area.height() - 2), phase == self._lit
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(faded(theme.of_phase(phase), 1.0 if lit else 0.13))
            painter.drawRoundedRect(box, 4, 4)
            painter.setPen(QColor(theme.canvas if lit else theme.text))
            painter.drawText(box, _CENTRE, name)


class Pseudocode(Painted):
    def __init__(self) -> None:
        super().__init__("Pseudo-code")
        self._algorithm: hf.Algorithm | None = None
        self.lit: list[int] = []

    def show_line(self, algorithm: hf.Algorithm, phase: hf.Phase | None, stage: str | None) -> None:
        """Light the line of one stage of a phase, or with None, of all its stages."""
        lit = [
            number
            for number, line in enumerate(algorithm.pseudocode)
            if phase is not None
            and line.phase == phase
            and (stage is None or line.stage in (stage, "all"))
        ]
        self.setFixedHeight(len(algorithm.pseudocode) * (self.fontMetrics().height() + 1) + 2)
        if (algorithm, lit) != (self._algorithm, self.lit):
            self._algorithm, self.lit = algorithm, lit
            self.setAccessibleDescription("; ".join(algorithm.pseudocode[n].text for n in lit))
            self.update()

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        theme, height = themes.current, painter.fontMetrics().height() + 1
        for number, line in enumerate(self._algorithm.pseudocode if self._algorithm else ()):
            box, text = QRectF(0, number * height + 1, area.width(), height), line.text.lstrip()
            if number in self.lit and line.phase is not None:
                painter.fillRect(box, faded(theme.of_phase(line.phase), 0.22))
            painter.setPen(QColor(theme.text if number in self.lit else theme.muted))
            indent = 4 + (len(line.text) - len(text)) * 0.35 * height
            painter.drawText(box.adjusted(indent, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)


class SourceBars(Painted):
    """A column for each source: its failures toward the limit, and its chance of an onlooker."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__("Food sources")
        self.setToolTip("Click a source, or use the arrow keys, to follow it")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.rows: list[tuple[str, np.ndarray, np.ndarray, str]] = []
        self._count = 0
        self._active: int | None = None
        self._followed: int | None = None

    def show_sources(self, now: hf.Snapshot, active: int | None, followed: int | None) -> None:
        theme, sources, self.rows = themes.current, now.sources, []
        self._count, self._active, self._followed = (
            min(len(sources.trials), _MOST_BARS),
            active,
            followed,
        )
        if isinstance(limit := now.parameters.get("limit"), int):
            title = f"Failures in a row; a scout flies at {limit:,}"
            self.rows.append((title, sources.trials / limit, sources.trials, theme.scout))
        if hf.Phase.ONLOOKER in now.setup.algorithm.phases and "colony_size" in now.parameters:
            shares = sources.chances / max(sources.chances.max(), 1e-9)
            percent = np.round(100 * sources.chances).astype(int)
            self.rows.append(("Onlookers' chances, in %", shares, percent, theme.onlooker))
        self.setFixedHeight(round(self.fontMetrics().height() * (2.8 * len(self.rows) + 1)))
        self.setVisible(bool(self.rows))
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        source = min(int(event.position().x() / self.width() * self._count), self._count - 1)
        self.picked.emit(None if source == self._followed or source < 0 else source)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        way = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1}.get(Qt.Key(event.key()), 0)
        source = (-1 if self._followed is None else self._followed) + way
        if way:
            self.picked.emit(source if 0 <= source < self._count else None)
        else:
            event.ignore()

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        theme, line = themes.current, painter.fontMetrics().height()
        width = area.width() / max(self._count, 1)
        roomy, gap = width > 1.7 * line, min(2.0, width / 5)
        for place, (title, shares, numbers, colour) in enumerate(self.rows):
            top, height = (2.8 * place + 1.3) * line, 1.35 * line
            painter.setPen(QColor(theme.muted))
            painter.drawText(QPointF(2, top - 0.3 * line), title)
            painter.fillRect(QRectF(0, top, area.width(), height), faded(colour, 0.08))
            painter.setPen(QColor(theme.text))
            fill = faded(colour, 0.55)
            for source, share in enumerate(shares[: self._count].clip(0, 1).tolist()):
                box = QRectF(source * width + gap, top, width - 2 * gap, height)
                painter.fillRect(box.adjusted(0, (1 - share) * height, 0, 0), fill)
                if roomy:
                    painter.drawText(box, _CENTRE, str(numbers[source]))
            for marked, hue in ((self._followed, theme.accent), (self._active, theme.text)):
                if marked is not None:
                    painter.setPen(QPen(QColor(hue), 1.5))
                    painter.drawRect(QRectF(marked * width + 1, top, max(width - 2, 1), height))
        painter.setPen(QColor(theme.muted))
        every = 1 if roomy else 5 if self._count <= 30 else 10
        for source in range(every - 1, self._count, every):
            left = min((source + 0.5) * width - line, area.width() - 1.7 * line)
            painter.drawText(
                QRectF(left, area.height() - line, 2 * line, line), _CENTRE, str(source + 1)
            )
