"""The algorithm's pseudo-code, with the line at work lit."""

import math
from typing import Any

from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter

import hivefront as hf
from hivefront_gui.kit.theme import faded, themes
from hivefront_gui.plots.canvas import Painted

_SMALLER = 0.9


class Pseudocode(Painted):
    def __init__(self) -> None:
        super().__init__("Pseudo-code")
        self._lines: list[Any] = []
        self.lit: list[int] = []

    def show_line(self, now: hf.Snapshot, phase: hf.Phase | None, stage: str | None) -> None:
        algorithm = now.setup.algorithm
        lines = [_with_own_rule(line, now) for line in algorithm.pseudocode]
        lit = [
            number
            for number, line in enumerate(algorithm.pseudocode)
            if phase is not None and line.phase == phase and line.stage in (stage, "all")
        ]
        if (lines, lit) != (self._lines, self.lit):
            self._lines, self.lit = lines, lit
            self.setAccessibleDescription("; ".join(lines[n].text for n in lit))
            self.updateGeometry()
            self.update()

    def sizeHint(self) -> QSize:
        return QSize(100, math.ceil(len(self._lines) * _SMALLER * self.fontMetrics().height()))

    def paint(self, painter: QPainter, area: QRectF, vector: bool) -> None:
        """Where not all lines fit, show those around the lit one."""
        if not self._lines:
            return
        theme, metrics = themes.current, painter.fontMetrics()
        height = metrics.height()
        width = max(metrics.horizontalAdvance(line.text) for line in self._lines) + height
        scale = min(area.width() / width, _SMALLER)
        count = int(area.height() / (scale * height))
        middle = self.lit[0] if self.lit else 0
        first = max(min(middle - count // 2, len(self._lines) - count), 0)
        painter.scale(scale, scale)
        for number, line in list(enumerate(self._lines))[first : first + count]:
            box = QRectF(0, (number - first) * height, area.width() / scale, height)
            if number in self.lit and line.phase is not None:
                painter.fillRect(box, faded(theme.of_phase(line.phase), 0.22))
            painter.setPen(QColor(theme.text if number in self.lit else theme.muted))
            text = line.text.lstrip()
            indent = 4 + (len(line.text) - len(text)) * 0.35 * height
            painter.drawText(box.adjusted(indent, 0, 9, 0), Qt.AlignmentFlag.AlignVCenter, text)


def _with_own_rule(line: Any, now: hf.Snapshot) -> Any:
    rules = [each for each in now.setup.algorithm.parameters if each.kind == "rule"]
    if line.stage != "move" or all(now.parameters[each.name] == each.default for each in rules):
        return line
    rule = (
        str(now.parameters[f"{line.phase.name.lower()}_rule"]).replace("*", "·").replace("-", "−")
    )
    return line._replace(text=f"    try v = {rule[:50]}{'…' * (len(rule) > 50)}")
